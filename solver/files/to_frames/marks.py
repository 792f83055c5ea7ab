"""Columns of yes and no, in the many words that sites have for them."""

import numpy as np

from solver.files.reading import FileView
from solver.files.text_guard import unguard
from solver.files.to_frames.headers import field_of
from solver.files.to_frames.numbers import is_blank, readings
from solver.files.to_frames.table import Table
from solver.files.to_frames.vocabulary import key, terms, words
from solver.files.to_grids.grid import Mask
from solver.files.to_grids.values import as_text
from solver.model.notices import Notice, Remedy

# A bare "Available" elsewhere names a quantity.
_KINDS = {"usable": "usable", "quantity": "usable", "status": "status"}


def read_marks(table: Table, column: int, field: str, view: FileView) -> Mask:
    """`field` is pinned or blocked. A word that says neither yes nor no gets a warning."""
    header = table.headers[column]
    kind = _KINDS.get(field_of(header), field)
    codes, values = table.distinct(column)
    texts = [unguard(as_text(value)) for value in values]
    said = [says_yes(text) if field == "pinned" else _says_blocked(text, kind) for text in texts]
    # Under "Blocked", any other entry is the reason for the block.
    otherwise = kind == "blocked"
    if unknown := [text for text, mark in zip(texts, said, strict=True) if mark is None]:
        view.warn(
            Notice(
                "unknown_mark",
                "{values:quoted-list} in the column {header:quote} was taken as {state}. To change "
                "that, write yes or no, or filter the rows.",
                remedy=Remedy("where", f"{header}=", view.role),
                values=unknown,
                header=header,
                state=field if otherwise else f"not {field}",
            )
        )
    return np.array([otherwise if mark is None else mark for mark in said], dtype=bool)[codes]


def says_yes(text: str) -> bool | None:
    """None where the text says neither."""
    if is_blank(text):
        return False
    if (number := readings(text).get(".")) in (0, 1, -1):
        return bool(number)
    word = key(text)
    return True if word in terms("yes") else False if word in terms("no") else None


def _says_blocked(text: str, kind: str) -> bool | None:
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
