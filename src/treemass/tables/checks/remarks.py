"""Words in a title, a footnote or an unread column that would change the total, were they heeded.

Free text cannot be acted on safely, so each of these draws a warning that says what to do.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from treemass.core.array_types import Mask
from treemass.core.problems import FileProblems, Problem
from treemass.tables.checks.unread_columns import first_cells
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.formats.grid import Grid
from treemass.tables.formats.text import matching
from treemass.tables.rows.not_data import DataRows

_GIRTHS = Problem(
    "remark_on_girth",
    "warning",
    "This speaks of girth, but the sizes were read as diameters. If all are girths, name the "
    "column with --column c130_cm=HEADER. If only some are, give them a column of their own.",
)
_DEATHS = Problem(
    "remark_on_death",
    "warning",
    "This speaks of dead plants, but every plant counts as live. Give them a `status`, or name "
    'their mark, as in --answer mark_dead="{Code: 4}".',
)
_PART_OF_PLOT = Problem(
    "remark_on_subsample",
    "warning",
    "This suggests that some plants were sampled on a smaller area, but all were scaled by the "
    "plot's. Give each row the area on which it was sampled, as in a nested plot.",
)
_EMPTY_PLOTS = Problem(
    "remark_on_empty_plots",
    "warning",
    "This speaks of plots without plants. Give each a row with no size, or the mean is too high.",
)
_MORE_STEMS = Problem(
    "remark_on_stems",
    "warning",
    "This seems to tell of more stems or plants than were counted. Give each its own size.",
)


@dataclass(frozen=True)
class _Topic:
    problem: Problem
    settled_by: tuple[str, ...]  # with any of these columns, the sheet says it properly too
    in_prose: str = ""  # patterns, for a title or footnote and for a cell of an unread column
    in_cells: str = ""
    unless: str = ""


_OF_GIRTH = r"\bgirths?\b|circumf|\bcirc\b|\b[cg]bh\b"
_A_FRACTION = r"\b(half|quarter|third|part)( of)?( the| each)? (plot|quadrat|transect)"
_SUBPLOT, _DEAD = r"sub-?(plot|quadrat)", r"\b(dead|stags?|snags?)\b"
_TOPICS = (
    _Topic(
        _GIRTHS,
        ("girth_cm", "c130_cm", "c30_cm"),
        _OF_GIRTH,
        _OF_GIRTH,
        r"convert|calculat|derived|from (the )?(girth|circ|[cg]bh)|\bpi\b|π|girth tape",
    ),
    _Topic(_DEATHS, ("status", "died"), rf"[=:] ?(standing )?{_DEAD}"),
    _Topic(
        _DEATHS,
        ("status", "died"),
        _DEAD,
        unless=r"\b(not?|exclud\w*|omit\w*|ignor\w*)\b|dead (top|branch|limb|wood|finish|horse)",
    ),
    _Topic(
        _PART_OF_PLOT,
        ("size_class", "trees_ha", "basal_area_factor"),
        rf"([<>]|\b(under|over|less|small\w*|saplings?|seedlings?|only)\b).*{_SUBPLOT}|\bnested\b"
        rf"|{_SUBPLOT}.*\bonly\b|sub-?sampl|{_A_FRACTION}|every (second|third|\d+\w\w) (tree|row)",
        rf"{_A_FRACTION}\w*( only| (measured|sampled|done))|only {_A_FRACTION}",
    ),
    _Topic(_EMPTY_PLOTS, (), r"\b(plot|quadrat)s?\b.*\b(no (trees|stems|plants)|empty|treeless)\b"),
    _Topic(
        _MORE_STEMS,
        ("n_plants",),
        in_cells=r"\b(2nd|second|3rd|third|other|extra) (stem|leader|trunk)s?\D{0,12}\d"
        r"|\balso \d+(\.\d+)? ?cm|^[x×] ?\d+$|^\d+ ?[x×]$",
        unless=r"\b(at|from|above|below) \d",
    ),
)
_SHARE_SAMPLED = (
    r"(%|percent\w*|proportion|fraction).*\b(sampled|measured)|sampl\w+ (fraction|intensity)"
)
_LESS_THAN_ALL = r"^(0?\.\d+|[2-9]|[1-9]\d(\.\d+)?) ?%?$"
_DEATH_IN_A_NAME = rf"(?i)[(\[]d[)\]]$|\W{_DEAD}[)\]]?$|^(dead|stag) (?-i:[A-Z][a-z]*\.? [a-z])"
_ROWS_SHOWN = 5


class Remarks:
    """Looks through each chunk of an inventory with `report`, and then calls `report_prose`."""

    def __init__(self, plan: ColumnPlan, grid: Grid, problems: FileProblems) -> None:
        self._plan, self._problems = plan, problems
        read = plan.columns | ({"status"} if plan.mark_dead else set())
        read |= {"size_class"} if plan.has_table_of_plots else set()
        self._topics = [topic for topic in _TOPICS if read.isdisjoint(topic.settled_by)]
        self._unread = [at for at in plan.unread if at not in plan.as_read]
        headers = {at: plan.layout.headers[at].lower() for at in self._unread}
        self._fractions = [at for at in headers if re.search(_SHARE_SAMPLED, headers[at])]
        tops = {at: "".join(first_cells(plan, grid, at)) for at in self._unread}
        self.watched = [*self._fractions, *(at for at in tops if re.search("[a-zA-Z]", tops[at]))]

    def report(self, chunk: DataRows) -> None:
        plan = self._plan
        for at in (at for at in self._unread if at in chunk.texts):
            for topic in (topic for topic in self._topics if topic.in_cells):
                said = _says(chunk.texts[at].values, topic.in_cells, topic.unless)
                self._add(topic.problem, chunk, at, chunk.texts[at].spread(said))
        for at in self._fractions:
            self._add(_PART_OF_PLOT, chunk, at, chunk.texts[at].matches(_LESS_THAN_ALL))
        if any(topic.problem == _DEATHS for topic in self._topics):
            for at in (at for source in plan.sources_of("species") for at in source.positions):
                self._add(_DEATHS, chunk, at, chunk.texts[at].matches(_DEATH_IN_A_NAME))

    def _add(self, problem: Problem, chunk: DataRows, at: int, chosen: Mask) -> None:
        text = chunk.texts[at]
        if at not in self._plan.as_read and len(rows := np.flatnonzero(chosen)[:_ROWS_SHOWN]):
            header = self._plan.names[at]
            self._problems.add_rows(problem, chunk.rows[rows], header, text.cells(rows))

    def report_prose(self, by_row: Mapping[int, str]) -> None:
        """Warn of the titles, notes and row of units, each by its number."""
        layout = self._plan.layout
        sized = [at for s in self._plan.sources if s.column == "dbh_cm" for at in s.positions]
        by_row = {**by_row, layout.header_row: " ".join(layout.units[at] for at in sized)}
        rows, texts = np.array(list(by_row)), pa.array(list(by_row.values()))
        for topic in (topic for topic in self._topics if topic.in_prose):
            said = _says(texts, topic.in_prose, topic.unless)
            self._problems.add_rows(topic.problem, rows[said], None, texts.filter(said))


def _says(texts: pa.Array, pattern: str, unless: str) -> Mask:
    said = matching(texts, f"(?i){pattern}")
    return said & ~matching(texts, f"(?i){unless}") if unless and said.any() else said
