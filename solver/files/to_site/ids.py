"""Matches the SKU ids of one file to those of another."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from solver.model.notices import Notice

# A spreadsheet often strips the leading zeros from one of the two files, and a script adds ".0".
_KEYS: tuple[Callable[[str], str], ...] = (
    str,
    str.casefold,
    lambda name: name.lstrip("0").removesuffix(".0"),
    lambda name: name.casefold().lstrip("0").removesuffix(".0"),
)


def match_ids(names: Iterable[str], known: Iterable[str], notices: list[Notice]) -> dict[str, str]:
    """For each name that has one, the only known id that is the same but for case or zeros."""
    wanted = pd.Series([*dict.fromkeys(names)], dtype=object)
    ids = pd.Series([*dict.fromkeys(known)], dtype=object)
    matches: dict[str, str] = {}
    without_zeros: list[str] = []
    for step, key in enumerate(_KEYS):
        if wanted.empty:
            break
        keys = ids.map(key)
        found = wanted.map(key).map(
            dict(zip(keys, ids.mask(keys.duplicated(keep=False)), strict=True))
        )
        matched, wanted = wanted[found.notna()], wanted[found.isna()]
        matches.update(zip(matched, found.dropna(), strict=True))
        without_zeros += matched.tolist() if step > 1 else []
    if without_zeros:
        template = "Matched to SKUs by ignoring leading zeros: {ids:list}."
        notices.append(Notice("matched_without_zeros", template, ids=without_zeros))
    return matches


def respelled(ids: pd.Series, known: Iterable[str], notices: list[Notice]) -> pd.Series:
    """Each id as the known one that it matches, and otherwise unchanged."""
    index, distinct = ids.factorize()
    matches = match_ids(distinct, known, notices)
    names = np.array([matches.get(name, name) for name in distinct], dtype=object)
    return pd.Series(names[index], ids.index, dtype=object)


def in_one_spelling(ids: pd.Series) -> pd.Series:
    """Ids that differ only in letter case are one, in their first spelling."""
    index, distinct = ids.factorize()
    first = distinct.to_series().groupby(distinct.str.casefold().to_numpy()).transform("first")
    return pd.Series(first.to_numpy(object)[index], ids.index, dtype=object)
