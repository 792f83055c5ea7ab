"""A bin pattern, as `{aisle}{side}:{row}:{level}`: how a site's codes split into named parts."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from solver.model.errors import InputError
from solver.model.notices import Notice

PARTS = {
    "site": "a prefix that all bins share",
    "aisle": "two rack faces, told apart by a side or a bay",
    "side": "one of an aisle’s two faces",
    "column": "one rack face",
    "row": "position along the aisle",
    "bay": "position along the aisle, numbered like houses",
    "place": "position within a row or bay",
    "level": "height",
    "depth": "the front or the rear bin of a double-deep lane",
}
PLAIN_PATTERN = "{column}-{row}-{level}"
LONGEST_CODE = 100

_RIVALS = (("column", "aisle"), ("column", "side"), ("row", "bay"))
_PART = re.compile(r"\{\s*([A-Za-z]*)\s*(?::\s*([0-9]{1,2})\s*)?\}")
_DASHES = str.maketrans("‐‑–—−", "-----")
_LETTER, _DIGIT = r"[^\W\d_]", "[0-9]"


class Part(NamedTuple):
    """`before` is the literal text in front of it. Without a `width` it takes all letters or all
    digits that follow."""

    before: str
    name: str
    width: int


class BinPattern:
    def __init__(self, text: str) -> None:
        if not isinstance(text, str) or len(text) > 2 * LONGEST_CODE:
            raise _refusal(text, "it must be a short text")
        self.text = tidy(text)
        *pieces, self.after = _PART.split(self.text)
        self.tokens = [
            Part(before, name.lower(), int(width or 0))
            for before, name, width in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True)
        ]
        self.parts = tuple(token.name for token in self.tokens)
        self._check()
        self._code = re.compile(self._expression(lambda label: f"({label})"), re.IGNORECASE)

    def _check(self) -> None:
        if any(brace in _PART.sub("", self.text) for brace in "{}"):
            raise _refusal(self.text, "a brace must enclose a part, such as {row} or {aisle:3}")
        for name in self.parts:
            if name not in PARTS:
                raise _refusal(self.text, f"{{{name}}} is none of {', '.join(PARTS)}")
            if self.parts.count(name) > 1:
                raise _refusal(self.text, f"{{{name}}} occurs twice")
        if not set(self.parts) - {"site"}:
            raise _refusal(
                self.text, f"it names no part of a bin code. An example is {PLAIN_PATTERN}"
            )
        for one, other in _RIVALS:
            if one in self.parts and other in self.parts:
                raise _refusal(self.text, f"{{{one}}} and {{{other}}} cannot be used together")

    def _expression(self, group: Callable[[str], str], count: int | None = None) -> str:
        """The regular expression of the first `count` parts, or of the whole pattern."""
        expression = ""
        for index, token in enumerate(self.tokens[:count]):
            following = self.tokens[index + 1] if index + 1 < len(self.tokens) else None
            gap = following.before if following else self.after
            # Possessive, unless what follows has a known length and may need characters back.
            repeat = "++" if following and not gap and not following.width else "+"
            run = f"(?:{_LETTER}{repeat}|{_DIGIT}{repeat})"
            label = rf"[^\W_]{{{token.width}}}" if token.width else run
            expression += re.escape(token.before) + group(label)
        return expression + (re.escape(self.after) if count is None else "")

    def split(self, code: str) -> dict[str, str] | None:
        """The label of each part; None if the code has another form."""
        match = self._code.fullmatch(tidy(code)) if len(code) <= LONGEST_CODE else None
        return dict(zip(self.parts, match.groups(), strict=True)) if match else None

    def split_block(self, text: str) -> dict[str, tuple[str, str]] | None:
        """The first and last label of each part that is not `*`. A closing `*` covers the rest."""
        if len(text) > 2 * LONGEST_CODE:
            return None
        text = re.sub(r"\s*\.\.\s*", "..", tidy(text))
        text = text if " " in self.text else "".join(text.split())
        counts = range(len(self.parts), 0, -1) if text.endswith("*") else ()
        for count in (None, *counts):
            spans = self._expression(lambda label: rf"(?:\*|({label})(?:\.\.({label}))?)", count)
            if match := re.fullmatch(spans, text, re.IGNORECASE):
                ends = zip(self.parts, match.groups()[::2], match.groups()[1::2], strict=False)
                return {name: (first, last or first) for name, first, last in ends if first}
        return None

    def write(self, labels: Mapping[str, str]) -> str:
        return "".join(token.before + labels[token.name] for token in self.tokens) + self.after


def tidy(code: str) -> str:
    return code.strip() if code.isascii() else code.strip().translate(_DASHES)


def _refusal(text: object, why: str) -> InputError:
    template = "The bin pattern {pattern:quote} cannot be used: {why}."
    return InputError(Notice("bad_pattern", template, field="bin_pattern", pattern=text, why=why))
