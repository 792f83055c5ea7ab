"""Jobs over HTTP, on this machine's processes and through Redis alike."""

import copy
import shutil
import signal
import socket
from contextlib import suppress
from pathlib import Path

import pytest
import redis

from solver.planning.solve import solve_inputs
from tests.servers import Job, Redis, Server, Worker, is_alive, team, until, with_timeouts

pytestmark = pytest.mark.usefixtures("compiled")
LIMITS = "--max-queue", "3", "--jobs", "1"


@pytest.fixture(scope="module", params=["local", "team"])
def hosted(request):
    """The server, and the program whose children run its one job at a time."""
    if request.param == "local":
        with Server(*LIMITS) as server:
            yield server, server
    else:
        with team(*LIMITS) as (server, worker, _):
            yield server, worker


def running(server, inputs):
    job = Job(server, inputs)
    job.await_progress("fractions")
    return job


def test_identical_requests_each_get_the_seeds_plan(hosted, brief, brief_data):
    for job in [Job(hosted[0], brief_data) for _ in range(3)]:
        outcome = job.outcome()
        assert outcome["token"] == job.token
        for algorithm, result in outcome["value"]["results"].items():
            assert result["cells"] == (solve_inputs(brief, algorithm).plan + 1).tolist()


def test_waiting_is_shown_a_full_queue_is_refused_and_stop_keeps_the_best(
    hosted, endless_data, brief_data
):
    server, _ = hosted
    first = running(server, endless_data)
    second, third = Job(server, brief_data), Job(server, brief_data)
    assert second.await_progress("waiting") == "slot"
    assert "The server is full" in Job(server, brief_data).outcome()["errors"][0]
    third.signal("stop")
    assert third.outcome()["errors"] == ["Stopped before the run had started."]
    first.signal("stop")
    assert first.outcome()["value"]["results"]["iga"]["stopped"]
    assert not second.outcome()["value"]["results"]["iga"]["stopped"]


def test_a_request_or_a_poll_whose_answer_was_lost_can_be_sent_again(hosted, endless_data):
    first = running(hosted[0], endless_data)
    # As jobs of their own, these would overfill the queue.
    again = [Job(hosted[0], endless_data, token=first.token) for _ in range(3)][-1]
    again.signal("stop")
    outcome = until(first.poll)
    assert outcome["value"]["results"]["iga"]["stopped"]
    assert again.outcome() == outcome
    assert first.poll() is None


def test_a_plan_that_is_ready_can_be_fetched_while_the_others_run(hosted, endless_data):
    job = Job(hosted[0], endless_data)
    until(lambda: "best" in job.await_progress("parts"), 240)
    best = job.part("best")["results"]["best"]
    assert not best["stopped"]
    assert job.part("iga") is None
    job.signal("stop")
    assert job.outcome()["value"]["results"]["best"]["cells"] == best["cells"]
    assert job.part("best") is None


def test_a_closed_page_frees_its_slot(hosted, endless_data, brief_data):
    running(hosted[0], endless_data).signal("cancel")
    assert "value" in Job(hosted[0], brief_data).outcome()


def test_a_killed_job_is_reported_and_the_next_one_runs(hosted, endless_data, brief_data):
    server, runner = hosted
    job = running(server, endless_data)
    for process in runner.job_processes:
        process.kill()
    assert "ended unexpectedly" in job.outcome()["errors"][0]
    assert "value" in Job(server, brief_data).outcome()


def test_the_server_checks_every_limit_itself(hosted, brief_data):
    def refusal(change, **more):
        change(inputs := copy.deepcopy(brief_data))
        return Job(hosted[0], inputs, **more).outcome()["errors"][0]

    assert "Population size" in refusal(lambda i: i["settings"].update(population=10**6))
    assert "Generations" in refusal(lambda i: i["settings"].update(generations=10**9))
    assert "the limit is 250,000" in refusal(lambda i: i["rack"].update(columns=999, rows=999))
    assert "the limit is 50,000" in refusal(lambda i: i.update(goods=[{"id": "A"}] * 50_001))
    assert "genes; the limit" in refusal(
        lambda i: (
            i["settings"].update(population=5000, populations=100),
            i["goods"][0].update(loads=300),
        ),
        view="compare",
        usual_view="today",
    )
    assert "number of runs" in refusal(dict, kind="stability", options={"runs": 10**6})
    assert "no known job" in refusal(dict, kind="other")


