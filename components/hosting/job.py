"""Sees one job through: carries the page's wishes to a job process, and its reports back."""

import time
from collections.abc import Callable
from contextlib import suppress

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
from components.hosting.pool import JobProcess, Pool

# Beyond a stop, before the job's process is taken for hung.
GRACE_SECONDS = 120
_GLANCE_SECONDS = 0.05
_GIVEN_UP = "The run was given up, because the page stopped asking for it."


class Job:
    def __init__(self, board: Board, token: str, report: Callable[[Data], object]) -> None:
        self._board, self._token, self._report = board, token, report
        self._pulse = ""
        self._parts: list[str] = []

    def run(self, pool: Pool, max_seconds: float) -> Data:
        """Blocks until there is a `value` or there are `errors`."""
        while (wish := self._wish()) == "run":
            if process := pool.take(_GLANCE_SECONDS):
                try:
                    return self._run_on(process, max_seconds)
                except (EOFError, OSError):
                    return failure(LOST)
                finally:
                    pool.give_back(process)
                    self._remove_parts()
        return failure(NOT_STARTED if wish == "stop" else _GIVEN_UP)

    def _run_on(self, process: JobProcess, max_seconds: float) -> Data:
        # Taken off the board, so that a job that the broker delivers twice runs once.
        if (request := self._board.get(note(self._token, "request"))) is None:
            return failure(_GIVEN_UP)
        self._beat()
        self._board.delete(note(self._token, "request"))
        process.begin(request)
        deadline, notice, stopped = time.monotonic() + max_seconds, None, None
        while stopped is None or time.monotonic() < stopped + GRACE_SECONDS:
            wish, now = self._wish(), time.monotonic()
            if stopped is None and (wish != "run" or now > deadline):
                stopped = now
                process.stop()
                if wish == "run":
                    notice = f"Stopped at this server's limit of {max_seconds:g} s a job."
            kind, content = process.receive(_GLANCE_SECONDS)
            if kind == "outcome":
                return failure(_GIVEN_UP) if wish == "cancel" else content | {"notice": notice}
            # If the board is gone, the next glance at the wish ends the job.
            with suppress(Exception):
                if wish != "cancel":
                    self._beat()
                    self._pass_on(kind, content)
        return failure("The run did not stop in time, and was ended. Your edits are kept.")

    def _wish(self) -> str:
        try:
            return self._board.get(note(self._token, "wish")) or "cancel"
        except Exception:  # Without the board nobody can collect the result.
            return "cancel"

    def _beat(self) -> None:
        if self._pulse != (second := f"{time.monotonic():.0f}"):
            self._pulse = second
            self._board.set(note(self._token, "pulse"), second, NOTE_SECONDS)

    def _pass_on(self, kind: str | None, content: Data) -> None:
        """Progress keeps only its latest value, so parts are stored apart and only named in it."""
        if kind == "parts":
            for name, text in content.items():
                self._board.set(part_note(self._token, name), text, NOTE_SECONDS)
                self._parts.append(name)
        elif kind == "progress":
            self._report(content | {"parts": self._parts})

    def _remove_parts(self) -> None:
        with suppress(Exception):
            for name in self._parts:
                self._board.delete(part_note(self._token, name))
