"""The preview's controls. Each names a pick, as FILE-KEY/NAME, or site/NAME for all files."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from dash import html

from components.state.types import PickValues
from components.widgets import bullets, choice, field, text_box
from solver.model.notices import Notice


class Picks:
    """`shown` lets the page tell a user's pick from a control that has just been drawn.

    `folded` has what a closed fold holds, by file: it is drawn only when opened.
    """

    def __init__(self) -> None:
        self.shown: PickValues = {}
        self.folded: dict[str, list[Any]] = {}

    def menu(
        self,
        label: str,
        pick: str,
        options: Mapping[str, str] | Iterable[str],
        value: Any,
        hint: str = "",
        **more: Any,
    ) -> html.Div:
        return self._field(label, choice({"pick": pick}, options, value, **more), hint)

    def text(self, label: str, pick: str, value: str, hint: str = "") -> html.Div:
        return self._field(label, text_box({"pick": pick}, value, debounce=True), hint)

    def _field(self, label: str, control: Any, hint: str) -> html.Div:
        self.shown[control.id["pick"]] = control.value
        return field(label, control, hint=hint)

    @staticmethod
    def button(label: str, picks: PickValues, **options: Any) -> html.Button:
        """Makes these picks for all files."""
        return action(label, "pick", picks, "", **options)


def remarks(notices: Iterable[Notice | str], kind: str) -> html.Ul | None:
    lines = (one if isinstance(one, str) else one.message for one in notices)
    return bullets(dict.fromkeys(lines), kind)


def action(label: str, name: str, detail: Any, kind: str = "link", **options: Any) -> html.Button:
    """A button for one of the `actions` in assets/14-upload.js."""
    data: Any = {"data-action": name, "data-detail": json.dumps(detail)}
    return html.Button(label, className=f"button {kind}".strip(), **data, **options)
