"""From the command line to goods and inputs. Flags override what a scenario file says."""

from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from solver.algorithms.settings import Inputs, Settings
from solver.cli.arguments import RACK_FLAGS, SETTING_FLAGS
from solver.files.goods_file import Reading, read_goods
from solver.files.scenario import is_scenario, parse_scenario
from solver.files.source import read_bytes
from solver.model.errors import InputError
from solver.model.objective import Weights
from solver.model.problem import Problem
from solver.model.rack import Rack
from solver.model.rules import Rules


def read_task(args: Namespace) -> tuple[Reading, Inputs | None]:
    """The goods, and the inputs that came with them if the file is a scenario."""
    if args.goods is not None and is_scenario(args.goods):
        if args.orders:
            raise InputError("--orders goes with a goods table, not with a scenario.")
        saved = parse_scenario(args.goods, read_bytes(args.goods)).inputs
        return Reading(list(saved.problem.goods)), saved
    reading = read_goods(
        args.goods,
        orders=args.orders,
        sheet=args.sheet,
        orders_sheet=args.orders_sheet,
        columns=dict(args.column),
        decimal=args.decimal,
        encoding=args.encoding,
        rack=Rack(**args.rack or {}),
    )
    return reading, None


def inputs_of(args: Namespace) -> tuple[Inputs, list[str]]:
    """The inputs, and all warnings about them."""
    reading, saved = read_task(args)
    base = vars(saved.problem) if saved else {}
    rack = base.get("rack", Rack())
    problem = Problem(
        reading.goods,
        replace(rack, **args.rack or {}, **_given(args, [*RACK_FLAGS, "travel"])),
        Weights(*args.weights) if args.weights else base.get("weights", Weights()),
        args.scale or base.get("scale", "balanced"),
        _with_flags(base.get("rules", Rules()), args),
    )
    settings = replace(
        saved.settings if saved else Settings(), **_given(args, [*SETTING_FLAGS, "equal_effort"])
    )
    inputs = replace(
        saved or Inputs(problem),
        problem=problem,
        settings=settings,
        **_given(args, ["seed", "time_limit"]),
    )
    return inputs, reading.file_warnings + problem.warnings


def _given(args: Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def _with_flags(rules: Rules, args: Namespace) -> Rules:
    zones = {name: [*cells] for name, cells in rules.zones.items()}
    for name, cells in args.zone:
        zones.setdefault(name, []).append(cells)
    limits = {**rules.level_limits, **dict(args.level_limit)}
    return Rules([*rules.blocked, *args.block], limits, zones)
