"""Compiles the kernels on all cores. numba compiles under one lock, so that takes processes."""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from numba.core.event import Listener, install_listener

from solver.algorithms.jit.kernel_cache import FOLDER, cached_share
from solver.algorithms.run import usable_cores
from solver.planning.solve import WARM_UP_PARTS, warm_up

_SECONDS_BETWEEN_REPORTS = 0.25


def prepare(progress: Callable[[float], object], *algorithms: str) -> None:
    """`warm_up`, for the start of a program: no other thread may be using numba.

    `progress` is called with a fraction below 1, and only while something has to be compiled.
    """
    if _is_cached(*algorithms):
        return
    progress(0.0)
    if FOLDER is not None:
        _compile_in_helpers([part for part in WARM_UP_PARTS if not _is_cached(part)], progress)
    # If a helper failed, the same error is raised here, with its traceback.
    warm_up(*algorithms)


class _NotCachedError(Exception):
    pass


class _RefuseToCompile(Listener):
    def on_start(self, event: Any) -> None:
        raise _NotCachedError

    def on_end(self, event: Any) -> None:
        pass


def _is_cached(*parts: str) -> bool:
    try:
        with install_listener("numba:compile", _RefuseToCompile()):
            warm_up(*parts)
    except _NotCachedError:
        return False
    return True


def _compile_in_helpers(parts: list[str], progress: Callable[[float], object]) -> None:
    waiting: SimpleQueue[str] = SimpleQueue()
    for part in parts:
        waiting.put(part)
    count = min(usable_cores(), len(parts))
    with ThreadPoolExecutor(count or 1) as threads, ExitStack() as helpers:
        feeds = []
        for _ in range(count):
            helper = helpers.enter_context(_start_helper())
            helpers.callback(helper.kill)
            feeds.append(threads.submit(_feed, helper, waiting))
        while wait(feeds, _SECONDS_BETWEEN_REPORTS).not_done:
            progress(min(cached_share(), 0.99))


def _start_helper() -> "subprocess.Popen[bytes]":
    # Not multiprocessing, which would run the caller's main module again.
    paths = [str(Path(__file__).parents[2]), *filter(None, sys.path)]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
    )


def _feed(helper: Any, waiting: SimpleQueue[str]) -> None:
    with suppress(Empty, OSError, ValueError):
        while True:
            helper.stdin.write(f"{waiting.get_nowait()}\n".encode())
            helper.stdout.readline()


def _run_helper() -> None:
    """Compiles each part that is named on stdin. It ends with stdin, and so with its parent."""

    def compile_part(part: str) -> None:
        try:
            warm_up(part)
        finally:
            print(file=answers, flush=True)

    answers, sys.stdout = sys.stdout, sys.stderr
    if hasattr(os, "nice"):
        # The page is opening at the same time, and has priority.
        os.nice(5)
    for line in sys.stdin:
        threading.Thread(target=compile_part, args=(line.strip(),)).start()
    os._exit(0)


if __name__ == "__main__":
    _run_helper()
