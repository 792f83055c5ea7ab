import base64
from xml.etree import ElementTree

import numpy as np

from components.figures.colours import load_colours
from components.figures.faces import Faces, aisle_html, faces_figure
from components.figures.look import Look
from solver import Good, Problem, Rack, Rules
from solver.model.bin_codes.codes import BinCodes
from solver.model.bins import Bin, Bins
from tests.generated_sites import stocked_site


def boxes_of(markup):
    """By title: where each box is, its fill and its text."""
    found = {}
    for box in ElementTree.fromstring(f"<all>{markup}</all>").iterfind(".//{*}g[@data-cell]"):
        x, y = box.get("transform").removeprefix("translate(").removesuffix(")").split()
        text = "".join(line.text for line in box.iterfind("{*}text"))
        found[box.findtext("{*}title")] = int(x), int(y), box.find("{*}rect").get("fill"), text
    return found


def test_a_face_has_a_box_for_every_bin_that_exists_in_the_sites_codes():
    names = ["K-L-01-0", "K-L-01-1", "K-L-02-0", "K-R-01-0"]
    codes = BinCodes.learn("{aisle}-{side}-{row}-{level}", names)
    rack = Rack(*codes.shape, codes=codes)
    problem = Problem(
        [Good("<b>&", 1, 1, "Tea", locations=(rack.cell_of("K-L-01-1"),))],
        rack,
        rules=Rules(blocked=["K-R-01-0"], zones={"Tea": "K-L-01-*"}),
        bins=Bins([Bin(rack.cell_of(name)) for name in names]),
    )
    plan = problem.loads.home
    markup = aisle_html({"Today": Faces.of(problem, plan, Look())}, 0)
    boxes = boxes_of(markup)
    floor, held, next_row, _ = titles = [
        "K-L-01-0: empty; Zone: Tea",
        "K-L-01-1: <b>&; Zone: Tea",
        "K-L-02-0: empty",
        "K-R-01-0: empty; blocked",
    ]
    assert sorted(boxes) == titles
    assert boxes[held][0] == boxes[floor][0] < boxes[next_row][0]
    assert boxes[held][1] < boxes[floor][1] == boxes[next_row][1]
    assert boxes[held][2:] == (load_colours(problem, plan, Look())[0], "<b>&")
    assert "Aisle K, side R" in markup


def test_a_long_aisle_is_cut_into_stretches_that_lose_no_cell():
    site = stocked_site(300, rack=Rack(2, 90, 2))
    markup = aisle_html({"Today": Faces.of(site, site.loads.home, Look())}, 0)
    boxes = boxes_of(markup)
    assert len(boxes) == 360
    assert {text for *_, text in boxes.values()} == {"", *(good.id for good in site.goods)}
    assert max(x for x, *_ in boxes.values()) < 960


def test_the_figure_for_a_browser_without_webgl_shows_every_load():
    problem = Problem([Good("bell\x07"), Good("x" * 60 + "-END")])
    drawn = faces_figure(problem, np.array([0, 399], dtype=np.int32), None, Look())
    picture = base64.b64decode(drawn["layout"]["images"][0]["source"].partition(",")[2])
    texts = [text for *_, text in boxes_of(picture.decode()).values() if text]
    assert texts == ["bell ", "xxxxxx…xxxxxxxxx-END"]
    assert [text.partition(":")[0] for text in drawn["data"][0]["text"]] == ["1-1-1", "10-10-4"]
