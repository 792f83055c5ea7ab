"""The default: jobs run on this machine, and pass their results through a private folder."""

import logging
import os
import secrets
import shutil
import sqlite3
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from dash import DiskcacheManager
from diskcache import Cache, Timeout
from diskcache.core import DBNAME

from components.hosting.manager import JobManager
from components.hosting.options import Hosting
from components.hosting.pool import Pool

_log = logging.getLogger(__name__)


class LocalManager(JobManager, DiskcacheManager):
    store_errors = (OSError, sqlite3.Error, Timeout)
    store_failure = "The server cannot use its temporary folder. Your edits are kept; run again."

    def __init__(self, hosting: Hosting) -> None:
        self._prefix = Path(tempfile.gettempdir(), f"rackplan-{secrets.token_hex(4)}-")
        self._checking = threading.Lock()
        self._open_folder()
        DiskcacheManager.__init__(self, self._cache)
        self.pool = Pool(hosting.jobs, str(self._prefix))
        self._threads = ThreadPoolExecutor(hosting.jobs)
        self.start_managing(hosting)

    @property
    def store(self) -> Cache:  # type: ignore[override]
        """Makes a new folder if a clean-up of temporary files has removed the old one."""
        with self._checking:
            if not self._has_its_folder():
                old = self._cache
                _log.warning("The folder %s was removed or emptied; making another.", old.directory)
                # Jobs that use the old store find no command in it, and end.
                with suppress(*self.store_errors):
                    old.clear()
                self._open_folder()
                shutil.rmtree(old.directory, ignore_errors=True)
        return self._cache

    def _open_folder(self) -> None:
        # diskcache unpickles what it finds, so nobody else may write to its folder.
        self._prefix.parent.mkdir(parents=True, exist_ok=True)
        folder = tempfile.mkdtemp(prefix=self._prefix.name, dir=self._prefix.parent)
        self.handle = self._cache = Cache(folder)
        self._database = Path(folder, DBNAME).stat()

    def _has_its_folder(self) -> bool:
        try:
            return os.path.samestat(Path(self._cache.directory, DBNAME).stat(), self._database)
        except OSError:
            return False

    def dispatch(self, token: str, arguments: tuple[Any, ...]) -> None:
        def run() -> None:
            try:
                self.job_function()(*arguments)
            except self.store_errors as error:
                _log.warning("A job's result could not be stored: %s", error)
            self.clear_unless_awaited(token)

        self._threads.submit(run)

    def compiled_share(self) -> float | None:
        return self.pool.compiled

    def sweep(self) -> None:
        super().sweep()
        self.store.expire()

    def close(self) -> None:
        super().close()
        self.pool.close()
        self._threads.shutdown(cancel_futures=True)
        # The lock is never released, so that no late request makes a new folder.
        self._checking.acquire()
        self._cache.close()
        shutil.rmtree(self._cache.directory, ignore_errors=True)
