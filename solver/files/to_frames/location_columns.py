"""Where a table has its locations: in one column, or in a column for each part of the code."""

import re
from collections.abc import Mapping, Sequence

from solver.files.sources import PART_FIELDS, column_remedy
from solver.files.thresholds import MOST_SKUS_PER_BIN
from solver.files.to_frames.column_questions import mention_rival
from solver.files.to_frames.evidence import Evidence
from solver.files.to_frames.field_rules import LOG_ROLES
from solver.files.to_frames.location_parts import is_one_part, part_columns, places_in
from solver.files.to_frames.profile import Profile
from solver.model.notices import Notice


def location_columns(file: Evidence) -> dict[str, Profile]:
    """The columns that the user has not chosen, by field."""
    chosen = {name for name in PART_FIELDS if file.chosen.get(name) is not None}
    to_bin = _to_bin_column(file)
    if "location" in file.mapping or ("location" in file.chosen and not chosen):
        return to_bin
    wholes = _whole_code_columns(file)
    last = next(filter(is_one_part, wholes), None)
    parts = {name: c for name, c in part_columns(file, last).items() if name not in file.chosen}
    if chosen:
        rival = {"aisle": "column", "column": "aisle"}
        return {name: c for name, c in parts.items() if rival.get(name) not in chosen}
    if _parts_say_more(parts, wholes):
        return parts
    if last and last is wholes[0] and (completed := _with_unnamed_face(file, parts, last)):
        return completed
    if column := _coded_column_elsewhere(file, wholes):
        return {"location": column} | to_bin
    if wholes and _names_buildings(file, wholes[0]):
        template = (
            "Does {header:quote} name bins? Its few values ({samples:list}) hold so many SKUs that "
            "they seem to be warehouses or areas, so the column is not used."
        )
        file.ask("location_is_a_building", template, "location", wholes[:1])
        return {}
    if wholes:
        file.mapping["location"] = wholes[0].index
        if file.role not in LOG_ROLES:
            rivals = [c for c in wholes[1:] if _distinct_codes(c) > 1 and not c.is_serial]
            mention_rival(file, "location", [wholes[0], *rivals])
        return to_bin
    if file.role not in LOG_ROLES:
        _ask_about_lookalikes(file, parts)
    return {"location": to_bin["to_location"]} if to_bin else {}


def _to_bin_column(file: Evidence) -> dict[str, Profile]:
    """In a log with a from-bin and a to-bin, `location` is the from-bin."""
    found = [column for column in file.named("to_location") if _distinct_codes(column)]
    is_wanted = file.role == "movements" and "to_location" not in file.chosen
    return {"to_location": found[0]} if found and is_wanted else {}


def _whole_code_columns(file: Evidence) -> list[Profile]:
    """Of "Storage location" and "Bin", the one with more codes. A bin is not a row number."""
    named = file.named("location", *["from_location"] * (file.role == "movements"))
    # An "Address" may be a customer's.
    found = [column for column in named if column.rank < 2 or column.holds_bin_codes]
    has_codes = any(column.holds_bin_codes for column in found)
    return sorted(
        found,
        key=lambda c: (c.is_all_digits and has_codes, -_distinct_codes(c), c.is_serial),
    )


def _parts_say_more(parts: Mapping[str, Profile], wholes: Sequence[Profile]) -> bool:
    """They tell more bins apart than the whole code does, or that is only a database key."""
    if len(parts) < 3 or not {"aisle", "column"} & parts.keys():
        return False
    whole = next((column for column in wholes if not is_one_part(column)), None)
    if whole is None or _is_database_key(whole, [*parts.values()]):
        return True
    return places_in(whole) < max(places_in(*parts.values()), 1)


