"""Writes the steps of a work list into the task table, and finds those that a stock shows as done.

A route names bins and SKUs, not rows of a result. So it still applies after the table or the
settings have been edited, as long as its load is where it expects it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from components.state.table_rows import bins_of, value_of, waiting, with_bins
from components.state.types import Route, RouteMember
from components.text.work_list import Work
from solver.files.scenarios.types import TaskRow
from solver.model.errors import InputError
from solver.model.loads import NONE
from solver.model.notices import Notice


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
    rows: Sequence[TaskRow], routes: Sequence[Route], applied: Iterable[str], wanted: Iterable[str]
) -> list[TaskRow]:
    """The table with the `wanted` steps in it, given that it now has the `applied` ones."""
    before, after = set(applied), set(wanted)
    stock = _Stock(rows)
    for route in reversed(routes):
        if route["key"] in before and route["key"] not in after:
            stock.move(route, route["target"], route["origin"])
    for route in routes:
        if route["key"] in after and route["key"] not in before:
            stock.move(route, route["origin"], route["target"])
    return stock.table()


def can_be_finished(rows: Sequence[TaskRow], routes: Sequence[Route], done: Iterable[str]) -> bool:
    try:
        with_steps(rows, routes, done, (route["key"] for route in routes))
    except InputError:
        return False
    return True


def steps_done(
    rows: Sequence[TaskRow], routes: Sequence[Route], ticked: Collection[str]
) -> list[str]:
    """The keys of the steps that a stock export shows as done.

    A tick stands unless the load is still where it started: it may have left the rack since.
    """
    stock = _Stock(rows)
    by_load: dict[int, list[Route]] = defaultdict(list)
    for route in routes:
        by_load[route["load"]].append(route)
    done: set[str] = set()
    # A bin that still has its first load says nothing about a load of the same SKU.
    unmoved: set[str] = set()
    for own in by_load.values():
        first = own[0]
        reached = [r for r in own if r["target"] not in unmoved and stock.holds(r["target"], r)]
        if reached:
            done.update(r["key"] for r in own if r["step"] <= reached[-1]["step"])
        elif stock.holds(first["origin"], first):
            unmoved.add(first["origin"])
        else:
            done.update(r["key"] for r in own if r["key"] in ticked)
    return [route["key"] for route in routes if route["key"] in done]


class _Stock:
    def __init__(self, rows: Sequence[TaskRow]) -> None:
        self.rows = [*rows]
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

    def _matches(self, number: int, member: RouteMember) -> bool:
        row = self.rows[number]
        pallets = {row.get("pallet", ""), member["pallet"]} - {""}
        return row["id"] == member["id"] and len(pallets) < 2

    def move(self, route: Route, origin: str, target: str) -> None:
        """An empty origin or target is the I/O point."""
        if others := self.rows_in.get(target):
            template = "needs bin {bin}, which still holds {other}. Check the ticks before it."
            raise _refusal("target_taken", template, route, target, self.rows[others[0]]["id"])
        if origin and not self.holds(origin, route):
            template = "expects {id} in bin {bin}, but the task table does not have it there."
            raise _refusal("origin_differs", template, route, origin)
        numbers = self.rows_in.pop(origin) if origin else self._waiting_rows(route)
        for number in numbers:
            bins = [code for code in bins_of(self.rows[number]) if code != origin]
            self.rows[number] = with_bins(self.rows[number], [*bins, target] if target else bins)
        if target:
            self.rows_in[target] = numbers
        else:
            self.parked[route["load"]] = route, numbers

    def _waiting_rows(self, route: Route) -> list[int]:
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
