"""The routes through which the page's scripts call services and upload files."""

import json
from collections.abc import Callable
from typing import Any, cast

from flask import Flask, Response, current_app, request
from plotly.utils import PlotlyJSONEncoder

from components.sites import (  # noqa: F401  (they declare the services and the operations)
    earlier_releases,
    edits,
    list_view,
    put_away_rule,
    replies,
    site_file,
    site_list,
    sized_rack,
    uploads,
)
from components.sites.database import StorageError
from components.sites.site import ID, Site
from components.sites.store import Sites, Visit
from components.state.callbacks import SERVICES
from components.state.types import SiteRef
from solver.files.sources import check_file_size
from solver.model.errors import InputError

# Another web page cannot send a header of its own here, since we allow no cross-origin requests.
_BROWSER = "X-Rackplan-Browser"


def add_routes(server: Flask, sites: Sites) -> None:
    server.extensions["sites"] = sites

    @server.post("/_services/<name>")
    def service(name: str) -> Response:
        def answer(browser: str) -> Any:
            sent = request.get_json()
            visit = Visit(
                sites, browser, str(sent.get("tab")), cast(SiteRef, sent.get("ref") or {})
            )
            return SERVICES[name](visit, sent.get("question"))

        return _answered(answer) if name in SERVICES else Response(status=404)

    @server.post("/_uploads")
    def upload() -> Response:
        def answer(_: str) -> str:
            check_file_size("The file", len(content := request.get_data()))
            return sites.database.add_upload(content)

        return _answered(answer)


def _answered(answer: Callable[[str], Any]) -> Response:
    """A refusal has `errors`. With `unsaved`, the same request may succeed later."""
    if not ID.fullmatch(browser := request.headers.get(_BROWSER, "")):
        return Response("Only rackplan's own page may ask for this.\n", 403, mimetype="text/plain")
    try:
        reply = {"answer": answer(browser)}
    except InputError as error:
        reply = {"errors": error.messages()}
    except StorageError as error:
        reply = {"unsaved": str(error)}
    # The encoder's `default` is all that Dash's components need, and much quicker than all of it.
    text = json.dumps(reply, default=PlotlyJSONEncoder().default, separators=(",", ":"))
    return Response(text, headers={"Cache-Control": "no-store"}, mimetype="application/json")


def current_sites() -> Sites:
    """From within a callback."""
    return cast(Sites, current_app.extensions["sites"])


def site_at(ref: SiteRef) -> Site:
    return current_sites().get(ref)
