"""Work lists, new exports, studies and scenarios, where a site's parts depend on each other."""

import base64
import itertools
import json
import random

import pytest

from components.panels.upload.site_files import join
from components.panels.warehouse.rules_form import show as rules_form
from components.sites.work_lists import Lists
from components.state.table_rows import waiting, with_pins
from solver import InputError, read_goods
from solver.files.samples import DEDICATED_SITE, FLOW_SITE
from solver.files.scenarios.inputs_data import inputs_from_data
from tests.desk import Desk
from tests.warehouse_model import Warehouse


@pytest.fixture
def site():
    warehouse, desk = Warehouse(random.Random(3)), Desk()
    desk.use(warehouse.first_files())
    return warehouse, desk


@pytest.mark.parametrize("accepts_all", [False, True])
@pytest.mark.parametrize("rule", ["block", "limit", "zone", "pin", "shrink"])
def test_a_list_is_checked_against_todays_rules(site, rule, accepts_all):
    _, desk = site
    work = desk.run(6)
    desk.tick(work, 2)
    desk.accept(work, ticked_only=not accepts_all)
    assert not desk.overview()["list"]["stale"]
    route = next(one for one in work["routes"][2:] if one["origin"] and one["target"])
    sku, target, rules = route["members"][0]["id"], route["target"], desk.inputs["rules"]
    if rule == "block":
        rules["blocked"], words = [target], f"to {target}, where it would be in a blocked bin"
    elif rule == "limit":
        rules["level_limits"], words = {target[-1]: 1}, "over its bin’s mass limit"
    elif rule == "zone":
        category = next(row["category"] for row in desk.inputs["goods"] if row["id"] == sku)
        rules["zones"], words = {category: ["B-08-2"]}, "outside its category’s zone"
    elif rule == "shrink":
        desk.inputs["rack"]["rows"], words = 2, "cannot be checked"
    else:
        desk.inputs["goods"] = with_pins(desk.inputs["goods"], [route["origin"], target], True)
        # Once a step is accepted, a pin is on the bin that the step leads to.
        words = "" if accepts_all else "which is pinned"
    shown, named = desk.overview()["list"], {"key": work["key"]}
    assert (words in shown["status"], shown["stale"]) == (True, bool(words))
    assert ("OUT OF DATE" in desk.ask("work-sheet", named)) == bool(words)
    file = desk.ask("work-table", named | {"table": "work-list", "kind": "csv"})
    assert ("out-of-date" in file["filename"]) == bool(words)
    if words:
        with pytest.raises(InputError, match=words):
            desk.accept(work)
        desk.do("undo")
        assert not desk.overview()["list"]["stale"]


def test_the_page_says_how_much_of_a_plan_was_accepted(site):
    _, desk = site
    work = desk.run(6)
    desk.tick(work, 2)
    desk.accept(work, ticked_only=True)
    assert f"includes 2 of this plan’s {work['steps']} steps" in desk.overview()["spent"]
    desk.accept(work)
    assert "This plan was accepted" in desk.overview()["spent"]


def test_inbound_loads_wait_until_an_export_shows_them(site):
    warehouse, desk = site
    work = desk.run(6)
    moves = len(work["routes"]) - warehouse.inbound.total()
    desk.accept(work)
    desk.tick(work, moves)
    warehouse.carry_out(work["routes"][:moves])
    joined = desk.use(warehouse.export())
    assert sum(map(waiting, desk.inputs["goods"])) == warehouse.inbound.total() > 0
    warehouse.check(desk.inputs["goods"])
    assert "The rest can still be carried out" in " ".join(joined.changes)


def export_of(aisles):
    rows = (
        f"{a}-{bay:02}-{level},{a}{bay}" for a in aisles for bay in (1, 2, 3) for level in (1, 2)
    )
    return {"stock.csv": "\n".join(["Bin,SKU", *rows])}


def test_a_rack_never_shrinks_unless_the_user_says_so():
    desk = Desk()
    desk.use(export_of("ABC"))
    rack = desk.inputs["rack"]
    desk.inputs["rules"]["blocked"] = ["B-*-*"]
    desk.use(export_of("AC"))
    desk.use({"orders.csv": "Order,SKU\n1,A1\n2,C3"})
    assert desk.inputs["rack"] == rack
    assert inputs_from_data(desk.inputs).problem.space.blocked.sum() == 3 * 2
    desk.use(export_of("ACD"))
    assert desk.inputs["rack"]["codes"]["labels"]["column"] == [*"ABCD"]
    desk.use({}, bin_pattern="auto")
    assert desk.inputs["rack"]["codes"]["labels"]["column"] == [*"ACD"]


def odd_export(*skus):
    """Nothing in it says which column is the location."""
    rows = (f"{sku},{n + 1}{n % 2 + 1},{n % 3 + 1},{n % 2 + 1}" for n, sku in enumerate(skus))
    return "\n".join(["SKU,X,Y,Z", *rows])


