"""What the tabs share: the page's stores, and the ways to read, change and keep them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import Input, dcc
from dash.exceptions import PreventUpdate

from components.state.callbacks import in_browser, send
from components.state.current_result import shown
from components.state.types import Sources
from solver.files.scenarios.scenario import Scenario
from solver.files.scenarios.types import ScenarioData
from solver.studies.catalogue import STUDIES

_SHARED = (
    "site",  # by which the server finds the open site: `SiteRef`
    "inputs",  # all that decides a run, as in a scenario file
    "checked",  # the server's validation of them
    "sources",  # where they came from: `Sources`
    "order-lines",  # the dated order lines, packed
    "movements",  # the put-aways and retrievals, packed
    "result",  # the current result
)
_HANDLERS = {
    "notice": "shell.notice",
    "change": "inputs.change",
}
_relayed: dict[str, set[str]] = {}


def while_shown(tab: str, store: str) -> Input:
    """In place of Input(store, "data"): while `tab` is hidden, a change waits for it."""
    _relayed.setdefault(store, set()).add(tab)
    return Input(f"{store}-in-{tab}", "data")


def change_inputs(
    changes: Mapping[str, Any], message: str = "", *, run: bool = False, source: str = ""
) -> None:
    """From within a callback. `changes` are by path: "goods", "rules", "weights-travel".

    The message offers to undo them. With a `source`, they go into a new site of that name, with
    made-up data.
    """
    send("change", changes=dict(changes), message=message, run=run, source=source)


def scenario_of(result: ScenarioData | None, sources: Sources | None = None) -> Scenario:
    """The current result, with the site's name and assumptions. Without one, nothing is updated."""
    if not result:
        raise PreventUpdate
    if not sources:
        return shown(result)
    return replace(
        shown(result),
        site_name=sources["name"],
        area=sources["area"],
        assumed=tuple(sources["assumed"]),
    )


def layout() -> list[dcc.Store]:
    """Comes after the tabs, which say what is to be relayed."""
    for store, handler in _HANDLERS.items():
        in_browser(handler, Input(store, "data"))
    for store in _relayed:
        in_browser("inputs.relay", Input(store, "data"))
    relays = [f"{store}-in-{tab}" for store, tabs in _relayed.items() for tab in sorted(tabs)]
    wiring = {
        "relayed": {store: sorted(tabs) for store, tabs in _relayed.items()},
        "studies": [*STUDIES],
    }
    plain = (*_SHARED, *_HANDLERS, *relays)
    return [*map(dcc.Store, plain), dcc.Store("wiring", data=wiring)]
