from dataclasses import replace

import pytest

from components.figures.colours import HEAT
from components.report.documents import Cover, faces_sheet, report, work_sheet
from components.state.current_result import fingerprints
from components.text.work_list import Work
from solver import Good, Problem, Rack, solve
from solver.algorithms.settings import Inputs
from solver.files.scenarios.scenario import Scenario
from tests.components.test_study_text import study, traded
from tests.generated_sites import stocked_site

MARKUP = "</script><img src=x onerror=alert(1)>"


def scenario_of(problem, name=""):
    return Scenario(Inputs(problem), {"best": solve(problem)}, name=name, site_name=name)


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


def test_the_decision_comes_first_and_scenarios_are_compared(marked_up):
    text = text_of(marked_up, compared=[replace(marked_up, name=name) for name in "AB"])
    parts = [
        'id="decision"',
        "What it costs",
        'id="picture"',
        "What was assumed",
        "Approved by",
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


def test_the_first_page_marks_what_is_assumed(marked_up):
    def first_page(scenario):
        return text_of(scenario).partition("Approved by")[0]

    assert "<mark" not in first_page(marked_up)
    marked = first_page(replace(marked_up, assumed=("crane",)))
    assert "<th>Crane</th><td><mark>assumed" in marked
    assert "<th>Bin size</th><td>Bins" in marked


def test_the_settings_of_the_ga_appear_only_with_its_plan(marked_up):
    problem = marked_up.inputs.problem
    both = replace(marked_up, results={"ga": solve(problem, "ga"), **marked_up.results})
    assert "crossover" not in text_of(marked_up).lower()
    assert "Crossover" in text_of(both)


def test_the_crews_sheet_names_its_site_and_plan_and_says_when_it_is_stale():
    fast = Good("fast", 9, locations=[(1, 3, 1)], lot="L-7", expiry="2027-01-31", reserved=True)
    goods = [Good("slow", 0, locations=[(1, 1, 1)]), Good("mid", 5, locations=[(1, 2, 1)]), fast]
    work = Work(solve(Problem(goods, Rack(1, 3, 1), max_moves="all")))
    sheet = work_sheet(work, MARKUP)
    assert "<img" not in sheet
    for words in (
        f"Plan {work.number}",
        "Lot L-7",
        "Expiry 2027-01-31",
        "Reserved load",
        "Signature",
    ):
        assert words in sheet
    # The two loads swap bins, so one of them waits at the I/O point until the last step.
    assert (len(work.steps), sheet.count('<tr class="may-stop">')) == (3, 1)
    assert "of the gain" not in sheet
    assert "OUT OF DATE" not in sheet
    assert "OUT OF DATE" in work_sheet(work, stale=True)


def test_under_flow_stock_without_bins_gets_no_work_list():
    goods = [Good("a", 2, loads=3), Good("b", 1)]
    flow, dedicated = (
        text_of(scenario_of(Problem(goods, operation=one))) for one in ("flow", "dedicated")
    )
    assert "Moves will not pay" in flow
    assert ("<h2>Work list" in flow, "<h2>Work list" in dedicated) == (False, True)


def test_a_printed_aisle_has_the_legend_of_its_colours(marked_up):
    sheet = faces_sheet(Work(marked_up.results["best"]), 0, "turnover", "Leeds")
    assert f'background: {HEAT[0]}"></span>Slow movers' in sheet
    assert "Leeds · Plan" in sheet
