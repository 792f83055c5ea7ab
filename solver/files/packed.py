"""The JSON shapes in which order lines are stored. This imports nothing heavy."""

from typing import TypedDict


class PackedLines(TypedDict):
    """`id`, `known` (0 no date, 1 a date, 2 a time too) and `steps` (seconds) are packed arrays."""

    count: int
    ids: list[str]
    id: str
    known: str
    steps: str
    undated: str
