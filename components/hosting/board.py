"""The short-lived notes through which the server and a job talk, wherever the job runs.

They are named by a token that the page chose. `request` waits for the job to take it; `wish` is
run, stop or cancel, and lapses when the page no longer polls; `pulse` changes for as long as the
job lives; a `part` is a piece of the answer that is ready early.
"""

from typing import Any, Protocol

# Browsers wake a hidden tab only once a minute.
NOTE_SECONDS = 150
LOST = "The run ended unexpectedly: its process was lost. Your edits are kept; run again."
NOT_STARTED = "Stopped before the run had started."

Data = dict[str, Any]


class Board(Protocol):
    """The part of diskcache's interface that a broker has to match."""

    def get(self, key: str) -> str | None: ...
    def set(self, key: str, value: str, expire: int) -> object: ...
    def add(self, key: str, value: str, expire: int) -> object: ...
    def touch(self, key: str, expire: int) -> object: ...
    def delete(self, key: str) -> object: ...


def note(token: str, name: str) -> str:
    return f"rackplan-{token}-{name}"


def part_note(token: str, name: str) -> str:
    return note(token, f"part-{name}")


def failure(*messages: str) -> Data:
    return {"errors": list(messages)}
