"""Whether each bin of a bin list is free, occupied or blocked. An unknown status is not free."""

from collections.abc import Sequence

import numpy as np

from solver.files.reading import FileView
from solver.files.sources import BLOCKED, HELD, KEEP, OCCUPIED, Marks
from solver.files.text_guard import unguard
from solver.files.to_frames.marks import is_yes_or_no, says_some, says_yes
from solver.files.to_frames.numbers import is_blank, readings
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.table import Table
from solver.files.to_frames.value_meanings import MOST_QUESTIONS, ValueMeanings
from solver.files.to_frames.vocabulary import key, terms, words
from solver.files.to_grids.grid import Cells
from solver.files.to_grids.values import as_text
from solver.model.notices import Notice, Remedy

FREE = "free"
_CAPTIONS = {BLOCKED: "Do not use these bins", FREE: "They are free", OCCUPIED: "They hold stock"}
# For each list of words in the vocabulary: the state that they name, and the one with a "not".
_WORDS = {
    "closed": (BLOCKED, FREE),
    "occupied": (OCCUPIED, FREE),
    "vacant": (FREE, OCCUPIED),
    "open": (FREE, BLOCKED),
}
# For each kind of header: what yes means under it, and what no means.
_YES_NO = {
    "blocked": (BLOCKED, FREE),
    "usable": (FREE, BLOCKED),
    "quantity": (FREE, BLOCKED),  # "Available"
    "occupied": (OCCUPIED, FREE),
    "vacant": (FREE, OCCUPIED),
}


def block_columns(columns: Sequence[Profile]) -> list[Profile]:
    """All that can close a bin, by their header or by the statuses in them."""
    flags = [c for name in ("blocked", "usable") for c in columns if c.field == name]
    available = [
        column
        for column in columns
        if column.field == "quantity" and key(column.header) in terms("free")
        if is_yes_or_no(column)
    ]
    statuses = [c for c in columns if c.field == "status" or (not c.field and _holds_statuses(c))]
    return flags + available + statuses


def _holds_statuses(column: Profile) -> bool:
    if not column.has_few_values:
        return False
    values = [cell for cell in column.counts if key(cell) not in terms("temperature")]
    states = [state for cell in values if (state := _named_state(cell))]
    return 2 * len(states) >= len(column.counts) and len({*states}) > 1


def occupancy_columns(columns: Sequence[Profile]) -> list[Profile]:
    """A flag or an amount that says that a bin is in use, or the SKU or pallet that is in it."""
    flags = [column for column in columns if column.field in ("occupied", "vacant")]
    contents = [c for c in columns if c.field in ("id", "pallet") and not c.is_vague]
    amounts = [
        column
        for column in columns
        if column.field == "quantity" and column.numbers and not column.mentions("free", "limit")
        # The same number for every bin is a capacity.
        if len(column.distinct) > 1 or column.is_mostly_empty
    ]
    return [c for c in flags if c.field == "occupied" or is_yes_or_no(c)] + contents + amounts


def kind_of(column: Profile) -> str:
    """What a column of `block_columns` or `occupancy_columns` says about a bin."""
    is_amount = column.field == "quantity" and not column.mentions("free")
    return "amount" if is_amount else column.field


def bin_states(
    table: Table, column: Profile, kind: str, answers: str, marks: Marks, view: FileView
) -> Cells:
    """Each row's state by one column. `kind` is what its header asks, as a field's name."""
    codes, values = table.distinct(column.index)
    texts = [unguard(as_text(value)) for value in values]
    meanings = ValueMeanings("statuses", answers, _CAPTIONS)
    states = [meanings.of(text, _state(text, kind)) for text in texts]
    is_only_yes = any(map(says_yes, texts)) and all(is_blank(t) or says_yes(t) for t in texts)
    if kind in ("usable", "quantity", "vacant") and is_only_yes:
        # A blank then stands for no: certainly under "Empty", as in SAP, and probably elsewhere.
        blank = OCCUPIED if kind == "vacant" else None
        states = [meanings.of(text, blank if is_blank(text) else FREE) for text in texts]
    marked = [{KEEP: FREE, HELD: BLOCKED}.get(mark := marks.of(text) or "", mark) for text in texts]
    states, bins = (
        [own or state for own, state in zip(marked, states, strict=True)],
        np.bincount(codes),
    )
    unknown = sorted((n for n, state in enumerate(states) if not state), key=lambda n: -bins[n])
    # Beside blanks under "Blocked", any other entry is the reason for the block.
    are_reasons = kind == "blocked" and any(says_yes(text) is False for text in texts)
    for n in () if are_reasons else unknown[:MOST_QUESTIONS]:
        view.ask(
            meanings.question(
                "unknown_status",
                ("What does {value:quote}" if texts[n] else "What does a blank")
                + " in the column {header:quote} mean? Until you say that it means free, the "
                "{bins:count bin} with it {bins:agree is|are} not used.",
                texts[n],
                header=column.header,
                bins=int(bins[n]),
                samples=column.examples,
            )
        )
    if rest := unknown if are_reasons else unknown[MOST_QUESTIONS:]:
        view.warn(
            Notice(
                "taken_as_blocked",
                "{values:quoted-list} in the column {header:quote} was taken as blocked.",
                remedy=Remedy("statuses", f"{texts[rest[0]]}={FREE}"),
                values=[texts[n] for n in rest],
                header=column.header,
            )
        )
    return np.array([state or BLOCKED for state in states], dtype=object)[codes]


def _state(text: str, kind: str) -> str | None:
    if is_blank(text):
        return FREE
    if kind in ("id", "pallet"):
        return OCCUPIED if text.strip("0") and key(text) not in terms("empty") else FREE
    if state := _named_state(text):
        return state
    if kind == "amount" or (kind == "occupied" and readings(text)):
        return OCCUPIED if says_some(text) else FREE
    is_yes = says_yes(text) if kind in _YES_NO else None
    return None if is_yes is None else _YES_NO[kind][not is_yes]


def _named_state(text: str) -> str | None:
    """As "Damaged", "Not available" or "Blocked for put-away"."""
    whole = key(text)
    for is_negated, prefixes in enumerate((("",), terms("negation"))):
        for name, states in _WORDS.items():
            if any(whole.removeprefix(prefix) in terms(name) for prefix in prefixes):
                return states[is_negated]
    return BLOCKED if {*words(text)} & {*terms("closed")} else None
