"""A put-away study in words, for the page, the report and the terminal."""

from solver.model.wording import counted
from solver.studies.results import PutawayRow, PutawayStudy
from solver.text.formatting import figure, percent

_IN_A_SENTENCE = {
    "site": "the site’s own rule",
    "closest": "the closest open bin",
    "lanes": "lanes by SKU",
    "classes": "classes",
    "abc": "ABC by picks",
}
_REPLACED = " Each load that leaves is replaced that night, or sooner if it is needed."
# A smaller difference would be shown as 0.0 %.
_NOTICED_PERCENT = 0.05


def row_of(study: PutawayStudy, rule: str) -> PutawayRow:
    return next(row for row in study["rows"] if row["rule"] == rule)


def today_rule(study: PutawayStudy) -> str:
    """Where the log names no bins, the closest open bin stands for what the site does today."""
    return "site" if study["rows"][0]["rule"] == "site" else "closest"


def today_in_words(study: PutawayStudy) -> str:
    return _IN_A_SENTENCE[today_rule(study)]


def proposed_rule(study: PutawayStudy) -> str:
    """The rule that is shown beside today's."""
    return "lanes" if study["recommended"] == "lanes" else "classes"


def proposed_in_words(study: PutawayStudy) -> str:
    return _IN_A_SENTENCE[proposed_rule(study)]


def is_double_deep(study: PutawayStudy) -> bool:
    return any(row["rule"] == "lanes" for row in study["rows"])


def saving_against(study: PutawayStudy, rule: str, own: str = "classes") -> float:
    """By how many per cent the rule `own` travels less than `rule`."""
    return 100 * (1 - row_of(study, own)["travel_s"] / row_of(study, rule)["travel_s"])


def weekly_hours(study: PutawayStudy, rule: str) -> float:
    return row_of(study, rule)["crane_hours"] / study["later_weeks"]


def findings(study: PutawayStudy) -> list[str]:
    """The recommendation, and then the sentences that back it."""
    if not study["rows"]:
        return ["The study was stopped before it had compared the rules."]
    return [recommendation(study), evidence(study), rule_in_words(study)]


def recommendation(study: PutawayStudy) -> str:
    if study["too_short"]:
        return "This log is too short to judge a put-away rule, so the figures are only a hint."
    if study["recommended"] == "site":
        return "Keep the site’s own rule: neither classes nor the closest open bin beat it."
    if study["recommended"] == "closest":
        return "Use the closest open bin: classes do not clearly beat it on this log."
    today, rule = today_rule(study), proposed_rule(study)
    saving = saving_against(study, today, rule)
    if saving < _NOTICED_PERCENT and rule == "lanes":
        return "Filling lanes by SKU beats the closest open bin, but not the site’s own rule."
    if saving < _NOTICED_PERCENT:
        return "Classes by length of stay beat the closest open bin, but not the site’s own rule."
    hours = round(weekly_hours(study, today), 1) - round(weekly_hours(study, rule), 1)
    saved = f", or {hours:,.1f} crane hours per week" if hours > 0 else ""
    gain = f"crane travel by {percent(saving)} against {today_in_words(study)}{saved}"
    if rule == "lanes":
        return f"Filling lanes by SKU cuts {gain}."
    return f"Classes by length of stay cut {gain}."


def evidence(study: PutawayStudy) -> str:
    def compared(rule: str) -> str:
        saving = saving_against(study, rule)
        if abs(saving) < _NOTICED_PERCENT:
            return f"as much as {_IN_A_SENTENCE[rule]}"
        return (
            f"{percent(abs(saving))} {'less' if saving > 0 else 'more'} than {_IN_A_SENTENCE[rule]}"
        )

    simpler = compared("closest")
    if is_double_deep(study):
        simpler += f", {compared('lanes')}"
    replaced = _REPLACED * study["from_order_lines"]
    return (
        f"On {counted(study['later_days'], 'later day')} that they did not learn from, classes "
        f"travel {simpler} and {compared('abc')}. A load stays in its bin for "
        f"{figure(study['mean_stay_days'])} days on average.{replaced}"
    )


def rule_in_words(study: PutawayStudy) -> str:
    if proposed_rule(study) == "lanes":
        return (
            "The rule: put each load in front of a load of the same SKU, or else in the rear bin "
            "of the quickest empty lane. Mix two SKUs in a lane only if no lane is empty."
        )
    new_skus = f"A SKU that is not in the table has class {study['learnt']['new_sku_class']}."
    if is_double_deep(study):
        return (
            "The rule: put each load in front of a load of the same SKU. Otherwise put it in the "
            "rear bin of the quickest empty lane of its SKU’s class or of a slower one, and "
            "failing that of the slowest empty lane of a quicker class. Mix two SKUs in a lane "
            f"only if no lane is empty. {new_skus}"
        )
    return (
        "The rule: put each load in the quickest free bin of its SKU’s class or of a slower one, "
        f"and failing that in the slowest free bin of a quicker class. {new_skus}"
    )
