"""The one error that bad input raises, and the checks that feed it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

_FAULTS_IN_MESSAGE = 50


@dataclass(frozen=True)
class Fault:
    """One thing wrong. `row` (from 0) and `field` locate it in the goods table or a control."""

    message: str
    field: str | None = None
    row: int | None = None


class InputError(ValueError):
    """Input that cannot be planned. `faults` holds every cause found."""

    def __init__(self, faults: str | Iterable[Fault]) -> None:
        self.faults = (Fault(faults),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def messages(self) -> list[str]:
        lines = [fault.message for fault in self.faults[:_FAULTS_IN_MESSAGE]]
        if len(self.faults) > len(lines):
            lines.append(f"… and {len(self.faults) - len(lines):,} more.")
        return lines

    def __str__(self) -> str:
        return "\n".join(self.messages())


def refuse(faults: Iterable[Fault | None]) -> None:
    """Raise if there is any fault, with all of them at once."""
    found = [fault for fault in faults if fault is not None]
    if found:
        raise InputError(found)


def number_fault(
    value: Any, label: str, field: str, low: float, high: float, *, whole: bool = False
) -> Fault | None:
    """A fault unless `value` is a number from `low` to `high`."""
    if (
        (type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool)))
        and low <= value <= high
        and (not whole or value == math.floor(value))
    ):
        return None
    kind = "a whole number" if whole else "a number"
    found = "it is empty" if value is None or value == "" else f"it is {quoted(value)}"
    return Fault(f"{label} must be {kind} from {low:,.15g} to {high:,.15g}; {found}.", field)


def quoted(value: object) -> str:
    """A user's value as it appears in a message, cut if long."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    text = text if len(text) <= 40 else text[:39] + "…"
    return f"“{text}”" if isinstance(value, str) else text


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many follow."""
    text = ", ".join(names[:most])
    return text if len(names) <= most else f"{text} and {len(names) - most:,} more"
