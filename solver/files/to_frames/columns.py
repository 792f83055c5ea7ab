"""Which column holds each field: the user's choices first, then each field's rule."""

from collections.abc import Mapping

from solver.files.reading import FileView
from solver.files.sources import FIELD_LABELS, PART_FIELDS, ROLE_FIELDS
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
_DECIDED_ELSEWHERE = ("location", "to_location", *PART_FIELDS, "depth", "mass_unit", "usable")


def map_columns(
    table: Table, view: FileView, headers: Mapping[str, str], others: OtherFiles
) -> Evidence:
    """`headers` are the user's choices by field. The answer's `mapping` has the columns."""
    fields = ROLE_FIELDS[view.role]
    chosen = {name: column_of(table, name, header) for name, header in headers.items()}
    mapping = {name: c for name, c in chosen.items() if c is not None and name in fields}
    file = Evidence(table, view, chosen, others, mapping)
    if "location" in fields:
        mapping |= {name: column.index for name, column in location_columns(file).items()}
    elif view.role == "limits":
        parts = part_columns(file, None).items()
        mapping |= {name: one.index for name, one in parts if name in fields and name not in chosen}
    for name in fields:
        if name not in (*chosen, *_DECIDED_ELSEWHERE):
            candidates = RULES[name](file) if name in RULES else file.named(name)
            if candidates:
                mapping[name] = candidates[0].index
                mention_rival(file, name, candidates)
    ask_about_columns(file)
    return file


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
