"""Accepted steps, new stock exports and the edits that outlive them, without a browser."""

import random
from collections import Counter

import pytest

from components.panels.work_list.routes import steps_done, with_steps
from components.state.table_rows import with_pins
from solver import InputError
from solver.files.samples import SITE_FILES
from tests.desk import Desk
from tests.warehouse_model import BINS, Warehouse, stopping_points


def export_of(stock):
    return {"stock-june.csv": "Bin,SKU\n" + "\n".join(map(",".join, stock))}


def stock_of(desk):
    rows = desk.inputs["goods"]
    return sorted((code, row["id"]) for row in rows for code in row["location"].split("; ") if code)


def totals(desk):
    rows = desk.inputs["goods"]
    return sum(row["loads"] for row in rows), round(sum(row["turnover"] for row in rows), 6)


@pytest.fixture
def site():
    warehouse, desk = Warehouse(random.Random(3)), Desk()
    desk.use(warehouse.first_files())
    return warehouse, desk


@pytest.mark.parametrize("left", [0, 5])
def test_after_accepting_the_sample_an_export_is_the_whole_stock(left):
    desk = Desk()
    desk.use({path.name: path.read_text("utf-8") for path in SITE_FILES.values()})
    loads, turnover = totals(desk)
    work = desk.plan(40)
    desk.accept(work)
    # Without their ticks, loads that the export lacks would count as still inbound.
    for route in work["routes"][1:]:
        desk.do("tick", key=work["key"], step=route["key"], done=True)
    delivered = [route["target"] for route in work["routes"][-left:]] if left else []
    stock = [pair for pair in stock_of(desk) if pair[0] not in delivered]
    demand = Counter()
    for row in desk.inputs["goods"]:
        demand[row["id"]] += row["turnover"]

    joined = desk.use(export_of(stock))
    assert stock_of(desk) == stock
    assert totals(desk) == (loads - left, round(sum(demand[s] for s in {s for _, s in stock}), 6))
    assert left or totals(desk)[1] == turnover == 7212
    assert joined.edits.in_words() == ""
    assert ("(5 gone)" if left else "(the same as before)") in joined.changes[0]
    assert f"{work['steps']} of {work['steps']} steps as done" in " ".join(joined.changes)
    assert (work["closed"], "goods" in desk.used["names"]) == (False, False)


@pytest.mark.parametrize("seed", range(12))
def test_no_sequence_of_actions_invents_or_loses_a_load(seed):
    draw = random.Random(seed)
    warehouse, desk = Warehouse(draw), Desk()
    desk.use(warehouse.first_files())
    masses = {}
    for _ in range(14):
        action = draw.choice(
            ["export", "delivery", "orders", "edit", "pin", "part", "all", "paper"]
        )
        if action == "export":
            warehouse.ship(2)
            desk.use(warehouse.export())
        elif action == "orders" or (action == "delivery" and len(warehouse.stock) < 24):
            desk.use(getattr(warehouse, action)())
        elif action == "edit":
            sku = draw.choice(desk.inputs["goods"])["id"]
            masses[sku] = draw.randint(200, 300)
            desk.edit(sku, mass=masses[sku])
        elif action == "pin":
            desk.inputs["goods"] = with_pins(desk.inputs["goods"], draw.sample(BINS, 2), True)
        elif action != "delivery" and (work := desk.plan(draw.randint(0, 6)))["routes"]:
            count = (
                work["steps"] if action == "all" else draw.choice(stopping_points(work["routes"]))
            )
            warehouse.carry_out(work["routes"][:count])
            if action == "paper":
                desk.use(warehouse.export())
                assert desk.ticks[work["key"]][:count] == [r["key"] for r in work["routes"][:count]]
            else:
                desk.tick(work, count)
                desk.accept(work, ticked_only=action == "part")
        warehouse.check(desk.inputs["goods"])
        assert all(
            row["mass"] == masses.get(row["id"], row["mass"]) for row in desk.inputs["goods"]
        )


def test_accepting_the_ticked_steps_takes_back_the_others(site):
    warehouse, desk = site
    work = desk.plan(5)
    desk.accept(work)
    desk.tick(work, 2)
    desk.accept(work, ticked_only=True)
    warehouse.carry_out(work["routes"][:2])
    warehouse.check(desk.inputs["goods"])


