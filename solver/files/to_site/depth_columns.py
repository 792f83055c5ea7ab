"""Depth in a column of its own. It is added to the bin code: C-01-1 at depth 2 is C-01-1-2."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from solver.files.sources import column_remedy
from solver.files.thresholds import LEAST_AT_BOTH
from solver.files.to_frames.field_rules import LOG_ROLES
from solver.files.to_frames.numbers import is_blank
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.locations import FileLocations
from solver.files.to_site.notation import CodeEvidence, Notation
from solver.model.bin_codes.codes import TOO_DEEP, front_first, label_key
from solver.model.bin_codes.depth_labels import rear_by_name
from solver.model.bin_codes.patterns import PLAIN_PATTERN, BinPattern
from solver.model.notices import Notice, Remedy

_ENDING = "-{depth}"
_LABEL = re.compile(r"\d+|^[^\W\d_]+")
_MOST_LINES = 3


def without_depth(evidence: CodeEvidence) -> CodeEvidence:
    """A pattern from an earlier reading ends in the depth, which these files' own codes lack."""
    codes = evidence.rack.codes
    given = evidence.wanted
    if codes and evidence.holds_cells and (not given or evidence.is_auto):
        given = codes.pattern
    if given.endswith(_ENDING):
        whole, lane = BinPattern(given), BinPattern(given.removesuffix(_ENDING))
        for file in filter(lambda file: depth_column(file.typed), evidence.files):
            texts = file.written_as(lane, {})
            if any(lane.split(text) and not whole.split(text) for text in texts):
                return replace(evidence, wanted=lane.text)
    return evidence


def as_in_other_files(file: FileLocations, files: Sequence[FileLocations]) -> FileLocations:
    """Where other files have the depth in their codes, this file's codes get it in the same way."""
    if file.parts is not None or len(files) < 2 or not (column := depth_column(file.typed)):
        return file
    others = {text for one in files if one is not file for text in one.texts}
    lanes, depths = np.array(file.texts, dtype=object)[file.index], _labels(file, column)
    has_depth = (lanes != "") & (depths != "")
    for mark in ("-", ".", "/", ":", "_", " ", ""):
        texts = np.where(has_depth, lanes + mark + depths, lanes)
        if len(others & {*texts[has_depth]}) > len(others & {*lanes[has_depth]}):
            file.typed.mapping["depth"] = column.index
            return _with_texts(file, texts)
    return file


def with_depth_part(file: FileLocations, notation: Notation) -> FileLocations:
    """Beside the other parts in their columns, if the pattern has a depth."""
    column = depth_column(file.typed) if file.parts is not None else None
    if not (column and notation.pattern and "depth" in notation.pattern.parts):
        return file
    assert file.parts is not None
    file.typed.mapping["depth"] = column.index
    parts = file.parts.iloc[file.index].reset_index(drop=True)
    depths = np.where((parts != "").any(axis=1), _labels(file, column), "")
    return FileLocations.of_parts(file.typed, parts.assign(depth=depths))


def depth_column(typed: TypedTable) -> Profile | None:
    """The column that the user has chosen, or else one whose header or words suggest depth."""
    if "depth" in typed.source.columns:
        return typed.profile("depth") if "depth" in typed else None
    taken = [index for name, index in typed.mapping.items() if name != "depth"]
    for column in typed.table.profiles:
        if column.has_few_values and column.index not in taken:
            labels = {label_key(one) for one in _labels_of(column.counts).values() if one}
            counts_up = labels == {str(n + 1) for n in range(len(labels))}
            if column.mentions("depth") and (len(labels) < 3 or counts_up):
                return column
            # Under an unknown header, F and R could also be full and reserved.
            are_words = not column.field and max(map(len, labels), default=0) > 2
            if rear_by_name(labels) and (are_words or column.field in ("location", "place")):
                return column
    return None


def codes_end_in_depth(files: Sequence[FileLocations]) -> bool | None:
    """Whether a column of front and rear agrees with the end of the codes. None without one."""
    agreeing = []
    for file in files:
        if column := depth_column(file.typed):
            rows = zip(file.index.tolist(), _labels(file, column), strict=True)
            pairs = {(file.texts[n][-1], label) for n, label in rows if label and file.texts[n]}
            if len(labels := {label for _, label in pairs}) == 2 and _name_positions(labels):
                # Beside the other parts in their columns, the depth is the last part.
                agreeing.append(file.parts is not None or len(pairs) == 2)
    return any(agreeing) if agreeing else None


