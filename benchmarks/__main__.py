"""`make bench`, or `make bench ARGS="speed click"` for some parts. Prints Markdown tables."""

import importlib
import platform
import sys

from solver.algorithms.run import usable_cores
from solver.algorithms.solve import warm_up

PARTS = ("speed", "quality", "click", "reading", "load", "paper")

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"Unknown: {', '.join(unknown)}. The parts are {', '.join(PARTS)}.")
    print(f"{usable_cores()} cores, {platform.machine()}, Python {platform.python_version()}")
    warm_up()
    for part in sys.argv[1:] or PARTS:
        importlib.import_module(f"benchmarks.{part}").main()
