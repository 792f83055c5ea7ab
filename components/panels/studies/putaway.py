"""The put-away study's card on the Studies tab."""

import io
import zipfile
from typing import Any, cast

from dash import Input, Output, State, callback, ctx, dcc, html, no_update

from components.figures.putaway import crane_load_figure, rule_figure, week_figure
from components.figures.style import class_marks
from components.panels.studies.assumed import tagged
from components.panels.studies.card import study_card
from components.panels.studies.putaway_data import ShownPutaway, offers_use
from components.state.callbacks import shows_refusal
from components.state.stores import while_shown
from components.text.putaway import PUTAWAY_TITLE, classes_table, rules_table
from components.widgets import (
    bullets,
    button,
    field,
    fold,
    graph,
    legend,
    rack_graph,
    table,
    text_box,
)
from solver.files.exports.putaway_rule import rule_files
from solver.files.scenarios.inputs_data import rack_from_data
from solver.model.declared import specs
from solver.studies.putaway.options import PutawayOptions
from solver.text.putaway import advised_rule, advises_classes, findings

_PURPOSE = (
    "For sites whose loads take any free bin. Learns classes of SKUs and bins from your "
    "movements, and tests them on later days."
)
_CLASSES = "The rule, learnt from all days"
_REJECTED_CLASSES = "The classes, which are not recommended"


def marked_rules(study: ShownPutaway) -> html.Table:
    """The rules side by side, with the advised one marked."""
    rules: Any = table(rules_table(study))
    for shown, row in zip(rules.children[1].children, study["rows"], strict=True):
        shown.className = "picked" if row["rule"] == advised_rule(study) else ""
    return cast(html.Table, rules)


def layout() -> html.Section:
    options = [
        field(
            spec.caption,
            text_box(f"putaway-{name}", spec.default, placeholder=spec.blank and "YYYY-MM-DD"),
            hint=spec.help,
        )
        for name, spec in specs(PutawayOptions).items()
    ]
    downloads = [
        button("Download rule", "putaway-xlsx"),
        button("Download as CSV", "putaway-csv"),
    ]
    rule = [
        html.Div(
            [
                html.H3(_CLASSES, id="putaway-classes-title"),
                html.Div(id="putaway-legend", className="legend"),
            ],
            className="row apart",
        ),
        rack_graph("putaway-rack"),
        html.Div(id="putaway-class-list"),
    ]
    evidence = [
        html.Div([html.H3("The rules side by side"), html.Div(id="putaway-table")]),
        html.Div([html.H3("Gain by week"), graph("putaway-weeks")]),
        html.Div([html.H3("Each crane’s load"), graph("putaway-cranes")]),
        html.Div(rule),
    ]
    answer = html.Div(
        [html.P(tagged("putaway-finding")), html.P(id="putaway-evidence")], className="verdict"
    )
    notes = (html.P(id=f"putaway-{part}", className="note") for part in ("rule", "method"))
    foot = [
        fold("The rule in words, and how it was tested", *notes),
        button("Watch the cranes", "putaway-watch"),
        *downloads,
        button("Use this rule", "putaway-use", "primary", hidden=True),
    ]
    outcome = [
        answer,
        html.Div(id="putaway-warnings"),
        html.Div(evidence, id="putaway-body"),
        html.Div(foot, className="row foot"),
    ]
    return study_card("putaway", PUTAWAY_TITLE, _PURPOSE, options, outcome)


@callback(
    Output("putaway-outcome", "hidden"),
    Output("putaway-finding", "children"),
    Output("putaway-evidence", "children"),
    Output("putaway-rule", "children"),
    Output("putaway-warnings", "children"),
    Output("putaway-table", "children"),
    Output("putaway-weeks", "figure"),
    Output("putaway-cranes", "figure"),
    Output("putaway-classes-title", "children"),
    Output("putaway-rack", "figure"),
    Output("putaway-legend", "children"),
    Output("putaway-class-list", "children"),
    Output("putaway-method", "children"),
    Output("putaway-use", "hidden"),
    while_shown("studies", "putaway-study"),
    State("flat", "data"),
    prevent_initial_call=True,
)
def _show(study: ShownPutaway | None, flat: bool) -> tuple[Any, ...]:
    if not study or not study["rows"]:
        return True, *[no_update] * 13
    recommendation, evidence, load, rule = findings(study)
    is_advised = advises_classes(study)
    return (
        False,
        recommendation,
        f"{evidence} {load}",
        rule,
        bullets(study["warnings"], "warning"),
        marked_rules(study),
        week_figure(study),
        crane_load_figure(study),
        _CLASSES if is_advised else _REJECTED_CLASSES,
        rule_figure(study, rack_from_data(study["rack"]), bool(flat)),
        legend(class_marks([*study["learnt"]["from_s"]])),
        table(classes_table(study)),
        study["note"],
        not offers_use(study),
    )


@callback(
    Output("download", "data", allow_duplicate=True),
    Input("putaway-xlsx", "n_clicks"),
    Input("putaway-csv", "n_clicks"),
    State("putaway-study", "data"),
    prevent_initial_call=True,
)
@shows_refusal
def _download(_xlsx: int, _csv: int, study: ShownPutaway) -> Any:
    """A browser takes one file per click, so the two CSV files come in a ZIP archive."""
    name = f"put-away-rule.{str(ctx.triggered_id).rpartition('-')[2]}"
    files = rule_files(study, rack_from_data(study["rack"]), name)
    if name in files:
        return dcc.send_bytes(files[name], name)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return dcc.send_bytes(packed.getvalue(), "put-away-rule.zip")
