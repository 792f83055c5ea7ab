from importlib.metadata import distribution

from tests.chromium import set_viewport

AXE = distribution("axe-core-python").locate_file("axe_core_python/axe.min.js")


def grave_faults(page):
    page.idle()
    found = page.driver.execute_async_script(
        "axe.run({resultTypes: ['violations']}).then(({violations}) => arguments[0](violations))"
    )
    return {
        f"{fault['id']}: {node['target']} {node['html'][:160]}"
        for fault in found
        if fault["impact"] in ("serious", "critical")
        for node in fault["nodes"][:3]
    }


def test_axe_finds_nothing_serious_on_any_tab(page, tmp_path):
    set_viewport(page.driver, 1366, 768)
    page.driver.set_script_timeout(240)
    page.js(AXE.read_text(encoding="utf-8"))
    page.js("document.body.append(Object.assign(new Image(), {id: 'unnamed'}))")
    faults = grave_faults(page)
    planted = {fault for fault in faults if "unnamed" in fault}
    assert planted
    faults -= planted
    page.js("document.getElementById('unnamed').remove()")

    page.click("#sample-site")
    page.shows("#task-summary", "in stock")
    page.idle()
    page.tab("scenarios")
    for name in ("One", "Other"):
        page.type("#scenario-name", name)
        page.click("#scenario-save")
        page.shows("#scenario-list", name)
    page.js("document.querySelectorAll('#controls details').forEach((one) => (one.open = true))")
    for tab in page.all(".page-tab"):
        tab.click()
        faults |= grave_faults(page)
    page.show("Rules")
    faults |= grave_faults(page)
    page.click('#file-list [data-role="stock"] .name')
    page.shows("#preview", "Bin codes")
    faults |= grave_faults(page)
    assert not faults, "\n".join(sorted(faults))
