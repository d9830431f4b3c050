"""Rows whose plant has no size, or would count as live though it may not be."""

import numpy as np

from treemass.core.array_types import Mask
from treemass.core.doubts import Choice, Doubt, Doubts, reading
from treemass.core.problems import about
from treemass.core.vocabulary import SIZE_COLUMNS, STEM_COLUMNS
from treemass.core.wording import cited
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.lexicon import pattern
from treemass.tables.rows.reshape import StemRows


def dead_as_a_name(block: StemRows, plan: ColumnPlan) -> Doubts:
    if (species := block.labels.get("species")) is None:
        return
    unstated = species.matches(pattern("dead_as_a_name"))
    if "status" in block.labels:
        unstated &= ~block.labels["status"].filled()
    header, cells = plan.header_of("species"), species.cells(unstated)
    names, choices = cells.unique().to_pylist(), []
    if plan.headers_of("species") == [header]:
        choices = [
            Choice("Count them as dead plants", {"mark_dead": {header: names}}),
            Choice("Leave those rows out", {"leave_out": {header: names}}),
        ]
    question = f"Some rows have {cited(names)} in place of a species. What should be done?"
    rows = block.rows[unstated]
    yield Doubt(about("dead_as_name"), header, choices, rows=rows, value=cells, question=question)


def unticked(block: StemRows, bare: Mask, plan: ColumnPlan) -> Doubts:
    """Refuse a blank under a header such as `Alive`, where it more likely means no."""
    last = max(filter(None, (source.census for source in plan.sources)), default=None)
    if last:  # one status beside several censuses is blank at all but the last
        bare = bare | ~block.labels["census"].is_in([last])
    for source in plan.sources_of("status"):
        if source.lookup.get("x") == "live" and not source.census:
            rows = block.rows[~block.labels["status"].filled() & ~bare]
            choices = [
                reading(
                    f"The plant is {word}", "status", plan.origin_of("status", lookup={"": word})
                )
                for word in ("dead", "live")
            ]
            question = f"What does a blank under `{source.header}` mean?"
            yield Doubt(
                about("not_marked_alive"), source.header, choices, rows=rows, question=question
            )


def unmeasured(block: StemRows, bare: Mask, plan: ColumnPlan, role: str) -> Doubts:
    if "component" in block.labels:  # a field sheet gives a tree's size on one of its rows
        return
    # Collated harvests often have a height and no diameter.
    stems = [name for name in STEM_COLUMNS if name in block.numbers and role != "harvest"]
    sizes = stems or [name for name in SIZE_COLUMNS if name in block.numbers]
    lacking = ~bare
    for name in sizes:
        lacking &= np.isnan(block.numbers[name])
    named = next((n for n in (*sizes, "diameter_cm", "girth_cm") if n in plan.columns), "")
    problem = about("no_diameter") if stems else about("no_size")
    yield Doubt(problem, plan.header_of(named) or None, rows=block.rows[lacking])
