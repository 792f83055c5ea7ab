"""Matches the SKU ids and pallet ids of one file to those of another."""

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


def loose_keys(ids: pd.Series) -> np.ndarray:
    """A number for each row. It is the same for ids that differ only in case or leading zeros."""
    index, distinct = ids.factorize()
    return pd.factorize(np.array([*map(_KEYS[-1], distinct.tolist())], dtype=object))[0][index]


def pallets_respelled(pallets: pd.Series, in_stock: Iterable[str]) -> pd.Series:
    """Each pallet id as the stock spells it, or else in its first spelling.

    Ids that the stock tells apart stay as they are.
    """
    index, distinct = pallets.factorize()
    known = [*filter(None, dict.fromkeys(in_stock))]
    names = pd.Series([*known, *distinct.tolist()], dtype=object)
    key = np.where(names == "", -1, loose_keys(names))
    unique, counts = np.unique(key[: len(known)], return_counts=True)
    first = names.groupby(key).transform("first").mask(np.isin(key, unique[counts > 1]), names)
    return pd.Series(first.to_numpy(object)[len(known) :][index], pallets.index, dtype=object)


def in_one_spelling(ids: pd.Series) -> pd.Series:
    """Ids that differ only in letter case are one, in their first spelling."""
    index, distinct = ids.factorize()
    first = distinct.to_series().groupby(distinct.str.casefold().to_numpy()).transform("first")
    return pd.Series(first.to_numpy(object)[index], ids.index, dtype=object)
