"""Sites on the server: the page against the last release, killed servers, and the file's size."""

import random
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path
from statistics import median

import requests

from benchmarks.click import (
    HELPERS,
    NO_DRAWING,
    browser,
    known_inputs,
    last_release,
    open_page,
    ratio_row,
)
from benchmarks.common import heading, row, target
from benchmarks.editing import EDIT, EDITS, large_site
from components.sites.data_folder import FILE_NAME, open_database
from components.sites.database import MOST_OPERATIONS
from components.sites.site import TICKS, new_id
from components.sites.store import Sites
from solver.files.scenarios.inputs_data import inputs_to_data
from tests.desk import Desk
from tests.servers import RACKPLAN, Server, until

USERS, KILLS, REPEATS = 10, 20, 9
MOST_GROWTH_MB = 0.5
UNTIL_SAVED = (
    HELPERS
    + """
const turn = arguments[0];
timed(async () => {
  ACTION;
  do await frame(); while (!rackplan.site.isSaved());
}).then(done);
"""
)
TICK = """one(`#work-grid [row-index="${turn}"] [col-id="done"] input`).click()"""
IS_OPEN = """return document.querySelector(".started") && rackplan.inputs.isChecked()
    && document.querySelector("#work-grid .ag-row") && !dash_stores[0].getState().isLoading"""


def main():
    against_last_release()
    with_killed_servers()
    growth()


def waits(command, inputs):
    def until_saved(action, turn=0):
        return driver.execute_async_script(UNTIL_SAVED.replace("ACTION", action), turn)

    def opening():
        started = time.perf_counter()
        driver.refresh()
        until(lambda: driver.execute_script(IS_OPEN))
        return time.perf_counter() - started

    def repeated(measure):
        return median([measure(turn) for turn in range(1 + REPEATS)][1:])

    with Server(command=command) as server, browser() as driver:
        driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": NO_DRAWING})
        open_page(driver, server)
        changes = known_inputs(driver, inputs)
        driver.execute_script("rackplan.inputs.change({ changes: arguments[0] })", changes)
        until_saved("one('#run').click()")
        assert driver.execute_script("return rackplan.inputs.resultIsFresh()"), "the run failed"
        until_saved("one('#tab-work-list').click()")
        found = {"a tick": repeated(lambda turn: until_saved(TICK, turn))}
        found["opening the site on its work list"] = repeated(lambda _: opening())
        until_saved("one('#tab-warehouse').click()")
        for field, value in EDITS.items():
            action = EDIT.format(field, value)
            found[f"edit of a {field}"] = repeated(lambda turn, a=action: until_saved(a, turn))
        return found


def against_last_release():
    inputs = inputs_to_data(large_site())
    with last_release() as command:
        before = waits(command, inputs)
    now = waits(RACKPLAN, inputs)
    title = f"10,000 loads, until the page is drawn and the change saved; median of {REPEATS}"
    heading(title, "what", "last release (s)", "now (s)", "ratio", "at most")
    for name, seconds in now.items():
        ratio_row(name, before[name], seconds, 1.5 if name.startswith("opening") else 1)


class User:
    """Sends each request until it is answered, as the page does."""

    def __init__(self, url, ref):
        self.url, self.ref, self.browser, self.http = url, ref, new_id(), requests.Session()
        self.http.trust_env = False

    def ask(self, service, question=None):
        body = {"tab": self.browser, "ref": self.ref, "question": question}
        options = {"json": body, "headers": {"X-Rackplan-Browser": self.browser}, "timeout": 60}
        while True:
            with suppress(requests.RequestException):
                return self.http.post(f"{self.url}_services/{service}", **options).json()["answer"]
            time.sleep(0.2)

    def do(self, operation, **request):
        return self.ask("operation", {"do": operation, "id": new_id(), "area": ""} | request)

    def work(self, key, steps, has_ended):
        """Gives its new rows, its number of ticks, and how often an earlier tick was missing."""
        rows, ticked, ticks, lost, draw = [], set(), 0, 0, random.Random(steps[0])
        while not has_ended.is_set():
            ticked ^= {step := draw.choice(steps)}
            reply = self.do("tick", key=key, step=step, done=step in ticked)
            lost += ticked != set(reply["parts"][TICKS][key]) & set(steps)
            ticks += 1
            rows.append(new_id())
            self.do("edit", rows=[0, [], [{"id": rows[-1]}]], since=reply["revision"])
            time.sleep(draw.uniform(0, 0.5))
        return rows, ticks, lost


def with_killed_servers():
    heading(
        f"{USERS} users at one site, with the server killed {KILLS} times",
        *("edits shown as saved", "lost or doubled", "ticks shown as saved", "lost"),
    )
    has_ended, draw = threading.Event(), random.Random(1)
    with ExitStack() as servers, ThreadPoolExecutor(USERS) as threads:
        servers.callback(has_ended.set)
        server = servers.enter_context(Server())
        first = User(server.url, {"site": new_id(), "sample": "site"})
        question = {"choice": "", "is_users_choice": False, "algorithm": "best", "is_shown": True}
        shown = first.ask("work-list", question)["list"]
        first.do("keep-list", key=shown["key"])
        steps = [step["key"] for step in shown["work"]["steps"]]
        users = [
            threads.submit(
                User(server.url, first.ref).work, shown["key"], steps[n::USERS], has_ended
            )
            for n in range(USERS)
        ]
        for _ in range(KILLS):
            time.sleep(draw.uniform(0.5, 2.5))
            server.kill()
            server = servers.enter_context(server.successor())
        has_ended.set()
        rows, ticks, lost = zip(*(user.result() for user in users), strict=True)
        ids = [one["id"] for one in first.ask("open")["parts"]["inputs.goods"]]
    wrong = sum(ids.count(name) != 1 for own in rows for name in own)
    counts = f"{sum(map(len, rows)):,}", f"{sum(ticks):,}"
    row(counts[0], target(wrong, not wrong), counts[1], target(sum(lost), not sum(lost)))


def growth():
    heading(
        "The database with one site, under repeated edits and runs",
        *("edits", "runs", "size (MB)", "growth (MB)"),
    )
    with tempfile.TemporaryDirectory() as folder:
        desk, first = Desk(sites=Sites(open_database(folder)[0]), sample="site"), None
        for turn in range(1, 13):
            for number in range(edits := MOST_OPERATIONS // 5):
                desk.ask(
                    "operation",
                    {"do": "edit", "id": new_id(), "area": "", "since": desk.site.revision}
                    | {"values": {"seed": [desk.site.inputs["seed"], number]}},
                )
            desk.refresh()
            desk.plan(40 + turn)
            size = Path(folder, FILE_NAME).stat().st_size / 1e6
            first = first or size
            if turn in (1, 6, 12):
                grown = target(f"{size - first:.2f}", size - first <= MOST_GROWTH_MB)
                row(f"{turn * edits:,}", turn, f"{size:.2f}", grown)
