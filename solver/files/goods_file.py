"""A goods table, order lines or both, read into goods with an account of how."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from math import fsum
from pathlib import Path

import pandas as pd

from solver.files.sources import Source, check_file_size, read_bytes
from solver.files.to_frames.choosing import choose_table, map_columns
from solver.files.to_frames.headers import recognised_fields
from solver.files.to_frames.numbers import DECIMAL_MARKS
from solver.files.to_frames.summary_rows import drop_summary_rows
from solver.files.to_frames.table import Table
from solver.files.to_frames.typed import FieldReader
from solver.files.to_grids.formats import grids_of
from solver.files.to_site.orders import goods_from_orders, join_orders, named_lines
from solver.model.errors import Fault, InputError, counted, listed, quoted
from solver.model.goods import FIELDS, Good, category_key
from solver.model.limits import MAX_LOADS
from solver.model.loads import goods_warnings
from solver.model.rack import Rack


@dataclass
class FileView:
    """How a file was understood. It is filled in as far as reading got, faults or not."""

    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    encoding: str | None = None
    headers: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)


@dataclass
class Reading:
    goods: list[Good] = field(default_factory=list)
    file_warnings: list[str] = field(default_factory=list)
    views: dict[str, FileView] = field(default_factory=dict)
    error: InputError | None = None

    @property
    def warnings(self) -> list[str]:
        return self.file_warnings + goods_warnings(self.goods)


def totals(goods: Sequence[Good]) -> dict[str, float]:
    """Sums over the values given, a row once each; no default is counted."""
    return {
        "goods": len({good.id for good in goods}),
        "loads": sum(good.loads for good in goods),
        "turnover": float(f"{fsum(good.turnover or 0 for good in goods):.14g}"),
        "mass_kg": float(f"{fsum(good.mass or 0 for good in goods):.14g}"),
        "categories": len({category_key(good.category) for good in goods} - {""}),
    }


def totals_in_words(goods: Sequence[Good]) -> str:
    sums = totals(goods)
    return (
        f"{counted(int(sums['goods']), 'good')}, {counted(int(sums['loads']), 'load')}, "
        f"{counted(int(sums['categories']), 'category', 'categories')}; "
        f"turnover {sums['turnover']:,.10g}, mass {sums['mass_kg']:,.10g} kg"
    )


def read_goods(
    path: str | Path | pd.DataFrame | None = None,
    *,
    orders: str | Path | pd.DataFrame | None = None,
    sheet: str | None = None,
    orders_sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    rack: Rack | None = None,
) -> Reading:
    """Read a goods table, order lines or both; the answer has `goods` and `warnings`.

    `columns` maps a field to its header, and `orders_id` to the order lines' id. `decimal` is
    "point" or "comma". `rack` decides whether a location column fits. Raises InputError.
    """
    columns = dict(columns or {})
    of_orders = {"id": columns.pop("orders_id")} if "orders_id" in columns else {}

    def source(
        file: str | Path | pd.DataFrame, sheet: str | None, chosen: Mapping[str, str]
    ) -> Source:
        if isinstance(file, pd.DataFrame):
            return Source("DataFrame", file, sheet, chosen, encoding, decimal)
        return Source(Path(file).name, read_bytes(file), sheet, chosen, encoding, decimal)

    if path is None:
        orders_sheet, of_orders = orders_sheet or sheet, columns | of_orders
    reading = read_sources(
        None if path is None else source(path, sheet, columns),
        None if orders is None else source(orders, orders_sheet, of_orders),
        rack or Rack(),
    )
    if reading.error:
        raise reading.error
    return reading


def read_sources(goods: Source | None, orders: Source | None, rack: Rack) -> Reading:
    """As `read_goods`, but a refusal is returned in `error`, so a preview can offer choices."""
    reading = Reading()
    try:
        if goods:
            with _opened(goods, reading, "goods") as reader:
                reading.goods = _goods_from_table(reader, rack, "location" in goods.columns)
        if orders:
            with _opened(orders, reading, "orders") as reader:
                _add_orders(reader, reading, rack)
        if not reading.goods:
            raise InputError("There are no goods: give a goods table, order lines or both.")
        _check_count(sum(good.loads for good in reading.goods))
    except InputError as error:
        return replace(reading, goods=[], error=error)
    return reading


@contextmanager
def _opened(source: Source, reading: Reading, role: str) -> Iterator[FieldReader]:
    view = reading.views[role] = FileView()
    mapping: dict[str, int] = {}
    try:
        if source.decimal and source.decimal not in DECIMAL_MARKS:
            raise InputError(f"The decimal mark is point or comma, not {quoted(source.decimal)}.")
        if isinstance(source.data, bytes):
            check_file_size(source.name, len(source.data))
        sheets = grids_of(source.data, source.encoding, lambda row: len(recognised_fields(row)))
        view.sheets = [sheet.name for sheet in sheets if sheet.name]
        table = choose_table(sheets, source.sheet)
        view.sheet, view.encoding, view.headers = (
            table.sheet.name,
            table.sheet.encoding,
            table.headers,
        )
        mapping = map_columns(table, {**_same_id_header(reading, table, role), **source.columns})
        drop_summary_rows(table, mapping)
        reader = FieldReader(table, mapping, DECIMAL_MARKS.get(source.decimal or ""))
        yield reader
        reader.raise_faults()
        reading.file_warnings += table.warnings
    except InputError as error:
        named = [replace(f, message=f"{source.name}: {f.message}") for f in error.faults]
        raise InputError(named) from None
    finally:
        view.columns = {name: view.headers[mapping[name]] for name in FIELDS if name in mapping}


def _same_id_header(reading: Reading, table: Table, role: str) -> dict[str, str]:
    """Order lines name goods under the goods table's own header, unless that is a bare "id"."""
    header = reading.views["goods"].columns.get("id", "") if reading.goods else ""
    vague = header.casefold().strip(".") in ("", "id", "no", "nr", "序号", "编号")
    return {"id": header} if role == "orders" and not vague and header in table.headers else {}


