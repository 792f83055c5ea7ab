"""The masses and heights that a log of movements gives its loads."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from solver.files.sources import column_remedy
from solver.files.to_frames.typed import TypedTable
from solver.model.goods import Good
from solver.model.notices import Notice

MEASURES = ("mass", "height")


def read_measures(typed: TypedTable) -> dict[str, np.ndarray]:
    """By row of the table. A ledger may give retrievals a minus sign, and 0 for unknown."""
    values = {name: typed.column(name).abs().to_numpy() for name in MEASURES if name in typed}
    typed.raise_faults()
    if "mass" in typed and "quantity" in typed and not typed.is_mass_of_load:
        header = typed.header("mass")
        typed.view.ask(
            Notice(
                "mass_from_movements",
                "Is {header:quote} the mass of a whole load? It is used as that. If it is the mass "
                "of one piece, leave it out, because the loads are then heavier.",
                remedy=[column_remedy("movements", "mass", one) for one in (header, "")],
                field="columns",
                header=header,
                samples=typed.profile("mass").examples,
            )
        )
    return {name: np.where(own > 0, own, np.nan) for name, own in values.items()}


def with_logged_measures(
    goods: Sequence[Good], log: pd.DataFrame, notices: list[Notice]
) -> list[Good]:
    """A blank takes the last value of the load's pallet, or else the highest of its SKU."""
    filled = [*goods]
    for name in (name for name in MEASURES if name in log):
        known = log[log[name].notna()].sort_values("time", kind="stable")
        highest = known.groupby("id")[name].max().to_dict()
        blank = [n for n, g in enumerate(filled) if getattr(g, name) is None and g.id in highest]
        pallets = known[known["pallet"].isin({filled[n].pallet for n in blank} - {""})]
        last = pallets.groupby(["id", "pallet"])[name].last().to_dict()
        for n in blank:
            good = filled[n]
            filled[n] = replace(good, **{name: last.get((good.id, good.pallet), highest[good.id])})
        if ids := [*dict.fromkeys(filled[n].id for n in blank)]:
            template = (
                "The {name} of {ids:list} is taken from the movements: that of the same pallet, or "
                "else the SKU’s highest."
            )
            notices.append(Notice("measure_from_movements", template, name=name, ids=ids))
    return filled
