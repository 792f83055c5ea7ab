"""Which column holds each field: the user's choices first, then each field's rule."""

from collections.abc import Sequence

from solver.files.reading import FileView
from solver.files.sources import FIELD_LABELS, PART_FIELDS, ROLE_FIELDS, Source
from solver.files.to_frames.column_questions import ask_about_columns, mention_rival
from solver.files.to_frames.evidence import Evidence, OtherFiles
from solver.files.to_frames.field_rules import RULES
from solver.files.to_frames.location_columns import location_columns
from solver.files.to_frames.location_parts import part_columns
from solver.files.to_frames.table import Table
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.wording import listed, quoted

# The unit of a mass is found with its column, and a "Usable" column is found as the blocked one.
# Whether a column gives the depth is decided once the bin codes are known.
_FOUND_WHEN_NEEDED = ("depth", "mass_unit")
_DECIDED_ELSEWHERE = ("location", "to_location", *PART_FIELDS, *_FOUND_WHEN_NEEDED, "usable")


def map_columns(table: Table, view: FileView, source: Source, others: OtherFiles) -> Evidence:
    """The answer's `mapping` has the columns. Of a confirmed file, only new ones are guessed."""
    fields = ROLE_FIELDS[view.role]
    confirmed = {f: h for f, h in source.confirmed_columns.items() if f not in _FOUND_WHEN_NEEDED}
    headers = {**confirmed, **source.columns}
    if directions := [h for h, marks in source.mark.items() if {"in", "out"} & {*marks.values()}]:
        headers.setdefault("movement", directions[0])
    chosen = {name: column_of(table, name, header) for name, header in headers.items()}
    mapping = {name: c for name, c in chosen.items() if c is not None and name in fields}
    used = {table.headers[column] for column in mapping.values()}
    table = table.hiding(header for header in source.unused if table.spelling(header) not in used)
    known = source.confirmed["columns"] if source.confirmed else ()
    rest = table.hiding(header for header in known if table.spelling(header) not in used)
    _guess_columns(Evidence(rest, view, chosen, others, mapping), fields)
    return Evidence(table, view, chosen, others, mapping)


def _guess_columns(file: Evidence, fields: Sequence[str]) -> None:
    chosen, mapping = file.chosen, file.mapping
    if "location" in fields:
        mapping |= {name: column.index for name, column in location_columns(file).items()}
    elif file.role == "limits":
        parts = part_columns(file, None).items()
        mapping |= {name: one.index for name, one in parts if name in fields and name not in chosen}
    for name in fields:
        if name not in (*chosen, *_DECIDED_ELSEWHERE):
            candidates = RULES[name](file) if name in RULES else file.named(name)
            if candidates:
                mapping[name] = candidates[0].index
                mention_rival(file, name, candidates)
    ask_about_columns(file)


def column_of(table: Table, name: str, header: str, choice: str = "columns") -> int | None:
    if name not in FIELD_LABELS and choice == "columns":
        template = "{name:quote} is not a field; the fields are {fields}."
        fields = ", ".join(FIELD_LABELS)
        raise InputError(Notice("no_such_field", template, field=choice, name=name, fields=fields))
    try:
        return table.column(header) if header else None
    except LookupError:
        headers = listed([quoted(known) for known in table.headers], 30)
        template = "There is no column {header:quote}, only {headers}."
        raise InputError(
            Notice("no_such_column", template, field=choice, header=header, headers=headers)
        ) from None
