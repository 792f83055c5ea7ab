import json
from dataclasses import replace

import numpy as np
import pytest

from components.jobs import dispatch as work
from components.samples import precomputed as stored
from components.samples.catalogue import SAMPLES, sample_step
from components.state.current_result import fingerprints, shown_scenario
from solver import Problem, Rack, Settings, Weights, solve
from solver.algorithms.settings import Inputs
from solver.files.order_lines import lines_to_data
from solver.files.samples import random_goods
from solver.files.scenarios.inputs_data import inputs_to_data
from solver.files.scenarios.scenario import Scenario, scenario_from_data
from solver.model.errors import InputError
from solver.planning.result import savings_data
from tests import demand_histories as histories
from tests.generated_sites import stocked_site

TODAY = {"view": "today", "usual_view": "compare"}


def run(inputs, report=lambda _: None, stop=lambda: False, **request):
    return work.perform(report, {"kind": "run", "inputs": inputs_to_data(inputs), **request}, stop)


def test_today_and_proposed_runs_the_best_plan_alone_and_the_others_can_be_added(brief):
    alone = run(brief, **TODAY)
    assert [*alone["results"]] == ["best"]
    joined = run(brief, earlier=alone, add=True)
    assert [*joined["results"]] == ["ga", "iga", "best"]
    assert joined["results"]["best"] == alone["results"]["best"]


def test_plans_for_other_inputs_are_not_kept(brief):
    earlier, other = (
        run(brief, **TODAY),
        replace(brief, problem=replace(brief.problem, weights=Weights(9))),
    )
    best = run(other, earlier=earlier, add=True)["results"]["best"]
    assert best["score"] == solve(other.problem, settings=other.settings).score


def test_on_a_large_task_the_best_plan_is_reported_before_the_others_start():
    problem = Problem(random_goods(201, 5, seed=1), Rack())
    inputs, reports = Inputs(problem, Settings(generations=100_000, effort=0.01)), []

    def has_part():
        return any("parts" in report for report in reports)

    final = run(inputs, reports.append, has_part, view="compare", usual_view="today")
    (first,) = [report for report in reports if "parts" in report]
    assert first["fractions"] == {"ga": 0, "iga": 0, "best": 1}
    assert not scenario_from_data(first["parts"]["best"]).results["best"].stopped
    assert [*final["results"]] == ["best"]


def test_run_keeps_the_plan_on_show_unless_it_finds_a_better(books):
    hasty = Inputs(books, Settings(effort=0.01))
    thorough = solve(books)
    poor = replace(thorough, plan=np.arange(30, dtype=np.int32), lower_bound=None)

    def after(on_show, **more):
        earlier = shown_scenario(Scenario(hasty, {"best": on_show}))
        return run(hasty, earlier=earlier, **TODAY, **more)["results"]["best"]

    assert after(thorough, stop=lambda: True)["cells"] == (thorough.plan + 1).tolist()
    assert after(poor)["score"] < poor.score


def test_stop_keeps_the_better_ga_and_iga_plans_of_the_same_inputs(brief):
    earlier = run(brief)
    stopped = run(brief, earlier=earlier, stop=lambda: True)
    assert (
        run(brief, stop=lambda: True)["results"]["iga"]["score"]
        > earlier["results"]["iga"]["score"]
    )
    assert stopped["results"] == earlier["results"]


def test_the_job_gives_pythons_answer_and_it_can_be_read_without_the_lines():
    options = {"half_life": "auto", "max_moves": "auto", "count_putaways": True}
    problem = histories.generate(histories.retail, 120, 12_000, 120, **options).problem
    inputs, lines = Inputs(problem, Settings(effort=0.05)), problem.order_lines
    answer = run(inputs, order_lines=lines_to_data(lines))
    shown = scenario_from_data(json.loads(json.dumps(answer))).results["best"]
    direct = solve(problem, settings=inputs.settings)
    assert shown.moves.records() == direct.moves.records() != []
    assert savings_data(shown) == savings_data(direct)
    assert shown.problem.demand.half_life_days

    # The same counts on other dates have the same fingerprint, but the earlier plan is stale.
    redated = lines_to_data(lines.assign(time=lines["time"].to_numpy()[::-1]))
    again = run(inputs, order_lines=redated, earlier=answer, add=True)
    assert again["fingerprint"] == answer["fingerprint"]
    assert again["results"]["best"]["cells"] != answer["results"]["best"]["cells"]


@pytest.mark.parametrize(("inbound", "their_moves"), [(4, 0), (0, "all")])
def test_under_a_budget_ga_and_iga_plan_the_task_that_they_can(inbound, their_moves):
    problem = replace(stocked_site(20, delivery=inbound), max_moves=3)
    inputs = Inputs(problem, Settings(generations=20, effort=0.05))
    results = scenario_from_data(run(inputs, view="compare", usual_view="today")).results
    budgets = {name: result.problem.max_moves for name, result in results.items()}
    assert budgets == {"ga": their_moves, "iga": their_moves, "best": 3}
    assert len({result.savings.retrieval_s.today for result in results.values()}) == 1


def test_a_damaged_earlier_result_is_an_input_error(brief):
    with pytest.raises(InputError, match="damaged"):
        run(brief, earlier={"fingerprint": fingerprints(brief)["run"], "results": {"best": 1}})


@pytest.mark.parametrize(
    ("change", "unmoved"), [({"weights": Weights(2)}, "tradeoff"), ({"max_moves": 3}, "moves")]
)
def test_a_study_stays_fresh_under_what_it_sweeps(brief, change, unmoved):
    before = fingerprints(brief)
    after = fingerprints(replace(brief, problem=replace(brief.problem, **change)))
    unchanged = [kind for kind in before if before[kind] == after[kind]]
    assert unchanged == [unmoved, "putaway", "sizing"]


@pytest.mark.slow
@pytest.mark.parametrize("sample", SAMPLES)
def test_the_stored_result_is_that_of_a_fresh_run(sample):
    """If this fails, run `make stored`."""
    inputs = sample_step(sample)["changes"]
    kept = stored.stored_result(sample, inputs)
    fresh = json.loads(json.dumps(stored.fresh_answers(sample)))
    assert kept["stored"]
    assert (kept["today"], [*kept["results"]]) == (fresh["today"], [*fresh["results"]])
    for name, measures in fresh["baselines"].items():
        assert kept["baselines"][name] == pytest.approx(measures)
    stored_best, best = scenario_from_data(kept).results["best"], fresh["results"].pop("best")
    # NumPy rounds by the kind of processor, and prices that it steers may end on another plan.
    assert stored_best.score == pytest.approx(best["score"], rel=0.005)
    assert (stored_best.lower_bound is None) == (best["lower_bound"] is None)
    assert (stored_best.lower_bound or 0) == pytest.approx(best["lower_bound"] or 0, rel=0.01)
    for name, result in fresh["results"].items():
        for key in ("cells", "evaluations", "frames"):
            assert kept["results"][name][key] == result[key], (name, key)


def test_nothing_stored_is_shown_for_other_inputs():
    inputs = sample_step("books")["changes"] | {"seed": 2}
    assert stored.stored_result("books", inputs) is None
