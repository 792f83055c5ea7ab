"""Where the rules for fields leave a doubt, the user is asked."""

from collections.abc import Sequence
from typing import Any

from solver.files.sources import (
    FIELD_LABELS,
    PART_FIELDS,
    ROLE_FIELDS,
    SHARED_LIMITS,
    column_remedy,
)
from solver.files.thresholds import CLOSE_RANK, LINES_TO_EXPECT_REPEATS, LOWEST_MASS_LIMIT
from solver.files.to_frames.evidence import Evidence
from solver.files.to_frames.field_rules import LOG_ROLES, names_kinds_of_pallet, stand_in
from solver.files.to_frames.headers import MASSES, unit_in
from solver.files.to_frames.log_rules import may_hold_dates
from solver.files.to_frames.marks import says_yes
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.vocabulary import KILOGRAMS_IN, terms, words
from solver.model.notices import Notice

# The fields for which it matters which of several columns is read.
_WITH_RIVALS = (
    *("turnover", "mass", "piece_mass", "category", "class", "loads", "location", "height"),
    *("pinned", "pallet", "quantity", "per_pallet", "mass_limit", "zone", "date", "movement"),
    *SHARED_LIMITS,
)
# A wrong choice between two columns changes the plan most for these.
_WORTH_A_QUESTION = ("turnover", "loads", "location", "mass_limit", *SHARED_LIMITS)
_MOST_OPTIONS = 4


def mention_rival(file: Evidence, name: str, candidates: Sequence[Profile]) -> None:
    """A question if another column has an equally good header, and otherwise a note."""
    taken = candidates[0]
    rivals = [column for column in candidates[1:] if column.by_row != taken.by_row]
    if name == "quantity":
        # Exports have many quantities. Of order lines, only the sign of one is used.
        rivals = [c for c in rivals if file.role != "orders" and c.rank < taken.rank + CLOSE_RANK]
    if name not in _WITH_RIVALS or not rivals:
        return
    template = "The {label} is taken from {taken:quote}; {header:quote} could also be it."
    named: dict[str, Any] = {"label": FIELD_LABELS[name].lower(), "taken": taken.header}
    if name in _WORTH_A_QUESTION and rivals[0].is_vague <= taken.is_vague:
        file.ask("rival_column", template, name, rivals[:_MOST_OPTIONS], **named)
    else:
        remedy = column_remedy(file.role, name, header := rivals[0].header)
        file.view.warn(Notice("rival_column", template, remedy=remedy, header=header, **named))


def ask_about_columns(file: Evidence) -> None:
    _note_words_among_numbers(file)
    _ask_about_stand_in(file)
    _ask_about_sparse_turnover(file)
    _ask_about_columns_found_by_values(file)
    _ask_about_masses(file)
    _ask_about_lone_skus(file)
    if file.role in ("goods", "stock"):
        _ask_for_ids(file)
        _ask_about_kinds_of_pallet(file)
        _ask_about_counts(file)
        _ask_for_turnover(file)
        _ask_about_bins_of_receipts(file)
        _ask_about_fixed_bins(file)
    elif file.role == "bins":
        _ask_about_bare_limit(file)
        _ask_bin_or_beam(file)
    elif file.role == "orders":
        _ask_for_dates(file)


def _note_words_among_numbers(file: Evidence) -> None:
    for name in ("height", "quantity", "per_pallet", "mass_limit", *SHARED_LIMITS):
        worded = [column for column in file.named(name) if not column.is_numeric]
        if worded and name in ROLE_FIELDS[file.role] and file.is_open(name):
            template = "The column {header:quote} is not used: it holds words, not numbers."
            file.view.warn(Notice("not_numbers", template, header=worded[0].header))


def _ask_about_stand_in(file: Evidence) -> None:
    if "turnover" not in ROLE_FIELDS[file.role] or not file.is_open("turnover"):
        return
    for column in file.named("turnover"):
        if value := stand_in(column):
            template = (
                "Is {header:quote} the turnover? {share:.0%} of its rows have the one value "
                "{value}, far above the others. That looks like a code for “never”, so the column "
                "is not used."
            )
            share = column.counts[value] / len(column.cells)
            file.ask("doubtful_turnover", template, "turnover", [column], share=share, value=value)


