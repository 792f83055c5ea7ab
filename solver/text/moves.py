"""What a plan for a stocked rack is worth, in the planner's words."""

from typing import NamedTuple

from solver.algorithms.settings import ALGORITHM_NAMES
from solver.model.loads import NONE
from solver.model.problem import Problem
from solver.model.wording import counted
from solver.planning.budget import problem_for
from solver.planning.result import Result
from solver.planning.savings import Savings
from solver.studies.results import MovesStudy
from solver.text import savings as sentences
from solver.text.formatting import figure, fixed, gap_percent, share_percent
from solver.text.proof import CUT_SHORT

ABOUT_THE_SEARCH = "This proof is about the search, not about future demand."


class Verdict(NamedTuple):
    """Whole sentences of plain text. `proof` is None without a lower bound."""

    headline: str
    details: tuple[str, ...]
    proof: str | None


def verdict(result: Result) -> Verdict | None:
    """None where the rack holds no stock, or there was nothing to decide."""
    if result.before is None and result.score_nearest is None:
        return None
    savings, forced = result.savings, forced_moves(result)
    lines = [forced, sentences.why_only_forced(savings)]
    if result.before is not None and not savings.moves:
        lines.append(_no_moves(result))
    if savings.moves or savings.inbound_loads:
        lines += saving_sentences(savings)
    else:
        lines += [sentences.condition(savings), sentences.doubts(savings)]
    headline, *details = filter(None, [*lines, restrictions(result.problem)])
    return Verdict(headline, tuple(details), proof(result))


def saving_sentences(savings: Savings) -> list[str]:
    """What the moves or the put-away save, under which condition, and on what evidence."""
    needs_headline = not savings.why_only_forced or savings.expected_s is not None
    lines = (
        sentences.saving_sentence(savings) if needs_headline else "",
        sentences.cost_sentence(savings),
        sentences.condition(savings),
        sentences.capacity(savings),
        sentences.evidence(savings),
        sentences.half_life(savings),
        sentences.past_saving(savings),
    )
    return [*filter(None, lines)]


def forced_moves(result: Result) -> str:
    """Why the rules make stock move, if they do."""
    problem, count, forced = result.problem, len(result.moves), result.moves.forced
    if not forced:
        return ""
    s = "s" * (forced == 1)
    if misplaced := int(problem.space.breaks_a_rule(problem.loads.home).sum()):
        task = f"clear{s} {counted(misplaced, 'load')} that break{'s' * (misplaced == 1)} a rule"
    elif problem.space.beams.overloaded(problem.loads.home).any():
        task = f"relieve{s} overloaded beams or bays"
    else:
        task = f"make{s} room for the inbound loads"
    if forced == count:
        return f"{counted(forced, 'move')} {task}."
    return f"Of {count:,} moves, the first {'move' if forced == 1 else f'{forced:,}'} {task}."


def restrictions(problem: Problem) -> str:
    """What the planner does not try in a double-deep rack, where that affects this task."""
    rack, loads = problem.rack, problem.loads
    if rack.depth == 1:
        return ""
    in_front = (loads.home != NONE) & ~rack.is_rear[loads.home]
    pins_hold = loads.behind_fixed_stock.any()
    limits_inbound = len(loads.incoming) > 0 and in_front.any()
    if pins_hold and limits_inbound:
        return (
            "In this double-deep rack, a pinned front load keeps the load behind it in place, "
            "and an inbound load never goes behind stock."
        )
    if pins_hold:
        return "In this double-deep rack, a pinned front load keeps the load behind it in place."
    if limits_inbound:
        return "In this double-deep rack, an inbound load never goes behind stock."
    return ""


def _no_moves(result: Result) -> str:
    if result.savings.why_no_moves == "none_pays":
        if result.stopped:
            return "The run was stopped before it found a useful move."
        if result.algorithm != "best":
            return "This algorithm found no useful move."
    return sentences.why_no_moves(result.savings)


def proof(result: Result) -> str | None:
    """What the lower bound proves about the moves, or about a put-away into a stocked rack."""
    if (gap := result.gap) is None or result.savings.why_no_moves == "all_pinned":
        return None
    count, budget, share = len(result.moves), result.problem.max_moves, result.proven_share
    limit = count if budget == "auto" else budget
    within = "with any number of moves" if limit == "all" else f"in {counted(int(limit), 'move')}"
    if result.before is None:
        subject, rival = "This put-away achieves", "put-away"
        best = "the improvement in score that is possible against the closest open bins"
    else:
        subject = "This move achieves" if count == 1 else "These moves achieve"
        rival = "plan" if limit == "all" else f"plan of up to {counted(int(limit), 'move')}"
        best = f"the best improvement in score that is possible {within}"
    note = CUT_SHORT if result.bound_cut_short and gap else ""
    if share is not None:
        text = f"{subject} {f'at least {share_percent(share)} of ' * (share < 1)}{best}{note}."
    elif gap:
        text = f"No {rival} scores more than {gap_percent(gap / (1 + gap))} lower{note}."
    else:
        text = f"It is proven that no {rival} scores lower."
    return f"{text} {ABOUT_THE_SEARCH}"


def task_note(problem: Problem, algorithm: str) -> str:
    """Which task the algorithm plans instead, if it cannot keep to the problem's moves."""
    if (task := problem_for(problem, algorithm)) is problem:
        return ""
    instead = "moves as many loads as it likes" if task.max_moves else "plans only the put-away"
    return f"The {ALGORITHM_NAMES[algorithm]} cannot keep to a number of moves, so it {instead}."


def best_budget(study: MovesStudy) -> str:
    """The finding of the study of moves."""
    if study["operation"] == "flow":
        return (
            "No number of moves pays, because loads do not keep their bins. "
            "The put-away study finds a rule for where arriving loads should go."
        )
    if study["best_row"] is None:
        return "Net hours need a turnover or order lines, and the period that they cover."
    row, days = study["rows"][study["best_row"]], f"{study['payback_days']:g} days"
    hours = row["net_hours"] or 0
    if not row["moves"]:
        return f"No number of moves that was tried pays back within {days}."
    net = f"{figure(hours)} crane hours" if hours > 0 else fixed(hours, 1, " crane hours")
    return (
        f"The best number of moves is {row['moves']:,}: within {days} they save {net} after their "
        "own cost, if each SKU keeps its bin."
    )
