"""A plan's savings as whole sentences. Each is empty where it has nothing to say."""

import math

from solver.model.wording import counted
from solver.planning.savings import Savings
from solver.text.formatting import before_after, duration, figure, money, multiple, payback

# What an improvement in each of the score's other terms does, after a plural subject.
_OTHER_GAINS = {
    "dispersion": ("group", "the categories better"),
    "gravity": ("lower", "the centre of gravity"),
    "busiest": ("relieve", "the busiest crane"),
}
_SINGLE_CYCLES = "single cycles"
_PUT_AWAY_STUDY = "The put-away study finds a rule for where arriving loads should go."
_ONLY_FORCED = {
    "flow": "a retrieval frees its bin, so a move shortens only one retrieval and cannot pay",
    "no_demand": "without order lines or a turnover, no move can be shown to pay",
    "no_period": "the period that the turnover covers is unknown, so no move can be shown to pay",
}


def saving_sentence(savings: Savings, subject: str = "") -> str:
    """The headline: what the plan should save, and when it pays back."""
    is_one = not savings.moves or (savings.moves == 1 and not savings.inbound_loads)
    subject, s = subject or _subject(savings), "s" * is_one
    if savings.operation == "flow":
        if not savings.moves:
            return ""
        return f"{subject} will not pay back, because loads do not keep their bins."
    if savings.expected_s is None or savings.expected_percent is None:
        if gains := _other_gains(savings, s):
            return f"{subject} {gains}."
        return f"{subject} cannot be shown to save crane time."
    percent = figure(abs(savings.expected_percent))
    if savings.expected_s > 0:
        verb = "would" if savings.evidence == "untested" else "should"
        return f"{subject} {verb} cut crane time by {percent} %{_and_pay_back(savings)}."
    if (savings.past_s or 0) > 0 or not savings.other_gains:
        return f"{subject} {'is' if is_one else 'are'} not expected to save crane time."
    if savings.expected_s == 0:
        return f"{subject} {_other_gains(savings, s)}, and leave{s} travel as it is."
    gains = _other_gains(savings, s)
    return f"{subject} {gains}, but increase{s} travel: crane time rises by {percent} %."


def _subject(savings: Savings) -> str:
    if not savings.moves:
        return f"This put-away of {counted(savings.inbound_loads, 'load')}"
    return counted(savings.moves, "move") + " and the put-away" * bool(savings.inbound_loads)


def _other_gains(savings: Savings, s: str) -> str:
    gains = [f"{_OTHER_GAINS[term][0]}{s} {_OTHER_GAINS[term][1]}" for term in savings.other_gains]
    return " and ".join(filter(None, [", ".join(gains[:-1]), *gains[-1:]]))


def _and_pay_back(savings: Savings) -> str:
    return f" and pay back {when}" if (when := payback_time(savings)) else ""


def payback_time(savings: Savings) -> str:
    """It follows "pay back"."""
    if savings.payback_days is not None:
        return f"within {payback(savings.payback_days)}"
    if savings.payback_retrievals is not None:
        return f"after {counted(math.ceil(savings.payback_retrievals), 'retrieval')}"
    return ""


def cost_sentence(savings: Savings) -> str:
    """The saving in seconds, hours and money, and what the moves cost."""
    sentences = []
    if savings.expected_s and savings.retrieval_s:
        today, planned, saved = before_after(savings.retrieval_s, " s")
        less = "less" if savings.expected_s > 0 else "more"
        baseline = "today" if savings.has_stock else "with the closest open bins"
        text = f"That is {saved} {less} per retrieval ({today} {baseline}, {planned} planned)"
        if hours := savings.hours_per_week:
            counting = ", counting put-aways" if savings.counts_putaways else ""
            text += f", or {before_after(hours)[2]} crane hours per week{counting}"
        sentences.append(f"{text}.")
        if savings.money_per_year:
            verb = "saves" if savings.money_per_year > 0 else "costs"
            amount = money(abs(savings.money_per_year), savings.currency)
            sentences.append(f"At that rate the plan {verb} {amount} per year.")
    if savings.moves:
        subject = "The move takes" if savings.moves == 1 else "The moves take"
        cost = f", worth {money(savings.move_cost, savings.currency)}" if savings.move_cost else ""
        sentences.append(f"{subject} {duration(savings.move_seconds)} of crane time{cost}.")
    return " ".join(sentences)


def condition(savings: Savings) -> str:
    if savings.operation == "flow":
        return (
            "In flow operation a retrieval frees its bin, so no lasting saving is claimed. "
            + _PUT_AWAY_STUDY
        )
    if not savings.expected_s:
        return ""
    return "This assumes that each SKU keeps its bin (dedicated storage)."


