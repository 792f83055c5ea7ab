import random

import numpy as np
import pytest

from solver import Cell, InputError, Rack
from solver.model.bin_codes.codes import BinCodes
from solver.model.bin_codes.notation import (
    block_in_words,
    blocks_of,
    cell_mask,
    level_number,
    parse_locations,
)
from solver.model.bin_codes.patterns import BinPattern

PLAIN = "{column}-{row}-{level}"
HOUSES = "{aisle:3}{bay:2}{level:1}{place:2}"


def rack_of(pattern, codes, shape=None):
    learnt = BinCodes.learn(pattern, codes)
    return Rack(*shape or learnt.shape, codes=learnt)


# Each code with its cell, worked out by hand, and then the rack.
SITES = [
    (PLAIN, {"C-07-10": (1, 1, 1), "D-108-40": (2, 102, 4), "C-08-20": (1, 2, 2)}, (2, 102, 4)),
    ("{column}{level}-{row}", {"H0-5": (1, 1, 1), "J2-6": (2, 2, 3), "K1-5": (3, 1, 2)}, (3, 2, 3)),
    ("{column}{row}{level}", {"Z12A": (1, 1, 1), "AA13D": (2, 2, 2)}, (2, 2, 2)),
    ("{site}-{column}{level}{row}", {"07-00A02": (1, 1, 1), "07-01B03": (2, 2, 2)}, (2, 2, 2)),
    ("{aisle}{side}:{row}:{level}", {"P2:1:0": (2, 1, 1), "Q1:2:1": (3, 2, 2)}, (4, 2, 2)),
    (HOUSES, {"B0201101": (1, 1, 1), "B0202102": (2, 2, 1), "B1003201": (3, 3, 2)}, (4, 4, 2)),
    ("{aisle}.{bay}", {"1.3": (1, 1, 1), "1.7": (1, 3, 1), "2.5": (3, 2, 1)}, (4, 3, 1)),
    ("{aisle}.{bay}", {"1.10": (1, 1, 1), "1.40": (2, 2, 1)}, (2, 2, 1)),
    ("{aisle}/{row}/{level}", {"5/1/1": (1, 1, 1), "6/2/1": (2, 2, 1)}, (2, 2, 1)),
    (PLAIN, {"A-1-G": (1, 1, 1), "A-1-1": (1, 1, 2), "A-2-2": (1, 2, 3)}, (1, 2, 3)),
    (PLAIN, {"A-1-G": (1, 1, 2), "A-1-F": (1, 1, 1)}, (1, 1, 2)),
    ("L{row}{level:1}", {"L91": (1, 1, 1), "L102": (1, 2, 2)}, (1, 2, 2)),
]


@pytest.mark.parametrize(("pattern", "cells", "shape"), SITES)
def test_codes_give_their_cells_and_are_written_back(pattern, cells, shape):
    rack = rack_of(pattern, [*cells, "RECEIVING"])
    assert rack.shape == shape
    for code, cell in cells.items():
        assert rack.cell_of(code) == rack.cell_of(f" {code.lower()} ") == cell
        assert rack.bin_of(Cell(*cell)) == code
    assert [rack.code(rack.cell_of(code)) for code in rack.bins] == [*range(1, rack.size + 1)]
    assert BinCodes.from_data(rack.codes.to_data()) == rack.codes


@pytest.mark.parametrize(("pattern", "cells", "shape"), SITES)
def test_any_cells_can_be_written_as_blocks(pattern, cells, shape):
    rack, generator = rack_of(pattern, cells), np.random.default_rng(1)
    for share in (0, 0.1, 0.9, 1):
        chosen = generator.random(rack.size) < share
        assert (cell_mask(blocks_of(chosen, rack), rack) == chosen).all()


def test_bins_between_and_beyond_those_seen_are_written_like_them():
    rack = rack_of(PLAIN, ["Y-01-10", "Z-04-20", "Z-02-10"], (3, 10, 3))
    assert rack.bin_of(Cell(1, 3, 1)) == "Y-03-10"
    assert rack.bin_of(Cell(3, 10, 3)) == "AA-10-30"
    assert rack.cell_of("Z-4-020") == (2, 4, 2)


