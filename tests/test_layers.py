import ast

from tests.servers import ROOT

LAYERS = [
    "solver.model",
    "solver.algorithms",
    "solver.studies",
    "solver.files",
    "solver.cli",
    "components",
    "app",
]


def layer(module):
    return next((n for n, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}.")), None)


def test_imports_run_one_way():
    checked = 0
    for path in [*ROOT.glob("solver/*/**/*.py"), *ROOT.glob("components/**/*.py")]:
        own = layer(".".join(path.relative_to(ROOT).parts))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", None) or node.names[0].name
                assert (layer(module) or 0) <= own, (path, module)
                assert not (module.startswith("dash") and own < LAYERS.index("components")), path
                checked += 1
    assert checked > 100
