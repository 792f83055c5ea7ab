"""The crane simulation against a referee, a SimPy model, formulas and hand arithmetic."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solver import Good, InputError, Problem, Rack, Rules
from solver.algorithms.settings import Inputs
from solver.files.scenarios.fingerprint import fingerprint, fingerprints_without
from solver.files.scenarios.inputs_data import inputs_from_data, inputs_to_data
from solver.model.cranes import STACKER_CRANE
from solver.studies.batch import Control
from solver.studies.putaway.events import crane_events
from solver.studies.putaway.study import compare_rules, summary_of
from solver.studies.replay.cranes import Replay
from solver.studies.replay.from_movements import log_of_movements
from solver.studies.replay.jobs import DAY, Jobs
from solver.studies.replay.storage import Rule, Storage
from solver.text.putaway import findings, row_of
from tests import reference
from tests.generated_sites import generated_log
from tests.simpy_cranes import DoubleDeepModel
from tests.solver.studies.referee import Referee
from tests.solver.studies.test_backtest import lines_of, rows_of, run
from tests.solver.studies.test_replay import movements_of

DEEP = Rack(8, 9, 3, depth=2, places_per_bay=3, cell_length=2, handling=8)
# One aisle with one level, whose right side is blocked: lanes 2-1-1 to 2-4-1.
ONE_SIDE, LEFT_ONLY = Rack(4, 4, 1, depth=2), Rules(blocked=["3..4-*-*"])


def busy_site(rack, stock=150, seed=1):
    """Each day's movements come within 50 minutes, so that queues build up."""
    movements, goods = generated_log(20, stock, 9, 1.5, seed)
    day = movements["time"].dt.normalize()
    movements["time"] = (day + (movements["time"] - day) / 20).dt.floor("s")
    mass = {f"S{number:02}": 300 + 200 * (number % 5) for number in range(1, 21)}
    goods = [replace(good, mass=mass[good.id]) for good in goods]
    # Under the tightest limits some loads find no bin, and the referee must see that too.
    problem = Problem(goods, rack, place_what_fits=True)
    return problem, movements.assign(mass=movements["id"].map(mass)), mass


def compared(problem, movements):
    return compare_rules(Inputs(problem), Control(), movements)


def replay_of(problem, text, rule=None, hours_apart=1):
    """The goods' locations are the opening stock, the oldest load first."""
    movements = movements_of(text, hours_apart)
    log = log_of_movements(problem, movements, 8)
    storage = Storage(problem, log, 1)
    jobs = storage.run(storage.opening_layout(), slice(0, len(log)), rule or Rule()).jobs
    return Replay(problem.rack, jobs.placed())


def bins_of(replay):
    """Those that the cranes visit, in order."""
    return " ".join(replay.rack.bins[replay.stops.place[replay.stops.place >= 0]])


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"cycles": "dual"},
        {"crane_loads": 2, "beam_limit": 2000},
        {"cycles": "dual", "beam_limit": 2100, "bay_limit": 5400, **STACKER_CRANE},
        {"cycles": "dual", "crane_loads": 2, "bay_limit": 5400, "output_end": "last"},
        {"cycles": "dual", "depth": 1, "beam_limit": 1900, "io_height": 1},
        {"cycles": "dual", "crane_loads": 2, "columns": 16, "rows": 4},
    ],
    ids=str,
)
def test_the_referee_passes_every_rule(changes):
    rack = replace(DEEP, **changes)
    problem, movements, mass = busy_site(rack, stock=140)
    comparison = compared(problem, movements)
    study = summary_of(comparison)
    later = movements[movements["time"] >= study["plan_until"]]
    seconds = (later["time"] - pd.Timestamp(study["plan_until"])).dt.total_seconds()
    for row in study["rows"]:
        referee = Referee(rack, mass, fills_rear_first=not problem.space.beams.apply)
        referee.check(crane_events(comparison, row["rule"]))
        assert referee.relocations + referee.waited_outside == row["relocations"]
        assert len(referee.movements) == study["movements"] - row["unplaced"]
        assert (row["dual_percent"] > 10) == (rack.cycles == "dual")
        if not referee.waited_outside:
            assert row["dual_percent"] == pytest.approx(
                100 * referee.paired / len(referee.movements)
            )
        served = defaultdict(list)
        for (_, place), (sku, time) in referee.movements.items():
            served[sku, 1 if place == "input" else -1].append(time)
        for key, asked in seconds.groupby([later["id"], later["direction"]]):
            assert (np.sort(served[key]) > asked[: len(served[key])]).all()
    assert (row_of(study, "closest")["relocations"] > 0) == (rack.depth == 2)


