"""What the commands print."""

from collections.abc import Sequence
from typing import Any

from solver.algorithms.result import Result, gap_in_words
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.goods_file import Reading, totals_in_words
from solver.model.errors import counted
from solver.model.objective import Measures
from solver.studies.batch import Study
from solver.studies.catalogue import cell_text, study_table

_LOADS_LISTED = 40


def result_data(result: Result) -> dict[str, Any]:
    bound = {"lower_bound": result.lower_bound, "bound_seconds": result.bound_seconds}
    return {
        "algorithm": result.algorithm,
        "score": result.score,
        **result.terms._asdict(),
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "stopped": result.stopped,
        **(bound if result.lower_bound is not None else {}),
        "placements": [placement._asdict() for placement in result.placements],
    }


def of_result(result: Result, baselines: dict[str, Measures], listing: bool) -> str:
    problem, name = result.problem, ALGORITHM_NAMES[result.algorithm]
    objective = problem.objective
    plans = {
        "Random": baselines["random"],
        "Nearest first": baselines["nearest"],
        name: result.measures,
    }
    table = [["", "score", "travel a retrieval (s)", "gravity (m)", "from centre (m)"]] + [
        [plan, *map(cell_text, (objective.score(terms), *objective.in_planner_units(terms)))]
        for plan, terms in plans.items()
    ]
    proof = "" if result.gap is None else f", {gap_in_words(result.gap)}"
    parts = [
        f"{name} for {counted(len(problem.loads), 'load')} in a {problem.rack} rack: "
        f"score {result.score:,.4f}{proof}.\n{result.evaluations:,} evaluations in "
        f"{result.seconds:.2f} s{', stopped early' if result.stopped else ''}. Lower is better.",
        _aligned(table),
    ]
    if listing:
        shown = result.placements[:_LOADS_LISTED]
        parts.append(
            _aligned([["id", "location"], *([p.id, "{}-{}-{}".format(*p[1:])] for p in shown)])
        )
        if len(shown) < len(problem.loads):
            parts.append(f"… and {len(problem.loads) - len(shown):,} more; --out FILE writes all.")
    return "\n\n".join(parts)


def of_reading(reading: Reading) -> str:
    lines = [totals_in_words(reading.goods)]
    for role, view in reading.views.items():
        lines.append(
            f"{role.capitalize()} ({f'sheet {view.sheet}' if view.sheet else view.encoding}):"
        )
        lines += [f"  {field:<9} from {header}" for field, header in view.columns.items()]
    return "\n".join(lines + [f"Warning: {warning}" for warning in reading.warnings])


def of_study(study: Study) -> str:
    rows = study_table(study)
    table = [[*row] for row in rows[:1]] + [[*map(cell_text, row.values())] for row in rows]
    ending = "Stopped early: only finished runs are shown." if study["stopped"] else ""
    return "\n\n".join(filter(None, [_aligned(table), study["note"], ending]))


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    )
