"""The decision that the report asks for, with what it costs and what it saves."""

from typing import NamedTuple

from components.text.assumptions import assumed_in_words
from components.text.headline import Headline, headline
from components.text.key_figures import KeyFigure, key_figures
from components.text.plans import changes_nothing, proposal, work_phrase
from solver.files.scenarios.scenario import Scenario
from solver.model.wording import counted
from solver.planning.result import Result
from solver.planning.savings import WEEKS_PER_YEAR, Savings
from solver.studies.results import PutawayStudy
from solver.text import putaway
from solver.text import savings as sentences
from solver.text.formatting import before_after, duration, figure, fixed, money, percent


class Decision(NamedTuple):
    """`needs_approval` is false where the report advises no change."""

    request: str
    reason: Headline
    cost: str
    saving: str
    figures: list[KeyFigure]
    needs_approval: bool


def decision(scenario: Scenario, study: PutawayStudy | None = None) -> Decision:
    """Under flow the put-away study decides, if one was run on these inputs."""
    result = proposal(scenario)
    savings = result.savings
    if savings.operation == "flow" and study:
        return _put_away_rule(scenario, study)
    request, needs_approval = _request(result)
    reason, figures = headline(scenario), key_figures(scenario)
    return Decision(request, reason, _cost(savings), _saving(result), figures, needs_approval)


def _request(result: Result) -> tuple[str, bool]:
    savings = result.savings
    if savings.operation == "flow" and savings.moves == savings.forced_moves:
        first = f"Approve {work_phrase(result)}" if savings.moves else "Do not move the stock"
        return f"{first}, and have a put-away rule tested on this site’s log.", bool(savings.moves)
    if changes_nothing(result):
        return "Leave the stock where it is.", False
    has_a_purpose = savings.other_gains and (savings.past_s or 0) <= 0
    if savings.moves > savings.forced_moves and (savings.expected_s or 0) <= 0:
        if savings.operation == "flow" or not has_a_purpose:
            return f"Do not approve {_the_moves(savings)} in order to save crane time.", False
        return f"Decide whether a better layout is worth {work_phrase(result)}.", True
    if savings.moves > savings.forced_moves and (savings.net_hours or 0) < 0:
        return f"Decide whether {work_phrase(result)} are worth their slow payback.", True
    if savings.moves:
        return f"Approve {work_phrase(result)}.", True
    return f"Approve the planned bins for {counted(savings.inbound_loads, 'inbound load')}.", True


def _the_moves(savings: Savings) -> str:
    return "this move" if savings.moves == 1 else f"these {savings.moves:,} moves"


def _cost(savings: Savings) -> str:
    inbound = "The inbound loads have to be put away in any case." * bool(savings.inbound_loads)
    if savings.retrieval_s and (savings.expected_s or 0) < 0:
        longer = before_after(savings.retrieval_s, " s")[2]
        inbound = f"Each retrieval takes {longer} longer. {inbound}"
    if not savings.moves:
        return f"No stock is moved. {inbound}".strip()
    worth = f", worth {money(savings.move_cost, savings.currency)}" if savings.move_cost else ""
    takes = "The move takes" if savings.moves == 1 else "The moves take"
    return f"{takes} {duration(savings.move_seconds)} of crane time{worth}. {inbound}".strip()


def _saving(result: Result) -> str:
    savings = result.savings
    if changes_nothing(result):
        return f"Nothing changes. {sentences.capacity(savings)}".strip()
    if savings.expected_s is None:
        return "No lasting saving can be claimed."
    if savings.expected_s <= 0:
        return f"It saves no crane time. {sentences.capacity(savings)}"
    hours = savings.saved_hours_per_year
    yearly = f"About {figure(hours)} crane hours per year, if the saving lasts. " if hours else ""
    return yearly + sentences.capacity(savings)


def _put_away_rule(scenario: Scenario, study: PutawayStudy) -> Decision:
    reason = Headline(putaway.recommendation(study), putaway.evidence(study))
    today, savings = putaway.today_rule(study), proposal(scenario).savings
    if study["too_short"] or study["recommended"] == today:
        request = "Keep the present put-away rule, and do not move the stock."
        return Decision(
            request, reason, "Nothing.", "Nothing changes.", key_figures(scenario), False
        )
    rule = study["recommended"]
    before, after = (round(putaway.weekly_hours(study, name), 1) for name in (today, rule))
    travel = [putaway.row_of(study, name)["travel_s"] for name in (today, rule)]
    hours, baseline = (
        (before - after) * WEEKS_PER_YEAR,
        "today" if today == "site" else "closest bin",
    )
    figures = [
        KeyFigure(percent(100 * (1 - travel[1] / travel[0])), "less crane travel", "on later days"),
        KeyFigure(
            fixed(before - after, 1, " h"),
            "less crane time per week",
            f"{baseline} {before:,.1f} h",
        ),
    ]
    if savings.crane_cost is not None:
        figures.append(
            KeyFigure(money(hours * savings.crane_cost, savings.currency), "saved per year")
        )
    if rule == "classes":
        request = "Approve a put-away rule with classes by length of stay."
        cost = "No stock is moved. The WMS has to load a class for each SKU and for each bin."
    else:
        request = "Approve the closest open bin as the put-away rule."
        cost = "No stock is moved. The rule has to be set in the WMS."
    saving = f"About {figure(max(hours, 0))} crane hours per year, at the rate of the days tested."
    figures = [one._replace(assumed=assumed_in_words(scenario)) for one in figures]
    return Decision(request, reason, cost, saving, figures, True)
