"""What the Plan tab's racks show: the user's choices, and the ones that suit a new task."""

from typing import NamedTuple, TypedDict

import numpy as np

from components.figures.look import Look, changed_loads, colourings_of, marks_of
from components.panels.plan.legend import key_of
from components.state.views import MOST_BOXES, stock_hides_changes, usual_view
from components.text.plans import compares_algorithms, has_stock, proposal, today_name
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.problem import Problem

DRAWINGS = {"auto": "Automatic", "marks": "Marks", "solid": "Boxes"}


class Choices(TypedDict):
    """The values of the tab's controls. `left` and `right` are "today" or an algorithm."""

    left: str
    right: str
    colour: str
    part: str
    drawing: str
    camera: str
    find: str | None
    only: str | None
    step: int


class Usual(NamedTuple):
    """The choices that a task opens on. The user's own hold until a task with other ones comes."""

    left: str
    right: str
    colour: str


def usual_choices(problem: Problem) -> Usual:
    left, right = ("ga", "iga") if usual_view(problem) == "compare" else ("today", "best")
    has_demand, has_categories = np.ptp(problem.loads.turnover), problem.loads.category_names
    # Against today the gain is mostly travel, which only the demand shows.
    by_demand = has_demand and (not has_categories or (left == "today" and has_stock(problem)))
    return Usual(left, right, "turnover" if by_demand else "category")


def resolved(problem: Problem, choices: Choices, usual_before: Usual | None) -> Choices:
    """The choices, with the usual one in place of any that this task does not offer."""
    usual, kept = usual_choices(problem), choices.copy()
    is_offered = {kept["left"], kept["right"]} <= plan_titles(problem).keys()
    if not is_offered or usual_before is None or usual[:2] != usual_before[:2]:
        kept["left"], kept["right"] = usual.left, usual.right
    if usual != usual_before or kept["colour"] not in offered_colourings(problem):
        kept["colour"] = usual.colour
    if kept["part"] not in parts_of(problem):
        kept["part"] = "auto"
    return kept


def offered_colourings(problem: Problem) -> dict[str, str]:
    """Without categories, demand takes their place if it is known."""
    offered = colourings_of(problem)
    if "turnover" in offered and not problem.loads.category_names:
        del offered["category"]
    return offered


def plan_titles(problem: Problem) -> dict[str, str]:
    """With no load to place or move, the GA and the IGA have nothing to search."""
    names = ALGORITHM_NAMES if len(problem.loads.movable) else {"best": ALGORITHM_NAMES["best"]}
    return {"today": today_name(problem), **names}


def parts_of(problem: Problem) -> dict[str, str]:
    labels = problem.rack.labels
    has_changes = has_stock(problem) and len(problem.loads.movable)
    return {
        "auto": "Automatic",
        "all": "Whole rack",
        **({"changes": "Changes"} if has_changes else {}),
        **({"front": "Front bins", "rear": "Rear bins"} if problem.rack.depth > 1 else {}),
        **{f"aisle {n}": f"Aisle {name}" for n, name in enumerate(labels.aisles)},
        **{f"level {n}": f"Level {name}" for n, name in enumerate(labels.levels)},
    }


def shows_map(choices: Choices, is_pointing: bool, flat: bool) -> bool:
    """From the side, demand is a heat map. That cannot point at a load, as Find and arrows do."""
    if choices["colour"] != "turnover" or is_pointing or choices["part"] == "changes":
        return False
    is_from_side = flat or choices["camera"] == "side"
    return is_from_side and not compares_algorithms([choices["left"], choices["right"]])


def look_of(scenario: Scenario, choices: Choices, pixels: float, flat: bool) -> Look:
    problem, (part, _, number) = scenario.inputs.problem, choices["part"].partition(" ")
    hides_stock = (
        part == "auto" and choices["colour"] != "turnover" and _stock_hides_changes(scenario)
    )
    suits_boxes = has_stock(problem) and (hides_stock or len(problem.loads) <= MOST_BOXES)
    return Look(
        colour_by=choices["colour"],
        find=(choices["find"] or "").strip(),
        only=key_of(choices["only"]),
        pixels=pixels,
        marks=marks_of(problem.goods),
        solid={"solid": True, "marks": False}.get(choices["drawing"], suits_boxes),
        flat=flat,
        aisle=int(number) if part == "aisle" else None,
        level=int(number) if part == "level" else None,
        rear={"front": False, "rear": True}.get(part),
        changes_only=part == "changes" or hides_stock,
    )


def _stock_hides_changes(scenario: Scenario) -> bool:
    if not scenario.results:
        return False
    return stock_hides_changes(changed_loads(scenario.inputs.problem, proposal(scenario).plan))
