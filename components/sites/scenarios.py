"""Saved scenarios: snapshots of a site's inputs and plan, each in the form of a scenario file."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import dcc

from components.sites.site import Site, new_site
from components.sites.site_list import LONGEST_NAME
from components.sites.store import Change, Sites, Visit, free_name, operation
from components.state.callbacks import site_service
from components.state.current_result import shown_scenario
from components.state.types import Step
from solver.files.scenarios.fingerprint import fingerprint
from solver.files.scenarios.inputs_data import inputs_from_data
from solver.files.scenarios.scenario import (
    Scenario,
    parse_scenario,
    scenario_bytes,
    scenario_from_data,
)
from solver.model.errors import InputError
from solver.model.notices import Notice


def file_name(name: str, ending: str) -> str:
    return (re.sub(r"[^\w.-]+", "-", name).strip("-.") or "rackplan") + ending


def saved_scenario(sites: Sites, site: Site, name: str) -> Scenario:
    if (text := sites.database.scenario(site.family, name)) is None:
        template = (
            "The scenario {name:quote} is no longer there: someone has renamed or deleted it."
        )
        raise InputError(Notice("scenario_gone", template, name=name))
    return replace(parse_scenario(name, text.encode()), name=name)


def site_of(scenario: Scenario) -> Site:
    """A scenario opens as a site of its own, so the site that was open stays as it is."""
    shown, source = shown_scenario(scenario), f"Scenario: {scenario.name}"
    areas: Any = {area: {"inputs": {"rack": rack}} for area, rack in scenario.areas.items()}
    step: Step = {
        "source": source,
        "changes": {**shown["inputs"]},
        "files": {"list": [], "names": scenario.files, "area": scenario.area, "other_areas": areas},
        "orderLines": scenario.order_lines,
        "movements": scenario.movements,
        "assumed": [*scenario.assumed],
        "result": {**shown, "order_lines": None, "movements": None} if scenario.results else None,
    }
    return new_site(step, "untouched").with_parts(
        {
            "name": f"{scenario.site_name} ({scenario.name})" if scenario.site_name else source,
            "origin": {"site": scenario.site_name, "scenario": scenario.name},
            "kept.report-text": {"title": "", "notes": scenario.notes} if scenario.notes else None,
        }
    )


def is_of_site(scenario: Scenario, site: Site) -> bool:
    """Whether they are about the same warehouse: most of the scenario's SKUs are the site's."""
    skus = {good.id for good in scenario.inputs.problem.requested_goods}
    return 2 * len(skus & {str(row.get("id")) for row in site.inputs["goods"]}) > len(skus)


def text_of(scenario: Scenario) -> str:
    return scenario_bytes(scenario).decode()


def _name_in(request: Mapping[str, Any]) -> str:
    if not (name := str(request["name"]).strip()[:LONGEST_NAME]):
        raise InputError(Notice("no_name", "Type a name for the scenario first."))
    return name


def _site_name(site: Site) -> str:
    """A site that is still named after its scenario gives the name of that scenario's site."""
    origin = site.parts.get("origin") or {}
    is_named_after = site.name.startswith(f"{origin.get('site')} ({origin.get('scenario')})")
    return str(origin["site"]) if is_named_after else site.name


@operation("save-scenario")
def save(visit: Visit, request: Mapping[str, Any]) -> Change:
    site, name = visit.site, _name_in(request)
    inputs, result = inputs_from_data(site.inputs), site.result
    has_result = result and result["fingerprint"] == fingerprint(inputs)
    others = site.files.get("other_areas", {})
    scenario = replace(
        scenario_from_data(result) if has_result else Scenario(inputs),
        name=name,
        notes=(site.parts.get("kept.report-text") or {}).get("notes", ""),
        files=site.sources["files"],
        site_name=_site_name(site),
        area=site.area,
        areas={area: kept["inputs"]["rack"] for area, kept in others.items()},
        assumed=tuple(site.assumed),
        order_lines=site.parts.get("orderLines"),
        movements=site.parts.get("movements"),
    )
    ending = "." if scenario.results else ", without results: these inputs have not been run."
    return Change(message=[f"Saved “{name}”{ending}"], scenarios={name: text_of(scenario)})


@operation("rename-scenario")
def rename(visit: Visit, request: Mapping[str, Any]) -> Change:
    name, scenario = _name_in(request), saved_scenario(visit.sites, visit.site, request["old"])
    return Change(scenarios={request["old"]: None, name: text_of(replace(scenario, name=name))})


@operation("delete-scenario")
def delete(_: Visit, request: Mapping[str, Any]) -> Change:
    return Change(scenarios={request["name"]: None})


@operation("load-scenario")
def load(visit: Visit, request: Mapping[str, Any]) -> Change:
    site = site_of(saved_scenario(visit.sites, visit.site, request["name"]))
    opens = replace(site, family=visit.site.family)
    return Change(message=[f"Loaded “{request['name']}”."], opens=opens)


def opened_file(visit: Visit, name: str, content: bytes) -> Change:
    """It joins the open site's scenarios if it is about the same warehouse."""
    scenario, site = parse_scenario(name, content), visit.site
    name = scenario.name or name.rpartition(".")[0] or name
    is_related = is_of_site(scenario, site)
    taken = visit.sites.database.scenario_names(site.family) if is_related else []
    scenario = replace(scenario, name=free_name(name, taken))
    opens = site_of(scenario)
    is_kept_there = is_related and site.kind == "own"
    opens = replace(opens, kind="untouched" if is_kept_there else "own")
    return Change(
        message=[f"Loaded “{scenario.name}”."],
        opens=replace(opens, family=site.family) if is_related else opens,
        scenarios={scenario.name: text_of(scenario)},
    )


@site_service("download-scenario")
def download(visit: Visit, name: str) -> Any:
    scenario = saved_scenario(visit.sites, visit.site, name)
    return dcc.send_bytes(scenario_bytes(scenario), file_name(name, ".json"))
