"""Decides how a site's files write their bins: as plain 3-7-2, under a pattern, or unknown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

from solver.files.reading import Area, PatternView
from solver.files.thresholds import AREA_GAP
from solver.files.to_site.guessing import Labels, guess_pattern, rack_codes
from solver.files.to_site.locations import FileLocations
from solver.model.bin_codes.codes import BinCodes
from solver.model.bin_codes.notation import parse_locations
from solver.model.bin_codes.patterns import PLAIN_PATTERN, BinPattern
from solver.model.errors import InputError
from solver.model.notices import Remedy
from solver.model.rack import Cell, Rack

_SAMPLES, _SPELLING_SAMPLE = 4, 3000
_PLAIN_PARTS = (("aisle", "row", "level"), ("column", "row", "level"))
BETWEEN_CODES = re.compile("[;,|]")
_PLAIN_START = re.compile(r"[\s;,]*\d+\s*[-‐‑–—−]\s*\d+\s*[-‐‑–—−]\s*\d")
_DIGIT, _WORD, _PADDED = re.compile(r"\d"), re.compile(r"[^\W\d_]{3}"), re.compile(r"\b0")


@dataclass(frozen=True)
class Notation:
    """With neither `is_plain` nor `in_use` the codes are unknown, and `pattern` is a suggestion."""

    pattern: BinPattern | None = None
    files: Sequence[FileLocations] = ()
    in_use: bool = False
    is_plain: bool = False
    is_guess: bool = True
    from_columns: bool = False

    @property
    def is_known(self) -> bool:
        return self.in_use or self.is_plain

    @property
    def remedy(self) -> Remedy:
        """The pattern that seems to fit, or else an example of one."""
        return Remedy("bin_pattern", self.pattern.text if self.pattern else PLAIN_PATTERN)

    def texts_of(self, file: FileLocations) -> list[str]:
        """Parts in columns are put together, with the zeros that other files' codes have."""
        if self.pattern is None or file.parts is None:
            return file.texts
        codes = (text for other in self.files if other.parts is None for text in other.texts)
        splits = [*filter(None, map(self.pattern.split, islice(codes, _SPELLING_SAMPLE)))]
        digits = {
            part: min(len(split[part]) for split in splits) for part in self.pattern.parts if splits
        }
        return file.written_as(self.pattern, digits)

    @cached_property
    def codes(self) -> list[str]:
        """All codes in the files, each once."""
        if (pattern := self.pattern) is None:
            return []
        texts = dict.fromkeys(text for file in self.files for text in self.texts_of(file))
        return [*dict.fromkeys(code for text in texts for code in codes_in(text, pattern))]

    @cached_property
    def bins(self) -> dict[str, Labels]:
        """The codes that are bins of the rack, with the label of each part."""
        return rack_codes(self.pattern, self.codes) if self.pattern else {}

    @cached_property
    def labels(self) -> dict[str, set[str]]:
        """The labels that each part has in the bins' codes."""
        parts = self.pattern.parts if self.pattern else ()
        return {part: {labels[part] for labels in self.bins.values()} for part in parts}

    @cached_property
    def learned(self) -> BinCodes | None:
        """None if no code fits. Raises InputError if the codes cannot make a rack."""
        if not (self.pattern and self.bins):
            return None
        return BinCodes.of_labels(self.pattern, self.bins.values())

    @cached_property
    def plain(self) -> set[Cell]:
        texts = {text for file in self.files for text in file.texts}
        return {cell for text in texts for cell in plain_cells(text)}

    def area(self, name: str) -> Area:
        if self.in_use and self.learned:
            return Area(name, len(self.bins), self.learned.shape, min(self.bins))
        cells = self.plain if self.is_plain else set()
        columns, rows, levels = (
            map(max, zip((0, 0, 0), *cells, strict=True)) if cells else (0, 0, 0)
        )
        return Area(name, len(cells), (columns, rows, levels), str(min(cells, default="")))

    def only_suggested(self) -> "Notation":
        return replace(self, in_use=False, is_plain=False)

    def view(self) -> PatternView | None:
        if self.pattern is None or not self.codes:
            return None
        fitting = sorted(self.bins)
        spread = sorted({(len(fitting) - 1) * n // (_SAMPLES - 1) for n in range(_SAMPLES)})
        samples = [(fitting[n], [*self.bins[fitting[n]].values()]) for n in spread if fitting]
        counts = len(fitting), len(self.codes) - len(fitting)
        return PatternView(
            self.pattern.text, self.in_use, self.is_guess, samples, *counts, self.from_columns
        )


def codes_in(text: str, pattern: BinPattern | None = None) -> list[str]:
    """A row may list several bins. Stored as a number, 010203 has lost its first zero."""
    if pattern and text.isdigit() and len(text) > 3 and not pattern.split(text):
        return [f"0{text}" if pattern.split(f"0{text}") else text]
    if not BETWEEN_CODES.search(text) or (pattern and pattern.split(text)):
        return [text] if text else []
    return [code for part in BETWEEN_CODES.split(text) if (code := part.strip())]


def plain_cells(text: str) -> tuple[Cell, ...]:
    try:
        return parse_locations(text) if _PLAIN_START.match(text) else ()
    except InputError:
        return ()


@dataclass
class CodeEvidence:
    """What the rules below decide from. `wanted` is the user's pattern, "auto" or blank.

    `holds_cells` says that bins of `rack` are in use, and `keep_size` that the user gave its size.
    """

    files: Sequence[FileLocations]
    wanted: str
    rack: Rack
    holds_cells: bool = False
    keep_size: bool = False
    may_be_words: bool = False

    @property
    def is_auto(self) -> bool:
        return self.wanted.casefold() == "auto"

    @cached_property
    def with_whole_codes(self) -> list[FileLocations]:
        return [file for file in self.files if file.parts is None]

    @cached_property
    def texts(self) -> list[str]:
        files = self.with_whole_codes or self.files
        return [*dict.fromkeys(text for file in files for text in file.texts if text)]

    @cached_property
    def from_headers(self) -> BinPattern | None:
        if self.with_whole_codes or not self.texts:
            return None
        return next(file.own_pattern for file in self.files if any(file.texts))

    @cached_property
    def plain(self) -> dict[str, tuple[Cell, ...]]:
        """The texts that read as column-row-level, with their cells."""
        if self.from_headers and self.from_headers.parts not in _PLAIN_PARTS:
            return {}
        return {text: cells for text in self.texts if (cells := plain_cells(text))}

    @cached_property
    def is_mostly_plain(self) -> bool:
        others = [text for text in self.texts if text not in self.plain and _DIGIT.search(text)]
        # STAGE-1 is off the rack in any notation, so it counts for little.
        rivals = sum(not _WORD.search(text) for text in others)
        return len(self.plain) >= max(rivals, 1, len(others) / 10)

    @cached_property
    def plain_fits_rack(self) -> bool:
        return all(self.rack.holds(cell) for cells in self.plain.values() for cell in cells)

    @cached_property
    def guess(self) -> BinPattern | None:
        levels = {code: level for file in self.files for code, level in file.levels.items()}
        codes = (code for text in self.texts for code in codes_in(text))
        return guess_pattern(codes, levels, may_be_words=self.may_be_words) or guess_pattern(
            text for text in self.texts if "," in text
        )


def notation_of(evidence: CodeEvidence) -> Notation:
    """The first rule that applies decides."""
    rules = (_users_pattern, _racks_pattern, _plain_numbers, _parts_in_columns, _guessed_pattern)
    return next(filter(None, (rule(evidence) for rule in rules)), None) or _suggestion(evidence)


def _users_pattern(seen: CodeEvidence) -> Notation | None:
    if not seen.wanted or seen.is_auto:
        return None
    pattern, codes = BinPattern(seen.wanted), seen.rack.codes
    pattern = codes.form if codes and codes.pattern == pattern.text else pattern
    from_columns = bool(seen.files and not seen.with_whole_codes)
    return Notation(pattern, seen.files, in_use=True, is_guess=False, from_columns=from_columns)


def _racks_pattern(seen: CodeEvidence) -> Notation | None:
    if not seen.rack.codes:
        return None
    kept = Notation(seen.rack.codes.form, seen.files, in_use=True, is_guess=False)
    if seen.holds_cells or not seen.texts:
        return kept
    return kept if seen.keep_size and 2 * len(kept.bins) >= len(kept.codes) else None


def _plain_numbers(seen: CodeEvidence) -> Notation | None:
    if not seen.is_mostly_plain or any(map(_PADDED.search, seen.plain)):
        return None
    may_be_labels = seen.from_headers or (seen.is_auto and _look_like_labels(seen.plain))
    if may_be_labels and not seen.plain_fits_rack:
        return None
    return Notation(None, seen.files, is_plain=True)


def _parts_in_columns(seen: CodeEvidence) -> Notation | None:
    named = Notation(seen.from_headers, seen.files, in_use=True, is_guess=False, from_columns=True)
    return named if named.bins else None


def _guessed_pattern(seen: CodeEvidence) -> Notation | None:
    keeps_plain = seen.holds_cells and seen.is_mostly_plain and seen.plain_fits_rack
    if not seen.is_auto or keeps_plain or not seen.guess:
        return None
    return Notation(seen.guess, seen.files, in_use=True)


def _suggestion(seen: CodeEvidence) -> Notation:
    return Notation(seen.guess, seen.files, is_plain=seen.is_mostly_plain and seen.plain_fits_rack)


def _look_like_labels(plain: dict[str, tuple[Cell, ...]]) -> bool:
    """Aisles from 101, aisles 1, 2 and 90, or levels 10, 20 and 30 are labels and not counts."""
    axes = [*zip(*(cell for cells in plain.values() for cell in cells), strict=True)]
    if any(high - low > AREA_GAP for low, high in pairwise(sorted({*axes[0]}))):
        return True
    return any(low >= 10 and (len(plain) > 5 or low > 99) for low in map(min, axes))
