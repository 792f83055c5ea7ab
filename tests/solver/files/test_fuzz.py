"""Whatever the bytes, reading gives goods or an InputError, and accounts for every row."""

import io
import random
import zipfile

import pytest

from solver import InputError, Problem, Rack
from solver.files.sources import FILE_CHOICES, ROLE_FIELDS, ROLES
from solver.files.to_grids import unpacker
from solver.files.to_site.guessing import guess_pattern
from solver.model.bin_codes.codes import BinCodes
from solver.model.bin_codes.patterns import PARTS, BinPattern
from tests.solver.files.making import attempt, ods, source, xls, xlsb, xlsx, xml_2003, zipped

ODD = [
    *["", "", " ", "0", "-1", "1e999", "9" * 400, "1,234", "1.234,5", "#N/A", "Total", "x", "TBD"],
    *[
        "²",
        "٣",
        "İ",
        "{",
        "}",
        '"',
        "'=1",
        "---",
        "a: b c",
        "5 lb",
        "DOCK",
        "\n",
        "2002-03-07",
        "0-0-0",
    ],
]
CELLS = {
    "sku": ["A", "a", "B", "017", "17"],
    "picks": ["1", "2", "3"],
    "weight": ["1", "2.5", "3"],
    "unit weight": ["1", "2"],
    "weight unit": ["kg", "g"],
    "max weight": ["0", "500"],
    "category": ["x", "x.", "y"],
    "pallets": ["1", "2"],
    "qty": ["0", "5", "-5", "70"],
    "units per pallet": ["0", "30"],
    "lpn": ["P1", "P2"],
    "height": ["1.5", "150"],
    "pinned": ["yes", "no"],
    "blocked": ["x", ""],
    "zone": ["Dry", "Cold"],
    "bin": ["1-1-1", "2-3-1", "1-2-2; 1-2-3", "12-1-1"],
    "location": ["A-01-1", "B-02-2", "C-10-1", "A-01-1; A-02-1"],
    "slot": ["A0101101", "A0212302", "010203", "10203"],
    "aisle,row,level": ["1,1,1", "2,3,1", "A1,02,0", "1,,"],
    "side": ["L", "R"],
    "position": ["1", "12"],
    "warehouse": ["North", "South"],
    "status": ["ok", "not available", "cancelled"],
    "available,reserved": ["0,5", "3,0", "yes,"],
    "uom": ["EA", "PAL", "Pack of 6", "Case"],
    "total weight": ["90", "0"],
    "order": ["1", "2"],
    "date": ["2026-03-04", "3/4/26", "13/4/2026 8:00 PM", "46105.5", "2026-03-04T08:00+01:00"],
    "time": ["08:00", "80000", "0.5"],
    "movement type": ["601", "601", "601", "101", "Z1"],
    "direction,date": ["in,2026-03-04", "out,2026-03-05", "out,2016-03-05"],
    "from bin,to bin": ["DOCK,1-1-1", "1-1-1,DOCK", "1-1-1,2-3-1"],
    "pallets in,pallets out": ["1,", ",2", "1,1"],
    "date in,date out": ["2026-03-04,", "2026-03-04,2026-03-06"],
    "class": ["A", "B"],
    "lot,expiry": ["L1,2027-01-01", ",3/4/27"],
    "occupied": ["yes", "no"],
    "incoming": ["0", "5"],
    "preferred bin": ["1-1-1", "2-3-1"],
    "new item": ["4059-1", "4059-2"],
    "module,position,level": ["1,1,1", "2,1,1", "3,1,1"],
    "active": ["yes", ""],
    "käytössä": ["Y", "N"],
    "received qty": ["5", "2.5"],
}
PATTERNS = [
    "",
    "",
    "auto",
    "auto",
    "auto",
    "{column}-{row}-{level}",
    "{aisle:3}{bay:2}{level:1}{place:2}",
]


def table(rng, is_log):
    headers = ["sku"] * (rng.random() < 0.8) + rng.sample([*CELLS], rng.randint(1, 6))
    headers += ["direction,date"] * is_log
    odd = rng.choice([0, 0, 0.05, 0.4])
    rows = [
        [rng.choice(ODD if rng.random() < odd else CELLS[header]) for header in headers]
        for _ in range(rng.randint(0, 7))
    ]
    return "\n".join(map(",".join, [headers, *rows])).encode()


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 6)):
        at = rng.randrange(len(data) + 1)
        other = rng.choice([rng.randbytes(rng.randint(0, 3)), rng.choice(ODD).encode(), b"99999"])
        data[at : at + rng.choice([len(other), len(other), 0, 9])] = other
    return bytes(data)


