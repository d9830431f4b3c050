"""Names that fit several plants, such as `Blue gum`."""

from collections.abc import Iterable

from treemass.core.doubts import Choice, Doubt, Doubts, accepting, reading
from treemass.core.problems import about
from treemass.tables.columns.plan import ColumnPlan
from treemass.taxa.checklist import load_checklist
from treemass.taxa.resolve import resolve_name

_MOST_NAMES = 10  # at a time; an estimate warns of them all
_MOST_MEANINGS = 6


def ambiguous_names(names: Iterable[str], plan: ColumnPlan) -> Doubts:
    """Ask which plant each ambiguous name means. Meanwhile, it counts as what they all share."""
    if any(at in plan.as_read for s in plan.sources_of("species") for at in s.positions):
        return
    # A code such as `A` or `E sp` fits many genera, and none of them is likely to be meant.
    matches = ((name, resolve_name(name, load_checklist())) for name in names if len(name) > 2)
    ambiguous = [
        (name, sorted({taxon.label for taxon in match.candidates}))
        for name, match in matches
        if match.kind == "ambiguous" and len(match.candidates) <= _MOST_MEANINGS
    ]
    as_read = accepting("It is not known, so use a general equation", "which_species")
    for name, meanings in ambiguous[:_MOST_NAMES]:
        if choices := name_choices(name, meanings, plan):
            problem = about("which_species", name=name)
            yield Doubt(problem, plan.header_of("species"), choices, as_read)


def name_choices(name: str, meanings: Iterable[str], plan: ColumnPlan) -> list[Choice]:
    """Return a choice for each meaning of a name, or none if the name stands in no one cell."""
    sources = plan.sources_of("species")
    if "genus" in plan.columns or not sources or not sources[0].positions:
        return []
    cells = [name, *(code for code, meant in sources[0].lookup.items() if meant == name)]
    origins = {m: plan.origin_of("species", lookup=dict.fromkeys(cells, m)) for m in meanings}
    return [reading(f"It is {meaning}", "species", origin) for meaning, origin in origins.items()]
