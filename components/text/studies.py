"""The studies as sentences and tables, for both the page and the report."""

import math

from components.text.plans import TextTable
from solver.model.objective import TERM_NAMES
from solver.model.wording import NOTHING, counted
from solver.studies.catalogue import cell_text, study_table
from solver.studies.results import (
    MovesRow,
    MovesStudy,
    StabilityStudy,
    Study,
    TaskSizeStudy,
    TradeoffRow,
    TradeoffStudy,
)
from solver.text.formatting import duration, figure, fixed, payback, percent
from solver.text.moves import best_budget

STUDY_TITLES = {
    "moves": "How many moves?",
    "tradeoff": "Trade-offs between the aims",
    "stability": "Stability: is the result luck?",
    "capacity": "Task size: does the IGA’s lead last?",
}
TRADED = {
    "travel_s": f"{TERM_NAMES['travel']} (s)",
    "gravity_m": f"{TERM_NAMES['gravity']} (m)",
    "dispersion_m": f"{TERM_NAMES['dispersion']} (m)",
    "retrievals_an_hour": "Retrievals per hour",
}


def traded_value(row: TradeoffRow, key: str) -> float | None:
    """`key` is one of TRADED."""
    value = row.get(key)
    return value if isinstance(value, int | float) else None


def offered_rows(study: MovesStudy | TradeoffStudy) -> list[int]:
    """The indices of the rows that are drawn and listed. Equal plans are offered only once."""
    if study["study"] == "moves":
        return [*range(len(study["rows"]))]
    judged = [*TRADED][: 4 if _weighs_balance(study) else 3]
    first_with: dict[tuple[float, ...], int] = {}
    for index, row in enumerate(study["rows"]):
        if row["unbeaten"]:
            values = tuple(round(traded_value(row, key) or 0, 9) for key in judged)
            first_with.setdefault(values, index)
    return [index for _, index in sorted(first_with.items())]


def weights_in_words(study: TradeoffStudy, row: TradeoffRow) -> str:
    weights = [*row["weights"].values()][: 4 if _weighs_balance(study) else 3]
    return " : ".join(f"{weight:g}" for weight in weights)


def _weighs_balance(study: TradeoffStudy) -> bool:
    return any(row["weights"].get("balance") for row in study["rows"])


def study_text_table(study: Study) -> TextTable:
    if study["study"] == "moves":
        rows = [_moves_cells(study, row) for row in study["rows"]]
    elif study["study"] == "tradeoff":
        rows = [_tradeoff_cells(study, study["rows"][index]) for index in offered_rows(study)]
    else:
        rows = [
            {header: cell_text(value).replace("-", "−") for header, value in row.items()}
            for row in study_table(study)
        ]
    return TextTable([*rows[0]] if rows else [], [[*row.values()] for row in rows])


def _tradeoff_cells(study: TradeoffStudy, row: TradeoffRow) -> dict[str, str]:
    return {"Weights": weights_in_words(study, row)} | {
        label: f"{value:,.{0 if key == 'retrievals_an_hour' else 2}f}"
        for key, label in TRADED.items()
        if (value := traded_value(row, key)) is not None
    }


def has_net_hours(study: MovesStudy) -> bool:
    return study.get("best_row") is not None


def _moves_cells(study: MovesStudy, row: MovesRow) -> dict[str, str]:
    """A column is left out if no row can back it."""

    def is_known(key: str) -> bool:
        return any(one.get(key) is not None for one in study["rows"])

    cells = {
        "Moves": f"{row['moves']:,}"
        + {"all": " (no limit)", "auto": " (auto)"}.get(str(row["budget"]), "")
    }
    if is_known("saving_percent"):
        saved = row.get("saving_percent") or 0
        cells["Crane time saved"] = f"{'−' * (saved < 0)}{figure(abs(saved))} %"
    else:
        fades = " (does not last)" * (study.get("operation") == "flow")
        cells[f"Score gain{fades}"] = percent(row["gain_percent"])
    cells["Moving takes"] = duration(row["move_seconds"]) if row["moves"] else NOTHING
    if is_known("payback_days"):
        cells["Payback"] = NOTHING if row["payback_days"] is None else payback(row["payback_days"])
    elif is_known("payback_retrievals"):
        retrievals = row["payback_retrievals"]
        cells["Payback (retrievals)"] = fixed(retrievals and math.ceil(retrievals), 0)
    if has_net_hours(study):
        cells["Net hours"] = fixed(row.get("net_hours"), 1)
    return cells


def study_in_words(study: Study) -> str:
    if not study["rows"]:
        return "The study was stopped before enough runs had finished."
    if study["study"] == "stability":
        finding = _stability(study)
    elif study["study"] == "capacity":
        finding = _task_size(study)
    elif study["study"] == "tradeoff":
        finding = _tradeoff(study)
    else:
        assert study["study"] == "moves"
        finding = _moves(study)
    return "Stopped early. " * study["stopped"] + finding


def _stability(study: StabilityStudy) -> str:
    scores, last = study["scores"], study["rows"][-1]
    best = f"{last['best']['mean']:,.2f} ± {last['best']['std']:,.2f}"
    if "ga" not in scores:
        return f"On {last['runs']} seeds the best plan scores {best}."
    wins = sum(iga < ga for ga, iga in zip(scores["ga"], scores["iga"], strict=True))
    iga, ga = (f"{one['mean']:,.2f} ± {one['std']:,.2f}" for one in (last["iga"], last["ga"]))
    return (
        f"The IGA beats the GA on {wins} of {last['runs']} seeds: mean {iga} against {ga}. "
        f"The best plan scores {best}."
    )


def _task_size(study: TaskSizeStudy) -> str:
    ends = {
        row["size"]: row["gain_percent"]["score"] for row in (study["rows"][n] for n in (0, -1))
    }
    gains = " and ".join(f"{percent(gain)} at {size} loads" for size, gain in ends.items())
    return f"The IGA’s gain in score is {gains}."


def _tradeoff(study: TradeoffStudy) -> str:
    weightings, plans = counted(len(study["rows"]), "weighting"), len(offered_rows(study))
    return f"Of {weightings}, {counted(plans, 'plan')} cannot be beaten on every aim at once."


def _moves(study: MovesStudy) -> str:
    if has_net_hours(study) or study.get("operation") == "flow":
        return best_budget(study)
    rows = study["rows"]
    most = max(rows, key=lambda row: row["gain_percent"] or 0)
    if not (whole := most["gain_percent"] or 0) > 0:
        needed = min(row["moves"] for row in rows)
        return f"The rules require {counted(needed, 'move')}." if needed else "No move pays."
    half = next(row for row in rows if (row["gain_percent"] or 0) >= whole / 2)
    if half is most:
        return f"The score falls by {percent(whole)} with {counted(most['moves'], 'move')}."
    share, s = int(100 * (half["gain_percent"] or 0) / whole), "s" * (half["moves"] == 1)
    few, many = counted(half["moves"], "move"), counted(most["moves"], "move")
    return f"{few} achieve{s} {share} % of the improvement that {many} give."
