"""The figures of the put-away study, and its part of the report."""

from datetime import date

import numpy as np

from components.figures.classes import class_figure
from components.figures.cranes import PROPOSED_COLOUR, TODAY_COLOUR
from components.figures.style import (
    ALERT,
    ALGORITHM_COLOURS,
    FRAME,
    INK,
    Figure,
    axis,
    figure,
    plain,
)
from components.text.putaway import PUTAWAY_TITLE, classes_table, cycles_in_replay, rules_table
from components.text.section import Section
from solver.model.rack import Rack
from solver.studies.putaway.options import NO_CLASS, RULE_NAMES
from solver.studies.results import PutawayStudy, PutawayWeek
from solver.text.formatting import percent
from solver.text.putaway import advises_classes, findings, is_double_deep, proposed_rule, today_rule

_COLOURS = {
    "classes": PROPOSED_COLOUR,
    "abc": ALGORITHM_COLOURS["ga"],
    "lanes": "#7b4fa3",
    "closest": ALGORITHM_COLOURS["iga"],
}
# A double-deep rack has one more rule, and so less room for the labels.
_MOST_LABELLED_WEEKS, _IF_DOUBLE_DEEP = 5, 2


def week_figure(study: PutawayStudy) -> Figure:
    """What each rule saves against today's rule, week by week."""
    weeks, today = study["weeks"], today_rule(study)
    most_weeks = _IF_DOUBLE_DEEP if is_double_deep(study) else _MOST_LABELLED_WEEKS
    traces: list[Figure] = []
    for rule in (name for name in _COLOURS if name != today and name in study["hours_by_crane"]):
        travel = [(week["travel_s"][rule], week["travel_s"][today]) for week in weeks]
        savings = [100 * (1 - own / usual) if own and usual else None for own, usual in travel]
        trace: Figure = {
            "name": RULE_NAMES[rule],
            "x": [*range(len(weeks))],
            "y": savings,
            "text": [*map(percent, savings)],
            "marker": {"color": _COLOURS[rule]},
            "hovertemplate": "%{text}",
        }
        bars: Figure = {
            "type": "bar",
            "textposition": "outside",
            "cliponaxis": False,
            "constraintext": "none",
        }
        traces.append(trace | (bars if len(weeks) <= most_weeks else {"mode": "lines+markers"}))
    ticks = range(0, len(weeks), len(weeks) // 6 + 1)
    labels = [_week_label(weeks[tick]) for tick in ticks]
    values = [0, *(value for trace in traces for value in trace["y"] if value is not None)]
    # Room for the labels beyond the bars.
    room = 0.18 * (max(values) - min(values)) or 1
    span = [min(values) - room * (min(values) < 0), max(values) + room]
    return figure(
        traces,
        xaxis=axis("", tickvals=[*ticks], ticktext=labels, showgrid=False, fixedrange=True),
        yaxis=axis(
            "Travel saved (%)", range=span, zeroline=True, zerolinecolor=INK, fixedrange=True
        ),
        showlegend=True,
    )


def _week_label(week: PutawayWeek) -> str:
    day = date.fromisoformat(week["first_day"])
    return f"{day.day} {day:%b}" + (f" ({week['days']} d)" if week["days"] < 5 else "")


def rule_figure(study: PutawayStudy, rack: Rack, flat: bool) -> Figure:
    """The bins' classes, as they were learnt from all days."""
    names, letters = [*study["learnt"]["from_s"]], np.array([*study["learnt"]["bin_classes"]])
    usable = letters != NO_CLASS
    classes = np.where(usable, np.searchsorted(names, letters), -1)
    return class_figure(rack, classes, names, usable, flat)


def crane_load_figure(study: PutawayStudy) -> Figure:
    """Each crane's load in its busiest hour, or on its busiest day if the log has no times."""
    colours = {today_rule(study): TODAY_COLOUR, proposed_rule(study): PROPOSED_COLOUR}
    by_day, by_hour = study["peak_load_by_crane"], study.get("has_times")
    loads = study["busiest_hour_by_crane"] if by_hour else by_day
    in_hour = "%{y:.0f} % in its busiest hour<br>" if by_hour else ""
    bars = [
        {
            "type": "bar",
            "name": RULE_NAMES[rule],
            "x": [*map(plain, study["cranes"])],
            "y": loads[rule],
            "customdata": [*zip(by_day[rule], study["hours_by_crane"][rule], strict=True)],
            "marker": {"color": colour},
            "hovertemplate": "Aisle %{x}<br>" + in_hour + "%{customdata[0]:.0f} % on its busiest "
            "day<br>%{customdata[1]:,.1f} h on all replayed days",
        }
        for rule, colour in colours.items()
    ]
    is_overloaded = any(max(loads[rule]) > 100 for rule in colours)
    full = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 100, "y1": 100}
    full["line"] = {"color": ALERT if is_overloaded else FRAME, "width": 1.5, "dash": "dash"}
    return figure(
        bars,
        xaxis=axis("Aisle", type="category", showgrid=False, fixedrange=True),
        yaxis=axis("Busiest hour (%)" if by_hour else "Busiest day (%)", fixedrange=True),
        shapes=[full],
        showlegend=True,
    )


def putaway_section(study: PutawayStudy, rack: Rack) -> Section:
    """`study` must have rows."""
    tables = [rules_table(study), cycles_in_replay(study, rack)]
    if advises_classes(study):
        tables.append(classes_table(study))
    return Section(
        PUTAWAY_TITLE,
        [*findings(study), *study["warnings"]],
        tables,
        [week_figure(study), crane_load_figure(study)],
        note=study["note"],
    )
