"""What the page's background jobs do. Requests, progress and answers are plain JSON data."""

from collections.abc import Callable

from components.jobs.solve import Report, planned_algorithms, references_of, run
from components.state.current_result import fingerprints, shown_scenario
from solver.algorithms.settings import Inputs
from solver.files.scenarios.inputs_data import Data, inputs_from_data
from solver.files.scenarios.scenario import scenario_to_data
from solver.model.errors import InputError
from solver.studies.batch import Control
from solver.studies.catalogue import OPTIONS, STUDIES

_GENETIC_STUDIES = ("stability", "capacity")


def check_request(request: Data) -> Inputs:
    """The server runs this too before it queues a job, whatever the page has checked."""
    if request.get("kind") not in ("run", *STUDIES) or not isinstance(request.get("inputs"), dict):
        raise InputError("The request names no known job, or has no inputs.")
    inputs, kind = inputs_from_data(request["inputs"]), request["kind"]
    if kind in _GENETIC_STUDIES or (kind == "run" and "ga" in planned_algorithms(inputs, request)):
        inputs.settings.check_memory(len(inputs.problem.loads.movable))
    return inputs


def perform(report: Report, request: Data, stop: Callable[[], bool]) -> Data:
    """The background callback. The managers wrap it in `run_job`, which supplies `stop`."""
    inputs, kind = check_request(request), request["kind"]
    if kind == "run":
        return shown_scenario(run(inputs, request, report, stop))

    def progress(done: int, planned: int) -> None:
        report({"done": done, "planned": planned})

    given = request.get("options", {})
    options = {name: given[name] for name in OPTIONS[kind] if name in given}
    if options.get("lines") is not None:
        # Imported here, so that a server's start does not wait for pandas.
        from solver.files.order_lines import lines_from_data

        options["lines"] = lines_from_data(options["lines"])
    study = STUDIES[kind](inputs, Control(progress, stop), **options)
    if "plans" in study:
        # All that makes one of these plans a result, for a page that has no kernels.
        references = scenario_to_data(references_of(inputs))
        study |= {part: references[part] for part in ("inputs", "baselines", "today")}
    return study | {"fingerprint": fingerprints(inputs)[kind]}
