"""What our scripts use of Plotly beyond its documents. A failure here names the file to adapt.

tests/browser/test_plan.py checks that these parts also still behave as the scripts expect.
"""

import re

import pytest
from plotly.offline import get_plotlyjs

from tests.servers import ROOT

VIEWS, GEOMETRY = "assets/16-rack-views.js", "assets/16-rack-geometry.js"
# For each private name that we use, a pattern for the place where plotly.js defines it.
PRIVATE_PARTS = {
    "_fullLayout": r"\._fullLayout=",
    "_fullData": r"\._fullData=",
    "_scene": r"\._scene=",
    "fullSceneLayout": r"\.fullSceneLayout=",
    "glplot": r"\.glplot=",
    "setViewport": r"\.setViewport=function",
    "triangleUVs": r"\.triangleUVs=",
    "annotation-scene": r'"annotation-"\+\w+',
    "data-index": r'\.attr\("data-index",',
}


@pytest.mark.parametrize("name", PRIVATE_PARTS)
def test_plotly_still_has_the_private_part(name):
    assert name in (ROOT / VIEWS).read_text(encoding="utf-8"), f"{name} is unused: drop its guard."
    assert re.search(PRIVATE_PARTS[name], get_plotlyjs()), f"Plotly lost {name}: adapt {VIEWS}."


def test_private_parts_are_used_only_by_the_rack_scripts():
    scripts = [*ROOT.glob("assets/*.js"), *ROOT.glob("components/**/*.js")]
    texts = {path.relative_to(ROOT).as_posix(): path.read_text("utf-8") for path in scripts}
    pattern = "|".join(name for name in PRIVATE_PARTS if name != "data-index")
    assert {path for path, text in texts.items() if re.search(pattern, text)} == {VIEWS, GEOMETRY}
    used = set(re.findall(r"\b_[a-z]\w+", texts[VIEWS] + texts[GEOMETRY]))
    assert used <= PRIVATE_PARTS.keys(), "Add a guard for each new private name."
