"""A table as the user sees it: numbered rows of text cells, whatever the file's format."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from treemass.core import limits
from treemass.core.array_types import Ints
from treemass.errors import InputError
from treemass.tables.formats.text import tidy

HEAD_ROWS = 1_100


@dataclass(frozen=True)
class Cells:
    """Some rows of a grid. A blank cell is empty text."""

    columns: Sequence[pa.Array]
    rows: Ints  # the numbers that a spreadsheet shows
    lengths: Ints  # how many cells each row had in the file

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, position: int) -> pa.Array:
        return self.columns[position] if position < len(self.columns) else pa.repeat("", len(self))

    def between(self, start: int, stop: int | None) -> "Cells":
        part = slice(start, stop)
        return Cells([column[part] for column in self.columns], self.rows[part], self.lengths[part])

    def take(self, positions: Ints) -> "Cells":
        columns = [column.take(positions) for column in self.columns]
        return Cells(columns, self.rows[positions], self.lengths[positions])


def cells_of_columns(columns: Sequence[pa.Array], first_row: int) -> Cells:
    size = len(columns[0]) if columns else 0
    return Cells(columns, np.arange(size) + first_row, np.full(size, len(columns)))


def cells_of_records(records: Sequence[Sequence[str]], first_row: int, name: str) -> Cells:
    lengths = np.fromiter(map(len, records), np.int64, len(records))
    limits.enforce(name, lengths.max(initial=0), limits.MAX_COLUMNS, "columns")
    size = lengths.max(initial=0) * len(records)
    limits.enforce(name, size, limits.MAX_SHEET_CELLS, "cells in one block of uneven rows")
    columns = [pa.array(column, pa.string()) for column in zip_longest(*records, fillvalue="")]
    return Cells(columns, np.arange(len(records)) + first_row, lengths)


def joined(parts: Sequence[Cells]) -> Cells:
    width = max(len(part.columns) for part in parts)
    return Cells(
        [pa.concat_arrays([part.column(position) for part in parts]) for position in range(width)],
        np.concatenate([part.rows for part in parts]),
        np.concatenate([part.lengths for part in parts]),
    )


@dataclass(frozen=True)
class Grid:
    name: str
    read: Callable[[], Iterator[Cells]]
    delimiter: str | None = None  # of a text file
    remarks: list[str] = field(default_factory=list)  # warnings that arise while it is read
    true_numbers: Collection[int] = ()  # columns stored as numbers, where 1.234 is never 1234
    sheet: str | None = None  # in a workbook of several
    merged: Sequence[tuple[int, int, int]] = ()  # column, first row and last row of merged cells
    other_sheets: Sequence[str] = ()  # the visible ones
    unread_sheets: Sequence[str] = ()  # those with cells, if this one was chosen for the user
    is_workbook: bool = False

    def parts(self) -> Iterator[Cells]:
        for cells in self.read():
            if len(cells):
                limits.enforce(self.name, len(cells.columns), limits.MAX_COLUMNS, "columns")
                limits.enforce(self.name, cells.rows[-1], limits.MAX_ROWS, "rows")
                self._refuse_long_cells(cells)
                yield cells

    def _refuse_long_cells(self, cells: Cells) -> None:
        for column in cells.columns:
            if pc.max(pc.binary_length(column)).as_py() > limits.MAX_CELL_CHARACTERS:
                lengths = pc.utf8_length(column).to_numpy()
                where = f"{self.name}, row {cells.rows[lengths.argmax()]}"
                limits.enforce(
                    where, lengths.max(), limits.MAX_CELL_CHARACTERS, "characters a cell"
                )

    @cached_property
    def head(self) -> list[list[str]]:
        """Return the first rows, tidied, each as long as it is in the file."""
        head: list[list[str]] = []
        for cells in self.parts():
            first = cells.between(0, HEAD_ROWS - len(head))
            columns = [tidy(column).to_pylist() for column in first.columns]
            head += [
                [column[n] for column in columns[:size]] for n, size in enumerate(first.lengths)
            ]
            if len(head) == HEAD_ROWS:
                break
        return head

    def require_content(self) -> None:
        if not any(map(any, self.head)):
            raise InputError(f"{self.name}: is empty.")
