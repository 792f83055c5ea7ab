"""From pieces to loads: a piece's mass times the quantity, and a quantity split into pallets."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from solver.files.sources import column_remedy
from solver.files.to_frames.typed import TypedTable
from solver.files.to_frames.vocabulary import key, terms
from solver.files.to_site.items import ItemMaster
from solver.files.to_site.packs import pieces_per_unit
from solver.model.errors import InputError
from solver.model.limits import MAX_LOADS
from solver.model.notices import Notice
from solver.model.wording import quoted


def check_count(loads: float) -> None:
    if loads > MAX_LOADS:
        template = "There are {loads:,.0f} SKUs or loads; the limit is {limit:,}."
        raise InputError(Notice("too_many_loads", template, loads=loads, limit=MAX_LOADS))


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
        piece_mass = piece_mass.fillna(master.values_for(rows["id"], "piece_mass").astype(float))
        per_pallet = per_pallet.fillna(master.values_for(rows["id"], "per_pallet").astype(float))

    is_loose = _is_loose(rows)
    is_weighed = rows["mass"].isna() & piece_mass.notna()
    is_split = is_loose & per_pallet.notna()
    quantity = typed.column("quantity", strict=(is_weighed | is_split).any())[rows.index]
    quantity = quantity.where(quantity > 0)
    quantity *= pieces_per_unit(
        rows["id"], (is_weighed | is_split) & quantity.notna(), typed, masters
    )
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
        typed.view.warn(
            Notice(
                "split_into_pallets",
                "The pieces in {rows:count row} fill {pallets:count pallet}, going by "
                "{header:quote} and the pieces per pallet.",
                rows=int(is_split.sum()),
                pallets=int(pallets[is_split].sum()),
                header=typed.header("quantity"),
            )
        )
    weighed = (split["pieces"] * piece_mass[split.index]).round(9)
    if (multiplied := is_weighed & (quantity != 1) & quantity.notna()).any():
        _say_mass_is_multiplied(typed, masters, int(multiplied.sum()))
    return split.assign(mass=split["mass"].fillna(weighed))


def counts_pallets(typed: TypedTable) -> np.ndarray:
    """For each row of the table, whether the unit of its quantity is the pallet."""
    if "unit" not in typed:
        return np.zeros(len(typed.table), dtype=bool)
    pallets = terms("one_pallet") + terms("countable")
    return typed.table.rows_where(typed.mapping["unit"], lambda text: key(text) in pallets)


def _say_mass_is_multiplied(typed: TypedTable, masters: Sequence[ItemMaster], rows: int) -> None:
    giver = next(file for file in (typed, *(m.typed for m in masters)) if "piece_mass" in file)
    typed.view.warn(
        Notice(
            "mass_times_quantity",
            "The mass of {rows:count row} is {mass:quote} times {quantity:quote}. If {mass:quote} "
            "is the mass of a whole load, choose it as that.",
            remedy=column_remedy(giver.view.role, "mass", giver.header("piece_mass")),
            rows=rows,
            mass=giver.header("piece_mass"),
            quantity=typed.header("quantity"),
        )
    )


def _with_counted_pallets(rows: pd.DataFrame, typed: TypedTable) -> pd.DataFrame:
    """A quantity whose unit of measure is the pallet is a count of loads."""
    if "unit" not in typed or "quantity" not in typed or "loads" in typed.source.columns:
        return rows
    is_counted = _is_loose(rows) & (rows["quantity"] > 0) & counts_pallets(typed)[rows.index]
    if is_counted.any():
        typed.view.warn(
            Notice(
                "quantity_in_pallets",
                "{header:quote} counts loads where the unit is a pallet: line {lines}.",
                header=typed.header("quantity"),
                lines=typed.lines_of(rows.index[is_counted]),
            )
        )
    return rows.assign(loads=rows["loads"].mask(is_counted, np.ceil(rows["quantity"])))


def _with_mass_of_a_load(rows: pd.DataFrame, typed: TypedTable) -> pd.DataFrame:
    """A row's total mass is shared among its loads."""
    if not typed.is_mass_of_row or not ((loads := _loads(rows)) > 1).any():
        return rows
    template = "{header:quote} is divided equally among each row's loads."
    typed.view.warn(Notice("mass_shared", template, header=typed.header("mass")))
    return rows.assign(mass=rows["mass"] / loads)


