"""A put-away study as sentences and tables, for both the page and the report."""

from collections import Counter

from components.text.cranes import FEM_HEADER
from components.text.plans import TextTable
from components.text.playback import day_in_words
from solver.model.cranes import fem_cycles
from solver.model.objective import per_hour
from solver.model.rack import Rack
from solver.model.wording import counted
from solver.studies.putaway.options import RULE_NAMES
from solver.studies.results import PutawayRow, PutawayStudy
from solver.text.formatting import NOTHING, duration, figure, fixed, percent
from solver.text.putaway import (
    advised_rule,
    is_double_deep,
    load_in_words,
    proposed_in_words,
    proposed_rule,
    row_of,
    today_in_words,
    today_rule,
    weekly_hours,
)

PUTAWAY_TITLE = "Put-away rule: where should arriving loads go?"


def rules_table(study: PutawayStudy) -> TextTable:
    """Savings are against today's rule, as in the recommendation."""
    today = row_of(study, today_rule(study))
    rows = [
        [
            RULE_NAMES[row["rule"]],
            fixed(row["travel_s"], 2),
            NOTHING if row is today else percent(100 * (1 - row["travel_s"] / today["travel_s"])),
            fixed(weekly_hours(study, row["rule"]), 1),
        ]
        for row in study["rows"]
    ]
    headers = ["Rule", "Travel per movement (s)", "Travel saved", "Crane hours per week"]
    if study.get("has_times"):
        headers.append("Load, busiest hour")
        for shown, row in zip(rows, study["rows"], strict=True):
            shown.append(f"{row['busiest_hour_percent']:,.0f} %")
    if is_double_deep(study):
        headers.append("Relocations per week")
        for shown, row in zip(rows, study["rows"], strict=True):
            shown.append(f"{row['relocations'] / study['later_weeks']:,.0f}")
    return TextTable(headers, rows)


def classes_table(study: PutawayStudy) -> TextTable:
    """The rule to adopt."""
    rule = study["learnt"]
    skus, rows = Counter(rule["sku_classes"].values()), []
    for name in rule["from_s"]:
        stays = [rule["stay_days"][sku] for sku, own in rule["sku_classes"].items() if own == name]
        ends = dict.fromkeys(figure(end(stays)) for end in (min, max) if stays)
        bins = rule["bin_classes"].count(name)
        rows.append([name, f"{skus[name]:,}", " to ".join(ends) or NOTHING, f"{bins:,}"])
    return TextTable(["Class", "SKUs", "Mean stay (days)", "Bins"], rows)


def capacity_in_replay(study: PutawayStudy) -> tuple[str, str]:
    """What the cranes can handle, and where that figure comes from."""
    today, other = (
        (_per_hour(study, today_rule(study)), today_in_words(study)),
        (_per_hour(study, proposed_rule(study)), proposed_in_words(study)),
    )
    advised, rival = (today, other) if advised_rule(study) == today_rule(study) else (other, today)
    capacity = (
        f"With {advised[1]} the cranes can handle {advised[0]} movements per hour "
        f"({rival[0]} with {rival[1]})."
    )
    source = (
        "That counts put-aways and retrievals, in the put-away study’s replay of "
        f"{counted(study['later_days'], 'day')}."
    )
    if any(row.get("dual_percent") for row in study["rows"]):
        source += " Full queues would allow more dual cycles."
    return capacity, f"{source} {load_in_words(study)}"


def cycles_in_replay(study: PutawayStudy, rack: Rack) -> TextTable:
    rules = [row_of(study, rule) for rule in (today_rule(study), proposed_rule(study))]
    cycles = (3600 * row["crane_hours"] / (study["movements"] - row["unplaced"]) for row in rules)
    per_movement = "Crane time per movement (s)" if rack.combines_jobs else "Single cycle (s)"
    rows = [
        [per_movement, *(fixed(cycle, 1) for cycle in cycles)],
        ["Movements per hour, in and out", *(_per_hour(study, row["rule"]) for row in rules)],
        ["Crane hours per week", *(fixed(weekly_hours(study, row["rule"]), 1) for row in rules)],
        *_load_rows(study, rules),
    ]
    if rack.cycles == "dual":
        rows.append(["Movements in dual cycles", *(f"{r['dual_percent']:.0f} %" for r in rules)])
    if busiest := study.get("busiest_day"):
        minutes = (f"{busiest['totals'][row['rule']]['travel_seconds'] / 60:,.0f}" for row in rules)
        rows.append([f"Travel on {day_in_words(busiest['day'])} (min)", *minutes])
    headers, classes = ["", *(RULE_NAMES[row["rule"]] for row in rules)], ["words", "", "best"]
    if not rack.combines_jobs and (fem := fem_cycles(rack)):
        rows = [[*row, NOTHING if n else fixed(fem[0], 1)] for n, row in enumerate(rows)]
        headers, classes = [*headers, FEM_HEADER], [*classes, "gain"]
    return TextTable(headers, rows, classes)


def _load_rows(study: PutawayStudy, rules: list[PutawayRow]) -> list[list[str]]:
    by_day = ["Crane load, busiest day", *(f"{row['peak_load_percent']:,.0f} %" for row in rules)]
    if not study.get("has_times"):
        return [by_day]
    times = (row["p95_retrieval_s"] for row in rules)
    return [
        ["Crane load, busiest hour", *(f"{row['busiest_hour_percent']:,.0f} %" for row in rules)],
        by_day,
        ["Retrieval time, 95th percentile", *(duration(t) if t else NOTHING for t in times)],
    ]


def _per_hour(study: PutawayStudy, rule: str) -> str:
    """When the busiest crane never rests."""
    replayed = study["movements"] - row_of(study, rule)["unplaced"]
    return figure(per_hour(replayed, 3600 * max(study["hours_by_crane"][rule])))
