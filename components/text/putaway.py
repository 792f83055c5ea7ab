"""A put-away study as tables of text, for both the page and the report."""

from collections import Counter

from components.text.plans import TextTable
from solver.studies.putaway.options import RULE_NAMES
from solver.studies.results import PutawayStudy
from solver.text.formatting import NOTHING, figure, fixed, percent
from solver.text.putaway import weekly_hours

PUTAWAY_TITLE = "Put-away rule: where should arriving loads go?"


def rules_table(study: PutawayStudy) -> TextTable:
    def change(saving: float) -> str:
        return "+" * (round(saving, 1) < 0) + percent(-saving)

    rows = [
        [
            RULE_NAMES[row["rule"]],
            fixed(row["travel_s"], 2),
            NOTHING if row["rule"] == "closest" else change(row["travel_saved_percent"]),
            fixed(weekly_hours(study, row["rule"]), 1),
        ]
        for row in study["rows"]
    ]
    return TextTable(["Rule", "Travel (s)", "Against closest", "Crane hours per week"], rows)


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
