"""Seeded stocked sites under every rule, a crew that works through a list, and brute force."""

import math
import random
from dataclasses import replace
from types import SimpleNamespace
from typing import NamedTuple

from solver import Good, InputError, Problem, Rules, Weights
from solver.model.bins import Bin, Bins
from tests import reference
from tests.ruled_sites import _choices, _merged


class StockedSite(NamedTuple):
    """By load: its name in a move list, its cell today or None, and the cells that it may take."""

    problem: Problem
    names: list
    homes: list
    choices: list
    score: object

    def steps(self, cells):
        """A step for each load that moves, and one for each ring."""
        going = {h: c for h, c in zip(self.homes, cells, strict=True) if h and h != c}
        steps = len(going)
        while going:
            start, cell = going.popitem()
            while cell in going:
                cell = going.pop(cell)
            steps += cell == start
        return steps

    def optima(self):
        """The lowest score for each number of steps that some plan takes."""
        lowest = {}
        for cells in reference.all_plans(self.choices):
            steps = self.steps(cells)
            lowest[steps] = min(lowest.get(steps, math.inf), self.score(cells))
        return lowest

    def carry_out(self, records):
        """Each load's cell after the steps, or None; and the crane seconds. Fails on a bad step."""
        rack, cells, seconds = self.problem.rack, list(self.homes), 0.0
        for record in records:
            load = self.names.index(record["id"])
            origin, target = (_place(record[end]) for end in ("from", "to"))
            assert cells[load] == origin != target
            assert target not in cells, "the cell or the entry is taken"
            assert target == "entry" or target in self.choices[load]
            cells[load] = target
            seconds += step_seconds(rack, origin, target)
        assert "entry" not in cells
        return cells, seconds


def _place(text):
    return text if text == "entry" else tuple(map(int, text.split("-")))


def step_seconds(rack, origin, target):
    ends = [cell for cell in (origin, target) if cell != "entry"]
    times = [reference.travel_time(rack, cell) for cell in ends]
    if len(ends) == 1 or (origin[0] + 1) // 2 != (target[0] + 1) // 2:
        return sum(2 * time + 2 * rack.handling for time in times)
    return sum(times) + reference.leg_time(rack, *ends) + 2 * rack.handling


def cells_of(problem, plan):
    return [tuple(problem.rack.cell(int(m) + 1)) for m in plan]


def stocked_site(seed, shapes, most_loads, **io_point):
    """A third of the sites have no free cell, and most of the stock starts within the rules."""
    rng = random.Random(seed)
    while True:
        try:
            return _site(rng, rng.choice(shapes), most_loads, io_point)
        except InputError:
            continue


def _site(rng, shape, most_loads, io_point):
    def sometimes(value, otherwise=None, chance=0.3):
        return value if rng.random() < chance else otherwise

    def block():
        ends = [sorted(rng.choices(range(1, size + 1), k=2)) for size in shape]
        return "-".join(rng.choice(["*", f"{low}..{high}"]) for low, high in ends)

    _, rack, drawn, scale, _ = reference.random_inputs(rng, shape, 0, False)
    heights = tuple(rng.choice([1, 1.6, 2.2]) for _ in range(rack.levels))
    rack = replace(
        rack, level_heights=sometimes(heights, ()), handling=rng.choice([0, 5]), **io_point
    )
    third = rng.choice([0, drawn.dispersion])
    weights = Weights(drawn.travel, drawn.gravity, third, rng.choice([0, 0, 1, 3]))
    cells = reference.all_cells(rack)
    listed = [
        Bin(cell, sometimes(rng.choice([20, 45])), sometimes(1.2), "", rng.random() < 0.05)
        for cell in cells
        if rng.random() < 0.95
    ]
    bins = {one.cell: one for one in sometimes(listed, [])}
    rules = Rules(
        level_limits=sometimes({rng.randint(1, rack.levels): 40}, {}),
        zones={name: [block()] for name in "abc" if rng.random() < 0.15},
        reserved=sometimes({rng.choice("abc"): [block()]}, {}, 0.2),
    )
    count = min(sometimes(len(cells), round(len(cells) * rng.uniform(0.5, 0.95)), 0.4), most_loads)
    delivery, careless = rng.choice([0, 0, 0.25]), rng.choice([0, 0, 0.3])
    free, loads, homes, choices = rng.sample(cells, len(cells)), [], [], []
    for load in range(count):
        size = rng.choice([1, 1, 1, 2])
        rows = [
            Good(
                f"g{load}.{row}",
                rng.choice([1, rng.lognormvariate(0, 1.5)]) / (row + 1) / size,
                rng.choice([10, rng.randint(0, 60)]) / size,
                rng.choice(["a", "a", "a", "b", "b", "c", ""]),
                height=sometimes(rng.choice([0.9, 1.5]), chance=0.15),
                pallet=f"p{load}" if size > 1 else "",
            )
            for row in range(size)
        ]
        allowed, home = _choices(rows, rack, rules, bins), None
        if load == 0 or rng.random() >= delivery:
            home = sometimes(free[0], next((c for c in free if c in allowed), free[0]), careless)
            free.remove(home)
            pinned = rng.random() < 0.1
            rows = [replace(good, locations=[home], pallet="") for good in rows]
            rows[-1] = replace(rows[-1], pinned=pinned)
            allowed = [home] if pinned else allowed
        loads.append(rows)
        homes.append(home)
        choices.append(allowed)
    goods = [good for rows in loads for good in rows]
    problem = Problem(goods, rack, weights, scale, rules, Bins([*bins.values()]), max_moves="all")
    merged = [*map(_merged, loads)]
    plain = SimpleNamespace(goods=merged, rack=rack, weights=weights, scale=scale)
    return StockedSite(problem, [g.id for g in merged], homes, choices, reference.scorer(plain))
