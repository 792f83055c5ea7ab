"""The day that the page plays back, against hand arithmetic and the study's own events."""

import json

import numpy as np
import pytest

from components.figures.putaway import putaway_section
from components.panels.cranes.playback_data import dedicated_playback, flow_playback
from components.text.playback import playback_finding
from components.text.putaway import capacity_in_replay, cycles_in_replay
from solver import Good, Problem, Rack
from solver.algorithms.settings import Inputs
from solver.studies.batch import Control
from solver.studies.putaway.public import PutawayResult
from solver.studies.putaway.study import compare_rules, summary_of
from tests.generated_sites import generated_log
from tests.solver.studies.test_backtest import lines_of


def test_a_dedicated_day_is_the_busiest_one_under_both_plans():
    # Rows 1 and 3 are 1.5 and 3.5 m along and 0.5 m up: 2.33 and 4.33 s.
    goods = [Good("fast", 3, locations=[(1, 3, 1)]), Good("slow", 1, locations=[(1, 1, 1)])]
    problem = Problem(goods, Rack(1, 3, 1))
    lines = lines_of(("slow", 0, 9), ("fast", 1, 60), ("fast", 1, 65), ("other", 1, 70))
    plans = {"Today": np.array([2, 0]), "Best plan": np.array([0, 2])}
    playback = dedicated_playback(problem, plans, lines)
    today, planned = playback["sides"]
    assert (today["bins"], planned["bins"], today["colours"]) == ("A B", "B A", "BB")
    assert (today["start"], today["end"]) == ([60, 78.67], [78.67, 97.33])
    assert today["totals"] == pytest.approx({"loads": 2, "metres": 16, "travel_seconds": 52 / 3})
    assert planned["totals"]["metres"] == 8
    untimed = dedicated_playback(problem, plans, lines.assign(timed=False))
    assert "spread_over_hours" not in playback
    assert (untimed["spread_over_hours"], untimed["sides"][0]["arrival"]) == (8, [0, 4 * 3600])
    assert playback_finding(playback["day"], [today["totals"], planned["totals"]]) == (
        "On 3 March 2026 the cranes carry the same 2 loads in 46 % less travel time."
    )


@pytest.fixture(scope="module")
def comparison():
    movements, stock = generated_log(30, 270, 30, 4, seed=1)
    return compare_rules(Inputs(Problem(stock, Rack(4, 16, 6))), Control(), movements)


def test_a_flow_day_has_the_studys_own_events_and_fills_only_empty_bins(comparison):
    playback, result = flow_playback(comparison), PutawayResult(summary_of(comparison), comparison)
    for side, rule in zip(playback["sides"], ("closest", "classes"), strict=True):
        events = result.events(rule)
        day = events[events["arrival"].dt.strftime("%Y-%m-%d") == playback["day"]]
        assert len(day) == events["arrival"].dt.date.value_counts().max()
        ends = (day["end"] - day["arrival"].dt.normalize()).dt.total_seconds()
        assert side["end"] == pytest.approx(ends.tolist(), abs=0.01)
        assert result.summary["busiest_day"]["day"] == playback["day"]
        assert result.summary["busiest_day"]["totals"][rule] == side["totals"]
        assert side["totals"]["loads"] == len(day)
        bins = [*side["bins"]]
        for cell, is_putaway, colour in zip(
            side["cell"], side["is_putaway"], side["colours"], strict=True
        ):
            assert bins[cell] == (" " if is_putaway else colour)
            bins[cell] = colour if is_putaway else " "


def test_the_studys_sentence_agrees_with_its_table(comparison):
    section = putaway_section(summary_of(comparison), comparison.storage.rack)
    rules = {row[0]: row for row in section.tables[0].rows}
    closest, classes = rules["Closest open bin"], rules["Classes by stay"]
    hours = float(closest[3]) - float(classes[3])
    assert section.paragraphs[0].endswith(
        f"by {classes[2]} against the closest open bin, or {hours:.1f} crane hours per week."
    )
    assert sum(int(row[3]) for row in section.tables[-1].rows) == 4 * 16 * 6
    assert json.dumps(section.figures, allow_nan=False)


def test_the_cranes_capacity_in_a_replay_is_that_of_its_busiest_crane(comparison):
    study = summary_of(comparison)
    events = PutawayResult(study, comparison).events("classes")
    seconds = (events["end"] - events["start"]).dt.total_seconds()
    per_hour = 3600 * len(events) / seconds.groupby(events["crane"]).sum().max()
    assert f"can handle {per_hour:.0f} movements per hour" in capacity_in_replay(study)[0]
    cycle, rate, *_ = cycles_in_replay(study, comparison.storage.rack).rows
    assert (cycle[2], rate[2]) == (f"{seconds.mean():.1f}", f"{per_hour:.0f}")
