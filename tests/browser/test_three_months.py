"""A site's life on the page, checked against a warehouse that knows the truth about its loads."""

import copy
import random

import pytest

from tests.servers import until
from tests.warehouse_model import Warehouse, stopping_points

pytestmark = pytest.mark.usefixtures("no_triangles")


def upload(page, folder, texts):
    for name, text in texts.items():
        (folder / name).write_text(text)
    page.use(*(folder / name for name in texts))


def change(page, **changes):
    page.js("rackplan.inputs.change({ changes: arguments[0] })", changes)
    page.idle()


def shown_routes(page):
    page.tab("work-list")
    page.idle()
    return page.js("return dash_component_api.getLayout('work-steps').props.data.routes")


def plan(page, moves):
    change(page, max_moves=moves, **{"settings-effort": 0.02})
    page.run()
    page.tab("work-list")
    if page.one("#work-choice").is_displayed():
        page.pick("#work-choice", "New plan")
    return shown_routes(page)


def tick_off(page, warehouse, routes, count):
    for row in range(count):
        page.tick(row)
    page.shows("#work-count", f"{count} of {len(routes)} done")
    warehouse.carry_out(routes[:count])


def come_back(page, server):
    """A new browser tab knows nothing of the closed one but what is in the database."""
    closing = page.driver.current_window_handle
    page.driver.switch_to.new_window()
    opened = page.driver.current_window_handle
    page.driver.switch_to.window(closing)
    page.driver.close()
    page.driver.switch_to.window(opened)
    page.skip_drawing()
    page.open(server.url)


def test_three_months_lose_no_work_and_invent_no_load(page, server, tmp_path):
    warehouse = Warehouse(random.Random(5))
    upload(page, tmp_path, warehouse.first_files())
    page.shows("#messages", "has not agreed to keep your sites")
    row = next(n for n, one in enumerate(page.state("inputs.goods")) if one["location"])
    page.edit(row, "mass", 333)
    page.click(f'#goods-grid [row-index="{row}"] .ag-selection-checkbox')
    page.click("#pin")
    page.idle()
    pinned = page.state(f"inputs.goods[{row}]")
    free = next(code for code in ("B-08-2", "A-08-2", "B-07-2") if code not in warehouse.stock)
    change(page, rules=page.state("inputs.rules") | {"blocked": [free]})
    page.js("rackplan.inputs.apply({ keep: { 'report-text': { title: '', notes: 'Ask Sam' } } })")

    def check():
        rows = page.state("inputs.goods")
        warehouse.check(rows)
        pins = [(row["id"], row["location"], row["mass"]) for row in rows if row.get("pinned")]
        assert pins == [(pinned["id"], pinned["location"], 333)]
        assert page.state("inputs.rules.blocked") == [free]
        assert page.state("kept['report-text'].notes") == "Ask Sam"

    def ship():
        warehouse.ship(3)
        warehouse.stock[pinned["location"]] = pinned["id"]

    # May: part of the list is done and accepted.
    routes = plan(page, 6)
    done = stopping_points(routes)[0]
    tick_off(page, warehouse, routes, done)
    page.click("#accept-ticked")
    page.shows("#work-status", f"The stock includes {done} of these steps")
    check()
    page.click("#sample-books")
    page.shows("#task-summary", "Book warehouse")
    page.idle()

    # June: the crew has gone on without ticking, and the export shows it.
    come_back(page, server)
    check()
    further = stopping_points(routes)[1]
    warehouse.carry_out(routes[done:further])
    upload(page, tmp_path, warehouse.export() | warehouse.orders())
    page.shows("#messages", f"the export shows {further} of {len(routes)} steps as done")
    check()
    routes = plan(page, 5)
    page.shows("#messages", "This plan replaces them")
    tick_off(page, warehouse, routes, stopping_points(routes)[0])
    routes = plan(page, 4)
    check()
    page.click("#accept")
    page.shows("#messages", "the stock is now as planned")
    warehouse.carry_out(routes)
    check()

    # July: loads have left, and others are inbound.
    come_back(page, server)
    plan(page, 2)
    page.shows("#messages", "This plan assumes that the crew finishes that list first")
    ship()
    upload(page, tmp_path, warehouse.export() | warehouse.delivery())
    check()
    page.reload()
    check()
    page.tab("scenarios")
    until(lambda: len(page.all("#site-list li")) == 1)


def test_no_sequence_with_undo_and_reload_invents_or_loses_a_load(page, tmp_path):
    draw = random.Random(1)
    warehouse = Warehouse(draw)
    upload(page, tmp_path, warehouse.first_files())
    actions = ["export", "delivery", "orders", "edit", "part", "all", "reload"] * 2
    draw.shuffle(actions)
    for action in actions:
        before = copy.deepcopy(warehouse)
        if action == "reload":
            page.reload()
        elif action == "edit":
            rows = page.state("inputs.goods")
            draw.choice(rows)["mass"] = draw.randint(200, 300)
            change(page, goods=rows)
        elif action in ("part", "all"):
            routes = plan(page, draw.randint(3, 6))
            if not routes:
                continue
            tick_off(page, warehouse, routes, stopping_points(routes)[0])
            warehouse.carry_out(routes[stopping_points(routes)[0] :] if action == "all" else [])
            page.click("#accept" if action == "all" else "#accept-ticked")
        else:
            warehouse.ship(2 if action == "export" else 0)
            upload(page, tmp_path, getattr(warehouse, action)())
        page.idle()
        warehouse.check(page.state("inputs.goods"))
        if action != "reload" and draw.random() < 0.5:
            for button, expected in (("undo", before), ("redo", warehouse)):
                page.js("rackplan.clicks[arguments[0]]()", button)
                expected.check(page.state("inputs.goods"))
