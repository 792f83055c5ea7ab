"""The cranes' capacity and balance under a plan, as sentences and tables."""

from collections.abc import Callable, Mapping

import numpy as np

from components.text.plan_tables import rows_of
from components.text.plans import TextTable, proposal, today_name
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.cranes import CraneFigures, crane_figures, cranes_in_use, fem_cycles, imbalance
from solver.model.objective import TERM_NAMES
from solver.model.problem import Problem
from solver.model.rack import Ints, Rack
from solver.model.wording import NOTHING
from solver.text import savings as sentences
from solver.text.formatting import figure, fixed

CYCLES_NOTE = (
    "A single cycle retrieves or puts away one load. A dual cycle puts one away and retrieves "
    "another, both drawn by demand. The rates hold when the busiest crane never rests. Crane time "
    "and crane hours count single cycles, because a crane with time to spare combines few jobs. "
    "A SKU stays in reach while another aisle has a load of it."
)
FEM_NOTE = (
    "The FEM 9.851 cycles are those that data sheets quote: they go to two fixed test points, "
    "whatever the plan. They follow public implementations, and are no proof of conformity."
)
FEM_HEADER = "FEM 9.851"
NO_DEMAND = "No SKU has any turnover, so the cranes have no work."


def compared_plans(scenario: Scenario) -> dict[str, Ints]:
    """By label: today's layout, then the plan if it differs. Under flow a plan does not last."""
    result = proposal(scenario)
    today = {today_name(result.problem): result.today_plan}
    if result.problem.operation == "flow" or np.array_equal(result.plan, result.today_plan):
        return today
    return today | {ALGORITHM_NAMES[result.algorithm]: result.plan}


def figures_of(problem: Problem, plans: Mapping[str, Ints]) -> dict[str, CraneFigures]:
    """Empty where no SKU is ever retrieved."""
    return {name: one for name, plan in plans.items() if (one := crane_figures(problem, plan))}


def capacity_in_words(scenario: Scenario) -> str:
    savings = proposal(scenario).savings
    if savings.capacity is None:
        return NO_DEMAND
    today, planned = map(figure, savings.capacity)
    counting = sentences.counting(savings)
    if len(compared_plans(scenario)) == 1:
        return f"The cranes can serve {today} retrievals per hour, {counting}."
    baseline = "today" if savings.has_stock else "with the closest open bins"
    return f"The cranes can serve {planned} retrievals per hour ({today} {baseline}), {counting}."


def condition_in_words(scenario: Scenario) -> str:
    """The growth that the cranes can take, and what the capacity assumes."""
    savings = proposal(scenario).savings
    if savings.operation == "flow":
        return "Loads do not keep their bins, so that holds only for the rack as it stands."
    if room := sentences.room_for_growth(savings):
        return f"That is {room}, if each SKU keeps its bin."
    return "" if savings.capacity is None else "This assumes that each SKU keeps its bin."


def offers_weight(problem: Problem, plan: Ints) -> bool:
    """Whether the work is uneven, the balance weight is 0, and loads could leave the aisle."""
    uneven = imbalance(problem, plan)
    if uneven is None or problem.weights.balance or problem.operation == "flow":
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
        share = 100 * problem.expected_turnover[uneven.load] / loads.turnover.sum()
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
    work = figures_of(problem, {"": plan})[""].work
    excess = 100 * (work.max() * len(cranes_in_use(problem, plan)) / work.sum() - 1)
    amount = "under 1" if excess < 1 else f"{excess:.0f}"
    return f"The work is well spread: the busiest crane is {amount} % above an even share."


def crane_table(scenario: Scenario, figures: Mapping[str, CraneFigures]) -> TextTable:
    """`figures` are those of `compared_plans`. The first rows are the Plan tab's own."""
    result, rack = proposal(scenario), scenario.inputs.problem.rack

    def worst_failure(one: CraneFigures) -> str:
        aisle = int(one.out_of_reach.argmax())
        share = one.out_of_reach[aisle]
        return f"{100 * share:.0f} % (aisle {rack.labels.aisles[aisle]})" if share else NOTHING

    def each(text: Callable[[CraneFigures], str]) -> list[str]:
        return [*map(text, figures.values())]

    shared = rows_of(result)
    rows = [
        *(
            [shared[key].label, *shared[key][1 : len(figures) + 1]]
            for key in ("retrieval", "capacity")
            if key in shared
        ),
        ["Dual cycle (s)", *each(lambda one: fixed(one.mean(one.dual_cycle), 1))],
        ["Dual cycles per hour", *each(lambda one: figure(one.per_hour(one.dual_cycle)))],
        ["Demand out of reach if a crane fails", *each(worst_failure)],
    ]
    headers, classes = ["", *figures], ["words", "", result.algorithm][: len(figures) + 1]
    if fem := fem_cycles(rack):
        cycles = {shared["retrieval"].label: fem[0], "Dual cycle (s)": fem[1]}
        rows = [[*row, fixed(cycles.get(row[0]), 1)] for row in rows]
        headers, classes = [*headers, FEM_HEADER], [*classes, "gain"]
    return TextTable(headers, rows, classes)


def cycles_note(rack: Rack) -> str:
    return f"{CYCLES_NOTE} {FEM_NOTE}" if fem_cycles(rack) else CYCLES_NOTE


def crane_in_words(rack: Rack) -> str:
    axes = "both axes at once" if rack.travel == "simultaneous" else "one axis after the other"
    ramps = "with" if rack.acceleration_along or rack.acceleration_up else "no"
    return (
        f"{rack.speed_along:g} m/s along, {rack.speed_up:g} m/s lifting, {axes}, "
        f"{ramps} acceleration, {rack.handling:g} s to pick up or set down"
    )
