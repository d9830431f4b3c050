"""An unread column that says that some plants are dead, or are not to be counted."""

import re
from collections import Counter, defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from treemass.core.array_types import Ints, Mask
from treemass.core.doubts import Choice, Doubt, Doubts, ignoring
from treemass.core.problems import about
from treemass.core.vocabulary import PLOT_KEYS
from treemass.core.wording import cited
from treemass.tables.cells.convert import WideRows
from treemass.tables.cells.not_data import DataRows
from treemass.tables.columns.first_cells import first_cells
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.formats.grid import Grid
from treemass.tables.formats.text import Text
from treemass.tables.lexicon import pattern, says
from treemass.tables.lexicon.headers import header_says, words_of

_TICK_OR_NONE = ("tick", "no", "blank")
_MOST_TICKED = 0.4  # as a share of the rows


class DeadMarks:
    """Gathers the marks in each chunk with `look`, and then yields its `doubts` of each column."""

    def __init__(self, plan: ColumnPlan, grid: Grid, is_harvest: bool) -> None:
        self._plan = plan
        # In a harvest every tree was felled, so words such as `stump` say nothing of death.
        in_passing = "dead_in_a_word" if is_harvest else "dead_in_passing"
        found = {at: _patterns(plan, grid, at, in_passing) for at in plan.unread}
        self._patterns = {at: patterns for at, patterns in found.items() if patterns}
        self._marks: dict[tuple[int, str], dict[str, None]] = defaultdict(dict)
        self._refused: dict[int, list[tuple[Ints, pa.Array]]] = defaultdict(list)
        # A tick on a few plants may say that they are dead or gone, whatever its header.
        ticked = [] if is_harvest else [at for at in plan.unread if _holds_ticks(plan, grid, at)]
        self._ticks: dict[int, Counter[str]] = {at: Counter() for at in ticked}
        self._n_rows = 0
        self.watched = [*self._patterns, *self._ticks]

    def look(self, chunk: DataRows, wide: WideRows) -> None:
        size = len(wide.rows)  # short of the chunk's, if that ended in a total
        self._n_rows += size
        stated, dead = np.zeros((2, size), bool)
        for status in (label for source, label in wide.labels if source.column == "status"):
            stated |= status.filled()
            dead |= status.is_in(["dead"])
        for at in list(self._ticks):
            self._count_ticks(at, chunk.texts[at], ~stated)
        for at, (clear, possible) in self._patterns.items():
            text = chunk.texts[at]
            # Apps write their choices as `dead_standing` or `DeadStanding`.
            spaced = pc.replace_substring_regex(text.values, "([a-z])([A-Z])|_", r"\1 \2")
            words = Text(text.codes, spaced)
            is_clear = words.matches(clear)[:size] & ~dead
            is_open = ~dead if _names_a_loss(self._plan.names[at]) else ~dead & ~stated
            if (is_possible := words.matches(possible)[:size] & is_open).any():
                is_possible &= ~words.matches(pattern("something_else_dead"))[:size]
                is_lost = is_possible & words.matches(pattern("lost"))[:size]
                if is_lost.any() and _describes_plots(text, wide):
                    is_possible &= ~is_lost
            if len(rows := np.flatnonzero(is_clear & ~stated)):
                self._refused[at].append((wide.rows[rows], text.cells(rows)))
            for code, chosen in (
                ("may_be_dead", (is_clear & stated) | (is_possible & ~is_clear)),
                ("may_not_belong", text.matches(pattern("not_belonging"))),
            ):
                marks = text.cells(np.flatnonzero(chosen)).unique().to_pylist()
                self._marks[at, code] |= dict.fromkeys(marks)

    def _count_ticks(self, at: int, text: Text, unstated: Mask) -> None:
        if (text.filled() & ~text.matches(pattern(*_TICK_OR_NONE)))[: len(unstated)].any():
            del self._ticks[at]
            return
        ticked = np.flatnonzero(text.matches(pattern("tick"))[: len(unstated)] & unstated)
        for each in text.cells(ticked).value_counts().to_pylist():
            self._ticks[at][each["values"]] += each["counts"]

    def doubts(self) -> Doubts:
        """A clear mark on a row that has no status refuses the row. Any other mark only warns."""
        for at, found in self._refused.items():
            header = self._plan.names[at]
            rows, cells = zip(*found, strict=True)
            marks = pa.concat_arrays(cells).unique().to_pylist()
            dead = Choice("They are dead", {"mark_dead": {header: marks}})
            yield Doubt(
                about("seems_dead"),
                header,
                [dead, ignoring("They are alive", header)],
                rows=np.concatenate(rows),
                value=pa.concat_arrays(cells),
                question=f"Some plants have {cited(marks, last_by='or')} under `{header}`. "
                "Are they dead?",
            )
        marked = {*self._refused, *(at for (at, _), marks in self._marks.items() if marks)}
        for (at, code), found_marks in self._marks.items():
            if found_marks:
                yield self._doubt(code, at, list(found_marks))
        for at, ticks in self._ticks.items():
            if at not in marked and 0 < ticks.total() <= _MOST_TICKED * self._n_rows:
                yield self._doubt("may_be_dead", at, list(ticks))

    def _doubt(self, code: str, at: int, marks: list[str]) -> Doubt:
        header = self._plan.names[at]
        problem = about(code, marks=cited(marks, last_by="or"), header=header)
        left_out = {"leave_out": {header: marks}}
        if code == "may_not_belong":
            choices = [Choice("No, leave those rows out", left_out)]
            return Doubt(problem, header, choices, ignoring("Yes, count them", header))
        choices = [Choice("No, they are dead", {"mark_dead": {header: marks}})]
        if _names_a_loss(header) or any(says(mark, "lost", "tick") for mark in marks):
            choices.append(Choice("No, they are gone, so leave them out", left_out))
        return Doubt(problem, header, choices, ignoring("Yes, they are alive", header))


