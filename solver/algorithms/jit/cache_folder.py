"""Where compiled kernels are kept. numba unpickles what it finds, so the folder is private."""

import os
import re
import shutil
import stat
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

UNUSED_DAYS = 30
# Windows ends a path at 259 characters, and numba's longest names take about 100 of them.
LONGEST_FOLDER = 150 if os.name == "nt" else 1000
_VERSION = re.compile(r"[0-9a-f]{12}")


def choose_folder() -> Path | None:
    """The first usable folder, with old versions removed. None if no folder is usable."""
    for folder, is_users_choice in _candidates():
        with suppress(OSError):
            if len(str(folder)) <= LONGEST_FOLDER:
                claim(folder, is_users_choice)
                _clear_unused(folder)
                return folder
    return None


def _candidates() -> Iterator[tuple[Path, bool]]:
    if given := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(given).absolute() / "kernels", True
    # Either may be missing. Without a home folder, platformdirs raises or leaves a "~".
    with suppress(OSError, KeyError, RuntimeError):
        if (own := user_cache_path("rackplan", appauthor=False)).is_absolute():
            yield own / "kernels", False
    with suppress(OSError):
        user = os.getuid() if hasattr(os, "getuid") else "user"
        yield Path(tempfile.gettempdir(), f"rackplan-kernels-{user}"), False


def claim(folder: Path, may_be_shared: bool) -> None:
    """Creates the folder if needed. Raises OSError unless this user, and no other, can write it."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not may_be_shared and hasattr(os, "getuid"):
        status = folder.lstat()
        if status.st_uid != os.getuid() or status.st_mode & (stat.S_IWGRP | stat.S_IWOTH):
            raise PermissionError(f"Others can write to {folder}.")
    # Not tempfile, which on Windows tries a read-only folder almost for ever.
    probe = folder / f"probe-{os.urandom(8).hex()}"
    probe.touch()
    probe.unlink()


def note_use(version: Path) -> None:
    """A version's age counts from its last use, by any installation that shares the folder."""
    with suppress(OSError):
        os.utime(version)


def _clear_unused(folder: Path) -> None:
    oldest = time.time() - UNUSED_DAYS * 86_400
    for version in folder.iterdir():
        with suppress(OSError):
            if _VERSION.fullmatch(version.name) and version.stat().st_mtime < oldest:
                shutil.rmtree(version)
