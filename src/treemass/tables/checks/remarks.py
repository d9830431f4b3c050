"""Words in a title, a footnote or an unread column that would change the total, were they heeded.

Free text is never acted on. Where it points to another reading, that is offered as a choice.
"""

import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from treemass.core.array_types import Ints, Mask
from treemass.core.doubts import Choice, Doubt, Doubts, accepting, reading
from treemass.core.problems import about
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.core.wording import cited
from treemass.tables.cells.not_data import DataRows
from treemass.tables.columns.first_cells import first_cells
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.formats.grid import Grid
from treemass.tables.formats.text import Text
from treemass.tables.lexicon import pattern, says

# With any of these columns the sheet says the thing properly too, so its remarks are harmless.
_SAID_PROPERLY = {
    "remark_on_girth": {"girth_cm", "c130_cm", "c30_cm"},
    "remark_on_death": {"status", "died"},
    "remark_on_subsample": {"size_class", "trees_ha", "basal_area_factor"},
    "remark_on_empty_plots": set(),
    "remark_on_stems": {"n_plants"},
}
# Each problem, the lexicon's term that shows it, and any term that shows it to be harmless.
_IN_PROSE = (
    ("remark_on_girth", "girth", "girth_but_converted"),
    ("remark_on_death", "key_to_the_dead", None),
    ("remark_on_death", "dead_in_a_word", "dead_but_harmless"),
    ("remark_on_subsample", "subsample_in_prose", None),
    ("remark_on_empty_plots", "empty_plots_in_prose", None),
)
_IN_CELLS: tuple[tuple[str, str, str | None], ...] = (
    ("remark_on_girth", "girth", "girth_but_converted"),
    ("remark_on_subsample", "subsample_in_a_cell", None),
    ("remark_on_stems", "more_stems", "at_a_height"),
)


class Remarks:
    """Gathers the remarks in each chunk of an inventory with `look`, and then yields `doubts`."""

    def __init__(self, plan: ColumnPlan, grid: Grid) -> None:
        self._plan, self._grid = plan, grid
        read = set(plan.columns)
        read |= {"status"} if plan.mark_dead else set()
        read |= {"size_class"} if plan.has_table_of_plots else set()
        read |= {"girth_cm"} if any(source.is_girth for source in plan.sources) else set()
        self._open = {each for each, columns in _SAID_PROPERLY.items() if read.isdisjoint(columns)}
        self._unread = [at for at in plan.unread if at not in plan.as_read]
        self._shares = [a for a in self._unread if says(plan.names[a], "header_of_a_share_sampled")]
        tops = {at: "".join(first_cells(plan, grid, at)) for at in self._unread}
        self.watched = [*self._shares, *(at for at in tops if re.search("[a-zA-Z]", tops[at]))]
        self._found: dict[tuple[str, int], list[tuple[Ints, pa.Array]]] = defaultdict(list)
        self._n_rows = 0

    def look(self, chunk: DataRows) -> None:
        names = [at for source in self._plan.sources_of("species") for at in source.positions]
        wanted = [(at, *each) for at in self._unread if at in chunk.texts for each in _IN_CELLS]
        wanted += [(at, "remark_on_death", "dead_beside_a_name", None) for at in names]
        wanted += [(at, "remark_on_subsample", "less_than_all", None) for at in self._shares]
        self._n_rows += len(chunk.rows)
        for at, code, term, unless in wanted:
            is_open = code in self._open and at not in self._plan.as_read
            if is_open and (said := _rows_that_say(chunk.texts[at], term, unless)).any():
                self._found[code, at].append((chunk.rows[said], chunk.texts[at].cells(said)))

    def doubts(self, prose: Mapping[int, str]) -> Doubts:
        """`prose` holds the sheet's titles and notes, by the numbers of their rows."""
        for (code, at), found in self._found.items():
            header, (rows, cells) = self._plan.names[at], zip(*found, strict=True)
            numbers, texts = np.concatenate(rows), pa.concat_arrays(cells)
            marks = texts.unique().to_pylist()
            if code == "remark_on_death":
                yield _are_they_dead(f"`{header}` has {cited(marks)}", {header: marks})
            elif code == "remark_on_girth" and len(numbers) == self._n_rows:
                yield from self._are_they_girths(f"`{header}` says {cited(marks)} on every row")
            else:
                yield Doubt(about(code), header, rows=numbers, value=texts)
        layout = self._plan.layout
        sized = [at for source in self._plan.sources_of("dbh_cm") for at in source.positions]
        prose = {**prose, layout.header_row: " ".join(layout.units[at] for at in sized)}
        rows_of_prose, text = np.array(list(prose)), Text.of(pa.array(list(prose.values())))
        for code, term, unless in _IN_PROSE:
            said = _rows_that_say(text, term, unless) & (code in self._open)
            for row in rows_of_prose[said].tolist():
                yield from self._doubts_of_prose(code, row, prose[row])

    def _doubts_of_prose(self, code: str, row: int, prose: str) -> Doubts:
        evidence = f"Row {row} says “{prose[:100]}”"
        if code == "remark_on_girth":
            yield from self._are_they_girths(evidence)
        elif code == "remark_on_death" and (marks := self._cells_in_key(prose)):
            yield _are_they_dead(evidence, marks)
        elif code == "remark_on_death" and says(prose, "title_of_the_dead"):
            question = about(code).but(f"{evidence}. Are all the plants on this sheet dead?")
            choices = [reading("Yes, all are dead", "status", {"value": "dead"})]
            yield Doubt(question, None, choices, accepting("No, they are alive", code))
        else:
            yield Doubt(about(code), rows=np.array([row]), value=[prose])

    def _cells_in_key(self, prose: str) -> dict[str, list[str]]:
        """Return the first unread column that has the code of a key such as `4 = dead`."""
        codes = {key[1] for key in re.finditer(pattern("key_to_the_dead"), prose)}
        for at in self._unread:
            if found := codes & set(first_cells(self._plan, self._grid, at)):
                return {self._plan.names[at]: sorted(found)}
        return {}

    def _are_they_girths(self, evidence: str) -> Doubts:
        columns = [n for n in self._plan.columns if INPUT_COLUMNS[n].quantity == "diameter"]
        if headers := self._plan.headers_of(*columns):
            text = f"{evidence}. Are the sizes under {cited(headers)} diameters or girths?"
            girths = Choice("They are girths", {"girths": headers if headers[1:] else headers[0]})
            as_read = accepting("They are diameters", "remark_on_girth")
            yield Doubt(about("remark_on_girth").but(text), headers[0], [girths], as_read)


def _are_they_dead(evidence: str, marks: dict[str, list[str]]) -> Doubt:
    [(header, cells)] = marks.items()
    text = f"{evidence}. Are the plants with {cited(cells, last_by='or')} dead?"
    problem = about("remark_on_death").but(text)
    dead = Choice("Yes, they are dead", {"mark_dead": marks})
    return Doubt(problem, header, [dead], accepting("No, they are alive", "remark_on_death"))


def _rows_that_say(text: Text, term: str, unless: str | None) -> Mask:
    said = text.matches(pattern(term))
    return said & ~text.matches(pattern(unless)) if unless and said.any() else said
