"""The frame of the page: header, tabs, messages, and the stores that the panels share."""

from typing import Any

from dash import Input, dcc, html

from components.panels import (
    controls,
    goods,
    plan,
    put_away,
    replay,
    rules,
    scenarios,
    studies,
    tradeoffs,
)
from components.report import download as report
from components.widgets import background_job, button, in_browser

_TABS = {
    "plan": ("Plan", plan),
    "goods": ("Goods", goods),
    "rules": ("Rules", rules),
    "put-away": ("Put-away list", put_away),
    "studies": ("Studies", studies),
    "tradeoffs": ("Trade-offs", tradeoffs),
    "replay": ("Replay", replay),
    "scenarios": ("Scenarios", scenarios),
}
_STORES = (
    "inputs",  # all that decides a run, as in a scenario file
    "checked",  # the server's word on them
    "result",  # the scenario on show
    "notice",  # a message from the server
    "camera",
    "tab",
)


def layout() -> html.Div:
    """Declares the callbacks too, so a process calls it once."""
    in_browser("shell.notice", Input("notice", "data"))
    in_browser("shell.start", Input("defaults", "data"), at_start=True)
    panels = [
        html.Div(module.layout(), id=f"panel-{name}", className="panel", role="tabpanel")
        for name, (_, module) in _TABS.items()
    ]
    live: Any = {"aria-live": "polite"}
    return html.Div(
        [
            _header(),
            controls.layout(),
            html.Main([html.Div(id="messages", **live), *panels]),
            *(dcc.Store(name) for name in _STORES),
            *background_job("run"),
            *background_job("study"),
            dcc.Download("download"),
        ],
        id="shell",
    )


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
