"""Two tables of the same plants read as one, as when sizes and masses are in separate files."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from treemass.core.doubts import Choice, Doubt, Doubts
from treemass.core.problems import about
from treemass.core.vocabulary import PLOT_KEYS, SIZE_COLUMNS
from treemass.errors import InputError
from treemass.tables.columns.layout import Layout, data_chunks, find_layout, header_key
from treemass.tables.columns.masses import mass_header
from treemass.tables.columns.plan import numbered_headers
from treemass.tables.columns.sheets import grids_of_table
from treemass.tables.formats.grid import Cells, Grid, joined
from treemass.tables.formats.text import Text, tidy
from treemass.tables.lexicon.headers import meaning_of
from treemass.tables.spec import DatasetSpec, JoinSpec, TableSpec

_KEY_COLUMNS = (*PLOT_KEYS, "census", "tree", "stem")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_MOST_NEIGHBOURS = 20
_LARGEST_NEIGHBOUR_BYTES = 5_000_000


@dataclass(frozen=True)
class Join:
    """The first tables with the second's columns added, and where those cells came from."""

    grids: list[Grid]
    file: str  # of the second table
    headers: list[str]  # of the added columns
    rows: dict[str, pd.Series]  # for each first table: its row -> the second table's row
    unjoined: pd.DataFrame  # rows of the second table that no first table has
    key: str

    def doubts(self) -> Doubts:
        problem = about("row_not_joined", file=" or ".join(self.rows), key=self.key)
        yield Doubt(problem, self.key, rows=self.unjoined)

    def relocated(self, problems: pd.DataFrame) -> pd.DataFrame:
        """Return the problems, with those of an added column at their own file and row."""
        problems = problems.copy()
        for file, rows in self.rows.items():
            added = problems["column"].isin(self.headers) & (problems["file"] == file)
            own_row = problems["row"].map(rows).astype("Int64")
            added &= own_row.notna() | problems["row"].isna()
            problems.loc[added, "row"], problems.loc[added, "file"] = own_row[added], self.file
        return problems


def join_tables(firsts: Sequence[Grid], table: TableSpec, second: Grid, spec: JoinSpec) -> Join:
    """Return each row of `firsts` with the cells of the row of `second` that has its key.

    Several rows may share a partner, as the stems of a plant do. A column that both tables have is
    read once if they agree in it.
    """
    layout = find_layout(second, spec)
    layouts = [find_layout(grid, table) for grid in firsts]
    key = list(spec.key) or _shared_key(layouts[0], layout)
    if not key:
        raise InputError(
            f"{firsts[0].name} and {second.name} share no header of a tree's tag. Name the headers "
            "that both have, as in `join: {file: masses.csv, key: [Site, Tree]}`."
        )
    other = _rows_of(second, layout)
    other = other[(other != "").any(axis=1)]
    other_keys = _keys(other, key, second.name)
    _refuse_repeats(other_keys, key, second.name)
    row_of_key = pd.Series(other_keys.index, other_keys.array).drop("", errors="ignore")
    rows, repeated = {}, set(map(header_key, layouts[0].headers)) & set(other.columns)
    for grid, own_layout in zip(firsts, layouts, strict=True):
        own = _rows_of(grid, own_layout)
        rows[grid.name] = found = _keys(own, key, grid.name).map(row_of_key).dropna().astype(int)
        if found.empty:
            raise InputError(
                f"{grid.name} and {second.name} have no {' and '.join(key)} in common."
            )
        for name in repeated & set(own.columns):
            ours, theirs = _plain(own[name][found.index]), _plain(other[name][found]).to_numpy()
            repeated -= {name} if ((ours != theirs) & (theirs != "")).any() else set()
    added = {
        f"{header} ({unit.strip('()')})" if unit else header: other[name]
        for name, header, unit in zip(other.columns, layout.headers, layout.units, strict=True)
        if header and name not in repeated
    }
    grids = [
        _widened(grid, each, added, rows[grid.name])
        for grid, each in zip(firsts, layouts, strict=True)
    ]
    names = numbered_headers([*layouts[0].headers, *added])[len(layouts[0].headers) :]
    left = other_keys[~other.index.isin(pd.concat(rows.values()))]
    unjoined = pd.DataFrame({"file": second.name, "row": left.index, " and ".join(key): left.array})
    return Join(grids, second.name, names, rows, unjoined, " and ".join(key))


def _rows_of(grid: Grid, layout: Layout) -> pd.DataFrame:
    """Return the rows below the header as text, by row number and by header in lower case."""
    chunks = [cells for cells, _ in data_chunks(grid, layout)]
    if not chunks:
        raise InputError(f"{grid.name}: has no rows of data below its header.")
    cells, names = joined(chunks), map(header_key, numbered_headers(layout.headers))
    for extra in cells.columns[len(layout.headers) :] if grid.delimiter else ():
        if len(spilt := cells.rows[Text.of(extra).filled()]):
            raise InputError(f"{grid.name}, row {spilt[0]}: has more cells than there are headers.")
    columns = {name: tidy(cells.column(at)).to_pandas() for at, name in enumerate(names)}
    return pd.DataFrame(columns).set_axis(pd.Index(cells.rows))


