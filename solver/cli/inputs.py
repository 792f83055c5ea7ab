"""From the command line to goods and inputs. Flags override what a scenario file says."""

from argparse import Namespace
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from solver.algorithms.settings import Inputs, Settings
from solver.cli.flags import given
from solver.files.goods_file import Reading, read_goods
from solver.files.scenario import is_scenario, parse_scenario
from solver.files.source import read_bytes
from solver.model.bins import Bins
from solver.model.cells import level_number
from solver.model.declared import values_of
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
    rack = replace(base.get("rack", Rack()), **args.rack or {}, **given(args, Rack))
    problem = Problem(
        reading.goods,
        rack,
        Weights(*args.weights) if args.weights else base.get("weights", Weights()),
        rules=_with_flags(base.get("rules", Rules()), args, rack),
        bins=base.get("bins", Bins()),
        **(values_of(saved.problem) if saved else {}) | given(args, Problem),
    )
    settings = replace(saved.settings if saved else Settings(), **given(args, Settings))
    inputs = replace(
        saved or Inputs(problem), problem=problem, settings=settings, **given(args, Inputs)
    )
    return inputs, reading.file_warnings + problem.warnings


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
