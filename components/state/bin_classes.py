"""Reads and changes the storage classes in a bin list, as the browser holds it."""

from collections.abc import Mapping

from solver.files.scenarios.types import BinsData
from solver.model.rack import Rack

_COLUMN = "storage_class"


def classes_of(bins: BinsData) -> dict[str, str]:
    """By bin code. Bins without a class are left out."""
    listed = bins.get("listed", {})
    pairs = zip(listed.get("bin", ()), listed.get(_COLUMN, ()), strict=False)
    return {code: name for code, name in pairs if name}


def with_classes(bins: BinsData, changes: Mapping[str, str]) -> BinsData:
    """`changes` has new classes by bin code. An empty name removes the bin's class."""
    if not changes:
        return bins
    classes = classes_of(bins) | dict(changes)
    listed = {name: column for name, column in bins.get("listed", {}).items() if name != _COLUMN}
    column = [classes.get(code, "") for code in listed.get("bin", ())]
    return {**bins, "listed": listed | ({_COLUMN: column} if any(column) else {})}


def with_edited_classes(
    read: BinsData, shown: BinsData, read_before: Mapping[str, str], rack: Rack
) -> BinsData:
    """A new reading of the bins, with the classes that the user has set since the last one.

    If the file now gives a bin another class than before, that class replaces the user's.
    """
    in_file, on_page = classes_of(read), classes_of(shown)
    edits = {
        code: on_page.get(code, "")
        for code in shown.get("listed", {}).get("bin", ())
        if on_page.get(code) != read_before.get(code) == in_file.get(code)
    }
    listed = read.get("listed", {})
    if edits and _has_no_list(read) and _has_no_list(shown):
        # Without a bin list, a bin is listed only if it has a class.
        codes = [*dict.fromkeys([*listed.get("bin", ()), *edits])]
        in_rack = set(rack.bins.tolist())
        codes = [code for code in codes if code in in_rack]
        classes = [in_file.get(code, "") for code in codes]
        read = {**read, "listed": {"bin": codes, "assumed": [True] * len(codes), _COLUMN: classes}}
    return with_classes(read, edits)


def _has_no_list(bins: BinsData) -> bool:
    listed = bins.get("listed", {})
    return not listed.get("bin") or all(listed.get("assumed", [False]))
