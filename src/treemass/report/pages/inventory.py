"""An inventory's page: the stock with its intervals, then what it rests on."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from treemass.report import wording
from treemass.report.figures import inventory as figures
from treemass.report.pages import inventory_text as words
from treemass.report.pages.inventory_trail import trail_panel
from treemass.report.pages.render import Page, render
from treemass.report.parts import columns as c
from treemass.report.parts.equation_tables import used_equations_table
from treemass.report.parts.next_steps import next_steps
from treemass.report.parts.problems import PROBLEM_COLUMNS, problems_table
from treemass.report.reading import Row, records
from treemass.report.stage import Stage
from treemass.report.wording import MASSES, SOURCES
from treemass.schemas.estimate_fields import FILES

_PLACES = (c.text("site", "Site"), c.text("stratum", "Stratum"), c.text("plot", "Plot"))
_CENSUS = c.shown("census", "Census", str, "label")
_LACKING = c.count_if_any("n_unestimated", "No estimate")
_ENDS = ("", "_lo", "_hi")
# Of the widest tables only these are read, since an estate may have 20,000 plots.
_OF_PLACES = {
    *("site", "stratum", "plot", "census", "n_plots", "n_trees", "n_unestimated", "area_ha"),
    *("plot_area_ha", "basal_area_m2_ha", "basal_area_height_cm", "listed_agb_t"),
    *("reported_agb_t_ha", "latitude_deg", "longitude_deg"),
    *(f"{name}{end}" for name in ("agb_t_ha", "co2e_t_ha", "co2e_t") for end in _ENDS),
}
_OF_CHANGE = {
    *("scope", "site", "stratum", "census_from", "census_to", "years", "paired", "n_plots"),
    *(f"{name}_change_t_ha{end}" for name in ("agb", "co2e") for end in _ENDS),
    *(f"co2e_change_t_ha_yr{end}" for end in _ENDS),
    *(f"agb_{name}_t_ha" for name in figures.PARTS_OF_CHANGE),
    *("agb_equation_step_t_ha", "agb_missed_t_ha"),
}
_ERROR_SOURCES = {
    "sampling": "Sampling between plots",
    "site": "Using equations at a new site",
    "coefficients": "The equations' coefficients",
    "residual": "Plants' scatter about their equations",
    "measurement": "Measurement",
}


def inventory_page(stage: Stage, root: str | None, extra_files: Mapping[str, str]) -> Page:
    files = {**extra_files, **{f"{n}.csv": FILES.get(f"{n}.csv", "") for n in stage.offered}}
    content = inventory_content(stage, root) | {"trail": trail_panel(stage, root)}
    return render("inventory.html", root=root, files=files, **content)


def inventory_content(stage: Stage, root: str | None) -> Row:
    """Return the page's tables, drawings and text, by their names in its template."""
    about, stocks = stage.summary, stage.stocks
    scope, unit = ("estate", "t_ha") if about["has_plot_areas"] else ("listed", "t")
    latest = records(stage.at_latest(stocks))[0]

    def at_latest(name: str) -> pd.DataFrame:
        return stage.at_latest(stage.read(name, scope=scope))

    plots, equations = stage.read("plots", _OF_PLACES), stage.read("equations")
    sizes, errors = at_latest("size_classes"), at_latest("uncertainty")
    change = stage.read("change", _OF_CHANGE)
    change = pd.concat([change[change["scope"] == name] for name in _change_scopes(about, change)])
    return {
        "about": about,
        "latest": latest,
        "front": stage.front,
        "censuses": _stocks_table(stocks, unit, stage.link(scope)),
        "reported": _reported_table(stocks, unit, stage.link(scope)),
        "places": _places_tables(stage, plots),
        "plots_figure": figures.plots_figure(plots, latest["census"]),
        "species": _species_table(at_latest("species"), stage.link("species")),
        "sizes": _sizes_table(sizes, stage.link("size_classes")),
        "sizes_figure": figures.sizes_figure(sizes, is_per_ha=about["has_plot_areas"]),
        "components": _components_table(at_latest("components"), stage.link("components")),
        "change": _change_table(change, stage.link("change")),
        "change_figure": figures.change_figure(stocks, unit, change),
        "errors": _errors_table(errors, stage.link("uncertainty")),
        "errors_figure": figures.errors_figure(errors, _ERROR_SOURCES),
        "precision": next(iter(records(at_latest("precision"))), None),
        "next_steps": next_steps(stage.read("next_steps"), stage.link("next_steps")),
        "levels": _levels_table(at_latest("levels"), stage.link("levels")),
        "sources": _sources_table(latest, stage.link(scope)),
        "equations": used_equations_table(
            equations, stage.equations, root, stage.link("equations")
        ),
        "flags": c.table(
            stage.read("flags"),
            [
                c.code("flag", "Flag"),
                c.sentence("meaning", "Meaning"),
                c.count("n_flagged", "Plants"),
            ],
            stage.link("flags"),
        ),
        "problems": problems_table(stage.read("problems", PROBLEM_COLUMNS), stage.link("problems")),
        "methods": words.methods(stage, equations),
        "references": words.references(about, equations),
    }


