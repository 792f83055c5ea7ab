"""Reads files by a confirmed mapping, asks about what has changed, and gives the next mapping."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from solver.files.mapping import FileMapping, SiteMapping, changed_options, fields_in
from solver.files.read_options import ReadOptions
from solver.files.reading import FileView, Reading
from solver.files.sources import (
    ANY,
    BLOCKED,
    FIELD_LABELS,
    FILE_CHOICES,
    KEEP,
    MARKS,
    ROLE_FIELDS,
    Marks,
    Source,
    column_remedy,
)
from solver.files.thresholds import SAME_COLUMNS_SHARE, SAME_HEADERS_SHARE
from solver.files.to_frames.marked_values import (
    ask_about_groups,
    names_kinds_of_row,
    with_exact_headers,
)
from solver.files.to_frames.opening import share_of
from solver.files.to_frames.table import Table
from solver.files.to_frames.typed import TypedTable
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.wording import quoted
from solver.text.racking import rear_label

_CHANGES = ("new_column", "missing_column", "new_value")


def entry_for(
    table: Table, view: FileView, mapping: SiteMapping, is_called_so: bool
) -> FileMapping | None:
    """`is_called_so` says that the file's name has the role that was guessed for it."""

    def fit(entry: FileMapping) -> tuple[bool, float, bool]:
        present = share_of(entry["columns"], table.headers)
        common = min(present, share_of(table.headers, entry["columns"]))
        if entry["role"] == view.role:
            return present >= SAME_COLUMNS_SHARE, common, True
        return (
            view.role_is_guess and not is_called_so and common >= SAME_HEADERS_SHARE,
            common,
            False,
        )

    best = max(mapping["files"], key=fit, default=None)
    if best and fit(best)[0]:
        return best
    own = [entry for entry in mapping["files"] if entry["role"] == view.role]
    if own and "name" in mapping and not view.role_is_guess:
        raise InputError(made_for_other_files(mapping, own[0], table.headers))
    return None


def made_for_other_files(mapping: SiteMapping, entry: FileMapping, has: Sequence[str]) -> Notice:
    template = (
        "The mapping {name} was made for other files. It expects a file in the role “{role}” with "
        "the {count:agree column|columns} {missing:quoted-list}."
    )
    missing = [header for header in entry["columns"] if header not in has] or [*entry["columns"]]
    name, role, count = mapping.get("name"), entry["role"], len(missing)
    return Notice(
        "mapping_of_other_files", template, name=name, role=role, count=count, missing=missing
    )


def with_entry(source: Source, entry: FileMapping, table: Table) -> Source:
    """What the source says itself comes first. Columns that the file no longer has are ignored."""
    source = with_exact_headers(table, source, entry["role"])
    here = {header: own for header in entry["columns"] if (own := table.spelling(header))}
    taken = {*map(table.spelling, [*source.columns.values(), *source.unused])}
    fields = {
        field: here[header]
        for header, text in entry["columns"].items()
        for field in fields_in(text)
        if header in here and (here[header] not in taken or source.columns.get(field) == header)
    }
    had = {field for text in entry["columns"].values() for field in fields_in(text)}
    chosen = {f: fields.get(f, "") for f in entry.get("chosen", ()) if f in fields or f not in had}
    kept = {h: own for h, own in here.items() if own not in source.where}
    listed = {h: own for h, own in entry.get("values", {}).items() if h not in source.unused}
    marks = {kept[h]: {**own} for h, own in listed.items() if h in kept}
    for header, given in source.mark.items():
        marks.setdefault(header, {}).update(given)
    options: dict[str, Any] = entry.get("options", {})
    return replace(
        source,
        columns={**chosen, **source.columns},
        where={kept[h]: own for h, own in entry.get("where", {}).items() if h in kept}
        | {**source.where},
        mark=marks,
        unused=[*(h for h in entry.get("unused", ()) if here.get(h) not in taken), *source.unused],
        confirmed=entry,
        confirmed_columns=fields,
        **{name: getattr(source, name) or own for name, own in options.items()},
    )


def _new_values(source: Source, view: FileView) -> list[tuple[str, str]]:
    listed = source.confirmed.get("values", {}) if source.confirmed else {}
    return [
        (header, value)
        for header, counts in view.values.items()
        if share_of([header], listed) and (marks := Marks(source, header))
        for value in counts
        if not marks.of(value)
    ]


def with_new_values_blocked(file: TypedTable) -> None:
    """Until the user says what a bin list's new value means, its bins are not used."""
    file.new_values = _new_values(file.source, file.view)
    marks = {header: {**own} for header, own in file.source.mark.items()}
    for header, value in file.new_values if file.view.role == "bins" else ():
        marks[header][value] = BLOCKED
    file.source = replace(file.source, mark=marks)


