"""Numbers as they are shown: figures, percentages, changes and durations."""

import math

from solver.model.wording import NOTHING

# A duration is given in the next larger unit from this many seconds or minutes.
_NEXT_UNIT_FROM = 90


def figure(value: float) -> str:
    """A positive value with at least two significant digits, so that it never reads as 0."""
    if value >= 9.95:
        return f"{value:,.0f}"
    return f"{value:.2g}" if value >= 0.01 or value == 0 else "under 0.01"


def fixed(value: float | None, digits: int, unit: str = "") -> str:
    """With this many decimals, and a true minus sign."""
    return NOTHING if value is None else f"{value:z,.{digits}f}".replace("-", "−") + unit


def percent(value: float | None, digits: int = 1) -> str:
    """`value` is already in per cent."""
    return fixed(value, digits, " %")


def change(before: float | None, after: float | None, digits: int, unit: str = "") -> str:
    """The difference between the two figures as they are shown, so that a table adds up."""
    if before is None or after is None:
        return NOTHING
    difference = round(after, digits) - round(before, digits)
    return "+" * (difference > 0) + fixed(difference, digits, unit)


def duration(seconds: float) -> str:
    if seconds < _NEXT_UNIT_FROM:
        return f"{seconds:.0f} s"
    minutes = seconds / 60
    return f"{figure(minutes)} min" if minutes < _NEXT_UNIT_FROM else f"{figure(minutes / 60)} h"


def share_percent(share: float) -> str:
    """A proven share. It is rounded down, so that it claims no more than is proven."""
    return f"{math.floor(share * 1000) / 10:g} %" if share > 0.99 else f"{int(share * 100)} %"


def gap_percent(gap: float) -> str:
    """A proven gap. It is rounded up, so that it claims no more than is proven."""
    return f"{math.ceil(gap * 1000) / 10:,.1f} %"


def multiple(factor: float) -> str:
    """A growth factor. It is rounded down, so that it claims no more than the cranes can do."""
    steps = 10 if factor >= 1 else 100
    return f"{math.floor(factor * steps + 1e-9) / steps:,g} ×"


def before_after(values: tuple[float, float], unit: str = "") -> tuple[str, str, str]:
    """Today's figure, the plan's, and the size of their difference, which subtract exactly.

    The difference is rounded from its true value, so the plan's figure may be one digit off.
    """
    before, after = values
    size = abs(before - after)
    digits = 0 if min(before, after) >= 100 and not 0 < size < 9.95 else 2 if 0 < size < 0.95 else 1
    shown, saved = round(before, digits), round(before - after, digits)
    today, planned, difference = (
        fixed(x, digits, unit) for x in (shown, shown - saved, abs(saved))
    )
    return today, planned, difference


def payback(days: float) -> str:
    """Rounded up, so that it promises no more than was computed."""
    if days > 2 * 365:
        return f"{figure(days / 365)} years"
    whole = max(math.ceil(days - 1e-9), 1)
    return "1 day" if whole == 1 else f"{whole:,} days"


def money(amount: float, currency: str) -> str:
    """An estimate, to three significant digits."""
    size = float(f"{abs(amount):.3g}")
    number = f"{size:,.0f}" if size >= 10 else f"{size:.2f}"
    return "−" * (amount < 0) + with_currency(number, currency)


def with_currency(number: str, currency: str) -> str:
    """A symbol goes before the number, and a code after it."""
    currency = currency.strip()
    is_symbol = len(currency) == 1 and not currency.isalpha()
    return currency + number if is_symbol else f"{number} {currency}".strip()
