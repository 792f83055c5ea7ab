"""Sending a table to the user as a file."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dash import Input, Output, callback, ctx, dcc

from components.state.callbacks import shows_refusal
from solver.files.exports.tables import Records, table_bytes

FILE_KINDS = ("csv", "xlsx")


class Titled(NamedTuple):
    """A table with a title for its workbook, and an `ending` for its file name."""

    table: Any
    title: str = ""
    ending: str = ""


def table_download(name: str, *states: Any) -> Callable[[Callable[..., Records | Titled]], None]:
    """Makes `download_buttons(name)` send the table that the decorated function returns."""

    def declare(records: Callable[..., Records | Titled]) -> None:
        @callback(
            Output("download", "data", allow_duplicate=True),
            *(Input(f"{name}-{kind}", "n_clicks") for kind in FILE_KINDS),
            *states,
            prevent_initial_call=True,
        )
        @shows_refusal
        def send(*arguments: Any) -> Any:
            kind = str(ctx.triggered_id).rpartition("-")[2]
            found = records(*arguments[len(FILE_KINDS) :])
            table, title, ending = found if isinstance(found, Titled) else Titled(found)
            return dcc.send_bytes(table_bytes(table, kind, title), f"{name}{ending}.{kind}")

    return declare
