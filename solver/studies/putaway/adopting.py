"""Applies a learnt put-away rule to a site. It adds classes, and removes nothing."""

from dataclasses import replace
from typing import NamedTuple

from solver.model.class_rule import bins_with_classes, goods_with_classes
from solver.model.errors import InputError
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.model.rack import Cell, Rack
from solver.studies.putaway.options import NO_CLASS
from solver.studies.results import LearntRule


class Adopted(NamedTuple):
    """`notices` name the SKUs and bins whose earlier class the rule has replaced."""

    problem: Problem
    notices: list[Notice]


def with_rule(problem: Problem, rule: LearntRule, learnt_in: Rack | None = None) -> Adopted:
    """The same site, in which each SKU and each bin has the class that the rule gives it.

    `rule` is a study's `learnt`. `learnt_in` is the rack of that study, if the rack may have
    changed since: bins are then matched by their codes. SKUs that the rule does not know get its
    class for new SKUs. The goods keep their order, and the same bins exist, with the same limits.

    For *Use this rule*, the page calls `with_rule(problem, study["learnt"], rack_from_data(
    study["rack"]))` and shows the `notices`. In one undoable step, it copies the `storage_class` of
    `problem.requested_goods` to the rows of its table, and sets its bins to
    `bins_to_data(problem.bins, problem.rack)`. SKUs that come with later files get their classes
    only if the site also holds the rule as a file, in the role "rule".
    """
    goods, of_skus = goods_with_classes(
        problem.requested_goods, rule["sku_classes"], rule["new_sku_class"]
    )
    classes = _by_cell(rule["bin_classes"], learnt_in or problem.rack, problem.rack)
    bins, of_bins = bins_with_classes(problem.bins, classes, problem.rack)
    return Adopted(replace(problem, goods=goods, bins=bins), of_skus + of_bins)


def _by_cell(letters: str, learnt_in: Rack, rack: Rack) -> dict[Cell, str]:
    pairs = zip(learnt_in.bins.tolist(), letters, strict=False)
    by_code = {code: letter for code, letter in pairs if letter != NO_CLASS}
    cells = zip(rack.bins.tolist(), (rack.grid + 1).tolist(), strict=True)
    classes = {Cell(*cell): by_code[code] for code, cell in cells if code in by_code}
    if len(letters) != learnt_in.size or not classes:
        template = "The put-away rule was learnt for another rack. Run the study again."
        raise InputError(Notice("rule_for_another_rack", template))
    return classes
