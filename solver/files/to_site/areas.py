"""Finds the storage areas in a site's files, and chooses the one to plan. They are never merged."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from solver.files.read_options import ALL_AREAS
from solver.files.reading import Area
from solver.files.thresholds import MOST_AREAS, SMALLEST_AREA
from solver.files.to_site import code_groups
from solver.files.to_site.code_groups import Codes, split_code
from solver.files.to_site.locations import FileLocations
from solver.files.to_site.notation import (
    BETWEEN_CODES,
    CodeEvidence,
    Notation,
    codes_in,
    notation_of,
)
from solver.model.bin_codes.patterns import LONGEST_CODE, BinPattern
from solver.model.errors import InputError
from solver.model.notices import Notice, Remedy
from solver.model.rack import Rack


@dataclass(eq=False)
class Candidate:
    """Codes that seem to be one rack. In a file with `zones`, a row also needs the `zone`."""

    codes: Codes
    zone: str = ""
    zones: dict[FileLocations, np.ndarray] = field(default_factory=dict)
    name: str = ""
    notation: Notation = field(default_factory=Notation)

    @property
    def first_runs(self) -> Sequence[str]:
        return next(iter(self.codes.values()))[1::2]

    def rows(self, file: FileLocations) -> np.ndarray:
        found = np.array([_first_code(text) in self.codes for text in file.texts])[file.index]
        if file in self.zones:
            found &= (self.zones[file] == self.zone) | (self.zones[file] == "")
        return found

    def share_fitting(self, pattern: BinPattern) -> float:
        return sum(bool(pattern.split(code)) for code in self.codes) / len(self.codes)


class Areas:
    """`found` has the areas, the largest first. It is empty unless there are several."""

    def __init__(self, evidence: CodeEvidence, wanted: str) -> None:
        self.evidence, self.files = evidence, _comparable(evidence.files)
        is_given = evidence.wanted and not evidence.is_auto
        self.given = BinPattern(evidence.wanted) if is_given else None
        self.found: list[Candidate] = []
        self._all: list[Candidate] = []
        if wanted.casefold() != ALL_AREAS:
            self._find("")
            # Asking for a listed area must not change the list.
            if wanted and not self._called(wanted):
                self._find(wanted)
        self.chosen = self._choose(wanted)

    def _find(self, wanted_zone: str) -> None:
        self._all, self.found = [*self._candidates(wanted_zone)], []
        largest = sorted(self._all, key=lambda one: -len(one.codes))[:MOST_AREAS]
        if len(largest) > 1:
            stores = [one for one in largest if not self._is_floor_plan(one, largest[0])]
            usable = sorted(filter(self._is_a_rack, stores), key=_rank)
            self.found = usable if len(usable) > 1 else []
        self._name(self.found or largest[:1])

    def _called(self, wanted: str) -> Candidate | None:
        """The area with this name, or else the only one that has a bin with this code."""
        areas = self.found or self._all
        named = [one for one in areas if one.name.casefold() == wanted.casefold()]
        holders = named or [one for one in areas if wanted in one.codes]
        return holders[0] if len(holders) == 1 else None

    @property
    def only_name(self) -> str:
        """The name of a site's single area."""
        return next((one.name for one in self._all if one.name), "") or ALL_AREAS

    def described(self) -> list[Area]:
        return [one.notation.area(one.name) for one in self.found]

    def elsewhere(self, file: FileLocations) -> np.ndarray:
        """The rows whose bin is in another area."""
        rows = np.zeros(len(file.index), dtype=bool)
        if not self.chosen:
            return rows
        for other in self.found:
            rows |= other.rows(file)
        return (rows & ~self.chosen.rows(file)) | self._named_elsewhere(file, self.chosen)

    def _named_elsewhere(self, file: FileLocations, area: Candidate) -> np.ndarray:
        """The listed bins whose code may fit this zone, but whose own zone is another area."""
        rows = np.zeros(len(file.index), dtype=bool)
        if area.zone and file.role == "bins" and file not in area.zones:
            others = [*{one.name for one in self.found} - {area.name, area.zone, ""}]
            for column in file.zones:
                rows |= np.isin(column.values, others)
        return rows

    def evidence_of_chosen(self) -> CodeEvidence:
        if not self.chosen:
            return self.evidence
        evidence = self._evidence_of(self.chosen)
        # The user's pattern may be meant for another area. If it fits none, it is refused later.
        given = self.given
        if given and not self._fits(self.chosen) and any(map(self._fits, self.found)):
            return replace(evidence, wanted="auto")
        return evidence

    def _evidence_of(self, area: Candidate) -> CodeEvidence:
        files = [
            file.only(area.rows(file) & ~self._named_elsewhere(file, area))
            if file in self.files
            else file
            for file in self.evidence.files
        ]
        return replace(self.evidence, files=files, may_be_words=True)

    def _fits(self, area: Candidate) -> bool:
        codes = self.evidence.rack.codes
        pattern = self.given or (codes.form if codes and self.evidence.holds_cells else None)
        return bool(pattern and area.share_fitting(pattern) >= 0.5)

    def _is_floor_plan(self, area: Candidate, largest: Candidate) -> bool:
        """A bin list may also list walls and doors. Their codes must not pass for the rack's."""
        return len(area.first_runs) != len(largest.first_runs) and any(
            code_groups.hold_no_stock({*column.values[area.rows(file)]})
            for file in self.files
            for column in file.zones
        )

    def _is_a_rack(self, area: Candidate) -> bool:
        if len(area.codes) < SMALLEST_AREA and not area.zone:
            return False
        wanted = self.evidence.wanted if self.given and self._fits(area) else "auto"
        evidence = replace(self._evidence_of(area), rack=Rack(), holds_cells=False, wanted=wanted)
        area.notation = notation_of(evidence)
        with suppress(InputError):
            # With one row and many columns or levels, the codes are just some numbers.
            _, bins, (_, rows, _), _ = area.notation.area("")
            return bins > 0 and (rows > 1 or bool(area.zone) or len(area.first_runs) > 2)
        return False

    def _choose(self, wanted: str) -> Candidate | None:
        if not wanted or wanted.casefold() == ALL_AREAS or not self._all:
            return next(filter(self._fits, self.found), next(iter(self.found), None))
        if area := self._called(wanted):
            return area if self.found else None
        names = [one.name for one in self.found] or [self.only_name]
        raise InputError(
            Notice(
                "unknown_area",
                "The files have no storage area {area:quote}. They have {names:quoted-list}.",
                remedy=[Remedy("area", name) for name in names[:5]],
                area=wanted,
                names=names,
            )
        )

    def _candidates(self, wanted: str) -> Iterator[Candidate]:
        texts = {file: [*map(_first_code, file.whole_texts)] for file in self.files}
        distinct = dict.fromkeys(code for own in texts.values() for code in own)
        codes = {c: runs for c in distinct if len(c) <= LONGEST_CODE and (runs := split_code(c))}
        for shape in code_groups.by_shape(codes):
            if zones := self._by_zone(shape, wanted):
                for zone in zones:
                    is_wanted = zone.zone.casefold() == wanted.casefold()
                    racks = [zone.codes] if is_wanted else self._by_site(zone.codes)
                    yield from (replace(zone, codes=own) for own in racks)
                continue
            groups = [
                group
                for prefixed in self._by_site(shape)
                for padded in code_groups.by_padding(prefixed, texts.values())
                for group in code_groups.by_level_step(padded)
            ]
            # Without a pattern, or in a rack of the user's, plain numbers are the model's columns.
            is_plain = self.evidence.is_mostly_plain
            has_labels = not is_plain or (
                self.evidence.wanted and not self.evidence.plain_fits_rack
            )
            for group in groups:
                yield from map(
                    Candidate, code_groups.by_aisle_gap(group) if has_labels else [group]
                )

    def _by_site(self, codes: Codes) -> list[Codes]:
        if not self.given or "site" not in self.given.parts:
            return code_groups.by_prefix(codes)
        sites = ((self.given.split(code) or {}).get("site", "").casefold() for code in codes)
        return code_groups.grouped(codes, sites)

    def _by_zone(self, codes: Codes, wanted: str) -> list[Candidate]:
        """A zone that the user asks for is an area even without evidence."""
        zoned: dict[FileLocations, np.ndarray] = {}
        members: dict[str, dict[str, Sequence[str]]] = defaultdict(dict)
        for file in self.files:
            for column in file.zones:
                zones = _codes_by_zone(file, column.values, codes)
                is_known = len(zones) > 0 and zones.keys() <= members.keys()
                is_wanted = len(zones) > 1 and wanted.casefold() in map(str.casefold, zones)
                if (
                    is_known
                    or is_wanted
                    or code_groups.zones_are_racks(zones, column.is_site, file.role == "bins")
                ):
                    zoned[file] = column.values
                    for name, own in zones.items():
                        members[name].update(own)
                    break
        if members:
            _share_out(codes, [*members.values()])
        return [Candidate(own, name, zoned) for name, own in members.items()]

    def _name(self, areas: Sequence[Candidate]) -> None:
        names = {}
        for area in areas:
            zone = area.zone or self._common_zone(area)
            names[area] = [zone] * bool(zone) + code_groups.names_for(area.codes)
        for area, own in names.items():
            taken = {name for other in areas if other is not area for name in names[other]}
            area.name = next((name for name in own if name not in taken), own[0])
        used = Counter([ALL_AREAS])
        for area in areas:
            used[name := area.name.casefold()] += 1
            area.name += f" {used[name]}" * (used[name] > 1)

    def _common_zone(self, area: Candidate) -> str:
        """A column that tells areas apart comes first. A file may also be of one zone only."""
        names = []
        for file in self.files if self.found else ():
            for column in file.zones:
                own = {*column.values[area.rows(file)]} - {""}
                is_constant = len({*column.values} - {""}) == 1
                if len(own) == 1 and not (is_constant and column.is_site):
                    names.append((is_constant, own.pop()))
        return min(names, key=lambda pair: pair[0], default=(False, ""))[1]


