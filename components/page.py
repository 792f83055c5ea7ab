"""The frame of the page: header, tabs, messages, and the stores that the panels share."""

from typing import Any

from dash import Input, State, dcc, html

from components import stores
from components.callbacks import in_browser
from components.jobs import background_job
from components.panels import (
    controls,
    cranes,
    plan,
    put_away,
    replay,
    scenarios,
    studies,
    tradeoffs,
    warehouse,
)
from components.report import download as report
from components.widgets import button

# By the name that follows # in the URL.
_TABS = {
    "plan": ("Plan", plan),
    "warehouse": ("Warehouse", warehouse),
    "work-list": ("Work list", put_away),
    "cranes": ("Cranes", cranes),
    "studies": ("Studies", studies),
    "scenarios": ("Scenarios", scenarios),
    "tradeoffs": ("Trade-offs", tradeoffs),
    "replay": ("Replay", replay),
}


def layout() -> html.Div:
    """Declares the callbacks too, so a process calls it once."""
    in_browser("shell.start", Input("defaults", "data"), State("wiring", "data"), at_start=True)
    panels = [_panel(name, module.layout()) for name, (_, module) in _TABS.items()]
    live: Any = {"aria-live": "polite"}
    return html.Div(
        [
            _header(),
            controls.layout(),
            html.Main([html.Div(id="messages", **live), *panels]),
            *background_job("run"),
            *background_job("study"),
            dcc.Download("download"),
            *stores.layout(),
        ],
        id="shell",
    )


def _panel(name: str, children: Any) -> html.Div:
    named: Any = {"aria-labelledby": f"tab-{name}"}
    return html.Div(children, id=f"panel-{name}", className="panel", role="tabpanel", **named)


def _header() -> html.Header:
    tabs = [
        html.Button(label, id=f"tab-{name}", className="page-tab", role="tab")
        for name, (label, _) in _TABS.items()
    ]
    actions = [
        report.layout(),
        button("Present", "present", "quiet"),
        button("Stop", "run-stop", "quiet", disabled=True),
        button("Run", "run", "primary", title="Ctrl+Enter"),
    ]
    return html.Header(
        [html.H1("rackplan"), html.Nav(tabs, role="tablist"), html.Div(actions, className="row")],
        id="top",
    )
