import pytest

from components.figures.studies import study_figure
from components.panels.studies.chosen_plan import place_on_show
from components.text.studies import study_in_words, study_text_table


def traded(travel, spread, per_hour, balance=0, unbeaten=True):
    return {
        "weights": {"travel": travel, "gravity": 1, "dispersion": 1, "balance": balance},
        "travel_s": travel,
        "gravity_m": 1.0,
        "dispersion_m": spread,
        "retrievals_an_hour": per_hour,
        "unbeaten": unbeaten,
    }


def study(kind, rows):
    plans = [[place + 1] for place in range(len(rows))]
    return {"study": kind, "rows": rows, "plans": plans, "stopped": False}


def budget(moves, gain, days=None):
    return {
        "budget": moves,
        "moves": moves,
        "gain_percent": gain,
        "travel_s": 9.0,
        "move_seconds": 60.0 * moves,
        "payback_retrievals": days and 100 * days,
        "payback_days": days,
    }


@pytest.mark.parametrize(("balance", "plans"), [(0, 2), (1, 3)])
def test_sentence_chart_and_table_count_the_same_plans(balance, plans):
    rows = [traded(5, 1, 300), traded(2, 4, 300), traded(2, 4, 400, balance)]
    sweep = study("tradeoff", [*rows, traded(6, 6, 100, unbeaten=False)])
    assert (
        study_in_words(sweep)
        == f"Of 4 weightings, {plans} plans cannot be beaten on every aim at once."
    )
    assert len(study_figure(sweep)["data"][0]["x"]) == plans
    table = study_text_table(sweep)
    assert len(table.rows) == plans
    assert table.rows[0][0] == ("2 : 1 : 1 : 0" if balance else "2 : 1 : 1")


def test_the_plan_on_show_is_ringed_and_no_other():
    sweep = study("tradeoff", [traded(5, 1, 300), traded(2, 4, 400)])
    picked = place_on_show(sweep, {"cells": [1]})
    ring = study_figure(sweep, picked, "retrievals_an_hour")["data"][-1]
    assert (ring["name"], ring["x"], ring["y"]) == ("Current plan", [5], [300])
    assert place_on_show(sweep, {"cells": [9]}) is None
    assert len(study_figure(sweep)["data"]) == 1


def test_without_net_hours_the_study_of_moves_names_the_first_budget_with_half_the_gain():
    curve = study(
        "moves", [budget(0, 0), budget(5, 8, 0.4), budget(20, 13, 2.1), budget(200, 20, 9)]
    )
    assert study_in_words(curve) == "20 moves achieve 65 % of the improvement that 200 moves give."
    table = study_text_table(curve)
    assert table.headers[-1] == "Payback"
    assert [row[-1] for row in table.rows] == ["–", "1 day", "3 days", "9 days"]
    assert study_in_words(study("moves", [budget(0, 0), budget(0, 0)])) == "No move pays."
    assert study_in_words(study("moves", [budget(7, -3)])) == "The rules require 7 moves."


def test_the_study_of_moves_draws_net_hours_and_marks_the_best():
    net_hours = {0: 0.0, 5: 2.5, 20: 4.0, 200: -1.5}
    rows = [budget(moves, moves) | {"net_hours": hours} for moves, hours in net_hours.items()]
    curve = study("moves", rows) | {"best_row": 2, "payback_days": 30, "operation": "dedicated"}
    drawn = study_figure(curve)
    (mark,) = drawn["layout"]["annotations"]
    assert drawn["data"][0]["y"] == [*net_hours.values()]
    assert (mark["x"], mark["y"]) == (drawn["data"][0]["x"][2], 4.0)
    assert "20 moves" in mark["text"]
    assert [row[-1] for row in study_text_table(curve).rows] == ["0.0", "2.5", "4.0", "−1.5"]
    assert "is 20" in study_in_words(curve)
