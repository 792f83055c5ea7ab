import base64
import json
from dataclasses import replace

import numpy as np
import pytest

from components.figures.colours import HEAT, SCALE, load_colours
from components.figures.demand_map import demand_maps
from components.figures.hover import found_loads, hover_texts
from components.figures.racks import Look, marks_of, rack_figure
from components.figures.rules import outline
from components.figures.style import OTHER_COLOUR
from solver import Good, Problem, Rack, Rules, Settings, Weights, solve
from solver.model.bin_codes.codes import BinCodes
from solver.model.bin_codes.notation import cell_mask
from solver.model.bins import Bin, Bins
from solver.model.loads import NONE
from tests import reference
from tests.generated_sites import stocked_site

# Two aisles; the second has one face, of one level and two rows.
CODES = [f"{c}-{r}-{level}" for c in "AB" for r in ("10", "20", "30") for level in "01"]
CODES += ["D-10-0", "D-20-0"]


@pytest.fixture(scope="module")
def site():
    codes = BinCodes.learn("{column}-{row}-{level}", CODES)
    rack = Rack(*codes.shape, codes=codes, level_heights=(2, 1))
    goods = [
        Good("P", 5, 10, "x", locations=[rack.cell_of("A-10-0")], height=1.5),
        Good("Q", 1, 20, "y", locations=[rack.cell_of("A-10-0")]),
        Good("R", 2, 30, "y", locations=[rack.cell_of("B-30-1")]),
        Good("S", 9, 40, "x"),
    ]
    bins = Bins([Bin(rack.cell_of(code)) for code in CODES])
    return Problem(goods, rack, rules=Rules(reserved={"x": "D-*-*"}), bins=bins, max_moves=1)


def plan_of(problem, *codes):
    return np.array([problem.rack.code(problem.rack.cell_of(code)) - 1 for code in codes])


def unpacked(array):
    return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"])


def trace(figure, name):
    return next(one for one in figure["data"] if one["name"] == name)


def vertices(figure, name):
    points = np.column_stack([unpacked(trace(figure, name)[axis]) for axis in "xyz"])
    return points[~np.isnan(points).any(axis=1)]


def texts(figure, name=None):
    notes = figure["layout"]["scene"]["annotations"]
    return {note["text"] for note in notes if note.get("name") == name}


@pytest.mark.parametrize("rack", [Rack(1, 1, 2), Rack(3, 2, 9, aisle_width=0), Rack(90, 30, 2)])
@pytest.mark.parametrize("solid", [False, True])
def test_racks_are_drawn_in_true_proportions_with_text_as_text(rack, solid):
    goods = [Good("<i>A", 1, 2, "<b>x</b>"), Good("B", 1, 2, "", locations=[(1, 1, 1)])]
    problem = Problem(goods, rack, rules=Rules(zones={"<b>x</b>": "*-*-*"}, level_limits={1: 9}))
    figure = rack_figure(problem, np.array([rack.size - 1, 0]), Look(find="<i>a", solid=solid))
    new = trace(figure, "Loads")
    place = vertices(figure, "Loads").mean(axis=0) if solid else [new[a][0] for a in "xyz"]
    assert place == pytest.approx(reference.position(rack, rack.shape), abs=0.1)
    written = json.dumps(figure, allow_nan=False)
    assert "&lt;i&gt;A" in written
    assert "<i>" not in written
    assert "<b>x" not in written
    scene = figure["layout"]["scene"]
    spans = {axis: scene[f"{axis}axis"]["range"] for axis in "xyz"}
    assert len({round(scene["aspectratio"][a] / (b - c), 9) for a, (c, b) in spans.items()}) == 1


def test_axes_hover_and_find_speak_the_sites_codes(site):
    plan = plan_of(site, "A-10-0", "B-10-0", "D-20-0")
    figure = rack_figure(site, plan, Look(find="b-10-0"))
    assert texts(figure, "row") == {"10", "20", "30", "Row"}
    assert texts(figure, "level") == {"0", "1", "Level"}
    assert texts(figure, "aisle") > set(site.rack.labels.aisles)
    assert texts(figure) == {"R at B-10-0", "Reserved: x"}
    shared, moved, new = hover_texts(site, plan)
    assert all(part in shared for part in ("P", "Q", "A-10-0 (stock)", "Turnover 6", "Mass 30 kg"))
    assert "B-10-0 (from B-30-1)" in moved
    assert "D-20-0 (inbound)" in new
    assert found_loads(site, plan, "q") == {0: "Q"}
    assert found_loads(site, plan, "D-") == {2: "S"}
    assert "A-20-1 is empty" in texts(rack_figure(site, plan, Look(find="A-20-1")))


