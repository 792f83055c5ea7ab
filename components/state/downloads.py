"""Sending a table to the user as a file."""

from collections.abc import Callable
from typing import Any

from dash import Input, Output, callback, ctx, dcc

from components.state.callbacks import shows_refusal
from solver.files.exports.tables import Records, table_bytes

FILE_KINDS = ("csv", "xlsx")


def table_download(name: str, *states: Any) -> Callable[[Callable[..., Records]], None]:
    """Makes `download_buttons(name)` send the table that the decorated function returns."""

    def declare(records: Callable[..., Records]) -> None:
        @callback(
            Output("download", "data", allow_duplicate=True),
            *(Input(f"{name}-{kind}", "n_clicks") for kind in FILE_KINDS),
            *states,
            prevent_initial_call=True,
        )
        @shows_refusal
        def send(*arguments: Any) -> Any:
            kind = str(ctx.triggered_id).rpartition("-")[2]
            table = records(*arguments[len(FILE_KINDS) :])
            return dcc.send_bytes(table_bytes(table, kind), f"{name}.{kind}")

    return declare
