"""Colours and type of the figures. The page's own are at the top of assets/01-base.css."""

import html
from collections.abc import Iterable
from typing import Any, NamedTuple

from solver.model.goods import category_key

Figure = dict[str, Any]

INK, MUTED, GRID, FRAME, ALERT = "#17212b", "#566472", "#e6ebf0", "#b4c0cc", "#b3261e"
FONT = "system-ui, -apple-system, 'Segoe UI', 'Liberation Sans', sans-serif"
ALGORITHM_COLOURS = {"ga": "#b85c00", "iga": "#0b66b2", "best": "#00795a"}
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "modeBarButtons": [["toImage"]],
}

# From the colour-blind-safe sets of Okabe and Ito and of Paul Tol.
_HUES = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"),
    *("#d55e00", "#f0e442", "#332288", "#882255", "#222222"),
)
_SHAPES = ("circle", "diamond", "square")


class Mark(NamedTuple):
    name: str
    colour: str
    shape: str


UNGROUPED = Mark("Ungrouped", "#9aa5b1", "circle")


def category_marks(names: Iterable[str]) -> dict[str, Mark]:
    """By category key. No eye tells 60 hues apart, so ten meet three shapes and two tints."""
    spelling = {category_key(name): name for name in reversed([*names])}
    marks = {}
    for index, key in enumerate(sorted(spelling.keys() - {""}, key=lambda k: (_length(k), k))):
        turn, hue = divmod(index, len(_HUES))
        colour = _tint(_HUES[hue]) if turn // len(_SHAPES) % 2 else _HUES[hue]
        marks[key] = Mark(spelling[key], colour, _SHAPES[turn % len(_SHAPES)])
    return marks | ({"": UNGROUPED} if "" in spelling else {})


def _length(key: str) -> int:
    """Sorts K2 before K10, and leaves words in alphabetical order."""
    return len(key) if key[-1].isdigit() else 0


def _tint(colour: str) -> str:
    return "#" + "".join(f"{(part + 255) // 2:02x}" for part in bytes.fromhex(colour[1:]))


def plain(text: str) -> str:
    """Plotly reads tags in any text; a user's must stay as typed."""
    return html.escape(text, quote=False)


def axis(title: str, **options: Any) -> Figure:
    return {
        "title": {"text": title, "standoff": 8, "font": {"color": MUTED, "size": 14}},
        "gridcolor": GRID,
        "linecolor": FRAME,
        "zeroline": False,
        "automargin": True,
        **options,
    }


def figure(traces: list[Figure], **layout: Any) -> Figure:
    base = {
        "font": {"family": FONT, "size": 14, "color": INK},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 8, "r": 16, "t": 30, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "modebar": {"bgcolor": "rgba(0,0,0,0)", "color": FRAME, "activecolor": INK},
        "hoverlabel": {"bgcolor": "white", "bordercolor": FRAME, "font": {"color": INK}},
    }
    return {"data": traces, "layout": base | layout}


def blank(message: str = "") -> Figure:
    note = {
        "text": message,
        "showarrow": False,
        "font": {"color": MUTED},
        "xref": "paper",
        "yref": "paper",
    }
    return figure([], xaxis={"visible": False}, yaxis={"visible": False}, annotations=[note])
