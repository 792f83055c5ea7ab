"""What callbacks of any kind share: running in the browser, and speaking to the user."""

import functools
import secrets
from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, clientside_callback, no_update, set_props

from solver.model.errors import InputError


def in_browser(function: str, *dependencies: Any, at_start: bool = False) -> None:
    """A callback that is `window.dash_clientside.<namespace>.<name>`, in assets/."""
    namespace, name = function.split(".")
    clientside_callback(
        ClientsideFunction(namespace, name), *dependencies, prevent_initial_call=not at_start
    )


def send(store: str, **message: Any) -> None:
    """From within a callback. The stamp makes a repeated message a change, which Dash passes on."""
    set_props(store, {"data": message | {"stamp": secrets.token_hex(4)}})


def tell(kind: str, *lines: str) -> None:
    """From within a callback: the page's message, as an "info", a "warning" or an "error"."""
    send("notice", kind=kind, lines=lines)


def shows_refusal(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a button's callback: bad input becomes the page's message, and changes nothing."""

    @functools.wraps(function)
    def guarded(*arguments: Any, **named: Any) -> Any:
        try:
            return function(*arguments, **named)
        except InputError as error:
            tell("error", *error.messages())
            return no_update

    return guarded
