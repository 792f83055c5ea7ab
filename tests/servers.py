"""Real rackplan processes on loopback, and a client that talks to them as the page does."""

import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
import requests

ROOT = Path(__file__).parent.parent
RACKPLAN = [sys.executable, str(ROOT / "app.py")]
# Every address that served the page, so that a browser's storage for it can be cleared.
ORIGINS = set()


def until(condition, seconds=60):
    deadline, pause = time.monotonic() + seconds, 0.02
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        # Asking a browser takes processor time from the page that is awaited.
        time.sleep(pause := min(1.2 * pause, 0.15))
    return value


def with_timeouts(**seconds):
    """The command of a server with other values for the timeouts of its job manager."""
    setting = f"from components.hosting import manager; vars(manager).update({seconds})"
    code = f"import sys; sys.path[0] = {str(ROOT)!r}; {setting}; import app; sys.exit(app.main())"
    return [sys.executable, "-c", code]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def tool(name):
    """The path of a program that `make test` installs. Without it the test is skipped."""
    places = [os.environ["PATH"], str(Path(sys.executable).parent), "/usr/sbin"]
    return shutil.which(name, path=os.pathsep.join(places)) or pytest.skip(f"Install {name}.")


def certificate(folder):
    """A self-signed one for 127.0.0.1, with its key in the same file."""
    path = folder / "certificate.pem"
    words = (
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=test"
    )
    names = "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", path, "-out", path
    subprocess.run([tool("openssl"), *words.split(), *names], check=True, capture_output=True)
    return path


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Program:
    """A process in a group and with a temporary folder of its own, once it has printed `ready`."""

    def __init__(self, command, ready, env=None):
        self._scratch = tempfile.TemporaryDirectory()
        self.temp = Path(self._scratch.name, "tmp")
        self.temp.mkdir()
        self.data = Path(self._scratch.name, "data")
        self._log = Path(self._scratch.name, "log")
        clean = {name: value for name, value in os.environ.items() if "RACKPLAN" not in name}
        with self._log.open("w") as log:
            self.process = psutil.Popen(
                command,
                stdout=log,
                stderr=subprocess.STDOUT,
                cwd=self._scratch.name,
                env=clean
                | {"TMPDIR": str(self.temp), "RACKPLAN_DATA": str(self.data)}
                | (env or {}),
                start_new_session=True,
            )
        until(lambda: re.search(ready, self.output) or self.process.poll() is not None, 240)
        self.greeting = re.search(ready, self.output)
        assert self.greeting, self.output

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                self.interrupt()
        self.signal_group(signal.SIGKILL)
        self._scratch.cleanup()

    @property
    def output(self):
        return self._log.read_text()

    @property
    def family(self):
        return [self.process, *self.process.children(recursive=True)]

    @property
    def job_processes(self):
        children = self.process.children()
        return [child for child in children if "resource_tracker" not in " ".join(child.cmdline())]

    def signal_group(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, number)

    def interrupt(self):
        """Ctrl-C, which a terminal sends to the whole group."""
        self.signal_group(signal.SIGINT)
        return self.process.wait(20)


class Server(Program):
    def __init__(self, *flags, port=0, command=RACKPLAN, env=None):
        self._options = flags, command, env or {}
        words = [*command, "serve", "--no-browser", "--port", str(port), *flags]
        super().__init__(words, r"is at (http://\S+:(\d+)/)", env)
        self.url, self.port = self.greeting[1], int(self.greeting[2])
        ORIGINS.add(f"http://127.0.0.1:{self.port}")

    def kill(self):
        self.signal_group(signal.SIGKILL)
        self.process.wait(20)

    def successor(self):
        """A new server at the same address and on the same data, once this one has ended."""
        flags, command, env = self._options
        env = {"RACKPLAN_DATA": str(self.data)} | env
        return Server(*flags, port=self.port, command=command, env=env)


class Redis(Program):
    def __init__(self, port=None, certificate=None):
        """With a certificate, a PEM file that holds its key too, it speaks only TLS."""
        self.port = port or free_port()
        self.url = f"redis{'s' if certificate else ''}://127.0.0.1:{self.port}/0"
        options = ["--port", self.port]
        if certificate:
            options = ["--port", 0, "--tls-port", self.port, "--tls-auth-clients", "no"]
            options += ["--tls-cert-file", certificate, "--tls-key-file", certificate]
        command = [tool("redis-server"), "--bind", "127.0.0.1", "--save", "", *map(str, options)]
        super().__init__(command, "Ready to accept")


class Worker(Program):
    def __init__(self, broker, jobs=1, env=None):
        command = [*RACKPLAN, "worker", "--jobs", str(jobs)]
        super().__init__(command, "worker is ready", {"RACKPLAN_BROKER": broker.url} | (env or {}))


@contextmanager
def team(*flags, jobs=1, command=RACKPLAN):
    with (
        Redis() as broker,
        Worker(broker, jobs) as worker,
        Server("--broker", broker.url, *flags, command=command) as server,
    ):
        yield server, worker, broker


class Job:
    """One background callback, started and polled over HTTP."""

    def __init__(self, server, inputs, kind="run", token=None, **more):
        self.token, self.progress = token or secrets.token_hex(16), {}
        self._url, self._http = server.url, requests.Session()
        self._http.trust_env = False
        page = self._http.get(self._url, timeout=30).text
        self._query = {"endId": re.search(r'"end_id":\s*"([^"]+)"', page)[1]}
        handles = self._post({"token": self.token, "kind": kind, "inputs": inputs, **more})
        self._query |= {"cacheKey": handles["cacheKey"], "job": handles["job"]}

    def _post(self, request):
        body = {
            "output": "run-outcome.data",
            "outputs": {"id": "run-outcome", "property": "data"},
            "inputs": [{"id": "run-request", "property": "data", "value": request}],
            "changedPropIds": ["run-request.data"],
        }
        url = self._url + "_dash-update-component"
        response = self._http.post(url, params=self._query, json=body, timeout=60)
        # Dash answers 204 for a job that the server no longer knows.
        assert response.status_code in (200, 204), response.status_code
        return response.json() if response.content else {}

    def poll(self):
        answer = self._post(None)
        self.progress = answer.get("progress", {}).get("run-progress.data", self.progress)
        return answer.get("response", {}).get("run-outcome", {}).get("data")

    def outcome(self, seconds=240):
        outcome = until(self.poll, seconds)
        self.signal("cancel")
        self._http.close()
        return outcome

    def await_progress(self, key):
        def arrived():
            assert self.poll() is None, "the job has already ended"
            return self.progress.get(key)

        return until(arrived, 240)

    def part(self, name):
        response = self._http.get(f"{self._url}_jobs/{self.token}/parts/{name}", timeout=30)
        return response.json() if response.status_code == 200 else None

    def signal(self, command):
        self._http.post(f"{self._url}_jobs/{self.token}/{command}", timeout=30).raise_for_status()
