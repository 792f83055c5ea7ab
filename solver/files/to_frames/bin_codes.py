"""Recognises bin codes by their form alone."""

import re
from collections.abc import Sequence

_RUN = r"(?:[A-Z]{1,2}|\d{1,3})"
# Three short runs, of which two are set apart (3-7-2, A1-10, B03.2) or letters (RA12A, 001A01).
_CODE = re.compile(
    rf"(?=.*\d){_RUN}[-:./_]?{_RUN}[-:./_]{_RUN}(?:[-:./_]?{_RUN}){{0,2}}"
    r"|[A-Z]{1,2}\d{1,3}[A-Z]\d{0,2}|\d{2,3}[A-WYZ]\d{1,2}"
)
_NO_CODE = re.compile(
    r"[\d.]+|\d\d?:\d\d(:\d\d)?|\d\d?/\d\d?/\d\d|(\d+|[A-Za-z]{3,})[-:./_]\d+"
    r"|(19|20)\d\d[-/]\d\d?[-/]\d\d?|\d\d?[-/]\d\d?[-/](19|20)\d\d"
)


def is_code(text: str) -> bool:
    return bool(_CODE.fullmatch(text.upper())) and not _NO_CODE.fullmatch(text)


def are_codes(cells: Sequence[str]) -> bool:
    """Most of those with a digit, since words such as RECEIVING stand among codes."""
    numbered = {cell for cell in cells[:200] if re.search(r"\d", cell)}
    return 2 * sum(map(is_code, numbered)) > len(numbered)
