"""One grid, read chunk by chunk into blocks of the vocabulary."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from treemass.core.array_types import Mask
from treemass.core.doubts import Doubt, Doubts
from treemass.core.problems import about
from treemass.core.runner import FileRunner, Runner
from treemass.tables.cells.convert import CellConverter
from treemass.tables.cells.headings import Headings
from treemass.tables.cells.not_data import data_rows
from treemass.tables.checks import (
    essential_columns,
    false_stems,
    odd_values,
    unread_columns,
    weighed_columns,
)
from treemass.tables.checks.dead_marks import DeadMarks
from treemass.tables.checks.hidden_keys import hidden_keys
from treemass.tables.checks.remarks import Remarks
from treemass.tables.columns import header_doubts
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.columns.planning import make_plan
from treemass.tables.designs.adapt import read_designs
from treemass.tables.designs.sheet import PlannedSheet
from treemass.tables.formats.grid import Grid
from treemass.tables.rows.derive import RowCompleter
from treemass.tables.rows.reshape import StemRows, long_form
from treemass.tables.rows.sample import RowSample
from treemass.tables.spec import DatasetSpec, TableSpec

_SCALES = ("plot_area_ha", "trees_ha", "basal_area_factor")  # each gives figures per hectare


def plan_of(
    grid: Grid, table: TableSpec, folder: Path, role: str, runner: FileRunner
) -> ColumnPlan:
    """Return how to read a grid: by its headers, its design, and what its masses prove to be."""
    sheet = PlannedSheet(make_plan(grid, table, folder, role, runner), grid, table)
    runner.hear(read_designs(sheet, role))
    plan = sheet.plan
    runner.hear(header_doubts.size_without_height(plan))
    runner.hear(header_doubts.unit_of_some(plan))
    if role == "harvest":
        plan = weighed_columns.with_dry_masses(plan, grid)
        has_response = isinstance(table, DatasetSpec) and bool(table.fit.get("response"))
        runner.hear(weighed_columns.unclear_masses(plan, grid, has_response))
    return plan if "volume_m3_ha" in plan.columns else weighed_columns.with_density_unit(plan, grid)


class TableScan:
    """Reads one grid. Its plan is made on creation, and its counts are known after `blocks`."""

    def __init__(
        self, grid: Grid, table: TableSpec, folder: Path, role: str, runner: Runner
    ) -> None:
        self.grid, self.table, self.role = grid, table, role
        self.runner = runner.of_file(grid.name)
        self.plan = plan_of(grid, table, folder, role, self.runner)
        self.runner.hear(self._doubts_of_plan())
        self.sample = RowSample(self.plan, role)
        self.rows_in = self.rows_left_out = 0

    def _doubts_of_plan(self) -> Doubts:
        plan, grid, role = self.plan, self.grid, self.role
        if plan.export:
            yield Doubt(about("export_layout", export=plan.export.name))
        if role != "plots":
            yield from unread_columns.missing_size(plan, grid, role)
        if role == "inventory":
            yield from unread_columns.stems_without_headers(plan, grid)
            yield from unread_columns.further_stems(plan, grid)
            yield from unread_columns.counts_of_plants(plan, grid)
        yield from essential_columns.missing_columns(plan, role)
        yield from essential_columns.rows_above_header(plan, grid)
        yield from essential_columns.assumed_meanings(plan)
        yield from unread_columns.unread(plan, grid, role)

    def blocks(self, tag: str = "row") -> Iterator[tuple[StemRows, Mask]]:
        """Yield each block, and which of its rows say nothing of any plant."""
        plan, grid, runner = self.plan, self.grid, self.runner
        converter = CellConverter(grid, plan, self.table, runner)
        completer = RowCompleter(plan, self.role, runner, converter.drops_values)
        watched = plan if self.role != "plots" else replace(plan, unread=())
        marks, headings = DeadMarks(watched, grid, self.role == "harvest"), Headings(grid, plan)
        remarks = Remarks(plan, grid) if self.role in ("inventory", "harvest") else None
        positions = [*marks.watched, *(remarks.watched if remarks else ())]
        for chunk in data_rows(grid, plan, runner, headings, positions):
            wide = converter.convert(chunk)
            marks.look(chunk, wide)
            if remarks:
                remarks.look(chunk)
            self.rows_in += len(wide.rows)
            self.rows_left_out += chunk.n_left_out + len(chunk.rows) - len(wide.rows)
            if len(wide.rows):
                block = long_form(wide, self.role == "harvest", tag, runner)
                bare = completer.finish(block, chunk)
                runner.hear(odd_values.odd_values(block, plan))
                self.sample.add(block, chunk)
                yield block, bare
        runner.hear(essential_columns.unread_parts(grid))
        runner.hear(marks.doubts())
        said = remarks.doubts(headings.prose) if remarks else ()
        if self.role == "inventory":
            runner.hear([*headings.doubts(), *said])
        else:  # the other remarks bear on a total, and not on an equation
            runner.hear(doubt for doubt in said if doubt.code == "remark_on_girth")
        if self.rows_in:
            runner.hear(self._doubts_of_shape())

    def _doubts_of_shape(self) -> Doubts:
        """Yield whatever the rows, seen together, suggest to have been misread."""
        sample, plan, area_ha = self.sample, self.plan, None
        if self.role == "inventory" and isinstance(self.table, DatasetSpec):
            area_ha = self.table.estimate.get("plot_area_ha")
            has_area = bool(area_ha) or any(name in sample.rows for name in _SCALES)
            yield from false_stems.shared_tags(sample, plan)
            # A hidden key would explain why the tags repeat.
            keys = list(hidden_keys(sample, plan, has_area))
            yield from keys or false_stems.repeated_tags(sample, plan)
            yield from false_stems.equal_stems(sample, plan)
            yield from false_stems.untagged_stems(sample, plan)
            yield from false_stems.unmeasured_stems(sample, plan)
        yield from odd_values.other_units(sample, plan, self.table, area_ha)
