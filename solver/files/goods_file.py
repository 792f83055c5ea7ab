"""Reading from Python: paths or DataFrames in, goods out. pandas is imported on first use."""

import os
from collections.abc import Mapping, Sequence
from math import fsum
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from solver.files.mapping import SiteMapping, parse_mapping
from solver.files.read_options import ReadOptions
from solver.files.reading import Reading
from solver.files.sources import FILE_CHOICES, ROLES, Source, read_bytes
from solver.model.declared import specs
from solver.model.errors import InputError
from solver.model.goods import Good, category_key
from solver.model.loads import count_loads
from solver.model.notices import Notice
from solver.model.rack import Rack
from solver.model.wording import counted

if TYPE_CHECKING:
    from pandas import DataFrame

File: TypeAlias = "str | Path | DataFrame"
Files: TypeAlias = "File | Sequence[File] | None"

# These differ from file to file, so without a role they are about the first file alone.
_OF_ONE_FILE = ("sheet", "where", "mark", "unused")
CHOICES = (*_OF_ONE_FILE, *FILE_CHOICES)


def totals(goods: Sequence[Good]) -> dict[str, float]:
    """Sums the values that the rows give. Defaults for blank values are not counted."""
    return {
        "goods": len({good.id for good in goods}),
        "loads": count_loads(goods)[0],
        "turnover": float(f"{fsum(good.turnover or 0 for good in goods):.14g}"),
        "mass_kg": float(f"{fsum(good.mass or 0 for good in goods):.14g}"),
        "categories": len({category_key(good.category) for good in goods} - {""}),
    }


def totals_in_words(goods: Sequence[Good]) -> str:
    """A sum is left out where no SKU has a value for it."""
    sums = totals(goods)
    counts = (
        f"{counted(int(sums['goods']), 'SKU')}, {counted(int(sums['loads']), 'load')}, "
        f"{counted(int(sums['categories']), 'category', 'categories')}"
    )
    given = []
    if any(good.turnover is not None for good in goods):
        given.append(f"turnover {sums['turnover']:,.10g}")
    if any(good.mass is not None for good in goods):
        given.append(f"mass {round(sums['mass_kg'], 3):,.10g} kg")
    return f"{counts}; {', '.join(given)}" if given else counts


def read_goods(
    path: "Files" = None,
    *,
    stock: "Files" = None,
    items: "Files" = None,
    bins: "Files" = None,
    orders: "Files" = None,
    movements: "Files" = None,
    limits: "Files" = None,
    rule: "Files" = None,
    columns: Mapping[str, str] | None = None,
    rack: Rack | None = None,
    mapping: str | Path | None = None,
    **choices: Any,
) -> Reading:
    """Read a site's files, each a path, a DataFrame or a list of them. Raises InputError.

    The answer has `goods`, `rack`, `bins`, `order_lines`, `movements`, `operation`, `period_days`,
    `areas`, `questions` and `warnings`. A `rack` that is given keeps its size. `columns` maps a
    field, or a role and a field such as `orders_id`, to its header. `choices` are the command
    line's reading flags with underscores, such as `bin_pattern`, `area` or
    `orders_where={"Type": ["601"]}`. They override the file `mapping`.
    """
    from solver.files.to_site.assemble import read_site

    confirmed = read_mapping(mapping)
    given = {name: v for name in specs(ReadOptions) if (v := choices.pop(name, None)) is not None}
    options = ReadOptions(**(confirmed["options"] if confirmed else {}) | given)
    known = {*CHOICES, *(f"{role}_{name}" for role in ROLES for name in CHOICES)}
    if unknown := choices.keys() - known:
        raise TypeError(f"read_goods() got an unexpected keyword argument {min(unknown)!r}")
    files = {"goods": path, "stock": stock, "items": items, "bins": bins, "orders": orders}
    files |= {"movements": movements, "limits": limits, "rule": rule}
    by_role: dict[str, Sequence[Any]] = {
        role: own if isinstance(own, list | tuple) else [own]
        for role, own in files.items()
        if own is not None
    }
    sources = sources_of(by_role, columns or {}, choices)
    reading = read_site(
        sources, options, rack, keep_size=rack is not None, may_grow=True, mapping=confirmed
    )
    if reading.error:
        raise reading.error
    return reading


def read_mapping(path: str | Path | None) -> SiteMapping | None:
    return None if path is None else parse_mapping(Path(path).name, read_bytes(path))


def sources_of(
    files: Mapping[str, Sequence[File]], columns: Mapping[str, str], choices: Mapping[str, Any]
) -> list[Source]:
    """`files` are by role. A name in `columns` or `choices` may start with a role."""
    leading = ("goods", "stock", "orders", "movements")
    first = next((role for role in leading if files.get(role)), "goods")
    by_role: dict[str, dict[str, str]] = {role: {} for role in ROLES}
    for name, header in sorted(columns.items(), key=lambda pair: pair[0].split("_")[0] in ROLES):
        role, _, field = name.partition("_")
        by_role[role if role in ROLES else first][field if role in ROLES else name] = header

    def source(role: str, file: File) -> Source:
        general = {n: choices.get(n) for n in CHOICES if role == first or n not in _OF_ONE_FILE}
        own = {name: choices.get(f"{role}_{name}") or general.get(name) for name in CHOICES}
        given = {name: value for name, value in own.items() if value}
        if isinstance(given.get("unused"), str):
            given["unused"] = [given["unused"]]
        return Source(*_named_data(file, role), role=role, columns=by_role[role], **given)

    return [source(role, file) for role in ROLES for file in files.get(role, ())]


def _named_data(file: File, role: str) -> "tuple[str, bytes | DataFrame]":
    from pandas import DataFrame

    if isinstance(file, DataFrame):
        return f"The DataFrame of {role}", file
    if not isinstance(file, str | os.PathLike):
        template = "{file:quote} is neither a path nor a DataFrame."
        raise InputError(Notice("not_a_file", template, file=file))
    return Path(file).name, read_bytes(os.fspath(file))
