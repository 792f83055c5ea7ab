"""The paper's claims on the book sample: its settings and equal effort, on both scales."""

from statistics import mean, stdev

from benchmarks.common import heading, row
from solver import Problem, Settings
from solver.algorithms.settings import Inputs
from solver.files.samples import sample_goods
from solver.planning.result import gain
from solver.studies.batch import Control, run_batch, with_seed_offset
from solver.studies.task_size import task_size

SETUPS = {
    f"{scale}, {'equal effort' if equal else 'paper’s settings'}": Inputs(
        Problem(sample_goods(), scale=scale), Settings(equal_effort=equal)
    )
    for equal in (False, True)
    for scale in ("raw", "balanced")
}


def main():
    heading(
        "IGA below GA (%), 20 seeds",
        "",
        "score",
        "travel",
        "gravity",
        "dispersion",
        "std. dev.",
        "IGA wins",
    )
    for name, inputs in SETUPS.items():
        runs = [(with_seed_offset(inputs, n), a) for n in range(20) for a in ("ga", "iga")]
        figures = [(result.score, *result.terms) for result in run_batch(runs, Control())]
        ga, iga = ([*zip(*figures[first::2], strict=True)] for first in (0, 1))
        gains = [*map(gain, map(mean, ga), map(mean, iga)), gain(stdev(ga[0]), stdev(iga[0]))]
        wins = sum(own < other for own, other in zip(iga[0], ga[0], strict=True))
        row(name, *(f"{value:.1f}" for value in gains), f"{wins} of 20")
    heading("IGA below GA (%) in score, by task size, 5 seeds", "", *range(10, 81, 10))
    for name, inputs in SETUPS.items():
        row(
            name,
            *(f"{r['gain_percent']['score']:.1f}" for r in task_size(inputs, Control())["rows"]),
        )
