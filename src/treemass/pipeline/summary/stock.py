"""An estimate's figures as every front shows them: the stock, the change and what they rest on."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from treemass.core.wording import counted, decimals_for, listed, rounded, share, some_of
from treemass.inventory.calibration.felled import FelledTrees
from treemass.inventory.engine import Tables
from treemass.inventory.settings import EstimateSettings

Row = dict[str, Any]

_MASSES = {"co2e": "CO2-e", "carbon": "Carbon", "total": "Total biomass"}
_MASSES |= {"agb": "Above ground", "bgb": "Below ground", "dead_agb": "Dead, not in total"}
_SHARES = {
    "extrapolated": "plants larger or smaller than any that were weighed for their equation",
    "converted": "plants whose diameter was converted from another height of measurement",
    "no_diameter": "plants that were measured by height or crown alone",
    "generic": "species that have no equation of their own",
}
_WHOSE = {
    "printed": "printed equations",
    "treemass": "treemass's own fits, which no paper prints",
    "own": "your own equations",
}
_MANY_SITES = 5


def _censuses(tables: Tables) -> pd.DataFrame:
    """Return the censuses that have an estimate, or else all: per hectare if there are areas."""
    if len(with_areas := tables.estate.dropna(subset="agb_t_ha")):
        return with_areas
    return tables.listed if (estimated := tables.listed.dropna(subset="agb_t")).empty else estimated


def _rows(table: pd.DataFrame) -> list[Row]:
    return [{str(name): cell for name, cell in row.items()} for row in table.to_dict("records")]


def latest_census(tables: Tables) -> Row:
    return _rows(_censuses(tables).tail(1))[0]


def _figure(label: str, row: Row, column: str, per: float = 1) -> Row | None:
    """Return a number and its 95% limits, both in full and in the one rounding."""
    value, low, high = (row.get(column + end, math.nan) / per for end in ("", "_lo", "_hi"))
    if math.isnan(value):
        return None
    decimals, has_limits = decimals_for(value), not math.isnan(low)
    limits = f"{rounded(low, decimals)} to {rounded(high, decimals)}" if has_limits else ""
    numbers = {"low": low, "high": high} if has_limits else {"low": None, "high": None}
    text = {"text": rounded(value), "limits": limits}
    return {"label": label, "value": value, **numbers, **text}


def _masses(row: Row, unit: str) -> dict[str, Row]:
    found = {name: _figure(label, row, f"{name}_{unit}") for name, label in _MASSES.items()}
    return {n: each for n, each in found.items() if each and (each["value"] or n != "dead_agb")}


def stocks(tables: Tables) -> list[Row]:
    """Return each census's masses per hectare and in tonnes, with the latest last."""
    found, listed_at = [], tables.listed.set_index(tables.listed["census"].fillna(""))
    for row in _rows(_censuses(tables)):
        census = row["census"] if isinstance(row["census"], str) else None
        area_ha = None if math.isnan(row.get("area_ha", math.nan)) else row["area_ha"]
        in_tonnes = row if area_ha else _rows(listed_at.loc[[census or ""]])[0]
        found.append(
            {
                "census": census,
                "area_ha": area_ha,
                "per_ha": _masses(row, "t_ha"),
                "tonnes": _masses(in_tonnes, "t") if area_ha or row["n_trees"] else {},
                "tonnes_in": f"on {area_ha:,g} ha" if area_ha else "in the measured plants",
            }
        )
    return found


