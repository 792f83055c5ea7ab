"""The studies in words and in tables of text, for the page and the report alike."""

import math

from components.text.plans import NOTHING, TextTable
from solver.model.objective import TERM_NAMES
from solver.model.wording import counted
from solver.studies.batch import Study
from solver.studies.catalogue import cell_text, study_table
from solver.text.moves import duration

STUDY_TITLES = {
    "moves": "How many moves?",
    "tradeoff": "Trade-offs: what do we give up for what?",
    "stability": "Stability: is the result luck?",
    "capacity": "Task size: does the IGA’s lead last?",
}
TRADED = {
    "travel_s": f"{TERM_NAMES['travel']} (s)",
    "gravity_m": f"{TERM_NAMES['gravity']} (m)",
    "dispersion_m": f"{TERM_NAMES['dispersion']} (m)",
    "retrievals_an_hour": "Retrievals an hour",
}


def offered(study: Study) -> dict[int, Study]:
    """The rows whose plans are drawn, listed and counted, by their place in the study."""
    rows = dict(enumerate(study["rows"]))
    if study["study"] != "tradeoff":
        return rows
    judged = [*TRADED][: 4 if _weighs_balance(study) else 3]
    first_with: dict[tuple[float, ...], int] = {}
    for place, row in rows.items():
        if row["unbeaten"]:
            first_with.setdefault(tuple(round(row[term] or 0, 9) for term in judged), place)
    return {place: rows[place] for _, place in sorted(first_with.items())}


def weights_in_words(study: Study, row: Study) -> str:
    weights = [*row["weights"].values()][: 4 if _weighs_balance(study) else 3]
    return " : ".join(f"{weight:g}" for weight in weights)


def _weighs_balance(study: Study) -> bool:
    return any(row["weights"].get("balance") for row in study["rows"])


def study_text_table(study: Study) -> TextTable:
    own = {"tradeoff": _tradeoff_cells, "moves": _moves_cells}.get(study["study"])
    if own:
        rows = [own(study, row) for row in offered(study).values()]
    else:
        rows = [
            {k: cell_text(v).replace("-", "−") for k, v in row.items()}
            for row in study_table(study)
        ]
    return TextTable([*rows[0]] if rows else [], [[*row.values()] for row in rows])


def _tradeoff_cells(study: Study, row: Study) -> dict[str, str]:
    return {"Weights": weights_in_words(study, row)} | {
        label: f"{row[key]:,.{0 if key == 'retrievals_an_hour' else 2}f}"
        for key, label in TRADED.items()
        if row.get(key) is not None
    }


def _moves_cells(study: Study, row: Study) -> dict[str, str]:
    cells = {
        "Moves": f"{row['moves']:,}" + (" (no limit)" if row["budget"] == "all" else ""),
        "Score gain": _percent(row["gain_percent"]),
        TRADED["travel_s"]: f"{row['travel_s']:,.2f}",
        "Time to move": duration(row["move_seconds"]) if row["moves"] else NOTHING,
    }
    key, label = payback_column(study)
    return cells | {label: _rounded_up(row[key], key == "payback_days")}


def _rounded_up(payback: float | None, in_days: bool) -> str:
    """As in the headline. A few days keep a decimal, or the table would contradict the chart."""
    if payback is None:
        return NOTHING
    if in_days and payback < 10:
        return f"{math.ceil(10 * payback) / 10:.1f}"
    return f"{math.ceil(payback):,}"


def payback_column(study: Study) -> tuple[str, str]:
    unit = "days" if any(row["payback_days"] for row in study["rows"]) else "retrievals"
    return f"payback_{unit}", f"Payback ({unit})"


def study_in_words(study: Study) -> str:
    if not study["rows"]:
        return "Stopped before enough runs had finished."
    finding = {
        "stability": _stability,
        "capacity": _capacity,
        "tradeoff": _tradeoff,
        "moves": _moves,
    }[study["study"]]
    return "Stopped early. " * study["stopped"] + finding(study)


def _stability(study: Study) -> str:
    scores, last = study["scores"], study["rows"][-1]

    def spread(name: str) -> str:
        return f"{last[name]['mean']:,.2f} ± {last[name]['std']:,.2f}"

    if "ga" not in scores:
        return f"On {last['runs']} seeds the best plan scores {spread('best')}."
    wins = sum(iga < ga for ga, iga in zip(scores["ga"], scores["iga"], strict=True))
    return (
        f"The IGA beats the GA on {wins} of {last['runs']} seeds: mean {spread('iga')} against "
        f"{spread('ga')}. The best plan scores {spread('best')}."
    )


def _capacity(study: Study) -> str:
    ends = {
        row["size"]: row["gain_percent"]["score"] for row in (study["rows"][n] for n in (0, -1))
    }
    gains = " and ".join(f"{_percent(gain)} at {size} loads" for size, gain in ends.items())
    return f"The IGA’s gain in score is {gains}."


def _tradeoff(study: Study) -> str:
    weightings, plans = counted(len(study["rows"]), "weighting"), len(offered(study))
    return f"{counted(plans, 'plan')} that no other beats, from {weightings}."


def _moves(study: Study) -> str:
    rows = study["rows"]
    most = max(rows, key=lambda row: row["gain_percent"] or 0)
    if not (whole := most["gain_percent"] or 0) > 0:
        needed = min(row["moves"] for row in rows)
        return f"The rules take {counted(needed, 'move')}." if needed else "No move pays."
    half = next(row for row in rows if (row["gain_percent"] or 0) >= whole / 2)
    if half is most:
        return f"The score falls by {_percent(whole)} with {counted(most['moves'], 'move')}."
    share, s = int(100 * half["gain_percent"] / whole), "s" * (half["moves"] == 1)
    few, many = counted(half["moves"], "move"), counted(most["moves"], "move")
    return f"{few} gain{s} {share} % of what {many} do."


def _percent(value: float | None) -> str:
    return NOTHING if value is None else f"{value:z,.1f} %".replace("-", "−")
