"""Helpers for writing SVG, with users' text escaped."""

import base64
import html
import re
from typing import NamedTuple

from components.figures.style import FONT, INK

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Drawing(NamedTuple):
    markup: str
    width: float
    height: float

    def svg(self, name: str) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {self.width:g} {self.height:g}" '
            f'role="img" aria-label="{escaped(name)}" font-family="{FONT}" font-size="11" '
            f'text-anchor="middle">{self.markup}</svg>'
        )

    def data_url(self, name: str) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.svg(name).encode()).decode()}"


def label(text: str, x: float, y: float, colour: str) -> str:
    return f'<text x="{x:g}" y="{y:g}" fill="{colour}">{escaped(text)}</text>'


def escaped(text: str) -> str:
    return html.escape(_NOT_XML.sub(" ", text))


def wrapped(name: str, letters: int, lines: int) -> list[str]:
    """A name that is too long is cut in the middle, since SKUs differ mostly at the end."""
    room = letters * lines
    if len(name) > room:
        head = (room - 1) // 3
        name = f"{name[:head]}…{name[head + 1 - room :]}"
    return [name[first : first + letters] for first in range(0, len(name), letters)]


def ink_on(colour: str) -> str:
    red, green, blue = ((part / 255) ** 2.2 for part in bytes.fromhex(colour[1:]))
    return INK if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.2 else "#fff"
