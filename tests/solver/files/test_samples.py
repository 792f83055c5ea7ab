import pytest

from solver import InputError, Rack
from solver.files.samples import order_lines, stocked_site


@pytest.mark.parametrize(("loads", "delivery"), [(60, 0), (300, 20), (2000, 100)])
def test_a_generated_site_is_full_and_has_heavy_tailed_demand(loads, delivery):
    site = stocked_site(loads, 3, delivery=delivery)
    homes = [cell for good in site.goods for cell in good.locations]
    assert (len(set(homes)), len(site.goods)) == (loads, loads + delivery)
    assert 0.8 <= len(site.goods) / site.rack.size <= 0.9
    demand = sorted((good.turnover for good in site.goods), reverse=True)
    assert 0.74 < sum(demand[: len(demand) // 5]) / sum(demand) < 0.84


def test_a_seed_decides_the_site():
    assert stocked_site(50, 1).goods == stocked_site(50, 1).goods != stocked_site(50, 2).goods


def test_a_given_rack_may_be_filled_but_not_overfilled():
    assert stocked_site(24, rack=Rack(2, 4, 3)).rack.size == 24
    with pytest.raises(InputError, match="number of loads"):
        stocked_site(25, rack=Rack(2, 4, 3))


def test_order_lines_follow_the_turnover_within_working_hours():
    goods = stocked_site(40).goods
    lines = order_lines(goods, 20_000, days=5)
    busiest = max(goods, key=lambda good: good.turnover)
    share = busiest.turnover / sum(good.turnover for good in goods)
    assert (lines["id"] == busiest.id).mean() == pytest.approx(share, rel=0.05)
    assert lines["time"].is_monotonic_increasing
    assert set(lines["time"].dt.hour) == set(range(8, 16))
    assert lines["time"].dt.date.nunique() == 5
