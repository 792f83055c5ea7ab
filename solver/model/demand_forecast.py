"""What held-out order lines say: the half-life that predicts best, and the demand to expect.

1. For each test period, a Poisson regression with non-negative coefficients predicts each SKU's
   lines from the lines before it. The predictors are a constant, the counts at every half-life,
   and their square roots. SKUs without any earlier line get a regression of their own.
2. The coefficients are applied to the counts of all lines. So a count is trusted only as far as
   similar counts came true in the test periods.
3. As a safety margin, 8 % of the forecast is spread evenly over the SKUs. That rises towards
   15 % where the test period is shorter than 28 days.

Where demand is thin, the mean count of SKUs at a similar travel time is one more predictor. A
site that already knows its fast movers is then not told to undo its layout on the strength of a
few lines.
"""

import numpy as np

from solver.model.demand_history import OrderHistory
from solver.model.rack import Flags, Floats

# Moves mostly concern the busiest SKUs, so a ranking is judged on this top share of them.
_RANKED_SHARE = 1 / 3
# A half-life must beat the plain count by this many standard errors.
_SIGNIFICANT = 2.0
# A prior of so many lines, spread evenly, keeps a handful of test lines from proving a skew.
_PRIOR_LINES = 5
# Bands of travel time. They are narrower near the I/O point, where demand differs most.
_TRAVEL_QUANTILES = np.linspace(0, 1, 13)[1:-1] ** 2
# This share of the forecast is spread evenly over the SKUs, for changes that the test periods did
# not show: promising too much does more harm than promising too little. A test period shorter than
# a month shows less of the change to come, and adds up to the second share.
_MARGIN, _SHORT_TEST_MARGIN = 0.08, 0.07
_REWEIGHTINGS = 8
# Keeps the equations solvable where two predictors are the same.
_RIDGE = 1e-10
# In the regression's weights, a forecast counts as at least this share of the mean.
_SMALLEST_FORECAST = 0.02


def best_half_life(history: OrderHistory) -> float | None:
    """The half-life whose ranking of the SKUs would have served the later lines best."""
    tested = np.concatenate([fold.tested for fold in history.folds])
    travel = {
        days: np.concatenate([_travel_by_rank(fold.learnt[days]) for fold in history.folds])
        for days in history.half_lives
    }
    best = min(travel, key=lambda days: float((tested * travel[days]).sum()))
    saved = travel[None] - travel[best]
    standard_error = np.sqrt((tested * saved**2).sum())
    return best if (tested * saved).sum() > _SIGNIFICANT * standard_error else None


def _travel_by_rank(counts: Floats) -> Floats:
    """In a rack face sorted by `counts`, travel grows as the square root of a SKU's rank."""
    travel = np.sqrt(np.minimum((np.arange(len(counts)) + 0.5) / len(counts), _RANKED_SHARE))
    _, group, sizes = np.unique(-counts, return_inverse=True, return_counts=True)
    return (np.add.reduceat(travel, sizes.cumsum() - sizes) / sizes)[group]


def expected_shares(history: OrderHistory, travel: Floats | None) -> Floats:
    """Each SKU's share of the next month's lines.

    A Poisson regression learns how held-out lines follow from the lines before them, and is then
    applied to all lines. SKUs without any line get their own regression: how many of them start to
    sell says nothing about how far to trust a count.
    """
    folds = []
    for fold in history.folds:
        is_seen = fold.learnt[None] > 0
        if fold.tested[is_seen].any():
            tested = fold.tested + _PRIOR_LINES / len(history.folds) / len(is_seen)
            folds.append((_predictors(fold.learnt, travel), is_seen, tested))
    shares = np.ones(len(history.counts))
    if not folds:
        return shares / shares.sum()

    def forecast(seen: bool, predictors: Floats) -> Floats:
        rows = [x[is_seen == seen] * tested[is_seen].sum() for x, is_seen, tested in folds]
        lines = np.concatenate([tested[is_seen == seen] for _, is_seen, tested in folds])
        return predictors @ _poisson_regression(np.concatenate(rows), lines)

    now = {days: history.weighted_counts(days) for days in history.half_lives}
    predictors, is_seen = _predictors(now, travel), history.counts > 0
    shares[is_seen] = forecast(True, predictors[is_seen])
    if not is_seen.all():
        shares[~is_seen] = forecast(False, predictors[~is_seen])
    margin = _MARGIN + _SHORT_TEST_MARGIN * history.untested_share
    return (1 - margin) * shares / shares.sum() + margin / len(shares)


def _predictors(counts: dict[float | None, Floats], travel: Floats | None) -> Floats:
    """A column for each predictor, scaled to add up to 1 over the SKUs that have lines.

    The constant and the square roots shrink a count towards the mean, a small one more than a
    large one.
    """
    is_seen = counts[None] > 0
    columns = [np.ones(len(is_seen)), *counts.values(), *map(np.sqrt, counts.values())]
    if travel is not None:
        columns.append(_mean_at_similar_travel(counts[None], travel))
    table = np.column_stack(columns)
    return table / np.maximum(table[is_seen].sum(axis=0), np.finfo(float).tiny)


def _mean_at_similar_travel(counts: Floats, travel: Floats) -> Floats:
    """SKUs that are not in stock form a band of their own."""
    in_stock: Flags = ~np.isnan(travel)
    edges = np.quantile(travel[in_stock], _TRAVEL_QUANTILES)
    band = np.where(in_stock, 1 + np.searchsorted(edges, travel), 0)
    return np.bincount(band, counts)[band] / np.bincount(band)[band]


def _poisson_regression(predictors: Floats, lines: Floats) -> Floats:
    """Identity link and non-negative coefficients, by iteratively reweighted least squares."""
    # Imported here: only a job estimates demand, and the web process should not load SciPy.
    from scipy.optimize import nnls

    fitted, coefficients = np.ones(len(lines)), np.zeros(predictors.shape[1])
    for step in range(_REWEIGHTINGS if len(lines) else 0):
        weighted = predictors / np.maximum(fitted, _SMALLEST_FORECAST * lines.mean())[:, None]
        # The normal equations have one row per predictor, and are much quicker to solve.
        gram = weighted.T @ predictors
        root = np.linalg.cholesky(gram + _RIDGE * (gram.trace() + 1) * np.eye(len(gram)))
        coefficients = nnls(root.T, np.linalg.solve(root, lines @ weighted), maxiter=1000)[0]
        # Half steps, since full ones can swing between two solutions.
        latest = predictors @ coefficients
        fitted = (fitted + latest) / 2 if step else latest
    return coefficients
