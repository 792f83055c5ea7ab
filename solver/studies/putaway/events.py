"""What the cranes do on the later days under one rule, as a table that anyone can check."""

import numpy as np
import pandas as pd

from solver.model.loads import NONE
from solver.studies.putaway.comparison import RuleComparison
from solver.studies.replay.jobs import DAY


def crane_events(comparison: RuleComparison, rule: str) -> pd.DataFrame:
    """First a `start` row for each load in the rack, and then each crane's picks and drops.

    Times are seconds from the midnight before the first later day. Each crane counts its trips
    from 1.
    """
    rack, log, replay = comparison.storage.rack, comparison.log, comparison.replay(rule)
    layout, stops = comparison.layout_before(rule, comparison.later.start), replay.stops
    stock = np.flatnonzero(layout >= 0)
    stock = stock[np.argsort(layout[stock])]
    crane, acts = replay.crane[stops.job], stops.load != NONE
    trip = stops.trip - stops.trip[np.searchsorted(crane, crane)] + 1
    time = (stops.time - comparison.until * DAY).round(6)
    load = np.append(stock, stops.load[acts])
    action = np.append(np.full(len(stock), 2), stops.picks[acts])
    # The input and the output are the cells -1 and -2.
    places = np.append(rack.bins.astype(object), ["output", "input"])
    cranes = np.array(rack.labels.aisles, dtype=object)
    return pd.DataFrame(
        {
            "crane": cranes[np.append(rack.aisle_of[layout[stock]], crane[acts])],
            "trip": np.append(np.zeros_like(stock), trip[acts]),
            "time_s": np.append(np.zeros(len(stock)), time[acts]),
            "action": np.array(["drop", "pick", "start"], dtype=object)[action],
            "bin": places[np.append(layout[stock], stops.place[acts])],
            "load": load + 1,
            "sku": np.array([good.id for good in log.skus], dtype=object)[log.sku[load]],
        }
    )