def _stocks_table(stocks: pd.DataFrame, unit: str, download: str | None) -> c.Table:
    in_unit = unit.replace("_", "/")
    masses = [c.number(f"{name}_{unit}", head, in_unit) for name, head in MASSES.items()]
    if (stocks[f"dead_agb_{unit}"] > 0).any():
        masses.append(c.number(f"dead_agb_{unit}", "Dead, not in total", in_unit))
    counts = [c.count("n_plots", "Plots"), c.count("n_trees", "Plants"), _LACKING]
    return c.table(stocks, [_CENSUS, *masses, *counts], download)


def _reported_table(stocks: pd.DataFrame, unit: str, download: str | None) -> c.Table:
    ours, theirs, in_unit = f"agb_{unit}", f"reported_agb_{unit}", unit.replace("_", "/")
    rows = stocks[stocks[theirs] > 0]
    covered = rows[ours] * rows["agb_share_reported"]
    columns = [
        _CENSUS,
        c.number(ours, "treemass", in_unit),
        c.number(theirs, "Reported", in_unit),
        c.share("agb_share_reported", "Mass with a reported figure"),
        c.percent("difference_pct", "Difference in those plants", signed=True),
    ]
    return c.table(
        rows.assign(difference_pct=100 * (covered / rows[theirs] - 1)), columns, download
    )


def _basal_area(rows: pd.DataFrame) -> list[c.PageColumn]:
    """Basal areas at different heights do not compare, so the height is always stated."""
    heights = rows["basal_area_height_cm"].dropna().unique()
    if len(heights) == 1:
        return [c.number("basal_area_m2_ha", "Basal area", f"m²/ha at {heights[0]:g} cm")]
    height = c.shown("basal_area_height_cm", "at", "{:g} cm".format, "number")
    return [c.number("basal_area_m2_ha", "Basal area", "m²/ha"), height]


def _places_tables(stage: Stage, plots: pd.DataFrame) -> dict[str, c.Table]:
    censuses = stage.summary["censuses"]

    def places(name: str, rows: pd.DataFrame) -> c.Table:
        columns = [
            *_PLACES,
            _CENSUS,
            c.number("co2e_t_ha", "CO₂-e", "t/ha"),
            c.number("co2e_t", "CO₂-e", "t"),
            c.number("agb_t_ha", "Above ground", "t/ha"),
            c.number("reported_agb_t_ha", "As reported", "t/ha"),
            c.count("n_plots", "Plots"),
            c.shown("area_ha", "Area", wording.short, "number", "ha"),
            c.shown("plot_area_ha", "Area", wording.short, "number", "ha"),
            c.count("n_trees", "Plants"),
            _LACKING,
            *_basal_area(rows),
        ]
        if rows["agb_t_ha"].isna().any():
            columns.append(c.number("listed_agb_t", "Above ground", "t in measured plants"))
        latest_first = np.argsort(
            -pd.Index(censuses).get_indexer(pd.Index(rows["census"])), kind="stable"
        )
        return c.table(rows.iloc[latest_first], columns, stage.link(name), unfolded=6)

    found = {}
    if plots["stratum"].nunique() > 1:
        found["By stratum"] = places("strata", stage.read("strata", _OF_PLACES))
    if stage.summary["n_sites"] > 1:
        found["By site"] = places("sites", stage.read("sites", _OF_PLACES))
    if plots[["site", "stratum", "plot"]].notna().any(axis=None):
        found["By plot"] = places("plots", plots)
    if stage.summary["n_stands"] and stage.link("stands"):
        masses = [c.number(f"{name}_t_ha", MASSES[name], "t/ha") for name in ("agb", "total")]
        labels = [*_PLACES, _CENSUS, c.text("species", "Species")]
        columns = [*labels, *masses, c.code("agb_equation_id", "Equation")]
        found["Stands known by basal area or volume"] = c.table(
            stage.read("stands"), columns, stage.link("stands")
        )
    return found


