"""Checks the steps of a work list against today's table, rack and rules."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from components.panels.work_list.racking import Racking
from components.panels.work_list.routes import walk, with_steps
from components.sites.caching import cached_by_identity
from components.state.table_rows import normalised, part_of
from components.state.types import Route
from solver.files.scenarios.inputs_data import bins_from_data, rack_from_data, rules_from_data
from solver.files.scenarios.rows import goods_from_rows
from solver.files.scenarios.types import BinsData, RackData, RulesData, TaskRow
from solver.model.bins import Bins
from solver.model.errors import InputError, refuse
from solver.model.feasibility import Space
from solver.model.loads import Loads
from solver.model.rack import Rack
from solver.model.rules import Rules

_Placed = list[tuple[Route, list[TaskRow]]]


@cached_by_identity
def faults_of_steps(
    table: list[TaskRow],
    rack_data: RackData,
    rules_data: RulesData,
    bins_data: BinsData,
    routes: list[Route],
    applied: list[str],
) -> dict[str, str]:
    """By its key, why a step cannot be carried out. The table has the `applied` steps in it.

    Those are checked too, because the crew may not have done them yet.
    """
    try:
        rack, rules = rack_from_data(rack_data), rules_from_data(rules_data)
        bins = bins_from_data(bins_data or {}, rack)
        refuse([*rules.faults(rack, bins.zones(rack)), *bins.faults(rack)])
        rows, racking, in_table = normalised(table, rack), Racking(rack, bins), set(applied)
        walks = [walk(rows, [r for r in routes if r["key"] not in in_table], racking)]
        accepted = [route for route in routes if route["key"] in in_table]
        try:
            walks.append(walk(with_steps(rows, routes, applied, ()), accepted, racking))
        except InputError:
            # Some loads have left or moved on since, so only the bins of these steps are checked.
            walks.append((route, _as_planned(route, rows), "") for route in accepted)
        faults: dict[str, str] = {}
        placed: _Placed = []
        first_bin = {route["load"]: route["origin"] for route in reversed(routes)}
        for route, load, fault in (step for one in walks for step in one):
            is_pinned = route["origin"] and any(row.get("pinned") for row in load)
            if fault or (is_pinned and route["key"] not in in_table):
                faults[route["key"]] = fault or f"moves {load[0]['id']}, which is pinned"
            elif route["target"] not in ("", first_bin[route["load"]]):
                placed.append((route, load))
        faults |= _in_wrong_bins(placed, rack, rules, bins)
    except InputError as error:
        why = f"Its steps cannot be checked. {error.messages()[0]}"
        return {route["key"]: why for route in routes}
    return {r["key"]: f"Step {r['step']} {faults[r['key']]}." for r in routes if r["key"] in faults}


def _as_planned(route: Route, rows: Sequence[TaskRow]) -> list[TaskRow]:
    """The rows of the step's load, as far as the table still has them in the same place."""
    own = [(one, rows[one["row"]] if one["row"] < len(rows) else {}) for one in route["members"]]
    return [
        row if row.get("id") == one["id"] else TaskRow(id=one["id"], mass=one["mass"])
        for one, row in own
    ]


def _in_wrong_bins(placed: _Placed, rack: Rack, rules: Rules, bins: Bins) -> dict[str, str]:
    """Each step's load is judged alone in its target bin, by the rules that a plan keeps."""
    cells, faults = {}, {}
    for route, _ in placed:
        faults[route["key"]] = f"goes to {route['target']}, which is no longer in the rack"
        with suppress(InputError):
            cells[route["key"]] = rack.code(rack.cell_of(route["target"])) - 1
            del faults[route["key"]]
    if not (placed := [step for step in placed if step[0]["key"] in cells]):
        return faults
    # A shared pallet id joins the rows of a mixed load. Classes give way, so they refuse no step.
    goods = [
        replace(good, pallet=route["key"], storage_class="")
        for route, load in placed
        for good in goods_from_rows([part_of(row, [], 1) for row in load], rack)
    ]
    loads, plan = Loads(goods, rack), np.array([cells[route["key"]] for route, _ in placed])
    space = Space(goods, rack, rules, bins, loads)
    broken = space.broken_bin_rules(plan)
    is_limited = np.isfinite(space.mass_limit[plan])
    broken["of unknown mass in a bin with a mass limit"] = loads.mass_guessed & is_limited
    for reason, is_broken in broken.items():
        for route, load in (placed[number] for number in np.flatnonzero(is_broken)):
            fault = f"takes {load[0]['id']} to {route['target']}, where it would be {reason}"
            faults.setdefault(route["key"], fault)
    return faults
