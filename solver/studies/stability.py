"""How much each algorithm's score varies with the seed. The paper's table 3."""

from statistics import mean, stdev
from typing import cast

from solver.algorithms.settings import ALGORITHMS, Inputs
from solver.model.errors import number_fault, refuse
from solver.model.limits import MAX_STUDY_SEEDS
from solver.planning.budget import budget_fault
from solver.studies.batch import Control, run_batch, with_seed_offset
from solver.studies.results import Spread, StabilityRow, StabilityStudy

_RUNS_BETWEEN_ROWS = 5


def stability(inputs: Inputs, control: Control, runs: int = 20) -> StabilityStudy:
    refuse([number_fault(runs, "The number of runs", "runs", 2, MAX_STUDY_SEEDS, whole=True)])
    seeded = [with_seed_offset(inputs, offset) for offset in range(int(runs))]
    algorithms = [name for name in ALGORITHMS if not budget_fault(inputs.problem, name)]
    results = run_batch([(one, algorithm) for one in seeded for algorithm in algorithms], control)
    done = len(results) // len(algorithms)
    scores = {a: [r.score for r in results if r.algorithm == a][:done] for a in algorithms}
    counts = sorted({*range(_RUNS_BETWEEN_ROWS, done, _RUNS_BETWEEN_ROWS), done} - {0, 1})
    return {
        "study": "stability",
        "rows": [_row(scores, count) for count in counts],
        "seeds": [one.seed for one in seeded[:done]],
        "scores": scores,
        "stopped": done < runs,
        "note": "Each run has its own seed, counting up from yours. "
        "The table gives the sample standard deviation (divided by n − 1).",
    }


def _row(scores: dict[str, list[float]], runs: int) -> StabilityRow:
    spreads = {a: Spread(mean=mean(s[:runs]), std=stdev(s[:runs])) for a, s in scores.items()}
    return cast(StabilityRow, {"runs": runs, **spreads})
