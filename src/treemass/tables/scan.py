"""One grid, read chunk by chunk into blocks of the vocabulary."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from treemass.core.array_types import Mask
from treemass.core.problems import FileProblems, Problem, Problems
from treemass.tables.cells.convert import CellConverter
from treemass.tables.checks import (
    essential_columns,
    false_stems,
    odd_values,
    unread_columns,
    weighed_columns,
)
from treemass.tables.checks.dead_marks import DeadMarks
from treemass.tables.checks.hidden_keys import ask_of_hidden_keys
from treemass.tables.checks.remarks import Remarks
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.designs.adapt import plan_with_designs
from treemass.tables.formats.grid import Grid
from treemass.tables.rows.derive import RowCompleter
from treemass.tables.rows.headings import Headings
from treemass.tables.rows.not_data import data_rows
from treemass.tables.rows.reshape import StemRows, long_form
from treemass.tables.rows.sample import RowSample
from treemass.tables.spec import DatasetSpec, TableSpec

_SCALES = ("plot_area_ha", "trees_ha", "basal_area_factor")  # each gives figures per hectare
_EXPORT = Problem("export_layout", "note", "The headers were read as those of {export}.")
FORMAT_DOUBT = Problem("format_doubt", "warning", "The encoding was guessed, or a part is unread.")


def plan_of(
    grid: Grid, table: TableSpec, folder: Path, role: str, problems: FileProblems
) -> ColumnPlan:
    """Return how to read a grid: by its headers, and then by what its masses prove to be."""
    plan = plan_with_designs(grid, table, folder, role, problems)
    if role == "harvest":
        plan = weighed_columns.with_dry_masses(plan, grid)
        has_response = isinstance(table, DatasetSpec) and bool(table.fit.get("response"))
        weighed_columns.ask_of_masses(plan, grid, has_response, problems)
    return plan if "volume_m3_ha" in plan.columns else weighed_columns.with_density_unit(plan, grid)


class TableScan:
    """Reads one grid. Its plan is made on creation, and its counts are known after `blocks`."""

    def __init__(
        self, grid: Grid, table: TableSpec, folder: Path, role: str, problems: Problems
    ) -> None:
        self.grid, self.table, self.role = grid, table, role
        self.problems = problems.of_file(grid.name)
        self.plan = plan_of(grid, table, folder, role, self.problems)
        if self.plan.export:
            self.problems.add(_EXPORT.about(export=self.plan.export.name))
        if role != "plots":
            unread_columns.ask_for_size(self.plan, grid, role)
        if role == "inventory":
            unread_columns.ask_of_stems_without_headers(self.plan, grid, self.problems)
            unread_columns.ask_of_further_stems(self.plan, grid, self.problems)
            unread_columns.ask_of_counts(self.plan, grid, self.problems)
        essential_columns.require_essentials(self.plan, role, grid.name)
        essential_columns.remark_on(self.plan, grid, self.problems)
        unread_columns.report_unread(self.plan, grid, role, self.problems)
        self.sample = RowSample(self.plan, role)
        self.rows_in = self.rows_left_out = 0

    def blocks(self, tag: str = "row") -> Iterator[tuple[StemRows, Mask]]:
        """Yield each block, and which of its rows say nothing of any plant."""
        converter = CellConverter(self.grid, self.plan, self.table, self.problems)
        completer = RowCompleter(self.plan, self.role, self.problems, converter.drops_values)
        watched = self.plan if self.role != "plots" else replace(self.plan, unread=())
        marks = DeadMarks(watched, self.grid, self.problems, self.role == "harvest")
        headings = Headings(self.grid, self.plan)
        remarks = Remarks(self.plan, self.grid, self.problems) if self.role == "inventory" else None
        positions = [*marks.watched, *(remarks.watched if remarks else ())]
        for chunk in data_rows(self.grid, self.plan, self.problems, headings, positions):
            wide = converter.convert(chunk)
            marks.report(chunk, wide)
            if remarks:
                remarks.report(chunk)
            self.rows_in += len(wide.rows)
            self.rows_left_out += chunk.n_left_out + len(chunk.rows) - len(wide.rows)
            if len(wide.rows):
                block = long_form(wide, self.role == "harvest", tag, self.problems)
                bare = completer.finish(block, chunk)
                odd_values.warn_of_odd_values(block, self.plan, self.problems)
                self.sample.add(block, chunk)
                yield block, bare
        for remark in self.grid.remarks:
            self.problems.add(FORMAT_DOUBT.but(remark))
        marks.ask()
        if remarks:
            headings.ask(self.problems)
            remarks.report_prose(headings.prose)
        if self.rows_in:
            self._judge_shape()

    def _judge_shape(self) -> None:
        """Ask of whatever the rows, seen together, show to have been misread."""
        sample, plan, problems = self.sample, self.plan, self.problems
        area_ha = None
        if self.role == "inventory" and isinstance(self.table, DatasetSpec):
            area_ha = self.table.estimate.get("plot_area_ha")
            has_area = bool(area_ha) or any(name in sample.rows for name in _SCALES)
            false_stems.ask_of_shared_tags(sample, plan, problems)
            if not ask_of_hidden_keys(sample, plan, has_area, problems):
                false_stems.warn_of_repeated_tags(sample, plan, problems)
            false_stems.ask_of_equal_stems(sample, plan, problems)
            false_stems.warn_of_untagged_stems(sample, plan, problems)
            false_stems.warn_of_unmeasured_stems(sample, plan, problems)
        odd_values.ask_of_units(sample, plan, self.table, area_ha, problems)
