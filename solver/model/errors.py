"""The one error that bad input raises, and the checks that feed it."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

from solver.model.notices import Notice

_FAULTS_IN_MESSAGE = 50


class InputError(ValueError):
    """Input that cannot be planned. `faults` holds every cause found."""

    def __init__(self, faults: Notice | Iterable[Notice] | str) -> None:
        if isinstance(faults, str):
            # A program that uses rackplan may raise this error with a text of its own.
            faults = Notice("other", "{text}", text=faults)
        self.faults = (faults,) if isinstance(faults, Notice) else tuple(faults)
        super().__init__(self.faults)

    def messages(self) -> list[str]:
        """For the page: without the command line's flags."""
        return [fault.message for fault in self._first_faults()]

    def __str__(self) -> str:
        return "\n".join(map(str, self._first_faults()))

    def _first_faults(self) -> list[Notice]:
        first = list(self.faults[:_FAULTS_IN_MESSAGE])
        if more := len(self.faults) - len(first):
            first.append(Notice("more_faults", "… and {more:,} more.", more=more))
        return first


def refuse(faults: Iterable[Notice | None]) -> None:
    """Raise if there is any fault, with all of them at once."""
    found = [fault for fault in faults if fault is not None]
    if found:
        raise InputError(found)


def number_fault(
    value: Any, label: str, field: str, low: float, high: float, *, whole: bool = False
) -> Notice | None:
    """A fault unless `value` is a number from `low` to `high`."""
    if (
        (type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool)))
        and low <= value <= high
        and (not whole or value == math.floor(value))
    ):
        return None
    kind = "a whole number" if whole else "a number"
    found = "it is empty." if value is None or value == "" else "it is {value:quote}."
    template = "{label} must be " + kind + " from {low:,.15g} to {high:,.15g}; " + found
    return Notice("bad_number", template, field=field, label=label, low=low, high=high, value=value)
