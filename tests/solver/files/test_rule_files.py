"""A put-away rule among a site's files adds classes, and removes nothing."""

import io
import json
import zipfile

import pytest

from components.panels.upload.site_files import join
from solver import InputError, Rack, read_goods
from solver.files.exports.putaway_rule import rule_files
from solver.files.scenarios.inputs_data import inputs_from_data, inputs_to_data
from solver.studies.putaway.adopting import with_rule
from tests.desk import Desk

LEARNT = {
    "sku_classes": {"007": "A", "slow": "B"},
    "stay_days": {"007": 1.0, "slow": 9.0},
    "new_sku_class": "B",
    "bin_classes": "AAABB-",
}
SITE = {
    "stock.csv": "Bin,SKU\nA-01-1,slow\nA-03-1,slow",
    "inbound.csv": "SKU,Pallets\n007,1\nnew,1",
    "items.csv": "SKU,Weight (kg),Height (m),ABC\n007,1100,1.5,C\nslow,90,1,B\nnew,80,1,",
    "bins.csv": "Bin,Max load (kg),Height (m),ABC\n"
    "A-01-1,950,2,A\nA-01-2,950,2,A\nA-02-1,1200,2,C\nA-02-2,950,2,B\nA-03-1,950,2,B\nA-03-2,950,2,",
}


def codes(notices):
    return {notice.code for notice in notices}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in SITE.items():
        (tmp_path / name).write_text(text)
    rack = read_goods(stock="stock.csv", bins="bins.csv", bin_pattern="auto").rack
    study = {"rows": [{}], "learnt": LEARNT}
    tables = rule_files(study, rack, "rule.csv")
    for name, data in (tables | rule_files(study, rack, "rule.xlsx")).items():
        (tmp_path / name).write_bytes(data)
    with zipfile.ZipFile("rule.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in tables:
            archive.write(name)
    return tmp_path


def check_site(goods, bins):
    described = {good.id: (good.storage_class, good.mass, good.height) for good in goods}
    assert described == {"007": ("A", 1100, 1.5), "slow": ("B", 90, 1), "new": ("B", 80, 1)}
    assert [one.storage_class for one in bins.listed] == [*"AAABB", ""]
    assert [one.mass_limit for one in bins.listed] == [950, 950, 1200, 950, 950, 950]
    assert {one.height for one in bins.listed} == {2}


@pytest.mark.parametrize("rule", ["rule.xlsx", "rule.zip", ["rule-bins.csv", "rule-skus.csv"]])
def test_every_download_opens_again(folder, rule):
    files = {role: f"{role}.csv" for role in ("stock", "items", "bins")}
    site = read_goods("inbound.csv", **files, rule=rule, bin_pattern="auto")
    check_site(site.goods, site.bins)
    changes = {n.code: n.parameters["changes"] for n in site.notices if "changes" in n.parameters}
    assert changes == {
        "sku_class_replaced": ["007 from C to A"],
        "bin_class_replaced": ["A-02-1 from C to A"],
    }


@pytest.mark.parametrize(
    "flags",
    [
        "--bins bins.csv --rule rule.zip",
        "--bins bins.csv --bins rule-bins.csv --items rule-skus.csv",
        "--bins rule.xlsx --bins bins.csv --items rule.xlsx",
    ],
)
def test_a_heavy_load_takes_the_strong_bin_of_its_class(folder, rackplan, flags):
    site = "inbound.csv --stock stock.csv --items items.csv --bin-pattern auto"
    _, printed, _ = rackplan(*f"solve {site} {flags} --out plan.csv --json".split())
    plan = read_goods("plan.csv", bin_pattern="auto")
    bins = {good.id: plan.rack.bin_of(good.locations[0]) for good in plan.goods}
    assert (bins["007"], bins["new"]) == ("A-02-1", "A-02-2")
    assert not any("more than once" in w for w in json.loads(printed)["warnings"])


def test_the_table_of_bins_alone_says_that_it_has_no_limits(folder):
    site = read_goods(stock="stock.csv", bins="rule-bins.csv", bin_pattern="auto")
    assert len(site.bins.listed) == 5
    assert "rule_as_bin_list" in codes(site.notices)


def test_a_rule_for_another_rack_is_not_used(folder):
    site = read_goods("inbound.csv", rule="rule.zip", rack=Rack(2, 2, 2))
    assert "rule_for_another_rack" in codes(site.notices)
    assert not site.bins.listed
    assert not any(good.storage_class for good in site.goods)


def test_another_file_is_refused_as_a_rule(folder):
    with pytest.raises(InputError, match=r"items\.csv") as refusal:
        read_goods("inbound.csv", rule="items.csv")
    assert codes(refusal.value.faults) == {"not_a_rule"}


@pytest.mark.parametrize("names", [["rule.zip"], ["rule-skus.csv", "rule-bins.csv"]])
def test_on_the_page_a_rule_replaces_no_file_and_outlives_a_delivery(folder, names):
    desk = Desk()
    desk.use(SITE)
    for name in names:
        desk.use({name: (folder / name).read_bytes()})
    assert sorted(file["name"] for file in desk.used["list"]) == sorted([*SITE, *names])
    problem = inputs_from_data(desk.inputs).problem
    check_site(problem.goods, problem.bins)

    desk.use({"inbound 2.csv": "SKU,Pallets,Weight (kg)\nnewer,1,10"})
    assert {row["id"]: row["class"] for row in desk.inputs["goods"]}["newer"] == "B"
    newer = join(desk.question({"rule.xlsx": (folder / "rule.xlsx").read_bytes()}))
    assert [old["name"] for rivals in newer.rivals.values() for old in rivals] == names


def test_classes_of_bins_outlive_an_export_where_there_is_no_bin_list():
    desk = Desk()
    desk.use({"stock.csv": "Bin,SKU\nA-01-1,slow\nA-02-1,slow\nA-03-2,slow"})
    inputs = inputs_from_data(desk.inputs)
    adopted = with_rule(inputs.problem, LEARNT).problem
    desk.inputs["bins"] = inputs_to_data(type(inputs)(adopted))["bins"]
    desk.use({"stock 2.csv": "Bin,SKU\nA-01-2,slow\nA-02-1,slow\nA-03-2,slow"})
    problem = inputs_from_data(desk.inputs).problem
    assert [one.storage_class for one in problem.bins.listed] == [*"AAABB"]
    assert problem.space.exists.all()


def test_an_archive_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("solver.files.to_grids.archive.MAX_FILE_BYTES", 50)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("goods.csv", "SKU\n" + "A\n" * 50)
    (path := tmp_path / "goods.zip").write_bytes(packed.getvalue())
    with pytest.raises(InputError) as refusal:
        read_goods(path)
    assert codes(refusal.value.faults) == {"file_too_large"}


@pytest.mark.parametrize(
    "command",
    ["study putaway --out rule.json", "study moves --out a.xls", "solve --work-list a.pdf"],
)
def test_a_table_is_not_written_under_the_name_of_another_format(folder, rackplan, command):
    before = {*folder.iterdir()}
    code, _, said = rackplan(*command.split(), "inbound.csv")
    assert (code, {*folder.iterdir()}) == (2, before)
    assert ".csv or .xlsx" in said
