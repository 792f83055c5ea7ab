"""Which load a retrieval takes, the opening stock, and the bin that each rule chooses."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solver import Bin, Bins, Cell, Good, InputError, Problem, Rack, Rules
from solver.studies.replay.cranes import Replay
from solver.studies.replay.from_movements import check_rack_size, log_of_lines, log_of_movements
from solver.studies.replay.jobs import Jobs
from solver.studies.replay.storage import Rule, Storage
from tests.generated_sites import generated_log
from tests.solver.studies.plain_replay import plain_replay

MONDAY = pd.Timestamp("2026-03-02 08:00")


def movements_of(text, hours_apart=1):
    """From "+A -A -B:P7 +B@3": direction, SKU, and perhaps :pallet and @cell. Line 2 is first."""
    rows = []
    for step, word in enumerate(text.split()):
        rest, _, cell = word[1:].partition("@")
        name, _, pallet = rest.partition(":")
        time = MONDAY + pd.Timedelta(hours=step * hours_apart)
        rows.append((time, name, int(word[0] + "1"), 1, pallet, int(cell or -1), step + 2))
    columns = ["time", "id", "direction", "loads", "pallet", "cell", "line"]
    return pd.DataFrame(rows, columns=columns)


def log_of(text, goods=None, **problem):
    movements = movements_of(text) if isinstance(text, str) else text
    movements.attrs["has_stock"] = goods is not None
    return log_of_movements(Problem(goods or [Good("A")], **problem), movements, 8)


def opening_of(log):
    return Counter(log.skus[sku].id for sku in log.sku[: log.opening])


def notices_of(log):
    return {notice.code: notice for notice in log.notices}


def test_the_opening_stock_is_the_closing_stock_less_put_aways_plus_retrievals():
    log = log_of("+A +A -A -B", [Good("A", loads=4), Good("C", loads=2)])
    assert (opening_of(log), log.notices) == ({"A": 3, "B": 1, "C": 2}, [])


def test_without_a_stock_file_the_opening_stock_is_what_the_log_needs():
    log = log_of("+A -A -A -A +A +A +B")
    assert (opening_of(log), [*notices_of(log)]) == ({"A": 2}, ["no_closing_stock"])
    assert "only the 2 loads that the log needs" in str(log.notices[0])


def test_inbound_loads_beside_located_stock_are_not_yet_in_the_rack():
    assert opening_of(log_of("+B", [Good("A", loads=3, locations=[(1, 1, 1)]), Good("B")])) == {
        "A": 1
    }


def test_a_log_that_disagrees_with_the_stock_is_named_with_its_lines():
    log = log_of("+B +B +B -A -A +A +A", [Good("A"), Good("B")])
    assert opening_of(log) == {"A": 2}
    notice = notices_of(log)["log_disagrees"]
    assert notice.parameters == {"count": 2, "cases": ["B (line 2)", "A (line 6)"], "loads": 3}
    assert "2 SKUs: B (line 2), A (line 6)" in notice.message


def test_a_retrieval_takes_its_pallet_or_its_bin_and_else_the_oldest_load():
    # Load 0 is the opening stock, and the put-aways bring loads 1 to 4.
    log = log_of("+A:P1 +A:P2 +A@7 +A -A -A@7 -A -A:P1 -A")
    assert log_of("+A +A -A -A -A").load.tolist() == [1, 2, 0, 1, 2]
    assert log.load[4:].tolist() == [0, 3, 2, 1, 4]


def test_a_pallet_that_never_arrived_was_in_the_opening_stock():
    log = log_of("+A:P2 -A:P1")
    assert (log.opening, log.load.tolist()) == (1, [1, 0])
    assert log_of("+A -A:P1").opening == 0


def test_a_pallet_that_leaves_or_arrives_twice_is_counted_with_its_lines():
    log = log_of("+A:P1 -A:P1 +A:P1 -A:P1 -A:P1 +A:P2 +A:P2 -A:P1")
    assert len(log) == 8
    assert notices_of(log)["pallet_leaves_twice"].parameters == {"count": 2, "lines": [6, 9]}
    assert "(line 8)" in notices_of(log)["pallet_arrives_twice"].message


def test_bins_that_contradict_the_log_and_pallets_that_contradict_the_stock_are_named():
    log = log_of("+A@3 +A@3 -A@3 -A:P9@3", [Good("A", locations=[(5, 5, 1)], pallet="P9")])
    assert {code: one.parameters["lines"] for code, one in notices_of(log).items()} == {
        "bin_filled_twice": [3],
        "bin_emptied_twice": [5],
        "retrieved_pallet_in_stock": [5],
    }


def test_rows_may_be_unsorted_undated_of_several_loads_or_of_a_mixed_pallet():
    rows = movements_of("+A -A +B:P1 +C:P1 -B")
    rows.loc[0, "loads"], rows.loc[3, "time"], rows.loc[4, "time"] = 3, rows["time"][2], pd.NaT
    log = log_of(rows.iloc[[2, 3, 1, 4, 0]], [Good("A", loads=2), Good("B")])
    assert [log.skus[sku].id for sku in log.sku[log.load]] == [*"AAAAB"]
    assert log.is_putaway.tolist() == [True, True, True, False, True]
    lines = {code: notice.parameters["lines"] for code, notice in notices_of(log).items()}
    assert lines == {"undated_movements": [6], "mixed_pallets": [5]}


def test_the_logs_bins_follow_a_rack_that_was_resized_after_reading():
    movements = movements_of("+A@5 +A@11 +A")
    movements.attrs["shape"] = (2, 2, 3)
    log = log_of(movements, rack=Rack(1, 2, 4))
    assert log.named_cell.tolist() == [6, -1, -1]
    assert notices_of(log)["movement_outside_rack"].parameters["lines"] == [3]


def test_order_lines_alone_are_replaced_that_night():
    lines = movements_of("-A -A -X -A", hours_apart=8)[["time", "id"]]
    log = log_of_lines(Problem([Good("A", loads=2)]), lines, 8)
    assert log.is_putaway.tolist() == [False, False, True, True, False, True]
    assert (log.day.tolist(), log.opening) == ([0, 0, 0, 0, 1, 1], 2)
    assert [notice.code for notice in log.notices] == ["replaced_at_night", "lines_left_out"]
    assert "sooner" not in str(log.notices[0])


def test_a_sku_that_runs_out_during_the_day_is_replaced_sooner_and_no_stock_is_invented():
    lines = movements_of("-A -B -A -A", hours_apart=0)[["time", "id"]]
    log = log_of_lines(Problem([Good("A"), Good("B")]), lines, 8)
    steps = zip(log.is_putaway.tolist(), log.sku[log.load], strict=True)
    replayed = " ".join("-+"[is_putaway] + log.skus[sku].id for is_putaway, sku in steps)
    assert replayed == "-A -B +A -A +A -A +A +B"
    assert log.stock_levels().max() == log.opening == 2
    assert "2 loads had to come sooner" in str(log.notices[0])


def test_opening_loads_start_where_a_file_has_them_and_else_at_random():
    problem = Problem([Good("A", locations=[(2, 2, 2)]), Good("B", locations=[(3, 3, 3)])])
    log = log_of_movements(problem, movements_of("-A@9 -B"), 8)
    first, second = (Storage(problem, log, seed).opening_layout() for seed in (1, 2))
    code = problem.rack.code
    assert first[[0, 1, 3]].tolist() == [9, code(Cell(2, 2, 2)) - 1, code(Cell(3, 3, 3)) - 1]
    assert (first != second).tolist() == [False, False, True, False]


@pytest.mark.parametrize("seed", range(4))
def test_the_rules_choose_the_same_bins_as_their_definition(seed):
    movements, stock = generated_log(24, 70, 12, 3, seed)
    rack = Rack(6, 8, 4, travel="simultaneous" if seed % 2 else "sequential")
    heavy, cold, tall = (good.id for good in sorted(stock, key=lambda good: good.loads)[2:5])
    goods = [
        replace(good, mass=90 if good.id == heavy else 10, height=1.5 if good.id == tall else 1)
        for good in stock
    ]
    goods = [replace(good, category="Cold" * (good.id == cold)) for good in goods]
    cells = [rack.cell(code) for code in range(1, rack.size + 1)]
    bins = Bins([Bin(cell, height=1.2 if cell.row < 3 else 2) for cell in cells[1:]])
    rules = Rules(["2-2-*"], {1: 50}, {"Cold": "5..6-*-*"}, {"Cold": "6-4..8-*"})
    problem = Problem(goods, rack, rules=rules, bins=bins)
    known = {good.id for good in goods}

    def allows(sku, cell):
        return (
            cell != cells[0]
            and cell[:2] != (2, 2)
            and (cell.level > 1 or (sku != heavy and sku in known))
            and (cell.row >= 3 or sku != tall)
            and (cell.column >= 5 if sku == cold else cell.column < 6 or cell.row < 4)
        )

    log = log_of_movements(problem, movements, 8)
    storage, whole = Storage(problem, log, seed), slice(0, len(log))
    start, ids = storage.opening_layout(), [good.id for good in log.skus]
    opening = [(ids[log.sku[n]], cells[start[n]]) for n in range(log.opening)]
    assert all(allows(*one) for one in opening)
    first_rank = storage.ranking.tier_start[np.arange(len(ids)) % 3 * 88]
    floors = dict(zip(ids, storage.times[first_rank], strict=True))
    steps = [*zip(movements["id"], movements["direction"], strict=True)]
    for rule, from_s in ((Rule(), lambda _: 0), (Rule(first_rank), floors.get)):
        chosen = [cells[n] for n in storage.run(start, whole, rule).jobs.cell]
        assert chosen == plain_replay(rack, opening, steps, from_s, allows)

    held = {cell for _, cell in opening}
    at_random = storage.run(start, whole, Rule(is_random=True)).jobs.cell
    for (sku, direction), n in zip(steps, at_random, strict=True):
        assert allows(sku, cells[n])
        assert (cells[n] in held) == (direction < 0)
        held ^= {cells[n]}


@pytest.mark.parametrize("stock", [1, 396])
def test_the_random_rule_takes_every_free_bin_equally_often(stock):
    problem = Problem([Good("B", loads=stock)])
    log = log_of_movements(problem, movements_of("+A -A " * 8000), 8)
    storage = Storage(problem, log, 1)
    jobs = storage.run(storage.opening_layout(), slice(0, len(log)), Rule(is_random=True)).jobs
    counts = [*Counter(jobs.cell[jobs.is_putaway].tolist()).values()]
    expected = 8000 / (400 - stock)
    assert len(counts) == 400 - stock
    assert np.abs(np.array(counts) - expected).max() < 5 * expected**0.5


def test_a_log_that_overfills_the_rack_or_a_zone_is_refused_with_the_day_and_the_bins():
    def refusal(**problem):
        problem = Problem([Good("A", category="Cold")], **problem)
        log = log_of_movements(problem, movements_of("+A +A +A +A -A -A -A", 24), 8)
        with pytest.raises(InputError) as caught:
            Storage(problem, log, 1).check_room()
        return str(caught.value)

    assert refusal(rack=Rack(1, 2, 1)).startswith(
        "The log overfills the rack on 2026-03-04: it needs 4 bins on 2026-03-05, its fullest day, "
        "and the rack has 2"
    )
    in_zone = refusal(rules=Rules(zones={"Cold": "1-1..3-1"}))
    assert "on 2026-03-05: it needs 4 bins on that day for A, and the rules" in in_zone


def test_a_closing_stock_that_overfills_the_rack_is_refused_in_the_same_words():
    with pytest.raises(InputError, match="on 2026-03-03: it needs 5 bins on 2026-03-04, its full"):
        check_rack_size([Good("A", loads=4)], Rack(1, 3, 1), movements_of("+A +A +A -A", 24))


def test_weeks_are_counted_in_working_days():
    """Three weeks from a Monday, with work on every day or on five days of each."""
    every_day = movements_of("+A -A " * 10 + "+A", 24)
    weekdays = log_of(every_day[every_day["time"].dt.day_of_week < 5].copy())
    assert [weekdays.weeks_from(day) for day in (7, 14, 17)] == pytest.approx([2, 1, 0.4])
    assert log_of(every_day).weeks_from(17) == pytest.approx(4 / 7)


def test_the_events_of_a_small_day():
    # The cycles to 1-1-1 and 3-1-1 take 14.67 s, and that to 1-2-1 takes 16.67 s.
    cells, is_putaway = np.array([0, 4, 80]), np.array([True, False, False])
    replay = Replay(Rack(), Jobs(cells, is_putaway, np.array([1, 1, 1]), np.array([0.0, 5, 5])))
    events = replay.event_table(np.datetime64("2026-03-02"))
    assert events[["from", "to"]].to_numpy().tolist() == [
        ["I/O point", "1-1-1"],
        ["1-2-1", "I/O point"],
        ["3-1-1", "I/O point"],
    ]
    assert events["crane"].astype(str).tolist() == ["1", "1", "2"]
    times = events[["start", "end"]] - pd.Timestamp("2026-03-03")
    expected = [0, 14.667, 14.667, 31.333, 5, 19.667]
    assert (times.to_numpy() / np.timedelta64(1, "s")).ravel() == pytest.approx(expected, abs=1e-3)
