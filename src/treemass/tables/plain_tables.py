"""A table that is not of plants, such as one of equations, read as text."""

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import FileRunner
from treemass.errors import InputError
from treemass.tables.columns.layout import data_chunks, find_layout, header_key
from treemass.tables.formats.grid import Grid, joined
from treemass.tables.formats.text import Text
from treemass.tables.lexicon import words
from treemass.tables.spec import TableSpec


def text_rows(grid: Grid, table: TableSpec, runner: FileRunner) -> tuple[pd.DataFrame, int]:
    """Return the cells as text under their own headers, and how many rows were left out."""
    layout = find_layout(grid, table)
    keys = [header_key(header) for header in layout.headers if header]
    if twice := [key for key in keys if keys.count(key) > 1]:
        raise InputError(f"{grid.name}: the header `{twice[0]}` is there twice; keep one.")
    chunks = [cells for cells, _ in data_chunks(grid, layout)]
    if not chunks:
        return pd.DataFrame({"row": np.empty(0, np.int64)}), 0
    cells = joined(chunks)
    missing = [*words("blank"), *map(str.lower, table.missing)]
    texts = [Text.of(column).blanked(missing) for column in cells.columns]
    has_commas = table.decimal == "," or (not table.decimal and grid.delimiter != ",")
    frame = pd.DataFrame(
        {
            header_key(header): _with_points(text, has_commas)
            for header, text in zip(layout.headers, texts, strict=False)
            if header and header_key(header) != "row"
        }
    )
    filled = np.array([text.filled() for text in texts])
    repeats = (frame == pd.Series(frame.columns, frame.columns)).all(axis=1).to_numpy()
    left_out = ((filled.sum(axis=0) == 1) & (len(keys) > 2)) | repeats
    runner.hear(Doubt(about("row_not_data"), rows=cells.rows[left_out]))
    spilt = filled[len(layout.headers) :].any(axis=0)
    too_many = about("too_many_cells").but("The row has more cells than the header.")
    runner.hear(Doubt(too_many, rows=cells.rows[spilt]))
    frame["row"] = cells.rows
    return frame[filled.any(axis=0) & ~left_out].reset_index(drop=True), int(left_out.sum())


def _with_points(text: Text, has_commas: bool) -> pd.Series:
    values = pc.replace_substring_regex(text.values, r"^[−–]([\d.,]+)$", r"-\1")
    if has_commas:
        values = pc.replace_substring_regex(values, r"^([-+]?\d+),(\d+([eE][-+]?\d+)?)$", r"\1.\2")
    cells = pc.if_else(pc.equal(values, ""), None, values).take(text.codes)
    return pd.Series(cells.to_pandas(), dtype="str")
