import pytest
from selenium.webdriver import ActionChains

from components.hosting.job_store import KEEP_SECONDS
from solver import solve
from tests.servers import Job, Server, team, until

pytestmark = pytest.mark.usefixtures("no_triangles")


@pytest.fixture
def lone_slot(blank_page):
    with Server("--jobs", "1") as server:
        blank_page.open(server.url)
        yield blank_page, server


def start_run_that_finishes_no_plan(page):
    """The GA's plan or the best one would replace the earlier result as soon as it is ready."""
    page.change(**{"settings-effort": 100, "settings-equal_effort": True})
    page.start_endless_run()


def run_briefly(page):
    page.type("#settings-effort", 0.1)
    page.type("#settings-populations", 2)
    page.type("#settings-generations", 50)
    page.run()
    assert page.state("result.inputs.settings.generations") == 50
    assert page.text("#messages") == ""


def test_a_killed_job_leaves_a_message_and_the_old_result_marked(lone_slot):
    page, server = lone_slot
    start_run_that_finishes_no_plan(page)
    for process in server.job_processes:
        process.kill()
    page.shows("#messages", "ended unexpectedly")
    page.shows("#messages", "earlier result")
    page.one(".stale-result")
    until(lambda: page.plot("curves", "plot.data.length") == 4)
    run_briefly(page)


def test_a_reload_or_leaving_the_page_ends_the_job_and_keeps_the_edits(lone_slot, brief_data):
    page, server = lone_slot
    page.start_endless_run()
    page.reload()
    page.shows("#messages", "The reload ended the run")
    assert page.state("inputs.settings.generations") == 100_000
    assert "value" in Job(server, brief_data).outcome(60)

    page.start_endless_run()
    page.driver.get("about:blank")
    # Without the page's cancel request, the slot would be taken for KEEP_SECONDS.
    assert "value" in Job(server, brief_data).outcome(KEEP_SECONDS / 2)
    page.open(server.url)
    assert page.state("inputs.settings.generations") == 100_000


def test_a_waiting_user_sees_it_and_a_double_click_starts_one_job(lone_slot, endless_data):
    page, server = lone_slot
    other = Job(server, endless_data)
    other.await_progress("fractions")
    page.type("#seed", 4)
    page.js(
        """const plain = fetch; window.started = 0;
        window.fetch = (url, options) => {
          started += /"token"/.test(options?.body) && options.body.includes("run-request");
          return plain(url, options);
        };"""
    )
    ActionChains(page.driver).double_click(page.one("#run")).perform()
    page.shows("#messages", "Waiting for a free slot")
    other.signal("cancel")
    page.idle()
    assert (page.js("return started"), page.state("result.inputs.seed")) == (1, 4)
    assert page.text("#messages") == ""


def test_a_restarted_server_is_reported_and_the_page_carries_on(lone_slot):
    page, server = lone_slot
    page.show("Rules")
    page.start_endless_run()
    page.give_up_at_once()
    server.interrupt()
    page.shows("#messages", "The run was lost")
    page.shows("#messages", "does not answer")
    with server.successor():
        page.tab("warehouse")
        page.pick("#rule-faces-aisle", "3")
        page.shows("#rule-faces", "Aisle 3")
        run_briefly(page)


def test_a_team_server_runs_stops_and_studies_like_a_local_one(blank_page, books):
    page = blank_page
    with team() as (server, _, broker):
        page.open(server.url)
        assert page.state("result.results.iga.cells") == (solve(books, "iga").plan + 1).tolist()
        page.tab("studies")
        page.type("#option-runs", 3)
        page.run("#stability-run")
        page.shows("#stability-finding", "of 3 seeds")
        page.start_endless_run()
        page.click("#run-stop")
        page.shows("#verdict", "Stopped early")
        assert page.console_errors() == []

        start_run_that_finishes_no_plan(page)
        broker.process.kill()
        page.shows("#messages", "broker cannot be reached")
        page.shows("#messages", "earlier result")
