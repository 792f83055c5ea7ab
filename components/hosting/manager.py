"""Dash's job manager, with limits, a stop that keeps the result, and reports of lost jobs.

Dash does not document how it calls a manager, or how a manager calls a job. All code that
depends on this is here and in team.py, and tests/test_internals.py fails if Dash changes it.
"""

import json
import logging
import re
import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, cast

from dash.background_callback.managers import BaseBackgroundCallbackManager

from components.hosting.job import Job
from components.hosting.job_store import (
    KEEP_SECONDS,
    LOST,
    NOT_STARTED,
    OUT_OF_MEMORY,
    JobStore,
    Outcome,
    Snapshot,
    failure,
    job_key,
    part_key,
)
from components.hosting.options import Hosting
from components.hosting.pool import Pool
from components.jobs.dispatch import check_request
from components.jobs.requests import JobRequest
from solver.model.errors import InputError
from solver.model.expiring import forget_expired
from solver.model.notices import Notice

TOKEN = re.compile(r"[0-9a-f]{32}")
# A running job's heartbeat changes every second. This long without one means that it is lost.
_SILENCE_SECONDS = 15
_SECONDS_BETWEEN_SWEEPS = 5
_log = logging.getLogger(__name__)


@dataclass
class _JobRecord:
    # Kept until the page releases the job, since the answer that carries it may be lost.
    outcome: Outcome | None = None
    polled: float = field(default_factory=time.monotonic)
    heartbeat: str | None = None
    heartbeat_changed: float = 0.0


