"""Rows such as `Plot 2` that stand between the plants, and name all those below them."""

import re
from collections import Counter

import numpy as np
import pyarrow as pa

from treemass.core.array_types import Ints, Mask
from treemass.core.doubts import Choice, Doubt, Doubts, accepting, reading
from treemass.core.problems import about
from treemass.core.wording import cited
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.formats.grid import Grid
from treemass.tables.formats.text import Text
from treemass.tables.lexicon import pattern, says

_OF_A_PLOT, _OF_A_VISIT = pattern("heading_of_a_plot"), pattern("heading_of_a_visit")
_IN_CAPITALS = r"^[^a-z]*[A-Z][^a-z]*$"
_AREA = r"(?i)(?<![\w.,])\d*\.?\d+ ?(ha|m2|m²)(?!\w)"


class Headings:
    """Is told of each row that is a note, and finds the heading above any row of data."""

    def __init__(self, grid: Grid, plan: ColumnPlan) -> None:
        self._plan = plan
        self._by_row = {0: ""}
        self._used: dict[int, str] = {}  # those that have rows of data below them
        self.prose: dict[int, str] = {}  # the titles and notes that are no headings of the dead
        self._of_the_dead: dict[int, str] = {}
        body = (row for row in grid.head[plan.layout.first_row - 1 :] if any(row))
        first = list(filter(None, next(body, [])))
        # A table that opens with a heading of any other wording is taken to go on in that way.
        patterns = (_OF_A_PLOT, _OF_A_VISIT, r"^[^\W\d]")
        opening = (each for each in patterns if len(first) == 1 and re.search(each, first[0]))
        self._pattern = next(opening, _OF_A_PLOT)
        self._species = _species_under_headings(grid, plan)
        if self._species and first[0].isupper() and not any(map(str.isupper, self._species)):
            self._pattern = _IN_CAPITALS if self._pattern == patterns[-1] else self._pattern
        for row in plan.layout.preamble:
            self.add([row], [" ".join(filter(None, grid.head[row - 1]))])

    def among_species(self, names: Text) -> Mask:
        """Return which names would be headings, if they stood alone in the column of species."""
        if not self._species:
            return np.zeros(len(names), bool)
        fits = [bool(re.search(self._pattern, name)) for name in names.values.to_pylist()]
        return names.spread(np.array(fits)) & ~names.is_in(self._species)

    def add(self, rows: list[int], notes: list[str]) -> None:
        pairs = list(zip(rows, notes, strict=True))
        self._of_the_dead |= {row: note for row, note in pairs if says(note, "heading_of_the_dead")}
        self.prose |= {row: note for row, note in pairs if row not in self._of_the_dead}
        self._by_row |= {row: note for row, note in pairs if re.search(self._pattern, note)}

    def above(self, rows: Ints) -> Text:
        starts = np.array(list(self._by_row))
        codes = np.searchsorted(starts, rows) - 1
        used = starts[np.flatnonzero(np.bincount(codes))].tolist()
        self._used |= {row: self._by_row[row] for row in used}
        return Text.of(pa.array(list(self._by_row.values()))).take(codes).compact()

    def doubts(self) -> Doubts:
        """Ask what the headings are, if they part the rows and nothing is read from them."""
        plan, counts = self._plan, Counter(self._used.values())
        if "status" not in plan.columns:
            rows = np.array(list(self._of_the_dead), np.int64)
            yield Doubt(about("heading_of_dead"), rows=rows, value=list(self._of_the_dead.values()))
        is_read = any(source.is_heading for source in plan.sources)
        if is_read and (again := [heading for heading, n in counts.items() if n > 1]):
            yield Doubt(about("heading_recurs", heading=again[0]))
        if is_read or len(counts) < 2:
            return
        named = list(filter(None, counts))
        is_dated = self._pattern == _OF_A_VISIT
        key = "census" if is_dated else "site" if "plot" in plan.columns else "plot"
        if key in plan.columns or (key == "site" and re.match("(?i)plot|quad", named[0])):
            return  # a column says the same
        problem = about("rows_under_headings", headings=cited(named), key=key)
        choice = reading(f"Yes, each heading names a {key}", key, {"name_of": "heading"})
        areas = {heading: found[0] for heading in named if (found := re.search(_AREA, heading))}
        if key == "plot" and len(areas) == len(named) and "plot_area_ha" not in plan.columns:
            area = {"name_of": "heading", "lookup": areas}
            columns = {"plot": {"name_of": "heading"}, "plot_area_ha": area}
            choice = Choice("Yes, each heading names a plot and its area", {"columns": columns})
        is_clear = key == "plot" and self._pattern in (_OF_A_PLOT, _IN_CAPITALS) and len(named) > 1
        as_read = accepting("No, the headings mean nothing", problem.code)
        if is_clear:
            as_read = reading("No, all the rows are of one plot", key, {"value": "1"})
        yield Doubt(problem, None, [choice], as_read, is_weak=not is_clear)


def _species_under_headings(grid: Grid, plan: ColumnPlan) -> list[str]:
    """Return the measured species, if other names stand alone in their column as headings do.

    A plant that was not measured stands alone too. Headings open the table and come again, and
    have plants beneath them.
    """
    at = next((at for source in plan.sources_of("species") for at in source.positions), None)
    if at is None:
        return []
    body = [row for row in grid.head[plan.layout.first_row - 1 :] if any(row[at : at + 1])]
    species = {row[at] for row in body if sum(map(bool, row)) > 1}
    starts = [n for n, row in enumerate(body) if row[at] not in species]
    are_headings = len(starts) > 1 and starts[0] == 0 and np.median(np.diff(starts)) > 2
    return sorted(species) if are_headings else []
