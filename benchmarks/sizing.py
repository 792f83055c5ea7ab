"""The sizing study against the IGA, and with a log against reading that log."""

from dataclasses import replace
from functools import partial

from benchmarks.common import heading, peak_megabytes, row, seconds_of, target, timed
from benchmarks.putaway import RACK, log_files, read_and_study
from solver import Problem, study_sizing
from solver.files.samples import sample_goods

CRANE = replace(RACK, cycles="dual")


def main():
    heading("Sizing without a log", "places", "height limit", "seconds", "IGA runs (5)")
    iga = seconds_of(Problem(sample_goods()), "iga", 5)
    for places, height in ((12_000, 30), (250_000, 40), (250_000, None)):
        flows = dict.fromkeys(("inbound_per_hour", "outbound_per_hour"), places / 70)
        _, seconds = timed(study_sizing, CRANE, places=places, max_height=height, **flows)
        runs = seconds / iga
        row(f"{places:,}", height or "none", f"{seconds:.3f}", target(f"{runs:.2f}", runs <= 5))

    heading(
        "Sizing with a log (processor time; the peak includes the reading)",
        *("movements", "growth", "reading (s)", "study (s)", "times reading (25)", "MB (800)"),
    )
    with log_files() as (files, movements):
        for growth in (1, 1.4):
            run = partial(read_and_study, CRANE, files, partial(size, growth))
            (reading, seconds), peak = peak_megabytes(run)
            ratio = target(f"{seconds / reading:.1f}", seconds <= 25 * reading)
            memory = target(f"{peak:.0f}", peak < 800)
            row(f"{movements:,}", growth, f"{reading:.2f}", f"{seconds:.2f}", ratio, memory)


def size(growth, site, rack):
    study_sizing(rack, site.movements, site.goods, max_height=30, growth=growth)
