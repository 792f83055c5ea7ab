"""Validates and summarises the page's inputs.

Recent inputs are held under a secret key, so that the page sends only what it has changed.
Nothing is lost with them: the page sends everything again if its key is unknown.
"""

import secrets
import threading
from collections import OrderedDict
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypedDict, TypeVar, cast

from components.jobs.dispatch import check_request
from components.state.callbacks import service
from components.state.current_result import fingerprints
from components.state.types import Changes, Checked
from components.text.rack_fit import fill_in_words, too_small
from solver.algorithms.settings import DECLARED, Inputs
from solver.files.scenarios.inputs_data import with_changes
from solver.files.scenarios.rows import goods_from_rows
from solver.files.scenarios.types import InputsData, TaskRow
from solver.model.errors import InputError
from solver.model.goods import category_key
from solver.model.loads import NONE, default_for
from solver.model.wording import counted

# More faulty cells than this are not marked in the table, to keep the answer small.
_MOST_MARKED = 2_000
# These two limit the memory that held inputs take.
_MOST_HELD, _MOST_CELLS_HELD = 64, 500_000
_Row = TypeVar("_Row")


class Splice(TypedDict):
    """The rows from `start` up to `end` are replaced by `rows`."""

    start: int
    end: int
    rows: list[TaskRow]


class Difference(TypedDict):
    """What has changed since the inputs that are held under the key `base`, if there is one."""

    base: str | None
    parts: Changes
    goods: Splice


class Held(NamedTuple):
    """`inputs` is None if `data` was refused."""

    data: InputsData
    inputs: Inputs | None = None

    @property
    def size(self) -> int:
        bins = (self.data.get("bins") or {}).get("listed", {}).get("bin", ())
        cells = self.inputs.problem.rack.size if self.inputs else 0
        return len(self.data["goods"]) + len(bins) + cells


_held: OrderedDict[str, Held] = OrderedDict()
_lock = threading.Lock()


@service("check")
def check(question: Difference) -> Checked:
    nothing = Held(cast(InputsData, {"goods": []}))
    base = _held.get(question["base"]) if question["base"] else nothing
    if base is None:
        return {"key": None}
    rows = _spliced(base.data["goods"], question["goods"], question["goods"]["rows"])
    data = with_changes(base.data, question["parts"] | {"goods": rows})
    try:
        inputs = _edited(base, question) or check_request({"kind": "run", "inputs": data})
    except InputError as error:
        return _refusal(data, error) | {"key": _hold(Held(data))}
    problem = inputs.problem
    return {
        "key": _hold(Held(data, inputs)),
        "summary": table_in_words(data["goods"]),
        "fill": fill_in_words(problem),
        "has_stock": bool((problem.loads.home != NONE).any()),
        "fingerprints": fingerprints(inputs),
        "warnings": problem.warnings,
        "defaults": {name: default_for(name, problem.goods) for name in ("turnover", "mass")},
    }


def _spliced(before: list[_Row], splice: Splice, middle: list[_Row]) -> list[_Row]:
    return [*before[: splice["start"]], *middle, *before[splice["end"] :]]


def _edited(base: Held, question: Difference) -> Inputs | None:
    """Checks only the edited rows. Returns None if the full check is needed, as for any fault."""
    if base.inputs is None or question["parts"]:
        return None
    problem = base.inputs.problem
    with suppress(InputError):
        edited = goods_from_rows(question["goods"]["rows"], problem.rack)
        goods = _spliced([*problem.goods], question["goods"], edited)
        inputs = replace(base.inputs, problem=replace(problem, goods=goods))
        if len(inputs.problem.loads.movable) <= len(problem.loads.movable):
            return inputs
    return None


def held_under(key: str) -> Held | None:
    return _held.get(key)


def _hold(held: Held) -> str:
    key = secrets.token_hex(16)
    with _lock:
        _held[key] = held
        while len(_held) > _MOST_HELD or (
            len(_held) > 1 and sum(one.size for one in _held.values()) > _MOST_CELLS_HELD
        ):
            _held.popitem(last=False)
    return key


def _refusal(data: InputsData, error: InputError) -> Checked:
    faults = error.faults[:_MOST_MARKED]
    answer: Checked = {
        "summary": table_in_words(data["goods"]),
        "has_stock": any(row.get("location") for row in data["goods"]),
        "errors": error.messages(),
        "cells": {f"{f.row}:{f.field}": f.message for f in faults if f.row is not None},
        "controls": [f.field for f in faults if f.row is None and f.field in DECLARED],
    }
    return {**answer, **too_small(data)} if "rack-rows" in answer["controls"] else answer


def table_in_words(rows: list[TaskRow]) -> str:
    names = {str(row.get("category") or "") for row in rows}
    categories = len({category_key(name) for name in names} - {""})
    goods = len({str(row.get("id")) for row in rows})
    words = [counted(goods, "SKU"), counted(categories, "category", "categories")]
    places = ";".join(str(row.get("location") or "") for row in rows).split(";")
    if stock := len({place.strip() for place in places} - {""}):
        is_one_each = goods == len(rows) and len(places) == len(rows)
        words.append(f"{f'{stock:,}' if is_one_each else counted(stock, 'load')} in stock")
    return ", ".join(words)