def some_source(rng):
    role = rng.choice([None, None, *ROLES])
    choices = {
        name: rng.choice([*c]) for name, (_, c) in FILE_CHOICES.items() if rng.random() < 0.05
    }
    if rng.random() < 0.15:
        choices["columns"] = {rng.choice(ROLE_FIELDS[role or "goods"]): rng.choice(["A", "B", ""])}
    if rng.random() < 0.05:
        choices["where"] = {"A": ["A", "1"]}
    text = table(rng, is_log=role == "movements" and rng.random() < 0.8)
    data = rng.choices([text, damaged(text, rng), rng.randbytes(60)], [16, 3, 1])[0]
    return source(data, role, **choices)


def check_a_site(rng, held):
    reading = attempt(
        *(some_source(rng) for _ in range(rng.choice([1, 1, 2, 3]))),
        rack=rng.choice([None, None, Rack(4, 4, 2)]),
        held=held if rng.random() < 0.2 else None,
        bin_pattern=rng.choice(PATTERNS),
        off_rack=rng.choice(["leave", "incoming"]),
        seen_bins_only=rng.random() < 0.1,
        bad_values=rng.choice(["refuse", "blank"]),
        leave_out_returns=rng.random() < 0.5,
    )
    if reading.error:
        assert reading.error.faults
        return None
    assert all(sum(view.account.values()) == view.rows for view in reading.views), reading.views
    # What reads without a word about the room also makes a task.
    if not reading.too_small and not any(b.mass_limit or b.height for b in reading.bins.listed):
        Problem(reading.goods, reading.rack, bins=reading.bins, period_days=reading.period_days)
    return reading


@pytest.mark.slow
def test_random_sites():
    held, read = None, 0
    for seed in range(300):
        reading = check_a_site(random.Random(seed), held)
        held, read = reading or held, read + bool(reading)
    assert read > 60


def workbooks():
    rows = [["sku", "weight", "bin"], ["A", "2", "1-1-1"], ["B", "3", "1-1-2"]]
    cells = {(r, c): text for r, row in enumerate(rows) for c, text in enumerate(row)}
    page = "<table>" + "".join("<tr><td rowspan=1>" + "<td>".join(row) for row in rows)
    return [
        xlsx(S=rows),
        xls(cells),
        xlsb(cells),
        ods(*rows),
        xml_2003(*rows).encode(),
        page.encode(),
    ]


def damaged_workbook(data, rng):
    """Inside its archive too, since a checksum would catch most damage outside."""
    if not data.startswith(unpacker.ZIP) or rng.random() < 0.2:
        return damaged(data, rng)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choice([name for name in parts if name.startswith(("xl/work", "content"))])
    return zipped(parts | {name: damaged(parts[name], rng)})


@pytest.mark.slow
def test_damaged_workbooks():
    rng = random.Random(1)
    readings = [attempt(goods=damaged_workbook(data, rng)) for data in workbooks() * 6]
    assert all(reading.goods or reading.error.faults for reading in readings)
    assert {bool(reading.goods) for reading in readings} == {True, False}


def test_random_patterns_and_codes():
    rng, learned = random.Random(1), 0
    pieces = [*(f"{{{part}}}" for part in PARTS), "{row:2}", "{aisle:0}", "{x}", *"--:/{}(*\\A0 "]
    for _ in range(1500):
        form = rng.choices(
            ["{a}", "{n}", "{n:02}", "{n:04}", *"--.:/{", "²", "É"], k=rng.randint(1, 7)
        )
        form = "".join(piece if len(piece) > 1 else piece.replace("{", "{{") for piece in form)
        codes = [form.format(a=rng.choice("ABC"), n=rng.randint(0, 12)) for _ in range(6)]
        try:
            pattern = guess_pattern(codes) or BinPattern("".join(rng.choices(pieces, k=4)))
            known = BinCodes.learn(pattern, codes)
            rack = Rack(*known.shape, codes=known)
        except InputError:
            continue
        learned += 1
        if rack.size < 5000:
            assert all(rack.holds(rack.cell_of(code)) for code in codes if pattern.split(code))
    assert learned > 200
