"""`treemass init` and `treemass run`: the workflow in a folder of your own."""

import shlex
import textwrap
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from treemass.cli import console


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Folder of the new project.")],
) -> None:
    """Start a project: a folder with a config, an example inventory and a blank field sheet."""
    from treemass.pipeline.commands.run import add_starter_sheets, start_project

    start_project(folder)
    add_starter_sheets(folder)
    console.say(f"Started a project in {folder}. Fill in its field_sheet.csv, or try this:\n")
    console.say(f"  cd {shlex.quote(str(folder))}")
    console.say("  treemass estimate example_stems.csv --out carbon   # simulated trees")
    console.say("\n`treemass app` does the same in your browser.")
    console.say("`treemass add FILE`, then `treemass run`, builds a sheet into the whole report.")


def run(
    snakemake_options: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="TARGET",
            help="What to build, by default everything, and any of Snakemake's options, such as "
            "--cores 4, -n or --directory DIR.",
        ),
    ] = None,
    verbose: Annotated[bool, typer.Option("--verbose", help="Show Snakemake's own log.")] = False,
) -> None:
    """Build every data set, the catalogue, the audit and the report, in the current project."""
    from treemass.pipeline.commands.run import run_workflow

    with nullcontext(lambda *_: None) if verbose else console.progress(in_logs=True) as progress:
        outcome = run_workflow(snakemake_options or [], console.warn, progress, verbose=verbose)
    for finding in outcome.findings:
        if finding.refusal:
            console.warn(f"\n{finding.name} was refused:\n{textwrap.indent(finding.refusal, '  ')}")
        else:
            console.say(f"\n{finding.text}")
    if outcome.report or outcome.targets:
        console.say()
    if outcome.report and not outcome.findings:
        console.say("Only the shipped data sets are here. `treemass add FILE` adds your own.")
    if outcome.report and outcome.exit_code:
        console.warn("Everything else was built.")
    if outcome.waiting:
        console.say(f"Waiting for `treemass fetch`: {', '.join(outcome.waiting)}.")
    for target in outcome.targets:
        page = target / "index.html"
        console.say(f"Report: {page}" if page.is_file() else f"Results: {target}")
    if outcome.report:
        console.say(f"Report: {outcome.report}")
    raise typer.Exit(outcome.exit_code)
