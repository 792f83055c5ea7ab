"""How the page starts a background job. assets/15-background-jobs.js is the other half."""

from dash import Input, Output, callback, dcc

from components.jobs.dispatch import perform
from components.state.callbacks import in_browser


def background_job(name: str) -> list[dcc.Store]:
    """Declares a Dash background callback, and returns the stores through which it is used."""
    callback(
        Output(f"{name}-outcome", "data"),
        Input(f"{name}-request", "data"),
        background=True,
        interval=100,
        progress=Output(f"{name}-progress", "data"),
        running=[(Output(f"{name}-polling", "data"), True, False)],
        prevent_initial_call=True,
    )(perform)
    stores = {part: f"{name}-{part}" for part in ("request", "progress", "outcome", "polling")}
    for part in ("progress", "outcome", "polling"):
        in_browser(f"jobs.{part}", Input(stores[part], "data"))
    return [dcc.Store(store) for store in stores.values()]
