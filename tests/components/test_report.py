from dataclasses import replace

import pytest
from tests.components.test_study_findings import study, traded

from components.report.documents import Cover, report
from components.state.current_result import fingerprints
from components.text.work_list import Work
from solver import Good, Problem, solve
from solver.algorithms.settings import Inputs
from solver.files.samples import stocked_site
from solver.files.scenarios.scenario import Scenario

MARKUP = "</script><img src=x onerror=alert(1)>"


def scenario_of(problem, name=""):
    return Scenario(Inputs(problem), {"best": solve(problem)}, name=name)


def text_of(scenario, cover=None, **more):
    lists = [("Work list", Work(scenario.results["best"]))]
    return report(scenario, lists, cover or Cover(), **more).partition("<script>")[0]


@pytest.fixture(scope="module")
def marked_up():
    return scenario_of(Problem([Good(MARKUP, 2, 1, MARKUP), Good("b", 1, 1, MARKUP)]), MARKUP)


def test_a_users_text_stays_text(marked_up):
    text = text_of(marked_up, Cover(MARKUP, MARKUP, MARKUP), compared=[marked_up, marked_up])
    assert "<img" not in text
    assert "<h1>&lt;/script&gt;&lt;img" in text


def test_the_recommendation_comes_first_and_scenarios_are_compared(marked_up):
    text = text_of(marked_up, compared=[replace(marked_up, name=name) for name in "AB"])
    parts = [
        '"verdict"',
        "and proposed</h2>",
        "<h2>Cranes",
        "A against B",
        "<h2>Work list",
        "faces<",
    ]
    assert sorted(parts, key=text.index) == parts


def test_a_study_of_other_inputs_is_named_and_left_out(marked_up):
    sweep = study("tradeoff", [traded(2, 4, 300)]) | {"note": ""}
    own = fingerprints(marked_up.inputs)["tradeoff"]
    current, other = (text_of(marked_up, studies=[sweep | {"fingerprint": f}]) for f in (own, "0"))
    assert ("<h2>Trade-offs" in current, "left-out" in current) == (True, False)
    assert ("<h2>Trade-offs" in other, "other inputs: Trade-offs" in other) == (False, True)


def test_a_large_rack_shows_the_faces_of_the_aisle_that_changes_most():
    site = scenario_of(stocked_site(2900, delivery=1))
    aisle = site.results["best"].to_frame()["aisle"].iloc[-1]
    faces = text_of(site).partition('id="faces"')[2]
    assert faces.count("<figure") == faces.count(f"</b> Aisle {aisle},") > 0
