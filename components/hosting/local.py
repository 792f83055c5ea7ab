"""The default: jobs run on this machine, and their data stays in the server's memory."""

import logging
import math
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from components.hosting.job_store import KEEP_SECONDS, JobStore, failure
from components.hosting.leftovers import remove_old_job_folders
from components.hosting.manager import JobManager
from components.hosting.options import Hosting
from components.hosting.pool import Pool
from solver.model.expiring import ExpiringStore

_log = logging.getLogger(__name__)


class LocalManager(JobManager):
    """A thread of the server looks after each job, so nothing needs to be written to disk."""

    store_errors = ()

    def __init__(self, hosting: Hosting) -> None:
        super().__init__(cache_by=None)
        remove_old_job_folders()
        self._memory: ExpiringStore[Any] = ExpiringStore(math.inf, KEEP_SECONDS)
        self.store: JobStore = self._memory
        self.pool = Pool(hosting.jobs)
        self._threads = ThreadPoolExecutor(hosting.jobs)
        self.start_managing(hosting)

    def dispatch(self, token: str) -> None:
        def report(progress: object) -> None:
            self._memory.set(self.progress_key(token), progress)

        def run() -> None:
            try:
                outcome = self.run_job(report, token, self.hosting.max_seconds)
            except Exception as error:
                _log.exception("A job failed")
                outcome = failure(f"The run failed with an error: {error!r}")
            self._memory.set(token, outcome)
            self.clear_unless_awaited(token)

        self._threads.submit(run)

    def take_progress(self, token: str) -> Any:
        return self._memory.delete(self.progress_key(token))

    def take_outcome(self, token: str) -> Any:
        return self._memory.delete(token)

    def compiled_share(self) -> float | None:
        return self.pool.compiled

    def close(self) -> None:
        super().close()
        self.pool.close()
        self._threads.shutdown(cancel_futures=True)