def _rank(area: Candidate) -> tuple[bool, int]:
    """The largest first, but BIN001 looks less like a rack than A-01-1 does."""
    runs = area.first_runs
    return len(runs) < 3 and runs[0].isalpha() and len(runs[0]) > 2, -len(area.codes)


def _first_code(text: str) -> str:
    return next(iter(codes_in(text)), "") if BETWEEN_CODES.search(text) else text


def _comparable(files: Sequence[FileLocations]) -> list[FileLocations]:
    """Parts in columns are joined with dashes, which says nothing if whole codes look otherwise."""

    def shapes(file: FileLocations) -> set[tuple[str, ...]]:
        return {tuple(runs[::2]) for text in file.whole_texts if (runs := split_code(text))}

    whole = [file for file in files if file.parts is None]
    if len(whole) in (0, len(files)):
        return [*files]
    known = set().union(*map(shapes, whole))
    return [file for file in files if file in whole or shapes(file) & known]


def _codes_by_zone(file: FileLocations, values: np.ndarray, codes: Codes) -> dict[str, Codes]:
    zones: dict[str, dict[str, Sequence[str]]] = defaultdict(dict)
    for n, zone in dict.fromkeys(zip(file.index.tolist(), values, strict=True)):
        if zone and (code := _first_code(file.texts[n])) in codes:
            zones[zone][code] = codes[code]
    return dict(zones)


def _share_out(codes: Codes, zones: Sequence[dict[str, Sequence[str]]]) -> None:
    """A code that no file gives a zone joins the zones that have its aisle and its spelling."""

    def marks(runs: Sequence[str]) -> tuple[tuple[object, ...], ...]:
        lengths = tuple(map(len, runs))
        return (runs[1], lengths), (runs[1],), (lengths,), ()

    holders: dict[tuple[object, ...], set[int]] = defaultdict(set)
    for n, zone in enumerate(zones):
        for mark in {mark for runs in zone.values() for mark in marks(runs)}:
            holders[mark].add(n)
    holders[()] = {max(range(len(zones)), key=lambda n: len(zones[n]))}
    for code in codes.keys() - {code for zone in zones for code in zone}:
        for n in next(filter(None, map(holders.get, marks(codes[code])))):
            zones[n][code] = codes[code]
