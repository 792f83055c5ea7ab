"""From a double-deep rack's exports to a printed list. The check uses only files and paper."""

import csv
from collections import Counter

import pytest

from solver.files.samples import DEEP_SITE

pytestmark = pytest.mark.usefixtures("no_triangles")

PRINTED = """const sheet = new DOMParser().parseFromString(arguments[0], "text/html");
return [...sheet.querySelectorAll(".list tbody tr")].map((row) => {
  const [from, to] = row.querySelectorAll(".place");
  const text = (part, selector) => part.querySelector(selector)?.textContent ?? "";
  return {
    step: Number(row.cells[1].textContent),
    sku: text(row, ".load b"),
    ends: [from, to].map((end) => [text(end, "b"), text(end, ".depth")]),
    isSetAside: row.textContent.includes("Set aside"),
    mayStop: row.matches(".may-stop"),
  };
})"""
IO_POINT = "I/O point"


def rows_of(role):
    return [*csv.DictReader(DEEP_SITE.files[role].read_text("utf-8").splitlines())]


def supports_of(code):
    aisle, side, bay, level, _, depth = code.split("-")
    return {"Beam": (aisle, side, depth, bay, level), "Bay": (aisle, side, depth, bay)}


def carry_out(steps):
    """Fails at a step that a crane cannot do. Returns the SKU and the mass in each bin."""
    stock = {row["Bin"]: (row["SKU"], float(row["Weight (kg)"])) for row in rows_of("stock")}
    bins = {row["Bin"]: row for row in rows_of("bins")}
    waiting = [
        (row["SKU"], float(row["Weight (kg)"]))
        for row in rows_of("goods")
        for _ in range(int(row["Pallets"]))
    ]
    set_aside = Counter()
    for step in steps:
        (origin, _), (target, _) = step["ends"]
        if origin == IO_POINT:
            load = next(one for one in reversed(waiting) if one[0] == step["sku"])
            waiting.remove(load)
        else:
            load = stock.pop(origin)
        assert load[0] == step["sku"], step
        for code, depth in step["ends"]:
            assert depth == {"F": "front", "R": "rear"}.get(code[-1], ""), step
            assert depth != "rear" or f"{code[:-1]}F" not in stock, step
        set_aside -= Counter([(origin, load)])
        set_aside[target, load] += step["isSetAside"]
        assert not (step["mayStop"] and set_aside.total()), step
        if target == IO_POINT:
            waiting.append(load)
            continue
        assert target not in stock, step
        stock[target] = load
        for kind, support in supports_of(target).items():
            total = sum(kg for code, (_, kg) in stock.items() if supports_of(code)[kind] == support)
            assert total <= float(bins[target][f"{kind} load (kg)"]), step
    assert not waiting
    assert not set_aside.total()
    return stock


def highest_beam(stock):
    """Its mass and its limit, as the page writes them."""
    limits = {
        supports_of(row["Bin"])["Beam"]: int(row["Beam load (kg)"]) for row in rows_of("bins")
    }
    masses = Counter()
    for code, (_, mass) in stock.items():
        masses[supports_of(code)["Beam"]] += mass
    most = max(masses[beam] / limit for beam, limit in limits.items())
    return {
        f"{masses[beam]:,.0f} of {limit:,} kg"
        for beam, limit in limits.items()
        if masses[beam] / limit == most
    }


def test_every_printed_step_can_be_carried_out(page):
    page.use(*DEEP_SITE.files.values())
    page.shows("#rack-section", "% full")
    assert page.state("inputs.rack.depth") == 2
    page.run()
    page.tab("work-list")
    page.shows("#work-summary", "moves and then 27 put-aways")
    page.shows("#work-restrictions", "an inbound load never goes behind stock")
    page.click("#print-list")
    sheet = page.one("#print-frame").get_attribute("srcdoc")
    assert "in exactly this order, even across aisles" in sheet
    steps = page.js(PRINTED, sheet)
    assert [step["step"] for step in steps] == [*range(1, len(steps) + 1)]
    assert any(step["isSetAside"] for step in steps)
    planned = carry_out(steps)

    page.pick("#work-filter", "Put-aways")
    page.shows('#work-grid [row-index="0"] [col-id="note"]', "Wait until all moves are done")
    page.pick("#work-filter", "All")
    page.shows('#work-grid [row-index="1"] [col-id="step"]', "2")
    page.tick(1)
    page.shows("#work-skipped", "Step 1 is not ticked, but a later step is.")
    page.tick(0)
    page.idle()

    page.reload()
    page.shows("#work-count", f"2 of {len(steps)} done")
    assert page.text("#work-skipped") == ""
    page.show("Beam loads")
    page.shows("#beams-view", "Best plan: no beam or bay is over its limit.")
    assert page.text(".highest > :last-child > :nth-child(3)") in highest_beam(planned)

    page.tab("work-list")
    page.click("#accept")
    page.shows("#messages", "the stock is now as planned")
    rows = page.state("inputs.goods")
    accepted = {code: (r["id"], r["mass"]) for r in rows for code in r["location"].split("; ")}
    assert accepted == planned
