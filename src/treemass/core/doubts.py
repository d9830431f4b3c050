"""A doubt: what any check yields, whether it looks at a sheet, an estimate or a fit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeAlias

from treemass.core.answers import Answer, flags_of
from treemass.core.problems import Problem

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

    from treemass.core.array_types import Ints


@dataclass(frozen=True)
class Choice:
    """One way to read a sheet. The fields after `answer` are filled in when it is tried."""

    label: str
    answer: Answer
    counts: str = ""  # as in `6 plots, 24 plants`
    total: str = ""  # as in `12.3 t CO2-e/ha`
    value: float | None = None  # the number in `total`
    effect: float | None = None  # how far it moves the result from that of the first choice

    @property
    def flags(self) -> str:
        """Return the answer as it is typed after a command."""
        return flags_of(self.answer)


@dataclass(frozen=True)
class Doubt:
    """A problem, where it was found, and any other ways to read the sheet.

    A doubt with choices is a question. Once the runner has heard it, `as_read` is among its
    `choices`: first if the run went on, and last if it stopped.
    """

    problem: Problem
    column: str | None = None  # the user's header
    choices: Sequence[Choice] = ()  # the likeliest first
    as_read: Choice | None = None  # the reading by which a run could go on
    is_weak: bool = False  # the evidence is too slight to stop for, or the user named the column
    rows: Ints | pd.DataFrame | None = None  # their numbers, or a frame with `row` and `file`
    value: str | pa.Array | Sequence[str] | None = None  # what it is about, or each row's cell
    question: str = ""  # what to ask, if the problem's message only says that a row is refused
    file: str | None = None
    effect: float | None = None  # the share of the result that is at stake, where that is known

    @property
    def code(self) -> str:
        return self.problem.code

    @property
    def text(self) -> str:
        return self.question or self.problem.message

    def of_plots(self) -> Doubt:
        """Return the question with answers that are for a data set's table of plots."""
        choices = [Choice(each.label, {"plots": each.answer}) for each in self.choices]
        return replace(self, choices=choices)

    def as_dict(self) -> dict[str, Any]:
        """Return a question as JSON holds it."""
        about = {name: getattr(self, name) for name in ("code", "file", "column", "text", "effect")}
        return about | {"choices": [vars(choice) for choice in self.choices]}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Doubt:
        """Return a question that did not stop its run, from what `as_dict` gave."""
        if earlier := stored.get("problem"):  # as earlier releases stored it
            stored = {**stored, "code": earlier["code"], "text": earlier["message"], "effect": None}
        problem = Problem(stored["code"], "warning", stored["text"])
        choices = [Choice(**choice) for choice in stored["choices"]]
        return cls(problem, stored["column"], choices, file=stored["file"], effect=stored["effect"])


Doubts: TypeAlias = Iterator[Doubt]


def reading(label: str, column: str, origin: object) -> Choice:
    """Return the choice to read `column` from a header, or as a mapping under `columns:` says."""
    return Choice(label, {"columns": {column: origin}})


def in_unit(unit: str, *headers: str) -> Choice:
    return Choice(f"In {unit}", {"units": dict.fromkeys(headers, unit)})


def ignoring(label: str, *headers: str) -> Choice:
    return Choice(label, {"ignore": list(headers)})


def vouching(label: str, header: str) -> Choice:
    """Return the choice that a column is read rightly, and is not to be asked about."""
    return Choice(label, {"as_read": header})


def accepting(label: str, code: str) -> Choice:
    """Return the choice that the sheet is read rightly, in spite of this kind of doubt."""
    return Choice(label, {"accept": code})
