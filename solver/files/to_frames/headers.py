"""What a column's header means."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from solver.files.to_frames.vocabulary import (
    KILOGRAMS_IN,
    entries,
    has_word,
    mentions,
    names_in,
    words,
)

# A telling word ranks between the surest whole headers and vague ones such as "type" or "sales".
_TELLING_RANK = 0.5


def _whole_headers() -> dict[str, tuple[str, float]]:
    found: dict[str, tuple[str, float]] = {}
    for field in names_in("names"):
        for entry in entries("names", field):
            for tier, names in enumerate(entry.split(";")):
                for place, name in enumerate(filter(str.strip, names.split(","))):
                    found.setdefault("".join(words(name)), (field, tier + place / 1000))
    return found


_WHOLE = _whole_headers()
_TELLING = {
    field: ("|".join(entries("telling", field)), "|".join(entries("unless", field)))
    for field in names_in("telling")
}


@lru_cache(maxsize=4096)
def meaning(header: str) -> tuple[str, float] | None:
    """The field that a header names, and a rank among its rivals: lower is surer."""
    if len(header) > 80:
        return None
    # Brackets and a slash usually hold a unit: "M (kg)", "质量/kg". But "Length (m)" is no mass.
    stem = re.split(r"[(\[（/,]", header)[0]
    whole, short = "".join(words(header)), "".join(words(stem))
    for name in (whole, short):
        if name in _WHOLE and (len(name) > 2 or not re.search(r"\d", stem)):
            field, rank = _WHOLE[name]
            return (_kind_of_mass(header) if field == "mass" and name != whole else field), rank
    if [word for word in words(header) if word not in KILOGRAMS_IN] == ["m"]:
        return "mass", _TELLING_RANK
    for field, (telling, misleading) in _TELLING.items():
        if has_word(header, telling) and not has_word(header, misleading):
            if field == "quantity" and mentions(header, "pallet"):
                return None  # "Pallet qty" counts pallets at some sites, and pieces at others.
            if field == "height" and mentions(header, "unit"):
                return "height_unit", _TELLING_RANK
            return (_kind_of_mass(header) if field == "mass" else field), _TELLING_RANK
    return None


def _kind_of_mass(header: str) -> str:
    names_unit = mentions(header, "unit") or re.search(r"(weight|mass)[ _]?unit", header.casefold())
    if names_unit and not unit_in(header, KILOGRAMS_IN):
        return "mass_unit"
    kinds = {"limit": "mass_limit", "whole": "total_mass", "pallet": "mass", "piece": "piece_mass"}
    return next((field for term, field in kinds.items() if mentions(header, term)), "mass")


def recognised_fields(row: Sequence[object]) -> dict[str, list[int]]:
    """For each field that the row names, the columns that could hold it, the surest first."""
    found = [
        (named[1], column, named[0])
        for column, cell in enumerate(row[:1000])
        if isinstance(cell, str) and cell and (named := meaning(cell))
    ]
    fields: dict[str, list[int]] = {}
    for _, column, field in sorted(found):
        fields.setdefault(field, []).append(column)
    return fields


def unit_in(header: str, units: Mapping[str, float]) -> str | None:
    """The one of these units that a header names."""
    for word in reversed(words(header)):
        for unit in units:
            stem = word.removesuffix(unit)
            glued = unit >= "\u2e80" or stem in ("weight", "mass", "gewicht", "height")
            if word == unit or (glued and stem != word):
                return unit
    return None
