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
from solver.files.to_frames.evidence import Evidence
from solver.files.to_frames.field_rules import LOG_ROLES, names_kinds_of_pallet, stand_in
from solver.files.to_frames.log_rules import may_hold_dates
from solver.files.to_frames.marks import is_yes_or_no, says_yes
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.vocabulary import terms, words
from solver.model.notices import Notice, Remedy
from solver.model.wording import quoted

# The fields for which it matters which of several columns is read.
_WITH_RIVALS = (
    *("turnover", "mass", "piece_mass", "category", "class", "loads", "location", "height"),
    *("pinned", "pallet", "quantity", "per_pallet", "mass_limit", "zone", "date", "movement"),
    *SHARED_LIMITS,
)
# A wrong choice between two columns changes the plan most for these.
_WORTH_A_QUESTION = ("turnover", "loads", "location", "mass_limit", *SHARED_LIMITS)
_MOST_OPTIONS, _MOST_FLAGS = 4, 3
# Headers whose ranks differ by less than this are equally good.
_CLOSE_RANK = 0.15
# A smaller capacity counts pallets or boxes, not kilograms.
_LOWEST_MASS_LIMIT = 10


def mention_rival(file: Evidence, name: str, candidates: Sequence[Profile]) -> None:
    """A question if another column has an equally good header, and otherwise a note."""
    taken = candidates[0]
    rivals = [column for column in candidates[1:] if column.by_row != taken.by_row]
    if name == "quantity":
        # Exports have many quantities. Of order lines, only the sign of one is used.
        rivals = [c for c in rivals if file.role != "orders" and c.rank < taken.rank + _CLOSE_RANK]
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
        _ask_about_unknown_flags(file)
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


def ask_about_sites(file: Evidence) -> None:
    """Rows of several warehouses. If they have locations, those make the storage areas instead."""
    sites = [column for column in file.named("site") if len(column.counts) > 1]
    is_located = {"location", *PART_FIELDS} & file.mapping.keys()
    if sites and not is_located and file.role not in ("items", "bins", "limits"):
        header, names = sites[0].header, [name for name, _ in sites[0].counts.most_common()]
        choices = [name for name in names if "," not in name][:_MOST_OPTIONS]
        file.view.ask(
            Notice(
                "several_sites",
                "Which warehouse is to be planned? {header:quote} names several ({names:list}). "
                "The rows of all of them are read until you choose.",
                remedy=[Remedy("where", f"{header}={one}", file.role) for one in ("*", *choices)],
                field="where",
                header=header,
                names=names,
                samples=sites[0].examples,
            )
        )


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
        if column.is_numeric and max(column.numbers.values(), default=0) >= _LOWEST_MASS_LIMIT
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


def _ask_about_unknown_flags(file: Evidence) -> None:
    """A column of yes and no in a bin list may close bins, whichever way round it is meant."""
    flags = [c for c in file.unknown if len({*c.by_row}) > 1 and is_yes_or_no(c)]
    flags = [column for column in flags if not column.mentions("depth")][:_MOST_FLAGS]
    if not flags or not file.is_open("blocked", "usable"):
        return
    remedies, answers = [column_remedy("bins", "blocked", "")], ["No, all bins may be used"]
    for column in flags:
        for name in ("blocked", "usable"):
            remedies.append(column_remedy("bins", name, column.header))
            answers.append(f"{quoted(column.header)} marks the {name} bins")
    file.view.ask(
        Notice(
            "unknown_flag",
            "Are some of the bins blocked? {headers:quoted-list} {count:agree holds|hold} yes or "
            "no, but {count:agree is|are} not understood, so all bins are used.",
            remedy=remedies,
            field="columns",
            headers=[column.header for column in flags],
            count=len(flags),
            samples=flags[0].examples,
            answers=answers,
        )
    )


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
