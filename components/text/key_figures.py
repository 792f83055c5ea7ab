"""The few figures that a meeting decides on: hours, money, payback and room for growth."""

import math
from typing import NamedTuple

from components.text.assumptions import assumed_in_words, crane_cost_in_words
from components.text.plan_tables import Row, rows_of
from components.text.plans import gains_nothing, proposal
from solver.files.scenarios.scenario import Scenario
from solver.model.wording import counted
from solver.planning.result import Result
from solver.planning.savings import Savings
from solver.text.formatting import duration, figure, money, multiple, payback

MOST_FIGURES = 4


class KeyFigure(NamedTuple):
    """`assumed` names the unconfirmed site facts that the figure rests on, if there are any."""

    value: str
    label: str
    note: str = ""
    assumed: str = ""


def key_figures(scenario: Scenario) -> list[KeyFigure]:
    """For the proposed plan. A figure is left out if the inputs do not support it."""
    if not scenario.results:
        return []
    result = proposal(scenario)
    savings, rows = result.savings, rows_of(result)
    if savings.operation == "flow" and not savings.has_stock:
        return _of_the_files(result)
    if gains_nothing(result) or savings.operation == "flow":
        figures = [*_of_today(savings, rows), _payback(savings)]
    else:
        figures = _of_the_plan(result, rows)
    assumed = assumed_in_words(scenario)
    return [one._replace(assumed=assumed) for one in figures if one][:MOST_FIGURES]


def _of_the_files(result: Result) -> list[KeyFigure]:
    """Today's crane times are unknown, because no file says where the loads are."""
    problem, per_week = result.problem, result.savings.retrievals_per_week
    bins = counted(int(problem.space.exists.sum()), "bin")
    return [
        KeyFigure(f"{len(problem.loads):,}", "loads", f"in {bins}"),
        *([KeyFigure(figure(per_week), "retrievals per week")] if per_week else []),
        KeyFigure("No payback", "is expected from moves"),
    ]


def _of_today(savings: Savings, rows: dict[str, Row]) -> list[KeyFigure | None]:
    if "capacity" not in rows:
        return []
    hours, today = rows.get("hours"), _baseline(savings)
    return [
        KeyFigure(f"{rows['retrieval'].today} s", "crane time per retrieval", today),
        hours and KeyFigure(f"{hours.today} h", "crane time per week", _counting(savings)),
        KeyFigure(rows["capacity"].today, "retrievals per hour", _counting(savings)),
        _room_for_growth(savings, today, is_planned=False),
    ]


def _of_the_plan(result: Result, rows: dict[str, Row]) -> list[KeyFigure | None]:
    savings, weights = result.savings, result.problem.weights
    today = _baseline(savings)

    def saved(key: str, unit: str, what: str, words: str = "less more") -> KeyFigure | None:
        row = rows.get(key)
        if row is None or row.today == row.planned:
            return None
        direction = words.split()[row.change.startswith("+")]
        return KeyFigure(row.change[1:] + unit, f"{direction} {what}", f"{row.today}{unit} {today}")

    has_demand = savings.expected_s is not None
    hours = saved("hours", " h", "crane time per week")
    seconds = saved("retrieval", " s", "crane time per retrieval") if has_demand else None
    others = [
        saved("dispersion", " m", "category spread") if weights.dispersion else None,
        saved("gravity", " m", "centre of gravity", "lower higher") if weights.gravity else None,
    ]
    growth = _growth(savings, rows, today) if has_demand else None
    if (savings.expected_s or 0) <= 0:
        # Crane time alone would show only the drawback of a plan that groups or lowers the loads.
        return [*others, hours or seconds, _payback(savings), growth]
    return [
        hours or seconds,
        money_figure(savings.crane_cost, savings.currency, savings.saved_hours_per_year),
        _payback(savings),
        growth,
        hours and seconds,
        *others,
    ]


def _baseline(savings: Savings) -> str:
    return "today" if savings.has_stock else "with closest open bins"


def _counting(savings: Savings) -> str:
    return "incl. put-aways" if savings.counts_putaways else "excl. put-aways"


def money_figure(
    crane_cost: float | None, currency: str, hours_per_year: float | None
) -> KeyFigure | None:
    if not hours_per_year or not crane_cost:
        return None
    rate = crane_cost_in_words(crane_cost, currency)
    amount = money(hours_per_year * crane_cost, currency)
    return KeyFigure(amount, "saved per year", f"at {rate} per crane hour")


def _payback(savings: Savings) -> KeyFigure | None:
    if savings.why_no_payback == "no_moves":
        return None
    cost = f"{duration(savings.move_seconds)} of moves"
    if savings.payback_days is not None:
        return KeyFigure(payback(savings.payback_days), "to pay back", cost)
    if savings.payback_retrievals is not None:
        return KeyFigure(
            f"{math.ceil(savings.payback_retrievals):,}", "retrievals to pay back", cost
        )
    if savings.why_no_payback == "no_demand":
        return KeyFigure(duration(savings.move_seconds), "of moves")
    return KeyFigure("No payback", "is expected", cost)


def _room_for_growth(savings: Savings, today: str, is_planned: bool) -> KeyFigure | None:
    """Against the busiest hour with the busiest day beside it, or else against that day."""
    if (day := savings.growth_limit) is None:
        return None
    hour = savings.busiest_hour_growth
    growth, period = (hour, "hour") if hour else (day, "day")
    beside = [f"{today}: {multiple(growth.today)}"] if is_planned else []
    if hour:
        beside.append(f"busiest day: {multiple(day.planned if is_planned else day.today)}")
    value = multiple(growth.planned if is_planned else growth.today)
    if hour and is_planned:
        return KeyFigure(value, "capacity over the busiest hour", "; ".join(beside))
    served = "can be served" if is_planned else f"can be served {today}"
    note = f"{served} ({'; '.join(beside)})" if beside else served
    return KeyFigure(value, f"the busiest {period}’s orders", note)


def _growth(savings: Savings, rows: dict[str, Row], today: str) -> KeyFigure | None:
    if room := _room_for_growth(savings, today, is_planned=True):
        return room
    if (row := rows.get("capacity")) is None:
        return None
    note = f"{_counting(savings)} ({today}: {row.today})"
    return KeyFigure(row.planned, "retrievals per hour", note)
