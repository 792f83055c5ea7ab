"""Redis and Celery as they are really set up. Every server here is the test's own, on loopback."""

import subprocess
from types import SimpleNamespace

import pytest
import redis

from components.hosting.broker import connect
from components.hosting.job_store import KEEP_SECONDS
from solver import InputError
from tests.servers import RACKPLAN, Job, Redis, Server, Worker, certificate, free_port

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture(scope="module")
def secure(tmp_path_factory):
    pem = certificate(tmp_path_factory.mktemp("tls"))
    with Redis(certificate=pem) as broker:
        yield SimpleNamespace(plain=broker.url, url=f"{broker.url}?ssl_ca_certs={pem}", pem=pem)


def test_an_unknown_certificate_is_refused_in_one_line(secure):
    command = [*RACKPLAN, "worker", "--broker", secure.plain]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (run.returncode, run.stderr.count("\n")) == (2, 1)
    assert "certificate verify failed" in run.stderr
    assert "?ssl_ca_certs=" in run.stderr


def test_every_connection_verifies_the_certificate_and_its_name(secure, monkeypatch):
    # Trusted as a public authority would be, so that the plain URL is all it takes.
    monkeypatch.setenv("SSL_CERT_FILE", str(secure.pem))
    _, celery = connect(secure.plain)
    with celery.connection_for_write() as queue:
        for client in (celery.backend.client, queue.default_channel.client):
            client.ping()
            connection = client.connection_pool.get_connection()
            assert (connection.cert_reqs.name, connection.check_hostname) == ("CERT_REQUIRED", True)
    with pytest.raises(InputError, match="Hostname mismatch"):
        connect(secure.plain.replace("127.0.0.1", "localhost"))


@pytest.mark.parametrize("word", ["none", "CERT_NONE"])
def test_verifying_can_be_switched_off_in_the_url(secure, word):
    _, celery = connect(f"{secure.plain}?ssl_cert_reqs={word}")
    assert celery.backend.client.ping()


@pytest.mark.parametrize(
    "ending", [":port", "/0?ssl_ca_certs=/no/such.pem", "/0?ssl_cert_reqs=maybe", "/0?colour=red"]
)
def test_a_faulty_url_is_a_message_without_its_password(secure, ending):
    place = secure.plain.removesuffix("/0").replace("://", "://:hidden@")
    with pytest.raises(InputError, match="cannot be reached") as refusal:
        connect(place + ending)
    assert "hidden" not in str(refusal.value)


def test_a_job_runs_over_tls_where_billiard_spawns_whatever_celerys_variables_say(
    secure, brief_data, tmp_path
):
    (tmp_path / "sitecustomize.py").write_text(
        "import billiard; billiard.set_start_method('spawn')"
    )
    nowhere = f"redis://127.0.0.1:{free_port()}/0"
    names = "BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"
    env = {f"CELERY_{name}": nowhere for name in names} | {"PYTHONPATH": str(tmp_path)}
    with Worker(secure, env=env) as worker, Server("--broker", secure.url, env=env) as server:
        assert "value" in Job(server, brief_data).outcome()
        assert "Traceback" not in worker.output + server.output


def test_with_no_worker_a_task_expires_and_a_cancelled_one_is_gone_at_once(brief_data):
    brief_data["goods"][0]["id"] = "confidential"
    with Redis() as broker, Server("--broker", broker.url) as server:
        client = redis.Redis.from_url(broker.url)

        def holders():
            readers = {b"string": client.get, b"list": lambda key: client.lrange(key, 0, -1)}
            keys = [key for key in client.scan_iter() if not key.startswith(b"_kombu.binding")]
            assert all(0 < client.ttl(key) <= KEEP_SECONDS for key in keys)
            # The queue's messages are in base64, so their size speaks for them.
            contents = [str(readers[client.type(key)](key)) for key in keys]
            return sum("confidential" in content or len(content) > 2000 for content in contents)

        job = Job(server, brief_data)
        assert job.await_progress("waiting") == "slot"
        assert holders() == 1
        job.signal("cancel")
        assert holders() == 0
        with Worker(broker) as worker:
            assert "value" in Job(server, brief_data).outcome()
            assert holders() == 0
            assert "Traceback" not in worker.output
