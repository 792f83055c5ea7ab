"""The preview's account of each file and of the bin pattern, with the choices that mend them."""

from typing import Any

from dash import html

from components.panels.upload.controls import Picks, action, remarks
from components.panels.upload.held_files import NONE
from components.panels.upload.site_files import Joined
from components.state.types import HeldFile
from components.text.plans import TextTable
from components.widgets import table
from solver.files.reading import FileView, PatternView
from solver.files.sources import FIELD_LABELS, FILE_CHOICES, ROLE_FIELDS, ROLES
from solver.model.bin_codes.patterns import PARTS, BinPattern
from solver.model.errors import InputError
from solver.model.rack import Rack
from solver.model.wording import counted, listed

_MOST_COLUMNS_SHOWN, _MOST_FILTERS, _CODES_SHOWN = 12, 6, 3
# A choice is offered where the file has such a column.
_NEEDS = {
    "mass_unit": ("mass", "mass_limit", "piece_mass"),
    "height_unit": ("height",),
    "date_order": ("date",),
}


def file_section(
    picks: Picks, file: HeldFile, view: FileView, rivals: list[HeldFile], is_open: bool
) -> html.Section:
    key = file["key"]
    remedies = [r for notice in (*view.faults, *view.questions) for r in notice.remedies]
    doubts = {remedy.setting for remedy in remedies}
    menus = _menus(picks, file, view, doubts)
    # What was asked for stays in view once it has been answered.
    wanted = {"sheet", *doubts, *_filters_asked_for(view), *(() if is_open else file["picks"])}
    at_hand = [menus.pop(name) for name in [*menus] if name in wanted]
    if rivals:
        names = listed([rival["name"] for rival in rivals], 2)
        ways = {"replace": f"Replace {names}", "keep": "Keep both"}
        chosen = file["picks"].get("rival", "replace")
        at_hand.insert(0, picks.menu("A file of this kind is in use", f"{key}/rival", ways, chosen))

    picks.folded[key] = [
        html.Div([*_columns(picks, key, view), *menus.values()], className="pickers"),
        _first_rows(view),
    ]
    is_open = is_open or "column" in doubts
    fold: Any = {"data-fold": key}
    role = picks.menu("Read as", f"{key}/role", ROLES, view.role)
    others = [
        action(f"Also read “{sheet}” as {ROLES[kind].lower()}", "add-sheet", [key, sheet, kind])
        for sheet, kind in view.other_roles.items()
    ]
    taken = ", ".join(
        f"{FIELD_LABELS[name].lower()} from “{h}”" for name, h in view.columns.items()
    )
    named: Any = {"data-file": view.name, "aria-label": view.name}
    return html.Section(
        [
            html.Header([html.H3(view.name), role, action("Remove", "leave-out", key)]),
            html.P(view.account_in_words, className="account") if view.account else None,
            remarks(InputError(view.faults).messages() if view.faults else (), "error"),
            remarks(view.notices, "warning"),
            html.Div(at_hand, className="pickers") if at_hand else None,
            html.Div(others, className="row") if others else None,
            html.Details(
                [
                    html.Summary(
                        ["Columns", html.Span(f": {taken}" * bool(taken), className="note")]
                    ),
                    html.Div(picks.folded.pop(key) if is_open else None, id={"fold": key}),
                ],
                open=is_open,
                **fold,
            ),
        ],
        className="file",
        **named,
    )


def _filters_asked_for(view: FileView) -> list[str]:
    remedies = (r for notice in (*view.faults, *view.questions) for r in notice.remedies)
    asked = [remedy.value.partition("=")[0] for remedy in remedies if remedy.setting == "where"]
    named = [header for header in view.values if header in asked]
    return [f"where/{header}" for header in (named or view.values if asked else ())]


def _columns(picks: Picks, key: str, view: FileView) -> list[html.Div]:
    headers = {NONE: "(none)", **{header: header for header in view.headers}}
    return [
        picks.menu(
            FIELD_LABELS[name], f"{key}/columns/{name}", headers, view.columns.get(name, NONE)
        )
        for name in (ROLE_FIELDS[view.role] if view.headers else ())
    ]


