"""Runs the chains of the best-plan search: cool, kick, polish."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from solver.algorithms.annealing.kicks import EXACT_UP_TO, adopt, kick_and_settle, recentre_all
from solver.algorithms.annealing.metropolis import GROUP_COLUMNS, Chain, anneal
from solver.algorithms.baselines import nearest_plan
from solver.algorithms.instance import Instance, score
from solver.algorithms.moves import random_plan
from solver.algorithms.randomness import streams
from solver.algorithms.run import Run
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints

# Fixed, not the number of cores, so that a seed gives one plan on every machine.
_CHAINS = 8
_NEIGHBOURS = 18
_MOVES_IN_A_STEP = 300_000
_FEWEST_STEPS = 24
_POLISHES = 3


def planned_moves(loads: int, effort: float) -> float:
    """Small tasks get enough for their optimum; large ones average out, and need less a load."""
    return effort * max(min(235_000 * max(loads, 10), 82_000_000), 32_000 * loads)


def temperature_unit(problem: Problem, task: Instance) -> float:
    """About what it costs to shift a load by one cell."""
    rack = problem.rack
    spacing = (rack.cell_width * rack.cell_length * rack.cell_height) ** (1 / 3)
    per_second = task.per_second.mean() + 2 * task.per_cycle.mean() / len(task.fixed_work)
    linear = (
        per_second * rack.cell_length / rack.speed_along / 4
        + task.per_metre.mean() * rack.cell_height / 20
    )
    return float(max(task.per_distance * spacing, linear)) or 1.0


class _Walker:
    """A chain, and the best plan that it has kept."""

    def __init__(self, task: Instance, near: Ints, stream: np.ndarray) -> None:
        self.task, self.near = task, near
        self.kept = task.fitting_plan.copy()
        self.chain = Chain(
            plan=self.kept.copy(),
            holder=np.full(len(task.cells), NONE, dtype=np.int32),
            groups=np.zeros((len(task.group_size), GROUP_COLUMNS)),
            active=np.empty_like(self.kept),
            stream=stream,
        )
        random_plan(task, self.kept, self.chain.holder, stream)
        self.restart_from(self.kept)

    def restart_from(self, plan: Ints) -> None:
        self.kept, self.score = plan.copy(), score(self.task, plan)
        adopt(self.task, self.chain, plan)

    def anneal(self, sweeps: int, hot: float, cold: float, exact_up_to: int) -> int:
        chain, loads = self.chain, len(self.kept)
        chain.active[:] = np.arange(loads)
        recentre_all(self.task, chain)
        anneal(self.task, self.near, chain, loads, sweeps, hot, cold, exact_up_to)
        if (reached := score(self.task, chain.plan)) < self.score:
            self.kept, self.score = chain.plan.copy(), reached
        return sweeps * loads

    def kick(self, moves: int, unit: float) -> int:
        tried = kick_and_settle(self.task, self.near, self.chain, self.kept, moves, unit)
        self.restart_from(self.kept)
        return tried


# A share of the planned moves, and what each walker does with it.
Step = tuple[float, Callable[[_Walker], int]]


def search_best(
    problem: Problem, task: Instance, effort: float, seed: int, run: Run
) -> tuple[Ints, bool]:
    """The plan, and whether the search was cut short."""
    # A run that is stopped at once still returns a sensible plan.
    best = nearest_plan(problem, task)
    lowest = score(task, best)
    run.note(0, lowest)

    near = neighbours(problem)
    walkers = [_Walker(task, near, stream) for stream in streams(seed, _CHAINS)]
    moves = planned_moves(len(task.group), effort)
    steps = _schedule(walkers, task, moves / _CHAINS, temperature_unit(problem, task))

    def is_late(share_of_time: float) -> bool:
        return run.time_limit is not None and run.seconds > share_of_time * run.time_limit

    def advance(step: Callable[[_Walker], int], due: float) -> bool:
        """Once the step is overdue, only the first chain takes it. False if it was."""
        nonlocal best, lowest
        tried = run.map(lambda w: step(w) if w is walkers[0] or not is_late(due) else None, walkers)
        run.evaluations += sum(filter(None, tried))
        leader = min(walkers, key=lambda walker: walker.score)
        if leader.score < lowest:
            best, lowest = leader.kept.copy(), leader.score
        run.note(len(run.curve), lowest)
        return None not in tried

    done, hurried = 0.0, False
    for share, step in steps:
        if run.should_stop():
            break
        done += share
        # Short of time, cool fewer chains, and faster, instead of being caught hot.
        if is_late(due := 0.85 * (done + 0.05)):
            hurried = True
            continue
        hurried |= not advance(step, due)
        run.report(0.9 * done)
    if hurried or run.stopped:
        advance(_quench, 0.9)
    return best, hurried or run.stopped


def _quench(walker: _Walker) -> int:
    """A hot plan is far from its best: a few greedy sweeps before it is handed over."""
    sweeps = max(_MOVES_IN_A_STEP // 2 // max(len(walker.kept), 1000), 1)
    return walker.anneal(sweeps, 1e-300, 1e-300, 0)


def _schedule(walkers: list[_Walker], task: Instance, moves: float, unit: float) -> Iterator[Step]:
    """The steps of one chain's `moves`. Between them, weak chains take over strong plans."""
    loads = len(task.group)

    def cool(share: float, hot: float, cold: float, exact_up_to: int) -> Iterator[Step]:
        count = int(np.ceil(max(share * moves / _MOVES_IN_A_STEP, share * _FEWEST_STEPS)))
        sweeps = max(round(share * moves / count / loads), 1)
        for start, end in pairwise(np.geomspace(hot * unit, cold * unit, count + 1).tolist()):
            stage = {"sweeps": sweeps, "hot": start, "cold": end, "exact_up_to": exact_up_to}
            yield share / count, partial(_Walker.anneal, **stage)

    def rank() -> list[_Walker]:
        return sorted(walkers, key=lambda walker: walker.score)

    # Kicks pay while there are sweeps to spare; beyond that, slow cooling places the categories.
    kicking = float(np.interp(loads, (100, 600), (0.6, 0.0)))
    polishing = 0.12
    cooling = 1 - kicking - polishing
    # A group melts at a temperature that grows with its radius.
    melting = 1.2 * float(task.group_size.max(initial=8)) ** (1 / 3)
    yield from cool(0.7 * cooling, melting, 0.4, 0)
    yield from cool(0.3 * cooling, 0.4, 0.04, 0)

    rounds = max(int(kicking * moves / _MOVES_IN_A_STEP), 6) if kicking else 0
    for _ in range(rounds):
        yield (
            kicking / rounds,
            partial(_Walker.kick, moves=int(kicking * moves / rounds), unit=unit),
        )
        strongest, *_, weakest = rank()
        weakest.restart_from(strongest.kept)

    for polish in range(_POLISHES):
        ranked = rank()
        for place, walker in enumerate(ranked):
            walker.restart_from(ranked[place % (_CHAINS // 2 >> polish)].kept)
        hot = 0.2 if kicking else 0.06 / 3**polish
        yield from cool(0.9 * polishing / _POLISHES, hot, hot / 30, EXACT_UP_TO)
    for walker in walkers:
        walker.restart_from(walker.kept)
    yield from cool(0.1 * polishing, 1e-3, 1e-12, 200)


def neighbours(problem: Problem) -> Ints:
    """For each open cell the closest others, counted in cells so that aisles are crossed."""
    grid = problem.rack.grid[problem.space.open_cells]
    ranks = np.arange(_NEIGHBOURS) % max(len(grid) - 1, 1) + min(len(grid), 2)
    return np.ascontiguousarray(KDTree(grid).query(grid, ranks)[1], dtype=np.int32)
