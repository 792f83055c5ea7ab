"""The inputs other than the table that follow from files: rack, period, defaults, assumptions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from components.state.types import Changes, PickValues
from solver.algorithms.settings import DECLARED
from solver.files.reading import Reading
from solver.files.scenarios.assumptions import ASSUMPTIONS
from solver.files.scenarios.inputs_data import rules_to_data
from solver.files.scenarios.types import InputsData, TaskRow
from solver.model.declared import specs, values_of
from solver.model.objective import Weights
from solver.model.problem import Problem
from solver.model.rack import Rack
from solver.model.rules import Rules

SIZE_PATHS = ("rack-columns", "rack-rows", "rack-levels")
_CRANE_TIME = Weights(1, 0, 0)


def resized(rack: Rack, shape: Iterable[int]) -> Rack:
    columns, rows, levels = shape
    return replace(rack, columns=columns, rows=rows, levels=levels)


def rack_after(found: Rack, current: Rack, picks: PickValues, anew: bool) -> Rack:
    """The rack that the files describe, with the size and level heights that the user has set."""
    if not anew and found.codes == current.codes:
        found = resized(found, map(max, found.shape, current.shape))
    if found.codes:
        wanted = (size if type(size := picks.get(path)) is int else 1 for path in SIZE_PATHS)
        found = resized(found, map(max, found.shape, wanted))
    if current.level_heights and len(current.level_heights) == found.levels:
        return replace(found, level_heights=current.level_heights)
    return found


def answered(picks: PickValues, rack: Rack) -> Changes:
    """The inputs that the user has set in the preview, as typed. `rack_after` sizes coded racks."""
    return {
        path: value
        for path, value in picks.items()
        if path in DECLARED and not (rack.codes and path in SIZE_PATHS)
    }


def new_site_defaults() -> Changes:
    """The page's defaults for new work. The command line and saved work keep their own."""
    declared = {name: spec.default for name, spec in specs(Problem).items()}
    return declared | {
        "count_putaways": True,
        "half_life": "auto",
        "weights": values_of(Weights()),
        "rules": rules_to_data(Rules()),
    }


def defaults_for_new_data(
    before: InputsData,
    rows: Sequence[TaskRow],
    reading: Reading,
    had: set[str],
    assumed: Sequence[str],
) -> Changes:
    """Defaults that apply once a site first has stock, order lines or movements.

    `had` names those of the three that it had before. Settings that the user has changed stay.
    """
    has_stock = any(row.get("location") for row in rows)
    changes: Changes = {}
    if has_stock and "stock" not in had and before["max_moves"] == 0:
        changes["max_moves"] = "auto"
    is_complete = has_stock and reading.order_lines is not None and not had >= {"stock", "lines"}
    if is_complete and before["weights"] == values_of(Weights()):
        changes["weights"] = values_of(_CRANE_TIME)
    if reading.movements is not None and "movements" not in had and "operation" in assumed:
        changes["operation"] = "flow"
    return changes


def still_assumed(assumed: Iterable[str], picks: PickValues, reading: Reading) -> list[str]:
    known = {*picks.get("confirmed", ())}
    known |= {fact for fact, about in ASSUMPTIONS.items() if picks.keys() & set(about.paths)}
    bins, has_stock = reading.bins, any(good.locations for good in reading.goods)
    if bins.listed or bins.seen_only or "seen_bins_only" in picks:
        known.add("bins_exist")
    if not (reading.rack.codes or has_stock):
        known.add("bins_exist")
    return [fact for fact in ASSUMPTIONS if fact in assumed and fact not in known]