def test_a_corrected_location_makes_a_file_the_stock_and_holds_for_its_successor():
    desk, picks = Desk(), {"columns/aisle": "Z", "columns/row": "X", "columns/level": "Y"}
    assert desk.use({"may.csv": odd_export(*"ABCD")}).reading.views[0].role == "goods"
    desk = Desk()
    desk.use({"may.csv": odd_export(*"ABCD")}, file_picks=picks)
    desk.use({"delivery.csv": "SKU,Pallets\nA,2"})
    assert (desk.used["names"], len(desk.table)) == (
        {"stock": "may.csv", "goods": "delivery.csv"},
        5,
    )
    desk.use({"june.csv": odd_export(*"BCD")})
    assert sorted(sku for sku, place in desk.places if place) == [*"BCD"]

    # Corrections for the fields of one role outlast a look at another role.
    for role in ("items", "stock"):
        question = Desk().question(
            {"may.csv": odd_export(*"ABCD")}, file_picks=picks | {"role": role}
        )
        view = join(question).reading.views[0]
        assert (view.faults, "aisle" in view.columns) == ([], role == "stock")


def test_the_order_in_which_files_are_chosen_does_not_matter(site):
    files = Warehouse(random.Random(3)).first_files()
    for order in random.Random(1).sample([*itertools.permutations(files)], 6):
        desk = Desk()
        desk.use({name: files[name] for name in order})
        assert (
            Lists(desk.site).checked["fingerprints"] == Lists(site[1].site).checked["fingerprints"]
        )


def test_the_same_files_give_the_table_of_the_command_line():
    desk, files = Desk(), DEDICATED_SITE.files
    desk.use({path.name: path.read_bytes() for path in reversed(files.values())})
    problem = inputs_from_data(desk.inputs).problem
    others = {role: path for role, path in files.items() if role != "goods"}
    for other in (
        read_goods(files["goods"], **others, bin_pattern="auto"),
        DEDICATED_SITE.read()[0],
    ):
        assert [(g.id, g.locations) for g in problem.goods] == [
            (g.id, g.locations) for g in other.goods
        ]


def study(desk, kind, **more):
    fingerprint = Lists(desk.site).checked["fingerprints"][kind]
    answer = {"study": kind, "fingerprint": fingerprint, "rows": [1, 2], "stopped": False} | more
    desk.do("answer", name=f"studies.{kind}", answer=answer)
    return answer


def test_stop_does_not_erase_a_finished_study(site):
    _, desk = site
    finished = study(desk, "moves")
    study(desk, "moves", stopped=True, rows=[1])
    desk.set(seed=2)
    study(desk, "moves", stopped=True, rows=[])
    assert desk.site.parts["studies.moves"] == finished
    assert study(desk, "moves", stopped=True, rows=[1]) == desk.site.parts["studies.moves"]


def test_a_replaced_log_outdates_the_study():
    desk, files = Desk(), {path.name: path.read_bytes() for path in FLOW_SITE.files.values()}
    desk.use(files)
    current = study(desk, "putaway")["fingerprint"]
    desk.use({})
    assert desk.site.parts["studies.putaway"]["fingerprint"] == current
    # One put-away fewer leaves the turnover, and so the inputs, as they were.
    lines = files["movements.csv"].splitlines()
    lines.remove(
        next(line for line in lines[50:] if b"put" in line.lower() or b",in" in line.lower())
    )
    desk.use({"movements.csv": b"\n".join(lines)})
    assert Lists(desk.site).checked["fingerprints"]["putaway"] == current
    assert desk.site.parts["studies.putaway"]["fingerprint"] != current


def test_scenarios_belong_to_their_site_and_names_do_not_grow(site):
    _, desk = site
    name = desk.site.name
    for scenario in "ABC":
        desk.do("save-scenario", name=scenario)
        reply = desk.do("load-scenario", name=scenario)["opened"]
        assert desk.site.name == f"{name} ({scenario})"
    assert reply["scenarios"] == [*"ABC"]
    other = Desk(sites=desk.sites, browser=desk.browser, sample="books")
    assert other.ask("changes", 0)["scenarios"] == []


def test_a_scenarios_table_is_not_taken_for_a_colleagues_edits():
    stock = "Bin,SKU,Weight (kg)\nA-01-1,X,{}\nA-02-1,X,20\nB-01-2,Y,5"
    desk, colleague = Desk(), Desk()
    desk.use({"stock.csv": stock.format(10)})
    desk.do("save-scenario", name="May")
    file = base64.b64decode(desk.ask("download-scenario", "May")["content"])
    assert json.loads(file)["version"] == 4
    colleague.do("open-file", name="May.json", upload=colleague.upload(file))
    assert colleague.use({"stock.csv": stock.format(11)}).edits.in_words() == ""
    assert sorted(row[2] for row in colleague.table) == [5, 11, 20]


def test_pins_are_listed_among_the_rules(site):
    ruled = site[1].inputs | {"categories": [], "pinned": ["A-01-1; B-02-2"]}
    shown = rules_form(ruled)
    assert shown["keys"] == [["pinned", None]]
    assert "Pinned: 2 loads (A-01-1, B-02-2)" in str(shown["items"])
