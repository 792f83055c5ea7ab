"""Writes the steps of a work list into the task table, and finds those that a stock shows as done.

A route names bins and SKUs, not rows of a result. So it still applies after the table or the
settings have been edited, as long as its load is where it expects it.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate

from components.panels.work_list.racking import Racking
from components.state.table_rows import bins_of, part_of, value_of, waiting, with_bins
from components.state.types import Route, RouteMember
from components.text.work_list import Work
from solver.files.scenarios.types import TaskRow
from solver.model.errors import InputError
from solver.model.loads import NONE
from solver.model.notices import Notice

_IMPOSSIBLE = {
    "target_taken": "needs bin {bin}, which holds {other}",
    "origin_differs": "expects {id} in bin {bin}, but the task table does not have it there",
    "nothing_waiting": "puts away {id}, but no such load is waiting",
}


def routes_of(work: Work) -> list[Route]:
    problem = work.result.problem
    members: dict[int, list[RouteMember]] = {step["load"]: [] for step in work.steps}
    entries = zip(problem.loads.entry_good.tolist(), problem.loads.entry_load.tolist(), strict=True)
    for row, load in entries:
        if load in members:
            good = problem.goods[row]
            members[load].append(
                {"row": row, "id": good.id, "pallet": good.pallet, "mass": good.mass}
            )
    return [
        {
            "key": step["key"],
            "step": step["step"],
            "load": step["load"],
            "origin": "" if step["from cell"] == NONE else step["from"],
            "target": "" if step["to cell"] == NONE else step["to"],
            "members": members[step["load"]],
        }
        for step in work.steps
    ]


def with_steps(
    rows: Sequence[TaskRow],
    routes: Sequence[Route],
    applied: Iterable[str],
    wanted: Iterable[str],
    racking: Racking | None = None,
) -> list[TaskRow]:
    """The table with the `wanted` steps in it, given that it now has the `applied` ones.

    Ticks record what has happened, so only steps that cannot have been done are refused.
    """
    before, after = set(applied), set(wanted)
    stock = _Stock(rows, racking)
    for route in reversed(routes):
        if route["key"] in before and route["key"] not in after:
            stock.move(route, route["target"], route["origin"])
    # A step may be ticked late, when a later step has already filled the bin in front of it.
    filled_by = {r["target"]: r["step"] for r in routes if r["key"] in before and r["key"] in after}
    for route in routes:
        if route["key"] in after and route["key"] not in before:
            for front in stock.in_the_way(route):
                if filled_by.get(front, 0) < route["step"]:
                    template = (
                        "reaches behind bin {bin}, which holds {other}. Check the ticks before it."
                    )
                    raise _refusal("front_taken", template, route, front, stock.sku_in(front))
            stock.move(route, route["origin"], route["target"])
    return stock.table()


def without_steps(
    rows: Sequence[TaskRow], routes: Sequence[Route]
) -> tuple[list[TaskRow], set[str]]:
    """The table without those of these put-aways that it still shows, and their keys."""
    stock, undone = _Stock(rows), set()
    for route in routes:
        members = route["members"]
        # Without a bin or a pallet id, the rows of a mixed load would count as several loads.
        if stock.holds(route["target"], route) and (len(members) == 1 or members[0]["pallet"]):
            stock.move(route, route["target"], "")
            undone.add(route["key"])
    return stock.rows, undone


def walk(
    rows: Sequence[TaskRow], routes: Iterable[Route], racking: Racking
) -> Iterator[tuple[Route, list[TaskRow], str]]:
    """Carries out the steps in order. Gives each with its load's rows, and any fault in words."""
    stock = _Stock(rows, racking)
    for route in routes:
        origin, target, fronts = route["origin"], route["target"], stock.in_the_way(route)
        try:
            load = [stock.rows[number] for number in stock.move(route, origin, target)]
        except InputError as error:
            yield route, [], _IMPOSSIBLE[error.faults[0].code].format(**error.faults[0].parameters)
            continue
        limits = racking.limits_loaded_by(origin, target)
        if fronts:
            yield route, load, f"reaches behind bin {fronts[0]}, which is full"
        elif any(stock.mass_in(bins) > limit for bins, limit in limits):
            yield route, load, f"may overload the beam or the bay of bin {target}"
        else:
            yield route, load, ""


