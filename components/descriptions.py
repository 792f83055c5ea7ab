"""Inputs in words: their labels on the page, and what differs between two scenarios."""

from collections import Counter, defaultdict
from typing import Any

from components.findings import NOTHING, TERM_LABELS, TextTable, planner_units
from solver.algorithms.result import Result
from solver.algorithms.settings import Inputs
from solver.files.goods_file import totals_in_words
from solver.files.scenario import inputs_to_data
from solver.model.cells import format_locations
from solver.model.errors import counted, listed
from solver.model.goods import Good
from solver.model.rack import Cell
from solver.model.rules import Rules
from solver.studies.catalogue import cell_text

# A control's id is the path of its value in the inputs. Each has a label and the paper's symbol.
LABELS = {
    "rack-columns": ("Columns", "Nx"),
    "rack-rows": ("Rows", "Ny"),
    "rack-levels": ("Levels", "Nz"),
    "rack-cell_width": ("Cell width (m)", "dx"),
    "rack-cell_length": ("Cell length (m)", "dy"),
    "rack-cell_height": ("Cell height (m)", "dz"),
    "rack-aisle_width": ("Aisle width (m)", "Wx"),
    "rack-start_width": ("Start width (m)", "Wy"),
    "rack-speed_along": ("Speed along (m/s)", "vy"),
    "rack-speed_up": ("Speed up (m/s)", "vz"),
    "rack-acceleration_along": ("Accel. along (m/s²)", ""),
    "rack-acceleration_up": ("Accel. up (m/s²)", ""),
    "rack-travel": ("Crane travel", ""),
    "weights-travel": ("Fast movers near the entry", "w1"),
    "weights-gravity": ("Heavy goods low", "w2"),
    "weights-dispersion": ("Categories together", "w3"),
    "scale": ("Scale", ""),
    "seed": ("Seed", ""),
    "time_limit": ("Time limit (s)", ""),
    "settings-population": ("Population size", "m"),
    "settings-populations": ("IGA populations", "k"),
    "settings-generations": ("Generations", ""),
    "settings-crossover": ("Crossover", "Pc"),
    "settings-mutation": ("Mutation", "Pr"),
    "settings-retention": ("Retention", "PGA"),
    "settings-effort": ("Best plan effort", ""),
    "settings-equal_effort": ("Equal effort", ""),
}


def value_at(data: dict[str, Any], path: str) -> Any:
    group, _, name = path.partition("-")
    return data[group][name] if name else data[group]


def rules_in_words(rules: Rules) -> list[tuple[str, Any, str]]:
    """Each rule's kind, its key within that kind, and a sentence."""
    return [
        *(("blocked", cells, f"Blocked: {cells}") for cells in rules.blocked),
        *(
            ("level_limits", level, f"Level {level}: at most {kilograms:g} kg a cell")
            for level, kilograms in sorted(rules.level_limits.items())
        ),
        *(
            ("zones", name, f"Zone of {name}: {', '.join(cells)}")
            for name, cells in rules.zones.items()
        ),
    ]


def inputs_in_words(inputs: Inputs) -> dict[str, str]:
    def text(value: Any) -> str:
        if isinstance(value, bool):
            return "on" if value else "off"
        return "none" if value is None else value if isinstance(value, str) else f"{value:.10g}"

    data, problem = inputs_to_data(inputs), inputs.problem
    return {
        "Goods": totals_in_words(problem.goods),
        "Loads in stock": f"{len(problem.loads) - len(problem.loads.movable):,}",
        "Rules": "; ".join(words for _, _, words in rules_in_words(problem.rules)) or "none",
        **{label: text(value_at(data, path)) for path, (label, _) in LABELS.items()},
    }


def input_differences(one: Inputs, other: Inputs) -> list[list[str]]:
    first, second = inputs_in_words(one), inputs_in_words(other)
    rows = [[label, text, second[label]] for label, text in first.items() if text != second[label]]
    goods = Counter(one.problem.goods), Counter(other.problem.goods)

    def own(mine: Counter[Good], theirs: Counter[Good]) -> str:
        return listed([*dict.fromkeys(good.id for good in mine - theirs)], 8) or NOTHING

    if goods[0] != goods[1]:
        rows.append(["Rows that the other lacks", own(*goods), own(*reversed(goods))])
    return rows


def terms_side_by_side(one: Result, other: Result, names: list[str]) -> tuple[TextTable, str]:
    """Two plans in real units, and a word on whether their scores can be compared."""
    first, second = (planner_units(result.problem, result.terms) for result in (one, other))
    rows = [
        [label, cell_text(a), cell_text(b), NOTHING if a is None or b is None else f"{b - a:+z.2f}"]
        for label, a, b in zip(TERM_LABELS, first, second, strict=True)
    ]

    def goods_of(result: Result) -> Counter[Any]:
        return Counter(
            (g.id, g.turnover, g.mass, g.category, g.loads) for g in result.problem.goods
        )

    unlike = [
        n
        for n in ("weights", "scale", "rack")
        if getattr(one.problem, n) != getattr(other.problem, n)
    ]
    unlike += ["goods"] if goods_of(one) != goods_of(other) else []
    if unlike:
        note = f"Scores are not comparable (different {', '.join(unlike)}): use the real units."
    else:
        note = "The goods, rack and weights are the same, so the scores are comparable."
        rows.append(
            ["Score", *map(cell_text, (one.score, other.score)), f"{other.score - one.score:+z.2f}"]
        )
    return TextTable(["", *names, "Change"], rows), note


def moved_goods(one: Result, other: Result) -> tuple[list[list[str]], str]:
    """The goods of both plans that sit elsewhere, and a sentence that counts them."""
    first, second = cells_by_id(one), cells_by_id(other)
    shared = [name for name in first if name in second]
    rows = [
        [name, format_locations(first[name]), format_locations(second[name])]
        for name in shared
        if set(first[name]) != set(second[name])
    ]
    return rows, f"{len(rows):,} of {counted(len(shared), 'shared good')} sit elsewhere."


def cells_by_id(result: Result) -> dict[str, list[Cell]]:
    cells = defaultdict(list)
    for name, *place in result.placements:
        cells[name].append(Cell(*place))
    return dict(cells)
