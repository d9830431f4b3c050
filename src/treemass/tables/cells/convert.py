"""From the cells of a chunk to checked labels and numbers, still in the file's own shape."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pyarrow as pa

from treemass.core.array_types import Floats, Indices, Ints, Mask
from treemass.core.doubts import Doubt, Doubts
from treemass.core.problems import Problem, about
from treemass.core.runner import FileRunner
from treemass.core.vocabulary import STEM_COLUMNS, STEM_SIZES
from treemass.schemas import inputs
from treemass.tables.cells import labels
from treemass.tables.cells.conventions import Conventions
from treemass.tables.cells.error_cells import without_error_cells
from treemass.tables.cells.marked_sizes import readings_of_marked_sizes
from treemass.tables.cells.not_data import DataRows, TotalRowFinder, holds_any
from treemass.tables.cells.numbers import read_numbers
from treemass.tables.columns.plan import ColumnPlan, ColumnSource
from treemass.tables.formats.grid import Grid
from treemass.tables.formats.text import Text
from treemass.tables.lexicon import spellings, words
from treemass.tables.spec import DatasetSpec, TableSpec

# A merged cell of these holds for every row that it spans. One of a mass would be counted twice.
_SHARED_BY_MERGED_ROWS = (
    "plot_area_ha",
    "stratum_area_ha",
    "height_m",
    "latitude_deg",
    "longitude_deg",
)

# A row with a good diameter can do without any of these.
_DISPENSABLE = (
    *("height_m", "crown_base_m", "crown_length_m", "crown_diameter_m", "age_years"),
    *("latitude_deg", "longitude_deg", "rainfall_mm", "temperature_c"),
    *("reported_agb_kg", "bgb_kg", "carbon_kg", "leaf_area_m2"),
)


@dataclass(frozen=True)
class Reading:
    """Row i holds the numbers `table[codes[i]]`: several, if its cell lists stems."""

    source: ColumnSource
    codes: Indices
    table: Floats


@dataclass(frozen=True)
class WideRows:
    rows: Ints
    labels: list[tuple[ColumnSource, Text]]
    readings: list[Reading]


@dataclass(frozen=True)
class _Fault:
    problem: Problem
    source: ColumnSource
    text: Text
    cells: Sequence[int] | Ints  # the distinct cells that have it


class CellConverter:
    def __init__(self, grid: Grid, plan: ColumnPlan, table: TableSpec, runner: FileRunner) -> None:
        self.plan, self.runner, self.merged = plan, runner, grid.merged
        self.in_workbook = grid.is_workbook
        self.conventions = Conventions(grid, plan, table, runner)
        self.missing = [word.lower() for word in table.missing]
        self.total_row = TotalRowFinder(plan, runner)
        self._last_filled: dict[int, str] = {}
        self._last_cell: dict[tuple[str, int], str] = {}
        self.drops_values = isinstance(table, DatasetSpec) and table.skip_bad_rows

    def convert(self, chunk: DataRows) -> WideRows:
        """Return the chunk's labels and numbers, without a last row that proves to be a total."""
        cells = [
            (s, *pair) for s in self.plan.sources if not s.is_text for pair in self._cells(s, chunk)
        ]
        faults: list[_Fault] = []
        numbers = [self._numbers(source, text, unit, faults) for source, text, unit in cells]
        if self.total_row.ends_in_total(chunk, [(r.source, r.table[r.codes, 0]) for r in numbers]):
            kept = np.arange(len(chunk.rows) - 1)
            texts = {at: text.take(kept).compact() for at, text in chunk.texts.items()}
            chunk = replace(
                chunk, texts=texts, rows=chunk.rows[:-1], headings=chunk.headings.take(kept)
            )
            numbers = [replace(reading, codes=reading.codes[:-1]) for reading in numbers]
        self._refuse_impossible(numbers, [text for _, text, _ in cells], faults)
        for fault in faults:
            self.runner.hear(self._doubts_of(fault, numbers, chunk.rows))
        texts_read = [(s, self._label(s, chunk)) for s in self.plan.sources if s.is_text]
        return WideRows(chunk.rows, self._with_deaths(texts_read, chunk), _summed(numbers))

    def _cells(self, source: ColumnSource, chunk: DataRows) -> list[tuple[Text, str | None]]:
        if source.is_heading:
            text = chunk.headings
            return [(text if source.is_text else text.looked_up(source.lookup), None)]
        if source.value is not None:
            text = Text.constant(source.value, len(chunk.rows))
            return [(text if source.is_text else text.looked_up(source.lookup), source.units[0])]
        found = []
        for at, unit in zip(source.positions, source.units, strict=True):
            text = self._without_dittos(chunk.texts[at], source, at)
            if source.is_text or source.column in _SHARED_BY_MERGED_ROWS:
                text = self._unmerged(text, at, chunk.rows)
            if source.fill_down and len(text):
                text = text.filled_down(self._last_filled.get(at, ""))
                self._last_filled[at] = text.values[text.codes[-1]].as_py()
            # `dead` may stand for no diameter, but never for no status.
            states = words("status_dead") if source.column == "status" else ()
            if missing := [word for word in self.missing if word not in states]:
                text = text.blanked(missing)
            found.append((text if source.is_text else text.looked_up(source.lookup), unit))
        return found

    def _without_dittos(self, text: Text, source: ColumnSource, at: int) -> Text:
        marks = [mark for mark in words("ditto") if mark not in source.lookup]
        if (dittos := text.is_in(marks)).any():
            self.runner.hear(Doubt(about("ditto_marks"), source.header))
            above = np.maximum.accumulate(np.where(dittos, -1, np.arange(len(text))))
            codes = np.append(text.codes, len(text.values))[above]
            before = pa.array([self._last_cell.get((source.column, at), "")])
            text = Text(codes, pa.concat_arrays([text.values, before])).compact()
        if len(text):
            self._last_cell[source.column, at] = text.values[text.codes[-1]].as_py()
        return text

    def _unmerged(self, text: Text, at: int, rows: Ints) -> Text:
        spans = np.array([(top, end + 1) for column, top, end in self.merged if column == at])
        if not len(spans) or not len(rows):
            return text
        spans = spans[np.argsort(spans[:, 0])]
        within = np.searchsorted(spans.ravel(), rows, side="right") % 2 == 1
        filled = text.filled_down(self._last_filled.get(at, ""))
        self._last_filled[at] = filled.values[filled.codes[-1]].as_py()
        return Text(np.where(within, filled.codes, text.codes), filled.values)

    def _numbers(
        self, source: ColumnSource, text: Text, unit: str | None, faults: list[_Fault]
    ) -> Reading:
        clean, errors = without_error_cells(text, self.in_workbook)
        numbers = read_numbers(clean, source, unit, self.conventions.mark_for(clean.values, source))
        faults += [_Fault(problem, source, text, at) for problem, at in errors.items()]
        faults += [_Fault(problem, source, text, at) for problem, at in numbers.faults.items()]
        return Reading(source, text.codes, numbers.table)

    def _refuse_impossible(
        self, numbers: list[Reading], texts: list[Text], faults: list[_Fault]
    ) -> None:
        values = {key: (r.source.column, r.table.ravel()) for key, r in enumerate(numbers)}
        for key, message, positions in inputs.impossible_values(values):
            reading = numbers[key]
            cells = positions // reading.table.shape[1]
            faults.append(
                _Fault(about("impossible_value").but(message), reading.source, texts[key], cells)
            )
            reading.table.flat[positions] = np.nan

    def _doubts_of(self, fault: _Fault, numbers: list[Reading], rows: Ints) -> Doubts:
        """Refuse bad values. If bad rows are skipped, a value that its row can spare is dropped."""
        source, text = fault.source, fault.text
        bad = np.isin(text.codes[: len(rows)], fault.cells)
        spare = _can_spare(source, numbers) & self.drops_values
        dropped = about("value_dropped", cause=fault.problem.message)
        yield text.doubt(dropped, bad & spare, source.header, rows)
        refused = text.doubt(fault.problem, bad & ~spare, source.header, rows)
        yield refused
        is_size = source.column in STEM_SIZES and len(source.positions) == 1
        if is_size and fault.problem == about("not_a_number"):
            cells = text.values.take(fault.cells).to_pylist()
            for cell, choices in readings_of_marked_sizes(cells, source, self.plan):
                question = f"What does `{cell}` under `{source.header}` mean?"
                yield replace(refused, choices=choices, question=question)

    def _with_deaths(
        self, texts: list[tuple[ColumnSource, Text]], chunk: DataRows
    ) -> list[tuple[ColumnSource, Text]]:
        """Return the labels, with the last status of each row under `mark_dead` set to dead."""
        for at, marks in self.plan.mark_dead.items():
            statuses = [pair for pair in texts if pair[0].column == "status"]
            blank = ColumnSource("status", self.plan.names[at]), Text.constant("", len(chunk.rows))
            source, status = max(statuses, key=lambda pair: pair[0].census or "", default=blank)
            dead = holds_any(chunk.texts[at], marks)
            status = status.replaced(dead, pa.repeat("dead", int(dead.sum())))
            texts = [*(pair for pair in texts if pair[0] is not source), (source, status)]
        return texts

    def _label(self, source: ColumnSource, chunk: DataRows) -> Text:
        parts = []
        for text, _ in self._cells(source, chunk):
            clean, errors = without_error_cells(text, self.in_workbook)
            for problem, at in errors.items():
                self.runner.hear(
                    text.doubt(problem, np.isin(text.codes, at), source.header, chunk.rows)
                )
            parts.append(clean)
        lookup = source.lookup
        meant = {key.lower() for key in lookup}  # a code such as NA may be in the lookup
        blanks = [word for word in words("blank") if word not in meant]
        if source.column == "tree":
            untagged = holds_any(parts[-1], set(words("no_tag")) - meant)
            self.runner.hear(
                parts[-1].doubt(about("placeholder_tag"), untagged, source.header, chunk.rows)
            )
            if untagged.any():  # in every part, or `tree: [Row, Tree]` would join a row's plants
                parts = [
                    part.replaced(untagged, pa.repeat("", int(untagged.sum()))) for part in parts
                ]
        text, *others = (labels.without_point_zero(part.blanked(blanks)) for part in parts)
        for other in others:
            text = text.joined(other)
        if other_word := source.otherwise:
            text = text.changed(lambda cell: cell if cell.lower() in {"", *meant} else other_word)
        text = text.looked_up(lookup)
        if source.column == "species" and self.plan.export and self.plan.export.path_separator:
            text = text.changed(_without_underscores)
        if source.column in spellings.WORDS:
            return labels.standard_words(text, source, self.plan, chunk.rows, self.runner)
        if source.column == "census":
            return self._census(text, source, chunk.rows)
        return text

    def _census(self, text: Text, source: ColumnSource, rows: Ints) -> Text:
        day_first = self.conventions.is_day_first(text.values.to_pylist(), source.header)
        return labels.standard_census(text, day_first, source.header, rows, self.runner)


