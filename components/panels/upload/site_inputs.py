"""The inputs other than the table that follow from files: rack, period, defaults, assumptions."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from components.state.types import Changes, PickValues
from solver.algorithms.settings import DECLARED
from solver.files.reading import Reading
from solver.files.scenarios.assumptions import ASSUMPTIONS
from solver.files.scenarios.inputs_data import rules_to_data
from solver.files.scenarios.types import InputsData, TaskRow
from solver.files.sources import SHARED_LIMITS
from solver.model.declared import specs, values_of
from solver.model.errors import InputError
from solver.model.objective import Weights
from solver.model.problem import Problem
from solver.model.rack import Rack
from solver.model.rules import Rules

SIZE_PATHS = ("rack-columns", "rack-rows", "rack-levels")
# The page starts new work on dual cycles. The command line and saved work keep single ones.
NEW_RACK = Rack(cycles="dual")
_CRANE_TIME = Weights(1, 0, 0)


def resized(rack: Rack, shape: Iterable[int]) -> Rack:
    columns, rows, levels = shape
    return replace(rack, columns=columns, rows=rows, levels=levels)


def rack_after(found: Rack, current: Rack, picks: PickValues, anew: bool) -> Rack:
    """The rack that the files describe, with the size, depth and level heights of the user's."""
    if not anew and found.codes == current.codes:
        found = resized(found, map(max, found.shape, current.shape))
    if found.codes:
        wanted = (size if type(size := picks.get(path)) is int else 1 for path in SIZE_PATHS)
        found = resized(found, map(max, found.shape, wanted))
    if depth_of(current, picks) == 2:
        with suppress(InputError):
            found = replace(found, depth=2)
    if current.level_heights and len(current.level_heights) == found.levels:
        return replace(found, level_heights=current.level_heights)
    return found


def depth_of(current: Rack, picks: PickValues) -> int:
    """The depth that the user has given. One that the bin codes gave is read from them again."""
    own = 1 if current.codes and current.codes.depth else current.depth
    return 2 if picks.get("rack-depth", own) == 2 else 1


def with_picked_bays(rack: Rack, picks: PickValues) -> Rack:
    """The reader needs these answers. A bad one is reported later, with the other inputs."""
    for name in ("places_per_bay", *SHARED_LIMITS):
        with suppress(InputError):
            rack = replace(rack, **{name: picks.get(f"rack-{name}", getattr(rack, name))})
    return rack


def given_by_files(reading: Reading) -> set[str]:
    """Those of the depth, the places per bay and the two limits that the files state."""
    codes, listed = reading.rack.codes, reading.bins.listed
    given = {name for name in SHARED_LIMITS if any(getattr(one, name) for one in listed)}
    # Codes with a side name all of an aisle's bins, unless their two places are really depths.
    if codes and (codes.depth or ("side" in codes.by_part and codes.places != 2)):
        given.add("depth")
    if codes and codes.places > 1:
        given.add("places_per_bay")
    return given


def answered(picks: PickValues, rack: Rack) -> Changes:
    """The inputs that the user has set in the preview, as typed. `rack_after` sizes coded racks."""
    changes = {
        path: value
        for path, value in picks.items()
        if path in DECLARED and not (rack.codes and path in SIZE_PATHS)
    }
    for name in SHARED_LIMITS:
        # The rack has the lower of this answer and the figure of a load notice.
        if (path := f"rack-{name}") in changes and not DECLARED[path].fault(changes[path], path):
            changes[path] = getattr(rack, name)
    return changes


def new_site_defaults() -> Changes:
    """The page's defaults for new work. The command line and saved work keep their own."""
    declared = {name: spec.default for name, spec in specs(Problem).items()}
    return declared | {
        "count_putaways": True,
        "half_life": "auto",
        "spread_work": True,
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
    known |= given_by_files(reading)
    known |= {name for name in ("places_per_bay", *SHARED_LIMITS) if getattr(reading.rack, name)}
    bins, has_stock = reading.bins, any(good.locations for good in reading.goods)
    if bins.has_list or bins.seen_only or "seen_bins_only" in picks:
        known.add("bins_exist")
    if not (reading.rack.codes or has_stock):
        known.add("bins_exist")
    return [fact for fact in ASSUMPTIONS if fact in assumed and fact not in known]
