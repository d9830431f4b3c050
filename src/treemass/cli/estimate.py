"""`treemass estimate`: biomass and carbon from an inventory."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from treemass.cli import console
from treemass.cli.options import (
    Column,
    Figures,
    Ignore,
    OtherAnswer,
    Out,
    OwnEquations,
    SkipBadRows,
    Strict,
    Unit,
    flags_given,
)
from treemass.cli.report_writer import report_writer


def estimate(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table of stems, or a dataset.yaml.")
    ],
    out: Out,
    equation: Annotated[
        str | None, typer.Option(metavar="ID", help="Use this equation for every plant.")
    ] = None,
    equations: OwnEquations = None,
    papers_only: Annotated[
        bool | None,
        typer.Option("--papers-only", help="Use printed equations alone, and none of our fits."),
    ] = None,
    calibrate: Annotated[
        str | None,
        typer.Option(metavar="HARVEST", help="Trees that were felled where the inventory stands."),
    ] = None,
    fill_heights: Annotated[
        bool | None, typer.Option("--fill-heights", help="Fill in heights from others in the plot.")
    ] = None,
    ladder: Annotated[
        str | None, typer.Option(metavar="NAME", help="model (the default), or library.")
    ] = None,
    stand_type: Annotated[
        str | None, typer.Option(metavar="KIND", help="planted, natural, regrowth or rainforest.")
    ] = None,
    carbon_fractions: Annotated[
        str | None, typer.Option(metavar="NAME", help="fullcam takes carbon part by part.")
    ] = None,
    plot_area_ha: Annotated[
        float | None, typer.Option(metavar="X", help="Area of the plots that state none.")
    ] = None,
    out_of_range: Annotated[
        str | None, typer.Option(metavar="RULE", help="extrapolate (the default), cap or refuse.")
    ] = None,
    draws: Annotated[
        int | None, typer.Option(metavar="N", help="Draws for the intervals; 1000 by default.")
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="N", help="0 by default.")] = None,
    trees_csv: Annotated[
        bool | None, typer.Option("--trees-csv", help="Write the plants as trees.csv too.")
    ] = None,
    figures: Figures = None,
    column: Column = None,
    ignore: Ignore = None,
    unit: Unit = None,
    answer: OtherAnswer = None,
    latest_census: Annotated[
        bool | None, typer.Option("--latest-census", help="Total the latest census of each plot.")
    ] = None,
    skip_bad_rows: SkipBadRows = False,
    strict: Strict = None,
) -> None:
    """Estimate biomass and carbon, with intervals and the equation behind each plant."""
    options = flags_given(locals())
    with report_writer("estimate") as write_report:
        from treemass.pipeline.commands.output_folder import OutputFolder
        from treemass.pipeline.entries.estimate import run_estimate
        from treemass.pipeline.entries.request import Request
        from treemass.pipeline.summary.text import in_full

        folder = OutputFolder(out, "estimate", [file, *(equations or ())])
        with folder.writing() as scratch, console.progress() as progress:
            totals = run_estimate(Request(file, options, progress=progress), scratch)
            write_report(scratch)
    console.say(in_full(totals.summary, "command"))
    console.say(f"\nWritten to {out}. Open report.html.")
