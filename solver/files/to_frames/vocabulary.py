"""The words of vocabulary.toml, all languages together, in the form that text is compared in."""

import re
import tomllib
import unicodedata
from functools import cache
from itertools import pairwise
from pathlib import Path

from solver.model.expiring import expiring_cache

_LANGUAGES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_POUND = 0.45359237
# Unicode does not treat these as a letter with an accent.
_PLAIN_LETTERS = str.maketrans("đĐłŁı", "dDlLi")


def words(text: str) -> list[str]:
    """In lower case and without accents; `itemCode` is two."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return re.findall(r"[a-z]+|[^\W\d_a-z]+", without_accents(text).casefold())


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    # Korean syllables were taken apart too, and are put together again.
    return unicodedata.normalize("NFC", text).translate(_PLAIN_LETTERS)


def key(text: str) -> str:
    """A cell's text as it is looked up: its words, or the text itself if it has a digit."""
    return text if re.search(r"\d", text) else "".join(words(text)) or text


def entries(block: str, name: str) -> list[str]:
    """What each language has under `name` in a block."""
    found = (language.get(block, {}).get(name) for language in _LANGUAGES.values())
    return [entry for entry in found if entry]


def spellings(name: str) -> list[str]:
    """The terms of that name as they are written."""
    return [term.strip() for entry in entries("cells", name) for term in entry.split(",")]


def names_in(block: str) -> list[str]:
    return [*{name: None for language in _LANGUAGES.values() for name in language.get(block, {})}]


@cache
def terms(name: str, block: str = "cells") -> tuple[str, ...]:
    return tuple(key(term.strip()) for entry in entries(block, name) for term in entry.split(","))


def mentions(text: str, name: str) -> bool:
    """Whether one of the text's words is among the terms of that name."""
    return has_word(text, _any_term(name))


@cache
def _any_term(name: str) -> str:
    return "|".join(map(re.escape, terms(name)))


def has_word(text: str, pattern: str) -> bool:
    # Chinese, Japanese and Korean join their words, so there a part of a word counts.
    return bool(pattern) and any(
        (re.search if word >= "\u2e80" else re.fullmatch)(pattern, word) for word in _phrases(text)
    )


@expiring_cache(4096)
def _phrases(text: str) -> list[str]:
    """The words, and each two neighbours joined: Vietnamese writes one word as two."""
    found = words(text[:200])
    return found + [one + other for one, other in pairwise(found)]


def _spelled(factors: dict[str, float]) -> dict[str, float]:
    return {term: factor for unit, factor in factors.items() for term in terms(unit, "units")}


KILOGRAMS_IN = _spelled(
    {"kg": 1.0, "g": 1e-3, "mg": 1e-6, "t": 1e3, "lb": _POUND, "oz": _POUND / 16, "jin": 0.5}
)
METRES_IN = _spelled({"cm": 0.01, "mm": 0.001, "m": 1.0, "in": 0.0254, "ft": 0.3048})
