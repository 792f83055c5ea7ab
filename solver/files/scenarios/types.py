"""The JSON shapes of a scenario, which files, the browser and jobs share.

docs/scenarios.md describes the keys. Data from a file or a browser is checked by the functions
that read it, such as `inputs_from_data`, and not by these types.
"""

from typing import Any, NotRequired, TypedDict

from solver.files.packed import PackedLines, PackedMovements
from solver.model.demand import DemandData

# On the page a number may be half typed, so it is kept as text until it is checked.
TypedNumber = float | str | None
# The values of one class's declared inputs, by name (solver/model/declared.py).
DeclaredValues = dict[str, Any]


# One row of the task table. A missing key is a blank cell. `file` exists on the page only: it is
# the key of the file that the row came from, or "" for none.
TaskRow = TypedDict(
    "TaskRow",
    {
        "id": str,
        "turnover": TypedNumber,
        "mass": TypedNumber,
        "category": str,
        "loads": TypedNumber,
        "location": str,
        "height": TypedNumber,
        "pallet": str,
        "pinned": bool | str,
        "class": str,
        "lot": str,
        "expiry": str,
        "reserved": bool | str,
        "bin_unknown": bool | str,
        "file": str,
    },
    total=False,
)


class CodesData(TypedDict):
    pattern: str
    labels: Any


class RackData(TypedDict, total=False):
    """Also has each of Rack's other declared inputs."""

    columns: int
    rows: int
    levels: int
    level_heights: list[float] | TypedNumber
    codes: CodesData | None


class RulesData(TypedDict):
    blocked: list[str]
    level_limits: dict[str, float]
    zones: dict[str, list[str]]
    reserved: dict[str, list[str]]


class BinsData(TypedDict, total=False):
    """`listed` is the bin list by column: `bin`, and each field of Bin that is ever set."""

    listed: dict[str, list[Any]]
    seen: list[str]
    seen_only: bool


class InputsData(TypedDict):
    """Everything that decides a run. Each declared input of Problem and Inputs is a key."""

    goods: list[TaskRow]
    bins: BinsData
    rack: RackData
    weights: DeclaredValues
    rules: RulesData
    settings: DeclaredValues
    scale: str
    max_moves: int | str
    period_days: TypedNumber
    payback_days: TypedNumber
    half_life: TypedNumber
    operation: str
    count_putaways: bool
    crane_cost: TypedNumber
    currency: str
    place_what_fits: bool
    spread_work: bool
    seed: int | str
    time_limit: TypedNumber


class ResultData(TypedDict):
    """One algorithm's plan. Bins are given by their code m, counted from 1."""

    cells: list[int]
    before: list[int] | None
    score: float
    evaluations: int
    seconds: float
    stopped: bool
    lower_bound: float | None
    bound_seconds: float
    bound_cut_short: bool
    score_nearest: float | None
    curve: list[list[float]]
    frames: list[list[Any]]


class AnswersData(TypedDict):
    """The part of a scenario that a run produces."""

    results: dict[str, ResultData]
    baselines: dict[str, dict[str, float]]
    today: list[int] | None
    demand: DemandData | None


class ScenarioData(AnswersData):
    format: str
    version: int
    name: str
    notes: str
    files: dict[str, str]
    inputs: InputsData
    order_lines: NotRequired[PackedLines | None]
    movements: NotRequired[PackedMovements | None]
    site_name: str
    area: str
    areas: dict[str, RackData]
    assumed: list[str]
