"""Columns beside a field's own: those that add to it, and unused ones that may matter."""

from collections.abc import Mapping, Sequence

from solver.files.sources import FIELD_LABELS, column_remedy
from solver.files.to_frames.headers import field_of, recognised_fields
from solver.files.to_frames.marks import says_yes
from solver.files.to_frames.numbers import is_blank, readings
from solver.files.to_frames.table import Table
from solver.files.to_frames.vocabulary import key, mentions, terms, words
from solver.model.notices import Notice


def block_columns(table: Table) -> list[int]:
    """All that can close a bin. In a bin list, "Available" with Y and N is no quantity."""
    found = recognised_fields(table.headers)
    available = [
        column
        for column in found.get("quantity", ())
        if key(table.headers[column]) in terms("free")
        if all(says_yes(cell) is not None for cell in set(table.sample(column)))
    ]
    return [
        *found.get("blocked", ()),
        *found.get("usable", ()),
        *available,
        *found.get("status", ()),
    ]


def held_columns(table: Table, quantity: int) -> list[int]:
    """Beside a quantity that counts only free stock: what is reserved, blocked or inspected."""
    if not mentions(table.headers[quantity], "free"):
        return []
    return [
        column
        for column, header in enumerate(table.headers)
        if column != quantity and mentions(header, "held") and not mentions(header, "worth")
        if table.sample(column) and is_numeric(table, column)
    ]


def warn_of_counts(table: Table, role: str, mapping: Mapping[str, int]) -> None:
    for column, header in enumerate(table.headers):
        is_unknown = field_of(header) in ("", "pallet", "per_pallet")
        is_count = mentions(header, "pallet") or (
            mentions(header, "cell") and mentions(header, "tally")
        )
        if column in mapping.values() or not is_unknown or not is_count:
            continue
        if (cells := table.sample(column)) and all(map(readings, cells)):
            table.notices.append(
                Notice(
                    "count_not_used",
                    "The column {header:quote} is not used, and each row is one load. If it counts "
                    "a row's pallets or bins, or the pieces per pallet, choose it as that.",
                    remedy=[column_remedy(role, f, header) for f in ("loads", "per_pallet")],
                    header=header,
                )
            )


def warn_of_limits(table: Table, mapping: Mapping[str, int]) -> None:
    for column, header in enumerate(table.headers):
        is_bare_limit = mentions(header, "limit") and {*words(header)} <= {*terms("limit"), "bin"}
        if column not in mapping.values() and is_bare_limit and is_numeric(table, column):
            table.notices.append(
                Notice(
                    "limit_not_used",
                    "The column {header:quote} is not used. If it is the mass that a bin may "
                    "carry, choose it as the mass limit.",
                    remedy=column_remedy("bins", "mass_limit", header),
                    header=header,
                )
            )


def warn_of_rival(table: Table, role: str, field: str, columns: Sequence[int]) -> None:
    taken, other = (table.headers[column] for column in columns[:2])
    table.notices.append(
        Notice(
            "rival_column",
            "The {label} is taken from {taken:quote}; {other:quote} could also be it.",
            remedy=column_remedy(role, field, other),
            label=FIELD_LABELS[field].lower(),
            taken=taken,
            other=other,
        )
    )


def is_numeric(table: Table, column: int) -> bool:
    cells = [cell for cell in set(table.sample(column)) if not is_blank(cell)]
    texts = [cell for cell in cells if not readings(cell) and cell[0] != "#"]
    return 2 * sum(key(text) not in terms("unlimited") for text in texts) <= len(cells)
