"""What each table is for, decided by named rules from its columns, its ids and its name."""

from collections.abc import Callable, Sequence
from functools import cached_property

from solver.files.reading import FileView
from solver.files.sources import ROLE_FIELDS, SHARED_LIMITS
from solver.files.thresholds import ENOUGH_SKUS, MOST_SKUS, NEARLY_ALL_SKUS, RETURN_SHARE
from solver.files.to_frames.bin_codes import is_code
from solver.files.to_frames.direction_words import directions_of
from solver.files.to_frames.evidence import Evidence
from solver.files.to_frames.field_rules import pallet_columns
from solver.files.to_frames.load_notice import is_load_notice
from solver.files.to_frames.log_rules import date_out_columns, in_and_out_columns, movement_columns
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.rule_tables import is_rule
from solver.files.to_frames.table import Table
from solver.files.to_frames.vocabulary import mentions
from solver.files.to_grids.values import as_text
from solver.model.goods import FIELDS

# No table of loads has more rows than this, so further ids cannot change a comparison.
_COMPARED_IDS = 60_000
_LIMITS = ("mass_limit", *SHARED_LIMITS)


class TitledTable:
    """A table with the name of its file and sheet, which may hint at its role."""

    def __init__(self, table: Table, title: str) -> None:
        self.table, self.title = table, title
        self.evidence = Evidence(table, FileView())

    def has(self, *fields: str) -> bool:
        return bool(self.table.named(*fields))

    def is_called(self, *roles: str) -> bool:
        return any(mentions(self.title, role) for role in roles)

    @cached_property
    def ids(self) -> list[str]:
        columns = [column.index for column in self.table.named("id")[:1]]
        cells = self.table.cells[:_COMPARED_IDS, columns].ravel()
        return [as_text(value).casefold() for value in cells if value != ""]

    @cached_property
    def distinct_ids(self) -> set[str]:
        return set(self.ids)

    @property
    def repeats_ids(self) -> bool:
        return len(self.distinct_ids) < len(self.ids)

    @property
    def is_located(self) -> bool:
        return self.has("location") or (
            self.has("level") and self.has("aisle", "column", "row", "rack")
        )

    @property
    def is_dated(self) -> bool:
        return self.has("date", "time") or any(c.holds_dates for c in self.evidence.unknown)

    @property
    def counts_loads(self) -> bool:
        return self.has("loads") or bool(pallet_columns(self.evidence))


def lists_bins(one: TitledTable) -> bool:
    """A table of locations with order numbers or changing times is a log of those locations."""
    has_times = any(len(c.counts) > 2 for c in one.table.named("time") if c.holds_dates)
    is_repeated = any(not column.is_unique for column in one.table.named("location")[:1])
    if is_repeated and (one.has("order") or has_times):
        return False
    return is_bin_list(one.table) or (one.has(*_LIMITS) and one.is_called("bins"))


def is_bin_list(table: Table) -> bool:
    """Locations, and nothing that is stored in them. A bare "No." or "Code" is not a SKU."""
    contents = table.named("loads", "pallet", "turnover", "piece_mass")
    has_codes = any(column.is_vague and column.holds_bin_codes for column in table.named("id"))
    if not (table.named("location", "level") or has_codes) or contents:
        return False
    if any(column.numbers for column in table.named("quantity")):
        return False
    if not (ids := table.named("id")):
        return not table.named("mass") or bool(table.named(*_LIMITS))
    is_bare = all(int(column.rank) in (1, 3, 4) for column in ids)
    return is_bare and bool(table.named(*_LIMITS, "blocked", "usable"))


def logs_movements(one: TitledTable) -> bool:
    """Dated rows that go both ways."""
    if not one.has("id") or (one.has("turnover") and not in_and_out_columns(one.evidence)):
        return False
    return one.is_dated and (_names_both_ways(one) or _has_both_signs(one) or _has_two_ends(one))


def _names_both_ways(one: TitledTable) -> bool:
    kinds = movement_columns(one.evidence)
    if kinds and len({*directions_of(kinds[0].distinct).values()}) == 2:
        return True
    if kinds and len(kinds[0].distinct) > 1 and one.is_called("movements"):
        return True
    # A stock report may also have the month's totals in and out, but only one row per SKU.
    return bool(in_and_out_columns(one.evidence)) and one.repeats_ids and not one.is_called("stock")


def _has_both_signs(one: TitledTable) -> bool:
    for column in one.table.named("loads", "quantity")[:1]:
        signs = [n < 0 for cell in column.cells if (n := column.numbers.get(cell))]
        least = 1 if one.is_called("movements") else max(2, RETURN_SHARE * len(signs))
        has_puts = len(signs) - sum(signs) >= (1 if sum(signs) > len(signs) / 2 else least)
        return sum(signs) >= least and has_puts and one.repeats_ids
    return False


def _has_two_ends(one: TitledTable) -> bool:
    """A from-bin and a to-bin that are both sometimes a bin, or a date in and a date out."""
    ends = one.table.named("location", "from_location")[:1] + one.table.named("to_location")[:1]
    if len(ends) == 2 and all(map(_often_holds_bin_codes, ends)):
        return True
    return one.is_called("movements") and bool(date_out_columns(one.evidence))


def _often_holds_bin_codes(column: Profile) -> bool:
    """The other rows may name a dock, or the number of a delivery."""
    cells = column.cells[:200]
    return column.holds_bin_codes or 5 * sum(map(is_code, cells)) > len(cells)


