"""Where a grid's header, units and data are."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from treemass.core import units
from treemass.core.prefetch import one_ahead
from treemass.core.vocabulary import INPUT_COLUMNS, SIZE_COLUMNS
from treemass.errors import InputError
from treemass.tables.formats.grid import Cells, Grid, joined
from treemass.tables.lexicon.headers import Meaning, meaning_of, words_of
from treemass.tables.spec import TableSpec

CHUNK_ROWS = 250_000
_CHUNK_CELLS = 4_000_000
_FOOT_ROWS = 100
_ROWS_SEARCHED = 60
EQUATION_HEADERS = frozenset({"equation_id", "form", "x1"})


@dataclass(frozen=True)
class Layout:
    headers: list[str]
    units: list[str]  # a cell for each header, blank if there is no row of units
    header_row: int
    first_row: int
    last_row: int | None
    preamble: list[int]  # rows above the header that hold a title or the like
    spans: list[str]  # for each header, the nearest cell in the row above, at it or to its left


def header_key(header: str) -> str:
    return " ".join(header.lower().split())


def find_layout(grid: Grid, table: TableSpec) -> Layout:
    grid.require_content()
    head = grid.head
    at = _header_index(grid, table)
    headers = head[at]
    below = at + 1 < len(head) and _is_units_row(head[at + 1], headers)
    above = not below and at > 0 and _is_units_row(head[at - 1], headers)
    unit_cells = head[at + 1] if below else head[at - 1] if above else []
    upper = [*(head[at - 1] if at else []), *[""] * len(headers)]
    spans = [next(filter(None, upper[place::-1]), "") for place in range(len(headers))]
    return Layout(
        headers,
        (unit_cells + [""] * len(headers))[: len(headers)],
        header_row=at + 1,
        first_row=at + 2 + below,
        last_row=table.last_row,
        preamble=[index + 1 for index in range(at - above) if any(head[index])],
        spans=spans,
    )


def _header_index(grid: Grid, table: TableSpec) -> int:
    if table.header_row:
        if table.header_row > len(grid.head) or not any(grid.head[table.header_row - 1]):
            raise InputError(f"{grid.name}: row {table.header_row}, the `header_row`, is empty.")
        return table.header_row - 1
    named = _named_headers(table)
    first = next(index for index, row in enumerate(grid.head) if any(row))
    rows = grid.head[first : first + _ROWS_SEARCHED]
    known = [len({_known_as(cell, named) for cell in row} - {None}) for row in rows]
    merits = known if any(known) else [sum(map(bool, row)) for row in rows]
    return first + merits.index(max(merits))


def _named_headers(table: TableSpec) -> set[str]:
    headers = set(EQUATION_HEADERS)
    for column in table.columns.values():
        headers.update(column.every_header)
    return set(map(header_key, headers))


def _known_as(cell: str, named: set[str]) -> str | None:
    if header_key(cell) in named:
        return header_key(cell)
    found = _meaning_in_path(cell) if len(cell) > 1 else None
    return found.column if found else None


def _meaning_in_path(header: str) -> Meaning | None:
    """Return what a header means, also after the groups of a form, as in `trees/dbh_cm`."""
    return meaning_of(header) or meaning_of(re.sub(r"^([\w]+[/-])+", "", header))


def _is_units_row(row: list[str], headers: list[str]) -> bool:
    filled = [cell for cell in row if cell.strip("-–— ")]
    if not filled or any(re.fullmatch(r"[-−+]?[\d.,]+( ?[a-z]+)?", cell) for cell in filled):
        return False
    n_units = 0
    for cell, header in zip(row, headers, strict=False):
        found = meaning_of(header)
        if header and not (found and INPUT_COLUMNS[found.column].is_text):
            n_units += bool(units.unit_named("".join(words_of(cell)).replace("|", "")))
    return n_units > 0 and (n_units * 4 >= len(filled))


def holds_measurements(grid: Grid, table: TableSpec) -> bool:
    headers = find_layout(grid, table.model_copy(update={"header_row": None})).headers
    found = {meaning.column for meaning in map(_meaning_in_path, headers) if meaning}
    named = _named_headers(table) & set(map(header_key, headers))
    return bool(found & {*SIZE_COLUMNS, "diameter_cm", "girth_cm"} or named)


def data_chunks(grid: Grid, layout: Layout) -> Iterator[tuple[Cells, bool]]:
    """Yield the rows below the header in large chunks, each with whether it is the last.

    The last is never just a few rows, so the foot of the table is always seen whole.
    """
    return one_ahead(_chunks(grid, layout))


def _chunks(grid: Grid, layout: Layout) -> Iterator[tuple[Cells, bool]]:
    waiting: list[Cells] = []
    for cells in grid.parts():
        start, stop = np.searchsorted(
            cells.rows, [layout.first_row, (layout.last_row or np.inf) + 1]
        )
        if stop > start:
            size = sum(map(len, waiting))
            is_full = size >= CHUNK_ROWS or size * len(cells.columns) >= _CHUNK_CELLS
            if is_full and stop - start >= _FOOT_ROWS:
                yield joined(waiting), False
                waiting = []
            waiting.append(cells.between(int(start), int(stop)))
        if stop < len(cells):
            break
    if waiting:
        yield joined(waiting), True
