"""The Cranes tab: will it cope?"""

from typing import Any

from components.widgets import card


def layout() -> list[Any]:
    return [card("Work by crane")]
