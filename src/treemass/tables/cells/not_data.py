"""Rows below the header that are not plants: blanks, totals, notes and repeated headers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from treemass.core.array_types import Floats, Ints, Mask
from treemass.core.doubts import Doubt, Doubts
from treemass.core.prefetch import one_ahead
from treemass.core.problems import about
from treemass.core.runner import FileRunner
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.tables.cells.headings import Headings
from treemass.tables.columns.layout import data_chunks
from treemass.tables.columns.plan import ColumnPlan, ColumnSource
from treemass.tables.formats.grid import Cells, Grid
from treemass.tables.formats.text import Text, matching, tidy
from treemass.tables.lexicon import pattern

_SUMMARIES = ("statistic", "short_statistic", "all_stems")
_ROWS_OF_A_SUMMARY = np.arange(-3, 4)
_OF_A_PLANT = ("species", "tree", "stem")
_PROSE = r"\S+ \S+ \S|: "
_NUMBER = r"^[-+−]?[.,]?\d[\d.,+;&' ]*([eE][-+]?\d+| ?[a-z]{1,2}2?)?$"


# Rows needed above an unlabelled total, so that a match is no accident.
_LEAST_ROWS_WITH_LABELS = 2
_LEAST_ROWS_WITHOUT = 5
_MOST_CLOSING_ROWS = 5


@dataclass(frozen=True)
class DataRows:
    texts: dict[int, Text]  # by position, for each column that is read or watched
    rows: Ints
    is_last: bool
    after_gap: bool  # whether a blank row stands just above the last of these rows
    n_left_out: int
    cells: Cells  # every column of these rows, as it is in the file
    headings: Text  # the heading above each row


def data_rows(
    grid: Grid,
    plan: ColumnPlan,
    runner: FileRunner,
    headings: Headings,
    watched: Iterable[int] = (),
) -> Iterator[DataRows]:
    """Yield the rows of data. `watched` are unread columns whose text is wanted too."""
    sorter = _RowSorter(grid, plan, runner, headings)
    wanted = [*sorter.labels, *sorter.numbers, *plan.leave_out, *plan.mark_dead, *watched]
    coded = (
        (cells, is_last, {at: Text.of(cells.column(at)) for at in dict.fromkeys(wanted)})
        for cells, is_last in data_chunks(grid, plan.layout)
    )
    for cells, is_last, texts in one_ahead(coded):
        blank, left_out = sorter.sort(cells, texts)
        for at, marks in plan.leave_out.items():
            chosen = holds_any(texts[at], marks) & ~blank & ~left_out
            runner.hear(texts[at].doubt(about("left_out"), chosen, plan.names[at], cells.rows))
            left_out |= chosen
        kept = np.flatnonzero(~(blank | left_out))
        if len(kept) < len(cells):
            texts = {at: text.take(kept).compact() for at, text in texts.items()}
            cells = cells.take(kept)
        runner.hear(_uneven_rows(cells, sorter))
        after_gap = len(kept) > 1 and bool(blank[kept[-1] - 1])
        above, n_left_out = headings.above(cells.rows), int(left_out.sum())
        yield DataRows(texts, cells.rows, is_last, after_gap, n_left_out, cells, above)


def holds_any(text: Text, marks: Iterable[str]) -> Mask:
    """Return the rows whose cell is one of `marks`, in any case."""
    lower = pc.utf8_lower(pa.array(list(marks), pa.string()))
    return text.spread(np.asarray(pc.is_in(pc.utf8_lower(text.values), lower)))


def _any(masks: Iterator[Mask], size: int) -> Mask:
    found = np.zeros(size, bool)
    for mask in masks:
        found |= mask
    return found


def _shapes(values: pa.Array) -> pa.Array:
    """Return the pattern of letters and digits in each value: `a9` for both `P12` and `Q7`."""
    return pc.replace_substring_regex(pc.replace_substring_regex(values, r"\pL+", "a"), r"\d+", "9")


class _RowSorter:
    def __init__(
        self, grid: Grid, plan: ColumnPlan, runner: FileRunner, headings: Headings
    ) -> None:
        self.headings = headings
        self.layout, self.runner, self.delimiter = plan.layout, runner, grid.delimiter
        self.labels, self.numbers = plan.positions(text=True), plan.positions(text=False)
        body = grid.head[plan.layout.first_row - 1 :]
        self.sample = [
            row
            for row in body
            if any(row[at][:1].isdigit() for at in self.numbers if at < len(row))
            and (len(self.labels) + len(self.numbers) < 2 or sum(map(bool, row)) > 1)
        ] or body
        lengths = [len(row) for row in self.sample] or [0]
        self.usual_length = max(set(lengths), key=lengths.count)

    def sort(self, cells: Cells, texts: dict[int, Text]) -> tuple[Mask, Mask]:
        """Return which rows are blank, and which others are not data."""
        size = len(cells)
        has_number = np.zeros(size, bool)
        for at in self.numbers:
            if not has_number.all():
                has_number |= texts[at].matches(_NUMBER)
        n_labels = np.zeros(size, np.int64)
        for at in self.labels:
            n_labels += texts[at].filled()
        odd = ~has_number | (n_labels <= 1 if len(self.labels) > 1 else n_labels < len(self.labels))
        watched = {at: texts[at] for at in self.labels} | {
            0: texts.get(0) or Text.of(cells.column(0))
        }
        for text in watched.values():
            odd |= text.matches(pattern(*_SUMMARIES, "total", "note"))
        blank, left_out = np.zeros(size, bool), np.zeros(size, bool)
        if odd.any():
            chosen = np.flatnonzero(odd)
            blank[odd], left_out[odd] = self._sort_odd_rows(
                cells.take(chosen), has_number[odd], n_labels[odd]
            )
        return blank, left_out

    def _sort_odd_rows(self, cells: Cells, has_number: Mask, n_labels: Ints) -> tuple[Mask, Mask]:
        width = max(len(cells.columns), len(self.layout.headers))
        texts = [Text.of(cells.column(at)) for at in range(width)]
        filled = np.array([text.filled() for text in texts])
        blank = np.asarray(~filled.any(axis=0))
        kinds = {
            about("repeated_header"): self._headers(cells, texts, has_number),
            about("summary_row"): self._totals(cells.rows, texts, filled, n_labels),
            about("note_row"): self._notes(texts, filled, has_number),
        }
        done = blank.copy()
        for problem, found in kinds.items():
            if (found := found & ~done).any():
                shown = pc.binary_join_element_wise(*(text.cells(found) for text in texts), " ")
                self.runner.hear(Doubt(problem, rows=cells.rows[found], value=tidy(shown)))
                if problem == about("note_row"):
                    self.headings.add(cells.rows[found].tolist(), tidy(shown).to_pylist())
                done |= found
        self.runner.hear(self._possible_summaries(cells.rows, texts, ~done))
        return blank, done & ~blank

    def _possible_summaries(self, rows: Ints, texts: list[Text], kept: Mask) -> Doubts:
        """Warn of kept rows named `Mean` or the like, unless a lookup translates the word."""
        for at, source in self.labels.items():
            if source.column in _OF_A_PLANT:
                text = texts[at].looked_up(source.lookup)
                doubtful = kept & text.matches(pattern(*_SUMMARIES))
                yield text.doubt(about("possible_summary"), doubtful, source.header, rows)

    def _headers(self, cells: Cells, texts: list[Text], has_number: Mask) -> Mask:
        read = [*self.labels, *self.numbers]
        headers, unit_cells = self.layout.headers, self.layout.units
        same = np.all([texts[at].is_in([headers[at], headers[at].lower()]) for at in read], axis=0)
        n_headers = np.sum([text.is_in([h for h in headers if h]) for text in texts], axis=0)
        if (moved := ~same & ~has_number & (n_headers >= max(2, len(read) - 1))).any():
            self.runner.hear(Doubt(about("second_header", row=cells.rows[moved][0])))
        if any(unit_cells):
            same |= np.all([texts[at].is_in([unit_cells[at]]) for at in read], axis=0)
        return np.asarray(same)

    def _totals(self, rows: Ints, texts: list[Text], filled: Mask, n_labels: Ints) -> Mask:
        first = filled.argmax(axis=0)
        found, if_close = np.zeros((2, len(first)), bool)
        for at, text in enumerate(texts):
            no_other_label = n_labels - (filled[at] if at in self.labels else 0) == 0
            in_view = no_other_label | (at in self.labels) | (at == 0)
            found |= text.matches(pattern("total")) & in_view
            alone = no_other_label & ((first == at) | (at in self.labels))
            is_rare = np.bincount(text.codes)[text.codes] <= 1
            statistic = text.matches(pattern("statistic"))
            found |= alone & (statistic | (text.matches(pattern("short_statistic")) & is_rare))
            if at in self.labels and self.labels[at].column in _OF_A_PLANT:
                found |= statistic & text.matches("[a-z ]")
            if_close |= alone & is_rare & text.matches(pattern("last_statistic"))
        if if_close.any():
            found |= if_close & np.isin(rows, rows[found, None] + _ROWS_OF_A_SUMMARY)
        return np.asarray(found)

    def _notes(self, texts: list[Text], filled: Mask, has_number: Mask) -> Mask:
        size, first, lone = len(has_number), filled.argmax(axis=0), filled.sum(axis=0) == 1
        familiar = _any((self._is_familiar(texts[at], at) for at in self.labels), size)
        is_wide = len(self.labels) + len(self.numbers) >= 3
        nothing_read = ~filled[[*self.labels, *self.numbers]].any(axis=0)
        found: Mask = nothing_read & (lone | is_wide)
        for at in np.unique(first).tolist():
            text, name = texts[at], self.labels[at].column if at in self.labels else None
            wordy = text.matches(_PROSE) | (at in self.numbers and text.matches(r"\pL \pL{3}"))
            stray = lone & (at not in self.numbers)
            names_a_row = name in ("plot", "tree", "species") or not is_wide
            is_note = text.matches(pattern("note")) & (lone | ~has_number)
            is_note |= lone & (name == "species") & text.matches(pattern("names_a_plot"))
            is_note |= lone & (name == "species") & self.headings.among_species(text)
            is_note |= ~has_number & ~familiar & (wordy | stray)
            found |= (first == at) & (is_note | (stray & (not names_a_row)))
        return found

    def _sample_values(self, at: int) -> list[str]:
        return [row[at] for row in self.sample if at < len(row) and row[at]]

    def _is_familiar(self, text: Text, at: int) -> Mask:
        """Return whether each cell looks like those at the top of its column."""
        known = pa.array(self._sample_values(at), pa.string())
        if self.labels[at].column == "species" and len(self.labels) > 1:
            return text.is_in(known.to_pylist())
        alike = np.asarray(pc.is_in(_shapes(text.values), _shapes(known)))
        if self.labels[at].column == "species":
            alike = alike | matching(
                text.values, r"^\p{Lu}\p{Ll}*\.? (spp?\.?|\S+ (subsp|var)\b.*)$"
            )
        return text.spread(alike)


def _uneven_rows(cells: Cells, sorter: _RowSorter) -> Doubts:
    """Doubt rows of the wrong length, whose cells may be under the wrong headers."""
    width = len(sorter.layout.headers)
    if sorter.delimiter is None or (cells.lengths == width).all():
        return
    extra = (Text.of(column).filled() for column in cells.columns[width:])
    spilt = _any(extra, len(cells))
    yield Doubt(
        about("too_many_cells", width=width, delimiter=sorter.delimiter), rows=cells.rows[spilt]
    )
    uneven = ~spilt & (cells.lengths > max(width, sorter.usual_length))
    uneven |= cells.lengths <= max([*sorter.labels, *sorter.numbers])
    yield Doubt(about("uneven_row", width=width), rows=cells.rows[uneven])


class TotalRowFinder:
    """Spots a last row of totals that has no label, by keeping each column's running sum."""

    def __init__(self, plan: ColumnPlan, runner: FileRunner) -> None:
        self._runner = runner
        self._labels = list(plan.positions(text=True))
        self._sums: dict[int, Floats] = {}  # the sum and the count
        self._n_unlabelled = 0

    def ends_in_total(self, chunk: DataRows, columns: list[tuple[ColumnSource, Floats]]) -> bool:
        if not len(chunk.rows):
            return False
        labelled = np.zeros(len(chunk.rows), bool)
        for at in self._labels:
            labelled |= chunk.texts[at].filled()
        self._n_unlabelled += int((~labelled).sum())
        matches = []
        stands_out = bool(self._labels) and self._n_unlabelled == 1
        for key, (source, values) in enumerate(columns):
            if INPUT_COLUMNS[source.column].quantity in ("diameter", "girth", "length", "mass"):
                known = values[~np.isnan(values)]
                self._sums[key] = self._sums.get(key, 0) + np.array([known.sum(), len(known)])
                if source.positions and not np.isnan(values[-1]):
                    matches.append(self._sums_up(values[-1], self._sums[key], stands_out))
        if not chunk.is_last or labelled[-1] or not matches:
            return False
        is_total = (any(matches) or chunk.after_gap) if stands_out else all(matches)
        if is_total:
            self._runner.hear(Doubt(about("unlabelled_total"), rows=chunk.rows[-1:]))
        elif self._labels and labelled.any() and self._n_unlabelled <= _MOST_CLOSING_ROWS:
            closing = chunk.rows[np.flatnonzero(labelled)[-1] + 1 :]
            self._runner.hear(Doubt(about("unlabelled_row"), rows=closing))
        return is_total

    @staticmethod
    def _sums_up(last: float, sums: Floats, stands_out: bool) -> bool:
        above, n_above = sums[0] - last, sums[1] - 1
        if n_above < (_LEAST_ROWS_WITH_LABELS if stands_out else _LEAST_ROWS_WITHOUT):
            return False
        if stands_out and abs(last - above / n_above) <= 0.051:
            return True
        return bool(last > 0 and abs(last - above) <= 1e-3 * last)
