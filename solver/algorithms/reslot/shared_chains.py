"""Chains of moves under shared rules, where one chain can be in the way of another."""

from collections.abc import Iterator

import numpy as np

from solver.algorithms.reslot.chains import (
    ROUNDING,
    Link,
    Stage,
    links_between,
    rough_gains,
    scorings_per_link,
)
from solver.algorithms.reslot.sequencing import Sequencer
from solver.model.loads import NONE
from solver.model.matching import members
from solver.model.problem import Problem
from solver.model.rack import Ints


def lane_links(problem: Problem, before: Ints, plan: Ints) -> list[Link]:
    """The loads that change bins, in groups that share no lane."""
    rack, changed = problem.rack, np.flatnonzero(before != plan)
    if rack.depth == 1 or not len(changed):
        return links_between(before, plan)
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    old, new = (np.minimum(one[changed], rack.lane_mate[one[changed]]) for one in (before, plan))
    graph = coo_array((np.ones(len(old)), (old, new)), shape=(rack.size, rack.size))
    group = np.unique(connected_components(graph, directed=False)[1][old], return_inverse=True)[1]
    return [Link(changed[own].tolist(), False) for own in members(group)]


def sequenced_stages(problem: Problem, before: Ints, plan: Ints) -> Iterator[Stage]:
    """As `stages`, with the steps of each. Raises NoSequenceError if the cranes cannot make them.

    A link takes along the links that must make room for it. A stage ends only where the inbound
    loads could be put away too.
    """
    space, objective, is_stock = problem.space, problem.objective, problem.loads.home != NONE
    links = lane_links(problem, before, plan)
    moves = np.array([is_stock[link.loads].sum() for link in links], dtype=int)
    if not moves.any():
        return
    link_of = {load: index for index, link in enumerate(links) for load in link.loads}
    ranked = np.argsort(-rough_gains(problem, before, plan, links) / moves.clip(1), kind="stable")
    waiting = dict.fromkeys(ranked[moves[ranked] > 0].tolist())
    fewest = np.ceil(1 / scorings_per_link(len(plan), len(waiting)))
    sequencer, reached, taken, steps = Sequencer(problem, plan), before.copy(), [], 0
    is_broken = space.breaks_a_rule(before)
    inbound_only = [link for link, count in zip(links, moves, strict=True) if not count]

    def carry_out(first: int) -> None:
        queue = [first]
        while queue:
            if (index := queue.pop()) in waiting:
                del waiting[index]
                taken.append(links[index])
                reached[links[index].loads] = plan[links[index].loads]
                moved = sequencer.carry_out(links[index].loads)
                queue += [link_of[load] for load in moved if load in link_of]

    def take_along(chosen: list[Link]) -> None:
        for link in chosen:
            taken.append(link)
            reached[link.loads] = plan[link.loads]

    def is_required(index: int) -> bool:
        loads = links[index].loads
        return bool(is_broken[loads].any() or sequencer.overloads(loads))

    take_along([link for link in inbound_only if is_broken[link.loads].any()])
    lowest, is_unfinished = objective.score_of(before), bool(is_broken.any())
    for only_required in (True, False):
        for index in [*waiting]:
            if index not in waiting or (only_required and not is_required(index)):
                continue
            carry_out(index)
            if not waiting:
                take_along([link for link in inbound_only if not is_broken[link.loads].any()])
            elif len(taken) < fewest and not only_required:
                continue
            required, score = only_required or is_unfinished, objective.score_of(reached)
            if waiting and not required and score >= lowest * (1 - ROUNDING):
                continue
            if (breaks := bool(space.breaks_a_rule(reached).any())) and waiting and not required:
                continue
            yield Stage([*taken], required, score, tuple(sequencer.routes[steps:]))
            taken.clear()
            lowest, is_unfinished, steps = score, breaks, len(sequencer.routes)
