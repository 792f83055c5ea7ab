"""A site's life, checked against a warehouse that knows the truth about its loads."""

import random

from components.state.table_rows import with_pins
from tests.components.sites.test_database import sites_in
from tests.desk import Desk
from tests.warehouse_model import Warehouse, stopping_points


def test_three_months_lose_no_work_and_invent_no_load(tmp_path):
    warehouse, desk = Warehouse(random.Random(5)), Desk(sites=sites_in(tmp_path))
    free = next(code for code in ("B-08-2", "A-08-2", "B-07-2") if code not in warehouse.stock)

    def check():
        rows = desk.inputs["goods"]
        warehouse.check(rows)
        pins = [(row["id"], row["location"], row["mass"]) for row in rows if row.get("pinned")]
        assert pins == [(pinned["id"], pinned["location"], 333)]
        assert desk.inputs["rules"]["blocked"] == [free]
        assert desk.site.parts["kept.report-text"]["notes"] == "Ask Sam"

    def tick_off(work):
        done = stopping_points(work["routes"])[0]
        desk.tick(work, done)
        warehouse.carry_out(work["routes"][:done])

    def next_visit():
        """With no address, on a server that has been started again."""
        Desk(sites=desk.sites, browser=desk.browser, sample="books")
        return Desk(sites=sites_in(tmp_path), browser=desk.browser)

    # May: the crew does part of the list, and that part is accepted.
    desk.use(warehouse.first_files())
    pinned = next(row for row in desk.inputs["goods"] if row["location"])
    pinned["mass"] = 333
    desk.inputs["goods"] = with_pins(desk.inputs["goods"], [pinned["location"]], True)
    desk.inputs["rules"]["blocked"] = [free]
    desk.do("edit", report=[None, {"title": "", "notes": "Ask Sam"}])
    tick_off(work := desk.run(6))
    desk.accept(work, ticked_only=True)
    done, further, *_ = stopping_points(work["routes"])
    assert f"The stock includes {done} of these steps" in desk.overview()["list"]["status"]
    check()

    # June: the crew has gone on without ticking, and the export shows it.
    desk = next_visit()
    check()
    warehouse.carry_out(work["routes"][done:further])
    said = " ".join(desk.use(warehouse.export() | warehouse.orders()).changes)
    assert f"the export shows {further} of {work['steps']} steps as done" in said
    check()
    work = desk.run(5)
    assert "This plan replaces them" in desk.overview()["unfinished"]["line"]
    tick_off(work)
    # The ticks are not accepted, and yet the next plan must start from the real stock.
    work = desk.run(4)
    check()
    assert "the stock is now as planned" in desk.accept(work)["message"][0]
    warehouse.carry_out(work["routes"])
    check()

    # July: loads have left, and others are inbound.
    desk = next_visit()
    desk.run(2)
    assert "assumes that the crew finishes that list first" in desk.overview()["unfinished"]["line"]
    warehouse.ship(3)
    warehouse.stock[pinned["location"]] = pinned["id"]
    desk.use(warehouse.export() | warehouse.delivery())
    check()
    assert len(desk.ask("sites")) == 1
