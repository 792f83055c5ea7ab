"""Checks on the site as a whole: implausible totals, shared values, and whether the loads fit."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from solver.files.reading import Reading
from solver.files.sources import ANY, ANY_HEADER, FIELD_LABELS, column_remedy
from solver.files.to_frames.field_rules import LOG_ROLES
from solver.files.to_frames.marks import says_yes
from solver.files.to_frames.typed import TypedTable
from solver.files.to_site.rack_size import size_for, size_remedy
from solver.model.bins import mask_of
from solver.model.goods import Good, category_key
from solver.model.loads import count_loads
from solver.model.notices import Notice, Remedy
from solver.model.rack import Rack
from solver.model.wording import quoted

# The field that decides each of these fates of a row.
_DECIDING_FIELDS = {
    **{f"left out: no {name}": name for name in ("id", "date", "location")},
    "left out: no loads": "quantity",
    "merged": "location",
}


def category_notices(goods: Sequence[Good]) -> list[Notice]:
    spellings: dict[str, dict[str, str]] = defaultdict(dict)
    for name in dict.fromkeys(good.category for good in goods):
        bare = key = category_key(name)
        while bare and (bare[-1] == " " or unicodedata.category(bare[-1]) in ("Po", "Pd")):
            bare = bare[:-1]
        if bare:
            spellings[bare].setdefault(key, name)
    alike = [" and ".join(map(quoted, s.values())) for s in spellings.values() if len(s) > 1]
    if not alike:
        return []
    template = "These categories differ only in closing punctuation, and stay apart: {pairs:list}."
    return [Notice("similar_categories", template, pairs=alike)]


def ask_about_losses(file: TypedTable, reading: Reading) -> None:
    """If most of a file's rows are discarded, or all are in one bin, a column may be misread."""
    view = file.view
    for fate, field in _DECIDING_FIELDS.items():
        ask_if_most_are_lost(file, field, view.account.get(fate, 0), f"are {fate}")
    if reading.rack.size == 1 < view.rows and "location" in file and view.role not in LOG_ROLES:
        _ask_about_column(file, "location", "The rack has only one bin", view.rows)


def ask_if_most_are_lost(file: TypedTable, field: str, rows: int, fate: str) -> None:
    if 2 * rows > file.view.rows and field in file:
        _ask_about_column(file, field, "{rows:,} of {all:,} rows " + fate, rows)


def _ask_about_column(file: TypedTable, field: str, problem: str, rows: int) -> None:
    view, header = file.view, file.header(field)
    other = ANY_HEADER if field in ("id", "date") or view.role == "bins" else ""
    if field not in file.source.columns:
        view.ask(
            Notice(
                "implausible_totals",
                "Does {header:quote} hold the {label}? " + problem + ".",
                remedy=[column_remedy(view.role, field, one) for one in (header, other)],
                field="columns",
                header=header,
                label=FIELD_LABELS[field].lower(),
                rows=rows,
                all=view.rows,
                samples=file.profile(field).examples,
            )
        )


def ask_about_shared_zones(files: Sequence[TypedTable]) -> None:
    """A bin list and a file of SKUs may have the same few values, such as Cold and Dry."""

    def kinds(file: TypedTable, field: str) -> dict[frozenset[str], str]:
        headers = [*file.view.unused_columns, *filter(None, [file.view.columns.get(field)])]
        values = {h: {*file.view.values.get(h, ())} - {""} for h in headers}
        words = {h: own for h, own in values.items() if all(says_yes(v) is None for v in own)}
        return {frozenset(map(category_key, own)): h for h, own in words.items() if len(own) > 1}

    for bins, skus in product(files, files):
        if bins.view.role == "bins" and skus.view.role in ("goods", "stock", "items"):
            pairs = product(kinds(bins, "zone").items(), kinds(skus, "category").items())
            for (zones, zone), (names, header) in pairs:
                role, is_open = skus.view.role, "category" not in skus.source.columns
                is_joined = (bins.view.fields_of(zone), skus.view.fields_of(header))
                is_said = {header, ANY} & {*skus.source.unused} or not (is_open or is_joined[1])
                if names <= zones and not all(is_joined) and not is_said:
                    joining = column_remedy(role, "category", header)
                    question = Notice(
                        "shared_zones",
                        "Must each SKU stay in the bins with its value of {header:quote}? {name} "
                        "has the same values under {zone:quote}. If so, they become its zones, and "
                        "the SKUs' categories.",
                        remedy=[
                            Remedy("unused", ANY, role),
                            replace(joining, also=column_remedy("bins", "zone", zone)),
                        ],
                        field="columns",
                        header=header,
                        name=bins.view.name,
                        zone=zone,
                        samples=[*skus.view.values[header]],
                        answers=["No", "Yes, join them as zones"],
                    )
                    skus.view.ask(question)


def check_room(reading: Reading) -> None:
    """Warns where the loads outnumber the free bins, and offers a size that fits."""
    rack, bins = reading.rack, reading.bins
    loads, in_stock = count_loads(reading.goods)
    free = rack.naming.has_code.copy()
    if bins.has_list or bins.seen_only:
        free &= mask_of(
            [b.cell for b in bins.listed if not b.blocked] if bins.has_list else bins.seen, rack
        )
    free &= ~mask_of((cell for good in reading.goods for cell in good.locations), rack)
    if loads - in_stock <= free.sum():
        return
    size = None
    if bins.has_list or bins.seen_only:
        advice = "Only the bins that appear in the files are used. The busiest loads can be placed."
        remedies = [Remedy("place_what_fits")]
    elif size := size_for(max(loads, rack.size), rack):
        reading.fitting_size = size
        advice = "A rack of {larger} would hold them."
        remedies = [size_remedy(size)]
    else:
        advice = "Give the rack's real size, or a bin list."
        remedies = [Remedy("rack", "CxRxL"), Remedy("bins", "FILE")]
    reading.too_small = Notice(
        "rack_too_small",
        "The {rack} rack is too small: {loads:count load} to place in {free:count free bin}. "
        + advice,
        remedy=remedies,
        rack=str(rack),
        loads=loads - in_stock,
        free=int(free.sum()),
        larger=size and str(Rack(*size)),
    )
