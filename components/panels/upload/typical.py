"""Typical cranes and bins, for a first estimate. A site's own data sheet is better."""

from collections.abc import Collection
from typing import Any

from components.state.types import Changes, PickValues
from solver.model.cranes import STACKER_CRANE
from solver.model.rack import Rack

_MINI_LOAD = {
    "travel": "simultaneous",
    "speed_along": 5.0,
    "speed_up": 2.0,
    "acceleration_along": 2.0,
    "acceleration_up": 2.0,
    "handling": 4.0,
}


def _by_path(settings: dict[str, Any]) -> Changes:
    return {f"rack-{name}": value for name, value in settings.items()}


def _settings(rack: Rack, names: Collection[str]) -> Changes:
    return _by_path({name: getattr(rack, name) for name in names})


_BIN_SIZE = ("cell_length", "cell_height")
CRANES = {
    "pallet": _by_path(STACKER_CRANE),
    "mini-load": _by_path(_MINI_LOAD),
    "paper": _settings(Rack(), STACKER_CRANE),
}
# By the crane that serves them.
BINS = {
    "pallet": _by_path({"cell_length": 1.4, "cell_height": 1.6}),
    "mini-load": _by_path({"cell_length": 0.5, "cell_height": 0.4}),
    "paper": _settings(Rack(), _BIN_SIZE),
}


def likely_answers(
    rack: Rack, assumed: Collection[str], picks: PickValues, is_new_site: bool
) -> Changes:
    """The values for facts that are still `assumed`. The bin size goes with the chosen crane.

    A real site starts on a pallet crane, because the paper's crane would overstate its savings.
    """
    changes: Changes = {}
    if is_new_site and "crane" in assumed and _settings(rack, STACKER_CRANE) == CRANES["paper"]:
        changes |= CRANES["pallet"]
    if "bin_size" in assumed and _settings(rack, _BIN_SIZE) in BINS.values():
        is_first = is_new_site and _settings(rack, _BIN_SIZE) == BINS["paper"]
        changes |= BINS.get(picks.get("crane", ""), BINS["pallet"] if is_first else {})
    return changes
