"""Order lines as a DataFrame, and in a form small enough for a browser's store.

`id` is a SKU's id where one matches. `time` is NaT without a date, and `timed` says whether it
has a time of day. `attrs["undated"]` says why no line has a date, if none has.
`attrs["from_movements"]` says that the lines are a log's retrievals, and `attrs["own_bin_percent"]`
how often that log's loads went back to their own bins.
"""

import base64
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from solver.files.packed import PackedLines
from solver.model.errors import InputError
from solver.model.limits import MAX_FILE_BYTES
from solver.model.notices import Notice

# A line takes at least two bytes, so no file that is accepted has more.
MOST_LINES = MAX_FILE_BYTES // 2


def lines_to_data(lines: pd.DataFrame) -> PackedLines:
    codes, ids = pd.factorize(lines["id"])
    dated = lines["time"].notna().to_numpy()
    seconds = lines["time"].to_numpy("datetime64[s]")[dated].astype(np.int64)
    timed = lines["timed"].to_numpy(bool) if "timed" in lines else dated
    data: PackedLines = {
        "count": len(lines),
        "ids": ids.tolist(),
        "id": pack_array(codes.astype("<i4")),
        "known": pack_array((dated.astype("u1") + (dated & timed)).astype("u1")),
        "steps": pack_array(np.diff(seconds, prepend=0).astype("<i8")),
        "undated": lines.attrs.get("undated", ""),
    }
    if lines.attrs.get("from_movements"):
        data["from_movements"] = True
    if (percent := lines.attrs.get("own_bin_percent")) is not None:
        data["own_bin_percent"] = percent
    return data


def lines_from_data(data: Mapping[str, Any]) -> pd.DataFrame:
    try:
        count = min(int(data["count"]), MOST_LINES)
        ids = np.array([str(name) for name in data["ids"]], dtype=object)
        known = unpack_array(data["known"], "u1", count)
        times = np.full(len(known), "NaT", dtype="datetime64[s]")
        times[known > 0] = unpack_array(data["steps"], "<i8", count).cumsum()
        named = ids[unpack_array(data["id"], "<i4", count)]
        lines = pd.DataFrame({"id": named, "time": times, "timed": known > 1})
        lines.attrs["undated"] = str(data["undated"])
        for name, kind in (("from_movements", bool), ("own_bin_percent", float)):
            if name in data:
                lines.attrs[name] = kind(data[name])
    except (LookupError, TypeError, ValueError, OverflowError, zlib.error):
        template = "The saved order lines are damaged. Upload their file again."
        raise InputError(Notice("saved_lines_damaged", template)) from None
    return lines


def days_covered(lines: pd.DataFrame) -> float | None:
    """From the first line's day to the last one's, both included."""
    first, last = lines["time"].min(), lines["time"].max()
    return None if pd.isna(first) else float((last.normalize() - first.normalize()).days + 1)


def pack_array(values: NDArray[Any]) -> str:
    # The high bytes are mostly zero, so they compress better when stored together.
    planes = values.view("u1").reshape(-1, values.itemsize).T
    return base64.b64encode(zlib.compress(planes.tobytes(), 3)).decode()


def unpack_array(text: str, kind: str, most: int) -> NDArray[Any]:
    size = np.dtype(kind).itemsize
    raw = zlib.decompressobj().decompress(base64.b64decode(text), max(most, 1) * size)
    planes = np.frombuffer(raw, "u1").reshape(size, len(raw) // size)
    return np.frombuffer(planes.T.tobytes(), kind)