def _plain(cells: pd.Series) -> pd.Series:
    """Return cells as they are compared: in lower case, and with 7.0 and 07 both as 7."""
    return cells.str.lower().str.replace(r"^0*(\d+?)(\.0+)?$", r"\1", regex=True)


def _keys(rows: pd.DataFrame, key: Sequence[str], file: str) -> pd.Series:
    """Return each row's key as one text, which is empty if all its cells are."""
    if absent := [header for header in key if header_key(header) not in rows]:
        raise InputError(f"{file}: has no header `{absent[0]}` to join the tables on.")
    keys = reduce(lambda a, b: a + " / " + b, (_plain(rows[header_key(name)]) for name in key))
    return keys.where(keys.str.strip(" /") != "", "")


def _refuse_repeats(keys: pd.Series, key: Sequence[str], file: str) -> None:
    if len(repeats := keys[keys.duplicated() & (keys != "")]):
        raise InputError(
            f"{file}, row {repeats.index[0]}: an earlier row has the same {' and '.join(key)} "
            f"(`{repeats.iloc[0]}`). The joined table needs one row for each key: add a header to "
            "`key`, or make this the main table and join the other to it."
        )


def _widened(grid: Grid, layout: Layout, added: dict[str, pd.Series], rows: pd.Series) -> Grid:
    """Return the grid with the `added` columns after its last header."""
    width = len(layout.headers)

    def read() -> Iterator[Cells]:
        for cells in grid.read():
            partners, new = rows.reindex(cells.rows, fill_value=-1), []
            for header, column in added.items():
                texts = column.reindex(partners, fill_value="").to_numpy()
                new.append(
                    pa.array(np.where(cells.rows == layout.header_row, header, texts), "string")
                )
            columns = [*map(cells.column, range(width)), *new, *cells.columns[width:]]
            yield Cells(columns, cells.rows, cells.lengths + len(new) * (cells.lengths > 0))

    return replace(grid, read=read)


def _shared_key(one: Layout, other: Layout) -> list[str]:
    """Return the headers of places and tags that both tables have; none if no tree's tag is one."""
    shared = [h for h in one.headers if h and header_key(h) in map(header_key, other.headers)]
    columns = {header: found.column for header in shared if (found := meaning_of(header))}
    tags = [
        h for h in shared if header_key(h).strip(".") in ("id", "no", "number", "sample", "code")
    ]
    if "tree" in columns.values():
        tags = []
    elif not tags:
        return []
    return [*(header for header, name in columns.items() if name in _KEY_COLUMNS), *tags]


def tables_to_join(grid: Grid, spec: DatasetSpec, folder: Path) -> Doubts:
    """Offer to join a harvest that lacks sizes or masses to a table beside it that has them."""
    layout = find_layout(grid, spec)
    lacking = {"sizes", "masses"} - _contents(layout, list(spec.columns))
    if len(lacking) != 1 or spec.join or len(spec.file) != 1:
        return
    choices = []
    for other, answer in _neighbours(folder / spec.file[0], grid):
        with suppress(InputError):
            other_layout = find_layout(other, TableSpec())
            if lacking <= _contents(other_layout) and (key := _shared_key(layout, other_layout)):
                join_tables([grid], spec, other, JoinSpec(file=(other.name,)))  # or it is refused
                own_sheet = {"sheet": grid.sheet} if grid.sheet else {}
                label = f"Yes, in {other.name}, with the same {' and '.join(key)}"
                choices.append(Choice(label, {**own_sheet, "join": {**answer, "key": key}}))
    if choices:
        yield Doubt(
            about("join_another_table", lacking=lacking.pop()), None, choices, file=grid.name
        )


def _contents(layout: Layout, declared: Sequence[str] = ()) -> set[str]:
    """Return which of `sizes` and `masses` the headers speak of."""
    columns = {*declared, *(found.column for found in map(meaning_of, layout.headers) if found)}
    has_size = columns & {*SIZE_COLUMNS, "diameter_cm", "girth_cm"}
    has_mass = any(name.endswith(("_kg", "_t_ha")) for name in columns)
    has_mass |= any(m and m.is_certain for m in map(mass_header, layout.headers, layout.units))
    return {name for name, has in (("sizes", has_size), ("masses", has_mass)) if has}


def _neighbours(path: Path, grid: Grid) -> Iterator[tuple[Grid, dict[str, str]]]:
    """Yield the workbook's other sheets and the folder's small tables, each as `join` names it."""
    for sheet in grid.other_sheets:
        yield grids_of_table(path, path.name, TableSpec(sheet=(sheet,)))[0], {"sheet": sheet}
    files = sorted(file for file in path.parent.iterdir() if file.suffix.lower() in _TABLE_SUFFIXES)
    for file in [file for file in files if file != path][:_MOST_NEIGHBOURS]:
        with suppress(InputError, OSError):
            if file.stat().st_size <= _LARGEST_NEIGHBOUR_BYTES:
                yield grids_of_table(file, file.name, TableSpec())[0], {"file": file.name}
