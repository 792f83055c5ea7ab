"""Tiny seeded sites with lanes and shared limits beside the other rules, solved by brute force."""

import itertools
import math
import random
from dataclasses import replace
from types import SimpleNamespace

from solver import Bin, Bins, Cell, Good, Problem, Rules, Weights
from tests import reference
from tests.rack_referee import Referee, is_rear, mate

SHAPES = {1: [(2, 2, 2), (1, 4, 2), (2, 3, 1), (1, 3, 3)], 2: [(4, 2, 1), (4, 1, 2), (8, 1, 1)]}


def deep_site(seed, max_moves=0):
    rng = random.Random(seed)

    def sometimes(value, otherwise=None, chance=0.3):
        return value if rng.random() < chance else otherwise

    depth = rng.choice([1, 2, 2])
    _, rack, drawn, scale, _ = reference.random_inputs(rng, rng.choice(SHAPES[depth]), 0, False)
    rack = replace(
        rack,
        depth=depth,
        rear_handling=rng.choice([0, 2, 7]),
        places_per_bay=rng.choice([2, 3]),
        beam_limit=sometimes(rng.choice([70, 90, 110]), chance=0.7 if depth == 2 else 1),
        bay_limit=sometimes(rng.choice([90, 130, 170]), chance=0.5),
    )
    cells = reference.all_cells(rack)
    listed = [
        Bin(Cell(*cell), sometimes(50, chance=0.15), beam_limit=sometimes(80, chance=0.1))
        for cell in cells
    ]
    rules = Rules(
        blocked=sometimes(["-".join(map(str, rng.choice(cells)))], []),
        level_limits=sometimes({rack.levels: 55}, {}, 0.15),
        zones=sometimes({"a": [rng.choice(["1..2-*-*", "*-1-*", "*-*-1"])]}, {}, 0.2),
    )
    free, goods, stocked = rng.sample(cells, len(cells)), [], 0.7 if max_moves else 0.35
    for _ in range(rng.choice([3, 4, 5] if max_moves else [3, 4, 5, 6])):
        home = sometimes([free[len(goods)]], [], stocked)
        turnover, mass = rng.choice([0, 1, 1, 1]) * rng.lognormvariate(0, 1.5), rng.randint(10, 65)
        category, pinned = rng.choice(["a", "a", "b", ""]), rng.random() < 0.15
        goods.append(Good(rng.choice("pqrs"), turnover, mass, category, 1, home, pinned=pinned))
    weights = sometimes(Weights(1, 0, 0), replace(drawn, balance=rng.choice([0, 0, 2])))
    bins = Bins(sometimes(listed, [], 0.5))
    return DeepSite(goods, rack, weights, scale, rules, bins, max_moves)


class DeepSite:
    """Each good is one load. A plan is a tuple with a cell for each."""

    def __init__(self, goods, rack, weights, scale, rules, bins, max_moves):
        self.arguments = goods, rack, weights, scale, rules, bins, max_moves
        self.goods, self.rack, self.bins, self.max_moves = goods, rack, bins.listed, max_moves
        self.score = reference.scorer(
            SimpleNamespace(goods=goods, rack=rack, weights=weights, scale=scale)
        )
        limit = {tuple(one.cell): one.mass_limit or math.inf for one in self.bins}
        placeless = [replace(good, locations=()) for good in goods]
        self.choices = [
            [cell for cell in cells if good.mass <= limit.get(cell, math.inf)]
            for good, cells in zip(goods, reference.choices(placeless, rack, rules), strict=True)
        ]
        self.homes = {n: tuple(good.locations[0]) for n, good in enumerate(goods) if good.locations}
        self._today = Referee(rack, self._masses(self.homes), self.bins)
        fixed = {n for n in self.homes if goods[n].pinned or not max_moves}
        fronts = {self.homes[n] for n in fixed}
        behind = {
            n
            for n, cell in self.homes.items()
            if is_rear(rack, cell) and mate(rack, cell) in fronts
        }
        self.movable = self.homes.keys() - fixed - behind

    def problem(self, **changes):
        return Problem(*self.arguments, **changes)

    def _masses(self, where):
        return {cell: self.goods[load].mass for load, cell in where.items()}

    def _referee(self, where):
        self._today.held = self._masses(where)
        return self._today

    def stock_layouts(self):
        """Every layout that any steps within the budget can reach, with the fewest steps."""
        budget = math.inf if self.max_moves == "all" else self.max_moves
        steps, waiting = {tuple(self.homes.items()): 0}, [tuple(self.homes.items())]
        for layout in waiting:
            where = dict(layout)
            for load in self.movable if steps[layout] < budget else ():
                if not self._referee(where).reaches(where[load]):
                    continue
                referee = self._referee({n: cell for n, cell in where.items() if n != load})
                for cell in [None, *self.choices[load]]:
                    is_open = cell not in referee.held and referee.reaches(cell)
                    if is_open and (cell is None or referee.takes(cell, self.goods[load].mass)):
                        after = tuple((where | {load: cell}).items())
                        if after not in steps:
                            steps[after] = steps[layout] + 1
                            waiting.append(after)
        return [
            dict(layout)
            for layout in steps
            if all(cell in self.choices[load] for load, cell in layout if load in self.movable)
        ]

    def plans(self):
        inbound = [n for n in range(len(self.goods)) if n not in self.homes]
        for stock in self.stock_layouts():
            free = [[c for c in self.choices[n] if c not in stock.values()] for n in inbound]
            for cells in itertools.product(*free):
                where = stock | dict(zip(inbound, cells, strict=True))
                if len(set(cells)) == len(cells) and self._puts_away(stock, where):
                    plan = tuple(where[n] for n in range(len(self.goods)))
                    if not self.wastes_a_rear_bin(plan):
                        yield plan

    def _puts_away(self, stock, where):
        referee = self._referee(stock)
        for load in sorted(
            where.keys() - stock.keys(), key=lambda n: not is_rear(self.rack, where[n])
        ):
            if not (
                referee.reaches(where[load]) and referee.takes(where[load], self.goods[load].mass)
            ):
                return False
            referee.held[where[load]] = self.goods[load].mass
        return True

    def wastes_a_rear_bin(self, plan):
        referee = self._referee(dict(enumerate(plan)))
        return any(
            cell != self.homes.get(load)
            and not is_rear(self.rack, cell)
            and (rear := mate(self.rack, cell)) not in plan
            and rear in self.choices[load]
            and referee.takes(rear, self.goods[load].mass)
            for load, cell in enumerate(plan)
        )
