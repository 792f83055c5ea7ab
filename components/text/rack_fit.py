"""How full a task makes its rack, and a size to offer where it does not fit."""

import math
from contextlib import suppress

from components.state.types import RackFit
from solver.files.scenarios.inputs_data import inputs_from_data, rack_from_data, with_changes
from solver.files.scenarios.rows import goods_from_rows
from solver.files.scenarios.types import InputsData
from solver.model.errors import InputError
from solver.model.loads import count_loads
from solver.model.problem import Problem
from solver.model.wording import counted

_COMFORTABLE_FILL = 0.9


def fill_in_words(problem: Problem) -> str:
    return _fill(len(problem.loads), int(problem.space.exists.sum()))


def _fill(loads: int, cells: int) -> str:
    """Only a full rack is 100 % full, and only an empty one 0 %."""
    exact = 100 * loads / cells
    percent = max(round(exact), 101) if exact > 100 else min(max(round(exact), 1), 99)
    percent = int(exact) if exact in (0, 100) else percent
    return f"{counted(loads, 'load')} in {counted(cells, 'bin')}: {percent:,} % full"


def too_small(data: InputsData) -> RackFit:
    """For a task with too few free bins: its `fill`, and a `remedy` that has been tried."""
    with suppress(InputError):
        rack = rack_from_data(data["rack"])
        loads, _ = count_loads(goods_from_rows(data["goods"], rack))
        bins = data.get("bins") or {}
        # A larger box would hold no more bins.
        if listed := bins.get("listed", {}).get("bin"):
            return {"fill": _fill(loads, len(set(listed)))}
        if bins.get("seen_only"):
            return {}
        growth = max(loads / _COMFORTABLE_FILL / rack.size, 1.1)
        fill = _fill(loads, rack.size)
        for stretch in (growth, 2 * growth):
            size = _grown(rack.columns, rack.rows, stretch, may_widen=rack.codes is None)
            changes = {f"rack-{name}": value for name, value in size.items()}
            with suppress(InputError):
                grown = inputs_from_data(with_changes(data, changes)).problem
                label = f"Make the rack {grown.rack} ({fill_in_words(grown).partition(': ')[2]})"
                return {"fill": fill, "remedy": {"label": label, "changes": changes}}
        return {"fill": fill}
    return {}


def _grown(columns: int, rows: int, growth: float, may_widen: bool) -> dict[str, int]:
    """Longer aisles, and more of them once they would be far longer. The roof stays."""
    wider = 2 * math.ceil(columns * growth ** (1 / 3) / 2) if may_widen and growth > 4 else columns
    return {"columns": wider, "rows": math.ceil(rows * growth * columns / wider)}
