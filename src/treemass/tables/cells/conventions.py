"""A table's decimal mark and order of dates.

Either is settled from the whole table, and only once a cell has raised the question, so a plain
table is read once and a large one is judged like a small one.
"""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pyarrow as pa

from treemass.core.array_types import Ints
from treemass.core.doubts import Choice, Doubt
from treemass.core.problems import about
from treemass.core.runner import FileRunner, Runner
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.tables.cells import dates
from treemass.tables.cells.headings import Headings
from treemass.tables.cells.not_data import data_rows
from treemass.tables.cells.numbers import reads_both_ways, shows_decimal
from treemass.tables.columns.plan import ColumnPlan, ColumnSource
from treemass.tables.formats.grid import Grid
from treemass.tables.formats.text import Text, matching
from treemass.tables.spec import TableSpec

_OF_STEMS = ("diameter", "girth")


class Conventions:
    def __init__(self, grid: Grid, plan: ColumnPlan, table: TableSpec, runner: FileRunner) -> None:
        self._grid, self._plan, self._table, self._runner = grid, plan, table, runner

    def _columns(
        self, wanted: dict[int, ColumnSource]
    ) -> Iterator[tuple[ColumnSource, Text, Ints]]:
        unheard = Runner().of_file(self._grid.name)
        for chunk in data_rows(self._grid, self._plan, unheard, Headings(self._grid, self._plan)):
            for at, source in wanted.items():
                yield source, chunk.texts[at].looked_up(source.lookup), chunk.rows

    def mark_for(self, values: pa.Array, source: ColumnSource) -> str:
        """Return the decimal mark with which to read these cells."""
        if not self._is_written(source):
            return "."
        doubt = rf"\d,\d|{reads_both_ways('.')}" if self._points_may_group else r"\d,\d"
        return self._table.decimal or (self._decimal_mark if matching(values, doubt).any() else ".")

    def _is_written(self, source: ColumnSource) -> bool:
        is_angle = INPUT_COLUMNS[source.column].unit == "deg"  # never in the thousands
        return not is_angle and any(at not in self._grid.true_numbers for at in source.positions)

    @cached_property
    def _points_may_group(self) -> bool:
        numbers = self._plan.positions(text=False)
        first = [row[at] for row in self._grid.head for at in numbers if at < len(row)]
        has_commas = matching(pa.array(first, pa.string()), shows_decimal(",")).any()
        return self._grid.delimiter == ";" or bool(has_commas)

    @cached_property
    def _decimal_mark(self) -> str:
        shown: Counter[str] = Counter()
        columns_with_points = set()
        stems_with_commas: dict[str, str] = {}
        doubts: dict[tuple[str, str], tuple[int, str]] = {}
        numbers = self._plan.positions(text=False)
        sizes = {at: s for at, s in numbers.items() if self._is_written(s)}
        for source, text, rows in self._columns(sizes):
            for mark in ".,":
                certain = text.matches(shows_decimal(mark))
                shown[mark] += int(certain.sum())
                if mark == "." and certain.any():
                    columns_with_points.add(source.header)
                elif certain.any() and INPUT_COLUMNS[source.column].quantity in _OF_STEMS:
                    first = np.flatnonzero(certain)[:1]
                    stems_with_commas.setdefault(source.header, text.cells(first)[0].as_py())
                if (doubtful := text.matches(reads_both_ways(mark)) & ~certain).any():
                    cell = text.cells(np.flatnonzero(doubtful)[:1])[0].as_py()
                    doubts.setdefault((source.header, mark), (rows[doubtful][0], cell))
        mark = "," if shown[","] > shown["."] else "."
        if mark == "," and (shown["."] or self._grid.delimiter in (",", None)):
            for header, cell in stems_with_commas.items():
                problem = about("decimal_comma", cell=cell, header=header)
                as_read = Choice("It is a decimal comma", {"decimal": ","})
                self._runner.hear(Doubt(problem, header, as_read=as_read))
        for (header, written), (row, cell) in doubts.items():
            if not self._is_settled(written, mark, shown["."], header in columns_with_points):
                problem = about(
                    "decimal_or_thousands", cell=cell, row=row, header=header, mark=written
                )
                choices = [
                    Choice("It marks decimals", {"decimal": written}),
                    Choice("It marks thousands", {"decimal": "." if written == "," else ","}),
                ]
                self._runner.hear(Doubt(problem, header, choices))
            if written != mark:
                self._runner.hear(Doubt(about("thousands_mark", mark=written, cell=cell), header))
        return mark

    def _is_settled(self, written: str, mark: str, n_points: int, points_in_column: bool) -> bool:
        if written == ",":
            return mark == "," or points_in_column
        if self._points_may_group:
            return (mark == ".") == bool(n_points)
        return mark == "."

    @cached_property
    def _census_cells(self) -> dict[str, int]:
        """Return each distinct cell of the census column, and the first row that holds it."""
        cells: dict[str, int] = {}
        census = {at: s for s in self._plan.sources if s.column == "census" for at in s.positions}
        for _, text, rows in self._columns(census):
            codes, first = np.unique(text.codes, return_index=True)
            for cell, row in zip(text.values.take(codes).to_pylist(), rows[first], strict=True):
                cells.setdefault(cell, row)
        return cells

    def is_day_first(self, cells: list[str], header: str) -> bool:
        if self._table.dates or not dates.orders_shown(cells):
            return self._table.dates != "month_first"
        shown = dates.orders_shown([*cells, *self._census_cells])
        if shown == {"either"}:  # another column of dates may settle it
            shown |= dates.orders_shown(cell for row in self._grid.head for cell in row)
        if len(shown - {"either"}) != 1:
            self._runner.hear(_which_order(cells, header, is_mixed=len(shown) > 1))
        return "day_first" in shown


def _which_order(cells: list[str], header: str, *, is_mixed: bool) -> Doubt:
    cell = next(cell for cell in cells if dates.orders_shown([cell]))
    cause = "is among dates in both orders" if is_mixed else "can be read in two ways"
    choices = [Choice(f"The {n} is first", {"dates": f"{n}_first"}) for n in ("day", "month")]
    return Doubt(
        about("day_or_month_first", cell=cell, header=header, cause=cause), header, choices
    )
