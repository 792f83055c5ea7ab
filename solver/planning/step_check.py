"""Replays a work list step by step, and says where a crane could not do as it is told."""

from collections.abc import Iterator

from solver.model.beams import ROUNDING
from solver.model.loads import NONE
from solver.model.notices import Notice
from solver.planning.move_list import IO_POINT
from solver.planning.result import Result


def impossible_steps(result: Result) -> Iterator[Notice]:
    """It follows the list as printed, and shares nothing with the search that ordered it."""
    problem, plan = result.problem, result.plan.tolist()
    rack, loads, space, beams = problem.rack, problem.loads, problem.space, problem.space.beams
    holder = {cell: load for load, cell in enumerate(loads.home.tolist()) if cell != NONE}
    room = beams.limit * ROUNDING - beams.mass(loads.home)
    steps = [(step.load, step.origin, step.target) for step in result.moves.steps]
    steps += [(load, IO_POINT, plan[load]) for load in result.put_aways.tolist()]

    def faults(load: int, origin: int, target: int, is_put_away: bool) -> Iterator[str]:
        if is_put_away and IO_POINT in holder:
            yield "a load still waits at the I/O point"
        elif not is_put_away and holder.pop(origin, NONE) != load:
            yield "the load is not where the step starts"
        if loads.fixed_cell[load] != NONE:
            yield "the load may not move"
        if target in holder:
            yield "its target is not empty"
        for cell, sign in ((origin, 1), (target, -1)):
            if cell != IO_POINT:
                room[beams.of_cell[:, cell]] += sign * loads.mass[load]
                if rack.is_rear[cell] and int(rack.lane_mate[cell]) in holder:
                    yield f"another load stands in front of {rack.bins[cell]}"
        holder[target] = load
        if target != IO_POINT:
            if beams.takes_no_more[target] or room[beams.of_cell[:, target]].min() < 0:
                yield "its target’s beam or bay cannot take the load"
            suits = space.zone_cells[space.zone[load], target] and not space.blocked[target]
            if not suits or loads.mass[load] > space.mass_limit[target]:
                yield "its target is not allowed for the load"

    for number, step in enumerate(steps, 1):
        for fault in faults(*step, number > len(result.moves)):
            template = "Step {number} cannot be carried out: {fault}."
            yield Notice("impossible_step", template, number=number, fault=fault)
    if holder != {cell: load for load, cell in enumerate(plan)}:
        yield Notice("steps_miss_the_plan", "The steps do not lead to the plan.")