def test_the_referee_notices_each_fault():
    problem, movements, mass = busy_site(replace(DEEP, cycles="dual"))
    events, rack = crane_events(compared(problem, movements), "closest"), problem.rack
    turned = events["bin"].str.replace(r"^[12]-", lambda m: f"{3 - int(m[0][0])}-", regex=True)
    for fault, other_rack, other_events in (
        ("too fast", replace(rack, rear_handling=2.1), events),
        ("overloaded", replace(rack, beam_limit=2100), events),
        ("reaches through", replace(rack, rear_handling=0), events.assign(bin=turned)),
        ("two loads", rack, events.replace({"bin": {"1-1-1": "1-2-1"}})),
    ):
        with pytest.raises(AssertionError, match=fault):
            Referee(other_rack, mass).check(other_events)


@pytest.mark.parametrize("crane", [{}, STACKER_CRANE])
def test_a_double_deep_replay_with_dual_cycles_equals_a_simpy_model(crane):
    rack = replace(DEEP, rows=12, cycles="dual", **crane)
    problem, movements, _ = busy_site(rack)
    log = log_of_movements(problem, movements, 8)
    storage = Storage(problem, log, 1)
    opening = storage.opening_layout()
    replay = Replay(rack, storage.run(opening, slice(0, len(log)), Rule()).jobs)
    stock = [(log.sku[n], tuple(rack.cell(opening[n] + 1))) for n in range(log.opening)]
    steps = [*zip(log.day * DAY + log.second, log.sku[log.load], log.is_putaway, strict=True)]
    p95 = np.percentile(replay.lead_times()[~log.is_putaway], 95)
    ours = replay.work.sum() / 3600, 100 * replay.is_paired.mean(), replay.jobs.relocations, p95
    assert ours == pytest.approx(DoubleDeepModel(rack, stock).figures(steps))
    assert min(ours) > 1


def test_limits_that_are_never_reached_change_nothing():
    rack = replace(DEEP, cycles="dual")
    problem, movements, _ = busy_site(rack)
    problem = replace(problem, goods=[replace(good, mass=1) for good in problem.goods])
    free, limited = (
        summary_of(compared(replace(problem, rack=one), movements.assign(mass=1)))["rows"]
        for one in (replace(rack, bay_limit=1e6), replace(rack, beam_limit=50, bay_limit=50))
    )
    assert free == limited


def test_dual_cycles_with_full_queues_take_as_long_as_bozer_and_white_say():
    rack = Rack(2, 150, 100, 1, 0.4, 0.2, start_width=0, travel="simultaneous", cycles="dual")
    count, longest, shape = 100_000, 60, (20 / 0.6) / 60
    cells = np.random.default_rng(1).integers(rack.size, size=count)
    jobs = Jobs(cells, np.arange(count) % 2 == 0, np.zeros(count, int), np.zeros(count))
    replay = Replay(rack, jobs)
    dual = longest * (4 / 3 + shape**2 / 2 - shape**3 / 30) + 4 * rack.handling
    assert replay.is_paired.mean() > 0.999
    assert replay.events().end.max() / (count / 2) == pytest.approx(dual, rel=0.005)


@pytest.mark.parametrize("fill", [0.6, 0.85])
@pytest.mark.parametrize("empty_lanes_first", [True, False])
def test_the_chance_of_a_relocation_when_all_skus_differ(fill, empty_lanes_first):
    rack, generator = Rack(4, 30, 8, depth=2), np.random.default_rng(2)
    held, words = [*range(round(fill * rack.size))], []
    for new in range(len(held), len(held) + 12_000):
        place = generator.integers(len(held))
        words += [f"-{held[place]}", f"+{new}"]
        held[place] = new
    problem = Problem([Good(str(name)) for name in held], rack)
    rule = Rule(is_random=True, fills_lanes=empty_lanes_first)
    jobs = replay_of(problem, " ".join(words), rule).jobs.part(slice(8000, None))
    chance = (2 * fill - 1) / (2 * fill) if empty_lanes_first else fill / (1 + fill)
    assert jobs.relocations / 8000 == pytest.approx(chance, abs=0.02)


@pytest.mark.parametrize(
    ("changes", "ends"),
    [
        # Rows 1 to 4 are 2 to 5 s from the I/O point, and handling takes 5 s.
        ({}, [14, 30, 48, 68]),
        ({"cycles": "dual"}, [28, 58, 28, 58]),
        ({"crane_loads": 2}, [21, 21, 46, 46]),
        ({"cycles": "dual", "crane_loads": 2}, [40, 40, 40, 40]),
        # The output is 7 s from the input, and the second trip starts with the run back.
        ({"cycles": "dual", "output_end": "last"}, [27, 61, 27, 61]),
    ],
)
@pytest.mark.parametrize("compiled", [True, False])
def test_the_trips_of_two_put_aways_and_two_retrievals(changes, ends, compiled):
    rack = Rack(1, 4, 1, start_width=1.5, io_height=0.5, **changes)
    jobs = Jobs(np.arange(4), np.arange(4) < 2, np.zeros(4, int), np.zeros(4))
    assert Replay(rack, jobs, compiled).events().end == pytest.approx(ends)


