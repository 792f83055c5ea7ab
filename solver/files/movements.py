"""A log of movements as a DataFrame, and in a form small enough for a browser's store.

| column      | holds                                                        |
| `time`      | when it happened; `timed` says whether it has a time of day  |
| `id`        | the SKU, spelled as in the stock where it is there           |
| `direction` | +1 for a put-away, -1 for a retrieval                        |
| `loads`     | how many loads moved                                         |
| `pallet`    | the pallet id, or ""                                         |
| `cell`      | the bin's code m - 1, or -1 if the log names no bin          |
| `line`      | the line in the file                                         |

`category`, `mass` and `height` are there if the log or an item master gives them.
`attrs["has_stock"]` says whether the SKU table is the stock at the end of the log, and
`attrs["shape"]` is the shape of the rack in which `cell` is numbered.
"""

import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solver.files.order_lines import MOST_LINES, pack_array, unpack_array
from solver.files.packed import PackedMovements
from solver.model.errors import InputError
from solver.model.notices import Notice

SKU_FACTS = ("category", "mass", "height")
_KINDS = {
    "time": "<i8",
    "timed": "u1",
    "id": "<i4",
    "direction": "i1",
    "loads": "<i4",
    "pallet": "<i4",
    "cell": "<i4",
    "line": "<i4",
}
# These mostly rise in small steps, and the steps compress far better than the values.
_AS_STEPS = ("time", "line")


def movements_to_data(movements: pd.DataFrame) -> PackedMovements:
    numbers = {name: movements[name] for name in ("direction", "loads", "cell", "line")}
    numbers["id"], ids = pd.factorize(movements["id"])
    numbers["pallet"], pallets = pd.factorize(movements["pallet"])
    numbers["time"] = movements["time"].to_numpy("datetime64[s]").astype(np.int64)
    numbers["timed"] = movements.get("timed", np.ones(len(movements)))
    numbers |= {name: np.diff(numbers[name], prepend=0) for name in _AS_STEPS}
    firsts = movements.drop_duplicates("id")
    return {
        "count": len(movements),
        "ids": ids.tolist(),
        "pallets": pallets.tolist(),
        "columns": {n: pack_array(np.asarray(numbers[n]).astype(k)) for n, k in _KINDS.items()},
        "facts": {
            name: [None if pd.isna(value) else value for value in firsts[name].tolist()]
            for name in SKU_FACTS
            if name in movements
        },
        "has_stock": bool(movements.attrs.get("has_stock", False)),
        "shape": [*movements.attrs.get("shape", ())],
    }


def movements_from_data(data: Mapping[str, Any]) -> pd.DataFrame:
    try:
        count = min(int(data["count"]), MOST_LINES)
        found = {n: unpack_array(data["columns"][n], kind, count) for n, kind in _KINDS.items()}
        found |= {name: found[name].cumsum() for name in _AS_STEPS}
        columns = {name: values.astype(np.int64) for name, values in found.items()}
        columns["time"] = found["time"].astype("datetime64[s]")
        columns["timed"] = found["timed"].astype(bool)
        for name in ("id", "pallet"):
            columns[name] = np.array([*map(str, data[f"{name}s"])], dtype=object)[found[name]]
        for name in SKU_FACTS:
            if name in data["facts"]:
                kind = object if name == "category" else float
                columns[name] = np.array(data["facts"][name], dtype=kind)[found["id"]]
        if not np.isin(found["direction"], (1, -1)).all() or (found["loads"] < 1).any():
            raise ValueError
        movements = pd.DataFrame({n: pd.Series(v, dtype=v.dtype) for n, v in columns.items()})
        if {*map(len, columns.values())} != {count}:
            raise ValueError
        shape = tuple(map(int, data["shape"]))
        movements.attrs = {"has_stock": bool(data["has_stock"]), "shape": shape}
    except (LookupError, TypeError, ValueError, OverflowError, zlib.error):
        template = "The saved movements are damaged. Upload their file again."
        raise InputError(Notice("saved_movements_damaged", template)) from None
    return movements


def movements_in(movements: pd.DataFrame, shape: tuple[int, int, int]) -> pd.DataFrame:
    """With `cell` numbered in a rack of another size. A bin that is not in that rack becomes -1."""
    before = tuple(movements.attrs.get("shape") or shape)
    if before == shape:
        return movements
    cells = movements["cell"].to_numpy()
    axes = np.unravel_index(cells.clip(0, np.prod(before) - 1), before)
    is_inside = (cells >= 0) & (np.transpose(axes) < shape).all(axis=1)
    renumbered = np.ravel_multi_index(axes, shape, mode="clip")
    moved = movements.assign(cell=np.where(is_inside, renumbered, -1))
    moved.attrs["shape"] = shape
    return moved
