"""The two lines that open the Plan tab and the report. details.py has the next level down."""

from collections.abc import Collection
from typing import NamedTuple

from components.text.algorithms import one_against_other
from components.text.assumptions import (
    bins_in_doubt,
    short_caveats,
    unconfirmed_bins,
    unconfirmed_in_words,
)
from components.text.plans import (
    changes_nothing,
    gains_nothing,
    joined,
    plan_name,
    proposal,
    work_phrase,
)
from solver.files.scenarios.scenario import Scenario
from solver.model.warnings import bins_needed
from solver.model.wording import counted
from solver.planning.result import Result
from solver.planning.savings import Savings
from solver.text import savings as sentences
from solver.text.formatting import duration, figure
from solver.text.moves import forced_moves

_CONDITION = "if SKUs keep their bins"
# The answer and what to do next, by the reason why the plan has no move.
_NO_MOVES = {
    "none_allowed": [
        "Nothing was planned for this warehouse, because no moves are allowed.",
        "Allow some moves, and press Run.",
    ],
    "all_pinned": [
        "No load in this warehouse may move.",
        "Every load is pinned, or its mass is unknown and the rack has mass limits.",
    ],
    "no_demand": [
        "No move is proposed for this warehouse, because its demand is unknown.",
        "Upload order lines to see which moves pay back.",
    ],
    "no_period": [
        "No move is proposed for this warehouse, because no payback can be calculated.",
        "Enter the period that the turnover covers, or a number of moves.",
    ],
}
_DRAWBACKS = "the centre of gravity rises by {:,.2f} m", "category spread grows by {:,.2f} m"


class Headline(NamedTuple):
    answer: str
    support: str


def headline(scenario: Scenario, shown: Collection[str] = ()) -> Headline:
    """It speaks of the plans that are `shown`, and otherwise of the proposed one against today."""
    if not scenario.results:
        return Headline("There is no plan for this warehouse yet.", "Press Run.")
    names = set(shown) & scenario.results.keys()
    results = [scenario.results[name] for name in names] or [proposal(scenario)]
    if len(names) == 2:
        answer, *support = one_against_other(scenario, names)
    else:
        results = results if "today" in shown else [proposal(scenario)]
        answer, *support = _against_today(results[0], is_in_doubt=bins_in_doubt(scenario) > 0)
    if bins := unconfirmed_bins(proposal(scenario)):
        # This comes first, because the plan cannot be carried out without these bins.
        support.insert(0, unconfirmed_in_words(bins))
    stopped = "Stopped early. " * any(result.stopped for result in results)
    return Headline(stopped + answer, " ".join(filter(None, [*support, *short_caveats(scenario)])))


def _against_today(result: Result, is_in_doubt: bool) -> list[str]:
    savings = result.savings
    if savings.operation == "flow":
        return _under_flow(result)
    if changes_nothing(result):
        return _no_moves(result)
    looked_for_moves = savings.why_no_moves in ("none_pays", "no_demand", "no_period")
    if looked_for_moves and gains_nothing(result):
        return [*_no_moves(result), _inbound(savings)]
    no_moves = _no_moves(result)[0] if looked_for_moves else ""
    subject = work_phrase(result) if savings.moves else f"the {plan_name(result)}"
    baseline = "" if savings.moves else "That is compared with the closest open bin for each load."
    if (savings.expected_s or 0) <= 0 or savings.expected_percent is None:
        answer = sentences.saving_sentence(savings, "" if savings.moves else subject)
        holds = "This assumes that SKUs keep their bins." * (savings.expected_s is not None)
        answer = f"In this warehouse, {answer}"
        return [answer, forced_moves(result), baseline, no_moves, holds, _forecast_caveat(savings)]
    verb = "would" if savings.evidence == "untested" or is_in_doubt else "should"
    proviso = ", if the target bins are free" * is_in_doubt
    answer = f"{subject} {verb} cut this warehouse’s crane time by"
    return [
        f"{answer[0].upper()}{answer[1:]} {figure(savings.expected_percent)} %{proviso}.",
        forced_moves(result),
        baseline,
        _payback(savings),
        no_moves,
        _drawbacks(result),
        _forecast_caveat(savings),
    ]


def _inbound(savings: Savings) -> str:
    return f"The work list puts away {counted(savings.inbound_loads, 'inbound load')}."


def _payback(savings: Savings) -> str:
    if not (when := sentences.payback_time(savings)):
        return f"The saving holds {_CONDITION}."
    takes = duration(savings.move_seconds)
    if savings.moves == 1:
        return f"The move takes {takes} and pays back {when}, {_CONDITION}."
    return f"The moves take {takes} and pay back {when}, {_CONDITION}."


def _drawbacks(result: Result) -> str:
    objective = result.problem.objective
    _, *before = objective.shown_terms(objective.measures(result.today_plan))
    _, *after = objective.shown_terms(result.measures)
    # Between the figures as the table shows them.
    rises = (
        round(new or 0, 2) - round(old or 0, 2) for old, new in zip(before, after, strict=True)
    )
    worse = [text.format(rise) for text, rise in zip(_DRAWBACKS, rises, strict=True) if rise > 0]
    return f"But {joined(worse)}." if worse else ""


def _forecast_caveat(savings: Savings) -> str:
    if savings.evidence == "no_demand":
        return "Without order lines, no saving or payback can be given."
    if savings.evidence == "untested":
        return "The saving is untested, because there are no order lines." * (
            (savings.expected_s or 0) > 0
        )
    return sentences.doubts(savings)


def _no_moves(result: Result) -> list[str]:
    savings = result.savings
    if known := _NO_MOVES.get(savings.why_no_moves or ""):
        return known
    if result.stopped or result.algorithm != "best":
        return [f"The {plan_name(result)} found no useful move in this warehouse."]
    if not savings.moves_are_auto:
        return ["No move improves this warehouse: leave the stock where it is."]
    days = f"{savings.payback_limit_days:g} day{'s' * (savings.payback_limit_days != 1)}"
    return [
        "No move pays in this warehouse: leave the stock where it is.",
        f"No move is expected to pay back within {days}, even {_CONDITION}.",
        sentences.doubts(savings),
    ]


def _under_flow(result: Result) -> list[str]:
    savings = result.savings
    unforced = savings.moves - savings.forced_moves
    subject = f"The {counted(savings.moves, 'move')}" if unforced else "Moves"
    if result.problem.needs_bins:
        advice = bins_needed(savings.inbound_loads).message
        inbound = f"The rack is shown as if filled from empty. {advice}"
    else:
        inbound = _inbound(savings) if savings.inbound_loads else ""
    return [
        f"{subject} will not pay in this warehouse, because its loads do not keep their bins.",
        forced_moves(result),
        inbound,
        "The put-away study shows where arriving loads should go instead.",
    ]
