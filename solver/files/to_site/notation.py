"""Decides how a site's files write their bins: as plain 3-7-2, under a pattern, or unknown."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from solver.files.reading import PatternView
from solver.files.to_site.guessing import guess_pattern, rack_codes
from solver.files.to_site.places import Places
from solver.model.cells import parse_locations
from solver.model.errors import InputError
from solver.model.patterns import PLAIN_PATTERN, BinPattern
from solver.model.rack import Cell, Rack

_SAMPLES = 4


@dataclass(frozen=True)
class Notation:
    """With neither `is_plain` nor `in_use` the codes are unknown, and `pattern` is a suggestion."""

    pattern: BinPattern | None = None
    in_use: bool = False
    is_plain: bool = False
    is_guess: bool = True
    from_columns: bool = False

    @property
    def advice(self) -> str:
        if self.pattern is None:
            return f"give the pattern of the codes (as --bin-pattern '{PLAIN_PATTERN}')"
        return f"give the pattern of the codes, likely --bin-pattern '{self.pattern.text}'"

    def view(self, texts: Sequence[str]) -> PatternView | None:
        if self.pattern is None:
            return None
        codes = [*dict.fromkeys(code for text in texts for code in codes_in(text, self.pattern))]
        fitting = sorted(rack_codes(self.pattern, codes))
        spread = {(len(fitting) - 1) * n // (_SAMPLES - 1) for n in range(_SAMPLES)}
        shown = [fitting[n] for n in sorted(spread)] if fitting else []
        samples = [(code, [*(self.pattern.split(code) or {}).values()]) for code in shown]
        counts = len(fitting), len(codes) - len(fitting)
        return PatternView(
            self.pattern.text, self.in_use, self.is_guess, samples, *counts, self.from_columns
        )


def codes_in(text: str, pattern: BinPattern | None = None) -> list[str]:
    """A row may list several bins."""
    if (";" not in text and "," not in text) or (pattern and pattern.split(text)):
        return [text] if text else []
    return [code for part in re.split("[;,]", text) if (code := part.strip())]


def plain_cells(text: str) -> tuple[Cell, ...]:
    try:
        return parse_locations(text)
    except InputError:
        return ()


def notation_of(
    files: Sequence[Places], wanted: str, rack: Rack, holds_cells: bool, keep_size: bool
) -> Notation:
    """`wanted` is the user's pattern, auto or blank. `holds_cells`: `rack`'s cells are in use."""
    is_auto = wanted.strip().casefold() == "auto"
    if wanted.strip() and not is_auto:
        return Notation(BinPattern(wanted), in_use=True, is_guess=False)
    whole = [file for file in files if file.parts is None]
    texts = [*dict.fromkeys(text for file in whole or files for text in file.texts if text)]
    coded = [text for text in texts if re.search(r"\d", text)]
    if rack.codes:
        fitting = [text for text in coded if rack.codes.form.split(codes_in(text + ";")[0])]
        if holds_cells or (keep_size and 2 * len(fitting) >= len(coded)) or not coded:
            return Notation(rack.codes.form, in_use=True, is_guess=False)

    plain = {text: cells for text in texts if (cells := plain_cells(text))}
    own = None if whole or not files else files[0].own_pattern
    if own and own.parts not in (("aisle", "row", "level"), ("column", "row", "level")):
        plain = {}
    # STAGE-1 is a place off the rack in any notation.
    rivals = sum(text not in plain and not re.search(r"[^\W\d_]{3}", text) for text in coded)
    is_mostly_plain = len(plain) >= max(rivals, 1, len(coded) / 10)
    is_padded = any(re.search(r"\b0", text) for text in plain)
    fits = all(rack.holds(cell) for cells in plain.values() for cell in cells)
    if (
        is_mostly_plain
        and not is_padded
        and (fits or (not own and not (is_auto and _skips(plain))))
    ):
        return Notation(is_plain=True)
    if own:
        return Notation(own, in_use=True, is_guess=False, from_columns=True)
    pattern = guess_pattern(code for text in texts for code in codes_in(text))
    if is_auto and pattern:
        return Notation(pattern, in_use=True)
    return Notation(pattern, is_plain=is_mostly_plain and fits)


def _skips(plain: dict[str, tuple[Cell, ...]]) -> bool:
    """Aisles from 101, or levels 10, 20, 30, are a site's labels and no counts."""
    axes = [*map(set, zip(*(cell for cells in plain.values() for cell in cells), strict=True))]
    return any(min(axis) >= 10 and (len(plain) > 5 or min(axis) > 99) for axis in axes)