def _name_positions(labels: Collection[str]) -> bool:
    """Whether the labels can be nothing but positions in a lane."""
    return bool(rear_by_name(labels)) or {*map(label_key, labels)} >= {"1", "2"}


def _labels(file: FileLocations, column: Profile) -> np.ndarray:
    index, cells = pd.factorize(file.column_texts(column.index))
    labels = _labels_of(dict(zip(cells, np.bincount(index).tolist(), strict=True)))
    return np.array([*labels.values()], dtype=object)[index]


def _labels_of(counts: Mapping[str, int]) -> dict[str, str]:
    """Each cell's label. Beside two depths, any other word is no depth, and counts as a blank."""
    labels, usual = {cell: _label(cell) for cell in counts}, Counter[str]()
    for cell in filter(labels.get, counts):
        usual[label_key(labels[cell])] += counts[cell]
    if not _name_positions(pair := [label for label, _ in usual.most_common(2)]):
        return labels
    return {c: one if one.isdigit() or label_key(one) in pair else "" for c, one in labels.items()}


def _with_texts(file: FileLocations, texts: np.ndarray) -> FileLocations:
    index, distinct = pd.factorize(texts)
    return FileLocations(file.typed, index, distinct.tolist())


def _label(cell: str) -> str:
    """One run of digits or letters, as a part of a bin code must be: 1200 for "1,200 mm"."""
    found = _LABEL.findall(re.sub(r"[.,]0$|(?<=\d)[., ](?=\d)", "", cell))
    return "" if is_blank(cell) or not found else found[-1]


class _Lanes:
    """One file's rows in the rack: the `lane` is a code without its depth, and `depth` a label."""

    def __init__(self, file: FileLocations, notation: Notation, pattern: BinPattern) -> None:
        self.file, self.column = file, depth_column(file.typed)
        self.is_chosen = bool(file.typed.source.columns.get("depth"))
        self._notation, self._pattern = notation, pattern

    @cached_property
    def texts(self) -> np.ndarray:
        return np.array(self._notation.texts_of(self.file), dtype=object)[self.file.index]

    @cached_property
    def rows(self) -> pd.DataFrame:
        rows = pd.DataFrame({"lane": self.texts, "depth": ""}, dtype=object)
        if self.column:
            rows["depth"] = _labels(self.file, self.column)
        lanes = [text for text in rows["lane"].unique() if self._is_lane(text)]
        return rows[rows["lane"].isin(lanes)]

    def _is_lane(self, text: str) -> bool:
        # Stored as a number, 010203 has lost its first zero.
        return bool(
            self._pattern.split(text) or (text.isdigit() and self._pattern.split(f"0{text}"))
        )

    @cached_property
    def labels(self) -> list[str]:
        found = self.rows["depth"].unique() if self.column else ()
        return [*{label_key(label): label for label in found if label}.values()]

    @property
    def names_positions(self) -> bool:
        return _name_positions(self.labels)

    @cached_property
    def has_both_depths(self) -> bool:
        """Whether the same code occurs at the front and at the rear."""
        if len(self.labels) != 2:
            return False
        at_both = self.rows[self.rows["depth"] != ""].groupby("lane")["depth"].nunique() > 1
        return bool(at_both.mean() > (0 if self.names_positions else LEAST_AT_BOTH))


