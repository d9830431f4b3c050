"""The options that several commands take, and how flags become a request's options.

To give a setting a flag, add a parameter of the same name to the command.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")]
KindFlag = Annotated[
    Literal["harvest", "inventory", "equations"] | None,
    typer.Option(help="inventory, harvest or equations, if the headers do not tell."),
]
SkipBadRows = Annotated[
    bool, typer.Option("--skip-bad-rows", help="Leave out and report rows that cannot be read.")
]
Strict = Annotated[bool | None, typer.Option("--strict", help="Refuse a result that is unsettled.")]
Column = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=HEADER", help='Read a header as our column: dbh_cm="Diameter (mm)".'
    ),
]
Ignore = Annotated[list[str] | None, typer.Option(metavar="HEADER", help="Pass over this column.")]
Unit = Annotated[
    list[str] | None, typer.Option(metavar="HEADER=UNIT", help="The unit of a column: DBH=mm.")
]
OtherAnswer = Annotated[
    list[str] | None,
    typer.Option(metavar="KEY=VALUE", help="Any other key of a dataset.yaml: dates=day_first."),
]
OwnEquations = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Your own equations: a table, a data set or a fit's folder."),
]
Figures = Annotated[
    list[str] | None,
    typer.Option(metavar="FORMAT", help="Save the figures as png or pdf too, besides SVG."),
]

_ANSWERING = ("column", "ignore", "unit", "answer")


def flags_given(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Return the flags that were given, from a command's `locals()` on its first line."""
    given = {
        name: value
        for name, value in parameters.items()
        if name not in ("file", "out") and value not in (None, [])
    }
    if flags := {name: given.pop(name) for name in _ANSWERING if name in given}:
        from treemass.core.answers import answer_of_flags

        given["answers"] = answer_of_flags(**flags)
    return given
