"""The JSON shapes in which order lines and movements are stored. This imports nothing heavy."""

from typing import NotRequired, TypedDict


class PackedLines(TypedDict):
    """`id`, `known` (0 no date, 1 a date, 2 a time too) and `steps` (seconds) are packed arrays."""

    count: int
    ids: list[str]
    id: str
    known: str
    steps: str
    undated: str
    from_movements: NotRequired[bool]
    own_bin_percent: NotRequired[float]


class PackedMovements(TypedDict):
    """`columns` are packed arrays. Those of `id` and `pallet` are indices into `ids` and `pallets`.

    `facts` has the category, mass and height of each of `ids`, where known. `shape` is that of the
    rack in which the cells are numbered.
    """

    count: int
    ids: list[str]
    pallets: list[str]
    columns: dict[str, str]
    facts: dict[str, list[str | float | None]]
    has_stock: bool
    shape: list[int]
