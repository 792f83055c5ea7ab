"""Independent answers: the model in plain Python, and seeded random problems."""

import itertools
import math
import random
from collections import defaultdict

from solver import Good, InputError, Problem, Rack, Rules, Weights
from tests.rack_referee import is_rear, mate


def all_cells(rack):
    return list(itertools.product(*(range(1, size + 1) for size in rack.shape)))


def position(rack, cell):
    a, b, c = cell
    heights = rack.level_heights or [rack.cell_height] * rack.levels
    return (
        (a - 0.5) * rack.cell_width
        + ((a + 1) // 4 if rack.depth == 2 else a // 2) * rack.aisle_width,
        rack.start_width + (b - 0.5) * rack.cell_length,
        sum(heights[: c - 1]) + heights[c - 1] / 2,
    )


def run_time(rack, along, up):
    def axis(d, v, a):
        if a is None:
            return d / v
        return d / v + v / a if d >= v * v / a else 2 * math.sqrt(d / a)

    times = (
        axis(abs(along), rack.speed_along, rack.acceleration_along),
        axis(abs(up), rack.speed_up, rack.acceleration_up),
    )
    return sum(times) if rack.travel == "sequential" else max(times)


def end_y(rack, end):
    return {"first": 0, "last": 2 * rack.start_width + rack.rows * rack.cell_length}[end]


def time_from_end(rack, end, cell):
    _, y, z = position(rack, cell)
    reach = rack.rear_handling / 2 if is_rear(rack, cell) else 0
    return run_time(rack, y - end_y(rack, end), z - rack.io_height) + reach


def travel_time(rack, cell):
    return sum(time_from_end(rack, end, cell) for end in (rack.input_end, rack.output_end)) / 2


def leg_time(rack, one, other):
    (_, y, z), (_, other_y, other_z) = position(rack, one), position(rack, other)
    return run_time(rack, y - other_y, z - other_z)


def spread(points):
    centre = [sum(axis) / len(points) for axis in zip(*points, strict=True)]
    return sum(math.dist(point, centre) for point in points)


def loads_of(goods):
    """(good, its fixed cell or None) for every load."""
    return [
        (good, tuple(good.locations[n]) if n < len(good.locations) else None)
        for good in goods
        for n in range(good.loads)
    ]


def scorer(problem):
    """A function from one cell a load to the score."""
    rack, goods = problem.rack, [good for good, _ in loads_of(problem.goods)]
    where = {cell: position(rack, cell) for cell in all_cells(rack)}
    time = {cell: travel_time(rack, cell) for cell in where}
    members = defaultdict(list)
    for load, good in enumerate(goods):
        if good.category:
            members[good.category].append(load)
    mass, weights = sum(good.mass for good in goods), problem.weights.as_tuple()
    cycle = {cell: 2 * seconds + 2 * rack.handling for cell, seconds in time.items()}
    relocation = 2 * rack.handling + 2 * run_time(rack, rack.cell_length, 0)
    if problem.scale == "balanced":
        references = (
            sum(good.turnover for good in problem.goods) * sum(time.values()) / rack.size,
            sum(z for _, _, z in where.values()) / rack.size,
            sum(math.sqrt(len(m) * (len(m) - 1)) for m in members.values())
            * spread(list(where.values()))
            / rack.size,
            sum(good.turnover for good in problem.goods)
            * (sum(cycle.values()) / rack.size)
            / math.ceil(rack.columns / (2 * rack.depth)),
        )
        pairs = zip(weights, references, strict=True)
        weights = [100 * w / r / sum(weights) if r else 0 for w, r in pairs]

    def score(cells):
        placed = list(zip(goods, cells, strict=True))
        work, travel = defaultdict(float), 0
        held = {cell: good.id for good, cell in placed} if rack.depth == 2 else {}
        for good, cell in placed:
            is_blocked = is_rear(rack, cell) and held.get(mate(rack, cell), good.id) != good.id
            share, extra = good.turnover / good.loads, relocation * is_blocked
            work[(cell[0] - 1) // (2 * rack.depth)] += share * (cycle[cell] + extra)
            travel += share * (time[cell] + extra / 2)
        terms = (
            travel,
            sum(good.mass * where[cell][2] for good, cell in placed) / mass if mass else 0,
            sum(spread([where[cells[load]] for load in group]) for group in members.values()),
            max(work.values()),
        )
        return sum(w * term for w, term in zip(weights, terms, strict=True))

    return score


def named(cell, blocks):
    def within(number, part):
        ends = part.split("..")
        return part == "*" or int(ends[0]) <= number <= int(ends[-1])

    return any(all(map(within, cell, block.split("-"))) for block in blocks)


def choices(goods, rack, rules):
    """For every load, the cells that the rules allow. Stock stays, whatever they say."""
    return [
        [fixed]
        if fixed
        else [
            cell
            for cell in all_cells(rack)
            if not named(cell, rules.blocked)
            and good.mass <= rules.level_limits.get(cell[2], math.inf)
            and named(cell, rules.zones.get(good.category, ["*-*-*"]))
        ]
        for good, fixed in loads_of(goods)
    ]


def all_plans(allowed, chosen=()):
    if len(chosen) == len(allowed):
        yield chosen
        return
    for cell in allowed[len(chosen)]:
        if cell not in chosen:
            yield from all_plans(allowed, (*chosen, cell))


def optimum(problem):
    allowed = choices(problem.goods, problem.rack, problem.rules)
    return min(map(scorer(problem), all_plans(allowed)))


def cells_of(result):
    return [tuple(placement[1:]) for placement in result.placements]


def is_feasible(problem, cells):
    allowed = choices(problem.goods, problem.rack, problem.rules)
    distinct = len(set(cells)) == len(cells)
    return distinct and all(cell in ok for cell, ok in zip(cells, allowed, strict=True))


def random_inputs(rng, shape, loads, rules):
    """Arguments of Problem, which with `rules` may not fit."""
    rack = Rack(
        *shape,
        *(rng.choice([0.6, 1, 1.4, 2.5]) for _ in range(3)),
        aisle_width=rng.choice([0, 1.5, 3]),
        start_width=rng.choice([0, 2]),
        speed_up=rng.choice([0.3, 0.6, 2]),
        travel=rng.choice(["sequential", "simultaneous"]),
        acceleration_along=rng.choice([None, 0.5]),
        acceleration_up=rng.choice([None, 1.0]),
    )
    free, goods = rng.sample(all_cells(rack), rack.size), []
    while loads:
        count = min(rng.choice([1, 1, 1, 2]), loads) if rules else 1
        stock = [free.pop()] if rules and rng.random() < 0.15 else []
        turnover = rng.choice([0, rng.random(), rng.random(), 20 * rng.random()])
        category = rng.choice(["a", "a", "b", "b", "c", ""])
        goods.append(Good(f"g{loads}", turnover, rng.randint(0, 60), category, count, stock))
        loads -= count

    def block():
        ends = [sorted(rng.choices(range(1, size + 1), k=2)) for size in shape]
        return "-".join(rng.choice(["*", f"{low}..{high}"]) for low, high in ends)

    limits = Rules()
    if rules:
        limits = Rules(
            blocked=["-".join(map(str, cell)) for cell in free[: rng.randint(0, 2)]],
            level_limits={rng.randint(1, rack.levels): 40} if rng.random() < 0.6 else {},
            zones={name: [block()] for name in "abc" if rng.random() < 0.4},
        )
    weights = Weights(
        rng.choice([0, 0.3, 1, 3]), rng.choice([0, 1, 3]), rng.choice([0.05, 1, 1, 4])
    )
    return goods, rack, weights, rng.choice(["balanced", "raw"]), limits


def random_problem(seed, shapes, loads, rules=False):
    rng = random.Random(seed)
    while True:
        shape = rng.choice(shapes)
        try:
            return Problem(
                *random_inputs(rng, shape, min(rng.choice(loads), math.prod(shape)), rules)
            )
        except InputError:
            continue


TINY_RACKS = [(2, 2, 2), (3, 1, 2), (1, 3, 3), (4, 2, 1), (5, 1, 2), (2, 1, 3), (1, 5, 1)]
SMALL_RACKS = [(4, 4, 3), (5, 3, 4), (3, 10, 2), (8, 4, 3)]
