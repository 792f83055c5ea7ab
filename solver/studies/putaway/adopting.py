"""Applies a learnt put-away rule to a site. It adds classes, and removes nothing."""

from dataclasses import replace
from typing import NamedTuple

from solver.model.class_rule import bins_with_classes, goods_with_classes
from solver.model.notices import Notice
from solver.model.problem import Problem
from solver.model.rack import Cell
from solver.studies.putaway.options import NO_CLASS
from solver.studies.results import LearntRule


class Adopted(NamedTuple):
    """`notices` name the SKUs and bins whose earlier class the rule has replaced."""

    problem: Problem
    notices: list[Notice]


def with_rule(problem: Problem, rule: LearntRule) -> Adopted:
    """The same site, in which each SKU and each bin has the class that the rule gives it.

    `rule` is the `learnt` of a study in the same rack. SKUs that it does not know get its class for
    new SKUs. The goods keep their order, and the same bins exist, with the same limits.
    """
    goods, of_skus = goods_with_classes(
        problem.requested_goods, rule["sku_classes"], rule["new_sku_class"]
    )
    cells = zip((problem.rack.grid + 1).tolist(), rule["bin_classes"], strict=True)
    classes = {Cell(*cell): letter for cell, letter in cells if letter != NO_CLASS}
    bins, of_bins = bins_with_classes(problem.bins, classes, problem.rack)
    return Adopted(replace(problem, goods=goods, bins=bins), of_skus + of_bins)