class DepthColumns:
    """The depth columns of one storage area. They are used if its codes need them to be unique."""

    def __init__(self, notation: Notation, files: Sequence[FileLocations], rear: str) -> None:
        self._notation, self._rear = notation, rear
        in_use = notation.pattern if notation.in_use else None
        self._pattern = pattern = in_use or BinPattern(PLAIN_PATTERN)
        is_open = notation.is_known and "depth" not in pattern.parts
        is_open &= any(depth_column(file.typed) for file in files)
        self.files = [_Lanes(file, notation, pattern) for file in files if is_open]
        self._of_rack = [one for one in self.files if one.file.role not in LOG_ROLES]
        self._too_deep = [
            one for one in self._of_rack if len(one.labels) > 2 or "3" in map(label_key, one.labels)
        ]
        self._pairs = [one for one in self.files if one.has_both_depths]
        self._pairs += [one for one in self.files if one.is_chosen and len(one.labels) == 2]

    def joined(self, is_expected: bool) -> dict[TypedTable, FileLocations]:
        """Each file with the depth in its codes, or nothing if no column gives the depth.

        `is_expected` says that the pattern of an earlier reading had it.
        """
        pairs = self._pairs + [one for one in self.files if is_expected and len(one.labels) == 2]
        if self._too_deep or not pairs:
            return {}
        # Files may differ in their labels. The codes get those of the stock or the bin list.
        pairs.sort(key=lambda one: one.file.role not in ("goods", "stock"))
        own = front_first(pairs[0].labels, self._rear)
        orders = [
            front_first(one.labels, self._rear)
            for one in self.files
            if one.names_positions and len(one.labels) == 2
        ]
        orders += [front_first(one.labels, self._rear) for one in reversed(pairs)]
        labels = {label_key(one): own[n] for order in orders for n, one in enumerate(order)}
        deep = {lane for one in self.files for lane in one.rows["lane"][one.rows["depth"] != ""]}
        return {one.file.typed: _with_depths(one, labels, own, deep) for one in self.files}

    def notation(self, joined: dict[TypedTable, FileLocations]) -> Notation:
        pattern = BinPattern(self._pattern.text + _ENDING)
        files = [joined[file.typed] for file in self._notation.files]
        return replace(self._notation, pattern=pattern, files=files, in_use=True, is_plain=False)

    def mention_unused(self, is_double_deep: bool) -> None:
        for one in self._of_rack:
            if not (column := one.column):
                continue
            view = one.file.typed.view
            if one in self._too_deep:
                template = (
                    "The column {header:quote} suggests lanes that hold more than two loads. "
                    + TOO_DEEP
                    + " The column is not used, and loads with the same bin code are merged."
                )
                view.warn(Notice("too_deep", template, header=column.header))
            elif self._too_deep or is_double_deep:
                continue
            elif one.names_positions:
                view.ask(_question(view.role, column))
            elif [*map(label_key, one.labels)] == ["2"]:
                template = (
                    "The column {header:quote} suggests a double-deep rack, but nothing in the "
                    "files tells a front bin from a rear bin. Each bin code is planned as one bin "
                    "for one load."
                )
                view.warn(Notice("double_deep", template, header=column.header))


def _question(role: str, column: Profile) -> Notice:
    choices = [column_remedy(role, "depth", header) for header in ("", column.header)]
    return Notice(
        "depth_not_used",
        "Does {header:quote} say whether a bin is at the front or the rear of a double-deep lane? "
        "No bin code occurs with both values, so the column is not used. If the rack numbers "
        "already tell front from rear, set the depth to 2.",
        remedy=[*choices, Remedy("depth", "2")],
        field="columns",
        header=column.header,
        samples=column.examples,
        answers=[
            "No, do not use it",
            "Yes, each code has a front and a rear bin",
            "Each aisle has four rack numbers",
        ],
    )


def _with_depths(
    lanes: _Lanes, labels: dict[str, str], own: Sequence[str], deep: set[str]
) -> FileLocations:
    """Without a depth, a row names both bins of its lane. For stock that is a fault.

    A lane that is not among the `deep` ones has a depth in no row of any file, and is one bin.
    """
    typed, rows = lanes.file.typed, lanes.rows
    depths = rows["depth"].map(
        {one: labels.get(label_key(one), "") for one in rows["depth"].unique()}
    )
    if lanes.column and (depths != "").any():
        typed.mapping["depth"] = lanes.column.index
        depths[(rows["depth"] == "") & ~rows["lane"].isin(deep)] = own[0]
    unknown = rows["lane"][depths == ""]
    if lanes.file.role in ("goods", "stock"):
        for row, code in unknown[:_MOST_LINES].items():
            fault = Notice(
                "depth_unknown",
                "the rack is double deep, but the row does not say whether {code} is the front "
                "bin ({own[0]}) or the rear bin ({own[1]}). Give the depth in a column of its own.",
                remedy=column_remedy(lanes.file.role, "depth"),
                code=code,
                own=own,
            )
            typed.refuse(row, "depth" if "depth" in typed else "location", fault)
    texts = lanes.texts.copy()
    texts[rows.index] = rows["lane"] + "-" + depths
    texts[unknown.index] = unknown + f"-{own[0]};" + unknown + f"-{own[1]}"
    return _with_texts(lanes.file, texts)
