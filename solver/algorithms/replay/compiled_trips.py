"""The functions of `trips`, compiled."""

from solver.algorithms.jit.compiled import inlined, kernel
from solver.algorithms.replay import trips
from solver.algorithms.replay.trips import Cranes, Stops, Times, Work
from solver.model.rack import Floats, Ints

# Kernels in other modules import `run_time` from here.
run_time = inlined(trips.run_time)
inlined(trips.note_stop)
inlined(trips.link_jobs)
inlined(trips.serve)


@kernel
def link_jobs(cranes: Cranes, work: Work, first: Ints, last_in_lane: Ints) -> None:
    trips.link_jobs(cranes, work, first, last_in_lane)


@kernel
def serve(
    cranes: Cranes,
    work: Work,
    arrival: Floats,
    waiting: Ints,
    free_at: Floats,
    stands_at: Ints,
    trip: Ints,
    times: Times,
    stops: Stops,
) -> int:
    return trips.serve(cranes, work, arrival, waiting, free_at, stands_at, trip, times, stops)
