"""A put-away study as sentences and tables, for both the page and the report."""

from collections import Counter

from components.text.cranes import FEM_HEADER
from components.text.plans import TextTable
from solver.model.cranes import fem_cycles
from solver.model.rack import Rack
from solver.model.wording import counted
from solver.studies.putaway.options import RULE_NAMES
from solver.studies.results import PutawayStudy
from solver.text.formatting import NOTHING, figure, fixed, percent
from solver.text.putaway import row_of, today_in_words, today_rule, weekly_hours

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
    return TextTable(
        ["Rule", "Travel per movement (s)", "Travel saved", "Crane hours per week"], rows
    )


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
    today, classes = (_per_hour(study, rule) for rule in (today_rule(study), "classes"))
    capacity = (
        f"With classes the cranes can handle {classes} movements per hour "
        f"({today} with {today_in_words(study)})."
    )
    source = (
        "That counts put-aways and retrievals, and comes from the put-away study’s replay of "
        f"{counted(study['later_days'], 'day')}."
    )
    return capacity, source


def cycles_in_replay(study: PutawayStudy, rack: Rack) -> TextTable:
    rules = [row_of(study, rule) for rule in (today_rule(study), "classes")]
    cycles = (3600 * row["crane_hours"] / (study["movements"] - row["unplaced"]) for row in rules)
    rows = [
        ["Single cycle (s)", *(fixed(cycle, 1) for cycle in cycles)],
        ["Movements per hour, in and out", *(_per_hour(study, row["rule"]) for row in rules)],
        ["Crane hours per week", *(fixed(weekly_hours(study, row["rule"]), 1) for row in rules)],
        ["Highest load of a crane", *(f"{row['peak_load_percent']:,.0f} %" for row in rules)],
    ]
    headers, classes = ["", *(RULE_NAMES[row["rule"]] for row in rules)], ["words", "", "best"]
    if fem := fem_cycles(rack):
        rows = [[*row, NOTHING if n else fixed(fem[0], 1)] for n, row in enumerate(rows)]
        headers, classes = [*headers, FEM_HEADER], [*classes, "gain"]
    return TextTable(headers, rows, classes)


def _per_hour(study: PutawayStudy, rule: str) -> str:
    """When the busiest crane never rests."""
    replayed = study["movements"] - row_of(study, rule)["unplaced"]
    return figure(replayed / max(study["hours_by_crane"][rule]))
