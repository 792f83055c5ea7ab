from tests.servers import until


def shown(page):
    return page.js("return document.querySelector('.panel.shown')?.id")


def test_back_and_a_reload_keep_the_tab(page):
    page.tab("warehouse")
    page.tab("work-list")
    assert page.driver.current_url.endswith("#work-list")
    page.reload()
    assert shown(page) == "panel-work-list"
    page.shows("#panel-work-list", "FIC-")
    page.driver.back()
    until(lambda: shown(page) == "panel-warehouse")
    page.shows("#rule-list", "None")
    page.driver.back()
    until(lambda: shown(page) == "panel-plan")
