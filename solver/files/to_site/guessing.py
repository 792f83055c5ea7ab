"""Guesses a site's bin pattern from its codes, and tells which codes are bins under a pattern."""

import math
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from statistics import median_low

from solver.files.reading import with_names
from solver.files.thresholds import LEAST_AGREEMENT, TWO_PARTS_WEIGHT, WORD_LETTERS, WORD_WEIGHT
from solver.files.to_site import code_pieces
from solver.files.to_site.code_pieces import RUN, Piece, kind_of
from solver.files.to_site.part_names import names_around_level, one_long_aisle, part_names
from solver.model.bin_codes.codes import BinCodes, is_number, label_key
from solver.model.bin_codes.patterns import LONGEST_CODE, BinPattern, tidy
from solver.model.errors import InputError
from solver.model.limits import MAX_AXIS_CELLS, MAX_CELLS

Labels = dict[str, str]

_LONG_WORD = re.compile(r"[^\W\d_]{5,}")
# Enough codes to show every label of a part, and few enough to try several cuts quickly.
_SAMPLED_CODES = 3000
_FORMS_TRIED = 3


def guess_pattern(
    codes: Iterable[str], levels: Mapping[str, str] | None = None, *, may_be_words: bool = False
) -> BinPattern | None:
    """None unless the codes have a form that makes a rack.

    `levels` has some codes' levels from a level column. MEZ001 is a bin only if `may_be_words`.
    """
    by_form = defaultdict(list)
    for code in sample_of(codes):
        if len(code) <= LONGEST_CODE and re.search("[0-9]", code):
            runs = RUN.split(code)
            by_form[(*runs[::2], *map(kind_of, runs[1::2]))].append(runs)
    for alike in sorted(by_form.values(), key=_weight, reverse=True)[:_FORMS_TRIED]:
        runs = alike[0][1::2]
        if len(runs) < 3 and "word" in map(kind_of, runs) and not may_be_words:
            continue
        if pattern := _if_it_makes_a_rack(_pattern_text(alike), alike):
            return _following_levels(pattern, alike, levels) if levels else pattern
    return None


def sample_of(codes: Iterable[str]) -> list[str]:
    """Drawn at random, since every fifth bin of a sorted list may be on the same level."""
    distinct = [*dict.fromkeys(codes)]
    if len(distinct) > _SAMPLED_CODES:
        distinct = random.Random(0).sample(distinct, _SAMPLED_CODES)
    # Stored as a number, 010203 has lost its zero. 110203 beside it shows the real length.
    lengths = {len(code) for code in distinct if code.isdigit() and len(code) > 3}
    short = max(lengths, default=0) - 1
    return [
        f"0{code}" if code.isdigit() and len(code) == short > 3 else tidy(code) for code in distinct
    ]


def _weight(alike: list[list[str]]) -> float:
    runs = alike[0][1::2]
    if "word" in map(kind_of, runs) and len(runs) < 4:
        return len(alike) * WORD_WEIGHT
    return len(alike) * (TWO_PARTS_WEIGHT if len(runs) < 3 else 1)


def _if_it_makes_a_rack(text: str, alike: list[list[str]]) -> BinPattern | None:
    try:
        pattern = BinPattern(text)
        shape = BinCodes.of_labels(pattern, rack_codes(pattern, map("".join, alike)).values()).shape
    except InputError:
        return None
    return pattern if math.prod(shape) <= MAX_CELLS and max(shape) <= MAX_AXIS_CELLS else None


def _runs_as_pieces(alike: list[list[str]]) -> list[Piece]:
    *columns, _ = zip(*alike, strict=True)
    return [Piece(gaps[0], [*runs]) for gaps, runs in zip(columns[::2], columns[1::2], strict=True)]