def conclude(reading: Reading, files: Sequence[TypedTable], options: ReadOptions) -> None:
    """Asks about each file's other columns, and sets the reading's mapping."""
    entries = {}
    asked = {one.parameters.get(name) for one in reading.questions for name in ("header", "zone")}
    for file in files:
        view, source = file.view, file.source
        kinds = [
            column.header
            for column in file.own_profiles
            if column.index not in file.mapping.values() and column.header not in view.helpers
            if names_kinds_of_row(column, view.values.get(column.header))
        ]
        if source.confirmed:
            _ask_about_changes(file, source.confirmed)
            view.questions[:] = [one for one in view.questions if one.code in _CHANGES]
        elif ANY not in source.unused and not file.is_rule:
            settled = {*asked, *view.marks, *map(file.table.spelling, source.unused)}
            if groups := [h for h in kinds if len(view.values[h]) > 1 and h not in settled]:
                ask_about_groups(view, groups)
        entries[id(view)] = _entry_of(file, kinds)
    if files and all(file.source.confirmed for file in files):
        reading.site_questions.clear()
    found = changed_options(options)
    if reading.pattern and reading.pattern.in_use and not reading.pattern.from_columns:
        found["bin_pattern"] = reading.pattern.text
    found |= {"area": reading.area} if reading.area else {}
    found |= {"rear_label": rear} if (rear := rear_label(reading.rack)) else {}
    in_order = [entries[id(view)] for view in reading.views if id(view) in entries]
    unique = [entry for n, entry in enumerate(in_order) if entry not in in_order[:n]]
    reading.mapping = {"options": found, "files": unique}


def _entry_of(file: TypedTable, kinds: Sequence[str]) -> FileMapping:
    view, source = file.view, file.source
    values = {header: dict.fromkeys(view.values[header], KEEP) for header in kinds}
    for header in {**view.marks, **source.mark}:
        own = {**source.mark.get(header, {})}
        is_listed = header in view.values and header not in _holding_data(view)
        marks = Marks(source, header)
        found = {v: mark for v, mark in view.marks.get(header, {}).items() if not marks.of(v)}
        values[header] = found | own if is_listed else own and {ANY: KEEP} | own
    options = {name: getattr(source, name) or view.found.get(name) for name in FILE_CHOICES}
    parts = {
        "chosen": [field for field in source.columns if field in ROLE_FIELDS[view.role]],
        "unused": [*filter(None, map(file.table.spelling, source.unused))],
        "options": {name: value for name, value in options.items() if value},
        "where": {**source.where},
    }
    entry: FileMapping = {
        "role": view.role,
        **{name: part for name, part in parts.items() if part},  # type: ignore[typeddict-item]
        "columns": {header: ", ".join(view.fields_of(header)) for header in view.headers},
    }
    if values := {header: own for header, own in values.items() if own}:
        entry["values"] = values
    return entry


def _holding_data(view: FileView) -> set[str]:
    """Other values in these columns are no news."""
    of_kinds = ("movement", "blocked", "occupied", "usable")
    return {header for field, header in view.columns.items() if field not in of_kinds}


def _ask_about_changes(file: TypedTable, entry: FileMapping) -> None:
    view, source, table = file.view, file.source, file.table
    said = {*source.columns.values(), *source.unused, *source.where, *source.mark}
    said |= {*map(table.spelling, said)}
    known = {*map(table.spelling, entry["columns"])}
    new = [h for h in view.headers if h not in known and h not in said and ANY not in said]
    free = [header for header in new if not view.fields_of(header)]
    for header, text in entry["columns"].items():
        fields = fields_in(text)
        is_replaced = any(field in file.mapping or field in source.columns for field in fields)
        if not (table.spelling(header) or is_replaced or {header, ANY} & said):
            answers = {Remedy("unused", header, view.role): "Go on without it"}
            for other in free if fields else ():
                answers[column_remedy(view.role, fields[0], other)] = f"Use {quoted(other)}"
            gave = f", which gave the {FIELD_LABELS[fields[0]].lower()}," if fields else ""
            template = "The column {header:quote}{gave} is missing."
            _ask(view, "missing_column", template, answers, header=header, gave=gave)
            # It has probably been renamed, and one question is enough for that.
            new = [other for other in new if not (fields and other in free)]
    for header in new:
        fields = view.fields_of(header)
        answers = {column_remedy(view.role, f, header): "Yes, read it so" for f in fields[:1]}
        answers[Remedy("unused", header, view.role)] = "Do not use it"
        use = FIELD_LABELS[fields[0]] if fields else view.helpers.get(header)
        if use and not fields:
            answers = {Remedy("unused", ANY, view.role): "Yes, read it so", **answers}
        template = "The column {header:quote} is new. " + (
            "It is read as: {use}." if use else "It is not used. If it matters, say what it is."
        )
        samples = [*view.values.get(header, ())] or table.profiles[table.column(header)].examples
        _ask(view, "new_column", template, answers, header=header, use=use, samples=samples)
    for header, value in file.new_values:
        _ask_about_value(view, header, value)


def _ask_about_value(view: FileView, header: str, value: str) -> None:
    captions, now = view.marks_for(header), view.marks[header][value]
    answers = {view.remedy_for(header, value, m): captions[m] for m in (now, *captions)}
    if {*view.marks[header].values()} == {KEEP} and not view.fields_of(header):
        answers[view.remedy_for(header, ANY, KEEP)] = "Keep it, and any later value"
    template = (
        ("{value:quote}" if value else "A blank")
        + " in the column {header:quote} is new, in {rows:count row}. What does it mean? For now "
        "it is marked “{now}”."
    )
    facts = {"value": value, "rows": view.values[header][value], "now": MARKS[view.role][now]}
    _ask(view, "new_value", template, answers, header=header, **facts)


def _ask(
    view: FileView, code: str, template: str, answers: dict[Remedy, str], **facts: Any
) -> None:
    captions = [*answers.values()]
    view.ask(Notice(code, template, remedy=answers, field="columns", answers=captions, **facts))
