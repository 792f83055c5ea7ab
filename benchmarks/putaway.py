"""The replay against a plain SimPy model, and the put-away study against reading its log."""

import heapq
import tempfile
import tracemalloc
from collections import defaultdict, deque
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import simpy

from benchmarks.common import heading, peak_megabytes, row, target, timed
from solver import Problem, Rack, read_goods
from solver.model.cranes import STACKER_CRANE
from solver.planning.solve import warm_up
from solver.studies.putaway.public import study_putaway
from solver.studies.replay.cranes import Replay
from solver.studies.replay.from_movements import log_of_movements
from solver.studies.replay.jobs import DAY
from solver.studies.replay.matching import Matching
from solver.studies.replay.storage import Rule, Storage
from tests.generated_sites import generated_log
from tests.simpy_cranes import DoubleDeepModel

RACK = Rack(20, 100, 10, cell_length=1.2, cell_height=2, **STACKER_CRANE)
DOUBLE_DEEP = replace(RACK, columns=40, rows=50, depth=2, rear_handling=3, cycles="dual")
SKUS, STOCK, MEAN_STAY = 1000, 16_000, 6
# About 400,000 movements.
DAYS = 75
# Growth counts as linear if the cost per movement rises by no more than this factor.
LINEAR_WITHIN = 1.3


def main():
    warm_up("replay")
    against_simpy()
    double_deep_against_simpy()
    against_reading(RACK, "single deep", most_readings=5)
    against_reading(DOUBLE_DEEP, "double deep with dual cycles", most_readings=8)
    ten_times_the_movements(RACK, "single deep")
    ten_times_the_movements(DOUBLE_DEEP, "double deep with dual cycles")


def against_simpy():
    heading(
        f"One replay under the closest open bin, in {RACK.size:,} bins (processor time)",
        "movements",
        "SimPy (s)",
        "replay (s)",
        "times as fast",
        "mean travel and mean lead time",
    )
    movements, stock = generated_log(SKUS, STOCK, DAYS, MEAN_STAY)
    problem = Problem(stock, RACK)
    log = log_of_movements(problem, movements, 8)
    storage = Storage(problem, log, seed=1)
    opening = storage.opening_layout()

    sku, whole = log.sku[log.load], slice(0, len(log))
    closing = np.bincount(log.sku[log.in_stock_before(len(log))], minlength=len(log.skus))

    def replayed():
        # A study finds each retrieval's load once for all rules. SimPy does it as it goes, so it
        # is timed here too.
        Matching(sku, log.is_putaway, log.named_cell, log.named_cell, len(log.skus), closing)
        replay = Replay(RACK, storage.run(opening, whole, Rule()).jobs)
        events = replay.events()
        return replay.travel.mean(), (events.end - events.arrival).mean()

    ours, seconds = timed(replayed)
    stock = [*zip(log.sku[: log.opening].tolist(), opening.tolist(), strict=False)]
    columns = log.day * DAY + log.second, sku, log.is_putaway
    steps = [*zip(*(column.tolist() for column in columns), strict=True)]
    theirs, simpy_seconds = timed(simpy_model, stock, steps)
    is_equal = np.allclose(ours, theirs, rtol=1e-7)
    row(
        f"{len(log):,}",
        f"{simpy_seconds:.1f}",
        f"{seconds:.3f}",
        target(f"{simpy_seconds / seconds:.0f}", simpy_seconds >= 50 * seconds),
        target(f"{'equal' if is_equal else 'differ'}: {ours[0]:.3f} and {ours[1]:.1f} s", is_equal),
    )


def simpy_model(stock, steps):
    """A resource per crane, a process per movement, and a heap of free bins per aisle."""
    travel, cycle = RACK.travel_times.tolist(), RACK.cycle_times.tolist()
    aisle_of, aisles = RACK.aisle_of.tolist(), range(RACK.aisles)
    environment = simpy.Environment()
    cranes = [simpy.Resource(environment) for _ in aisles]
    loads, held, last_put_away = defaultdict(deque), defaultdict(int), [-1] * RACK.aisles
    free, travels, lead_times = [[] for _ in aisles], [], []

    def release(cell):
        heapq.heappush(free[aisle_of[cell]], (round(travel[cell], 9), cell))

    def store(sku, cell):
        loads[sku].append(cell)
        held[sku, aisle_of[cell]] += 1

    def job(cell):
        arrival = environment.now
        with cranes[aisle_of[cell]].request() as turn:
            yield turn
            yield environment.timeout(cycle[cell])
        travels.append(travel[cell])
        lead_times.append(environment.now - arrival)

    def arrivals():
        for step, (time, sku, is_putaway) in enumerate(steps):
            yield environment.timeout(time - environment.now)
            if is_putaway:
                offers = [
                    (free[n][0][0], held[sku, n], last_put_away[n], n) for n in aisles if free[n]
                ]
                aisle = min(offers)[-1]
                cell, last_put_away[aisle] = heapq.heappop(free[aisle])[1], step
                store(sku, cell)
            else:
                cell = loads[sku].popleft()
                held[sku, aisle_of[cell]] -= 1
                release(cell)
            environment.process(job(cell))

    for sku, cell in stock:
        store(sku, cell)
    for cell in set(range(RACK.size)) - {cell for _, cell in stock}:
        release(cell)
    environment.process(arrivals())
    environment.run()
    return np.mean(travels), np.mean(lead_times)


