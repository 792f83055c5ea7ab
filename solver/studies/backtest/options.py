"""The options of a backtest."""

from dataclasses import dataclass
from datetime import date

from solver.model.declared import number, text, validate
from solver.model.errors import InputError
from solver.model.notices import Notice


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
        if isinstance(self.plan_until, date):
            object.__setattr__(self, "plan_until", f"{self.plan_until:%Y-%m-%d}")
        validate(self)
        written = (self.plan_until or "").strip()
        try:
            day = date.fromisoformat(written).isoformat() if written else None
        except ValueError:
            template = "The day to plan until must be written as 2026-03-04, not {text:quote}."
            fault = Notice("bad_date", template, field="plan_until", text=written)
            raise InputError(fault) from None
        object.__setattr__(self, "plan_until", day)
