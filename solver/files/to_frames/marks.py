"""Columns of yes and no, in the many words that sites have for them."""

from solver.files.to_frames.numbers import is_blank, readings
from solver.files.to_frames.vocabulary import key, terms, words


def says_yes(text: str) -> bool | None:
    """None where the text says neither."""
    if is_blank(text):
        return False
    if (number := readings(text).get(".")) in (0, 1, -1):
        return bool(number)
    word = key(text)
    return True if word in terms("yes") else False if word in terms("no") else None


def says_blocked(text: str, kind: str) -> bool | None:
    """`kind` is what the header asks: whether a bin is blocked, or usable, or its status."""
    if is_blank(text):
        return False
    if (is_closed := _names_a_block(text)) is not None:
        return is_closed
    if kind == "status" or (is_yes := says_yes(text)) is None:
        return None
    return is_yes != (kind == "usable")


def _names_a_block(text: str) -> bool | None:
    """As "Damaged", "Blocked for put-away" or "Not available"."""
    for is_closed, name in ((True, "closed"), (False, "open")):
        if key(text) in terms(name):
            return is_closed
    for negation in terms("negation"):
        rest = key(text).removeprefix(negation)
        if rest in terms("closed") or rest in terms("open"):
            return rest in terms("open")
    return True if {*words(text)} & {*terms("closed")} else None
