"""`treemass estimate`: biomass and carbon from an inventory."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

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
    Unit,
    flags_given,
)
from treemass.cli.report_writer import report_writer
from treemass.core.wording import counted, decimals_for

if TYPE_CHECKING:
    from collections.abc import Hashable, Mapping

    import pandas as pd

    from treemass.pipeline.stages.estimate import EstimateTotals

    Row = Mapping[Hashable, Any]

_MOST_SHOWN = 6
_NAMES = {"agb": "Above ground", "bgb": "Below ground", "total": "Total"}
_NAMES |= {"carbon": "Carbon", "co2e": "CO2-e", "dead_agb": "Dead, not in total"}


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
) -> None:
    """Estimate biomass and carbon, with intervals and the equation behind each plant."""
    options = flags_given(locals())
    with report_writer("estimate") as write_report:
        from treemass.pipeline.commands.output_folder import OutputFolder
        from treemass.pipeline.entries.estimate import run_estimate
        from treemass.pipeline.entries.request import Request

        folder = OutputFolder(out, "estimate", [file, *(equations or ())])
        with folder.writing() as scratch, console.progress() as progress:
            totals = run_estimate(Request(file, options, progress=progress), scratch)
            write_report(scratch)
    shown_codes = _show(totals)
    _show_problems(totals.problems, shown_codes)
    console.say(f"\nWritten to {out}. Open report.html.")


def _show(totals: EstimateTotals) -> set[str]:
    """Print the totals and changes, each with its caveats, and return those caveats' codes."""
    summary, shown_codes = totals.summary, set()

    def show_caveats(on: str, census: object = None) -> None:
        for caveat in summary["caveats"]:
            if (caveat["on"], caveat["census"]) == (on, census):
                console.say(f"Caution: {caveat['text']}")
                shown_codes.add(caveat["code"])

    counts = {"stem": "n_stems", "plant": "n_trees", "stand": "n_stands"}
    counts |= {"plot": "n_plots"} if totals.plots["plot"].notna().any() else {}
    parts = [counted(summary[key], noun) for noun, key in counts.items() if summary[key]]
    simulated = " (simulated)" if summary["simulated"] else ""
    console.say(f"{summary['name']}{simulated}: {', '.join(parts)}.")
    if totals.equations["simulated"].any() and not summary["simulated"]:
        console.say("Its equations come from simulated trees: do not use these figures.")
    table = totals.estate if summary["has_plot_areas"] else totals.listed
    for row in table.tail(_MOST_SHOWN).to_dict("records"):
        _show_census(row, has_limits=summary["settings"]["draws"] > 0)
        show_caveats("total", row["census"])
    show_caveats("total")
    changes = totals.change[totals.change["scope"] == "estate"]
    for row in changes.tail(_MOST_SHOWN).to_dict("records"):
        unit, name = "t/ha a year", "co2e_change_t_ha_yr"
        if math.isnan(row["years"]):
            unit, name = "t/ha", "co2e_change_t_ha"
        period = f"{row['census_from']} to {row['census_to']}"
        console.say(f"\nChange in CO2-e, {period}: {_figure(row, name)} {unit}")
        show_caveats("change", row["census_to"])
    if len(changes):
        show_caveats("change")
    return shown_codes


def _show_census(row: Row, *, has_limits: bool) -> None:
    units = {"t_ha": "t/ha", "t": "t in the measured plants"}
    if "area_ha" in row:
        units["t"] = f"t on {row['area_ha']:,g} ha"
    units = {
        key: text for key, text in units.items() if not math.isnan(row.get(f"agb_{key}", math.nan))
    }
    census = row["census"] if isinstance(row["census"], str) else ""
    console.say()
    if not units:
        console.say(f"{census} No estimate.".strip())
        return
    names = [name for name in _NAMES if name != "dead_agb" or row[f"dead_agb_{next(iter(units))}"]]
    console.show_table(
        [census, *(text + " (95% interval)" * has_limits for text in units.values())],
        ([_NAMES[name], *(_figure(row, f"{name}_{unit}") for unit in units)] for name in names),
    )
    if row[f"agb_{next(iter(units))}"] > 0:
        shares = (
            f"{row[f'agb_share_{n}']:.0%} {n}" for n in ("generic", "converted", "extrapolated")
        )
        console.say(f"Above ground: {', '.join(shares)}.")
        whose = {"printed": "printed", "treemass": "fitted by treemass", "own": "your own"}
        shares = (f"{row[f'agb_share_{name}']:.0%} {text}" for name, text in whose.items())
        console.say(f"Its equations: {', '.join(shares)}.")
    if not math.isnan(reported := row[f"reported_agb_{(unit := next(iter(units)))}"]):
        console.say(f"Above ground as reported in the data: {reported:,.3f} {units[unit]}.")
    console.say(
        f"Without an estimate: {counted(row['n_unestimated'], 'plant')}. "
        f"Without a diameter: {counted(row['n_stems_unmeasured'], 'stem')}."
        + (f" Skipped: {counted(row['rows_skipped'], 'row')}." if row["rows_skipped"] else "")
    )
    if has_limits and not row.get("sampling_error_included", True):
        console.say("The intervals lack the error of sampling where a stratum has a single plot.")


def _figure(row: Row, name: str) -> str:
    value, low, high = (row[name + end] for end in ("", "_lo", "_hi"))
    decimals = decimals_for(value, 4)
    text = f"{value:,.{decimals}f}"
    return text if math.isnan(low) else f"{text} ({low:,.{decimals}f} to {high:,.{decimals}f})"


def _show_problems(problems: pd.DataFrame, shown_codes: set[str]) -> None:
    """Warnings, and the notes that concern the whole inventory."""
    from treemass.core.problems import unread_columns

    if unread := unread_columns(problems):
        console.say(f"\n{unread}")
    notes = problems["severity"] == "note"
    shown = problems[~notes | problems["code"].isin(["no_plot_area", "calibrated"])]
    shown = shown[~shown["code"].isin(shown_codes) | shown["row"].notna()]
    kinds = shown.groupby("message", sort=False).agg(
        row=("row", "first"), value=("value", "first"), n=("message", "size")
    )
    if len(problems):
        console.warn("")
    for message, kind in kinds.head(_MOST_SHOWN).astype(object).fillna("").iterrows():
        more = f" and {kind['n'] - 1:,} more" if kind["n"] > 1 else ""
        subject = [f"Row {kind['row']}{more}" if kind["row"] else "", kind["value"], str(message)]
        console.warn(": ".join(filter(None, subject)))
    if len(problems):
        found = f"{counted(int((~notes).sum()), 'warning')} and {counted(int(notes.sum()), 'note')}"
        console.warn(f"problems.csv lists {found}.")
