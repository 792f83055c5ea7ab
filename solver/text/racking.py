"""A rack's depth, bays and limits in words."""

from solver.model.beams import KINDS, Kind
from solver.model.bins import Bins
from solver.model.rack import Rack
from solver.model.wording import counted


def rear_label(rack: Rack) -> str | None:
    return rack.codes.by_part["depth"][1] if rack.codes and rack.codes.depth == 2 else None


def depth_in_words(rack: Rack) -> str:
    if rack.depth == 1:
        return "The rack is single deep."
    if rear := rear_label(rack):
        return f"The rack is double deep, and the rear bins have {rear} as their depth."
    first = ", ".join(rack.labels.columns[column] for column in rack.columns_of(0))
    return f"The rack is double deep. The first aisle has {first}: rear, front, front and rear."


def limit_range(rack: Rack, bins: Bins, kind: Kind) -> tuple[float, float] | None:
    """The lowest and the highest limit of a beam or of a bay, in kilograms."""
    of_rack = getattr(rack, f"{kind}_limit")
    listed = {getattr(one, f"{kind}_limit") for one in bins.listed} or {None}
    pairs = ({own, of_rack} - {None} for own in listed)
    limits = [min(pair) for pair in pairs if pair]
    return (min(limits), max(limits)) if limits else None


def bays_in_words(rack: Rack, bins: Bins) -> str:
    return f"A bay has {counted(rack.places, 'place')}. " + " ".join(
        limit_in_words(rack, bins, kind) for kind in KINDS
    )


def limit_in_words(rack: Rack, bins: Bins, kind: Kind) -> str:
    if not (limits := limit_range(rack, bins, kind)):
        return f"There is no {kind} limit."
    figures = " to ".join(dict.fromkeys(f"{limit:,.0f}" for limit in limits))
    return f"The {kind} limit is {figures} kg."
