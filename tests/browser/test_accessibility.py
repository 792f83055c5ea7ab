from importlib.metadata import distribution

import pytest
from selenium.webdriver import Keys

from solver.files.samples import SITE_FILES
from tests.chromium import set_viewport
from tests.servers import until

pytestmark = pytest.mark.usefixtures("no_triangles")

AXE = distribution("axe-core-python").locate_file("axe_core_python/axe.min.js")


def grave_faults(page, within="html"):
    page.idle()
    found = page.driver.execute_async_script(
        """const [within, done] = arguments;
        axe.run(within, {resultTypes: ["violations"]}).then(({violations}) => done(violations))""",
        within,
    )
    return {
        f"{fault['id']}: {node['target']} {node['html'][:160]}"
        for fault in found
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"][:3]
    }


@pytest.mark.parametrize("sample", ["books", "site"])
def test_axe_finds_nothing_serious_on_any_tab(page, sample):
    set_viewport(page.driver, 1366, 768)
    page.driver.set_script_timeout(240)
    page.sample(sample)
    page.js(AXE.read_text(encoding="utf-8"))
    unfold = "for (const one of document.querySelectorAll(arguments[0])) one.open = true"
    page.js(unfold, "#controls details, #plan .menu")
    page.js("document.body.append(Object.assign(new Image(), {id: 'unnamed'}))")
    faults = grave_faults(page)
    planted = {fault for fault in faults if "unnamed" in fault}
    assert planted
    faults -= planted
    page.js("document.getElementById('unnamed').remove()")

    page.tab("scenarios")
    for name in ("One", "Other"):
        page.type("#scenario-name", name)
        page.click("#scenario-save")
        page.shows("#scenario-list", name)
    page.shows("#compare-name-b", "Other")
    for tab in page.all(".page-tab:not(#tab-plan)"):
        tab.click()
        faults |= grave_faults(page, ".panel.shown")
    page.show("Rules")
    faults |= grave_faults(page, ".panel.shown")
    page.preview(SITE_FILES["stock"])
    for step in ("files", "bins", "site"):
        page.step(step)
        faults |= grave_faults(page, ".panel.shown")
    assert not faults, "\n".join(sorted(faults))


def test_the_keyboard_reaches_a_drop_down_and_no_tab_that_was_left(page):
    focused = "return document.activeElement.id"
    page.show("Rules")
    until(lambda: page.one("#rule-column").get_attribute("tabindex") == "0")
    page.js("document.getElementById('rule-column').focus()")
    page.press(Keys.TAB)
    assert page.js(focused) == "rule-column-to"
    page.tab("scenarios")
    page.js("document.getElementById('rule-block').focus()")
    assert page.js(focused) == "tab-scenarios"
