"""A table's rows beside the text of its unread columns, for the checks that judge its shape.

A table of ordinary size is kept whole. Of a larger one, whole plots or plants are kept.
"""

from functools import cached_property

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Indices
from treemass.core.vocabulary import COLUMNS, PLOT_KEYS, SIZE_COLUMNS, STEM_COLUMNS
from treemass.tables.cells.not_data import DataRows
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.formats.text import Text
from treemass.tables.lexicon import words
from treemass.tables.rows.places import VISIT_KEYS, group_numbers, keys_in
from treemass.tables.rows.reshape import StemRows

MOST_ROWS = 20_000
_PLOTS_TO_CHOOSE_FROM = 1_000
# These are read, but tell neither plots nor visits apart unless the user says so.
_DESCRIPTIONS = ("age_years", "age_class", "study", "region", "land_use", "stand_type", "spacing")


class RowSample:
    """Has a row for each stem, with its `row` in the file and each watched column by position."""

    def __init__(self, plan: ColumnPlan, role: str) -> None:
        described = [s for s in plan.sources if s.column in _DESCRIPTIONS]
        self.watched = [*plan.unread, *(at for source in described for at in source.positions)]
        self.watched = [at for at in self.watched if at not in plan.as_read and role != "harvest"]
        self._by_plot = False
        self._n_rows, self._share = 0, 1.0
        self._parts: list[pd.DataFrame] = []
        self._unmeasured: list[pd.DataFrame] = []

    def add(self, block: StemRows, chunk: DataRows) -> None:
        if not self._parts:
            plots = block.labels.get("plot")
            self._by_plot = plots is not None and len(plots.values) >= _PLOTS_TO_CHOOSE_FROM
        lots = self._lots(block)
        while (self._n_rows + len(block)) * self._share > MOST_ROWS:
            self._share /= 2
        self._n_rows += len(block)
        chosen = np.flatnonzero(lots < self._share)
        self._parts.append(self._frame(block, chunk, chosen).assign(lot=lots[chosen]))
        sizes = [values > 0 for name, values in block.numbers.items() if name in SIZE_COLUMNS]
        unmeasured = np.flatnonzero(~np.any([np.zeros(len(block), bool), *sizes], axis=0))
        room = MOST_ROWS - sum(map(len, self._unmeasured))
        if len(unmeasured) or not self._unmeasured:
            self._unmeasured.append(self._frame(block, chunk, unmeasured[:room]))

    def _lots(self, block: StemRows) -> Floats:
        """Return an arbitrary number from 0 to 1 for each row, shared by its plot or its plant."""
        keys = [*PLOT_KEYS] if self._by_plot else [*PLOT_KEYS, "tree"]
        lots = np.zeros(len(block), np.uint64)
        for text in (block.labels[key] for key in keys if key in block.labels):
            names = pd.util.hash_array(text.values.to_numpy(zero_copy_only=False), categorize=False)
            lots += names[text.codes]
        if not self._by_plot:
            untagged = ~block.labels.get("tree", Text.constant("", len(block))).filled()
            lots[untagged] = pd.util.hash_array(block.rows[untagged])
        return np.asarray(lots / 2.0**64)

    def _frame(self, block: StemRows, chunk: DataRows, chosen: Indices) -> pd.DataFrame:
        block = block.take(chosen)
        in_chunk = np.searchsorted(chunk.rows, block.rows)
        texts: dict[str | int, Text] = dict(block.labels.items())
        for at in self.watched:
            texts[at] = Text.of(chunk.cells.column(at).take(in_chunk)).blanked(words("blank"))
        labels = {name: pd.Series(text.cells(), dtype="str") for name, text in texts.items()}
        return pd.DataFrame(labels, range(len(block))).assign(row=block.rows, **block.numbers)

    @property
    def is_whole_plots(self) -> bool:
        return self._share == 1 or self._by_plot

    @cached_property
    def rows(self) -> pd.DataFrame:
        """Return the sample, with each row's `visit` as a number and its first `diameter_cm`."""
        rows = pd.concat([p[p["lot"] < self._share] for p in self._parts], ignore_index=True)
        diameter_cm = pd.Series(np.nan, rows.index)
        for name in keys_in(rows, STEM_COLUMNS):
            over = np.pi if COLUMNS[name].quantity == "girth" else 1
            diameter_cm = diameter_cm.fillna(rows[name] / over)
        visit = group_numbers(rows, keys_in(rows, VISIT_KEYS))
        return rows.assign(visit=visit, diameter_cm=diameter_cm)

    @cached_property
    def unmeasured(self) -> pd.DataFrame:
        """Return the rows that have no size, whether or not they are in the sample."""
        return pd.concat(self._unmeasured, ignore_index=True)
