"""Guesses a site's bin pattern from its codes. Which part is which stays a guess, to be shown."""

import math
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import median_low

from solver.model.bin_codes.codes import BinCodes, is_number
from solver.model.bin_codes.patterns import LONGEST_CODE, BinPattern, tidy
from solver.model.errors import InputError
from solver.model.limits import MAX_AXIS_CELLS, MAX_CELLS

# In 1排2列3层 the characters name the parts, and set them apart.
_RUN = re.compile(r"([^\W\d_排列层層区號号]+|[0-9]+)")
# How codes without separators are usually cut, by their length; the likeliest first.
_CUTS: dict[int, list[tuple[int, ...]]] = {
    4: [(1, 2, 1), (2, 1, 1), (1, 1, 2)],
    5: [(2, 2, 1), (1, 2, 2), (2, 1, 2), (1, 3, 1)],
    6: [(2, 2, 2), (3, 2, 1), (2, 3, 1), (1, 3, 2), (3, 1, 2), (2, 2, 1, 1)],
    7: [(3, 2, 2), (2, 3, 2), (3, 3, 1), (2, 2, 1, 2), (3, 2, 1, 1)],
    8: [(3, 2, 1, 2), (2, 2, 2, 2), (3, 3, 2), (2, 3, 2, 1), (2, 3, 1, 2)],
    9: [(3, 2, 2, 2), (2, 3, 2, 2), (3, 3, 3), (3, 3, 1, 2)],
    10: [(3, 3, 2, 2), (4, 2, 2, 2), (2, 2, 2, 2, 2)],
}
# Where a long number among other parts may be cut, by its length.
_HALVES = {3: (1, 2), 4: (2,), 5: (2, 3), 6: (3,)}
_SIDES = [{"l", "r"}, {"e", "w"}, {"n", "s"}, {"g", "d"}]
_WORD_LETTERS, _LONG_WORD = 3, re.compile(r"[^\W\d_]{5,}")
_MOST_CODES = 3000


@dataclass
class _Piece:
    """What stands at one position of all codes. A `width` of 0 is a run."""

    before: str
    labels: list[str]
    width: int = 0

    @property
    def kinds(self) -> int:
        return len({label.casefold() for label in self.labels})

    @property
    def is_lettered(self) -> bool:
        return not is_number(self.labels[0])


def guess_pattern(codes: Iterable[str]) -> BinPattern | None:
    """None unless the codes have a form that makes a rack."""
    by_form = defaultdict(list)
    for code in _sample(codes):
        if len(code) <= LONGEST_CODE and re.search("[0-9]", code):
            pieces = _RUN.split(code)
            by_form[(*pieces[::2], *map(_kind, pieces[1::2]))].append(pieces)
    for alike in sorted(by_form.values(), key=_weight, reverse=True)[:3]:
        try:
            pattern = BinPattern(_pattern_text(alike))
            shape = BinCodes.learn(pattern, rack_codes(pattern, map("".join, alike))).shape
        except InputError:
            continue
        if math.prod(shape) <= MAX_CELLS and max(shape) <= MAX_AXIS_CELLS:
            return pattern
    return None


def _kind(run: str) -> str:
    return "number" if is_number(run) else "word" if len(run) >= _WORD_LETTERS else "letters"


def _sample(codes: Iterable[str]) -> list[str]:
    """Drawn at random, since every fifth bin of a sorted list may be on the same level."""
    distinct = [*dict.fromkeys(codes)]
    if len(distinct) > _MOST_CODES:
        distinct = random.Random(0).sample(distinct, _MOST_CODES)
    # As a number, 010203 has lost the zero that 110203 beside it shows.
    lengths = {len(code) for code in distinct if code.isdigit() and len(code) > 3}
    short = max(lengths, default=0) - 1
    return [
        f"0{code}" if code.isdigit() and len(code) == short > 3 else tidy(code) for code in distinct
    ]