def _without_underscores(choice: str) -> str:
    """Return a form's choice, such as `acacia_aneura`, as a plant's name."""
    return choice[:1].upper() + choice[1:].replace("_", " ") if "_" in choice else choice


def _can_spare(source: ColumnSource, numbers: list[Reading]) -> Mask:
    """Return the rows that can do without a value from `source`, as another column sizes them."""
    sized = np.zeros(len(numbers[0].codes), bool)
    is_second_size = source.column in STEM_COLUMNS and not (source.stem or source.census)
    if source.column in _DISPENSABLE or is_second_size:
        for reading in numbers:
            if reading.source.column in STEM_SIZES and reading.source.column != source.column:
                sized |= reading.table[reading.codes, 0] > 0
    return sized


def _summed(numbers: list[Reading]) -> list[Reading]:
    """Return one reading for each source. A sum lacks what any part lacks; a mean does not."""
    readings = []
    for _, group in groupby(numbers, lambda reading: id(reading.source)):
        whole, *others = parts = list(group)
        if others:
            cells = np.ma.masked_invalid([part.table[part.codes] for part in parts])
            table = (
                cells.mean(axis=0).filled(np.nan)
                if whole.source.is_mean
                else cells.data.sum(axis=0)
            )
            whole = Reading(whole.source, np.arange(len(whole.codes)), table)
        readings.append(whole)
    return readings
