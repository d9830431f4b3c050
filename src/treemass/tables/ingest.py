"""The reader from end to end, in two passes: check everything, and only then hand out rows."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from treemass.core.answers import combined
from treemass.core.plain_yaml import did_you_mean
from treemass.core.problems import Problems, describe, split_lines
from treemass.core.questions import Question, QuestionError
from treemass.core.wording import counted
from treemass.errors import InputError, UnsettledError
from treemass.schemas import inputs
from treemass.schemas.validation import validated
from treemass.tables.batches import Batches
from treemass.tables.checks import duplicates, whole_table
from treemass.tables.checks.empty_plots import ask_of_empty_plots
from treemass.tables.checks.names import ask_of_ambiguous_names
from treemass.tables.checks.odd_values import OTHER_UNIT
from treemass.tables.checks.plots import LIMITS, keys_in
from treemass.tables.columns.layout import header_key
from treemass.tables.dataset import Dataset, OtherReading
from treemass.tables.designs import censuses
from treemass.tables.joining import ask_to_join
from treemass.tables.origin import Origin
from treemass.tables.plain_tables import text_rows
from treemass.tables.rows.buffer import RowBuffer
from treemass.tables.scan import FORMAT_DOUBT, TableScan

_MOST_ROUNDS = 20
_MOST_OTHER_READINGS = 4
_MOST_ROWS_READ_AGAIN = 200_000


def ingest(origin: Origin, skip_bad_rows: bool | None, *, on_disk: bool = False) -> Batches:
    """Return the validated data set, or raise with all of its questions at once.

    After each question the table is read again by the first choice, to find the next.
    """
    if skip_bad_rows is not None:
        origin = origin.answered({"skip_bad_rows": skip_bad_rows})
    asked, bad_rows = list(origin.questions), None
    for _ in range(_MOST_ROUNDS):
        try:
            batches = _read(origin, on_disk)
        except InputError as error:
            new = [
                origin.addressed(each)
                for each in error.questions
                if _key(each) not in map(_key, asked)
            ]
            if not new and not asked:
                raise
            bad_rows = bad_rows or (error.earlier if isinstance(error, QuestionError) else error)
            if not new:
                break
            asked += new
            origin = origin.answered(combined(each.choices[0].answer for each in new))
        else:
            if not asked:
                return _with_other_readings(batches, origin)
            break
    raise QuestionError(*asked, earlier=bad_rows, with_yaml=origin.has_yaml)


def _key(question: Question) -> tuple[str, str | None]:
    """Return what makes two questions the same, as they are in several files of one layout."""
    return question.text, question.column


def _read(origin: Origin, on_disk: bool) -> Batches:
    return _equations(origin) if origin.spec.kind == "equations" else _plants(origin, on_disk)


def _with_other_readings(batches: Batches, origin: Origin) -> Batches:
    """Return the inventory with its other readings, so that an estimate can give their totals."""
    dataset, others = batches.dataset, []
    if dataset.kind != "inventory" or dataset.rows_in > _MOST_ROWS_READ_AGAIN:
        return batches
    choices = [(n, each) for n, asked in enumerate(dataset.questions) for each in asked.choices[1:]]
    for number, choice in choices[:_MOST_OTHER_READINGS]:
        with suppress(InputError):  # a reading that is refused has no total
            other = _read(origin.answered(choice.answer), on_disk=False).whole()
            others.append(OtherReading(number, choice.label, other))
    return replace(batches, dataset=replace(dataset, other_readings=tuple(others)))


def _plants(origin: Origin, on_disk: bool) -> Batches:
    spec, problems = origin.spec, Problems()
    if origin.join:
        origin.join.report(problems)
    elif spec.kind == "harvest":
        ask_to_join(origin.grids[0], spec, origin.folder)
    scans = [TableScan(grid, spec, origin.folder, spec.kind, problems) for grid in origin.grids]
    _require_headers(scans)
    listed, plot_scans = None, []
    if spec.plots:
        plot_scans = [
            TableScan(grid, spec.plots, origin.folder, "plots", problems)
            for grid in origin.plot_grids
        ]
        listed = whole_table.read_listed(plot_scans, problems)
    limits_cm = np.empty(0) if listed is None else listed[keys_in(listed, LIMITS)].to_numpy(float)
    buffer = RowBuffer(np.unique(limits_cm[~np.isnan(limits_cm)]), on_disk)
    for scan in scans:
        for block, bare in scan.blocks(f"{scan.grid.name} row" if scans[1:] else "row"):
            buffer.add(block, bare, scan.problems.first_line)
        if not scan.rows_in:
            raise InputError(f"{scan.grid.name}: has no rows of data below its header.")
    listed = censuses.join_dates(buffer, listed, [*scans, *plot_scans])
    duplicates.report_repeats(buffer, spec.kind == "harvest", scans[0].plan.header_of, problems)
    listed_in = plot_scans[0].grid.name if plot_scans else ""
    places, plots, is_empty = whole_table.check_places(
        buffer, listed, scans[0], listed_in, problems
    )
    if spec.kind == "inventory":
        ask_of_empty_plots(buffer, places, is_empty, scans, plot_scans)
        if left_out := censuses.censuses_without_diameters(buffer, places, is_empty, scans[0]):
            is_empty = is_empty | places["census"].isin(left_out).to_numpy()
            plots = None if plots is None else plots[~plots["census"].isin(left_out)]
        names = buffer.codebooks["species"].labels.to_pylist()
        ask_of_ambiguous_names(names, scans[0].plan, scans[0].problems)
    n_rows = buffer.keep(places, is_empty, problems.bad_lines(), [s.grid.name for s in scans])
    # A harvest is small, and its labels are easier to work on as plain text.
    columns = buffer.columns_only()
    as_text = dict.fromkeys(
        columns.select_dtypes("category") if spec.kind == "harvest" else (), "str"
    )
    counts = sum(scan.rows_in for scan in scans), sum(scan.rows_left_out for scan in scans)
    dataset = _accepted(origin, columns.astype(as_text), plots, problems, *counts)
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
    for header in (*table.as_read, *table.units, *table.leave_out, *table.mark_dead):
        if header_key(header) not in map(header_key, headers):
            hint = did_you_mean(header, headers)
            raise InputError(f"{scans[0].grid.name}: has no header `{header}`.{hint}")


def _equations(origin: Origin) -> Batches:
    problems, frames, rows_in, rows_left_out = Problems(), [], 0, 0
    for grid in origin.grids:
        own = problems.of_file(grid.name)
        frame, n_left_out = text_rows(grid, origin.spec, own)
        if frame.empty:
            raise InputError(f"{grid.name}: has no rows of data below its header.")
        for remark in grid.remarks:
            own.add(FORMAT_DOUBT.but(remark))
        rows_in, rows_left_out = rows_in + len(frame), rows_left_out + n_left_out
        frame = frame[~(frame["row"] + own.first_line).isin(problems.bad_lines())]
        frames.append(frame.assign(file=grid.name) if origin.grids[1:] else frame)
    rows = pd.concat(frames, ignore_index=True)
    dataset = _accepted(origin, rows.iloc[:0], None, problems, rows_in, rows_left_out)
    return Batches(dataset, len(rows), lambda: iter([rows]))


def _accepted(
    origin: Origin,
    rows: pd.DataFrame,
    plots: pd.DataFrame | None,
    problems: Problems,
    rows_in: int,
    rows_left_out: int,
) -> Dataset:
    """Return the data set, or raise if it has errors that may not be skipped."""
    offered = [Question(*key, choices) for key, choices in problems.offers.items()]
    doubts = tuple(origin.addressed(each) for each in offered if each.problem.severity != "error")
    for each in doubts:
        problems.add(each.as_warning(), each.column, file=each.file)
    frame, bad_lines = problems.in_file_order(), problems.bad_lines()
    frame = origin.join.relocated(frame) if origin.join else frame
    rows_skipped = int((split_lines(bad_lines)[0] < len(origin.grids)).sum())
    if len(bad_lines) and (not origin.spec.skip_bad_rows or rows_skipped == rows_in):
        questions = [each for each in offered if each.problem.severity == "error"]
        # Values that are impossible in one unit may be ordinary in another.
        for each in (each for each in offered if each.code == OTHER_UNIT.code):
            problem = each.problem.but(severity="error")
            questions.append(replace(each, problem=problem, choices=each.choices[::-1]))
        if questions:
            advice = "Correct any that the answers below do not settle."
        elif rows_skipped == rows_in:
            advice = "No usable row is left."
        else:
            advice = (
                "Correct them, or go on without them: `--skip-bad-rows`, or `skip_bad_rows: true` "
                "in dataset.yaml."
            )
        verdict = f"{origin.name}: {counted(len(bad_lines), 'row')} cannot be used. {advice}"
        refusal = UnsettledError("\n".join([*describe(frame, ["error"]), verdict]), frame)
        raise QuestionError(*questions, earlier=refusal) if questions else refusal
    spec, counts = origin.spec, (rows_in, rows_skipped, origin.sha256, rows_left_out)
    return Dataset(origin.name, spec.kind, spec, rows, plots, frame, *counts, doubts)
