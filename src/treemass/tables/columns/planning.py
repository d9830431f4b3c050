"""The making of a table's plan: by `dataset.yaml`, and then by the headers."""

import re
from collections import defaultdict
from collections.abc import Mapping, Set
from dataclasses import replace
from pathlib import Path
from typing import Any

from treemass.core import units
from treemass.core.plain_yaml import did_you_mean
from treemass.core.runner import FileRunner
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.errors import InputError, UnsettledError
from treemass.tables.columns import header_doubts
from treemass.tables.columns.exports import Export, find_export, with_export
from treemass.tables.columns.layout import Layout, find_layout, header_key
from treemass.tables.columns.lookups import lookups_of
from treemass.tables.columns.masses import DRY_MASSES
from treemass.tables.columns.plan import ColumnPlan, ColumnSource, numbered_headers
from treemass.tables.formats.grid import Grid
from treemass.tables.lexicon import words
from treemass.tables.lexicon.headers import Meaning, meaning_of, unit_written, words_of
from treemass.tables.spec import ColumnSpec, DatasetSpec, TableSpec

_YEAR = r"(?<!\d)(?:19|20)\d\d(?!\d)"


def make_plan(
    grid: Grid, table: TableSpec, folder: Path, role: str, runner: FileRunner
) -> ColumnPlan:
    """Return how to read a `harvest`, `inventory` or table of `plots`, as `role` says."""
    layout = find_layout(grid, table)
    if export := find_export(layout.headers) if role == "inventory" else None:
        table = with_export(table, export, layout.headers)
    finder, lookups = _SourceFinder(layout, grid, table, export, runner), lookups_of(table, folder)
    declared = [
        source
        for name, column in table.columns.items()
        for source in finder.declared(name, column, lookups.get(name, {}))
    ]
    taken = {at for source in declared for at in source.positions} | finder.ignored(table)
    free = [at for at in range(len(layout.headers)) if at not in taken]
    detected = [found for at in free if (found := finder.detected(at, role))]
    detected = [source for source in detected if source.column not in table.columns]
    detected = _without_crown_bases(detected, declared)
    if role == "harvest":  # `weighed_columns` chooses between two masses of one part
        found_for = [source.column for source in detected]
        detected = [
            s
            for s in detected
            if not (s.column in DRY_MASSES and found_for.count(s.column) > 1 and not s.census)
        ]
    girths = finder.by_position(dict.fromkeys(table.girths)).keys()
    sources = tuple(
        replace(source, is_girth=True) if _is_diameter_among(source, girths) else source
        for source in (*declared, *_one_each(detected, layout, runner))
    )
    read = {at for source in sources for at in source.positions}
    leave_out, mark_dead = finder.by_position(table.leave_out), finder.by_position(table.mark_dead)
    as_read = frozenset(finder.by_position(dict.fromkeys(table.as_read)))
    has_plots = isinstance(table, DatasetSpec) and table.plots is not None
    unread = tuple(at for at in free if at not in read)
    rest = leave_out, mark_dead, export, has_plots, as_read, finder.stated_units
    return ColumnPlan(layout, sources, unread, *rest)


def _is_diameter_among(source: ColumnSource, positions: Set[int]) -> bool:
    is_diameter = INPUT_COLUMNS[source.column].quantity == "diameter"
    return is_diameter and not positions.isdisjoint(source.positions)


