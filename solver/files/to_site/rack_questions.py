"""Questions that are asked whenever the rack that the files give is implausible or ambiguous."""

import math
import re
from collections.abc import Collection

from solver.files.reading import OFF_RACK, OTHER_AREA, FileView, Reading, with_names
from solver.files.thresholds import (
    ENOUGH_CODES,
    FEW_LEVELS,
    LEAST_NAMED,
    LIKELY_LEVELS,
    MANY_LEVELS,
    MANY_ROWS,
    MOST_PLACES,
    SMALLEST_AREA,
    USUAL_PLACES,
)
from solver.files.to_site.guessing import part_that_agrees
from solver.files.to_site.notation import Notation
from solver.model.bin_codes.codes import is_number
from solver.model.bin_codes.patterns import BinPattern
from solver.model.notices import Notice, Remedy

_AREAS_OFFERED = 5


def ask_about_guess(reading: Reading, notation: Notation, pattern: BinPattern) -> None:
    """Asks at most one question, which a pattern of the user's answers."""
    if notation.is_guess and notation.learned:
        shape = notation.learned.shape
        if question := _level_question(notation, pattern, shape) or _size_question(
            reading, notation, pattern, shape
        ):
            reading.ask(question)


def _level_question(
    notation: Notation, pattern: BinPattern, shape: tuple[int, int, int]
) -> Notice | None:
    along = next((part for part in ("row", "bay") if part in pattern.parts), None)
    if not along or "level" not in pattern.parts:
        return None
    _, rows, levels = shape
    if levels > min(MANY_LEVELS, max(rows, FEW_LEVELS)):
        why = "The guess gives the rack {levels} levels and {rows:count row}, which is unusual."
    elif len(notation.bins) >= ENOUGH_CODES and (
        _could_be_swapped(notation, along) or _places_look_like_levels(notation)
    ):
        why = "The codes do not show it. The guess gives {levels} levels and {rows:count row}."
    else:
        return None
    if any(part_that_agrees(pattern, file.levels) for file in notation.files):
        return None
    parts = ["level", along, *["place"] * _could_be_level(notation.labels.get("place", ()))]
    code, labels = max(notation.bins.items(), key=lambda pair: len({*pair[1].values()}))
    answers = {_with_level_at(pattern, part): labels[part] for part in parts}
    is_tens = all(len(label) == 2 and label[0] != "0" for label in notation.labels["level"])
    if is_tens and "place" not in pattern.parts:
        cut = re.sub(r"\{level(:2)?\}", "{level:1}{place:1}", pattern.text)
        answers[cut] = f"{labels['level'][0]}, at place {labels['level'][1]}"
    return Notice(
        "which_part_is_the_level",
        "Which part of a bin code is the level? " + why,
        remedy=[Remedy("bin_pattern", text) for text in answers],
        levels=levels,
        rows=rows,
        samples=[*notation.bins][:3],
        answers=[f"{code} is on level {level}" for level in answers.values()],
    )


def _could_be_swapped(notation: Notation, along: str) -> bool:
    """In 07-B-3 and 07-02-03 either part may be the level. In 07-02-3 and 07-2-C it is the last."""
    rows, levels = notation.labels[along], notation.labels["level"]
    if not _could_be_level(rows) or len(levels) < 2 or len(rows) >= 2 * len(levels):
        return False
    is_wider = min(map(len, rows)) > max(map(len, levels))
    is_last = notation.pattern is not None and notation.pattern.parts[-1] == "level"
    return not is_wider and not (is_last and not any(map(is_number, levels)))


def _places_look_like_levels(notation: Notation) -> bool:
    """A bay seldom has four places, so the 04 of A-12-03-04 may be the level."""
    places, levels = notation.labels.get("place", set()), notation.labels["level"]
    spellings = {(len(label), is_number(label)) for label in places | levels}
    return USUAL_PLACES < len(places) <= FEW_LEVELS and len(levels) > 1 and len(spellings) == 1


def _could_be_level(labels: Collection[str]) -> bool:
    return 1 < len(labels) <= LIKELY_LEVELS and max(map(len, labels)) < 3


def _with_level_at(pattern: BinPattern, part: str) -> str:
    swap = {part: "level", "level": part}
    return with_names(pattern, [swap.get(name, name) for name in pattern.parts])


def _size_question(
    reading: Reading, notation: Notation, pattern: BinPattern, shape: tuple[int, int, int]
) -> Notice | None:
    (_, rows, levels), named = shape, len(notation.bins)
    places, other = len(notation.labels.get("place", ())), "PATTERN"
    if places > MOST_PLACES and len(pattern.parts) == 4:
        why = "That is {places} places in each bay."
        last_two = ["row", "level"] if pattern.parts[-1] == "level" else ["level", "row"]
        other = with_names(pattern, ["site", "column", *last_two])
    elif rows > MANY_ROWS or levels > MANY_LEVELS:
        why = "Few racks are that long or that high."
    elif ENOUGH_CODES <= named < LEAST_NAMED * math.prod(shape):
        why = "The files name only {named:,} of its {size:,} bins."
    else:
        return None
    code, labels = next(iter(notation.bins.items()))
    return Notice(
        "unusual_rack",
        "Does the rack have {shape[0]:count face}, {shape[1]:count row} and "
        "{shape[2]:count level}? " + why + " The guess reads {code} as {parts}. If that is wrong, "
        "give the bin pattern" + (" or choose another storage area." if reading.area else "."),
        remedy=[Remedy("bin_pattern", pattern.text), Remedy("bin_pattern", other)],
        places=places,
        shape=shape,
        named=named,
        size=math.prod(shape),
        code=code,
        parts=", ".join(f"{part} {label}" for part, label in labels.items()),
        samples=[*notation.bins][:3],
        answers=["Yes, that is the rack", "No, the first part names a storage area"],
    )


def ask_about_bin_list(reading: Reading, view: FileView) -> None:
    """Only listed bins are used, so it matters if most of a list is not in the planned rack."""
    off_rack, elsewhere = (view.account.get(fate, 0) for fate in (OFF_RACK, OTHER_AREA))
    listed = sum(view.account.get(fate, 0) for fate in ("listed", "occupied", "blocked"))
    if off_rack > max(listed, ENOUGH_CODES) and reading.pattern and reading.pattern.is_guess:
        reading.ask(
            Notice(
                "most_bins_off_rack",
                "Is the bin pattern right? It fits only {listed:count bin} of {name}, and "
                "{off_rack:count row} of that list {off_rack:agree is|are} not in any rack.",
                remedy=[Remedy("bin_pattern", text) for text in (reading.pattern.text, "PATTERN")],
                listed=listed,
                name=view.name,
                off_rack=off_rack,
                answers=["Yes, the others are not rack bins", ""],
            )
        )
    elif listed < min(SMALLEST_AREA, elsewhere):
        areas = sorted(reading.areas, key=lambda area: area.name != reading.area)
        outcome = "No other bin of this area is used." if listed else "The list is not used."
        reading.ask(
            Notice(
                "bin_list_of_other_area",
                "Is {name} the bin list of {area:quote}? It names {listed:count bin} there, and "
                "{elsewhere:,} in other storage areas. " + outcome + " If the list is for another "
                "area, choose that area or leave the file out.",
                remedy=[Remedy("area", area.name) for area in areas[:_AREAS_OFFERED]],
                name=view.name,
                area=reading.area,
                listed=listed,
                elsewhere=elsewhere,
            )
        )
