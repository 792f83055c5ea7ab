"""Set-up, step 1: each file's role, what became of its rows, and the questions about it."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components.panels.upload.bins_step import is_about_bins
from components.panels.upload.column_table import column_table
from components.panels.upload.controls import SITE, Picks, action
from components.panels.upload.file_choices import file_menus, wanted_menus
from components.panels.upload.questions import Questions
from components.panels.upload.site_files import Joined
from components.state.types import HeldFile, UploadQuestion
from solver.files.read_options import ReadOptions
from solver.files.reading import FileView
from solver.files.sources import ROLES
from solver.files.to_grids.encoding import ENCODINGS
from solver.model.declared import specs
from solver.model.notices import Notice
from solver.model.wording import counted, listed

# These options have their own controls in the later steps.
_ASKED_LATER = ("bin_pattern", "area", "seen_bins_only", "rear_label", "ignore_separators")
_REMEMBERED = "The site keeps this reading, and reads later exports in the same way. "


def files_step(
    picks: Picks, joined: Joined, question: UploadQuestion, notes: Sequence[Notice | str]
) -> list[Any]:
    def rank(pair: tuple[HeldFile, FileView]) -> tuple[bool, bool, bool]:
        file, view = pair
        is_asked = any(not is_about_bins(one) for one in (*view.faults, *view.questions))
        return file["key"] != question.get("first"), not is_asked, not file.get("is_new")

    questions = Questions(joined)
    pairs = sorted(zip(joined.files, joined.reading.views, strict=True), key=rank)
    return [
        _which_site(picks, joined, question),
        *(questions.card(one) for one in joined.reading.site_questions if not is_about_bins(one)),
        *(_file(picks, questions, *pair, joined.rivals.get(pair[0]["key"], [])) for pair in pairs),
        html.Div([_options(picks, joined), picks.notes("site-notes", notes)], className="folds"),
        html.P(
            [_REMEMBERED, action("Download the mapping", "download-mapping", None)], id="mapping"
        )
        if joined.step
        else None,
    ]


def _which_site(picks: Picks, joined: Joined, question: UploadQuestion) -> html.Div:
    fields: list[Any] = []
    if question["inputs"]["goods"] and any(file.get("is_new") for file in joined.files):
        sites = {"join": "Add to this site", "anew": "Start a new site"}
        chosen = "anew" if joined.anew else "join"
        fields.append(picks.menu("The new files", f"{SITE}/table", sites, chosen))
        if joined.anew and not question["is_sample"]:
            note = "The site that is open now stays saved, and is listed under Scenarios."
            fields.append(html.P(note, className="note"))
    if edits := joined.edits.in_words():
        ways, chosen = (
            {"keep": "Keep", "discard": "Discard"},
            question["picks"].get("edits", "keep"),
        )
        fields.append(picks.menu("Your edits", f"{SITE}/edits", ways, chosen))
        fields.append(html.P(f"Your edits of the table: {edits}.", className="note"))
    return html.Div(fields, className="which-site")


def _file(
    picks: Picks, questions: Questions, file: HeldFile, view: FileView, rivals: list[HeldFile]
) -> html.Section:
    key = file["key"]
    menus = file_menus(picks, file, view)
    # A menu that was asked for stays in view once it has been used. The title names the sheet.
    used = () if key in picks.opened else file["picks"].keys() - {"sheet"}
    wanted = {*wanted_menus(view), *used, *(["sheet"] if view.faults else ())}
    at_hand = [menus.pop(name) for name in [*menus] if name in wanted]
    if rivals:
        ways = {"replace": f"Replace {listed([r['name'] for r in rivals], 2)}", "keep": "Keep both"}
        chosen = file["picks"].get("rival", "replace")
        at_hand.insert(0, picks.menu("A file of this kind is in use", f"{key}/rival", ways, chosen))
    sheets = _other_sheets(key, view)
    notes = [one for one in view.notices if one not in view.questions and not is_about_bins(one)]
    encoding = ENCODINGS.get(view.encoding or "", view.encoding)
    role = picks.menu("Read as", f"{key}/role", ROLES, view.role)
    name = f"{view.name}, sheet “{view.sheet}”" if len(view.sheets) > 1 else view.name
    in_use = len(view.headers) - len(view.unused_columns)
    used_of = f"{in_use} of {counted(len(view.headers), 'column')} used"
    facts = [view.account_in_words] * bool(view.account) + [used_of] * bool(view.headers)
    title = [html.H3(name), html.P(". ".join(facts))]
    folds = [
        picks.fold(
            key,
            ["Format", html.Span(f": {encoding}" if encoding else "")],
            [html.Div([*menus.values()], className="pickers")],
        ),
        picks.notes(f"{key}-notes", notes),
    ]
    named: Any = {"data-file": view.name, "aria-label": name}
    return html.Section(
        [
            html.Header([html.Div(title), role, action("Remove", "leave-out", key)]),
            questions.faults([one for one in view.faults if not is_about_bins(one)], key),
            column_table(key, view),
            *(questions.card(one, key) for one in view.questions if not is_about_bins(one)),
            html.Div(at_hand, className="pickers") if at_hand else None,
            html.Div(sheets, className="other-sheets") if sheets else None,
            html.Div(folds, className="folds"),
        ],
        className="file",
        **named,
    )


def _other_sheets(key: str, view: FileView) -> list[html.Button]:
    others = view.other_roles
    buttons = [
        action(f"Also read “{sheet}” as {ROLES[role].lower()}", "add-sheets", [key, {sheet: role}])
        for sheet, role in others.items()
    ]
    if len(others) > 1:
        buttons.insert(0, action("Read all these sheets", "add-sheets", [key, others], ""))
    return buttons


def _options(picks: Picks, joined: Joined) -> Any:
    """Those that apply to these files, and those that the user has changed."""
    reading = joined.reading
    roles = {view.role for view in reading.views}
    offered = {r.setting for notice in reading.file_notices for r in notice.remedies}
    # The table of columns has the marks that replace these.
    offered -= {"statuses", "directions"}
    applies = {
        "blank_turnover": any(good.turnover is None for good in reading.goods),
        "leave_out_returns": "orders" in roles,
    }
    fields, changed = [], 0
    for name, spec in specs(ReadOptions).items():
        value = getattr(joined.options, name)
        is_changed = value != spec.default
        if name in _ASKED_LATER or not (applies.get(name) or name in offered or is_changed):
            continue
        changed += is_changed
        if spec.kind == "text":
            fields.append(picks.text(spec.label, f"{SITE}/{name}", value, spec.help))
        else:
            captions = spec.choices or {"off": "No", "on": "Yes"}
            chosen = value if spec.choices else "on" if value else "off"
            fields.append(picks.menu(spec.label, f"{SITE}/{name}", captions, chosen, spec.help))
    summary = "Reading options" + f" ({counted(changed, 'answer')} of yours)" * bool(changed)
    return (
        picks.fold("options", summary, [html.Div(fields, className="pickers")]) if fields else None
    )
