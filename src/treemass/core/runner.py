"""The one runner of checks. It hears their doubts, and decides which stop and which warn."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from treemass.core import limits
from treemass.core.array_types import Ints
from treemass.core.doubts import Doubt
from treemass.core.problem_tables import describe, problem_table
from treemass.core.problems import Problem
from treemass.core.remedies import (
    FIRST_CHOICES_ASSUMED,
    HOW_TO_ANSWER,
    Front,
    question_lines,
    worded,
)
from treemass.core.wording import some_of
from treemass.errors import InputError, UnsettledError

_LONGEST_VALUE = 200
_ROW_BITS = 32


class Runner:
    """Decides what becomes of each doubt, and lists them all for `problems.csv`.

    An error about the table stops the run at once. An error about rows that are being read only
    refuses those rows, so that all can be listed. Weak evidence warns, and the run goes on by the
    doubt's `as_read`. If the user has `accepted` that reading, it is only noted.
    """

    def __init__(self, accepted: Collection[str] = ()) -> None:
        self._accepted = accepted
        self._questions: dict[tuple[str, str | None, str | None], Doubt] = {}
        self._files: list[str] = []
        self._of_tables: list[dict[str, Any]] = []
        self._of_rows: list[pd.DataFrame] = []
        self._bad_lines: list[Ints] = [np.empty(0, np.int64)]
        self._counts: Counter[tuple[str, str | None, Problem]] = Counter()

    def of_file(self, file: str) -> "FileRunner":
        self._files.append(file)
        return FileRunner(self, file, (len(self._files) - 1) << _ROW_BITS)

    @property
    def questions(self) -> list[Doubt]:
        """Return the questions that warn, and those that go with refused rows."""
        return list(self._questions.values())

    def hear(self, doubts: Doubt | Iterable[Doubt]) -> None:
        """Judge each doubt. Rows that are given as numbers are lines: a file and a row in one."""
        for doubt in [doubts] if isinstance(doubts, Doubt) else doubts:
            if doubt.rows is None or len(doubt.rows):
                self._record(self._judged(doubt))

    def _judged(self, doubt: Doubt) -> Doubt:
        """Return the doubt with its final severity, and with its choices in their order."""
        if doubt.as_read is None:
            return doubt
        if doubt.code in self._accepted:
            return replace(doubt, problem=doubt.problem.but(severity="note"), choices=())
        if doubt.problem.severity == "error" and not doubt.is_weak:
            return replace(doubt, choices=[*doubt.choices, doubt.as_read], as_read=None)
        warning, choices = doubt.problem.but(severity="warning"), [doubt.as_read, *doubt.choices]
        return replace(doubt, problem=warning, choices=choices, as_read=None)

    def _record(self, doubt: Doubt) -> None:
        is_error = doubt.problem.severity == "error"
        if isinstance(doubt.rows, np.ndarray):
            doubt = replace(doubt, file=self._files[split_lines(doubt.rows[:1])[0][0]])
            self._record_lines(doubt, np.asarray(doubt.rows))
        elif is_error:
            raise _refusal(doubt)
        elif doubt.rows is None:
            self._of_tables.append(_cells(doubt))
        else:
            self._of_rows.append(_rows(doubt, doubt.rows))
        if doubt.choices:
            question = replace(doubt, rows=None, value=None)
            self._questions.setdefault((doubt.text, doubt.file, doubt.column), question)

    def _record_lines(self, doubt: Doubt, lines: Ints) -> None:
        """List every line with an error, but only the first so many of a warning or note."""
        lines, first = np.unique(lines, return_index=True)
        cells = pa.nulls(len(lines)) if doubt.value is None else pa.array(doubt.value).take(first)
        cells = pc.utf8_slice_codeunits(cells.cast(pa.string()), 0, _LONGEST_VALUE)
        files, rows = split_lines(lines)
        found = pd.DataFrame(_cells(doubt) | {"row": rows, "value": cells.to_pandas()})
        is_error = doubt.problem.severity == "error"
        for index in np.unique(files):
            here, kind = found[files == index], (self._files[index], doubt.column, doubt.problem)
            room = len(here) if is_error else limits.MAX_LISTED_WARNINGS - self._counts[kind]
            self._counts[kind] += len(here)
            self._of_rows.append(here.head(max(room, 0)).assign(file=self._files[index]))
        if is_error:
            self._bad_lines.append(lines)
        if sum(map(len, self._bad_lines)) > limits.MAX_ERRORS:
            frame = self.in_file_order()
            stopped = f"Stopped reading after {limits.MAX_ERRORS:,} errors."
            raise InputError("\n".join([*describe(frame), stopped]), frame)

    def bad_lines(self) -> Ints:
        return np.unique(np.concatenate(self._bad_lines))

    def to_frame(self) -> pd.DataFrame:
        """Return each problem once, in the order found, with those of no one row first."""
        general = list(self._of_tables)
        for (file, column, problem), count in self._counts.items():
            if problem.severity != "error" and (more := count - limits.MAX_LISTED_WARNINGS) > 0:
                unlisted = problem.but(f"{more:,} more rows, not listed: {problem.message}")
                general.append(_cells(Doubt(unlisted, column, file=file)))
        return problem_table(pd.DataFrame(general), *self._of_rows)

    def in_file_order(self) -> pd.DataFrame:
        """Return the problems by file and row. Of a row with an error, only errors are kept."""
        frame = self.to_frame()
        is_error = frame["severity"] == "error"
        if is_error.any():
            has_error = is_error.groupby([frame["file"], frame["row"].fillna(0)]).transform("any")
            frame = frame[is_error | ~has_error]
        order = np.lexsort((frame["row"].fillna(0), frame["file"].factorize(sort=True)[0]))
        return frame.take(order).reset_index(drop=True)


@dataclass(frozen=True)
class FileRunner:
    """The runner, as it hears the checks of one file."""

    of_all_files: Runner
    name: str
    first_line: int  # add a row number to get its line

    def hear(self, doubts: Doubt | Iterable[Doubt]) -> None:
        for doubt in [doubts] if isinstance(doubts, Doubt) else doubts:
            lines = None if doubt.rows is None else doubt.rows + self.first_line
            self.of_all_files.hear(replace(doubt, rows=lines, file=self.name))


class QuestionError(UnsettledError):
    """A table cannot be used until its `questions` are answered."""

    def __init__(
        self, questions: Sequence[Doubt], lead: InputError | None = None, front: Front = "command"
    ) -> None:
        """`lead` is a refusal to report before the questions, such as that of some rows."""
        frame = problem_table(pd.DataFrame(map(_cells, questions)))
        if lead and lead.problems is not None:
            # A question that goes with some rows is listed with those rows.
            frame = problem_table(frame[~frame["code"].isin(lead.problems["code"])], lead.problems)
        paragraphs = [worded(str(lead), front)] if lead else []
        for each in questions:
            paragraphs.append(f"{each.file}: " + "\n".join(question_lines(each.as_dict(), front)))
        if questions[1:] and any(choice.total for each in questions for choice in each.choices):
            paragraphs.append(FIRST_CHOICES_ASSUMED)
        if any(each.choices for each in questions):
            paragraphs.append(HOW_TO_ANSWER[front])
        super().__init__("\n\n".join(paragraphs), frame, questions)
        self.lead = lead


@contextmanager
def errors_worded_for(front: Front) -> Iterator[None]:
    """Put the remedies in any error of input into the words of this front."""
    try:
        yield
    except QuestionError as error:
        raise QuestionError(error.questions, error.lead, front) from None
    except InputError as error:
        error.args = (worded(str(error), front),)
        raise


def table_of(doubts: Iterable[Doubt]) -> pd.DataFrame:
    """Return the table of some doubts, as a runner of their own judges them."""
    runner = Runner()
    runner.hear(doubts)
    return runner.to_frame()


def split_lines(lines: Ints) -> tuple[Ints, Ints]:
    """Return the index of each line's file, and its row there."""
    return lines >> _ROW_BITS, lines & ((1 << _ROW_BITS) - 1)


def _cells(doubt: Doubt) -> dict[str, Any]:
    where = {"file": doubt.file, "column": doubt.column, "value": doubt.value}
    message = doubt.text if doubt.rows is None else doubt.problem.message
    return where | vars(doubt.problem) | {"message": message, "effect": doubt.effect}


def _rows(doubt: Doubt, rows: pd.DataFrame) -> pd.DataFrame:
    value = rows[doubt.column].astype("str") if doubt.column in rows else None
    return pd.DataFrame(_cells(doubt) | dict(rows.filter(["file", "row"])) | {"value": value})


def _refusal(doubt: Doubt) -> InputError:
    if doubt.choices:
        return QuestionError([doubt])
    if not isinstance(doubt.rows, pd.DataFrame):
        problems = problem_table(pd.DataFrame([_cells(doubt)]))
        return UnsettledError(f"{doubt.file}: {doubt.text}", problems)
    numbers = doubt.rows["row"].drop_duplicates().astype("str")
    rows = f"{'rows' if len(numbers) > 1 else 'row'} {some_of(numbers, 5)}"
    problems = problem_table(_rows(doubt, doubt.rows))
    return InputError(f"{rows}, column {doubt.column}: {doubt.text}", problems)
