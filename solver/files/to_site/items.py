"""An item master: it fills blanks by id, and adds no load."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from solver.files.sources import column_remedy
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.ids import match_ids
from solver.model.goods import Good
from solver.model.notices import Notice

# The fields that fill a blank, and their names in a `Good`.
_FILLED = {name: name for name in ("turnover", "mass", "height", "category")} | {
    "class": "storage_class"
}
_FIELDS = (*_FILLED, "piece_mass", "per_pallet", "tare", "unit")


class ItemMaster:
    def __init__(self, typed: TypedTable) -> None:
        self.typed, self.view = typed, typed.view
        self.rows = typed.frame("id", *_FIELDS)
        typed.raise_faults()
        named = self.rows[self.rows["id"] != ""]
        # ERP systems hold 0 for a measure that nobody has entered.
        unknown: dict[str, object] = dict.fromkeys(
            ("mass", "piece_mass", "height", "per_pallet"), 0
        )
        unknown |= dict.fromkeys(("category", "class", "unit"), "")
        named = named.assign(**{f: named[f].mask(named[f] == none) for f, none in unknown.items()})
        by_id = named.groupby("id", sort=False)
        self.items = by_id.first()
        self.clashing = set(
            self.items.index[(by_id.nunique().drop(columns="unit") > 1).any(axis=1)]
        )

    def values_for(self, ids: pd.Series, field: str) -> pd.Series:
        return ids.map(match_ids(ids, self.items.index, [])).map(self.items[field])

    def of_loads(self, ids: pd.Series, field: str) -> pd.Series:
        """As `values_for`, but a load without a mass is a full pallet of pieces."""
        values = self.values_for(ids, field)
        if field == "mass":
            pieces = self.values_for(ids, "per_pallet").fillna(1)
            return values.fillna(self.values_for(ids, "piece_mass") * pieces)
        return values

    def fill(self, goods: Sequence[Good]) -> list[Good]:
        """An item's turnover is shared among the loads of its id."""
        matches = match_ids((good.id for good in goods), self.items.index, self.view.notices)
        used = self.items.loc[[*dict.fromkeys(matches.values())]]
        loads: Counter[str | None] = Counter()
        for good in goods:
            loads[matches.get(good.id)] += good.loads
        as_piece = set(used.index[used["mass"].isna() & used["per_pallet"].isna()])
        used["mass"] = used["mass"].fillna(used["piece_mass"] * used["per_pallet"].fillna(1))
        used["mass"] += used["tare"].fillna(0)
        items = {
            name: {own: item[field] for field, own in _FILLED.items() if pd.notna(item[field])}
            for name, item in used.to_dict("index").items()
        }

        filled, light = [], []
        for good in goods:
            name = matches.get(good.id)
            gains = {f: v for f, v in items.get(name, {}).items() if getattr(good, f) in (None, "")}
            if "turnover" in gains:
                gains["turnover"] *= good.loads / loads[name]
            light += [good.id] if "mass" in gains and name in as_piece else []
            filled.append(replace(good, **gains) if gains else good)
        self._report([good.id for good in goods if good.id not in matches], set(items), light)
        return filled

    def _report(self, missing: list[str], used: set[str], light: list[str]) -> None:
        view, ids = self.view, self.rows["id"]
        view.count("used", (ids.isin(used) & ~ids.duplicated()).sum())
        view.count("left out as repeats", (ids.isin(used) & ids.duplicated()).sum())
        view.count("left out: not among the goods", (~ids.isin(used) & (ids != "")).sum())
        view.count("left out: no id", (ids == "").sum())
        if missing := [*dict.fromkeys(missing)]:
            template = "{count:count SKU} not in the item master ({ids:list})."
            view.warn(Notice("not_in_item_master", template, count=len(missing), ids=missing))
        if clashing := sorted(self.clashing & used):
            template = "The rows of {ids:list} differ from one another: the first value is used."
            view.warn(Notice("item_rows_differ", template, ids=clashing))
        if light:
            view.ask(
                Notice(
                    "piece_mass_without_quantity",
                    "{header:quote} is the mass per piece, but no quantity is known for "
                    "{ids:list}, so it is used as the mass of the load. If a column holds the "
                    "quantity, choose it.",
                    remedy=column_remedy("goods", "quantity"),
                    field="columns",
                    header=self.typed.header("piece_mass"),
                    ids=[*dict.fromkeys(light)],
                )
            )
