"""What a search reports while it runs."""

from typing import NamedTuple

from solver.model.rack import Ints


class CurvePoint(NamedTuple):
    """The best score so far. For `best`, a generation is a round of its search."""

    generation: int
    evaluations: int
    seconds: float
    score: float


class Frame(NamedTuple):
    """The best plan at one generation, for a replay."""

    generation: int
    plan: Ints


class Progress(NamedTuple):
    algorithm: str
    fraction: float
    curve: tuple[CurvePoint, ...]
