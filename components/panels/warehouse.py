"""The Warehouse tab: what do we have?"""

from typing import Any

from components.panels import goods, rules


def layout() -> list[Any]:
    return [*goods.layout(), *rules.layout()]
