"""The Sizing tab: four numbers give a rack, beside an alternative and the reasons for it."""

from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, html, no_update

from components.figures.sizing import design_figures, load_figure
from components.panels.studies.card import study_card
from components.state.downloads import table_download
from components.state.stores import while_shown
from components.state.types import ShownSizing, Sources
from components.text.sizing import alternative, design_caption, designs_table, equipment
from components.widgets import (
    assumed_tag,
    bullets,
    button,
    download_buttons,
    field,
    graph,
    menu,
    rack_graph,
    table,
    text_box,
)
from solver.model.declared import Spec, specs
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.studies.catalogue import study_frame
from solver.studies.sizing.options import SizingOptions
from solver.text import sizing as words

_TITLE = "What rack do we need?"
_PURPOSE = (
    "Enter the places, the peak flows and the height under the roof. If the site has a log of "
    "movements, leave the first three empty: the best designs are then replayed on that log."
)
_IN_VIEW = ("places", "inbound_per_hour", "outbound_per_hour", "max_height", "growth")
_SIDES = ("best", "other")


def layout() -> list[Any]:
    boxes = {name: _box(name, spec) for name, spec in specs(SizingOptions).items()}
    in_view = [boxes.pop(name) for name in _IN_VIEW]
    more = menu("Limits and prices", html.Div([*boxes.values()], className="triples"))
    form = html.Div([*in_view, more, button("Crane and bins", "sizing-crane")], id="sizing-form")
    scrollable: Any = {"aria-label": "The designs", "role": "group", "tabIndex": 0}
    chart = [html.H3("Crane load by number of aisles"), graph("sizing-figure")]
    outcome = [
        html.Div([html.P(id="sizing-finding"), html.P(id="sizing-evidence")], className="verdict"),
        html.Div(id="sizing-warnings"),
        html.Div([*map(_design, _SIDES), html.Div(chart)], id="sizing-body"),
        html.Div(id="sizing-reasons"),
        html.Div(id="sizing-table", className="scrolls", **scrollable),
        html.Div(
            [html.P(id="sizing-method", className="note"), *download_buttons("sizing")],
            className="row foot",
        ),
    ]
    return [study_card("sizing", _TITLE, _PURPOSE, (), outcome, "Size the rack", form)]


def _box(name: str, spec: Spec) -> html.Div:
    box = text_box(f"sizing-{name}", spec.default, inputMode="decimal")
    labelled: Any = field(spec.caption, box, hint=spec.help)
    labelled.children.append(html.Span(id=f"sizing-{name}-fault", className="fault", role="alert"))
    return labelled


def _design(side: str) -> html.Div:
    use = button("Use this rack", f"sizing-use-{side}", "small")
    return html.Div(
        [
            html.Div([html.H3(id=f"sizing-{side}-title"), use], className="heading"),
            html.P(id=f"sizing-{side}-caption", className="note"),
            rack_graph(f"sizing-{side}-rack"),
        ],
        id=f"sizing-{side}-design",
        className="design",
    )


@callback(
    Output("sizing-outcome", "hidden"),
    Output("sizing-finding", "children"),
    Output("sizing-evidence", "children"),
    Output("sizing-warnings", "children"),
    Output("sizing-figure", "figure"),
    Output("sizing-reasons", "children"),
    Output("sizing-method", "children"),
    while_shown("sizing", "sizing-study"),
    while_shown("sizing", "sources"),
    prevent_initial_call=True,
)
def _show(study: ShownSizing | None, sources: Sources | None) -> tuple[Any, ...]:
    if not study or not study["rows"]:
        return True, *[no_update] * 6
    facts = equipment(study, sources["assumed"] if sources else ())
    assumed = [fact.topic.lower() for fact in facts if fact.is_assumed]
    tag = assumed_tag(f"You have not yet confirmed: {', '.join(assumed)}.") if assumed else None
    reasons = words.reasons(study)
    notes = [*(f"{fact.topic}: {fact.text}" for fact in facts), words.log_in_words(study)]
    return (
        False,
        [words.recommendation(study), html.Span(tag, className="tag-slot")],
        words.evidence(study),
        bullets(study["warnings"], "warning"),
        load_figure(study),
        [html.Div([html.H3(heading), html.P(text)]) for heading, text in reasons.items()],
        [html.Strong(words.LEFT_OUT), " ", " ".join([*notes, words.method(study)])],
    )


@callback(
    *(
        Output(f"sizing-{side}-{part}", "children")
        for side in _SIDES
        for part in ("title", "caption")
    ),
    *(Output(f"sizing-{side}-rack", "figure") for side in _SIDES),
    Output("sizing-other-design", "data-row"),
    Output("sizing-table", "children"),
    while_shown("sizing", "sizing-study"),
    Input({"compare-design": ALL}, "n_clicks"),
    State("flat", "data"),
    prevent_initial_call=True,
)
def _show_designs(study: ShownSizing | None, clicks: list[int | None], flat: bool) -> Any:
    is_click = isinstance(ctx.triggered_id, dict)
    if not study or not study["rows"] or (is_click and not any(clicks)):
        return no_update
    other = ctx.triggered_id["compare-design"] if is_click else alternative(study)
    shown = [study["rows"][0], study["rows"][other]]
    titles = (
        f"{name}: {words.aisles_in_words(row)}"
        for name, row in zip(("Best", "Or"), shown, strict=True)
    )
    captions = (design_caption(study, row) for row in shown)
    designs: Any = table(designs_table(study))
    head, body = designs.children
    head.children.children.append(html.Th("Show"))
    body.children[0].className = "picked"
    for place, row in enumerate(body.children):
        link = button("Compare", {"compare-design": place}, "link")
        row.children.append(html.Td("Shown" if place in (0, other) else link))
    texts = (text for pair in zip(titles, captions, strict=True) for text in pair)
    return *texts, *design_figures(study, shown, bool(flat)), other, designs


@table_download("sizing", State("sizing-study", "data"))
def _rows(study: ShownSizing | None) -> Any:
    if not study or not study["rows"]:
        raise InputError(Notice("study_not_run", "Size the rack first."))
    return study_frame(study)
