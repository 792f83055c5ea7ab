"""The studies by name, and their rows as a flat table."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from solver.model.declared import specs
from solver.model.objective import TERM_NAMES
from solver.model.wording import NOTHING
from solver.studies.backtest.options import BacktestOptions
from solver.studies.backtest.study import backtest
from solver.studies.moves import moves
from solver.studies.putaway.options import PutawayOptions
from solver.studies.putaway.study import putaway
from solver.studies.results import Study
from solver.studies.sizing.options import SizingOptions
from solver.studies.sizing.study import sizing
from solver.studies.stability import stability
from solver.studies.task_size import task_size
from solver.studies.tradeoff import tradeoff

if TYPE_CHECKING:
    from pandas import DataFrame

STUDIES: dict[str, Callable[..., Study]] = {
    "stability": stability,
    "capacity": task_size,
    "tradeoff": tradeoff,
    "moves": moves,
    "backtest": backtest,
    "putaway": putaway,
    "sizing": sizing,
}
OPTIONS = {
    "stability": ("runs",),
    "capacity": ("largest", "seeds"),
    "tradeoff": (),
    "moves": (),
    "backtest": ("lines", *specs(BacktestOptions)),
    "putaway": ("movements", "lines", *specs(PutawayOptions)),
    "sizing": ("movements", *specs(SizingOptions)),
}

# These are also the headers of the exports, so they must not change.
_HEADERS = {
    "runs": "Runs",
    "ga mean": "GA mean",
    "ga std": "GA std. dev.",
    "iga mean": "IGA mean",
    "iga std": "IGA std. dev.",
    "best mean": "Best plan mean",
    "best std": "Best plan std. dev.",
    "size": "Loads",
    "fill_percent": "Rack fill (%)",
    "ga": "GA score",
    "iga": "IGA score",
    "gain_percent score": "Score gain (%)",
    **{f"gain_percent {term}": f"{name} gain (%)" for term, name in TERM_NAMES.items()},
    **{f"weights {term}": f"{name} weight" for term, name in TERM_NAMES.items()},
    "plan": "Plan",
    "rule": "Rule",
    "budget": "Budget",
    "moves": "Moves",
    "score": "Score",
    "gain_percent": "Score gain (%)",
    "promised_travel_s": "Promised travel (s)",
    "travel_s": f"{TERM_NAMES['travel']} (s)",
    "gravity_m": f"{TERM_NAMES['gravity']} (m)",
    "dispersion_m": f"{TERM_NAMES['dispersion']} (m)",
    "retrievals_an_hour": "Retrievals an hour",
    "unbeaten": "Unbeaten",
    "move_seconds": "Time to move (s)",
    "payback_retrievals": "Payback (retrievals)",
    "payback_days": "Payback (days)",
    "hours_a_week": "Crane hours saved a week",
    "travel_saved_percent": "Less travel than closest (%)",
    "crane_hours": "Crane hours",
    "net_hours": "Net crane hours",
    "mean_delivery_s": "Mean delivery (s)",
    "p95_delivery_s": "95th percentile (s)",
    "peak_load_percent": "Highest crane load (%)",
    "dual_percent": "In dual cycles (%)",
    "relocations": "Relocations",
    "growth_limit": "Copes up to (× the orders)",
    "expected_saving_s": "Expected saving per retrieval (s)",
    "saving_s": "Crane time saved per retrieval (s)",
    "saving_percent": "Crane time saved (%)",
}
_SIZING_HEADERS = {
    "depth": "Depth",
    "aisles": "Aisles",
    "rows": "Rows",
    "levels": "Levels",
    "bins": "Bins",
    "length_m": "Length (m)",
    "width_m": "Width (m)",
    "height_m": "Height (m)",
    "single_cycle_s": "Single cycle (s)",
    "fem_single_cycle_s": "FEM single (s)",
    "dual_cycle_s": "Dual cycle (s)",
    "fem_dual_cycle_s": "FEM dual (s)",
    "load_percent": "Crane load (%)",
    "p95_retrieval_s": "95 % served within (s)",
    "cost": "Cost",
}
_UNLESS_ZERO = ("weights balance", "dual_percent", "relocations")
_COUNTS = ("runs", "size", "moves", "relocations", "depth", "aisles", "rows", "levels", "bins")


def study_frame(study: Study) -> "DataFrame":
    """The rows under their headers, without the columns that no row fills."""
    import pandas as pd

    rows = pd.json_normalize([*map(dict, study["rows"])], sep=" ").dropna(axis="columns", how="all")
    if study["study"] == "backtest" and len(rows):
        today = rows[rows["plan"] == study["reference"]].iloc[0]
        for saving, travel in (
            ("expected_saving_s", "expected_travel_s"),
            ("saving_s", "travel_s"),
        ):
            if travel in rows:
                # A retrieval travels there and back.
                rows[saving] = 2 * (today[travel] - rows[travel])
    rows = rows.drop(
        columns=[name for name in _UNLESS_ZERO if name in rows and not rows[name].any()]
    )
    headers = _SIZING_HEADERS if study["study"] == "sizing" else _HEADERS
    rows = rows[[name for name in headers if name in rows]]
    # JSON does not keep 10.0 apart from 10.
    amounts = rows.select_dtypes("number").columns.difference([*_COUNTS, "budget"])
    rows = rows.astype(dict.fromkeys(amounts, float))
    for name in rows.select_dtypes("bool"):
        rows[name] = rows[name].map({True: "yes", False: "no"})
    return rows.rename(columns=headers)


def study_table(study: Study) -> list[dict[str, Any]]:
    """The rows of `study_frame` as plain values, with None for a blank."""
    rows = study_frame(study)
    return rows.astype(object).where(rows.notna(), None).to_dict("records")


def cell_text(value: Any) -> str:
    if value is None:
        return NOTHING
    return f"{value:,.2f}" if isinstance(value, float) else str(value)