def _ask_about_sparse_turnover(file: Evidence) -> None:
    """A vague header over mostly blank cells may be something else, such as the open orders."""
    column = file.column("turnover")
    if column and column.is_vague and column.is_mostly_empty and "turnover" not in file.chosen:
        template = (
            "Does {header:quote} say how often each SKU is retrieved? It is used as the turnover, "
            "but it is blank in most rows."
        )
        file.ask("sparse_turnover", template, "turnover", [column])


def _ask_about_columns_found_by_values(file: Evidence) -> None:
    sku, date = file.column("id"), file.column("date")
    is_shared = sku and sku.header == file.others.id_header
    if sku and sku.field != "id" and "id" not in file.chosen and not is_shared:
        if file.others.ids and file.role not in ("goods", "stock"):
            reason, others = "holds the SKUs of the other files.", file.named("id")
        else:
            reason, others = "holds codes. Is that right?", possible_ids(file)
        template = "The SKU is taken from {header:quote}, which " + reason
        file.ask("id_by_values", template, "id", [sku, *others])
    if date and date.field != "date" and "date" not in file.chosen and not date.holds_dates:
        template = "The date is taken from {header:quote}, whose numbers look like dates."
        file.ask("date_by_values", template, "date", [date])


def possible_ids(file: Evidence) -> list[Profile]:
    """The unknown columns that could name SKUs: codes before words, and the most varied first."""
    found = [
        column
        for column in file.unknown
        if not column.is_mostly_empty and not column.holds_dates
        if column.is_all_digits or not column.is_numeric
    ]

    found = [c for c in found if not c.mentions("measure") and len(c.counts) > (len(c.cells) > 1)]
    found.sort(key=lambda c: (c.is_serial, not c.holds_codes, -len(c.counts)))
    return found[:_MOST_OPTIONS]


def _ask_for_ids(file: Evidence) -> None:
    if file.is_open("id") and (options := possible_ids(file)):
        template = (
            "Which column names the SKU? No header was recognised, so each row is named after its "
            "line. It may be {header:quote}."
        )
        file.ask("id_not_found", template, "id", options)


def _ask_about_kinds_of_pallet(file: Evidence) -> None:
    sure = [column for column in file.named("pallet") if not column.is_vague]
    if file.is_open("pallet") and sure and names_kinds_of_pallet(file, sure[0]):
        template = (
            "{header:quote} seems to name a kind of pallet ({samples:list}), so each row is a load "
            "of its own. If it identifies pallets, rows with the same value become one load."
        )
        file.ask("kind_of_pallet", template, "pallet", sure[:1])


def _ask_about_counts(file: Evidence) -> None:
    for column in file.unused if file.is_open("loads", "per_pallet") else ():
        is_count = column.mentions("pallet") or (
            column.mentions("cell") and column.mentions("tally")
        )
        is_unknown = column.field in ("", "pallet", "per_pallet")
        is_unknown &= not _is_in_kilograms(column)
        if is_count and is_unknown and column.cells and column.numbers.keys() == column.distinct:
            remedies = [
                column_remedy(file.role, name, header)
                for name, header in (
                    ("loads", ""),
                    ("loads", column.header),
                    ("per_pallet", column.header),
                )
            ]
            question = Notice(
                "count_not_used",
                "What does {header:quote} count? It is not used, so each row is one load.",
                remedy=remedies,
                field="columns",
                header=column.header,
                samples=column.examples,
                answers=["Do not use it", "The row's pallets or bins", "Pieces per pallet"],
            )
            file.view.ask(question)


def _is_in_kilograms(column: Profile) -> bool:
    """Or in another unit of mass. A single letter may be anything."""
    return bool(column.numbers) and len(unit_in(column.header, KILOGRAMS_IN) or "") > 1


def _ask_about_masses(file: Evidence) -> None:
    """A column in kilograms that is not read may be the mass, or a tare to add to it."""
    name = "tare" if file.mapping.keys() & {"mass", "piece_mass"} else "mass"
    if "tare" in ROLE_FIELDS[file.role] and file.is_open(name):
        columns = [*file.unused, *filter(None, [file.column("quantity")] * (name == "mass"))]
        columns = [c for c in columns if c.field not in (*MASSES, *SHARED_LIMITS, "mass_limit")]
        if options := [*filter(_is_in_kilograms, columns)][:_MOST_OPTIONS]:
            what = "a tare that adds to the mass" if name == "tare" else "the mass"
            template = "Is {header:quote} " + what + " of a load? It is not used as that."
            file.ask("mass_not_used", template, name, options)


