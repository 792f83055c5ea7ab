"""The Scenarios tab. The scripts fill its lists of sites, and of the open site's scenarios."""

from typing import Any

from dash import Input, dcc, html

from components.panels.scenarios import compare
from components.state.callbacks import in_browser
from components.widgets import button, card, field, group, text_box


def layout() -> list[Any]:
    sites = card(
        "Sites",
        html.P(
            "Your sites appear here once you upload files or edit a sample.",
            id="site-none",
            className="note",
        ),
        html.Ul(id="site-list"),
        id="sites-card",
        tools=button(
            "Open a file", "scenario-open", "link", title="A site file or a scenario file"
        ),
    )
    name = text_box("scenario-name", placeholder="40 moves", maxLength=80)
    actions = [
        button(label, f"scenario-{label.lower()}", "link")
        for label in ("Load", "Download", "Rename", "Delete")
    ]
    saved = [
        group(
            "Saved scenarios",
            dcc.RadioItems([], id="scenario-list", className="saved"),
            "saved-list",
        ),
        html.Div(actions, className="row"),
    ]
    scenarios = card(
        "Scenarios of this site",
        html.Div(
            [field("Name", name), button("Save current", "scenario-save", "primary")],
            className="with-button",
        ),
        html.Div(saved, id="scenario-saved", hidden=True),
        html.Div(id="scenario-file", hidden=True),
        id="scenarios-card",
    )
    lists = html.Div([sites, scenarios], id="saved-work", className="scrolls")
    return [html.Div([lists, compare.layout()], className="form-and-view")]


in_browser("scenarios.selected", Input("scenario-list", "value"))
