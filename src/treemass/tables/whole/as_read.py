"""What a table was taken to be, for the summary to say back to its owner."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from treemass.core.array_types import Ints
from treemass.core.runner import split_lines
from treemass.core.vocabulary import PLOT_KEYS, SIZE_COLUMNS, STEM_SIZES
from treemass.tables.cells.not_data import holds_any
from treemass.tables.columns.first_cells import first_cells
from treemass.tables.columns.layout import data_chunks, header_key
from treemass.tables.dataset import AsRead
from treemass.tables.formats.text import Text
from treemass.tables.lexicon import says
from treemass.tables.lexicon.headers import header_says
from treemass.tables.scan import TableScan

# The lexicon's terms for the header of an unread column that could give each of ours.
_COULD_GIVE = {
    "status": ("header_of_a_fate",),
    "plot": ("header_of_places",),
    "plot_area_ha": ("header_of_an_area",),
    "census": ("header_of_visits",),
    "tree": ("header_of_stems", "header_of_a_count", "header_of_a_tag"),
    "species": ("header_of_a_name",),
}
_SAYS_NOTHING_OF_DEATH = ("header_of_records", "header_of_parts_of_plots", "header_of_the_living")
_MOST_CODES = 5


def as_read(scans: Sequence[TableScan], plot_scans: Sequence[TableScan], bad_lines: Ints) -> AsRead:
    """Return the reading of each file and of any table of plots, with the plants left out."""
    files, rows = split_lines(bad_lines)
    plans = [scan.plan for scan in (*scans, *plot_scans)]
    return AsRead(
        files=[scan.grid.name for scan in scans],
        sources=[replace(source, lookup={}) for plan in plans for source in plan.sources],
        could_give=_could_give(scans[0]),
        n_plants_left_out=sum(_plants_left_out(s, rows[files == at]) for at, s in enumerate(scans)),
    )


def _could_give(scan: TableScan) -> dict[str, list[str]]:
    """Return the unread headers that could give each column: by their words, then their cells."""
    plan, by_header, by_cells = scan.plan, defaultdict(list), defaultdict(list)
    for at in (at for at in plan.unread if at not in plan.leave_out and at not in plan.mark_dead):
        header, cells = plan.names[at], first_cells(plan, scan.grid, at)
        columns = [name for name, terms in _COULD_GIVE.items() if header_says(header, *terms)]
        for name in columns if cells else ():
            by_header[name].append(header)
        if columns or not cells:
            continue
        is_marked = len(set(cells)) > 1 or len(cells) < scan.rows_in / 2
        is_coded = is_marked and len(set(cells)) <= _MOST_CODES
        if says(cells[0], "date"):
            by_cells["census"].append(header)
        elif says(cells[0], "binomial"):
            by_cells["species"].append(header)
        elif is_coded and not header_says(header, *_SAYS_NOTHING_OF_DEATH):
            by_cells["status"].append(header)
    return {name: by_header[name] + by_cells[name] for name in _COULD_GIVE}


def _plants_left_out(scan: TableScan, skipped: Ints) -> int:
    """Return how many measured plants are in the rows that were skipped, or that were left out."""
    plan, named = scan.plan, set(map(header_key, scan.table.leave_out))
    marks = {at: each for at, each in plan.leave_out.items() if header_key(plan.names[at]) in named}
    if not len(skipped) and not marks:
        return 0
    parts = []
    for cells, _ in data_chunks(scan.grid, plan.layout):
        is_out = np.isin(cells.rows, skipped)
        for at, each in marks.items():
            is_out |= holds_any(Text.of(cells.column(at)), each)
        out = cells.take(np.flatnonzero(is_out))
        texts = {name: out.column(at).to_pandas().str.strip() for at, name in enumerate(plan.names)}
        parts.append(pd.DataFrame(texts))
    rows = pd.concat(parts, ignore_index=True)
    rows = rows[rows[plan.headers_of(*SIZE_COLUMNS, *STEM_SIZES)].ne("").any(axis=1)]
    if tags := plan.headers_of("tree"):
        keys = rows[[*plan.headers_of(*PLOT_KEYS), *tags]]
        rows = rows[~keys.duplicated() | keys.eq("").any(axis=1)]  # a plant's stems count once
    counts = rows[plan.headers_of("n_plants")].apply(pd.to_numeric, errors="coerce")
    return int(counts.sum(axis=1).clip(lower=1).sum())
