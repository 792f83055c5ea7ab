import io
import zipfile

import openpyxl
import pandas as pd

from solver import Good, Problem, read_goods
from solver.files.exports.tables import put_away_table, table_bytes

TITLE = "All locations · Smith & Sons · plan 123-456"


def exported(goods):
    problem = Problem(goods)
    return put_away_table(problem, problem.fitting_plan)


def test_a_workbook_has_a_title_a_filter_and_a_print_set_up_and_keeps_its_headers(tmp_path):
    table = exported([Good("007", 2, 5, "x"), Good("=B", 1, 4, "y")])
    path = tmp_path / "plan.xlsx"
    path.write_bytes(table_bytes(table, "xlsx", TITLE))

    book = openpyxl.load_workbook(path)
    (sheet,) = book
    assert book.properties.title == TITLE
    with zipfile.ZipFile(path) as archive:
        assert "plan 123-456" in archive.read("xl/drawings/drawing1.xml").decode()
    assert "plan 123-456" in sheet.oddFooter.left.text
    assert (sheet.auto_filter.ref, sheet.print_title_rows) == ("A1:K3", "$1:$1")
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert (sheet.page_setup.orientation, sheet.page_setup.fitToHeight) == ("landscape", 0)

    as_csv = pd.read_csv(io.BytesIO(table_bytes(table, "csv", TITLE)), encoding="utf-8-sig")
    assert (
        [*pd.read_excel(path, engine="openpyxl").columns] == [*as_csv.columns] == [*table.columns]
    )
    reading = read_goods(path)
    assert ({good.id for good in reading.goods}, reading.warnings) == ({"007", "=B"}, [])


def test_a_class_is_exported_last_and_only_where_there_is_one():
    plain = exported([Good("a", 1, 1), Good("b", 1, 1)])
    classed = exported([Good("a", 1, 1, storage_class="A"), Good("b", 1, 1)])
    assert [*classed.columns] == [*plain.columns, "class"]
    assert dict(zip(classed["id"], classed["class"], strict=True)) == {"a": "A", "b": ""}
