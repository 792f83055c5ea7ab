"""The Plan tab's two racks: which plan each one shows, its caption and its figure."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from components.figures.demand_map import demand_maps
from components.figures.hover import found_loads
from components.figures.look import Look, changed_loads
from components.figures.racks import hides_slow_movers, rack_figure, switchable_colourings
from components.figures.style import Figure
from components.panels.plan.generation_slider import frame_at
from components.text.plans import changes_nothing, has_stock, proposal, rack_caption, today_plan
from solver.files.scenarios.scenario import Scenario
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.model.wording import counted


class RackCard(NamedTuple):
    """The figure is built on demand. It is the same as long as the `stamp` is.

    If the plan `is_missing`, the figure shows today's stock.
    """

    caption: str
    note: str
    is_missing: bool
    stamp: str
    figure: Callable[[], Figure]


def rack_cards(
    scenario: Scenario, shown: Sequence[str], step: int, look: Look, as_map: bool
) -> list[RackCard]:
    problem = scenario.inputs.problem
    plans = [_plan(scenario, name, step) for name in shown]
    maps = cache(lambda: demand_maps(problem, plans, look))

    def card(side: int) -> RackCard:
        name, plan, own = shown[side], plans[side], replace(look, names_axes=side == 0)
        if name == "today":
            # Today highlights the loads that the other rack's plan will move.
            own = replace(own, picked=changed_loads(problem, plans[1 - side]))
        caption = _caption(scenario, shown, side, step)
        if look.find:
            caption = f"{counted(len(found_loads(problem, plan, look.find)), 'load')} found"
        # Two heat maps share a colour scale, so each depends on both plans.
        drawn_from = [plan, plans[1 - side]] if as_map else [plan]
        return RackCard(
            caption,
            _task_note(scenario, name) or ("" if as_map else _stock_note(problem, plan, own)),
            _is_missing(scenario, name),
            _stamp(drawn_from, as_map, own, switchable_colourings(problem, own)),
            lambda: maps()[side] if as_map else _at_one_scale(rack_figure(problem, plan, own)),
        )

    return [card(0), card(1)]


def _at_one_scale(figure: Figure) -> Figure:
    """Only the left rack names its axes, which would make it a little smaller."""
    if "scene" in figure["layout"]:
        figure["layout"]["meta"]["scaledWith"] = "plans"
    return figure


def arrows_of(scenario: Scenario, steps: Sequence[int]) -> list[tuple[int, int]]:
    """For these steps of the proposed plan's move list."""
    moves = proposal(scenario).moves.steps if scenario.results and steps else ()
    return [(moves[n].origin, moves[n].target) for n in steps if 0 <= n < len(moves)]


def _is_missing(scenario: Scenario, name: str) -> bool:
    if name == "today":
        # In an empty rack, the closest open bins are found by a run too.
        return not scenario.results and not has_stock(scenario.inputs.problem)
    return name not in scenario.results


def _plan(scenario: Scenario, name: str, step: int) -> Ints:
    if (result := scenario.results.get(name)) is None:
        return today_plan(scenario)
    return (frame_at(scenario, result, step) or result).plan


def _caption(scenario: Scenario, shown: Sequence[str], side: int, step: int) -> str:
    result = scenario.results.get(shown[side])
    if result and (frame := frame_at(scenario, result, step)):
        score = result.problem.objective.score_of(frame.plan)
        return f"Generation {frame.generation:,}: score {score:,.2f}"
    return rack_caption(scenario, shown[side], shown)


def _task_note(scenario: Scenario, name: str) -> str:
    """Says so if the plan answers another task than the one that was set, or changes nothing."""
    if (result := scenario.results.get(name)) is None:
        return ""
    if result.problem.max_moves != scenario.inputs.problem.max_moves:
        return "with no limit on moves" if result.problem.max_moves else "put-away only, no moves"
    return "same as today" if changes_nothing(result) else ""


def _stock_note(problem: Problem, plan: Ints, look: Look) -> str:
    if hides_slow_movers(problem, look):
        return "slow movers are hidden"
    if look.in_full_colour(problem, plan)[plan != NONE].all():
        return ""
    if look.changes_only:
        return "loads that stay are hidden"
    return "" if look.colour_by == "turnover" else "loads that stay are pale"


def _stamp(plans: list[Ints], as_map: bool, look: Look, colourings: list[str]) -> str:
    """Leaves out what the page changes by itself: a rack's size, and some of its colourings."""
    rest = replace(look, colour_by="", pixels=0, marks=None, picked=None)
    arrays = [one.tobytes() for one in (*plans, look.picked) if one is not None]
    return hashlib.sha256(repr((arrays, as_map, rest, sorted(colourings))).encode()).hexdigest()
