"""pyproject.toml declares every package that we import, with a lower bound."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.servers import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OWN = {"app", "benchmarks", "components", "solver", "tests"}
TEAM_FILES = {ROOT / "components" / "hosting" / name for name in ("broker.py", "team.py")}
SOURCES = {ROOT / "app.py", *ROOT.glob("solver/**/*.py"), *ROOT.glob("components/**/*.py")}


def requirements(extra):
    for text in PROJECT["optional-dependencies"][extra] if extra else PROJECT["dependencies"]:
        if (requirement := Requirement(text)).name == "rackplan":
            for other in requirement.extras:
                yield from requirements(other)
        else:
            yield requirement


def imported(paths):
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("extra", "paths"),
    [
        ("", SOURCES - TEAM_FILES),
        ("team", TEAM_FILES),
        ("test", set(ROOT.glob("tests/**/*.py"))),
        ("bench", set(ROOT.glob("benchmarks/**/*.py"))),
    ],
)
def test_every_imported_package_is_declared(extra, paths):
    needs = [*requirements(""), *requirements(extra)]
    bounded = {canonicalize_name(need.name) for need in needs if ">=" in str(need.specifier)}
    # The benchmarks' own packages are not installed for the tests.
    providers = packages_distributions() | {"ot": ["pot"]}
    modules = set(imported(paths)) - OWN - sys.stdlib_module_names
    assert modules
    undeclared = [
        module
        for module in sorted(modules)
        if not bounded & {canonicalize_name(name) for name in providers.get(module, [module])}
    ]
    assert undeclared == []
