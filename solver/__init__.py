"""Storage location assignment for a high-bay rack. `__all__` is the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solver.algorithms.progress import Progress
    from solver.algorithms.settings import Settings
    from solver.files.goods_file import read_goods
    from solver.model.bins import Bin, Bins
    from solver.model.errors import InputError
    from solver.model.goods import Good
    from solver.model.objective import Weights
    from solver.model.problem import Problem
    from solver.model.rack import Cell, Rack
    from solver.model.rules import Rules
    from solver.planning.result import Result
    from solver.planning.solve import solve
    from solver.studies.putaway.public import study_putaway
    from solver.studies.sizing.public import study_sizing

__all__ = [
    "Bin",
    "Bins",
    "Cell",
    "Good",
    "InputError",
    "Problem",
    "Progress",
    "Rack",
    "Result",
    "Rules",
    "Settings",
    "Weights",
    "read_goods",
    "solve",
    "study_putaway",
    "study_sizing",
]

# Imported on first use: reading a file or serving the page should not wait for numba.
_MODULES = {
    "algorithms.progress": ("Progress",),
    "planning.result": ("Result",),
    "algorithms.settings": ("Settings",),
    "planning.solve": ("solve",),
    "files.goods_file": ("read_goods",),
    "model.bins": ("Bin", "Bins"),
    "model.errors": ("InputError",),
    "model.goods": ("Good",),
    "model.objective": ("Weights",),
    "model.problem": ("Problem",),
    "model.rack": ("Cell", "Rack"),
    "model.rules": ("Rules",),
    "studies.putaway.public": ("study_putaway",),
    "studies.sizing.public": ("study_sizing",),
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"solver.{module}"), name)
    raise AttributeError(f"module 'solver' has no attribute {name!r}")
