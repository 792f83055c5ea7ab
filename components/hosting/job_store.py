"""The short-lived keys through which the server and a job communicate, wherever the job runs.

Each key is named after the job's token, which the page chose:
- `request` holds the job's inputs until the job starts.
- `command` is run, stop or cancel. It expires when the page no longer polls.
- `heartbeat` changes every second while the job is alive.
- a `part` is a piece of the result that is ready early.
"""

from typing import Any, NotRequired, Protocol, TypedDict

# Browsers wake a hidden tab only once per minute, so a key must outlast two missed polls.
KEEP_SECONDS = 150
LOST = "The run ended unexpectedly because its process was lost. Your edits are kept; run again."
OUT_OF_MEMORY = "The server ran out of memory. Your edits are kept; try a smaller task."
NOT_STARTED = "Stopped before the run had started."


class Outcome(TypedDict):
    """How a job ended: with a `value` or with `errors`. Hosting never looks inside the value."""

    value: NotRequired[object]
    errors: NotRequired[list[str]]
    notice: NotRequired[str | None]
    token: NotRequired[str]


# What a job reports while it runs. Hosting passes it on, and only adds to it.
Snapshot = dict[str, Any]


class JobStore(Protocol):
    """Memory or Redis. A key expires KEEP_SECONDS after it was last set or touched."""

    def get(self, key: str) -> str | None: ...
    def set(self, key: str, value: str) -> object: ...
    def add(self, key: str, value: str) -> object: ...
    def touch(self, key: str) -> object: ...
    def delete(self, key: str) -> object: ...


def job_key(token: str, name: str) -> str:
    return f"rackplan-{token}-{name}"


def part_key(token: str, name: str) -> str:
    return job_key(token, f"part-{name}")


def failure(*messages: str) -> Outcome:
    return {"errors": list(messages)}
