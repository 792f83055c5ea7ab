"""From a movement log to today's put-aways under the recommended rule."""

import pandas as pd
import pytest

from tests.browser.test_plan import CLIPPED
from tests.chromium import set_viewport
from tests.movement_files import write_site_files
from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")


def table(page, button, name):
    path = page.download(button, name)
    sheets = pd.read_excel(path, sheet_name=None, engine="calamine")
    path.unlink()
    return sheets


def checked_put_aways(page, folder, rule):
    """Each goes to a free bin of its class that can bear it, going by the files alone."""
    page.click("#rule-work-list")
    steps, *_ = table(page, "#work-list-xlsx", "work-list.xlsx").values()
    page.tab("plan")
    bins = pd.read_csv(folder / "bins.csv").set_index("Bin").loc[steps["to"]]
    inbound = pd.read_csv(folder / "inbound.csv").set_index("SKU")["Weight (kg)"]
    assert sorted(steps["id"]) == sorted(inbound.index)
    assert not bins.index.duplicated().any()
    assert not bins.index.isin(pd.read_csv(folder / "stock.csv")["Bin"]).any()
    assert (bins["Status"] == "open").all()
    assert (bins["Max weight (kg)"].to_numpy() >= inbound[steps["id"]].to_numpy()).all()
    classes = [rule["SKUs"].set_index("SKU")["Class"].get(sku, "A") for sku in steps["id"]]
    assert rule["Bins"].set_index("Bin")["Class"][steps["to"]].tolist() == classes
    return classes


def test_one_run_recommends_a_rule_and_one_click_puts_it_to_use(page, tmp_path):
    set_viewport(page.driver, 1366, 768)
    page.preview(*write_site_files(tmp_path))
    page.run()
    assert page.state("inputs.rack.cycles") == "dual"
    rows = {row["rule"]: row for row in page.state("studies.putaway.rows")}
    saving, load = (
        rows["classes"][key] for key in ("travel_saved_percent", "busiest_hour_percent")
    )
    page.shows("#rule-finding", f"Classes by length of stay cut crane travel by {saving:.1f} %")
    page.shows("#rule-load", f"{load:.0f} % in the busiest hour")
    assert page.one("#rule-finding").is_displayed()
    until(lambda: page.js(CLIPPED) == [])
    rule = table(page, "#rule-download", "put-away-rule.xlsx")
    without_rule = page.state("result.results.best.cells")

    page.run("#rule-use")
    page.shows("#rule-status", "The rule is in use")
    assert page.state("result.results.best.cells") != without_rule
    page.click("#message-notice button")
    page.idle()
    assert page.state("result.results.best.cells") == without_rule
    page.run("#rule-use")
    page.shows("#rule-status", "12 inbound loads by class")
    page.reload()
    page.shows("#rule-status", "The rule is in use")
    assert not page.all(".stale-rule, .stale-result")
    assert set(checked_put_aways(page, tmp_path, rule)) == {"A", "B", "C"}

    delivery = pd.DataFrame({"SKU": ["S07", "S10", "S13", "S20", "NEW"], "Weight (kg)": 1100})
    delivery.to_csv(tmp_path / "inbound.csv", index=False)
    page.preview(tmp_path / "inbound.csv")
    page.run()
    page.shows("#rule-status", "in use, and the work list puts away 5 inbound loads by class")
    checked_put_aways(page, tmp_path, rule)