def test_a_cell_that_the_site_cannot_write_has_no_code():
    one_side = rack_of("{aisle}{side}-{row}", ["1L-1", "2L-2"])
    assert one_side.bins[one_side.naming.has_code].tolist() == ["1L-1", "1L-2", "2L-1", "2L-2"]
    narrow = rack_of("{column}{row:1}", ["A8", "A9"], (1, 3, 2))
    assert narrow.bins[narrow.naming.has_code].tolist() == ["A8", "A9"]


def test_rules_are_written_in_the_sites_codes():
    rack = rack_of(HOUSES, ["B0201101", "B0202102", "B1003201"])

    def bins(block):
        return sorted(rack.bins[cell_mask([block], rack)])

    assert bins("B10*") == sorted(code for code in rack.bins if code.startswith("B10"))
    assert bins("3..4-*-*") == bins("B10*")
    assert bins("B0202..03201") == ["B0202201", "B0203201"]
    assert block_in_words("B0202..032*", rack) == "aisle B02, bays 02 to 03, level 2"
    assert rack.labels.columns == ["B02 odd", "B02 even", "B10 odd", "B10 even"]
    assert rack.labels.aisles == ["B02", "B10"]


def test_a_sites_own_numbers_are_never_taken_for_the_models():
    rack = rack_of(PLAIN, ["11-1-0", "12-2-1"])
    assert rack.bins[cell_mask(["12-*-1"], rack)].tolist() == ["12-1-1", "12-2-1"]
    assert level_number("0", rack) == 1
    with pytest.raises(InputError, match="whose columns are 11 to 12"):
        cell_mask(["1-*-*"], rack)
    with pytest.raises(InputError, match="whose columns are 11 to 12"):
        parse_locations("1-1-1", rack)
    with pytest.raises(InputError, match="not among the levels 0 to 1"):
        level_number("2", rack)


@pytest.mark.parametrize(
    ("pattern", "codes", "message"),
    [
        ("{shelf}", ["1"], "shelf. is none of"),
        ("{row}-{row}", ["1-1"], "occurs twice"),
        ("{column}{aisle}", ["A1"], "cannot be used together"),
        ("{row", ["1"], "a brace"),
        ("A-1", ["A-1"], "names no part"),
        (PLAIN, ["DOCK"], "fits none of the codes, such as “DOCK”"),
        ("{site}-{row}", ["N-1", "S-1"], r"more than one site \(N, S\)"),
        ("{side}-{row}", ["A-1", "B-1", "C-1"], "two sides"),
        ("{row}", ["1", "2", "999999999"], "too far for a rack"),
    ],
)
def test_a_pattern_that_cannot_serve_says_why(pattern, codes, message):
    with pytest.raises(InputError, match=message):
        BinCodes.learn(pattern, codes)


def test_any_pattern_and_codes_give_a_rack_or_a_refusal():
    rng, racks = random.Random(4), 0
    parts = ["{aisle}", "{side}", "{bay:1}", "{bay}", "{row}", "{place:2}", "{level}", "{column}"]
    for _ in range(1500):
        pieces = [
            *rng.sample(parts, rng.randint(0, 4)),
            *rng.choices("-.({*\\", k=rng.randint(0, 2)),
        ]
        rng.shuffle(pieces)
        codes = [
            "".join(
                p if len(p) == 1 else rng.choice(["0", "07", "12", "a", "Z", "Я"]) for p in pieces
            )
            for _ in range(rng.randint(1, 5))
        ]
        try:
            rack = rack_of("".join(pieces), codes)
        except InputError:
            continue
        racks += 1
        for code in filter(BinPattern(rack.codes.pattern).split, codes):
            assert rack.holds(rack.cell_of(code)), (pieces, codes)
    assert racks > 200
