"""What both of Dash's managers lack: limits, a gentle stop, and a word when a job is lost.

Dash does not document how it calls a manager, or how a manager calls a job. All that we know of
that is in this module, and tests/test_internals.py holds Dash to it.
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
from typing import Any

from dash.background_callback.managers import BaseBackgroundCallbackManager

from components.hosting.board import (
    LOST,
    NOT_STARTED,
    NOTE_SECONDS,
    Board,
    Data,
    failure,
    note,
    part_note,
)
from components.hosting.job import Job
from components.hosting.options import Hosting
from components.hosting.pool import Pool
from components.jobs.dispatch import check_request
from solver.model.errors import InputError

TOKEN = re.compile(r"[0-9a-f]{32}")
_SILENCE_SECONDS = 15
_SECONDS_BETWEEN_SWEEPS = 5
_log = logging.getLogger(__name__)


@dataclass
class _Ticket:
    # Kept until the page releases the job, since the answer that carries it may be lost.
    outcome: Data | None = None
    polled: float = field(default_factory=time.monotonic)
    pulse: str | None = None
    pulse_changed: float = 0.0


class Supervision(BaseBackgroundCallbackManager):
    """Goes before a Dash manager among a class's bases. A job's token is its key and its id."""

    board: Board
    board_errors: tuple[type[Exception], ...]
    board_failure: str
    # Only where jobs run.
    pool: Pool

    def supervise(self, hosting: Hosting) -> None:
        self.hosting = hosting
        self._tickets: dict[str, _Ticket] = {}
        self._lock = threading.Lock()
        threading.Thread(target=self._keep_sweeping, daemon=True).start()

    def dispatch(self, token: str, arguments: tuple[Any, ...]) -> None:
        """Sees that `job_function()` is called with `arguments`, here or on a worker."""
        raise NotImplementedError

    def compiled_share(self) -> float | None:
        """None once the solver is ready; 0 while it is not known whether it must be compiled."""
        raise NotImplementedError

    def keep_waiting(self, token: str) -> None:
        self.board.touch(note(token, "request"), NOTE_SECONDS)

    def sweep(self) -> None:
        for token, ticket in list(self._tickets.items()):
            if time.monotonic() - ticket.polled > NOTE_SECONDS:
                self.terminate_job(token)

    def close(self) -> None:
        for token in list(self._tickets):
            self.terminate_job(token)

    def signal(self, token: str, wish: str) -> None:
        """The page's Stop, or its farewell. Either may arrive ahead of the job itself."""
        if wish == "cancel" and token in self._tickets:
            self.terminate_job(token)
        else:
            with suppress(*self.board_errors):
                self.board.set(note(token, "wish"), wish, NOTE_SECONDS)

    def part(self, token: str, name: str) -> str | None:
        with suppress(*self.board_errors):
            return self.board.get(part_note(token, name))
        return None

    def job_function(self) -> Any:
        """Dash's wrapper, which stores a job's progress and its result. One serves all jobs."""
        return super().make_job_fn(self._run, True, "rackplan")

    def clear_unless_awaited(self, token: str) -> None:
        if token not in self._tickets:
            with suppress(*self.board_errors):
                notes = [note(token, name) for name in ("wish", "request", "pulse")]
                for key in (*notes, token, self._make_progress_key(token)):
                    self.board.delete(key)

    def _run(self, set_progress: Callable[[Data], object], token: str, seconds: float) -> Data:
        return Job(self.board, token, set_progress).run(self.pool, seconds)

    def _keep_sweeping(self) -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_SWEEPS)
            with suppress(*self.board_errors):
                self.sweep()

    # From here on, what Dash calls.

    def make_job_fn(self, fn: Any, progress: Any, key: str | None = None) -> None:
        """Every background callback is `perform`, which the job processes import themselves."""

    def build_cache_key(self, fn: Any, args: Any, *_: Any, **__: Any) -> str:
        token = str(args[0].get("token")) if isinstance(args[0], dict) else ""
        return token if TOKEN.fullmatch(token) else secrets.token_hex(16)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        """Never raises: Dash would keep the cause to itself, and the page ask again for ever."""
        with self._lock:
            # A request that is sent again, its answer having been lost, is the same job.
            if key in self._tickets:
                return key
            active = sum(other.outcome is None for other in list(self._tickets.values()))
            ticket = self._tickets[key] = _Ticket()
        try:
            self._start(key, args[0], active)
        except InputError as error:
            ticket.outcome = failure(*error.messages())
        except self.board_errors as error:
            _log.warning("A job could not be queued: %s", error)
            ticket.outcome = failure(self.board_failure)
        except Exception as error:
            _log.exception("A job could not be started")
            ticket.outcome = failure(f"The run could not be started: {error!r}")
        return key

    def _start(self, token: str, request: Any, active: int) -> None:
        if not isinstance(request, dict) or request.get("token") != token:
            raise InputError("The request has no valid token.")
        self.board.add(note(token, "wish"), "run", NOTE_SECONDS)
        check_request(request)
        if active >= self.hosting.max_queue:
            raise InputError(
                f"The server is full: its limit is {self.hosting.max_queue} running or waiting "
                "jobs. Try again in a moment."
            )
        # On the board and not in the queue, where nothing can expire or be withdrawn.
        self.board.set(note(token, "request"), json.dumps(request), NOTE_SECONDS)
        # Dash's context is left out: it would copy the sign-in header to the broker.
        own = [token, self.hosting.max_seconds]
        self.dispatch(token, (token, self._make_progress_key(token), own, {}))

    def terminate_job(self, job: str | None) -> None:
        """Never a kill: the process stays warm for the next job."""
        if job and self._tickets.pop(job, None):
            self.clear_unless_awaited(job)

    def job_running(self, job: str) -> bool:
        return job in self._tickets and self._tickets[job].outcome is None

    def get_updated_props(self, key: str) -> Data:
        return {}

    def get_progress(self, key: str) -> Any:
        if (ticket := self._tickets.get(key)) is None or ticket.outcome:
            return None
        ticket.polled = time.monotonic()
        try:
            self.board.touch(note(key, "wish"), NOTE_SECONDS)
            if (pulse := self.board.get(note(key, "pulse"))) and pulse != ticket.pulse:
                ticket.pulse, ticket.pulse_changed = pulse, ticket.polled
            if ticket.pulse:
                progress = super().get_progress(key)
                return progress and [progress[0] | {"token": key}]
            self.keep_waiting(key)
            cause = "slot" if self.compiled_share() is None else "compiling"
        except self.board_errors:
            ticket.outcome = failure(self.board_failure)
            return None
        return [{"token": key, "waiting": cause}]

    def get_result(self, key: str, job: str | None) -> Any:
        if (ticket := self._tickets.get(key)) is None:
            return self.UNDEFINED
        try:
            ticket.outcome = ticket.outcome or self._outcome(key, ticket)
        except self.board_errors:
            ticket.outcome = failure(self.board_failure)
        if ticket.outcome is None:
            return self.UNDEFINED
        with suppress(*self.board_errors):
            for name in ("wish", "request", "pulse"):
                self.board.delete(note(key, name))
        return ticket.outcome | {"token": key}

    def _outcome(self, token: str, ticket: _Ticket) -> Data | None:
        # Asked before the result is read, or a job that ends in between would look lost.
        silent = ticket.pulse and time.monotonic() - ticket.pulse_changed > _SILENCE_SECONDS
        wish = self.board.get(note(token, "wish"))
        if (result := super().get_result(token, None)) is not self.UNDEFINED:
            if error := result.get("background_callback_error"):
                _log.error("A job failed:\n%s", error["tb"])
                return failure(f"The run failed with an error: {error['msg']}")
            return dict(result)
        if silent or wish is None:
            return failure(LOST)
        if wish == "stop" and not self.board.get(note(token, "pulse")):
            return failure(NOT_STARTED)
        return None
