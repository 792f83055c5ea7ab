"""The files in use, and the preview that shows how they were read before anything changes."""

from typing import Any

from dash import ALL, Input, html

from components.panels.upload.controls import Picks, remarks
from components.panels.upload.file_choices import file_section, pattern_section
from components.panels.upload.site_files import Joined, join
from components.state.callbacks import in_browser, service
from components.text.rack_fit import fill_in_words, too_small
from components.widgets import button, card
from solver.files.goods_file import totals_in_words
from solver.files.read_options import ReadOptions
from solver.files.scenarios.inputs_data import Data, inputs_from_data
from solver.files.sources import ROLES
from solver.model.declared import specs
from solver.model.errors import InputError
from solver.model.wording import counted, listed

_KINDS = "stock, a bin list, an item master, a delivery, order lines"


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
def preview(question: Data) -> Data:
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


def _outcome(picks: Picks, joined: Joined, before: Data) -> list[Any]:
    """What the table would be, and all that is not said under one of the files."""
    reading = joined.reading
    said = {line for view in reading.views for line in view.warnings}
    of_files = [fault.message for view in reading.views for fault in view.faults]
    warnings = [*reading.site_warnings, *joined.notes]
    if joined.edits.lost:
        lost = listed([*dict.fromkeys(joined.edits.lost)])
        warnings.append(
            f"The stock has another load where the table had {lost}: that place is given up."
        )
    if joined.step is None:
        faults = reading.error.faults if reading.error else []
        errors = [f for f in faults if not any(f.message.endswith(own) for own in of_files)]
        return [
            html.P("These files cannot be used yet. The table is unchanged.", className="finding"),
            remarks(InputError(errors).messages() if errors else (), "error"),
            remarks(warnings, "warning"),
        ]

    inputs = before | joined.step["changes"]
    if not inputs["goods"]:
        wanting = "No goods yet: add stock or a delivery, now or later."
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
            remarks((line for line in warnings if "rack is too small" not in line), "warning"),
        ]
    counts, _, sums = totals_in_words(problem.goods).partition("; ")
    facts = f"A {problem.rack} rack", fill_in_words(problem), sums[:1].upper() + sums[1:]
    return [
        html.P(counts, className="finding"),
        html.P(" ".join(f"{fact}." for fact in facts if fact)),
        remarks(
            dict.fromkeys(w for w in [*warnings, *problem.warnings] if w not in said), "warning"
        ),
    ]


def _replaced(joined: Joined, question: Data) -> list[str]:
    """A sample gives way without a word; the user's own work does not."""
    rows = len(question["inputs"]["goods"])
    if not (joined.anew and joined.step and rows) or question["is_sample"]:
        return []
    return [
        f"This replaces your table of {counted(rows, 'row')}, and any files in use. "
        "To keep them, choose “Join the table”."
    ]


def _choices(picks: Picks, joined: Joined, question: Data) -> html.Div:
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
