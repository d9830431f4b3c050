"""One reading of a table, in two passes: check everything, and only then hand out rows."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from treemass.core.plain_yaml import did_you_mean
from treemass.core.problem_tables import describe
from treemass.core.runner import QuestionError, Runner, split_lines
from treemass.core.wording import counted
from treemass.errors import InputError, UnsettledError
from treemass.schemas import inputs
from treemass.schemas.validation import validated
from treemass.tables.batches import Batches
from treemass.tables.checks.essential_columns import unread_parts
from treemass.tables.checks.names import ambiguous_names
from treemass.tables.columns.layout import header_key
from treemass.tables.dataset import Dataset
from treemass.tables.joining import tables_to_join
from treemass.tables.origin import Origin
from treemass.tables.plain_tables import text_rows
from treemass.tables.rows.buffer import RowBuffer
from treemass.tables.rows.places import LIMITS, keys_in
from treemass.tables.scan import TableScan
from treemass.tables.whole import censuses, duplicates
from treemass.tables.whole.as_read import as_read
from treemass.tables.whole.empty_plots import check_empty_plots
from treemass.tables.whole.plots import check_places, read_listed


def read_once(origin: Origin, on_disk: bool) -> Batches:
    """Return the data set, or raise at the first doubt that stops it."""
    spec = origin.spec
    runner = Runner(accepted={*spec.accept, *(spec.plots.accept if spec.plots else ())})
    if spec.kind == "equations":
        return _equations(origin, runner)
    return _plants(origin, runner, on_disk)


def _plants(origin: Origin, runner: Runner, on_disk: bool) -> Batches:
    spec = origin.spec
    if origin.join:
        runner.hear(origin.join.doubts())
    elif spec.kind == "harvest":
        runner.hear(tables_to_join(origin.grids[0], spec, origin.folder))
    scans = [TableScan(grid, spec, origin.folder, spec.kind, runner) for grid in origin.grids]
    _require_headers(scans)
    listed, plot_scans = None, []
    if spec.plots:
        plot_scans = [
            TableScan(grid, spec.plots, origin.folder, "plots", runner)
            for grid in origin.plot_grids
        ]
        listed = read_listed(plot_scans, runner)
    limits_cm = np.empty(0) if listed is None else listed[keys_in(listed, LIMITS)].to_numpy(float)
    buffer = RowBuffer(np.unique(limits_cm[~np.isnan(limits_cm)]), on_disk)
    for scan in scans:
        for block, bare in scan.blocks(f"{scan.grid.name} row" if scans[1:] else "row"):
            buffer.add(block, bare, scan.runner.first_line)
        if not scan.rows_in:
            raise InputError(f"{scan.grid.name}: has no rows of data below its header.")
    listed = censuses.join_dates(buffer, listed, [*scans, *plot_scans])
    runner.hear(duplicates.repeats(buffer, spec.kind == "harvest", scans[0].plan.header_of))
    listed_in = plot_scans[0].grid.name if plot_scans else ""
    places, plots, is_empty = check_places(buffer, listed, scans[0], listed_in, runner)
    if spec.kind == "inventory":
        check_empty_plots(buffer, places, is_empty, scans, plot_scans)
        if left_out := censuses.censuses_without_diameters(buffer, places, is_empty, scans[0]):
            is_empty = is_empty | places["census"].isin(left_out).to_numpy()
            plots = None if plots is None else plots[~plots["census"].isin(left_out)]
        names = buffer.codebooks["species"].labels.to_pylist()
        scans[0].runner.hear(ambiguous_names(names, scans[0].plan))
    n_rows = buffer.keep(places, is_empty, runner.bad_lines(), [s.grid.name for s in scans])
    # A harvest is small, and its labels are easier to work on as plain text.
    columns = buffer.columns_only()
    as_text = dict.fromkeys(
        columns.select_dtypes("category") if spec.kind == "harvest" else (), "str"
    )
    counts = sum(scan.rows_in for scan in scans), sum(scan.rows_left_out for scan in scans)
    dataset = _accepted(origin, columns.astype(as_text), plots, runner, *counts)
    dataset = replace(dataset, as_read=as_read(scans, plot_scans, runner.bad_lines()))
    plans = [(scan.grid.name, scan.plan) for scan in (*scans, *plot_scans)]
    if plots is not None:
        validated(plots, inputs.plots())
    schema = inputs.harvest() if spec.kind == "harvest" else inputs.inventory()

    def frames() -> Iterator[pd.DataFrame]:
        return (validated(frame.astype(as_text), schema) for frame in buffer.frames())

    return Batches(dataset, n_rows, frames, plans)


def _require_headers(scans: list[TableScan]) -> None:
    """Refuse a mistyped header in an answer, which would otherwise change nothing."""
    table, headers = scans[0].table, [name for scan in scans for name in scan.plan.names]
    for header in (*table.as_read, *table.girths, *table.units, *table.leave_out, *table.mark_dead):
        if header_key(header) not in map(header_key, headers):
            hint = did_you_mean(header, headers)
            raise InputError(f"{scans[0].grid.name}: has no header `{header}`.{hint}")


def _equations(origin: Origin, runner: Runner) -> Batches:
    frames, rows_in, rows_left_out = [], 0, 0
    for grid in origin.grids:
        own = runner.of_file(grid.name)
        frame, n_left_out = text_rows(grid, origin.spec, own)
        if frame.empty:
            raise InputError(f"{grid.name}: has no rows of data below its header.")
        own.hear(unread_parts(grid))
        rows_in, rows_left_out = rows_in + len(frame), rows_left_out + n_left_out
        frame = frame[~(frame["row"] + own.first_line).isin(runner.bad_lines())]
        frames.append(frame.assign(file=grid.name) if origin.grids[1:] else frame)
    rows = pd.concat(frames, ignore_index=True)
    dataset = _accepted(origin, rows.iloc[:0], None, runner, rows_in, rows_left_out)
    return Batches(dataset, len(rows), lambda: iter([rows]))


def _accepted(
    origin: Origin,
    rows: pd.DataFrame,
    plots: pd.DataFrame | None,
    runner: Runner,
    rows_in: int,
    rows_left_out: int,
) -> Dataset:
    """Return the data set, or raise if it has errors that may not be skipped."""
    refusing = [each for each in runner.questions if each.problem.severity == "error"]
    warning = [each for each in runner.questions if each.problem.severity != "error"]
    frame, bad_lines = runner.in_file_order(), runner.bad_lines()
    frame = origin.join.relocated(frame) if origin.join else frame
    rows_skipped = int((split_lines(bad_lines)[0] < len(origin.grids)).sum())
    if len(bad_lines) and (not origin.spec.skip_bad_rows or rows_skipped == rows_in):
        # Values that are impossible in one unit may be ordinary in another.
        for each in (each for each in warning if each.code == "likely_other_unit"):
            problem = each.problem.but(severity="error")
            refusing.append(replace(each, problem=problem, choices=each.choices[::-1]))
        if refusing:
            advice = "Answer the questions below first, and any that are left will be listed again."
        elif rows_skipped == rows_in:
            advice = "No usable row is left."
        else:
            advice = "Correct them, or go on without them by the setting `skip_bad_rows`."
        verdict = f"{origin.name}: {counted(len(bad_lines), 'row')} cannot be used. {advice}"
        refusal = UnsettledError("\n".join([*describe(frame, ["error"]), verdict]), frame)
        raise QuestionError(refusing, refusal) if refusing else refusal
    spec, counts = origin.spec, (rows_in, rows_skipped, origin.sha256, rows_left_out)
    questions = tuple(map(origin.addressed, warning))
    kept = origin if questions else None  # its cells may fill much memory
    return Dataset(origin.name, spec.kind, spec, rows, plots, frame, *counts, questions, kept)
