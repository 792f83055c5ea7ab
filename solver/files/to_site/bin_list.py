"""A bin list: the bins that exist, with their limits, zones and blocks."""

import numpy as np

from solver.files.reading import OFF_RACK
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.stock import places_in_words
from solver.model.bins import Bin
from solver.model.wording import counted, listed, quoted

_LIMITS = ("mass_limit", "height")


def listed_bins(typed: TypedTable, place: np.ndarray, cells: np.ndarray | None) -> list[Bin]:
    """A bin that is listed twice keeps its lower limits, and is blocked if either row says so."""
    view = typed.view
    rows = typed.frame(*_LIMITS, "zone", "blocked").assign(place=place, cell=cells)
    typed.raise_faults()
    in_rack = rows["cell"].map(len) > 0
    off = rows["place"][~in_rack & (rows["place"] != "")]
    rows = rows[in_rack]
    for field in _LIMITS:
        rows[field] = rows[field].mask(rows[field] == 0)
        if field in typed and (free := rows["place"][rows[field].isna() & ~rows["blocked"]]).size:
            header = quoted(typed.header(field))
            view.warnings.append(
                f"{counted(len(free), 'bin')} with a blank or 0 under {header} "
                f"({listed(free.tolist(), 3)}): read as having no limit."
            )

    is_repeat = rows["cell"].duplicated()
    view.count("listed", (~is_repeat & ~rows["blocked"]).sum())
    view.count("blocked", (~is_repeat & rows["blocked"]).sum())
    view.count("merged", is_repeat.sum())
    view.count(OFF_RACK, len(off))
    view.count("left out: no location", len(place) - len(rows) - len(off))
    if len(off):
        where = places_in_words(off.tolist())
        view.warnings.append(f"{counted(len(off), 'row')} off the rack ({where}): left out.")
    if is_repeat.any():
        names = listed(rows["place"][is_repeat].unique().tolist())
        view.warnings.append(f"Listed more than once, so the strictest row counts: {names}.")

    rows = rows.assign(zone=rows["zone"].mask(rows["zone"] == "")).explode("cell")
    how = {"mass_limit": "min", "height": "min", "zone": "first", "blocked": "any"}
    index, distinct = rows["cell"].factorize()
    bins = rows.groupby(index).agg(how).astype(object)
    return [
        Bin(cell, limit, height, zone or "", blocked)
        for cell, (limit, height, zone, blocked) in zip(
            distinct.to_numpy(), bins.where(bins.notna(), None).to_numpy(), strict=True
        )
    ]
