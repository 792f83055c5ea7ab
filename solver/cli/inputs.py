"""Builds a task from the command line. Flags override what a scenario file says."""

from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from solver.algorithms.settings import Inputs, Settings
from solver.cli.flags import given
from solver.cli.reading import input_paths, reading_of
from solver.files.movements import movements_from_data
from solver.files.order_lines import lines_from_data
from solver.files.reading import Reading
from solver.files.scenarios.scenario import Scenario, is_scenario, parse_scenario
from solver.files.sources import read_bytes
from solver.model.bin_codes.notation import level_number
from solver.model.cranes import STACKER_CRANE, has_paper_crane, plans_site_with_paper_crane
from solver.model.declared import values_of
from solver.model.errors import InputError, refuse
from solver.model.notices import Notice, Remedy
from solver.model.objective import Weights
from solver.model.problem import Problem
from solver.model.rack import Rack
from solver.model.rules import Rules
from solver.model.warnings import io_point_above_rack


def read_task(args: Namespace) -> tuple[Reading, Scenario | None]:
    """What the files hold, and the scenario if GOODS is one. Other files then join its goods."""
    if args.goods is None or not is_scenario(args.goods):
        return _read(args, Rack(), keep_size=bool(args.rack)), None
    saved = parse_scenario(args.goods, read_bytes(args.goods))
    problem = saved.inputs.problem
    # Level heights are put back once the files have given the number of levels.
    rack = replace(problem.rack, level_heights=None)
    keep_size = bool(args.rack) or input_paths(args) == [args.goods]
    reading = _read(args, rack, keep_size, problem.requested_goods, problem.bins)
    if reading.order_lines is None and saved.order_lines:
        reading.order_lines = lines_from_data(saved.order_lines)
    if reading.movements is None and saved.movements:
        reading.movements = movements_from_data(saved.movements)
    return reading, saved


def _read(args: Namespace, rack: Rack, keep_size: bool, *held: Any) -> Reading:
    """The depth must suit the columns, so without --rack it waits until the files give those."""
    flags = {name: value for name, value in given(args, Rack).items() if name != "level_heights"}
    if args.depth == 2 and not args.rack:
        del flags["depth"]
    reading = reading_of(args, replace(rack, **flags, **args.rack or {}), keep_size, *held)
    # If it does not suit them, `inputs_of` says so, after the questions that may be the cause.
    with suppress(InputError):
        reading.rack = replace(reading.rack, depth=args.depth or reading.rack.depth)
    return reading


def inputs_of(args: Namespace, reading: Reading, saved: Scenario | None) -> Inputs:
    earlier = saved and saved.inputs.problem
    heights = args.level_heights or (earlier.rack.level_heights if earlier else None)
    rack = replace(reading.rack, level_heights=heights, depth=args.depth or reading.rack.depth)
    # Only the flag is refused, since saved work with such a rack must still open.
    refuse([io_point_above_rack(rack) if args.io_height else None])
    from_files: dict[str, Any] = {"operation": "flow"} if args.movements else {}
    if args.orders or args.movements:
        from_files["period_days"] = reading.period_days
    problem = Problem(
        reading.goods,
        rack,
        Weights(*args.weights) if args.weights else earlier.weights if earlier else Weights(),
        rules=_with_flags(earlier.rules if earlier else Rules(), args, rack),
        bins=reading.bins,
        order_lines=reading.order_lines,
        **(values_of(earlier) if earlier else {}) | from_files | given(args, Problem),
    )
    inputs = saved.inputs if saved else Inputs(problem)
    settings = replace(inputs.settings, **given(args, Settings))
    return replace(inputs, problem=problem, settings=settings, **given(args, Inputs))


def rack_for_sizing(args: Namespace) -> tuple[Rack, Reading | None]:
    if not input_paths(args):
        if args.depth and not args.rack:
            template = "The depth is that of your present rack. To size only one depth, choose it."
            remedy = Remedy("depths", str(args.depth))
            raise InputError(Notice("depth_without_rack", template, remedy=remedy))
        return Rack(**given(args, Rack), **args.rack or {}), None
    reading = read_task(args)[0]
    return replace(reading.rack, level_heights=args.level_heights), reading


def crane_notices(reading: Reading) -> list[Notice]:
    if not plans_site_with_paper_crane(reading.rack, (view.role for view in reading.views)):
        return []
    return [_paper_crane("These files are planned", "crane hours and savings")]


def sizing_notices(rack: Rack) -> list[Notice]:
    is_slow = has_paper_crane(rack)
    return [_paper_crane("The rack is sized", "the cranes that are needed")] if is_slow else []


def _paper_crane(what: str, figures: str) -> Notice:
    template = (
        "{what} with the paper’s crane, which is slow and lifts only after it has travelled. That "
        "overstates {figures}. Give your own crane; a typical pallet crane is {flags}."
    )
    flags = (f"--{n.replace('_', '-')} {v}".removesuffix(".0") for n, v in STACKER_CRANE.items())
    return Notice("paper_crane", template, what=what, figures=figures, flags=" ".join(flags))


def _with_flags(rules: Rules, args: Namespace, rack: Rack) -> Rules:
    limits = {level_number(level, rack): kilograms for level, kilograms in args.level_limit}
    return Rules(
        [*rules.blocked, *args.block],
        {**rules.level_limits, **limits},
        _extended(rules.zones, args.zone),
        _extended(rules.reserved, args.reserve),
    )


def _extended(
    rule: Mapping[str, Sequence[str]], more: Iterable[tuple[str, str]]
) -> dict[str, list[str]]:
    cells = {name: [*blocks] for name, blocks in rule.items()}
    for name, block in more:
        cells.setdefault(name, []).append(block)
    return cells
