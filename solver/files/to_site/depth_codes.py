"""Depth as a part of the bin codes: whether a part is the depth, and which label is the rear."""

from collections.abc import Sequence
from dataclasses import replace

from solver.files.reading import Reading, with_names
from solver.files.to_frames.vocabulary import mentions
from solver.files.to_site.locations import FileLocations
from solver.files.to_site.notation import Notation
from solver.model.bin_codes.codes import TOO_DEEP, has_house_numbers, label_key
from solver.model.bin_codes.depth_labels import rear_by_name
from solver.model.bin_codes.patterns import BinPattern
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy

_AS_FACES = {"aisle": "column", "bay": "row"}


def as_double_deep(
    notation: Notation, is_double_deep: bool, ends_in_depth: bool | None
) -> Notation:
    """Corrects the guess from what else is known about depth. A pattern of the user's stays.

    `is_double_deep` is the user's word. `ends_in_depth` is what the depth columns show, if there
    are any. A double-deep rack whose codes have no depth has four rack numbers per aisle.
    """
    pattern = notation.pattern
    if not (pattern and notation.is_guess) or "depth" in pattern.parts:
        return notation
    if (is_double_deep if ends_in_depth is None else ends_in_depth) and _ends_in_two_places(
        notation
    ):
        return replace(notation, pattern=BinPattern(_renamed(pattern, "depth")))
    if is_double_deep:
        return replace(notation, pattern=BinPattern(_renamed(pattern, pattern.parts[-1])))
    return notation


def _ends_in_two_places(notation: Notation) -> bool:
    return [*notation.labels][-1:] == ["place"] and len(notation.labels["place"]) == 2


def _renamed(pattern: BinPattern, last: str) -> str:
    """Double-deep sites number each rack face, and seldom number their bays like houses."""
    names = _AS_FACES if has_house_numbers(pattern) else {}
    return with_names(pattern, [*(names.get(name, name) for name in pattern.parts[:-1]), last])


def ask_depth_or_place(reading: Reading, notation: Notation) -> None:
    if not (notation.in_use and notation.pattern and _ends_in_two_places(notation)):
        return
    labels = sorted(notation.labels["place"])
    deep = Remedy("bin_pattern", _renamed(notation.pattern, "depth"))
    if rear_by_name(labels):
        template = (
            "The codes end in {labels[0]} or {labels[1]}, which looks like the front and the rear "
            "of a double-deep lane. They are planned as places side by side, because the bin "
            "pattern has {{place}} and not {{depth}}."
        )
        reading.site_notices.append(Notice("double_deep", template, remedy=deep, labels=labels))
    elif notation.is_guess:
        question = Notice(
            "depth_or_place",
            "The last part of the bin codes is always {labels[0]} or {labels[1]}. Are these two "
            "places side by side, or the front and the rear of a double-deep lane? They are read "
            "as places side by side.",
            remedy=[Remedy("bin_pattern", notation.pattern.text), deep],
            labels=labels,
            samples=sorted(notation.bins)[:2],
            answers=["Two places side by side", "Front and rear: the rack is double deep"],
        )
        reading.ask(question)


def settle_rear(reading: Reading, rear: str, is_known: bool) -> None:
    """Applies the user's label for the rear bins. Asks for it, unless it `is_known` or a word."""
    codes = reading.rack.codes
    if not codes or codes.depth != 2:
        if rear:
            template = "The label of the rear bins is not used, because no bin code has a depth."
            reading.site_notices.append(Notice("rear_label_unused", template))
        return
    labels = codes.by_part["depth"][::-1]
    remedies = [Remedy("rear_label", label) for label in labels]
    if label_key(rear) in map(label_key, labels):
        reading.rack = replace(reading.rack, codes=codes.with_rear(rear))
    elif rear:
        template = "No bin has the depth {rear:quote}. The depths are {labels[1]} and {labels[0]}."
        raise InputError(
            Notice("unknown_rear_label", template, remedy=remedies, rear=rear, labels=labels)
        )
    elif not is_known and not rear_by_name(labels):
        question = Notice(
            "which_is_the_rear",
            "The rack is double deep. Which depth is the rear, away from the crane? It is read as "
            "{labels[0]}, with {labels[1]} at the front.",
            remedy=remedies,
            labels=labels,
            answers=[f"{label} is the rear" for label in labels],
        )
        reading.ask(question)


def mention_deep_storage(files: Sequence[FileLocations]) -> None:
    """A header or a zone such as "Shuttle" or "Drive-in" suggests lanes that hold many loads."""
    for file in files:
        is_here = file.rows_of([n for n, text in enumerate(file.texts) if text])
        names = [name for zone in file.zones for name in sorted({*zone.values[is_here]})]
        names += file.typed.table.headers
        if name := next((name for name in names if mentions(name, "deep_storage")), None):
            template = "{name:quote} suggests lanes that hold more than two loads. " + TOO_DEEP
            file.typed.view.warn(Notice("too_deep", template, name=name))
