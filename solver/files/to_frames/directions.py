"""Whether each row of a log is a put-away or a retrieval, in whichever form the file says it."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from solver.files.sources import KEEP, LEAVE, Marks
from solver.files.to_frames.direction_words import PUT_AWAY, RETRIEVAL, directions_of
from solver.files.to_frames.typed import TypedTable
from solver.files.to_frames.value_meanings import MOST_QUESTIONS, ValueMeanings
from solver.files.to_grids.grid import Mask
from solver.model.notices import Notice

_CAPTIONS = {"none": "Leave them out", "in": "Put-aways", "out": "Retrievals"}
_NAMES = {PUT_AWAY: "in", RETRIEVAL: "out"}
_MARKS = {"": KEEP, "none": LEAVE}


@dataclass
class Directions:
    """A row may go both ways. It `is_neither` if it is known to be no put-away and no retrieval.

    `fields` are those that gave the directions. `unknown` has the rows of each value that is not
    understood, the commonest first. `marks` has what each value was taken to mean.
    """

    fields: tuple[str, ...]
    is_in: Mask
    is_out: Mask
    is_neither: Mask
    unknown: dict[str, Mask] = field(default_factory=dict)
    marks: dict[str, str] = field(default_factory=dict)

    @property
    def is_known(self) -> Mask:
        return self.is_in | self.is_out | self.is_neither


def read_directions(typed: TypedTable) -> Directions | None:
    """By words or movement types if most are understood, else by the first form that the file has.

    A from-bin and a to-bin also settle the rows whose words, such as "Transfer", do not.
    """
    worded, by_bins = by_words(typed), by_rack_end(typed)
    if worded and by_bins:
        is_open = ~worded.is_known
        worded.is_in |= is_open & by_bins.is_in
        worded.is_out |= is_open & by_bins.is_out
        worded.is_neither |= is_open & by_bins.is_neither
        still = ~worded.is_known
        worded.unknown = {
            v: rows & still for v, rows in worded.unknown.items() if (rows & still).any()
        }
    is_told = "movement" in typed.source.columns
    is_told |= bool(worded and Marks(typed.source, typed.header("movement")))
    if worded and (worded.is_known.mean() >= 0.5 or is_told):
        return worded
    return by_two_columns(typed) or by_bins or by_sign(typed) or by_two_dates(typed) or worded


def by_words(typed: TypedTable) -> Directions | None:
    if "movement" not in typed:
        return None
    codes, values = pd.factorize(typed.column("movement"))
    known, meanings = directions_of([*values]), _meanings(typed)
    marks = Marks(typed.source, typed.header("movement"))
    own = [mark if (mark := marks.of(value)) in _NAMES.values() else None for value in values]
    told = (meanings.of(value, _NAMES.get(known.get(value, 0))) for value in values)
    said = np.array([mark or other or "" for mark, other in zip(own, told, strict=True)])
    rows = np.bincount(codes, minlength=len(values))
    unknown = sorted(np.flatnonzero(said == ""), key=lambda n: -rows[n])
    is_in, is_out, is_neither = ((said == name)[codes] for name in ("in", "out", "none"))
    return Directions(
        ("movement",),
        is_in,
        is_out,
        is_neither,
        {values[n]: codes == n for n in unknown[:MOST_QUESTIONS] if values[n]},
        {value: _MARKS.get(one, one) for value, one in zip(values, said.tolist(), strict=True)},
    )


def by_two_columns(typed: TypedTable) -> Directions | None:
    fields = ("quantity_in", "quantity_out")
    if not all(name in typed for name in fields):
        return None
    coming, going = (typed.column(name, strict=False).fillna(0).to_numpy() for name in fields)
    # Some ledgers write what goes out as negative numbers.
    going = -going if (going < 0).sum() > (going > 0).sum() else going
    return Directions(fields, coming > 0, going > 0, np.zeros(len(going), dtype=bool))


def by_rack_end(typed: TypedTable) -> Directions | None:
    if "to_location" not in typed or "location" not in typed:
        return None
    leaves, arrives = typed.ends_in_rack()
    fields = ("location", "to_location")
    return Directions(fields, arrives & ~leaves, leaves & ~arrives, leaves == arrives)


def by_sign(typed: TypedTable) -> Directions | None:
    for name in ("loads", "quantity"):
        if ((amount := typed.column(name, strict=False).to_numpy()) < 0).any():
            return Directions((name,), amount > 0, amount < 0, np.zeros(len(amount), dtype=bool))
    return None


def by_two_dates(typed: TypedTable) -> Directions | None:
    fields = ("date", "date_out")
    if not all(name in typed for name in fields):
        return None
    came, left = (typed.is_filled(name) for name in fields)
    return Directions(fields, came, left, np.zeros_like(came))


def questions_about(typed: TypedTable, directions: Directions) -> list[Notice]:
    """One for each of the commonest values that are not understood. The view gets the others."""
    if directions.marks:
        typed.view.note_marks(typed.header("movement"), directions.marks)
    return [
        _meanings(typed).question(
            "unknown_direction",
            "Is {value:quote} in the column {header:quote} a put-away or a retrieval? Until you "
            "say, {count:count row} with it {count:agree is|are} left out (line {lines}).",
            value,
            header=typed.header("movement"),
            count=int(rows.sum()),
            lines=typed.lines_of(rows),
            samples=typed.profile("movement").examples,
        )
        for value, rows in directions.unknown.items()
    ]


def _meanings(typed: TypedTable) -> ValueMeanings:
    return ValueMeanings("directions", typed.options.directions, _CAPTIONS)
