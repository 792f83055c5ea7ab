"""pymoo's GA on the same objective, set up for speed and for a good score.

Integer genes, an objective vectorised over the population, a compiled repair, and no search for
duplicates. Selection and survival are pymoo's own.
"""

import time

import numba
import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.optimize import minimize
from scipy.sparse import csr_array


class Slotting(Problem):
    def __init__(self, problem):
        self.task, loads = problem, problem.loads
        super().__init__(n_var=len(loads), n_obj=1, xl=0, xu=problem.rack.size - 1, vtype=int)
        shares = 1 / problem.objective.category_sizes[loads.category]
        self.averaging = csr_array((shares, (loads.category, np.arange(len(loads)))))

    def _evaluate(self, plans, out, *args, **kwargs):
        rack, loads, objective = self.task.rack, self.task.loads, self.task.objective
        points = rack.positions[plans.T]
        flat = points.reshape(len(loads), -1)
        offsets = (flat - (self.averaging @ flat)[loads.category]).reshape(points.shape)
        terms = (
            loads.turnover @ rack.travel_times[plans.T],
            objective.mass_share @ points[:, :, 2],
            np.sqrt(np.einsum("ijk,ijk->ij", offsets, offsets)).sum(axis=0),
        )
        out["F"] = objective.score(terms)


@numba.njit
def _repair_and_mutate(plans, cells, generator):
    holder = np.full(cells, -1)
    for plan in plans:
        repeated = []
        for gene, cell in enumerate(plan):
            if holder[cell] < 0:
                holder[cell] = gene
            else:
                repeated.append(gene)
        for gene in repeated:
            while holder[plan[gene]] >= 0:
                plan[gene] = int(generator.random() * cells)
            holder[plan[gene]] = gene
        gene, cell = int(generator.random() * len(plan)), int(generator.random() * cells)
        other = holder[cell]
        holder[plan] = -1
        if other >= 0:
            plan[other] = plan[gene]
        plan[gene] = cell
    return plans


class MoveOrSwap(Mutation):
    """Every child mutates: under pymoo's elitist survival a lower rate scores worse."""

    def __init__(self, generator):
        super().__init__(prob=1.0)
        self.generator = generator

    def _do(self, problem, plans, **kwargs):
        return _repair_and_mutate(plans.astype(np.int64), problem.task.rack.size, self.generator)


def pymoo_ga(problem, termination, seed=1):
    """The score, the evaluations and the seconds."""
    generator, size = np.random.default_rng(seed), problem.rack.size
    first = np.array([generator.permutation(size)[: len(problem.loads)] for _ in range(100)])
    _repair_and_mutate(first.copy(), size, generator)
    algorithm = GA(
        pop_size=100,
        sampling=first,
        crossover=TwoPointCrossover(prob=0.8),
        mutation=MoveOrSwap(generator),
        eliminate_duplicates=False,
    )
    started = time.perf_counter()
    found = minimize(Slotting(problem), algorithm, termination, seed=seed)
    seconds = time.perf_counter() - started
    plan = np.atleast_2d(found.X)[0]
    score = problem.objective.score(problem.objective.terms(plan))
    assert len(set(plan)) == len(plan)
    assert np.isclose(score, found.F.min())
    return score, found.algorithm.evaluator.n_eval, seconds
