"""What is odd about a log of movements. Each case is counted, and named with its lines."""

import numpy as np
import pandas as pd

from solver.model.errors import InputError
from solver.model.loads import NONE
from solver.model.notices import Notice, Remedy
from solver.model.rack import Flags, Ints, Rack
from solver.studies.replay.matching import Matching
from solver.studies.replay.movement_log import MovementLog

_LINES = "({count:agree line|lines} {lines:list})"
_REPEATS = {
    "pallet_leaves_twice": "{count:count retrieval} {count:agree names|name} a pallet that has "
    f"already left {_LINES}. The SKU’s oldest load is taken instead.",
    "pallet_arrives_twice": "{count:count put-away} {count:agree names|name} a pallet that is "
    f"already in the rack {_LINES}. It is replayed as another load.",
    "bin_emptied_twice": "{count:count retrieval} {count:agree names|name} a bin that the log has "
    f"already emptied {_LINES}. Moves within the rack may be missing from the log.",
    "bin_filled_twice": "{count:count put-away} {count:agree names|name} a bin that the log has "
    f"already filled {_LINES}. Moves within the rack may be missing from the log.",
}


def _about(code: str, template: str, rows: pd.DataFrame) -> list[Notice]:
    lines = rows["line"].drop_duplicates().tolist()
    return [Notice(code, template, count=len(lines), lines=lines)] if lines else []


def in_rack(
    rows: pd.DataFrame, shape: tuple[int, ...], rack: Rack
) -> tuple[pd.DataFrame, list[Notice]]:
    """Renumbers cells that were read for a rack of this `shape`, which may since have changed."""
    cells = rows["cell"].to_numpy()
    if shape == rack.shape and not (cells >= rack.size).any():
        return rows, []
    axes = np.unravel_index(cells.clip(0, np.prod(shape) - 1), shape)
    is_outside = (np.transpose(axes) >= rack.shape).any(axis=1) | (cells >= np.prod(shape))
    renumbered = np.ravel_multi_index(axes, rack.shape, mode="clip")
    template = f"The bin of {{count:count movement}} is outside the rack {_LINES}, and is ignored."
    notices = _about("movement_outside_rack", template, rows[is_outside])
    return rows.assign(cell=np.where(is_outside | (cells == NONE), NONE, renumbered)), notices


def usable_rows(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Notice]]:
    """The rows that can be replayed, and what became of the others."""
    is_undated = rows["time"].isna()
    if is_undated.all():
        template = "The put-away study needs movements with dates, and there are none."
        raise InputError(Notice("undated_movements", template))
    undated = f"Left out: {{count:count movement}} without a date {_LINES}."
    notices = _about("undated_movements", undated, rows[is_undated])
    if notices:
        rows = rows[~is_undated]

    named = rows[rows["pallet"] != ""]
    same_pallet = ["time", "pallet", "direction"]
    is_further_sku = named.duplicated(same_pallet) & ~named.duplicated([*same_pallet, "id"])
    if (named["time"] != named["time"].dt.normalize()).any() and is_further_sku.any():
        mixed = (
            "{count:count row} {count:agree is|are} for a further SKU on a mixed pallet "
            f"{_LINES}. Such a pallet is replayed as one load of its first SKU."
        )
        notices += _about("mixed_pallets", mixed, named[is_further_sku])
        rows = rows.drop(named.index[is_further_sku])
    return rows, notices


def lines_alone(early: int, unknown: int, undated: int) -> list[Notice]:
    replaced = (
        "There are order lines but no movements. Each line is taken to retrieve a whole load, and "
        "each load that leaves is replaced that night."
    )
    if early:
        replaced += (
            " {early:count load} had to come sooner, because the SKU ran out during the day. If "
            "lines take less than a whole load, upload the movements instead."
        )
    left_out = {"for SKUs that are not in the rack": unknown, "without a date": undated}
    return [Notice("replaced_at_night", replaced, early=early)] + [
        Notice("lines_left_out", "Left out: {count:count order line} {why}.", count=count, why=why)
        for why, count in left_out.items()
        if count
    ]


def without_stock(opening: int) -> list[Notice]:
    template = (
        "There is no stock file, so the replay starts with only the {count:count load} that the "
        "log needs. The real rack is probably fuller. Add the stock at the end of the log."
    )
    return [Notice("no_closing_stock", template, count=opening)]


def repeats(rows: pd.DataFrame, matching: Matching) -> list[Notice]:
    by_pallet, by_bin = rows.iloc[matching.pallet_repeats], rows.iloc[matching.bin_repeats]
    cases = [table[table["direction"] == sign] for table in (by_pallet, by_bin) for sign in (-1, 1)]
    return [
        notice
        for (code, template), case in zip(_REPEATS.items(), cases, strict=True)
        for notice in _about(code, template, case)
    ]


def against_stock(
    rows: pd.DataFrame, sku: Ints, matching: Matching, closing: np.ndarray, stock: pd.DataFrame
) -> list[Notice]:
    """`closing` has the loads in `stock` by SKU."""
    notices = []
    implied = closing - matching.net
    if (missing := matching.opening - implied).any():
        concerned = missing[sku] > 0
        own = rows[concerned].assign(sku=sku[concerned])
        level = implied[own["sku"].to_numpy()] + own.groupby("sku")["direction"].cumsum()
        # For each SKU, the line at which its stock would fall below zero, or else its first line.
        first = pd.concat([own[level < 0], own]).drop_duplicates("sku").sort_values("line")
        template = (
            "The log disagrees with the stock for {count:count SKU}: {cases:list}. The log leaves "
            "{loads:count more load} in the rack than the stock lists, and "
            "{loads:agree it was|they were} added to the opening stock. The stock should be that "
            "at the end of the log."
        )
        cases = [f"{name} (line {n})" for name, n in zip(first["id"], first["line"], strict=True)]
        loads = int(missing.sum())
        notices.append(
            Notice("log_disagrees", template, count=len(cases), cases=cases, loads=loads)
        )
    if pallets := set(stock["pallet"].unique()) - {""}:
        last = rows[rows["pallet"].isin(pallets)].drop_duplicates("pallet", keep="last")
        template = f"The stock lists {{count:count pallet}} that the log has retrieved {_LINES}."
        notices += _about("retrieved_pallet_in_stock", template, last[last["direction"] < 0])
    return notices


def check_room(log: MovementLog, bins: int, confined: Flags | None = None) -> None:
    """Refuses a log that ever needs more than `bins`, for all loads or for the `confined` ones."""
    levels = log.stock_levels(confined)
    if levels.max() <= bins:
        return
    full, fullest = (log.day[max(int(at.argmax()) - 1, 0)] for at in (levels > bins, levels))
    template = "The log overfills the rack on {full}: it needs {needed:count bin} "
    template += "on that day" if full == fullest else "on {fullest}, its fullest day"
    if confined is None:
        template += ", and the rack has {bins:,} that can be used. Enlarge the rack."
    else:
        template += " for {ids:list}, and the rules and limits leave them {bins:,}."
    fault = Notice(
        "log_overfills",
        template,
        remedy=[Remedy("rack")] if confined is None else [],
        field="rack-rows" if confined is None else "rules",
        full=log.date(full),
        fullest=log.date(fullest),
        needed=int(levels.max()),
        bins=bins,
        ids=[] if confined is None else [log.skus[n].id for n in np.unique(log.sku[confined])],
    )
    # What is odd about the log may be the cause, as when its pallet ids do not match.
    raise InputError([fault, *log.notices])
