"""The files in use, and the set-up that shows how new ones are read before anything changes."""

from typing import Any, TypedDict

from dash import ALL, Input, html

from components.panels.upload import site_facts
from components.panels.upload.bins_step import bins_step, is_about_bins
from components.panels.upload.controls import Picks, action
from components.panels.upload.files_step import files_step
from components.panels.upload.outcome import outcome_of
from components.panels.upload.questions import Questions, close_settled
from components.panels.upload.site_files import join
from components.state.callbacks import in_browser
from components.state.types import PickValues, Step, UploadQuestion
from components.widgets import button, card, group
from solver.files.paused_collector import paused_collector
from solver.model.notices import Notice

_KINDS = "stock, a bin list, an item master, inbound loads, order lines, movements, a load notice"
_STEPS = {"files": "Files", "bins": "Bins", "site": "The site"}


class PreviewAnswer(TypedDict):
    """`step` is what using the files would do. `shown` and `folded` are those of `Picks`.

    `parts` has the children of the set-up's elements, by id. `open` counts each step's faults and
    questions, and `stuck` is the first step with a fault. `more_sheets` has, for a new workbook's
    key, the other sheets that the mapping knows, with their roles.
    """

    step: Step | None
    is_usable: bool
    more_sheets: list[tuple[str, dict[str, str]]]
    area: str
    parts: dict[str, list[Any]]
    open: dict[str, int]
    stuck: str | None
    facts: site_facts.Facts
    shown: PickValues
    folded: dict[str, list[Any]]


def strip() -> html.Div:
    prompt = [html.Strong("Add files"), html.Span(f"Drop CSV or Excel files here: {_KINDS}")]
    named: Any = {"aria-label": "Files in use"}
    return html.Div(
        [
            html.Ul(id="file-list", **named),
            html.Button(prompt, id="add-files", className="drop", title=f"Any of: {_KINDS}"),
            html.Div(id="site-file", hidden=True),
            html.Div(id="replacement-file", hidden=True),
        ],
        id="file-strip",
    )


def preview_card() -> html.Section:
    actions = [
        button("Use these files", "upload-use", "primary"),
        button("Cancel", "upload-cancel"),
    ]
    steps = [
        action(
            [
                html.Span(n, className="number"),
                title,
                html.Span(id=f"open-{name}", className="open"),
            ],
            "show",
            name,
            "step",
            id=f"to-{name}",
        )
        for n, (name, title) in enumerate(_STEPS.items(), 1)
    ]
    bodies = [html.Div(site_facts.form() if n == "site" else None, id=f"step-{n}") for n in _STEPS]
    return card(
        "Set up the site",
        html.Div(id="preview-outcome"),
        group("Steps", [*steps, button("Next", "upload-next")], "steps"),
        html.Div(bodies, id="preview-body", className="scrolls", tabIndex=0),
        id="preview",
        tools=html.Div(actions, className="row"),
    )


in_browser("upload.picked", Input({"pick": ALL}, "value"))


@paused_collector()
def preview(question: UploadQuestion) -> PreviewAnswer:
    joined, picks = join(question), Picks(question["opened"])
    reading = joined.reading
    close_settled(reading, question["picks"])
    faults = [*reading.error.faults] if reading.error and not joined.step else []
    of_files = {fault.in_file(view.name) for view in reading.views for fault in view.faults}
    of_site = [fault for fault in faults if fault not in of_files]
    outcome, of_problem = outcome_of(joined)
    notices = [one for one in reading.site_notices if one not in reading.site_questions]
    notes: list[Notice | str] = [*joined.notes, *(n for n in notices if not is_about_bins(n))]
    facts = site_facts.facts_of(joined, question["picks"])

    def count(notices: list[Notice], step: str) -> int:
        return len({(n.file, n.code) for n in notices if is_about_bins(n) == (step == "bins")})

    return {
        "step": joined.step,
        "is_usable": of_problem is not None,
        "more_sheets": [
            (file["key"], {name: view.other_roles[name] for name in view.mapped_sheets})
            for file, view in zip(joined.files, reading.views, strict=True)
            if file.get("is_new") and view.mapped_sheets and "sheet" not in file["picks"]
        ],
        "area": reading.area,
        "parts": {
            "preview-outcome": outcome,
            "step-files": [
                Questions(joined).faults([one for one in of_site if not is_about_bins(one)]),
                *files_step(picks, joined, question, [*notes, *(of_problem or ())]),
            ],
            "step-bins": bins_step(picks, joined, [*filter(is_about_bins, of_site)]),
        },
        "open": {
            **{step: count([*faults, *reading.questions], step) for step in ("files", "bins")},
            "site": len({*facts["assumed"]} & {*facts["rows"]}),
        },
        "stuck": next((step for step in ("files", "bins") if count(faults, step)), None),
        "facts": facts,
        "shown": picks.shown,
        "folded": picks.folded,
    }
