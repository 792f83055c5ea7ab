"""Seeded sites under every rule at once, with each load's choices worked out in plain Python."""

import math
import random
from dataclasses import replace
from types import SimpleNamespace
from typing import NamedTuple

from solver import Good, InputError, Problem, Rules, Weights
from solver.model.bins import Bin, Bins
from tests import reference


class Site(NamedTuple):
    """`score` takes a cell for each load; `choices` are the cells that each load may take."""

    problem: Problem
    score: object
    choices: list

    def optimum(self):
        return min(map(self.score, reference.all_plans(self.choices)))


def ruled_site(seed, shapes, counts, weights=None, **io_point):
    rng = random.Random(seed)
    while True:
        shape = rng.choice(shapes)
        try:
            return _site(rng, shape, min(rng.choice(counts), math.prod(shape)), weights, io_point)
        except InputError:
            continue


def _site(rng, shape, count, weights, io_point):
    def sometimes(value, otherwise=None, chance=0.35):
        return value if rng.random() < chance else otherwise

    def block():
        ends = [sorted(rng.choices(range(1, size + 1), k=2)) for size in shape]
        return "-".join(rng.choice(["*", f"{low}..{high}"]) for low, high in ends)

    _, rack, drawn, scale, _ = reference.random_inputs(rng, shape, 0, False)
    heights = [rng.choice([0.3, 1, 1.6, 2.2]) for _ in range(rack.levels)]
    rack = replace(rack, level_heights=sometimes(tuple(heights), (), 0.5), **io_point)
    weights = weights or Weights(*drawn.as_tuple()[:3], balance=rng.choice([0, 0, 1, 3]))
    listed = [
        Bin(cell, sometimes(rng.choice([20, 45, 70])), sometimes(1.2), "", rng.random() < 0.05)
        for cell in reference.all_cells(rack)
        if rng.random() < 0.9
    ]
    listed = sometimes(listed, [], 0.6)
    rules = Rules(
        level_limits=sometimes({rng.randint(1, rack.levels): 40}, {}),
        zones={name: [block()] for name in "abc" if rng.random() < 0.2},
        reserved=sometimes({rng.choice("abc"): [block()]}, {}, 0.25),
    )
    free, loads = rng.sample(reference.all_cells(rack), rack.size), []
    for load in range(count):
        stock = sometimes([free.pop()], [], 0.15)
        rows = rng.choice([1, 1, 1, 2])
        loads.append(
            [
                Good(
                    f"g{load}.{row}",
                    rng.lognormvariate(0, 2),
                    rng.randint(0, 60) / rows,
                    rng.choice(["a", "a", "a", "b", "b", "c", ""]),
                    locations=stock,
                    height=sometimes(rng.choice([0.9, 1.5])),
                    pallet=f"p{load}" if rows > 1 and not stock else "",
                )
                for row in range(rows)
            ]
        )
    goods = [good for rows in loads for good in rows]
    problem = Problem(goods, rack, weights, scale, rules, Bins(listed))
    plain = SimpleNamespace(goods=[*map(_merged, loads)], rack=rack, weights=weights, scale=scale)
    choices = [_choices(rows, rack, rules, {one.cell: one for one in listed}) for rows in loads]
    return Site(problem, reference.scorer(plain), choices)


def _merged(rows):
    busiest = max(rows, key=lambda good: good.turnover)
    return replace(
        busiest, turnover=sum(good.turnover for good in rows), mass=sum(good.mass for good in rows)
    )


def _choices(rows, rack, rules, bins):
    if rows[0].locations:
        return [tuple(rows[0].locations[0])]
    mass, height = sum(good.mass for good in rows), max(good.height or 0 for good in rows)

    def admits(cell):
        one = bins.get(cell, Bin(cell, blocked=bool(bins)))
        level_height = rack.level_heights[cell[2] - 1] if rack.level_heights else math.inf
        owners = [name for name, cells in rules.reserved.items() if reference.named(cell, cells)]
        return (
            not one.blocked
            and mass <= min(one.mass_limit or math.inf, rules.level_limits.get(cell[2], math.inf))
            and height <= min(one.height or math.inf, level_height)
            and all(reference.named(cell, rules.zones.get(g.category, ["*-*-*"])) for g in rows)
            and all(good.category in owners for good in rows if owners)
        )

    return [*filter(admits, reference.all_cells(rack))]
