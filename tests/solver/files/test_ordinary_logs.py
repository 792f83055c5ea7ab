"""A log as a WMS or a spreadsheet saves it gives the same study as a clean one."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from solver import InputError, Problem, Rack, Rules, read_goods, solve, study_putaway
from solver.files.exports.work_list import work_list, work_steps
from solver.files.order_lines import lines_from_data, lines_to_data
from solver.files.scenarios.rows import goods_from_rows, rows_from_goods

RACK = Rack(2, 10, 3)
BINS = [f"{c}-{r}-{level}" for c in (1, 2) for r in range(1, 11) for level in (1, 2, 3)]


def made_site(seed=0, days=18, totes=False, own_bins=False):
    """A log with 80 movements a day in a rack that is five sixths full, and its closing stock."""
    random, rows = np.random.default_rng(seed), []
    stock = {str(code): (f"K{n % 7}", f"{n + 1:05}") for n, code in enumerate(BINS[:50])}
    for step in range(days * 40):
        time = pd.Timestamp("2026-03-02") + pd.Timedelta(minutes=36 * step + 1)
        code = str(random.choice([*stock]))
        sku, pallet = stock.pop(code)
        rows.append((time, sku, "out", pallet, code))
        code = code if own_bins else str(random.choice([b for b in BINS if b not in stock]))
        stock[code] = sku, pallet if totes else f"{100 + step:05}"
        rows.append((time + pd.Timedelta(minutes=6), stock[code][0], "in", stock[code][1], code))
    log = pd.DataFrame(rows, columns=["Time", "SKU", "Direction", "Pallet ID", "Bin"])
    held = [(code, *load) for code, load in stock.items()]
    return log, pd.DataFrame(held, columns=["Bin", "SKU", "Pallet ID"])


@pytest.fixture
def read(tmp_path):
    def read(logs, stock, goods=None, **options):
        def saved(table, name):
            table.to_csv(tmp_path / name, index=False)
            return tmp_path / name

        logs = logs if isinstance(logs, list) else [logs]
        return read_goods(
            None if goods is None else saved(goods, "inbound.csv"),
            stock=saved(stock, "stock.csv"),
            movements=[saved(log, f"log-{n}.csv") for n, log in enumerate(logs)],
            **({} if "bin_pattern" in options else {"rack": RACK}) | options,
        )

    return read


def study_of(site, **options):
    return study_putaway(site.problem(**options), site.movements)


def codes(notices):
    return {notice.code for notice in notices}


def with_hhmm(log):
    clock = log["Time"].dt.hour * 100 + log["Time"].dt.minute
    return log.assign(Date=log["Time"].dt.strftime("%Y%m%d"), Time=clock)


def without_zeros_on_retrievals(log):
    pallets = log["Pallet ID"]
    return log.assign(
        **{"Pallet ID": pallets.where(log["Direction"] == "in", pallets.str.lstrip("0"))}
    )


@pytest.mark.parametrize(
    "saved",
    [
        with_hhmm,
        without_zeros_on_retrievals,
        lambda log: [log[:900], log[700:]],
        lambda log: pd.concat([log[:900], log[700:]]),
        lambda log: [log[700:], log[:900]],
    ],
)
def test_the_study_is_that_of_the_clean_log(read, saved):
    log, stock = made_site()
    assert study_of(read(saved(log), stock)).summary == study_of(read(log, stock)).summary


def test_pallet_ids_match_whatever_their_case(read):
    log, stock = made_site()
    log["Pallet ID"], stock["Pallet ID"] = "PL" + log["Pallet ID"], "PL" + stock["Pallet ID"]
    mixed = log.copy()
    mixed.loc[log["Direction"] == "in", "Pallet ID"] = log["Pallet ID"].str.lower()
    assert read(mixed, stock).movements["pallet"].str.upper().tolist() == log["Pallet ID"].tolist()
    assert study_of(read(mixed, stock)).summary == study_of(read(log, stock)).summary


def test_duplicates_are_named_even_without_pallet_ids(read):
    log, stock = made_site()
    log = log[["Time", "SKU", "Direction"]].assign(Time=log["Time"].dt.normalize())
    site = read([log[:900], log[800:]], stock)
    assert len(site.movements) == len(log)
    assert site.views[2].account["left out as duplicates"] == 100
    assert "100 rows are duplicates of earlier rows" in " ".join(site.warnings)
    # Equal rows within one export are several pallets, and two halves of a log do not overlap.
    assert len(read([log[:800], log[800:]], stock).movements) == len(log)


@pytest.mark.parametrize("totes", [False, True])
@pytest.mark.parametrize("ascending", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_pallet_ids_settle_the_order_within_a_day(read, seed, ascending, totes):
    log, stock = made_site(seed, totes=totes)
    log["Time"] = log["Time"].dt.normalize()
    log = log.sort_values("Direction", ascending=ascending, kind="stable")
    study = study_of(read(log, stock)).summary
    assert [row["unplaced"] for row in study["rows"]] == [0] * 5
    assert study["movements"] == 6 * 80
    assert len(study["warnings"]) == 1
    assert "suits the pallet ids" in study["warnings"][0]


def test_days_in_reverse_keep_their_own_order(read):
    log, stock = made_site()
    log["Time"] = log["Time"].dt.normalize()
    clean = study_of(read(log, stock)).summary
    for saved in (log[::-1], log.sort_values("Time", ascending=False, kind="stable")):
        assert study_of(read(saved, stock)).summary == clean


@pytest.mark.parametrize(
    ("header", "value", "limits"),
    [
        ("Weight (kg)", 900, {"rules": Rules(level_limits={1: 300})}),
        ("Height (m)", 1.8, {"rack": replace(RACK, level_heights=(1, 2, 2))}),
    ],
)
def test_masses_and_heights_in_a_log_count(read, header, value, limits):
    log, stock = made_site()
    log[header] = np.where((log["SKU"] == "K0") & (log.index > 20), value, value / 10)
    site = read(log.drop(columns="Bin"), stock.assign(**{header: value / 10}))
    events = study_of(site, **limits).events("closest")
    levels = events["to"][events["to"].str.contains(r"\d-\d")].str[-1].groupby(events["id"]).min()
    assert levels.to_dict() == {f"K{n}": "1" if n else "2" for n in range(7)}


def test_stock_without_masses_takes_them_from_the_log(read):
    log, stock = made_site(days=1)
    log["Weight (kg)"] = 100 + log["Pallet ID"].astype(int)
    log = log[log["Direction"].eq("in") | log["Pallet ID"].isin(log["Pallet ID"][1::2])]
    highest = log.groupby("SKU")["Weight (kg)"].max()
    for good in read(log, stock).goods:
        is_logged = int(good.pallet) >= 100
        assert good.mass == (100 + int(good.pallet) if is_logged else highest[good.id])


def test_a_log_without_bins_is_split_between_the_areas(read):
    (log, stock), (other, other_stock) = made_site(), made_site(1)
    stock["Bin"], other_stock["Bin"] = "HB-" + stock["Bin"], "MZ-" + other_stock["Bin"]
    for table in (other, other_stock):
        table["SKU"], table["Pallet ID"] = "M" + table["SKU"], "T" + table["Pallet ID"]
    both = pd.concat([log, other]).drop(columns="Bin").sort_values("Time", kind="stable")
    for area, own in (("HB", log), ("MZ", other)):
        site = read(both, pd.concat([stock, other_stock]), bin_pattern="auto", area=area)
        assert site.movements["id"].tolist() == own["SKU"].tolist()
        assert site.views[1].account["in another area"] == len(log)


def test_a_refusal_keeps_the_warnings_that_point_to_its_cause(read):
    log, stock = made_site()
    log.loc[log["Direction"] == "in", "Pallet ID"] += "X"
    with pytest.raises(InputError) as refusal:
        study_of(read(log, stock))
    assert refusal.value.faults[0].code == "log_overfills"
    assert "log_disagrees" in codes(refusal.value.faults)


def test_retrievals_per_week_count_skus_that_have_left_the_stock(read):
    log, stock = made_site()
    site = read(log, stock[stock["SKU"] != "K0"])
    for lines in (site.order_lines, lines_from_data(lines_to_data(site.order_lines))):
        savings = solve(site.problem(order_lines=lines)).savings
        assert savings.retrievals_per_week == pytest.approx(7 * 40)
        assert savings.demand.peak_per_hour == pytest.approx(40 / (39 * 0.6))


@pytest.mark.parametrize("own_bins", [False, True])
def test_the_log_questions_an_operation_that_it_contradicts(read, own_bins):
    site = read(*made_site(totes=True, own_bins=own_bins))
    share = study_of(site).summary["own_bin_percent"]
    # A random free bin is one of 11, and one of the other ten last held the same SKU one time in 7.
    assert share == (100 if own_bins else pytest.approx(100 * (1 + 10 / 7) / 11, abs=5))
    assert ("flow_is_doubtful" in codes(site.problem().notices)) == own_bins
    dedicated = site.problem(operation="dedicated", max_moves=5)
    assert ("dedicated_is_doubtful" in codes(dedicated.notices)) != own_bins


def test_stock_without_bins_gives_no_work_list_and_keeps_inbound_loads_apart(read):
    log, stock = made_site()
    log = log[["Time", "SKU", "Direction"]]
    counts = stock.groupby("SKU").size().rename("Pallets").reset_index()
    site = read(log, counts, pd.DataFrame({"SKU": ["K1", "K2"], "Pallets": [2, 1]}))
    problem = site.problem(goods=goods_from_rows(rows_from_goods(site.goods)))
    assert (problem.needs_bins, problem.inbound_loads) == (True, 3)
    assert study_putaway(problem, site.movements).summary == study_of(read(log, counts)).summary
    result = solve(problem)
    assert work_steps(result).empty
    with pytest.raises(InputError, match=r"has the bins\. Then the 3 inbound loads"):
        work_list(result)
    # An empty rack has no stock, so its inbound loads do get a list.
    inbound = [good for good in site.goods if not good.bin_unknown]
    assert len(work_list(solve(Problem(inbound, RACK, operation="flow")))) == 3


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (
            ["--rack", "2x10x3", "--io-height", "3.5"],
            "3.5 m above the floor, but the rack is only 3 m high",
        ),
        (["--area", "North"], "no storage area “North”"),
        (["--out", "rule.json"], "saved as .csv or .xlsx, not .json"),
    ],
)
def test_flags_that_cannot_be_meant_are_refused(read, tmp_path, rackplan, flags, message):
    read(*made_site())
    files = ["--stock", str(tmp_path / "stock.csv"), "--movements", str(tmp_path / "log-0.csv")]
    code, _, errors = rackplan("study", "putaway", *files, *flags)
    assert code == 2
    assert message in errors


def test_a_site_is_warned_of_the_papers_crane(read, tmp_path, rackplan):
    read(*made_site())
    for flags, is_warned in (([], True), (["--speed-along", "3"], False)):
        code, _, errors = rackplan("solve", "--stock", tmp_path / "stock.csv", *flags)
        assert (code, "paper’s crane" in errors) == (0, is_warned)
