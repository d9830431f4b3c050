"""The codes that `dataset.yaml` translates, in place or through a file of two columns."""

from pathlib import Path

from treemass.errors import InputError
from treemass.tables.columns.sheets import grids_of_table
from treemass.tables.formats.grid import joined
from treemass.tables.formats.text import Text
from treemass.tables.lexicon.headers import meaning_of
from treemass.tables.spec import TableSpec


def lookups_of(table: TableSpec, folder: Path) -> dict[str, dict[str, str]]:
    lookups = {}
    for name, column in table.columns.items():
        if isinstance(column.lookup, str):
            lookups[name] = _read_lookup(folder / column.lookup, column.lookup)
        elif column.lookup:
            lookups[name] = {code: meant or "" for code, meant in column.lookup.items()}
    return lookups


def _read_lookup(path: Path, name: str) -> dict[str, str]:
    """Return the codes of the first column with their meanings from the second."""
    [grid] = grids_of_table(path, name, TableSpec())
    grid.require_content()
    cells = joined(list(grid.parts()))
    columns = [Text.of(cells.column(at)).cells().to_pylist() for at in (0, 1)]
    if not any(columns[1]):
        raise InputError(f"{name}: a lookup needs two columns: the code, and what it stands for.")
    if "code" in columns[1][0].lower() and meaning_of(columns[0][0]):
        columns.reverse()
    lookup: dict[str, str] = {}
    for row, code, meant in zip(cells.rows, *columns, strict=True):
        if code and lookup.setdefault(code, meant) != meant:
            raise InputError(
                f"{name}, row {row}: `{code}` stands for both `{lookup[code]}` and `{meant}`."
            )
    return lookup
