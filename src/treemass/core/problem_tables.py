"""The table of errors, warnings and notes that becomes `problems.csv`, and its lines on screen."""

from collections.abc import Sequence

import pandas as pd

from treemass.core.problems import SEVERITIES, Severity
from treemass.core.wording import counted

PROBLEM_COLUMNS = ["file", "row", "column", "value", "severity", "message", "code", "effect"]
UNREAD_CODES = (
    "column_not_read",
    "measurement_not_read",
    "column_without_header",
    "units_not_read",
)
_TYPES = dict.fromkeys(PROBLEM_COLUMNS, "str") | {"row": "Int64", "effect": "float64"}


def problem_table(*parts: pd.DataFrame) -> pd.DataFrame:
    """Return some tables of problems as one, with every column, and each problem once."""
    whole = pd.concat(parts).reindex(columns=PROBLEM_COLUMNS)
    return whole.astype(_TYPES).drop_duplicates(ignore_index=True)


def unread_headers(problems: pd.DataFrame) -> list[str]:
    return list(problems.loc[problems["code"].isin(UNREAD_CODES), "column"].dropna().unique())


def describe(
    problems: pd.DataFrame, severities: Sequence[Severity] = SEVERITIES, first: int = 3
) -> list[str]:
    """Return lines for the screen: the first few problems of each kind, the gravest first."""
    lines = []
    for severity in severities:
        chosen = problems[problems["severity"] == severity]
        for _, kind in chosen.groupby(["file", "column", "message"], dropna=False, sort=False):
            shown = kind.head(first)[["file", "row", "column", "value", "message"]]
            lines += [f"{severity}: {_sentence(*cells)}" for cells in shown.itertuples(index=False)]
            if len(kind) > first:
                lines.append(f"  and {counted(len(kind) - first, 'more row')} like that")
    return lines


def _sentence(file: str, row: int, column: str, value: str, message: str) -> str:
    parts = [
        None if pd.isna(file) else file,
        None if pd.isna(row) else f"row {row}",
        None if pd.isna(column) else f"column `{column}`",
        None if pd.isna(value) or not value else f"value `{value[:60]}`",
    ]
    return f"{', '.join(filter(None, parts))}: {message}"
