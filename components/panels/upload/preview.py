"""The files in use, and the preview that shows how they were read before anything changes."""

from typing import Any, TypedDict

from dash import ALL, Input, html

from components.panels.upload.controls import Picks, remarks
from components.panels.upload.file_choices import file_section, pattern_section
from components.panels.upload.site_files import Joined, join
from components.state.callbacks import in_browser, service
from components.state.types import PickValues, Step, UploadQuestion
from components.text.rack_fit import fill_in_words, too_small
from components.widgets import button, card
from solver.files.goods_file import totals_in_words
from solver.files.read_options import ReadOptions
from solver.files.scenarios.inputs_data import inputs_from_data, with_changes
from solver.files.scenarios.types import InputsData
from solver.files.sources import ROLES
from solver.model.declared import specs
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.wording import counted, listed

_KINDS = "stock, a bin list, an item master, inbound loads, order lines"


class PreviewAnswer(TypedDict):
    """`step` is what using the files would do. `shown` and `folded` are those of `Picks`."""

    step: Step | None
    body: list[Any]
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
    return card(
        "What was understood",
        html.Div(id="preview-body", className="scrolls", tabIndex=0),
        id="preview",
        tools=html.Div(actions, className="row"),
    )


in_browser("upload.picked", Input({"pick": ALL}, "value"))


@service("preview")
def preview(question: UploadQuestion) -> PreviewAnswer:
    joined, picks = join(question), Picks()
    opened = question["opened"]
    files = [
        file_section(picks, file, view, joined.rivals.get(file["key"], []), file["key"] in opened)
        for file, view in sorted(
            zip(joined.files, joined.reading.views, strict=True),
            key=lambda pair: not (pair[0].get("is_new") or pair[0]["key"] == question.get("first")),
        )
    ]
    pattern = pattern_section(picks, joined)
    is_confirmed = question["inputs"]["rack"].get("codes") and not joined.anew
    body = [
        *_outcome(picks, joined, question["inputs"]),
        remarks(_replaced(joined, question), "warning"),
        _choices(picks, joined, question),
        *([*files, pattern] if is_confirmed else [pattern, *files]),
    ]
    return {"step": joined.step, "body": body, "shown": picks.shown, "folded": picks.folded}


def _outcome(picks: Picks, joined: Joined, before: InputsData) -> list[Any]:
    """What the table would be, and all that is not said under one of the files."""
    reading = joined.reading
    said = {notice for view in reading.views for notice in view.notices}
    of_files = {fault.in_file(view.name) for view in reading.views for fault in view.faults}
    warnings: list[Notice | str] = [*reading.site_notices, *joined.notes]
    if joined.edits.lost:
        lost = listed([*dict.fromkeys(joined.edits.lost)])
        warnings.append(
            f"The new stock file shows another SKU in the bin of {lost}, so that location was "
            "cleared."
        )
    if joined.step is None:
        faults = reading.error.faults if reading.error else []
        errors = [fault for fault in faults if fault not in of_files]
        return [
            html.P("These files cannot be used yet. The table is unchanged.", className="finding"),
            remarks(InputError(errors).messages() if errors else (), "error"),
            remarks(warnings, "warning"),
        ]

    inputs = with_changes(before, joined.step["changes"])
    if not inputs["goods"]:
        wanting = "No SKUs yet. Add stock or inbound loads, now or later."
        if any(view.role == "items" for view in reading.views):
            wanting += f" To plan an item master’s own rows, read it as “{ROLES['goods']}”."
        return [html.P(wanting, className="finding"), remarks(warnings, "warning")]
    try:
        problem = inputs_from_data(inputs).problem
    except InputError as error:
        small = too_small(inputs) if any(f.field == "rack-rows" for f in error.faults) else {}
        remedy = small.get("remedy")
        fill = f"{small['fill']}. " if small else ""
        return [
            html.P(totals_in_words(reading.goods), className="finding"),
            remarks([fill + line for line in error.messages()], "error"),
            remedy and picks.button(remedy["label"], remedy["changes"], id="preview-remedy"),
            remarks(warnings, "warning"),
        ]
    counts, _, sums = totals_in_words(problem.goods).partition("; ")
    facts = f"A {problem.rack} rack", fill_in_words(problem), sums[:1].upper() + sums[1:]
    return [
        html.P(counts, className="finding"),
        html.P(" ".join(f"{fact}." for fact in facts if fact)),
        remarks((w for w in [*warnings, *problem.notices] if w not in said), "warning"),
    ]


def _replaced(joined: Joined, question: UploadQuestion) -> list[str]:
    """Warns before the user's own table is replaced. A sample needs no warning."""
    rows = len(question["inputs"]["goods"])
    if not (joined.anew and joined.step and rows) or question["is_sample"]:
        return []
    return [
        f"This replaces your table of {counted(rows, 'row')}, and any files in use. "
        "To keep them, choose “Join the table”."
    ]


def _choices(picks: Picks, joined: Joined, question: UploadQuestion) -> html.Div:
    """Those for all files, as far as they apply."""
    reading, options = joined.reading, joined.options
    roles = {view.role for view in reading.views}
    fields = []
    if question["inputs"]["goods"] and any(file.get("is_new") for file in joined.files):
        tables = {"join": "Join the table", "anew": "Start a new table"}
        fields.append(
            picks.menu("The new files", "site/table", tables, "anew" if joined.anew else "join")
        )
    note = None
    if edits := joined.edits.in_words():
        note = html.P(f"Your edits of the table: {edits}.", className="note whole")
        chosen = question["picks"].get("edits", "keep")
        fields.append(
            picks.menu("Your edits", "site/edits", {"keep": "Keep", "discard": "Discard"}, chosen)
        )
    applies = {
        "off_rack": reading.off_rack_rows,
        "seen_bins_only": reading.rack.codes and not reading.bins.listed,
        "blank_turnover": any(good.turnover is None for good in reading.goods),
        "leave_out_returns": "orders" in roles,
    }
    for name, spec in specs(ReadOptions).items():
        value = getattr(options, name)
        if name != "bin_pattern" and (applies.get(name, True) or value != spec.default):
            captions = spec.choices or {"off": "No", "on": "Yes"}
            chosen = value if spec.choices else "on" if value else "off"
            fields.append(picks.menu(spec.label, f"site/{name}", captions, chosen, hint=spec.help))
    return html.Div([*fields, note], className="pickers")
