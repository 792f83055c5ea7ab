"""Ten users at once on loopback, for 200 runs after a round that warms the server up."""

import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import redis

from benchmarks.common import generated, heading, row, target
from solver import solve
from solver.algorithms.settings import Inputs
from solver.files.scenarios.scenario import inputs_to_data
from tests.servers import Job, Server, team

USERS, ROUNDS = 10, 20
# Fewer seeds than users, so some send identical inputs.
SEEDS = 4


def main():
    heading(
        "Load",
        *("jobs run on", "right results", "median wait (s)", "server (MB)", "with its jobs (MB)"),
        *("files or Redis keys", "their size (MB)"),
    )
    with Server() as server:

        def disk():
            files = [path for path in server.temp.rglob("*") if path.is_file()]
            return len(files), sum(path.stat().st_size for path in files)

        measure("this machine", server, [server], disk)
    with team(jobs=2) as (server, worker, broker):
        client = redis.Redis.from_url(broker.url)
        measure(
            "Redis and a worker",
            server,
            [server, worker],
            lambda: (client.dbsize(), client.info()["used_memory"]),
        )


def measure(name, server, programs, cache_use):
    problem = generated(30, 5, (10, 10, 4))
    expected = [(solve(problem, "iga", seed=seed).plan + 1).tolist() for seed in range(SEEDS)]

    def visit(user):
        started = time.perf_counter()
        job = Job(server, inputs_to_data(Inputs(problem, seed=user % SEEDS)))
        outcome = job.outcome()
        cells = outcome["value"]["results"]["iga"]["cells"] if "value" in outcome else None
        is_right = outcome["token"] == job.token and cells == expected[user % SEEDS]
        return is_right, time.perf_counter() - started

    def use():
        family = sum(process.memory_info().rss for p in programs for process in p.family)
        entries, size = cache_use()
        return (
            f"{server.process.memory_info().rss / 1e6:.0f}",
            f"{family / 1e6:.0f}",
            entries,
            f"{size / 1e6:.1f}",
        )

    with ThreadPoolExecutor(USERS) as users:
        list(users.map(visit, range(2 * USERS)))
        before = use()
        visits = list(users.map(visit, range(USERS * ROUNDS)))
    right = sum(is_right for is_right, _ in visits)
    row(
        name,
        target(f"{right} of {len(visits)}", right == len(visits)),
        f"{median(seconds for _, seconds in visits):.1f}",
        *(f"{old} → {new}" for old, new in zip(before, use(), strict=True)),
    )
