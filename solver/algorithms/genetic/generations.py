"""The main loops of GA and IGA.

`genes` is indexed by population, buffer, chromosome and load, and `scores` by the first three.
Generation g lives in buffer g % 2.
"""

import numpy as np
from numpy.typing import NDArray

from solver.algorithms.genetic.operators import (
    build_wheel,
    cross_codes,
    cross_triples,
    fittest,
    hill_climb,
    mutate,
    roulette_select,
    two_points,
    whole_score,
)
from solver.algorithms.instance import Instance
from solver.algorithms.jit.compiled import kernel
from solver.algorithms.moves import copy_plan, occupy, random_plan, vacate
from solver.algorithms.randomness import uniform
from solver.model.rack import Floats, Ints

Streams = NDArray[np.uint64]


@kernel
def populate(task: Instance, genes: Ints, scores: Floats, holders: Ints, streams: Streams) -> None:
    for population in range(len(genes)):
        for chromosome in range(genes.shape[2]):
            plan = genes[population, 0, chromosome]
            random_plan(task, plan, holders[population], streams[population])
            scores[population, 0, chromosome] = whole_score(task, plan, holders[population])


@kernel
def advance_iga(
    task: Instance,
    genes: Ints,
    scores: Floats,
    holders: Ints,
    streams: Streams,
    wheels: Floats,
    first: int,
    last: int,
    crossover: float,
    mutation: float,
    parents: int,
) -> None:
    size, length = genes.shape[2:]
    for population in range(len(genes)):
        holder, stream, wheel = holders[population], streams[population], wheels[population]
        for generation in range(first, last):
            old, new = genes[population, generation % 2], genes[population, 1 - generation % 2]
            old_scores = scores[population, generation % 2]
            new_scores = scores[population, 1 - generation % 2]

            build_wheel(old_scores, wheel)
            for slot in range(parents):
                drawn = roulette_select(wheel, stream) if slot else fittest(old_scores)
                copy_plan(old[drawn], new[slot])
                new_scores[slot] = old_scores[drawn]

            for couple, first_child in enumerate(range(parents, size, 2)):
                start, end = two_points(length, stream) if uniform(stream) < crossover else (0, 0)
                for sibling in range(min(2, size - first_child)):
                    child = new[first_child + sibling]
                    copy_plan(new[(couple + sibling) % parents], child)
                    occupy(child, holder)
                    cross_codes(
                        task, child, holder, new[(couple + 1 - sibling) % parents], start, end
                    )
                    if uniform(stream) < mutation:
                        mutate(task, child, holder, stream)
                    vacate(child, holder)
                    left, right = two_points(length, stream)
                    new_scores[first_child + sibling] = hill_climb(
                        task, child, holder, whole_score(task, child, holder), left, right
                    )


@kernel
def advance_ga(
    task: Instance,
    genes: Ints,
    scores: Floats,
    holders: Ints,
    streams: Streams,
    wheels: Floats,
    first: int,
    last: int,
    crossover: float,
    mutation: float,
    triples: Ints,
    cell_at: Ints,
) -> None:
    size, length = genes.shape[2:]
    holder, stream, wheel = holders[0], streams[0], wheels[0]
    for generation in range(first, last):
        old, new = genes[0, generation % 2], genes[0, 1 - generation % 2]
        old_scores, new_scores = scores[0, generation % 2], scores[0, 1 - generation % 2]

        elite = fittest(old_scores)
        copy_plan(old[elite], new[0])
        new_scores[0] = old_scores[elite]

        build_wheel(old_scores, wheel)
        for first_child in range(1, size, 2):
            couple = roulette_select(wheel, stream), roulette_select(wheel, stream)
            start, end = two_points(3 * length, stream) if uniform(stream) < crossover else (0, 0)
            for sibling in range(min(2, size - first_child)):
                child, mate = new[first_child + sibling], old[couple[1 - sibling]]
                copy_plan(old[couple[sibling]], child)
                occupy(child, holder)
                cross_triples(task, triples, cell_at, child, holder, mate, start, end)
                if uniform(stream) < mutation:
                    mutate(task, child, holder, stream)
                vacate(child, holder)
                new_scores[first_child + sibling] = whole_score(task, child, holder)
