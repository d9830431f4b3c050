"""Sheets that have only one sensible reading. They are not tuned to the checks."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from sheets.extras import draw_extras
from sheets.sheet import Sheet, live_mass_t, mass_kg, only_where_it_changes, pick, true_plants
from sheets.survey import Design, draw_design, draw_stems

_HEADERS = {
    "plot": ["Plot", "plot", "Plot ID", "Plot No.", "PLOT", "plot_id", "Quadrat"],
    "census": ["Census", "Year", "Survey year"],
    "date": ["Date", "Survey date", "date"],
    "area_ha": ["Plot area (ha)", "plot_area_ha", "Plot size (ha)"],
    "tree": ["Tree", "Tree No", "Tag", "tree_id", "Tree #", "Plant ID"],
    "stem": ["Stem", "Stem No", "stem_id"],
    "species": ["Species", "species", "Scientific name", "Taxon", "Spp"],
    "dbh_cm": ["DBH (cm)", "DBH", "dbh_cm", "DBHOB (cm)", "DBH cm", "Diameter at 1.3 m (cm)"],
    "height_m": ["Height (m)", "Ht (m)", "height_m"],
    "status": ["Status", "Live/Dead", "Tree status"],
}
_TITLES = ["Carbon plots, Glenview", "Tree inventory, autumn 2021", "Woodland monitoring: raw data"]
_FOOTNOTES = ["DBH measured over bark at 1.3 m", "Entered by KL, checked by JB"]
_FOOTNOTES += ["Stems under 2.5 cm were not measured", "Diameters taken with a diameter tape"]
_SORTED_BY = {
    "as measured": [],
    "by size": ["dbh_cm"],
    "by size in plots": ["visit", "place", "dbh_cm"],
    "by species": ["species"],
    "by species in plots": ["visit", "place", "species"],
    "by an extra": ["extra 0"],
    "by plot": ["plot"],
}


def plain_inventory(random: Generator, **fixed: Any) -> Sheet:
    """Return an inventory whose design has the `fixed` values."""
    design = draw_design(random, **fixed)
    stems = _with_labels(random, design, draw_stems(random, design))
    has_empty_plot = design.has_empty_plot and design.n_plots > 2 and design.n_visits == 1
    n_plots = stems["place"][stems["visit"] == design.n_visits - 1].nunique() + has_empty_plot
    area_ha = float(stems["area_ha"].iloc[0])
    sheet = Sheet(
        stems,
        {name: pick(random, _HEADERS[name]) for name in _columns_written(design)},
        truth=live_mass_t(stems) / (1 if design.area == "unknown" else n_plots * area_ha),
        area_setting_ha=area_ha if design.area == "setting" else None,
        title=pick(random, _TITLES) if random.random() < 0.2 else "",
        footnote=pick(random, _FOOTNOTES) if random.random() < 0.15 else "",
        layout=f"{design.n_plots} plots, {design.n_visits} visits, tags {design.tags}, "
        f"stems {design.stems}, area {design.area}, {design.order}",
        plants=true_plants(stems),
    )
    numbered = pick(random, ["DBH{}", "DBH {} (cm)", "dbh_{}"])
    if design.stems == "columns":
        _put_in_columns(sheet, "stem", ["visit", "plant"], numbered)
    if design.has_visits_in_columns:
        del sheet.headers["census"]
        _put_in_columns(sheet, "census", ["plant"], numbered)
    extras = draw_extras(random, sheet.rows, design.n_extras)
    for at, (header, values) in enumerate(extras.items()):
        sheet.add(f"extra {at}", header, values)
    sort_rows(random, sheet, design.order)
    if extras and design.order == "as measured" and random.random() < 0.15:
        sheet.rows["extra 0"] = only_where_it_changes(sheet.rows["extra 0"])
    if has_empty_plot:
        add_plots_without_plants(sheet, 1, species=pick(random, ["No trees", "nil", "empty"]))
    return sheet


def plain_harvest(random: Generator) -> Sheet:
    n_trees = int(random.integers(12, 61))
    design = draw_design(random, n_plots=1, plants_per_plot=n_trees, n_visits=1, stems="single")
    trees = draw_stems(random, design)
    trees["agb_kg"] = (mass_kg(trees["dbh_cm"]) * random.lognormal(0, 0.15, len(trees))).round(2)
    trees["tree"] = trees["number"]
    headers = {name: pick(random, _HEADERS[name]) for name in ("tree", "species", "dbh_cm")}
    headers["agb_kg"] = pick(random, ["AGB (kg)", "Above-ground dry mass (kg)", "agb_kg", "AGB"])
    return Sheet(trees, headers, truth=trees["agb_kg"].sum() / 1000, is_harvest=True)


def sort_rows(random: Generator, sheet: Sheet, order: str) -> None:
    if order == "shuffled":
        sheet.rows = sheet.rows.sample(frac=1, random_state=random)
    elif keys := [key for key in _SORTED_BY[order] if key in sheet.rows]:
        sheet.rows = sheet.rows.sort_values(keys, kind="stable")


def add_plots_without_plants(sheet: Sheet, n_plots: int, **cells: str) -> None:
    last = sheet.rows.iloc[-1]
    names = [f"{last['prefix']}{sheet.rows['place'].max() + 2 + at}" for at in range(n_plots)]
    added = pd.DataFrame({"plot": names, **last[["area_ha", "census", "date"]], **cells})
    sheet.rows = pd.concat([sheet.rows.astype(object), added], ignore_index=True)


def _columns_written(design: Design) -> list[str]:
    is_written = {
        "plot": design.has_plot_column,
        "census": design.n_visits > 1 and not design.has_dates,
        "date": design.has_dates,
        "area_ha": design.area == "column",
        "tree": design.tags != "none",
        "stem": design.stems == "numbered rows",
        "height_m": design.has_heights,
        "status": design.dead_share > 0,
    }
    return [name for name in _HEADERS if is_written.get(name, True)]


def _with_labels(random: Generator, design: Design, stems: pd.DataFrame) -> pd.DataFrame:
    prefix = pick(random, ["", "", "P", "GV-"])
    live, dead = pick(random, [("Live", "Dead"), ("L", "D"), ("alive", "dead"), ("A", "D")])
    days = pd.to_timedelta(stems["visit"] * 3 * 365 + stems["place"] // 3, unit="D")
    largest_cm = stems.groupby(["visit", "plant"])["dbh_cm"].transform("max")
    return stems.assign(
        prefix=prefix,
        plot=prefix + (stems["place"] + 1).astype(str),
        census=2015 + 3 * stems["visit"],
        date=(pd.Timestamp("2015-03-16") + days).dt.strftime(pick(random, ["%F", "%d/%m/%Y"])),
        tree=stems["number"] if design.tags == "restart" else stems["plant"] + 101,
        height_m=(1.3 + random.uniform(1, 1.8) * largest_cm**0.7).round(1),
        status=np.where(stems["is_dead"], dead, live),
    )


def _put_in_columns(sheet: Sheet, across: str, keys: list[str], header_format: str) -> None:
    """Keep one row for each value of `keys`, with a column of sizes for each value of `across`."""
    sizes_cm = sheet.rows.pivot(index=keys, columns=across, values="dbh_cm")
    sheet.rows = sheet.rows.drop_duplicates(keys).sort_values(keys, ignore_index=True)
    del sheet.headers["dbh_cm"]
    for each in sizes_cm:
        sheet.add(f"{across} {each}", header_format.format(each), sizes_cm[each].to_numpy())
