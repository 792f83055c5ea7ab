"""A file to be read, and the user's choices about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from solver.model.errors import InputError
from solver.model.limits import MAX_FILE_BYTES

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Source:
    """`columns` maps a field to a header, or to "" to leave it out; the rest are recognised."""

    name: str
    data: "bytes | DataFrame" = field(repr=False)
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    decimal: str | None = None


def check_file_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{name} is {size / 1e6:,.0f} MB; the limit is {MAX_FILE_BYTES / 1e6:,.0f} MB."
        )


def read_bytes(path: str | Path) -> bytes:
    try:
        with open(path, "rb") as file:
            check_file_size(str(path), Path(path).stat().st_size)
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    return data
