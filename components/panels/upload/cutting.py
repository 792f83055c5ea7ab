"""Cutting an example of the bin codes into parts, and naming them. Each change gives a pattern."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from typing import NamedTuple

from solver.files.to_site.code_pieces import RUN
from solver.model.bin_codes.patterns import LONGEST_CODE, PARTS, BinPattern, tidy
from solver.model.errors import InputError

# The name of a piece that is the same in all codes, and means nothing.
FIXED = "fixed"
# A new part gets the first of these names that is free.
_NEXT_NAMES = ("column", "row", "level", "place", "site", "depth", "side")
_COMPARED_CODES = 300


class Piece(NamedTuple):
    """A separator has no name."""

    text: str
    name: str


class Cutting:
    """`example` has the commonest form among the codes, and fits the pattern if most codes do."""

    def __init__(self, codes: Sequence[str], pattern: BinPattern | None) -> None:
        usable = (tidy(code) for code in codes[:_COMPARED_CODES] if not {*code} & {*"{};,|"})
        self.codes = [code for code in usable if len(code) <= LONGEST_CODE and RUN.search(code)]
        fitting = [code for code in self.codes if pattern and pattern.split(code)]
        self.fits = len(fitting) > len(self.codes) / 4
        among = fitting if self.fits else self.codes
        forms = Counter(map(_form, among))
        alike = [code for code in among if forms[_form(code)] == max(forms.values())][:50]
        # In A-01-1 it is harder to see which part is which than in B-07-3.
        self.example = max(alike, key=lambda code: len({*code}), default="")
        self.pieces = _pieces(self.example, pattern if self.fits else None)

    def with_cut(self, at: int) -> str | None:
        """The pattern if the example is cut before this character, or joined where it is cut."""
        pieces, ends = [*self.pieces], [*accumulate(len(piece.text) for piece in self.pieces)]
        index = next(n for n, end in enumerate(ends) if end >= at)
        text, name = pieces[index]
        if ends[index] == at:
            after = pieces.pop(index + 1)
            pieces[index] = Piece(text + after.text, after.name if name == FIXED else name)
        else:
            head = at - (ends[index] - len(text))
            pieces[index : index + 1] = Piece(text[:head], name), Piece(text[head:], _free(pieces))
        return self._pattern(pieces)

    def with_name(self, index: int, name: str) -> str | None:
        """The piece that has this name takes the other one."""
        own = self.pieces[index].name
        names = [own if piece.name == name != FIXED else piece.name for piece in self.pieces]
        names[index] = name
        for rival in {"aisle": ["column"], "column": ["aisle"], "row": ["bay"], "bay": ["row"]}.get(
            name, ()
        ):
            names = [own if other == rival else other for other in names]
        if "side" in names:
            names = ["aisle" if other == "column" else other for other in names]
        pieces = [Piece(piece.text, one) for piece, one in zip(self.pieces, names, strict=True)]
        return self._pattern(pieces) if names[index] == name else None

    def namings(self, index: int) -> dict[str, str]:
        """Each possible name of a piece, by the pattern that it gives."""
        patterns = {name: self.with_name(index, name) for name in (*PARTS, FIXED)}
        return {text: name for name, text in patterns.items() if text}

    def _pattern(self, pieces: Sequence[Piece]) -> str | None:
        """A number in front of a cut may be longer in other codes, so it may do without a width."""
        patterns = []
        for is_first_free in (False, True):
            with suppress(InputError):
                patterns.append(BinPattern(_written(pieces, is_first_free)))
        patterns = [one for one in patterns if _pieces(self.example, one) == [*pieces]]
        best = max(
            patterns, key=lambda one: sum(bool(one.split(c)) for c in self.codes), default=None
        )
        return best.text if best else None


def _form(code: str) -> tuple[str, ...]:
    runs = RUN.split(code)
    return (*runs[::2], *(str(run.isdigit()) for run in runs[1::2]))


def _free(pieces: Sequence[Piece]) -> str:
    taken = {{"aisle": "column", "bay": "row"}.get(piece.name, piece.name) for piece in pieces}
    return next((name for name in _NEXT_NAMES if name not in taken), FIXED)


def _pieces(code: str, pattern: BinPattern | None) -> list[Piece]:
    """Without a pattern, each run of letters or of digits is a part."""

    def literal(text: str) -> list[Piece]:
        return [Piece(run, FIXED * (n % 2)) for n, run in enumerate(RUN.split(text)) if run]

    pieces: list[Piece] = []
    if not pattern:
        for text, name in literal(code):
            pieces.append(Piece(text, name and _free(pieces)))
    elif labels := pattern.split(code):
        for token in pattern.tokens:
            pieces += [*literal(token.before), Piece(labels[token.name], token.name)]
        pieces += literal(pattern.after)
    return pieces


def _written(pieces: Sequence[Piece], is_first_free: bool) -> str:
    def continues(one: Piece, other: Piece) -> bool:
        return bool(one.name and other.name and RUN.fullmatch(one.text[-1] + other.text[0]))

    written, gap = "", Piece("-", "")
    for before, piece, after in zip([gap, *pieces], pieces, [*pieces[1:], gap], strict=False):
        is_whole = RUN.fullmatch(piece.text) and not continues(before, piece)
        width = (
            "" if is_whole and (is_first_free or not continues(piece, after)) else len(piece.text)
        )
        is_literal = piece.name in ("", FIXED)
        written += piece.text if is_literal else f"{{{piece.name}{width and f':{width}'}}}"
    return written
