"""What each release kept in the browser. The fixtures come from browsers that used it."""

import base64
import json
from pathlib import Path

import pytest

from components.sites.work_lists import Lists
from components.state.current_result import fingerprints
from solver.files.scenarios.inputs_data import inputs_from_data, with_changes
from tests.desk import Desk

FIXTURES = Path(__file__).parents[2] / "fixtures"
STORES = {n: json.loads((FIXTURES / f"browser-store-v{n}.json").read_bytes()) for n in (1, 2, 3)}


def earlier_work(version):
    """As assets/11-earlier-work.js sends it."""
    store = STORES[version]
    if version == 1:
        draft = {name: store[f"rackplan.draft.1.{name}"] for name in ("inputs", "answers")}
        return [{"draft": draft}, {"scenario": ["Monday", store["rackplan.scenario.Monday"]]}]
    return [
        {"head": head, "parts": {name: part for (own, name), part in store["parts"] if own == site}}
        for site, head in store.get("sites") or store["drafts"]
    ] + [{"scenario": one} for one in store["scenarios"]]


def taken_over(version):
    """A desk at each of the sites."""
    desk = Desk()
    for work in earlier_work(version) * 2:
        assert desk.ask("earlier-work", work) is False, "a database in memory is not kept"
    heads = desk.sites.heads(desk.browser)
    return [Desk(sites=desk.sites, browser=desk.browser, site=head.id) for head in heads]


def desk_with(desks, work):
    (desk,) = (one for one in desks if one.inputs["goods"] == work["parts"]["inputs.goods"])
    return desk


@pytest.mark.parametrize("version", [2, 3])
def test_each_site_arrives_once_and_whole(version):
    desks = taken_over(version)
    for work in (one for one in earlier_work(version) if "head" in one):
        site = desk_with(desks, work).site
        for name, old in work["parts"].items():
            new = site.parts[name]
            if name == "files" and old:
                for old_file, file in zip(old["list"], new["list"], strict=True):
                    content = base64.b64decode(old_file["contents"].partition(",")[2])
                    assert desks[0].sites.contents(file["upload"]) == content
                    assert {**file, "contents": old_file["contents"]}.items() > old_file.items()
                assert {**new, "list": None} == {**old, "list": None}
            elif name == "result" and old:
                assert [one["cells"] for one in new["results"].values()] == [
                    one["cells"] for one in old["results"].values()
                ]
            elif name == "kept.accepted" and old:
                for one, earlier in zip(new["lists"], old["lists"], strict=True):
                    renewed = earlier["result"] | {"fingerprint": one["result"]["fingerprint"]}
                    assert one.items() >= (earlier | {"result": renewed}).items()
            elif name.startswith("studies.") and old:
                assert {**new, "fingerprint": ""} == {**old, "fingerprint": ""}
            else:
                assert new.items() >= old.items() if type(old) is dict else new == old, name


@pytest.mark.parametrize("version", [1, 2, 3])
def test_each_scenario_arrives_once_and_opens_with_its_plans(version):
    desks = taken_over(version)
    for name, text in (one["scenario"] for one in earlier_work(version) if "scenario" in one):
        (desk,) = (one for one in desks if name in one.ask("changes", 0)["scenarios"])
        assert desk.ask("changes", 0)["scenarios"] == [name]
        desk.do("load-scenario", name=name)
        assert Lists(desk.site).is_current(desk.site.result)
        for algorithm, old in json.loads(text)["results"].items():
            assert desk.site.result["results"][algorithm]["cells"] == old["cells"]


def test_what_was_current_in_the_third_release_stays_so():
    desks = taken_over(3)
    for work in (one for one in earlier_work(3) if "head" in one):
        desk, (old,) = desk_with(desks, work), work["parts"]["kept.accepted"]["lists"]
        assert (desk.inputs["rack"]["depth"], desk.inputs["rack"]["beam_limit"]) == (1, None)
        shown = desk.overview()["list"]
        assert (shown["key"], shown["number"], shown["stale"]) == (old["key"], old["number"], False)
        ticked = [s["step"] for s in shown["work"]["steps"] if s["key"] in desk.ticks[old["key"]]]
        assert ticked == [1, 2]
        # Accepting a step changed the stock of one site, which made its result stale.
        now = fingerprints(inputs_from_data(desk.inputs))
        assert (now["run"] == desk.site.result["fingerprint"]) == (not old["applied"])
        studies = desk.site.group("studies")
        assert all(now[kind] == study["fingerprint"] for kind, study in studies.items())


def test_a_site_of_the_second_release_takes_its_next_export():
    """Its work list was accepted whole, with two steps ticked."""
    (work,) = (one for one in earlier_work(2) if one.get("head", {}).get("goods") == 12)
    desk = desk_with(taken_over(2), work)
    rows, rules = desk.inputs["goods"], desk.inputs["rules"]

    def totals():
        sums = (sum(row[name] for row in desk.inputs["goods"]) for name in ("loads", "turnover"))
        return [round(one, 6) for one in sums], {row[:1] + row[2:4] for row in desk.table}

    assert desk.overview()["options"][0]["label"].endswith("5 to do")
    before = totals()
    stock = sorted(f"{code},{row['id']}" for row in rows for code in row["location"].split("; "))
    joined = desk.use({"stock-june.csv": "\n".join(["Bin,SKU", *stock])})
    assert (totals(), desk.inputs["rules"]) == (before, rules)
    assert "7 of 7 steps as done" in " ".join(joined.changes)


def test_each_new_field_of_the_rack_makes_a_result_stale():
    inputs = taken_over(3)[0].inputs | {"bins": {}, "goods": [{"id": "A", "mass": 1}]}
    inputs |= {"rack": {"columns": 4}, "rules": {}}
    values = {"depth": 2, "rear_handling": 3, "places_per_bay": 2, "beam_limit": 9, "bay_limit": 9}
    changes = [{}, *({f"rack-{name}": value} for name, value in values.items())]
    found = {fingerprints(inputs_from_data(with_changes(inputs, one)))["run"] for one in changes}
    assert len(found) == len(changes)