def _goods_from_table(reader: FieldReader, rack: Rack, location_chosen: bool) -> list[Good]:
    table = reader.table
    if not reader.mapping.keys() & set(FIELDS):
        raise _unrecognised(table, "No column was recognised", "FIELD")
    _check_count(len(table.rows))
    ids, categories = reader.texts("id"), reader.categories()
    if unnamed := [str(row.line) for row, name in zip(table.rows, ids, strict=True) if not name]:
        table.warnings.append(f"No id on line {listed(unnamed)}: named after the line.")
    turnovers, masses, loads = map(reader.numbers, ("turnover", "mass", "loads"))
    locations = reader.locations(rack, location_chosen)
    if "loads" in reader.mapping and None in loads:
        lines = [str(row.line) for row, n in zip(table.rows, loads, strict=True) if n is None]
        table.warnings.append(f"No number of loads on line {listed(lines)}: taken as 1.")

    goods = []
    for row, name, turnover, mass, category, count, cells in zip(
        table.rows, ids, turnovers, masses, categories, loads, locations, strict=True
    ):
        name = name or f"line {row.line}" + (f".{row.offset}" if row.offset else "")
        try:
            count = max(len(cells), 1) if count is None else count
            goods.append(Good(name, turnover, mass, category, count, cells))
        except InputError as error:
            for fault in error.faults:
                reader.refuse(row, fault.field or "id", fault.message)
    return goods


def _add_orders(reader: FieldReader, reading: Reading, rack: Rack) -> None:
    if "id" not in reader.mapping:
        raise _unrecognised(
            reader.table, "No column with the goods' ids was recognised", "orders_id"
        )
    if reading.goods:
        lines = named_lines(reader.frame(), reader.table.warnings)
        reading.goods, warnings = join_orders(reading.goods, lines["id"].value_counts(sort=False))
        reader.table.warnings += warnings
        used = {"id"}
    else:
        reading.goods = goods_from_orders(named_lines(reader.frame("mass"), reader.table.warnings))
        used = {"id", "mass", "category"}
        if "location" in reader.mapping:
            header = quoted(reader.table.headers[reader.mapping["location"]])
            reader.table.warnings.append(
                f"The location column {header} is left unmapped: order lines say where goods were "
                f"picked, not where stock stands in the {rack} rack."
            )
    for name in reader.mapping.keys() - used:
        del reader.mapping[name]


def _unrecognised(table: Table, problem: str, field_name: str) -> InputError:
    headers = listed([quoted(header) for header in table.headers], 12)
    return InputError(
        [Fault(f"{problem} among {headers}. Choose the columns (--column {field_name}=HEADER).")]
    )


def _check_count(loads: int) -> None:
    if loads > MAX_LOADS:
        raise InputError(f"There are {loads:,} goods or loads; the limit is {MAX_LOADS:,}.")
