"""Removes the job folders that rackplan 1.0 and 1.1 could leave among the temporary files."""

import os
import re
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from components.hosting.job_store import KEEP_SECONDS

_NAME = re.compile(r"rackplan-[0-9a-f]{8}-\w{8}")


def remove_old_job_folders() -> None:
    """They may hold users' tasks. A server that still runs makes itself a new folder."""
    with suppress(OSError):
        for folder in Path(tempfile.gettempdir()).glob("rackplan-*"):
            with suppress(OSError):
                if _NAME.fullmatch(folder.name) and _is_ours(folder) and _is_unused(folder):
                    shutil.rmtree(folder)


def _is_ours(folder: Path) -> bool:
    """On Windows each user has a temporary folder of their own."""
    return not hasattr(os, "getuid") or folder.lstat().st_uid == os.getuid()


def _is_unused(folder: Path) -> bool:
    """A running job writes to its folder every second."""
    last_change = max(path.lstat().st_mtime for path in (folder, *folder.iterdir()))
    return time.time() - last_change > KEEP_SECONDS
