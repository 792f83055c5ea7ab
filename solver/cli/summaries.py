"""What solve and study print."""

from collections.abc import Sequence
from typing import Any

from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.exports.work_list import work_steps
from solver.model.beams import KINDS, Kind, Loading
from solver.model.cranes import capacity
from solver.model.objective import TERM_NAMES, Measures
from solver.model.wording import counted
from solver.planning.result import Result, savings_data
from solver.studies.catalogue import cell_text, study_table
from solver.studies.results import Study
from solver.text import putaway, sizing
from solver.text.backtest import limit_in_words, realised_in_words
from solver.text.formatting import before_after, fixed
from solver.text.moves import best_budget, saving_sentences, verdict
from solver.text.proof import gap_in_words
from solver.text.savings import full_trips

_UNPLACED_LISTED = 40
_WHEN = {"today": "today", "plan": "in the plan"}
_BASELINE_NAMES = {"random": "Random", "nearest": "Closest open bin"}


def result_data(result: Result) -> dict[str, Any]:
    bound = {
        "lower_bound": result.lower_bound,
        "bound_seconds": result.bound_seconds,
        "bound_cut_short": result.bound_cut_short,
        "proven_share": result.proven_share,
    }
    moves, marks = result.moves, ["unconfirmed"] if result.problem.rack.codes else []
    placements = result.to_frame()[["id", "column", "row", "level", "bin", *marks]]
    return {
        "algorithm": result.algorithm,
        "score": result.score,
        **result.measures._asdict(),
        "retrievals_an_hour": capacity(result.problem, result.plan, result.problem.loads.turnover),
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "stopped": result.stopped,
        **(bound if result.lower_bound is not None else {}),
        "score_before": result.score_before,
        "moves": moves.records(),
        "move_seconds": moves.seconds,
        "payback_retrievals": moves.payback_retrievals,
        "payback_days": moves.payback_days,
        "crane_hours_a_week": moves.hours_a_week,
        **savings_data(result),
        **{f"highest_{kind}": _highest_data(result, kind) for kind in KINDS},
        "unplaced": [{"id": load.id, "reason": load.reason} for load in result.problem.unplaced],
        "placements": placements.to_dict("records"),
    }


def _highest(result: Result, kind: Kind) -> dict[str, Loading]:
    """The most heavily loaded beam or bay, today and in the plan. Empty if none has a limit."""
    problem = result.problem
    if not problem.space.beams.apply:
        return {}
    plans = {"today": problem.loads.home, "plan": result.plan}
    found = {when: problem.space.beams.highest(kind, plan) for when, plan in plans.items()}
    return {when: loading for when, loading in found.items() if loading}


def _highest_data(result: Result, kind: Kind) -> dict[str, Any] | None:
    return {
        when: {
            "place": one.place,
            "mass_kg": one.mass,
            "limit_kg": one.limit,
            "percent": one.percent,
        }
        for when, one in _highest(result, kind).items()
    } or None


def _loading(result: Result) -> list[str]:
    rows = [
        [
            f"Highest {kind} loading {_WHEN[when]}",
            f"{one.percent:.1f} %",
            f"{one.mass:,.0f} of {one.limit:,.0f} kg",
            one.place,
        ]
        for kind in KINDS
        for when, one in _highest(result, kind).items()
        if when == "plan" or result.savings.has_stock
    ]
    return [_aligned(rows)] if rows else []


def of_result(result: Result, baselines: dict[str, Measures], most_steps: int | None) -> str:
    """Lists up to `most_steps` steps of the work list, or all if that is None."""
    parts = [_answer(result), _comparison(result, baselines), *_loading(result)]
    return "\n\n".join(parts + _steps(result, most_steps) + _unplaced(result))


def _answer(result: Result) -> str:
    problem, words = result.problem, verdict(result)
    # Where most loads cannot move, the gap of the whole score would overstate the proof.
    shows_gap = result.gap is not None and words is None and len(problem.loads.movable)
    proof = f", {gap_in_words(result.gap or 0, result.bound_cut_short)}" if shows_gap else ""
    lines = [
        f"{ALGORITHM_NAMES[result.algorithm]} for {counted(len(problem.loads), 'load')} in a "
        f"{problem.rack} rack: score {result.score:,.4f}{proof}.",
        f"{result.evaluations:,} evaluations in {result.seconds:.2f} s"
        f"{', stopped early' if result.stopped else ''}. Lower is better.",
    ]
    if words:
        lines += ["", words.headline, *words.details, *filter(None, [words.proof])]
    elif not len(problem.loads.movable):
        lines.append(
            "All loads are in stock, so nothing was planned. Use --max-moves auto to move some."
        )
    else:
        lines += ["", *saving_sentences(result.savings)]
    return "\n".join(lines)


