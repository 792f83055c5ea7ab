"""The tooltips of loads, and the search behind the Find box."""

from collections import defaultdict
from contextlib import suppress

import numpy as np

from components.figures.style import plain
from solver.files.exports.tables import depth_words
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints, Rack
from solver.model.wording import listed


def hover_texts(problem: Problem, plan: Ints) -> list[str]:
    """By load; blank for one that is not in the rack."""
    loads, bins = problem.loads, problem.rack.bins.tolist()
    held = defaultdict(list)
    for row, load in zip(loads.entry_good.tolist(), loads.entry_load.tolist(), strict=True):
        held[load].append(problem.goods[row])
    columns = plan, loads.home, loads.good, loads.turnover, loads.mass, loads.pinned
    texts, depths = [], depth_words(problem.rack, plan).tolist()
    for load, row in enumerate(zip(*(column.tolist() for column in columns), strict=True)):
        cell, home, busiest, turnover, mass, pinned = row
        if cell == NONE:
            texts.append("")
            continue
        goods = held[load]
        state = "inbound" if home == NONE else "stock" if home == cell else f"from {bins[home]}"
        place = f"{bins[cell]}, {depths[load]}" if depths[load] else bins[cell]
        lines = [
            f"{place} ({'pinned' if pinned and home == cell else state})",
            f"Category {problem.goods[busiest].category or 'none'}",
            _amount("Turnover", f"{turnover:,.6g}", goods),
            _amount("Mass", f"{mass:,.6g} kg", goods),
        ]
        ids = plain(listed([good.id for good in goods]))
        title = f"<b>{ids}</b>" + (" (shared load)" if len(goods) > 1 else "")
        texts.append("<br>".join([title, *map(plain, lines)]))
    return texts


def _amount(name: str, text: str, goods: list[Good]) -> str:
    is_given = any(getattr(good, name.lower()) is not None for good in goods)
    return f"{name} {text if is_given else 'not given'}"


def found_cell(rack: Rack, text: str) -> int:
    """The cell that `text` is the code of, or NONE."""
    with suppress(InputError):
        return rack.code(rack.cell_of(text.strip())) - 1
    return NONE


def found_loads(problem: Problem, plan: Ints, text: str) -> dict[int, str]:
    """SKUs by load: exact matches of the SKU or the bin, or else partial matches."""
    wanted, loads = text.strip().casefold(), problem.loads
    if not wanted:
        return {}
    cell, bins = found_cell(problem.rack, text), problem.rack.bins
    entries = [
        (int(loads.entry_load[entry]), problem.goods[int(loads.entry_good[entry])].id)
        for entry in np.flatnonzero(plan[loads.entry_load] != NONE)
    ]
    exact = {n: name for n, name in entries if name.casefold() == wanted or plan[n] == cell}
    if exact or cell != NONE:
        return exact
    by_id = {n: name for n, name in entries if wanted in name.casefold()}
    return by_id or {n: name for n, name in entries if bins[plan[n]].casefold().startswith(wanted)}
