"""`treemass fit`: equations from harvested trees."""

from __future__ import annotations

import re
import textwrap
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
    SkipBadRows,
    Unit,
    flags_given,
)
from treemass.cli.report_writer import report_writer
from treemass.errors import InputError

if TYPE_CHECKING:
    from treemass.pipeline.stages.fit import FitResult

_MOST_SHOWN = 12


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
) -> None:
    """Fit and validate biomass equations, and say which to use."""
    flags = flags_given(locals())
    with report_writer("fit") as write_report:
        from treemass.pipeline.commands.output_folder import OutputFolder
        from treemass.pipeline.entries.fit import run_fit
        from treemass.pipeline.entries.request import Request
        from treemass.pipeline.stages.fit import write_fit

        with OutputFolder(out, "fit", [file]).writing() as scratch, console.progress() as progress:
            filters = [f"where.{condition}" for condition in flags.pop("where", [])]
            options = _parse_settings([*flags.pop("setting", []), *filters]) | flags
            result = run_fit(Request(file, options, progress=progress))
            write_fit(result, scratch)
            write_report(scratch)
    _show(result, out)
    console.say(f"Open {out / 'report.html'} for the plots.")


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


def _show(result: FitResult, out: Path) -> None:
    summary, equations = result.summary, result.equations
    simulated = " (simulated)" if summary["simulated"] else ""
    console.say(
        f"{summary['name']}{simulated}: {summary['n_trees_used']:,} of {summary['n_trees']:,} "
        f"{summary['per']}s used. ln {summary['response']} = a + b ln x"
        + "".join(f" + {c} ln {x}" for c, x in (("c", "x2"), ("d", "x3")) if equations[c].count())
    )
    console.say()
    shown = equations.head(_MOST_SHOWN).assign(
        x=lambda t: t.apply(_predictors, axis=1),
        factor=lambda t: t["correction_factor"].where(t["correction"] == "snowdon"),
    )
    numbers = [name for name in ("a", "b", "c", "d", "factor", "r2", "rsd") if shown[name].count()]
    shown[numbers] = shown[numbers].map("{:.3f}".format)
    columns = ["group", "n", "x", *numbers, "status"]
    console.show_table(columns, shown[columns].itertuples(index=False))
    if len(equations) > _MOST_SHOWN:
        console.say(f"and {len(equations) - _MOST_SHOWN:,} more in equations.csv")
    if (correction := summary["settings"]["correction"]) != "none":
        how = "`factor`" if "factor" in numbers else f"the `{correction}` correction"
        console.say(f"A prediction is exp(ln {summary['response']}) times {how}.")
    if summary["groups_verdict"]:
        _paragraph(summary["groups_verdict"])
    advice = [row for row in summary["recommendations"] if row["response"] == summary["response"]]
    if len(advice) > _MOST_SHOWN:
        _paragraph("recommendations.csv says which equation to use for each group, and why.")
    else:
        for row in advice:
            _paragraph(f"{row['group']}: {row['reason']}")
    if (published := result.tables.get("published")) is not None:
        asked = published[published.equation_id.isin(summary["settings"]["check"])]
        for _, test in asked.head(_MOST_SHOWN).iterrows():
            _paragraph(f"{test.equation_id} on {test.group}: {test.explanation}")
    for name, finding in summary["findings"].items():
        _paragraph(f"{finding} See {name}.csv.")
    _show_problems(result)
    any_usable = len(result.tables["recommended"]) > 0
    outcome = "recommended.csv holds the equations to use" if any_usable else "None can be used"
    console.say(f"Written to {out}. {outcome}.")


def _predictors(equation: Any) -> str:
    if equation["form"] == "ln":
        return ", ".join(equation[["x1", "x2", "x3"]].dropna())
    density = "density in g/cm3 * " if equation["form"] == "ln_rho_d2h" else ""
    return f"{density}{equation['x1']}^2 * height_m"


def _paragraph(text: str) -> None:
    console.say("\n" + textwrap.fill(text, 100, break_on_hyphens=False, break_long_words=False))


def _show_problems(result: FitResult) -> None:
    from treemass.core.problems import unread_columns

    console.say()
    if unread := unread_columns(result.problems):
        console.say(unread)
    serious = result.problems[result.problems.severity != "note"]
    kinds = serious.groupby("message", sort=False).row
    for message, rows in list(kinds)[:5]:
        numbers = rows.dropna().astype(str)
        where = f"Row{'s' * (len(numbers) > 1)} {', '.join(numbers.head(5))}"
        more = f" and {len(numbers) - 5:,} more" if len(numbers) > 5 else ""
        console.warn(f"{where}{more}: {message}" if len(numbers) else str(message))
    if len(result.problems):
        notes = len(result.problems) - len(serious)
        console.warn(f"See problems.csv. Warnings: {len(serious):,}. Notes: {notes:,}.")
