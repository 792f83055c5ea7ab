"""Which column, if any, gives the unit of a mass or a height."""

from solver.files.to_frames.headers import MASSES, unit_in, units_of
from solver.files.to_frames.table import Table
from solver.files.to_frames.vocabulary import words


def unit_column(table: Table, field: str, column: int) -> int | None:
    """Of "Weight UOM (Each)" and "Weight UOM (Pallet)", the one that belongs to this column."""
    units, kinds = units_of(field), MASSES if field in MASSES else ("height",)
    measures = {column, *(other.index for other in table.named(*kinds))}
    unit_field = "mass_unit" if field in MASSES else "height_unit"
    candidates = sorted(unit.index for unit in table.named(unit_field))

    def owner(unit: int) -> int:
        """The measure that shares most words with it; else the nearest, to the left first."""
        own = set(words(table.headers[unit]))
        return max(
            measures,
            key=lambda c: (len(own & set(words(table.headers[c]))), -abs(unit - c - 0.4)),
        )

    # A lone "Weight unit" speaks for every mass whose header names no unit.
    is_general = len(candidates) == 1 and table.profiles[candidates[0]].rank < 0.5
    if is_general and _is_plain(table.headers[candidates[0]]):
        is_named = unit_in(table.headers[column], units) and len(measures) > 1
        return None if is_named else candidates[0]
    if own := [unit for unit in candidates if owner(unit) == column]:
        return own[0]
    if column + 1 < len(table.headers) and not unit_in(table.headers[column], units):
        beside = table.profiles[column + 1]
        cells = {cell.casefold() for cell in beside.distinct}
        says_unit = (beside.field or "unit").endswith("unit")
        return column + 1 if says_unit and cells and cells <= units.keys() else None
    return None


def _is_plain(header: str) -> bool:
    return not any(mark in header for mark in "([（/,")
