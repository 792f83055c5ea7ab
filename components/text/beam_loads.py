"""The mass on beams and bays, today and in a plan. The page and the report share these figures."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from components.text.plans import TextTable, changes_nothing, has_stock, proposal
from components.text.section import Section
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.scenarios.scenario import Scenario
from solver.model.beams import KINDS, Kind
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.rack import Ints
from solver.model.wording import counted
from solver.planning.result import Result

MEANING = (
    "A beam is one level of one bay, and a bay is everything between two uprights. "
    "“Today” is the stock as it stands, without the inbound loads. Percentages are rounded up."
)
# A limit of zero would give no finite share.
_MOST_PERCENT = 99_999


class Highest(NamedTuple):
    """The beam or bay that uses most of its limit, as it is shown."""

    share: str
    mass: str
    place: str
    is_overloaded: bool


class BeamLoads:
    """One plan's figures by support, which is a beam or a bay as `Beams` numbers them."""

    def __init__(self, problem: Problem, plan: Ints) -> None:
        self.problem, self._beams = problem, problem.space.beams
        beams, has_bin = self._beams, problem.space.exists.copy()
        has_bin[plan[plan != NONE]] = True
        cells = np.flatnonzero(has_bin)
        # Each support's first and last bin.
        self._ends = np.full((2, beams.count), NONE)
        for supports in beams.of_cell[:, cells]:
            self._ends[0, supports[::-1]], self._ends[1, supports] = cells[::-1], cells
        self.exists = self._ends[0] != NONE
        self.limited = self.exists & np.isfinite(beams.limit)
        self.mass, self.overloaded = beams.mass(plan), beams.overloaded(plan)
        self.unknown = beams.holds_unknown_mass(plan)
        with np.errstate(divide="ignore", invalid="ignore"):
            self._share = np.where(self.mass > 0, 100 * self.mass / beams.limit, 0)
        # Rounded up, so that only an overloaded one shows more than 100 %, and each of those does.
        rounded = np.ceil(self._share.round(9).clip(max=_MOST_PERCENT)).astype(int)
        self.percent = np.where(self.overloaded, rounded.clip(min=101), rounded.clip(max=100))

    def place(self, support: int) -> str:
        return " to ".join(dict.fromkeys(self.problem.rack.bins[self._ends[:, support]]))

    def _figures(self, support: int) -> tuple[str, str]:
        """The share and the mass. Loads of unknown mass come on top of both."""
        start = "at least " if self.unknown[support] else ""
        mass = f"{start}{_kilograms(self.mass[support])}"
        if not self.limited[support]:
            return "no limit", f"{mass} kg"
        limit = _kilograms(self._beams.limit[support])
        return f"{start}{self.percent[support]:,} %", f"{mass} of {limit} kg"

    def describe(self, support: int) -> str:
        share, mass = self._figures(support)
        text = f"{self._beams.kind(support).capitalize()} {self.place(support)}: {mass} ({share})."
        if self.overloaded[support]:
            text += " It is overloaded."
        if self.unknown[support]:
            text += " It holds a load of unknown mass."
        return text

    def ranked(self, kind: Kind) -> np.ndarray:
        """The beams or the bays that have a limit, the most heavily loaded first."""
        supports = np.arange(self._beams.count)[self._beams.of_kind(kind)]
        supports = supports[self.limited[supports]]
        return supports[np.argsort(-self._share[supports], kind="stable")]

    def highest(self, kind: Kind) -> Highest | None:
        if not len(ranked := self.ranked(kind)):
            return None
        first = int(ranked[0])
        return Highest(*self._figures(first), self.place(first), bool(self.overloaded[first]))

    def by_aisle(self) -> np.ndarray:
        """The highest percentage in each aisle. It is over 100 only where one is overloaded."""
        rack, highest = self.problem.rack, np.zeros(self.problem.rack.aisles)
        aisles = rack.aisle_of[self._ends[0, self.limited]]
        np.maximum.at(highest, aisles, np.minimum(self._share, self.percent)[self.limited])
        return highest

    def finding(self, title: str) -> str:
        """What is overloaded, and what cannot be checked."""
        overloaded, unchecked = self._counted(self.overloaded), self._counted(self.unknown)
        if overloaded and unchecked:
            return f"{title}: {overloaded} overloaded, and {unchecked} with a load of unknown mass."
        if overloaded:
            return f"{title}: {overloaded} overloaded."
        if unchecked:
            return (
                f"{title}: {unchecked} cannot be checked, because a load’s mass is unknown. "
                "All others are within their limits."
            )
        return f"{title}: no beam or bay is over its limit."

    def _counted(self, flags: np.ndarray) -> str:
        counts = {kind: int(flags[self.ranked(kind)].sum()) for kind in KINDS}
        return " and ".join(counted(count, kind) for kind, count in counts.items() if count)


def _kilograms(mass: float) -> str:
    return f"{mass:,.1f}".removesuffix(".0")


def beam_loads(problem: Problem, result: Result | None = None) -> dict[str, BeamLoads]:
    """By title. An empty rack is left out if there is a plan, and so is a plan with no change."""
    plans = {"Today": problem.loads.home} if has_stock(problem) or not result else {}
    if result and not changes_nothing(result):
        plans[ALGORITHM_NAMES[result.algorithm]] = result.plan
    return {title: BeamLoads(problem, plan) for title, plan in plans.items()}


def highest_of(plans: Mapping[str, BeamLoads]) -> dict[str, dict[str, Highest]]:
    """By heading, and then by the plan's title. A kind that has no limit is left out."""
    found = {
        f"Highest {kind} load": {
            title: highest for title, one in plans.items() if (highest := one.highest(kind))
        }
        for kind in KINDS
    }
    return {heading: own for heading, own in found.items() if own}


def beams_section(scenario: Scenario) -> Section | None:
    result = proposal(scenario)
    if not result.problem.space.beams.apply:
        return None
    plans = beam_loads(result.problem, result)
    rows = [
        [heading, title, one.share, one.mass, one.place]
        for heading, own in highest_of(plans).items()
        for title, one in own.items()
    ]
    headers = ["", "Layout", "Share of its limit", "Mass", "Bins"]
    table = TextTable(headers, rows, ["", "words", "", "", "words"])
    findings = " ".join(one.finding(title) for title, one in plans.items())
    return Section("Beams and bays", [findings], [table], note=MEANING)
