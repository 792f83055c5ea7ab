"""The balance term, which is the busiest crane's work: its change in a move, and floors under it.

`work` holds each aisle's work in points of score, as `tally_work` fills it.

A search that sees only the maximum gains nothing by easing any crane but one. So while it is hot
the maximum is rounded: each aisle costs (its work above a `level`)² / (2 `softness`), and the level
lies where the slopes of these costs add up to 1. With no softness the level is the maximum itself.
"""

import numpy as np

from solver.algorithms.instance import TIME, Instance, most_work, score
from solver.algorithms.jit.compiled import inlined, unsigned
from solver.model.rack import Floats, Ints


@inlined
def water_level(work: Floats, softness: float) -> float:
    """The level above which `softness` of the aisles' work lies."""
    level = most_work(work) - softness
    for _ in range(len(work) if softness > 0 else 0):
        total, count = -softness, 0
        for aisle in range(len(work)):
            if work[aisle] >= level:
                total += work[aisle]
                count += 1
        if count == 0 or total / count <= level:
            break
        level = total / count
    return level


@inlined
def _rise(before: float, after: float, level: float) -> float:
    return max(after - level, 0.0) ** 2 - max(before - level, 0.0) ** 2


@inlined
def work_change(
    task: Instance,
    work: Floats,
    level: float,
    softness: float,
    per_cycle: float,
    origin: int,
    target: int,
) -> float:
    """What the term gains if this much `per_cycle` goes from one cell to another."""
    left, entered = unsigned(task.aisle[origin]), unsigned(task.aisle[target])
    less, more = per_cycle * task.cycle[origin], per_cycle * task.cycle[target]
    in_left, in_entered = work[left] - less, work[entered] + more
    if left == entered:
        in_left = in_entered = in_left + more
    if softness > 0:
        rise = _rise(work[left], in_left, level)
        if left != entered:
            rise += _rise(work[entered], in_entered, level)
        return rise / (2 * softness)
    most = max(in_left, in_entered)
    if most >= level:
        return most - level
    if max(work[left], work[entered]) < level:
        return 0.0
    for aisle in range(len(work)):
        if aisle != left and aisle != entered:
            most = max(most, work[aisle])
    return most - level


@inlined
def shift_work(
    task: Instance,
    work: Floats,
    level: float,
    softness: float,
    per_cycle: float,
    origin: int,
    target: int,
) -> float:
    """Make the change that `work_change` priced. Returns the level, which only a maximum moves."""
    work[unsigned(task.aisle[origin])] -= per_cycle * task.cycle[origin]
    work[unsigned(task.aisle[target])] += per_cycle * task.cycle[target]
    return level if softness > 0 else most_work(work)


def folded(task: Instance, plan: Ints) -> Instance:
    """Of `foldings`, the one that is closest at `plan`."""
    return max(foldings(task), key=lambda folding: score(folding, plan))


def foldings(task: Instance) -> list[Instance]:
    """Tasks without the term, none of which scores any plan higher than `task` does.

    The busiest crane works at least as much as the mean of those with open cells, as the one that
    serves the fastest load, and as any does for its fixed stock.
    """
    if not task.balanced:
        return [task]
    stock_alone = task._replace(balanced=False, constant=task.constant + task.fixed_work.max())
    if len(task.per_cycle) == 0:
        return [stock_alone]
    handling = (task.cycle - 2 * task.cells[:, TIME]).min()

    def fold(per_cycle: Floats, fixed_work: float) -> Instance:
        return task._replace(
            balanced=False,
            per_second=task.per_second + 2 * per_cycle,
            constant=float(task.constant + fixed_work + handling * per_cycle.sum()),
        )

    in_reach = task.fixed_work[np.unique(task.aisle)]
    is_fastest = np.arange(len(task.per_cycle)) == task.per_cycle.argmax()
    return [
        fold(task.per_cycle / len(in_reach), in_reach.mean()),
        fold(task.per_cycle * is_fastest, in_reach.min()),
        stock_alone,
    ]