def test_an_export_removes_the_tick_of_a_load_that_has_not_moved(site):
    warehouse, desk = site
    work = desk.plan(5)
    desk.tick(work, work["steps"])
    joined = desk.use(warehouse.export())
    assert not [r for r in work["routes"] if r["origin"] and r["key"] in desk.ticks[work["key"]]]
    assert "ticks removed" in " ".join(joined.changes)


def test_pins_rules_and_item_data_outlive_an_export_and_a_month_out_of_stock():
    desk = Desk()
    first = (
        "Bin,SKU,Pallet,Weight (kg)\nA-01-1,X,P1,10\nA-02-1,X,P2,20\nA-03-1,Y,P3,30\nB-01-2,Z,P4,5"
    )
    desk.use({"stock.csv": first})
    desk.inputs["rules"]["blocked"] = ["A-03-2"]
    desk.inputs["goods"] = with_pins(desk.inputs["goods"], ["A-02-1", "B-01-2"], True)
    desk.edit("Y", mass=33)
    desk.edit("X", category="cold")

    second = "Bin,SKU,Pallet,Weight (kg)\nA-02-1,X,P1,10\nA-03-1,X,P2,20\nB-01-2,W,P5,7"
    joined = desk.use({"stock.csv": second})
    pins = [(row["pallet"], row["location"]) for row in desk.inputs["goods"] if row.get("pinned")]
    assert pins == [("P2", "A-03-1")]
    assert "1 pinned load no longer in stock: Z." in joined.changes
    desk.use({"stock.csv": second + "\nA-01-1,Y,P6,30"})
    assert sorted((row[0], row[2], row[3]) for row in desk.table) == [
        ("W", 7, ""),
        ("X", 10, "cold"),
        ("X", 20, "cold"),
        ("Y", 33, ""),
    ]
    assert desk.inputs["rules"]["blocked"] == ["A-03-2"]


def test_a_pin_on_one_bin_leaves_the_rows_other_loads_free():
    row = {"id": "A", "turnover": 9, "loads": 3, "location": "1-1-1; 1-1-2"}
    pinned, free = with_pins([row], ["1-1-2"], True)
    assert pinned == {"id": "A", "turnover": 3, "loads": 1, "location": "1-1-2", "pinned": True}
    assert free == {"id": "A", "turnover": 6, "loads": 2, "location": "1-1-1"}


def route(step, load, origin, target, *skus):
    members = [{"row": 0, "id": sku, "pallet": "", "mass": None} for sku in skus]
    return {"key": str(step), "step": step, "load": load, "members": members} | {
        "origin": origin,
        "target": target,
    }


def rows(**bins):
    return [{"id": sku, "loads": 1, "location": code} for code, own in bins.items() for sku in own]


@pytest.mark.parametrize(
    ("table", "wanted", "message"),
    [
        (rows(a="XM", b="Y"), "2", "Step 2 of the work list needs bin a, which still holds X"),
        (rows(a="XM", b="Y"), "12", "Step 1 of the work list leaves a mixed load at the I/O point"),
        (rows(c="XM", b="Y"), "1", "expects X in bin a"),
        (rows(a="XM"), "3", "puts away X, but no such load is waiting"),
    ],
)
def test_steps_that_cannot_have_been_done_are_refused(table, wanted, message):
    swap = [
        route(1, 0, "a", "", "X", "M"),
        route(2, 1, "b", "a", "Y"),
        route(3, 0, "", "b", "X", "M"),
    ]
    assert with_steps(rows(a="XM", b="Y"), swap, "", "123") == rows(b="XM", a="Y")
    with pytest.raises(InputError, match=message):
        with_steps(table, swap, "", wanted)


def test_a_load_of_the_same_sku_that_has_not_moved_does_not_count_as_arrived():
    chain = [route(1, 0, "b", "c", "X"), route(2, 1, "a", "b", "X")]
    assert steps_done(rows(a="X", b="X"), chain, ()) == []
    assert steps_done(rows(a="X", c="X"), chain, ()) == ["1"]
    assert steps_done(rows(b="X", c="X"), chain, ()) == ["1", "2"]
