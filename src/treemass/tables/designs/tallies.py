"""A tally with a column for each diameter class, in which each cell counts plants."""

import math
import re
from dataclasses import replace

from treemass.core.doubts import (
    Doubt,
    Doubts,
    reading,
)
from treemass.core.problems import about
from treemass.core.vocabulary import STEM_SIZES
from treemass.tables.designs.classes import parse_class
from treemass.tables.designs.sheet import PlannedSheet, as_cell

_BESIDE_A_CLASS = r"(?i)dbh(ob)?|diam(eter)?|class|count|stems|trees|[()_]"
_NO_PLANTS = ("0", "-", "–")


def read_tally(sheet: PlannedSheet) -> Doubts:
    """Read each class as if it were a stem of the row. The rows are parted later."""
    headers = {at: sheet.plan.layout.headers[at] for at in sheet.plan.unread}
    named = {at: " ".join(re.sub(_BESIDE_A_CLASS, " ", h).split()) for at, h in headers.items()}
    classes = {at: each for at, text in named.items() if (each := parse_class(text))}
    are_heights = any(each.unit == "m" for each in classes.values())
    if len(classes) < 2 or are_heights or sheet.sources(*STEM_SIZES, "n_plants"):
        return
    at_breast = any("dbh" in headers[at].lower() for at in classes)
    unit = max(each.unit for each in classes.values()) or None
    for stem, (at, size) in enumerate(classes.items(), start=1):
        diameter = sheet.source_at(at, "dbh_cm" if at_breast else "diameter_cm", unit)
        counts = [cell for cell in sheet.all_cells(at) if cell not in _NO_PLANTS]
        width = size.high - size.low if size.high < math.inf else _width_given(sheet)
        if width is None:
            if counts:
                yield _open_class(sheet.plan.names[at], size.low)
            width = size.low  # no plant is in the class
        none = dict.fromkeys(_NO_PLANTS, "")
        for column, value in (("class_width_cm", width), (diameter.column, size.low + width / 2)):
            lookup = none | dict.fromkeys(counts, as_cell(value))
            sheet.read(replace(diameter, column=column, stem=stem, lookup=lookup))
        sheet.read(replace(sheet.source_at(at, "n_plants"), stem=stem, lookup=none))
    for answer in sheet.sources("class_width_cm"):
        if answer.declared:
            sheet.read(instead_of=answer)


def _width_given(sheet: PlannedSheet) -> float | None:
    """Return the width that the user gave for the class that has no upper limit."""
    given = [source.value or "" for source in sheet.sources("class_width_cm") if source.declared]
    return float(given[0]) if given and re.fullmatch(r"\d+(\.\d+)?", given[0]) else None


def _open_class(header: str, low: float) -> Doubt:
    choices = [
        reading(f"Up to {low + width:g}", "class_width_cm", {"value": f"{width:g}"})
        for width in (low / 4, low / 2, low)
    ]
    return Doubt(about("open_class", cell=header, header=header), header, choices)
