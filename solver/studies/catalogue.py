"""The studies by name, and their rows as a flat table."""

from collections.abc import Callable
from typing import Any

from solver.studies.batch import Study
from solver.studies.capacity import capacity
from solver.studies.stability import stability
from solver.studies.tradeoff import tradeoff

STUDIES: dict[str, Callable[..., Study]] = {
    "stability": stability,
    "capacity": capacity,
    "tradeoff": tradeoff,
}
OPTIONS = {"stability": ("runs",), "capacity": ("largest", "seeds"), "tradeoff": ()}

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
    "gain_percent travel": "Travel gain (%)",
    "gain_percent gravity": "Gravity gain (%)",
    "gain_percent dispersion": "Grouping gain (%)",
    "weights travel": "Travel weight",
    "weights gravity": "Gravity weight",
    "weights dispersion": "Grouping weight",
    "travel_s": "Travel a retrieval (s)",
    "gravity_m": "Centre of gravity (m)",
    "dispersion_m": "From category centre (m)",
    "unbeaten": "Unbeaten",
}


def study_table(study: Study) -> list[dict[str, Any]]:
    def cell(name: str, value: Any) -> Any:
        if isinstance(value, bool):
            return "yes" if value else "no"
        # JSON does not keep 10.0 apart from 10.
        return value if value is None or name in ("runs", "size") else float(value)

    def cells(name: str, value: Any) -> dict[str, Any]:
        parts = (
            {f"{name} {p}": v for p, v in value.items()}
            if isinstance(value, dict)
            else {name: value}
        )
        return {_HEADERS[part]: cell(part, one) for part, one in parts.items()}

    return [
        {header: one for item in row.items() for header, one in cells(*item).items()}
        for row in study["rows"]
    ]


def cell_text(value: Any) -> str:
    if value is None:
        return "–"
    return f"{value:,.2f}" if isinstance(value, float) else str(value)
