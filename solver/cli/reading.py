"""The flags that say which files to read, and how. Nothing heavy is imported early."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from solver.cli.flags import add_flags, expected, given
from solver.files.goods_file import CHOICES, read_mapping, sources_of
from solver.files.read_options import ALL_AREAS, ReadOptions
from solver.files.reading import Reading
from solver.files.sources import FILE_CHOICES
from solver.model.bins import Bins
from solver.model.declared import specs
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.notices import Notice, Remedy
from solver.model.rack import Rack

_FILES = {
    "stock": "a stock export: the loads that are in the rack now",
    "items": "an item master: fills blank mass, height, category and turnover by id",
    "bins": "the bins that exist, with limits, heights, zones and blocks",
    "orders": "order lines, counted as turnover",
    "movements": "a log of put-aways and retrievals, for a site whose loads take any free bin",
    "limits": "a load notice: the beam and bay limits of the rack, or of each level or aisle",
    "rule": "a put-away rule from `study putaway`: adds its classes to the SKUs and the bins",
}
_HELP = {
    "sheet": "the sheet to read",
    "where": "read only the rows with one of these values; may be repeated",
    "mark": "what the rows with this value are: keep, leave, in, out, blocked, occupied or held; "
    "may be repeated",
    "unused": "do not use this column, and do not ask about it; * stands for all that are not used",
    "encoding": "such as cp1250, if the detected encoding is wrong",
    "decimal": "the decimal mark, where it is ambiguous",
    "mass_unit": "the unit of masses without one, whatever their header says",
    "height_unit": "the unit of heights without one, whatever their header says",
    "date_order": "what comes first in a date such as 04/03/26",
}


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("goods", nargs="?", metavar="GOODS", help="CSV, TSV, workbook or scenario")
    site = parser.add_argument_group("a site's files (each may be repeated)")
    for role, text in _FILES.items():
        site.add_argument(f"--{role}", action="append", metavar="FILE", help=text)
    site.add_argument("--mapping", metavar="FILE", help="read by `inspect --save-mapping`'s file")
    add_flags(site, specs(ReadOptions))

    add = parser.add_argument_group(
        "how a file is read",
        "--sheet, --where, --mark, --unused and --column are about GOODS, and the others about "
        "every file. A role in "
        "front names one file: --orders-sheet, --stock-mass-unit, --column items_id=HEADER.",
    ).add_argument
    add(
        "--column",
        action="append",
        default=[],
        type=_column,
        metavar="FIELD=HEADER",
        help="the column of a field, as mass=Weight; FIELD= leaves one out",
    )
    for name in CHOICES:
        add(Remedy(name).flag, help=_HELP[name], **_syntax(name))
        for role in _FILES:
            add(Remedy(name, role=role).flag, help=argparse.SUPPRESS, **_syntax(name))


def _syntax(name: str) -> dict[str, Any]:
    if name == "where":
        return {"action": "append", "type": _filter, "metavar": "HEADER=VALUE,..."}
    if name == "mark":
        return {"action": "append", "type": _mark, "metavar": "HEADER=VALUE:MARK"}
    if name == "unused":
        return {"action": "append", "metavar": "HEADER"}
    if name in ("sheet", "encoding"):
        return {"metavar": "NAME"}
    return {"choices": [*FILE_CHOICES[name][1]], "type": str.lower}


def _column(text: str) -> tuple[str, str]:
    field, equals, header = text.partition("=")
    if not equals:
        raise expected("FIELD=HEADER, as mass=Weight", text)
    return field.strip().lower().replace("-", "_"), header


def _filter(text: str) -> tuple[str, list[str]]:
    header, equals, values = text.partition("=")
    if not (header and equals):
        raise expected('HEADER=VALUE, as "Movement type=601,261"', text)
    # The whole text too, for a value that has a comma in it.
    return header, [*dict.fromkeys([*values.split(","), values])]


def _mark(text: str) -> tuple[str, str, str]:
    cell, _, mark = text.rpartition(":")
    header, equals, value = cell.partition("=")
    if not (header and equals):
        raise expected('HEADER=VALUE:MARK, as "Status=Cancelled:leave"', text)
    return header, value, mark.strip().lower()


def input_paths(args: argparse.Namespace) -> list[str]:
    return [path for paths in _files(args).values() for path in paths]


def _files(args: argparse.Namespace) -> dict[str, list[str]]:
    goods = [] if args.goods is None else [args.goods]
    return {"goods": goods} | {role: getattr(args, role) or [] for role in _FILES}


def reading_of(
    args: argparse.Namespace,
    rack: Rack,
    keep_size: bool,
    goods: Sequence[Good] | None = None,
    bins: Bins | None = None,
) -> Reading:
    """`goods` and `bins` are a scenario's, which then stands for GOODS. Raises InputError."""
    from solver.cli.inspection import notice_lines
    from solver.files.to_site.assemble import read_site

    choices = dict(vars(args))
    for name in [name for name in choices if name.endswith("where") and choices[name]]:
        choices[name] = {}
        for header, values in getattr(args, name):
            choices[name].setdefault(header, []).extend(values)
    for name in [name for name in choices if name.endswith("mark") and choices[name]]:
        choices[name] = {}
        for header, value, mark in getattr(args, name):
            choices[name].setdefault(header, {})[value] = mark
    files, mapping = _files(args), read_mapping(args.mapping)
    if goods is not None:
        del files["goods"]
    sources = sources_of(files, dict(args.column), choices)
    saved = ReadOptions(seen_bins_only=bool(bins and bins.seen_only))
    options = replace(saved, **(mapping["options"] if mapping else {}) | given(args, ReadOptions))
    reading = read_site(
        sources,
        options,
        rack,
        keep_size=keep_size,
        is_double_deep=args.depth == 2,
        goods=goods,
        bins=bins,
        mapping=mapping,
    )
    if reading.error:
        # A warning may point to the cause.
        for line in notice_lines(
            [one for one in reading.file_notices if one not in reading.error.faults], []
        ):
            print(line, file=sys.stderr)
        raise reading.error
    if goods is None and not reading.areas and options.area.casefold() not in ("", ALL_AREAS):
        template = "The files have no storage area {area:quote}, because they name no bins."
        raise InputError(Notice("unknown_area", template, area=options.area))
    if (pattern := reading.pattern) and pattern.in_use and pattern.is_guess and pattern.samples:
        template = 'The bin pattern "{pattern}" is a guess: {example}.'
        example = pattern.samples_in_words[0]
        reading.site_notices.append(
            Notice("pattern_guessed", template, pattern=pattern.text, example=example)
        )
    return reading