def _pattern_text(alike: list[list[str]]) -> str:
    pieces, end = _runs_as_pieces(alike), alike[0][-1]
    if len(pieces) > 2 and pieces[-1].is_depth:
        lanes = _pattern_text([[*runs[:-3], ""] for runs in alike])
        return lanes and lanes + pieces[-1].before + "{depth}" + end
    if len(pieces) == 2 and kind_of(pieces[0].labels[0]) == "word":
        pieces = code_pieces.cut_after_word(*pieces)
        return _written(pieces, part_names(pieces), end)
    if len(pieces) < 3 and not any(piece.before for piece in pieces[1:]):
        pieces = code_pieces.cut_unseparated(pieces)
        return _written(pieces, part_names(pieces), end)
    pieces = [half for piece in pieces for half in code_pieces.cut_number(piece, len(pieces))]
    if names := one_long_aisle(pieces):
        return _written(pieces, names, end)
    site, pieces = code_pieces.without_site(pieces)
    pieces = code_pieces.without_captions(pieces)
    names = part_names(pieces)
    if names == ["column", "row", "level"] or (len(pieces) == 3 and pieces[1].length > 1):
        halves = code_pieces.cut_level_and_place(pieces[2])
        if len(halves) == 2:
            last = "depth" if halves[1].is_depth else "place"
            pieces, names = [*pieces[:2], *halves], ["column", "row", "level", last]
    return site + _written(pieces, names, end) if names else ""


def _written(pieces: Sequence[Piece], names: Sequence[str] | None, end: str) -> str:
    parts = (
        piece.before + (f"{{{name}:{piece.width}}}" if piece.width else f"{{{name}}}")
        for piece, name in zip(pieces, names or (), strict=False)
    )
    return "".join(parts) + end if names else ""


def _following_levels(
    guess: BinPattern, alike: list[list[str]], levels: Mapping[str, str]
) -> BinPattern:
    """A level column shows which part is the level, or else where to cut the code."""
    if part := part_that_agrees(guess, levels):
        swap = {part: "level", "level": part}
        return BinPattern(with_names(guess, [swap.get(name, name) for name in guess.parts]))
    known = [runs for runs in alike if "".join(runs) in levels]
    found = [levels["".join(runs)] for runs in known]
    cut = code_pieces.cut_at_level(_runs_as_pieces(known), found) if len({*found}) > 1 else None
    text = _written(cut[0], names_around_level(*cut), alike[0][-1]) if cut else ""
    return _if_it_makes_a_rack(text, alike) or guess


def part_that_agrees(pattern: BinPattern, levels: Mapping[str, str]) -> str | None:
    """The part of the codes that has the same values as their level column."""
    pairs = [(labels, level) for code, level in levels.items() if (labels := pattern.split(code))]
    agreeing = Counter(
        part for labels, level in pairs for part in labels if label_key(labels[part]) == level
    )
    best = max(pattern.parts, key=lambda part: (agreeing[part], part == "level"))
    # A column with one value throughout also agrees with a part that is no level.
    is_telling = "level" in pattern.parts or len({level for _, level in pairs}) > 1
    return best if is_telling and agreeing[best] >= LEAST_AGREEMENT * len(pairs) > 0 else None


def rack_codes(pattern: BinPattern, codes: Iterable[str]) -> dict[str, Labels]:
    """The codes that fit the pattern, but not those that fit by chance: DOCK-01-1 among A-01-1."""
    fitting = {code: labels for code in codes if (labels := pattern.split(code))}
    # The eight letters of SHIPPING fit {aisle:3}{bay:2}{level:1}{place:2}.
    if sum(bool(token.width) for token in pattern.tokens) > 1:
        fitting = {
            code: labels for code, labels in fitting.items() if not _has_cut_word(code, labels)
        } or fitting
    for part in pattern.parts if fitting else ():
        counts = Counter(labels[part] for labels in fitting.values())
        if strange := _strange_labels(counts, is_joined=part in _joined_parts(pattern)):
            fitting = {code: split for code, split in fitting.items() if split[part] not in strange}
    return fitting


def _has_cut_word(code: str, labels: Labels) -> bool:
    word = _LONG_WORD.match(code)
    return bool(word and not any(word[0] in label for label in labels.values()))


def _joined_parts(pattern: BinPattern) -> set[str]:
    """The parts that only a change from letters to digits separates from their neighbour."""
    pairs = pairwise(pattern.tokens)
    return {t.name for a, b in pairs if not (b.before or a.width or b.width) for t in (a, b)}


def _strange_labels(counts: Counter[str], is_joined: bool) -> set[str]:
    """Words among short labels. In a joined part also letters among numbers, or the reverse."""
    letters = {label: sum(map(str.isalpha, label)) for label in counts}
    usual = median_low(letters[label] for label in counts.elements()) if counts else 0
    return {
        label
        for label, count in letters.items()
        if count >= WORD_LETTERS > usual
        or (usual == 0 < count < len(label))
        or (is_joined and is_number(label) != (usual == 0))
    }
