"""Splits the difference between two plans into chains of moves, ranked by gain per move."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints

# Two scores that differ by less than this share differ only by rounding.
ROUNDING = 1e-9
# The overhead of scoring a plan, counted in loads, and a total that keeps the ranking quick.
_CALL_LOADS, _RANKING_LOADS = 1500, 5_000_000
IO_POINT = NONE

# A step's load, origin and target.
Route = tuple[int, int, int]


class Link(NamedTuple):
    """Loads that each take the cell of the one before. The first takes a free cell, or in a
    `closed` link (a ring) the cell of the last."""

    loads: list[int]
    closed: bool


class Stage(NamedTuple):
    """Links that are carried out together, and the score once they are."""

    links: list[Link]
    required: bool
    score: float
    routes: tuple[Route, ...] = ()


def links_between(before: Ints, after: Ints) -> list[Link]:
    """The paths and cycles of the permutation. They share no cell, so any subset gives a plan."""
    changed = np.flatnonzero(before != after).tolist()
    left = dict(zip(changed, before[changed].tolist(), strict=True))
    taker = dict(zip(after[changed].tolist(), changed, strict=True))
    vacated = set(left.values())
    openers = [load for cell, load in taker.items() if cell not in vacated]
    links = []
    for first in (*openers, *changed):
        loads, load = [], first
        while load in left:
            loads.append(load)
            load = taker.get(left.pop(load), NONE)
        if loads:
            links.append(Link(loads, load == first))
    return links


def steps_in(link: Link, is_stock: Flags) -> int:
    """A ring that has only stock has no free cell to start from, so it takes one extra step."""
    moved = int(is_stock[link.loads].sum())
    return moved + (link.closed and moved == len(link.loads))


def movable_stock(problem: Problem) -> int:
    """How many loads in stock may move."""
    return len(problem.loads.movable) - len(problem.loads.incoming)


def start_and_links(problem: Problem, before: Ints, plan: Ints) -> tuple[Ints, list[Link]]:
    """The links that move stock, and the plan before any of them is carried out.

    Inbound loads that wait for no move already have their final cells there.
    """
    is_stock = problem.loads.home != NONE
    links = [link for link in links_between(before, plan) if steps_in(link, is_stock)]
    start = plan.copy()
    for link in links:
        start[link.loads] = before[link.loads]
    return start, links


def carried_out(start: Ints, plan: Ints, done: Sequence[Stage]) -> Ints:
    """The plan that is reached once these stages are done."""
    reached = start.copy()
    for stage in done:
        for link in stage.links:
            reached[link.loads] = plan[link.loads]
    return reached


def stages(problem: Problem, start: Ints, plan: Ints, links: Sequence[Link]) -> Iterator[Stage]:
    """First the links that the rules require, then the others, greedily by gain per move.

    A stage ends only where the score is the lowest so far, or after the last link.
    """
    objective, reached = problem.objective, start.copy()
    is_stock, broken = problem.loads.home != NONE, problem.space.breaks_a_rule(start)
    steps = np.array([steps_in(link, is_stock) for link in links])
    required = np.array([broken[link.loads].any() for link in links], dtype=bool)
    gains = rough_gains(problem, start, plan, links)
    waiting = np.lexsort((-gains / steps, ~required)).tolist()
    interacting = objective.factors.dispersion or objective.factors.busiest
    # Large tasks rely on the rough order, and have several links between two stops.
    scorings = scorings_per_link(len(plan), len(links)) if interacting else 1
    shortlist, fewest = max(int(scorings), 1), int(np.ceil(1 / scorings))

    def gain_per_move(index: int) -> float:
        trial, loads = reached.copy(), links[index].loads
        trial[loads] = plan[loads]
        return (score - objective.score_of(trial)) / steps[index]

    score = lowest = objective.score_of(start)
    taken: list[Link] = []
    while waiting:
        index = waiting[0]
        if shortlist > 1:
            rivals = [rival for rival in waiting[:shortlist] if required[rival] == required[index]]
            index = max(rivals, key=gain_per_move)
        waiting.remove(index)
        taken.append(links[index])
        reached[links[index].loads] = plan[links[index].loads]
        is_last = not waiting or required[waiting[0]] != required[index]
        if len(taken) < fewest and not is_last:
            continue
        score = objective.score_of(reached) if interacting else score - float(gains[index])
        if is_last or required[index] or score < lowest * (1 - ROUNDING):
            yield Stage(taken, bool(required[index]), score)
            taken, lowest = [], score


def scorings_per_link(loads: int, links: int) -> float:
    """How often a plan can be scored, so that the ranking stays quick."""
    return _RANKING_LOADS / (loads + _CALL_LOADS) / links


def rough_gains(problem: Problem, start: Ints, plan: Ints, links: Sequence[Link]) -> Floats:
    """Each link's gain on its own. It takes the centroids of `plan`, and ignores lane mates."""
    rack, loads, objective = problem.rack, problem.loads, problem.objective
    moved = np.concatenate([link.loads for link in links])
    link_of = np.repeat(np.arange(len(links)), [len(link.loads) for link in links])
    old, new, factors = start[moved], plan[moved], objective.factors
    turnover, positions = loads.turnover[moved], rack.positions
    shorter = objective.travel_times(start) - objective.travel_times(plan)
    gains = factors.travel * turnover * shorter[moved]
    gains += factors.gravity * objective.mass_share[moved] * (positions[old] - positions[new])[:, 2]

    grouped = loads.category[moved] != NONE
    centroids = np.zeros((len(objective.category_sizes), 3))
    np.add.at(centroids, loads.category[objective.grouped], positions[plan[objective.grouped]])
    category = loads.category[moved[grouped]]
    sizes, centres = objective.category_sizes[category], centroids[category]
    far, near = (
        np.linalg.norm(positions[cells[grouped]] - centres / sizes[:, None], axis=1)
        for cells in (old, new)
    )
    gains[grouped] += factors.dispersion * (far - near) * (sizes > 1)

    today = objective.aisle_work(start)
    work = np.tile(today, (len(links), 1))
    np.add.at(work, (link_of, rack.aisle_of[old]), -turnover * rack.cycle_times[old])
    np.add.at(work, (link_of, rack.aisle_of[new]), turnover * rack.cycle_times[new])
    return np.bincount(link_of, gains) + factors.busiest * (today.max() - work.max(axis=1))
