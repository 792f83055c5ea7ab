"""A bin code is cut and named on an example, with no pattern typed."""

import random

import pytest

from components.panels.upload.cutting import Cutting
from solver.model.bin_codes.patterns import BinPattern


def after(codes, pattern, *clicks):
    """A click is a place to cut, or the index of a piece with its name."""
    for click in clicks:
        cutting = Cutting(codes, pattern and BinPattern(pattern))
        pattern = cutting.with_cut(click) if type(click) is int else cutting.with_name(*click)
    return pattern


@pytest.mark.parametrize(
    ("codes", "pattern", "clicks", "wanted"),
    [
        (["120345"], None, [2, 4], "{column:2}{row:2}{level:2}"),
        (["12034"], "{column:2}{row:2}{level:1}", [1], "{column:1}{place:1}{row:2}{level:1}"),
        (
            ["12034"],
            "{column:2}{row:2}{level:1}",
            [1, (1, "side")],
            "{aisle:1}{side:1}{row:2}{level:1}",
        ),
        (["A-01-23"], "{column}-{row}-{level}", [6], "{column}-{row}-{level:1}{place:1}"),
        (["A-01-23"], "{column}-{row}-{level}", [(2, "level")], "{column}-{level}-{row}"),
        (["R7B-12"], None, [(0, "fixed"), (1, "column")], "R{column}{level}-{place}"),
        (["A1B-12"], "{column}{row}{place}-{level}", [1], "{column:2}{place}-{level}"),
        (["A-923", "A-1023", "A-1123"], "{column}-{row}", [5], "{column}-{row}{level:1}"),
    ],
)
def test_clicks_give_the_pattern(codes, pattern, clicks, wanted):
    assert after(codes, pattern, *clicks) == wanted


def test_every_offered_pattern_fits_the_example():
    draw = random.Random(1)
    for _ in range(150):
        code, pattern = "".join(draw.choices("AB0123-./", k=draw.randint(3, 10))), None
        for _ in range(4):
            cutting = Cutting([code], pattern and BinPattern(pattern))
            gaps = [at for at in range(1, len(cutting.example)) if code[at - 1 : at + 1].isalnum()]
            offered = [*filter(None, map(cutting.with_cut, gaps))]
            offered += [
                p for n, one in enumerate(cutting.pieces) if one.name for p in cutting.namings(n)
            ]
            assert all(BinPattern(one).split(code) for one in offered)
            pattern = draw.choice(offered or [None])
