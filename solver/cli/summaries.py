"""What solve and study print."""

from collections.abc import Sequence
from typing import Any

from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.exports.work_list import work_steps
from solver.model.objective import TERM_NAMES, Measures
from solver.model.wording import counted
from solver.planning.result import Result
from solver.studies.catalogue import cell_text, study_table
from solver.studies.results import Study
from solver.text.backtest import limit_in_words, realised_in_words
from solver.text.moves import verdict
from solver.text.proof import gap_in_words

_STEPS_LISTED = 40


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
        "retrievals_an_hour": result.problem.objective.capacity(result.measures),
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
        "placements": placements.to_dict("records"),
    }


def of_result(result: Result, baselines: dict[str, Measures], listing: bool) -> str:
    parts = [_answer(result), _comparison(result, baselines), *_steps(result, listing)]
    return "\n\n".join(parts)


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
            "All loads are in stock, so nothing was planned. Use --max-moves N to move some."
        )
    return "\n".join(lines)


def _comparison(result: Result, baselines: dict[str, Measures]) -> str:
    problem, objective = result.problem, result.problem.objective
    has_inbound = len(problem.loads.incoming) > 0
    names = {"random": "Random", "nearest": "Closest open bin"}
    plans = {names[name]: one for name, one in baselines.items() if has_inbound}
    if result.before is not None:
        plans["No moves" if has_inbound else "Today"] = result.measures_before
    plans[ALGORITHM_NAMES[result.algorithm]] = result.measures
    terms = [f"{name} ({unit})" for name, unit in zip(TERM_NAMES.values(), "smm", strict=False)]
    rows = [
        [
            plan,
            *map(cell_text, (objective.score(one), *objective.shown_terms(one))),
            cell_text(objective.capacity(one)),
        ]
        for plan, one in plans.items()
    ]
    return _aligned([["", "Score", *terms, "Retrievals per hour"], *rows])


def _steps(result: Result, listing: bool) -> list[str]:
    steps, parts = work_steps(result), []
    if listing and len(steps):
        shown = steps.head(_STEPS_LISTED)
        marks = shown["unconfirmed"].map({True: " ?", False: ""})
        columns = {"id": shown["id"], "from": shown["from"], "to": shown["to"] + marks}
        if not result.moves:
            columns = {"id": columns["id"], "location": columns["to"]}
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
    is_backtest = rows and study["study"] == "backtest"
    findings = f"{realised_in_words(study)} {limit_in_words(study)}" if is_backtest else ""
    ending = "Stopped early: only finished runs are shown." if study["stopped"] else ""
    return "\n\n".join(filter(None, [findings, _aligned(table), study["note"], ending]))


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
