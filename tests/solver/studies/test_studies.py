from dataclasses import replace

import numpy as np
import pytest

from solver import Good, InputError, Problem, Rack, Settings, solve
from solver.algorithms.settings import Inputs
from solver.studies.batch import Control
from solver.studies.catalogue import study_table
from solver.studies.stability import stability
from solver.studies.task_size import draw_task, task_size
from solver.studies.tradeoff import pareto_optimal, tradeoff
from tests.demand_histories import drifting, generate
from tests.generated_sites import stocked_site


def test_stability_summarises_the_same_runs_that_solve_makes(brief):
    brief = replace(brief, settings=Settings(population=20, generations=10, effort=0.01))
    study = stability(brief, Control())
    scores = [
        solve(brief.problem, "iga", seed=s, settings=brief.settings).score for s in range(1, 21)
    ]
    assert study["scores"]["iga"] == scores
    assert [row["runs"] for row in study["rows"]] == [5, 10, 15, 20]
    expected = {"mean": np.mean(scores[:10]), "std": np.std(scores[:10], ddof=1)}
    assert study["rows"][1]["iga"] == pytest.approx(expected)
    assert stability(brief, Control(threads=1)) == study


def test_a_stopped_study_keeps_only_finished_runs(brief):
    done = []
    slow = replace(brief, settings=replace(brief.settings, generations=300))
    control = Control(lambda count, _: done.append(count), lambda: done[-1] >= 9)
    study = stability(slow, control, runs=100)
    kept = len(study["seeds"])
    assert study["stopped"]
    assert 2 <= kept < 100
    assert study["scores"] == stability(slow, Control(), runs=kept)["scores"]


def test_task_size_compares_means_and_says_where_the_rack_ends(brief):
    small = replace(brief, problem=replace(brief.problem, rack=Rack(4, 4, 3)))
    study = task_size(small, Control(), seeds=2)
    assert [row["size"] for row in study["rows"]] == [10, 20, 30, 40]
    assert "Sizes from 50 are left out" in study["note"]
    ga, iga = (
        sum(
            solve(draw_task(small.problem, 40, s), a, seed=s, settings=brief.settings).score
            for s in (1, 2)
        )
        for a in ("ga", "iga")
    )
    assert study_table(study)[-1]["Score gain (%)"] == pytest.approx(100 * (1 - iga / ga))
    assert study["rows"][-1]["fill_percent"] == pytest.approx(100 * 40 / 48)


def test_a_drawn_task_repeats_goods_only_beyond_the_table(books):
    problem = Problem([Good("stock", 1, 1, locations=[(5, 5, 1)]), *books.goods])
    small, large = (draw_task(problem, size, 3).goods for size in (20, 50))
    assert (len(small), len({good.id for good in small})) == (21, 21)
    assert (len(large), len({good.id for good in large})) == (51, 31)
    assert large[0] == problem.goods[0]


def test_a_plan_is_beaten_only_by_one_at_least_as_good_on_all_terms():
    assert pareto_optimal([(1, 1, 3), (1, 1, 4), (2, 0, 9), (1, 1, 3)]) == [True, False, True, True]


def test_tradeoff_rows_describe_their_plans(brief):
    study, objective = tradeoff(brief, Control()), brief.problem.objective
    assert len(study["rows"]) >= 30
    for row, codes in zip(study["rows"], study["plans"], strict=True):
        units = objective.in_planner_units(objective.terms(np.array(codes) - 1))
        assert (row["travel_s"], row["gravity_m"], row["dispersion_m"]) == units
    fastest = min(study["rows"], key=lambda row: row["travel_s"])["weights"]
    assert fastest["travel"] > fastest["dispersion"]


def test_under_a_number_of_moves_stability_runs_the_best_plan_alone():
    problem, brief = replace(stocked_site(40), max_moves=4), Settings(effort=0.02)
    study = stability(Inputs(problem, brief), Control(), runs=2)
    scores = [solve(problem, seed=seed, settings=brief, bound=False).score for seed in (1, 2)]
    assert study["scores"] == {"best": scores}
    assert [*study_table(study)[0]] == ["Runs", "Best plan mean", "Best plan std. dev."]


def test_a_drawn_task_is_not_weighted_by_the_half_life_twice():
    site = generate(drifting, 20, 2000, 60, half_life=7).problem
    problem = replace(site, goods=[replace(good, locations=()) for good in site.goods])
    assert draw_task(problem, 20, 1).loads.turnover == pytest.approx(problem.loads.turnover)


def test_a_drawn_task_that_does_not_fit_is_refused_rather_than_made_smaller(books):
    with pytest.raises(InputError, match="Too many loads"):
        draw_task(replace(books, rack=Rack(4, 4, 3), place_what_fits=True), 50, 1)
