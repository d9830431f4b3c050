"""A fit as one workbook."""

import pandas as pd

from treemass.report import wording
from treemass.report.pages.harvest import FIT_FILES, recommended_with_uses
from treemass.report.parts import formula
from treemass.report.reading import Row, records
from treemass.report.stage import Stage
from treemass.report.workbooks.summary import (
    SummaryCell,
    SummarySection,
    cautions,
    questions_and_reading,
    rounded,
    sentences,
)
from treemass.report.workbooks.writer import about_data, workbook
from treemass.schemas.fits import fit_schema

_MOST_SUMMARISED = 30
_LEFT_OUT = "left_out_mean_abs_deviation_pct"


def harvest_workbook(stage: Stage) -> bytes:
    about = stage.summary
    names = [name for name in FIT_FILES if name in stage.offered]
    sheets = {name: table for name in names if len(table := stage.read(name))}
    meanings = [
        (name, column.name, (column.metadata or {}).get("unit"), column.description)
        for name, table in sheets.items()
        for column in fit_schema(name).columns.values()
        if column.name in table
    ]
    lines = [*about_data(about), *((f"Sheet: {name}", FIT_FILES[name]) for name in sheets)]
    return workbook(
        [*lines, ("Sheet: columns", "What each column means")],
        sheets | {"columns": pd.DataFrame(meanings, columns=["sheet", "name", "unit", "meaning"])},
        title=about["title"] or about["name"],
        summary=_summary(stage),
    )


def _summary(stage: Stage) -> list[SummarySection]:
    about = stage.summary
    advice = recommended_with_uses(about["recommendations"], records(stage.read("recommended")))
    statistics = {row["equation_id"]: row for row in records(stage.read("statistics"))}
    unfitted = [
        f"{r['group']}: {r['reason']}" for r in about["recommendations"] if not r["equation_id"]
    ]
    if n_more := len(advice[_MOST_SUMMARISED:]):
        unfitted.append(f"The sheet `recommended` has {wording.counted(n_more, 'more equation')}.")
    used = f"{about['n_trees_used']:,} of {wording.counted(about['n_trees'], about['per'])} used."
    questions, reading = questions_and_reading(stage)
    return [
        questions,
        sentences("The harvest", [used, about["left_out"], about["groups_verdict"]]),
        reading,
        sentences("Before you use these equations", [*cautions(stage), *unfitted]),
        *(
            _recommended(card, statistics.get(card["equation"]["equation_id"], {}))
            for card in advice[:_MOST_SUMMARISED]
        ),
    ]


def _recommended(card: Row, statistics: Row) -> SummarySection:
    equation = card["equation"]
    rows: list[list[SummaryCell]] = [
        ["Formula", formula.as_text(formula.formula(equation))],
        ["Symbols", formula.as_text(formula.where(equation))],
        ["Correction for bias", wording.sentence_case(formula.correction(equation))],
        ["Sizes sampled", formula.sampled_range(equation)],
        ["Sample size", *rounded(equation["n"], decimals=0)],
        ["R²", *rounded(equation["r2"], decimals=3)],
        ["Residual standard deviation of ln y", *rounded(equation["rsd"], decimals=3)],
        ["Mean error of a tree left out (%)", *rounded(statistics.get(_LEFT_OUT), decimals=1)],
        *([f"Why, for {use['group']}", use["reason"]] for use in card["uses"]),
        ["Equation's id", equation["equation_id"]],
    ]
    title = f"Recommended for {equation['group']}: {wording.name_of(equation['component'])}"
    return SummarySection(title, [row for row in rows if row[1]])
