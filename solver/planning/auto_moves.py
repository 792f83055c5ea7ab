"""`max_moves="auto"`: as many moves as earn back their crane time within the payback days."""

import math
from itertools import pairwise

import numpy as np

from solver.algorithms.reslot.chains import links_between
from solver.algorithms.reslot.reslotting import Reslotting
from solver.algorithms.reslot.shared_chains import lane_links
from solver.algorithms.run import Run
from solver.algorithms.shared.reslotting import SharedReslotting
from solver.model.lanes import lane_mates
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Floats, Ints
from solver.planning.move_list import MoveList, move_seconds, travel_saved
from solver.planning.savings import why_only_forced

# The number of moves that pay lies between two counts: the loads that could save twice the cost of
# their move, and those that could just save it. It is nearer the first where the rack is full.
_COST_MULTIPLES = (2.0, 1.1)
# Up to this many moves, both counts are tried as budgets. Above it, the net saving changes little
# between them, so their mean is enough.
_MOST_MOVES_TO_TRY_BOTH = 100
# An exchange in a full rack takes this many more steps than the one move that it is made for.
_STEPS_TO_MAKE_ROOM = 2
# The share of the usual effort for each budget. The last refinements hardly change the net saving.
_EFFORT = 0.4
# A step takes between one single cycle, within an aisle, and two.
_CYCLES_PER_STEP = 1.5
# The part of the progress bar that the budgets share.
_PROGRESS_SPAN = (0.2, 0.9)


def plan_that_pays(problem: Problem, reslotting: Reslotting, effort: float, run: Run) -> Ints:
    """Plans the likely budgets, drops moves that do not pay, and keeps the best net saving."""
    required, objective = reslotting.required, problem.objective
    run.note(0, objective.score_of(reslotting.before))
    value = np.zeros(len(problem.loads)) if why_only_forced(problem) else _value(problem)
    if isinstance(reslotting, SharedReslotting):
        plan = _pays_under_shared_rules(problem, reslotting, value, effort, run)
        run.note(1, objective.score_of(plan))
        return plan
    budgets = _budgets(problem, reslotting.before, value, required)
    best, most = None, -math.inf if required else 0.0
    spans = pairwise(np.linspace(*_PROGRESS_SPAN, len(budgets) + 1).tolist())
    for number, (budget, span) in enumerate(zip(budgets, spans, strict=True)):
        with run.part(1 / (len(budgets) - number), span, recorded=False) as part:
            plan = reslotting.within(budget, part, _EFFORT * effort)
        plan, net = _paying_part(problem, reslotting.before, plan, value)
        if net > most and (plan != reslotting.before)[problem.loads.home != NONE].any():
            best, most = plan, net
    best = reslotting.before if best is None else best
    run.note(1, objective.score_of(best))
    return best


def _value(problem: Problem) -> Floats:
    """By load, the crane seconds that one second less of travel saves within the payback days."""
    assert problem.period_days
    trips = 2 * problem.cycles_per_retrieval * problem.expected_turnover
    return trips * problem.payback_days / problem.period_days