def _is_loose(rows: pd.DataFrame) -> pd.Series:
    """A row with a bin, a pallet id or a count of loads has said how it is packed."""
    return rows["loads"].isna() & (rows["cells"].map(len) == 0) & (rows["pallet"] == "")


def _loads(rows: pd.DataFrame) -> pd.Series:
    return rows["loads"].fillna(rows["cells"].map(len)).clip(lower=1)


def _say_how_a_piece_counts(typed: TypedTable) -> None:
    load = "a full pallet" if "per_pallet" in typed else "one piece"
    typed.view.ask(
        Notice(
            "piece_mass_without_quantity",
            "{header:quote} is the mass per piece, but no quantity is given, so each load is taken "
            "to be " + load + ". If a column holds the quantity, choose it.",
            remedy=column_remedy(typed.view.role, "quantity"),
            field="columns",
            header=typed.header("piece_mass"),
        )
    )


def _ask_if_pieces(typed: TypedTable, masters: Sequence[ItemMaster], quantity: pd.Series) -> None:
    role, header = typed.view.role, typed.header("quantity")
    answers = {column_remedy(role, "loads", ""): "Pieces: one load per row"}
    template = "{header:quote} is read as pieces, and each inbound row as one load. "
    if quantity.sum() <= MAX_LOADS and (quantity % 1 == 0).all():
        answers[column_remedy(role, "loads", header)] = "Pallets"
        template += "If it counts pallets, choose it as the loads. "
    for file in (typed, *(master.typed for master in masters)):
        others = [c for c in file.table.profiles if c.index not in file.mapping.values()]
        for column in [c for c in others if c.is_all_digits and not c.is_serial][:3]:
            remedy = column_remedy(file.view.role, "per_pallet", column.header)
            answers[remedy] = f"Pieces, and {quoted(column.header)} of them fill a pallet"
    typed.view.ask(
        Notice(
            "quantity_as_pieces",
            template + "To split the rows into pallets, choose the column of pieces per pallet.",
            remedy=[*answers],
            field="columns",
            header=header,
            samples=typed.profile("quantity").examples,
            answers=[*answers.values()],
        )
    )


def _follows_quantity(typed: TypedTable) -> bool:
    """Whether rows of one SKU weigh in proportion to their quantities. Then it is no piece mass."""
    if "id" not in typed or "quantity" not in typed:
        return False
    sku, quantity, mass = map(typed.profile, ("id", "quantity", "mass"))
    masses: defaultdict[str, dict[float, float]] = defaultdict(dict)
    for name, count, weight in zip(sku.by_row, quantity.by_row, mass.by_row, strict=True):
        if name and (n := quantity.numbers.get(count)) and (kg := mass.numbers.get(weight)):
            masses[name][n] = kg / n
    per_piece = [[*one.values()] for one in masses.values() if len(one) > 1]
    return 2 * sum(max(one) < 1.05 * min(one) for one in per_piece) > len(per_piece)


def _ask_about_quantity(
    rows: pd.DataFrame,
    typed: TypedTable,
    masters: Sequence[ItemMaster],
    has_loose_pieces: bool,
    is_weighed: pd.Series,
) -> None:
    if has_loose_pieces and "loads" not in typed.source.columns:
        _ask_if_pieces(typed, masters, rows["quantity"].dropna())
    if not (rows["quantity"] > 1).any():
        return
    needs_master = (rows["mass"].isna() & ~is_weighed).any()
    for giver in (typed, *(master.typed for master in masters if needs_master)):
        if "mass" in giver and not giver.is_mass_of_load and not _follows_quantity(giver):
            mass = giver.header("mass")
            giver.view.ask(
                Notice(
                    "mass_of_load_or_piece",
                    "{header:quote} is read as the mass of a whole load, whatever the quantity. "
                    "If it is the mass per piece, choose it as that.",
                    remedy=[
                        column_remedy(giver.view.role, f, mass) for f in ("mass", "piece_mass")
                    ],
                    samples=giver.profile("mass").examples,
                    answers=["The mass of a whole load", "The mass per piece"],
                    field="columns",
                    header=mass,
                )
            )