def evidence(savings: Savings) -> str:
    """What the expected saving rests on."""
    demand = savings.demand
    if savings.operation == "flow":
        return ""
    if savings.evidence == "no_demand":
        return "There are no order lines and no turnover, so no saving or payback can be given."
    if demand is None:
        return "The saving is untested: it rests on a turnover column, not on order lines."
    lines = counted(demand.lines, "order line")
    if savings.evidence == "later_days":
        text = f"The saving is a forecast for the next 30 days from {lines}, "
        text += "calibrated on how well the earlier lines predicted the later ones."
    else:
        why = "have no dates" if demand.days is None else "have too few dates"
        text = f"The saving is a forecast from {lines}. They {why}, so it was calibrated on "
        text += "lines held out at random, and does not allow for changing demand."
    return " ".join(filter(None, [text, doubts(savings)]))


def doubts(savings: Savings) -> str:
    """Where the order lines are too few, or cover too few days."""
    if (demand := savings.demand) is None or savings.operation == "flow":
        return ""
    reasons = []
    if demand.is_thin:
        per_sku = figure(demand.lines / len(demand.ids))
        reasons.append(f"demand is thin ({per_sku} order line{'s' * (per_sku != '1')} per SKU)")
    if demand.has_few_days:
        reasons.append(f"the order lines cover only {counted(demand.days or 0, 'day')}")
    return f"The forecast is uncertain, because {' and '.join(reasons)}." if reasons else ""


def half_life(savings: Savings) -> str:
    demand = savings.demand
    if demand is None or demand.days is None:
        return ""
    if demand.half_life_days is not None:
        chosen = ", which predicted the last weeks best" if demand.half_life_is_auto else ""
        days = f"{demand.half_life_days:g} day{'s' * (demand.half_life_days != 1)}"
        return f"Recent order lines count more, with a half-life of {days}{chosen}."
    if demand.half_life_is_auto:
        return "All order lines count alike: no half-life predicted the last weeks clearly better."
    return ""


def past_saving(savings: Savings) -> str:
    if not savings.past_s or not savings.past_retrieval_s or savings.demand is None:
        return ""
    saved = before_after(savings.past_retrieval_s, " s")[2]
    verb = "saves" if savings.past_s > 0 else "adds"
    return f"On the past order lines that it was made from, the plan {verb} {saved} per retrieval."


def capacity(savings: Savings) -> str:
    """How much growth the cranes can take."""
    if savings.capacity is None or savings.expected_s is None:
        return ""
    today, planned = map(figure, savings.capacity)
    baseline = "today" if savings.has_stock else "with the closest open bins"
    before = f", against {today} {baseline}" if today != planned else ""
    text = f"The cranes can serve {planned} retrievals per hour ({counting(savings)}){before}."
    return f"{text} That is {room}." if (room := room_for_growth(savings)) else text


def counting(savings: Savings) -> str:
    """What the capacity counts, and in which trips unless they are plain single cycles."""
    counts = "each with its put-away" if savings.counts_putaways else "not counting put-aways"
    trips = full_trips(savings)
    return counts if trips == _SINGLE_CYCLES else f"{counts}, in {trips}"


def full_trips(savings: Savings) -> str:
    """The trips that the cranes make with full queues. A dual cycle needs a put-away."""
    is_dual = savings.crane_cycles == "dual" and savings.counts_putaways
    cycles = "dual cycles" if is_dual else _SINGLE_CYCLES
    return f"{cycles} with two loads" if savings.crane_loads > 1 else cycles


def room_for_growth(savings: Savings) -> str:
    """The planned capacity against the busiest hour, if lines have times, and the busiest day."""
    if (day := savings.growth_limit) is None:
        return ""
    by_day = f"{multiple(day.planned)} the rate of the busiest day"
    if (hour := savings.busiest_hour_growth) is None:
        return by_day
    return f"{multiple(hour.planned)} the orders of the busiest hour, and {by_day}"


def why_no_moves(savings: Savings) -> str:
    match savings.why_no_moves:
        case "none_allowed":
            return "No moves are allowed, so the stock stays where it is."
        case "all_pinned":
            return "No stock may move: every load is pinned, or has no mass under a mass limit."
        case "none_pays" if savings.moves_are_auto:
            days = f"{savings.payback_limit_days:g} day{'s' * (savings.payback_limit_days != 1)}"
            return f"No move pays back within {days}: leave the stock where it is."
        case "none_pays":
            return "No move improves the plan: leave the stock where it is."
        case "flow" | "no_demand" as reason:
            return f"No moves are planned: {_ONLY_FORCED[reason]}."
        case "no_period":
            advice = "Give that period in days, or a number of moves."
            return f"No moves are planned: {_ONLY_FORCED['no_period']}. {advice}"
    return ""


def why_only_forced(savings: Savings) -> str:
    if not savings.moves or savings.why_only_forced is None:
        return ""
    return f"No other moves are planned: {_ONLY_FORCED[savings.why_only_forced]}."