def logs_orders(one: TitledTable) -> bool:
    if one.has("turnover", "loads"):
        return False
    if not one.has("id"):
        return one.is_dated and any(c.mentions("outbound") for c in one.table.named("location"))
    if any(not column.is_vague for column in one.table.named("movement")):
        return True
    if one.is_called("stock", "goods") or one.has("pallet"):
        return False
    is_described = one.has("mass", "piece_mass", "per_pallet", "height")
    if one.is_called("orders") and (one.repeats_ids or one.has("date", "time")):
        return True
    is_shipped = any(column.mentions("outbound") for column in one.table.named("quantity")[:1])
    if is_shipped and one.repeats_ids and one.has("date", "time") and not one.is_located:
        return True
    if one.has("order") and (one.repeats_ids or not is_described):
        return True
    # Stock repeats a SKU for each of its bins, but a log repeats it far more often.
    repeats_often = len(one.distinct_ids) < 0.5 * len(one.ids)
    is_log = repeats_often if one.is_located else one.repeats_ids and not is_described
    is_stock = any(column.mentions("stock") for column in one.table.named("quantity")[:1])
    dates = [c for c in one.table.named("date", "time") if not c.mentions("inbound")]
    return is_log and bool(dates) and not (is_stock and one.is_located)


def lists_stock(one: TitledTable) -> bool:
    return one.is_located and not one.is_called("goods")


def lists_items(one: TitledTable) -> bool:
    """By its name, or because it is the put-away study's table of classes with more columns."""
    is_named = one.is_called("items") and not one.has("quantity")
    return _could_be_master(one) and not one.is_located and (is_named or one.has("mean_stay"))


def _could_be_master(one: TitledTable) -> bool:
    return one.has("id") and not (one.repeats_ids or one.counts_loads or one.is_called("goods"))


def describes(one: TitledTable, loads: TitledTable) -> bool:
    """Whether it has the other table's SKUs once each, and says more about them."""
    facts = [name for name in ROLE_FIELDS["items"] if one.has(name) and not loads.has(name)]
    has_classes = any(column.mentions("abc") for column in one.table.profiles)
    if not _could_be_master(one) or not (facts or has_classes):
        return False
    shared = len(one.distinct_ids & loads.distinct_ids)
    is_enough = shared >= ENOUGH_SKUS
    if one.has("quantity") and not one.is_called("items"):
        return is_enough and shared >= NEARLY_ALL_SKUS * len(loads.distinct_ids)
    is_all_in_stock = is_enough and loads.is_located and shared == len(one.distinct_ids)
    return shared > MOST_SKUS * len(loads.distinct_ids) or is_all_in_stock


# The first rule that holds gives the role. If none does, the table lists loads to put away.
_RULES: dict[str, Callable[[TitledTable], bool]] = {
    "rule": lambda one: is_rule(one.table),
    "limits": lambda one: is_load_notice(one.table),
    "bins": lists_bins,
    "movements": logs_movements,
    "orders": logs_orders,
    "stock": lists_stock,
    "items": lists_items,
}


def guess_roles(tables: Sequence[TitledTable], given: Sequence[str] = ()) -> list[str]:
    """Tables are judged together, since an item master is known by describing another's SKUs."""
    given = given or [""] * len(tables)
    roles = [
        role or next((name for name, holds in _RULES.items() if holds(one)), "goods")
        for one, role in zip(tables, given, strict=True)
    ]

    # Beside stock with SKUs, a table with each bin once and no SKUs only adds up its quantities.
    if any(role == "stock" and one.has("id") for one, role in zip(tables, roles, strict=True)):
        for n, one in enumerate(tables):
            is_per_bin = any(column.is_unique for column in one.table.named("location"))
            if roles[n] == "stock" and not given[n] and is_per_bin and not one.has("id", "pallet"):
                roles[n] = "bins"

    def holds_loads(n: int) -> bool:
        return roles[n] in ("goods", "stock") or (roles[n] == "orders" and tables[n].is_located)

    open_roles = [n for n, role in enumerate(roles) if role == "goods" and not given[n]]
    for n in sorted(open_roles, key=lambda n: -len(tables[n].ids)):
        others = [one for m, one in enumerate(tables) if m != n and holds_loads(m)]
        if any(describes(tables[n], other) for other in others):
            roles[n] = "items"
        elif "movements" in roles and "stock" not in roles and not tables[n].is_called("goods"):
            # Beside a log, a count of pallets per SKU is the stock at its end.
            is_counted = tables[n].counts_loads or tables[n].has("quantity")
            roles[n] = "stock" if is_counted else "items"
    return roles


def sheet_score(one: TitledTable, guess: str, role: str | None, has_stock: bool) -> tuple[int, ...]:
    """For a file in `role`: a visible sheet of that role, then the one with most of its fields."""
    named = {column.field for column in one.table.profiles} - {""}
    if role in (None, "goods"):
        suits = guess in ("goods", "stock") or (guess == "items" and not has_stock)
    else:
        suits = guess == role or {guess, role} == {"orders", "movements"}
    fields = FIELDS if role in (None, "goods") else ROLE_FIELDS[role or ""]
    count = len(named & {*fields, "piece_mass"})
    is_visible = bool(named) and not one.table.grid.hidden
    return is_visible, bool(named) and suits, guess == role != "goods", count, len(named)