def _menus(picks: Picks, file: HeldFile, view: FileView, doubts: set[str]) -> dict[str, html.Div]:
    key, chosen, menus = file["key"], file["picks"], {}
    if len(view.sheets) > 1:
        menus["sheet"] = picks.menu("Sheet", f"{key}/sheet", view.sheets, view.sheet)
    for name, (label, captions) in FILE_CHOICES.items():
        applies = any(one in view.columns for one in _NEEDS[name]) if name in _NEEDS else True
        if (
            name in doubts
            or name in chosen
            or (applies and not (name == "encoding" and view.sheets))
        ):
            found = view.encoding if name == "encoding" and chosen.get(name, NONE) == NONE else None
            detect = f"Detected: {captions.get(found, found)}" if found else "Detect"
            options = {NONE: "Choose…" if name in doubts else detect, **captions}
            menus[name] = picks.menu(label, f"{key}/{name}", options, chosen.get(name, NONE))
    free = [header for header in view.values if header not in view.columns.values()]
    offered = [*free, *(h for h in view.values if h not in free)][:_MOST_FILTERS]
    asked = _filters_asked_for(view)[:_MOST_FILTERS]
    for header in view.values:
        name = f"where/{header}"
        if header not in offered and name not in asked and name not in chosen:
            continue
        values = {v: f"{v or '(blank)'} ({rows:,})" for v, rows in view.values[header].items()}
        more: Any = {"multi": True, "clearable": True, "placeholder": "any"}
        label = f"Only rows whose “{header}” is"
        menus[name] = picks.menu(label, f"{key}/{name}", values, chosen.get(name, []), **more)
    return menus


def _first_rows(view: FileView) -> html.Div | None:
    if not view.sample:
        return None
    headers = view.headers[:_MOST_COLUMNS_SHOWN]
    rows = [row[: len(headers)] for row in view.sample]
    shown = table(TextTable(headers, rows, ["text"] * len(headers)))
    return html.Div(shown, className="scrolls", tabIndex=0)


def pattern_section(picks: Picks, joined: Joined) -> html.Section | None:
    """A few codes split into their parts, which the user names, and the rack that follows."""
    pattern, typed = joined.reading.pattern, joined.options.bin_pattern
    if not pattern and typed == "auto":
        return None
    hint = "Each part in braces; all else is literal text. Leave it blank for a guess."
    is_shown = pattern and (typed == "auto" or not joined.reading.error)
    text = picks.text(
        "Pattern", "site/bin_pattern", pattern.text if pattern and is_shown else typed, hint
    )
    if not pattern:
        return html.Section([html.H3("Bin codes"), text], className="file", id="pattern")

    heads = [
        name.capitalize()
        if pattern.from_columns
        else picks.menu(
            f"Part {n + 1}", f"site/bin_pattern/{n}", _namings(pattern, n), pattern.text
        )
        for n, name in enumerate(pattern.parts)
    ]
    rows = [
        html.Tr([html.Th(code, scope="row"), *map(html.Td, pieces)])
        for code, pieces in pattern.samples[:_CODES_SHOWN]
    ]
    head = html.Tr([html.Th("Code"), *map(html.Th, heads)])
    ask = "A guess: check which part is the level." if pattern.is_guess else ""
    fits = f"It fits {counted(pattern.matched, 'code')}"
    fits += f"; {pattern.unmatched:,} of another form." if pattern.unmatched else "."
    follows = _rack_in_words(joined.reading.rack) if pattern.in_use and joined.step else ""
    return html.Section(
        [
            html.Header([html.H3("Bin codes"), html.Span(ask, className="note")]),
            html.Table([html.Thead(head), html.Tbody(rows)], className="figures parts"),
            html.P([html.Strong(follows), f" {fits}"], id="pattern-rack"),
            None if pattern.from_columns else text,
        ],
        className="file",
        id="pattern",
    )


def _namings(pattern: PatternView, index: int) -> dict[str, str]:
    """By the pattern that it gives, each name for one part. A name in use changes places."""
    namings = {}
    for name in PARTS:
        own = pattern.parts[index]
        names = [own if other == name else other for other in pattern.parts]
        names[index] = name
        try:
            text = pattern.text if name == own else BinPattern(pattern.with_parts(names)).text
        except InputError:
            continue
        namings[text] = name.capitalize()
    return namings


def _rack_in_words(rack: Rack) -> str:
    def axis(labels: list[str], noun: str) -> str:
        span = labels[0] if len(labels) == 1 else f"{labels[0]} to {labels[-1]}"
        return f"{counted(len(labels), noun)} ({span})"

    axes = {"aisle": rack.labels.aisles, "row": rack.labels.rows, "level": rack.labels.levels}
    return ", ".join(axis(labels, noun) for noun, labels in axes.items()) + "."
