"""Colours and type of the figures. The page's own are at the top of assets/01-base.css."""

import html
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import chain, cycle, repeat
from typing import Any, NamedTuple
from zlib import crc32

from solver.model.goods import category_key

Figure = dict[str, Any]

INK, MUTED, GRID, FRAME, ALERT = "#17212b", "#566472", "#e6ebf0", "#b4c0cc", "#b3261e"
IO_COLOUR = "#14263a"
FONT = "-apple-system, 'Segoe UI', Roboto, 'Liberation Sans', 'DejaVu Sans Condensed', sans-serif"
ALGORITHM_COLOURS = {"ga": "#b85c00", "iga": "#0b66b2", "best": "#00795a"}
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "modeBarButtons": [["toImage"]],
}

# The first ten are from the colour-blind-safe sets of Okabe and Ito and of Paul Tol.
_HUES = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"),
    *("#d55e00", "#5b3fa8", "#e3cf1e", "#882255", "#7a9a01"),
    *("#8c5a2b", "#1fc8c0", "#ee3377", "#14305c", "#a98be8", "#0b5d3b"),
)
_DISTINCT_HUES = 10
# The clearest set of hues is used up before the next one.
_HUES_IN_SET = 5
OTHER_COLOUR = "#7f8c99"
# For storage classes, from the quickest to the slowest.
_CLASS_HUES = "#d1352b", "#f2b134", "#4f9bd0", "#2a9d78", "#5b3fa8", "#cc79a7", "#8c5a2b", "#14305c"


class Mark(NamedTuple):
    name: str
    colour: str
    shape: str


UNGROUPED = Mark("No category", OTHER_COLOUR, "square")


def category_marks(names: Iterable[str], turnovers: Iterable[float] = ()) -> dict[str, Mark]:
    """By category key, the busiest first. Only the 16 busiest get a colour; the rest are grey.

    A name chooses its colour. If that is taken by a category with more rows, it gets the next free
    one. So a new category changes no other's colour.
    """
    spelling: dict[str, str] = {}
    demand, rows = Counter[str](), Counter[str]()
    key_of = cache(category_key)
    for name, turnover in zip(names, chain(turnovers, repeat(1)), strict=False):
        spelling.setdefault(key_of(name), name)
        demand[key_of(name)] += turnover  # type: ignore[assignment]
        rows[key_of(name)] += 1
    ranked = [key for key, _ in demand.most_common() if key]
    marks = {key: Mark(spelling[key], OTHER_COLOUR, "square") for key in ranked}
    free = [*range(len(_HUES))]
    for key in sorted(ranked[: len(_HUES)], key=lambda key: (-rows[key], key)):
        own = crc32(key.encode(errors="replace"))
        place = min(free, key=lambda n: (n // _HUES_IN_SET, (n - own) % _HUES_IN_SET))
        free.remove(place)
        shape = "square" if place < _DISTINCT_HUES else "diamond"
        marks[key] = Mark(spelling[key], _HUES[place], shape)
    # Where no SKU has a category, grey loads would be lost in the grey rack.
    ungrouped = UNGROUPED if marks else UNGROUPED._replace(colour=_HUES[0])
    return marks | ({"": ungrouped} if "" in spelling else {})


def class_marks(names: Sequence[str]) -> dict[str, Mark]:
    """By the name of the class. `names` start with the quickest class."""
    hues = zip(names, cycle(_CLASS_HUES), strict=False)
    return {name: Mark(f"Class {name}", hue, "square") for name, hue in hues}


def legend_marks(marks: Mapping[str, Mark]) -> list[Mark]:
    """The categories that have no colour of their own share an entry."""
    shown = [mark for mark in marks.values() if mark.colour != OTHER_COLOUR]
    if rest := [mark for mark in marks.values() if mark.colour == OTHER_COLOUR]:
        shown.append(rest[0]._replace(name=f"{len(rest):,} others") if rest[1:] else rest[0])
    return shown


def blend(colour: str, other: str, share: float) -> str:
    """`colour` with this share of `other` in it."""
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(own + share * (added - own)) for own, added in pairs).hex()


def plain(text: str) -> str:
    """Escapes a user's text, since Plotly reads HTML tags in any text."""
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