def double_deep_against_simpy():
    heading(
        "The same in a double-deep rack with dual cycles (processor time)",
        "movements",
        "SimPy (s)",
        "replay (s)",
        "times as fast",
        "crane hours, dual cycles, relocations and 95th percentile",
    )
    movements, stock = generated_log(SKUS, STOCK, DAYS, MEAN_STAY)
    problem = Problem(stock, DOUBLE_DEEP)
    log = log_of_movements(problem, movements, 8)
    opening = Storage(problem, log, seed=1).opening_layout()

    def replayed():
        jobs = Storage(problem, log, seed=1).run(opening, slice(0, len(log)), Rule()).jobs
        replay = Replay(DOUBLE_DEEP, jobs)
        p95 = np.percentile(replay.lead_times()[~jobs.is_putaway], 95)
        return replay.work.sum() / 3600, 100 * replay.is_paired.mean(), jobs.relocations, p95

    ours, seconds = timed(replayed)
    cells = [tuple(DOUBLE_DEEP.cell(cell + 1)) for cell in opening[: log.opening].tolist()]
    stock = [*zip(log.sku.tolist(), cells, strict=False)]
    columns = log.day * DAY + log.second, log.sku[log.load], log.is_putaway
    steps = [*zip(*(column.tolist() for column in columns), strict=True)]
    theirs, simpy_seconds = timed(DoubleDeepModel(DOUBLE_DEEP, stock).figures, steps)
    is_equal = np.allclose(ours, theirs, rtol=1e-7)
    figures = "{:,.1f} h, {:.1f} %, {:,} and {:,.0f} s".format(*ours)
    row(
        f"{len(log):,}",
        f"{simpy_seconds:.1f}",
        f"{seconds:.3f}",
        target(f"{simpy_seconds / seconds:.0f}", simpy_seconds >= 25 * seconds),
        target(f"{'equal' if is_equal else 'differ'}: {figures}", is_equal),
    )


def against_reading(rack, name, most_readings):
    heading(
        f"The whole put-away study, {name} (processor time; the peak includes the reading)",
        "movements",
        "reading (s)",
        "study (s)",
        "times reading",
        "peak memory (MB)",
    )
    with log_files() as (files, movements):
        (reading, seconds), peak = peak_megabytes(partial(read_and_study, rack, files, put_away))
    row(
        f"{movements:,}",
        f"{reading:.2f}",
        f"{seconds:.2f}",
        target(f"{seconds / reading:.1f}", seconds <= most_readings * reading),
        target(f"{peak:.0f}", peak < 600),
    )


@contextmanager
def log_files():
    movements, stock = generated_log(SKUS, STOCK, DAYS, MEAN_STAY)
    log = movements.assign(direction=np.where(movements["direction"] > 0, "in", "out"))
    log.columns = ["Time", "SKU", "Direction"]
    closing = pd.DataFrame([(good.id, good.loads) for good in stock], columns=["SKU", "Pallets"])
    with tempfile.TemporaryDirectory() as folder:
        files = {role: Path(folder) / f"{role}.csv" for role in ("movements", "stock")}
        log.to_csv(files["movements"], index=False)
        closing.to_csv(files["stock"], index=False)
        yield files, len(log)


def put_away(site, rack):
    study_putaway(Problem(site.goods, rack), site.movements)


def read_and_study(rack, files, study):
    warm_up("replay")
    # The first reading imports the reader, which is not to be timed.
    read_goods(stock=files["stock"], rack=rack)
    site, reading_seconds = timed(read_goods, rack=rack, **files)
    _, seconds = timed(study, site, rack)
    return reading_seconds, seconds


def ten_times_the_movements(rack, name):
    """From a DataFrame, since the longer log would exceed the limit on a file's size."""
    heading(
        f"The study on a log ten times as long, {name} (processor time, and the memory that it "
        "allocates)",
        "movements",
        "study (s)",
        "µs per movement",
        "memory (MB)",
        "bytes per movement",
    )
    first = None
    for factor in (1, 10):
        movements, stock = generated_log(SKUS, STOCK, factor * DAYS, MEAN_STAY)
        _, seconds = timed(study_putaway, Problem(stock, rack), movements)
        tracemalloc.start()
        study_putaway(Problem(stock, rack), movements)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        each = np.array([1e6 * seconds, peak]) / len(movements)
        first = each if first is None else first
        time, memory = each <= LINEAR_WITHIN * first
        row(
            f"{len(movements):,}",
            f"{seconds:.1f}",
            target(f"{each[0]:.1f}", time),
            f"{peak / 1e6:.0f}",
            target(f"{each[1]:.0f}", memory),
        )
