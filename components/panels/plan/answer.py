"""The Plan tab's words and figures, as components. components/text/ words them."""

import re
from collections.abc import Sequence
from typing import Any

from dash import html

from components.text.details import details
from components.text.headline import headline
from components.text.key_figures import KeyFigure, key_figures
from components.text.plan_tables import compact_table
from components.text.plans import was_searched
from components.text.section import Section
from components.widgets import assumed_tag, button, table
from solver.files.scenarios.scenario import Scenario
from solver.model.problem import Problem
from solver.model.wording import counted
from solver.studies.results import BacktestStudy

# The ids of the elements that `answer` fills.
PARTS = ("verdict", "verdict-details", "key-figures", "comparison")
# Moving a twentieth of the loads tends to give a third of all that moving can gain.
_OFFERED_SHARE, _FEWEST_OFFERED = 0.05, 5
_QUANTITY = re.compile(r"(\d[\d,.]* (?:%|(?:s|m|h|min|days)\b))")


def answer(scenario: Scenario, shown: Sequence[str]) -> dict[str, Any]:
    lead, support = headline(scenario, shown)
    contents = (
        unbroken(lead),
        [*unbroken(support), _offer(scenario)],
        [*map(key_figure_card, key_figures(scenario))],
        table(compact_table(scenario, shown)) if scenario.results else None,
    )
    return dict(zip(PARTS, contents, strict=True))


def detail_sections(
    scenario: Scenario, shown: Sequence[str], backtest: BacktestStudy | None
) -> list[html.Section]:
    return [*map(_section, details(scenario, shown, backtest))]


def unbroken(text: str) -> list[Any]:
    """No line ends between a number and its unit."""
    parts = enumerate(_QUANTITY.split(text))
    return [html.Span(part, className="quantity") if n % 2 else part for n, part in parts]


def key_figure_card(figure: KeyFigure) -> html.Div:
    value = html.Strong(figure.value), assumed_tag(figure.assumed) if figure.assumed else None
    parts = html.Div([*value]), html.Span(figure.label), html.Small(figure.note)
    return html.Div([*parts], className="key-figure")


def _section(section: Section) -> html.Section:
    note = html.P(section.note, className="note") if section.note else None
    parts = *map(html.P, section.paragraphs), *map(table, section.tables), note
    return html.Section([html.H3(section.title), *parts])


def _offer(scenario: Scenario) -> html.Button | None:
    """The next step, where the result is that nothing is to be done."""
    problem = scenario.inputs.problem
    if problem.operation == "flow":
        return button("Find a put-away rule", "offer-putaway", "link")
    if was_searched(problem) and problem.max_moves != "auto":
        return None
    if not problem.max_moves and problem.period_days:
        return button("Find the moves that pay", "offer-moves", "link", value="auto")
    if problem.max_moves and problem.period_days:
        return None
    budget = _offered_moves(problem)
    return button(f"Try {counted(budget, 'move')}", "offer-moves", "link", value=str(budget))


def _offered_moves(problem: Problem) -> int:
    loads = len(problem.loads)
    return max(round(_OFFERED_SHARE * loads), min(loads, _FEWEST_OFFERED))
