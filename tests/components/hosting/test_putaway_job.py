"""The put-away study as a job on a team server."""

from solver import Problem, Rack, study_putaway
from solver.algorithms.settings import Inputs
from solver.files.movements import movements_to_data
from solver.files.scenarios.scenario import inputs_to_data
from tests.generated_sites import generated_log
from tests.servers import Job, team


def test_a_worker_gives_the_same_rule_as_python_and_reports_a_refusal(compiled):
    movements, stock = generated_log(30, 270, 30, 4, seed=1)
    problem = Problem(stock, Rack(4, 16, 6), operation="flow")
    log = movements.assign(loads=1, pallet="", cell=-1, line=movements.index + 2)
    log.attrs["has_stock"] = True
    request = {"inputs": inputs_to_data(Inputs(problem)), "movements": movements_to_data(log)}
    with team() as (server, _, _):
        study = Job(server, kind="putaway", options={"classes": 2}, **request).outcome()["value"]
        refused = Job(server, kind="putaway", options={"plan_until": "2031-01-01"}, **request)
        assert "leaves no movement to replay" in refused.outcome()["errors"][0]
    assert study.items() >= study_putaway(problem, movements, classes=2).summary.items()
    assert [side["name"] for side in study["playback"]["sides"]] == [
        "Closest open bin",
        "Classes by stay",
    ]
