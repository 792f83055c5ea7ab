"""The figures of a put-away study, its recommendation, and what the reader should know."""

from typing import NamedTuple

import numpy as np

from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.rack import NONE, Floats
from solver.model.wording import counted
from solver.studies.putaway.classes import ClassRule
from solver.studies.putaway.comparison import RuleComparison
from solver.studies.putaway.options import CLASS_NAMES, NO_CLASS, RULE_NAMES
from solver.studies.replay.cranes import trips_in_words
from solver.studies.replay.jobs import working_seconds
from solver.studies.results import ClassRuleData, LearntRule, PutawayRow, PutawayStudy, PutawayWeek

# A rule replaces a simpler one only if it travels this much less. Less is within the noise.
_WORTH_ADOPTING = 0.005
_ADOPTABLE = "lanes", "classes", "site"
# A rule is judged only if both parts of the log last this long, and at least one mean stay.
_FEWEST_DAYS, _FEWEST_MOVEMENTS = 5, 200
_BUSIEST_HOUR = (
    " Its load in the busiest hour is the most work that arrives for it in one hour of the clock."
)


class _Figures(NamedTuple):
    travel: float
    travel_by_week: Floats
    hours_by_crane: Floats
    peak_load_by_crane: Floats
    dual_percent: float
    relocations: int
    busiest_hour_by_crane: Floats
    p95_retrieval: float | None


def summary(comparison: RuleComparison) -> PutawayStudy:
    log, storage, later = comparison.log, comparison.storage, comparison.later
    week_of = (log.day[later] - comparison.until) // 7
    movements_by_week = np.bincount(week_of)
    figures = {name: _figures(comparison, name) for name in comparison.rules}
    rows = [_row(comparison, name, figures) for name in comparison.rules]
    cranes = np.flatnonzero(
        np.bincount(storage.rack.aisle_of, storage.usable)
        + sum(one.hours_by_crane for one in figures.values())
    )
    days, busiest = int(log.day[-1]) + 1, comparison.busiest_day
    weeks = [
        PutawayWeek(
            first_day=log.date(comparison.until + 7 * week),
            days=min(7, days - comparison.until - 7 * week),
            movements=int(movements_by_week[week]),
            travel_s={name: float(one.travel_by_week[week]) for name, one in figures.items()},
        )
        for week in np.flatnonzero(movements_by_week).tolist()
    ]
    stay, too_short = comparison.learnt.history.mean_stay, _too_short(comparison)
    notices = [*log.notices, *storage.notices, *_not_replayed(comparison), *too_short]
    is_new = ~comparison.tested.history.is_known[log.sku[log.load[later]]]
    return {
        "study": "putaway",
        "movements": later.stop - later.start,
        "mean_stay_days": stay,
        "recommended": _recommended(
            {row["rule"]: (row["travel_s"], row["unplaced"]) for row in rows}
        ),
        "rows": rows,
        "tested": _rule_data(comparison, comparison.tested),
        "learnt": _learnt_data(comparison),
        "plan_until": log.date(comparison.until),
        "earlier_days": comparison.until,
        "later_days": days - comparison.until,
        "later_weeks": log.weeks_from(comparison.until),
        "new_sku_percent": 100 * float(is_new.mean()),
        "too_short": bool(too_short),
        "from_order_lines": any(one.code == "replaced_at_night" for one in notices),
        "weeks": weeks,
        "cranes": [str(storage.rack.labels.aisles[crane]) for crane in cranes],
        "hours_by_crane": {n: one.hours_by_crane[cranes].tolist() for n, one in figures.items()},
        "peak_load_by_crane": {
            name: one.peak_load_by_crane[cranes].tolist() for name, one in figures.items()
        },
        "has_times": comparison.has_times,
        "own_bin_percent": comparison.own_bin_percent,
        "busiest_hour_by_crane": {
            name: one.busiest_hour_by_crane[cranes].tolist() for name, one in figures.items()
        },
        "busiest_day": {
            "day": log.date(log.day[busiest.start]),
            "totals": {name: comparison.replay(name, busiest).totals() for name in figures},
        },
        "warnings": [notice.message for notice in notices],
        "stopped": False,
        "note": _note(comparison),
    }


