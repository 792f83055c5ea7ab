"""One replayed day, in the form that assets/19-playback.js draws."""

from typing import TYPE_CHECKING, NamedTuple, NotRequired, TypedDict

import numpy as np

from components.figures.colours import HEAT, demand_colours
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Flags, Floats, Ints, Rack
from solver.studies.putaway.options import RULE_NAMES
from solver.studies.replay.cranes import Replay
from solver.studies.replay.days import dated_lines
from solver.studies.replay.jobs import DAY
from solver.studies.replay.order_lines import DedicatedLines, retrievals_of
from solver.studies.results import DayTotals

if TYPE_CHECKING:
    from pandas import DataFrame

    from solver.studies.putaway.comparison import RuleComparison

# Of a longer day only the first jobs are played back, so that the browser's store stays small.
_MOST_JOBS = 20_000
# Lines without a time of day are spread over a shift of this many hours, as in a backtest.
_SHIFT_HOURS = 8


class PlaybackStops(TypedDict):
    """Where the cranes stop, crane by crane. Each trip begins and ends with a stop at an I/O point.

    `place` is a cell, -1 for the input or -2 for the output. `actions` has "p" for a pick, "d" for
    a drop and " " for neither, and `colours` has the letter of that load.
    """

    job: list[int]
    time: list[float]  # when the action ends
    place: list[int]
    actions: str
    colours: str


class PlaybackSide(TypedDict):
    """Today's rack or the proposed one. The lists have an entry per job, in order of arrival.

    `bins` has a character per cell (m - 1): "-" if there is no such bin, " " if it is empty, and
    else its load's colour as a letter, with "A" for the first of the palette.
    """

    name: str
    bins: str
    colours: str
    cell: list[int]
    is_putaway: list[int]
    arrival: list[float]
    start: list[float]
    end: list[float]
    metres: list[float]
    totals: DayTotals
    # These are left out if every trip is a plain single cycle, which the lists above describe.
    seconds: NotRequired[list[float]]  # of travel
    stops: NotRequired[PlaybackStops]


class AisleShape(TypedDict):
    """In metres. The edges are those of the rows and the levels."""

    rows: list[float]
    levels: list[float]
    input: list[float]
    output: list[float]
    speeds: list[float]
    is_sequential: bool
    handling: float
    # The releases saved their playbacks without these two.
    depth: NotRequired[int]
    rear_handling: NotRequired[float]


class Playback(TypedDict):
    """Times are seconds from the midnight before `day`. `aisles` has each aisle's name."""

    day: str
    operation: str
    is_whole_day: bool
    spread_over_hours: NotRequired[float]  # where lines have no time of day
    aisles: list[str]
    shape: AisleShape
    palette: list[str]
    sides: list[PlaybackSide]


class _Side(NamedTuple):
    name: str
    replay: Replay
    layout: Ints  # at the start of the day; negative for a load that is not in the rack

    @property
    def loads(self) -> np.ndarray:
        """All that are seen on that day."""
        assert self.replay.jobs.load is not None
        return np.append(np.flatnonzero(self.layout >= 0), self.replay.jobs.load)


def dedicated_playback(
    problem: Problem, plans: dict[str, Ints], lines: "DataFrame"
) -> Playback | None:
    """The busiest day of the order lines under each plan. None if no line is for a known SKU."""
    dated = dated_lines(lines, "The playback")
    dated = dated[dated["id"].isin({good.id for good in problem.goods})]
    if dated.empty:
        return None
    day = dated[dated["day"] == dated["day"].mode().max()]
    most = _MOST_JOBS // problem.cycles_per_retrieval
    retrievals = retrievals_of(
        problem, day.sort_values("second", kind="stable")[:most], _SHIFT_HOURS
    )
    served = DedicatedLines(problem, retrievals)
    sides = [
        _Side(name, Replay(problem.rack, served.jobs(plan), compiled=False), plan)
        for name, plan in plans.items()
    ]
    demand, exists = problem.expected_turnover, problem.space.exists
    date = str(retrievals.first_day)
    playback = _playback(sides, demand, exists, date, "dedicated", len(day) <= most)
    if not day["timed"].all():
        playback["spread_over_hours"] = _SHIFT_HOURS
    return playback


