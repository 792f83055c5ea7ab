"""What the third release kept in the browser. The fixture was copied from one that had used it."""

import json
from pathlib import Path

import pytest
from components.state.migrate import upgrade

from components.state.current_result import fingerprints
from components.text.work_list import work_of
from solver.files.scenarios.inputs_data import inputs_from_data, with_changes

STORE = json.loads((Path(__file__).parents[1] / "fixtures/browser-store-v3.json").read_bytes())


def saved_site(number):
    site = STORE["sites"][number][0]
    parts = {name: part for (owner, name), part in STORE["parts"] if owner == site}

    def group(name):
        return {key.partition(".")[2]: part for key, part in parts.items() if f"{name}." in key}

    work = {"inputs": group("inputs"), "studies": group("studies"), "result": parts["result"]}
    return work | {"accepted": parts["kept.accepted"]}, parts["kept.ticks"]


@pytest.mark.parametrize("number", range(2))
def test_a_site_keeps_its_lists_and_ticks_and_what_was_current_stays_so(number):
    old, ticks = saved_site(number)
    new = upgrade(json.loads(json.dumps(old)))
    assert new["inputs"]["rack"].items() > old["inputs"]["rack"].items()
    assert (new["inputs"]["rack"]["depth"], new["inputs"]["rack"]["beam_limit"]) == (1, None)
    assert (new["accepted"], new["studies"]) == (old["accepted"], old["studies"])
    assert new["result"]["fingerprint"] == old["result"]["fingerprint"]

    (kept,) = new["accepted"]["lists"]
    work = work_of(kept, ticks)
    assert (work.key, work.number) == (kept["key"], kept["number"])
    assert [step["step"] for step in work.steps if step["done"]] == [1, 2]
    # Accepting a step changed the stock of one site, which made its result stale.
    now = fingerprints(inputs_from_data(new["inputs"]))
    assert (now["run"] == new["result"]["fingerprint"]) == (not kept["applied"])
    assert all(now[kind] == study["fingerprint"] for kind, study in new["studies"].items())


def test_each_new_field_of_the_rack_makes_a_result_stale():
    inputs = saved_site(0)[0]["inputs"] | {"bins": {}, "goods": [{"id": "A", "mass": 1}]}
    inputs["rack"] = {"columns": 4}
    values = {"depth": 2, "rear_handling": 3, "places_per_bay": 2, "beam_limit": 9, "bay_limit": 9}
    changes = [{}, *({f"rack-{name}": value} for name, value in values.items())]
    found = {fingerprints(inputs_from_data(with_changes(inputs, one)))["run"] for one in changes}
    assert len(found) == len(changes)
