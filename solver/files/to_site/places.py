"""The places that one file names, as text: from its location column, or joined from parts."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solver.files.reading import with_names
from solver.files.to_frames.dates import looks_like_dates
from solver.files.to_frames.headers import recognised_fields
from solver.files.to_frames.typed import TypedTable
from solver.files.to_frames.vocabulary import key, terms
from solver.files.to_grids.values import as_text
from solver.model.bin_codes.codes import label_key
from solver.model.bin_codes.patterns import BinPattern
from solver.model.notices import Notice, Remedy
from solver.model.wording import quoted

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
            column = typed.column("location")
            index, texts = pd.factorize(column)
            if unplaced := [text for text in texts if _says_no_place(text)]:
                index, texts = pd.factorize(column.mask(column.isin(unplaced), ""))
            return cls(typed, index, texts.tolist())
        frame = typed.frame(*typed.part_fields)
        index = frame.groupby(typed.part_fields, sort=False).ngroup().to_numpy()
        parts = frame.drop_duplicates()
        return cls(typed, index, ["-".join(filter(None, row)) for row in parts.to_numpy()], parts)

    @property
    def caption(self) -> str:
        fields = self.typed.part_fields or ["location"]
        headers = ", ".join(quoted(self.typed.header(name)) for name in fields)
        return f"in {headers}" if len(fields) > 1 else f"column {headers}"

    @cached_property
    def own_pattern(self) -> BinPattern | None:
        """Where the parts have columns of their own, their headers have told the pattern."""
        if self.parts is None:
            return None
        whole = self.parts[(self.parts != "").all(axis=1)]
        return BinPattern("-".join(_part_text(name, whole[name].tolist()) for name in whole))

    def written_as(self, pattern: BinPattern, digits: Mapping[str, int]) -> list[str]:
        """The texts; parts in columns are put together as the pattern has it, if it has those."""
        if self.parts is None:
            return self.texts
        column_of = {_SAME_PART.get(name, name): name for name in self.parts}
        wanted = [_SAME_PART.get(name, name) for name in pattern.parts]
        if sorted(wanted) != sorted(column_of):
            return self.texts
        rows = self.parts[[column_of[name] for name in wanted]].to_numpy()
        return [
            _written(pattern, row, digits) if all(row) else text
            for row, text in zip(rows, self.texts, strict=True)
        ]

    def with_parts_named(self, guess: BinPattern) -> BinPattern:
        """A "Level" column beside the codes tells which of their parts is the level."""
        table = self.typed.table
        levels = recognised_fields(table.headers).get("level")
        if not levels or "level" not in guess.parts:
            return guess
        rows = table.sampled_rows[:, [self.typed.mapping["location"], levels[0]]]
        pairs = [(guess.split(as_text(code)), label_key(as_text(level))) for code, level in rows]
        agreeing = Counter(
            part
            for labels, level in pairs
            for part, label in (labels or {}).items()
            if label_key(label) == level
        )
        best = max(guess.parts, key=lambda part: (agreeing[part], part == "level"))
        if agreeing[best] < 0.9 * sum(bool(labels) for labels, _ in pairs):
            return guess
        swap = {best: "level", "level": best}
        return BinPattern(with_names(guess, [swap.get(part, part) for part in guess.parts]))

    def rows_of(self, places: list[int]) -> np.ndarray:
        return np.flatnonzero(np.isin(self.index, places))

    def ask_which_store(self) -> None:
        """Two buildings, or two zones of one, may use the same codes."""
        table, view = self.typed.table, self.typed.view
        named = recognised_fields(table.headers)
        repeated = np.flatnonzero(np.bincount(self.index) > 1).tolist()
        rows = self.rows_of([n for n in repeated if re.search(r"\d", self.texts[n])])
        for column in (c for name in ("site", "zone", "location") for c in named.get(name, ())):
            stores = pd.DataFrame({"place": self.index[rows], "store": table.cells[rows, column]})
            stores = stores[stores["store"] != ""].drop_duplicates()
            shared = stores[stores["place"].duplicated(keep=False)]
            if len(shared):
                header, first = table.headers[column], shared["place"].iloc[0]
                one, other, *_ = map(as_text, shared["store"][shared["place"] == first])
                view.ask(
                    Notice(
                        "code_in_two_stores",
                        "{code:quote} occurs with both {one:quote} and {other:quote} under "
                        "{header:quote}, and is read as one bin. If these are different racks, "
                        "read one of them.",
                        remedy=Remedy("where", f"{header}={one}", view.role),
                        code=self.texts[first],
                        one=one,
                        other=other,
                        header=header,
                    )
                )
                return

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
            template = (
                "{text:quote} is a date. Excel may have turned a location into it. Format the "
                "column as text, and type the location again."
            )
            text = self.texts[self.index[row]]
            self.typed.refuse(row, "location", Notice("location_is_date", template, text=text))
        return bool(dates)


def _says_no_place(text: str) -> bool:
    return text == "0" or (text.replace(" ", "").isalpha() and key(text) in terms("unplaced"))


def _part_text(name: str, labels: list[str]) -> str:
    mixed = [label for label in labels if not _ONE_RUN.fullmatch(label)]
    if 2 * len(mixed) <= len(labels):
        return f"{{{name}}}"
    captions = {match[1] if (match := _CAPTIONED.fullmatch(label)) else "" for label in mixed}
    if len(captions) == 1 and "" not in captions and len(mixed[0]) < 20:
        return f"{captions.pop()}{{{name}}}"
    return f"{{{name}:{min(int(pd.Series(mixed).str.len().mode()[0]), 99)}}}"


def _written(pattern: BinPattern, row: np.ndarray, digits: Mapping[str, int]) -> str:
    labels = {}
    for token, label in zip(pattern.tokens, row, strict=True):
        if (match := _CAPTIONED.fullmatch(label)) and token.before.endswith(match[1]):
            label = label.removeprefix(match[1])
        width = token.width or digits.get(token.name, 0)
        labels[token.name] = label.zfill(width) if label.isdigit() else label
    return pattern.write(labels)
