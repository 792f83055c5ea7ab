"""Tells the user why a file's locations are not used, and what would put them to use."""

from typing import Any

from solver.files.sources import PART_FIELDS
from solver.files.to_site.locations import FileLocations
from solver.files.to_site.notation import Notation, plain_cells
from solver.model.bin_codes.patterns import PLAIN_PATTERN, BinPattern
from solver.model.notices import Notice, Remedy
from solver.model.rack import Rack


def leave_unknown_codes(locations: FileLocations, notation: Notation, rack: Rack) -> None:
    typed, view = locations.typed, locations.typed.view
    if not (named := [text for text in locations.texts if text]):
        return
    strange = (t for t in named if not (cells := plain_cells(t)) or not all(map(rack.holds, cells)))
    facts: dict[str, Any] = {
        "remedy": notation.remedy,
        "headers": locations.headers,
        "text": next(strange, named[0]),
        "rack": str(rack),
        "samples": named[:3],
    }
    problem = "{text:quote} is not a column-row-level of the {rack} rack. "
    advice = "To read the locations, give the pattern of the bin codes."
    if typed.source.columns.get("location"):
        template = "The locations in {headers:quoted-list} cannot be read: " + problem + advice
        view.faults.append(Notice("unknown_codes", template, **facts))
        return
    loss = "All SKUs are planned as if the rack were empty. "
    if view.role == "bins":
        loss = "The bin list is not used. "
        view.count("left out: unknown codes", len(typed.table))
    template = (
        "The locations in {headers:quoted-list} are left unmapped: " + problem + loss + advice
    )
    view.ask(Notice("unknown_codes", template, **facts))
    typed.unused |= {"location", *PART_FIELDS}


def leave_picks(locations: FileLocations, notation: Notation, could_add_stock: bool) -> None:
    if not any(locations.texts):
        return
    if notation.pattern is None and any(map(plain_cells, locations.texts)):
        notation = Notation(BinPattern(PLAIN_PATTERN))
    how = "give the bin pattern." if could_add_stock else "give the SKUs as an item master."
    locations.typed.view.ask(
        Notice(
            "pick_locations_unused",
            "The locations in {headers:quoted-list} are left unmapped: order lines say where SKUs "
            "were picked, not where the stock is now. To use each SKU's latest location as its "
            "bin, " + how,
            remedy=notation.remedy if could_add_stock else Remedy("items", "FILE"),
            headers=locations.headers,
        )
    )
    locations.typed.unused |= {"location", *PART_FIELDS}
