"""Beam and bay limits from a load notice, and the places per bay that such limits depend on."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from solver.files.reading import Reading
from solver.files.sources import FIELD_LABELS, SHARED_LIMITS
from solver.files.to_frames.typed import TypedTable
from solver.model.bin_codes.codes import label_key
from solver.model.bins import Bin
from solver.model.notices import Notice, Remedy
from solver.model.rack import Flags, Floats, Rack

# The parts of a bin code that a notice's column may stand for, the likeliest first.
_PARTS = {"aisle": ("aisle", "column"), "column": ("column", "aisle"), "row": ("row", "bay")}
_USUAL_PLACES = (2, 3, 4)


def apply_load_notice(reading: Reading, notice: TypedTable) -> None:
    """The bins of a bin list get the limits of their rows. Otherwise the rack gets the lowest."""
    limits = {name: notice.column(name).to_numpy() for name in SHARED_LIMITS}
    notice.raise_faults()
    is_read = np.any([values > 0 for values in limits.values()], axis=0)
    notice.view.count("read", is_read.sum())
    notice.view.count("left out: no limit", (~is_read).sum())
    for name, values in limits.items():
        if not len(rows := np.flatnonzero(values > 0)):
            continue
        lowest, rack, bins = float(values[rows].min()), reading.rack, reading.bins
        by_cell = _limits_by_cell(notice, rack, rows, values)
        if bins.has_list:
            listed = [
                one._replace(**_lowered(one, name, by_cell[rack.code(one.cell) - 1]))
                for one in bins.listed
            ]
            reading.bins = replace(bins, listed=listed)
        else:
            reading.rack = replace(rack, **_lowered(rack, name, lowest))
        label, own = FIELD_LABELS[name].lower(), getattr(rack, name)
        if own is not None and own < lowest:
            template = (
                "The rack already has a lower {label}, {limit:,.10g} kg, and that one applies."
            )
            notice.view.warn(Notice("lowest_limit_used", template, label=label, limit=own))
        elif values[rows].max() > lowest and (not bins.has_list or by_cell.max() == lowest):
            template = (
                "The {label} differs from row to row, and the lowest, {limit:,.10g} kg, is used "
                "for the whole rack. To use each row's own limit, add a bin list, and name the "
                "aisles and levels as the bin codes do."
            )
            notice.view.warn(Notice("lowest_limit_used", template, label=label, limit=lowest))


def _lowered(owner: Bin | Rack, name: str, limit: float) -> dict[str, Any]:
    """The lower of two limits applies."""
    own = getattr(owner, name)
    return {name: float(limit if own is None else min(own, limit))}


def _limits_by_cell(notice: TypedTable, rack: Rack, rows: np.ndarray, values: Floats) -> Floats:
    """A cell that no row names gets the lowest limit, and so do all if a row fits no cell."""
    labels = {part: notice.column(part) for part in notice.part_fields}
    by_cell, lowest = np.full(rack.size, np.inf), values[rows].min()
    for row in rows:
        named = np.ones(rack.size, dtype=bool)
        for part, column in labels.items():
            named &= _cells_with(rack, part, column[row]) if column[row] else True
        cells = named if named.any() else slice(None)
        by_cell[cells] = np.minimum(by_cell[cells], values[row])
    return np.where(np.isinf(by_cell), lowest, by_cell)


def _cells_with(rack: Rack, field: str, label: str) -> Flags:
    naming = rack.naming
    if field == "aisle" and not rack.codes:
        return np.isin(rack.labels.aisles, label_key(label))[rack.aisle_of]
    for part in filter(naming.labels.__contains__, _PARTS.get(field, (field,))):
        has_label = np.isin([*map(label_key, naming.labels[part])], label_key(label))
        return np.broadcast_to(has_label[naming.index[part]], rack.shape).ravel()
    return np.zeros(rack.size, dtype=bool)


def ask_for_places(reading: Reading, files: Sequence[TypedTable]) -> None:
    rack = reading.rack
    has_limits = any(name in file for file in files for name in SHARED_LIMITS)
    if has_limits and rack.places_per_bay is None and rack.places == 1:
        question = Notice(
            "places_per_bay_unknown",
            "How many bins stand side by side on one pair of beams? The files give beam or bay "
            "limits, but the bin codes do not show the bays. Until you answer, each bin counts as "
            "having its own beams, so the plan may overload beams that carry several loads.",
            remedy=[Remedy("places_per_bay", str(n)) for n in (1, *_USUAL_PLACES)],
            answers=["1 place per bay", *(f"{n} places per bay" for n in _USUAL_PLACES)],
        )
        reading.ask(question)
