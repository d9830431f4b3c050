"""Turning the definitions of columns into pandera's columns, checks and schemas."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera import dtypes
from pandera.engines import pandas_engine

from treemass.core.array_types import Mask
from treemass.core.groups import repeated_rows
from treemass.core.problems import Problem, about
from treemass.schemas.fields import TableField

ROUNDING = 1e-6  # relative; sums that are taken in another order differ by less

_RANGES = {"amount": (0, np.inf), "count": (0, np.inf), "share": (0, 1 + ROUNDING)}


@pandas_engine.Engine.register_dtype
@dtypes.immutable
class TextType(pandas_engine.DataType):
    """Text, held as strings or as categories. Pandera's own `str` would look at every cell."""

    type = pd.StringDtype(na_value=np.nan)

    def check(self, pandera_dtype: dtypes.DataType, data_container: Any = None) -> bool:
        return data_container is None or _is_text(data_container)

    def coerce(self, data_container: Any) -> Any:
        return data_container if _is_text(data_container) else data_container.astype("str")

    def __str__(self) -> str:
        return "text"


# Looked up once, since each look-up by name makes pandera search for optional libraries.
_FLOAT, _COUNT, _YES_NO, _TEXT = map(
    pandas_engine.Engine.dtype, ("float64", "Int64", "boolean", TextType)
)
_DTYPES: dict[str, Any] = {"text": _TEXT, "count": _COUNT, "yes_no": _YES_NO}


def _is_text(cells: pd.Series) -> bool:
    held = cells.cat.categories if isinstance(cells.dtype, pd.CategoricalDtype) else cells
    return isinstance(held.dtype, pd.StringDtype)


def refuse(problem: Problem, where: Callable[[Any], Any], column: str = "") -> pa.Check:
    """Return a check that fails `where` the function is true. A missing value is never at fault.

    The check carries its problem. One that looks across columns names the `column` to blame.
    """
    return pa.Check(
        lambda values: _passes(where(values), values.index),
        name=problem.code,
        error=problem.message,
        statistics={"problem": problem, "column": column or None},
        ignore_na=False,  # True would copy each column without its gaps, at 15 times the cost
    )


def _passes(at_fault: Any, index: pd.Index) -> "bool | pd.Series":
    """Return True if no row is at fault, and otherwise whether each passes."""
    if isinstance(at_fault, pd.Series):
        at_fault = at_fault.to_numpy(bool, na_value=False)
    if np.ndim(at_fault) == 0 or not at_fault.any():
        return not np.any(at_fault)
    return pd.Series(~at_fault, index)


def refuse_pair(
    problem: Problem, column: str, other: str, where: Callable[[pd.Series, pd.Series], Any]
) -> pa.Check:
    """Return a check of `column` against `other`. It passes if the table lacks either."""
    return refuse(
        problem,
        lambda table: column in table and other in table and where(table[column], table[other]),
        column,
    )


def needs_one_of(names: Iterable[str], what: str) -> pa.Check:
    """Return a check that the table has at least one of these columns."""
    wanted = set(names)
    return refuse(
        about("essential_column_absent", what=what), lambda table: wanted.isdisjoint(table.columns)
    )


def refuse_repeats(key: Sequence[str], among: Sequence[str] = ()) -> pa.Check:
    """Return a check that no two rows have the same `key`, of those with all of `among` filled.

    Pandera's own `unique` cannot leave out the rows that have no tag, nor absent columns.
    """

    def is_repeat(table: pd.DataFrame) -> Any:
        present = [name for name in key if name in table]
        if not present or not set(among) <= set(present):
            return False
        repeats = repeated_rows(table, present)
        return repeats & table[list(among)].notna().all(axis="columns") if among else repeats

    return refuse(about("repeated_key", key=", ".join(key)), is_repeat, key[-1])


def column_of(
    field: TableField,
    *,
    required: bool = True,
    nullable: bool = True,
    checks: Sequence[pa.Check] | None = None,
) -> pa.Column:
    """Return pandera's column for a field. `checks` replace those that its kind implies."""
    return pa.Column(
        _DTYPES.get(field.kind, _FLOAT),
        list(_checks_of(field) if checks is None else checks),
        nullable=nullable,
        required=required,
        description=f"{field.meaning} ({field.unit})" if field.unit else field.meaning,
        metadata={"unit": field.unit, "description": field.meaning, "allowed": field.allowed},
    )


def _checks_of(field: TableField) -> list[pa.Check]:
    if field.allowed:
        problem = about("value_not_allowed", allowed=", ".join(field.allowed))
        return [refuse(problem, lambda cells: cells.notna() & ~cells.isin(field.allowed))]
    if field.kind not in _RANGES:
        return []
    low, high = _RANGES[field.kind]
    rule = "between 0 and 1" if field.kind == "share" else "finite and not negative"
    problem = about("impossible_value").but(f"This must be {rule}.")
    return [refuse(problem, lambda values: _is_outside(values, low, high))]


def _is_outside(cells: pd.Series, low: float, high: float) -> Mask:
    values = cells.to_numpy(np.float64)
    return (values < low) | (values >= high)


def schema_of(
    name: str,
    description: str,
    fields: Iterable[TableField],
    *,
    key: Sequence[str] = (),
    filled: Collection[str] = (),
    optional: Collection[str] = (),
    checks: Sequence[pa.Check] = (),
    strict: bool = True,
) -> pa.DataFrameSchema:
    """Return the schema of a table that treemass writes.

    No two rows share a `key`. The `filled` columns have no gaps, and the `optional` ones may be
    absent. A `strict` table has no other column.
    """
    columns = {
        f.name: column_of(f, required=f.name not in optional, nullable=f.name not in filled)
        for f in fields
    }
    return pa.DataFrameSchema(
        columns,
        [*([refuse_repeats(key)] if key else []), *checks],
        name=name,
        description=description,
        strict=strict,
    )
