"""Simulated annealing in parallel replicas, then iterated local search and a final polish.

A move that worsens the score by d is accepted with chance exp(-d / t) (Metropolis et al., 1953),
and the temperature t falls geometrically (Kirkpatrick, Gelatt and Vecchi, 1983).
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from solver.algorithms.annealing.metropolis import GROUP_COLUMNS, AnnealingState, anneal
from solver.algorithms.annealing.perturbation import (
    EXACT_UP_TO,
    adopt,
    iterated_local_search,
    recentre_all,
)
from solver.algorithms.baselines import nearest_plan
from solver.algorithms.instance import Instance, score
from solver.algorithms.moves import random_plan
from solver.algorithms.randomness import streams
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints

# Fixed, not the number of cores, so that a seed gives one plan on every machine.
_REPLICAS = 8
# The cells that share a face or an edge with a cell.
_NEIGHBOURS = 18
# Moves between two checks of the stop flag, and the fewest steps that give a smooth curve.
_MOVES_PER_STEP, _FEWEST_STEPS = 300_000, 24
# Small tasks get enough moves per load to reach their optimum, up to a total that takes about a
# second. Large tasks get fewer per load, because their errors average out.
_MOVES_PER_LOAD, _FEWEST_LOADS, _MOST_MOVES, _MOVES_PER_LOAD_IF_LARGE = (
    235_000,
    10,
    82_000_000,
    32_000,
)
# Perturbation gets this share of the moves up to 100 loads, and none from 600: in larger tasks,
# slow cooling places the categories better.
_PERTURBING_LOADS, _PERTURBING_SHARES, _FEWEST_ROUNDS = (100, 600), (0.6, 0.0), 6
# The last share of the moves reheats the best plans, each time fewer of them.
_POLISHING_SHARE, _POLISHES = 0.12, 3
# Temperatures, in units of `temperature_unit`. A group falls apart at _MELTING times the cube root
# of its size. Groups find their places down to _FREEZING, and single loads theirs down to _FROZEN.
_MELTING, _FREEZING, _FROZEN = 1.2, 0.4, 0.04
# The groups' places matter most, so they get the first of these shares of the cooling.
_GROUP_COOLING, _LOAD_COOLING = 0.7, 0.3
# Smaller groups melt no sooner than a group of this size.
_SMALLEST_MELTING_SIZE = 8
# Polishing stays below _FREEZING. Large tasks have too few sweeps to recover from much heat.
_REHEAT, _REHEAT_IF_LARGE = 0.2, 0.06
# Each polish ends this many times colder than it began, and hardly accepts a worse plan then.
_POLISH_COOLING_RATIO = 30
# Shares of the polishing: for the reheating, and for a final descent between these temperatures.
_REHEATING_SHARE, _DESCENT_SHARE, _DESCENT_TEMPERATURES = 0.9, 0.1, (1e-3, 1e-12)
# The final descent is short, so it can afford to evaluate larger groups exactly.
_EXACT_IN_DESCENT = 200
# Loads compete for cells by the differences in their costs. The means are so many times larger.
_TRAVEL_PER_DIFFERENCE, _GRAVITY_PER_DIFFERENCE = 4, 20
# Shares of a time limit: cooling aims to end at the first, may run late by the second, and the
# quench of a search that is cut short must start before the third.
_COOLING_TIME, _GRACE_TIME, _QUENCH_TIME = 0.85, 0.05, 0.9


def planned_moves(loads: int, effort: float) -> float:
    """How many moves all replicas try together."""
    if_small = min(_MOVES_PER_LOAD * max(loads, _FEWEST_LOADS), _MOST_MOVES)
    return effort * max(if_small, _MOVES_PER_LOAD_IF_LARGE * loads)


def temperature_unit(problem: Problem, task: Instance) -> float:
    """About what it costs to shift a load by one cell."""
    rack = problem.rack
    spacing = (rack.cell_width * rack.cell_length * rack.cell_height) ** (1 / 3)
    per_second = task.per_second.mean() + 2 * task.per_cycle.mean() / len(task.fixed_work)
    linear = (
        per_second * rack.cell_length / rack.speed_along / _TRAVEL_PER_DIFFERENCE
        + task.per_metre.mean() * rack.cell_height / _GRAVITY_PER_DIFFERENCE
    )
    return float(max(task.per_distance * spacing, linear)) or 1.0


class _Replica:
    """One independent annealing run, with the best plan that it has found."""

    def __init__(self, task: Instance, neighbours: Ints, stream: np.ndarray) -> None:
        self.task, self.neighbours = task, neighbours
        self.best_plan = task.fitting_plan.copy()
        self.state = AnnealingState(
            plan=self.best_plan.copy(),
            holder=np.full(len(task.cells), NONE, dtype=np.int32),
            groups=np.zeros((len(task.group_size), GROUP_COLUMNS)),
            active=np.empty_like(self.best_plan),
            stream=stream,
        )
        random_plan(task, self.best_plan, self.state.holder, stream)
        self.restart_from(self.best_plan)

    def restart_from(self, plan: Ints) -> None:
        self.best_plan, self.score = plan.copy(), score(self.task, plan)
        adopt(self.task, self.state, plan)

    def anneal(self, sweeps: int, hot: float, cold: float, exact_up_to: int) -> int:
        state, loads = self.state, len(self.best_plan)
        state.active[:] = np.arange(loads)
        recentre_all(self.task, state)
        anneal(self.task, self.neighbours, state, loads, sweeps, hot, cold, exact_up_to)
        if (reached := score(self.task, state.plan)) < self.score:
            self.best_plan, self.score = state.plan.copy(), reached
        return sweeps * loads

    def perturb(self, moves: int, unit: float) -> int:
        tried = iterated_local_search(
            self.task, self.neighbours, self.state, self.best_plan, moves, unit
        )
        self.restart_from(self.best_plan)
        return tried


# A share of the planned moves, and what each replica does with it.
Step = tuple[float, Callable[[_Replica], int]]


def simulated_annealing(
    problem: Problem, task: Instance, effort: float, seed: int, run: Run
) -> tuple[Ints, bool]:
    """The plan, and whether the search was cut short."""
    # A run that is stopped at once still returns a sensible plan.
    best = nearest_plan(problem, task)
    lowest = score(task, best)
    run.note(0, lowest)

    neighbours = neighbour_table(problem)
    replicas = [_Replica(task, neighbours, stream) for stream in streams(seed, _REPLICAS)]
    moves = planned_moves(len(task.group), effort)
    steps = _schedule(replicas, task, moves / _REPLICAS, temperature_unit(problem, task))

    def is_late(share_of_time: float) -> bool:
        return run.time_limit is not None and run.seconds > share_of_time * run.time_limit

    def advance(step: Callable[[_Replica], int], due: float) -> bool:
        """Runs one step. If it is overdue, only the first replica runs it; then returns False."""
        nonlocal best, lowest
        tried = run.map(
            lambda w: step(w) if w is replicas[0] or not is_late(due) else None, replicas
        )
        run.evaluations += sum(filter(None, tried))
        leader = min(replicas, key=lambda replica: replica.score)
        if leader.score < lowest:
            best, lowest = leader.best_plan.copy(), leader.score
        run.note(len(run.curve), lowest)
        return None not in tried

    done, cut_short = 0.0, False
    for share, step in steps:
        if run.should_stop():
            break
        done += share
        # When time is short, skip steps, so that the plan is cold when the time ends.
        if is_late(due := _COOLING_TIME * (done + _GRACE_TIME)):
            cut_short = True
            continue
        cut_short |= not advance(step, due)
        run.report(0.9 * done)
    if cut_short or run.stopped:
        advance(_quench, _QUENCH_TIME)
    return best, cut_short or run.stopped


def _quench(replica: _Replica) -> int:
    """A few greedy sweeps, which improve a plan whose cooling was cut short."""
    sweeps = max(_MOVES_PER_STEP // 2 // max(len(replica.best_plan), 1000), 1)
    return replica.anneal(sweeps, 1e-300, 1e-300, 0)


def _schedule(
    replicas: list[_Replica], task: Instance, moves: float, unit: float
) -> Iterator[Step]:
    """The steps of one replica's `moves`. Between steps, the worst replicas copy the best plans."""
    loads = len(task.group)

    def cool(share: float, hot: float, cold: float, exact_up_to: int) -> Iterator[Step]:
        count = int(np.ceil(max(share * moves / _MOVES_PER_STEP, share * _FEWEST_STEPS)))
        sweeps = max(round(share * moves / count / loads), 1)
        for start, end in pairwise(np.geomspace(hot * unit, cold * unit, count + 1).tolist()):
            schedule = {"sweeps": sweeps, "hot": start, "cold": end, "exact_up_to": exact_up_to}
            yield share / count, partial(_Replica.anneal, **schedule)

    def rank() -> list[_Replica]:
        return sorted(replicas, key=lambda replica: replica.score)

    perturbing = float(np.interp(loads, _PERTURBING_LOADS, _PERTURBING_SHARES))
    cooling = 1 - perturbing - _POLISHING_SHARE
    melting = _MELTING * float(task.group_size.max(initial=_SMALLEST_MELTING_SIZE)) ** (1 / 3)
    yield from cool(_GROUP_COOLING * cooling, melting, _FREEZING, 0)
    yield from cool(_LOAD_COOLING * cooling, _FREEZING, _FROZEN, 0)

    rounds = max(int(perturbing * moves / _MOVES_PER_STEP), _FEWEST_ROUNDS) if perturbing else 0
    for _ in range(rounds):
        yield (
            perturbing / rounds,
            partial(_Replica.perturb, moves=int(perturbing * moves / rounds), unit=unit),
        )
        first, *_, last = rank()
        last.restart_from(first.best_plan)

    for polish in range(_POLISHES):
        ranked = rank()
        for place, replica in enumerate(ranked):
            replica.restart_from(ranked[place % (_REPLICAS // 2 >> polish)].best_plan)
        hot = _REHEAT if perturbing else _REHEAT_IF_LARGE / 3**polish
        share = _REHEATING_SHARE * _POLISHING_SHARE / _POLISHES
        yield from cool(share, hot, hot / _POLISH_COOLING_RATIO, EXACT_UP_TO)
    for replica in replicas:
        replica.restart_from(replica.best_plan)
    yield from cool(_DESCENT_SHARE * _POLISHING_SHARE, *_DESCENT_TEMPERATURES, _EXACT_IN_DESCENT)


def neighbour_table(problem: Problem) -> Ints:
    """The closest cells to each open cell. Distance is counted in cells, so aisles are ignored."""
    grid = problem.rack.grid[problem.space.open_cells]
    ranks = np.arange(_NEIGHBOURS) % max(len(grid) - 1, 1) + min(len(grid), 2)
    return np.ascontiguousarray(KDTree(grid).query(grid, ranks)[1], dtype=np.int32)
