"""The options of a backtest."""

from dataclasses import dataclass

from solver.model.declared import number, text, validate
from solver.studies.replay.days import checked_day


@dataclass(frozen=True)
class BacktestOptions:
    plan_until: str | None = text(
        None,
        "Plan on lines before",
        blank="the first two thirds of the days",
        help="a date, as 2026-03-04; the lines from that day on are replayed",
    )
    shift_hours: float = number(
        8.0,
        "Shift",
        0.1,
        24,
        unit="h",
        help="a crane’s working day; lines without a time of day are spread over it",
    )
    growth: float = number(
        1.0, "Growth", 0.01, 1000, help="2 packs each day’s lines into half the time"
    )

    def __post_init__(self) -> None:
        object.__setattr__(self, "plan_until", checked_day(self.plan_until))
        validate(self)
