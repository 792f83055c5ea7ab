"""For a team: jobs go through Redis to Celery workers."""

import atexit
import os
import shutil
import tempfile
import threading
import time
from contextlib import suppress
from functools import partial
from typing import Any, NoReturn
from urllib.parse import urlsplit

import psutil
from dash import CeleryManager

from components.hosting.job import NOTE_SECONDS, Data, run_job
from components.hosting.options import Hosting
from components.hosting.pool import GRACE_SECONDS
from components.hosting.supervision import Supervision
from solver.model.errors import InputError

try:
    import redis
    from billiard.util import set_pdeathsig
    from celery import Celery
    from celery.exceptions import BackendError
    from celery.signals import worker_process_init, worker_shutting_down
    from kombu.exceptions import OperationalError
    from redis.backoff import NoBackoff
    from redis.retry import Retry
except ImportError:
    raise InputError(
        'A broker needs the team extra: in the project\'s folder, pip install ".[team]".'
    ) from None

_TIMEOUT_SECONDS = 4
_QUEUE = "rackplan"


class _RedisBoard:
    def __init__(self, url: str) -> None:
        self.client: Any = redis.Redis.from_url(
            url,
            decode_responses=True,
            socket_timeout=_TIMEOUT_SECONDS,
            socket_connect_timeout=_TIMEOUT_SECONDS,
            retry=Retry(NoBackoff(), 1),
        )
        self.get, self.touch, self.delete = self.client.get, self.client.expire, self.client.delete
        self.set, self.add = self.client.set, partial(self.client.set, nx=True)


class TeamManager(Supervision, CeleryManager):
    board_errors = (redis.RedisError, OperationalError, BackendError, OSError)

    def __init__(self, hosting: Hosting) -> None:
        url = hosting.broker or ""
        self.board = _connect(url)
        celery = Celery("rackplan", broker=url, backend=url)
        celery.conf.update(
            task_default_queue=_QUEUE,
            # Dash stores the result itself; Celery need only record a lost process.
            task_ignore_result=True,
            task_store_errors_even_if_ignored=True,
            result_expires=NOTE_SECONDS,
            task_publish_retry_policy={"max_retries": 1},
            result_backend_transport_options={
                "retry_policy": {"max_retries": 1, "interval_start": 0}
            },
            redis_socket_timeout=_TIMEOUT_SECONDS,
            redis_socket_connect_timeout=_TIMEOUT_SECONDS,
            broker_connection_retry_on_startup=True,
            broker_connection_max_retries=None,
            # A busy worker must not hold jobs that an idle one could take.
            worker_disable_prefetch=True,
            worker_prefetch_multiplier=1,
            worker_enable_remote_control=False,
        )
        CeleryManager.__init__(self, celery)
        self.supervise(hosting)

    def make_job_fn(self, fn: Any, progress: Any, key: str | None = None) -> Any:
        # One task under one name, so that a worker need not build the page to know it.
        return CeleryManager.make_job_fn(self, partial(run_job, self.board), True, "rackplan")

    def dispatch(self, key: str, job_fn: Any, request: Data) -> str:
        # Dash's context is left out: it would copy the sign-in header to the broker.
        arguments: Any = key, self._make_progress_key(key), [request], {}
        return job_fn.apply_async(arguments, time_limit=request["max_seconds"] + GRACE_SECONDS).id

    def has_ended(self, job: str) -> bool:
        return self.handle.backend.get_task_meta(job, cache=False)["status"] == "FAILURE"


def _connect(url: str) -> Any:
    if not url.startswith(("redis://", "rediss://")):
        raise InputError("The broker must be a Redis URL: --broker redis://127.0.0.1:6379/0.")
    try:
        board = _RedisBoard(url)
        board.client.ping()
    except (redis.RedisError, ValueError) as error:
        # The URL may hold a password, so only its place is shown.
        place = urlsplit(url).netloc.rpartition("@")[2]
        raise InputError(f"The broker at {place} cannot be reached: {error}") from None
    return board


def work(broker: str | None, jobs: int) -> None:
    from solver.algorithms.solve import warm_up

    manager = TeamManager(Hosting(broker=broker, jobs=jobs))
    manager.make_job_fn(None, True)
    print("Preparing the solver; the first time this takes up to a minute.", flush=True)
    # Before the pool forks, so that every process starts warm.
    warm_up()
    # Celery's pool makes temporary folders, and an abrupt end skips its own cleaning.
    folder = tempfile.tempdir = tempfile.mkdtemp(prefix="rackplan-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    worker_process_init.connect(partial(_end_with_worker, folder), weak=False)
    worker_shutting_down.connect(partial(_end_jobs, folder), weak=False)
    print(f"rackplan worker is ready for {jobs} jobs at once. Ctrl-C ends it.", flush=True)
    manager.handle.worker_main(
        [
            "--quiet",
            "worker",
            f"--concurrency={jobs}",
            "--loglevel=WARNING",
            "--without-gossip",
            "--without-mingle",
            "--without-heartbeat",
        ]
    )


def _end_jobs(folder: str, **_: Any) -> None:
    """Celery would wait for running jobs; Ctrl-C should end everything."""
    for process in psutil.Process().children():
        process.kill()
    _exit(folder, 0)


def _end_with_worker(folder: str, **_: Any) -> None:
    def watch(parent: int) -> None:
        while os.getppid() == parent:
            time.sleep(1)
        _exit(folder, 1)

    threading.Thread(target=watch, args=(os.getppid(),), daemon=True).start()
    # On Linux Celery has this process killed with its parent, before it could clean up.
    with suppress(OSError):
        set_pdeathsig(0)


def _exit(folder: str, status: int) -> NoReturn:
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(status)
