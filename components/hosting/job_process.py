"""A job process. It talks only to its parent, so it is the same with or without a broker.

It receives a request as JSON, or None to stop the job. It sends a kind with its content: first
`compiling` and `ready`; then for each job `parts`, `progress` and at last `outcome`.
"""

import gc
import json
import logging
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from components.hosting.job_store import OUT_OF_MEMORY, Outcome, Snapshot, failure
from solver.model.errors import InputError
from solver.model.expiring import clear_cached_functions

_Send = Callable[[str, Any], None]
_Jobs = SimpleQueue[tuple[str, threading.Event]]


def work(pipe: Any) -> None:
    # Ctrl-C reaches the whole process group; the parent ends its processes itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    jobs: _Jobs = SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, jobs), daemon=True).start()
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
        # The process waits for the next job, and should hold nothing of this one.
        clear_cached_functions()
        gc.collect()


def _listen(pipe: Any, jobs: _Jobs) -> None:
    stopping = threading.Event()
    with suppress(EOFError, OSError):
        while True:
            if (request := pipe.recv()) is None:
                stopping.set()
            else:
                jobs.put((request, stopping := threading.Event()))
            del request
    # The pipe closes when the parent ends, however it ends.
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
    except MemoryError:
        return failure(OUT_OF_MEMORY)
    except Exception as error:
        logging.getLogger(__name__).exception("A job failed")
        return failure(f"The run failed with an error: {error!r}")
