"""Columns of yes and no, in the many words that sites use for them."""

from solver.files.to_frames.numbers import is_blank, readings
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.vocabulary import key, terms


def says_yes(text: str) -> bool | None:
    """None where the text says neither."""
    if is_blank(text):
        return False
    if (number := readings(text).get(".")) in (0, 1, -1):
        return bool(number)
    word = key(text)
    return True if word in terms("yes") else False if word in terms("no") else None


def says_some(text: str) -> bool:
    """For a column that may hold a yes or an amount, such as "Reserved"."""
    return bool(says_yes(text)) or any(number > 0 for number in readings(text).values())


def is_yes_or_no(column: Profile) -> bool:
    return all(says_yes(cell) is not None for cell in column.counts)
