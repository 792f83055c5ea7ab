"""Keeps each compiled kernel on disk, under a hash of all that it was built from."""

import ast
import hashlib
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba

from solver.algorithms.jit.cache_folder import choose_folder, claim, note_use

FOLDER = choose_folder()
_PACKAGE = "solver.algorithms."
_locators: list["SourceHashLocator"] = []


def cached_njit(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    # Set only meanwhile, so that a program's own numba functions keep their usual cache.
    config: Any = numba.config
    outer = config.CACHE_LOCATOR_CLASSES
    config.CACHE_LOCATOR_CLASSES = f"{__name__}.{SourceHashLocator.__name__}"
    try:
        return numba.njit(function, cache=FOLDER is not None, **options)
    finally:
        config.CACHE_LOCATOR_CLASSES = outer


def cached_share() -> float:
    """The share of the imported kernels that are cached on disk."""
    return sum(locator.is_filled() for locator in _locators) / max(len(_locators), 1)


class SourceHashLocator:
    """numba's own locators notice a change in a kernel's file, not in the kernels that it calls."""

    def __init__(self, function: Any, folder: Path) -> None:
        self._name, self._line = function.__qualname__, function.__code__.co_firstlineno
        self._path = folder / source_hash(function.__module__)
        note_use(self._path)

    @classmethod
    def from_function(cls, function: Any, file: str) -> "SourceHashLocator":
        assert FOLDER is not None
        _locators.append(cls(function, FOLDER))
        return _locators[-1]

    def get_cache_path(self) -> str:
        return str(self._path)

    def ensure_cache_path(self) -> None:
        if not self._path.parent.exists():
            claim(self._path.parent, may_be_shared=False)
        self._path.mkdir(exist_ok=True)

    def get_source_stamp(self) -> str:
        return self._path.name

    def get_disambiguator(self) -> str:
        return str(self._line)

    def is_filled(self) -> bool:
        python = f"py{sys.version_info.major}{sys.version_info.minor}"
        return any(self._path.glob(f"*.{self._name}-{self._line}.{python}*.nbi"))


def source_hash(module: str) -> str:
    """A hash of a module, of all algorithm modules that it depends on, and of numba's version."""
    reached, waiting = set(), [module]
    while waiting:
        if (name := waiting.pop()) not in reached and name != __name__:
            reached.add(name)
            waiting += _ingredients(name)[1]
    texts = [numba.__version__, *(_ingredients(name)[0] for name in sorted(reached))]
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:12]


@cache
def _ingredients(module: str) -> tuple[str, list[str]]:
    """A module's text plus the numbers it imports (numba compiles them in), and its imports."""
    text = Path(sys.modules[module].__file__ or "").read_text(encoding="utf-8")
    imported = []
    for origin, name in _imports(ast.parse(text)):
        value = getattr(sys.modules.get(origin), name, None)
        source = value.__name__ if isinstance(value, ModuleType) else origin
        if source.startswith(_PACKAGE):
            imported.append(source)
        elif isinstance(value, int | float):
            text += f"{name}={value!r}"
    return text, imported


def _imports(tree: ast.Module) -> Iterator[tuple[str, str]]:
    for node in tree.body:
        if isinstance(node, ast.ImportFrom) and node.module:
            yield from ((node.module, alias.name) for alias in node.names)
