"""The server's word on the page's inputs: what is wrong with them, and what they come to.

Recent inputs are held under a secret key, so that the page sends only what it has changed.
Nothing is lost with them: the page sends everything again if its key is unknown.
"""

import secrets
import threading
from collections import OrderedDict
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from components.jobs.dispatch import check_request
from components.state.callbacks import service
from components.state.current_result import fingerprints
from components.text.rack_fit import fill_in_words, too_small
from solver.algorithms.settings import DECLARED, Inputs
from solver.files.scenarios.inputs_data import Data
from solver.files.scenarios.rows import TaskRow, goods_from_rows
from solver.model.errors import InputError
from solver.model.goods import category_key
from solver.model.loads import NONE, default_for
from solver.model.wording import counted

_MOST_MARKED = 2_000
_MOST_HELD, _MOST_CELLS_HELD = 64, 500_000


class Held(NamedTuple):
    """`inputs` is None if `data` was refused."""

    data: Data
    inputs: Inputs | None = None

    @property
    def size(self) -> int:
        bins = (self.data.get("bins") or {}).get("listed", {}).get("bin", ())
        cells = self.inputs.problem.rack.size if self.inputs else 0
        return len(self.data["goods"]) + len(bins) + cells


_held: OrderedDict[str, Held] = OrderedDict()
_lock = threading.Lock()


@service("check")
def check(question: Data) -> Data:
    """`question` has the `base` key or None, the changed `parts`, and a splice of the `goods`."""
    base = _held.get(question["base"]) if question["base"] else Held({"goods": []})
    if base is None:
        return {"key": None}
    data = base.data | question["parts"] | {"goods": _spliced(base.data["goods"], question)}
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


def _spliced(before: list, question: Data, rows: list | None = None) -> list:
    splice = question["goods"]
    middle = splice["rows"] if rows is None else rows
    return [*before[: splice["start"]], *middle, *before[splice["end"] :]]


def _edited(base: Held, question: Data) -> Inputs | None:
    """The short way for an edit of some rows. The long way words what is wrong with one."""
    if base.inputs is None or question["parts"]:
        return None
    problem = base.inputs.problem
    with suppress(InputError):
        edited = goods_from_rows(question["goods"]["rows"], problem.rack)
        goods = _spliced([*problem.goods], question, edited)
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


def _refusal(data: Data, error: InputError) -> Data:
    faults = error.faults[:_MOST_MARKED]
    answer: Data = {
        "summary": table_in_words(data["goods"]),
        "has_stock": any(row.get("location") for row in data["goods"]),
        "errors": error.messages(),
        "cells": {f"{f.row}:{f.field}": f.message for f in faults if f.row is not None},
        "controls": [f.field for f in faults if f.row is None and f.field in DECLARED],
    }
    return answer | (too_small(data) if "rack-rows" in answer["controls"] else {})


def table_in_words(rows: list[TaskRow]) -> str:
    names = {str(row.get("category") or "") for row in rows}
    categories = len({category_key(name) for name in names} - {""})
    goods = len({str(row.get("id")) for row in rows})
    words = [counted(goods, "good"), counted(categories, "category", "categories")]
    places = ";".join(str(row.get("location") or "") for row in rows).split(";")
    if stock := len({place.strip() for place in places} - {""}):
        is_one_each = goods == len(rows) and len(places) == len(rows)
        words.append(f"{f'{stock:,}' if is_one_each else counted(stock, 'load')} in stock")
    return ", ".join(words)
