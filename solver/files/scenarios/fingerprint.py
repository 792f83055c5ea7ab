"""A short hash of a run's inputs, which tells whether a result still belongs to them."""

import hashlib
import json
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from solver.algorithms.settings import Inputs
from solver.files.scenarios.inputs_data import options_data, with_keys_of
from solver.model.bins import Bins
from solver.model.declared import specs
from solver.model.expiring import expiring_cache
from solver.model.goods import Good
from solver.model.rack import Rack

# These count only where they are set, so every other rack keeps its fingerprint of format 3.
_RACK_FIELDS_OF_FORMAT_4 = (
    "depth",
    "rear_handling",
    "places_per_bay",
    "beam_limit",
    "bay_limit",
    "cycles",
    "crane_loads",
)


def fingerprint(inputs: Inputs) -> str:
    """The same for inputs that mean the same, however their numbers are written."""
    return fingerprints_without(inputs, ())[0]


def fingerprints_without(
    inputs: Inputs, *left_out: Collection[str], like: Mapping[str, Any] | None = None
) -> list[str]:
    """For each group of keys, the fingerprint of all the other inputs.

    `like` has inputs as an earlier release saved them, and gives the fingerprints of that release.
    """
    options = options_data(inputs) if like is None else with_keys_of(options_data(inputs), like)
    parts = json.loads(json.dumps(options), parse_int=float)
    for name in _RACK_FIELDS_OF_FORMAT_4:
        if getattr(inputs.problem.rack, name) == specs(Rack)[name].default:
            parts["rack"].pop(name, None)
    if not inputs.problem.spread_work:
        parts.pop("spread_work", None)
    parts["goods"] = _goods_digest(inputs.problem.requested_goods)
    parts["bins"] = _bins_digest(inputs.problem.bins, inputs.problem.rack)
    return [
        _digest({name: part for name, part in parts.items() if name not in keys})
        for keys in left_out
    ]


def _goods_digest(goods: Sequence[Good]) -> str:
    """Hashed column by column, which is fast: this runs after every edit of the table."""
    texts = [[getattr(good, name) for good in goods] for name in ("id", "category", "pallet")]
    return _digest(
        texts
        + _if_used(goods, "storage_class", "lot", "expiry", "reserved")
        + _if_used(goods, "bin_unknown"),
        *([getattr(good, name) for good in goods] for name in ("turnover", "mass", "loads")),
        [good.height or 0 for good in goods],
        [good.pinned for good in goods],
        [len(good.locations) for good in goods],
        [part for good in goods for cell in good.locations for part in cell],
    )


@expiring_cache(2)
def _bins_digest(bins: Bins, rack: Rack) -> str:
    shared_limits = [limit for one in bins.listed for limit in (one.beam_limit, one.bay_limit)]
    return _digest(
        [
            bins.seen_only,
            [one.zone for one in bins.listed],
            *_if_used(bins.listed, "storage_class"),
            *_if_used(bins.listed, "assumed"),
        ],
        [value for one in bins.listed for value in (*one.cell, one.mass_limit, one.height)],
        [one.blocked for one in bins.listed],
        [part for cell in bins.seen if rack.holds(cell) for part in cell],
        *([shared_limits] if bins.limits_beams else []),
    )


def _if_used(rows: Sequence[object], *names: str) -> list[list[Any]]:
    """Unused fields are left out, so the fingerprints of the second release can be reproduced."""
    columns = [[getattr(row, name) for row in rows] for name in names]
    return columns if any(map(any, columns)) else []


def _digest(data: object, *numbers: Sequence[float | None]) -> str:
    digest = hashlib.sha256(json.dumps([data, [*map(len, numbers)]], sort_keys=True).encode())
    for column in numbers:
        digest.update(np.array(column, dtype="<f8").tobytes())
    return digest.hexdigest()[:16]
