"""Small parts that the panels share."""

from collections.abc import Iterable, Mapping
from typing import Any

from dash import dcc, html, stringify_id

from components.figures.rules import BLOCKED
from components.figures.style import CONFIG, Mark, blank, legend_marks
from components.state.downloads import FILE_KINDS
from components.text.plans import TextTable
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.model.problem import Problem

GRID_THEME = {
    "function": "themeQuartz.withParams({fontFamily: 'inherit', fontSize: 14, spacing: 6, "
    "accentColor: '#0b66b2', borderColor: '#d8e0e8', headerBackgroundColor: '#f3f6f9'})"
}


def button(label: str, element_id: Any, kind: str = "", **options: Any) -> html.Button:
    return html.Button(label, id=element_id, className=f"button {kind}".strip(), **options)


def field(label: str, control: Any, kind: str = "", hint: str = "") -> html.Div:
    return html.Div(
        [html.Label(label, htmlFor=stringify_id(control.id)), control],
        className=f"field {kind}".strip(),
        title=hint or None,
    )


def text_box(element_id: Any, value: Any = "", **options: Any) -> dcc.Input:
    """Numbers are typed as text too: a number box would silently drop a mistyped value."""
    text = "" if value is None else value if isinstance(value, str) else f"{value:g}"
    return dcc.Input(id=element_id, value=text, type="text", autoComplete="off", **options)


def choice(element_id: Any, options: Any = (), value: Any = None, **more: Any) -> dcc.Dropdown:
    more = {"clearable": False, "searchable": False} | more
    return dcc.Dropdown(option_list(options), value, id=element_id, **more)


def option_list(options: Mapping[str, str] | Iterable[str]) -> list[Any]:
    labels = options if isinstance(options, Mapping) else {name: name for name in options}
    return [{"value": value, "label": label} for value, label in labels.items()]


def group(label: str, children: Any, kind: str) -> html.Div:
    named: Any = {"aria-label": label}
    return html.Div(children, role="group", className=kind, **named)


def switch(label: str, element_id: str, options: Mapping[str, str], value: str) -> html.Div:
    radios = dcc.RadioItems(option_list(options), value, id=element_id, className="segments")
    return group(label, [html.Span(label, className="caption"), radios], "switch")


def plan_switch(element_id: str) -> html.Div:
    return switch("Plan", element_id, ALGORITHM_NAMES, "best")


def fold(label: Any, *children: Any, **options: Any) -> html.Details:
    """Opens in place, and pushes what follows down."""
    return html.Details([html.Summary(label), html.Div([*children])], className="fold", **options)


def menu(label: str, *children: Any, kind: str = "", **options: Any) -> html.Details:
    """Opens over the page, until Esc or a click elsewhere. `kind` "left" aligns its left edge."""
    parts = [html.Summary(label, className="button"), html.Div([*children], className="menu-body")]
    return html.Details(parts, className=f"menu {kind}".strip(), **options)


def assumed_tag(explanation: str = "") -> html.Span:
    return html.Span("assumed", className="assumed", title=explanation or None)


def card(
    title: Any, *children: Any, kind: str = "", tools: Any = None, **options: Any
) -> html.Section:
    head = html.Header([html.H2(title), tools])
    return html.Section([head, *children], className=f"card {kind}".strip(), **options)


def graph(element_id: str, kind: str = "", message: str = "") -> html.Div:
    plot = dcc.Graph(id=element_id, figure=blank(message), config=CONFIG, responsive=True)  # type: ignore[arg-type]
    return html.Div(plot, className=f"plot {kind}".strip())


def rack_graph(element_id: str, message: str = "") -> html.Div:
    """Its camera is linked to that of every other rack."""
    return graph(element_id, "rack", message)


def table(content: TextTable) -> html.Table:
    classes = content.classes or [""] * len(content.headers)

    def row(tag: Any, cells: list[str]) -> html.Tr:
        return html.Tr(
            [tag(text, className=kind) for text, kind in zip(cells, classes, strict=True)]
        )

    body = html.Tbody([row(html.Td, cells) for cells in content.rows])
    return html.Table([html.Thead(row(html.Th, content.headers)), body], className="figures")


def bullets(lines: Iterable[str], kind: str) -> html.Ul | None:
    items = [html.Li(line) for line in lines]
    return html.Ul(items, className=f"message {kind}") if items else None


def swatch(mark: Mark) -> html.Span:
    return html.Span(className=f"swatch {mark.shape}", style={"background": mark.colour})


def chip(mark: Mark) -> html.Span:
    return html.Span([swatch(mark), mark.name], className="chip")


def legend(marks: Mapping[str, Mark]) -> list[html.Span]:
    return [chip(mark) for mark in legend_marks(marks)]


def rule_legend(problem: Problem) -> list[html.Span]:
    """Names the outline of blocked bins, which has no label in the rack."""
    return [chip(BLOCKED)] if (problem.space.blocked & problem.space.exists).any() else []


def download_buttons(name: str) -> list[html.Button]:
    return [button(f"Download {kind.upper()}", f"{name}-{kind}") for kind in FILE_KINDS]
