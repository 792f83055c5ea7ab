"""What the studies return. All of it is plain JSON data, and docs/interface.md names many keys.

A plan is a list with the code m of each load's bin. The page adds the `fingerprint` of the inputs.
"""

from typing import Literal, NotRequired, TypedDict


class _Result(TypedDict):
    stopped: bool
    note: str
    fingerprint: NotRequired[str]


class Spread(TypedDict):
    mean: float
    std: float


class StabilityRow(TypedDict):
    runs: int
    ga: NotRequired[Spread]
    iga: NotRequired[Spread]
    best: Spread


class StabilityStudy(_Result):
    study: Literal["stability"]
    rows: list[StabilityRow]
    seeds: list[int]
    scores: dict[str, list[float]]


class TaskSizeRow(TypedDict):
    size: int
    fill_percent: float
    ga: float
    iga: float
    gain_percent: dict[str, float | None]


class TaskSizeStudy(_Result):
    study: Literal["capacity"]
    rows: list[TaskSizeRow]


class TradeoffRow(TypedDict):
    weights: dict[str, float]
    travel_s: float
    gravity_m: float
    dispersion_m: float
    retrievals_an_hour: float | None
    unbeaten: bool


class TradeoffStudy(_Result):
    study: Literal["tradeoff"]
    rows: list[TradeoffRow]
    plans: list[list[int]]
    # The first release saved its studies without these three.
    befores: NotRequired[list[list[int] | None]]
    evaluations: NotRequired[list[int]]
    seconds: NotRequired[list[float]]


class MovesRow(TypedDict):
    budget: int | str
    moves: int
    score: float
    gain_percent: float | None
    travel_s: float
    move_seconds: float
    payback_retrievals: float | None
    payback_days: float | None
    hours_a_week: float | None


class MovesStudy(_Result):
    study: Literal["moves"]
    rows: list[MovesRow]
    plans: list[list[int]]
    lower_bounds: list[float | None]
    before: list[int]
    score_before: float
    travel_s_before: float


class BacktestRow(TypedDict):
    plan: str
    promised_travel_s: float
    travel_s: float
    mean_delivery_s: float
    p95_delivery_s: float
    peak_load_percent: float
    growth_limit: float


class BacktestSaving(TypedDict):
    """Seconds of one-way travel per retrieval."""

    promised_s: float
    realised_s: float
    kept_percent: float | None


class GrowthReplays(TypedDict):
    """`load_percent` is by day and crane. The retrieval times have one entry per growth factor."""

    load_percent: list[list[float]]
    mean_delivery_s: list[float]
    p95_delivery_s: list[float]


class BacktestStudy(_Result):
    """A backtest that was stopped has only `study`, `stopped`, `note` and empty `rows`."""

    study: Literal["backtest"]
    rows: list[BacktestRow]
    lines: int
    unknown_lines: int
    undated_lines: int
    planning_lines: int
    plan_until: str
    shift_hours: float
    growth: float
    max_moves: int | str
    reference: str
    has_stock: bool
    savings: dict[str, BacktestSaving]
    days: list[str]
    cranes: list[str]
    growths: list[float]
    replays: dict[str, GrowthReplays]


Study = StabilityStudy | TaskSizeStudy | TradeoffStudy | MovesStudy | BacktestStudy
