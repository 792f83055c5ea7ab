"""The IGA against the GA on more and more inbound loads. The paper's table 4 and figure 10."""

from dataclasses import replace
from statistics import mean

import numpy as np

from solver.algorithms.settings import Inputs
from solver.model.errors import InputError, number_fault, refuse
from solver.model.limits import MAX_STUDY_SEEDS, MAX_STUDY_SIZE
from solver.model.notices import Notice
from solver.model.objective import Terms
from solver.model.problem import Problem
from solver.planning.result import Result, gain
from solver.studies.batch import Control, run_batch, with_seed_offset
from solver.studies.results import TaskSizeRow, TaskSizeStudy

_SIZE_STEP = 10
_METHOD = (
    "Each seed draws its own task from the inbound loads, without repeats. A task that is larger "
    "than the table takes all of them, plus copies drawn at random. The stock does not move. "
    "Each gain compares the mean scores over the seeds."
)


def task_size(inputs: Inputs, control: Control, largest: int = 80, seeds: int = 5) -> TaskSizeStudy:
    refuse(
        [
            number_fault(
                largest, "The largest task", "largest", _SIZE_STEP, MAX_STUDY_SIZE, whole=True
            ),
            number_fault(seeds, "Seeds per size", "seeds", 1, MAX_STUDY_SEEDS, whole=True),
        ]
    )
    inputs = replace(inputs, problem=inputs.problem.without_moves)
    if len(inputs.problem.loads.movable) == 0:
        raise InputError(
            Notice(
                "no_inbound_loads",
                "This study needs loads to place, but every load already has a bin.",
            )
        )
    seeded = [with_seed_offset(inputs, offset) for offset in range(int(seeds))]
    tasks: list[Inputs] = []
    note = _METHOD
    for size in range(_SIZE_STEP, int(largest) + 1, _SIZE_STEP):
        try:
            tasks += [
                replace(one, problem=draw_task(one.problem, size, one.seed)) for one in seeded
            ]
        except InputError as error:
            if not tasks:
                raise
            note += f" Sizes from {size} are left out. {error}"
            break
        if control.stop():
            break
    results = run_batch(
        [(task, algorithm) for task in tasks for algorithm in ("ga", "iga")], control
    )
    each = 2 * len(seeded)
    return {
        "study": "capacity",
        "rows": [_row(results[end - each : end]) for end in range(each, len(results) + 1, each)],
        "stopped": len(results) < 2 * len(tasks),
        "note": note,
    }


def draw_task(problem: Problem, size: int, seed: int) -> Problem:
    generator, loads = np.random.default_rng([seed, size]), problem.loads
    drawn = np.sort(generator.permutation(loads.movable)[:size])
    drawn = np.append(drawn, generator.choice(loads.movable, size - len(drawn)))
    goods = [
        replace(
            problem.goods[loads.good[load]],
            turnover=float(loads.turnover[load]),
            mass=float(loads.mass[load]),
            loads=1,
            height=float(loads.height[load]) or None,
            pallet="",
            locations=() if cell < 0 else (problem.rack.cell(cell + 1),),
        )
        for load in (*np.flatnonzero(loads.fixed_cell >= 0), *drawn)
        for cell in [int(loads.fixed_cell[load])]
    ]
    # The loads' turnover is already weighted by the half-life, and all that are drawn must fit.
    return replace(problem, goods=goods, half_life="none", place_what_fits=False)


def _row(results: list[Result]) -> TaskSizeRow:
    problem = results[0].problem
    ga, iga = (
        [mean(values) for values in zip(*((r.score, *r.terms) for r in half), strict=True)]
        for half in (results[::2], results[1::2])
    )
    return {
        "size": len(problem.loads.movable),
        "fill_percent": 100 * len(problem.loads) / problem.rack.size,
        "ga": ga[0],
        "iga": iga[0],
        "gain_percent": dict(zip(("score", *Terms._fields), map(gain, ga, iga), strict=True)),
    }
