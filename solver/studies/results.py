"""What the studies return. All of it is plain JSON data, and docs/interface.md names many keys.

A plan is a list with the code m of each load's bin. The page adds the `fingerprint` of the inputs.
"""

from typing import Any, Literal, NotRequired, TypedDict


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
    # The releases saved their studies without these three.
    saving_s: float | None
    saving_percent: float | None
    net_hours: float | None


class MovesStudy(_Result):
    study: Literal["moves"]
    rows: list[MovesRow]
    plans: list[list[int]]
    lower_bounds: list[float | None]
    before: list[int]
    score_before: float
    travel_s_before: float
    # The releases saved their studies without these three.
    best_row: int | None
    payback_days: float
    operation: str


class BacktestRow(TypedDict):
    plan: str
    promised_travel_s: float
    travel_s: float
    mean_delivery_s: float
    p95_delivery_s: float
    peak_load_percent: float
    growth_limit: float
    expected_travel_s: NotRequired[float]
    busiest_hour_percent: NotRequired[float]  # only where the lines have times of day


class BacktestSaving(TypedDict):
    """Seconds of one-way travel per retrieval."""

    promised_s: float
    realised_s: float
    kept_percent: float | None
    expected_s: NotRequired[float]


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
    # The second release saved its backtests without these, and without the expected figures.
    operation: NotRequired[str]
    counts_putaways: NotRequired[bool]
    half_life_days: NotRequired[float | None]


class PutawayRow(TypedDict):
    rule: str
    travel_s: float
    crane_hours: float
    travel_saved_percent: float  # against the closest open bin
    peak_load_percent: float
    unplaced: int  # movements left out, since their load found no bin within the rules
    # The releases saved their studies without these four.
    dual_percent: NotRequired[float]  # of the movements
    relocations: NotRequired[int]
    busiest_hour_percent: NotRequired[float]
    p95_retrieval_s: NotRequired[float | None]


class PutawayWeek(TypedDict):
    first_day: str
    days: int
    movements: int
    travel_s: dict[str, float]


class DayTotals(TypedDict):
    loads: int
    metres: float
    travel_seconds: float  # without the handling


class BusiestDay(TypedDict):
    """The later day with the most movements, replayed from an empty queue. The page plays it."""

    day: str
    totals: dict[str, DayTotals]  # by rule


class ClassRuleData(TypedDict):
    """`from_s` has the lowest travel time of each class of bins."""

    sku_classes: dict[str, str]
    new_sku_class: str
    from_s: dict[str, float]


class LearntRule(ClassRuleData):
    """`bin_classes` has a letter for each bin by its code m, and a dash if it cannot be used."""

    stay_days: dict[str, float]
    bin_classes: str


class PutawayStudy(_Result):
    """A study that was stopped has only `study`, `stopped`, `note`, and no `rows` or `warnings`."""

    study: Literal["putaway"]
    rows: list[PutawayRow]
    movements: int
    mean_stay_days: float
    recommended: str
    tested: ClassRuleData
    learnt: LearntRule
    plan_until: str
    earlier_days: int
    later_days: int
    later_weeks: float
    new_sku_percent: float
    too_short: bool
    from_order_lines: bool
    weeks: list[PutawayWeek]
    cranes: list[str]
    hours_by_crane: dict[str, list[float]]
    peak_load_by_crane: dict[str, list[float]]
    # The releases saved their studies without these four.
    own_bin_percent: NotRequired[float | None]
    has_times: NotRequired[bool]  # otherwise the movements were spread evenly over the shift
    busiest_hour_by_crane: NotRequired[dict[str, list[float]]]
    busiest_day: NotRequired[BusiestDay]
    warnings: list[str]


class DesignRow(TypedDict):
    """The FEM cycles are None where they do not apply, and the cost without prices."""

    depth: int
    aisles: int
    rows: int
    levels: int
    bins: int
    length_m: float
    width_m: float
    height_m: float
    single_cycle_s: float
    dual_cycle_s: float
    fem_single_cycle_s: float | None
    fem_dual_cycle_s: float | None
    load_percent: float
    cost: float | None
    # Only with a log.
    rule: NotRequired[str]
    p95_retrieval_s: NotRequired[float]


class JudgedDesign(DesignRow):
    passes: bool
    reason: str  # why it is not the best


class LoadPoint(TypedDict):
    depth: int
    aisles: int
    load_percent: float
    listed: bool


class Need(TypedDict):
    """With growth."""

    places: int
    inbound_per_hour: float
    outbound_per_hour: float


class LogFacts(TypedDict):
    """Without growth. The flows are those of the busiest day."""

    movements: int
    days: int
    peak_stock: int
    busiest_day: str
    inbound_per_hour: float
    outbound_per_hour: float
    busiest_hour: int | None  # movements; None without times of day


class SizingStudy(_Result):
    """A study that was stopped has only `study`, `stopped`, `note`, and no `rows` or `warnings`."""

    study: Literal["sizing"]
    rows: list[DesignRow]
    rejected: JudgedDesign | None
    own: JudgedDesign | None  # the site's present rack
    curve: list[LoadPoint]
    need: Need
    options: dict[str, Any]
    rack: dict[str, Any]  # the fields of the `Rack` that gave the crane, bins and I/O point
    log: LogFacts | None
    p95_today_s: NotRequired[float]  # of the best design, without growth
    warnings: list[str]


Study = (
    StabilityStudy
    | TaskSizeStudy
    | TradeoffStudy
    | MovesStudy
    | BacktestStudy
    | PutawayStudy
    | SizingStudy
)
