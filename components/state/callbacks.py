"""Helpers for callbacks: running in the browser, showing messages, and answering scripts."""

import functools
import secrets
from collections.abc import Callable
from typing import Any, TypeVar

from dash import (
    ClientsideFunction,
    clientside_callback,
    no_update,
    set_props,
)

from solver.model.errors import InputError

_Service = TypeVar("_Service", bound=Callable[..., Any])
SERVICES: dict[str, Callable[[Any, Any], Any]] = {}


def in_browser(function: str, *dependencies: Any, at_start: bool = False) -> None:
    """A callback that is `window.dash_clientside.<namespace>.<name>`, in assets/."""
    namespace, name = function.split(".")
    clientside_callback(
        ClientsideFunction(namespace, name), *dependencies, prevent_initial_call=not at_start
    )


def send(store: str, **message: Any) -> None:
    """Sets a store from a callback. The stamp makes Dash pass on a repeated message too."""
    set_props(store, {"data": message | {"stamp": secrets.token_hex(4)}})


def tell(kind: str, *lines: str) -> None:
    """Shows a message from a callback. `kind` is "info", "warning" or "error"."""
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


def site_service(name: str) -> Callable[[_Service], _Service]:
    """Lets a script call the function, as `await rackplan.ask(name, question)`.

    It gets a `Visit` of components/sites/store.py, and the question.
    """

    def declare(function: _Service) -> _Service:
        SERVICES[name] = function
        return function

    return declare


def service(name: str) -> Callable[[_Service], _Service]:
    """The same for a function that needs only the question."""

    def declare(function: _Service) -> _Service:
        SERVICES[name] = lambda _, question: function(question)
        return function

    return declare
