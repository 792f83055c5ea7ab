"""The menus for a file's sheet, encoding, decimal mark and units, each under its pick's name."""

from dash import html

from components.panels.upload.controls import Picks
from components.panels.upload.held_files import NONE
from components.state.types import HeldFile
from solver.files.reading import FileView
from solver.files.sources import FILE_CHOICES, SHARED_LIMITS

# A choice is offered if the file has one of these columns.
_NEEDS = {
    "mass_unit": ("mass", "mass_limit", *SHARED_LIMITS, "piece_mass"),
    "height_unit": ("height",),
    "date_order": ("date",),
}


def wanted_menus(view: FileView) -> list[str]:
    """The menus that answer the file's faults and questions, where no button does."""
    return [
        remedy.setting
        for notice in (*view.faults, *view.questions)
        for remedy in notice.remedies
        if remedy.setting == "sheet" or (remedy.setting in FILE_CHOICES and not remedy.value)
    ]


def file_menus(picks: Picks, file: HeldFile, view: FileView) -> dict[str, html.Div]:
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
    return menus
