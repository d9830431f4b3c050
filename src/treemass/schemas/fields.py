"""The definition of one column of a table. It imports no pandera, so that pages may use it."""

from dataclasses import dataclass
from typing import Literal

from treemass.core.problems import SEVERITIES

# An `amount` and a `count` are never negative, and a `share` lies between 0 and 1.
FieldKind = Literal["text", "number", "amount", "count", "share", "yes_no"]


@dataclass(frozen=True)
class TableField:
    name: str
    kind: FieldKind
    unit: str
    meaning: str
    allowed: tuple[str, ...] = ()  # the only values that a text column may hold, if it has such


def fields_of(kind: FieldKind, unit: str = "", /, **meanings: str) -> dict[str, TableField]:
    """Return several columns of one kind and unit, by name."""
    return {name: TableField(name, kind, unit, meaning) for name, meaning in meanings.items()}


def category(name: str, meaning: str, *allowed: str) -> dict[str, TableField]:
    """Return a text column that may hold only the `allowed` values, under its name."""
    return {name: TableField(name, "text", "", meaning, allowed)}


PLACE_IN_INPUT = fields_of("text", file="Input file, where there are several") | fields_of(
    "count", row="Row of the input, as its program numbers it; for a plant, its first"
)
PROBLEM_FIELDS = {
    **PLACE_IN_INPUT,
    **fields_of(
        "text", column="Input column at fault", value="The cell, name, plot or equation concerned"
    ),
    **category("severity", "An `error` stops the run, and the others do not", *SEVERITIES),
    **fields_of("text", message="What was found", code="Stable name of the kind of problem"),
    **fields_of("amount", effect="Share of the result that is at stake, where that is known"),
}
