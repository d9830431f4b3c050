"""`treemass fit`: equations from harvested trees."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from treemass.cli import console
from treemass.cli.options import (
    Column,
    Figures,
    Ignore,
    OtherAnswer,
    Out,
    SkipBadRows,
    Strict,
    Unit,
    flags_given,
)
from treemass.cli.report_writer import report_writer
from treemass.errors import InputError


def fit(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table of weighed trees, or a dataset.yaml.")
    ],
    out: Out,
    response: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="What to predict; agb_kg by default.")
    ] = None,
    predictor: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN",
            help="What to predict from: up to three columns, d2h (D²H) or rho_d2h (ρD²H). By "
            "default, the diameter that you measured.",
        ),
    ] = None,
    by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN",
            help="One equation for each value of any column, such as species or site,treatment; "
            "`none` for one in all. By default: one for all trees, and one for each species.",
        ),
    ] = None,
    where: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CONDITION",
            help='Fit only some trees, such as "dbh_cm>=5", site=Katherine or status=dead.',
        ),
    ] = None,
    correction: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="snowdon (the default), baskerville, y1, y2, exact or none."
        ),
    ] = None,
    check: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID", help="An equation of the catalogue to test against these trees."
        ),
    ] = None,
    also: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ANALYSIS",
            help="A further analysis: site_validation, site_weighting, bias_simulation, "
            "stand_simulation or all.",
        ),
    ] = None,
    setting: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="Any other setting of a fit, such as site_weighted=true or where.site=Katherine.",
        ),
    ] = None,
    figures: Figures = None,
    column: Column = None,
    ignore: Ignore = None,
    unit: Unit = None,
    answer: OtherAnswer = None,
    skip_bad_rows: SkipBadRows = False,
    strict: Strict = None,
) -> None:
    """Fit and validate biomass equations, and say which to use."""
    flags = flags_given(locals())
    with report_writer("fit") as write_report:
        from treemass.pipeline.commands.output_folder import OutputFolder
        from treemass.pipeline.entries.fit import run_fit
        from treemass.pipeline.entries.request import Request
        from treemass.pipeline.stages.fit import write_fit
        from treemass.pipeline.summary.text import in_full

        with OutputFolder(out, "fit", [file]).writing() as scratch, console.progress() as progress:
            filters = [f"where.{condition}" for condition in flags.pop("where", [])]
            options = _parse_settings([*flags.pop("setting", []), *filters]) | flags
            result = run_fit(Request(file, options, progress=progress))
            write_fit(result, scratch)
            write_report(scratch)
    console.say(in_full(result.summary, "command"))
    any_usable = len(result.tables["recommended"]) > 0
    outcome = "recommended.csv holds the equations to use" if any_usable else "None can be used"
    console.say(f"\nWritten to {out}. {outcome}.\nOpen {out / 'report.html'} for the plots.")


def _parse_settings(pairs: list[str]) -> dict[str, Any]:
    """Return `--set KEY=VALUE` pairs as settings. `where.site=A` may be given again for B."""
    settings: dict[str, Any] = {}
    where: dict[str, list[str]] = {}
    for pair in pairs:
        compared = re.sub(r"^(where\.[^=<>≤≥]+)(?=[<>≤≥])", r"\1=", pair)  # `a>5` is `a=>5`
        key, equals, value = (part.strip() for part in compared.partition("="))
        if not equals:
            raise InputError(f"{pair}: write KEY=VALUE, such as min_trees=6 or where.site=A.")
        if key.startswith("where."):
            where.setdefault(key.removeprefix("where."), []).append(value)
        else:
            settings[key] = value
    return settings | ({"where": where} if where else {})
