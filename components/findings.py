"""Results in words and in tables of text, for the page and the report alike."""

from typing import NamedTuple

from solver.algorithms.result import Result, gain, gap_in_words, gap_percent, proven_gap
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenario import Scenario
from solver.model.errors import counted
from solver.model.objective import Measures, Terms
from solver.model.problem import Problem
from solver.studies.batch import Study
from solver.studies.catalogue import cell_text, study_table

TERM_LABELS = ("Travel a retrieval (s)", "Centre of gravity (m)", "From category centre (m)")
BASELINE_NAMES = {"random": "Random", "nearest": "Nearest first"}
STUDY_TITLES = {
    "stability": "Stability: is the result luck?",
    "capacity": "Capacity: what if the task grows?",
    "tradeoff": "Trade-offs: what do we give up for what?",
}
NOTHING = "–"


class TextTable(NamedTuple):
    """`classes` has a CSS class for each column."""

    headers: list[str]
    rows: list[list[str]]
    classes: list[str] | None = None


def verdict(scenario: Scenario) -> str:
    """Who won, and by how much."""
    results = scenario.results
    if not {"ga", "iga"} <= results.keys():
        return " ".join(f"{ALGORITHM_NAMES[a]}: score {r.score:,.2f}." for a, r in results.items())
    if len(scenario.inputs.problem.loads.movable) == 0:
        return f"Every good has a location, so none is planned: score {results['ga'].score:,.2f}."
    winner, loser = sorted((results["ga"], results["iga"]), key=lambda result: result.score)
    lead = gain(loser.score, winner.score) or 0
    prefix = "Stopped early. So far the" if any(r.stopped for r in results.values()) else "The"
    if lead < 0.05:
        return f"{prefix} GA and the IGA tie, with a score of {winner.score:,.2f}."
    return (
        f"{prefix} {ALGORITHM_NAMES[winner.algorithm]} beats "
        f"the {ALGORITHM_NAMES[loser.algorithm]} "
        f"by {lead:.1f} %: score {winner.score:,.2f} against {loser.score:,.2f}, "
        f"{_effort(winner.evaluations / max(loser.evaluations, 1))}."
    )


def _effort(ratio: float) -> str:
    if 0.95 < ratio < 1.05:
        return "at equal effort"
    if ratio < 1:
        return f"with {ratio * 100:.2g} % of the evaluations"
    return f"with {ratio:,.{0 if ratio >= 10 else 1}f} times the evaluations"


def best_in_words(scenario: Scenario) -> str:
    if (best := scenario.results.get("best")) is None:
        return ""
    parts = [f"The best plan scores {best.score:,.2f}"]
    rivals = [result for name, result in scenario.results.items() if name != "best"]
    if rival := min(rivals, key=lambda result: result.score, default=None):
        lead = gain(rival.score, best.score) or 0
        side = (
            "level with"
            if abs(lead) < 0.05
            else f"{abs(lead):.1f} % {'below' if lead > 0 else 'above'}"
        )
        parts.append(f"{side} the {ALGORITHM_NAMES[rival.algorithm]}")
    if best.gap is not None:
        parts.append(f"and is {gap_in_words(best.gap)}")
    text = ", ".join(parts) + "."
    if "random" in scenario.baselines:
        random, own = (
            planner_units(best.problem, t)[0] for t in (scenario.baselines["random"], best.measures)
        )
        if random and own is not None and random - own >= 0.05:
            text += f" It saves {random - own:.1f} s of crane travel a retrieval "
            text += "against random put-away."
    return text


def plan_caption(result: Result, lower_bound: float | None) -> str:
    gap = proven_gap(result.score, lower_bound)
    return f"{result.score:,.2f}" + ("" if gap is None else f" · {gap_in_words(gap)}")


def planner_units(problem: Problem, terms: Terms | Measures) -> list[float | None]:
    """The three terms in real units; None where the goods give nothing to measure."""
    loads = problem.loads
    measurable = loads.turnover.any(), loads.mass.any(), bool(loads.category_names)
    units = problem.objective.in_planner_units(terms)
    return [value if known else None for value, known in zip(units, measurable, strict=True)]


