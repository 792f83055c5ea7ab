"""Converts between the files that the page holds and the reader's sources and options."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from components.panels.upload.table_edits import paired
from components.state.table_rows import changed
from components.state.types import FilesRecord, HeldFile, PickValues
from solver.files.read_options import ReadOptions
from solver.files.reading import FileView, Reading
from solver.files.scenarios.types import TaskRow
from solver.files.sources import FIELD_LABELS, FILE_CHOICES, PART_FIELDS, ROLE_FIELDS, Source
from solver.model.declared import specs
from solver.text.racking import rear_label

# No header starts with a space.
NONE = " none"
_ORDER = ("stock", "goods", "bins", "items", "orders", "movements", "limits", "rule")


def source_of(file: HeldFile) -> Source:
    picks = {name: "" if value == NONE else value for name, value in file["picks"].items()}
    # A location column that the user has chosen may show that the file is stock after all.
    is_located = any(picks.get(f"columns/{name}") for name in ("location", *PART_FIELDS))
    if is_located and picks.get("role") == "goods" and not picks.get("role_is_chosen"):
        del picks["role"]
    # Choices for the fields of another role are kept, in case the user goes back to that.
    fields = ROLE_FIELDS.get(picks.get("role") or "", FIELD_LABELS)

    def under(prefix: str) -> PickValues:
        return {k.removeprefix(prefix): v for k, v in picks.items() if k.startswith(prefix)}

    choices: PickValues = {
        name: picks.get(name) or None for name in ("role", "sheet", *FILE_CHOICES)
    }
    return Source(
        str(file["name"]),
        file["contents"],
        columns={field: header for field, header in under("columns/").items() if field in fields},
        where={header: kept or ["*"] for header, kept in under("where/").items()},
        mark=under("mark/"),
        unused=[*under("unused/")],
        is_read_often=True,
        **choices,
    )


def options_of(picks: PickValues) -> ReadOptions:
    chosen: PickValues = {"bin_pattern": "auto"} | {
        name: picks[name] == "on" if spec.kind == "switch" else picks[name]
        for name, spec in specs(ReadOptions).items()
        if picks.get(name)
    }
    return ReadOptions(**chosen)


def picks_of(options: Mapping[str, Any]) -> PickValues:
    return {name: "on" * one if isinstance(one, bool) else one for name, one in options.items()}


def label_of(views: list[FileView]) -> str:
    in_order = sorted(views, key=lambda view: _ORDER.index(view.role))
    names = [*dict.fromkeys(view.name for view in in_order)] or ["No file"]
    return " and ".join(names) if len(names) < 3 else f"{names[0]} and {len(names) - 1} more files"


def files_record(
    files: list[HeldFile], reading: Reading, options: ReadOptions, base: list[TaskRow]
) -> FilesRecord:
    """What the page keeps of a reading, whose rows are `base`."""
    keys = [*(file["key"] for file in files), ""]
    has_totals = any(view.role == "items" and "turnover" in view.columns for view in reading.views)
    names: dict[str, list[str]] = {}
    for view in reading.views:
        names.setdefault(view.role, []).append(view.name)
    picks = picks_of(asdict(options))
    if reading.pattern and reading.pattern.in_use and not reading.pattern.from_columns:
        # Confirmed, so no later file changes the guess.
        picks["bin_pattern"] = reading.pattern.text
    picks["area"], picks["rear_label"] = reading.area, rear_label(reading.rack) or ""
    return {
        "list": [
            {
                "key": file["key"],
                "name": file["name"],
                "upload": file.get("upload", ""),
                "role": view.role,
                "picks": file["picks"] | {"role": view.role},
                "headers": view.headers,
                "account": view.account_in_words,
            }
            # In the order of this reading, which is that of the rows and so of their colours.
            for file, view in zip(files, reading.views, strict=True)
        ],
        "names": {role: ", ".join(own) for role, own in names.items()},
        "picks": picks,
        "mapping": reading.mapping,
        "area": reading.area,
        "base": [
            changed(row, file=keys[origin])
            for row, origin in zip(base, reading.origins, strict=False)
        ],
        "turnover_by_sku": has_totals or reading.order_lines is not None,
        "own_bins": {},
        "period_days": reading.period_days,
    }


def with_files(record: FilesRecord, table: list[TaskRow]) -> tuple[list[TaskRow], list[TaskRow]]:
    """The rows of the last reading and of the table, each with the key of its file.

    The tables of samples lack those keys, and so does all work saved by the second release.
    """
    base = record.get("base", [])
    if base and "file" not in base[0]:
        keys = {file["role"]: file["key"] for file in reversed(record["list"])}
        of_stock = keys.get("stock") or keys.get("goods") or keys.get("orders", "")
        of_inbound, own = keys.get("goods") or of_stock, len(record.get("own", ()))
        base = [
            changed(row, file="" if n < own else of_stock if row["location"] else of_inbound)
            for n, row in enumerate(base)
        ]
    if not base or any("file" in row for row in table):
        return base, table
    pairs = paired(table, base)
    return base, [
        changed(row, file=base[pairs[n]]["file"]) if n in pairs else row
        for n, row in enumerate(table)
    ]
