"""A plan as the steps that carry it out."""

import hashlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from solver.files.exports.tables import depth_words
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.warnings import bins_needed
from solver.planning.move_list import MoveList
from solver.planning.result import Result

if TYPE_CHECKING:
    from pandas import DataFrame

MOVE, PUT_AWAY = "move", "put away"
# The model's own numbering, which means nothing to a crew.
_INTERNAL = ["load", "from cell", "to cell"]
# These come last and only where a step has one, so that the other columns keep their places.
_LOAD_DETAILS = {"class": "storage_class", "lot": "lot", "expiry": "expiry"}


def load_names(problem: Problem) -> list[str]:
    """A shared load has the ids of all its goods, the busiest first."""
    return [_joined(goods, "id") for goods in _goods_by_load(problem)]


def _goods_by_load(problem: Problem) -> list[list[Good]]:
    loads, goods = problem.loads, problem.goods
    held = [[goods[row]] for row in loads.good.tolist()]
    for row, load in zip(loads.entry_good.tolist(), loads.entry_load.tolist(), strict=True):
        if goods[row] is not held[load][0]:
            held[load].append(goods[row])
    return held


def _joined(goods: list[Good], field: str) -> str:
    return " + ".join(filter(None, dict.fromkeys(getattr(good, field) for good in goods)))


def order_matters(problem: Problem) -> bool:
    """With lanes or shared limits, a step may rely on any earlier one, even in another aisle."""
    return problem.rack.depth > 1 or problem.space.beams.apply


def work_steps(result: Result) -> "DataFrame":
    """The moves in order, then the put-aways by aisle. Cells are m - 1; NONE is the I/O point.

    `may stop` marks the moves after which no load is set aside or breaks a rule.
    `gain (%)` is the share of the whole list's improvement that has been achieved by then.
    `set aside` marks the moves whose load moves again later.
    """
    import pandas as pd

    problem, moves = result.problem, result.moves
    rack, loads = problem.rack, problem.loads
    incoming = result.put_aways
    routes = [(move.load, move.origin, move.target) for move in moves.steps]
    routes += [(load, NONE, int(result.plan[load])) for load in incoming.tolist()]
    if problem.needs_bins:
        # Any target bin may be full.
        moves, incoming, routes = MoveList(problem, result.plan, result.plan), incoming[:0], []
    load, origin, target = np.array(routes, dtype=np.int32).reshape(-1, 3).T
    step = np.arange(1, len(load) + 1)
    required = max((chain.end for chain in moves.chains if chain.required), default=0)
    shares = {chain.end: chain.share for chain in moves.chains if chain.end >= required}
    busiest = [problem.goods[row] for row in loads.good[load].tolist()]
    pallets = [good.pallet for good in busiest]
    held = _goods_by_load(problem)
    details = {
        header: [_joined(held[one], field) for one in load.tolist()]
        for header, field in _LOAD_DETAILS.items()
    }
    details["from depth"] = depth_words(rack, origin).tolist()
    details["to depth"] = depth_words(rack, target).tolist()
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
            "reserved": np.array([any(g.reserved for g in held[n]) for n in load.tolist()], bool),
            **{header: values for header, values in details.items() if any(values)},
            "set aside": pd.Series(load).duplicated(keep="last"),
            **dict(zip(_INTERNAL, (load, origin, target), strict=True)),
        }
    )


def check_has_work_list(problem: Problem) -> None:
    if problem.needs_bins:
        raise InputError(bins_needed(problem.inbound_loads))


def work_list(result: Result, done: Sequence[bool] | None = None) -> "DataFrame":
    """For the crew: in the site's codes, without the columns that are empty for this plan."""
    check_has_work_list(result.problem)
    steps = work_steps(result).drop(columns=_INTERNAL)
    if done is not None:
        steps.insert([*steps.columns].index("reserved"), "done", [*done])
    if not order_matters(result.problem):
        # In such a rack, loads are set aside only at the I/O point, which `to` shows.
        steps["set aside"] = False
    marks = ("required", "may stop", "gain (%)", "unconfirmed", "reserved", "set aside")
    return steps.drop(columns=[name for name in marks if not steps[name].fillna(0).any()])


def steps_key(steps: "DataFrame") -> str:
    """Lists with the same steps have the same key. Users' saved ticks are stored under it."""
    columns = (steps[name].tolist() for name in ("load", "to cell", "id", "from", "to"))
    routes = [(f"{load}:{cell}", *names) for load, cell, *names in zip(*columns, strict=True)]
    return hashlib.sha256(repr(routes).encode()).hexdigest()[:16]


def plan_number(steps: "DataFrame") -> str:
    """A short form of the key, by which the page, the report and the sheets name one plan."""
    digits = f"{int(steps_key(steps), 16) % 10**6:06}"
    return f"{digits[:3]}-{digits[3:]}"


def export_title(kind: str, result: Result, site: str = "") -> str:
    """For example "Work list · Leeds · plan 204-117"."""
    return " · ".join(filter(None, [kind, site, f"plan {plan_number(work_steps(result))}"]))
