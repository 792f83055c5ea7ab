"""What the page's background jobs do. Requests, progress and answers are plain JSON data."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from components.figures.curves import curves_figure
from solver.algorithms.result import Progress
from solver.algorithms.settings import ALGORITHMS, Inputs
from solver.files.scenario import (
    Data,
    Scenario,
    fingerprint,
    inputs_from_data,
    inputs_to_data,
    scenario_to_data,
)
from solver.model.errors import InputError
from solver.model.objective import Weights
from solver.studies.batch import Control
from solver.studies.catalogue import OPTIONS, STUDIES

_SECONDS_BETWEEN_REPORTS = 0.15
Report = Callable[[Data], object]


def check_request(request: Data) -> Inputs:
    """The server runs this too before it queues a job, whatever the page has checked."""
    if request.get("kind") not in ("run", *STUDIES) or not isinstance(request.get("inputs"), dict):
        raise InputError("The request names no known job, or has no inputs.")
    inputs = inputs_from_data(request["inputs"])
    inputs.settings.check_memory(len(inputs.problem.loads.movable))
    return inputs


def perform(report: Report, request: Data, stop: Callable[[], bool]) -> Data:
    """The background callback. The managers wrap it in `run_job`, which supplies `stop`."""
    inputs, kind = check_request(request), request["kind"]
    if kind == "run":
        return shown_scenario(_run_all(inputs, request.get("axis"), report, stop))

    def progress(done: int, planned: int) -> None:
        report({"done": done, "planned": planned})

    given = request.get("options", {})
    options = {name: given[name] for name in OPTIONS[kind] if name in given}
    study = STUDIES[kind](inputs, Control(progress, stop), **options)
    with_plans = {"inputs": inputs_to_data(inputs)} if "plans" in study else {}
    return study | with_plans | {"fingerprint": fingerprints(inputs)[kind]}


def fingerprints(inputs: Inputs) -> dict[str, str]:
    """For each kind of job, a hash of the inputs on which its answer depends."""
    unweighted = replace(inputs, problem=replace(inputs.problem, weights=Weights()))
    whole = dict.fromkeys(("run", *STUDIES), fingerprint(inputs))
    return whole | {"tradeoff": fingerprint(unweighted)}


def shown_scenario(scenario: Scenario) -> Data:
    return scenario_to_data(scenario) | {"fingerprint": fingerprint(scenario.inputs)}


def _run_all(inputs: Inputs, axis: Any, report: Report, stop: Callable[[], bool]) -> Scenario:
    # Imported here, so that the web process never loads numba.
    from solver.algorithms.baselines import baseline_terms
    from solver.algorithms.solve import solve_inputs

    latest = {algorithm: Progress(algorithm, 0.0, ()) for algorithm in ALGORITHMS}

    def note(progress: Progress) -> None:
        latest[progress.algorithm] = progress

    with ThreadPoolExecutor(len(ALGORITHMS)) as pool:
        runs = {
            a: pool.submit(solve_inputs, inputs, a, progress=note, stop=stop) for a in ALGORITHMS
        }
        baselines = baseline_terms(inputs.problem, inputs.seed)
        while wait(runs.values(), _SECONDS_BETWEEN_REPORTS).not_done:
            curves = {algorithm: progress.curve for algorithm, progress in latest.items()}
            fractions = {algorithm: progress.fraction for algorithm, progress in latest.items()}
            report({"fractions": fractions, "curves": curves_figure(curves, axis)})
    return Scenario(inputs, {algorithm: run.result() for algorithm, run in runs.items()}, baselines)
