"""Every server here listens on loopback. Other names appear only in Host headers and options."""

import http.client
import subprocess

import pytest
import requests

from components.hosting.guards import MAX_REQUEST_BYTES
from components.hosting.options import Hosting
from solver import InputError
from tests.servers import RACKPLAN, Server, free_port

pytestmark = pytest.mark.usefixtures("compiled")
ROUTES = [
    "",
    "_dash-layout",
    "_dash-dependencies",
    "assets/01-base.css",
    "_favicon.ico",
    "any/page",
]


def status(server, route="", method="GET", **options):
    return requests.request(method, server.url + route, timeout=30, **options).status_code


@pytest.fixture(scope="module")
def server():
    with Server("--allow-host", "plans.example") as running:
        yield running


def test_it_listens_on_loopback_only(server):
    listening = [c.laddr.ip for c in server.process.net_connections() if c.status == "LISTEN"]
    assert listening == ["127.0.0.1"]


@pytest.mark.parametrize(
    ("host", "expected"),
    [
        ("localhost:1", 200),
        ("[::1]", 200),
        ("plans.example", 200),
        ("other.example", 403),
        ("127.0.0.1.example", 403),
    ],
)
def test_foreign_host_headers_are_refused(server, host, expected):
    assert status(server, headers={"Host": host}) == expected


def test_debug_mode_is_off(server):
    assert '"ui":false' in requests.get(server.url, timeout=30).text.replace(" ", "")


def test_an_oversized_request_is_refused_before_it_is_sent(server):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
    connection.request(
        "POST", "/_dash-update-component", headers={"Content-Length": str(MAX_REQUEST_BYTES + 1)}
    )
    assert connection.getresponse().status == 413
    assert (
        status(server, "_dash-update-component", "POST", headers={"Content-Encoding": "gzip"})
        == 415
    )


def test_another_address_needs_a_password_or_a_proxy():
    # Options only: nothing is bound.
    with pytest.raises(InputError, match=r"password.*--behind-proxy"):
        Hosting(host="plans.example")
    assert Hosting(host="plans.example", password="secret").password
    assert Hosting(host="plans.example", behind_proxy=True).behind_proxy


def test_the_password_covers_every_route_but_the_health_check():
    with Server(env={"RACKPLAN_PASSWORD": "secret"}) as server:
        posts = ["_dash-update-component", f"_jobs/{'0' * 32}/stop"]
        for method, route in [("GET", r) for r in ROUTES] + [("POST", r) for r in posts]:
            assert status(server, route, method) == 401
            assert status(server, route, method, auth=("anyone", "wrong")) == 401
        assert {status(server, route, auth=("anyone", "secret")) for route in ROUTES} == {200}
        assert status(server, "healthz") == 200


def test_a_port_in_use_and_a_missing_broker_are_named(server):
    broker = f"redis://:hidden@127.0.0.1:{free_port()}"
    cases = {
        "in use": ["--port", str(server.port)],
        "cannot be reached": ["--port", "0", "--broker", broker],
    }
    for message, flags in cases.items():
        run = subprocess.run(
            [*RACKPLAN, "--no-browser", *flags], capture_output=True, text=True, timeout=60
        )
        assert (run.returncode, run.stderr.count("\n")) == (2, 1)
        assert message in run.stderr
        assert "hidden" not in run.stderr
