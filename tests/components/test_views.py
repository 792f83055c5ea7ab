from dataclasses import replace

import numpy as np

from components.state.views import (
    algorithms_for,
    charted,
    stock_hides_changes,
    usual_view,
    view_for,
)
from solver import Good, Problem
from tests.generated_sites import stocked_site


def placing(count):
    return Problem([Good(str(n)) for n in range(count)])


def test_only_a_few_changes_in_much_stock_are_shown_alone():
    def hides(changes, loads):
        return stock_hides_changes(np.arange(loads) < changes)

    assert hides(50, 1200)
    assert not hides(50, 300)
    assert not any(hides(changes, 1200) for changes in (0, 900, 1200))


def test_the_usual_view_and_what_it_runs():
    inbound, stock = placing(3), replace(stocked_site(4), max_moves="all")
    assert [*map(usual_view, (placing(200), placing(201), stock))] == ["compare", "today", "today"]
    assert view_for(inbound, "today", "compare") == "today"
    assert view_for(stock, "compare", "compare") == "today"
    assert algorithms_for(inbound, "today") == ("best",)
    assert algorithms_for(stock, "compare") == ("ga", "iga", "best")


def test_only_curves_of_the_same_task_share_a_chart():
    limited, everyone = replace(stocked_site(20), max_moves=3), ["ga", "iga", "best"]
    assert charted(limited, everyone) == ["ga", "iga"]
    assert charted(limited, ["best"]) == ["best"]
    assert charted(replace(limited, max_moves="all"), everyone) == everyone
    assert charted(placing(3), everyone) == everyone
