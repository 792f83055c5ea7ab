"""Cuts bin codes of one form into pieces. What each piece means is decided in part_names.py."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise

from solver.files.thresholds import (
    ENOUGH_NUMBERS,
    EXTRA_PART_PENALTY,
    FEW_CODES,
    LEAST_AGREEMENT,
    SPARSE_SHARE,
    WORD_LETTERS,
)
from solver.model.bin_codes.codes import is_number, label_key
from solver.model.bin_codes.depth_labels import rear_by_name

# A run of letters or of digits. In 1排2列3层 the characters name the parts, and separate them.
RUN = re.compile(r"([^\W\d_排列层層区號号]+|[0-9]+)")
# How codes without separators are usually cut, by their length; the likeliest first.
_USUAL_WIDTHS: dict[int, list[tuple[int, ...]]] = {
    4: [(1, 2, 1), (2, 1, 1), (1, 1, 2)],
    5: [(2, 2, 1), (1, 2, 2), (2, 1, 2), (1, 3, 1)],
    6: [(2, 2, 2), (3, 2, 1), (2, 3, 1), (1, 3, 2), (3, 1, 2), (2, 2, 1, 1)],
    7: [(3, 2, 2), (2, 3, 2), (3, 3, 1), (2, 2, 1, 2), (3, 2, 1, 1)],
    8: [(3, 2, 1, 2), (2, 2, 2, 2), (3, 3, 2), (2, 3, 2, 1), (2, 3, 1, 2)],
    9: [(3, 2, 2, 2), (2, 3, 2, 2), (3, 3, 3), (3, 3, 1, 2)],
    10: [(3, 3, 2, 2), (4, 2, 2, 2), (2, 2, 2, 2, 2)],
}
# Where a long number among other parts may be cut, by its length.
_FIRST_HALVES = {3: (1, 2), 4: (2,), 5: (2, 3), 6: (3,)}


@dataclass
class Piece:
    """What all codes have at one position. Without a `width`, it is a whole run."""

    before: str
    labels: list[str]
    width: int = 0

    @cached_property
    def distinct(self) -> set[str]:
        return {label.casefold() for label in self.labels}

    @property
    def kinds(self) -> int:
        return len(self.distinct)

    @property
    def is_lettered(self) -> bool:
        return not is_number(self.labels[0])

    @property
    def is_depth(self) -> bool:
        return rear_by_name(self.distinct) is not None

    @property
    def length(self) -> int:
        """That of all labels, or 0 if they differ."""
        first, *others = {*map(len, self.distinct)}
        return 0 if others else first

    def split(self, widths: Sequence[int]) -> list["Piece"]:
        return [
            Piece("" if start else self.before, [s[start:end] for s in self.labels], end - start)
            for start, end in pairwise([0, *accumulate(widths)])
        ]


def kind_of(run: str) -> str:
    return "number" if is_number(run) else "word" if len(run) >= WORD_LETTERS else "letters"


def cut_unseparated(pieces: list[Piece]) -> list[Piece]:
    """A1119504 is cut where that gives the smallest rack. A001 to A260 is not cut at all."""
    if len(pieces) == 2 and pieces[0].is_lettered and _counts_up(pieces[1]):
        return pieces
    codes = ["".join(runs) for runs in zip(*(piece.labels for piece in pieces), strict=True)]
    length = Counter(map(len, codes)).most_common(1)[0][0]
    whole = Piece(pieces[0].before, [code for code in codes if len(code) == length])
    cuts = [whole.split(widths) for widths in _USUAL_WIDTHS.get(length, ())]
    # Only the first part may mix letters and digits.
    cuts = [cut for cut in cuts if all(RUN.fullmatch(piece.labels[0]) for piece in cut[1:])]
    cuts = [cut for cut in cuts if len(cut) < 4 or not any(map(_are_one_number, cut, cut[1:]))]
    doubt = 1 + FEW_CODES / len(whole.labels)
    costs = [
        _rack_size(cut) * doubt**rank * EXTRA_PART_PENALTY ** (len(cut) + bool(rank))
        for rank, cut in enumerate(cuts)
    ]
    return cuts[costs.index(min(costs))] if cuts else pieces


def _are_one_number(tens: Piece, units: Piece) -> bool:
    """001 to 058 is a position, and not bays 00 to 05 with places 0 to 9."""
    joined = {a + b for a, b in zip(tens.labels, units.labels, strict=True)}
    is_decimal = units.width == 1 and units.kinds == 10 and all(map(is_number, joined))
    return is_decimal and 0 < min(map(int, joined)) < 10


def _counts_up(piece: Piece) -> bool:
    """Whether these are plain position numbers: a row and a level in one would leave gaps."""
    values = {*map(int, piece.distinct)}
    span, last_digits = max(values) - min(values) + 1, {value % 10 for value in values}
    if len(values) < ENOUGH_NUMBERS:
        return min(values) < 10 and len(values) == span > 2
    has_most_tens = 2 * len({value // 10 for value in values}) > span / 10 + 1
    return min(values) < 100 and len(last_digits) == 10 and has_most_tens


def cut_number(piece: Piece, runs: int) -> list[Piece]:
    """The 0203 of A-0203 is two parts, and so is the 214 of A-214 where 220 to 299 are missing."""
    length = piece.length
    widths = _FIRST_HALVES.get(length, ()) if runs < length else ()
    if piece.is_lettered or piece.kinds == 1 or not widths:
        return [piece]
    if _counts_up(piece) or all(label.startswith("00") for label in piece.distinct):
        return [piece]
    halves = min((piece.split((first, length - first)) for first in widths), key=_rack_size)
    is_sparse = piece.kinds >= ENOUGH_NUMBERS and _rack_size(halves) < SPARSE_SHARE * _extent(piece)
    return halves if length > 3 or is_sparse else [piece]


def cut_after_word(word: Piece, number: Piece) -> list[Piece]:
    """TUN11201 to TUN12308 are short rows in many aisles. MEZ1001 to MEZ1200 are one long one."""
    halves = cut_number(number, 2) if word.kinds == 1 and number.length > 3 else [number]
    if 2 * _rack_size(halves) >= _extent(number):
        return [word, number]
    halves[0].before = word.before + word.labels[0] + number.before
    return halves


def cut_level_and_place(piece: Piece) -> list[Piece]:
    """11 to 59 without 20, 30, 40 or 50 is a level and a place. AF and AB have a depth."""
    if piece.length != 2:
        return [piece]
    halves = piece.split((1, 1))
    skips_tens = piece.kinds >= ENOUGH_NUMBERS and not any("0" in s for s in piece.distinct)
    if piece.is_lettered:
        return halves if halves[1].is_depth else [piece]
    return halves if skips_tens and halves[0].kinds > 2 else [piece]


def cut_at_level(pieces: list[Piece], levels: Sequence[str]) -> tuple[list[Piece], int] | None:
    """`levels` are a level column's, one per code. Gives the pieces, and which is the level."""
    for index, piece in reversed([*enumerate(pieces)]):
        shortest = min(map(len, piece.distinct))
        # Counted from the end, since the row in front of the level may vary in length.
        for width, tail in ((w, t) for w in (2, 1) for t in range(shortest - w + 1)):
            heads, found, tails = zip(*(_thirds(s, width, tail) for s in piece.labels), strict=True)
            agreeing = sum(label_key(a) == b for a, b in zip(found, levels, strict=True))
            if agreeing < LEAST_AGREEMENT * len(levels) or any(heads) != all(heads):
                continue
            head = Piece(piece.before, [*heads])
            head.width = head.length
            front = cut_number(head, 0) if all(heads) and not index else [head] * all(heads)
            level = Piece("" if front else piece.before, [*found], width)
            back = [Piece("", [*tails], tail)] if tail else []
            return [*pieces[:index], *front, level, *back, *pieces[index + 1 :]], index + len(front)
    return None


