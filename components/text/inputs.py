"""Inputs in words: their labels on the page, and what differs between two scenarios."""

from collections import Counter, defaultdict
from typing import Any

from solver.algorithms.settings import DECLARED, Inputs
from solver.files.goods_file import totals_in_words
from solver.model.bin_codes.notation import block_in_words, format_locations
from solver.model.declared import path_of, specs, values_of
from solver.model.goods import Good
from solver.model.rack import Cell, Rack
from solver.model.rules import Rules
from solver.model.wording import NOTHING, counted, listed
from solver.planning.result import Result

# The other settings affect only the GA and the IGA.
_BEST_PLANS_SETTING = "effort"


def rules_in_words(rules: Rules, rack: Rack | None = None) -> list[tuple[str, Any, str]]:
    """Each rule's kind, its key within that kind, and a sentence."""
    levels = dict(enumerate(rack.labels.levels if rack else (), 1))

    def cells(*blocks: str) -> str:
        return "; ".join(block_in_words(block, rack) if rack else block for block in blocks)

    return [
        *(("blocked", block, f"Blocked: {cells(block)}") for block in rules.blocked),
        *(
            ("level_limits", level, f"Level {levels.get(level, level)}: at most {kg:g} kg per bin")
            for level, kg in sorted(rules.level_limits.items())
        ),
        *(("zones", name, f"Zone of {name}: {cells(*own)}") for name, own in rules.zones.items()),
        *(
            ("reserved", name, f"Reserved for {name}: {cells(*own)}")
            for name, own in rules.reserved.items()
        ),
    ]


def inputs_in_words(inputs: Inputs, with_genetic: bool = True) -> dict[str, str]:
    problem, rack = inputs.problem, inputs.problem.rack
    declared = {
        path_of(owner, name): value
        for owner in (rack, problem.weights, problem, inputs, inputs.settings)
        for name, value in values_of(owner).items()
        if with_genetic or owner is not inputs.settings or name == _BEST_PLANS_SETTING
    }
    declared["rack-places_per_bay"] = rack.places
    for name in ("beam_limit", "bay_limit"):
        if any(getattr(one, name) is not None for one in problem.bins.listed):
            most = getattr(rack, name)
            declared[f"rack-{name}"] = "bin list" if most is None else f"bin list, at most {most:g}"
    if rack.depth == 1:
        del declared["rack-rear_handling"]
    return {
        "SKUs": totals_in_words(problem.goods),
        "Loads in stock": f"{len(problem.loads) - len(problem.loads.incoming):,}",
        "Bin codes": rack.codes.pattern if rack.codes else "column-row-level",
        "Bins": f"{problem.space.exists.sum():,}",
        "Rules": "; ".join(words for *_, words in rules_in_words(problem.rules, rack)) or "none",
        **{
            spec.caption + " weight" * path.startswith("weights-"): spec.in_words(value) or NOTHING
            for path, value in declared.items()
            for spec in [DECLARED[path]]
        },
    }


def genetic_settings_in_words(inputs: Inputs) -> str:
    values = values_of(inputs.settings)
    settings = [
        f"{spec.caption} {spec.in_words(values[name])}"
        for name, spec in specs(inputs.settings).items()
        if name != _BEST_PLANS_SETTING
    ]
    return f"Settings of the GA and the IGA: {'; '.join(settings)}."


def input_differences(one: Inputs, other: Inputs) -> list[list[str]]:
    first, second = inputs_in_words(one), inputs_in_words(other)
    rows = [
        [label, first.get(label, NOTHING), second.get(label, NOTHING)]
        for label in first | second
        if first.get(label) != second.get(label)
    ]
    goods = Counter(one.problem.goods), Counter(other.problem.goods)

    def own(mine: Counter[Good], theirs: Counter[Good]) -> str:
        return listed([*dict.fromkeys(good.id for good in mine - theirs)], 8) or NOTHING

    if goods[0] != goods[1]:
        rows.append(["SKUs that differ", own(*goods), own(*reversed(goods))])
    return rows


def moved_goods(one: Result, other: Result) -> tuple[list[list[str]], str]:
    """The SKUs that the two plans put in different bins, and a sentence that counts them."""
    first, second = cells_by_id(one), cells_by_id(other)
    shared = [name for name in first if name in second]
    rows = [
        [
            name,
            format_locations(first[name], one.problem.rack),
            format_locations(second[name], other.problem.rack),
        ]
        for name in shared
        if set(first[name]) != set(second[name])
    ]
    return rows, f"{len(rows):,} of {counted(len(shared), 'shared SKU')} are in different bins."


def cells_by_id(result: Result) -> dict[str, list[Cell]]:
    cells = defaultdict(list)
    for name, *place in result.placements:
        cells[name].append(Cell(*place))
    return dict(cells)
