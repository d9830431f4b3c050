"""A year or date of death, which makes a plant live at the censuses before it and dead after."""

import re
from contextlib import suppress
from dataclasses import replace

from treemass.tables.cells import dates
from treemass.tables.columns.plan import ColumnSource
from treemass.tables.designs.sheet import PlannedSheet
from treemass.tables.lexicon import pattern, says, words


def read_deaths(sheet: PlannedSheet) -> None:
    """Read as `died` a column of years or dates of death, whatever it was taken for."""
    sheet.unread_if_detected("died")
    day_first = sheet.table.dates != "month_first"
    statuses = [s for s in sheet.sources("status") if len(s.positions) == 1 and not s.census]
    unread = [sheet.source_at(at, "died") for at in sheet.unread("header_of_a_death")]
    for source in sheet.sources("died") or (*unread, *statuses):
        if not source.positions:
            return
        at, own = source.positions[0], {cell.lower() for cell in source.lookup}
        is_named = source.column == "died" and says(sheet.words(at), "header_of_a_time")
        cells = sheet.all_cells(at) if is_named or source.declared else sheet.first_cells(at)
        times = _times([cell for cell in cells if cell.lower() not in own], day_first)
        if times or (source.declared and source.column == "died"):
            _translate(sheet, source, _times(sheet.all_cells(at), day_first))
            return


def _translate(sheet: PlannedSheet, source: ColumnSource, times: dict[str, str]) -> None:
    if source.column == "died":
        lookup = dict.fromkeys(words("no_time_of_death"), "") | times | dict(source.lookup)
        sheet.read(replace(source, lookup=lookup), instead_of=source)
        return
    others = dict.fromkeys(sheet.all_cells(source.positions[0]), "")
    status = replace(source, lookup={**source.lookup, **dict.fromkeys(times, "")})
    sheet.read(status, replace(source, column="died", lookup=others | times), instead_of=source)


def _times(cells: list[str], day_first: bool) -> dict[str, str]:
    """Return the ISO date or year in each cell that has one, alone or as in `died 2017`."""
    found, day_first = {}, day_first and "month_first" not in dates.orders_shown(cells)
    for cell in cells:
        with suppress(ValueError):
            when = re.sub(pattern("before_a_time_of_death"), "", cell).removesuffix(")")
            if time := dates.iso_date(when, day_first):
                found[cell] = time
    return found
