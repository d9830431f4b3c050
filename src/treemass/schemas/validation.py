"""Running a schema on a table, and saying what failed."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pandera.pandas as pa
import pyarrow
from pyarrow import parquet

from treemass.core.array_types import Ints
from treemass.core.atomic_files import atomic_path
from treemass.core.problems import Problem, about
from treemass.errors import InvalidResultError

_FAULTS_SHOWN = 10


@dataclass(frozen=True)
class Failure:
    problem: Problem
    column: str | None
    positions: Ints  # of the rows at fault; empty if the fault is the whole table's


def failures(table: pd.DataFrame, schema: pa.DataFrameSchema) -> list[Failure]:
    """Return every check of the schema that the table fails. The table is left as it is."""
    try:
        schema.validate(_typed(table, schema), lazy=True, inplace=True)
    except pa.errors.SchemaErrors as errors:
        return list(map(_failure, errors.schema_errors))
    return []


def _typed(table: pd.DataFrame, schema: pa.DataFrameSchema) -> pd.DataFrame:
    """Return the table in the schema's types. Only the columns that need it are converted."""
    typed = table.reset_index(drop=True)
    for name, dtype in table.dtypes.items():
        column = schema.columns.get(name)
        if column and dtype != column.dtype.type and not isinstance(dtype, pd.CategoricalDtype):
            typed[name] = column.dtype.try_coerce(typed[name])
    return typed


def _failure(error: pa.errors.SchemaError) -> Failure:
    passed = error.check_output
    positions = np.flatnonzero(~passed) if isinstance(passed, pd.Series) else np.empty(0, np.int64)
    column = error.schema.name if isinstance(error.schema, pa.Column) else None
    if passed is not None and (rule := getattr(error.check, "statistics", None)):
        return Failure(rule["problem"], column or rule["column"], positions)
    return Failure(about("schema_not_met", rule=str(error).partition("\n")[0]), column, positions)


def describe_failures(table: pd.DataFrame, found: list[Failure]) -> Iterator[str]:
    """Yield a line for each of the first few failures, with its first row and its value there."""
    for failure in found[:_FAULTS_SHOWN]:
        place = [f"column `{failure.column}`"] if failure.column else []
        if len(failure.positions):
            first = failure.positions[0]
            place.insert(0, f"row {first + 2}")
            if failure.column in table:
                place.append(f"value `{table[failure.column].iloc[first]}`")
        yield ": ".join(filter(None, [", ".join(place), failure.problem.message]))


def validated(table: pd.DataFrame, schema: pa.DataFrameSchema) -> pd.DataFrame:
    """Return a table that treemass made, unchanged, or stop if it does not meet its schema."""
    if found := failures(table, schema):
        raise InvalidResultError(
            "\n".join(
                [
                    f"treemass made a table of {schema.name} that cannot be right, and stopped. "
                    "This is a fault of treemass, not of your data: please report it.",
                    *describe_failures(table, found),
                ]
            )
        )
    return table


def with_descriptions(fields: pyarrow.Schema, schema: pa.DataFrameSchema) -> pyarrow.Schema:
    """Return Arrow's fields with each column's `unit` and `description` as metadata."""
    for position, field in enumerate(fields):
        if column := schema.columns.get(field.name):
            notes = {key: column.metadata[key] for key in ("unit", "description")}
            fields = fields.set(position, field.with_metadata(notes))
    return fields


def write_parquet(table: pd.DataFrame, schema: pa.DataFrameSchema, path: Path) -> None:
    """Write a table that meets its schema, with each column's unit and description."""
    content = pyarrow.Table.from_pandas(validated(table, schema), preserve_index=False)
    with atomic_path(path) as scratch:
        parquet.write_table(content.cast(with_descriptions(content.schema, schema)), scratch)