def test_a_ragged_rack_has_steel_only_where_it_has_bins(site):
    figure = rack_figure(site, site.loads.home, Look(solid=True))
    for name in ("Uprights", "Beams"):
        x, y, z = vertices(figure, name).T
        beyond = x > 4.6
        reach = y[beyond].max(), z[beyond].max(), y.max(), z.max()
        assert reach == pytest.approx((3, 2, 4, 3), abs=0.05)


def test_a_box_stands_on_its_beam_as_high_as_its_load(site):
    boxes = vertices(rack_figure(site, site.loads.home, Look(solid=True)), "Loads").reshape(2, 8, 3)
    assert boxes[:, :, 2].min(axis=1).tolist() == [0, 2]
    assert boxes[0, :, 2].max() == 1.5
    assert boxes[1, :, 2].max() < 3


@pytest.mark.parametrize(
    ("look", "ids"),
    [(Look(), "PRS"), (Look(aisle=1), "S"), (Look(level=1), "R"), (Look(changes_only=True), "S")],
)
def test_a_part_is_shown_alone(site, look, ids):
    figure = rack_figure(site, plan_of(site, "A-10-0", "B-30-1", "D-20-0"), look)
    drawn = [text for one in figure["data"] for text in one.get("text", ())]
    assert sorted(text.removeprefix("<b>")[0] for text in drawn) == list(ids)


def test_stock_is_muted_only_beside_a_change(site):
    full = marks_of(site.goods)["x"].colour
    stock, _, new = load_colours(site, plan_of(site, "A-10-0", "B-30-1", "D-20-0"), Look())
    assert new == full
    assert sum(bytes.fromhex(stock[1:])) > sum(bytes.fromhex(full[1:])) + 150
    assert load_colours(site, site.loads.home, Look())[0] == full


@pytest.mark.parametrize(
    ("drawn_by", "colour_by"),
    [("category", "category"), ("category", "mass"), ("turnover", "turnover")],
)
def test_the_colourings_travel_with_the_figure(books, drawn_by, colour_by):
    plan, drawn = np.arange(30), {}
    for loads in rack_figure(books, plan, Look(drawn_by))["data"]:
        if "text" in loads:
            paint = loads["meta"]["paints"][colour_by]
            colours = [paint["marker.colorscale"][n][1] for n in unpacked(paint["marker.color"])]
            drawn |= dict(zip(loads["text"], colours, strict=True))
    expected = load_colours(books, plan, Look(colour_by))
    assert [drawn[text] for text in hover_texts(books, plan)] == expected


def test_one_outlier_does_not_leave_the_rest_one_colour():
    problem = Problem([Good(str(n), 1, mass) for n, mass in enumerate([1, 2, 3, 1e6])])
    steps = [SCALE.index(c) for c in load_colours(problem, np.arange(4), Look("mass"))]
    assert steps == [3, 9, 15, 21]
    problem = Problem([Good(str(n), turnover) for n, turnover in enumerate([*range(1, 100), 1e6])])
    steps = [HEAT.index(c) for c in load_colours(problem, np.arange(100), Look("turnover"))]
    assert steps == sorted(steps)
    assert len(set(steps)) > 15


def test_a_new_category_changes_no_other_colour(books):
    before = {key: mark.colour for key, mark in marks_of(books.goods).items()}
    for name in ("Atlases", "Maps", "Poetry", "Zines"):
        after = marks_of([Good("new", category=name), *books.goods])
        assert {key: after[key].colour for key in before} == before
        assert after[name.lower()].colour not in before.values()


def test_marks_are_squares_and_a_few_stand_on_pallets():
    for loads, has_pallets in ((100, True), (2_100, False)):
        problem = stocked_site(loads, categories=3)
        figure = rack_figure(problem, problem.loads.home, Look())
        assert trace(figure, "Loads")["marker"]["symbol"] == "square"
        names = {one["name"] for one in figure["data"]}
        assert ("Pallets" in names) == has_pallets
        assert {"Floor", "Uprights", "Beams", "Cranes"} <= names


def test_loads_without_a_category_are_not_grey():
    red, _, blue = bytes.fromhex(load_colours(Problem([Good("A")]), np.arange(1), Look())[0][1:])
    assert blue - red > 100


