import pickle
import shlex

import pytest

from solver import Good, InputError, Problem
from solver.model.notices import Notice, Remedy


@pytest.mark.parametrize(
    ("template", "value", "text"),
    [
        ("{x:quote}", "Qty", "“Qty”"),
        ("{x:quote}", 0.5, "0.5"),
        ("{x:list}", [*"abcdefg"], "a, b, c, d, e and 2 more"),
        ("{x:quoted-list}", ["a", "b"], "“a”, “b”"),
        ("{x:count load}", 1, "1 load"),
        ("{x:count order line}", 1200, "1,200 order lines"),
        ("{x:count category|categories}", 0, "0 categories"),
        ("{x:agree is|are}", 1, "is"),
        ("{x:agree is|are}", 2, "are"),
        ("{x:,.1f}", 1234.56, "1,234.6"),
    ],
)
def test_each_style_of_a_template(template, value, text):
    assert Notice("example", template, x=value).message == text


def test_braces_in_a_users_text_stay_text():
    notice = Notice("example", "{name} and {name:quote}", name="{0.__class__}")
    assert notice.message == "{0.__class__} and “{0.__class__}”"


@pytest.mark.parametrize(
    ("remedy", "words"),
    [
        (Remedy("leave_out_returns"), ["--leave-out-returns"]),
        (Remedy("sheet", "Task", role="goods"), ["--sheet", "Task"]),
        (Remedy("sheet", "Week 1", role="orders"), ["--orders-sheet", "Week 1"]),
        (Remedy("column", 'Size "L"', "stock", "id"), ["--column", 'stock_id=Size "L"']),
        (Remedy("bin_pattern", "{aisle}-{row}"), ["--bin-pattern", "{aisle}-{row}"]),
    ],
)
def test_a_flag_can_be_pasted_into_a_shell(remedy, words):
    assert shlex.split(remedy.flag) == words
    assert "'" not in remedy.flag


def test_flags_are_for_the_command_line_and_not_for_the_page():
    remedies = [Remedy("decimal", "point"), Remedy("decimal", "comma")]
    notice = Notice("example", "Which mark is it.", remedy=remedies)
    assert notice.message == "Which mark is it."
    assert str(notice) == "Which mark is it (--decimal point or --decimal comma)."
    error = InputError(notice)
    assert (error.messages(), str(error)) == ([notice.message], str(notice))


def test_placing_a_notice_leaves_the_original_as_it_was():
    notice = Notice("example", "Too heavy.")
    placed = notice.in_file("stock.csv").at("mass", 3)
    assert (placed.message, placed.field, placed.row) == ("stock.csv: Too heavy.", "mass", 3)
    assert (notice.message, notice.field, notice.row) == ("Too heavy.", None, None)


def test_notices_that_differ_only_in_a_parameter_are_not_merged():
    one, same, other = (Notice("example", "{ids:list}", ids=[name]) for name in "AAB")
    assert [*dict.fromkeys([one, same, other])] == [one, other]


def test_an_error_keeps_its_faults_on_the_way_from_a_job():
    error = InputError(Notice("example", "Row {n}.", n=n, row=n) for n in range(60))
    copy = pickle.loads(pickle.dumps(error))
    assert copy.faults == error.faults
    assert copy.messages()[-2:] == ["Row 49.", "… and 10 more."]


def test_a_problems_warnings_are_its_notices_as_text():
    problem = Problem([Good("A", 1, 5), Good("B", 2, None, "x")])
    assert [notice.code for notice in problem.notices] == ["no_mass", "no_category"]
    assert problem.warnings[0] == "No mass for B: taken as 5 kg, the median of the others."
