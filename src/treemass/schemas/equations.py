"""The schemas of tables of equations, built from the fields of `Equation`."""

import typing
from functools import cache

import pandas as pd
import pandera.pandas as pa
from pydantic.fields import FieldInfo

from treemass.core.problems import about
from treemass.equations.forms import FORMS
from treemass.equations.frames import DERIVED_COLUMNS, DTYPES, WEIGHED_COLUMNS
from treemass.equations.model import OUTPUT_UNITS, SLOTS, Equation
from treemass.errors import InputError
from treemass.schemas.building import refuse, refuse_pair, schema_of
from treemass.schemas.fields import FieldKind, TableField
from treemass.schemas.validation import failures

_NEEDED = [name for name, field in Equation.model_fields.items() if field.is_required()]
_KINDS: dict[str, FieldKind] = {"float64": "number", "Int64": "count", "boolean": "yes_no"}
_ALLOWED = {"form": tuple(FORMS), "output_unit": tuple(OUTPUT_UNITS)}
_UNITS = {"_cm": "cm", "_deg": "deg"}


def _words_allowed(annotation: object) -> tuple[str, ...]:
    """Return the words of a `Literal`, even one inside a union with None."""
    parts = typing.get_args(annotation)
    return tuple(w for p in parts for w in ((p,) if isinstance(p, str) else _words_allowed(p)))


def _field(name: str, meaning: str, info: FieldInfo) -> TableField:
    kind = _KINDS.get(DTYPES[name], "text")
    if kind == "number" and any(getattr(m, "ge", getattr(m, "gt", -1)) >= 0 for m in info.metadata):
        kind = "amount"
    unit = next((unit for ending, unit in _UNITS.items() if name.endswith(ending)), "")
    allowed = _ALLOWED.get(name) or _words_allowed(info.annotation)
    return TableField(name, kind, unit, meaning, allowed)


EQUATION_FIELDS = {
    name: _field(name, info.description or "", info) for name, info in Equation.model_fields.items()
} | {name: _field(name, meaning, FieldInfo()) for name, meaning in DERIVED_COLUMNS.items()}

EQUATION_CHECKS = [
    *(
        refuse_pair(about("range_reversed"), f"{x}_min", f"{x}_max", lambda a, b: a > b)
        for x in SLOTS
    ),
    *(
        refuse_pair(about("fit_over_one"), name, name, lambda a, _: a > 1)
        for name in ("r2", "efficiency")
    ),
]


@cache
def equations() -> pa.DataFrameSchema:
    return schema_of(
        "equations",
        "A row for each equation: a paper's, a fit's or your own",
        EQUATION_FIELDS.values(),
        key=["equation_id"],
        filled=_NEEDED,
        optional=EQUATION_FIELDS.keys() - _NEEDED,
        checks=EQUATION_CHECKS,
        strict=False,
    )


_WEIGHED_KINDS: tuple[FieldKind, ...] = ("number", "count", "count", "text")
_WEIGHED_FIELDS = [
    TableField(name, kind, "", meaning)
    for kind, (name, meaning) in zip(_WEIGHED_KINDS, WEIGHED_COLUMNS.items(), strict=True)
]


@cache
def catalogue() -> pa.DataFrameSchema:
    def is_unknown(rows: pd.DataFrame) -> pd.Series:
        return rows["duplicate_of"].notna() & ~rows["duplicate_of"].isin(rows["equation_id"])

    return schema_of(
        "catalogue",
        "The papers' equations, with every column of `equations`",
        [*EQUATION_FIELDS.values(), *_WEIGHED_FIELDS],
        optional=WEIGHED_COLUMNS,
        key=["equation_id"],
        filled=[name for name, info in Equation.model_fields.items() if info.default is not None],
        checks=[
            *EQUATION_CHECKS,
            refuse(about("unknown_original"), is_unknown, "duplicate_of"),
            refuse(
                about("status_without_reason"),
                lambda t: (t["status"] != "ok") & t["notes"].isna(),
                "status",
            ),
        ],
    )


def require_valid_catalogue(table: pd.DataFrame) -> pd.DataFrame:
    """Return the catalogue, or refuse it by equation: the fault may lie in a user's paper."""
    lines = [
        f"{', '.join(table['equation_id'].iloc[each.positions[:10]])}: {each.problem.message}"
        for each in failures(table, catalogue())
    ]
    if lines:
        raise InputError("\n".join(["The catalogue is not valid.", *lines]))
    return table
