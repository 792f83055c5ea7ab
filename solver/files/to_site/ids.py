"""Matches the SKU ids of one file to those of another."""

from collections.abc import Callable, Iterable

import pandas as pd

from solver.model.notices import Notice

# A spreadsheet often strips the leading zeros from one of the two files, and a script adds ".0".
_KEYS: tuple[Callable[[str], str], ...] = (
    str,
    str.casefold,
    lambda name: name.lstrip("0").removesuffix(".0"),
)


def match_ids(names: Iterable[str], known: Iterable[str], notices: list[Notice]) -> dict[str, str]:
    """For each name that has one, the only known id that is the same but for case or zeros."""
    wanted = pd.Series([*dict.fromkeys(names)], dtype=object)
    ids = pd.Series([*dict.fromkeys(known)], dtype=object)
    matches: dict[str, str] = {}
    for key in _KEYS:
        keys = ids.map(key)
        found = wanted.map(key).map(
            dict(zip(keys, ids.mask(keys.duplicated(keep=False)), strict=True))
        )
        matched, wanted = wanted[found.notna()], wanted[found.isna()]
        matches.update(zip(matched, found.dropna(), strict=True))
    if len(matched):
        template = "Matched to SKUs by ignoring leading zeros: {ids:list}."
        notices.append(Notice("matched_without_zeros", template, ids=matched.tolist()))
    return matches
