"""The frame of the page: header, tabs, messages, and the stores that the panels share."""

from typing import Any, cast

from dash import Input, State, dcc, html

from components.jobs.callbacks import background_job
from components.panels import sidebar
from components.panels.cranes import tab as cranes
from components.panels.plan import tab as plan
from components.panels.scenarios import tab as scenarios
from components.panels.sizing import tab as sizing
from components.panels.studies import tab as studies
from components.panels.warehouse import tab as warehouse
from components.panels.warehouse import task_table
from components.panels.work_list import tab as work_list
from components.report import download as report
from components.samples.catalogue import SAMPLES, sample_step
from components.state import stores
from components.state.callbacks import in_browser
from components.widgets import button
from solver.files.scenarios.types import InputsData
from solver.files.sources import ROLES
from solver.model.limits import MAX_FILE_BYTES

# By the name that follows # in the URL.
_TABS = {
    "plan": ("Plan", plan),
    "warehouse": ("Warehouse", warehouse),
    "work-list": ("Work list", work_list),
    "cranes": ("Cranes", cranes),
    "sizing": ("Sizing", sizing),
    "studies": ("Studies", studies),
    "scenarios": ("Scenarios", scenarios),
}


def layout() -> html.Div:
    """Declares the callbacks too, so a process calls it once."""
    in_browser("shell.start", Input("defaults", "data"), State("wiring", "data"), at_start=True)
    panels = [_panel(name, module.layout()) for name, (_, module) in _TABS.items()]
    start = cast(InputsData, sample_step("books")["changes"])
    defaults = {
        "inputs": {**start, "goods": []},
        "samples": {name: sample.title for name, sample in SAMPLES.items()},
        "controls": sidebar.for_scripts(),
        "table": task_table.FOR_SCRIPTS,
        "roles": ROLES,
        "max_file_bytes": MAX_FILE_BYTES,
    }
    live: Any = {"aria-live": "polite"}
    return html.Div(
        [
            _header(),
            sidebar.layout(start),
            html.Main([html.Div(id="messages", **live), *panels]),
            *background_job("run"),
            *background_job("study"),
            dcc.Store("defaults", data=defaults),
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
    drawer: Any = {"aria-controls": "controls", "aria-expanded": "false"}
    actions = [
        html.Span(id="save-state", role="status"),
        button("Watch the cranes", "watch-cranes", "quiet"),
        button("Settings", "settings-toggle", "quiet", **drawer),
        button("Share", "share", "quiet", title="Copy the address of this site", hidden=True),
        report.layout(),
        button("Present", "present", "quiet"),
        button("Stop", "run-stop", "quiet", disabled=True),
        button("Run", "run", "primary", title="Ctrl+Enter"),
    ]
    return html.Header(
        [html.H1("rackplan"), html.Nav(tabs, role="tablist"), html.Div(actions, className="row")],
        id="top",
    )
