"""Real plans in tight double-deep racks, followed step by step on the page's task table."""

import random
import re
from itertools import pairwise, product

import pytest

from components.panels.work_list.racking import Racking
from components.panels.work_list.routes import can_be_finished, routes_of, steps_done, with_steps
from components.report.documents import work_sheet
from components.state.table_rows import bins_of, stock_of, waiting
from components.text.work_list import Work
from solver import Good, Problem, Rack, Settings, Weights, solve
from solver.files.exports.work_list import work_list
from solver.files.samples import DEEP_SITE
from solver.files.scenarios.rows import rows_from_goods
from tests.desk import Desk

RACK = Rack(8, 6, 2, depth=2, places_per_bay=3, beam_limit=2100, bay_limit=3900)


def planned(seed):
    """Each SKU has several loads, which an export cannot tell apart."""
    draw = random.Random(seed)
    lanes = draw.sample([*product(((1, 2), (4, 3), (5, 6), (8, 7)), range(1, 7), (1, 2))], 40)
    cells = [(c, row, level) for lane, row, level in lanes for c in lane[: draw.choice((1, 2, 2))]]
    skus = [(f"S{n}", draw.randint(1, 60), draw.randint(300, 650)) for n in range(25)]
    goods = [Good(*draw.choice(skus), locations=[cell]) for cell in cells]
    goods.append(Good("new", 90, 300, loads=3))
    problem = Problem(goods, RACK, Weights(1, 0, 0), max_moves="all")
    return Work(solve(problem, settings=Settings(effort=0.05), seed=seed))


@pytest.fixture(scope="module")
def lists():
    return [planned(seed) for seed in range(3)]


def test_a_list_can_be_ticked_accepted_and_found_in_an_export_after_any_step(lists):
    racking = Racking(RACK)
    for work in lists:
        routes, rows = routes_of(work), rows_from_goods(work.result.problem.goods, RACK)
        keys, stock = [route["key"] for route in routes], dict(stock_of(rows))
        assert len(set(keys)) == len(keys)
        first = rows
        for count, step in enumerate(work.steps, 1):
            rows = with_steps(rows, routes, keys[: count - 1], keys[:count], racking)
            stock.pop(step["from"], None)
            stock |= {step["to"]: step["id"]} if step["to"] in RACK.bins else {}
            assert dict(stock_of(rows)) == stock
            assert can_be_finished(rows, routes, keys[:count], racking)
            assert steps_done(rows, routes, keys[:count]) == keys[:count]
        assert steps_done(first, routes, ()) == []
        assert steps_done(rows, routes, ()) == keys
        assert stock_of(with_steps(rows, routes, keys, (), racking)) == stock_of(first)


def test_the_sheet_and_the_export_keep_the_order_and_mark_the_loads_that_are_set_aside(lists):
    marked = 0
    for work in lists:
        loads = [move.load for move in work.result.moves.steps]
        aside = [n + 1 for n, load in enumerate(loads) if load in loads[n + 1 :]]
        rows = re.findall(r'is done"></td><td>(\d+)</td>(.*?)</tr>', work_sheet(work), re.DOTALL)
        assert [int(step) for step, _ in rows] == [*range(1, len(work.steps) + 1)]
        assert [int(step) for step, row in rows if "Set aside" in row] == aside
        assert [step["step"] for step in work.steps if step["task"] == "set aside"] == aside
        for step in aside:
            until = loads.index(loads[step - 1], step) + 1
            assert f"until step {until}<" in rows[step - 1][1]
        assert all("after all moves" in heading for heading, _ in work.sections()[1:])
        table = work_list(work.result)
        assert set(table["action"]) == {"move", "put away"}
        is_rear = table["to"].str.match("[1458]-")
        assert is_rear.equals(table["to depth"] == "rear")
        if aside:
            assert table["step"][table["set aside"]].tolist() == aside
        marked += len(aside)
    assert marked


@pytest.fixture
def desk():
    desk = Desk()
    desk.use({path.name: path.read_text("utf-8") for path in DEEP_SITE.files.values()})
    desk.plan("all")
    return desk


def stock_by_bin(rows):
    return {code: (row["id"], row["mass"]) for row in rows for code in bins_of(row)}


def export_of(stock):
    lines = (f"{code},{sku},{mass}" for code, (sku, mass) in stock.items())
    return {"stock.csv": "Bin,SKU,Weight (kg)\n" + "\n".join(lines)}


@pytest.mark.parametrize("on_page", ["nothing", "ticked", "accepted"])
def test_a_list_goes_on_after_an_export_that_misses_the_load_at_the_io_point(desk, on_page):
    (work,), before = desk.lists, desk.inputs["goods"]
    routes, keys = work["routes"], [route["key"] for route in work["routes"]]
    count = next(
        r["step"] + 1 for r, after in pairwise(routes) if not r["target"] and after["origin"]
    )
    if on_page != "nothing":
        desk.tick(work, count)
    if on_page == "accepted":
        desk.accept(work, ticked_only=True)

    for done in (keys[:count], keys[: count + 1]):
        desk.use(export_of(stock_by_bin(with_steps(before, routes, (), done))))
        assert (desk.ticks[work["key"]], work["closed"]) == (done, False)
    desk.accept(work)
    assert stock_by_bin(desk.inputs["goods"]) == stock_by_bin(with_steps(before, routes, (), keys))
    assert not any(map(waiting, desk.inputs["goods"]))


def test_an_export_closes_a_list_whose_steps_would_overload_a_beam(desk):
    (work,), stock = desk.lists, stock_by_bin(desk.inputs["goods"])
    desk.use(export_of(stock))
    assert not work["closed"]
    origin = work["routes"][0]["origin"]
    desk.use(export_of(stock | {origin: (stock[origin][0], 2701)}))
    assert work["closed"]
