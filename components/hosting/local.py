"""The default: jobs run on this machine, and answer through a private folder."""

import shutil
import tempfile
from typing import Any

from dash import DiskcacheManager
from diskcache import Cache

from components.hosting.job import Data
from components.hosting.options import Hosting
from components.hosting.pool import Pool
from components.hosting.supervision import Supervision


class LocalManager(Supervision, DiskcacheManager):
    def __init__(self, hosting: Hosting) -> None:
        # diskcache unpickles what it finds, so nobody else may write to its folder.
        self._folder = tempfile.mkdtemp(prefix="rackplan-")
        self.board = Cache(self._folder)
        DiskcacheManager.__init__(self, self.board)
        self.supervise(hosting)
        self._pool = Pool(self._folder, hosting.jobs)

    def dispatch(self, key: str, job_fn: Any, request: Data) -> str:
        self._pool.submit(key, request)
        return key

    def has_ended(self, job: str) -> bool:
        return self._pool.has_ended(job)

    def is_compiling(self) -> bool:
        return not self._pool.is_warm

    def close(self) -> None:
        self._pool.close()
        self.handle.close()
        shutil.rmtree(self._folder, ignore_errors=True)
