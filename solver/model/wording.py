"""Counts, lists and users' values as they appear in a sentence."""

from collections.abc import Sequence

# Stands in a table where there is no value.
NOTHING = "–"
_LONGEST_VALUE = 40


def quoted(value: object) -> str:
    """A user's value as it appears in a message, shortened if it is long."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    text = text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"
    return f"“{text}”" if isinstance(value, str) else text


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many follow."""
    text = ", ".join(names[:most])
    return text if len(names) <= most else f"{text} and {len(names) - most:,} more"
