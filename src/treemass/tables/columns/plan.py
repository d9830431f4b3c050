"""A table's plan: which of its cells give each column of the vocabulary."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from treemass.core import units
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.tables.columns.exports import Export
from treemass.tables.columns.layout import Layout, header_key


@dataclass(frozen=True)
class ColumnSource:
    """The cells, or the constant, that give a column for one stem and census."""

    column: str
    header: str  # as messages name it
    positions: tuple[int, ...] = ()  # several are joined if text, and summed if numbers
    units: tuple[str | None, ...] = ()  # one for each position; None if nothing says
    value: str | None = None
    lookup: Mapping[str, str] = field(default_factory=dict)
    otherwise: str | None = None
    fill_down: bool = False
    stem: int | None = None
    census: str | None = None
    is_girth: bool = False
    last_resort: bool = False
    declared: bool = False  # by the user, in dataset.yaml or with a flag
    is_mean: bool = False  # its cells are averaged, and not summed
    is_implied: bool = False  # by the cells, and so found afresh at each reading
    is_heading: bool = False  # given by the heading above each row, and not by a column
    lists_stems: bool = False  # the user says that a cell such as `24/18` does

    @property
    def is_text(self) -> bool:
        return INPUT_COLUMNS[self.column].is_text

    @property
    def assumed_unit(self) -> str:
        is_pom = self.column == "measured_at_cm" and self.positions  # mostly recorded in metres
        return "m" if is_pom else INPUT_COLUMNS[self.column].unit

    @property
    def unit(self) -> str:
        return (self.units[0] if self.units else None) or self.assumed_unit

    def ratio(self, unit: str | None) -> tuple[float, float]:
        own = INPUT_COLUMNS[self.column].unit
        times, over = units.ratio(unit or self.assumed_unit, own) or (1.0, 1.0)
        return times, over * math.pi if self.is_girth else over


@dataclass(frozen=True)
class ColumnPlan:
    layout: Layout
    sources: tuple[ColumnSource, ...]
    unread: tuple[int, ...]  # positions that are neither read nor listed under `ignore`
    leave_out: Mapping[int, tuple[str, ...]]  # by position, the cells that mark such a row
    mark_dead: Mapping[int, tuple[str, ...]]
    export: Export | None  # the other program whose layout the headers are in
    has_table_of_plots: bool
    as_read: frozenset[int]  # positions that the user says are read rightly
    stated_units: Mapping[int, str] = field(default_factory=dict)  # by position
    fresh: frozenset[int] = frozenset()  # positions of a harvest's fresh masses

    @cached_property
    def names(self) -> list[str]:
        return numbered_headers(self.layout.headers)

    @property
    def columns(self) -> set[str]:
        return {source.column for source in self.sources}

    def positions(self, *, text: bool) -> dict[int, ColumnSource]:
        return {at: s for s in self.sources for at in s.positions if s.is_text == text}

    def header_of(self, column: str) -> str:
        return next((source.header for source in self.sources if source.column == column), column)

    def sources_of(self, column: str) -> list[ColumnSource]:
        return [source for source in self.sources if source.column == column]

    def headers_of(self, *columns: str) -> list[str]:
        return [self.names[at] for s in self.sources if s.column in columns for at in s.positions]

    def origin_of(self, column: str, **changes: Any) -> dict[str, Any]:
        """Return the entry under `columns:` that reads a column as this plan does, with changes."""
        first, *others = sources = self.sources_of(column)
        headers = self.headers_of(column)
        origin: dict[str, Any] = {"from": headers if headers[1:] else first.header}
        if first.census:
            censuses = dict.fromkeys(source.census for source in sources)
            origin = {
                "censuses": {c: [s.header for s in sources if s.census == c] for c in censuses}
            }
        elif others or first.lists_stems:
            origin = {"stems": headers}
        elif headers[1:] and not first.is_text:
            origin = {"mean" if first.is_mean else "sum": headers}
        lookup = {**first.lookup, **changes.pop("lookup", {})}
        kept = {"lookup": lookup, "otherwise": first.otherwise, "fill_down": first.fill_down}
        return origin | {key: value for key, value in kept.items() if value} | changes


def numbered_headers(headers: list[str]) -> list[str]:
    """Return the name by which YAML picks each column: a header's second use is `Header#2`."""
    seen: dict[str, int] = defaultdict(int)
    names = []
    for position, header in enumerate(headers):
        seen[header_key(header)] += 1
        count = seen[header_key(header)]
        name = header if count == 1 else f"{header}#{count}"
        names.append(name if header else f"#{position + 1}")
    return names