def _figures(comparison: RuleComparison, name: str) -> _Figures:
    replay, log = comparison.replay(name), comparison.log
    if not len(replay.crane):
        template = "Under the rule “{rule}”, no later movement finds a free bin within the rules."
        raise InputError(Notice("no_bin_free", template, field="rules", rule=RULE_NAMES[name]))
    week, travel = (replay.jobs.day - comparison.until) // 7, replay.travel
    weeks = (int(log.day[-1]) - comparison.until) // 7 + 1
    busy = replay.busy_seconds()
    working = working_seconds(replay.jobs, comparison.options.shift_hours)[:, None]
    retrieval_times = replay.lead_times()[~replay.jobs.is_putaway]
    return _Figures(
        float(travel.mean()),
        np.bincount(week, travel, weeks) / np.maximum(np.bincount(week, minlength=weeks), 1),
        busy.sum(axis=0) / 3600,
        100 * (busy / working).max(axis=0),
        100 * float(replay.is_paired.mean()),
        replay.jobs.relocations,
        100 * replay.busiest_hours(),
        float(np.percentile(retrieval_times, 95)) if len(retrieval_times) else None,
    )


def _row(comparison: RuleComparison, name: str, figures: dict[str, _Figures]) -> PutawayRow:
    own = figures[name]
    return {
        "rule": name,
        "travel_s": own.travel,
        "crane_hours": float(own.hours_by_crane.sum()),
        "travel_saved_percent": 100 * (1 - own.travel / figures["closest"].travel),
        "peak_load_percent": float(own.peak_load_by_crane.max()),
        "unplaced": len(comparison.unplaced(name)),
        "dual_percent": own.dual_percent,
        "relocations": own.relocations,
        "busiest_hour_percent": float(own.busiest_hour_by_crane.max()),
        "p95_retrieval_s": own.p95_retrieval,
    }


def _recommended(figures: dict[str, tuple[float, int]]) -> str:
    """`figures` has each rule's mean travel, and its movements without a bin."""
    best = "closest"
    for rival in (name for name in _ADOPTABLE if name in figures):
        (travel, unplaced), (best_travel, best_unplaced) = figures[rival], figures[best]
        if travel < best_travel * (1 - _WORTH_ADOPTING) and unplaced <= best_unplaced:
            best = rival
    return best


def rule_to_use(comparison: RuleComparison) -> str:
    """The study's recommendation alone. Classes need a log that is long enough to judge them."""
    names = [name for name in ("closest", *_ADOPTABLE) if name in comparison.rules]
    figures = {}
    for name in (name for name in names if name != "classes" or not _too_short(comparison)):
        comparison.replay_under(name)
        travel = comparison.jobs[name].placed().travel(comparison.storage.rack)
        figures[name] = float(travel.mean()), len(comparison.unplaced(name))
    return _recommended(figures)


def _rule_data(comparison: RuleComparison, rule: ClassRule) -> ClassRuleData:
    skus, storage = comparison.log.skus, comparison.storage
    known = np.flatnonzero(rule.history.is_known).tolist()
    return {
        "sku_classes": {skus[n].id: CLASS_NAMES[rule.sku_class[n]] for n in known},
        "new_sku_class": CLASS_NAMES[rule.new_class],
        "from_s": {
            name: float(storage.times[rank : storage.ranking.tier_end[rank]].min())
            for name, rank in zip(CLASS_NAMES, rule.first_rank, strict=False)
        },
    }


def _learnt_data(comparison: RuleComparison) -> LearntRule:
    rule, storage = comparison.learnt, comparison.storage
    letters = np.array([*CLASS_NAMES])[np.searchsorted(rule.first_rank, storage.rank, "right") - 1]
    known = np.flatnonzero(rule.history.is_known).tolist()
    return {
        **_rule_data(comparison, rule),
        "stay_days": {comparison.log.skus[n].id: float(rule.history.stay[n]) for n in known},
        "bin_classes": "".join(np.where(storage.usable, letters, NO_CLASS)),
    }


