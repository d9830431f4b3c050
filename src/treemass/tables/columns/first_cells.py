"""The cells at the top of a column, by which a check judges it before the table is read."""

import pandas as pd

from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.formats.grid import Grid
from treemass.tables.lexicon.spellings import MISSING_NUMBERS


def first_cells(plan: ColumnPlan, grid: Grid, at: int) -> list[str]:
    """Return the filled cells at the top of a column."""
    body = grid.head[plan.layout.first_row - 1 :]
    return [row[at] for row in body if at < len(row) and row[at]]


def first_numbers(plan: ColumnPlan, grid: Grid, at: int) -> pd.Series | None:
    """Return the numbers at the top of a column, if it mostly holds numbers."""
    cells = pd.Series(first_cells(plan, grid, at), dtype="str")
    cells = cells[~cells.str.lower().isin(MISSING_NUMBERS)]
    numbers = cells.str.extract(r"^(-?\d*[.,]?\d+) ?[a-z]{0,2}(?:$|[+;&])")[0].dropna()
    is_numeric = len(numbers) > len(cells) / 2
    return numbers.str.replace(",", ".").astype(float) if is_numeric else None
