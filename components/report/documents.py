"""Fills the templates of the report and of the crew's sheets."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, FileSystemLoader
from plotly.offline import get_plotlyjs

from components.figures.face_legend import face_marks
from components.figures.faces import aisle_html, changes_by_aisle
from components.figures.look import Look
from components.figures.style import CONFIG, legend_marks
from components.report.barcodes import barcode_svg
from components.report.sections import Studies, picture, sections
from components.report.sizing_section import sizing_picture, sizing_section
from components.state.current_result import fingerprints
from components.state.types import ShownSizing
from components.text.decision import decision
from components.text.inputs import inputs_in_words
from components.text.plans import has_stock
from components.text.rule_decision import rule_decision
from components.text.sizing import sizing_decision
from components.text.studies import STUDY_TITLES
from components.text.work_list import Work, cautions
from solver.files.scenarios.scenario import Scenario
from solver.studies.results import Study

_HERE = Path(__file__).parent
_TEMPLATES = Environment(
    loader=FileSystemLoader([_HERE, _HERE.parent.parent / "assets"]),
    autoescape=True,
    trim_blocks=True,
)
_TEMPLATES.filters |= {"in_legend": legend_marks, "barcode": barcode_svg, "cautions": cautions}
_FACES_NOTE = (
    "Rows are numbered along the bottom, and levels up the side. A load that is new or moves has "
    "a dark edge. A blocked bin is crossed out, and the bins of a zone are underlined."
)
_STUDY_NAMES = STUDY_TITLES | {"backtest": "Backtest", "putaway": "Put-away rule"}
# The aisle faces of a larger rack would fill dozens of pages.
_MOST_BINS_IN_FACES = 3000


class Cover(NamedTuple):
    """The user's title and notes, the source files' names, and whether the result is stale."""

    title: str = ""
    notes: str = ""
    sources: str = ""
    is_stale: bool = False


def work_sheet(work: Work, site: str = "", stale: bool = False) -> str:
    """`stale`: the inputs have changed since the list was planned."""
    return _render(
        "sheet.html", title=work.title, number=work.number, work=work, site=site, stale=stale
    )


def faces_sheet(work: Work, aisle: int, colour_by: str, site: str = "", stale: bool = False) -> str:
    rack = work.result.problem.rack
    return _render(
        "sheet.html",
        title=f"Aisle {rack.labels.aisles[aisle]}",
        number=work.number,
        site=site,
        stale=stale,
        marks=face_marks(work.result.problem, Look(colour_by)),
        faces=aisle_html(work.faces(Look(colour_by)), aisle),
        faces_note=_FACES_NOTE,
    )


def report(
    scenario: Scenario,
    lists: Sequence[tuple[str, Work]],
    cover: Cover,
    studies: Iterable[Study] = (),
    compared: Sequence[Scenario] = (),
) -> str:
    """`lists` are the work lists with their headings. The scenario's own list comes first."""
    problem, own, work = scenario.inputs.problem, fingerprints(scenario.inputs), lists[0][1]
    given = [study for study in studies if study["rows"]]
    stale = [one["study"] for one in given if one.get("fingerprint") != own[one["study"]]]
    current = Studies.of([study for study in given if study["study"] not in stale])
    rule, with_steps = current.deciding_rule(scenario), [pair for pair in lists if pair[1].steps]
    if problem.operation == "flow" and not has_stock(problem):
        # These loads are the log's closing stock. They are in the rack, in bins that no file gives.
        with_steps = [pair for pair in with_steps if pair[1] is not work]
    has_own_list = any(one is work for _, one in with_steps)
    return _render(
        "report.html",
        title=cover.title.strip() or ("Put-away rule" if rule else "Storage plan"),
        number=work.number if has_own_list else "",
        site=" · ".join(filter(None, [scenario.site_name, scenario.area])),
        stale=cover.is_stale,
        notes=cover.notes.strip(),
        sources=cover.sources,
        decision=rule_decision(scenario, rule) if rule else decision(scenario),
        picture=picture(scenario, current),
        sections=sections(scenario, current, compared),
        inputs=inputs_in_words(scenario.inputs, with_genetic=False),
        warnings=[notice.message for notice in problem.notices],
        left_out=[_STUDY_NAMES[kind] for kind in stale],
        lists=with_steps,
        face_marks=face_marks(problem, Look()),
        **(_faces(work) if has_own_list else {}),
        config=CONFIG,
        plotly=get_plotlyjs(),
    )


def sizing_report(study: ShownSizing, cover: Cover, assumed: Sequence[str]) -> str:
    """`assumed` are the site's facts that nobody has confirmed."""
    return _render(
        "report.html",
        title=cover.title.strip() or "Rack size",
        stale=cover.is_stale,
        notes=cover.notes.strip(),
        sources=cover.sources,
        decision=sizing_decision(study, assumed),
        picture=sizing_picture(study),
        sections=[sizing_section(study)],
        warnings=study["warnings"],
        config=CONFIG,
        plotly=get_plotlyjs(),
    )


def _faces(work: Work) -> dict[str, str]:
    """Every aisle of a small rack, or the aisle of a large one that changes most."""
    problem, plans = work.result.problem, work.faces(Look())
    aisles, note = [*range(problem.rack.aisles)], _FACES_NOTE
    if problem.rack.size > _MOST_BINS_IN_FACES and len(aisles) > 1:
        aisles = [int(changes_by_aisle(problem, work.result.plan).argmax())]
        note += " This is the aisle that changes most; the Work list tab prints the others."
    return {"faces": "".join(aisle_html(plans, aisle) for aisle in aisles), "faces_note": note}


def _render(template: str, **context: Any) -> str:
    return _TEMPLATES.get_template(template).render(today=date.today().isoformat(), **context)
