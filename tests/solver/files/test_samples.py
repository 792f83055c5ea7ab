import pandas as pd
import pytest

from solver import InputError, Rack
from solver.files.read_options import ReadOptions
from solver.files.samples import DEDICATED_SITE, DEEP_SITE, FLOW_SITE
from solver.files.sources import Source
from solver.files.to_site.assemble import read_site
from solver.studies.putaway.public import study_putaway
from tests.generated_sites import generated_log, order_lines, stocked_site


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


def test_the_site_sample_is_a_ragged_stocked_rack_whose_files_need_no_warning():
    reading, site = DEDICATED_SITE.read()
    assert (len(site.loads), len(site.loads.incoming)) == (322, 20)
    assert (site.rack.shape, site.space.exists.sum()) == ((6, 14, 5), 368)
    assert (site.space.blocked & site.space.exists).sum() == 2
    assert site.loads.turnover.sum() == pytest.approx(len(reading.order_lines)) == 7212
    assert reading.order_lines["time"].dt.date.nunique() == 15
    assert reading.warnings == []
    (warning,) = site.warnings
    assert "cover only 19 days" in warning


def test_the_double_deep_sample_needs_no_warning_and_keeps_its_load_notice():
    reading, site = DEEP_SITE.read()
    assert (site.rack.shape, site.rack.depth, site.rack.places) == ((8, 15, 5), 2, 3)
    assert reading.warnings == site.warnings == []
    bins, stock = (pd.read_csv(DEEP_SITE.files[role]) for role in ("bins", "stock"))
    rows = bins.merge(stock, how="left")
    parts = rows["Bin"].str.split("-", expand=True)
    for limit, shared, least in (("Beam", [0, 1, 2, 3, 5], 0), ("Bay", [0, 1, 2, 5], 0.75)):
        shares = rows["Weight (kg)"] / rows[f"{limit} load (kg)"]
        used = shares.groupby([parts[n] for n in shared]).sum()
        assert least - 1e-9 <= used.min() <= used.max() <= 1
        highest = site.space.beams.highest(limit.lower(), site.loads.home)
        assert highest.percent == pytest.approx(100 * used.max())
    assert {code[:-1] + "R" for code in stock["Bin"]} <= {*stock["Bin"]}


@pytest.mark.parametrize("sample", [DEDICATED_SITE, DEEP_SITE], ids=["site", "deep"])
def test_a_samples_files_read_the_same_when_dropped_with_no_choice_made(sample):
    paths = sample.files.values()
    dropped = [Source(f"{n}.csv", path.read_bytes()) for n, path in enumerate(paths)]
    guessed, known = read_site(dropped, ReadOptions(bin_pattern="auto")), sample.read()[0]
    assert [view.role for view in guessed.views] == [*sample.files]
    assert guessed.questions == []
    assert (guessed.goods, guessed.bins) == (known.goods, known.bins)
    assert guessed.rack.codes == known.rack.codes


def test_a_generated_log_never_takes_a_load_that_is_not_there():
    movements, stock = generated_log(200, 2000, 40, 5)
    by_sku = movements.groupby("id")["direction"]
    closing = movements["id"].map({good.id: good.loads for good in stock}).fillna(0)
    assert (closing - by_sku.transform("sum") + by_sku.cumsum()).min() == 0
    assert len(movements) == pytest.approx(2 * 40 * 2000 / 5, rel=0.05)
    assert set(movements["time"].dt.day_of_week) == set(range(5))


def test_the_flow_sample_needs_no_warning_and_gains_from_classes():
    reading, site = FLOW_SITE.read()
    study = study_putaway(site, reading.movements).summary
    assert (site.rack.shape, len(site.loads), len(reading.movements)) == ((6, 36, 9), 1384, 17_815)
    assert reading.warnings == site.warnings == study["warnings"] == []
    assert study["recommended"] == "classes"
