"""One pass through the page in Firefox. All else is tested in Chromium."""

from tests.firefox import Firefox
from tests.servers import until


def test_firefox_opens_reads_a_file_runs_shows_every_tab_and_keeps_the_work(server, tmp_path):
    goods = tmp_path / "goods.csv"
    goods.write_text("id,turnover,mass,category\nFox-1,9,1,A\nFox-2,2,8,A\nFox-3,1,3,B\n")
    with Firefox(tmp_path) as firefox:

        def shows(selector, text=""):
            found = f"document.querySelector('{selector}')"
            until(lambda: firefox.js(f"{found}?.textContent.includes('{text}')"), 240)

        def has_result_for(count):
            planned = "window.rackplan?.state.result?.inputs.goods.length"
            until(lambda: firefox.js(planned) == count, 240)

        firefox.open(server.url)
        has_result_for(30)
        shows("#rack-right .js-plotly-plot")

        firefox.upload("#site-file input", goods)
        shows("#preview", "3 SKUs")
        firefox.click("#run")
        has_result_for(3)
        for tab in firefox.js("[...document.querySelectorAll('.page-tab')].map((tab) => tab.id)"):
            firefox.click(f"#{tab}")
            shows(f"{tab.replace('tab-', '#panel-')}.shown")
        firefox.click("#tab-work-list")
        shows("#panel-work-list", "Fox-1")

        until(lambda: firefox.js("rackplan.site.isSaved()"))
        firefox.reload()
        has_result_for(3)
        assert firefox.js("document.querySelectorAll('#messages .error').length") == 0
        assert firefox.js("document.querySelectorAll('.no-webgl').length") == 0
        assert firefox.errors == []
