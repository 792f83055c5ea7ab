"""What the fourth term costs the searches while its weight is 0, against the first release."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from benchmarks.common import heading, row, target
from benchmarks.reading import RELEASE, ROOT, release_in

ROUNDS = 9
# Goods, the rack, and settings that make each run last some tenths of a second.
CASES = (
    (30, (10, 10, 4), {"generations": 1000}),
    (1000, (20, 20, 5), {"generations": 40, "effort": 0.1}),
)

# Runs on either code, one search for each line of its input.
_SEARCHER = """
import json, sys, time
from solver import Problem, Rack, Settings, solve
from solver.files.samples import random_goods
for line in sys.stdin:
    algorithm, goods, rack, settings = json.loads(line)
    problem = Problem(random_goods(goods, 6, seed=1), Rack(*rack))
    started = time.process_time()
    result = solve(problem, algorithm, settings=Settings(**settings), threads=1, bound=False)
    print(json.dumps([time.process_time() - started, result.score]), flush=True)
"""


def searcher(code, cache=None):
    env = os.environ | {"PYTHONPATH": str(code)} | ({"NUMBA_CACHE_DIR": cache} if cache else {})
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", _SEARCHER], cwd=code, env=env, **pipes)


def search(process, *task):
    print(json.dumps(task), file=process.stdin, flush=True)
    return json.loads(process.stdout.readline())


def main():
    heading(
        f"At weight 0 against commit {RELEASE}: CPU seconds, the least of {ROUNDS} in turns",
        *("algorithm", "goods", "release", "now", "times as long (1.05)", "same score"),
    )
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        if (release := release_in(Path(folder))) is None:
            return row("That commit is not at hand.")
        both = [stack.enter_context(one) for one in (searcher(release, folder), searcher(ROOT))]
        for case in CASES:
            for algorithm in ("ga", "iga", "best"):
                runs = [[search(one, algorithm, *case) for one in both] for _ in range(ROUNDS)]
                (then, old_score), (now, score) = map(min, zip(*runs, strict=True))
                ratio = target(f"{now / then:.2f}", now <= 1.05 * then)
                same = target("yes" if score == old_score else "no", score == old_score)
                row(algorithm, f"{case[0]:,}", f"{then:.3f}", f"{now:.3f}", ratio, same)
    return None
