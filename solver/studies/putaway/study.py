"""Learns a put-away rule from the earlier days of a log, and replays the later days under it."""

from typing import TYPE_CHECKING, Any, cast

from solver.algorithms.settings import Inputs
from solver.model.demand_history import has_times
from solver.model.own_bins import own_bin_percent
from solver.studies.batch import Control
from solver.studies.putaway.options import PutawayOptions
from solver.studies.results import PutawayStudy

if TYPE_CHECKING:
    from pandas import DataFrame

    from solver.studies.putaway.comparison import RuleComparison


def putaway(
    inputs: Inputs,
    control: Control,
    movements: "DataFrame | None" = None,
    lines: "DataFrame | None" = None,
    **options: Any,
) -> PutawayStudy:
    """The options are `PutawayOptions`. Order lines are used only if there are no movements."""
    return summary_of(compare_rules(inputs, control, movements, lines, **options))


def compare_rules(
    inputs: Inputs,
    control: Control,
    movements: "DataFrame | None" = None,
    lines: "DataFrame | None" = None,
    **given: Any,
) -> "RuleComparison | None":
    """None if it was stopped."""
    # Imported here, so that the page can read a study's tables without loading numba or pandas.
    from solver.planning.solve import warm_up
    from solver.studies.putaway.comparison import RuleComparison
    from solver.studies.replay.from_movements import log_of_lines, log_of_movements

    options, problem = PutawayOptions(**given), inputs.problem
    if movements is None:
        log = log_of_lines(problem, lines, options.shift_hours)
    else:
        log = log_of_movements(problem, movements, options.shift_hours)
    warm_up("replay")
    given_rows = lines if movements is None else movements
    assert given_rows is not None
    comparison = RuleComparison(problem, log, options, inputs.seed, has_times(given_rows))
    comparison.own_bin_percent = None if movements is None else own_bin_percent(movements)
    for done, rule in enumerate(comparison.rules):
        control.progress(done, len(comparison.rules))
        if control.stop():
            return None
        comparison.replay_under(rule)
    return comparison


def summary_of(comparison: "RuleComparison | None") -> PutawayStudy:
    from solver.studies.putaway.summary import summary

    if comparison is None:
        stopped = {"study": "putaway", "rows": [], "warnings": [], "stopped": True, "note": ""}
        return cast(PutawayStudy, stopped)
    return summary(comparison)
