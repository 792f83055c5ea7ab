"""Warnings and questions about the bin codes, once their pattern has been decided."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from solver.files.reading import Reading
from solver.files.thresholds import CODES_TO_SHOW_GAPS, SUSPECT_GAP
from solver.files.to_site.code_pieces import RUN, kind_of
from solver.files.to_site.depth_codes import ask_depth_or_place
from solver.files.to_site.locations import FileLocations
from solver.files.to_site.notation import Notation
from solver.files.to_site.rack_questions import ask_about_guess
from solver.model.bin_codes.codes import is_number
from solver.model.notices import Notice, Remedy

_AREAS_OFFERED = 5


def check_codes(reading: Reading, notation: Notation, wanted: str, has_locations: bool) -> None:
    notices = reading.site_notices
    if notation.is_plain and notation.pattern:
        template = (
            "Locations are read as column-row-level of the {rack} rack, and written without "
            "their zeros. If they are your own bin codes, give their pattern."
        )
        rack = str(reading.rack)
        notices.append(Notice("padded_locations", template, remedy=notation.remedy, rack=rack))
    if wanted.casefold() not in ("", "auto") and not has_locations and not notation.in_use:
        template = "The bin pattern is not used, because no file has a column of locations."
        notices.append(Notice("pattern_unused", template))
    if notation.in_use and notation.pattern and notation.bins:
        notices += _gaps(notation)
        ask_depth_or_place(reading, notation)
        ask_about_guess(reading, notation, notation.pattern)
    for file in notation.files if notation.is_known else ():
        if file.role in ("goods", "stock", "bins"):
            _ask_about_shared_codes(file)


def say_which_area(reading: Reading, *, is_users_choice: bool) -> None:
    areas = sorted(reading.areas, key=lambda area: area.name != reading.area)
    sizes = [f"{area.name} ({area.bins:,} bins, such as {area.example})" for area in areas]
    remedies = [Remedy("area", area.name) for area in areas[:_AREAS_OFFERED]]
    forms = {(*(runs := RUN.split(area.example))[::2], *map(kind_of, runs[1::2])) for area in areas}
    if len({form[len(form) // 2 + 1 :] for form in forms}) < len(forms):
        remedies.append(Remedy("ignore_separators"))
    notice = Notice(
        "several_areas",
        "The files hold {count} storage areas, which are planned one at a time. This plan is for "
        "{chosen}. It leaves out {others:list}.",
        remedy=remedies,
        count=len(areas),
        chosen=sizes[0],
        others=sizes[1:],
        samples=[area.example for area in areas[:_AREAS_OFFERED]],
    )
    (reading.site_notices.append if is_users_choice else reading.ask)(notice)


def _gaps(notation: Notation) -> Iterator[Notice]:
    """A dummy bin such as A-99-99 would stretch the rack far beyond the real one."""
    for part, labels in notation.labels.items() if len(notation.bins) >= CODES_TO_SHOW_GAPS else ():
        values = sorted({*map(int, filter(is_number, labels))})
        steps = [(high - low, low, high) for low, high in pairwise(values)]
        if part in ("aisle", "column") or len(steps) < 2:
            continue
        gap, low, high = max(steps)
        if gap > max(SUSPECT_GAP * min(steps)[0], (values[-1] - values[0]) / 2):
            template = (
                "No code has a {part} between {low} and {high}, but the rack includes them. "
                "Check the bin pattern, or filter out the rows of a dummy bin."
            )
            yield Notice("gap_in_codes", template, part=part, low=low, high=high)


def _ask_about_shared_codes(file: FileLocations) -> None:
    """For codes in two zones that are too few to make those zones separate areas."""
    for column in file.zones:
        if shared := _shared_code(file, column.values):
            code, one, other = shared
            file.typed.view.ask(
                Notice(
                    "code_in_two_zones",
                    "{code:quote} occurs with both {one:quote} and {other:quote} under "
                    "{header:quote}, and is read as one bin. If these are different racks, "
                    "choose one of them.",
                    remedy=[Remedy("area", name) for name in (one, other)],
                    code=code,
                    one=one,
                    other=other,
                    header=column.header,
                    is_open=True,
                )
            )
            return


def _shared_code(file: FileLocations, values: np.ndarray) -> tuple[str, str, str] | None:
    """A code that occurs with two different values, and those values."""
    repeated = np.flatnonzero(np.bincount(file.index) > 1).tolist()
    rows = file.rows_of([n for n in repeated if re.search(r"\d", file.texts[n])])
    pairs = pd.DataFrame({"code": file.index[rows], "value": values[rows]})
    pairs = pairs[pairs["value"] != ""].drop_duplicates()
    shared = pairs[pairs["code"].duplicated(keep=False)]
    if not len(shared):
        return None
    first = shared["code"].iloc[0]
    one, other, *_ = shared["value"][shared["code"] == first]
    return file.texts[first], one, other
