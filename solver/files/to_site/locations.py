"""The locations in one file, as text: from its location column, or joined from their parts."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import add
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver.files.to_frames.dates import looks_like_dates
from solver.files.to_frames.typed import TypedTable
from solver.files.to_frames.vocabulary import key, terms
from solver.files.to_grids.values import as_text
from solver.files.to_site.code_pieces import RUN
from solver.model.bin_codes.codes import label_key
from solver.model.bin_codes.depth_labels import rear_by_name
from solver.model.bin_codes.patterns import BinPattern
from solver.model.notices import Notice

_SAME_PART = {"aisle": "column", "bay": "row"}
_MAYBE_DATE = re.compile(r"\b(19|20)\d\d\b|^\d+-[^\W\d]{3}")
_ONE_RUN = re.compile(r"[^\W\d_]+|[0-9]+")
_CAPTIONED = re.compile(r"([^\W\d_]+[ -]?)[0-9]+")
MOST_FAULTS = 1000


class ZoneColumn(NamedTuple):
    """`is_site` says that the header names a warehouse or building, not just a zone in one."""

    header: str
    is_site: bool
    values: np.ndarray


@dataclass(eq=False)
class FileLocations:
    """`texts` are distinct, and `index` has each row's position among them."""

    typed: TypedTable
    index: np.ndarray
    texts: list[str]
    parts: pd.DataFrame | None = None

    @classmethod
    def of(cls, typed: TypedTable) -> "FileLocations":
        if not typed.part_fields:
            column = typed.column("location")
            index, texts = pd.factorize(column)
            if unplaced := [text for text in texts if _means_no_location(text)]:
                index, texts = pd.factorize(column.mask(column.isin(unplaced), ""))
            return cls(typed, index, texts.tolist())
        frame = typed.frame(*typed.part_fields)
        if "place" in frame and rear_by_name({*frame["place"]} - {""}):
            frame = frame.rename(columns={"place": "depth"})
        return cls.of_parts(typed, frame)

    @classmethod
    def of_parts(cls, typed: TypedTable, frame: pd.DataFrame) -> "FileLocations":
        index = frame.groupby([*frame], sort=False).ngroup().to_numpy()
        parts = frame.drop_duplicates()
        return cls(typed, index, ["-".join(filter(None, row)) for row in parts.to_numpy()], parts)

    @property
    def role(self) -> str:
        return self.typed.view.role

    @property
    def headers(self) -> list[str]:
        return [self.typed.header(name) for name in self.typed.part_fields or ["location"]]

    def only(self, rows: np.ndarray) -> "FileLocations":
        """A copy in which all other rows have a blank location."""
        used, index = np.unique(np.where(rows, self.index, -1), return_inverse=True)
        texts = [self.texts[n] if n >= 0 else "" for n in used]
        parts = self.parts
        if parts is not None:
            parts = parts.reset_index(drop=True).reindex(used).fillna("")
        return FileLocations(self.typed, index, texts, parts)

    def rows_of(self, positions: list[int]) -> np.ndarray:
        return np.flatnonzero(np.isin(self.index, positions))

    @cached_property
    def whole_texts(self) -> list[str]:
        """Without blanks, and without rows that lack one of their parts."""
        is_whole = (
            [True] * len(self.texts) if self.parts is None else (self.parts != "").all(axis=1)
        )
        return [text for text, whole in zip(self.texts, is_whole, strict=True) if text and whole]

    @cached_property
    def own_pattern(self) -> BinPattern | None:
        """Where the parts have columns of their own, their headers give the pattern."""
        if self.parts is None:
            return None
        whole = self.parts[(self.parts != "").all(axis=1)]
        texts = [_part_text(name, whole[name].tolist()) for name in whole]
        if whole.columns[-1] == "level" and _have_depth({*whole["level"]}):
            texts[-1] = "{level:1}{depth:1}"
        elif (
            whole.columns[-1] == "level" and "place" not in whole and _have_place({*whole["level"]})
        ):
            texts[-1] = "{level}{place}"
        return BinPattern("-".join(texts))

    def written_as(self, pattern: BinPattern, digits: Mapping[str, int]) -> list[str]:
        """The texts. Parts in columns are joined as in the pattern, if it has those parts."""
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

    @cached_property
    def levels(self) -> dict[str, str]:
        """The level of each code, if the file has a level column beside its codes."""
        columns = self.typed.table.named("level")
        if not columns or self.parts is not None:
            return {}
        labels = self.column_texts(columns[0].index)
        self.typed.view.helpers[columns[0].header] = "Checks the level"
        last_runs = {label: _ONE_RUN.findall(label)[-1:] for label in set(labels)}
        return {
            self.texts[n]: label_key(last_runs[label][0])
            for n, label in zip(self.index.tolist(), labels, strict=True)
            if last_runs[label] and self.texts[n]
        }

    def column_texts(self, column: int) -> np.ndarray:
        codes, values = self.typed.table.distinct(column)
        return np.array([as_text(value) for value in values], dtype=object)[codes]

    @cached_property
    def zones(self) -> list[ZoneColumn]:
        """The columns that may say which storage area a row is in."""
        typed = self.typed
        columns = [
            *typed.table.named("site"),
            *([typed.profile("zone")] if "zone" in typed else ()),
        ]
        # Beside the bin, a "Storage location" is often the name of a building.
        others = typed.table.named("zone", "location")
        columns += [one for one in others if one.index not in typed.mapping.values()]
        return [
            ZoneColumn(one.header, one.field == "site", self.column_texts(one.index))
            for one in columns
            if one.has_few_values and not (one.field == "location" and one.holds_bin_codes)
            if not rear_by_name(one.counts) or one.field != "location"
        ]

    def refuse_dates(self, pattern: BinPattern | None) -> bool:
        """Returns whether there are any. Excel takes 3-7-2 for a date, which loses the bin."""
        if self.parts is not None:
            return False
        suspects = [n for n, text in enumerate(self.texts) if _MAYBE_DATE.search(text)]
        texts = [self.texts[n] for n in suspects]
        is_date = looks_like_dates(texts) if texts else np.zeros(0)
        dates = [n for n, found in zip(suspects, is_date, strict=True) if found]
        if pattern and 2 * sum(bool(pattern.split(self.texts[n])) for n in dates) > len(self.texts):
            return False
        template = (
            "{text:quote} is a date. Excel may have turned a location into it. Format the "
            "column as text, and type the location again."
        )
        for row in self.rows_of(dates)[:MOST_FAULTS]:
            text = self.texts[self.index[row]]
            self.typed.refuse(row, "location", Notice("location_is_date", template, text=text))
        return bool(dates)