def _thirds(label: str, width: int, tail: int) -> tuple[str, str, str]:
    end = len(label) - tail
    return label[: end - width], label[end - width : end], label[end:]


def _rack_size(pieces: Sequence[Piece]) -> int:
    return math.prod(map(_extent, pieces))


def _extent(piece: Piece) -> int:
    if not all(map(is_number, piece.distinct)):
        return piece.kinds
    values = {*map(int, piece.distinct)}
    lowest = min(values)
    return (max(values) - lowest) // (math.gcd(*(v - lowest for v in values)) or 1) + 1


def without_site(pieces: list[Piece]) -> tuple[str, list[Piece]]:
    """Takes off what all codes start with, up to a separator, as long as three parts are left."""
    constant = next((n for n, piece in enumerate(pieces) if piece.kinds > 1), len(pieces))
    ends = [n for n in range(1, min(constant, len(pieces) - 3) + 1) if pieces[n].before]
    if (
        len(pieces) > 4
        and not any(piece.before for piece in pieces)
        and constant >= len(pieces) - 3
    ):
        ends = [len(pieces) - 3]
    if not ends:
        return "", pieces
    name = "".join(piece.labels[0] for piece in pieces[: ends[0]])
    site = "{site}" if ends[0] == 1 else f"{{site:{len(name)}}}"
    rest = "".join(piece.before + piece.labels[0] for piece in pieces[ends[0] : ends[-1]])
    return pieces[0].before + site + rest, pieces[ends[-1] :]


def without_captions(pieces: list[Piece]) -> list[Piece]:
    """In A01-R02-L3 the letters only name the numbers. In B07-02-3, B07 is one aisle."""
    captions = [
        n
        for n, (piece, after) in enumerate(pairwise(pieces))
        if piece.is_lettered and piece.kinds == 1 and (piece.before or not n)
        if not after.before or (after.before == " " and kind_of(piece.labels[0]) == "word")
    ]
    if captions and captions != [0] and len(pieces) - len(captions) > 1:
        for n in captions:
            pieces[n + 1].before = pieces[n].before + pieces[n].labels[0] + pieces[n + 1].before
        return [piece for n, piece in enumerate(pieces) if n not in captions]
    return _with_whole_aisle(pieces)


def _with_whole_aisle(pieces: list[Piece]) -> list[Piece]:
    if len(pieces) < 4 or not pieces[0].is_lettered or pieces[1].before:
        return pieces
    first, second, *rest = pieces
    if len(rest) == 2 and not rest[0].before:
        return pieces
    joined = Piece(first.before, [a + b for a, b in zip(first.labels, second.labels, strict=True)])
    if joined.length and (len(second.labels[0]) > 1 or second.kinds > 2):
        return [Piece(joined.before, joined.labels, joined.length), *rest]
    if first.kinds == 1 and second.kinds > 2:
        return [Piece(first.before + first.labels[0], second.labels), *rest]
    return pieces
