"""What a plan for a stocked rack is worth, in the planner's words."""

import math
from typing import NamedTuple

from solver.algorithms.reslot.chains import ROUNDING, breaks_a_rule, movable_stock
from solver.model.wording import counted
from solver.planning.move_list import MoveList
from solver.planning.result import Result
from solver.text.formatting import duration, figure, gap_percent, share_percent
from solver.text.proof import CUT_SHORT

# What a fall in each of the other measures buys.
_AIMS = {"dispersion": "grouping", "gravity": "stability", "busiest": "evenly loaded cranes"}


class Verdict(NamedTuple):
    """Whole sentences of plain text. `proof` is None without a lower bound."""

    headline: str
    details: tuple[str, ...]
    proof: str | None


def verdict(result: Result) -> Verdict | None:
    """None where the rack holds no stock, or there was nothing to decide."""
    if result.before is None:
        return None if result.score_nearest is None else _put_away(result, result.score_nearest)
    if not result.moves:
        return _no_moves(result)
    headline, *details = _required(result) or [_worth(result, counted(len(result.moves), "move"))]
    return Verdict(headline, (*details, *_costs(result.moves)), _proof_of_moves(result))


def _worth(result: Result, subject: str) -> str:
    moves, s = result.moves, "s" if len(result.moves) == 1 else ""
    percent = figure(100 * abs(moves.saved_share))
    if moves.saved > 0:
        return f"{subject} cut{s} crane time by {percent} % and pay{s} back {_payback(moves)}."
    aims = _aims(result)
    if moves.saved == 0:
        return f"{subject} buy{s} {aims}, and leave{s} travel as it is."
    return f"{subject} buy{s} {aims} at the price of travel: crane time rises by {percent} %."


def _payback(moves: MoveList) -> str:
    days = moves.payback_days
    if days is None:
        return f"after {counted(math.ceil(moves.payback_retrievals or 1), 'retrieval')}"
    if days > 730:
        return f"in {figure(days / 365)} years"
    return "within a day" if days <= 1 else f"in {math.ceil(days)} days"


def _aims(result: Result) -> str:
    factors, before = result.problem.objective.factors, result.measures_before
    *others, last = [
        aim
        for term, aim in _AIMS.items()
        if getattr(factors, term)
        and getattr(result.measures, term) < getattr(before, term) * (1 - ROUNDING)
    ] or ["nothing"]
    return f"{', '.join(others)} and {last}" if others else last


def _required(result: Result) -> list[str]:
    """The headline and what follows it, if the rules make stock move."""
    moves, problem = result.moves, result.problem
    steps = max((chain.end for chain in moves.chains if chain.required), default=0)
    if not steps or result.before is None:
        return []
    misplaced = int(breaks_a_rule(problem, problem.loads.home).sum())
    task = (
        f"clear {counted(misplaced, 'load')} that break{'s' if misplaced == 1 else ''} a rule"
        if misplaced
        else "make room for the delivery"
    )
    task = task.replace(" ", "s ", 1) if steps == 1 else task
    if steps == len(moves):
        headline = f"{counted(steps, 'move')} {task}."
    else:
        first = "move" if steps == 1 else f"{steps:,}"
        headline = f"Of {counted(len(moves), 'move')}, the first {first} {task}."
    if moves.saved > 0 or _gains(result, result.score_before):
        return [headline, _worth(result, "It" if len(moves) == 1 else "Together they")]
    if moves.saved == 0:
        return [headline, "Travel stays as it is."]
    return [headline, f"Crane time rises by {figure(-100 * moves.saved_share)} %."]


def _costs(moves: MoveList) -> list[str]:
    work = f"The list takes {duration(moves.seconds)} of crane time"
    if moves.saved == 0:
        return [f"{work}."]
    change = f"{'saves' if moves.saved > 0 else 'adds'} {figure(abs(moves.saved))} s a retrieval"
    if hours := moves.hours_a_week:
        weekly = figure(abs(hours))
        change += f", or {weekly} crane hour{'' if weekly == '1' else 's'} a week"
    return [f"{work} and {change}."]


def _gains(result: Result, reference: float) -> bool:
    return result.score < reference * (1 - ROUNDING)


def _proof_of_moves(result: Result) -> str | None:
    budget, count, share = result.problem.max_moves, len(result.moves), result.proven_share
    if share is None:
        return _proof_by_gap(result, f"plan that keeps the rules{_within(result)}")
    subject = "This move gains" if count == 1 else f"These {count:,} moves gain"
    rivals = "any number" if budget == "all" else "any one" if budget == 1 else f"any {budget:,}"
    return _proof_by_share(result, share, subject, rivals)


def _within(result: Result) -> str:
    budget = result.problem.max_moves
    return "" if isinstance(budget, str) else f" within {counted(budget, 'move')}"


def _proof_by_share(result: Result, share: float, subject: str, rivals: str) -> str:
    if share == 1:
        return f"{subject} all that {rivals} can."
    note = CUT_SHORT if result.bound_cut_short else ""
    return f"{subject} at least {share_percent(share)} of what {rivals} can{note}."


def _proof_by_gap(result: Result, rival: str) -> str | None:
    if (gap := result.gap) is None:
        return None
    if gap == 0:
        return f"It is proven that no {rival} scores lower."
    note = CUT_SHORT if result.bound_cut_short else ""
    return f"No {rival} scores more than {gap_percent(gap / (1 + gap))} lower{note}."


def _no_moves(result: Result) -> Verdict:
    if not movable_stock(result.problem):
        return Verdict("No stock may move: it is all pinned or held in place.", (), None)
    if result.stopped:
        headline = "No move that pays was found before the run was cut short."
    elif result.algorithm != "best":
        headline = "This algorithm found no move that pays."
    else:
        headline = "No move pays: leave the stock where it is."
    return Verdict(headline, (), _proof_by_gap(result, f"plan{_within(result)}"))


def _put_away(result: Result, nearest: float) -> Verdict:
    loads = counted(len(result.problem.loads.incoming), "load")
    if _gains(result, nearest):
        percent = figure(100 * (1 - result.score / nearest))
        headline = f"This put-away of {loads} lowers the rack’s score by {percent} % "
        headline += "against nearest first."
    else:
        headline = f"This put-away of {loads} gains nothing on nearest first."
    if (share := result.proven_share) is None:
        return Verdict(headline, (), _proof_by_gap(result, "put-away"))
    subject = "Against nearest first, it gains"
    return Verdict(headline, (), _proof_by_share(result, share, subject, "any put-away"))
