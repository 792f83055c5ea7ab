"""The options of the put-away study."""

from dataclasses import dataclass

from solver.model.declared import number, text, validate
from solver.studies.replay.days import checked_day

CLASS_NAMES, NO_CLASS = "ABCDEFGHIJ", "-"
RULE_NAMES = {
    "site": "Site’s own rule",
    "random": "Random bin",
    "closest": "Closest open bin",
    "lanes": "Lanes by SKU",
    "abc": "ABC by picks",
    "classes": "Classes by stay",
}


@dataclass(frozen=True)
class PutawayOptions:
    plan_until: str | None = text(
        None,
        "Learn from days before",
        blank="the first two thirds of the days",
        help="a date, as 2026-03-04; the movements from that day on are replayed",
    )
    classes: int = number(
        3, "Classes", 1, len(CLASS_NAMES), whole=True, help="how many classes the rule may have"
    )
    shift_hours: float = number(
        8.0, "Shift", 0.1, 24, unit="h", help="a crane’s working day, which its load is a share of"
    )

    def __post_init__(self) -> None:
        object.__setattr__(self, "plan_until", checked_day(self.plan_until))
        validate(self)
