"""A titled part of the report, or of the details on the page."""

from collections.abc import Sequence
from typing import NamedTuple

from components.figures.style import Figure, Mark
from components.text.plans import TextTable


class RackPicture(NamedTuple):
    """`figures` has a "flat" figure, which needs no WebGL, and may have a "3d" one."""

    title: str
    css_class: str
    caption: str
    figures: dict[str, Figure]


class Section(NamedTuple):
    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[TextTable] = ()
    figures: Sequence[Figure] = ()
    racks: Sequence[RackPicture] = ()
    note: str = ""
    legend: Sequence[Mark] = ()