def _with_unnamed_face(
    file: Evidence, parts: Mapping[str, Profile], position: Profile
) -> dict[str, Profile]:
    """A position and a level that repeat need a third column, under whatever header."""
    if [*parts] != ["level"]:
        return {}
    named = [parts["level"], position]
    faces = [
        column
        for column in file.unused
        if column not in named and column.field in ("", "pallet", "zone") and is_one_part(column)
        if places_in(column, *named) >= 2 * places_in(*named)
    ]
    if not faces:
        return {}
    faces.sort(key=lambda column: (abs(column.index - position.index), column.index))
    file.mapping["column"] = faces[0].index
    template = (
        "Does {header:quote} say which rack a load is in? It is read as that, because the "
        "position and the level alone repeat."
    )
    file.ask("face_by_values", template, "column", faces)
    return {"row": position, "level": parts["level"]}


def _names_buildings(file: Evidence, column: Profile) -> bool:
    """As SAP's "Storage location", with values such as 0001."""
    if not _distinct_codes(column) or column.holds_bin_codes or not column.has_few_values:
        return False
    skus = file.table.named("id")[:1]
    return bool(skus) and places_in(column, *skus) > MOST_SKUS_PER_BIN * len(column.distinct)


def _is_database_key(column: Profile, parts: Sequence[Profile]) -> bool:
    """A number in which the aisle, row and level do not appear."""
    if not column.is_all_digits:
        return False
    rows = zip(column.by_row, *(part.by_row for part in parts), strict=True)
    spelled = [all(label.lstrip("0") in code for label in labels) for code, *labels in rows if code]
    return sum(spelled) < 0.9 * len(spelled)


def _coded_column_elsewhere(file: Evidence, wholes: Sequence[Profile]) -> Profile | None:
    """A lone "Rack" or "Shelf" may hold the whole code, and "Location" only a name or a number."""
    if wholes and _distinct_codes(wholes[0]) and not wholes[0].is_serial:
        return None
    for column in file.named("rack") + [c for name in PART_FIELDS for c in file.named(name)]:
        if column.holds_bin_codes:
            return column
    coded = _unnamed_code_columns(file) if file.role in ("stock", "bins") else []
    if len(coded) != 1 or (wholes and wholes[0].is_serial and not coded[0].holds_bin_codes):
        return None
    template = "The location is taken from {header:quote}, which holds bin codes."
    file.view.warn(Notice("location_by_values", template, header=coded[0].header))
    return coded[0]


def _distinct_codes(column: Profile) -> int:
    return sum(bool(re.search(r"\d", cell)) for cell in column.distinct)


def _unnamed_code_columns(file: Evidence) -> list[Profile]:
    """In a bin list, a bare "Code" or "No." is the bin's."""
    coded = [column for column in file.unknown if column.holds_bin_codes]
    if file.role != "bins":
        return coded
    ids = file.unused if len(file.table.headers) == 1 else file.named("id")
    coded = [column for column in ids if column.holds_bin_codes] or coded
    return coded or [c for c in ids if _distinct_codes(c) and not is_one_part(c)]


def _ask_about_lookalikes(file: Evidence, parts: Mapping[str, Profile]) -> None:
    if wished := [c for c in file.named("preferred_location", "to_location") if _distinct_codes(c)]:
        template = (
            "Are the loads in the bins under {header:quote} now? The header says where they should "
            "go, so the column is not used and all loads will be put away."
        )
        file.ask("preferred_bin", template, "location", wished)
        return
    template = (
        "No location is read, though {headers:quoted-list} may say where the loads are. If so, "
        "choose the columns, or occupied bins will be planned as free."
    )
    axes = [c for c in file.unused if c.header.casefold() in ("x", "y", "z")]
    if coded := _unnamed_code_columns(file):
        file.ask(
            "location_not_read", template, "location", coded, headers=[c.header for c in coded]
        )
    elif columns := [*parts.values(), *(axes if len(axes) > 1 else ())]:
        name = next(iter(parts), "column")
        remedies = [column_remedy(file.role, name, one) for one in ("", columns[0].header)]
        file.view.ask(
            Notice(
                "location_not_read",
                template,
                remedy=remedies,
                field="columns",
                headers=[column.header for column in columns],
                samples=columns[0].examples,
            )
        )
