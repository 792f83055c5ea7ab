"""Is the result luck? The paper's table 3."""

from statistics import mean, stdev

from solver.algorithms.settings import ALGORITHMS, Inputs
from solver.model.errors import number_fault, refuse
from solver.model.limits import MAX_STUDY_SEEDS
from solver.studies.batch import Control, Study, run_batch, with_seed_offset
from solver.text.moves import budget_fault

_RUNS_BETWEEN_ROWS = 5


def stability(inputs: Inputs, control: Control, runs: int = 20) -> Study:
    refuse([number_fault(runs, "The number of runs", "runs", 2, MAX_STUDY_SEEDS, whole=True)])
    seeded = [with_seed_offset(inputs, offset) for offset in range(int(runs))]
    able = [name for name in ALGORITHMS if not budget_fault(inputs.problem, name)]
    results = run_batch([(one, algorithm) for one in seeded for algorithm in able], control)
    done = len(results) // len(able)
    scores = {a: [r.score for r in results if r.algorithm == a][:done] for a in able}
    counts = sorted({*range(_RUNS_BETWEEN_ROWS, done, _RUNS_BETWEEN_ROWS), done} - {0, 1})
    return {
        "study": "stability",
        "rows": [
            {"runs": count}
            | {a: {"mean": mean(s[:count]), "std": stdev(s[:count])} for a, s in scores.items()}
            for count in counts
        ],
        "seeds": [one.seed for one in seeded[:done]],
        "scores": scores,
        "stopped": done < runs,
        "note": "Each run has its own seed, counting up from yours. "
        "The standard deviation is the sample's (n − 1).",
    }
