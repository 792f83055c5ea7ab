"""The page behind nginx, at a sub-path."""

from contextlib import contextmanager

import pytest
import requests

from tests.proxy import Nginx
from tests.servers import Server, until

pytestmark = pytest.mark.usefixtures("no_triangles")

CALLBACK = "_dash-update-component"


@pytest.fixture(scope="module")
def prefixed(compiled):
    with Server("--url-prefix", "rackplan", "--jobs", "1") as server:
        yield server


@pytest.fixture
def behind(blank_page, prefixed, tmp_path):
    @contextmanager
    def opened(edits=None):
        with Nginx(prefixed, tmp_path, edits) as proxy:
            blank_page.driver.execute_cdp_cmd(
                "Security.setIgnoreCertificateErrors", {"ignore": True}
            )
            blank_page.open(proxy.url, (1366, 768))
            yield blank_page, proxy

    return opened


@pytest.fixture
def wide_file(tmp_path):
    """Three goods in 1.2 MB."""
    path, remark = tmp_path / "wide.csv", "x" * 9_800
    header = ",".join(f"remark {n}" for n in range(40))
    rows = [f"W{n},{n},{n},Toys," + ",".join([remark] * 40) for n in (1, 2, 3)]
    path.write_text("\n".join([f"id,turnover,mass,category,{header}", *rows]))
    return path


def runs_with_seed(page, seed):
    page.type("#seed", seed)
    page.run()
    return until(lambda: page.state("result?.inputs.seed") == seed)


def test_the_documented_set_up_signs_in_and_checks_the_host(compiled, tmp_path):
    flags = "--url-prefix", "/rackplan", "--allow-host", "plans.example.com"
    with Server(*flags, env={"RACKPLAN_PASSWORD": "secret"}) as server, requests.Session() as http:
        http.trust_env = False
        with Nginx(server, tmp_path) as proxy:

            def status(route, host="plans.example.com", password="secret"):
                # The certificate is for the address; the name is only a header.
                options = {"headers": {"Host": host}, "verify": proxy.certificate, "timeout": 30}
                return http.get(proxy.url + route, auth=("me", password), **options).status_code

            assert [status(route) for route in ("", "_dash-layout", "_jobs/compiling")] == [200] * 3
            assert (status("", password="wrong"), status("healthz", password="")) == (401, 200)
            assert status("", host="other.example.com") == 403
        assert http.get(f"http://127.0.0.1:{server.port}/healthz", timeout=30).ok


def test_a_run_and_its_stop_outlast_a_bad_gateway_and_a_large_file_is_read(behind, wide_file):
    with behind() as (page, proxy):
        assert page.console_errors() == []
        assert proxy.answered(404) == 0
        page.start_endless_run()
        with proxy.fault("502"):
            page.click("#run-stop")
            until(lambda: proxy.answered(502, "/stop") and proxy.answered(502, CALLBACK))
            page.shows("#messages", "Waiting for the server")
        # The best plan is shown as soon as it is ready, so wait for the whole job to end.
        page.idle()
        assert page.state("result.inputs.settings.generations") == 100_000
        assert page.state("result.results.iga.stopped")
        # A request that failed may still be waiting for its next try.
        until(lambda: not page.all("#message-retrying"))
        assert not page.all("#messages .error")

        page.preview(wide_file)
        page.shows("#preview", "3 SKUs")


def test_a_refused_upload_is_explained_and_the_page_carries_on(behind, prefixed, wide_file):
    stripping = {f":{prefixed.port};": f":{prefixed.port}/;"}
    with behind({"client_max_body_size 300m;": ""} | stripping) as (page, _):
        page.upload(wide_file)
        page.shows("#messages", "1.2 MB is more than the server or its proxy accepts")
        assert "Reading" not in page.text("#messages")
        page.type("#seed", 5)
        page.shows("#save-state", "Saved")
        page.idle()
        assert "client_max_body_size" in page.text("#messages")
        assert runs_with_seed(page, 6)
        assert page.state("result.inputs.goods.length") == 30


def test_a_lapsed_sign_in_is_named_and_leaves_run_usable(behind):
    with behind() as (page, proxy):
        for seed, fault in enumerate(["sign-in", "sign-in-page"], 2):
            with proxy.fault(fault):
                page.click("#run")
                page.shows("#message-run-failed", "no longer signed in")
                page.type("#seed", 9)
                page.shows("#message-server", "Reload")
            assert runs_with_seed(page, seed)
            assert page.text("#messages") == ""


def test_what_failed_in_a_long_outage_is_made_up_for_afterwards(behind):
    with behind() as (page, proxy):
        page.show("Rules")
        page.give_up_at_once()
        with proxy.fault("502"):
            page.pick("#rule-faces-aisle", "3")
            page.shows("#message-server", "status 502")
            page.type("#rack-levels", 0)
            page.shows("#message-unsaved", "status 502")
        page.shows("#message-errors", "evels")
        page.type("#rack-levels", 4)
        page.shows("#rule-faces", "Aisle 3")
        assert not page.all("#message-server, #message-unsaved")
