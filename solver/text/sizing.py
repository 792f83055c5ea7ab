"""The sizing study in words."""

from solver.model.wording import counted
from solver.studies.putaway.options import RULE_NAMES
from solver.studies.results import DesignRow, SizingStudy
from solver.studies.sizing.options import DEPTH_NAMES
from solver.text.formatting import duration, figure, percent

LEFT_OUT = (
    "Left out: conveyors, clearances to the building, fire protection, the steelwork and "
    "breakdowns. A vendor must confirm the design."
)


def aisles_in_words(design: DesignRow) -> str:
    return counted(design["aisles"], f"{DEPTH_NAMES[design['depth']].replace(' ', '-')} aisle")


def design_in_words(design: DesignRow) -> str:
    rows, levels = counted(design["rows"], "row"), counted(design["levels"], "level")
    return f"{aisles_in_words(design)} of {rows} and {levels}"


def size_in_words(design: DesignRow) -> str:
    length, width, height = map(figure, (design["length_m"], design["width_m"], design["height_m"]))
    return f"{length} m long, {width} m wide and {height} m high"


def need_in_words(study: SizingStudy) -> str:
    need, growth = study["need"], study["options"]["growth"]
    flows = (
        f"{figure(need['inbound_per_hour'])} loads in and {figure(need['outbound_per_hour'])} out"
    )
    grown = f", at {growth:g} times today’s volume" if growth != 1 else ""
    return f"{counted(need['places'], 'place')} and {flows} per hour{grown}"


def recommendation(study: SizingStudy) -> str:
    return f"You need {design_in_words(study['rows'][0])}."


def evidence(study: SizingStudy) -> str:
    best = study["rows"][0]
    text = f"For {need_in_words(study)}, the cranes are loaded to {percent(best['load_percent'])}."
    if "p95_retrieval_s" in best:
        text += (
            f" They serve 95 % of the log’s retrievals within {duration(best['p95_retrieval_s'])}"
        )
        today = study.get("p95_today_s")
        text += f", and at today’s volume within {duration(today)}." if today else "."
    return text


def with_fewer_cranes(study: SizingStudy) -> str:
    if not (fewer := study["rejected"]):
        is_single = study["rows"][0]["aisles"] == 1
        return "One crane is the fewest." if is_single else "No such design gives the places."
    return f"The best design has {design_in_words(fewer)}. {fewer['reason']}"


def without_one_crane(study: SizingStudy) -> str:
    best = study["rows"][0]
    if (aisles := best["aisles"]) == 1:
        return "Nothing can be put away or retrieved."
    load = best["load_percent"] * aisles / (aisles - 1)
    outcome = "which they cannot keep up with" if load > 100 else "which they can keep up with"
    return (
        f"Its {best['bins'] // aisles:,} places ({percent(100 / aisles, 0)}) are out of reach. If "
        f"the other aisles hold the same SKUs, the flows load their cranes to {percent(load)}, "
        f"{outcome}."
    )


def own_rack(study: SizingStudy) -> str:
    if not (own := study["own"]):
        return ""
    verdict = f"It does not cope. {own['reason']}"
    if own["passes"]:
        verdict = f"It copes, with its cranes loaded to {percent(own['load_percent'])}."
    return f"It has {design_in_words(own)}. {verdict}"


def reasons(study: SizingStudy) -> dict[str, str]:
    """By heading."""
    found = {
        "Your present rack": own_rack(study),
        "With one crane fewer": with_fewer_cranes(study),
        "If a crane is out of service": without_one_crane(study),
    }
    return {heading: text for heading, text in found.items() if text}


def log_in_words(study: SizingStudy) -> str:
    if not (log := study["log"]):
        return ""
    hour = (
        f" Its busiest hour has {log['busiest_hour']:,} movements." if log["busiest_hour"] else ""
    )
    return (
        f"The log has {counted(log['movements'], 'movement')} on {counted(log['days'], 'day')}. "
        f"Its stock peaks at {counted(log['peak_stock'], 'load')}. Its flows are the hourly means "
        f"of the busiest day, {log['busiest_day']}.{hour} The recommended design replays it under "
        f"the put-away rule “{RULE_NAMES[study['rows'][0]['rule']]}”."
    )


def method(study: SizingStudy) -> str:
    options, rack = study["options"], study["rack"]
    order = "the fewest cranes, then the smallest floor area"
    if study["rows"][0]["cost"] is not None:
        order = "the lowest cost at your prices"
    trips = "The smaller flow is all paired in dual cycles."
    if rack["cycles"] == "single":
        trips = "All cycles are single."
    return (
        f"The best design has {order}. Storage is random, with {100 * options['fill']:g} % of the "
        f"bins in use. A crane’s load is a share of its capacity with full queues, and may be at "
        f"most {100 * options['utilisation']:g} %. {trips}"
    )


def findings(study: SizingStudy) -> list[str]:
    size = f"The rack is {size_in_words(study['rows'][0])}."
    why = [f"{heading}: {text}" for heading, text in reasons(study).items()]
    notes = [log_in_words(study), method(study), LEFT_OUT]
    return [f"{recommendation(study)} {size}", evidence(study), *why, *filter(None, notes)]