def can_be_finished(
    rows: Sequence[TaskRow], routes: Sequence[Route], done: Iterable[str], racking: Racking
) -> bool:
    """Whether the other steps can be done in order, and overload no beam and no bay."""
    finished = set(done)
    steps = walk(rows, (route for route in routes if route["key"] not in finished), racking)
    return not any(fault for *_, fault in steps)


def steps_done(
    rows: Sequence[TaskRow], routes: Sequence[Route], ticked: Collection[str]
) -> list[str]:
    """The keys of the steps that a stock export shows as done.

    One bin says little by itself: its load may have been set aside and brought back, or replaced
    by another load of the same SKU. So each load counts as being where the list has it after the
    likeliest number of steps, unless the export shows it in another of its bins. If the export
    does not show it at all, its ticks stand: it may have left the rack since.
    """
    stock = _Stock(rows)
    count = _likeliest_count(stock, routes, ticked)
    by_load: dict[int, list[Route]] = defaultdict(list)
    for route in routes:
        by_load[route["load"]].append(route)
    # By load: its bin before its first step and after each step, and the steps that it should have
    # behind it.
    stops = {n: [own[0]["origin"], *(r["target"] for r in own)] for n, own in by_load.items()}
    expected = Counter(route["load"] for route in routes[:count])
    # The load that each bin is taken to hold.
    holder = {
        code: load
        for load, own in by_load.items()
        if stock.holds(code := stops[load][expected[load]], own[0])
    }
    done: set[str] = set()
    for load, own in by_load.items():
        usual = stops[load][expected[load]]
        others = [
            steps
            for steps, code in enumerate(stops[load])
            if code not in holder and stock.holds(code, own[0])
        ]
        # No export shows the I/O point, but the steps after it show that a load was taken there.
        is_parked = not usual and any(route["step"] < count for route in own)
        if others:
            if holder.get(usual) == load:
                del holder[usual]
            holder[stops[load][others[-1]]] = load
            done.update(route["key"] for route in own[: others[-1]])
        elif is_parked or holder.get(usual) == load:
            done.update(route["key"] for route in own[: expected[load]])
        else:
            done.update(route["key"] for route in own if route["key"] in ticked)
    return [route["key"] for route in routes if route["key"] in done]


def parked_rows(
    rows: Sequence[TaskRow],
    routes: Sequence[Route],
    applied: Collection[str],
    done: Collection[str],
) -> list[TaskRow]:
    """The loads that the `done` steps leave at the I/O point, as rows that have no bin.

    They are taken from `rows`, which is the table with the `applied` steps in it.
    """
    in_table = {route["load"]: route["origin"] for route in reversed(routes)}
    in_table |= {route["load"]: route["target"] for route in routes if route["key"] in applied}
    last_steps = {route["load"]: route for route in routes if route["key"] in done}
    stock, numbers = _Stock(rows), []
    for load, route in last_steps.items():
        if route["target"]:
            continue
        if stock.holds(in_table[load], route):
            numbers += stock.rows_in[in_table[load]]
        elif not in_table[load]:
            with suppress(InputError):
                numbers += stock.waiting_rows(route)
    return [part_of(rows[number], [], 1) for number in numbers]


def _likeliest_count(stock: "_Stock", routes: Sequence[Route], ticked: Collection[str]) -> int:
    """How many steps from the top fit the stock best. Among equals, the ticks decide."""

    def evidence(code: str, route: Route) -> int:
        """1 if the bin holds the step's load, -1 if it is empty, and otherwise 0."""
        return stock.holds(code, route) - bool(code and not stock.rows_in.get(code))

    by_stock = (evidence(r["target"], r) - evidence(r["origin"], r) for r in routes)
    by_ticks = (1 if route["key"] in ticked else -1 for route in routes)
    fits = [*zip(accumulate(by_stock, initial=0), accumulate(by_ticks, initial=0), strict=True)]
    return fits.index(max(fits))


