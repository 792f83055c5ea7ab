"""Runs GA or IGA in short steps, recording the curve and the frames of a replay."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from solver.algorithms.genetic.generations import advance_ga, advance_iga, populate
from solver.algorithms.instance import Instance
from solver.algorithms.progress import Frame
from solver.algorithms.randomness import streams
from solver.algorithms.run import Run
from solver.algorithms.settings import Settings
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints

# Loads scored between two checks of the stop flag: a few hundredths of a second.
_WORK_PER_STEP = 10_000_000
# Enough for a smooth curve and replay. Large tasks get fewer frames, to keep the result small.
_CURVE_POINTS = 30
_FRAMES = 24
_LOADS_IN_ALL_FRAMES = 50_000


def search_ga(problem: Problem, task: Instance, settings: Settings, seed: int, run: Run) -> Ints:
    rack, open_cells = problem.rack, problem.space.open_cells
    cell_at = np.full(rack.size, NONE, dtype=np.int32)
    cell_at[open_cells] = np.arange(len(open_cells))
    advance = partial(
        advance_ga, triples=rack.grid[open_cells], cell_at=cell_at.reshape(rack.shape)
    )
    schedule = 1, settings.ga_generations, settings.population - 1
    return _evolve(problem, task, settings, seed, run, advance, *schedule)


def search_iga(problem: Problem, task: Instance, settings: Settings, seed: int, run: Run) -> Ints:
    advance = partial(advance_iga, parents=settings.parents)
    evaluations = 2 * settings.populations * (settings.population - settings.parents)
    schedule = settings.populations, settings.generations, evaluations
    return _evolve(problem, task, settings, seed, run, advance, *schedule)


def _evolve(
    problem: Problem,
    task: Instance,
    settings: Settings,
    seed: int,
    run: Run,
    advance: Callable[..., None],
    populations: int,
    generations: int,
    evaluations_per_generation: int,
) -> Ints:
    loads = len(problem.loads)
    genes = np.empty((populations, 2, settings.population, len(task.group)), dtype=np.int32)
    scores = np.empty(genes.shape[:3])
    holders = np.full((populations, len(task.cells)), NONE, dtype=np.int32)
    state = genes, scores, holders, streams(seed, populations), scores[:, 0].copy()
    shares: list[Any] = [[array[share] for array in state] for share in run.shares(populations)]
    rates = float(settings.crossover), float(settings.mutation)

    def breed(first: int, last: int) -> None:
        run.map(lambda share: advance(task, *share, first, last, *rates), shares)

    frame_count = min(_FRAMES, max(_LOADS_IN_ALL_FRAMES // loads, 4))
    framed = _spaced(np.geomspace, generations, frame_count)
    noted = framed | _spaced(np.linspace, generations, _CURVE_POINTS)
    longest = max(_WORK_PER_STEP // (evaluations_per_generation * loads), 1)

    run.map(lambda share: populate(task, *share[:4]), shares)
    for first, last in _steps(sorted(noted), longest):
        if last:
            breed(first, last)
        run.evaluations = populations * settings.population + last * evaluations_per_generation
        current = scores[:, last % 2]
        population, chromosome = np.unravel_index(current.argmin(), current.shape)
        plan, lowest = genes[population, last % 2, chromosome], float(current.min())
        stopping = last < generations and run.should_stop()
        if last in noted or stopping:
            run.note(last, lowest)
        if last in framed or stopping:
            run.frames.append(Frame(last, problem.space.whole_plan(plan)))
        if stopping:
            break
        run.report(last / (generations + 1))
    return plan


def _spaced(spacing: Callable[..., np.ndarray], last: int, count: int) -> set[int]:
    return {0, *spacing(1, last, count).round().astype(int).tolist()}


def _steps(stops: list[int], longest: int) -> Iterator[tuple[int, int]]:
    """Ranges of at most `longest` generations that end at every stop. The first is empty."""
    yield 0, 0
    done = 0
    for stop in stops:
        while done < stop:
            first, done = done, min(done + longest, stop)
            yield first, done
