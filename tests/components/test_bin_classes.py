"""The storage classes that a planner gives to bins on the Warehouse tab."""

import pytest

from components.panels.warehouse.rule_edits import Selection
from components.state.bin_classes import classes_of
from solver import InputError
from tests.desk import Desk

STOCK = {"stock.csv": "Bin,SKU\nA-01-1,X\nA-02-1,Y\nB-03-2,Z"}


def bin_list(*classes):
    """The same class in each bin of a row."""
    rows = [
        f"{aisle}-0{row}-{level},900,{name}"
        for aisle in "AB"
        for row, name in enumerate(classes, 1)
        for level in (1, 2)
    ]
    return {"bins.csv": "\n".join(["Bin,Max load (kg),Storage class", *rows])}


def set_class(desk, row, name):
    desk.inputs |= Selection(desk.inputs, [[None], [row - 1], [None]]).set_class(name)


def by_row(desk):
    return sorted({(code[3], name) for code, name in classes_of(desk.inputs["bins"]).items()})


def test_edited_classes_outlive_uploads_until_the_bin_list_changes_them():
    desk = Desk()
    desk.use(STOCK | bin_list(*"ABC"))
    set_class(desk, 2, "A")
    set_class(desk, 3, "")
    for files in ({}, STOCK, STOCK, bin_list(*"ABC")):
        if files:
            desk.use(files)
        assert by_row(desk) == [("1", "A"), ("2", "A")]
    desk.use(bin_list(*"ACC"))
    assert by_row(desk) == [("1", "A"), ("2", "C")]


def test_a_class_needs_a_bin_list():
    desk = Desk()
    desk.use(STOCK)
    with pytest.raises(InputError, match="Upload a bin list first"):
        set_class(desk, 1, "A")
