"""From pieces to loads: a piece's mass times the quantity, and a quantity split into pallets."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solver.files.sources import column_flag
from solver.files.to_frames.headers import recognised_fields
from solver.files.to_frames.typed import TypedTable
from solver.files.to_frames.vocabulary import key, terms
from solver.files.to_site.items import ItemMaster
from solver.model.errors import InputError
from solver.model.limits import MAX_LOADS
from solver.model.wording import counted, quoted


def check_count(loads: float) -> None:
    if loads > MAX_LOADS:
        raise InputError(f"There are {loads:,.0f} goods or loads; the limit is {MAX_LOADS:,}.")


def pieces_to_loads(
    rows: pd.DataFrame, typed: TypedTable, masters: Sequence[ItemMaster]
) -> pd.DataFrame:
    """A row that is split comes back once for each pallet, under its one index."""
    rows = _with_mass_of_a_load(_with_counted_pallets(rows, typed), typed)
    piece_mass, per_pallet = (typed.column(f)[rows.index] for f in ("piece_mass", "per_pallet"))
    per_pallet = per_pallet.where(per_pallet > 0)
    if "quantity" not in typed:
        if "piece_mass" in typed and (rows["mass"].isna() & piece_mass.notna()).any():
            _say_how_a_piece_counts(typed)
        return rows.assign(mass=rows["mass"].fillna(piece_mass * per_pallet.fillna(1)))
    for master in masters:
        piece_mass = piece_mass.fillna(master.values_for(rows["id"], "piece_mass"))
        per_pallet = per_pallet.fillna(master.values_for(rows["id"], "per_pallet"))

    is_loose = _is_loose(rows)
    is_weighed = rows["mass"].isna() & piece_mass.notna()
    is_split = is_loose & per_pallet.notna()
    quantity = typed.column("quantity", strict=(is_weighed | is_split).any())[rows.index]
    quantity = quantity.where(quantity > 0)
    is_split &= quantity.notna()
    _ask_about_quantity(
        rows, typed, masters, (is_loose & ~is_split & (quantity > 1)).any(), is_weighed
    )

    pallets = np.ceil(quantity / per_pallet - 1e-9).clip(lower=1).where(is_split, 1)
    check_count(pallets.sum())
    split = rows.assign(pieces=quantity / _loads(rows)).loc[rows.index.repeat(pallets.astype(int))]
    if is_split.any():
        index = split.index
        earlier = split.groupby(level=0).cumcount().to_numpy() * per_pallet[index]
        left = np.minimum(split["pieces"] - earlier, per_pallet[index])
        split["pieces"] = left.where(is_split[index], split["pieces"])
        split["turnover"] /= pallets[index]
        if typed.is_mass_of_row:
            split["mass"] *= (split["pieces"] / quantity[index]).where(is_split[index], 1)
        typed.view.warnings.append(
            f"The pieces of {counted(int(is_split.sum()), 'row')} make "
            f"{counted(int(pallets[is_split].sum()), 'pallet')}, by "
            f"{quoted(typed.header('quantity'))} and the pieces that go on one."
        )
    weighed = (split["pieces"] * piece_mass[split.index]).round(9)
    return split.assign(mass=split["mass"].fillna(weighed))


def _with_counted_pallets(rows: pd.DataFrame, typed: TypedTable) -> pd.DataFrame:
    """A quantity whose unit of measure is the pallet is a count of loads."""
    units = recognised_fields(typed.table.headers).get("unit")
    if not units or "quantity" not in typed or "loads" in typed.source.columns:
        return rows
    pallets = terms("one_pallet") + terms("countable")
    in_pallets = typed.table.rows_where(units[0], lambda text: key(text) in pallets)
    is_counted = _is_loose(rows) & (rows["quantity"] > 0) & in_pallets[rows.index]
    if is_counted.any():
        typed.view.warnings.append(
            f"{quoted(typed.header('quantity'))} counts loads where the unit is a pallet: "
            f"line {typed.lines_of(rows.index[is_counted])}."
        )
    return rows.assign(loads=rows["loads"].mask(is_counted, np.ceil(rows["quantity"])))


def _with_mass_of_a_load(rows: pd.DataFrame, typed: TypedTable) -> pd.DataFrame:
    """A row's total mass is shared among its loads."""
    if not typed.is_mass_of_row or not ((loads := _loads(rows)) > 1).any():
        return rows
    typed.view.warnings.append(f"{quoted(typed.header('mass'))} is shared among a row's loads.")
    return rows.assign(mass=rows["mass"] / loads)


def _is_loose(rows: pd.DataFrame) -> pd.Series:
    """A row with a bin, a pallet id or a count of loads has said how it is packed."""
    return rows["loads"].isna() & (rows["cells"].map(len) == 0) & (rows["pallet"] == "")


def _loads(rows: pd.DataFrame) -> pd.Series:
    return rows["loads"].fillna(rows["cells"].map(len)).clip(lower=1)


def _say_how_a_piece_counts(typed: TypedTable) -> None:
    header, role = quoted(typed.header("piece_mass")), typed.view.role
    load = "a full pallet of them" if "per_pallet" in typed else "one piece"
    typed.view.ask(
        f"{header} is the mass of a piece, and no quantity is given: a load is taken as {load}. "
        f"Choose the quantity ({column_flag(role, 'quantity')}) if a column has it.",
        "columns",
    )


def _ask_about_quantity(
    rows: pd.DataFrame,
    typed: TypedTable,
    masters: Sequence[ItemMaster],
    has_loose_pieces: bool,
    is_weighed: pd.Series,
) -> None:
    view, header = typed.view, typed.header("quantity")
    if has_loose_pieces:
        view.ask(
            f"{quoted(header)} is read as pieces, and each row to place as one load. If it counts "
            f"pallets, choose it as the loads ({column_flag(view.role, 'loads', header)}); or "
            f"give the pieces that go on one ({column_flag(view.role, 'per_pallet')}).",
            "columns",
        )
    if not (rows["quantity"] > 1).any():
        return
    needs_master = (rows["mass"].isna() & ~is_weighed).any()
    for giver in (typed, *(master.typed for master in masters if needs_master)):
        if "mass" in giver and not giver.is_mass_of_load:
            mass = giver.header("mass")
            giver.view.ask(
                f"{quoted(mass)} is read as the mass of a whole load, whatever the quantity. If it "
                f"is the mass of a piece, choose it as that "
                f"({column_flag(giver.view.role, 'piece_mass', mass)}).",
                "columns",
            )
