"""A site's bin codes: its pattern, and the labels of each part in the order of the rack."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

from solver.model.bin_codes.depth_labels import rear_by_name
from solver.model.bin_codes.patterns import PLAIN_PATTERN, BinPattern
from solver.model.errors import InputError
from solver.model.limits import MAX_AXIS_CELLS
from solver.model.notices import Notice

# Among numbered levels, these name the lowest.
_GROUND = {"G", "GF", "EG", "RDC"}
# Up to this many aisles in a row may simply hold no stock. A longer gap is in the numbering.
_MOST_EMPTY_AISLES = 4
TOO_DEEP = (
    "rackplan plans single-deep and double-deep racks, but not deeper lanes, channel storage or "
    "shuttle systems."
)


@dataclass(frozen=True)
class BinCodes:
    """`labels` has a tuple per part of `pattern`. An empty label marks bins that have no code.

    The labels of `{depth}` are the front's and then the rear's.
    """

    pattern: str
    labels: tuple[tuple[str, ...], ...]

    def __post_init__(self) -> None:
        labels = tuple(tuple(part) for part in self.labels)
        object.__setattr__(self, "labels", labels)
        fits = len(labels) == len(self.form.parts) and all(map(_are_labels, labels))
        if not fits or (self.depth or 1) > 2:
            template = "The labels do not fit the bin pattern {pattern:quote}."
            raise _refusal("bad_labels", template, pattern=self.pattern)

    @classmethod
    def learn(cls, pattern: "str | BinPattern", codes: Iterable[str]) -> "BinCodes":
        """Collects the labels from a site's codes. Codes of another form are ignored."""
        form = pattern if isinstance(pattern, BinPattern) else BinPattern(pattern)
        given = list(dict.fromkeys(codes))
        splits = [parts for code in given if (parts := form.split(code))]
        if given and not splits:
            template = (
                "The bin pattern {pattern:quote} fits none of the codes, such as "
                "{codes:quoted-list}."
            )
            raise _refusal("pattern_fits_none", template, pattern=form.text, codes=given[:3])
        return cls.of_labels(form, splits)

    @classmethod
    def of_labels(cls, form: BinPattern, splits: Collection[Mapping[str, str]]) -> "BinCodes":
        """From codes that have already been split into their parts."""
        if not splits:
            template = "The bin pattern {pattern:quote} fits none of the codes."
            raise _refusal("pattern_fits_none", template, pattern=form.text)
        labels = {p: _ordered(form, p, Counter(s[p] for s in splits)) for p in form.parts}
        if len(labels.get("depth", ())) == 2 and not has_two_faces(form):
            # A double-deep rack has whole aisles, so a missing last side has bins without a code.
            for part in labels.keys() & {"aisle", "column"}:
                labels[part] += ("",) * (len(labels[part]) % 2)
        return cls(form.text, tuple(labels.values()))

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> "BinCodes":
        parts = BinPattern(data["pattern"]).parts
        return cls(data["pattern"], tuple(data["labels"].get(part, ()) for part in parts))

    def to_data(self) -> dict[str, Any]:
        labels = {part: list(labels) for part, labels in self.by_part.items()}
        return {"pattern": self.pattern, "labels": labels}

    @cached_property
    def form(self) -> BinPattern:
        return BinPattern(self.pattern)

    @cached_property
    def by_part(self) -> dict[str, tuple[str, ...]]:
        return dict(zip(self.form.parts, self.labels, strict=True))

    @property
    def places(self) -> int:
        """How many places a bay has, if the codes number them within it. Otherwise 1."""
        is_nested = "place" in self.by_part and not {"row", "bay"}.isdisjoint(self.by_part)
        return len(self.by_part["place"]) if is_nested else 1

    @property
    def depth(self) -> int | None:
        """How many bins stand behind one another, if a part of the codes says so."""
        return len(self.by_part["depth"]) if "depth" in self.by_part else None

    def with_rear(self, label: str) -> "BinCodes":
        """The same codes, with this label of `{depth}` for the rear bins."""
        depths = tuple(front_first(self.by_part["depth"], label))
        return BinCodes(self.pattern, tuple((self.by_part | {"depth": depths}).values()))

    def depth_fault(self, depth: int) -> Notice | None:
        """Why a rack of this depth cannot have these codes, if it cannot."""
        if self.depth == depth or (self.depth is None and depth == 1):
            return None
        if self.depth == 2:
            template = (
                "The bin pattern “{pattern}” tells front bins from rear bins, so the depth "
                "must be 2. If the rack is single deep, change the bin pattern."
            )
        elif self.depth == 1:
            template = (
                "The rack cannot be double deep, because all its bin codes have the same "
                "{{depth}}. Add a bin list that has the front and the rear bins, or set the depth "
                "to 1."
            )
        elif has_two_faces(self.form):
            template = (
                "The rack cannot be double deep, because the bin pattern “{pattern}” does not "
                "tell front bins from rear bins. Put {{depth}} in the pattern, choose the column "
                "that gives the depth, or set the depth to 1."
            )
        else:
            return None
        return Notice("codes_do_not_suit_depth", template, field="rack-depth", pattern=self.pattern)

    @property
    def shape(self) -> tuple[int, int, int]:
        """Columns, rows and levels of the smallest rack that holds all these labels."""
        size = Counter({part: len(labels) for part, labels in self.by_part.items()})
        faces = 2 if has_two_faces(self.form) else 1
        along = -(-size["bay"] // 2) if has_house_numbers(self.form) else size["row"] + size["bay"]
        columns = (size["column"] + size["aisle"] or 1) * faces
        return (
            2 * (columns + columns % 2) if self.depth == 2 else columns,
            (along or 1) * (size["place"] or 1),
            size["level"] or 1,
        )


def has_house_numbers(form: BinPattern) -> bool:
    return "bay" in form.parts and not {"column", "side"} & set(form.parts)


def has_two_faces(form: BinPattern) -> bool:
    return "side" in form.parts or has_house_numbers(form)


def is_number(label: str) -> bool:
    return label.isascii() and label.isdigit()


def label_key(label: str) -> str:
    """`07` and `7` are one label, and so are `a` and `A`."""
    return label.lstrip("0") or "0" if is_number(label) else label.casefold()


def front_first(labels: Collection[str], rear: str = "") -> list[str]:
    """Unless `rear` is one of the labels or their words tell, the lower number is the front."""
    if label_key(rear) not in map(label_key, labels):
        rear = rear_by_name(labels) or ""
    return sorted(labels, key=lambda label: (label_key(label) == label_key(rear), _natural(label)))


def continued(labels: Sequence[str], count: int, width: int) -> list[str]:
    """Extends the labels to `count`. A label that would be wider than `width` is empty."""
    more = list(labels)
    numbers = [*map(int, filter(is_number, more))]
    step = min((high - low for low, high in pairwise(numbers) if high > low), default=1)
    taken = set(map(label_key, more))
    while len(more) < count:
        label = _successor(more[-1], step)
        more.append("" if 0 < width < len(label) or label_key(label) in taken else label)
    return more


def _successor(label: str, step: int) -> str:
    if match := re.fullmatch(r"(.*?)([0-9]+)", label):
        return match[1] + str(int(match[2]) + step).zfill(len(match[2]))
    if not (label.isascii() and label.isalpha()):
        return ""
    if label[-1] in "zZ":
        first = "a" if label[-1] == "z" else "A"
        return (_successor(label[:-1], 1) if label[:-1] else first) + first
    return label[:-1] + chr(ord(label[-1]) + 1)


def _ordered(form: BinPattern, part: str, seen: Counter[str]) -> tuple[str, ...]:
    spelling = {label_key(label): label for label, _ in reversed(seen.most_common())}
    labels = sorted(spelling.values(), key=_natural)
    if part == "site" and len(labels) > 1:
        raise _refusal(
            "several_sites",
            "The codes name more than one site ({sites:list}). To plan one of them, "
            "write its name in the bin pattern in place of {{site}}.",
            sites=labels,
        )
    if part == "side" and len(labels) > 2:
        template = "An aisle has two sides, but the codes have {sides:list} for {{side}}."
        raise _refusal("too_many_sides", template, sides=labels)
    if part == "depth" and len(labels) > 2:
        template = "The codes have {depths:list} for {{depth}}. " + TOO_DEEP
        raise _refusal("too_deep", template, depths=labels)
    if part == "depth":
        return tuple(front_first(labels))
    if part == "level" and labels[-1].upper() in _GROUND and all(map(is_number, labels[:-1])):
        return (labels[-1], *labels[:-1])
    if part in ("site", "side") or not all(map(is_number, labels)):
        return tuple(labels)

    values = [*map(int, labels)]
    first, last = values[0], values[-1]
    step = math.gcd(*(value - first for value in values)) or 1
    if part == "bay" and has_house_numbers(form):
        # The number itself tells the face, so 1, 3, 5 or 2, 4, 6 are one side's bays.
        step = math.gcd(*values) if len(values) > 1 and math.gcd(*values) > 2 else 1
        first -= step * (first // step % 2 == 0)
        last += step * (last // step % 2)
    is_across = part in ("aisle", "column")
    if not is_across and (last - first) // step >= 2 * MAX_AXIS_CELLS:
        raise _refusal(
            "part_too_wide",
            "{{{part}}} runs from {first} to {last}, which is too far for a rack. "
            "Check the bin pattern.",
            part=part,
            first=labels[0],
            last=labels[-1],
        )
    digits = min(map(len, labels))
    width = form.tokens[form.parts.index(part)].width or len(str(last)) + digits
    numbers: Sequence[int] = range(first, last + 1, step)
    if is_across:
        numbers = _without_gaps(values, step, are_faces=not has_two_faces(form))
    return tuple(
        spelling.get(str(value), str(value).zfill(digits)) if 0 <= value < 10**width else ""
        for value in numbers
    )


def _without_gaps(aisles: Sequence[int], step: int, are_faces: bool) -> list[int]:
    """010, 011 and 090 are three, not 81. A -1 keeps the faces round a gap from sharing a crane."""
    numbers = [aisles[0]]
    for low, high in pairwise(aisles):
        if (high - low) // step - 1 <= _MOST_EMPTY_AISLES:
            numbers += range(low + step, high + 1, step)
        else:
            numbers += [-1, high] if are_faces and len(numbers) % 2 else [high]
    return numbers


def _natural(label: str) -> list[tuple[int, int, str]]:
    """Sorts numbers by value, and letters as in a spreadsheet: Z comes before AA."""
    return [
        (0, int(run), "") if is_number(run) else (1, len(run), run.casefold())
        for run in re.findall(r"[0-9]+|[^0-9]+", label)
    ]


def _are_labels(labels: tuple[str, ...]) -> bool:
    if not labels or not all(isinstance(label, str) and len(label) < 100 for label in labels):
        return False
    keys = [label_key(label) for label in labels if label]
    return 0 < len(keys) == len(set(keys))


def _refusal(code: str, template: str, /, **parameters: Any) -> InputError:
    return InputError(Notice(code, template, field="bin_pattern", **parameters))


PLAIN_CODES = BinCodes(PLAIN_PATTERN, (("1",),) * 3)
