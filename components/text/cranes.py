"""The cranes' capacity and balance under a plan, as sentences and tables."""

from collections.abc import Callable, Mapping

import numpy as np

from components.text.plans import TextTable, proposal, today_name, today_plan
from solver.files.scenarios.scenario import Scenario
from solver.model.cranes import CraneFigures, crane_figures, cranes_in_use, imbalance
from solver.model.loads import NONE
from solver.model.objective import TERM_NAMES
from solver.model.problem import Problem
from solver.model.rack import Ints, Rack
from solver.model.wording import NOTHING

CYCLES_NOTE = (
    "A single cycle fetches one load. A dual cycle puts one away and fetches one, both drawn by "
    "turnover. The rates hold when the busiest crane never rests. A SKU stays in reach while "
    "another aisle has a load of it."
)
NO_DEMAND = "No SKU has any turnover, so the cranes have no work."


def compared_plans(scenario: Scenario) -> dict[str, Ints]:
    """By label: today's layout or practice where it is known, and last the plan to use."""
    problem, plan, today = scenario.inputs.problem, proposal(scenario).plan, today_plan(scenario)
    if np.array_equal(plan, problem.loads.home):
        return {"Today": plan}
    return ({} if NONE in today else {today_name(problem): today}) | {"Proposed": plan}


def figures_of(problem: Problem, plans: Mapping[str, Ints]) -> dict[str, CraneFigures]:
    """Empty where no SKU is ever retrieved."""
    return {name: one for name, plan in plans.items() if (one := crane_figures(problem, plan))}


def capacity_in_words(figures: Mapping[str, CraneFigures]) -> str:
    if not figures:
        return NO_DEMAND
    rates = {name: one.per_hour(one.single_cycle) for name, one in figures.items()}
    *others, (name, rate) = rates.items()
    subject = "Today the cranes" if name == "Today" else "The cranes"
    text = f"{subject} can make {_rate(rate)} retrievals per hour"
    if not others:
        return f"{text}."
    rival, before = others[0]
    than = "today" if rival == "Today" else "with the closest open bin"
    change = 100 * (rate / before - 1)
    if abs(change) < 0.5:
        return f"{text}, about as many as {than}."
    return f"{text}, {abs(change):.0f} % {'more' if change > 0 else 'fewer'} than {than}."


def offers_weight(problem: Problem, plan: Ints) -> bool:
    """Whether the work is uneven, the balance weight is 0, and loads could leave the aisle."""
    uneven = imbalance(problem, plan)
    if uneven is None or problem.weights.balance:
        return False
    loads = problem.loads
    can_leave = (problem.rack.aisle_of[plan] == uneven.aisle) & (loads.turnover > 0)
    if uneven.load is not None:
        can_leave[uneven.load] = False
    return bool(can_leave[loads.movable].any())


def imbalance_in_words(problem: Problem, plan: Ints) -> str | None:
    if (uneven := imbalance(problem, plan)) is None:
        return None
    loads = problem.loads
    text = (
        f"The crane of aisle {problem.rack.labels.aisles[uneven.aisle]} works "
        f"{100 * uneven.excess:.0f} % more than an even share, and limits the whole rack."
    )
    if uneven.load is not None:
        share = 100 * loads.turnover[uneven.load] / loads.turnover.sum()
        text += (
            f" One load alone causes that: {problem.goods[loads.good[uneven.load]].id} at "
            f"{problem.rack.bins[plan[uneven.load]]} has {share:.0f} % of all retrievals. "
            "Loads of it in other aisles would share the work."
        )
    if offers_weight(problem, plan):
        can = "evens out the cranes" if uneven.load is None else "can clear the rest of its aisle"
        text += f" The weight “{TERM_NAMES['balance']}” {can}, at some cost to the other aims."
    elif not problem.max_moves and uneven.load is None and len(loads.incoming) < len(loads):
        text += " Allow moves, so that stock can leave that aisle."
    return text


def balance_in_words(problem: Problem, plan: Ints) -> str:
    """As `imbalance_in_words`, and also where all is well."""
    if not problem.loads.turnover.any():
        return ""
    if problem.rack.aisles == 1:
        return "The rack has one aisle, so one crane does all the work."
    if uneven := imbalance_in_words(problem, plan):
        return uneven
    work = problem.objective.aisle_work(plan)
    excess = 100 * (work.max() * len(cranes_in_use(problem, plan)) / work.sum() - 1)
    amount = "under 1" if excess < 1 else f"{excess:.0f}"
    return f"The work is well spread: the busiest crane is {amount} % above an even share."


def crane_table(rack: Rack, figures: Mapping[str, CraneFigures]) -> TextTable:
    def worst_failure(one: CraneFigures) -> str:
        aisle = int(one.out_of_reach.argmax())
        share = one.out_of_reach[aisle]
        return f"{100 * share:.0f} % (aisle {rack.labels.aisles[aisle]})" if share else NOTHING

    lines: dict[str, Callable[[CraneFigures], str]] = {
        "Single cycle (s)": lambda one: f"{one.mean(one.single_cycle):,.1f}",
        "Retrievals per hour": lambda one: _rate(one.per_hour(one.single_cycle)),
        "Dual cycle (s)": lambda one: f"{one.mean(one.dual_cycle):,.1f}",
        "Dual cycles per hour": lambda one: _rate(one.per_hour(one.dual_cycle)),
        "Demand out of reach if a crane fails, at worst": worst_failure,
    }
    return TextTable(
        ["", *figures],
        [[label, *map(text, figures.values())] for label, text in lines.items()],
        ["words", *("best" if name == "Proposed" else "" for name in figures)],
    )


def crane_in_words(rack: Rack) -> str:
    axes = "both axes at once" if rack.travel == "simultaneous" else "one axis after the other"
    ramps = "with" if rack.acceleration_along or rack.acceleration_up else "no"
    return (
        f"{rack.speed_along:g} m/s along, {rack.speed_up:g} m/s lifting, {axes}, "
        f"{ramps} acceleration, {rack.handling:g} s to pick up or set down"
    )


def _rate(per_hour: float) -> str:
    return f"{per_hour:,.{0 if per_hour >= 10 else 1}f}"