class _SourceFinder:
    def __init__(
        self,
        layout: Layout,
        grid: Grid,
        table: TableSpec,
        export: Export | None,
        runner: FileRunner,
    ) -> None:
        self.layout, self.file, self.runner = layout, grid.name, runner
        self.headers = [export.question_of(h) if export else h for h in layout.headers]
        file = re.sub(r"(\.\w+)?(\.gz)?$", "", grid.name.removesuffix(f" [{grid.sheet}]"), count=1)
        self.own_names = {"file": file, "sheet": grid.sheet or file}
        self.names = numbered_headers(layout.headers)
        self.by_key = {header_key(name): at for at, name in enumerate(self.names)}
        self.stated_units = self.by_position(table.units)

    def by_position(self, by_header: Mapping[str, Any]) -> dict[int, Any]:
        found = {self.by_key.get(header_key(header)): each for header, each in by_header.items()}
        return {at: each for at, each in found.items() if at is not None}

    def ignored(self, table: TableSpec) -> set[int]:
        return {self.by_key[key] for key in map(header_key, table.ignore) if key in self.by_key}

    def position(self, header: str, column: str) -> int:
        if header_key(header) not in self.by_key:
            raise UnsettledError(
                f"{self.file}: `{column}` is to be read from `{header}`, but row "
                f"{self.layout.header_row} has no such header.{did_you_mean(header, self.names)} "
                f"Its headers are: {', '.join(self.names[:40])}."
            )
        return self.by_key[header_key(header)]

    def declared(
        self, name: str, column: ColumnSpec, lookup: Mapping[str, str]
    ) -> list[ColumnSource]:
        unit = units.unit_named(column.unit) if column.unit else None
        base = ColumnSource(
            name,
            name,
            lookup=lookup,
            otherwise=column.otherwise,
            fill_down=column.fill_down,
            declared=True,
            lists_stems=bool(column.stems),
        )

        def source(
            *headers: str, stem: int | None = None, census: str | None = None
        ) -> ColumnSource:
            positions = tuple(self.position(header, name) for header in headers)
            found = meaning_of(self.headers[positions[0]])
            return replace(
                base,
                header=" + ".join(self.names[at] for at in positions),
                positions=positions,
                units=tuple(self.unit_at(at, name, unit) for at in positions),
                stem=stem,
                census=census,
                is_mean=bool(column.mean),
                is_girth=bool(found and found.is_girth and found.column == name),
            )

        def stems(headers: tuple[str, ...], census: str | None) -> list[ColumnSource]:
            if len(headers) == 1 or base.is_text:
                return [source(*headers, census=census)]
            return [source(h, stem=n, census=census) for n, h in enumerate(headers, start=1)]

        if column.name_of == "heading":
            return [replace(base, is_heading=True)]
        if value := self.own_names[column.name_of] if column.name_of else column.value:
            return [replace(base, value=value, units=(unit,))]
        if column.censuses:
            return [
                s for census, headers in column.censuses.items() for s in stems(headers, census)
            ]
        if column.stems:
            return stems(column.stems, None)
        return [source(*column.headers, *column.sum, *column.mean)]

    def unit_at(self, at: int, name: str, declared: str | None = None) -> str | None:
        like = INPUT_COLUMNS[name].unit
        if stated := self.stated_units.get(at):
            declared = units.unit_named(stated)
            if not declared or not units.ratio(declared, like):
                raise InputError(f"{self.file}: `{stated}` is not a unit of `{name}`.")
        if declared or not like:
            return declared
        header, cell = self.headers[at], self.layout.units[at]
        found = meaning_of(header)
        own = found.unit if found else unit_written(header, like)
        own = own if own and units.ratio(own, like) else None
        apart = unit_written(cell, like)
        if cell.strip("-–— ") and (not apart or (own and own != apart)):
            possible = filter(None, [own, apart, like])
            self.runner.hear(header_doubts.unfitting_unit(self.names[at], cell, possible))
        return own or apart

    def next_stem(self, header: str) -> Meaning | None:
        """Read `D3` beside `D2` as a third stem, and not as a diameter at 3 cm."""
        for number in re.finditer(r"(?<![\d.])0?(3|10|30|50)(?![\d.])", header):
            stem = int(number[1])
            before = f"{header[: number.start(1)]}{stem - 1}{header[number.end() :]}"
            found = (
                meaning_of(before) if header_key(before) in map(header_key, self.headers) else None
            )
            if found and found.stem == stem - 1:
                return replace(found, stem=stem)
        return None

    def detected(self, at: int, role: str) -> ColumnSource | None:
        header, cell = self.headers[at], self.layout.units[at]
        found = self.next_stem(header) or meaning_of(header)
        found = found or (meaning_of(f"{header} ({cell})") if cell else None)
        if not found and role == "plots" and re.match("(?i)length|width|radius", header):
            found = meaning_of(f"plot {header}")
        if not found or (found.last_resort and role == "harvest" and found.column != "species"):
            return None
        # In an inventory a mass is somebody's estimate, and `agb_kg` will be ours.
        name = (
            "reported_agb_kg" if (found.column, role) == ("agb_kg", "inventory") else found.column
        )
        return ColumnSource(
            name,
            self.names[at],
            (at,),
            (self.unit_at(at, name),),
            lookup=_yes_or_no(found),
            stem=found.stem,
            census=found.census,
            is_girth=found.is_girth,
            last_resort=found.last_resort,
        )


def _without_crown_bases(
    detected: list[ColumnSource], declared: list[ColumnSource]
) -> list[ColumnSource]:
    """Return the sources less any `CBH` that may be a crown base height, and not a girth.

    That is so if it is in metres or feet, or if another column gives the stem's size.
    """
    cbh = [source for source in detected if "cbh" in words_of(source.header)]
    others = [source for source in detected if source not in cbh]
    has_size = any(
        INPUT_COLUMNS[s.column].quantity in ("diameter", "girth") for s in (*others, *declared)
    )
    return others if has_size or any(source.unit in ("m", "ft") for source in cbh) else detected


def _yes_or_no(found: Meaning) -> dict[str, str]:
    if not found.yes_means:
        return {}
    no_means = "live" if found.yes_means == "dead" else "dead"
    return dict.fromkeys(words("yes"), found.yes_means) | dict.fromkeys(words("no"), no_means)


def _one_each(
    detected: list[ColumnSource], layout: Layout, runner: FileRunner
) -> list[ColumnSource]:
    by_column: dict[str, list[ColumnSource]] = defaultdict(list)
    for source in detected:
        by_column[source.column].append(source)
    runner.hear(header_doubts.tables_side_by_side(detected))
    chosen = []
    for name, rivals in by_column.items():
        rivals = [source for source in rivals if not source.last_resort] or rivals
        exact = [source for source in rivals if source.header == name]
        if exact and exact[0].is_text and not any("#" in source.header for source in rivals):
            rivals = exact
        if any(source.stem for source in rivals):
            rivals = [replace(source, stem=source.stem or 1) for source in rivals]
        if not _are_parts_of_one(rivals) and header_doubts.may_vary(name):
            years = [re.findall(_YEAR, layout.spans[source.positions[0]]) for source in rivals]
            if all(len(each) == 1 for each in years) and min(years) != max(years):
                dated = [replace(s, census=y[0]) for s, y in zip(rivals, years, strict=True)]
                rivals = dated if _are_parts_of_one(dated) else rivals
        if not _are_parts_of_one(rivals):
            runner.hear(header_doubts.rival_headers(name, rivals))
        chosen += rivals
    return sorted(chosen, key=lambda source: source.positions)


def _are_parts_of_one(sources: list[ColumnSource]) -> bool:
    """Return whether the sources are distinct censuses, each with stems numbered from 1."""
    stems: dict[str | None, list[int]] = defaultdict(list)
    for source in sources:
        stems[source.census].append(source.stem or 1)
    in_order = all(sorted(each) == list(range(1, len(each) + 1)) for each in stems.values())
    return in_order and (None not in stems or len(stems) == 1)