def test_raised_io_points_at_both_ends_are_drawn_where_they_are():
    rack = Rack(2, 10, 4, io_height=2.5, output_end="last")
    problem, plan = Problem([Good("A", 1)], rack), np.arange(1)
    figure = rack_figure(problem, plan, Look())
    assert texts(figure, "io") == {"In", "Out"}
    _, y, z = vertices(figure, "I/O points").reshape(2, 8, 3).mean(axis=1).T
    assert (y, z) == (pytest.approx([0, 12]), pytest.approx([2.5, 2.5], abs=0.1))
    cells, points = demand_maps(problem, [plan])[0]["data"]
    assert points["x"][0] < cells["x"][0] < cells["x"][-1] < points["x"][1]
    assert points["y"] == [2.5, 2.5]


def test_the_heat_map_adds_up_the_aisles_and_leaves_out_missing_bins(site):
    plan = plan_of(site, "A-10-0", "B-30-1", "D-10-0")
    whole, second_aisle = (demand_maps(site, [plan], look)[0] for look in (None, Look(aisle=1)))
    titles = [one["layout"]["xaxis"]["title"]["text"] for one in (whole, second_aisle)]
    assert titles == ["Row (all aisles)", "Row"]
    shares = np.array(whole["data"][0]["z"]) * 17 / 100
    assert shares == pytest.approx(np.array([[5 + 1 + 9, 0, 0], [0, 0, 2]]), abs=1e-3)
    assert second_aisle["data"][0]["z"] == [[round(900 / 17, 4), 0, None], [None] * 3]


@pytest.mark.parametrize(("loads", "categories"), [(300, True), (300, False), (10_000, False)])
def test_the_heat_maps_show_the_gain(loads, categories):
    """Today the busy bins are anywhere. In the plan they are in the third nearest the I/O point."""
    problem = stocked_site(loads)
    goods = [good if categories else replace(good, category="") for good in problem.goods]
    problem = replace(problem, goods=goods, weights=Weights(1, 0, 0), max_moves=loads // 10)
    plans = problem.loads.home, solve(problem, settings=Settings(effort=0.02)).plan
    today, planned = (figure["data"][0] for figure in demand_maps(problem, plans))
    assert today["zmax"] == planned["zmax"]

    def near_share(heat):
        shares = np.array(heat["z"])
        return shares[:, : shares.shape[1] // 3].sum()

    assert near_share(planned) > near_share(today) + 20


def test_arrows_go_from_origin_to_target(site):
    origin, target = plan_of(site, "B-30-1", "D-10-0")
    figure = rack_figure(site, site.loads.home, Look(arrows=[(origin, target), (NONE, origin)]))
    arrows = [note for note in figure["layout"]["scene"]["annotations"] if "tail" in note]
    ends = {(*note["tail"], note["x"], note["y"], note["z"]) for note in arrows}
    assert ends == {(3.5, 3.5, 2.5, 4.5, 1.5, 1), (2, 0, 0, 3.5, 3.5, 2.5)}
    alone = rack_figure(site, site.loads.home, Look(arrows=[(NONE, origin)]))
    assert {"B-30-1", "I/O point"} <= texts(alone)


def test_a_block_of_cells_is_outlined_by_its_twelve_edges():
    rack = Rack()
    edges = outline(rack, cell_mask(["1..2-2..4-1..2"], rack))
    assert (edges.min(axis=(0, 1)).tolist(), edges.max(axis=(0, 1)).tolist()) == (
        [0, 2, 0],
        [4, 5, 2],
    )
    assert np.abs(edges[:, 1] - edges[:, 0]).sum() == 4 * (4 + 3 + 2)


def test_a_second_batch_changes_no_colour():
    first = [Good(name, n + 1, category=name) for n, name in enumerate("MNO")]
    second = [Good(name, 100, category=name) for name in "AMZ"]
    before, after = marks_of(first), marks_of([*first, *second])
    assert {key: after[key] for key in before} == before
    assert len({mark.colour for mark in after.values()}) == 5


def test_of_many_categories_the_busiest_come_first_and_get_the_colours():
    marks = marks_of([Good(str(n), n, category=f"K{n}") for n in range(64)])
    assert [mark.name for mark in marks.values()] == [f"K{n}" for n in range(63, -1, -1)]
    colours = [mark.colour for mark in marks.values()]
    assert len(set(colours[:16]) - {OTHER_COLOUR}) == 16
    assert set(colours[16:]) == {OTHER_COLOUR}


def test_without_webgl_nothing_needs_it(site):
    figure = rack_figure(site, site.loads.home, Look(flat=True))
    assert "scene" not in figure["layout"]
    assert "A-10-0" in json.dumps(figure)
