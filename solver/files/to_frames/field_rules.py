"""A rule for each field: the columns that may hold it, the likeliest first.

A header proposes a column, and its cells must agree. A field without a rule goes by its header.
Locations are in location_columns.py, and the fields of a log in log_rules.py.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from statistics import median

from solver.files.thresholds import (
    CHANCE_SKU_SHARE,
    KNOWN_SKU_SHARE,
    MOST_ROWS_PER_SHORT_ID,
    STAND_IN_FACTOR,
    STAND_IN_FROM,
    STAND_IN_SHARE,
)
from solver.files.to_frames import log_rules
from solver.files.to_frames.evidence import Evidence
from solver.files.to_frames.marks import is_yes_or_no
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.statuses import block_columns, occupancy_columns
from solver.files.to_frames.vocabulary import has_word, key, mentions, terms

LOG_ROLES = ("orders", "movements")
_PALLET_SIZE = re.compile(r"\d+ ?[x×*] ?\d+")


def sku_columns(file: Evidence) -> list[Profile]:
    """Where no header fits the stock's SKUs, a column that holds them wins under any header."""
    named = sorted(file.named("id"), key=lambda c: (c.is_mostly_empty, _numbers_lines(file, c)))
    if not file.others.ids or file.role not in (*LOG_ROLES, "items"):
        return named or _hinted_sku_columns(file)
    if same := [column for column in file.unused if column.header == file.others.id_header]:
        return same
    if named and _known_share(file, named[0]) >= CHANCE_SKU_SHARE:
        return named
    # Small numbers match by chance, so they do not overrule a header.
    rivals = [c for c in named + file.unknown if not named or max(map(len, c.cells), default=0) > 2]
    return [c for c in rivals if _known_share(file, c) >= KNOWN_SKU_SHARE] or named


def _hinted_sku_columns(file: Evidence) -> list[Profile]:
    """Codes under a header such as "New item" or "Clean code". The user is asked to confirm."""
    return [
        column
        for column in file.unknown
        if column.mentions("sku", "code") and not column.mentions("other_party", "measure", "cell")
        if column.holds_codes and not (column.is_serial or column.is_mostly_empty)
        if column.mentions("sku") or 2 * len(column.counts) > len(column.cells)
    ]


def _numbers_lines(file: Evidence, column: Profile) -> bool:
    """As 1, 2, 3 in a log or in each order, or as SAP's 10, 20, 30."""
    if not column.is_vague or not column.is_all_digits:
        return False
    if any(_restarts_at_one(column, order) for order in file.table.named("order")[:1]):
        return True
    in_tens = all(len(cell.lstrip("0")) < 4 and cell.endswith("0") for cell in column.distinct)
    return in_tens or (file.role in LOG_ROLES and column.is_unique and column.rank < 2)


def _restarts_at_one(column: Profile, order: Profile) -> bool:
    """Line 1 is then the most common, and no order has a line twice."""
    lines = [*zip(order.by_row, column.by_row, strict=True)]
    is_first_commonest = [cell.lstrip("0") for cell in column.examples[:1]] == ["1"]
    has_most_orders = 2 * max(column.counts.values(), default=0) > len(order.distinct) > 1
    return is_first_commonest and has_most_orders and len({*lines}) == len(lines)


def _known_share(file: Evidence, column: Profile) -> float:
    known = sum(cell.casefold().lstrip("0") in file.others.ids for cell in column.distinct)
    return known / max(len(column.distinct), 1)


def turnover_columns(file: Evidence) -> list[Profile]:
    """Words under a usual header are faults to report; under a vague one, it is another column."""
    return [
        column
        for column in file.named("turnover")
        if (column.is_numeric or not column.is_vague) and not _holds_class_letters(column)
        if stand_in(column) is None
    ]


