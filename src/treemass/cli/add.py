"""`treemass add`: put a table or a paper where the workflow finds it."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from treemass.cli import console
from treemass.cli.check import show
from treemass.cli.options import Column, Ignore, KindFlag, OtherAnswer, Unit, flags_given
from treemass.core.remedies import outcome_of
from treemass.errors import InputError

if TYPE_CHECKING:
    from treemass.core.doubts import Choice, Doubt


def add(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE",
            help="A table, or several that make one data set; a dataset.yaml; or a paper's folder.",
        ),
    ],
    name: Annotated[
        str | None,
        typer.Option(
            "--name", metavar="NAME", help="Name of the new folder; by default, the file's."
        ),
    ] = None,
    kind: KindFlag = None,
    column: Column = None,
    ignore: Ignore = None,
    unit: Unit = None,
    answer: OtherAnswer = None,
) -> None:
    """Copy a table into resources/datasets/, with a dataset.yaml that says how it was read."""
    answers = flags_given(locals()).get("answers", {})
    from treemass.pipeline.commands.add import add as add_to_project

    ask = _prompt if sys.stdin.isatty() and sys.stdout.isatty() else None
    added = add_to_project(files, Path(), name, kind, answers, ask)
    if isinstance(added.outcome, InputError):
        raise InputError(
            f"{added.outcome}\n\nCopied to {added.folder}, but it cannot be used yet. "
            + (
                "Run the same command with your answers, or edit its dataset.yaml."
                if added.outcome.questions
                else f"Settle the above there, then run `treemass check {added.folder}`."
            )
        )
    show(added.outcome)
    console.say(f"\nAdded {added.folder}. The next `snakemake` or `treemass run` picks it up.")


def _prompt(question: Doubt) -> Choice | None:
    """Return the choice that the user types the number of, or None to leave it for later."""
    console.say(f"\n{question.text}")
    for number, choice in enumerate(question.choices, start=1):
        console.say(f"  {number}. {choice.label}. {outcome_of(vars(choice))}")
    console.say("  0. I will settle it later")
    while (typed := typer.prompt("Number", type=int)) not in range(len(question.choices) + 1):
        console.say("That is not one of the numbers.")
    return question.choices[typed - 1] if typed else None
