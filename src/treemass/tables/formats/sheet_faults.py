"""What calamine does not report of a sheet, or would pay dearly to load.

Calamine gives a blank for an error cell and for a formula without a stored value, knows no merged
cells in .ods, and sets aside memory for the whole rectangle that the filled cells span.
"""

import io
import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from treemass.core import limits
from treemass.errors import InputError
from treemass.tables.lexicon import says

UNCALCULATED = "#UNCALCULATED!"  # stands in the cell of a formula without a stored value

_ALWAYS_LOADED_CELLS = 5_000_000
_MOST_CELLS_PER_FILLED_CELL = 50
_FILLED_XLSX_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>/]*>')
_OFF = ("0", "false")
_XLSX_ERROR_OR_FORMULA = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")


@dataclass
class SheetFaults:
    """Rows count from 1, as a spreadsheet shows them, and columns from 0."""

    texts: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column, top and bottom row
    remarks: list[str] = field(default_factory=list)


FaultsOfSheet = Callable[[str], SheetFaults]


def inspect_zipped(archive: ZipFile, name: str) -> FaultsOfSheet:
    """Return the way to find the faults of any sheet of an .xlsx or .ods file."""
    members = archive.namelist()
    if "content.xml" in members:
        return dict(_ods_sheets(archive.read("content.xml"), name)).__getitem__
    if "xl/workbook.xml" in members:
        return lambda sheet: _xlsx_sheet(archive, sheet, name)
    remark = "In this format an error cell reads as a blank. Save it as .xlsx to have them checked."
    return lambda sheet: SheetFaults(remarks=[remark])


def inspect_xls(content: bytes, name: str) -> FaultsOfSheet:
    """Return the way to find the faults of any sheet of an .xls file."""
    import xlrd

    found = {}
    book = xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO())
    for sheet in book.sheets():
        rows = list(sheet.get_rows())
        n_filled = sum(cell.ctype != xlrd.XL_CELL_EMPTY for cells in rows for cell in cells)
        _refuse_stray_cell(f"{name} [{sheet.name}]", sheet.nrows, sheet.ncols, n_filled)
        errors = {
            (row, column): xlrd.error_text_from_code[cell.value]
            for row, cells in enumerate(rows, start=1)
            for column, cell in enumerate(cells)
            if cell.ctype == xlrd.XL_CELL_ERROR
        }
        found[sheet.name] = SheetFaults(errors)
    return found.__getitem__


def _refuse_stray_cell(name: str, n_rows: int, n_columns: int, n_filled: int) -> None:
    if n_rows * n_columns > max(_ALWAYS_LOADED_CELLS, n_filled * _MOST_CELLS_PER_FILLED_CELL):
        from xlsxwriter.utility import xl_col_to_name

        raise InputError(
            f"{name}: has {n_filled:,} filled cells, but they reach to row {n_rows:,} and column "
            f"{xl_col_to_name(n_columns - 1)}, which makes too many cells in a sheet. Delete the "
            "stray cell far from the table: Ctrl+End goes to it."
        )
    limits.enforce(name, n_rows * n_columns, limits.MAX_SHEET_CELLS, "cells in a sheet")


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local(key): value for key, value in element.items()}


