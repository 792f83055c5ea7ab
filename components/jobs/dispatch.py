"""Checks a job request and carries it out. Requests, progress and results are plain JSON data."""

from collections.abc import Callable
from typing import Any, cast

from components.jobs.requests import JobRequest, StudyProgress
from components.jobs.solve import planned_algorithms, references_of, run, with_order_lines
from components.panels.sizing.data import shown_sizing
from components.panels.studies.putaway_data import shown_putaway
from components.state.current_result import fingerprints, shown_scenario
from components.state.types import ShownResult
from solver.algorithms.settings import Inputs
from solver.files.scenarios.inputs_data import inputs_from_data
from solver.files.scenarios.scenario import scenario_to_data
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.studies.batch import Control
from solver.studies.catalogue import OPTIONS, STUDIES
from solver.studies.results import Study

_GENETIC_STUDIES = ("stability", "capacity")
_FOR_THE_PAGE: dict[str, Callable[..., Study]] = {"putaway": shown_putaway, "sizing": shown_sizing}


def check_request(request: JobRequest) -> Inputs:
    """The server also runs this before it queues a job, since it cannot trust the page's check."""
    if request.get("kind") not in ("run", *STUDIES) or not isinstance(request.get("inputs"), dict):
        raise InputError(Notice("bad_request", "The request names no known job, or has no inputs."))
    inputs, kind = inputs_from_data(request["inputs"]), request["kind"]
    if kind in _GENETIC_STUDIES or (kind == "run" and "ga" in planned_algorithms(inputs, request)):
        inputs.settings.check_memory(len(inputs.problem.loads.movable))
    return inputs


def perform(
    report: Callable[[Any], object], request: JobRequest, stop: Callable[[], bool]
) -> ShownResult | Study:
    """The background callback. The job managers supply `stop`."""
    inputs, kind = with_order_lines(check_request(request), request), request["kind"]
    if kind == "run":
        return shown_scenario(run(inputs, request, report, stop))

    def progress(done: int, planned: int) -> None:
        report(StudyProgress(done=done, planned=planned))

    function = _FOR_THE_PAGE.get(kind, STUDIES[kind])
    study = function(inputs, Control(progress, stop), **_study_options(inputs, request))
    added: dict[str, object] = {"fingerprint": fingerprints(inputs)[kind]}
    added["typed_options"] = request.get("options", {})
    if "plans" in study:
        # With these the page can show one of the plans as a result, without the solver's kernels.
        references = scenario_to_data(references_of(inputs))
        added |= {part: references.get(part) for part in ("inputs", "baselines", "today", "demand")}
    return cast(Study, {**study, **added})


def _study_options(inputs: Inputs, request: JobRequest) -> dict[str, Any]:
    names = OPTIONS[request["kind"]]
    given = {**request.get("options", {}), "lines": inputs.problem.order_lines, "movements": None}
    if "movements" in names and (packed := request.get("movements")):
        # Imported here, so that a server's start does not wait for pandas.
        from solver.files.movements import movements_from_data

        given["movements"] = movements_from_data(packed)
    return {name: given[name] for name in names if name in given}
