"""What `inspect` prints: how a site's files were read."""

from collections.abc import Iterable, Sequence
from typing import Any

from solver.files.goods_file import totals, totals_in_words
from solver.files.reading import FileView, Reading
from solver.files.sources import ROLES
from solver.model.beams import KINDS
from solver.model.loads import count_loads
from solver.model.notices import Notice
from solver.model.wording import counted
from solver.text.racking import bays_in_words, depth_in_words, limit_range, rear_label

_FILE_KEYS = ("name", "role", "sheet", "columns", "rows", "account")


def reading_data(reading: Reading) -> dict[str, Any]:
    rack, pattern = reading.rack, reading.pattern
    return {
        **totals(reading.goods),
        "stock_loads": count_loads(reading.goods)[1],
        "off_rack_rows": reading.off_rack_rows,
        "rack": rack_size(reading.rack.shape),
        "depth": rack.depth,
        "rear_label": rear_label(rack),
        "places_per_bay": rack.places,
        **{f"{kind}_limits_kg": limit_range(rack, reading.bins, kind) for kind in KINDS},
        "fitting_rack": reading.fitting_size and rack_size(reading.fitting_size),
        "listed_bins": _listed_bins(reading),
        "bin_pattern": reading.rack.codes.pattern if reading.rack.codes else None,
        "suggested_pattern": pattern.text if pattern and not pattern.in_use else None,
        "period_days": reading.period_days,
        "dates": _first_and_last_day(reading),
        "movements": None if reading.movements is None else len(reading.movements),
        "area": reading.area or None,
        "areas": [
            {"name": area.name, "bins": area.bins, "rack": rack_size(area.rack)}
            for area in reading.areas
        ],
        "questions": [*map(_question_data, reading.questions)],
        "warnings": reading.warnings,
        "columns": {view.role: view.columns for view in reversed(reading.views)},
        "unused_columns": _unused_columns(reading),
        "files": [{key: getattr(view, key) for key in _FILE_KEYS} for view in reading.views],
    }


def _unused_columns(reading: Reading) -> dict[str, list[dict[str, Any]]]:
    found: dict[str, list[dict[str, Any]]] = {}
    for view in reading.views:
        found.setdefault(view.role, []).extend(
            {"header": header} | ({"values": view.values[header]} if header in view.values else {})
            for header in view.unused_columns
        )
    return found


def _question_data(question: Notice) -> dict[str, Any]:
    flags = [remedy.flag for remedy in question.remedies]
    return {
        "code": question.code,
        "message": question.message,
        "flag": flags[0] if flags else None,
        "other_flags": flags[1:],
    }


def reading_text(reading: Reading) -> str:
    loads, in_stock = count_loads(reading.goods)
    rack, pattern = reading.rack, reading.pattern
    listed = f", {counted(bins, 'listed bin')}" if (bins := _listed_bins(reading)) else ""
    lines = [
        totals_in_words(reading.goods),
        f"Rack {rack}, {counted(rack.aisles, 'aisle')}{listed}: "
        f"{counted(in_stock, 'load')} in stock, {loads - in_stock:,} to place",
        depth_in_words(rack),
        bays_in_words(rack, reading.bins),
        *_areas_text(reading),
    ]
    if days := _first_and_last_day(reading):
        period = counted(int(reading.period_days or 0), "day")
        lines.append(f"Orders from {days[0]} to {days[1]}: {period}")
    if reading.movements is not None:
        putaways = int((reading.movements["direction"] > 0).sum())
        retrievals = counted(len(reading.movements) - putaways, "retrieval")
        lines.append(f"Movements: {counted(putaways, 'put-away')} and {retrievals}")
    if pattern:
        lines.append(f"Bin pattern {pattern.text}{'' if pattern.in_use else ' (only suggested)'}:")
        lines += [f"  {sample}" for sample in pattern.samples_in_words]
    for view in reading.views:
        lines += _file_text(view)
    return "\n".join(lines + notice_lines(reading.notices, reading.questions))


def notice_lines(notices: Iterable[Notice], questions: Sequence[Notice]) -> list[str]:
    """Questions come last, where a terminal leaves them in view."""
    warnings = [f"Warning: {notice}" for notice in notices if notice not in questions]
    return warnings + [f"Question: {question}" for question in questions]


def rack_size(shape: Sequence[int]) -> str:
    return "x".join(map(str, shape))


def _listed_bins(reading: Reading) -> int:
    return len(reading.bins.listed) if reading.bins.has_list else 0


def _areas_text(reading: Reading) -> list[str]:
    if len(reading.areas) < 2:
        return []
    return ["Storage areas:"] + [
        f"  {area.name}: {counted(area.bins, 'bin')} such as {area.example}, "
        f"rack {rack_size(area.rack)}"
        + (" (this one is read)" if area.name == reading.area else "")
        for area in reading.areas
    ]


def _file_text(view: FileView) -> list[str]:
    how = f"sheet {view.sheet}" if view.sheet else view.encoding
    width = max([9, *map(len, view.columns)])
    return [
        f"{ROLES[view.role]}, {view.name} ({how}), {view.account_in_words}",
        *(f"  {field:<{width}} from {header}" for field, header in view.columns.items()),
        *([f"  not used: {', '.join(view.unused_columns)}"] if view.unused_columns else []),
    ]


def _first_and_last_day(reading: Reading) -> list[str] | None:
    if reading.order_lines is None or not reading.period_days:
        return None
    times = reading.order_lines["time"]
    return [f"{time:%Y-%m-%d}" for time in (times.min(), times.max())]
