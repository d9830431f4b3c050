"""A data set's problems, one line to each kind."""

import pandas as pd

from treemass.core.problem_tables import UNREAD_CODES
from treemass.core.problems import SEVERITIES
from treemass.report.parts import columns as c
from treemass.report.reading import Row, records

_EXAMPLES = 3
PROBLEM_COLUMNS = ("row", "column", "value", "severity", "message", "code", "effect")


def problems_table(problems: pd.DataFrame, download: str | None) -> c.Table:
    """The gravest and heaviest first. Cells are quoted only if the table may be downloaded."""
    problems = problems.reindex(columns=list(PROBLEM_COLUMNS))
    problems["severity"] = problems["severity"].astype("str").fillna("error")
    problems["effect"] = pd.to_numeric(problems["effect"])
    problems = problems.sort_values("effect", ascending=False, kind="stable")
    grouped = problems.groupby(["severity", "message"], sort=False)
    kinds = grouped.size().rename("n").reset_index().assign(kind=lambda rows: range(len(rows)))
    kinds["rank"] = kinds["severity"].map({name: i for i, name in enumerate(SEVERITIES)})
    unread = problems.loc[problems["code"].isin(UNREAD_CODES), "message"]
    kinds["is_unread"] = kinds["message"].isin(unread)
    kinds = kinds.sort_values(["rank", "is_unread"], ascending=[True, False])
    is_shown = (grouped.cumcount() < _EXAMPLES) | problems["code"].isin(UNREAD_CODES)
    examples = problems.assign(kind=grouped.ngroup())[is_shown]
    examples = examples[examples["kind"].isin(kinds["kind"].head(c.MOST_ROWS))]
    found: dict[int, list[Row]] = {}
    for example in records(examples):
        found.setdefault(example["kind"], []).append(example)

    def cases(kind: Row) -> str:
        cases = [_case(each, has_value=download is not None) for each in found[kind["kind"]]]
        text = "; ".join(dict.fromkeys(filter(None, cases)))
        return f"{text}; …" if text and kind["n"] > len(cases) else text

    shown = [c.words("severity", "Kind"), c.sentence("message", "What was found")]
    return c.table(kinds, [*shown, c.count("n", "Times"), c.made("Where", cases, "long")], download)


def _case(problem: Row, *, has_value: bool) -> str:
    row = problem["row"]
    place = [row and f"row {float(row):.0f}", problem["column"]]
    where = ", ".join(str(part) for part in place if part)
    value = str(problem["value"] or "")[:80] if has_value else ""
    return f"{where}: {value}" if where and value else where or value
