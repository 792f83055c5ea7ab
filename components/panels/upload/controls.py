"""The set-up's controls. Each sets a pick, named FILE-KEY/NAME, or site/NAME for all files."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dash import html

from components.state.types import PickValues
from components.widgets import bullets, choice, field, text_box
from solver.model.notices import Notice
from solver.model.wording import counted

SITE = "site"


class Picks:
    """`shown` lets the page tell a user's pick from a control that has just been drawn.

    `folded` has the contents of the closed folds, which are drawn only when they are opened.
    """

    def __init__(self, opened: Iterable[str]) -> None:
        self.opened = {*opened}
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

    def fold(self, key: str, summary: Any, children: list[Any], is_open: bool = False) -> Any:
        is_open = is_open or key in self.opened
        if not is_open:
            self.folded[key] = children
        content = html.Div(children if is_open else None, id={"fold": key})
        named: Any = {"data-fold": key}
        return html.Details([html.Summary(summary), content], open=is_open, **named)

    def notes(self, key: str, notices: Iterable[Notice | str]) -> Any:
        """Routine notes are folded away, so that they do not hide the questions."""
        lines = _lines(notices)
        return (
            self.fold(key, counted(len(lines), "note"), [bullets(lines, "info")]) if lines else None
        )


def _lines(notices: Iterable[Notice | str]) -> list[str]:
    return [*dict.fromkeys(one if isinstance(one, str) else one.message for one in notices)]


def remarks(notices: Iterable[Notice | str], kind: str) -> html.Ul | None:
    return bullets(_lines(notices), kind)


def action(label: Any, name: str, detail: Any, kind: str = "link", **options: Any) -> html.Button:
    """A button for one of the `actions` in assets/14-set-up.js."""
    data: Any = {"data-action": name, "data-detail": json.dumps(detail)}
    return html.Button(label, className=f"button {kind}".strip(), **data, **options)


def option(
    label: Any, key: str, picks: PickValues, is_chosen: bool, also: Sequence[Any] | None = None
) -> html.Button:
    """One answer to a question. It makes these picks for the file with this key, or for `SITE`.

    `also` is the key of a second file, with the picks for that.
    """
    pressed: Any = {"aria-pressed": "true" if is_chosen else "false"}
    return action(label, "answer", [key, picks, *(also or ())], "answer", **pressed)
