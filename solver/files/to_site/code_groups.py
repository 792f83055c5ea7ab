"""Rules that tell from bin codes, and from a zone column beside them, which are different racks."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import combinations, pairwise
from math import gcd
from statistics import mode

from solver.files.thresholds import (
    AREA_GAP,
    LEAST_AREA_SHARE,
    MOST_LEVELS,
    MOST_PREFIXES,
    MOST_ZONES,
    SELDOM_LEVELS,
    SHELF_SHARE,
    SMALLEST_AREA,
    WORD_LETTERS,
)
from solver.files.to_site.code_pieces import RUN, kind_of
from solver.model.bin_codes.codes import is_number, label_key
from solver.model.expiring import expiring_cache

# Each code as its runs of letters and digits, and the separators round them: see `RUN.split`.
Codes = Mapping[str, Sequence[str]]

_NOT_STORAGE = re.compile(
    r".?(stg|stag)|dock|doca|door|gate|ramp|tor$|quai|muelle|rec[eivp]?$|rece[ipb]|rcv|ship|exped"
    r"|inb|outb|floor|piso|boden|quar|return|pack|temp|lost|damage|cart|truck|trailer|wall|waren"
    r"|embal|verpack|versand",
    re.IGNORECASE,
)
_NOT_A_STORAGE_ZONE = re.compile(
    r"\b(walls?|doors?|docks?|docas?|gates?|ramp[ae]?s?|quais?|muelles?|staging|receiving|shipping)\b",
    re.IGNORECASE,
)
_KIND_OF_STORAGE = re.compile(
    r"floor|bulk|block|mezz|shel[fv]|rack|high.?bay|boden|regal|fachboden|piso|estant|palet"
    r"|étagère|стеллаж|货架|地堆|立库|阁楼",
    re.IGNORECASE,
)
_kind = expiring_cache(4096)(kind_of)


def by_shape(codes: Codes) -> list[Codes]:
    """A-01-1 and BR001 differ in shape. A-01-1 and A-01-G do not. DOCK-1 is no storage at all."""
    shapes: dict[tuple[str, ...], dict[str, Sequence[str]]] = defaultdict(dict)
    for code, runs in codes.items():
        first = _kind(runs[1])
        if first != "word" or not _NOT_STORAGE.match(runs[1]):
            shapes[first, *runs[::2]][code] = runs
    return [*shapes.values()]


def by_prefix(codes: Codes) -> list[Codes]:
    """HB-01-1 and MZ-01-1 are two racks, and so are WH1-A-01-1 and WH2-A-01-1.

    So are A区-224 and B区-112, since 区 means zone.
    """
    gaps = next(iter(codes.values()))[2:-1:2]
    if len(gaps) > 3 and not any(gaps):
        # In 03KB02A011 the last three parts name the bin, and the others its area.
        return grouped(codes, ("".join(runs[:-6]).upper() for runs in codes.values()))
    end = next((2 * n + 2 for n, gap in enumerate(gaps) if gap), 2)
    prefixes = {code: "".join(runs[1:end]).upper() for code, runs in codes.items()}
    distinct = {*prefixes.values()}
    names_zone = end < len(gaps) * 2 + 2 and gaps[end // 2 - 1].startswith("区")
    names_zone &= len(distinct) <= MOST_PREFIXES
    if len(distinct) > 1 and (names_zone or _is_before_whole_code(codes, end, distinct)):
        return grouped(codes, prefixes.values())
    firsts = [runs[1].upper() for runs in codes.values()]
    labels = {*firsts}
    names = {label for label in labels if _is_name(label, labels)}
    if len(names) > MOST_PREFIXES:
        return [codes]
    return grouped(codes, (first if first in names else "" for first in firsts))


def _is_before_whole_code(codes: Codes, end: int, prefixes: Collection[str]) -> bool:
    runs = next(iter(codes.values()))
    parts_after = sum(map(bool, runs[end:-1:2]))
    if parts_after < 3:
        return False
    following = {runs[end + 1].casefold() for runs in codes.values()}
    names_building = all(re.fullmatch(r"[^\W\d_]{2,}[0-9]+", prefix) for prefix in prefixes)
    # Two letters after the first part are the sides of an aisle. More are aisles.
    has_aisles = len(following) > 2 and (parts_after > 3 or not any(map(is_number, following)))
    if (names_building or has_aisles) and len(prefixes) <= MOST_PREFIXES:
        return True
    return parts_after == 3 and len(prefixes) <= MOST_ZONES and _ends_in_row_and_level(codes)


def _ends_in_row_and_level(codes: Codes) -> bool:
    """R-101-38-5 is zone, aisle, row and level: no bay has 38 levels or places in so few bays."""
    rows, levels = (len({runs[n] for runs in codes.values()}) for n in (-4, -2))
    named = {(runs[1], runs[-6]) for runs in codes.values()}
    aisles = max(Counter(prefix for prefix, _ in named).values())
    most_levels = max(SELDOM_LEVELS, min(aisles, MOST_LEVELS), 2 * levels)
    return rows > most_levels and aisles > 2 and levels > 3


def _is_name(label: str, labels: Collection[str]) -> bool:
    """Aisles come in series, such as RA and RB, AL and BL, AA and BB, or Z and AA."""
    if len(label) < 2 or is_number(label):
        return False
    peers = [other for other in labels if other != label and len(other) == len(label)]
    if len(label) >= WORD_LETTERS:
        return not any(other[:-1] == label[:-1] for other in peers)
    has_series = any(other[0] == label[0] or other[1] == label[1] for other in peers)
    return not (has_series or label[0] == label[1])


def by_padding(codes: Codes, files: Iterable[Collection[str]]) -> list[Codes]:
    """One system does not write both 01-0042 and 01-42. Two files may, so each counts alone."""
    for texts in files:
        own = [codes[text] for text in texts if text in codes]
        for n, labels in [*enumerate(zip(*own, strict=True))][1::2]:
            counts = Counter(labels)
            width, padded = _padding(counts)
            short = sum(rows for label, rows in counts.items() if _is_short(label, width))
            if min(padded, short) >= max(SMALLEST_AREA, LEAST_AREA_SHARE * len(own)):
                return grouped(codes, (_is_short(runs[n], width) for runs in codes.values()))
    return [codes]


def _padding(labels: Counter[str]) -> tuple[int, int]:
    """The usual width of numbers with leading zeros, and how many have it."""
    widths: Counter[int] = Counter()
    for label, rows in labels.items():
        if label[0] == "0" and len(label) > 1:
            widths[len(label)] += rows
    return widths.most_common(1)[0] if widths else (0, 0)


def _is_short(label: str, width: int) -> bool:
    return len(label) < width and is_number(label)


def by_aisle_gap(codes: Codes) -> list[Codes]:
    """Aisles 010 to 015 and 090 to 095 are two racks."""
    columns = [{*labels} for labels in zip(*codes.values(), strict=True)][1::2]
    # A first part that all codes share names the site, if enough parts follow it.
    n = int(len(columns) > 3 and len(columns[0]) == 1 and sum(len(c) > 1 for c in columns) > 2)
    if len(columns) < 3 or not all(map(is_number, columns[n])):
        return [codes]
    values = sorted({*map(int, columns[n])})
    step = gcd(*(value - values[0] for value in values)) or 1
    starts = [high for low, high in pairwise(values) if high - low > AREA_GAP * step]
    group_of = {label: sum(int(label) >= start for start in starts) for label in columns[n]}
    return grouped(codes, (group_of[runs[2 * n + 1]] for runs in codes.values()))


def by_level_step(codes: Codes) -> list[Codes]:
    """Shelves 01 to 24 are not part of a rack whose levels are 10, 20 and 30.

    Shelves 10 and 20 stay in that rack, because it would otherwise take those codes for free bins.
    """
    levels = Counter(runs[-2] for runs in codes.values())
    others = {label for label in levels if not label.endswith("0")}
    is_rare = sum(levels[label] for label in others) < SHELF_SHARE * len(codes)
    if not (is_rare and len(others) > SELDOM_LEVELS and len(levels) - len(others) > 2):
        return [codes]
    return grouped(codes, (runs[-2] in others for runs in codes.values()))


def grouped(codes: Codes, keys: Iterable[object]) -> list[Codes]:
    """A group that is too small to be an area stays with the largest."""
    groups: dict[object, dict[str, Sequence[str]]] = defaultdict(dict)
    for (code, runs), key in zip(codes.items(), keys, strict=True):
        groups[key][code] = runs
    largest, *others = sorted(groups.values(), key=len, reverse=True)
    for group in others:
        largest.update(group if len(group) < SMALLEST_AREA else {})
    return [largest, *(group for group in others if len(group) >= SMALLEST_AREA)]


def zones_are_racks(zones: Mapping[str, Codes], is_site: bool, is_bin_list: bool) -> bool:
    """Zones such as Cold and Dry may be parts of one rack, so this needs evidence."""
    largest = sorted(zones.items(), key=lambda zone: -len(zone[1]))[:MOST_PREFIXES]
    for (name, one), (other_name, other) in combinations(largest, 2):
        if _share_codes(one, other) or _are_spelt_differently(one, other):
            return True
        if _aisles(one).isdisjoint(_aisles(other)) and (
            is_site
            or any(map(_KIND_OF_STORAGE.search, (name, other_name)))
            # A bin list says which bins exist, so one rack can have aisles of different heights.
            or (not is_bin_list and _differ_in_height(one, other))
        ):
            return True
    return False


def hold_no_stock(zones: Collection[str]) -> bool:
    """Whether these names of zones are all like "Wall" or "Inbound door"."""
    return bool(zones) and all(map(_NOT_A_STORAGE_ZONE.search, zones))


def _share_codes(one: Codes, other: Codes) -> bool:
    return len(one.keys() & other.keys()) >= max(1, LEAST_AREA_SHARE * min(len(one), len(other)))


def _are_spelt_differently(one: Codes, other: Codes) -> bool:
    """As 1-1-A and 01-1-A, or as 1-1-A and 1-1-AF."""
    parts = (map(Counter, [*zip(*codes.values(), strict=True)][1::2]) for codes in (one, other))
    for n, pair in enumerate(zip(*parts, strict=True)):
        for labels, rivals in (pair, pair[::-1]):
            width, padded = _padding(labels)
            short = sum(count for label, count in rivals.items() if _is_short(label, width))
            if 2 * padded > labels.total() > 1 and 2 * short > rivals.total() > 1:
                return True
        lengths = [{len(s) for s in labels} for labels in pair if not any(map(is_number, labels))]
        if n and len(lengths) == 2 and lengths[0].isdisjoint(lengths[1]):
            return True
    return False


def _aisles(codes: Codes) -> set[tuple[str, ...]]:
    written = {tuple(runs[1:-4:2] or runs[1:2]) for runs in codes.values()}
    return {tuple(map(label_key, labels)) for labels in written}


def _differ_in_height(one: Codes, other: Codes) -> bool:
    """One has at least twice the levels of the other, and both have enough codes to show it."""
    levels = [len({runs[-2] for runs in codes.values()}) for codes in (one, other)]
    is_dense = all(len(codes) >= 3 * n for codes, n in zip((one, other), levels, strict=True))
    return is_dense and max(levels) >= 2 * min(levels) and max(levels) > 2


def split_code(code: str) -> list[str] | None:
    runs = RUN.split(code)
    return runs if any(map(is_number, runs[1::2])) else None


def names_for(codes: Codes) -> list[str]:
    """From vague to exact: what the codes start with, their form, and their first and last code.

    The form has # for a digit and X for a letter. Unlike the last name, it is the same next month.
    """
    columns = [*zip(*codes.values(), strict=True)]
    is_shared = [len({*labels}) == 1 for labels in columns]
    form = "".join(
        labels[0] if shared else _form(labels)
        for labels, shared in zip(columns, is_shared, strict=True)
    )
    # The 1 of WH1-A-01-1 belongs to its prefix.
    has_number = len(columns) > 5 and is_shared[3] and not columns[2][0] and columns[4][0]
    prefix = columns[1][0] + (columns[3][0] if has_number else "")
    return [prefix if is_shared[1] else form, form, f"{min(codes)} to {max(codes)}"]


def _form(labels: Sequence[str]) -> str:
    """AisleA, AisleB and AisleC have the form AisleX."""
    stems = {label[:-1] for label in labels}
    word = stems.pop() if len(stems) == 1 and kind_of(labels[0][:-1]) == "word" else ""
    return word + ("#" if is_number(labels[0]) else "X") * (mode(map(len, labels)) - len(word))