def _ask_about_lone_skus(file: Evidence) -> None:
    sku = file.column("id")
    if (
        file.role in LOG_ROLES
        and sku
        and sku.is_unique
        and len(sku.cells) >= LINES_TO_EXPECT_REPEATS
    ):
        others = [c for c in file.named("id") + possible_ids(file) if not c.is_unique]
        if others and "id" not in file.chosen:
            template = "Does {header:quote} name SKUs? Each row has another value, as documents do."
            file.ask("each_line_its_own_sku", template, "id", [sku, *others[:_MOST_OPTIONS]])


def _ask_for_turnover(file: Evidence) -> None:
    """Not for a stock export, which has many numbers and rarely this one."""
    if file.others.roles & {*LOG_ROLES, "items"} or file.named("turnover"):
        return
    quantity = file.column("quantity")
    if file.role == "stock" or (quantity and quantity.mentions("stock", "free")):
        return
    options = [
        column
        for column in file.unknown
        if column.is_numeric and len(column.numbers) > 2 and not column.is_serial
        if not column.mentions("measure", "pallet", "cell") and not column.is_mostly_empty
    ]
    if options and file.is_open("turnover", "location", *PART_FIELDS):
        template = (
            "Which column says how often each SKU is retrieved? No header was recognised, so all "
            "SKUs count as equally busy. It may be {header:quote}."
        )
        file.ask("turnover_not_found", template, "turnover", options[:_MOST_OPTIONS])


def _ask_about_bare_limit(file: Evidence) -> None:
    bare = [
        column
        for column in file.unused
        if column.mentions("limit") and {*words(column.header)} <= {*terms("limit"), "bin"}
        if column.is_numeric and max(column.numbers.values(), default=0) >= LOWEST_MASS_LIMIT
    ]
    if bare and file.is_open("mass_limit"):
        template = "Is {header:quote} the mass that a bin may carry? It is not used."
        file.ask("limit_not_used", template, "mass_limit", bare)


def _ask_bin_or_beam(file: Evidence) -> None:
    """Not if another column gives the bin's own limit."""
    column = file.column("beam_limit")
    if column and column.is_vague and "beam_limit" not in file.chosen:
        fields = ("beam_limit", "mass_limit")
        question = Notice(
            "bin_or_beam_limit",
            "Is {header:quote} the limit of a pair of beams, or of each bin on them? It is read "
            "as the limit of the beams, which is the safer of the two.",
            remedy=[column_remedy(file.role, name, column.header) for name in fields],
            field="columns",
            header=column.header,
            samples=column.examples,
            answers=["All loads on a pair of beams together", "Each bin by itself"],
        )
        if "mass_limit" not in file.mapping:
            file.view.ask(question)


def _ask_about_bins_of_receipts(file: Evidence) -> None:
    location, quantity = file.column("location"), file.column("quantity")
    is_receipt = quantity and quantity.mentions("receipt") and file.role == "goods"
    if location and location.counts and is_receipt and "location" not in file.chosen:
        template = (
            "Are the loads in the bins under {header:quote} already? They are read as in stock, "
            "but the file seems to list receipts. Without the column, they will be put away."
        )
        file.ask("bins_of_receipts", template, "location", [location])


def _ask_about_fixed_bins(file: Evidence) -> None:
    column = file.column("pinned")
    is_guess = column and column.is_vague and "pinned" not in file.chosen
    if column and is_guess and any(map(says_yes, column.counts)):
        template = (
            "Does {header:quote} mark loads that must not move? They are pinned. In some "
            "systems it only says that the bin is assigned to the SKU."
        )
        file.ask("doubtful_pins", template, "pinned", [column])


def _ask_for_dates(file: Evidence) -> None:
    if file.is_open("date") and (options := [*filter(may_hold_dates, file.unknown)]):
        template = (
            "Does {header:quote} hold the dates of the lines? It is not used, so the period that "
            "they cover is unknown."
        )
        file.ask("date_not_found", template, "date", options[:_MOST_OPTIONS])
