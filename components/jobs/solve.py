"""The job that Run starts. Each algorithm's plan is reported as soon as it is ready."""

import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import NotRequired, TypedDict

import numpy as np

from components.figures.curves import curves_figure
from components.figures.style import Figure
from components.jobs.requests import EarlierResult, JobRequest
from components.state.current_result import shown_scenario
from components.state.types import ShownResult
from components.state.views import MOST_COMPARED_LOADS, algorithms_for, charted, view_for
from solver.algorithms.progress import Progress
from solver.algorithms.reslot.chains import ROUNDING
from solver.algorithms.settings import ALGORITHMS, Inputs
from solver.files.scenarios.fingerprint import fingerprint
from solver.files.scenarios.inputs_data import well_formed
from solver.files.scenarios.scenario import Scenario, result_from_data
from solver.files.scenarios.types import ResultData
from solver.model.problem import Problem
from solver.planning.budget import problem_for
from solver.planning.result import Result

_SECONDS_BETWEEN_REPORTS = 0.15
# A run that is over sooner reports nothing: drawing its progress would only delay its result.
_SECONDS_BEFORE_REPORTS = 1.0


class RunProgress(TypedDict):
    """`parts` has the result so far, under the name of an algorithm that has just finished."""

    fractions: dict[str, float]
    curves: Figure
    parts: NotRequired[dict[str, ShownResult]]


Report = Callable[[RunProgress], object]


def planned_algorithms(inputs: Inputs, request: JobRequest) -> tuple[str, ...]:
    view = view_for(inputs.problem, request.get("view"), request.get("usual_view"))
    return algorithms_for(inputs.problem, view)


def with_order_lines(inputs: Inputs, request: JobRequest) -> Inputs:
    """Only a job gets the site's order lines, and with them the estimate of demand."""
    if not (packed := request.get("order_lines")):
        return inputs
    # Imported here, so that a server's start does not wait for pandas.
    from solver.files.order_lines import lines_from_data

    return replace(inputs, problem=replace(inputs.problem, order_lines=lines_from_data(packed)))


def references_of(inputs: Inputs) -> Scenario:
    """The baselines and today's layout, with which plans are compared."""
    # Kernels are imported only within a job, so that the web process never loads numba.
    from solver.algorithms.baselines import baseline_terms, nearest_layout

    baselines = baseline_terms(inputs.problem, inputs.seed)
    return Scenario(inputs, baselines=baselines, today=nearest_layout(inputs.problem))


def run(inputs: Inputs, request: JobRequest, report: Report, stop: Callable[[], bool]) -> Scenario:
    """`request["earlier"]` is the result on show. With `request["add"]`, its plans are kept."""
    from solver.planning.solve import solve_inputs

    problem, earlier = inputs.problem, _earlier_results(inputs, request.get("earlier"))
    results = dict(earlier) if request.get("add") else {}
    waiting = [name for name in planned_algorithms(inputs, request) if name not in results]
    latest = {name: Progress(name, 0.0, ()) for name in waiting}
    latest |= {name: Progress(name, 1.0, result.curve) for name, result in results.items()}
    with_curves = charted(problem, [name for name in ALGORITHMS if name in latest])

    def note(progress: Progress) -> None:
        latest[progress.algorithm] = progress

    def search(name: str) -> Result:
        task = replace(inputs, problem=problem_for(problem, name))
        found = solve_inputs(task, name, progress=note, stop=stop)
        return (
            _unless_beaten(earlier.get(name), found) if name == "best" or found.stopped else found
        )

    def scenario() -> Scenario:
        # Until an algorithm has run again, its earlier plan for the same inputs stays.
        known = {name: earlier[name] for name in waiting if name in earlier} | results
        ordered = {name: known[name] for name in ALGORITHMS if name in known}
        return replace(references.result(), results=ordered)

    started, reported = time.monotonic(), set(results)

    def report_progress() -> None:
        snapshot = _snapshot(latest, with_curves, request.get("axis"))
        if ready := results.keys() - reported:
            snapshot["parts"] = {min(ready): shown_scenario(scenario())}
            reported.update(ready)
        report(snapshot)

    with ThreadPoolExecutor(len(ALGORITHMS) + 1) as pool:
        references = pool.submit(references_of, inputs)
        for batch in _batches(waiting, len(problem.loads.movable)):
            if results and stop():
                break
            searches = {pool.submit(search, name): name for name in batch}
            while searches:
                done = wait(searches, _SECONDS_BETWEEN_REPORTS, FIRST_COMPLETED).done
                results |= {searches.pop(future): future.result() for future in done}
                is_due = not searches or time.monotonic() - started > _SECONDS_BEFORE_REPORTS
                if is_due and any(name not in results for name in waiting):
                    report_progress()
    return scenario()


def _batches(algorithms: list[str], loads: int) -> list[list[str]]:
    """On a large task the best plan runs first and alone, so that it gets all the cores."""
    if loads <= MOST_COMPARED_LOADS:
        return [algorithms]
    return [[a for a in algorithms if a == "best"], [a for a in algorithms if a != "best"]]


def _snapshot(latest: dict[str, Progress], with_curves: list[str], axis: str | None) -> RunProgress:
    return {
        "fractions": {name: latest[name].fraction for name in ALGORITHMS if name in latest},
        "curves": curves_figure({name: latest[name].curve for name in with_curves}, axis),
    }


def _earlier_results(inputs: Inputs, earlier: EarlierResult | None) -> dict[str, Result]:
    with well_formed():
        if not earlier or earlier["fingerprint"] != fingerprint(inputs):
            return {}
        stored = {a: earlier["results"][a] for a in ALGORITHMS if a in earlier["results"]}
        if not all(_has_its_score(inputs.problem, data) for data in stored.values()):
            return {}
        return {a: result_from_data(inputs.problem, a, data) for a, data in stored.items()}


def _has_its_score(problem: Problem, data: ResultData) -> bool:
    """The fingerprint leaves out the order lines, whose dates matter under a half-life."""
    if problem.half_life == "none":
        return True
    plan = (np.array(data["cells"]) - 1).clip(0, problem.rack.size - 1)
    return bool(np.isclose(problem.objective.score_of(plan), data["score"]))


def _unless_beaten(on_show: Result | None, found: Result) -> Result:
    """Keeps the plan on show, which may come from a study, unless the new one scores lower."""
    if on_show is None or on_show.score > found.score * (1 + ROUNDING):
        return found
    if found.stopped:
        return on_show
    if found.problem.max_moves == "auto":
        # Each plan's bound holds only for its own number of moves, so the two cannot be combined.
        return found
    return replace(found, plan=on_show.plan, before=on_show.before)
