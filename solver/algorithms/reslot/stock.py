"""Where the movable loads stand today, in the kernels' numbering, and the steps of a plan."""

from typing import NamedTuple

import numpy as np

from solver.algorithms.instance import TIME, Instance, Z
from solver.algorithms.moves import move
from solver.algorithms.reslot.chains import links_between
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints


class Stock(NamedTuple):
    """A load in a blocked cell has no `home`: it takes one step in every plan, and is in no ring.

    `evicted` counts those. Kernels leave their steps out.
    """

    home: Ints  # by load, or NONE
    owner: Ints  # by cell, the load whose home it is, or NONE
    evicted: int


def open_plan(problem: Problem, plan: Ints) -> Ints:
    """A model's plan as the kernels have it, with NONE for a cell that is not open."""
    # The extra last entry is what NONE indexes.
    index = np.full(problem.rack.size + 1, NONE, dtype=np.int32)
    index[problem.space.open_cells] = np.arange(len(problem.space.open_cells))
    return index[plan[problem.loads.movable]]


def stock_of(problem: Problem) -> Stock:
    loads = problem.loads
    home = open_plan(problem, loads.home)
    evicted = (loads.home[loads.movable] != NONE) & (home == NONE)
    return Stock(home, holders(home, len(problem.space.open_cells)), int(evicted.sum()))


def holders(plan: Ints, cells: int) -> Ints:
    holder = np.full(cells, NONE, dtype=np.int32)
    holder[plan[plan != NONE]] = np.flatnonzero(plan != NONE)
    return holder


def count_moved(stock: Stock, plan: Ints) -> int:
    return int(((plan != stock.home) & (stock.home != NONE)).sum())


def count_steps(stock: Stock, plan: Ints) -> int:
    """A step for each load that moves, and one more for each ring."""
    has_home = stock.home != NONE
    links = links_between(stock.home[has_home], plan[has_home])
    return sum(len(link.loads) + link.closed for link in links)


def with_twins_at_home(problem: Problem, task: Instance, stock: Stock, plan: Ints) -> Ints:
    """The same score, with as many loads at home as renaming like loads and like cells allows."""
    cell_traits = [problem.space.zone_pattern]
    if len(task.group_size):
        cell_traits.append(np.arange(len(task.cells), dtype=np.int32))
    traits = (
        (task.cells[:, TIME], task.per_second.any() or task.balanced),
        (task.cells[:, Z], task.per_metre.any()),
        (task.aisle, task.balanced),
    )
    cell_kind = _kinds(*cell_traits, *(values for values, matter in traits if matter))
    strength = np.searchsorted(np.unique(task.mass_limit), task.mass)
    load_kind = _kinds(
        task.per_second, task.per_metre, task.per_cycle, task.group, task.zone, strength
    )

    places: dict[tuple[int, int], list[int]] = {}
    for load, cell in enumerate(plan.tolist()):
        places.setdefault((load_kind[load], cell_kind[cell]), []).append(load)
    # Each load has a role: that of some twin in `plan`, whose kind of cell it takes.
    renamed, role_of = plan.copy(), np.arange(len(plan))
    actor, holder = role_of.copy(), holders(plan, len(task.cells))
    for load in np.flatnonzero((plan != stock.home) & (stock.home != NONE)).tolist():
        home = int(stock.home[load])
        for role in places.get((load_kind[load], cell_kind[home]), ()):
            twin = actor[role]
            if renamed[twin] != stock.home[twin]:
                own = role_of[load]
                role_of[twin], role_of[load], actor[own], actor[role] = own, role, twin, load
                move(renamed, holder, load, renamed[twin])
                move(renamed, holder, load, home)
                break
    return renamed


def _kinds(*traits: np.ndarray) -> list[int]:
    return np.unique(np.column_stack(traits), axis=0, return_inverse=True)[1].ravel().tolist()
