"""Whether a file has what its role needs, and whether another role would fit it better."""

from collections.abc import Sequence

from solver.files.reading import FileView
from solver.files.sources import PART_FIELDS, SHARED_LIMITS, column_remedy
from solver.files.to_frames.column_questions import possible_ids
from solver.files.to_frames.evidence import Evidence
from solver.files.to_frames.load_notice import is_load_notice
from solver.files.to_frames.log_rules import may_hold_dates
from solver.files.to_frames.profile import Profile
from solver.files.to_frames.roles import TitledTable, describes, is_bin_list, logs_movements
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.wording import listed, quoted

_OF_LOADS = {"id", "turnover", "mass", "piece_mass", "category", "loads"}


def check_role(file: Evidence, titled: TitledTable) -> None:
    located = [c for name in ("location", *PART_FIELDS) if (c := file.column(name))]
    if file.role == "limits":
        if not file.mapping.keys() & {*SHARED_LIMITS}:
            raise _missing(file, "No beam limit or bay limit was recognised", "beam_limit")
    elif file.role != "bins" and is_load_notice(file.table) and not file.chosen:
        template = (
            "This looks like a load notice, since it has beam or bay limits and no SKUs. Use it "
            "as that, or enter its figures as the rack's beam limit and bay limit."
        )
        remedies = [Remedy("limits"), Remedy("beam_limit", "KG"), Remedy("bay_limit", "KG")]
        raise InputError(Notice("looks_like_load_notice", template, remedy=remedies, field="role"))
    elif file.role == "bins":
        if not located:
            options = possible_ids(file)
            raise _missing(file, "No column with bin codes was recognised", "location", options)
    elif file.role in ("goods", "stock"):
        _check_loads(file, located)
        _ask_if_log(file, titled)
    elif "id" not in file.mapping:
        # A log of picks without SKUs can still say how busy each bin is.
        options = [*possible_ids(file), *located[: len(located) == 1]]
        raise _missing(file, "No column with SKU ids was recognised", "id", options)
    elif file.role == "movements" and "date" not in file.mapping:
        dated = [*filter(may_hold_dates, file.unknown)]
        raise _missing(file, "No column with dates was recognised", "date", dated)


def _missing(
    file: Evidence, problem: str, field: str, options: Sequence[Profile] = ()
) -> InputError:
    remedies = [column_remedy(file.role, field, column.header) for column in options]
    return InputError(
        Notice(
            "column_missing",
            problem + " among {headers}. Choose the columns.",
            remedy=remedies or column_remedy(file.role, field),
            field="columns",
            headers=listed([*map(quoted, file.table.headers)], 12),
        )
    )


def _check_loads(file: Evidence, located: Sequence[Profile]) -> None:
    if not file.mapping.keys() & _OF_LOADS and not located:
        raise _missing(file, "No column was recognised", "FIELD")
    asked = {question.code for question in file.view.questions}
    has_skus = "id" in file.chosen or "id_by_values" in asked
    if located and not has_skus and is_bin_list(file.table):
        template = (
            "This looks like a list of bins, since no column names SKUs. Use it as the bin list, "
            "or choose the column of SKU ids."
        )
        ids = [column_remedy(file.role, "id", column.header) for column in possible_ids(file)]
        remedies = [Remedy("bins"), *(ids or [column_remedy(file.role, "id")])]
        raise InputError(Notice("looks_like_bin_list", template, remedy=remedies, field="role"))
    is_asked = bool(asked & {"preferred_bin", "location_is_a_building"})
    # Beside movements, a count of pallets per SKU is all that the put-away study needs.
    is_expected = file.view.role_is_guess or "movements" in file.others.roles or is_asked
    if file.role == "stock" and not any(column.cells for column in located) and not is_expected:
        file.view.ask(
            Notice(
                "stock_without_location",
                "No column gives the location of this stock, so all of it will be put away. If "
                "one does, choose it.",
                remedy=column_remedy("stock", "location"),
                field="columns",
            )
        )


def _ask_if_log(file: Evidence, titled: TitledTable) -> None:
    sku = file.column("id")
    if sku is None or sku.is_unique or file.view.role_is_guess:
        return
    if logs_movements(titled):
        role, name = "movements", "movements"
    elif titled.has("order", "movement") and file.is_open("turnover", "loads", "pallet"):
        role, name = "orders", "order lines"
    else:
        return
    template = "Each row is read as a load. If the rows are " + name + ", use the file as that."
    file.view.ask(Notice(f"looks_like_{role}", template, remedy=Remedy(role), field="role"))


def ask_if_item_master(view: FileView, titled: TitledTable, stock: Sequence[TitledTable]) -> None:
    """Inbound loads of SKUs that are all in stock look much like an item master."""
    if view.role not in ("goods", "items") or not any(describes(titled, one) for one in stock):
        return
    if view.role == "goods" and not titled.is_located:
        template = (
            "Each row is read as a load to put away, but the file has the SKUs of the stock, once "
            "each. If it only describes them, use it as the item master."
        )
        view.ask(Notice("looks_like_items", template, remedy=Remedy("items"), field="role"))
    elif view.role_is_guess and titled.has("quantity") and not titled.is_called("items"):
        template = (
            "The file has the SKUs of the stock, once each, so it is read as an item master. If "
            "its quantities are arriving, use it as inbound loads."
        )
        view.ask(Notice("may_be_inbound", template, remedy=Remedy("goods"), field="role"))