class JobManager(BaseBackgroundCallbackManager):
    """What the local manager and the team's share. A job's token is Dash's key and job id."""

    store: JobStore
    store_errors: tuple[type[Exception], ...]
    store_failure = ""
    # Set only in the process that runs the jobs.
    pool: Pool

    def start_managing(self, hosting: Hosting) -> None:
        self.hosting = hosting
        self._records: dict[str, _JobRecord] = {}
        self._lock = threading.Lock()
        threading.Thread(target=self._keep_sweeping, daemon=True).start()

    def dispatch(self, token: str) -> None:
        """Has `run_job` called, here or on a worker."""
        raise NotImplementedError

    def take_progress(self, token: str) -> Snapshot | None:
        """The job's latest report, unless it has been taken."""
        raise NotImplementedError

    def take_outcome(self, token: str) -> Outcome | None:
        raise NotImplementedError

    def compiled_share(self) -> float | None:
        """None once the solver is ready; 0 while it is not known whether it must be compiled."""
        raise NotImplementedError

    def keep_waiting(self, token: str) -> None:
        self.store.touch(job_key(token, "request"))

    def sweep(self) -> None:
        forget_expired()
        for token, record in list(self._records.items()):
            if time.monotonic() - record.polled > KEEP_SECONDS:
                self.terminate_job(token)

    def close(self) -> None:
        for token in list(self._records):
            self.terminate_job(token)

    def signal(self, token: str, command: str) -> None:
        """Handles a stop or cancel request. Either may arrive before the job itself."""
        if command == "cancel" and token in self._records:
            self.terminate_job(token)
        else:
            with suppress(*self.store_errors):
                self.store.set(job_key(token, "command"), command)

    def part(self, token: str, name: str) -> str | None:
        with suppress(*self.store_errors):
            return self.store.get(part_key(token, name))
        return None

    def progress_key(self, token: str) -> str:
        return str(self._make_progress_key(token))

    def clear_unless_awaited(self, token: str) -> None:
        if token not in self._records:
            with suppress(*self.store_errors):
                keys = [job_key(token, name) for name in ("command", "request", "heartbeat")]
                for key in (*keys, token, self.progress_key(token)):
                    self.store.delete(key)

    def run_job(
        self, set_progress: Callable[[Snapshot], object], token: str, seconds: float
    ) -> Outcome:
        return Job(self.store, token, set_progress).run(self.pool, seconds)

    def _keep_sweeping(self) -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_SWEEPS)
            with suppress(*self.store_errors):
                self.sweep()

    # Dash calls the methods below.

    def make_job_fn(self, fn: Any, progress: Any, key: str | None = None) -> None:
        """Every background callback is `perform`, which the job processes import themselves."""

    def build_cache_key(self, fn: Any, args: Any, *_: Any, **__: Any) -> str:
        token = str(args[0].get("token")) if isinstance(args[0], dict) else ""
        return token if TOKEN.fullmatch(token) else secrets.token_hex(16)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        """Never raises, because Dash would hide the cause and the page would poll for ever."""
        with self._lock:
            # The page sends a request again if the answer was lost. It is still the same job.
            if key in self._records:
                return key
            active = sum(other.outcome is None for other in list(self._records.values()))
            record = self._records[key] = _JobRecord()
        try:
            self._start(key, args[0], active)
        except InputError as error:
            record.outcome = failure(*error.messages())
        except MemoryError:
            record.outcome = failure(OUT_OF_MEMORY)
        except self.store_errors as error:
            _log.warning("A job could not be queued: %s", error)
            record.outcome = failure(self.store_failure)
        except Exception as error:
            _log.exception("A job could not be started")
            record.outcome = failure(f"The run could not be started: {error!r}")
        return key

    def _start(self, token: str, request: Any, active: int) -> None:
        if not isinstance(request, dict) or request.get("token") != token:
            raise InputError(Notice("bad_token", "The request has no valid token."))
        self.store.add(job_key(token, "command"), "run")
        check_request(cast(JobRequest, request))
        if active >= self.hosting.max_queue:
            template = (
                "The server is full: its limit is {limit} running or waiting jobs. "
                "Try again in a moment."
            )
            raise InputError(Notice("queue_full", template, limit=self.hosting.max_queue))
        # The request goes in the store, since a queued message cannot expire or be deleted.
        self.store.set(job_key(token, "request"), json.dumps(request))
        self.dispatch(token)

    def terminate_job(self, job: str | None) -> None:
        """Does not kill the job's process, which is kept ready for the next job."""
        if job and self._records.pop(job, None):
            self.clear_unless_awaited(job)

    def job_running(self, job: str) -> bool:
        return job in self._records and self._records[job].outcome is None

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}

    def get_progress(self, key: str) -> Any:
        if (record := self._records.get(key)) is None or record.outcome:
            return None
        record.polled = time.monotonic()
        try:
            self.store.touch(job_key(key, "command"))
            if (
                heartbeat := self.store.get(job_key(key, "heartbeat"))
            ) and heartbeat != record.heartbeat:
                record.heartbeat, record.heartbeat_changed = heartbeat, record.polled
            if record.heartbeat:
                progress = self.take_progress(key)
                return progress and [progress | {"token": key}]
            self.keep_waiting(key)
            cause = "slot" if self.compiled_share() is None else "compiling"
        except self.store_errors:
            record.outcome = failure(self.store_failure)
            return None
        return [{"token": key, "waiting": cause}]

    def get_result(self, key: str, job: str | None) -> Any:
        if (record := self._records.get(key)) is None:
            return self.UNDEFINED
        try:
            record.outcome = record.outcome or self._outcome(key, record)
        except self.store_errors:
            record.outcome = failure(self.store_failure)
        if record.outcome is None:
            return self.UNDEFINED
        with suppress(*self.store_errors):
            for name in ("command", "request", "heartbeat"):
                self.store.delete(job_key(key, name))
        return record.outcome | {"token": key}

    def _outcome(self, token: str, record: _JobRecord) -> Outcome | None:
        # Asked before the result is read, or a job that ends in between would look lost.
        silent = record.heartbeat and time.monotonic() - record.heartbeat_changed > _SILENCE_SECONDS
        command = self.store.get(job_key(token, "command"))
        if outcome := self.take_outcome(token):
            return outcome
        if silent or command is None:
            return failure(LOST)
        if command == "stop" and not self.store.get(job_key(token, "heartbeat")):
            return failure(NOT_STARTED)
        return None
