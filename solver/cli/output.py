"""Writes a command's files and prints its answer, so that a fault in one never loses the other."""

import errno
import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path

from solver.model.errors import InputError, refuse
from solver.model.notices import Notice

# A table under such a name would be CSV, which the program for that format cannot open.
_OTHER_FORMATS = (".json", ".xml", ".html", ".pdf", ".zip", ".xls", ".xlsb", ".xlsm", ".ods")


def check_table_name(path: str | None) -> None:
    if path and (suffix := Path(path).suffix.lower()) in _OTHER_FORMATS:
        template = "{path} cannot be written: this table is saved as .csv or .xlsx, not {suffix}."
        if suffix == ".json":
            template += " To print the result as JSON, use --json."
        raise InputError(Notice("unknown_table_format", template, path=path, suffix=suffix))


def check_outputs(paths: Iterable[str], inputs: list[str]) -> None:
    """Called before the run, so that no long search is wasted and no input is overwritten."""
    for path in map(Path, paths):
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(_cannot_write(path, "it is a folder, or its folder does not exist"))
        if path.exists() and any(os.path.samefile(path, other) for other in inputs):
            template = "Writing {path} would overwrite an input. Choose another name."
            raise InputError(Notice("overwrites_input", template, path=str(path)))
        refuse([_try_opening(path)])


def write_files(files: Mapping[str, bytes]) -> list[Notice]:
    """Returns the faults, for the caller to raise once it has printed its answer."""
    return [fault for path, data in files.items() if (fault := _write(Path(path), data))]


def show(answer: str) -> None:
    """Ends quietly if the reader has closed the pipe, as `head` does."""
    try:
        print(answer, flush=True)
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise
        # Python flushes again at exit, which would fail in the same way.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _try_opening(path: Path) -> Notice | None:
    """Leaves an existing file as it is, and no new one behind."""
    is_new = not os.path.lexists(path)
    # Opening a named pipe would wait for its reader, and then end its input.
    if not (is_new or path.is_file()):
        return None
    try:
        with path.open("ab"):
            pass
        if is_new:
            path.unlink()
    except OSError as error:
        return _write_fault(path, error)
    return None


def _write(path: Path, data: bytes) -> Notice | None:
    try:
        with path.open("wb") as file:
            file.write(data)
    except OSError as error:
        return _write_fault(path, error)
    return None


def _write_fault(path: Path, error: OSError) -> Notice:
    # Windows refuses to write a file that Excel has open.
    may_be_open = isinstance(error, PermissionError) and path.exists()
    advice = ". If it is open in Excel or another program, close it" if may_be_open else ""
    return _cannot_write(path, f"{error.strerror}{advice}")


def _cannot_write(path: Path, cause: str) -> Notice:
    return Notice("cannot_write", "{path} cannot be written: {cause}.", path=str(path), cause=cause)
