"""Serves the app with waitress until Ctrl-C, and leaves nothing behind."""

import errno
import json
import logging
import os
import secrets
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import closing, suppress

from dash import Dash
from flask import Response
from waitress.server import create_server

from components.hosting.guards import MAX_REQUEST_BYTES, guard
from components.hosting.manager import TOKEN, JobManager
from components.hosting.options import Hosting
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy

_THREADS = 8
# Windows sends SIGBREAK for Ctrl-Break, and when the console window is closed.
_ENDING_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
# Insufficient Storage, which assets/10-requests.js puts into words.
_OUT_OF_MEMORY_STATUS = 507


def serve(create_app: Callable[[JobManager, Hosting], Dash], hosting: Hosting) -> None:
    for number in _ending_signals():
        # Under nohup a hang-up stays ignored.
        if number == signal.SIGINT or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)
    # A queue of polls is normal here.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)

    with _listen(hosting) as listener, closing(_manager(hosting)) as manager:
        app = create_app(manager, hosting)
        # Signs the job handles, so a restarted server knows none of the old ones.
        app.server.secret_key = secrets.token_hex(32)
        guard(app.server, hosting)
        _add_job_routes(app, manager)
        app.server.register_error_handler(MemoryError, lambda _: ("", _OUT_OF_MEMORY_STATUS))
        server = create_server(
            app.server,
            sockets=[listener],
            threads=_THREADS,
            connection_limit=400,
            max_request_body_size=MAX_REQUEST_BYTES,
            ident="rackplan",
            # Taken off the paths that have it, so a proxy may pass it on or strip it.
            url_prefix=hosting.url_prefix.rstrip("/"),
        )
        url = _url(hosting.host, listener.getsockname()[1]) + hosting.url_prefix
        print(f"rackplan is at {url} (Ctrl-C ends it)", flush=True)
        if hosting.open_browser:
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.run()


def _ending_signals() -> list[int]:
    return [getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name)]


def _interrupt(*_: object) -> None:
    # A second signal must not interrupt the clean-up.
    for number in _ending_signals():
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _manager(hosting: Hosting) -> JobManager:
    if hosting.broker:
        from components.hosting.team import TeamManager

        return TeamManager(hosting)
    from components.hosting.local import LocalManager

    return LocalManager(hosting)


def _listen(hosting: Hosting) -> socket.socket:
    family = socket.AF_INET6 if ":" in hosting.host else socket.AF_INET
    try:
        return socket.create_server((hosting.host, hosting.port), family=family)
    except OSError as error:
        if error.errno in (errno.EADDRINUSE, getattr(errno, "WSAEADDRINUSE", None)):
            template = "Port {port} is in use, perhaps by another rackplan. Choose another port."
            fault = Notice("port_in_use", template, remedy=Remedy("port", "N"), port=hosting.port)
            raise InputError(fault) from None
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else error
        address = f"{hosting.host}:{hosting.port}"
        template = "Cannot listen on {address}: {cause}."
        fault = Notice("cannot_listen", template, address=address, cause=str(reason))
        raise InputError(fault) from None


def _url(host: str, port: int) -> str:
    name = {"": "127.0.0.1", "0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{name}]:{port}" if ":" in name else f"http://{name}:{port}"


def _add_job_routes(app: Dash, manager: JobManager) -> None:
    """Plain routes: a closing page can send a beacon but no callback."""

    @app.server.post("/_jobs/<token>/<any(stop, cancel):command>")
    def signal_job(token: str, command: str) -> tuple[str, int]:
        if not TOKEN.fullmatch(token):
            return "", 404
        manager.signal(token, command)
        return "", 204

    @app.server.get("/_jobs/<token>/parts/<name>")
    def part(token: str, name: str) -> Response:
        text = manager.part(token, name) if TOKEN.fullmatch(token) else None
        return _uncached(text)

    @app.server.get("/_jobs/compiling")
    def compiling() -> Response:
        share = None
        with suppress(*manager.store_errors):
            share = manager.compiled_share()
        done = 100 if share is None else int(100 * share)
        return _uncached(json.dumps({"done": done, "planned": 100}))


def _uncached(text: str | None) -> Response:
    headers = {"Cache-Control": "no-store"}
    return Response(text, 200 if text else 204, headers, mimetype="application/json")
