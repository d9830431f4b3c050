"""Sizes recorded as classes, such as `30-45`, `<15` or `100+`. A class is read as its midpoint."""

import math
import re
from dataclasses import dataclass, replace
from itertools import pairwise

from treemass.core import units
from treemass.core.doubts import Doubt, Doubts, reading
from treemass.core.problems import about
from treemass.core.vocabulary import INPUT_COLUMNS, STEM_SIZES
from treemass.tables.columns.plan import ColumnSource
from treemass.tables.designs.sheet import PlannedSheet, as_cell
from treemass.tables.lexicon import words
from treemass.tables.lexicon.headers import meaning_of

_OTHER_SIZES = ("height_m", "crown_diameter_m")
_CLASS_WORDS = r"(?i)(?<![a-z])(size )?(class(es)?|range|band|category|group|bin|interval)(?![a-z])"
_NUMBER = r"(\d+(?:[.,]\d+)?) ?(mm|cm|m|in|inches|\")?"
_FROM_TO = rf"[\[(>]? ?{_NUMBER} ?(?:[-–—−]|to) ?<? ?{_NUMBER}[\])]?"
_UP_TO = rf"(?:<=?|≤|under|below|less than|up to) ?{_NUMBER}"
_OVER = rf"(?:>=?|≥|over|above|(?:more|greater) than) ?{_NUMBER}"
_AND_OVER = rf"{_NUMBER} ?(?:\+|plus|(?:and|or) (?:over|above|more|up)) ?(?:mm|cm|m)?"


@dataclass(frozen=True, order=True)
class SizeClass:
    low: float
    high: float  # infinite for an open class
    unit: str


def parse_class(cell: str) -> SizeClass | None:
    """Return the class that a cell names, or None."""

    def number(digits: str) -> float:
        return float(digits.replace(",", "."))

    cell = cell.lower()
    if found := re.fullmatch(_FROM_TO, cell):
        low, high, unit = number(found[1]), number(found[3]), found[4] or found[2]
        if low >= high or found[2] not in (None, unit):
            return None
    elif found := re.fullmatch(_UP_TO, cell):
        low, high, unit = 0, number(found[1]), found[2]
    elif found := re.fullmatch(_OVER, cell) or re.fullmatch(_AND_OVER, cell):
        low, high, unit = number(found[1]), math.inf, found[2] or re.sub(".*[^a-z]", "", cell)
    else:
        return None
    return SizeClass(low, high, units.unit_named(unit or "") or "")


def read_classes(sheet: PlannedSheet) -> Doubts:
    """Translate the classes in each column of sizes, and read a diameter class's width too."""
    if not sheet.sources(*STEM_SIZES):
        _find_diameter_classes(sheet)
    for source in sheet.sources(*STEM_SIZES, *_OTHER_SIZES):
        if len(source.positions) == 1 and _holds_classes(sheet, source):
            yield from _translate(sheet, source)


def _find_diameter_classes(sheet: PlannedSheet) -> None:
    """Look under headers such as `DBH class`. With no diameters, `Size class` is one too."""
    nested = {s.positions[0]: s for s in sheet.sources("size_class") if not s.declared}
    for at in (*sheet.plan.unread, *nested):
        header = re.sub("(?<=[a-zH])(?=Class|Range)", " ", sheet.plan.layout.headers[at])
        found = meaning_of("diameter" if at in nested else re.sub(_CLASS_WORDS, " ", header))
        if found and found.column in STEM_SIZES:
            source = replace(sheet.source_at(at, found.column, found.unit), census=found.census)
            if _holds_classes(sheet, source):
                sheet.read(replace(source, is_girth=found.is_girth), instead_of=nested.get(at))


def _holds_classes(sheet: PlannedSheet, source: ColumnSource) -> bool:
    """Return whether the ranges are classes. A lone `12-14` among diameters may be two stems."""
    cells = sheet.head[source.positions[0]]
    counts = cells[cells.str.contains(r"\d.*\D\W*\d|^\D.*\d|\d\D+$")].value_counts()
    found = {str(cell): each for cell in counts.index if (each := parse_class(str(cell)))}
    ranges = [cell for cell, each in found.items() if each.low > 0 and each.high < math.inf]
    if any(one.high > other.low for one, other in pairwise(sorted(set(found.values())))):
        return False
    is_usual = counts[list(found)].sum() >= cells.ne("").sum() / 2
    return bool(found) and bool(is_usual or (counts[ranges] > 1).all())


def _translate(sheet: PlannedSheet, source: ColumnSource) -> Doubts:
    own = {cell.lower(): meant for cell, meant in source.lookup.items()}
    cells = [cell for cell in sheet.all_cells(source.positions[0]) if cell not in words("ditto")]
    found = {cell: each for cell in cells if (each := parse_class(own.get(cell.lower(), cell)))}
    is_placed = source.column not in ("diameter_cm", "girth_cm") or sheet.sources("measured_at_cm")
    closed = {cell: each for cell, each in found.items() if each.high < math.inf}
    if is_placed and len(closed) < len(found):  # else its height of measurement is asked first
        yield _open_class(sheet, source, found)
    midpoints = {cell: as_cell((c.low + c.high) / 2, c.unit) for cell, c in closed.items()}
    if source.column in _OTHER_SIZES:
        yield Doubt(about("classes_as_midpoints"), source.header)
    else:
        widths = {cell: as_cell(c.high - c.low, c.unit) for cell, c in closed.items()}
        is_girth = source.is_girth or INPUT_COLUMNS[source.column].quantity == "girth"
        width = replace(source, column="class_width_cm", units=(source.unit,), is_girth=is_girth)
        sheet.read(replace(width, lookup=dict.fromkeys(cells, "") | widths))
    sheet.read(replace(source, lookup={**source.lookup, **midpoints}), instead_of=source)


def _open_class(sheet: PlannedSheet, source: ColumnSource, classes: dict[str, SizeClass]) -> Doubt:
    is_open = {cell: each for cell, each in classes.items() if each.high == math.inf}
    cell, top = next(iter(is_open.items()))
    below = max((each for each in classes.values() if each.high < math.inf), default=None)
    steps = {top.low / 2, top.low, *([below.high - below.low] if below else [])}
    choices = []
    for step in sorted(steps):
        lookup = {c: f"{e.low:g}-{e.low + step:g}{e.unit}" for c, e in is_open.items()}
        origin = sheet.plan.origin_of(source.column, lookup=lookup)
        label = f"Up to {top.low + step:g} {top.unit or source.unit}"
        choices.append(reading(label, source.column, origin))
    return Doubt(about("open_class", cell=cell, header=source.header), source.header, choices)
