"""A log of movements: its rows as put-aways and retrievals. Every row is accounted for."""

import copy

import numpy as np
import pandas as pd

from solver.files.order_lines import MOST_LINES
from solver.files.sources import column_remedy
from solver.files.thresholds import FEW_LOADS
from solver.files.to_frames.direction_words import PUT_AWAY, RETRIEVAL
from solver.files.to_frames.directions import Directions, questions_about, read_directions
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.log_measures import read_measures
from solver.files.to_site.pieces import counts_pallets
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy


def read_movements(typed: TypedTable) -> pd.DataFrame:
    """The columns of solver/files/movements.py except `cell`, indexed by the table's row."""
    directions = _directions(typed)
    ids, pallets = typed.column("id").to_numpy(), typed.column("pallet").to_numpy()
    loads = _loads(typed, directions)
    times = dict.fromkeys((PUT_AWAY, RETRIEVAL), _times(typed, "date"))
    if "date_out" in directions.fields:
        times[RETRIEVAL] = _times(typed, "date_out")
    typed.raise_faults()

    is_open = np.ones(len(ids), dtype=bool)
    goes = {PUT_AWAY: directions.is_in, RETRIEVAL: directions.is_out}
    dated = {way: rows & times[way]["time"].notna().to_numpy() for way, rows in goes.items()}
    moved = {way: rows & (loads[way] > 0) for way, rows in dated.items()}
    for reason, rows in (
        ("neither a put-away nor a retrieval", directions.is_neither),
        ("unknown direction", ~directions.is_known),
        ("no id", ids == ""),
        ("no date", ~(dated[PUT_AWAY] | dated[RETRIEVAL])),
        ("no loads", ~(moved[PUT_AWAY] | moved[RETRIEVAL])),
    ):
        _leave_out(typed, rows & is_open, reason)
        is_open &= ~rows
    rows, is_retrieval = np.nonzero(np.column_stack([*moved.values()]) & is_open[:, None])

    def by_direction(of_put_aways: np.ndarray, of_retrievals: np.ndarray) -> np.ndarray:
        return np.where(is_retrieval, of_retrievals[rows], of_put_aways[rows])

    columns = {
        **{n: by_direction(*(t[n].to_numpy() for t in times.values())) for n in ("time", "timed")},
        "id": ids[rows],
        "direction": np.where(is_retrieval, RETRIEVAL, PUT_AWAY),
        "loads": by_direction(*loads.values()),
        "pallet": pallets[rows],
        "line": typed.table.lines[rows],
        **{name: values[rows] for name, values in read_measures(typed).items()},
    }
    _check_size(columns["loads"])
    columns["loads"] = columns["loads"].astype(np.int64)
    return pd.DataFrame({n: pd.Series(v, dtype=v.dtype) for n, v in columns.items()}).set_axis(rows)


def count_rows(typed: TypedTable, log: pd.DataFrame) -> None:
    """Enters the rows that were used in the file's account."""
    both = log.index.duplicated(keep=False)
    for direction, fate in ((PUT_AWAY, "put away"), (RETRIEVAL, "retrieved")):
        typed.view.count(fate, ((log["direction"] == direction) & ~both).sum())
    typed.view.count("put away and retrieved", both.sum() // 2)


def _directions(typed: TypedTable) -> Directions:
    directions = read_directions(typed)
    questions = questions_about(typed, directions) if directions else []
    if directions and (directions.is_in | directions.is_out).any():
        for question in questions:
            typed.view.ask(question)
        return directions
    fault = Notice(
        "no_direction",
        "Nothing says which rows are put-aways and which are retrievals. Choose the column with "
        "the direction. If all rows are retrievals, use the file as order lines.",
        remedy=[column_remedy("movements", "movement"), Remedy("orders")],
        field="columns",
    )
    raise InputError(questions or fault)


def _times(typed: TypedTable, field: str) -> pd.DataFrame:
    """With a date in and a date out, a blank in either is normal, so only filled rows are read."""
    rows = typed.is_filled(field) if "date_out" in typed else np.ones(len(typed.table), dtype=bool)
    part = copy.copy(typed)
    if "date_out" in typed:
        part.table, part.mapping = copy.copy(typed.table), {"date": typed.mapping[field]}
        part.table.keep(rows)
    times = part.times()
    if rows.any() and times["time"].isna().all():
        fault = Notice(
            "movements_without_dates",
            "No date can be read in the column {header:quote}, and movements need their dates.",
            remedy=column_remedy("movements", field),
            field="columns",
            header=typed.header(field),
        )
        raise InputError([one for one in typed.view.questions if one.code == "date_order"] or fault)
    if rows.all():
        return times
    times = times.set_axis(np.flatnonzero(rows)).reindex(range(len(rows)))
    return times.assign(timed=times["timed"].eq(True))


def _loads(typed: TypedTable, directions: Directions) -> dict[int, np.ndarray]:
    """For each direction. A row is one load, unless a column counts pallets."""
    ones = np.ones(len(typed.table))
    has_two = "quantity_in" in directions.fields
    fields = directions.fields if has_two else ("quantity", "quantity")
    if "loads" in typed and not (
        has_two and typed.mapping["loads"] in map(typed.mapping.get, fields)
    ):
        counted = typed.column("loads").abs().fillna(1).to_numpy()
        return {PUT_AWAY: counted, RETRIEVAL: counted}
    if fields[0] not in typed or typed.source.columns.get("loads") == "":
        return {PUT_AWAY: ones, RETRIEVAL: ones}
    amounts = [typed.column(name, strict=False).abs().fillna(1).to_numpy() for name in fields]
    column = typed.profile(fields[0])
    in_pallets = counts_pallets(typed) | ("loads" in typed or column.mentions("pallet"))
    could_count = all(((one % 1 == 0) & (one <= FEW_LOADS)).all() for one in amounts)
    is_told = "unit" in typed or "pallet" in typed or in_pallets.any()
    if could_count and not is_told and any((one > 1).any() for one in amounts):
        typed.view.ask(
            Notice(
                "quantity_as_pieces",
                "Does {header:quote} count pallets? It is read as pieces, so each row moves one "
                "load.",
                remedy=[column_remedy("movements", "loads", h) for h in ("", column.header)],
                field="columns",
                header=column.header,
                samples=column.examples,
                answers=["Pieces", "Pallets"],
            )
        )
    coming, going = (np.where(in_pallets, np.ceil(one), one > 0) for one in amounts)
    return {PUT_AWAY: coming, RETRIEVAL: going}


def _leave_out(typed: TypedTable, rows: np.ndarray, reason: str) -> None:
    if count := int(rows.sum()):
        typed.view.count(f"left out: {reason}", count)
        template = "{count:count row} left out of the movements ({reason}): line {lines}."
        lines = typed.lines_of(rows)
        typed.view.warn(
            Notice("movements_left_out", template, count=count, reason=reason, lines=lines)
        )


def _check_size(loads: np.ndarray) -> None:
    if not len(loads):
        template = "No row has a SKU, a date and a direction, so there are no movements."
        raise InputError(Notice("no_movements", template, field="columns"))
    if loads.sum() > MOST_LINES // 5:
        fault = Notice(
            "too_many_movements",
            "The log moves {loads:,.0f} loads; the limit is {limit:,}. Check that the column of "
            "loads counts pallets, and not pieces.",
            remedy=column_remedy("movements", "loads", ""),
            field="columns",
            loads=float(loads.sum()),
            limit=MOST_LINES // 5,
        )
        raise InputError(fault)
