"""The flags of solve, inspect and study. This module imports nothing heavy."""

import argparse
import re
from collections import defaultdict
from typing import Any, NoReturn

from solver.algorithms.settings import ALGORITHMS, DECLARED
from solver.cli.flags import add_flags, expected, number, number_list
from solver.cli.reading import add_reading_flags
from solver.model.declared import Spec, specs
from solver.studies.backtest.options import BacktestOptions
from solver.studies.putaway.options import PutawayOptions
from solver.studies.sizing.options import SizingOptions

_SIZE = ("columns", "rows", "levels")
_TABLE = "the study's table (.csv, .xlsx)"
_RULE = (
    "the rule's two tables: one .xlsx, or for NAME.csv the files NAME-skus.csv and NAME-bins.csv"
)
_STUDIES: dict[str, tuple[str, dict[str, str]]] = {
    "stability": (
        "how much does the result depend on the seed?",
        {"runs": "seeds of each algorithm (default 20)"},
    ),
    "capacity": (
        "what if the task grows?",
        {
            "largest": "loads in the largest task (default 80)",
            "seeds": "seeds per size (default 5)",
        },
    ),
    "tradeoff": ("how do travel, stability and grouping trade off?", {}),
    "moves": ("how many moves pay for themselves?", {}),
    "backtest": ("does the saving hold on later orders, and can the cranes keep up?", {}),
    "putaway": ("which rule should choose the bin of an arriving load?", {}),
    "sizing": ("how many aisles do we need, how long, how high and how deep?", {}),
}


class Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break when a later flag shares its start.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message}. See {self.prog} --help.\n")


def add_commands(commands: Any) -> None:
    solve = commands.add_parser("solve", help="plan the rack")
    _add_task(solve)
    solve.add_argument(
        "--out", metavar="FILE", help="every load's bin (.csv, .xlsx), or a scenario (.json)"
    )
    solve.add_argument(
        "--work-list", metavar="FILE", help="the moves and put-aways, in order (.csv, .xlsx)"
    )

    inspect = commands.add_parser("inspect", help="show how the files are read")
    _add_task(inspect)
    inspect.add_argument(
        "--save-mapping", metavar="FILE", help="write this reading as a text file for --mapping"
    )

    study = commands.add_parser("study", help="many runs that answer one question")
    kinds = study.add_subparsers(dest="study", required=True)
    for name, (question, options) in _STUDIES.items():
        kind = kinds.add_parser(name, help=question)
        _add_task(kind)
        kind.add_argument("--out", metavar="FILE", help=_RULE if name == "putaway" else _TABLE)
        for option, text in options.items():
            kind.add_argument(f"--{option}", type=int, metavar="N", help=text)
    add_flags(kinds.choices["backtest"], specs(BacktestOptions))
    add_flags(kinds.choices["putaway"], specs(PutawayOptions))
    add_flags(kinds.choices["sizing"].add_argument_group("sizing"), specs(SizingOptions))
    kinds.choices["putaway"].add_argument(
        "--events",
        type=_csv_path,
        metavar="FILE.csv",
        help="every pick and drop of the cranes on the later days, under the recommended rule",
    )


def _add_task(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON alone")
    parser.add_argument(
        "--rack",
        type=_rack_shape,
        metavar="10x10x4",
        help="columns x rows x levels; by default taken from the site’s bin codes",
    )
    add_reading_flags(parser)
    _add_planning(parser)


def _add_planning(parser: argparse.ArgumentParser) -> None:
    by_group: dict[str, dict[str, Spec]] = defaultdict(dict)
    for path, spec in DECLARED.items():
        section, _, name = path.rpartition("-")
        if section != "weights" and name not in _SIZE:
            by_group[spec.group][name] = spec
    groups = {title: parser.add_argument_group(title.lower()) for title in by_group}
    groups["What matters"].add_argument(
        "--weights",
        type=_weights,
        metavar="1,1,1[,0]",
        help=", ".join(s.label.lower() for p, s in DECLARED.items() if p.startswith("weights-")),
    )
    add = groups["Run"].add_argument
    add("--algorithm", choices=ALGORITHMS, default="best", help="for solve (default: best)")
    add("--threads", type=int, metavar="N", help="default: all cores")
    for title, declared in by_group.items():
        add_flags(groups[title], declared)

    rules = parser.add_argument_group(
        "rules",
        "Each may be repeated. CELLS is a bin code whose parts may be * or a range, "
        "as 2..3-*-1, or the name of a bin list’s zone.",
    )
    for flag, kind, form, text in (
        ("--block", str, "CELLS", "blocks these bins"),
        ("--level-limit", _level_limit, "LEVEL=KG", "the mass limit per bin on this level"),
        ("--zone", _zone, "CATEGORY=CELLS", "keeps the category in these bins"),
        ("--reserve", _zone, "CATEGORY=CELLS", "keeps other categories out of these bins"),
    ):
        rules.add_argument(flag, action="append", default=[], type=kind, metavar=form, help=text)


def _csv_path(text: str) -> str:
    if not text.lower().endswith(".csv"):
        raise expected("the name of a CSV file, as events.csv", text)
    return text


def _rack_shape(text: str) -> dict[str, int]:
    match = re.fullmatch(r"(\d+)[x×](\d+)[x×](\d+)", text.lower().replace(" ", ""))
    if not match:
        raise expected("columns x rows x levels, as 10x10x4", text)
    return dict(zip(_SIZE, map(int, match.groups()), strict=True))


def _weights(text: str) -> tuple[float, ...]:
    weights = number_list(text)
    if len(weights) not in (3, 4):
        raise expected("three or four numbers, as 1,1,1", text)
    return weights


def _level_limit(text: str) -> tuple[str, float]:
    level, _, kilograms = text.partition("=")
    if not kilograms:
        raise expected("LEVEL=KG, as 4=25", text)
    return level.strip(), number(kilograms, "a mass in kg")


def _zone(text: str) -> tuple[str, str]:
    category, _, cells = text.rpartition("=")
    if not category:
        raise expected("CATEGORY=CELLS, as Fiction=2..3-*-*", text)
    return category, cells