def comparison(scenario: Scenario) -> TextTable:
    """The paper's table 2, between today's practice and the best plan."""
    problem, results = scenario.inputs.problem, scenario.results
    terms = scenario.baselines | {name: result.measures for name, result in results.items()}
    values = {
        name: [problem.objective.score(plan), *planner_units(problem, plan)]
        for name, plan in terms.items()
    }
    columns = [
        ("", "", ["Score", *TERM_LABELS, "Above optimum, at most", "Time (s)", "Evaluations"])
    ]
    for name, figures in values.items():
        gap, result = proven_gap(figures[0] or 0, scenario.lower_bound), results.get(name)
        cells = [*map(cell_text, figures), NOTHING if gap is None else gap_percent(gap)]
        cells += [f"{result.seconds:.2f}", _compact(result.evaluations)] if result else []
        columns.append(((BASELINE_NAMES | ALGORITHM_NAMES)[name], name, cells))
        if name == "iga" and "ga" in values:
            gains = [
                None if a is None else gain(a, b or 0)
                for a, b in zip(values["ga"], figures, strict=True)
            ]
            columns.append(("IGA gain", "gain", [_signed(g, 1, " %") for g in gains]))
    for name in scenario.baselines if "best" in values else ():
        saved = [
            None if a is None else a - (b or 0)
            for a, b in zip(values[name], values["best"], strict=True)
        ]
        cells = [_signed(s, 2, unit) for s, unit in zip(saved, ("", " s", " m", " m"), strict=True)]
        columns.append((f"Saves on {name}", "gain", cells))
    headers, classes, cells_by_column = zip(*columns, strict=True)
    rows = [
        [c[row] if row < len(c) else "" for c in cells_by_column]
        for row in range(len(columns[0][2]))
    ]
    return TextTable([*headers], rows, [*classes])


COMPARISON_NOTE = (
    "Random: the mean of many random put-aways. Nearest first: the fastest movers to the nearest "
    "cells. Savings are the best plan’s. Travel is one way. The searches share the processor; "
    "an evaluation of the best plan is one trial move."
)


def study_text_table(study: Study) -> TextTable:
    rows = study_table(study)
    return TextTable([*rows[0]] if rows else [], [[*map(cell_text, row.values())] for row in rows])


def study_in_words(study: Study) -> str:
    rows, prefix = study["rows"], "Stopped early. " if study["stopped"] else ""
    if not rows:
        return "Stopped before enough runs had finished."
    first, last = rows[0], rows[-1]
    if study["study"] == "stability":
        wins = sum(
            b < a for a, b in zip(study["scores"]["ga"], study["scores"]["iga"], strict=True)
        )
        return (
            f"{prefix}The IGA beats the GA on {wins} of {last['runs']} seeds: mean "
            f"{last['iga']['mean']:,.2f} ± {last['iga']['std']:,.2f} against "
            f"{last['ga']['mean']:,.2f} ± {last['ga']['std']:,.2f}."
        )
    if study["study"] == "capacity":
        ends = [first] if first is last else [first, last]
        gains = [
            f"{_signed(r['gain_percent']['score'], 1, ' %')} at {r['size']} loads" for r in ends
        ]
        return f"{prefix}The IGA’s gain in score is {' and '.join(gains)}."
    outcomes = {
        tuple(round(row[term], 9) for term in ("travel_s", "gravity_m", "dispersion_m"))
        for row in rows
        if row["unbeaten"]
    }
    plans = counted(len(outcomes), "plan")
    return (
        f"{prefix}The sweep of {counted(len(rows), 'weighting')} found {plans} that no other beats."
    )


def _signed(value: float | None, digits: int, unit: str) -> str:
    return NOTHING if value is None else f"{value:z,.{digits}f}{unit}".replace("-", "−")


def _compact(count: int) -> str:
    return f"{count / 1e6:,.1f} M" if count >= 1e6 else f"{count:,}"
