"""A ZIP archive of text tables. Each of them is read like a sheet of a workbook."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from solver.files.to_grids.sheets import over_limit
from solver.files.to_grids.unpacker import ZIP
from solver.model.errors import InputError
from solver.model.limits import MAX_FILE_BYTES
from solver.model.notices import Notice

_TEXT_TABLES = (".csv", ".tsv", ".txt")
_MOST_TABLES = 20


def tables_in(data: bytes) -> dict[str, bytes]:
    """By file name. Empty for anything else, such as a workbook or a damaged archive."""
    if not data.startswith(ZIP):
        return {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # macOS adds hidden files to the archives that it writes.
            parts = [
                part
                for part in archive.infolist()
                if not (part.is_dir() or PurePosixPath(part.filename).name.startswith("."))
            ]
            are_tables = all(part.filename.lower().endswith(_TEXT_TABLES) for part in parts)
            if not are_tables or len(parts) > _MOST_TABLES:
                return {}
            if (size := sum(part.file_size for part in parts)) <= MAX_FILE_BYTES:
                return {part.filename: _content(archive, part) for part in parts}
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        return {}
    template = "The archive unpacks to {size}; the limit is {limit}."
    raise InputError(Notice("file_too_large", template, **over_limit(size, MAX_FILE_BYTES)))


def _content(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    """Only these two methods unpack no more than is asked for."""
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(part) as file:
        return file.read(part.file_size)
