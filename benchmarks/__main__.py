"""`make bench`, or `make bench ARGS="speed click"` for some parts. Prints Markdown tables."""

import importlib
import pkgutil
import platform
import sys
from pathlib import Path

from solver.algorithms.run import usable_cores
from solver.planning.solve import warm_up

_HERE = Path(__file__).parent
PARTS = [
    module.name
    for module in pkgutil.iter_modules([_HERE])
    if "\ndef main(" in (_HERE / f"{module.name}.py").read_text(encoding="utf-8")
    and module.name != "__main__"
]

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"Unknown: {', '.join(unknown)}. The parts are {', '.join(PARTS)}.")
    print(f"{usable_cores()} cores, {platform.machine()}, Python {platform.python_version()}")
    warm_up()
    for part in sys.argv[1:] or PARTS:
        importlib.import_module(f"benchmarks.{part}").main()