def changes(tables: Tables) -> list[Row]:
    """Return each period's change in CO2-e, and the plots and area that it covers."""
    found = []
    for row in _rows(tables.change[tables.change["scope"] == "estate"]):
        ends = tables.plots[tables.plots["census"].isin([row["census_from"], row["census_to"]])]
        n_plots = len(ends[["site", "stratum", "plot"]].drop_duplicates())
        covers = "from different plots at each census"
        if row["paired"]:
            covers = f"from the {counted(row['n_plots'], 'plot')} measured at both censuses"
            covers += f", of {n_plots:,} in all" if n_plots > row["n_plots"] else ""
        if row["area_ha"] > 0:
            covers = f"on {row['area_ha']:,g} ha, {covers}"
        figures = {
            "t": _figure("t", row, "co2e_change_t"),
            "t_yr": _figure("t a year", row, "co2e_change_t", per=row["years"] or math.nan),
            "t_ha": _figure("t/ha", row, "co2e_change_t_ha"),
            "t_ha_yr": _figure("t/ha a year", row, "co2e_change_t_ha_yr"),
        }
        period = {"from": row["census_from"], "to": row["census_to"], "covers": covers}
        found.append(period | {"co2e": {unit: each for unit, each in figures.items() if each}})
    return found


def calibration(tables: Tables, felled: FelledTrees | None) -> Row:
    notes = tables.problems["message"][tables.problems["code"] == "calibrated"]
    if felled is None or notes.empty:
        text = "The estimate is not calibrated on trees felled at the site."
        return {"harvest": None, "n_trees": 0, "text": text}
    text = f"The estimate is calibrated on {counted(len(felled.plants), 'felled tree')} of "
    details = " ".join(notes) if len(notes) <= 2 else "problems.csv has each site's result."
    return {
        "harvest": felled.name,
        "n_trees": len(felled.plants),
        "text": f"{text}{felled.name}. {details}",
    }


def basis(tables: Tables) -> list[str]:
    """Return sentences on the equations that the latest mass above ground rests on."""
    latest = latest_census(tables)
    shares = {name: latest[f"agb_share_{name}"] for name in (*_WHOSE, *_SHARES)}
    whose = [
        f"{share(shares[name])} on {text}" for name, text in _WHOSE.items() if shares[name] > 0
    ]
    lines = [f"The live mass above ground rests {listed(whose)}."] if whose else []
    for name, plants in _SHARES.items():
        if shares[name] > 0:
            lines.append(f"{share(shares[name])} of the mass is in {plants}.")
    unit = "t_ha" if "agb_t_ha" in latest else "t"
    if not math.isnan(reported := latest[f"reported_agb_{unit}"]):
        amount = f"{rounded(reported)} {unit.replace('_', '/')}"
        lines.append(f"The sheet's own figures for the mass above ground come to {amount}.")
    if len(suspect := tables.equations.query("status == 'suspect'")["equation_id"].unique()):
        lines.append(f"These equations are marked suspect: {some_of(suspect, 10)}.")
    return lines


def limits(tables: Tables, settings: EstimateSettings) -> Iterator[str]:
    """Yield what the latest figures and their intervals leave out, by the design of the survey."""
    latest, last = latest_census(tables), tables.estate["census"].iloc[-1]
    if isinstance(last, str) and last != latest["census"]:
        yield f"The latest census, {last}, has no estimate, so an earlier one is shown."
    if missed := _places_missed(tables, latest["census"]):
        yield (
            f"These figures leave out {some_of(missed, 5)}, for want of an estimate at this "
            "census. To total places surveyed at different times, give their rows one census."
        )
    if not settings.draws:
        yield "No intervals were drawn, because `draws` is 0."
        return
    if not latest.get("sampling_error_included", True):
        yield (
            "The intervals lack the error of sampling where a stratum has one plot, so they are "
            "too narrow for any area beyond that plot."
        )
    if (n_sites := tables.sites["site"].nunique()) >= _MANY_SITES:
        yield (
            f"The intervals take the equations to err independently at the {n_sites:,} sites, so "
            "they are too narrow if those sites are much alike."
        )


def _places_missed(tables: Tables, census: object) -> list[str]:
    """Return the sites and strata that have an estimate at other censuses only."""
    missed: list[str] = []
    for table, place in ((tables.sites, "site"), (tables.strata, "stratum")):
        rows = table.dropna(subset=[place, "census"])
        rows = rows.dropna(subset=["agb_t_ha", "listed_agb_t"], how="all")
        missed += rows[place][~rows[place].isin(rows[place][rows["census"] == census])].tolist()
    return list(dict.fromkeys(missed))
