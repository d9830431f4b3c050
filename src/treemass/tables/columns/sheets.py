"""Which sheets of a workbook hold the table."""

from dataclasses import replace
from pathlib import Path

from treemass.core.doubts import Choice, Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.core.wording import cited
from treemass.tables.columns.layout import holds_measurements
from treemass.tables.formats.grid import Grid
from treemass.tables.formats.sources import open_grids
from treemass.tables.spec import TableSpec


def grids_of_table(path: Path, name: str, table: TableSpec) -> list[Grid]:
    """Return the sheets that the user named, or else the one sheet that holds measurements."""
    grids = open_grids(path, name, table)
    if table.sheet or len(grids) == 1:
        return grids
    likely = [grid for grid in grids if holds_measurements(grid, table)] or grids
    if len(likely) > 1:
        Runner().of_file(name).hear(_which_sheet([str(grid.sheet) for grid in likely]))
    unread = [str(grid.sheet) for grid in grids if grid is not likely[0]]
    return [replace(likely[0], unread_sheets=unread)]


def _which_sheet(sheets: list[str]) -> Doubt:
    choices = [Choice(f"Only {sheet}", {"sheet": sheet}) for sheet in sheets]
    choices.append(Choice("All of them, as one table", {"sheet": sheets}))
    for column in ("plot", "site", "census"):
        answer = {"sheet": sheets, "columns": {column: {"name_of": "sheet"}}}
        choices.append(Choice(f"All of them, and each sheet is a {column}", answer))
    return Doubt(about("several_sheets", sheets=cited(sheets, 10)), None, choices)
