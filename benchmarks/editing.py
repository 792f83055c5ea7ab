"""Whether the page stays quick on a large site: a tab switch and an edit, against 30 SKUs."""

from dataclasses import replace
from statistics import median

from benchmarks.click import HELPERS, NO_DRAWING, browser, open_page, ratio_row
from benchmarks.common import heading
from solver.algorithms.settings import Inputs
from solver.files.scenarios.inputs_data import inputs_to_data
from solver.model.bins import Bin, Bins
from tests.generated_sites import stocked_site
from tests.servers import Server

REPEATS, MOST = 5, 3
TABS = ("warehouse", "work-list", "cranes", "studies", "scenarios", "plan")
# A new category changes the picture beside the table; a new turnover does not.
EDITS = {"turnover": "turn + 1", "category": "`New ${turn}`"}
EDIT = "dash_ag_grid.getApi('goods-grid').getDisplayedRowAtIndex(0).setDataValue('{}', {})"


def large_site():
    """With a bin list. How good its plan is does not matter here, so the search is brief."""
    site = stocked_site(9_800, delivery=200)
    bins = Bins([Bin(site.rack.cell(code + 1), 2_000) for code in range(site.rack.size)])
    return Inputs(replace(site, bins=bins, max_moves=100), time_limit=3)


def seconds(driver, action, turn=0):
    script = f"{HELPERS} const turn = arguments[0]; timed(() => {action}).then(done);"
    return driver.execute_async_script(script, turn)


def waits(driver):
    """The first round fills the tabs, and is left out."""
    rounds = [
        [seconds(driver, f"one('#tab-{tab}').click()") for tab in TABS] for _ in range(1 + REPEATS)
    ]
    times = zip(TABS, zip(*rounds[1:], strict=True), strict=True)
    found = {f"switch to {tab}": median(own) for tab, own in times}
    seconds(driver, "one('#tab-warehouse').click()")
    for field, value in EDITS.items():
        turns = [seconds(driver, EDIT.format(field, value), turn) for turn in range(1 + REPEATS)]
        assert driver.execute_script("return !rackplan.inputs.resultIsFresh()"), "nothing changed"
        found[f"edit of a {field}"] = median(turns[1:])
    return found


def main():
    with Server() as server, browser() as driver:
        open_page(driver, server)
        driver.execute_script(NO_DRAWING)
        few = waits(driver)
        step = {"changes": inputs_to_data(large_site())}
        driver.execute_script("rackplan.inputs.change(arguments[0])", step)
        seconds(driver, "one('#run').click()")
        assert driver.execute_script("return rackplan.inputs.resultIsFresh()"), "the run failed"
        many = waits(driver)
    title = f"A large site on the page, median of {REPEATS}"
    heading(title, "what", "30 SKUs (s)", "10,000 loads (s)", "ratio", "at most")
    for name in few:
        ratio_row(name, few[name], many[name], MOST)
