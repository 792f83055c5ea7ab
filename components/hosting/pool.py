"""Warm job processes on this machine. They are spawned, as Windows and macOS require."""

import multiprocessing
import os
import shutil
import signal
import threading
from collections import deque
from contextlib import suppress
from functools import partial
from multiprocessing.connection import wait
from typing import Any

from components.hosting.job import NOTE_SECONDS, Data, run_job

# Beyond a job's own limit, before its process is taken for hung.
GRACE_SECONDS = 120


class Pool:
    """Each slot is a thread that owns one process. Slots beyond the first open on demand."""

    def __init__(self, folder: str, slots: int) -> None:
        self.is_warm = False
        self._folder, self._most_slots, self._slots = folder, slots, 0
        self._queue: deque[tuple[str, Data]] = deque()
        self._unfinished: set[str] = set()
        self._processes: set[Any] = set()
        self._changed = threading.Condition()
        self._closed = False
        self._open_slot()

    def submit(self, key: str, request: Data) -> None:
        with self._changed:
            self._queue.append((key, request))
            self._unfinished.add(key)
            if self.is_warm and self._slots < min(len(self._unfinished), self._most_slots):
                self._open_slot()
            self._changed.notify()

    def has_ended(self, key: str) -> bool:
        return key not in self._unfinished

    def close(self) -> None:
        with self._changed:
            self._closed = True
            processes = list(self._processes)
            self._changed.notify_all()
        for process in processes:
            self._end(process)

    def _open_slot(self) -> None:
        self._slots += 1
        threading.Thread(target=self._keep_slot, daemon=True).start()

    def _keep_slot(self) -> None:
        context = multiprocessing.get_context("spawn")
        while True:
            pipe, their_pipe = context.Pipe()
            process = context.Process(target=_work, args=(their_pipe, self._folder), daemon=True)
            with self._changed:
                if self._closed:
                    return
                process.start()
                self._processes.add(process)
            their_pipe.close()
            with pipe, suppress(EOFError, OSError):
                self._feed(pipe, process)
            self._end(process)

    def _feed(self, pipe: Any, process: Any) -> None:
        """Until the process is lost. One that cannot start fails a job, and so tells the user."""
        with suppress(EOFError):
            pipe.recv()
            self.is_warm = True
        was_ready = process.is_alive()
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._queue or self._closed)
                if self._closed or (was_ready and not process.is_alive()):
                    return
                key, request = self._queue.popleft()
            try:
                pipe.send((key, request))
                if not pipe.poll(request["max_seconds"] + GRACE_SECONDS):
                    return
                pipe.recv()
            finally:
                self._unfinished.discard(key)

    def _end(self, process: Any) -> None:
        process.kill()
        process.join(5)
        with self._changed:
            self._processes.discard(process)


def _work(pipe: Any, folder: str) -> None:
    # Ctrl-C reaches the whole process group; the server ends its processes itself.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_server, args=(folder,), daemon=True).start()

    from dash import DiskcacheManager
    from diskcache import Cache

    from solver.algorithms.solve import warm_up

    cache = Cache(folder)
    job_fn = DiskcacheManager(cache).make_job_fn(partial(run_job, cache), progress=True)
    warm_up()
    with suppress(EOFError, OSError):
        while True:
            pipe.send("ready")
            key, request = pipe.recv()
            job_fn(key, f"{key}-progress", [request], {}, expire=NOTE_SECONDS)
    _end_with_server(folder)


def _end_with_server(folder: str) -> None:
    """A server that was killed cannot clean up, so its processes do."""
    wait([multiprocessing.parent_process().sentinel])  # type: ignore[union-attr]
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)
