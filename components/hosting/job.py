"""A job, as the process that runs it sees it.

Server and job talk through a board of short-lived notes, named by a token that the page chose:
`wish` is run, stop or cancel, and lapses when the page no longer polls; `pulse` changes for as
long as the job lives.
"""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, Protocol

from components.work import perform
from solver.model.errors import InputError

# Browsers wake a hidden tab only once a minute.
NOTE_SECONDS = 150
_GLANCE_SECONDS = 0.05

Data = dict[str, Any]


class Board(Protocol):
    """The part of diskcache's interface that a broker has to match."""

    def get(self, key: str) -> str | None: ...
    def set(self, key: str, value: str, expire: int) -> object: ...
    def add(self, key: str, value: str, expire: int) -> object: ...
    def touch(self, key: str, expire: int) -> object: ...
    def delete(self, key: str) -> object: ...


def wish_key(token: str) -> str:
    return f"rackplan-wish-{token}"


def pulse_key(token: str) -> str:
    return f"rackplan-pulse-{token}"


def failure(token: str, *messages: str) -> Data:
    return {"token": token, "errors": list(messages)}


def run_job(board: Board, set_progress: Callable[[Data], object], request: Data) -> Data:
    """Wraps the background callback. It returns `value` or `errors`, and never raises."""
    token = request["token"]
    with _Watch(board, token, request["max_seconds"]) as watch:
        try:
            if not watch.cancelled:
                value = perform(lambda d: set_progress({"token": token, **d}), request, watch.stop)
        except InputError as error:
            return failure(token, *error.messages())
        except Exception as error:
            logging.getLogger(__name__).exception("A job failed")
            return failure(token, f"The run failed with an error: {error!r}")
    if watch.cancelled:
        return failure(token, "The run was given up, because the page stopped asking for it.")
    notice = f"Stopped at this server's limit of {request['max_seconds']:g} s a job."
    return {"token": token, "value": value, "notice": notice if watch.overtime else None}


class _Watch:
    """Reads the board on a thread of its own, so that a search's `stop` costs nothing."""

    def __init__(self, board: Board, token: str, max_seconds: float) -> None:
        self.cancelled = self.overtime = False
        self._board, self._token, self._wish, self._pulse = board, token, "run", ""
        self._deadline = time.monotonic() + max_seconds
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._keep_watch, daemon=True)

    def __enter__(self) -> "_Watch":
        self._glance()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        self._thread.join()

    def stop(self) -> bool:
        self.overtime = time.monotonic() > self._deadline
        return self.cancelled or self.overtime or self._wish == "stop"

    def _keep_watch(self) -> None:
        while not self.cancelled and not self._finished.wait(_GLANCE_SECONDS):
            self._glance()

    def _glance(self) -> None:
        try:
            self._wish = self._board.get(wish_key(self._token)) or "cancel"
            if self._wish != "cancel" and self._pulse != (second := f"{time.monotonic():.0f}"):
                self._pulse = second
                self._board.set(pulse_key(self._token), second, NOTE_SECONDS)
        except Exception:  # Without the board nobody can collect the result.
            self._wish = "cancel"
        self.cancelled = self._wish == "cancel"
