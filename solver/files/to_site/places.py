"""The places that one file names, as text: from its location column, or joined from parts."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solver.files.to_frames.dates import looks_like_dates
from solver.files.to_frames.typed import TypedTable
from solver.model.errors import quoted
from solver.model.patterns import BinPattern

_SAME_PART = {"aisle": "column", "bay": "row"}
_MAYBE_DATE = re.compile(r"\b(19|20)\d\d\b|^\d+-[^\W\d]{3}")
_ONE_RUN = re.compile(r"[^\W\d_]+|[0-9]+")
_CAPTIONED = re.compile(r"([^\W\d_]+[ -]?)[0-9]+")


@dataclass(eq=False)
class Places:
    """`texts` are distinct, and `index` has each row's place among them."""

    typed: TypedTable
    index: np.ndarray
    texts: list[str]
    parts: pd.DataFrame | None = None

    @classmethod
    def of(cls, typed: TypedTable) -> "Places":
        if not typed.part_fields:
            index, texts = pd.factorize(typed.column("location"))
            return cls(typed, index, texts.tolist())
        frame = typed.frame(*typed.part_fields)
        index = frame.groupby(typed.part_fields, sort=False).ngroup().to_numpy()
        parts = frame.drop_duplicates()
        return cls(typed, index, ["-".join(filter(None, row)) for row in parts.to_numpy()], parts)

    @property
    def caption(self) -> str:
        fields = self.typed.part_fields or ["location"]
        headers = ", ".join(quoted(self.typed.header(name)) for name in fields)
        return f"column{'s' if len(fields) > 1 else ''} {headers}"

    @cached_property
    def own_pattern(self) -> BinPattern | None:
        """Where the parts have columns of their own, their headers have told the pattern."""
        if self.parts is None:
            return None
        whole = self.parts[(self.parts != "").all(axis=1)]
        return BinPattern("-".join(_part_text(name, whole[name].tolist()) for name in whole))

    def written_as(self, pattern: BinPattern) -> list[str]:
        """The texts; parts in columns are put together as the pattern has it, if it has those."""
        if self.parts is None:
            return self.texts
        column_of = {_SAME_PART.get(name, name): name for name in self.parts}
        wanted = [_SAME_PART.get(name, name) for name in pattern.parts]
        if sorted(wanted) != sorted(column_of):
            return self.texts
        rows = self.parts[[column_of[name] for name in wanted]].to_numpy()
        return [
            _written(pattern, row) if all(row) else text
            for row, text in zip(rows, self.texts, strict=True)
        ]

    def rows_of(self, places: list[int]) -> np.ndarray:
        return np.flatnonzero(np.isin(self.index, places))

    def refuse_dates(self, pattern: BinPattern | None) -> bool:
        """Whether there are any. Excel takes 3-7-2 for a date, which loses the cell."""
        if self.parts is not None:
            return False
        suspects = [n for n, text in enumerate(self.texts) if _MAYBE_DATE.search(text)]
        texts = [self.texts[n] for n in suspects]
        is_date = looks_like_dates(texts) if texts else np.zeros(0)
        dates = [n for n, found in zip(suspects, is_date, strict=True) if found]
        if pattern and 2 * sum(bool(pattern.split(self.texts[n])) for n in dates) > len(self.texts):
            return False
        for row in self.rows_of(dates)[:1000]:
            self.typed.refuse(
                row,
                "location",
                f"{quoted(self.texts[self.index[row]])} is a date; Excel may have made it of a "
                "location. Format the column as text, and type the location again.",
            )
        return bool(dates)


def _part_text(name: str, labels: list[str]) -> str:
    mixed = [label for label in labels if not _ONE_RUN.fullmatch(label)]
    if 2 * len(mixed) <= len(labels):
        return f"{{{name}}}"
    captions = {match[1] if (match := _CAPTIONED.fullmatch(label)) else "" for label in mixed}
    if len(captions) == 1 and "" not in captions and len(mixed[0]) < 20:
        return f"{captions.pop()}{{{name}}}"
    return f"{{{name}:{min(int(pd.Series(mixed).str.len().mode()[0]), 99)}}}"


def _written(pattern: BinPattern, row: np.ndarray) -> str:
    labels = {}
    for token, label in zip(pattern.tokens, row, strict=True):
        if (match := _CAPTIONED.fullmatch(label)) and token.before.endswith(match[1]):
            label = label.removeprefix(match[1])
        labels[token.name] = label.zfill(token.width) if label.isdigit() else label
    return pattern.write(labels)
