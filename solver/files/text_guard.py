"""Keeps text in a CSV file from being run as a formula, in a way that reading undoes."""

import re

_RISKY = re.compile(r"'*[=+\-@\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def guard(text: str) -> str:
    return f"'{text}" if _RISKY.match(text) else text


def unguard(text: str) -> str:
    if text.startswith("'") and _RISKY.match(text):
        return text[1:]
    # Other programs write ="00417" to keep the zeros.
    match = _TEXT_FORMULA.fullmatch(text) if text.startswith("=") else None
    return match[1] if match else text
