"""The flags of solve, inspect and study. This module imports nothing heavy."""

import argparse
import re
from typing import Any, NoReturn

RACK_FLAGS = {
    "cell_width": ("M", "across the aisles (default 1)"),
    "cell_length": ("M", "along an aisle (default 1)"),
    "cell_height": ("M", "default 1"),
    "aisle_width": ("M", "default 2"),
    "start_width": ("M", "from the entry line to the first row (default 1)"),
    "speed_along": ("M/S", "default 1"),
    "speed_up": ("M/S", "default 0.6"),
    "acceleration_along": ("M/S2", "default: instant"),
    "acceleration_up": ("M/S2", "default: instant"),
}
SETTING_FLAGS = {
    "population": (int, "chromosomes in a population (default 100)"),
    "populations": (int, "the IGA's populations (default 10)"),
    "generations": (int, "default 1000"),
    "crossover": (float, "probability (default 0.8)"),
    "mutation": (float, "probability (default 0.2)"),
    "retention": (float, "the share of parents that the IGA keeps (default 0.2)"),
    "effort": (float, "multiplies the work of best (default 1)"),
}
_STUDIES: dict[str, tuple[str, dict[str, str]]] = {
    "stability": ("is the result luck?", {"runs": "seeds of each algorithm (default 20)"}),
    "capacity": (
        "what if the task grows?",
        {"largest": "loads in the largest task (default 80)", "seeds": "seeds a size (default 5)"},
    ),
    "tradeoff": ("what do we give up for what?", {}),
}


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a later flag shares its start.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def add_commands(commands: Any) -> None:
    solve = commands.add_parser("solve", help="plan a task")
    _add_reading(solve)
    _add_planning(solve)
    solve.add_argument(
        "--out", metavar="FILE", help="put-away list (.csv, .xlsx) or scenario (.json)"
    )

    inspect = commands.add_parser("inspect", help="show how a file is read")
    _add_reading(inspect)

    study = commands.add_parser("study", help="many runs that answer one question")
    kinds = study.add_subparsers(dest="study", required=True)
    for name, (question, options) in _STUDIES.items():
        kind = kinds.add_parser(name, help=question)
        _add_reading(kind)
        _add_planning(kind)
        kind.add_argument("--out", metavar="FILE", help="the study's table (.csv, .xlsx)")
        for option, text in options.items():
            kind.add_argument(f"--{option}", type=int, metavar="N", help=text)


def _add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("goods", nargs="?", metavar="GOODS", help="CSV, TSV, workbook or scenario")
    parser.add_argument("--json", action="store_true", help="print JSON alone")
    parser.add_argument(
        "--rack", type=_rack_shape, metavar="10x10x4", help="columns x rows x levels"
    )
    add = parser.add_argument_group("reading files").add_argument
    add("--orders", metavar="FILE", help="order lines, counted as turnover")
    add("--sheet", metavar="NAME")
    add("--orders-sheet", metavar="NAME")
    add(
        "--column",
        action="append",
        default=[],
        type=_column,
        metavar="FIELD=HEADER",
        help="id, turnover, mass, category, loads, location or orders_id; FIELD= leaves one out",
    )
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where it is ambiguous")
    add("--encoding", metavar="NAME", help="as cp1250, where the detected one is wrong")


def _add_planning(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--weights", type=_weights, metavar="1,1,1", help="travel, gravity, dispersion")
    add("--scale", choices=("balanced", "raw"))
    add(
        "--algorithm",
        choices=("ga", "iga", "best"),
        default="best",
        help="for solve (default best)",
    )
    add("--seed", type=int, metavar="N", help="default 1")
    add("--time-limit", type=float, metavar="S", help="seconds a run")
    add("--threads", type=int, metavar="N", help="default: all cores")

    add = parser.add_argument_group("rules (CELLS is column-row-level, as 2..3-*-1)").add_argument
    add("--block", action="append", default=[], metavar="CELLS")
    add("--level-limit", action="append", default=[], type=_level_limit, metavar="LEVEL=KG")
    add("--zone", action="append", default=[], type=_zone, metavar="CATEGORY=CELLS")

    add = parser.add_argument_group("rack and crane").add_argument
    add("--travel", choices=("sequential", "simultaneous"))
    for name, (unit, text) in RACK_FLAGS.items():
        add(f"--{name.replace('_', '-')}", type=float, metavar=unit, help=text)

    add = parser.add_argument_group("algorithm settings").add_argument
    for name, (kind, text) in SETTING_FLAGS.items():
        add(f"--{name}", type=kind, metavar="N", help=text)
    add("--equal-effort", action="store_true", default=None, help="as many GA evaluations as IGA")


def _expected(form: str, text: str) -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(f"expected {form}, not “{text}”")


def _rack_shape(text: str) -> dict[str, int]:
    match = re.fullmatch(r"(\d+)[x×](\d+)[x×](\d+)", text.lower().replace(" ", ""))
    if not match:
        raise _expected("columns x rows x levels, as 10x10x4", text)
    return dict(zip(("columns", "rows", "levels"), map(int, match.groups()), strict=True))


def _weights(text: str) -> tuple[float, float, float]:
    try:
        travel, gravity, dispersion = map(float, text.split(","))
    except ValueError:
        raise _expected("three numbers, as 1,1,1", text) from None
    return travel, gravity, dispersion


def _column(text: str) -> tuple[str, str]:
    field, equals, header = text.partition("=")
    if not equals:
        raise _expected("FIELD=HEADER, as mass=Weight", text)
    return field.strip().lower(), header


def _level_limit(text: str) -> tuple[int, float]:
    level, _, kilograms = text.partition("=")
    try:
        return int(level), float(kilograms)
    except ValueError:
        raise _expected("LEVEL=KG, as 4=25", text) from None


def _zone(text: str) -> tuple[str, str]:
    category, _, cells = text.rpartition("=")
    if not category:
        raise _expected("CATEGORY=CELLS, as Fiction=2..3-*-*", text)
    return category, cells
