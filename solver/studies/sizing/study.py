"""The sizing study: the best designs, and why no smaller one will do."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from solver.algorithms.settings import Inputs
from solver.model.declared import values_of
from solver.model.demand_history import has_times
from solver.model.errors import InputError
from solver.model.goods import Good
from solver.model.limits import MAX_CELLS
from solver.model.notices import Notice, Remedy
from solver.model.rack import Rack
from solver.studies.batch import Control
from solver.studies.putaway.options import PutawayOptions
from solver.studies.results import (
    DesignRow,
    JudgedDesign,
    LoadPoint,
    LogFacts,
    Need,
    SizingStudy,
)
from solver.studies.sizing.designs import Designs, Shapes, plain_rack, rack_of
from solver.studies.sizing.options import DEPTH_NAMES, SizingOptions
from solver.studies.sizing.search import LISTED_AISLES, Search

if TYPE_CHECKING:
    from pandas import DataFrame

    from solver.studies.replay.movement_log import MovementLog
    from solver.studies.sizing.logs import Served

# The chart begins so many aisles before the fewest that pass.
_AISLES_BEFORE = 2
# Few racks are higher, so such a design probably lacks its height limit.
_HIGHEST_USUAL_M = 50


class _StoppedError(Exception):
    pass


def sizing(
    inputs: Inputs, control: Control, movements: "DataFrame | None" = None, **options: Any
) -> SizingStudy:
    problem = inputs.problem
    goods = problem.requested_goods
    return size_rack(problem.rack, control, movements, goods, inputs.seed, **options)


def size_rack(
    rack: Rack,
    control: Control,
    movements: "DataFrame | None" = None,
    stock: Sequence[Good] = (),
    seed: int = 1,
    **given: Any,
) -> SizingStudy:
    """`rack` gives the crane, bins and I/O point. The options are `SizingOptions`."""
    options, log = SizingOptions(**given), None
    if movements is None:
        options.check_complete()
    else:
        # Imported here, so that a study without a log loads neither numba nor pandas.
        from solver.planning.solve import warm_up
        from solver.studies.replay.from_movements import log_of_stock

        log = log_of_stock(stock, rack, movements, PutawayOptions.shift_hours)
        warm_up("replay")
    try:
        is_timed = movements is not None and has_times(movements)
        return _Study(rack, options, log, is_timed, seed, control).result()
    except _StoppedError:
        stopped = {"study": "sizing", "rows": [], "warnings": [], "stopped": True, "note": ""}
        return cast(SizingStudy, stopped)


class _Study:
    def __init__(
        self,
        rack: Rack,
        options: SizingOptions,
        log: "MovementLog | None",
        is_timed: bool,
        seed: int,
        control: Control,
    ) -> None:
        self._own, self._rack, self._options = rack, plain_rack(rack), options
        self._control, self._log = control, log
        self._facts: LogFacts | None = None
        self._served: dict[Rack, Served] = {}
        self._peak_stock = 0
        today: dict[str, Any] = values_of(options)
        if log:
            from solver.studies.sizing import logs

            self._facts = logs.facts_of(log, is_timed)
            self._today = logs.Replayer(logs.without_bins(log), seed)
            self._grown = logs.Replayer(logs.grown(self._today.log, options.growth), seed)
            self._peak_stock = int(self._grown.log.stock_levels().max())
            found = {
                **self._facts,
                "places": logs.places_for(self._facts["peak_stock"], options.fill),
            }
            today = found | {name: value for name, value in today.items() if value is not None}
        self._need: Need = {
            "places": math.ceil(today["places"] * options.growth - 1e-9),
            "inbound_per_hour": today["inbound_per_hour"] * options.growth,
            "outbound_per_hour": today["outbound_per_hour"] * options.growth,
        }
        self._check_places()
        self._designs = Designs.within_height(self._rack, self._need, options)
        self._depths = np.unique(self._designs.shapes.depth).tolist()

    def _check_places(self) -> None:
        places = self._need["places"]
        if self._log and not self._peak_stock <= places <= MAX_CELLS:
            template = "The log can be replayed on {stock:,} to {most:,} places, not on {places:,}."
            facts: dict[str, Any] = {"stock": self._peak_stock, "most": MAX_CELLS, "places": places}
            raise InputError(Notice("places_unsuited", template, field="places", **facts))

    def result(self) -> SizingStudy:
        designs = self._designs
        search = Search(designs, self._is_in_time if self._log else None)
        found = [index for depth in self._depths for index in search.best_of_depth(depth)]
        if not found:
            raise InputError(self._too_slow())
        rows = [self._row(designs, index) for index in designs.best_first(np.array(found))]
        study: SizingStudy = {
            "study": "sizing",
            "rows": rows,
            "rejected": self._with_fewer_cranes(rows),
            "own": self._own_rack(),
            "curve": self._curve(rows),
            "need": self._need,
            "options": values_of(self._options),
            "rack": values_of(self._rack),
            "log": self._facts,
            "warnings": [notice.message for notice in self._notices(rows[0])],
            "stopped": False,
            "note": "",
        }
        if self._log and self._options.growth > 1:
            study["p95_today_s"] = self._today.serve(rack_of(self._rack, rows[0])).p95_s
        return study

    def _serve(self, row: DesignRow) -> "Served":
        rack = rack_of(self._rack, row)
        if rack not in self._served:
            if self._control.stop():
                raise _StoppedError
            done = len(self._served)
            self._control.progress(done, max(done + 2, (LISTED_AISLES + 3) * len(self._depths)))
            self._served[rack] = self._grown.serve(rack)
        return self._served[rack]

    def _is_in_time(self, index: int) -> bool:
        return self._serve(self._designs.row(index)).p95_s <= 60 * self._options.within_minutes

    def _row(self, designs: Designs, index: int) -> DesignRow:
        row = designs.row(index)
        if self._log and self._peak_stock <= row["bins"] <= MAX_CELLS:
            row["rule"], row["p95_retrieval_s"] = self._serve(row)
        return row

    def _judged(self, designs: Designs, index: int) -> JudgedDesign:
        row, minutes = self._row(designs, index), self._options.within_minutes
        faults = designs.breaches(index)
        if row["bins"] < (places := self._need["places"]):
            faults.insert(0, f"has {row['bins']:,} of the {places:,} places that are needed")
        if (seconds := row.get("p95_retrieval_s", 0)) > 60 * minutes:
            faults.append(
                f"takes {_minutes(seconds):,g} min to serve 95 % of retrievals, above the limit of "
                f"{minutes:g} min"
            )
        reason = f"It {', and '.join(faults)}." if faults else ""
        return cast(JudgedDesign, {**row, "passes": not faults, "reason": reason})

    def _with_fewer_cranes(self, rows: list[DesignRow]) -> JudgedDesign | None:
        """The best design with one crane fewer. If it passes, the prices have ruled it out."""
        designs, aisles = self._designs, rows[0]["aisles"] - 1
        if passing := next((row for row in rows if row["aisles"] == aisles), None):
            return cast(JudgedDesign, {**passing, "passes": True, "reason": "It costs more."})
        having = designs.shapes.aisles == aisles
        if not having.any():
            return None
        fitting = having & designs.keeping("utilisation")
        if not fitting.any():
            return self._judged(designs, designs.nearest(np.flatnonzero(having)))
        of_depths = (designs.with_aisles(depth, aisles, fitting) for depth in self._depths)
        judged = [self._judged(designs, designs.quickest(one)) for one in of_depths if len(one)]
        return min(judged, key=lambda one: (one.get("p95_retrieval_s", 0), one["load_percent"]))

    def _own_rack(self) -> JudgedDesign | None:
        """Unless its size is only the default."""
        own = self._own
        if not own.codes and own.shape == Rack().shape:
            return None
        shapes = Shapes(*np.array([[own.depth], [own.aisles], [own.rows], [own.levels]]))
        return self._judged(Designs(self._rack, self._need, self._options, shapes), 0)

    def _curve(self, rows: list[DesignRow]) -> list[LoadPoint]:
        """The listed designs, and around them the quickest that fit the building."""
        designs, counts = self._designs, [row["aisles"] for row in rows]
        listed = {(row["depth"], row["aisles"]): row["load_percent"] for row in rows}
        fitting, points = designs.keeping("utilisation"), list[LoadPoint]()
        for depth in self._depths:
            for aisles in range(max(min(counts) - _AISLES_BEFORE, 1), max(counts) + 1):
                if len(indices := designs.with_aisles(depth, aisles, fitting)):
                    lowest = 100 * float(designs.load[indices].min())
                    load, is_listed = listed.get((depth, aisles), lowest), (depth, aisles) in listed
                    points.append(
                        {
                            "depth": depth,
                            "aisles": aisles,
                            "load_percent": load,
                            "listed": is_listed,
                        }
                    )
        return points

    def _too_slow(self) -> Notice:
        if not self._served:
            template = "Every design has more than {most:,} bins, on which no log can be replayed."
            return Notice("no_design", template, most=MAX_CELLS)
        rack, served = min(self._served.items(), key=lambda pair: pair[1].p95_s)
        template = (
            "No design serves 95 % of retrievals within {limit:g} min. The quickest that was "
            "replayed, {depth} with {aisles:count aisle}, takes {least:,g} min. Allow that time, "
            "or a larger building if it limits the aisles."
        )
        least = _minutes(served.p95_s)
        return Notice(
            "no_design",
            template,
            remedy=Remedy("within_minutes", f"{least:g}"),
            limit=self._options.within_minutes,
            depth=DEPTH_NAMES[rack.depth],
            aisles=rack.aisles,
            least=least,
        )

    def _notices(self, best: DesignRow) -> list[Notice]:
        notices = [*self._log.notices] if self._log else []
        if not self._options.max_height and best["height_m"] > _HIGHEST_USUAL_M:
            template = "No height limit is given, so the best design is {height:,.0f} m high."
            notices.append(Notice("no_height_limit", template, height=best["height_m"]))
        if self._own.level_heights:
            template = "The designs have equal levels of {height:.3g} m, the mean of your rack’s."
            notices.append(Notice("mean_level_height", template, height=self._rack.cell_height))
        return notices


def _minutes(seconds: float) -> float:
    return math.ceil(seconds / 6) / 10