def test_a_crane_waits_for_no_partner_and_no_job_overtakes_the_one_that_empties_its_bin():
    rack, day = Rack(1, 4, 1, cycles="dual"), np.zeros(2, int)
    late = Replay(rack, Jobs(np.array([0, 1]), np.array([True, False]), day, np.array([0, 0.1])))
    same_bin = Replay(rack, Jobs(np.array([0, 0]), np.array([False, True]), day, np.zeros(2)))
    for replay in (late, same_bin):
        events = replay.events()
        assert (events.start[0], events.start[1]) == (0, events.end[0])


def test_the_busiest_hour_is_the_work_that_arrives_in_it():
    seconds = np.array([3599, 3600, 3601, 7199, 7199, 7200.0])
    jobs = Jobs(np.array([0, 0, 0, 0, 80, 0]), np.zeros(6, bool), np.zeros(6, int), seconds)
    assert Replay(Rack(), jobs).busiest_hour() == pytest.approx(3 * 14.666667 / 3600)


def in_one_side(*goods, rack=ONE_SIDE):
    return Problem(goods or [Good("Z", locations=[(1, 4, 1)])], rack, rules=LEFT_ONLY)


def test_closest_mixes_skus_and_lanes_does_not_until_it_must():
    arrivals = "+A +B +A +C +D -A -A -B -C -D"
    assert bins_of(replay_of(in_one_side(), arrivals)).startswith("1-1-1 2-1-1 1-2-1 2-2-1 1-3-1")
    by_sku = replay_of(in_one_side(), arrivals, Rule(fills_lanes=True))
    assert bins_of(by_sku).startswith("1-1-1 1-2-1 2-1-1 1-3-1 2-2-1")


def test_a_class_fills_its_own_lanes_first_and_then_the_slowest_quicker_ones():
    from_third = Rule(np.array([4, 4, 0], dtype=np.int32), fills_lanes=True)
    replay = replay_of(in_one_side(), "+A +A +A +B +A -A -A -A -A -B", from_third)
    assert bins_of(replay).startswith("1-3-1 2-3-1 1-2-1 1-1-1 2-2-1")


def test_a_retrieval_takes_the_same_sku_in_front_unless_it_names_its_pallet():
    oldest_first = replay_of(in_one_side(), "+A +A +A -A -A -A")
    assert bins_of(oldest_first) == "1-1-1 2-1-1 1-2-1 2-1-1 1-1-1 1-2-1"
    named = replay_of(in_one_side(), "+A:P1 +A:P2 -A:P1 -A:P2")
    assert bins_of(named) == "1-1-1 2-1-1 2-1-1 1-2-1 1-1-1 1-2-1"
    # Setting P2 down in a rear bin one row away takes R + e.
    assert named.work[2] == pytest.approx(named.work[0] + 12 + 2)
    assert named.work == pytest.approx(2 * named.travel + 10)


def test_a_load_waits_at_the_io_point_if_its_aisle_is_full():
    rack = replace(ONE_SIDE, rows=1)
    replay = replay_of(in_one_side(Good("B"), rack=rack), "+A +B -A")
    assert bins_of(replay) == "1-1-1 2-1-1 2-1-1 1-1-1 1-1-1"
    assert (replay.jobs.relocations, replay.work[2]) == (1, pytest.approx(3 * 14.666667 + 4))
    assert replay.work == pytest.approx(2 * replay.travel + 10)


def test_a_load_goes_in_front_of_a_rear_bin_that_it_may_not_use():
    problem = replace(in_one_side(), rules=Rules(blocked=["3..4-*-*", "1-1-1", "2-2-1"]))
    assert bins_of(replay_of(problem, "+A +A +A -A -A -A")).startswith("2-1-1 1-2-1 1-3-1")


def test_a_beam_takes_unequal_loads_up_to_its_limit():
    rack = Rack(1, 6, 1, places_per_bay=3, beam_limit=2400)
    goods = [Good(str(mass), mass=mass) for mass in (1100, 700, 601, 600)]
    replay = replay_of(Problem(goods, rack), "+1100 +700 +601 +600")
    assert bins_of(replay) == "1-1-1 1-2-1 1-4-1 1-3-1"


