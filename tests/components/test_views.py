from dataclasses import replace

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
    small, large = stocked_site(300, delivery=5), stocked_site(1200)
    assert stock_hides_changes(replace(large, max_moves=50))
    assert not stock_hides_changes(replace(small, max_moves=50))
    assert not any(stock_hides_changes(replace(large, max_moves=n)) for n in (0, 900, "all"))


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
