"""A job process. It talks only to its parent, so it is the same with or without a broker.

It receives a request as JSON, or None to stop the job. It sends a kind with its content: first
`compiling` and `ready`; then for each job `parts`, `progress` and at last `outcome`.
"""

import json
import logging
import os
import shutil
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from glob import escape, glob
from queue import SimpleQueue
from typing import Any

from components.hosting.job_store import Outcome, Snapshot, failure
from solver.model.errors import InputError

_Send = Callable[[str, Any], None]
_Jobs = SimpleQueue[tuple[str, threading.Event]]


def work(pipe: Any, folder_prefix: str | None) -> None:
    # Ctrl-C reaches the whole process group; the parent ends its processes itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    jobs: _Jobs = SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, jobs, folder_prefix), daemon=True).start()
    sending = threading.Lock()

    def send(kind: str, content: Any) -> None:
        with sending, suppress(OSError):
            pipe.send((kind, content))

    from components.jobs.dispatch import perform
    from solver.planning.preparation import prepare

    prepare(lambda fraction: send("compiling", max(fraction, 0.01)))
    send("ready", None)
    while True:
        send("outcome", _outcome(perform, send, *jobs.get()))


def _listen(pipe: Any, jobs: _Jobs, folder_prefix: str | None) -> None:
    stopping = threading.Event()
    with suppress(EOFError, OSError):
        while True:
            if (request := pipe.recv()) is None:
                stopping.set()
            else:
                jobs.put((request, stopping := threading.Event()))
    # A parent that was killed cannot clean up, so its processes do.
    for folder in glob(escape(folder_prefix) + "*") if folder_prefix else []:
        shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


def _outcome(
    perform: Callable[..., object], send: _Send, request: str, stopping: threading.Event
) -> Outcome:
    from plotly.io.json import to_json_plotly

    sent: set[str] = set()

    def report(progress: Snapshot) -> None:
        parts = progress.get("parts") or {}
        if new := {name: to_json_plotly(parts[name]) for name in parts if name not in sent}:
            sent.update(new)
            send("parts", new)
        send("progress", progress | {"parts": None})

    try:
        return {"value": perform(report, json.loads(request), stopping.is_set)}
    except InputError as error:
        return failure(*error.messages())
    except Exception as error:
        logging.getLogger(__name__).exception("A job failed")
        return failure(f"The run failed with an error: {error!r}")
