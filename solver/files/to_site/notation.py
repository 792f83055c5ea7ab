"""Decides how a site's files write their bins: as plain 3-7-2, under a pattern, or unknown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from solver.files.reading import PatternView
from solver.files.to_site.guessing import guess_pattern, rack_codes
from solver.files.to_site.places import Places
from solver.model.bin_codes.notation import parse_locations
from solver.model.bin_codes.patterns import PLAIN_PATTERN, BinPattern
from solver.model.errors import InputError
from solver.model.notices import Remedy
from solver.model.rack import Cell, Rack

_SAMPLES, _SPELLING_SAMPLE = 4, 3000
_PLAIN_START = re.compile(r"[\s;,]*\d+\s*[-‐‑–—−]\s*\d+\s*[-‐‑–—−]\s*\d")
_DIGIT, _WORD, _PADDED = re.compile(r"\d"), re.compile(r"[^\W\d_]{3}"), re.compile(r"\b0")


@dataclass(frozen=True)
class Notation:
    """With neither `is_plain` nor `in_use` the codes are unknown, and `pattern` is a suggestion."""

    pattern: BinPattern | None = None
    files: Sequence[Places] = ()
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

    def texts_of(self, file: Places) -> list[str]:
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
        """All that the files name, each once."""
        if (pattern := self.pattern) is None:
            return []
        texts = dict.fromkeys(text for file in self.files for text in self.texts_of(file))
        return [*dict.fromkeys(code for text in texts for code in codes_in(text, pattern))]

    @cached_property
    def bins(self) -> dict[str, dict[str, str]]:
        """The codes that are cells of the rack, with the label of each part."""
        return rack_codes(self.pattern, self.codes) if self.pattern else {}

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
    """A row may list several bins. As a number, 010203 has lost its first zero."""
    if pattern and text.isdigit() and len(text) > 3 and not pattern.split(text):
        return [f"0{text}" if pattern.split(f"0{text}") else text]
    if (";" not in text and "," not in text) or (pattern and pattern.split(text)):
        return [text] if text else []
    return [code for part in re.split("[;,]", text) if (code := part.strip())]


def plain_cells(text: str) -> tuple[Cell, ...]:
    try:
        return parse_locations(text) if _PLAIN_START.match(text) else ()
    except InputError:
        return ()


def notation_of(
    files: Sequence[Places], wanted: str, rack: Rack, holds_cells: bool, keep_size: bool
) -> Notation:
    """`wanted` is the user's pattern, auto or blank. `holds_cells`: `rack`'s cells are in use."""
    is_auto, whole = wanted.casefold() == "auto", [file for file in files if file.parts is None]
    if wanted and not is_auto:
        pattern = BinPattern(wanted)
        is_kept = rack.codes is not None and rack.codes.pattern == pattern.text
        pattern = rack.codes.form if rack.codes and is_kept else pattern
        return Notation(
            pattern, files, True, is_guess=False, from_columns=bool(files and not whole)
        )
    texts = [*dict.fromkeys(text for file in whole or files for text in file.texts if text)]
    if rack.codes:
        kept = Notation(rack.codes.form, files, in_use=True, is_guess=False)
        if holds_cells or not texts or (keep_size and 2 * len(kept.bins) >= len(kept.codes)):
            return kept

    own = (
        None if whole or not texts else next(file.own_pattern for file in files if any(file.texts))
    )
    could_be_plain = not own or own.parts in (("aisle", "row", "level"), ("column", "row", "level"))
    plain = {text: cells for text in texts if could_be_plain and (cells := plain_cells(text))}
    others = [text for text in texts if text not in plain and _DIGIT.search(text)]
    # STAGE-1 is a place off the rack in any notation.
    rivals = sum(not _WORD.search(text) for text in others)
    is_mostly_plain = len(plain) >= max(rivals, 1, len(others) / 10)
    fits = all(rack.holds(cell) for cells in plain.values() for cell in cells)
    are_labels = not fits and (own is not None or (is_auto and _skips(plain)))
    if is_mostly_plain and not are_labels and not any(map(_PADDED.search, plain)):
        return Notation(None, files, is_plain=True)
    if own and (named := Notation(own, files, True, is_guess=False, from_columns=True)).bins:
        return named
    guess = guess_pattern(code for text in texts for code in codes_in(text))
    guess = guess or guess_pattern(text for text in texts if "," in text)
    for file in whole:
        guess = guess and file.with_parts_named(guess)
    if is_auto and guess and not (holds_cells and is_mostly_plain and fits):
        return Notation(guess, files, in_use=True)
    return Notation(guess, files, is_plain=is_mostly_plain and fits)


def _skips(plain: dict[str, tuple[Cell, ...]]) -> bool:
    """Aisles from 101, or levels 10, 20, 30, are a site's labels and no counts."""
    axes = zip(*(cell for cells in plain.values() for cell in cells), strict=True)
    return any(low >= 10 and (len(plain) > 5 or low > 99) for low in map(min, axes))
