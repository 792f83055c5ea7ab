"""The Plan tab's answer where loads take any free bin: the put-away rule, from its study.

assets/22-putaway.js decides whether this or the stock is shown.
"""

from typing import Any

from dash import Output, State, callback, html, no_update

from components.figures.putaway import crane_load_figure, rule_figure, week_figure
from components.figures.style import class_marks
from components.panels.plan.answer import key_figure_card, unbroken
from components.panels.studies.assumed import declare_tags, tagged
from components.panels.studies.putaway import marked_rules
from components.panels.studies.putaway_data import ShownPutaway, offers_use
from components.state.stores import while_shown
from components.text.rule_decision import rule_figures
from components.widgets import button, card, graph, legend, rack_graph
from solver.files.scenarios.inputs_data import rack_from_data
from solver.model.warnings import bins_needed
from solver.model.wording import counted
from solver.text.putaway import (
    advises_classes,
    load_in_words,
    recommendation,
    today_in_words,
)


def layout() -> html.Div:
    declare_tags("plan", "rule-finding")
    verdict = [html.P(tagged("rule-finding")), html.P(id="rule-load")]
    actions = [
        button(
            "Use this rule",
            "rule-use",
            "primary",
            title="Gives each SKU and each bin its class",
            hidden=True,
        ),
        html.P(id="rule-status"),
        button("See the work list", "rule-work-list", "link", hidden=True),
        button("Download rule", "rule-download", "link", hidden=True),
        button("Show the stock", "rule-stock", "link", hidden=True),
        button("See the study", "rule-study", "link"),
    ]
    marks = html.Div(id="rule-legend", className="legend")
    pictures = [
        card("Bin classes", rack_graph("rule-rack"), tools=marks, kind="if-classes"),
        card(html.Span(id="rule-weeks-title"), graph("rule-weeks"), kind="unless-classes"),
        card("Crane load", graph("rule-cranes")),
    ]
    figures = [html.Div(id="rule-figures"), html.Div(id="rule-table", className="card", tabIndex=0)]
    answer = [
        html.Div(verdict, className="verdict"),
        html.Div(actions, id="rule-actions", className="row"),
        html.Div(pictures, id="rule-pictures"),
        html.Div(figures, id="rule-evidence"),
    ]
    waiting = html.P("Testing the put-away rules on your movements …", id="rule-waiting")
    return html.Div([waiting, html.Div(answer, id="rule-answer")], id="plan-rule")


@callback(
    Output("rule-finding", "children"),
    Output("rule-load", "children"),
    Output("rule-status", "children"),
    Output("rule-use", "hidden"),
    Output("rule-work-list", "hidden"),
    Output("rule-download", "hidden"),
    Output("rule-stock", "hidden"),
    Output("rule-pictures", "className"),
    Output("rule-rack", "figure"),
    Output("rule-legend", "children"),
    Output("rule-weeks-title", "children"),
    Output("rule-weeks", "figure"),
    Output("rule-cranes", "figure"),
    Output("rule-figures", "children"),
    Output("rule-table", "children"),
    while_shown("plan", "putaway-study"),
    State("flat", "data"),
    prevent_initial_call=True,
)
def _show(study: ShownPutaway | None, flat: bool) -> tuple[Any, ...]:
    if not study or "task" not in study:
        return "", *[no_update] * 14
    task, has_classes = study["task"], advises_classes(study)
    rack = rack_from_data(study["rack"])
    return (
        unbroken(recommendation(study)),
        unbroken(load_in_words(study)),
        " ".join(filter(None, [status_in_words(study), _warnings_in_words(study)])),
        not offers_use(study),
        task["needs_bins"] or not task["inbound_loads"] or offers_use(study),
        not has_classes,
        task["needs_bins"],
        "has-classes" if has_classes else "",
        rule_figure(study, rack, bool(flat)) if has_classes else no_update,
        legend(class_marks([*study["learnt"]["from_s"]])),
        f"Travel saved against {today_in_words(study)}, by week",
        no_update if has_classes else week_figure(study),
        crane_load_figure(study),
        [*map(key_figure_card, rule_figures(study, task["crane_cost"], task["currency"]))],
        marked_rules(study),
    )


def status_in_words(study: ShownPutaway) -> str:
    """What the rule means for today's inbound loads."""
    task = study["task"]
    loads = counted(task["inbound_loads"], "inbound load")
    if task["needs_bins"]:
        return bins_needed(task["inbound_loads"]).message
    if offers_use(study):
        return f"This puts away {loads} by class." if task["inbound_loads"] else ""
    if task["uses_rule"]:
        if task["inbound_loads"]:
            return f"The rule is in use, and the work list puts away {loads} by class."
        return "The rule is in use. Drop a list of inbound loads on the page to get their bins."
    return f"The work list puts away {loads}." if task["inbound_loads"] else ""


def _warnings_in_words(study: ShownPutaway) -> str:
    count = len(study["warnings"])
    return f"The study has {counted(count, 'warning')}." if count else ""
