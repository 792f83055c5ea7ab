"""Drawings, ticks and stock exports in racks with lanes or with limits for beams and bays."""

import re

import numpy as np
import pytest

from components.figures.faces import Faces, aisle_html
from components.figures.look import Look
from components.figures.scene import Scene
from components.figures.structure import structure_traces
from components.panels.work_list.racking import Racking
from components.panels.work_list.routes import can_be_finished, steps_done, with_steps
from solver import Good, InputError, Problem, Rack
from solver.files.exports.tables import put_away_table
from solver.text.moves import restrictions
from tests.components.test_rack_figures import unpacked
from tests.components.test_second_month import route

DEEP = Rack(8, 6, 2, depth=2, places_per_bay=3)
REAR, FRONT, FREE, OTHER = "1-1-1", "2-1-1", "2-4-1", "3-1-1"
# X is set aside so that Y can leave. Z takes Y's bin, and X comes back.
DIG = [
    route(1, 0, FRONT, FREE, "X"),
    route(2, 1, REAR, OTHER, "Y"),
    route(3, 2, "3-2-1", REAR, "Z"),
    route(4, 0, FREE, FRONT, "X"),
]
START = {FRONT: "X", REAR: "Y", "3-2-1": "Z"}


def table(stock, masses=None):
    masses = {"X": 500, "Y": 500, "Z": 500} | (masses or {})
    return [
        {"id": sku, "loads": 1, "location": code, "mass": masses[sku]}
        for code, sku in stock.items()
    ]


def stock_after(count, routes=DIG, start=START):
    stock = dict(start)
    for step in routes[:count]:
        stock[step["target"]] = stock.pop(step["origin"])
    return stock


def test_an_aisle_has_four_faces_and_its_floor_lies_between_the_front_ones():
    problem = Problem([Good("A", 1, 1)], DEEP)
    markup = aisle_html({"Today": Faces.of(problem, problem.loads.home, Look())}, 1)
    assert re.findall('aria-label="Today (.*?)"', markup) == [
        "Aisle 2, column 5 rear",
        "Aisle 2, column 6 front",
        "Aisle 2, column 7 front",
        "Aisle 2, column 8 rear",
    ]
    scene = Scene(DEEP, problem.space.exists, Look())
    x = DEEP.positions[:: DEEP.rows * DEEP.levels, 0]
    assert scene.aisle_middle(scene.aisles) == pytest.approx([x[1:3].mean(), x[5:7].mean()])


def test_the_rear_bins_can_be_shown_alone():
    for rear, columns in ((True, {1, 4, 5, 8}), (False, {2, 3, 6, 7})):
        assert {*(DEEP.grid[Look(rear=rear).cells(DEEP), 0] + 1)} == columns


def test_uprights_stand_between_the_bays():
    scene = Scene(DEEP, np.ones(DEEP.size, dtype=bool), Look(pixels=2000))
    (uprights,) = (one for one in structure_traces(scene) if one["name"] == "Uprights")
    middles = unpacked(uprights["y"]).reshape(-1, 8).mean(axis=1)
    assert {*(middles - DEEP.start_width).round(4).tolist()} == {0, 3, 6}


def test_the_locations_say_front_or_rear_in_their_last_column():
    problem = Problem([Good("A", 1, 1, loads=3, locations=[(8, 1, 1), (7, 1, 1), (3, 1, 1)])], DEEP)
    rows = put_away_table(problem, problem.loads.home)
    assert rows[["aisle", rows.columns[-1]]].values.tolist() == [
        [1, "front"],
        [2, "front"],
        [2, "rear"],
    ]


@pytest.mark.parametrize("count", range(len(DIG) + 1))
def test_an_export_tells_a_load_that_came_back_from_one_that_never_left(count):
    rows, done = table(stock_after(count)), [*"1234"][:count]
    assert steps_done(rows, DIG, ()) == steps_done(rows, DIG, "1234") == done
    assert can_be_finished(rows, DIG, done, Racking(DEEP))
    assert with_steps(table(START), DIG, "", done, Racking(DEEP)) == table(
        dict(sorted(stock_after(count).items(), key=lambda pair: pair[1]))
    )


def test_a_load_that_is_set_aside_is_not_taken_for_another_of_its_sku():
    start = {FRONT: "X", REAR: "Y", "3-2-1": "X"}
    routes = [*DIG[:2], route(3, 2, "3-2-1", REAR, "X"), route(4, 0, FREE, "3-2-1", "X")]
    for count in range(len(routes) + 1):
        found = steps_done(table(stock_after(count, routes, start)), routes, ())
        assert found == [*"1234"][:count]


def test_a_tick_that_reaches_through_a_load_is_refused_unless_it_is_only_late():
    with pytest.raises(InputError, match=f"Step 2 .* behind bin {FRONT}, which holds X"):
        with_steps(table(START), DIG, "", "2", Racking(DEEP))
    early = with_steps(table(START), DIG, "", "124", Racking(DEEP))
    assert not can_be_finished(early, DIG, "124", Racking(DEEP))
    late = with_steps(early, DIG, "124", "1234", Racking(DEEP))
    assert {row["location"]: row["id"] for row in late} == stock_after(4)


@pytest.mark.parametrize(
    ("newcomer", "mass", "is_possible"),
    [
        ("2-5-1", 500, True),
        ("2-5-1", 501, False),
        ("2-5-1", None, False),
        ("2-5-2", 900, True),
        ("2-5-2", 901, False),
        ("6-5-1", 2000, True),
    ],
)
def test_a_load_that_has_arrived_since_may_leave_no_room_for_the_open_steps(
    newcomer, mass, is_possible
):
    rack = Rack(8, 6, 2, depth=2, places_per_bay=3, beam_limit=1000, bay_limit=1400)
    rows = table(START | {newcomer: "N"}, {"N": mass})
    assert can_be_finished(rows, DIG, (), Racking(rack)) == is_possible


def test_the_restrictions_are_named_only_where_they_apply():
    def named(rack=DEEP, pinned=False, inbound=False):
        goods = [
            Good("front", 1, 1, locations=[(2, 1, 1)], pinned=pinned),
            Good("rear", 1, 1, locations=[(1, 1, 1)]),
            *([Good("new", 1, 1)] if inbound else []),
        ]
        text = restrictions(Problem(goods, rack, max_moves=2))
        return "pinned front load" in text, "inbound load" in text

    assert named() == named(Rack(), pinned=True, inbound=True) == (False, False)
    assert named(pinned=True) == (True, False)
    assert named(inbound=True) == (False, True)
    assert named(pinned=True, inbound=True) == (True, True)
