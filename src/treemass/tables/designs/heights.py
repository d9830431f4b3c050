"""A column that gives each stem's height of measurement, as a number or as a code like `D10`."""

import re
from dataclasses import replace
from statistics import median

from treemass.core.vocabulary import INPUT_COLUMNS, STEM_SIZES
from treemass.tables.columns.plan import ColumnSource
from treemass.tables.designs.sheet import PlannedSheet, as_cell
from treemass.tables.lexicon.headers import meaning_of

_HEIGHT = "measured_at_cm"
_MOST_CODES = 12


def read_heights_of_measurement(sheet: PlannedSheet) -> None:
    """Find a column of codes by its cells, translate any codes, and infer a missing unit."""
    stems = sheet.sources(*STEM_SIZES)
    if not stems:
        return
    of_girths = all(INPUT_COLUMNS[source.column].quantity == "girth" for source in stems)
    if not sheet.sources(_HEIGHT):
        _find_codes(sheet, {source.column for source in stems}, of_girths)
    for source in sheet.sources(_HEIGHT):
        if not source.positions:
            continue
        at, lookup = source.positions[0], {k.lower(): v for k, v in source.lookup.items()}
        cells = [lookup.get(cell.lower(), cell) for cell in sheet.first_cells(at)]
        changed = replace(source, units=(source.units[0] or _likely_unit(cells),))
        if any(cell[:1].isalpha() and _height_cm(cell, of_girths) is not None for cell in cells):
            changed = replace(changed, lookup=_translated(sheet, source, of_girths) | lookup)
        if changed != source:
            sheet.read(changed, instead_of=source)


def _find_codes(sheet: PlannedSheet, sizes: set[str], of_girths: bool) -> None:
    """`D10` could name a quadrat, so beside a column of DBH there must be a `DBH` among them."""
    is_bare = bool(sizes & {"diameter_cm", "girth_cm"})
    for at in sheet.plan.unread if is_bare or sizes <= {"dbh_cm", "c130_cm"} else ():
        if len(cells := sheet.first_cells(at)) > _MOST_CODES:
            continue
        heights = [_height_cm(cell, of_girths) for cell in cells]
        known = [height for height in heights if height is not None]
        if known and len(known) >= len(cells) / 2 and (is_bare or 130 in known):
            sheet.read(sheet.source_at(at, _HEIGHT))
            return


def _translated(sheet: PlannedSheet, source: ColumnSource, of_girths: bool) -> dict[str, str]:
    heights = {c.lower(): _height_cm(c, of_girths) for c in sheet.all_cells(source.positions[0])}
    return {cell: as_cell(cm, "cm") for cell, cm in heights.items() if cm is not None}


def _height_cm(cell: str, of_girths: bool) -> float | None:
    """Return the height that a code such as `DBH`, `D10`, `breast height` or `30 cm` stands for."""
    if not re.search("[a-zA-Z]", cell):
        return None
    found = meaning_of(f"diameter at {cell}")
    if of_girths:  # beside a diameter, `GBH` would say that the number is no diameter
        found = found or meaning_of(f"girth at {cell}")
    return INPUT_COLUMNS[found.column].measured_at_cm if found and not found.stem else None


def _likely_unit(cells: list[str]) -> str | None:
    """Return cm or mm for heights such as 130 or 1300, which cannot be the usual metres."""
    numbers = [float(cell) for cell in cells if cell.isdecimal() and int(cell)]
    if not numbers or median(numbers) < 10 or any(re.fullmatch(r"\d[.,]\d+", c) for c in cells):
        return None
    return "mm" if max(numbers) >= 1000 else "cm"
