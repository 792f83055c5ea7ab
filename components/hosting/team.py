"""For a team: jobs go through Redis to Celery workers."""

import logging
import os
import time
from contextlib import closing, suppress
from functools import partial
from typing import Any, NoReturn, cast

from dash import CeleryManager

from components.hosting.broker import BROKER_ERRORS, QUEUE, connect
from components.hosting.job_store import Outcome, Snapshot, failure
from components.hosting.manager import JobManager
from components.hosting.options import Hosting
from components.hosting.pool import Pool

_log = logging.getLogger(__name__)
_COMPILING = "rackplan-compiling"
# Short, so that a worker that dies while it compiles is not waited for.
_COMPILING_SECONDS = 2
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
        self.redis, self.celery = connect(hosting.broker or "")
        self.store = self.redis
        CeleryManager.__init__(self, self.celery)
        # Dash's wrapper, which stores a job's progress and its result. One serves all jobs.
        self._task = CeleryManager.make_job_fn(self, self.run_job, True, "rackplan")
        self.start_managing(hosting)

    def dispatch(self, token: str) -> None:
        # Dash's context is left out: it would copy the sign-in header to the broker.
        arguments = [token, self.hosting.max_seconds]
        self._task.apply_async((token, self.progress_key(token), arguments, {}))
        self.keep_waiting(token)

    def take_progress(self, token: str) -> Snapshot | None:
        progress = CeleryManager.get_progress(self, token)
        return progress[0] if progress else None

    def take_outcome(self, token: str) -> Outcome | None:
        if (result := CeleryManager.get_result(self, token, None)) is self.UNDEFINED:
            return None
        if error := result.get("background_callback_error"):
            _log.error("A job failed:\n%s", error["tb"])
            return failure(f"The run failed with an error: {error['msg']}")
        return cast(Outcome, result)

    def keep_waiting(self, token: str) -> None:
        """The queue holds only tokens, and also expires once no page waits for a worker."""
        super().keep_waiting(token)
        self.store.touch(QUEUE)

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
                    manager.redis.set(_COMPILING, str(share), ex=_COMPILING_SECONDS)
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