def test_a_job_is_stopped_at_the_servers_time_limit(endless_data):
    with Server("--max-seconds", "1") as server:
        outcome = Job(server, endless_data, max_seconds=10**6).outcome()
    assert outcome["value"]["results"]["iga"]["stopped"]
    assert "limit of 1 s" in outcome["notice"]


def test_a_job_that_no_page_asks_for_ends(endless_data, brief_data):
    command = with_timeouts(KEEP_SECONDS=3, _SECONDS_BETWEEN_SWEEPS=0.2)
    with Server("--jobs", "1", command=command) as server:
        running(server, endless_data)
        assert "value" in Job(server, brief_data).outcome(60)


def temporary_files(server):
    """Also those that have no name any more."""
    found = [str(path) for path in server.temp.iterdir()]
    for link in (link for one in server.family for link in Path(f"/proc/{one.pid}/fd").iterdir()):
        with suppress(OSError):
            found.append(str(link.readlink()))
    return [path for path in found if path.startswith(str(server.temp))]


def test_a_job_writes_nothing_to_disk_and_a_large_request_only_while_it_lasts(
    endless_data, brief_data
):
    with Server("--jobs", "1") as server:
        saved = {path: path.read_bytes() for path in server.data.iterdir()}
        job = running(server, endless_data)
        assert temporary_files(server) == []
        with socket.create_connection(("127.0.0.1", server.port)) as connection:
            head = b"POST /_uploads HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 900000\r\n\r\n"
            connection.sendall(head + b"x" * 800_000)
            (spooled,) = until(lambda: temporary_files(server))
            assert spooled.endswith("(deleted)")
            connection.sendall(b"x" * 100_000)
            until(lambda: not temporary_files(server), 20)
        shutil.rmtree(server.temp)
        job.signal("stop")
        assert "value" in job.outcome()
        assert "value" in Job(server, brief_data).outcome()
        assert {path: path.read_bytes() for path in server.data.iterdir()} == saved


@pytest.mark.parametrize("ending", ["ctrl-c", signal.SIGTERM, signal.SIGKILL])
def test_nothing_is_left_when_the_server_ends_mid_run(endless_data, ending):
    with Server() as server:
        running(server, endless_data)
        family = server.family
        assert len(family) > 1
        if ending == "ctrl-c":
            assert server.interrupt() == 0
        else:
            server.process.send_signal(ending)
        until(lambda: not any(map(is_alive, family)), 20)
        assert not list(server.temp.iterdir())
        assert "Traceback" not in server.output


def test_a_second_worker_serves_a_second_user_and_ctrl_c_ends_it(endless_data):
    with team() as (server, _, broker):
        first, second = running(server, endless_data), Job(server, endless_data)
        assert second.await_progress("waiting") == "slot"
        with Worker(broker) as worker:
            second.await_progress("fractions")
            family = worker.family
            worker.interrupt()
            until(lambda: not any(map(is_alive, family)), 20)
            assert not list(worker.temp.iterdir())
        assert "ended unexpectedly" in second.outcome()["errors"][0]
        first.signal("stop")
        assert "value" in first.outcome()
        client = redis.Redis.from_url(broker.url)
        assert [
            key for key in client.scan_iter() if client.ttl(key) < 0 and b"kombu" not in key
        ] == []


def test_nothing_is_left_when_a_worker_is_killed_mid_run(endless_data):
    with team(command=with_timeouts(_SILENCE_SECONDS=4)) as (server, worker, _):
        job = running(server, endless_data)
        family = worker.family
        worker.process.kill()
        until(lambda: not any(map(is_alive, family)), 20)
        assert not list(worker.temp.iterdir())
        assert "ended unexpectedly" in job.outcome()["errors"][0]


def test_a_lost_broker_is_reported_and_work_resumes_when_it_is_back(endless_data, brief_data):
    with team() as (server, _, broker):
        job = running(server, endless_data)
        broker.process.kill()
        assert "broker cannot be reached" in job.outcome()["errors"][0]
        assert "broker cannot be reached" in Job(server, brief_data).outcome()["errors"][0]
        with Redis(broker.port):
            assert "value" in Job(server, brief_data).outcome()
