"""A site's life on the page, checked against a warehouse that knows the truth about its loads."""

import copy
import random
from contextlib import contextmanager

import pytest
from dash.testing.browser import Browser

from tests.browser.page import Page
from tests.chromium import chromium_options
from tests.servers import until
from tests.warehouse_model import Warehouse, stopping_points


def upload(page, folder, texts):
    for name, text in texts.items():
        (folder / name).write_text(text)
    page.use(*(folder / name for name in texts))


def shown_routes(page):
    page.tab("work-list")
    page.idle()
    return page.js("return dash_component_api.getLayout('work-steps').props.data.routes")


def plan(page, moves):
    page.change(max_moves=moves, **{"settings-effort": 0.02})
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


@contextmanager
def visit(server, folder):
    """Starts the browser on the profile in this folder, and quits it afterwards."""
    options = chromium_options()
    options.add_argument(f"--user-data-dir={folder / 'profile'}")
    with Browser("chrome", options=[options], percy_run=False) as browser:
        browser.driver.implicitly_wait(0)
        page = Page(browser, folder)
        page.skip_drawing()
        page.open(f"{server.url}#warehouse")
        yield page
        page.idle()
        assert page.console_errors() == []


def test_three_months_lose_no_work_and_invent_no_load(server, tmp_path):
    warehouse = Warehouse(random.Random(5))
    free = next(code for code in ("B-08-2", "A-08-2", "B-07-2") if code not in warehouse.stock)

    def check():
        rows = page.state("inputs.goods")
        warehouse.check(rows)
        pins = [(row["id"], row["location"], row["mass"]) for row in rows if row.get("pinned")]
        assert pins == [(pinned["id"], pinned["location"], 333)]
        assert page.state("inputs.rules.blocked") == [free]
        assert page.state("kept['report-text'].notes") == "Ask Sam"

    # May: the crew does part of the list, and that part is accepted.
    with visit(server, tmp_path) as page:
        upload(page, tmp_path, warehouse.first_files())
        row = next(n for n, one in enumerate(page.state("inputs.goods")) if one["location"])
        page.edit(row, "mass", 333)
        page.click(f'#goods-grid [row-index="{row}"] .ag-selection-checkbox')
        page.click("#pin")
        pinned = until(lambda: page.state("inputs.goods.find((row) => row.pinned)"))
        page.change(rules=page.state("inputs.rules") | {"blocked": [free]})
        page.click("#report")
        page.type("#report-notes", "Ask Sam")
        page.click("#report-cancel")
        routes = plan(page, 6)
        done, further, *_ = stopping_points(routes)
        tick_off(page, warehouse, routes, done)
        page.click("#accept-ticked")
        page.shows("#work-status", f"The stock includes {done} of these steps")
        check()
        page.sample("books")

    # June: the crew has gone on without ticking, and the export shows it.
    with visit(server, tmp_path) as page:
        check()
        warehouse.carry_out(routes[done:further])
        upload(page, tmp_path, warehouse.export() | warehouse.orders())
        page.shows("#messages", f"the export shows {further} of {len(routes)} steps as done")
        check()
        routes = plan(page, 5)
        page.shows("#messages", "This plan replaces them")
        tick_off(page, warehouse, routes, stopping_points(routes)[0])
        # The ticks are not accepted, and yet the next plan must start from the real stock.
        routes = plan(page, 4)
        check()
        page.click("#accept")
        page.shows("#messages", "the stock is now as planned")
        warehouse.carry_out(routes)
        check()

    # July: loads have left, and others are inbound.
    with visit(server, tmp_path) as page:
        plan(page, 2)
        page.shows("#messages", "This plan assumes that the crew finishes that list first")
        warehouse.ship(3)
        warehouse.stock[pinned["location"]] = pinned["id"]
        upload(page, tmp_path, warehouse.export() | warehouse.delivery())
        check()
        page.reload()
        check()
        page.tab("scenarios")
        until(lambda: len(page.all("#site-list li")) == 1)


@pytest.mark.usefixtures("no_triangles")
def test_no_sequence_with_undo_and_reload_invents_or_loses_a_load(page, tmp_path):
    draw = random.Random(1)
    warehouse = Warehouse(draw)
    upload(page, tmp_path, warehouse.first_files())
    actions = ["export", "delivery", "orders", "edit", "part", "all", "reload", "part", "export"]
    draw.shuffle(actions)
    for action in actions:
        before = copy.deepcopy(warehouse)
        if action == "reload":
            page.reload()
        elif action == "edit":
            rows = page.state("inputs.goods")
            draw.choice(rows)["mass"] = draw.randint(200, 300)
            page.change(goods=rows)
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
