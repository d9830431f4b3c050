"""The doubts of a result as its summary holds them: the questions, and the cautions in order."""

from typing import Any

import pandas as pd

from treemass.core.problem_tables import unread_headers
from treemass.core.problems import SEVERITIES, known_problems
from treemass.core.wording import counted, listed, some_of
from treemass.pipeline.summary.weighing import is_unsettling, rank_of
from treemass.tables.dataset import Dataset


def doubts_of(dataset: Dataset, problems: pd.DataFrame, headline: str) -> dict[str, Any]:
    """Return the summary's keys about doubts. An unsettled headline gives the rival totals."""
    questions = [q.as_dict() | {"unsettles": is_unsettling(q.effect)} for q in dataset.questions]
    unsettling = [question for question in dataset.questions if is_unsettling(question.effect)]
    totals = dict.fromkeys(
        choice.total
        for question in unsettling
        for choice in question.choices
        if choice is question.choices[0] or is_unsettling(choice.effect)
    )
    if unsettling:
        rivals = some_of(filter(None, totals), 4, "or")
        headline = f"Unsettled: {rivals or f'{headline}, but only if the reading is right'}"
    return {
        "headline": headline,
        "settled": not unsettling,
        "questions": questions,
        "caveats": _cautions(dataset, problems),
        "unread_columns": unread_headers(problems),
        "n_problems": {name: int((problems["severity"] == name).sum()) for name in SEVERITIES},
    }


def left_out(dataset: Dataset, n_unestimated: int = 0, n_plots: int = 0) -> str:
    """Return a sentence that counts the plants that the result lacks, or nothing if it has all."""
    parts = []
    if (n_plants := dataset.as_read.n_plants_left_out) or dataset.rows_skipped:
        parts.append(f"the skipped or excluded rows of {counted(n_plants, 'measured plant')}")
    if n_unestimated:
        parts.append(f"{counted(n_unestimated, 'plant')} without an estimate")
    if n_plots:
        parts.append(f"{counted(n_plots, 'whole plot')} without an area or any estimate")
    return f"This leaves out {listed(parts)}." if parts else ""


def _cautions(dataset: Dataset, problems: pd.DataFrame) -> list[dict[str, Any]]:
    """Return every warning, and each note that qualifies a figure, the heaviest first.

    Those about rows are one caution for each code, which names the heaviest row.
    """
    beside = {code: problem.qualifies for code, problem in known_problems().items()}
    shown = problems[(problems["severity"] != "note") | problems["code"].map(beside).notna()]
    is_skipped = shown["severity"] == "error"
    shown = shown.assign(effect=shown["effect"].mask(is_skipped, 1 / max(dataset.rows_in, 1)))
    shown = shown.sort_values("effect", ascending=False, kind="stable")
    kinds = shown["code"].where(shown["row"].notna(), shown.index.astype("str"))
    by_kind = shown["effect"].groupby(kinds)
    shown = shown.assign(n=by_kind.transform("size"), effect=by_kind.transform("sum", min_count=1))
    firsts = shown[~kinds.duplicated()].astype(object)
    asked = {question.problem.message: at for at, question in enumerate(dataset.questions)}
    cautions = []
    for line in firsts.where(firsts.notna(), None).to_dict("records"):
        census = line["value"] or None if line["column"] == "census" else None
        question = asked.get(line["message"])
        text = f"{_place(line, dataset.spec.redistribute)}{line['message']}"
        if line["n"] > 1:
            text += f" This is also on {counted(line['n'] - 1, 'other line')} of problems.csv."
        cautions.append(
            {
                "on": beside.get(line["code"]) or "total",
                "census": census,
                "code": line["code"],
                "text": text if question is None else dataset.questions[question].text,
                "row": line["row"],
                "effect": line["effect"],
                "question": question,
            }
        )
    return sorted(cautions, key=lambda caution: -rank_of(caution["effect"]))


def _place(line: dict[Any, Any], may_quote_cells: bool) -> str:
    """Return the start of a caution, such as `Row 140: `."""
    if line["column"] == "census" and line["value"] and not line["row"]:
        return f"At {line['value']}: "
    parts = [f"Row {line['row']}"] if line["row"] else []
    is_equation_of_plant = line["row"] and line["column"] == ""
    is_said = not line["row"] and (line["value"] or "") in line["message"]
    if (
        line["value"]
        and not (is_equation_of_plant or is_said)
        and (may_quote_cells or not line["row"])
    ):
        parts.append(f"{line['column'] or ''} `{line['value'][:80]}`".strip())
    place = ", ".join(parts)
    return f"{place[:1].upper()}{place[1:]}: " if place else ""