def _describes_plots(text: Text, wide: WideRows) -> bool:
    """Return whether the column has one value for each plot, as a treatment does."""
    cells = text.cells().to_pandas()[: len(wide.rows)].replace("", None)
    if cells.nunique() > 1:  # a label is often written only where it changes
        cells = cells.ffill()
    plots = [label.codes for source, label in wide.labels if source.column in PLOT_KEYS]
    n_values = cells.groupby(plots).nunique().max() if plots else cells.nunique()
    return not cells.hasnans and n_values == 1


def _subject(header: str) -> list[str]:
    return [w for w in words_of(header) if w.isalpha() and not says(w, "word_beside_a_state")]


def _is_all(words: list[str], *terms: str) -> bool:
    return bool(words) and all(says(word, *terms) for word in words)


def _names_a_loss(header: str) -> bool:
    """Return whether a tick under this header says that the plant was felled or the like."""
    return _is_all([w for w in _subject(header) if not says(w, "word_of_death")], "word_of_loss")


def _holds_ticks(plan: ColumnPlan, grid: Grid, at: int) -> bool:
    """Return whether a column holds only ticks so far, under a header that could name a fate."""
    header = plan.layout.headers[at]
    if not header or at in plan.leave_out or at in plan.mark_dead:
        return False
    if header_says(header, "header_of_the_living"):
        return False
    is_of_life = any(says(word, "word_of_life") for word in _subject(header))
    cells = set(first_cells(plan, grid, at))
    return not is_of_life and all(says(cell, *_TICK_OR_NONE) for cell in cells)


def _patterns(plan: ColumnPlan, grid: Grid, at: int, in_passing: str) -> tuple[str, str] | None:
    """Return the patterns of a clear and of a possible mark, if the column can hold one."""
    header, cells = plan.layout.headers[at].lower(), first_cells(plan, grid, at)
    subject, as_a_state = _subject(header), pattern("dead_as_a_state")
    is_count = all(map(str.isdecimal, cells)) and len(set(cells) - {"0"}) > 1
    if is_count and _is_all(subject, "word_of_death", "word_of_life"):
        return None  # a tally of dead plants, beside that of the live
    if _names_a_loss(header):
        return as_a_state, pattern(in_passing, "tick")
    for word, answer in (("word_of_death", "yes"), ("word_of_life", "no")):
        if _is_all(subject, word):
            return pattern("dead_as_a_state", answer), pattern(in_passing)
    if key := re.search(pattern("key_to_the_dead"), header):
        return f"{as_a_state}|(?i:^{key[1]}$)", pattern(in_passing)
    is_state, is_class = says(header, "header_of_a_state"), says(header, "header_of_a_class")
    clear = as_a_state if is_state else pattern("dead_as_a_clause")
    n_live = sum(says(cell, "live_code") for cell in cells)
    if n_live > len(cells) / 2 and not is_class and "D" in map(str.upper, cells):
        return clear, pattern(in_passing, "dead_code", "lost_code")
    if is_state:
        return clear, pattern(in_passing, "dead_code", "cross")
    if cells and all(cell.lstrip("-")[:1].isdigit() for cell in cells):
        return None
    # `D` is a dominant tree among crown classes, but not where it is the only mark.
    has_only_codes = all(says(cell, "dead_code", "live_code") for cell in set(cells))
    if says(header, "header_of_a_mark") or (has_only_codes and not is_class):
        return clear, pattern(in_passing, "dead_code")
    return clear, pattern(in_passing)
