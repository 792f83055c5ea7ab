"""The baselines: random storage, and the closest open bin with the fastest movers first."""

import numpy as np

from solver.algorithms.instance import TIME, Instance, allowed, flatten
from solver.algorithms.jit.compiled import kernel, routine
from solver.algorithms.moves import can_move, move, occupy, random_plan
from solver.algorithms.randomness import streams
from solver.algorithms.shared.arrays import Shared
from solver.algorithms.shared.rules import keeps_rules_at
from solver.model.errors import InputError
from solver.model.loads import NONE
from solver.model.objective import Measures
from solver.model.problem import Problem
from solver.model.rack import Ints

# The mean of a large task varies less, so it needs fewer random plans.
_LOADS_DRAWN = 30_000
_FEWEST_DRAWS, _MOST_DRAWS = 5, 200


def random_draws(problem: Problem) -> int:
    return min(max(_LOADS_DRAWN // len(problem.loads), _FEWEST_DRAWS), _MOST_DRAWS)


def baseline_terms(problem: Problem, seed: int) -> dict[str, Measures]:
    """The mean over each baseline's plans."""
    return {
        name: Measures(*np.mean([*map(problem.objective.measures, plans)], axis=0).tolist())
        for name, plans in baseline_plans(problem, seed).items()
    }


def baseline_plans(
    problem: Problem, seed: int, most_draws: int = _MOST_DRAWS
) -> dict[str, list[Ints]]:
    """Plans in the model's numbering: many for `random`, one for `nearest`. All keep the rules.

    They place the inbound loads around today's stock. They also rearrange the stock if there are no
    inbound loads and all of it may move, or if the inbound loads do not fit otherwise.
    """
    rearrange = problem.max_moves == "all" and len(problem.loads.incoming) == 0
    problem = problem if rearrange else _with_stock_fixed(problem) or problem
    task, stream = flatten(problem), streams(seed, 1)[0]
    plan, holder = task.fitting_plan.copy(), np.full(len(task.cells), NONE, dtype=np.int32)
    draws = []
    for _ in range(min(random_draws(problem), most_draws) if len(plan) else 1):
        random_plan(task, plan, holder, stream)
        draws.append(problem.space.whole_plan(plan))
    return {"random": draws, "nearest": [problem.space.whole_plan(nearest_plan(problem, task))]}


def nearest_layout(problem: Problem) -> Ints | None:
    """Today's stock, with the inbound loads in the closest open bins. None if they do not fit."""
    if (unmoved := _with_stock_fixed(problem)) is None:
        return None
    return unmoved.space.whole_plan(nearest_plan(unmoved, flatten(unmoved)))


def _with_stock_fixed(problem: Problem) -> Problem | None:
    try:
        return problem.without_moves
    except InputError:
        return None


def nearest_plan(problem: Problem, task: Instance) -> Ints:
    turnover = problem.loads.turnover[problem.loads.movable]
    plan, holder = task.fitting_plan.copy(), np.full(len(task.cells), NONE, dtype=np.int32)
    loads = np.argsort(-turnover, kind="stable")
    cells = np.argsort(task.cells[:, TIME], kind="stable")
    taken, space = np.zeros(len(cells), dtype=bool), problem.space
    if task.shared is None or space.shared is None:
        _take_nearest(task, plan, holder, loads, cells, taken)
        return plan
    # The quickest lane comes first, and its rear bin before its front one.
    rack, open_cells = problem.rack, space.open_cells
    front = np.where(task.shared.is_rear, rack.lane_mate[open_cells], open_cells)
    cells = np.lexsort((~task.shared.is_rear, front, rack.travel_times[front]))
    if not _put_away_in_turn(task, task.shared, plan, holder, loads, cells):
        task = task._replace(shared=task.shared._replace(fills_from_rear=False))
        plan[:], holder[:] = task.fitting_plan, NONE
        _take_nearest(task, plan, holder, loads, cells, taken)
    return space.open_plan(space.shared.pushed_back(space.whole_plan(plan)))


@kernel
def _put_away_in_turn(
    task: Instance, shared: Shared, plan: Ints, holder: Ints, loads: np.ndarray, cells: np.ndarray
) -> bool:
    """Gives each load the first free cell that keeps the rules. False if one finds none."""
    first = 0
    for turn in range(len(loads)):
        while holder[cells[first]] != NONE:
            first += 1
        load, is_placed = loads[turn], False
        for rank in range(first, len(cells)):
            cell = cells[rank]
            if holder[cell] == NONE:
                plan[load], holder[cell] = cell, load
                is_placed = keeps_rules_at(task, shared, holder, cell, True)
                if is_placed:
                    break
                holder[cell] = NONE
        if not is_placed:
            return False
    return True


@kernel
def _take_nearest(
    task: Instance,
    plan: Ints,
    holder: Ints,
    loads: np.ndarray,
    cells: np.ndarray,
    taken: np.ndarray,
) -> None:
    """Starting from a feasible plan, gives each load in turn the quickest cell whose current load
    can go elsewhere."""
    occupy(plan, holder)
    first = 0
    for turn in range(len(loads)):
        load = loads[turn]
        while taken[cells[first]]:
            first += 1
        for rank in range(first, len(cells)):
            cell = cells[rank]
            if taken[cell] or not allowed(task, load, cell):
                continue
            if holder[cell] != NONE and not can_move(task, plan, holder, load, cell):
                _step_aside(task, plan, holder, holder[cell], cells)
            if can_move(task, plan, holder, load, cell):
                move(plan, holder, load, cell)
                taken[cell] = True
                break


@routine
def _step_aside(task: Instance, plan: Ints, holder: Ints, load: int, cells: np.ndarray) -> None:
    """Moves a load to the slowest free cell that it may use."""
    for rank in range(len(cells) - 1, -1, -1):
        if holder[cells[rank]] == NONE and can_move(task, plan, holder, load, cells[rank]):
            move(plan, holder, load, cells[rank])
            return
