"""The loads on beams and bays, as the Warehouse tab and the report show them."""

import re
from xml.etree import ElementTree

import numpy as np

from components.figures.beam_loads import loading_html, marks
from components.text.beam_loads import BeamLoads, beam_loads, beams_section
from solver import Cell, Good, Problem, Rack
from solver.algorithms.settings import Inputs
from solver.files.scenarios.scenario import Scenario
from solver.model.bins import Bin, Bins
from solver.planning.result import Result

RACK = Rack(2, 5, 2, places_per_bay=3, beam_limit=2400, bay_limit=4000)


def stock(*loads):
    return [Good(f"S{n}", 1, mass, locations=[cell]) for n, (mass, cell) in enumerate(loads)]


def boxes(problem):
    """By tooltip, each box's text and colour."""
    markup = loading_html(beam_loads(problem), 0)
    return {
        box.findtext("{*}title"): (box.findtext("{*}text"), box.find("{*}rect").get("fill"))
        for box in ElementTree.fromstring(f"<all>{markup}</all>").iterfind(".//{*}g")
    }


def test_each_beam_and_bay_shows_its_share_and_only_an_overloaded_one_exceeds_100():
    full = (1100, (1, 1, 1)), (700, (1, 2, 1)), (600, (1, 3, 1))
    goods = stock(*full, (2400.5, (1, 5, 2)), (500, (2, 1, 1)), (None, (2, 2, 1)))
    problem = Problem(goods, RACK)
    found = boxes(problem)
    assert len(found) == 2 * 2 * (2 + 1)
    legend = {mark.colour: mark.name for mark in marks(beam_loads(problem))}
    shown = {title: (text, legend[colour]) for title, (text, colour) in found.items()}
    expected = {
        "Beam 1-1-1 to 1-3-1: 2,400 of 2,400 kg (100 %).": ("100", "91 to 100 %"),
        "Bay 1-1-1 to 1-3-2: 2,400 of 4,000 kg (60 %).": ("60", "51 to 75 %"),
        "Beam 1-1-2 to 1-3-2: 0 of 2,400 kg (0 %).": ("0", "Up to 50 %"),
        "Beam 1-4-2 to 1-5-2: 2,400.5 of 2,400 kg (101 %). It is overloaded.": (
            "101!",
            "Overloaded (!)",
        ),
        "Beam 2-1-1 to 2-3-1: at least 500 of 2,400 kg (at least 21 %). "
        "It holds a load of unknown mass.": ("?", "Has a load of unknown mass (?)"),
    }
    assert shown.items() >= expected.items()
    assert BeamLoads(problem, problem.loads.home).finding("Today") == (
        "Today: 1 beam overloaded, and 1 beam and 1 bay with a load of unknown mass."
    )


def test_a_bin_list_leaves_out_missing_beams_and_names_only_bins_that_exist():
    listed = [Bin((1, 2, 1), beam_limit=1000), Bin((1, 3, 1), beam_limit=1000), Bin((2, 1, 1))]
    rack = Rack(2, 3, 2, places_per_bay=3)
    found = boxes(Problem(stock((250, (1, 3, 1))), rack, bins=Bins(listed)))
    assert {title: text for title, (text, _) in found.items()} == {
        "Beam 1-2-1 to 1-3-1: 250 of 1,000 kg (25 %).": "25",
        "Bay 1-2-1 to 1-3-1: 250 kg (no limit).": "–",
        "Beam 2-1-1: 0 kg (no limit).": "–",
        "Bay 2-1-1: 0 kg (no limit).": "–",
    }


def section_of(rack):
    goods = [*stock((1200, (1, 1, 1)), (1000, (1, 1, 2))), Good("new", 1, 1800)]
    problem = Problem(goods, rack)
    plan = np.array(
        [rack.code(Cell(*cell)) - 1 for cell in ((1, 1, 1), (1, 1, 2), (2, 4, 1))], np.int32
    )
    return beams_section(Scenario(Inputs(problem), {"best": Result(problem, "best", plan, 0, 0)}))


def test_the_report_names_the_highest_beam_and_bay_today_and_in_the_plan():
    section = section_of(RACK)
    assert section.tables[0].rows == [
        ["Highest beam load", "Today", "50 %", "1,200 of 2,400 kg", "1-1-1 to 1-3-1"],
        ["Highest beam load", "Best plan", "75 %", "1,800 of 2,400 kg", "2-4-1 to 2-5-1"],
        ["Highest bay load", "Today", "55 %", "2,200 of 4,000 kg", "1-1-1 to 1-3-2"],
        ["Highest bay load", "Best plan", "55 %", "2,200 of 4,000 kg", "1-1-1 to 1-3-2"],
    ]
    assert len(re.findall("no beam or bay is over", section.paragraphs[0])) == 2
    assert section_of(Rack(2, 5, 2)) is None
