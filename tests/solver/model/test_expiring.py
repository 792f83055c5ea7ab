import re
import weakref

import pytest

from solver.model import expiring
from solver.model.expiring import CACHE_SECONDS, ExpiringStore, expiring_cache, forget_expired
from tests.servers import ROOT


class Task:
    pass


@pytest.fixture
def wait(monkeypatch):
    class Clock:
        now = expiring.time.monotonic()

        def monotonic(self):
            return self.now

    clock = Clock()
    monkeypatch.setattr(expiring, "time", clock)
    monkeypatch.setattr(expiring, "_functions_cleared_at", clock.now)

    def wait(seconds):
        clock.now += seconds
        forget_expired()

    return wait


def test_a_value_is_released_by_the_clock_with_no_other_request(wait):
    store = ExpiringStore(4)
    store.set("used", Task())
    store.set("unused", Task())
    used, unused = weakref.ref(store.get("used")), weakref.ref(store.get("unused"))
    wait(CACHE_SECONDS - 1)
    assert store.touch("used") is used() is not None
    wait(2)
    assert (used() is None, unused() is None) == (False, True)
    wait(CACHE_SECONDS)
    assert used() is None


def test_a_cached_function_releases_its_answers(wait):
    read = expiring_cache(2)(lambda name: Task())
    task = weakref.ref(read("stock"))
    wait(CACHE_SECONDS - 1)
    assert read("stock") is task()
    wait(2)
    assert task() is None


def test_no_cache_of_users_data_is_exempt():
    # These hold the program's own source, words and samples.
    exempt = {"expiring.py", "kernel_cache.py", "vocabulary.py", "catalogue.py", "precomputed.py"}
    sources = [*ROOT.glob("solver/**/*.py"), *ROOT.glob("components/**/*.py")]
    users = {
        path.name
        for path in sources
        if re.search(r"\blru_cache\b|@cache\b", path.read_text("utf-8"))
    }
    assert "expiring.py" in users
    assert users <= exempt
