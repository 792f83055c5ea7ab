"""Set-up, step 2: the storage area, the bin pattern, and the questions about bins."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components.panels.upload.controls import SITE, Picks, option, remarks
from components.panels.upload.questions import Questions
from components.panels.upload.site_files import Joined
from components.widgets import group
from solver.files.reading import Area, PatternView, Reading
from solver.model.bin_codes.codes import has_two_faces
from solver.model.bin_codes.naming import NO_LABEL
from solver.model.bin_codes.patterns import PARTS, BinPattern
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.rack import Rack
from solver.model.wording import counted
from solver.text.racking import depth_in_words

_CODES_SHOWN = 3
_BIN_SETTINGS = {
    *("bin_pattern", "area", "off_rack", "statuses"),
    *("rear_label", "depth", "places_per_bay"),
}
# These are no questions, but they change what a plan means, so they are not folded away.
_STATEMENTS = {
    *("double_deep", "too_deep", "lowest_limit_used"),
    *("gap_in_codes", "occupied_bins", "stock_from_lines"),
}


def is_about_bins(notice: Notice) -> bool:
    settings = {notice.field, *(remedy.setting for remedy in notice.remedies)}
    return notice.code in _STATEMENTS or bool(settings & _BIN_SETTINGS)


def bins_step(picks: Picks, joined: Joined, faults: Sequence[Notice]) -> list[Any]:
    """`faults` are those of the whole site that are about bins."""
    reading, questions = joined.reading, Questions(joined)
    of_files = [fault.in_file(view.name) for view in reading.views for fault in view.faults]
    asked = [one for one in reading.questions if is_about_bins(one)]
    others = [one for one in reading.file_notices if is_about_bins(one) and one not in asked]
    return [
        questions.faults([*faults, *filter(is_about_bins, of_files)]),
        _areas(reading),
        _pattern(picks, joined),
        *(questions.card(one) for one in asked if one.code != "several_areas"),
        remarks((one for one in others if one.code in _STATEMENTS), "warning"),
        picks.notes(
            "bin-notes", (n for n in others if n.code not in {*_STATEMENTS, "several_areas"})
        ),
    ]


def _areas(reading: Reading) -> html.Div | None:
    if not reading.area:
        return None
    buttons = [
        option(
            _area_caption(area),
            SITE,
            {"area": area.name},
            area.name == reading.area,
        )
        for area in reading.areas
    ]
    text = (
        f"The files hold {len(buttons)} storage areas. Which one do you want to plan? Each keeps "
        "its own rack and crane, and you can change to another later."
    )
    return html.Div(
        [html.P(text), group("Storage area", buttons, "answers")], className="question", id="areas"
    )


def _area_caption(area: Area) -> list[Any]:
    bins = counted(area.bins, "bin")
    # A name such as X-##-# only describes the codes, and an example does that better.
    if "#" in area.name:
        return [html.Strong(f"Codes like {area.example}"), f" {bins}"]
    return [html.Strong(area.name), f" {bins}, such as {area.example}"]


def _pattern(picks: Picks, joined: Joined) -> Any:
    """A few codes split into their parts, which the user names, and the rack that results."""
    reading, typed = joined.reading, joined.options.bin_pattern
    pattern = reading.pattern
    if not pattern and typed == "auto":
        text = "The files have no bin codes. Enter the rack’s size in the next step."
        if reading.areas:
            text = f"Bins are written as column-row-level, such as {reading.areas[0].example}."
        return html.P(text, id="pattern-rack")
    hint = "Each part in braces; everything else is literal text. Leave it blank for a guess."
    shown = pattern.text if pattern and (typed == "auto" or not reading.error) else typed
    box = picks.text("Pattern", f"{SITE}/bin_pattern", shown, hint)
    if not pattern:
        return html.Section([html.H3("Bin codes"), box], id="pattern")

    ask = "This is a guess. Please check which part is the level." if pattern.is_guess else ""
    fits = f"The pattern fits {counted(pattern.matched, 'code')}"
    fits += f", and {pattern.unmatched:,} have another form." if pattern.unmatched else "."
    rack = _rack_in_words(reading.rack) if pattern.in_use and joined.step else ""
    return html.Section(
        [
            html.Header([html.H3("Bin codes"), html.Span(ask, className="note")]),
            _parts_table(picks, pattern),
            html.P([html.Strong(rack), f" {fits}"], id="pattern-rack"),
            None if pattern.from_columns else box,
            _rear_menu(picks, reading) if joined.step else None,
        ],
        id="pattern",
    )


def _rear_menu(picks: Picks, reading: Reading) -> html.Div | None:
    """Not while a question offers the same choice."""
    codes, asked = reading.rack.codes, {question.code for question in reading.questions}
    if not codes or codes.depth != 2 or "which_is_the_rear" in asked:
        return None
    front, rear = codes.by_part["depth"]
    return picks.menu("Depth of the rear bins", f"{SITE}/rear_label", sorted([front, rear]), rear)


def _parts_table(picks: Picks, pattern: PatternView) -> html.Table:
    heads = [
        name.capitalize()
        if pattern.from_columns
        else picks.menu(
            f"Part {n + 1}", f"{SITE}/bin_pattern/{n}", _namings(pattern, n), pattern.text
        )
        for n, name in enumerate(pattern.parts)
    ]
    rows = [
        html.Tr([html.Th(code, scope="row"), *map(html.Td, pieces)])
        for code, pieces in pattern.samples[:_CODES_SHOWN]
    ]
    head = html.Tr([html.Th("Code"), *map(html.Th, heads)])
    return html.Table([html.Thead(head), html.Tbody(rows)], className="figures parts")


def _namings(pattern: PatternView, index: int) -> dict[str, str]:
    """Each name for one part, by the pattern that it gives. A name that is in use is swapped."""
    namings, own = {}, pattern.parts[index]
    for name in PARTS:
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

    labels = rack.labels
    across = axis(labels.aisles, "aisle")
    if rack.codes and not has_two_faces(rack.codes.form):
        names = (label.removesuffix(" front").removesuffix(" rear") for label in labels.columns)
        faces = [name for name in dict.fromkeys(names) if name != NO_LABEL]
        across = f"{axis(faces, 'rack face')} in {counted(rack.aisles, 'aisle')}"
    size = f"{across}, {axis(labels.rows, 'row')}, {axis(labels.levels, 'level')}."
    return f"{size} {depth_in_words(rack)}" if rack.depth > 1 else size
