"""The Report button, and the form for the report's title and notes."""

from typing import Any, TypedDict, cast

from dash import Input, Output, State, callback, dcc, html

from components.report.documents import Cover, report, sizing_report
from components.sites.list_view import ticked_work
from components.sites.routes import current_sites, site_at
from components.sites.scenarios import saved_scenario
from components.sites.work_lists import Lists
from components.state.callbacks import in_browser, shows_refusal
from components.state.stores import scenario_of
from components.state.types import Checked, ShownResult, ShownSizing, SiteRef, Sources
from components.text.plans import proposal
from components.text.work_list import Work
from components.widgets import button, field, text_box
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.studies.catalogue import STUDIES
from solver.studies.results import Study


class _Stores(TypedDict):
    """The browser's stores that a report is made from. `compared` has the `names` of scenarios."""

    site: SiteRef
    result: ShownResult
    checked: Checked | None
    sources: Sources | None
    compared: dict[str, Any] | None


def layout() -> html.Div:
    in_browser("report.typed", Input("report-title", "value"), Input("report-notes", "value"))
    named: Any = {"aria-labelledby": "report-heading"}
    contents = (
        "One HTML file that opens offline and prints. Its first page has the decision. "
        "The figures, your studies, the scenarios that you compare and the work list follow."
    )
    actions = [button("Cancel", "report-cancel"), button("Download", "report-download", "primary")]
    form = [
        html.H2("Report", id="report-heading"),
        field("Title", text_box("report-title", placeholder="Storage plan")),
        field("Notes", dcc.Textarea(id="report-notes", value="", rows=5)),
        html.P(contents, className="note"),
        html.Div(actions, className="row"),
    ]
    return html.Div(
        [
            button("Report", "report", "quiet", title="Download the current result as one file"),
            html.Dialog(html.Div(form, className="stack"), id="report-form", **named),
            dcc.Store("report-topic"),
        ]
    )


@callback(
    output=Output("download", "data", allow_duplicate=True),
    inputs={"_": Input("report-download", "n_clicks")},
    state={
        "title": State("report-title", "value"),
        "notes": State("report-notes", "value"),
        "topic": State("report-topic", "data"),
        "page": {name: State(name, "data") for name in _Stores.__annotations__},
        "studies": [State(f"{kind}-study", "data") for kind in STUDIES],
    },
    prevent_initial_call=True,
)
@shows_refusal
def send(
    _: int, title: str, notes: str, page: _Stores, studies: list[Study | None], topic: str = "plan"
) -> Any:
    """On the Sizing tab the report is about the rack, and elsewhere about the plan."""
    by_name = dict(zip(STUDIES, studies, strict=False))
    sized = cast(ShownSizing | None, by_name.pop("sizing", None))
    if topic == "sizing":
        return _send_sizing(sized, Cover(title or "", notes or ""), page)
    if not page["result"] or not page["result"]["results"]:
        raise InputError(Notice("no_result", "There is no result to report yet. Press Run."))
    lists = Lists(site := site_at(page["site"]))
    scenario, is_stale = scenario_of(page["result"], page["sources"]), _is_stale(page, lists)
    compared = page["compared"]["names"] if page["compared"] else ()
    document = report(
        scenario,
        _lists(lists, Work(proposal(scenario))),
        Cover(title or "", notes or "", "" if is_stale else _sources(page["sources"]), is_stale),
        filter(None, by_name.values()),
        [saved_scenario(current_sites(), site, name) for name in compared],
    )
    return dcc.send_bytes(document.encode(errors="replace"), "rackplan-report.html")


def _send_sizing(study: ShownSizing | None, cover: Cover, page: _Stores) -> Any:
    if not study or not study["rows"]:
        raise InputError(Notice("no_result", "There is no design to report yet. Size the rack."))
    current = (page["checked"] or {}).get("fingerprints", {}).get("sizing")
    is_stale, sources = study["fingerprint"] != current, page["sources"]
    files = _sources(sources) if study["log"] and not is_stale else ""
    cover = cover._replace(sources=files, is_stale=is_stale)
    document = sizing_report(study, cover, sources["assumed"] if sources else [])
    return dcc.send_bytes(document.encode(errors="replace"), "rackplan-sizing.html")


def _lists(lists: Lists, own: Work) -> list[tuple[str, Work]]:
    """The proposed plan's list, with its ticks if it was started, then any other open list."""
    kept = [
        (
            f"Work list, {'accepted' if one['applied'] else 'started'} {one['date']}"
            + (". OUT OF DATE" if lists.why_out_of_date(one) else ""),
            ticked_work(lists, one),
        )
        for one in lists.here
    ]
    same = [pair for pair in kept if pair[1].key == own.key]
    others = [pair for pair in kept if pair not in same]
    return [*(same[-1:] or [(own.title, own)]), *others]


def _is_stale(page: _Stores, lists: Lists) -> bool:
    """Accepting a plan changes the inputs, but does not outdate that plan."""
    current = (page["checked"] or {}).get("fingerprints", {}).get("run")
    return page["result"]["fingerprint"] not in (current, lists.last)


def _sources(sources: Sources | None) -> str:
    if not sources:
        return ""
    files = [f"{name} ({role})" for role, name in sources["files"].items()]
    return f"Files: {', '.join(files)}." if files else f"Data: {sources['label']}."