def _too_short(comparison: RuleComparison) -> list[Notice]:
    log, later = comparison.log, comparison.later
    stay, days = comparison.learnt.history.mean_stay, int(log.day[-1]) + 1
    needed = max(_FEWEST_DAYS, round(stay))
    if (
        min(comparison.until, days - comparison.until) >= needed
        and min(later.start, later.stop - later.start) >= _FEWEST_MOVEMENTS
        and log.is_putaway[later].any()
    ):
        return []
    template = (
        "The log is too short to judge a rule. It has {earlier:count day} to learn from and "
        "{later:count day} with {movements:count movement} to replay, and a load stays "
        "{stay:,.1f} days on average. Each part needs at least {needed:,} days and {fewest} "
        "movements, with put-aways among them."
    )
    notice = Notice(
        "log_too_short",
        template,
        earlier=comparison.until,
        later=days - comparison.until,
        movements=later.stop - later.start,
        stay=stay,
        needed=needed,
        fewest=_FEWEST_MOVEMENTS,
    )
    return [notice]


def _in_other_lanes(comparison: RuleComparison) -> int:
    """How many put-aways of the site's own rule could not go to the lane that the log names."""
    jobs, rank = comparison.jobs["site"], comparison.storage.rank
    named = comparison.log.named_cell[comparison.later]
    is_compared = jobs.is_putaway & (named != NONE) & (jobs.cell != NONE)
    return int((is_compared & (rank[named] != rank[jobs.cell])).sum())


def _not_replayed(comparison: RuleComparison) -> list[Notice]:
    log, notices = comparison.log, []
    if "site" in comparison.rules and (count := comparison.unnamed_putaways):
        template = (
            "The log names no bin for {count:count later put-away}. The site’s own rule is "
            "replayed with the closest open bin for {count:agree it|them}."
        )
        notices.append(Notice("unnamed_bins", template, count=count))
    if "site" in comparison.rules and (count := _in_other_lanes(comparison)):
        template = (
            "For {count:count later put-away}, the bin that the log names is not free or would "
            "overload its beam or bay. The site’s own rule is replayed with the closest open bin "
            "for {count:agree it|them}."
        )
        notices.append(Notice("named_bins_not_used", template, count=count))
    if not comparison.storage.is_plain and (count := comparison.missing_at_start()):
        template = (
            "Before {day}, {count:count load} found no bin within the rules and limits. The later "
            "days start without {count:agree it|them}, so the real rack is fuller."
        )
        day = log.date(comparison.until)
        notices.append(Notice("stock_without_bin", template, count=count, day=day))
    template = (
        "Under “{rule}”, some loads find no free bin within the rules and limits, first on {day} "
        "({ids:list}). The figures of that rule leave out {count:count movement}."
    )
    for name in comparison.rules:
        if len(movements := comparison.unplaced(name)):
            ids = [log.skus[n].id for n in np.unique(log.sku[log.load[movements]])]
            day, rule = log.date(log.day[movements[0]]), RULE_NAMES[name]
            notices.append(
                Notice("no_bin_free", template, rule=rule, day=day, ids=ids, count=len(movements))
            )
    return notices


def _note(comparison: RuleComparison) -> str:
    log, later, rack = comparison.log, comparison.later, comparison.storage.rack
    start = "All start from the rack that the closest open bin had left."
    if "site" in comparison.rules:
        start = "All start from the rack that the log’s own bins had left."
    elif rack.depth > 1:
        start = (
            "The rules that fill lanes by SKU start from a rack that was filled in that way, and "
            "the others from the rack that the closest open bin had left."
        )
    if rack.cycles == "dual":
        start += " If the log’s times are completions, it understates the share of dual cycles."
    travel = "Travel is one way, and is the mean over put-aways and retrievals."
    if rack.depth > 1:
        travel += " It includes the time to relocate a load that stands in front of the wanted one."
    hour = _BUSIEST_HOUR if comparison.has_times else ""
    return (
        f"The rules were learnt from {counted(later.start, 'movement')} before "
        f"{log.date(comparison.until)}, and replayed on the {later.stop - later.start:,} from then "
        f"on, {trips_in_words(rack)}. {start} {travel} A crane’s load is its share of "
        f"a shift of {comparison.options.shift_hours:g} h, or of the time from the day’s first "
        f"movement to its last where that is longer.{hour}"
    )
