"""Beam and bay limits, from a bin list and from a load notice."""

import json
from itertools import product

import pytest

from solver import InputError
from solver.files.to_frames.headers import field_of
from tests.solver.files.making import question, said, site, source, xlsx

CODES = [*map("-".join, product("AB", ("01", "02"), "12", "123"))]
PATTERN = "{column}-{row}-{level}-{place}"
STOCK = "SKU,Bin,Weight (kg)\nS1,A-01-1-1,900\nS2,A-01-1-2,700\nS3,A-01-2-1,500\nS4,B-02-2-3,100"


def bin_list(header="", cells="", codes=CODES):
    return "\n".join(filter(None, [f"Bin{header}", *(code + cells for code in codes)]))


def read(*sources, **given):
    return site(*sources, **{"stock": STOCK, "bin_pattern": PATTERN} | given)


def limits(reading):
    return {(one.mass_limit, one.beam_limit, one.bay_limit) for one in reading.bins.listed}


@pytest.mark.parametrize(
    ("field", "headers"),
    [
        ("beam_limit", "beam_limit|Max. beam load (lb)|UDL|Beam capacity|zul. Fachlast [kg]"),
        ("beam_limit", "Charge par niveau|Carga máxima por nivel|横梁承重(kg)|Liggerbelasting"),
        (
            "bay_limit",
            "Bay load|Max weight per bay|Feldlast (t)|Charge max. par travée|UDL per bay",
        ),
        ("mass_limit", "Max load (kg)|Traglast|Max pallet weight"),
        ("", "Bay capacity|Max pallets per beam|Loading bay|Max beam length|Current bay load"),
    ],
)
def test_headers_of_limits(field, headers):
    assert {one: field_of(one) for one in headers.split("|")} == dict.fromkeys(
        headers.split("|"), field
    )


def test_limits_have_units_like_other_masses():
    reading = read(bins=bin_list(",Beam load (t),Bay load", ",2.4,10000 lb"))
    assert (limits(reading), reading.questions) == ({(None, 2400, 4535.9237)}, [])


def test_a_shelf_load_is_the_beams_until_the_user_says_otherwise():
    bins = bin_list(",Fachlast,Feldlast", ",2400,9000")
    reading = read(bins=bins)
    assert limits(reading) == {(None, 2400, 9000)}
    wanted = [(None, 2400, 9000), (2400, None, 9000)]
    for remedy, one in zip(question(reading, "bin_or_beam_limit").remedies, wanted, strict=True):
        answered = read(source(bins, "bins", columns={remedy.field: remedy.value}))
        assert (limits(answered), answered.questions) == ({one}, [])
    beside = read(bins=bin_list(",Fachlast,Traglast", ",2400,1000"))
    assert (limits(beside), beside.questions) == ({(1000, 2400, None)}, [])


@pytest.mark.parametrize(
    "notice",
    [
        "Beam load (kg),Bay load (kg)\n2400,9000",
        "Load notice\nMax. beam load:;2400;kg\nMax. bay load:;9;t\nInspected;2026",
        "Beam load: 2400 kg\nBay load: 9000 kg",
        "Aisle,Beam load,Bay load\nA,2400,9000\nB,2400,9000",
        xlsx(Sign=[["Traversenlast", 2400], ["Feldlast", 9000]]),
    ],
    ids=["table", "form", "lines", "by aisle", "workbook"],
)
@pytest.mark.parametrize("role", [None, "bins", "limits"])
def test_a_load_notice_gives_the_two_limits(notice, role):
    alone = read(source(notice, role))
    assert (alone.rack.beam_limit, alone.rack.bay_limit, alone.bins.listed) == (2400, 9000, ())
    assert (alone.views[0].role, alone.questions, len(alone.goods)) == ("limits", [], 4)
    assert limits(read(source(notice, role), bins=bin_list())) == {(None, 2400, 9000)}


def test_a_notice_by_level_reaches_the_listed_bins_and_otherwise_its_lowest_limit_applies():
    notice = source("Level,Beam load\n1,3000\n2,2000")
    reading = read(notice, bins=bin_list(",Beam limit", ",2500"))
    assert {(one.cell.level, one.beam_limit) for one in reading.bins.listed} == {
        (1, 2500),
        (2, 2000),
    }
    assert read(notice).rack.beam_limit == 2000
    assert "the lowest, 2,000 kg" in said(read(notice))
    unmatched = read(source("Level,Beam load\n1,3000\nTop,2000"), bins=bin_list())
    assert limits(unmatched) == {(None, 2000, None)}
    assert "the lowest, 2,000 kg" in said(unmatched)


def test_a_load_notice_is_not_read_as_loads():
    with pytest.raises(InputError, match="looks like a load notice"):
        read(goods="Level,Beam load\n1,3000\n2,2000")


def test_the_command_line_asks_for_the_bays_and_states_the_loading(rackplan, tmp_path):
    codes = [f"A-0{row}-{level}" for row in range(1, 7) for level in "12"]
    (bins := tmp_path / "bins.csv").write_text(bin_list(",Beam load", ",2000", codes))
    stock = tmp_path / "stock.csv"
    stock.write_text("SKU,Bin,Weight\nS1,A-01-1,900\nS2,A-03-1,700\nS3,A-01-2,400\nS4,A-04-1,1000")
    files = ("--stock", stock, "--bins", bins, "--bin-pattern", "auto")
    (asked,) = json.loads(rackplan("inspect", *files, "--json")[1])["questions"]
    assert "--places-per-bay 3" in asked["other_flags"]
    (notice := tmp_path / "notice.csv").write_text("Bay load\n5")
    files += (
        "--places-per-bay",
        3,
        "--bay-limit",
        6000,
        "--limits",
        notice,
        "--limits-mass-unit",
        "t",
    )
    facts = json.loads(rackplan("inspect", *files, "--json")[1])
    assert (facts["questions"], facts["places_per_bay"], facts["depth"]) == ([], 3, 1)
    assert (facts["beam_limits_kg"], facts["bay_limits_kg"]) == ([2000, 2000], [5000, 5000])
    assert "A bay has 3 places. The beam limit is 2,000 kg." in rackplan("inspect", *files)[1]
    result = json.loads(rackplan("solve", *files, "--json")[1])
    beam = {"place": "A-01-1 to A-03-1", "mass_kg": 1600, "limit_kg": 2000, "percent": 80}
    assert result["highest_beam"] == {"today": beam, "plan": beam}
    assert result["highest_bay"]["plan"]["percent"] == 40
    assert "80.0 %  1,600 of 2,000 kg  A-01-1 to A-03-1" in rackplan("solve", *files)[1]
