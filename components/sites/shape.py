"""Checks that a site from outside has the shape that the page relies on."""

from components.samples.catalogue import sample_step
from components.sites.site import Site
from components.sites.work_lists import Lists, work_in
from solver.files.scenarios.scenario import scenario_from_data
from solver.studies.catalogue import STUDIES

_TYPES = {"name": str, "source": str, "assumed": list}


def check_shape(site: Site) -> None:
    """Raises ValueError, or whichever error wrong data causes. Inputs may be half typed."""
    lists, expected = Lists(site), sample_step("books")["changes"]
    kinds: dict[str, type] = {
        f"inputs.{k}": type(v) for k, v in expected.items() if isinstance(v, dict | list)
    }
    kinds |= {f"inputs.{key}": object for key in expected if f"inputs.{key}" not in kinds}
    for name, kind in (kinds | _TYPES).items():
        if not isinstance(site.parts[name], kind):
            raise ValueError(f"the part {name} is not what it should be")
    tables = [*site.inputs["goods"], *site.group("kept").values(), *site.files.get("list", ())]
    if not all(isinstance(one, dict) for one in tables):
        raise ValueError("a row or a file is not what it should be")
    for name, study in site.group("studies").items():
        if name not in STUDIES or study["study"] != name or not isinstance(study["rows"], list):
            raise ValueError(f"the study {name} is not what it should be")
    if site.result:
        scenario_from_data(site.result)
    for one in lists.all:
        steps = {step["key"] for step in work_in(one["result"], one["algorithm"]).steps}
        keys = {route["key"] for route in one["routes"]}
        if keys != steps or not keys >= {*one["applied"], *lists.ticks_of(one)}:
            raise ValueError(f"work list {one['number']} does not match its plan")
        lists.why_out_of_date(one)
