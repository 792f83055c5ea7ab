"""What both of Dash's managers lack: limits, a gentle stop, and a word when a job is lost."""

import logging
import re
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from dash.background_callback.managers import BaseBackgroundCallbackManager

from components.hosting.job import NOTE_SECONDS, Board, Data, failure, pulse_key, wish_key
from components.hosting.options import Hosting
from components.work import check_request
from solver.model.errors import InputError

TOKEN = re.compile(r"[0-9a-f]{32}")
_SILENCE_SECONDS = 15
_DIED = "The run ended unexpectedly: its process was lost. Your edits are kept; run again."
_UNREACHABLE = "The job broker cannot be reached. Your edits are kept; run again once it is back."


@dataclass
class _Ticket:
    token: str
    job: str | None = None
    outcome: Data | None = None
    polled: float = field(default_factory=time.monotonic)
    pulse: str | None = None
    pulse_changed: float = 0.0


class Supervision(BaseBackgroundCallbackManager):
    """Goes before a Dash manager among a class's bases. Dash's job id is the job's cache key."""

    board: Board
    board_errors: tuple[type[Exception], ...] = ()

    def supervise(self, hosting: Hosting) -> None:
        self.hosting = hosting
        self._tickets: dict[str, _Ticket] = {}
        self._admitting = threading.Lock()

    def dispatch(self, key: str, job_fn: Any, request: Data) -> str:
        """Hand a job over, and return a name for `has_ended`."""
        raise NotImplementedError

    def has_ended(self, job: str) -> bool:
        raise NotImplementedError

    def is_compiling(self) -> bool:
        return False

    def close(self) -> None:
        for key in list(self._tickets):
            self.terminate_job(key)

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> str:
        request = args[0] if isinstance(args[0], dict) else {}
        ticket = _Ticket(str(request.get("token")))
        try:
            if not TOKEN.fullmatch(ticket.token):
                raise InputError("The request has no valid token.")
            check_request(request)
            self._admit(key, ticket)
            self.board.add(wish_key(ticket.token), "run", NOTE_SECONDS)
            ticket.job = self.dispatch(
                key, job_fn, request | {"max_seconds": self.hosting.max_seconds}
            )
        except InputError as error:
            ticket.outcome = failure(ticket.token, *error.messages())
        except self.board_errors:
            logging.getLogger(__name__).warning("The job broker cannot be reached.")
            ticket.outcome = failure(ticket.token, _UNREACHABLE)
        self._tickets[key] = ticket
        return key

    def _admit(self, key: str, ticket: _Ticket) -> None:
        with self._admitting:
            for old_key, old in list(self._tickets.items()):
                if time.monotonic() - old.polled > NOTE_SECONDS:
                    self.terminate_job(old_key)
            active = sum(other.outcome is None for other in list(self._tickets.values()))
            if active >= self.hosting.max_queue:
                raise InputError(
                    f"The server is full: its limit is {self.hosting.max_queue} running or waiting "
                    "jobs. Try again in a moment."
                )
            self._tickets[key] = ticket

    def signal(self, token: str, wish: str) -> None:
        """The page's Stop, or its farewell when it closes."""
        for key, ticket in list(self._tickets.items()):
            if ticket.token == token and wish == "cancel":
                self.terminate_job(key)
        with suppress(*self.board_errors):
            self.board.set(wish_key(token), wish, NOTE_SECONDS)

    def terminate_job(self, job: str | None) -> None:
        """Never a kill: the process stays warm for the next job."""
        if (ticket := self._tickets.pop(job or "", None)) and ticket.job:
            with suppress(*self.board_errors):
                self.board.delete(wish_key(ticket.token))
                self.board.delete(pulse_key(ticket.token))

    def job_running(self, job: str) -> bool:
        return job in self._tickets

    def get_updated_props(self, key: str) -> Data:
        return {}

    def get_progress(self, key: str) -> Any:
        ticket = self._tickets.get(key)
        if ticket is None or ticket.outcome:
            return None
        ticket.polled = time.monotonic()
        try:
            self.board.touch(wish_key(ticket.token), NOTE_SECONDS)
            if (pulse := self.board.get(pulse_key(ticket.token))) and pulse != ticket.pulse:
                ticket.pulse, ticket.pulse_changed = pulse, ticket.polled
            if ticket.pulse:
                return super().get_progress(key)
        except self.board_errors:
            ticket.outcome = failure(ticket.token, _UNREACHABLE)
        return [{"token": ticket.token, "waiting": "compiling" if self.is_compiling() else "slot"}]

    def get_result(self, key: str, job: str | None) -> Any:
        if (ticket := self._tickets.get(key)) is None:
            return self.UNDEFINED
        try:
            outcome = ticket.outcome or self._outcome(key, ticket)
        except self.board_errors:
            outcome = failure(ticket.token, _UNREACHABLE)
        if outcome is not self.UNDEFINED:
            self.terminate_job(key)
        return outcome

    def _outcome(self, key: str, ticket: _Ticket) -> Any:
        # Asked before the result is read, or a job that ends in between would look lost.
        silent = ticket.pulse and time.monotonic() - ticket.pulse_changed > _SILENCE_SECONDS
        wish = self.board.get(wish_key(ticket.token))
        lost = silent or wish is None or self.has_ended(ticket.job or "")
        if (result := super().get_result(key, None)) is not self.UNDEFINED:
            return result
        if lost:
            return failure(ticket.token, _DIED)
        if wish == "stop" and not self.board.get(pulse_key(ticket.token)):
            return failure(ticket.token, "Stopped before the run had started.")
        return self.UNDEFINED
