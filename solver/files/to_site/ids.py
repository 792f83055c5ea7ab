"""Finds a good under the id that another file gives it."""

from collections.abc import Callable, Iterable

import pandas as pd

from solver.model.wording import listed

# A spreadsheet often strips the leading zeros from one of the two files, and a script adds ".0".
_KEYS: tuple[Callable[[str], str], ...] = (
    str,
    str.casefold,
    lambda name: name.lstrip("0").removesuffix(".0"),
)


def match_ids(names: Iterable[str], known: Iterable[str], warnings: list[str]) -> dict[str, str]:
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
        warnings.append(f"Matched to goods by ignoring leading zeros: {listed(matched.tolist())}.")
    return matches