def rack_codes(pattern: BinPattern, codes: Iterable[str]) -> dict[str, dict[str, str]]:
    """Those that fit the pattern, but for words that do so by chance, as DOCK-01-1 among A-01-1."""
    fitting = {code: labels for code in codes if (labels := pattern.split(code))}
    # The eight letters of SHIPPING fit {aisle:3}{bay:2}{level:1}{place:2}.
    if sum(bool(token.width) for token in pattern.tokens) > 1:
        fitting = {
            code: labels for code, labels in fitting.items() if not _has_cut_word(code, labels)
        } or fitting
    for part in pattern.parts if fitting else ():
        counts = Counter(labels[part] for labels in fitting.values())
        letters = {label: sum(map(str.isalpha, label)) for label in counts}
        usual = median_low(letters[label] for label in counts.elements())
        strange = {
            label
            for label, count in letters.items()
            if count >= _WORD_LETTERS > usual or (usual == 0 < count < len(label))
        }
        if strange:
            fitting = {code: split for code, split in fitting.items() if split[part] not in strange}
    return fitting


def _has_cut_word(code: str, labels: dict[str, str]) -> bool:
    word = _LONG_WORD.match(code)
    return bool(word and not any(word[0] in label for label in labels.values()))


def _weight(alike: list[list[str]]) -> float:
    """STAGE-1 to STAGE-40 may outnumber the bins, but are less like bins."""
    runs = alike[0][1::2]
    has_word = "word" in map(_kind, runs)
    return len(alike) * (0.05 if has_word and len(runs) < 4 else 0.5 if len(runs) < 3 else 1)


def _pattern_text(alike: list[list[str]]) -> str:
    *columns, ends = zip(*alike, strict=True)
    pairs = zip(columns[::2], columns[1::2], strict=True)
    pieces = [_Piece(gaps[0], [*labels]) for gaps, labels in pairs]
    if len(pieces) < 3 and "word" in map(_kind, alike[0][1::2]):
        return ""
    site = ""
    if len(pieces) < 3 and not any(piece.before for piece in pieces[1:]):
        pieces = _cut(pieces)
    else:
        pieces = [half for piece in pieces for half in _halves(piece, len(pieces))]
        site, pieces = _without_site(pieces)
        pieces = _without_captions(pieces)
    names = _names(pieces)
    parts = (
        piece.before + (f"{{{name}:{piece.width}}}" if piece.width else f"{{{name}}}")
        for piece, name in zip(pieces, names, strict=False)
    )
    return site + "".join(parts) + ends[0] if names else ""


def _cut(pieces: list[_Piece]) -> list[_Piece]:
    """A1119504 is cut where that leaves the fewest cells unnamed."""
    codes = ["".join(runs) for runs in zip(*(piece.labels for piece in pieces), strict=True)]
    length = Counter(map(len, codes)).most_common(1)[0][0]
    codes = [code for code in codes if len(code) == length]
    cuts = [_split(pieces[0].before, codes, widths) for widths in _CUTS.get(length, ())]
    # Only the first part may mix letters and digits.
    options = [cut for cut in cuts if all(_RUN.fullmatch(piece.labels[0]) for piece in cut[1:])]

    costs = [
        _cells(cut) * (1 + 30 / len(codes)) ** rank * 1.5 ** (len(cut) + bool(rank))
        for rank, cut in enumerate(options)
    ]
    return options[costs.index(min(costs))] if options else pieces


def _split(before: str, texts: Sequence[str], widths: Sequence[int]) -> list[_Piece]:
    return [
        _Piece("" if start else before, [text[start:end] for text in texts], end - start)
        for start, end in pairwise([0, *accumulate(widths)])
    ]


def _cells(pieces: Sequence[_Piece]) -> int:
    return math.prod(map(_extent, pieces))


def _extent(piece: _Piece) -> int:
    if not all(map(is_number, piece.labels)):
        return piece.kinds
    values = {*map(int, piece.labels)}
    lowest = min(values)
    return (max(values) - lowest) // (math.gcd(*(v - lowest for v in values)) or 1) + 1


