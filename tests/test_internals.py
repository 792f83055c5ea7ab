"""What we use of Dash and numba beyond their documents. A failure here names the file to adapt."""

import inspect
import re
from importlib.resources import files

import numba
import numpy as np
import pytest
from celery import Celery
from dash import CeleryManager
from dash.background_callback.managers import BaseBackgroundCallbackManager

from solver.algorithms.jit.compiled import OPTIONS
from solver.algorithms.jit.scratch import aisle_scratch
from tests.servers import ROOT

MANAGER = "components/hosting/manager.py"
TEAM = "components/hosting/team.py"
REQUESTS = "assets/10-requests.js"
COMPILED = "solver/algorithms/jit/compiled.py"
SCRATCH = "solver/algorithms/jit/scratch.py"
HOOKS = {
    "build_cache_key": "fn args cache_args_to_ignore triggered callback_key",
    "call_job_fn": "key job_fn args context",
    "get_progress": "key",
    "get_result": "key job",
    "get_updated_props": "key",
    "job_running": "job",
    "make_job_fn": "fn progress key",
    "terminate_job": "job",
}


@pytest.mark.parametrize("manager", [BaseBackgroundCallbackManager, CeleryManager])
def test_dashs_managers_have_the_hooks_that_we_override(manager):
    found = {
        name: " ".join(inspect.signature(getattr(manager, name)).parameters).removeprefix("self ")
        for name in HOOKS
        if hasattr(manager, name)
    }
    assert found == HOOKS, f"Dash's managers have changed: adapt {MANAGER}."


def test_dash_stores_a_jobs_progress_result_and_error_as_we_expect(monkeypatch):
    advice = f"Dash calls or stores jobs differently: adapt {TEAM}."
    monkeypatch.setattr(BaseBackgroundCallbackManager, "managers", [])

    def job(set_progress, divisor):
        set_progress({"done": 1})
        return 6 / divisor

    manager = CeleryManager(Celery(backend="cache+memory://", set_as_current=False))
    run, progress_key = manager.make_job_fn(job, True, "name"), manager._make_progress_key("k")
    run("k", progress_key, [2], {})
    assert set(manager.handle.backend.client.cache) == {"k", progress_key}, advice
    assert (manager.get_progress("k"), manager.get_result("k", None)) == ([{"done": 1}], 3)
    assert manager.get_result("k", None) is manager.UNDEFINED, advice
    run("k", progress_key, [0], {})
    error = manager.get_result("k", None).get("background_callback_error", {})
    assert {"msg", "tb"} <= error.keys(), advice


def test_dashs_page_sends_requests_as_we_expect():
    renderer = (files("dash") / "dash-renderer/build/dash_renderer.min.js").read_text("utf-8")
    words = ["_dash-update-component", "_dash-layout", "_dash-dependencies", "_dash-config"]
    words += ["requests_pathname_prefix", "cacheKey", "changedPropIds"]
    missing = [word for word in words if word not in renderer]
    assert not missing, f"Dash's page no longer knows {missing}: adapt {REQUESTS}."
    assert re.search(r"\{output:\w+,outputs:", renderer), f"Dash's payload moved: see {REQUESTS}."


def test_numbas_private_options_still_take_effect():
    advice = f"numba's private options have changed: adapt {COMPILED}."
    try:
        first = numba.njit(lambda values: values[:1][0], **OPTIONS)
        assert first(np.ones(2)) == 1
    except (KeyError, NameError) as error:
        pytest.fail(f"{advice} {error}")
    code = first.inspect_llvm(first.signatures[0])
    assert "cfunc." not in code, advice
    with pytest.raises(numba.NumbaError, match="NRT"):
        numba.njit(lambda: [1, 2][0], **OPTIONS)()


def test_numba_still_builds_an_array_on_the_stack():
    def squares(count):
        values, total = aisle_scratch(count), 0.0
        for n in range(count):
            values[n] = n * n
        for value in values:
            total += value
        return total

    try:
        assert numba.njit(squares, **OPTIONS)(5) == 30
    except (AttributeError, TypeError, numba.NumbaError) as error:
        pytest.fail(f"numba's code generation has changed: adapt {SCRATCH}. {error}")


def test_numba_takes_our_cache_locator_for_our_kernels_only():
    from solver.algorithms.instance import score
    from solver.algorithms.jit.kernel_cache import FOLDER, source_hash

    expected = str(FOLDER / source_hash("solver.algorithms.instance"))
    assert score.stats.cache_path == expected, "Adapt kernel_cache.py to numba."
    assert not numba.config.CACHE_LOCATOR_CLASSES


@pytest.mark.parametrize(
    ("pattern", "homes"),
    [
        (r"dash\.(_|background_callback)|_make_progress_key|make_job_fn", {MANAGER, TEAM}),
        (r"_dash-|window\.fetch", {REQUESTS}),
        (r"\b_nrt\b|no_cfunc_wrapper", {COMPILED}),
        (r"numba\.core\b(?!(\.| import )event\b)|from numba import .*\bcore\b", {SCRATCH}),
        (r"package_data|_plotly_utils", set()),
    ],
)
def test_internals_are_used_in_one_file_each(pattern, homes):
    sources = [ROOT / "app.py", *ROOT.glob("assets/*.js")]
    sources += [*ROOT.glob("solver/**/*.py"), *ROOT.glob("components/**/*.py")]
    users = [path for path in sources if re.search(pattern, path.read_text(encoding="utf-8"))]
    assert {path.relative_to(ROOT).as_posix() for path in users} == homes
