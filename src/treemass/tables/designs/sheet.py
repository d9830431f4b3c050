"""A table's plan beside its cells, while the designs adjust which cells give which column."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from treemass.core import units
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.tables.columns.layout import data_chunks
from treemass.tables.columns.plan import ColumnPlan, ColumnSource
from treemass.tables.formats.grid import HEAD_ROWS, Grid
from treemass.tables.formats.text import Text
from treemass.tables.lexicon import says
from treemass.tables.lexicon.headers import unit_written, words_of
from treemass.tables.spec import TableSpec


class PlannedSheet:
    def __init__(self, plan: ColumnPlan, grid: Grid, table: TableSpec) -> None:
        self.plan, self.grid, self.table = plan, grid, table

    @cached_property
    def head(self) -> pd.DataFrame:
        """Return the first rows of data as text, with a column for each position."""
        layout, width = self.plan.layout, len(self.plan.layout.headers)
        body = self.grid.head[layout.first_row - 1 : layout.last_row]
        padded = [(row + [""] * width)[:width] for row in body]
        return pd.DataFrame(padded, columns=range(width), dtype="str")

    def first_cells(self, at: int) -> list[str]:
        """Return the distinct filled cells at the top of a column."""
        return [cell for cell in self.head[at].unique() if cell]

    def all_cells(self, at: int) -> list[str]:
        """Return a column's distinct filled cells. For a long file this reads it all once more."""
        if len(self.grid.head) < HEAD_ROWS:
            return self.first_cells(at)
        cells: dict[str, None] = {}
        for chunk, _ in data_chunks(self.grid, self.plan.layout):
            cells |= dict.fromkeys(Text.of(chunk.column(at)).values.to_pylist())
        return [cell for cell in cells if cell]

    def sources(self, *columns: str) -> list[ColumnSource]:
        return [source for source in self.plan.sources if source.column in columns]

    def unread(self, *terms: str) -> list[int]:
        """Return the unread columns whose header has any of these terms of the lexicon."""
        return [at for at in self.plan.unread if says(self.words(at), *terms)]

    def words(self, at: int) -> str:
        return " ".join(word for word in words_of(self.plan.layout.headers[at]) if word != "|")

    def source_at(self, at: int, column: str, unit: str | None = None) -> ColumnSource:
        """Return a column as a source. `unit` serves if neither user nor header gives one."""
        header, like = self.plan.names[at], INPUT_COLUMNS[column].unit
        written = units.unit_named(self.plan.stated_units.get(at, "")) or unit_written(header, like)
        return ColumnSource(column, header, (at,), (written or unit,))

    def read(self, *sources: ColumnSource, instead_of: ColumnSource | None = None) -> None:
        """Add sources to the plan. Any cells that only `instead_of` read become unread."""
        kept = [source for source in self.plan.sources if source is not instead_of]
        kept += [replace(source, is_implied=True) for source in sources]
        unread = {*self.plan.unread, *(instead_of.positions if instead_of else ())}
        unread -= {at for source in kept for at in source.positions}
        self.plan = replace(self.plan, sources=tuple(kept), unread=tuple(sorted(unread)))

    def unread_if_detected(self, column: str) -> None:
        """Stop reading a column that only its header suggested."""
        for source in self.sources(column):
            if not source.declared:
                self.read(instead_of=source)


def as_cell(number: float, unit: str = "") -> str:
    """Return a number as a cell that reads alike with decimal points and with decimal commas."""
    return f"{round(number * 1e6)}e-6 {unit}".strip()