class _Stock:
    def __init__(self, rows: Sequence[TaskRow], racking: Racking | None = None) -> None:
        self.rows, self._front_of = [*rows], racking.front_of if racking else {}
        self.rows_in: dict[str, list[int]] = defaultdict(list)
        self.rows_of: dict[str, list[int]] = defaultdict(list)
        for number, row in enumerate(rows):
            self.rows_of[row["id"]].append(number)
            for code in bins_of(row):
                self.rows_in[code].append(number)
        # By load: the step that took it to the I/O point, and its rows.
        self.parked: dict[int, tuple[Route, list[int]]] = {}

    def holds(self, code: str, route: Route) -> bool:
        return any(
            self._matches(number, member)
            for number in self.rows_in.get(code, ())
            for member in route["members"]
        )

    def sku_in(self, code: str) -> str:
        return self.rows[self.rows_in[code][0]]["id"]

    def mass_in(self, codes: Iterable[str]) -> float:
        """Infinite if a mass is not known, since it may then be anything."""
        masses = (self.rows[n].get("mass") for code in codes for n in self.rows_in.get(code, ()))
        return sum(mass if isinstance(mass, int | float) else math.inf for mass in masses)

    def in_the_way(self, route: Route) -> list[str]:
        """The full front bins that the crane would have to reach through."""
        fronts = (self._front_of.get(code, "") for code in (route["origin"], route["target"]))
        return [code for code in fronts if code != route["origin"] and self.rows_in.get(code)]

    def _matches(self, number: int, member: RouteMember) -> bool:
        row = self.rows[number]
        pallets = {row.get("pallet", ""), member["pallet"]} - {""}
        return row["id"] == member["id"] and len(pallets) < 2

    def move(self, route: Route, origin: str, target: str) -> list[int]:
        """An empty origin or target is the I/O point. Returns the numbers of the load's rows."""
        if self.rows_in.get(target):
            template = "needs bin {bin}, which still holds {other}. Check the ticks before it."
            raise _refusal("target_taken", template, route, target, self.sku_in(target))
        if origin and not self.holds(origin, route):
            template = "expects {id} in bin {bin}, but the task table does not have it there."
            raise _refusal("origin_differs", template, route, origin)
        numbers = self.rows_in.pop(origin) if origin else self.waiting_rows(route)
        for number in numbers:
            bins = [code for code in bins_of(self.rows[number]) if code != origin]
            self.rows[number] = with_bins(self.rows[number], [*bins, target] if target else bins)
        if target:
            self.rows_in[target] = numbers
        else:
            self.parked[route["load"]] = route, numbers
        return numbers

    def waiting_rows(self, route: Route) -> list[int]:
        if route["load"] in self.parked:
            return self.parked.pop(route["load"])[1]
        numbers: list[int] = []
        for member in route["members"]:
            found = [
                number
                for number in self.rows_of.get(member["id"], ())
                if waiting(self.rows[number]) and self._matches(number, member)
                if number not in numbers
            ]
            if not found:
                template = "puts away {id}, but no such load is waiting. Check the ticks before it."
                raise _refusal("nothing_waiting", template, route)
            alike = [n for n in found if value_of(self.rows[n], "mass") == member["mass"]] or found
            numbers.append(member["row"] if member["row"] in alike else alike[0])
        return numbers

    def table(self) -> list[TaskRow]:
        for route, numbers in self.parked.values():
            # Without a bin or a pallet id, these rows would count as several loads.
            if len(numbers) > 1 and not all(self.rows[n].get("pallet") for n in numbers):
                template = "leaves a mixed load at the I/O point. Finish the step that stores it."
                raise _refusal("mixed_load_parked", template, route)
        return self.rows


def _refusal(code: str, template: str, route: Route, bin_: str = "", other: str = "") -> InputError:
    template = "The stock was not changed. Step {step} of the work list " + template
    sku = route["members"][0]["id"]
    return InputError(Notice(code, template, step=route["step"], id=sku, bin=bin_, other=other))
