"""Job processes that are kept ready. They are spawned, as Windows and macOS require."""

import multiprocessing
import threading
from contextlib import suppress
from typing import Any

from components.hosting.job_process import work


class JobProcess:
    def __init__(self) -> None:
        self.is_ready = self.is_busy = False
        context = multiprocessing.get_context("spawn")
        self._pipe, their_pipe = context.Pipe()
        self._process = context.Process(target=work, args=(their_pipe,), daemon=True)
        self._process.start()
        their_pipe.close()

    def begin(self, request: str) -> None:
        self.is_busy = True
        self._pipe.send(request)

    def stop(self) -> None:
        self._pipe.send(None)

    def receive(self, seconds: float | None) -> tuple[str | None, Any]:
        """Raises EOFError or OSError once the process is lost."""
        kind, content = self._pipe.recv() if self._pipe.poll(seconds) else (None, None)
        self.is_ready |= kind == "ready"
        self.is_busy &= kind != "outcome"
        return kind, content

    def is_alive(self) -> bool:
        return self._process.is_alive()

    def end(self) -> None:
        self._process.kill()
        self._process.join(5)


class Pool:
    """The first process starts at once, and compiles if need be. Others start on demand."""

    def __init__(self, size: int) -> None:
        # The share of the kernels that is compiled: 0 while that is not known, None once started.
        self.compiled: float | None = 0.0
        self.is_warm = False
        self._size = size
        self._all: set[JobProcess] = set()
        self._idle: list[JobProcess] = []
        self._waiting_jobs = 0
        self._changed = threading.Condition()
        self._closed = False
        self.grow()

    def grow(self) -> None:
        with self._changed:
            if len(self._all) < self._size and not self._closed:
                self._all.add(process := JobProcess())
                threading.Thread(target=self._await_start, args=(process,), daemon=True).start()

    def acquire(self, seconds: float) -> JobProcess | None:
        """A process that could not start is returned too, so its job fails with a message."""
        with self._changed:
            self._waiting_jobs += 1
            unused = sum(not process.is_ready or process in self._idle for process in self._all)
            if not self._all or (self.is_warm and unused < self._waiting_jobs):
                self.grow()
            self._changed.wait_for(lambda: self._idle, seconds)
            self._waiting_jobs -= 1
            process = self._idle.pop() if self._idle else None
        if process and process.is_ready and not process.is_alive():
            self.release(process)
            return None
        return process

    def release(self, process: JobProcess) -> None:
        if process.is_alive() and not process.is_busy:
            return self._offer(process)
        process.end()
        with self._changed:
            self._all.discard(process)
            if process.is_ready:
                self.grow()
        return None

    def has_started(self, seconds: float) -> bool:
        """Whether the first process is ready, or has failed."""
        with self._changed:
            return bool(self._changed.wait_for(lambda: self._idle, seconds))

    def close(self) -> None:
        with self._changed:
            self._closed = True
            processes = list(self._all)
        for process in processes:
            process.end()

    def _await_start(self, process: JobProcess) -> None:
        with suppress(EOFError, OSError):
            while not process.is_ready:
                self.compiled = process.receive(None)[1]
            self.is_warm = True
        self.compiled = None
        self._offer(process)

    def _offer(self, process: JobProcess) -> None:
        with self._changed:
            self._idle.append(process)
            self._changed.notify_all()