def _budgets(problem: Problem, before: Ints, value: Floats, required: int) -> list[int]:
    """Rising estimates of how many moves pay, from the problem without rules or move costs.

    Its optimum sorts loads by value and bins by time. A load's reduced cost there is what moving it
    would save, after the price of the bin that it takes; a free bin's is its price.
    """
    rack, cells = problem.rack, before[problem.loads.movable]
    value, now = value[problem.loads.movable], rack.travel_times[cells]
    times = np.sort(rack.travel_times[problem.space.open_cells])
    order = np.argsort(-value, kind="stable")
    by_bin = np.pad(value[order], (0, len(times) - len(order)))
    prices = np.r_[(by_bin[1:] * np.diff(times))[::-1].cumsum()[::-1], 0]
    ideal = times[order.argsort()]
    saved = value * (now - ideal) + np.interp(now, times, prices) - np.interp(ideal, times, prices)
    free = rack.travel_times[np.setdiff1d(problem.space.open_cells, cells)]

    def paying(multiple: float) -> int:
        loads = saved > multiple * (now + ideal + 2 * rack.handling)
        bins = np.interp(free, times, prices) > multiple * (now.mean() + free + 2 * rack.handling)
        return int(max(loads.sum(), bins.sum()))

    # The prices assume that all other loads move too, so they can hide a single move that pays.
    one_pays = len(free) > 0 and any(
        value * (now - free.min()) > now + free.min() + 2 * rack.handling
    )
    fewer, more = (max(paying(multiple), int(one_pays)) for multiple in _COST_MULTIPLES)
    factors = problem.objective.factors
    if factors.dispersion or factors.busiest:
        # This search is slow, and spends further moves on other things than travel.
        counts = [fewer or more]
    else:
        counts = [fewer, more] if more <= _MOST_MOVES_TO_TRY_BOTH else [(fewer + more) // 2]
    counts[-1] += _STEPS_TO_MAKE_ROOM * bool(more)
    return sorted({required + count for count in counts} - {0})


def _paying_part(problem: Problem, before: Ints, plan: Ints, value: Floats) -> tuple[Ints, float]:
    """The plan without the moves that do not pay, and the crane seconds that it saves net.

    A chain starts at a free bin, so it can be cut after any load. A cycle is kept or dropped whole.
    Whatever the rules require is kept.
    """
    rack, is_stock = problem.rack, problem.loads.home != NONE
    is_forced = problem.space.breaks_a_rule(before)
    saved = value * (rack.travel_times[before] - rack.travel_times[plan])
    cost = np.where(is_stock & (before != plan), move_seconds(rack, before, plan), 0)
    # In a cycle of stock, one load waits at the I/O point and so takes two single cycles.
    parking = rack.cycle_times[before] + rack.cycle_times[plan] - cost
    kept, total = plan.copy(), 0.0
    for link in links_between(before, plan):
        loads = np.array(link.loads)
        if not is_stock[loads].any():
            total += saved[loads].sum()
            continue
        net = np.r_[0, (saved - cost)[loads].cumsum()]
        if link.closed:
            net[1:-1] = -np.inf
            net[-1] -= parking[loads].min() * is_stock[loads].all()
        if is_forced[loads].any():
            net[: np.flatnonzero(is_forced[loads])[-1] + 1] = -np.inf
        dropped = loads[int(net.argmax()) :]
        kept[dropped] = before[dropped]
        total += net.max()
    return kept, float(total)


def _pays_under_shared_rules(
    problem: Problem, reslotting: SharedReslotting, value: Floats, effort: float, run: Run
) -> Ints:
    """The search leaves out steps that gain less than they cost, so it needs no budget.

    Links that gain only in other terms than travel are dropped afterwards, where the rules allow.
    """
    rack, before, worth = problem.rack, reslotting.before, problem.objective.factors.travel
    budget: int | str = reslotting.urgent
    if value.any() and worth:
        homes = before[problem.loads.movable]
        step_seconds = rack.cycle_times[homes].mean() * _CYCLES_PER_STEP
        per_second = worth * problem.loads.turnover.sum() / value.sum()
        reslotting.least_gain, budget = per_second * step_seconds, "all"
    if not budget:
        return before
    with run.part(1, _PROGRESS_SPAN, recorded=False) as part:
        plan = reslotting.within(budget, part, effort)
    return _paying_links(problem, reslotting, plan, value)


def _paying_links(
    problem: Problem, reslotting: SharedReslotting, plan: Ints, value: Floats
) -> Ints:
    before, loads, beams = reslotting.before, problem.loads, problem.space.beams
    net, moves = travel_saved(problem, before, plan, value), MoveList(problem, before, plan)
    is_forced = np.zeros(len(plan), dtype=bool)
    is_forced[[step.load for step in moves.steps[: moves.forced]]] = True
    links = lane_links(problem, before, plan)
    link_of = {load: link.loads[0] for link in links for load in link.loads}
    # A load that is set aside and returns belongs to the link of the load that it gives way to.
    mates = np.maximum(*(lane_mates(problem.rack, one) for one in (before, plan)))
    for step in moves.steps:
        net[link_of.get(step.load, mates[step.load])] -= step.seconds
    kept = plan
    for link in sorted(links, key=lambda link: net[link.loads].sum()):
        moves_stock = (loads.home[link.loads] != NONE).any()
        if net[link.loads].sum() < 0 and moves_stock and not is_forced[link.loads].any():
            trial = kept.copy()
            trial[link.loads] = before[link.loads]
            if not (beams.overloaded(trial) & ~beams.overloaded(kept)).any():
                kept = trial
    return kept if kept is plan or reslotting.steps_of(kept) < math.inf else plan