def _halves(piece: _Piece, runs: int) -> list[_Piece]:
    """The 0203 of A-0203 is two parts, and so is the 214 of A-214 where 220 to 299 are missing."""
    length, *others = {*map(len, piece.labels)}
    widths = _HALVES.get(length, ()) if runs <= length - 1 else ()
    if others or piece.is_lettered or piece.kinds == 1 or not widths:
        return [piece]
    if all(label.startswith("00") for label in piece.labels):
        return [piece]
    halves = min(
        (_split(piece.before, piece.labels, (first, length - first)) for first in widths),
        key=_cells,
    )
    is_sparse = piece.kinds >= 12 and 2 * _cells(halves) < _extent(piece)
    return halves if length > 3 or is_sparse else [piece]


def _without_site(pieces: list[_Piece]) -> tuple[str, list[_Piece]]:
    """What all codes start with, up to a separator, where three parts are left."""
    constant = next((n for n, piece in enumerate(pieces) if piece.kinds > 1), len(pieces))
    ends = [n for n in range(1, min(constant, len(pieces) - 3) + 1) if pieces[n].before]
    if not ends:
        return "", pieces
    name = "".join(piece.labels[0] for piece in pieces[: ends[0]])
    site = "{site}" if ends[0] == 1 else f"{{site:{len(name)}}}"
    rest = "".join(piece.before + piece.labels[0] for piece in pieces[ends[0] : ends[-1]])
    return pieces[0].before + site + rest, pieces[ends[-1] :]


def _without_captions(pieces: list[_Piece]) -> list[_Piece]:
    """In A01-R02-L3 the letters only name the numbers; in B07-02-3, B07 is one aisle."""
    captions = [
        n
        for n, (piece, after) in enumerate(pairwise(pieces))
        if piece.is_lettered and piece.kinds == 1 and (piece.before or not n)
        if not after.before or (after.before == " " and _kind(piece.labels[0]) == "word")
    ]
    if captions and captions != [0] and len(pieces) - len(captions) > 1:
        for n in captions:
            pieces[n + 1].before = pieces[n].before + pieces[n].labels[0] + pieces[n + 1].before
        return [piece for n, piece in enumerate(pieces) if n not in captions]
    if len(pieces) < 4 or not pieces[0].is_lettered or pieces[1].before:
        return pieces
    first, second, *rest = pieces
    if len(rest) == 2 and not rest[0].before:
        return pieces
    joined = [a + b for a, b in zip(first.labels, second.labels, strict=True)]
    if len({*map(len, joined)}) == 1 and (len(second.labels[0]) > 1 or second.kinds > 2):
        return [_Piece(first.before, joined, len(joined[0])), *rest]
    if first.kinds == 1 and second.kinds > 2:
        return [_Piece(first.before + first.labels[0], second.labels), *rest]
    return pieces


def _names(pieces: Sequence[_Piece]) -> list[str]:
    if len(pieces) == 2:
        return ["column", "row"]
    if len(pieces) == 3:
        _, second, third = pieces
        # A1-10 and 00A02 have the level in the middle.
        is_glued = not second.before and third.before and len(second.labels[0]) == 1
        in_middle = bool(is_glued or (second.is_lettered and not third.is_lettered))
        level, row = (second, third) if in_middle else (third, second)
        in_middle ^= level.kinds > max(row.kinds, 8)
        return ["column", "level", "row"] if in_middle else ["column", "row", "level"]
    if (side := _side(pieces)) is not None:
        names = _names([piece for piece in pieces if piece is not pieces[side]])
        names = [{"column": "aisle", "bay": "row"}.get(name, name) for name in names]
        return [] if "side" in names or not names else [*names[:side], "side", *names[side:]]
    if len(pieces) != 4:
        return []
    third, last = pieces[2:]
    is_last = (last.is_lettered and not third.is_lettered) or third.kinds <= 3 < last.kinds - 1
    is_last &= not third.is_lettered or last.kinds > third.kinds
    is_last |= 3 < last.kinds < third.kinds / 2
    return ["aisle", "bay", *(["place", "level"] if is_last else ["level", "place"])]


def _side(pieces: Sequence[_Piece]) -> int | None:
    for index, piece in enumerate(pieces[1:], 1):
        if {label.casefold() for label in piece.labels} in _SIDES:
            return index
    is_short = len(pieces) > 3 and {*map(len, pieces[1].labels)} == {1}
    return 1 if is_short and pieces[1].kinds <= 2 else None
