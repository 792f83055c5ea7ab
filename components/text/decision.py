"""The decision that the report asks for, with what it costs and what it saves."""

from typing import NamedTuple

from components.text.assumptions import Fact, bins_in_doubt, facts
from components.text.headline import Headline, headline
from components.text.key_figures import KeyFigure, key_figures
from components.text.plans import changes_nothing, proposal, work_phrase
from solver.files.scenarios.scenario import Scenario
from solver.model.wording import counted
from solver.planning.result import Result
from solver.planning.savings import Savings
from solver.text import savings as sentences
from solver.text.formatting import before_after, duration, figure, money


class Decision(NamedTuple):
    """`needs_approval` is false where the report advises no change.

    `headings` stand above `cost` and `saving`.
    """

    request: str
    reason: Headline
    cost: str
    saving: str
    figures: list[KeyFigure]
    facts: list[Fact]
    needs_approval: bool
    headings: tuple[str, str] = ("What it costs", "What it saves")


def decision(scenario: Scenario) -> Decision:
    """About the proposed plan. rule_decision.py has the decision about a put-away rule."""
    result = proposal(scenario)
    request, needs_approval = _request(result)
    if needs_approval and (bins := bins_in_doubt(scenario)):
        exist = "exists and is" if bins == 1 else "exist and are"
        check = f"Check that {counted(bins, 'target bin')} {exist} empty."
        request = f"{check} Then {request[0].lower()}{request[1:]}"
    return Decision(
        request,
        headline(scenario),
        _cost(result.savings),
        _saving(result),
        key_figures(scenario),
        facts(scenario),
        needs_approval,
    )


def _request(result: Result) -> tuple[str, bool]:
    savings = result.savings
    if savings.operation == "flow" and savings.moves == savings.forced_moves:
        first = f"Approve {work_phrase(result)}" if savings.moves else "Do not move the stock"
        return f"{first}, and run the put-away study to find a rule.", bool(savings.moves)
    if changes_nothing(result):
        return "Leave the stock where it is.", False
    has_other_purpose = savings.other_gains and (savings.past_s or 0) <= 0
    if savings.moves > savings.forced_moves and (savings.expected_s or 0) <= 0:
        if savings.operation == "flow" or not has_other_purpose:
            moves = "this move" if savings.moves == 1 else f"these {savings.moves:,} moves"
            return f"Do not approve {moves}: no saving is expected.", False
        return f"Decide whether a better layout is worth {work_phrase(result)}.", True
    if savings.moves > savings.forced_moves and (savings.net_hours or 0) < 0:
        return f"Decide whether to make {work_phrase(result)} despite the slow payback.", True
    if savings.moves:
        return f"Approve {work_phrase(result)}.", True
    return f"Approve the planned bins for {counted(savings.inbound_loads, 'inbound load')}.", True


def _cost(savings: Savings) -> str:
    parts = ["No stock is moved."]
    if savings.moves:
        cost = savings.move_cost
        worth = f", which costs {money(cost, savings.currency)}" if cost else ""
        takes = "The move takes" if savings.moves == 1 else "The moves take"
        parts = [f"{takes} {duration(savings.move_seconds)} of crane time{worth}."]
    if savings.retrieval_s and (savings.expected_s or 0) < 0:
        parts.append(f"Each retrieval takes {before_after(savings.retrieval_s, ' s')[2]} longer.")
    if savings.inbound_loads and (savings.has_stock or savings.operation != "flow"):
        parts.append("The inbound loads have to be put away in any case.")
    return " ".join(parts)


def _saving(result: Result) -> str:
    savings = result.savings
    if changes_nothing(result):
        return f"Nothing changes. {sentences.capacity(savings)}".strip()
    if savings.expected_s is None:
        return "No lasting saving can be shown."
    if savings.expected_s <= 0:
        gain = ", but it improves the layout" * bool(savings.other_gains)
        return f"The plan saves no crane time{gain}. {sentences.capacity(savings)}"
    hours = savings.saved_hours_per_year
    yearly = f"About {figure(hours)} crane hours per year, if the saving lasts. " if hours else ""
    return yearly + sentences.capacity(savings)
