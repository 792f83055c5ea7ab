"""What a site's log needs of a rack, and how long its retrievals take in a design."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.problem import Problem
from solver.model.rack import NONE, Rack
from solver.studies.putaway.comparison import RuleComparison
from solver.studies.putaway.options import PutawayOptions
from solver.studies.putaway.summary import rule_to_use
from solver.studies.replay.cranes import Replay
from solver.studies.replay.jobs import Jobs, working_seconds
from solver.studies.replay.movement_log import MovementLog
from solver.studies.replay.storage import Rule, Storage
from solver.studies.results import LogFacts

_SHARE_SERVED = 95


class Served(NamedTuple):
    """`p95_s` is 0 if the log has no retrieval."""

    rule: str
    p95_s: float


def without_bins(log: MovementLog) -> MovementLog:
    """A design has other bins than the site, and no limits on masses or heights."""
    return replace(
        log,
        skus=[Good(one.id) for one in log.skus],
        named_cell=np.full_like(log.named_cell, NONE),
        known_cell=np.full_like(log.known_cell, NONE),
    )


def grown(log: MovementLog, growth: float) -> MovementLog:
    """Loads are repeated at even steps, with their movements. So stock and flows grow alike."""
    if growth == 1:
        return log
    copies = np.diff(np.floor(growth * np.arange(len(log.sku) + 1) + 0.5)).astype(np.int64)
    first = np.cumsum(copies) - copies

    def copies_of(loads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each copy, its position in `loads` and its own number."""
        source = np.repeat(np.arange(len(loads)), copies[loads])
        turn = np.arange(len(source)) - np.searchsorted(source, source)
        return source, (first[loads[source]] + turn).astype(np.int32)

    movement, load = copies_of(log.load)
    by_movement = ("is_putaway", "day", "second", "named_cell")
    return replace(
        log,
        load=load,
        **{name: getattr(log, name)[movement] for name in by_movement},
        sku=log.sku.repeat(copies),
        known_cell=log.known_cell.repeat(copies),
        opening=int(copies[: log.opening].sum()),
        named_loads=copies_of(log.named_loads)[1],
    )


def facts_of(log: MovementLog, has_times: bool) -> LogFacts:
    """The flows are the means of the busiest day. The replay judges the peaks within a day."""
    days, of_day = np.unique(log.day, return_inverse=True)
    jobs = Jobs(log.named_cell, log.is_putaway, log.day, log.second)
    hours = working_seconds(jobs, PutawayOptions.shift_hours) / 3600
    busiest = int((np.bincount(of_day) / hours).argmax())
    inbound = int(log.is_putaway[of_day == busiest].sum())
    by_hour = np.bincount(24 * log.day + (log.second // 3600).astype(np.int64))
    return {
        "movements": len(log),
        "days": int(days[-1]) + 1,
        "peak_stock": int(log.stock_levels().max()),
        "busiest_day": log.date(days[busiest]),
        "inbound_per_hour": inbound / float(hours[busiest]),
        "outbound_per_hour": (int((of_day == busiest).sum()) - inbound) / float(hours[busiest]),
        "busiest_hour": int(by_hour.max()) if has_times else None,
    }


def places_for(peak_stock: int, fill: float) -> int:
    return max(math.ceil(peak_stock / fill - 1e-9), 1)


class Replayer:
    """The put-away study chooses the rule once for each depth. Each design gets its own classes."""

    def __init__(self, log: MovementLog, seed: int) -> None:
        self.log, self._seed = log, seed
        self._rules: dict[int, str] = {}

    def serve(self, rack: Rack) -> Served:
        """Replays all days of the log."""
        problem, log = Problem(self.log.skus[:1], rack), self.log
        name = self._rules.get(rack.depth)
        comparison = None if name in ("closest", "lanes") else self._comparison(problem)
        if comparison is None:
            name = name or ("lanes" if rack.depth > 1 else "closest")
            storage, rule = Storage(problem, log, self._seed), Rule(fills_lanes=name == "lanes")
            opening = storage.opening_layout()
        else:
            name = name or rule_to_use(comparison)
            storage, rule, opening = comparison.storage, comparison.rule(name), comparison.opening
        self._rules[rack.depth] = name
        jobs = storage.run(opening, slice(0, len(log)), rule).jobs
        times = Replay(rack, jobs).lead_times()[~jobs.is_putaway]
        return Served(name, float(np.percentile(times, _SHARE_SERVED)) if len(times) else 0.0)

    def _comparison(self, problem: Problem) -> RuleComparison | None:
        """None if the log is too short to learn a rule from."""
        try:
            return RuleComparison(problem, self.log, PutawayOptions(), self._seed)
        except InputError as error:
            if error.faults[0].code not in ("too_few_days", "log_too_short"):
                raise
            return None
