"""The balance term, which is the busiest crane's work: its change in a move, and lower bounds.

`work` holds each aisle's work in units of score, as `tally_work` fills it.

A plain maximum gives a search no reason to relieve any crane but the busiest. So at high
temperatures the maximum is smoothed (its Moreau envelope): each aisle costs (its work above
`level`)² / (2 `smoothing`), and the level is chosen so that the slopes of these costs add up to 1.
Without smoothing, the level is the maximum itself.
"""

import numpy as np

from solver.algorithms.instance import TIME, Instance, most_work, score
from solver.algorithms.jit.compiled import inlined, unsigned
from solver.model.rack import Floats, Ints


@inlined
def smoothing_level(work: Floats, smoothing: float) -> float:
    """The level at which the aisles' work above it adds up to `smoothing` (water-filling)."""
    level = most_work(work) - smoothing
    for _ in range(len(work) if smoothing > 0 else 0):
        total, count = -smoothing, 0
        for aisle in range(len(work)):
            if work[aisle] >= level:
                total += work[aisle]
                count += 1
        if count == 0 or total / count <= level:
            break
        level = total / count
    return level


@inlined
def _squared_excess_change(before: float, after: float, level: float) -> float:
    return max(after - level, 0.0) ** 2 - max(before - level, 0.0) ** 2


@inlined
def work_change(
    task: Instance,
    work: Floats,
    level: float,
    smoothing: float,
    per_cycle: float,
    origin: int,
    target: int,
) -> float:
    """The change in the term if demand of `per_cycle` moves from one cell to another."""
    source, destination = unsigned(task.aisle[origin]), unsigned(task.aisle[target])
    less, more = per_cycle * task.cycle[origin], per_cycle * task.cycle[target]
    return term_change(work, level, smoothing, source, less, destination, more)


@inlined
def term_change(
    work: Floats,
    level: float,
    smoothing: float,
    source: int,
    less: float,
    destination: int,
    more: float,
) -> float:
    """The change in the term if one aisle gets `less` work, and one, or the same, `more`."""
    source_work, destination_work = work[source] - less, work[destination] + more
    if source == destination:
        source_work = destination_work = source_work + more
    if smoothing > 0:
        rise = _squared_excess_change(work[source], source_work, level)
        if source != destination:
            rise += _squared_excess_change(work[destination], destination_work, level)
        return rise / (2 * smoothing)
    most = max(source_work, destination_work)
    if most >= level:
        return most - level
    if max(work[source], work[destination]) < level:
        return 0.0
    for aisle in range(len(work)):
        if aisle != source and aisle != destination:
            most = max(most, work[aisle])
    return most - level


@inlined
def shift_work(
    task: Instance,
    work: Floats,
    level: float,
    smoothing: float,
    per_cycle: float,
    origin: int,
    target: int,
) -> float:
    """Applies that move to `work`. Returns the level, which changes only without smoothing."""
    work[unsigned(task.aisle[origin])] -= per_cycle * task.cycle[origin]
    work[unsigned(task.aisle[target])] += per_cycle * task.cycle[target]
    return level if smoothing > 0 else most_work(work)


def linearised(task: Instance, plan: Ints) -> Instance:
    """The linear underestimate that is tightest at `plan`."""
    return max(linear_underestimates(task), key=lambda candidate: score(candidate, plan))


def linear_underestimates(task: Instance) -> list[Instance]:
    """Instances without the balance term that score no plan higher than `task` does.

    The busiest crane works at least as much as the mean of the cranes with open cells, as the crane
    that serves the fastest mover, and as any crane works for its fixed stock alone.
    """
    if not task.balanced:
        return [task]
    stock_alone = task._replace(balanced=False, constant=task.constant + task.fixed_work.max())
    if len(task.per_cycle) == 0:
        return [stock_alone]
    handling = (task.cycle - 2 * task.cells[:, TIME]).min()

    def with_linear_term(per_cycle: Floats, fixed_work: float) -> Instance:
        return task._replace(
            balanced=False,
            per_second=task.per_second + 2 * per_cycle,
            constant=float(task.constant + fixed_work + handling * per_cycle.sum()),
        )

    in_reach = task.fixed_work[np.unique(task.aisle)]
    is_fastest = np.arange(len(task.per_cycle)) == task.per_cycle.argmax()
    return [
        with_linear_term(task.per_cycle / len(in_reach), in_reach.mean()),
        with_linear_term(task.per_cycle * is_fastest, in_reach.min()),
        stock_alone,
    ]
