"""The frame that all studies share: a title, options, Run and Stop, progress and the outcome."""

from collections.abc import Sequence
from typing import Any

from dash import Input, dcc, html

from components.state.callbacks import in_browser
from components.widgets import button, card, menu

_NEEDS = {
    "moves": "Needs stock in bins. Order lines give the payback.",
    "putaway": "Needs a log of movements, or order lines with dates.",
    "backtest": "Needs order lines with dates.",
    "tradeoff": "Needs loads to place or to move.",
    "stability": "Needs loads to place or to move.",
    "capacity": "Needs inbound loads.",
}


def _needs(kind: str) -> list[Any]:
    return [" ", html.Strong(_NEEDS[kind])] if kind in _NEEDS else []


def study_card(
    kind: str,
    title: str,
    purpose: Any,
    options: Sequence[Any],
    outcome: Sequence[Any],
    action: str = "Run study",
    form: Any = None,
) -> html.Section:
    """The scripts find its parts by ids that start with `kind`. `outcome` has a KIND-finding."""
    in_browser("studies.drawn", Input(f"{kind}-finding", "children"))
    labelled: Any = {"aria-label": f"{title} Progress"}
    tools = [
        html.Span(id=f"{kind}-status", className="note"),
        menu("Options", *options) if options else None,
        button("Stop", f"{kind}-stop", "stop", disabled=True),
        button(action, f"{kind}-run", "primary"),
    ]
    return card(
        title,
        html.Div([purpose, *_needs(kind)], className="note purpose"),
        form,
        html.Progress(id=f"{kind}-progress", max="1", value="0", **labelled),
        html.Div([*outcome], id=f"{kind}-outcome", className="study-outcome", hidden=True),
        dcc.Store(f"{kind}-study"),
        kind="study",
        id=f"{kind}-card",
        tools=html.Div(tools, className="row"),
    )
