"""What the set-up shows and asks, without a browser."""

import json

import pytest
from plotly.io.json import to_json_plotly

from components.panels.upload.preview import preview
from tests.desk import Desk
from tests.solver.files.making import site

FILES = {"stock.csv": "Bin,SKU\nA-01-1,S1\nA-02-1,S2\nB-03-2,S3"}


def elements(node):
    """The properties of every element of a tree of components, as the browser gets it."""
    if isinstance(node, list):
        return [one for child in node for one in elements(child)]
    return [node["props"], *elements(node["props"].get("children"))] if type(node) is dict else []


def text_of(node):
    if isinstance(node, list):
        return "".join(map(text_of, node))
    return text_of(node["props"].get("children")) if type(node) is dict else str(node or "")


def part(answer, *names):
    return json.loads(to_json_plotly([answer["parts"][name] for name in names or answer["parts"]]))


def buttons(answer, name):
    """By caption: the picks that an answer makes, and whether it is chosen."""
    return {
        text_of(one["children"]): (json.loads(one["data-detail"])[1], one.get("aria-pressed"))
        for one in elements(part(answer, name))
        if one.get("data-action") == "answer"
    }


@pytest.mark.parametrize(
    ("texts", "picks", "step", "words"),
    [
        ({"a.xlsx": "PK\x03\x04"}, {}, "files", "damaged"),
        ({"a.csv": ""}, {}, "files", "empty"),
        (FILES, {"bin_pattern": "{shelf}"}, "bins", "is none of"),
        (FILES, {"bin_pattern": "{row}/{level}"}, "bins", "fits none"),
    ],
)
def test_a_refusal_opens_the_step_in_which_it_can_be_corrected(texts, picks, step, words):
    answer = preview(Desk().question(texts, **picks))
    assert (answer["step"], answer["stuck"]) == (None, step)
    assert "cannot be used yet" in text_of(part(answer, "preview-outcome"))
    assert words in text_of(part(answer, f"step-{step}"))
    assert answer["shown"].get("site/bin_pattern") == picks.get("bin_pattern")


def test_the_set_up_says_what_becomes_of_the_users_own_site():
    desk = Desk()
    desk.use(FILES)
    strangers = {"other.csv": "order,sku\n1,X\n2,Y"}
    assert "stays saved" in text_of(part(preview(desk.question(strangers))))
    for question in (desk.question(strangers, table="join"), Desk().question(strangers)):
        assert "stays saved" not in text_of(part(preview(question)))


def tables(answer):
    drawn = (one.get("data-columns") for one in elements(part(answer, "step-files")))
    return [{c["header"]: c for c in json.loads(one)["columns"]} for one in drawn if one]


def test_every_column_is_shown_with_its_use_and_its_few_values():
    lines = {"lines.csv": "Order,Material,Shift\n1,A,N\n2,A,S\n3,B,N\n4,B,S\n5,B,S"}
    (table,) = tables(preview(Desk().question(lines)))
    assert {h: (c["fields"], c["asked"]) for h, c in table.items()} == {
        "Order": ([], False),
        "Material": (["id"], False),
        "Shift": ([], True),
    }
    assert table["Shift"]["cells"] == [*"NSN"]
    for picks in ({"where/Shift": ["N"]}, {"mark/Shift": {"S": "leave"}}):
        (table,) = tables(preview(Desk().question(lines, file_picks=picks)))
        assert table["Shift"]["values"] == [["S", 3, "leave"], ["N", 2, "keep"]]
        assert (table["Shift"]["helper"], table["Shift"]["asked"]) == ("Marked values", False)


def test_files_beside_an_error_are_not_ready_to_use():
    answers = [preview(Desk().question({"new.csv": f"SKU,Pallets\nA,{n}"})) for n in (6, 600)]
    assert [answer["is_usable"] for answer in answers] == [True, False]


def test_an_ordinary_file_leaves_only_the_site_to_ask_about():
    answer = preview(Desk().question(FILES))
    assert answer["open"] == {"files": 0, "bins": 0, "site": 9}
    assert answer["facts"]["values"]["crane"] == "pallet"
    assert "2 rack faces (A to B) in 1 aisle, 3 rows" in text_of(part(answer, "step-bins"))


def test_a_bin_with_an_unknown_status_starts_on_the_safe_answer():
    files = {"new.csv": "SKU\nN1", "bins.csv": "Bin,Status\nA-01-1,Q7\nA-02-1,free\nA-03-1,free"}
    answer = preview(Desk().question(files))
    (safe, chosen), *others = buttons(answer, "step-bins").values()
    assert (answer["open"]["bins"], chosen) == (1, "true")
    assert "Q7" in text_of(part(answer, "step-bins"))

    def blocked(picks):
        return sum(Desk().use(files, **picks).inputs["bins"]["listed"].get("blocked", ()))

    assert blocked({}) == blocked(safe) == 1
    assert 0 in [blocked(picks) for picks, _ in others]


def test_each_answer_closes_its_question():
    files = {"stock.csv": FILES["stock.csv"] + "\nDOCK,S4"}
    answer = preview(Desk().question(files))
    assert answer["open"]["bins"] == 1
    loads = {}
    for caption, (picks, _) in buttons(answer, "step-bins").items():
        after = preview(Desk().question(files, **picks))
        assert (after["open"]["bins"], buttons(after, "step-bins")) == (0, {})
        loads[caption] = len(after["step"]["changes"]["goods"])
    assert loads == {"Leave out": 3, "Put away": 4}


@pytest.mark.parametrize(
    ("text", "picks", "words"),
    [
        (FILES["stock.csv"], {}, "Add order lines"),
        ("Bin,SKU,Picks\nA-01-1,S1,1\nB-03-2,S2,9", {}, "Enter the period"),
        ("Bin,SKU,Picks\nA-01-1,S1,1\nB-03-2,S2,9", {"period_days": 7}, ""),
        ("SKU\nS1", {}, ""),
    ],
)
def test_the_set_up_says_why_a_first_run_would_plan_no_moves(text, picks, words):
    outcome = part(preview(Desk().question({"export.csv": text}, **picks)), "preview-outcome")
    said = [text_of(one["children"]) for one in elements(outcome) if one.get("id") == "no-moves"]
    assert [words in line for line in said] == [True] * bool(words)


def test_the_page_and_the_command_line_offer_the_same_rack():
    text = "SKU,Pallets\nA,600"
    offers = buttons(preview(Desk().question({"new.csv": text})), "preview-outcome")
    (larger, _), (what_fits, _) = offers.values()
    rack = Desk().use({"new.csv": text}, **larger).inputs["rack"]
    assert (rack["columns"], rack["rows"], rack["levels"]) == site(goods=text).fitting_size
    assert what_fits == {"place_what_fits": True}


def test_a_double_deep_rack_is_named_in_full_view():
    codes = [f"A-0{row}-{level}-{depth}" for row in "123" for level in "12" for depth in "FB"]
    text = "Bin,SKU\n" + "\n".join(f"{code},S{n}" for n, code in enumerate(codes))
    answer = preview(Desk().question({"stock.csv": text}))
    assert "double deep" in text_of(part(answer, "step-bins"))
