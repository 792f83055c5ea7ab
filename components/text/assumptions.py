"""The assumptions behind a result: short for the headline, and in full for details and report."""

from typing import NamedTuple

from components.text.plans import joined, proposal
from solver.files.scenarios.assumptions import ASSUMPTIONS
from solver.files.scenarios.scenario import Scenario
from solver.model.cranes import plans_site_with_paper_crane
from solver.model.problem import Problem
from solver.model.rack import Rack
from solver.model.wording import counted
from solver.planning.result import Result
from solver.text import savings as sentences
from solver.text.formatting import with_currency
from solver.text.racking import bays_in_words, depth_in_words

_OPERATIONS = {
    "dedicated": "Each SKU keeps its bin: a load comes back to it, or is replaced there.",
    "flow": "Loads take any free bin, and a retrieval frees it again.",
}


class Fact(NamedTuple):
    """`is_assumed`: no file gives it, and the user has not confirmed it."""

    topic: str
    text: str
    is_assumed: bool = False


def assumed_in_words(scenario: Scenario) -> str:
    labels = [ASSUMPTIONS[key].label for key in scenario.assumed if key in ASSUMPTIONS]
    return f"Assumed, not confirmed: {joined(labels)}." if labels else ""


def short_caveats(scenario: Scenario) -> list[str]:
    """What a reader of the headline must not miss."""
    caveats, unplaced = [], len(scenario.inputs.problem.unplaced)
    if unplaced:
        caveats.append(f"{counted(unplaced, 'load')} could not be placed.")
    if plans_site_with_paper_crane(scenario.inputs.problem.rack, scenario.files):
        caveats.append("The paper’s crane overstates crane hours and savings.")
    if scenario.assumed:
        caveats.append("Some facts about the site are assumed.")
    return caveats


def bins_in_doubt(scenario: Scenario) -> int:
    """The target bins that no file names, unless the user has said that such bins exist."""
    return unconfirmed_bins(proposal(scenario)) if "bins_exist" in scenario.assumed else 0


def unconfirmed_bins(result: Result) -> int:
    is_new = result.plan != result.problem.loads.home
    return int(result.problem.space.unconfirmed[result.plan[is_new]].sum())


def unconfirmed_in_words(bins: int) -> str:
    subject = "1 target bin is" if bins == 1 else f"{bins:,} target bins are"
    return f"{subject} not in your files and may not exist."


def facts(scenario: Scenario) -> list[Fact]:
    problem, result, assumed = scenario.inputs.problem, proposal(scenario), scenario.assumed
    savings = result.savings
    demand = f"{sentences.evidence(savings)} {sentences.half_life(savings)}".strip()
    found = [
        Fact("Operation", _operation(problem), "operation" in assumed),
        Fact("Baseline", _baseline(result)),
        Fact("Demand", demand),
        _empty_bins(result, "bins_exist" in assumed),
    ]
    return [*(fact for fact in found if fact.text), *site_facts(scenario)]


def site_facts(scenario: Scenario) -> list[Fact]:
    problem, rack, assumed = scenario.inputs.problem, scenario.inputs.problem.rack, scenario.assumed
    is_open = not {"places_per_bay", "beam_limit", "bay_limit"}.isdisjoint(assumed)
    found = [
        Fact("Depth", _depth(rack), "depth" in assumed),
        Fact("Beams and bays", _bays(problem, is_open), is_open),
        Fact("Bin size", _bin_size(rack), "bin_size" in assumed),
        Fact("Crane", _crane(rack), "crane" in assumed),
        Fact("I/O point", _io_point(rack), "io_point" in assumed),
        Fact("Cost", _cost(problem)),
    ]
    return [fact for fact in found if fact.text]


def _operation(problem: Problem) -> str:
    counting = (
        "count one put-away per retrieval" if problem.count_putaways else "do not count put-aways"
    )
    return f"{_OPERATIONS[problem.operation]} Crane hours and capacity {counting}."


def _baseline(result: Result) -> str:
    savings = result.savings
    if not savings.has_stock:
        return (
            "No load has a bin yet, so the plan is compared with a simple rule: "
            "the busiest loads go to the closest open bins."
        )
    if not savings.inbound_loads:
        return "Today is the stock where it stands."
    return "Today is the stock where it stands, with the inbound loads in the closest open bins."


def _depth(rack: Rack) -> str:
    if rack.depth == 1:
        return depth_in_words(rack)
    return f"{depth_in_words(rack)} Reaching a rear bin takes {rack.rear_handling:g} s longer."


def _bays(problem: Problem, is_assumed: bool) -> str:
    matters = is_assumed or problem.space.beams.apply
    return bays_in_words(problem.rack, problem.bins) if matters else ""


def _bin_size(rack: Rack) -> str:
    low, high = rack.cell_heights.min(), rack.cell_heights.max()
    height = f"{low:g}" if low == high else f"{low:g} to {high:g}"
    return f"Bins are {rack.cell_length:g} m long, and levels are {height} m high."


def _crane(rack: Rack) -> str:
    axes = "both at once" if rack.travel == "simultaneous" else "one after the other"
    ramps = "with" if rack.acceleration_along or rack.acceleration_up else "without"
    return (
        f"It travels at {rack.speed_along:g} m/s and lifts at {rack.speed_up:g} m/s, {axes}, "
        f"{ramps} acceleration. It takes {rack.handling:g} s to pick up or set down a load."
    )


def _io_point(rack: Rack) -> str:
    height = f"{rack.io_height:g} m above the floor" if rack.io_height else "at floor level"
    if rack.input_end == rack.output_end:
        return f"Loads enter and leave each aisle at its {rack.input_end} row, {height}."
    return f"Loads enter at the {rack.input_end} row and leave at the {rack.output_end}, {height}."


def _empty_bins(result: Result, is_assumed: bool) -> Fact:
    if bins := unconfirmed_bins(result):
        text = f"{unconfirmed_in_words(bins)} The saving holds only if they exist and are empty."
        return Fact("Empty bins", f"{text} Upload a bin list to check them.", is_assumed)
    return Fact("Empty bins", "The plan uses only bins that your files name." * is_assumed)


def _cost(problem: Problem) -> str:
    if problem.crane_cost is None:
        return ""
    cost = crane_cost_in_words(problem.crane_cost, problem.currency)
    return f"A crane hour costs {cost}. A year is 52 weeks at this saving."


def crane_cost_in_words(crane_cost: float, currency: str) -> str:
    return with_currency(f"{crane_cost:,.10g}", currency)
