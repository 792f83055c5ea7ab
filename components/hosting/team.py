"""For a team: jobs go through Redis to Celery workers."""

import os
import time
from contextlib import closing, suppress
from functools import partial
from typing import Any, NoReturn

from dash import CeleryManager

from components.hosting.broker import BROKER_ERRORS, QUEUE, connect
from components.hosting.job_store import KEEP_SECONDS
from components.hosting.manager import JobManager
from components.hosting.options import Hosting
from components.hosting.pool import Pool

_COMPILING = "rackplan-compiling"
# Celery's own processes would fork on Linux, and not know our task where they are spawned. So its
# threads hand each job to the same processes that a server without a broker has.
_WORKER_FLAGS = (
    "--pool=threads",
    "--loglevel=WARNING",
    "--without-gossip",
    "--without-mingle",
    "--without-heartbeat",
)


class TeamManager(JobManager, CeleryManager):
    store_errors = BROKER_ERRORS
    store_failure = (
        "The job broker cannot be reached. Your edits are kept; run again once it is back."
    )

    def __init__(self, hosting: Hosting) -> None:
        self.store, self.celery = connect(hosting.broker or "")
        CeleryManager.__init__(self, self.celery)
        self._task = self.job_function()
        self.start_managing(hosting)

    def dispatch(self, token: str, arguments: tuple[Any, ...]) -> None:
        self._task.apply_async(arguments)
        self.keep_waiting(token)

    def keep_waiting(self, token: str) -> None:
        """The queue holds only tokens, and also expires once no page waits for a worker."""
        super().keep_waiting(token)
        self.store.touch(QUEUE, KEEP_SECONDS)

    def compiled_share(self) -> float | None:
        share = self.store.get(_COMPILING)
        return None if share is None else float(share)


def work(broker: str | None, jobs: int) -> int:
    from celery.signals import worker_ready, worker_shutting_down

    manager = TeamManager(Hosting(broker=broker, jobs=jobs))
    with closing(Pool(jobs)) as pool:
        manager.pool = pool
        print("Preparing the solver; the first time this takes up to a minute.", flush=True)
        while not pool.has_started(0.5):
            if share := pool.compiled:
                with suppress(*BROKER_ERRORS):
                    manager.store.set(_COMPILING, str(share), 2)
        if not pool.is_warm:
            return 1
        worker_ready.connect(partial(_begin, jobs), weak=False)
        worker_shutting_down.connect(partial(_end, pool), weak=False)
        manager.celery.worker_main(["--quiet", "worker", f"--concurrency={jobs}", *_WORKER_FLAGS])
    return 0


def _begin(jobs: int, sender: Any, **_: Any) -> None:
    # A thread that becomes free does not wake Celery's loop, which may sleep for seconds.
    sender.timer.call_repeatedly(0.05, lambda: None)
    print(f"rackplan worker is ready for {jobs} jobs at once. Ctrl-C ends it.", flush=True)


def _end(pool: Pool, **_: Any) -> NoReturn:
    """Celery would wait for running jobs; Ctrl-C should end everything."""
    pool.close()
    # Time for the jobs' threads to tell their pages.
    time.sleep(0.3)
    os._exit(0)
