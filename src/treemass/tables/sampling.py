"""A sample of a large table, on which its other readings can be tried quickly."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from treemass.core.answers import Answer
from treemass.core.array_types import Mask
from treemass.tables.columns.layout import Layout, data_chunks, find_layout, header_key
from treemass.tables.formats.grid import Cells, Grid, joined
from treemass.tables.formats.text import Text
from treemass.tables.lexicon.headers import meaning_of
from treemass.tables.origin import Origin
from treemass.tables.spec import TableSpec

MOST_ROWS = 30_000  # a table of no more rows is tried whole
_SAMPLED_ROWS = 15_000
_FEWEST_PLOTS = 20


@dataclass(frozen=True)
class Sample:
    """A share of the rows: whole plots, or whole plants where there are too few plots for that."""

    origin: Origin
    share: float = 1.0
    key: str = "plot"

    @classmethod
    def of(cls, origin: Origin) -> "Sample":
        n_rows = sum(len(cells) for grid in origin.grids for cells in grid.parts())
        if n_rows <= MOST_ROWS or origin.spec.kind != "inventory":
            return cls(origin)
        share, first = _SAMPLED_ROWS / n_rows, origin.grids[0]
        layout = find_layout(first, origin.spec)
        plots: set[str] = set()
        for cells, _ in data_chunks(first, layout):
            plots.update(_labels(cells, layout, origin.spec, "plot").values.to_pylist())
        sample = cls(origin, share, "plot" if len(plots) * share >= _FEWEST_PLOTS else "tree")
        return replace(sample, origin=sample._cut(origin))

    @property
    def n_cells(self) -> int:
        return sum(int(cells.lengths.sum()) for grid in self.origin.grids for cells in grid.parts())

    def answered(self, answer: Answer) -> Origin:
        """Return the sample, to be read as an answer says. One that names a file opens it anew."""
        origin = self.origin.answered(answer)
        return origin if self.share == 1 or origin.grids is self.origin.grids else self._cut(origin)

    def _cut(self, origin: Origin) -> Origin:
        spec, plot_grids = origin.spec, origin.plot_grids
        if spec.plots and self.key == "plot":
            plot_grids = [self._cut_grid(grid, spec.plots) for grid in plot_grids]
        grids = [self._cut_grid(grid, spec) for grid in origin.grids]
        return replace(origin, grids=grids, plot_grids=plot_grids)

    def _cut_grid(self, grid: Grid, table: TableSpec) -> Grid:
        layout = find_layout(grid, table)
        kept = [next(grid.parts()).between(0, layout.first_row - 1)]
        for cells, _ in data_chunks(grid, layout):
            kept.append(cells.take(np.flatnonzero(self._chosen(cells, layout, table))))
        whole = joined(kept)
        return replace(grid, read=lambda: iter([whole]))

    def _chosen(self, cells: Cells, layout: Layout, table: TableSpec) -> Mask:
        """Choose by a hash of the plot or tag, so that each is kept in every file and census."""
        labels = _labels(cells, layout, table, self.key)
        if self.key == "plot":
            labels = labels.filled_down("")
        lots = pd.util.hash_array(labels.values.to_numpy(zero_copy_only=False))[labels.codes]
        lots = np.where(labels.filled(), lots, pd.util.hash_array(cells.rows))
        return np.asarray(lots / 2.0**64 < self.share)


def _labels(cells: Cells, layout: Layout, table: TableSpec, column: str) -> Text:
    """Return the cells under the header that gives a column, or blanks if none does."""
    named = table.columns[column].headers[-1:] if column in table.columns else ()
    for at, header in enumerate(layout.headers):
        found = None if named else meaning_of(header)
        if header_key(header) in map(header_key, named) or (found and found.column == column):
            return Text.of(cells.column(at))
    return Text.constant("", len(cells))