def flow_playback(comparison: "RuleComparison", proposed: str = "classes") -> Playback:
    """The busiest of the later days, under today's rule and under the proposed one."""
    log, first, last = comparison.log, comparison.busiest_day.start, comparison.busiest_day.stop
    part = slice(first, min(last, first + _MOST_JOBS))
    today = "site" if "site" in comparison.rules else "closest"
    sides = [
        _Side(
            RULE_NAMES[rule], comparison.replay(rule, part), comparison.layout_before(rule, first)
        )
        for rule in (today, proposed)
    ]
    # A load is retrieved once, so the sooner it leaves, the more demand its bin sees.
    demand = 1 / comparison.learnt.history.stay[log.sku]
    exists = comparison.storage.usable
    return _playback(sides, demand, exists, log.date(log.day[first]), "flow", part.stop == last)


def _playback(
    sides: list[_Side], demand: Floats, exists: Flags, day: str, operation: str, is_whole_day: bool
) -> Playback:
    rack = sides[0].replay.rack
    shown = np.unique(np.concatenate([one.loads for one in sides]))
    colours = np.array((_stay_colours if operation == "flow" else demand_colours)(demand[shown]))
    palette = [*dict.fromkeys(colours[np.argsort(demand[shown])].tolist())]
    letters = np.full(len(demand), " ")
    letters[shown] = [chr(ord("A") + palette.index(colour)) for colour in colours]
    return {
        "day": day,
        "operation": operation,
        "is_whole_day": is_whole_day,
        "aisles": [*map(str, rack.labels.aisles)],
        "shape": _shape(rack),
        "palette": palette,
        "sides": [_side(one, letters, exists) for one in sides],
    }


def _stay_colours(demand: Floats) -> list[str]:
    """By rank, and more gradual than the heat of demand, since a class rule sorts all loads."""
    ranks = np.sort(demand).searchsorted(demand) / len(demand)
    return [HEAT[step] for step in (ranks**2 * len(HEAT)).astype(int).tolist()]


def _side(side: _Side, letters: np.ndarray, exists: Flags) -> PlaybackSide:
    replay, bins = side.replay, np.where(exists, " ", "-")
    bins[side.layout[side.layout >= 0]] = letters[side.layout >= 0]
    events, metres = replay.events(), replay.metres()
    arrival, start, end = (
        (times - DAY * replay.jobs.day).round(2).tolist()
        for times in (events.arrival, events.start, events.end)
    )
    shown: PlaybackSide = {
        "name": side.name,
        "bins": "".join(bins),
        "colours": "".join(letters[replay.jobs.load]),
        "cell": replay.jobs.cell.tolist(),
        "is_putaway": replay.jobs.is_putaway.astype(int).tolist(),
        "arrival": arrival,
        "start": start,
        "end": end,
        "metres": metres.round(4).tolist(),
        "totals": replay.totals(),
    }
    if replay.rack.depth > 1 or replay.rack.combines_jobs:
        shown["seconds"], shown["stops"] = replay.running.round(4).tolist(), _stops(replay, letters)
    return shown


def _stops(replay: Replay, letters: np.ndarray) -> PlaybackStops:
    stops = replay.stops
    acts = stops.load != NONE
    return {
        "job": stops.job.tolist(),
        "time": (stops.time - DAY * replay.jobs.day[stops.job]).round(2).tolist(),
        "place": stops.place.tolist(),
        "actions": "".join(np.where(acts, np.where(stops.picks, "p", "d"), " ")),
        "colours": "".join(np.where(acts, letters[stops.load], " ")),
    }


def _shape(rack: Rack) -> AisleShape:
    return {
        "rows": (rack.start_width + rack.cell_length * np.arange(rack.rows + 1)).tolist(),
        "levels": np.append(0, np.cumsum(rack.cell_heights[: rack.levels])).tolist(),
        "input": [*map(float, rack.input_point)],
        "output": [*map(float, rack.output_point)],
        "speeds": [rack.speed_along, rack.speed_up],
        "is_sequential": rack.travel == "sequential",
        "handling": rack.handling,
        "depth": rack.depth,
        "rear_handling": rack.rear_handling,
    }