def in_one_spelling(files: Sequence[FileLocations]) -> list[FileLocations]:
    """Codes with as many parts all get the separators that most of them have."""
    runs = {text: RUN.split(text) for file in files for text in file.texts}
    forms = Counter(tuple(own[::2]) for own in runs.values())
    usual = {len(form): form for form, _ in reversed(forms.most_common())}

    def respelt(file: FileLocations) -> FileLocations:
        texts = [
            "".join(map(add, usual[len(own) // 2 + 1], [*own[1::2], ""]))
            for own in map(runs.__getitem__, file.texts)
        ]
        index, distinct = pd.factorize(np.array(texts, dtype=object))
        return FileLocations(file.typed, index[file.index], distinct.tolist())

    return [respelt(file) if file.parts is None else file for file in files]


def _means_no_location(text: str) -> bool:
    return text == "0" or (text.replace(" ", "").isalpha() and key(text) in terms("unplaced"))


def _have_depth(levels: set[str]) -> bool:
    """Whether these are like AF, AB, BF and BB: a level, and front or back."""
    pairs = [label for label in levels if len(label) == 2]
    return len(pairs) == len(levels) and bool(rear_by_name({label[1] for label in pairs}))


def _have_place(levels: set[str]) -> bool:
    """Whether these are like A1, A2, B1 and B2: a level, and a place on it."""
    is_alike = all(len(one) == 2 and one[0].isalpha() and one[1].isdigit() for one in levels)
    return is_alike and len({one[0] for one in levels}) > 2 and len({one[1] for one in levels}) > 1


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