@pytest.mark.parametrize("mass", [2500, None])
def test_nothing_is_added_to_a_bay_with_an_overloaded_beam_or_an_unknown_mass(mass):
    rack = Rack(1, 4, 2, places_per_bay=2, beam_limit=2400)
    goods = [Good("old", mass=mass, locations=[(1, 1, 1)]), Good("A", mass=1)]
    assert bins_of(replay_of(Problem(goods, rack), "+A -A")) == "1-3-1 1-3-1"


def test_an_arriving_load_without_a_mass_counts_as_the_heaviest():
    rack = Rack(1, 4, 1, places_per_bay=2, beam_limit=1500)
    problem = Problem([Good("heavy", mass=1000), Good("light", mass=10)], rack)
    replay = replay_of(problem, "+heavy +unknown +light -unknown")
    assert bins_of(replay) == "1-1-1 1-3-1 1-2-1 1-3-1"


def test_limits_without_any_mass_are_refused():
    problem = Problem([Good("A", locations=[(1, 1, 1)])], Rack(bay_limit=5000))
    with pytest.raises(InputError) as caught:
        compared(problem, movements_of("-A +A " * 3, 12))
    assert [fault.code for fault in caught.value.faults] == ["masses_needed"]


def test_the_sites_own_rule_keeps_the_limits_and_says_where_it_could_not():
    rack = Rack(1, 4, 1, places_per_bay=2, beam_limit=1500)
    problem = Problem([Good("A", mass=1000, locations=[(1, 1, 1)])], rack)
    comparison = compared(problem, movements_of("+A@1 -A@1 " * 6, 12))
    Referee(rack, {"A": 1000}).check(crane_events(comparison, "site"))
    assert any("For 2 later put-aways" in one for one in summary_of(comparison)["warnings"])


def test_lanes_is_recommended_where_classes_add_nothing():
    mixed = "+A +B +A +B +C +D +C +D -A -C -A -C -B -D -B -D "
    goods = [Good("Z", locations=[(1, 9, 3)])]
    study = summary_of(compared(Problem(goods, DEEP), movements_of(mixed * 60)))
    assert " ".join(row["rule"] for row in study["rows"]) == "random closest lanes abc classes"
    assert (study["recommended"], row_of(study, "lanes")["relocations"]) == ("lanes", 0)
    assert findings(study)[0].startswith("Filling lanes by SKU cuts")


@pytest.mark.parametrize("count_putaways", [False, True])
def test_the_backtest_sets_a_front_load_aside_in_the_time_that_was_promised(count_putaways):
    places = {"A": (1, 1, 1), "B": (2, 1, 1), "C": (1, 2, 1)}
    goods = [Good(name, locations=[cell]) for name, cell in places.items()]
    problem = replace(in_one_side(*goods), count_putaways=count_putaways)
    today = rows_of(run(problem, lines_of(("A", 0, 0), ("A", 1, 0), ("A", 1, 500))))["today"]
    assert (today["promised_travel_s"], today["travel_s"]) == pytest.approx((9.333333, 9.333333))
    cycles = 4 if count_putaways else 2
    assert today["peak_load_percent"] == pytest.approx(cycles * (2 * 9.333333 + 10) / 288)


def test_the_backtest_replaces_a_load_only_where_its_beam_carries_it():
    rack = Rack(1, 4, 1, places_per_bay=2, beam_limit=1500)
    goods = [Good("A", mass=900, locations=[(1, 4, 1)]), Good("B", mass=900, locations=[(1, 1, 1)])]
    lines = lines_of(("A", 0, 0), ("A", 1, 0), ("A", 2, 0))
    study = run(Problem(goods, rack, operation="flow"), lines, plan_until="2026-03-03")
    times = [reference.travel_time(rack, (1, row, 1)) for row in (4, 3)]
    assert rows_of(study)["today"]["travel_s"] == pytest.approx(np.mean(times))


def test_stock_that_the_limits_leave_no_bin_for_is_counted():
    rack = Rack(1, 6, 1, places_per_bay=2, beam_limit=1500)
    problem = Problem([Good("A", mass=1), Good("B", mass=1000, loads=3)], rack)
    study = summary_of(compared(problem, movements_of("-A +A " * 6 + "-B -B", 12)))
    assert any("2 loads found no bin" in one for one in study["warnings"])


def test_the_cranes_settings_are_saved_and_count_only_where_they_are_set():
    plain, dual = (
        Inputs(Problem([Good("A")], rack)) for rack in (Rack(), Rack(cycles="dual", crane_loads=2))
    )
    assert inputs_from_data(inputs_to_data(dual)).problem.rack == dual.problem.rack
    older = inputs_to_data(plain)
    del older["rack"]["cycles"], older["rack"]["crane_loads"]
    assert (
        fingerprints_without(plain, (), like=older) == [fingerprint(plain)] != [fingerprint(dual)]
    )
