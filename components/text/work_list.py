"""A plan as a work list for the crew. The page, the printed sheet and the report share it."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, NotRequired, TypedDict, cast

from components.figures.faces import Faces
from components.figures.look import Look, changed_loads
from components.state.current_result import shown
from components.state.types import KeptList, Ticks, WorkSource
from components.text.assumptions import unconfirmed_in_words
from solver.algorithms.settings import ALGORITHM_NAMES
from solver.files.exports.tables import records_of
from solver.files.exports.work_list import (
    MOVE,
    export_title,
    order_matters,
    plan_number,
    steps_key,
    work_steps,
)
from solver.model.errors import InputError
from solver.model.loads import NONE
from solver.model.notices import Notice
from solver.model.warnings import bins_needed
from solver.model.wording import counted
from solver.planning.result import Result
from solver.text.formatting import duration

if TYPE_CHECKING:
    from pandas import DataFrame

_IO_POINT = "I/O point"
# A row of `work_steps`, with the keys that the page adds at the end.
WorkStep = TypedDict(
    "WorkStep",
    {
        "step": int,
        "action": str,
        "id": str,
        "pallet": NotRequired[str],
        "from": str,
        "to": str,
        "aisle": str,
        "category": str,
        "mass (kg)": float | None,
        "crane time (s)": float,
        "required": bool,
        "may stop": bool,
        "gain (%)": float | None,
        "unconfirmed": bool,
        "reserved": bool,
        "class": NotRequired[str],
        "lot": NotRequired[str],
        "expiry": NotRequired[str],
        "from depth": NotRequired[str],
        "to depth": NotRequired[str],
        "set aside": bool,
        "load": int,
        "from cell": int,
        "to cell": int,
        "key": str,
        "done": bool,
        "note": str,
        "task": str,
        "until": int | None,
    },
)


@dataclass(frozen=True)
class Work:
    """`done` has the keys of the steps that are ticked."""

    result: Result
    done: frozenset[str] = frozenset()

    @cached_property
    def _table(self) -> "DataFrame":
        return work_steps(self.result)

    @cached_property
    def steps(self) -> list[WorkStep]:
        """A step keeps its key when the order of the list changes."""
        rows = cast(list[WorkStep], records_of(self._table))
        next_step: dict[int, int] = {}
        for row in reversed(rows):
            # The step that moves a load again, after it has been set aside.
            row["until"], next_step[row["load"]] = next_step.get(row["load"]), row["step"]
        visits: Counter[str] = Counter()
        for row in rows:
            # A load may be set aside in the same place more than once.
            visits[key := f"{row['load']}:{row['to cell']}"] += 1
            row["key"] = key if visits[key] == 1 else f"{key}:{visits[key]}"
            row["task"] = "set aside" if row["set aside"] else row["action"]
            row["done"], row["note"] = row["key"] in self.done, _note(row)
            row["from"] = _IO_POINT if row["from cell"] == NONE else row["from"]
            row["to"] = _IO_POINT if row["to cell"] == NONE else row["to"]
        return rows

    @cached_property
    def key(self) -> str:
        return steps_key(self._table)

    @cached_property
    def number(self) -> str:
        return plan_number(self._table)

    def heading(self, site: str = "") -> str:
        return export_title(self.title, self.result, site)

    @property
    def title(self) -> str:
        algorithm = self.result.algorithm
        return "Work list" + (
            "" if algorithm == "best" else f" of the {ALGORITHM_NAMES[algorithm]}"
        )

    def sections(self) -> list[tuple[str, list[WorkStep]]]:
        """The steps under the headings that they have on paper."""

        def heading(step: WorkStep) -> str:
            if step["action"] == MOVE:
                return "Moves, in this order" if self.order_matters else "Moves"
            put_aways = f"Put-aways in aisle {step['aisle']}"
            if self.order_matters and self.put_aways_wait:
                return f"{put_aways}, in this order and after all moves"
            return f"{put_aways}, in this order" if self.order_matters else put_aways

        return [(name, [*steps]) for name, steps in groupby(self.steps, heading)]

    @property
    def summary(self) -> str:
        moves = sum(step["action"] == MOVE for step in self.steps)
        counts = {"move": moves, "put-away": len(self.steps) - moves}
        if (problem := self.result.problem).needs_bins:
            return bins_needed(problem.inbound_loads).message
        if not self.steps:
            return "Nothing to do: this plan moves no load, and none is waiting to be put away."
        work = " and then ".join(counted(count, noun) for noun, count in counts.items() if count)
        moving = self.result.moves.seconds
        storing = sum(step["crane time (s)"] for step in self.steps[moves:])
        if not all(counts.values()):
            return f"{work}: {duration(moving + storing)} of crane time."
        return (
            f"{work}: {duration(moving)} of crane time for the moves, "
            f"and {duration(storing)} for the put-aways."
        )

    @property
    def advice(self) -> str:
        advice = self._order_in_words()
        if unconfirmed := sum(step["unconfirmed"] for step in self.steps):
            advice.append(unconfirmed_in_words(unconfirmed))
            advice.append("Check the bins marked “Unconfirmed” before you start.")
        if reserved := len({step["load"] for step in self.steps if step["reserved"]}):
            loads = "1 load is" if reserved == 1 else f"{reserved:,} loads are"
            advice.append(f"{loads} reserved for orders. Check that with the WMS.")
        return " ".join(advice)

    def _order_in_words(self) -> list[str]:
        if not self.order_matters:
            lines = {
                "Do the steps in this order.": bool(self.result.moves),
                "The put-aways use bins that the moves free, so plan them again if you stop "
                "early.": self.put_aways_wait,
            }
        else:
            has_rear_put_away = any(
                step["action"] != MOVE and step.get("to depth") == "rear" for step in self.steps
            )
            lines = {
                "Do all steps in exactly this order, even across aisles.": True,
                "Start the put-aways only when all moves are done. If you stop the moves early, "
                "plan the put-aways again.": self.put_aways_wait,
                "Fill each rear bin before its front bin.": has_rear_put_away,
            }
        return [text for text, applies in lines.items() if applies]

    @property
    def order_matters(self) -> bool:
        """Whether a step out of order may reach through a load, or overload a beam or a bay."""
        return len(self.steps) > 1 and order_matters(self.result.problem)

    @property
    def put_aways_wait(self) -> bool:
        """Whether the put-aways rely on the moves having been done."""
        loads = self.result.problem.loads
        if self.order_matters:
            return bool(self.result.moves) and len(loads.incoming) > 0
        return not set(self.result.plan[loads.incoming].tolist()).isdisjoint(loads.home.tolist())

    def faces(self, look: Look) -> dict[str, Faces]:
        """Keyed by title. Today's face is left out if the rack is empty today."""
        problem, plan = self.result.problem, self.result.plan
        home, changed = problem.loads.home, changed_loads(problem, plan)
        if (home == NONE).all() or not changed.any():
            title = "Proposed" if changed.any() else "Today"
            return {title: Faces.of(problem, plan, look)}
        look = replace(look, picked=changed)
        return {"Today": Faces.of(problem, home, look), "Proposed": Faces.of(problem, plan, look)}


def work_of(source: WorkSource | KeptList | None, ticks: Ticks | None = None) -> Work:
    """`source` has a result's data and an algorithm; an accepted list also the key of its ticks."""
    results = shown(source["result"]).results if source else {}
    if not source or not results:
        raise InputError(Notice("no_result", "There is no work list yet. Press Run."))
    work = Work(results.get(source["algorithm"]) or [*results.values()][-1])
    if not ticks:
        return work
    return replace(work, done=frozenset(ticks.get(source.get("key") or work.key, ())))


def cautions(step: WorkStep) -> list[str]:
    """The warnings that the crew needs for this step."""
    notes = {
        "Reserved load": step["reserved"],
        "Unconfirmed bin": step["unconfirmed"],
        "Required by a storage rule": step["required"],
    }
    return [text for text, applies in notes.items() if applies]


def _note(step: WorkStep) -> str:
    share = int(step["gain (%)"] or 0)
    may_stop = f"May stop: {share} % of the gain" if share > 0 else "May stop"
    until = [f"Until step {step['until']}"] if step["until"] else []
    return ". ".join(until + cautions(step) + [may_stop] * step["may stop"])
