"""CSV and its kin. Arrow splits the regular blocks; Python's `csv` takes any block that is not."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa
import pyarrow.csv as arrow_csv

from treemass.core import limits
from treemass.errors import InputError
from treemass.tables.formats.decoding import TextFile
from treemass.tables.formats.grid import Cells, Grid, cells_of_columns, cells_of_records
from treemass.tables.formats.text import in_one_piece
from treemass.tables.lexicon.headers import meaning_of
from treemass.tables.spec import TableSpec

_DELIMITERS = ("\t", ";", ",", "|")  # in a tie, commas are likelier to be inside the cells
_END = "\0"  # no text file holds one


def text_grid(path: Path, name: str, table: TableSpec) -> Grid:
    file = TextFile(path, name, table.encoding)
    start = next(file.blocks(), b"").decode()
    if re.match(r"\s*(<[!?a-zA-Z][^\n,;]*>\s*(<|\n)|%PDF|[\[{]\s*[{\"])", start):
        raise InputError(f"{name}: is HTML, XML, JSON or PDF, not a table. Save it as CSV or xlsx.")
    delimiter = table.delimiter or _delimiter_of(start)
    remarks: list[str] = []

    def read() -> Iterator[Cells]:
        yield from _split(file, delimiter)
        if file.guessed_code_page:
            remarks.append(
                "It is not UTF-8, so it was read as Windows-1252. If accents look wrong, name its "
                "encoding in dataset.yaml, as in `encoding: mac_roman`."
            )

    return Grid(name, read, delimiter, remarks)


def _delimiter_of(start: str) -> str:
    if declared := re.match(r'"?sep=([\t -~])"?\n', start):  # Excel's convention
        return declared[1]
    lines = [line[:20_000] for line in start.split("\n", 200)[:200] if line.strip()]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=delimiter)) for line in lines]
        known = max((_known_headers(row) for row in rows[:30]), default=0)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return known, max(widths.values(), default=0)

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    if merits[best][0] <= 1 and merits[best][1] <= len(lines) // 2 and merit(" ")[0] > 1:
        return " "
    # One column, perhaps of numbers with decimal commas: the header has no delimiter in it.
    lone = merits[best][0] == 1 and any(meaning_of(line) for line in lines[:1] if best not in line)
    return ";" if lone else best


def _known_headers(row: list[str]) -> int:
    return len({found.column for cell in row[:200] if (found := meaning_of(cell))})


def _split(file: TextFile, delimiter: str) -> Iterator[Cells]:
    row, unfinished = 1, b""
    for block in file.blocks():
        block, unfinished = unfinished + block, b""
        cells = _split_regular(block, delimiter, row)
        if cells is None:
            records, unfinished = _split_irregular(block, delimiter, file.name, row)
            cells = cells_of_records(records, row, file.name)
        row += len(cells)
        yield cells
    if unfinished:
        raise _open_quote(file.name, row)


def _split_regular(block: bytes, delimiter: str, first_row: int) -> Cells | None:
    """Split a block whose lines are whole rows of one length, or return None."""
    quoted = b'"' in block
    if delimiter == " " or (quoted and _has_awkward_quotes(block, delimiter)):
        return None
    first_line = block[: block.index(b"\n")][:100_000].decode(errors="ignore")
    width = len(next(csv.reader([first_line], delimiter=delimiter)))
    if not 0 < width <= limits.MAX_COLUMNS:
        return None
    names = [str(position) for position in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(block),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    if quoted and len(table) != block.count(b"\n"):
        return None
    return cells_of_columns(list(map(in_one_piece, table.columns)), first_row)


def _has_awkward_quotes(block: bytes, delimiter: str) -> bool:
    last_line = block[block.rfind(b"\n", 0, -1) + 1 :]
    return last_line.count(b'"') % 2 == 1 or f'{delimiter} "'.encode() in block


def _split_irregular(
    block: bytes, delimiter: str, name: str, first_row: int
) -> tuple[list[list[str]], bytes]:
    """Return a block's whole rows, and the lines of a last row that ends inside a quotation."""
    lines = io.StringIO(block.decode(), newline="\n").readlines()
    reader = csv.reader([*lines, _END], delimiter=delimiter, skipinitialspace=True)
    records: list[list[str]] = []
    done = 0
    try:
        for record in reader:
            if reader.line_num > len(lines):
                break
            if reader.line_num > done + 1 and _swallows_rows(record, delimiter):
                raise _open_quote(name, first_row + len(records))
            records.append(record)
            done = reader.line_num
    except csv.Error as error:
        raise InputError(
            f"{name}, row {first_row + len(records)}: a cell is over the limit of "
            f"{limits.MAX_CELL_CHARACTERS:,} characters, or its quotation mark is never closed."
        ) from error
    return records, "".join(lines[done:]).encode()


def _swallows_rows(record: list[str], delimiter: str) -> bool:
    """Return whether a cell of several lines holds what look like further rows of the table."""
    later_lines = (line for cell in record for line in cell.split("\n")[1:])
    least = max(len(record) - 1, 1)
    return any(
        line.count(delimiter) >= least and re.search(rf"{re.escape(delimiter)}\S", line)
        for line in later_lines
    )


def _open_quote(name: str, row: int) -> InputError:
    return InputError(
        f'{name}, row {row}: a quotation mark (") opens a cell and is not closed in that row, so '
        "the rows after it would be lost. Close it or remove it."
    )
