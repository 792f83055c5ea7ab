"""Validates and summarises the page's inputs.

Checked inputs are held for some minutes under a secret key, by which the page asks for pictures of
them. After an edit of the table, only the edited rows are read again.
"""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from components.jobs.dispatch import check_request
from components.sites.merging import splice_between
from components.state.current_result import fingerprints
from components.state.types import Checked
from components.text.rack_fit import fill_of, offers_for
from solver.algorithms.settings import DECLARED, Inputs
from solver.files.scenarios.rows import goods_from_rows
from solver.files.scenarios.types import InputsData, TaskRow
from solver.model.errors import InputError
from solver.model.expiring import ExpiringStore
from solver.model.goods import category_key
from solver.model.loads import NONE, default_for
from solver.model.wording import counted

# More faulty cells than this are not marked in the table, to keep the answer small.
_MOST_MARKED = 2_000
# These limit the memory that held inputs take. A size counts rows and bins.
_MOST_SMALL, _MOST_LARGE, _LARGE_SIZE = 64, 12, 5_000


class Held(NamedTuple):
    """`inputs` is None if `data` was refused."""

    data: InputsData
    inputs: Inputs | None = None

    @property
    def size(self) -> int:
        bins = (self.data.get("bins") or {}).get("listed", {}).get("bin", ())
        cells = self.inputs.problem.rack.size if self.inputs else 0
        return len(self.data["goods"]) + len(bins) + cells


_small: ExpiringStore[Held] = ExpiringStore(_MOST_SMALL)
_large: ExpiringStore[Held] = ExpiringStore(_MOST_LARGE)
_last_checks: ExpiringStore[Checked] = ExpiringStore(_MOST_SMALL)


def _hold(held: Held) -> str:
    key = secrets.token_hex(16)
    (_large if held.size > _LARGE_SIZE else _small).set(key, held)
    return key


def checked(site: str, data: InputsData) -> Checked:
    """`site` is the id under which the last check of these inputs is remembered."""
    last = _last_checks.touch(site)
    base = held_under(last["key"]) if last else None
    given: Mapping[str, Any] = data
    changed = (
        [key for key, part in base.data.items() if part is not given.get(key)] if base else None
    )
    if last and changed == []:
        return last
    _last_checks.set(site, answer := _check(data, base if changed == ["goods"] else None))
    return answer


def _check(data: InputsData, base: Held | None) -> Checked:
    """`base` has the same inputs with another table."""
    try:
        inputs = (base and _edited(base, data)) or check_request({"kind": "run", "inputs": data})
    except InputError as error:
        return _refusal(data, error) | {"key": _hold(Held(data))}
    problem = inputs.problem
    in_stock = int((problem.loads.home != NONE).sum())
    return {
        "key": _hold(Held(data, inputs)),
        "summary": table_in_words(data["goods"], in_stock),
        **fill_of(problem),
        "has_stock": in_stock > 0,
        "fingerprints": fingerprints(inputs),
        "has_shared_limits": problem.space.beams.apply,
        "has_demand": problem.has_demand,
        "unplaced": len(problem.unplaced),
        "warnings": [notice.message for notice in problem.notices],
        "defaults": {name: default_for(name, problem.goods) for name in ("turnover", "mass")},
    }


def _edited(base: Held, data: InputsData) -> Inputs | None:
    """Checks only the edited rows. Returns None if the full check is needed, as for any fault."""
    if base.inputs is None:
        return None
    problem = base.inputs.problem
    start, old, new = splice_between(base.data["goods"], data["goods"])
    with suppress(InputError):
        goods = [*problem.requested_goods]
        goods[start : start + len(old)] = goods_from_rows(new, problem.rack)
        inputs = replace(base.inputs, problem=replace(problem, goods=goods))
        if len(inputs.problem.loads.movable) <= len(problem.loads.movable):
            return inputs
    return None


def held_under(key: str) -> Held | None:
    return _small.touch(key) or _large.touch(key)


def _refusal(data: InputsData, error: InputError) -> Checked:
    faults = error.faults[:_MOST_MARKED]
    answer: Checked = {
        "summary": table_in_words(data["goods"]),
        "has_stock": any(row.get("location") for row in data["goods"]),
        "errors": error.messages(),
        "cells": {f"{f.row}:{f.field}": f.message for f in faults if f.row is not None},
        "controls": [f.field for f in faults if f.row is None and f.field in DECLARED],
    }
    return {**answer, **offers_for(data, error)}


def table_in_words(rows: list[TaskRow], in_stock: int = 0) -> list[str]:
    """`in_stock` is the number of loads, which is known only for a valid table."""
    names = {str(row.get("category") or "") for row in rows}
    categories = len({category_key(name) for name in names} - {""})
    skus = len({str(row.get("id")) for row in rows})
    words = [counted(skus, "SKU")]
    if categories:
        words.append(counted(categories, "category", "categories"))
    if in_stock:
        words.append(f"{counted(in_stock, 'load')} in stock")
    return words
