"""Diameters and girths that are more than a number: `24/18`, `(26.7)`, `31*` or `dead`."""

import re
from collections.abc import Iterator

from treemass.core.doubts import (
    Choice,
    reading,
)
from treemass.tables.cells.numbers import LOOSE_STEM_SEPARATOR
from treemass.tables.columns.plan import ColumnPlan, ColumnSource
from treemass.tables.lexicon import pattern

_NUMBER = r"\d+(?:[.,]\d+)?"
_LIST = rf"{_NUMBER}(({LOOSE_STEM_SEPARATOR}){_NUMBER})+"
_MARKED = rf"[(\[]?({_NUMBER}) ?(?:[)\]*†]|{pattern('dead_beside_a_size')})"
_WORD = r"[^\W\d]+( [^\W\d]+)?"
_MOST_MARKED, _MOST_WORDS = 50, 6


def readings_of_marked_sizes(
    cells: list[str], source: ColumnSource, plan: ColumnPlan
) -> Iterator[tuple[str, list[Choice]]]:
    """Yield an example of each kind among sizes that are not numbers, with what it could mean."""
    name, header = source.column, source.header
    for word in [cell for cell in cells if re.fullmatch(_WORD, cell)][:_MOST_WORDS]:
        if source.census or source.stem:
            yield word, [Choice("The stem was dead, gone or not measured", {"missing": [word]})]
        else:
            dead = Choice("The plant is dead", {"missing": [word], "mark_dead": {header: [word]}})
            live = Choice("The plant is alive, but was not measured", {"missing": [word]})
            yield word, [dead, live, Choice("There is no plant", {"leave_out": {header: [word]}})]
    if plan.headers_of(name) != [header] or source.census:
        return
    if lists := [cell for cell in cells if re.fullmatch(_LIST, cell)]:
        yield lists[0], [reading("It lists the stems of one plant", name, {"stems": [header]})]
    marked = {cell: found[1] for cell in cells if (found := re.fullmatch(_MARKED, cell))}
    if 0 < len(marked) <= _MOST_MARKED:
        live = reading("It is the size of a live stem", name, plan.origin_of(name, lookup=marked))
        answer = {**live.answer, "mark_dead": {header: list(marked)}}
        yield next(iter(marked)), [Choice("It is the size of a dead stem", answer), live]
