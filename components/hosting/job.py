"""Runs one job: passes the page's commands to a job process, and its progress back to the page."""

import time
from collections.abc import Callable
from contextlib import suppress

from components.hosting.job_store import (
    LOST,
    NOT_STARTED,
    JobStore,
    Outcome,
    Snapshot,
    failure,
    job_key,
    part_key,
)
from components.hosting.pool import JobProcess, Pool

# How long a job may go on after a stop, before its process is treated as hung.
GRACE_SECONDS = 120
_POLL_SECONDS = 0.05
_CANCELLED = "The run was cancelled, because the page stopped asking for its result."


class Job:
    def __init__(self, store: JobStore, token: str, report: Callable[[Snapshot], object]) -> None:
        self._store, self._token, self._report = store, token, report
        self._heartbeat = ""
        self._parts: list[str] = []

    def run(self, pool: Pool, max_seconds: float) -> Outcome:
        """Blocks until there is a `value` or there are `errors`."""
        while (command := self._command()) == "run":
            if process := pool.acquire(_POLL_SECONDS):
                try:
                    return self._run_on(process, max_seconds)
                except (EOFError, OSError):
                    return failure(LOST)
                finally:
                    pool.release(process)
                    self._remove_parts()
        return failure(NOT_STARTED if command == "stop" else _CANCELLED)

    def _run_on(self, process: JobProcess, max_seconds: float) -> Outcome:
        # The request is deleted once it is read, so a job that is delivered twice runs once.
        if (request := self._store.get(job_key(self._token, "request"))) is None:
            return failure(_CANCELLED)
        self._send_heartbeat()
        self._store.delete(job_key(self._token, "request"))
        process.begin(request)
        deadline, notice, stopped = time.monotonic() + max_seconds, None, None
        while stopped is None or time.monotonic() < stopped + GRACE_SECONDS:
            command, now = self._command(), time.monotonic()
            if stopped is None and (command != "run" or now > deadline):
                stopped = now
                process.stop()
                if command == "run":
                    notice = f"Stopped at this server's limit of {max_seconds:g} s per job."
            kind, content = process.receive(_POLL_SECONDS)
            if kind == "outcome":
                return failure(_CANCELLED) if command == "cancel" else content | {"notice": notice}
            # If the store is gone, the next read of the command ends the job.
            with suppress(Exception):
                if command != "cancel":
                    self._send_heartbeat()
                    self._pass_on(kind, content)
        return failure("The run did not stop in time, and was ended. Your edits are kept.")

    def _command(self) -> str:
        try:
            return self._store.get(job_key(self._token, "command")) or "cancel"
        except Exception:  # Without the store nobody can collect the result.
            return "cancel"

    def _send_heartbeat(self) -> None:
        if self._heartbeat != (second := f"{time.monotonic():.0f}"):
            self._heartbeat = second
            self._store.set(job_key(self._token, "heartbeat"), second)

    def _pass_on(self, kind: str | None, content: Snapshot) -> None:
        """Progress keeps only its latest value, so it names the parts, which are stored apart."""
        if kind == "parts":
            for name, text in content.items():
                self._store.set(part_key(self._token, name), text)
                self._parts.append(name)
        elif kind == "progress":
            self._report(content | {"parts": self._parts})

    def _remove_parts(self) -> None:
        with suppress(Exception):
            for name in self._parts:
                self._store.delete(part_key(self._token, name))
