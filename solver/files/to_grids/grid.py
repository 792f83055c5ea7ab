"""A grid of cells as a file has it, before any of them has a meaning."""

from dataclasses import dataclass, field

Value = str | float


@dataclass
class Grid:
    """`lines` has the line or row number of each of `rows`. Workbooks have no `separator`."""

    name: str
    rows: list[list[Value]]
    lines: list[int]
    separator: str | None = None
    encoding: str | None = None
    warnings: list[str] = field(default_factory=list)


def as_text(value: Value) -> str:
    """A workbook's 417.0 is the id 417."""
    if isinstance(value, str):
        return value
    return str(int(value)) if value.is_integer() else repr(value)


def column_letter(index: int) -> str:
    before, letter = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + letter)