def _column_of(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1


def _xlsx_sheet(archive: ZipFile, sheet: str, name: str) -> SheetFaults:
    workbook = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    entry = next(e for e in workbook.iterfind(".//{*}sheet") if e.get("name") == sheet)
    link = next(each for each in links if each.get("Id") == _attributes(entry)["id"])
    path = posixpath.normpath(posixpath.join("xl", link.attrib["Target"])).lstrip("/")
    xml = archive.read(path)
    if filled := _FILLED_XLSX_CELL.findall(xml):
        letters, rows = map(set, zip(*filled, strict=True))
        n_columns = max(_column_of(each.decode()) for each in letters) + 1
        _refuse_stray_cell(f"{name} [{sheet}]", max(map(int, rows)), n_columns, len(filled))
    faults = SheetFaults(remarks=[*_struck_through(archive, xml), *_comments(archive, path)])
    if not _XLSX_ERROR_OR_FORMULA.search(xml):
        return faults

    results = {}
    for place, cell in _xlsx_cells(xml):
        stored = cell.findtext("{*}v") or cell.findtext("{*}is/{*}t")
        if cell.get("t") == "e":
            faults.texts[place] = stored or UNCALCULATED
        elif cell.find("{*}f") is not None:
            results[place] = stored
            if not stored and (cell.get("t") != "str" or cell.find("{*}v") is None):
                faults.texts[place] = UNCALCULATED
    # Some programs store 0 for every formula, and ask Excel to calculate when it opens the file.
    if set(results.values()) == {"0"} and workbook.find("{*}calcPr[@fullCalcOnLoad]") is not None:
        faults.texts |= dict.fromkeys(results, UNCALCULATED)
    return faults


def _struck_through(archive: ZipFile, xml: bytes) -> Iterator[str]:
    if "xl/styles.xml" not in archive.namelist():
        return
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    strikes = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = {str(n) for n, s in enumerate(strikes) if s is not None and s.get("val") not in _OFF}
    formats = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    if struck := {str(n) for n, each in formats if each.get("fontId") in fonts}:
        cells = (
            row for (row, _), cell in _xlsx_cells(xml) if len(cell) and cell.get("s") in struck
        )
        if rows := sorted(set(cells)):
            yield (
                f"Rows with cells that are struck through were read like any other: {len(rows)}, "
                f"from row {rows[0]}. Delete them, or mark them in a column."
            )


def _comments(archive: ZipFile, sheet_path: str) -> Iterator[str]:
    folder, name = posixpath.split(sheet_path)
    if (links := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return
    for link in ElementTree.fromstring(archive.read(links)):
        path = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
        if link.get("Type", "").endswith("/comments") and path in archive.namelist():
            comments = ElementTree.fromstring(archive.read(path)).iterfind(".//{*}comment")
            texts = {each.attrib["ref"]: " ".join(each.itertext()) for each in comments}
            if cells := [cell for cell, text in texts.items() if says(text, "telling_comment")]:
                yield (
                    f"Comments on cells are not read, and some may change the total: {len(cells)}, "
                    f"from cell {cells[0]}. Put what they say in a column."
                )


def _xlsx_cells(xml: bytes) -> Iterator[tuple[tuple[int, int], Element]]:
    """Yield each cell with its row and column. One without an address follows the one before."""
    row = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if _local(element.tag) == "row":
            row, column = int(element.get("r", row + 1)), -1
            for cell in element:
                letters = cell.get("r", "").rstrip("0123456789")
                column = _column_of(letters) if letters else column + 1
                yield (row, column), cell
            element.clear()


def _ods_sheets(xml: bytes, name: str) -> Iterator[tuple[str, SheetFaults]]:
    faults, row, n_rows, n_columns, n_filled = SheetFaults(), 1, 0, 0, 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if _local(element.tag) == "table-row":
            rows = range(row, row + int(_attributes(element).get("number-rows-repeated", 1)))
            for columns, cell in _filled_ods_cells(element):
                n_rows, n_columns = rows[-1], max(n_columns, columns.stop)
                n_filled += len(rows) * len(columns)
                limits.enforce(name, n_filled, limits.MAX_SHEET_CELLS, "cells in a sheet")
                if (span := int(_attributes(cell).get("number-rows-spanned", 1))) > 1:
                    faults.merged += [(column, row, row + span - 1) for column in columns]
                if text := _ods_fault(cell):
                    faults.texts |= {(each, column): text for each in rows for column in columns}
            row = rows.stop
            element.clear()
        elif _local(element.tag) == "table":
            sheet = _attributes(element).get("name", "")
            _refuse_stray_cell(f"{name} [{sheet}]", n_rows, n_columns, n_filled)
            yield sheet, faults
            faults, row, n_rows, n_columns, n_filled = SheetFaults(), 1, 0, 0, 0


def _filled_ods_cells(row: Element) -> Iterator[tuple[range, Element]]:
    columns = range(0)
    for cell in row:
        about = _attributes(cell)
        columns = range(columns.stop, columns.stop + int(about.get("number-columns-repeated", 1)))
        if "value-type" in about or "formula" in about:
            yield columns, cell


def _ods_fault(cell: Element) -> str | None:
    about, shown = _attributes(cell), cell.findtext("{*}p")
    if "formula" not in about:
        return None
    if "value-type" not in about and shown is None:
        return UNCALCULATED
    is_error = about.get("value-type") == "error" or (shown or "").startswith(("#", "Err:"))
    return shown if is_error else None
