"""A bin list: the bins that exist, with their limits, zones and blocks."""

import numpy as np

from solver.files.reading import OFF_RACK
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.stock import off_rack_notice
from solver.model.bins import Bin
from solver.model.notices import Notice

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
            view.warn(
                Notice(
                    "bins_without_limit",
                    "{header:quote} is blank or 0 for {count:count bin} ({bins:list}): "
                    "read as having no limit.",
                    header=typed.header(field),
                    count=len(free),
                    bins=free.tolist(),
                )
            )

    is_repeat = rows["cell"].duplicated()
    view.count("listed", (~is_repeat & ~rows["blocked"]).sum())
    view.count("blocked", (~is_repeat & rows["blocked"]).sum())
    view.count("merged", is_repeat.sum())
    view.count(OFF_RACK, len(off))
    view.count("left out: no location", len(place) - len(rows) - len(off))
    if len(off):
        view.warn(off_rack_notice(off.tolist(), "left out."))
    if is_repeat.any():
        template = "Some bins are listed more than once ({bins:list}). The strictest row is used."
        repeated = rows["place"][is_repeat].unique().tolist()
        view.warn(Notice("repeated_bins", template, bins=repeated))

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
