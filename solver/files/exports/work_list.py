"""A plan as the steps that carry it out, and the stock that they leave."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from solver.model.goods import Good
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.planning.result import Result

if TYPE_CHECKING:
    from pandas import DataFrame

MOVE, PUT_AWAY = "move", "put away"
# The model's own numbering, which means nothing to a crew.
_INTERNAL = ["load", "from cell", "to cell"]


def load_names(problem: Problem) -> list[str]:
    """A shared load has the ids of all its goods, the busiest first."""
    loads, goods = problem.loads, problem.goods
    held = [{goods[row].id: None} for row in loads.good.tolist()]
    for row, load in zip(loads.entry_good.tolist(), loads.entry_load.tolist(), strict=True):
        held[load][goods[row].id] = None
    return [" + ".join(ids) for ids in held]


def work_steps(result: Result) -> "DataFrame":
    """The moves in order, then the put-aways by aisle. Cells are m - 1; NONE is the I/O point.

    `may stop` marks the moves after which no load waits at the I/O point or breaks a rule.
    `gain (%)` is the share of the whole list's improvement that has been achieved by then.
    """
    import pandas as pd

    problem, moves = result.problem, result.moves
    rack, loads = problem.rack, problem.loads
    incoming = loads.incoming[np.argsort(result.plan[loads.incoming])]
    routes = [(move.load, move.origin, move.target) for move in moves.steps]
    routes += [(load, NONE, result.plan[load]) for load in incoming]
    load, origin, target = np.array(routes, dtype=np.int32).reshape(-1, 3).T
    step = np.arange(1, len(load) + 1)
    required = max((chain.end for chain in moves.chains if chain.required), default=0)
    shares = {chain.end: chain.share for chain in moves.chains if chain.end >= required}
    busiest = [problem.goods[row] for row in loads.good[load].tolist()]
    pallets = [good.pallet for good in busiest]
    return pd.DataFrame(
        {
            "step": step,
            "action": np.where(step <= len(moves), MOVE, PUT_AWAY),
            "id": np.array(load_names(problem), dtype=object)[load],
            **({"pallet": pallets} if any(pallets) else {}),
            "from": np.where(origin == NONE, "entry", rack.bins[origin]),
            "to": np.where(target == NONE, "entry", rack.bins[target]),
            "aisle": np.array(rack.labels.aisles, dtype=object)[
                rack.aisle_of[np.where(target == NONE, origin, target)]
            ],
            "category": [good.category for good in busiest],
            "mass (kg)": np.where(loads.mass_guessed, np.nan, loads.mass.round(6))[load],
            "crane time (s)": np.round(
                [*(move.seconds for move in moves.steps), *rack.cycle_times[result.plan[incoming]]],
                1,
            ),
            "required": step <= required,
            "may stop": np.isin(step, [*shares]),
            "gain (%)": (100 * np.array([*map(shares.get, step.tolist())], dtype=float)).round(1),
            "unconfirmed": problem.space.unconfirmed[target] & (target != NONE),
            **dict(zip(_INTERNAL, (load, origin, target), strict=True)),
        }
    )


def work_list(result: Result) -> "DataFrame":
    """For the crew: in the site's codes, without the columns that are empty for this plan."""
    steps = work_steps(result).drop(columns=_INTERNAL)
    marks = ("required", "may stop", "gain (%)", "unconfirmed")
    return steps.drop(columns=[name for name in marks if not steps[name].fillna(0).any()])


def goods_after(problem: Problem, plan: Ints) -> list[Good]:
    """The same rows, with every load in stock where the plan has it."""
    cells = iter((problem.rack.grid[plan[problem.loads.entry_load]] + 1).tolist())
    return [
        replace(good, locations=tuple(next(cells) for _ in range(good.loads)))
        for good in problem.goods
    ]
