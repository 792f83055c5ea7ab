"""What a column's header means."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import pairwise

from solver.files.sources import SHARED_LIMITS
from solver.files.to_frames.vocabulary import (
    KILOGRAMS_IN,
    METRES_IN,
    entries,
    has_word,
    mentions,
    names_in,
    terms,
    without_accents,
    words,
)
from solver.model.expiring import expiring_cache

MASSES = ("mass", "piece_mass", "total_mass", "tare", "mass_limit", *SHARED_LIMITS)

# A telling word ranks between the surest whole headers and vague ones such as "type" or "sales".
_TELLING_RANK, _LAST_RANK = 0.5, 4.5
_OF_PLACES = ("location", "aisle", "column", "side", "row", "rack", "level", "place", "zone")
_MARKS = ("blocked", "usable", "status", "occupied", "vacant")
# The fields that each kind of word can stand around.
_AROUND = {
    "number": ("id", "pallet", "order", "movement", "site", "lot", *_OF_PLACES, *_MARKS),
    "place": (*_OF_PLACES, *_MARKS),
    "flag": ("pinned", *_MARKS),
    "stock": ("quantity",),
    "free": ("quantity",),
}

Meaning = tuple[str, float]
Candidates = dict[str, list[int]]


def _whole_headers() -> dict[str, Meaning]:
    found: dict[str, Meaning] = {}
    for field in names_in("names"):
        for entry in entries("names", field):
            for tier, names in enumerate(entry.split(";")):
                for place, name in enumerate(filter(str.strip, names.split(","))):
                    for spelling in (" ".join(name.split()), "".join(words(name))):
                        found.setdefault(spelling, (field, tier + place / 1000))
    return found


_WHOLE = _whole_headers()
_TELLING = {
    field: [without_accents("|".join(entries(block, field))) for block in ("telling", "unless")]
    # "Reserved quantity" is reserved stock before it is a quantity.
    for field in dict.fromkeys(("expiry", "reserved", "incoming", *names_in("telling")))
}


@expiring_cache(4096)
def meaning(header: str) -> Meaning | None:
    """The field that a header names, and a rank among its rivals: lower is surer."""
    if len(header) > 80:
        return None
    found = _plain_meaning(header)
    if shared := _shared_limit(header, found):
        return shared
    if found[0] == "location" if found else has_word(header, _TELLING["location"][0]):
        # "Default bin" and "To bin" are not where a load is now.
        for term, field in (("preferred", "preferred_location"), ("target", "to_location")):
            if mentions(header, term):
                return field, _TELLING_RANK
    return found


def _shared_limit(header: str, found: Meaning | None) -> Meaning | None:
    """As "Max. load per bay" or "Beam capacity". A shelf or a level may also be a single bin."""
    field, rank = found or ("", 0)
    if field in SHARED_LIMITS and rank != _TELLING_RANK:
        return found
    if field not in ("", "mass", "mass_limit", *SHARED_LIMITS) or mentions(header, "no_rating"):
        return None
    is_rating = field.endswith("_limit") or mentions(header, "rating")
    is_limit = mentions(header, "limit")
    is_mass = bool(field or mentions(header, "burden") or unit_in(header, KILOGRAMS_IN))
    if mentions(header, "beam") and (is_rating or is_limit or mentions(header, "burden")):
        return "beam_limit", _TELLING_RANK
    # Without a word for a mass, a "Bay capacity" may count pallets.
    if not (is_rating or (is_limit and is_mass)):
        return None
    if mentions(header, "shelf"):
        return "beam_limit", _LAST_RANK
    return ("bay_limit", _TELLING_RANK) if mentions(header, "bay") else None


def _plain_meaning(header: str) -> Meaning | None:
    # Accents can matter: "Dãy" is an aisle in Vietnamese.
    if not header.isascii() and (exact := unicodedata.normalize("NFC", header).lower()) in _WHOLE:
        return _WHOLE[exact]
    # Brackets and a slash usually hold a unit: "M (kg)", "质量/kg". But "Length (m)" is no mass.
    stem = re.split(r"[(\[（/,]", header)[0]
    spoken, short = words(header.replace("/", " per ")), "".join(words(stem))
    is_name = len(short) > 2 or not re.search(r"\d", stem)
    for name in ("".join(spoken), "".join(words(header))):
        if name in _WHOLE and (is_name or len(name) > 2):
            return _WHOLE[name]
    if field := _kind_of_count(spoken):
        return field, _TELLING_RANK
    if (
        "per" in spoken
        and spoken[-1] in terms("pack")
        and _WHOLE.get(short, ("",))[0] == "quantity"
    ):
        return None  # "Units/Case" describes the packing, and is no amount of stock.
    if found := (is_name and _WHOLE.get(short)) or _with_words_around(short):
        return (_kind_of_mass(header) if found[0] == "mass" else found[0]), found[1]
    if _is_sku_code(words(stem)):
        return "id", _TELLING_RANK - 0.1
    return (field, _TELLING_RANK) if (field := _told_by_a_word(header)) else None


def field_of(header: str) -> str:
    """Blank where the header names none."""
    return (meaning(header) or ("", 0))[0]


def _is_sku_code(spoken: list[str]) -> bool:
    """As "Art. no." or "Código do item": a word for a SKU and a word for its code."""
    rest = {*spoken} - {*terms("linking")}
    codes = {*terms("code"), *terms("number", "around")}
    return len(rest) == 2 and bool(rest & {*terms("sku")} and rest & codes)


def _kind_of_count(spoken: list[str]) -> str | None:
    """As "Boxes per pallet" or "Number of cells"."""
    for before, after in pairwise(spoken):
        if before in terms("per") and after in terms("one_pallet"):
            return "per_pallet" if {*spoken} & {*terms("counted")} else None
    things = [word for word in spoken if word not in terms("count")]
    is_count = len(spoken) > len(things) == 1 and things[0] in terms("countable")
    return "loads" if is_count else None


def _with_words_around(name: str, depth: int = 2) -> Meaning | None:
    """As "Pallet no.", "Bin level" or "是否锁定". German and Chinese join them without a space."""
    for kind, fields in _AROUND.items():
        around = terms(kind, "around")
        for word in around if name.startswith(around) or name.endswith(around) else ():
            for rest in dict.fromkeys((name.removesuffix(word), name.removeprefix(word))):
                if rest in (name, ""):
                    continue
                found = _WHOLE.get(rest) or (depth > 1 and _with_words_around(rest, depth - 1))
                if found and found[0] in fields:
                    return found[0], _rank_with(kind, *found)
    return None


def _rank_with(kind: str, field: str, rank: float) -> float:
    """A bare "Item" or "Pallet" is vague, but its number is not. Free stock is only a part."""
    if kind == "stock" or (kind == "number" and (field, int(rank)) in (("id", 2), ("pallet", 1))):
        return _TELLING_RANK - 0.2
    if (field, int(rank)) == ("id", 1):
        return _LAST_RANK  # "Ref no." is mostly a document's.
    return _TELLING_RANK - 0.1 if kind == "free" else rank + 0.1


def _told_by_a_word(header: str) -> str | None:
    if [word for word in words(header) if word not in KILOGRAMS_IN] == ["m"]:
        return "mass"
    for field, (telling, misleading) in _TELLING.items():
        if has_word(header, telling) and not has_word(header, misleading):
            if field == "quantity" and mentions(header, "pallet"):
                return None  # "Pallet qty" counts pallets at some sites, and pieces at others.
            if field == "height" and mentions(header, "unit"):
                return "height_unit"
            return _kind_of_mass(header) if field == "mass" else field
    is_burden = mentions(header, "burden") or unit_in(header, KILOGRAMS_IN)
    return "mass_limit" if is_burden and mentions(header, "limit") else None


def _kind_of_mass(header: str) -> str:
    names_unit = mentions(header, "unit") or re.search(r"(weight|mass)[ _]?unit", header.casefold())
    if names_unit and not unit_in(header, KILOGRAMS_IN):
        return "mass_unit"
    kinds = {"limit": "mass_limit", "whole": "total_mass", "pallet": "mass", "piece": "piece_mass"}
    return next((field for term, field in kinds.items() if mentions(header, term)), "mass")


def recognised_fields(row: Sequence[object]) -> Candidates:
    """For each field that the row names, the columns that could hold it, the surest first."""
    found = [
        (named[1], column, named[0])
        for column, cell in enumerate(row[:1000])
        if isinstance(cell, str) and cell and (named := meaning(cell))
    ]
    fields: Candidates = {}
    for _, column, field in sorted(found):
        fields.setdefault(field, []).append(column)
    return fields


def units_of(field: str) -> dict[str, float]:
    if field in MASSES:
        return KILOGRAMS_IN
    return METRES_IN if field == "height" else {}


def unit_in(header: str, units: Mapping[str, float]) -> str | None:
    """The one of these units that a header names."""
    for word in reversed(words(header)):
        for unit in units:
            stem = word.removesuffix(unit)
            glued = unit >= "\u2e80" or stem in ("weight", "mass", "gewicht", "height")
            if word == unit or (glued and stem != word):
                return unit
    return None
