"""`treemass check`: validate without running."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from treemass.cli import console
from treemass.cli.options import (
    Column,
    Ignore,
    KindFlag,
    OtherAnswer,
    SkipBadRows,
    Unit,
    flags_given,
)
from treemass.errors import InputError

if TYPE_CHECKING:
    from treemass.pipeline.commands.check import Checked

_MOST_EQUATIONS_SHOWN = 10


def check(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="A table, a dataset.yaml or its folder, or a paper."),
    ],
    kind: KindFlag = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write every problem to DIR/problems.csv.")
    ] = None,
    column: Column = None,
    ignore: Ignore = None,
    unit: Unit = None,
    answer: OtherAnswer = None,
    skip_bad_rows: SkipBadRows = False,
) -> None:
    """Say how a table is understood and what is wrong with it, without running anything."""
    options = flags_given(locals())
    options.pop("kind", None)
    from treemass.pipeline.commands.check import check_path
    from treemass.pipeline.commands.output_folder import OutputFolder
    from treemass.pipeline.entries.request import Request

    folder = OutputFolder(out, "check", [file]) if out else None
    try:
        checked = check_path(Request(file, options), kind)
    except InputError as error:
        if error.problems is None:
            raise
        listing = folder and folder.write_problems(error.problems)
        if error.problems["row"].isna().all():
            raise
        where = f"All are listed in {listing}." if listing else "`--out DIR` lists them all."
        raise InputError(f"{error}\n{where}", error.problems, error.questions) from error
    if folder and checked.problems is not None:
        folder.write_problems(checked.problems)
    show(checked)


def show(checked: Checked) -> None:
    from treemass.core.problem_tables import describe
    from treemass.core.remedies import HOW_TO_ANSWER, question_lines, worded
    from treemass.pipeline.summary.weighing import is_unsettling
    from treemass.tables.drafting import understood

    console.say(checked.summary)
    for name, plan in checked.plans:
        console.say(f"\n{name}, with its header in row {plan.layout.header_row}:")
        console.show_table(["Your column", "Read as", ""], understood(plan))
    lines = []
    for question in checked.questions:
        if is_unsettling(question.effect):
            lines.append("The result will be unsettled until you answer this:")
        lines += [*question_lines(question.as_dict(), "command"), ""]
    if checked.questions:
        lines += [HOW_TO_ANSWER["command"], ""]
    if (problems := checked.problems) is not None:
        is_asked = problems["message"].isin([each.problem.message for each in checked.questions])
        lines += [worded(line, "command") for line in describe(problems[~is_asked])]
    doubtful = checked.doubtful
    lines += [f"{e.status}: {e.equation_id}: {e.notes}" for e in doubtful[:_MOST_EQUATIONS_SHOWN]]
    if len(doubtful) > _MOST_EQUATIONS_SHOWN:
        lines.append(f"  and {len(doubtful) - _MOST_EQUATIONS_SHOWN} more suspect or unusable")
    if lines:
        console.say("\n" + "\n".join(lines))
