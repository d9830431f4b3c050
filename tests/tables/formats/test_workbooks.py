"""A cell that a workbook shows as filled is never read as a blank."""

import io
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from treemass.errors import InputError
from treemass.tables.ingest import read_dataset

pytestmark = pytest.mark.slow

CASES = Path(__file__).parents[2] / "cases" / "sheets"
HEADER = ["plot", "species", "dbh_cm", "height_m"]


def errors_of(error):
    errors = error.problems[error.problems["severity"] == "error"]
    return list(zip(errors["row"], errors["column"], errors["code"], strict=True))


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def xlsx(*rows, **cells):
    book = openpyxl.Workbook()
    for row in (HEADER, *rows):
        book.active.append(row)
    for address, value in cells.items():
        book.active[address] = value
    return saved(book)


def ods(*rows):
    table, book = Table(name="Trees"), OpenDocumentSpreadsheet()
    for cells in (HEADER, *rows):
        row = TableRow(numberrowsrepeated=cells if isinstance(cells, int) else 1)
        for value in [TableCell()] if isinstance(cells, int) else cells:
            row.addElement(ods_cell(value, valuetype="string") if isinstance(value, str) else value)
        table.addElement(row)
    book.spreadsheet.addElement(table)
    return saved(book)


def ods_cell(shown, **attributes):
    cell = TableCell(**attributes)
    cell.addElement(P(text=shown))
    return cell


def test_a_merged_cell_of_an_ods_file_reaches_every_row_that_it_spans():
    rows = read_dataset(CASES / "merged_status.ods").rows
    assert rows["status"].tolist() == ["live", "dead", "dead"]


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("error_cell.xlsx", [(2, "dbh2", "error_cell")]),
        ("formula_without_value.xlsx", [(n, "dbh_cm", "uncalculated_formula") for n in (3, 4)]),
    ],
)
def test_the_cell_without_a_value_is_named(case, expected):
    with pytest.raises(InputError) as caught:
        read_dataset(CASES / case)
    assert errors_of(caught.value) == expected


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!"])
@pytest.mark.parametrize("column", HEADER)
def test_any_error_in_any_column_that_is_read_is_refused(refused, column, error):
    row = dict(zip(HEADER, ["A", "E. crebra", 20, 12], strict=True)) | {column: error}
    content = xlsx(["A", "E. crebra", 10, 8], list(row.values()))
    assert errors_of(refused(content))[0] == (3, column, "error_cell")


def test_an_error_outside_the_columns_read_or_listed_as_missing_stops_nothing(read):
    content = xlsx(["A", "E. crebra", 10, "#N/A", "#REF!"], E1="photo")
    rows = read(content, 'missing: ["#N/A"]').rows
    assert rows["dbh_cm"].tolist() == [10]
    assert rows["height_m"].isna().all()


def test_an_error_is_no_plot_name_in_a_text_file_either(refused):
    assert errors_of(refused("plot,dbh_cm\nA,10\n#REF!,20\n"))[0] == (3, "plot", "error_cell")


@pytest.mark.parametrize("stored", [None, 30])
def test_the_zero_that_stands_in_for_a_formulas_value_is_not_a_diameter(read, refused, stored):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["dbh_cm", 20])
        sheet.write_formula(2, 0, "=60/2", None, stored or 0)
    if stored:
        assert read(content.getvalue()).rows["dbh_cm"].tolist() == [20, 30]
    else:
        assert errors_of(refused(content.getvalue())) == [(3, "dbh_cm", "uncalculated_formula")]


def test_an_error_cell_of_an_xls_file_is_refused(refused):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Trees")
    for row, value in enumerate(["dbh_cm", 20]):
        sheet.write(row, 0, value)
    sheet.row(2).set_cell_error(0, "#DIV/0!")
    assert errors_of(refused(saved(book))) == [(3, "dbh_cm", "error_cell")]


def test_errors_and_bare_formulas_of_an_ods_file_are_refused(refused):
    error = ods_cell("#DIV/0!", formula="of:=1/0", valuetype="string", stringvalue="")
    bare = TableCell(formula="of:=2*10")
    content = ods(["A", "E. crebra", "10"], 2, ["A", "E. crebra", error], ["A", "E. crebra", bare])
    expected = [(5, "dbh_cm", "error_cell"), (6, "dbh_cm", "uncalculated_formula")]
    assert errors_of(refused(content)) == expected


def test_a_stray_far_cell_is_named_before_the_sheet_is_loaded(refused):
    with pytest.raises(InputError, match="row 24,000 and column BXX"):
        read_dataset(CASES / "stray_far_cell.xlsx")
    far = ods(["A", "E. crebra", "10"], 500_000, [TableCell(numbercolumnsrepeated=99), "x"])
    assert "row 500,003 and column CV" in str(refused(far))


def test_a_stray_cell_nearer_by_leaves_the_table_as_it_is(read):
    assert read(xlsx(["A", "E. crebra", 10, 8], Z30000="x")).rows["dbh_cm"].tolist() == [10]
