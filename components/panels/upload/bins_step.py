"""Set-up, step 2: the storage area, the bin pattern, and the questions about bins."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate
from typing import Any

from dash import html

from components.panels.upload.controls import SITE, Picks, action, option, remarks
from components.panels.upload.cutting import Cutting
from components.panels.upload.questions import Questions
from components.panels.upload.site_files import Joined
from components.widgets import group
from solver.files.reading import Area, PatternView, Reading
from solver.model.bin_codes.codes import has_two_faces
from solver.model.bin_codes.naming import NO_LABEL
from solver.model.bin_codes.patterns import BinPattern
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
    if not pattern and typed == "auto" and (reading.areas or not reading.codes):
        text = "The files have no bin codes. Enter the rack’s size in the next step."
        if reading.areas:
            text = f"Bins are written as column-row-level, such as {reading.areas[0].example}."
        return html.P(text, id="pattern-rack")
    hint = "Each part in braces; everything else is literal text. Leave it blank for a guess."
    shown = pattern.text if pattern and (typed == "auto" or not reading.error) else typed
    box = picks.text("Pattern", f"{SITE}/bin_pattern", "" if shown == "auto" else shown, hint)
    form = None
    with suppress(InputError):
        form = BinPattern(shown)
    cutting, from_columns = Cutting(reading.codes, form), bool(pattern and pattern.from_columns)

    ask, fits = "Please cut this code into its parts, and name them.", ""
    if pattern:
        ask = "This is a guess. Please check which part is the level." if pattern.is_guess else ""
        fits = f"The pattern fits {counted(pattern.matched, 'code')}"
        fits += f", and {pattern.unmatched:,} have another form." if pattern.unmatched else "."
    rack = _rack_in_words(reading.rack) if pattern and pattern.in_use and joined.step else ""
    return html.Section(
        [
            html.Header([html.H3("Bin codes"), html.Span(ask, className="note")]),
            _cutter(cutting) if cutting.example and not from_columns else None,
            _parts_table(picks, cutting, pattern) if cutting.example else None,
            html.P([html.Strong(rack), f" {fits}"], id="pattern-rack"),
            None if from_columns else box,
            _rear_menu(picks, reading) if joined.step else None,
            _separators_menu(picks, joined),
        ],
        id="pattern",
    )


def _separators_menu(picks: Picks, joined: Joined) -> html.Div | None:
    """Where codes of several forms make several areas, or are off the rack."""
    reading, is_on = joined.reading, joined.options.ignore_separators
    if not (is_on or reading.area or (reading.pattern and reading.pattern.unmatched)):
        return None
    captions = {"off": "Are different codes", "on": "Are the same bin"}
    return picks.menu(
        "10A and 10-A", f"{SITE}/ignore_separators", captions, "on" if is_on else "off"
    )


def _rear_menu(picks: Picks, reading: Reading) -> html.Div | None:
    """Not while a question offers the same choice."""
    codes, asked = reading.rack.codes, {question.code for question in reading.questions}
    if not codes or codes.depth != 2 or "which_is_the_rear" in asked:
        return None
    front, rear = codes.by_part["depth"]
    return picks.menu("Depth of the rear bins", f"{SITE}/rear_label", sorted([front, rear]), rear)


def _cutter(cutting: Cutting) -> html.Div:
    """The example's characters, with a button in each gap at which it can be cut."""
    cuts = {*accumulate(len(piece.text) for piece in cutting.pieces)}
    code, children = cutting.example, list[Any]()
    for at, character in enumerate(code):
        if at and code[at - 1 : at + 1].isalnum() and (pattern := cutting.with_cut(at)):
            state: Any = {
                "aria-label": f"Cut between {code[:at]} and {code[at:]}",
                "aria-pressed": "true" if at in cuts else "false",
            }
            children.append(action("", "cut", pattern, "cut", **state))
        children.append(html.Span(character))
    hint = html.P("Click between two characters to cut the code there, or to join it again.")
    return html.Div([html.Div(children, className="code"), hint], id="cutter")


def _parts_table(picks: Picks, cutting: Cutting, pattern: PatternView | None) -> html.Table:
    """With a menu for the name of each part, unless the parts have columns of their own."""
    samples = pattern.samples[:_CODES_SHOWN] if pattern else []
    if pattern and pattern.from_columns:
        heads: list[Any] = [name.capitalize() for name in pattern.parts]
    else:
        named = [(n, piece) for n, piece in enumerate(cutting.pieces) if piece.name]
        heads = []
        for number, (index, piece) in enumerate(named, 1):
            namings = cutting.namings(index)
            own = next((text for text, name in namings.items() if name == piece.name), None)
            options = {text: name.capitalize() for text, name in namings.items()}
            path = f"{SITE}/bin_pattern/{index}"
            heads.append(picks.menu(f"Part {number}", path, options, own if cutting.fits else None))
        others = samples if pattern and cutting.fits else []
        splits = (
            (code, dict(zip(pattern.parts, own, strict=True))) for code, own in others if pattern
        )
        samples = [(cutting.example, [piece.text for _, piece in named])] + [
            (code, [labels.get(piece.name, piece.text) for _, piece in named])
            for code, labels in splits
            if code != cutting.example
        ]
    rows = [
        html.Tr([html.Th(code, scope="row"), *map(html.Td, pieces)])
        for code, pieces in samples[:_CODES_SHOWN]
    ]
    head = html.Tr([html.Th("Code"), *map(html.Th, heads)])
    return html.Table([html.Thead(head), html.Tbody(rows)], className="figures parts")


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
