"""Writes a put-away rule: one workbook with two sheets, or two CSV files. And its events."""

from pathlib import Path
from typing import TYPE_CHECKING

from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.rack import Rack
from solver.studies.results import PutawayStudy

if TYPE_CHECKING:
    from solver.studies.putaway.comparison import RuleComparison

_SHEETS = ("SKUs", "Bins")


def rule_paths(path: str) -> list[str]:
    """rule.xlsx is one file, and rule.csv becomes rule-skus.csv and rule-bins.csv."""
    given = Path(path)
    if given.suffix.lower() == ".xlsx":
        return [path]
    return [str(given.with_stem(f"{given.stem}-{sheet.lower()}")) for sheet in _SHEETS]


def rule_files(study: PutawayStudy, rack: Rack, path: str) -> dict[str, bytes]:
    """The contents of each of `rule_paths(path)`."""
    from solver.files.exports.tables import table_bytes, tables_bytes
    from solver.studies.putaway.tables import bin_table, sku_table_to_export

    if not study["rows"]:
        raise InputError(Notice("study_stopped", "The study was stopped before it had a rule."))
    tables = [sku_table_to_export(study["learnt"]), bin_table(study["learnt"], rack)]
    paths = rule_paths(path)
    if len(paths) == 1:
        return {path: tables_bytes(dict(zip(_SHEETS, tables, strict=True)))}
    return {name: table_bytes(table, name) for name, table in zip(paths, tables, strict=True)}


def events_file(comparison: "RuleComparison", rule: str) -> bytes:
    """What the cranes do under this rule, as CSV."""
    from solver.files.exports.tables import table_bytes
    from solver.studies.putaway.events import crane_events

    return table_bytes(crane_events(comparison, rule), "csv")
