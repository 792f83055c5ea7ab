"""Who may reach the server, and how much they may send."""

import hmac
from urllib.parse import urlsplit

from flask import Flask, Response, request

from components.hosting.options import Hosting, is_loopback
from solver.model.limits import MAX_FILE_BYTES

# A goods table and its order lines, in base64.
MAX_REQUEST_BYTES = 3 * MAX_FILE_BYTES
HEALTH_PATH = "/healthz"


def guard(server: Flask, hosting: Hosting) -> None:
    def check() -> Response | None:
        if not _host_is_accepted(request.headers.get("Host", ""), hosting):
            return _plain("This host name is not accepted. See --allow-host.", 403)
        if request.path == HEALTH_PATH:
            return _plain("ok", 200)
        if hosting.password and not _knows_password(hosting.password):
            response = _plain("Sign in with the server's password and any user name.", 401)
            response.headers["WWW-Authenticate"] = 'Basic realm="rackplan", charset="UTF-8"'
            return response
        if request.content_encoding:
            return _plain("Compressed requests are not accepted.", 415)
        return None

    @server.after_request
    def keep_private(response: Response) -> Response:
        # The address is the key to a site, and a page that frames ours could steer clicks to it.
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["Content-Security-Policy"] = "frame-ancestors 'self'"
        return response

    server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    # First, ahead of Dash's own hooks.
    server.before_request_funcs.setdefault(None, []).insert(0, check)


def _host_is_accepted(header: str, hosting: Hosting) -> bool:
    """A web page elsewhere can point its own name at 127.0.0.1, but not forge this header."""
    try:
        name = urlsplit(f"//{header}").hostname or ""
    except ValueError:
        return False
    if is_loopback(name) or name in hosting.allowed_hosts:
        return True
    is_shared = hosting.behind_proxy or not is_loopback(hosting.host)
    return is_shared and not hosting.allowed_hosts


def _knows_password(password: str) -> bool:
    given = request.authorization.password if request.authorization else None
    return hmac.compare_digest((given or "").encode(), password.encode())


def _plain(text: str, status: int) -> Response:
    return Response(text + "\n", status, mimetype="text/plain")
