"""Rows below the header that are not plants: blanks, totals, notes and repeated headers."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from treemass.core.array_types import Floats, Ints, Mask
from treemass.core.prefetch import one_ahead
from treemass.core.problems import FileProblems, Problem
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.errors import UnsettledError
from treemass.tables.columns.layout import data_chunks
from treemass.tables.columns.plan import ColumnPlan, ColumnSource
from treemass.tables.formats.grid import Cells, Grid
from treemass.tables.formats.text import Text, matching, tidy
from treemass.tables.rows.headings import Headings

_TOTAL = (
    r"(?i:^\W*((grand|sub|plot|site|column)[ -]?)?totals?\W*$|^.{1,60} (sub-?)?totals?:?$"
    r"|^(sub-?|grand )?totals?( ?[:(=]| (for|of|in|all|plot|site|trees|stems|plants|rows)\b))"
)
_SUMMED = (
    r"of|per|dbh|gbh|diam\w*|girths?|heights?|ht|biomass|agb|bgb|mass|weights?|basal|area|ba|"
    r"carbon|volume|number|no|count|live|dead|species|trees?|stems?|plants?|plot|ha|[cm]?m|kg|t"
)
_A_PLACE = r"(plot|quadrat|transect|site|block|stand) ?\S*"
_MEAN = r"(mean|average|avg|ave?)"
# These can also be a place or a code, so they count only in a row with no other label, or where a
# plant's name or tag should be and not in the capitals of a code.
_STATISTIC = (
    r"(?i:^((plot|site) )?(mean|average|median|count|minimum|maximum)\W*$"
    rf"|^{_A_PLACE} {_MEAN}\W*$|^{_MEAN}\W+((for|of) )?{_A_PLACE}\W*$"
    r"|^(std?\.? ?dev\w*|standard (dev\w*|error))\W*$|^(number|no\.?) of (trees|stems|plants)\W*$"
    rf"|^(totals?|sum|mean|average|avg|median|count|min(imum)?|max(imum)?)(\W+({_SUMMED}))+\W*$)"
    r"|^([Ss]um|[Aa]vg|QMD|(?i:quadratic mean.*))\W*$"
)
# These count only in a row with no other label, and if they do not recur as a code would.
_SHORT_STATISTIC = r"(?i:^(sum|avg|min|max|s\.?d|overall|all( (species|trees|stems|plots))?)\W*$)"
# These are good names for a plot, so they must also stand close to another summary.
_LAST_STATISTIC = r"(?i:^(n|s\.?e|sem|cv)\W*$)"
_ALL_STEMS = r"(?i:^(equiv\w*|eq\.? ?d\w*|d ?eq\w*|combined)( (dbh|diam\w*))?\W*$)"
_ROWS_OF_A_SUMMARY = np.arange(-3, 4)
_OF_A_PLANT = ("species", "tree", "stem")
_NOTE = r"(?i)^(#\s|\*+ ?\w|//|(notes?|nb|comments?|sources?|key|legend)( ?:|$)|end( of .*)?$)"
_NAMES_A_PLOT = r"(?i)^(plot|quadrat|transect|site) (\d+|\w\d*)\b"
_PROSE = r"\S+ \S+ \S|: "
_NUMBER = r"^[-+−]?[.,]?\d[\d.,+;&' ]*([eE][-+]?\d+| ?[a-z]{1,2}2?)?$"

_REPEATED_HEADER = Problem(
    "repeated_header", "note", "This row repeats the header, and was left out."
)
_SUMMARY_ROW = Problem("summary_row", "note", "This row is a total or a summary, and was left out.")
_LEFT_OUT = Problem("left_out", "note", "This row was left out, as `leave_out` says.")
_NOTE_ROW = Problem("note_row", "note", "This row is a note or a stray cell, and was left out.")
_POSSIBLE_SUMMARY = Problem(
    "possible_summary", "warning", "This row was read as a plant. Delete it if it is a summary."
)
TOO_MANY_CELLS = Problem(
    "too_many_cells",
    "error",
    "The row has more cells than the header's {width}, so they may be out of place. A cell with "
    "`{delimiter}` in it needs quotation marks.",
)
_UNEVEN_ROW = Problem(
    "uneven_row",
    "warning",
    "The row does not have the header's {width} cells. Check that none is out of place.",
)

# Rows needed above an unlabelled total, so that a match is no accident.
_LEAST_ROWS_WITH_LABELS = 2
_LEAST_ROWS_WITHOUT = 5
_MOST_CLOSING_ROWS = 5

_UNLABELLED_TOTAL = Problem(
    "unlabelled_total",
    "warning",
    "This row has no labels and looks like a total or a mean, so it was left out.",
)
_UNLABELLED_ROW = Problem(
    "unlabelled_row",
    "warning",
    "This row has no labels, and was read as a plant. Delete it if it is a total.",
)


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
    problems: FileProblems,
    headings: Headings,
    watched: Iterable[int] = (),
) -> Iterator[DataRows]:
    """Yield the rows of data. `watched` are unread columns whose text is wanted too."""
    sorter = _RowSorter(grid, plan, problems, headings)
    wanted = [*sorter.labels, *sorter.numbers, *plan.leave_out, *plan.mark_dead, *watched]
    coded = (
        (cells, is_last, {at: Text.of(cells.column(at)) for at in dict.fromkeys(wanted)})
        for cells, is_last in data_chunks(grid, plan.layout)
    )
    for cells, is_last, texts in one_ahead(coded):
        blank, left_out = sorter.sort(cells, texts)
        for at, marks in plan.leave_out.items():
            chosen = holds_any(texts[at], marks) & ~blank & ~left_out
            problems.add_rows(
                _LEFT_OUT, cells.rows[chosen], plan.names[at], texts[at].cells(chosen)
            )
            left_out |= chosen
        kept = np.flatnonzero(~(blank | left_out))
        if len(kept) < len(cells):
            texts = {at: text.take(kept).compact() for at, text in texts.items()}
            cells = cells.take(kept)
        _report_uneven(cells, sorter, problems)
        after_gap = len(kept) > 1 and bool(blank[kept[-1] - 1])
        yield DataRows(
            texts,
            cells.rows,
            is_last,
            after_gap,
            int(left_out.sum()),
            cells,
            headings.above(cells.rows),
        )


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
        self, grid: Grid, plan: ColumnPlan, problems: FileProblems, headings: Headings
    ) -> None:
        self.headings = headings
        self.layout, self.problems, self.delimiter = plan.layout, problems, grid.delimiter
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
            odd |= text.matches(f"{_TOTAL}|{_STATISTIC}|{_SHORT_STATISTIC}|{_NOTE}|{_ALL_STEMS}")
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
            _REPEATED_HEADER: self._headers(cells, texts, has_number),
            _SUMMARY_ROW: self._totals(cells.rows, texts, filled, n_labels),
            _NOTE_ROW: self._notes(texts, filled, has_number),
        }
        done = blank.copy()
        for problem, found in kinds.items():
            if (found := found & ~done).any():
                shown = pc.binary_join_element_wise(*(text.cells(found) for text in texts), " ")
                self.problems.add_rows(problem, cells.rows[found], None, tidy(shown))
                if problem == _NOTE_ROW:
                    self.headings.add(cells.rows[found].tolist(), tidy(shown).to_pylist())
                done |= found
        self._warn_of_doubtful(cells.rows, texts, ~done)
        return blank, done & ~blank

    def _warn_of_doubtful(self, rows: Ints, texts: list[Text], kept: Mask) -> None:
        """Warn of kept rows named `Mean` or the like, unless a lookup translates the word."""
        for at, source in self.labels.items():
            if source.column in _OF_A_PLANT:
                text = texts[at].looked_up(source.lookup)
                doubtful = kept & text.matches(f"{_STATISTIC}|{_SHORT_STATISTIC}|{_ALL_STEMS}")
                self.problems.add_rows(
                    _POSSIBLE_SUMMARY, rows[doubtful], source.header, text.cells(doubtful)
                )

    def _headers(self, cells: Cells, texts: list[Text], has_number: Mask) -> Mask:
        read = [*self.labels, *self.numbers]
        headers, unit_cells = self.layout.headers, self.layout.units
        same = np.all([texts[at].is_in([headers[at], headers[at].lower()]) for at in read], axis=0)
        n_headers = np.sum([text.is_in([h for h in headers if h]) for text in texts], axis=0)
        if (moved := ~same & ~has_number & (n_headers >= max(2, len(read) - 1))).any():
            raise UnsettledError(
                f"{self.problems.name}, row {cells.rows[moved][0]}: a second header, unlike the "
                "first. Put each table in a file of its own, and list them in dataset.yaml as "
                "`file: [first.csv, second.csv]`."
            )
        if any(unit_cells):
            same |= np.all([texts[at].is_in([unit_cells[at]]) for at in read], axis=0)
        return np.asarray(same)

    def _totals(self, rows: Ints, texts: list[Text], filled: Mask, n_labels: Ints) -> Mask:
        first = filled.argmax(axis=0)
        found, if_close = np.zeros((2, len(first)), bool)
        for at, text in enumerate(texts):
            no_other_label = n_labels - (filled[at] if at in self.labels else 0) == 0
            in_view = no_other_label | (at in self.labels) | (at == 0)
            found |= text.matches(_TOTAL) & in_view
            alone = no_other_label & ((first == at) | (at in self.labels))
            is_rare = np.bincount(text.codes)[text.codes] <= 1
            statistic = text.matches(_STATISTIC)
            found |= alone & (statistic | (text.matches(_SHORT_STATISTIC) & is_rare))
            if at in self.labels and self.labels[at].column in _OF_A_PLANT:
                found |= statistic & text.matches("[a-z ]")
            if_close |= alone & is_rare & text.matches(_LAST_STATISTIC)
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
            is_note = text.matches(_NOTE) & (lone | ~has_number)
            is_note |= lone & (name == "species") & text.matches(_NAMES_A_PLOT)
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


def _report_uneven(cells: Cells, sorter: _RowSorter, problems: FileProblems) -> None:
    """Report rows of the wrong length, whose cells may be under the wrong headers."""
    width = len(sorter.layout.headers)
    if sorter.delimiter is None or (cells.lengths == width).all():
        return
    extra = (Text.of(column).filled() for column in cells.columns[width:])
    spilt = _any(extra, len(cells))
    problems.add_rows(
        TOO_MANY_CELLS.about(width=width, delimiter=sorter.delimiter), cells.rows[spilt]
    )
    uneven = ~spilt & (cells.lengths > max(width, sorter.usual_length))
    uneven |= cells.lengths <= max([*sorter.labels, *sorter.numbers])
    problems.add_rows(_UNEVEN_ROW.about(width=width), cells.rows[uneven])


class TotalRowFinder:
    """Spots a last row of totals that has no label, by keeping each column's running sum."""

    def __init__(self, plan: ColumnPlan, problems: FileProblems) -> None:
        self._problems = problems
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
            self._problems.add_rows(_UNLABELLED_TOTAL, chunk.rows[-1:])
        elif self._labels and labelled.any() and self._n_unlabelled <= _MOST_CLOSING_ROWS:
            self._problems.add_rows(_UNLABELLED_ROW, chunk.rows[np.flatnonzero(labelled)[-1] + 1 :])
        return is_total

    @staticmethod
    def _sums_up(last: float, sums: Floats, stands_out: bool) -> bool:
        above, n_above = sums[0] - last, sums[1] - 1
        if n_above < (_LEAST_ROWS_WITH_LABELS if stands_out else _LEAST_ROWS_WITHOUT):
            return False
        if stands_out and abs(last - above / n_above) <= 0.051:
            return True
        return bool(last > 0 and abs(last - above) <= 1e-3 * last)
