"""Which plan each of the Plan tab's cards shows, and what it says of it."""

from typing import NamedTuple

from components.figures.look import Look
from components.panels.plan import generation_slider
from components.state.views import why_not_compared
from components.text.headline import MEANINGS
from components.text.plans import plan_caption, plan_name, proposal, today_name, today_plan
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.rack import Ints


class Card(NamedTuple):
    """Without a plan, the caption says why."""

    title: str = ""
    meaning: str = ""
    caption: str = ""
    plan: Ints | None = None


def today_cards(scenario: Scenario, look: Look) -> dict[str, Card]:
    problem = scenario.inputs.problem
    loads, name = problem.loads, today_name(problem)
    if name != "Today":
        meaning = "the usual practice: fast movers in front"
    elif len(loads.incoming) and scenario.today is not None:
        meaning = "with inbound loads in the closest open bins"
    else:
        meaning = "the stock where it stands"
    is_drawn = scenario.today is not None or not len(loads.incoming)
    caption = "" if is_drawn else "inbound loads are not drawn"
    shown = {"today": Card(name, meaning, caption, today_plan(scenario))}
    if not scenario.results or not len(loads.movable):
        return shown
    result = proposal(scenario)
    moved, new = len(result.moves.moved), len(loads.incoming)
    changes = [f"{n:,} {kind}" for n, kind in ((moved, "moved"), (new, "new")) if n]
    if not changes or name != "Today":
        meaning = f"the {plan_name(result)}"
    elif look.changes_only and not look.flat:
        meaning = f"{' and '.join(changes)}; stock that stays is hidden"
    else:
        meaning = f"{' and '.join(changes)} in full colour"
    return shown | {"best": Card("Proposed", meaning, "", result.plan)}


def compared_cards(scenario: Scenario, step: int) -> dict[str, Card]:
    problem, shown = scenario.inputs.problem, {}
    for name, title in ALGORITHM_NAMES.items():
        if (result := scenario.results.get(name)) is None:
            caption, plan = (name != "best" and why_not_compared(problem)) or "", None
        elif frame := generation_slider.frame_at(scenario, result, step):
            score = problem.objective.score_of(frame.plan)
            caption, plan = f"Score {score:,.2f} · generation {frame.generation:,}", frame.plan
        else:
            caption, plan = plan_caption(scenario, result), result.plan
        shown[name] = Card(title, MEANINGS[name], caption, plan)
    return shown