def stand_in(column: Profile) -> str | None:
    """The one huge value that fills much of a column of small numbers, if there is one."""
    if not column.numbers:
        return None
    top = max(column.numbers, key=column.numbers.__getitem__)
    rest = [n for cell in column.cells if cell != top and (n := column.numbers.get(cell))]
    is_common = column.counts[top] >= max(3, STAND_IN_SHARE * len(column.cells))
    if not is_common or not rest:
        return None
    limit = max(STAND_IN_FROM, STAND_IN_FACTOR * median(rest))
    return top if column.numbers[top] >= limit else None


def mass_columns(file: Evidence) -> list[Profile]:
    """A row's total weight is a mass only where the row says how many loads it is."""
    if found := _gross_first(file.named("mass")):
        return found
    if file.role in LOG_ROLES:
        return piece_mass_columns(file) if file.role == "orders" else file.named("total_mass")
    is_packed = file.role != "items" and bool(file.table.named("loads") or pallet_columns(file))
    is_stock = bool({"location", "level"} & file.mapping.keys())
    return file.named("total_mass") if is_packed or is_stock else []


def piece_mass_columns(file: Evidence) -> list[Profile]:
    return [] if "mass" in file.chosen else _gross_first(file.named("piece_mass"))


def _gross_first(columns: list[Profile]) -> list[Profile]:
    return sorted(columns, key=lambda column: column.mentions("net"))


def category_columns(file: Evidence) -> list[Profile]:
    """A category belongs to the SKU. A wave number changes from one of its lines to the next."""
    found = file.named("category")
    if file.table.named("mean_stay"):
        return [column for column in found if not column.mentions("class")]
    if file.role not in LOG_ROLES:
        return [column for column in found if not _is_storage_type(file, column)]
    sku = file.column("id")
    return [c for c in found if not c.mentions("batch_of_work") and not (sku and varies(c, sku))]


def _is_storage_type(file: Evidence, column: Profile) -> bool:
    """SAP's stock lists have a "Typ" beside the bin, with values such as 001."""
    is_coded = column.is_all_digits and {*map(len, column.distinct)} == {3}
    return "location" in file.mapping and key(column.header) in terms("kind") and is_coded


def varies(column: Profile, within: Profile) -> bool:
    """Whether most values of `within` that repeat come with several values of `column`."""
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for group, value in zip(within.by_row, column.by_row, strict=True):
        if group in within.counts and value:
            groups[group].append(value)
    repeated = [values for values in groups.values() if len(values) > 1]
    return len(repeated) > 1 and 2 * sum(len(set(one)) > 1 for one in repeated) > len(repeated)


def class_columns(file: Evidence) -> list[Profile]:
    """ABC classes. A bare "Class" is the category, unless something shows that it is more."""
    labelled = [
        column
        for column in file.table.profiles
        if column.has_few_values
        if column.index not in file.mapping.values() or column is file.column("category")
    ]
    sure = [
        column
        for column in labelled
        if (column.mentions("abc") and (_holds_class_labels(column) or not column.is_numeric))
        or (column.field == "turnover" and _holds_class_letters(column))
    ]
    return sure + [c for c in labelled if c.mentions("class") and _is_storage_class(file, c)]


def _is_storage_class(file: Evidence, column: Profile) -> bool:
    if file.role == "bins":
        return _holds_class_labels(column)
    shared = file.others.bin_classes & {cell.casefold() for cell in column.counts}
    is_beside_category = column is not file.column("category") and "category" in file.mapping
    is_plain = key(column.header) in terms("class") and _holds_class_letters(column)
    return bool(shared or file.table.named("mean_stay")) or (is_beside_category and is_plain)


def _holds_class_labels(column: Profile) -> bool:
    return all(len(cell) <= 2 or mentions(cell, "speed") for cell in column.counts)


def _holds_class_letters(column: Profile) -> bool:
    return bool(column.counts) and all(re.fullmatch(r"[A-Za-z][+-]?", c) for c in column.counts)


def pallet_columns(file: Evidence) -> list[Profile]:
    return [column for column in file.named("pallet") if _identifies_pallets(file, column)]