def _breakdown(rows: pd.DataFrame) -> list[c.PageColumn]:
    masses = [c.number("agb_t_ha", "Above ground", "t/ha"), c.number("co2e_t_ha", "CO₂-e", "t/ha")]
    if rows["agb_t_ha"].isna().all():
        masses = [c.number("listed_agb_t", "Above ground", "t")]
    counts = [c.count("n_live_trees", "Live plants"), c.number("trees_ha", "Density", "per ha")]
    return [*counts, *masses, c.share("agb_share", "Share above ground")]


def _species_table(rows: pd.DataFrame, download: str | None) -> c.Table:
    name = c.made("Species", lambda row: row["species"] or "No name")
    return c.table(rows, [name, *_breakdown(rows)], download, unfolded=8)


def _sizes_table(rows: pd.DataFrame, download: str | None) -> c.Table:
    height = c.shown("diameter_height_cm", "Measured at", "{:g} cm".format)
    size = c.made("Diameter", figures.size_class, unit="cm")
    return c.table(rows, [size, height, *_breakdown(rows)], download)


def _components_table(rows: pd.DataFrame, download: str | None) -> c.Table:
    columns = [
        c.words("component", "Part"),
        c.number("mass_t_ha", "Dry mass", "t/ha"),
        c.number("mass_t", "Dry mass", "t"),
        c.share("agb_share_covered", "Mass with such an equation"),
    ]
    return c.table(rows, columns, download)


def _change_scopes(about: Row, change: pd.DataFrame) -> list[str]:
    if change["stratum"].nunique() > 1:
        return ["estate", "stratum"]
    return ["estate", "site"] if about["n_sites"] > 1 else ["estate"]


def _change_table(rows: pd.DataFrame, download: str | None) -> c.Table:
    columns = [
        c.made("Where", lambda row: row["stratum"] or row["site"] or "All plots"),
        c.made("Period", lambda row: f"{row['census_from']} to {row['census_to']}", "label"),
        c.fixed("years", "Years", 1),
        c.yes_no("paired", "Same plots"),
        c.number("agb_change_t_ha", "Above ground", "t/ha"),
        c.number("co2e_change_t_ha", "CO₂-e", "t/ha"),
        c.number("co2e_change_t_ha_yr", "CO₂-e", "t/ha a year"),
    ]
    if rows["agb_equation_step_t_ha"].abs().gt(0).any():
        head = "Above ground, from changes of equation"
        columns.append(c.number("agb_equation_step_t_ha", head, "t/ha"))
    if "agb_missed_t_ha" in rows and rows["agb_missed_t_ha"].gt(0).any():
        columns.append(c.number("agb_missed_t_ha", "Left out, as not measured twice", "t/ha"))
    return c.table(rows, columns, download, unfolded=8)


def _errors_table(rows: pd.DataFrame, download: str | None) -> c.Table:
    sources = _ERROR_SOURCES | {"combined": "All sources together"}
    by_source = rows.set_index("quantity")[[f"{name}_sd_pct" for name in sources]].T
    masses = [c.percent(name, MASSES[name]) for name in ("agb", "bgb", "total", "carbon")]
    by_source = by_source.assign(source=list(sources.values())).dropna(thresh=2)
    return c.table(by_source, [c.text("source", "Source"), *masses], download)


def _sources_table(latest: Row, download: str | None) -> c.Table:
    pools = ("agb", "bgb")
    rows = [
        {"source": label, **{pool: latest.get(f"{pool}_share_{source}") for pool in pools}}
        for source, label in SOURCES.items()
        if latest.get(f"agb_share_{source}") is not None
    ]
    columns = [c.text("source", "Rests on"), *(c.share(pool, MASSES[pool]) for pool in pools)]
    return c.table(pd.DataFrame(rows), columns, download)


def _levels_table(rows: pd.DataFrame, download: str | None) -> c.Table:
    columns = [
        c.words("level", "Equations"),
        c.number("agb_t_ha", "Above ground", "t/ha"),
        c.number("agb_t", "Above ground", "t"),
        c.percent("difference_pct", "Difference", signed=True),
        c.share("agb_share_covered", "Mass with such an equation"),
    ]
    return c.table(rows, columns, download)