def _comparison(result: Result, baselines: dict[str, Measures]) -> str:
    objective, savings = result.problem.objective, result.savings
    planned = {ALGORITHM_NAMES[result.algorithm]: result.measures}
    if savings.has_stock:
        plans = {"Today": objective.measures(result.today_plan)} | planned
    else:
        plans = {_BASELINE_NAMES[name]: one for name, one in baselines.items()} | planned
    travel, gravity, spread = zip(*map(objective.shown_terms, plans.values()), strict=True)
    time = {f"{TERM_NAMES['travel']} (s)": [*map(cell_text, travel)]}
    rates, trips = [*map(objective.capacity, plans.values())], "single cycles"
    if savings.has_stock and savings.retrieval_s and savings.capacity:
        # The figures of the sentences above, so that a reader who subtracts gets the same saving.
        time = {"Crane time (s)": [*before_after(savings.retrieval_s, "")[:2]]}
        rates, trips = [*savings.capacity], full_trips(savings)
    columns = {
        "": [*plans],
        "Score": [cell_text(objective.score(one)) for one in plans.values()],
        **time,
        f"{TERM_NAMES['gravity']} (m)": [*map(cell_text, gravity)],
        f"{TERM_NAMES['dispersion']} (m)": [*map(cell_text, spread)],
        "Retrievals per hour": [fixed(rate, 0) for rate in rates],
    }
    counting = "each with a put-away" if savings.counts_putaways else "without put-aways"
    table = _aligned([[*columns], *zip(*columns.values(), strict=True)])
    notes = [f"Retrievals per hour are {trips}, {counting}."]
    if savings.operation == "flow":
        notes.append("These figures hold only until the loads leave.")
    if savings.evidence == "no_demand":
        notes.append("They assume that all SKUs are equally busy.")
    return f"{table}\n{' '.join(notes)}"


def _unplaced(result: Result) -> list[str]:
    if not (unplaced := result.problem.unplaced):
        return []
    lines = [f"  {load.id}: {load.reason}" for load in unplaced[:_UNPLACED_LISTED]]
    if len(lines) < len(unplaced):
        lines.append(f"… and {len(unplaced) - len(lines):,} more; --json lists all.")
    return ["\n".join([f"Not placed, {counted(len(unplaced), 'load')}:", *lines])]


def _steps(result: Result, most: int | None) -> list[str]:
    steps, parts = work_steps(result), []
    if most != 0 and len(steps):
        shown = steps.iloc[:most]
        marks = shown["unconfirmed"].map({True: " ?", False: ""})
        columns = {"id": shown["id"], "from": shown["from"], "to": shown["to"] + marks}
        if not result.moves:
            columns = {"id": columns["id"], "location": columns["to"]}
        if shown["reserved"].any():
            columns["note"] = shown["reserved"].map({True: "reserved", False: ""})
        parts.append(_aligned([[*columns], *zip(*columns.values(), strict=True)]))
        if len(shown) < len(steps):
            parts.append(f"… and {len(steps) - len(shown):,} more; --work-list FILE writes all.")
    if doubtful := int(steps["unconfirmed"].sum()):
        parts.append(
            f"{counted(doubtful, 'target bin')} marked ? may not exist, since no file lists such a "
            "bin. Use --bins FILE or --seen-bins-only to plan with known bins only."
        )
    return parts


def of_study(study: Study) -> str:
    rows = study_table(study)
    table = [[*row] for row in rows[:1]] + [[*map(cell_text, row.values())] for row in rows]
    findings = "\n".join(_findings(study)) if rows else ""
    ending = "Stopped early: only finished runs are shown." if study["stopped"] else ""
    return "\n\n".join(filter(None, [findings, _aligned(table), study["note"], ending]))


def _findings(study: Study) -> list[str]:
    if study["study"] == "backtest":
        return [realised_in_words(study), limit_in_words(study)]
    if study["study"] == "putaway":
        return putaway.findings(study)
    if study["study"] == "sizing":
        return sizing.findings(study)
    return [best_budget(study)] if study["study"] == "moves" else []


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    )
