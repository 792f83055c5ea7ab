"""The genetic operators. A chromosome is a plan; `holder` is its inverse (see moves)."""

from solver.algorithms.instance import Instance, allowed, evaluate
from solver.algorithms.jit.compiled import inlined, unsigned
from solver.algorithms.moves import can_move, move, random_cell
from solver.algorithms.randomness import Stream, below, uniform
from solver.algorithms.shared.rules import keeps_rules, relocation_cost
from solver.model.loads import NONE
from solver.model.rack import Floats, Ints


@inlined
def build_wheel(scores: Floats, wheel: Floats) -> None:
    """The roulette wheel: running totals of fitness, which is 1 / score."""
    total = 0.0
    for chromosome in range(len(scores)):
        total += 1 / max(scores[chromosome], 1e-300)
        wheel[chromosome] = total


@inlined
def roulette_select(wheel: Floats, stream: Stream) -> int:
    """Draws a chromosome with a probability proportional to its fitness."""
    drawn = uniform(stream) * wheel[-1]
    first, count = 0, len(wheel)
    while count > 1:
        half = count // 2
        first += half * (wheel[first + half - 1] <= drawn)
        count -= half
    return first


@inlined
def fittest(scores: Floats) -> int:
    best = 0
    for chromosome in range(1, len(scores)):
        if scores[chromosome] < scores[best]:
            best = chromosome
    return best


@inlined
def two_points(length: int, stream: Stream) -> tuple[int, int]:
    """The start and end of a random segment of at least one position."""
    one, other = below(stream, length), below(stream, length)
    return min(one, other), max(one, other) + 1


@inlined
def cross_codes(
    task: Instance, child: Ints, holder: Ints, mate: Ints, start: int, end: int
) -> None:
    """Partially mapped crossover: takes the mate's genes start .. end - 1, and repairs a duplicate
    cell by a swap."""
    for gene in range(start, end):
        if can_move(task, child, holder, gene, mate[gene]):
            move(child, holder, gene, mate[gene])


@inlined
def cross_triples(
    task: Instance,
    triples: Ints,
    cell_at: Ints,
    child: Ints,
    holder: Ints,
    mate: Ints,
    start: int,
    end: int,
) -> None:
    """As `cross_codes`, but counted in coordinates, so a cut may fall inside a gene (a, b, c)."""
    for gene in range(start // 3, (end + 2) // 3):
        cell = mate[gene]
        if 3 * gene < start or 3 * gene + 3 > end:
            own = child[gene]
            column = triples[cell if start <= 3 * gene < end else own, 0]
            row = triples[cell if start <= 3 * gene + 1 < end else own, 1]
            level = triples[cell if start <= 3 * gene + 2 < end else own, 2]
            cell = cell_at[column, row, level]
        if cell != NONE and can_move(task, child, holder, gene, cell):
            move(child, holder, gene, cell)


@inlined
def mutate(task: Instance, child: Ints, holder: Ints, stream: Stream) -> None:
    """One gene takes a random cell."""
    gene = below(stream, len(child))
    cell = random_cell(task, gene, stream)
    if can_move(task, child, holder, gene, cell):
        move(child, holder, gene, cell)


@inlined
def reverse(child: Ints, start: int, end: int) -> None:
    for step in range((end - start) // 2):
        left, right = unsigned(start + step), unsigned(end - 1 - step)
        child[left], child[right] = child[right], child[left]


@inlined
def whole_score(task: Instance, child: Ints, holder: Ints) -> float:
    """`holder` must be empty, and is left so."""
    return evaluate(task, child) + relocation_cost(task, task.shared, child, holder)


@inlined
def hill_climb(
    task: Instance, child: Ints, holder: Ints, current: float, start: int, end: int
) -> float:
    """Reverses a segment, and keeps that only if it is fitter and allowed. Returns the score."""
    reverse(child, start, end)
    trial = whole_score(task, child, holder)
    if trial < current and task.restricted:
        for gene in range(start, end):
            if not allowed(task, gene, child[gene]):
                trial = current
    if trial < current and keeps_rules(task, task.shared, child, holder, start, end):
        return trial
    reverse(child, start, end)
    return current
