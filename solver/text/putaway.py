"""A put-away study in words, for the page, the report and the terminal."""

from solver.model.wording import counted
from solver.studies.results import PutawayRow, PutawayStudy
from solver.text.formatting import duration, figure, multiple, percent

_IN_A_SENTENCE = {
    "site": "the site’s own rule",
    "closest": "the closest open bin",
    "lanes": "lanes by SKU",
    "classes": "classes",
    "abc": "ABC by picks",
}
_REPLACED = "Each load that leaves is replaced that night, or sooner if it is needed."
_SAVES = {
    "classes": "Classes by length of stay cut",
    "lanes": "Filling lanes by SKU cuts",
    "closest": "The closest open bin cuts",
}
# A smaller difference would be shown as 0.0 %.
_NOTICED_PERCENT = 0.05


def row_of(study: PutawayStudy, rule: str) -> PutawayRow:
    return next(row for row in study["rows"] if row["rule"] == rule)


def today_rule(study: PutawayStudy) -> str:
    """Where the log names no bins, the closest open bin stands for what the site does today."""
    return "site" if study["rows"][0]["rule"] == "site" else "closest"


def today_in_words(study: PutawayStudy) -> str:
    return _IN_A_SENTENCE[today_rule(study)]


def advised_rule(study: PutawayStudy) -> str:
    """The recommended rule, or today's where the change would save nothing."""
    today, rule = today_rule(study), study["recommended"]
    return rule if saving_against(study, today, rule) >= _NOTICED_PERCENT else today


def changes_the_rule(study: PutawayStudy) -> bool:
    return not study["too_short"] and advised_rule(study) != today_rule(study)


def advises_classes(study: PutawayStudy) -> bool:
    return changes_the_rule(study) and advised_rule(study) == "classes"


def proposed_rule(study: PutawayStudy) -> str:
    """The rule that is shown beside today's: the advised one, or else today's nearest rival."""
    today = today_rule(study)
    if (rule := advised_rule(study)) != today:
        return rule
    rivals = [row for row in study["rows"] if row["rule"] in _SAVES and row["rule"] != today]
    return min(rivals, key=lambda row: row["travel_s"])["rule"]


def proposed_in_words(study: PutawayStudy) -> str:
    return _IN_A_SENTENCE[proposed_rule(study)]


def is_double_deep(study: PutawayStudy) -> bool:
    return any(row["rule"] == "lanes" for row in study["rows"])


def saving_against(study: PutawayStudy, rule: str, own: str = "classes") -> float:
    """By how many per cent the rule `own` travels less than `rule`."""
    return 100 * (1 - row_of(study, own)["travel_s"] / row_of(study, rule)["travel_s"])


def weekly_hours(study: PutawayStudy, rule: str) -> float:
    return row_of(study, rule)["crane_hours"] / study["later_weeks"]


def busiest_hour(study: PutawayStudy, rule: str) -> float | None:
    """The highest load of a crane in one hour, in per cent. None if the log has no times."""
    return row_of(study, rule).get("busiest_hour_percent") if study.get("has_times") else None


def compared_with_today(study: PutawayStudy, rule: str) -> str:
    return _compared(study, rule, today_rule(study))


def _compared(study: PutawayStudy, own: str, rule: str) -> str:
    saving, name = saving_against(study, rule, own), _IN_A_SENTENCE[rule]
    if abs(saving) < _NOTICED_PERCENT:
        return f"the same as with {name}"
    return f"{percent(abs(saving))} {'less' if saving > 0 else 'more'} than with {name}"


def findings(study: PutawayStudy) -> list[str]:
    """The recommendation, and then the sentences that back it."""
    if not study["rows"]:
        return ["The study was stopped before it had compared the rules."]
    load = f"{load_in_words(study)} {growth_in_words(study)}"
    return [recommendation(study), evidence(study), load, rule_in_words(study)]


def recommendation(study: PutawayStudy) -> str:
    if study["too_short"]:
        return "This log is too short to judge a put-away rule, so the figures are only a hint."
    today, rule = today_rule(study), advised_rule(study)
    if rule == "site":
        return "Keep the site’s own rule: no other rule clearly beats it on this log."
    if rule == today:
        return "Use the closest open bin: no other rule clearly beats it on this log."
    hours = round(weekly_hours(study, today), 1) - round(weekly_hours(study, rule), 1)
    saved = f", or {hours:,.1f} crane hours per week" if hours > 0 else ""
    saving = percent(saving_against(study, today, rule))
    return f"{_SAVES[rule]} crane travel by {saving} against {today_in_words(study)}{saved}."


def evidence(study: PutawayStudy) -> str:
    """The advised rule against each of the others, today's first."""
    own = advised_rule(study)
    rivals = [row["rule"] for row in study["rows"] if row["rule"] not in (own, "random")]
    *others, last = (_compared(study, own, rule) for rule in rivals)
    sentences = [
        f"On {counted(study['later_days'], 'later day')} that the rules did not learn from, travel "
        f"with {_IN_A_SENTENCE[own]} is {', '.join(others)} and {last}.",
        f"A load stays in its bin for {figure(study['mean_stay_days'])} days on average.",
    ]
    if (share := study.get("own_bin_percent")) is not None:
        sentences.append(f"In the log, {share:.0f} % of the loads went back to their own bins.")
    return " ".join([*sentences, _REPLACED] if study["from_order_lines"] else sentences)


def load_in_words(study: PutawayStudy) -> str:
    """The cranes' load under the advised rule."""
    rule = advised_rule(study)
    row, hour = row_of(study, rule), busiest_hour(study, rule)
    day = f"{row['peak_load_percent']:,.0f} % on the busiest day"
    if hour is None:
        return f"The highest load of a crane is {day}."
    text = f"The highest load of a crane is {hour:,.0f} % in the busiest hour, and {day}."
    if hour > 100 and (wait := row.get("p95_retrieval_s")):
        text += f" Jobs queue in such hours, and 95 % of retrievals take at most {duration(wait)}."
    return text


def growth_in_words(study: PutawayStudy) -> str:
    """The growth at which the load under the advised rule reaches 100 %."""
    rule = advised_rule(study)
    day = f"{multiple(100 / row_of(study, rule)['peak_load_percent'])} the busiest day’s work"
    if (hour := busiest_hour(study, rule)) is None:
        return f"The cranes keep up with {day}."
    return f"The cranes keep up with {multiple(100 / hour)} the busiest hour’s work, and {day}."


def rule_in_words(study: PutawayStudy) -> str:
    """The advised rule, as a WMS would be set up."""
    rule = advised_rule(study)
    if rule == "site":
        return "The rule: let the WMS go on choosing bins as it does today."
    if rule == "closest":
        place = "lane that has room" if is_double_deep(study) else "free bin"
        return f"The rule: put each load in the quickest {place}, whatever its SKU."
    if rule == "lanes":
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