def _identifies_pallets(file: Evidence, column: Profile) -> bool:
    """The same header may stand over a kind of pallet, and a bare "Pallet" over a count."""
    if not column.counts:
        return True
    if not column.is_vague:
        return not names_kinds_of_pallet(file, column)
    if all(len(cell) < 3 and cell.isdigit() for cell in column.counts):
        return bool(file.table.named("loads"))
    is_varied = file.role in LOG_ROLES or 5 * len(column.counts) >= column.counts.total()
    is_numbered = any(map(str.isdigit, "".join(column.first_values)))
    return is_numbered and is_varied and not names_kinds_of_pallet(file, column)


def names_kinds_of_pallet(file: Evidence, column: Profile) -> bool:
    """A few words or sizes that repeat, or values that are each in several bins at once."""
    values = [cell for cell in column.counts if key(cell) not in terms("no_pallet")]
    if not column.has_few_values or not values:
        return False
    rows = sum(column.counts[cell] for cell in values)
    if 2 * sum(map(_is_kind_of_pallet, values)) >= len(values):
        return rows > len(values) or column.is_vague
    if file.role in LOG_ROLES:
        return False
    is_short = all(len(cell) <= 3 and not cell.isdigit() for cell in values)
    location = file.column("location")
    return (is_short and rows > MOST_ROWS_PER_SHORT_ID * len(values)) or bool(
        location and rows > 2 * len(values) and varies(location, column)
    )


def _is_kind_of_pallet(text: str) -> bool:
    if not (digits := sum(map(str.isdigit, text))):
        return len(text) > 2 or mentions(text, "kind_of_pallet")
    return bool(_PALLET_SIZE.search(text)) or (digits < 2 and mentions(text, "kind_of_pallet"))


def per_pallet_columns(file: Evidence) -> list[Profile]:
    """Cases per pallet cannot split a quantity that counts pieces."""
    found, quantity = numeric("per_pallet")(file), file.column("quantity")
    if found and quantity and found[0].mentions("case") and not quantity.mentions("case"):
        return [] if quantity.mentions("piece") or has_word(quantity.header, "units") else found
    return found


def quantity_columns(file: Evidence) -> list[Profile]:
    found = numeric("quantity")(file)
    return sorted(found, key=lambda c: file.role == "orders" and not c.mentions("outbound"))


def height_columns(file: Evidence) -> list[Profile]:
    """The height of a piece or a case says nothing about the height of the load."""
    found = numeric("height")(file)
    return [c for c in found if c.mentions("pallet") or not c.mentions("piece")]


def mass_limit_columns(file: Evidence) -> list[Profile]:
    """In a bin list, a plain "Weight" is the limit."""
    plain = [c for c in file.named("mass") if not has_word(c.header, "current|used")]
    return [column for column in file.named("mass_limit") or plain if column.is_numeric]


def expiry_columns(file: Evidence) -> list[Profile]:
    """A short number is a shelf life in days."""
    return [c for c in file.named("expiry") if any(len(cell) > 4 for cell in c.counts)]


def numeric(field: str) -> Callable[[Evidence], list[Profile]]:
    return lambda file: [column for column in file.named(field) if column.is_numeric]


def amount_or_flag(field: str) -> Callable[[Evidence], list[Profile]]:
    return lambda file: [c for c in file.named(field) if c.is_numeric or is_yes_or_no(c)]


RULES: dict[str, Callable[[Evidence], list[Profile]]] = {
    "id": sku_columns,
    "turnover": turnover_columns,
    "mass": mass_columns,
    "piece_mass": piece_mass_columns,
    "category": category_columns,
    "class": class_columns,
    "pallet": pallet_columns,
    "quantity": quantity_columns,
    "per_pallet": per_pallet_columns,
    "height": height_columns,
    "mass_limit": mass_limit_columns,
    "beam_limit": numeric("beam_limit"),
    "bay_limit": numeric("bay_limit"),
    "expiry": expiry_columns,
    "reserved": amount_or_flag("reserved"),
    "incoming": amount_or_flag("incoming"),
    "blocked": lambda file: block_columns(file.unused),
    "occupied": lambda file: occupancy_columns(file.unused),
    **log_rules.RULES,
}
