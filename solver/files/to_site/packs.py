"""Quantities that count packs, where masses and pallets are given per piece."""

import re
from collections.abc import Sequence

import pandas as pd

from solver.files.sources import column_remedy
from solver.files.to_frames.typed import TypedTable
from solver.files.to_frames.vocabulary import key, mentions, terms
from solver.files.to_site.items import ItemMaster
from solver.model.notices import Notice

_WORD = r"[^\W\d_]+"
# "Pack of 6", "Case (24)", "CS12", "6-pack", "12 units". "25 kg bag" has no count.
_PACK_SIZES = (
    re.compile(rf"(?:{_WORD}[ /(x×-]*){{1,2}}?(\d{{1,4}})(?: ?({_WORD}))?\)?"),
    re.compile(rf"(\d{{1,4}})[ /-]?({_WORD})"),
)


def pieces_per_unit(
    ids: pd.Series, matters: pd.Series, typed: TypedTable, masters: Sequence[ItemMaster]
) -> pd.Series:
    """For each row that `matters`, how many pieces one unit of its quantity is.

    A row is converted only if its unit differs from the one that the item master counts in.
    """
    sizes = pd.Series(1.0, ids.index)
    givers = [file for file in (typed, *(m.typed for m in masters)) if "per_pallet" in file]
    counts_cases = any(file.profile("per_pallet").mentions("case") for file in givers)
    if "unit" not in typed or not matters.any() or counts_cases:
        return sizes
    units, base = typed.column("unit")[ids.index], pd.Series(None, ids.index, dtype=object)
    for master in masters:
        base = base.where(base.notna(), master.values_for(ids, "unit"))
    base = base.where(base.notna(), "")
    is_other = matters & (units.map(key) != base.map(key))
    sizes_in = {unit: _pack_size(unit) for unit in {*units, *base}}
    own = units.map(sizes_in).astype(float)
    if (is_converted := is_other & own.notna()).any():
        sizes = sizes.mask(is_converted, own / base.map(sizes_in).astype(float).fillna(1))
        _ask(typed, units[is_converted], is_converted=True)
    is_pack = units.map({unit: key(unit) in terms("pack") for unit in sizes_in}).astype(bool)
    # Beside the row's own unit, a table gives its masses and pallets in that unit.
    is_from_master = "per_pallet" not in typed and "piece_mass" not in typed
    if is_from_master and (is_unknown := is_other & is_pack).any():
        _ask(typed, units[is_unknown], is_converted=False)
    return sizes


def _pack_size(unit: str) -> float | None:
    if key(unit) in terms("dozen"):
        return 12
    for form in _PACK_SIZES:
        match = form.fullmatch(unit[:40])
        is_count = match and (not match[2] or key(match[2]) in terms("single") + terms("pack"))
        if match and is_count and int(match[1]) > 1:
            return int(match[1]) if mentions(unit, "pack") or mentions(unit, "single") else None
    return None


def _ask(typed: TypedTable, units: pd.Series, *, is_converted: bool) -> None:
    role, header = typed.view.role, typed.header("unit")
    if is_converted:
        template = (
            "{header:quote} counts in packs on line {lines} ({samples:list}), so the quantity is "
            "multiplied by the size of the pack."
        )
        answers = {header: "Multiply by the size of the pack", "": "The quantity is in pieces"}
    else:
        template = (
            "{header:quote} counts in packs of unknown size on line {lines} ({samples:list}). Each "
            "is taken as one piece of the item master. If it holds more, write the unit with its "
            "size, such as “Box of 12”, or there will be too few loads."
        )
        answers = {header: "Each pack is one piece", "": "Do not use the unit"}
    if "unit" not in typed.source.columns:
        typed.view.ask(
            Notice(
                "quantity_in_packs" if is_converted else "unknown_pack_size",
                template,
                remedy=[column_remedy(role, "unit", one) for one in answers],
                field="columns",
                header=header,
                lines=typed.lines_of(units.index),
                samples=units.unique()[:3].tolist(),
                answers=[*answers.values()],
            )
        )
