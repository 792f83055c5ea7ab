"""The menus that say how one file is read, each under the name of its pick."""

from typing import Any

from dash import html

from components.panels.upload.controls import Picks
from components.panels.upload.held_files import NONE
from components.state.types import HeldFile
from components.text.plans import TextTable
from components.widgets import table
from solver.files.reading import FileView
from solver.files.sources import ANY_HEADER, FIELD_LABELS, FILE_CHOICES, ROLE_FIELDS, SHARED_LIMITS

Menus = dict[str, html.Div]

_MOST_COLUMNS_SHOWN, _MOST_FILTERS = 12, 6
# A choice is offered if the file has one of these columns.
_NEEDS = {
    "mass_unit": ("mass", "mass_limit", *SHARED_LIMITS, "piece_mass"),
    "height_unit": ("height",),
    "date_order": ("date",),
}


def wanted_menus(view: FileView) -> list[str]:
    """The menus that answer the file's faults and questions, where no button does."""
    wanted = []
    for remedy in (r for notice in (*view.faults, *view.questions) for r in notice.remedies):
        if remedy.setting == "where":
            header = remedy.value.partition("=")[0]
            headers = [header] if header in view.values else [*view.values][:_MOST_FILTERS]
            wanted += [f"where/{header}" for header in headers]
        elif remedy.setting == "column" and (remedy.value == ANY_HEADER or view.faults):
            is_any = remedy.field not in FIELD_LABELS
            fields = ROLE_FIELDS[view.role][:4] if is_any else [remedy.field]
            wanted += [f"columns/{name}" for name in fields]
        elif remedy.setting == "sheet" or (remedy.setting in FILE_CHOICES and not remedy.value):
            wanted.append(remedy.setting)
    return wanted


def column_menus(picks: Picks, key: str, view: FileView) -> Menus:
    headers = {NONE: "(none)", **{header: header for header in view.headers}}
    return {
        f"columns/{name}": picks.menu(
            FIELD_LABELS[name], f"{key}/columns/{name}", headers, view.columns.get(name, NONE)
        )
        for name in (ROLE_FIELDS[view.role] if view.headers else ())
    }


def file_menus(picks: Picks, file: HeldFile, view: FileView) -> Menus:
    key, chosen, wanted, menus = file["key"], file["picks"], wanted_menus(view), {}
    if len(view.sheets) > 1:
        menus["sheet"] = picks.menu("Sheet", f"{key}/sheet", view.sheets, view.sheet)
    for name, (label, captions) in FILE_CHOICES.items():
        applies = any(one in view.columns for one in _NEEDS[name]) if name in _NEEDS else True
        applies &= not (name == "encoding" and view.sheets)
        if applies or name in wanted or name in chosen:
            found = view.encoding if name == "encoding" and chosen.get(name, NONE) == NONE else None
            detect = f"Detected: {captions.get(found, found)}" if found else "Detect"
            options = {NONE: "Choose…" if name in wanted else detect, **captions}
            menus[name] = picks.menu(label, f"{key}/{name}", options, chosen.get(name, NONE))
    offered = sorted(view.values, key=lambda header: header in view.columns.values())[
        :_MOST_FILTERS
    ]
    for header, counts in view.values.items():
        name = f"where/{header}"
        if header in offered or name in wanted or name in chosen:
            values = {value: f"{value or '(blank)'} ({rows:,})" for value, rows in counts.items()}
            more: Any = {"multi": True, "clearable": True, "placeholder": "any"}
            label = f"Only rows whose “{header}” is"
            menus[name] = picks.menu(label, f"{key}/{name}", values, chosen.get(name, []), **more)
    return menus


def first_rows(view: FileView) -> html.Div | None:
    if not view.sample:
        return None
    headers = view.headers[:_MOST_COLUMNS_SHOWN]
    rows = [row[: len(headers)] for row in view.sample]
    shown = table(TextTable(headers, rows, ["text"] * len(headers)))
    return html.Div(shown, className="scrolls", tabIndex=0)
