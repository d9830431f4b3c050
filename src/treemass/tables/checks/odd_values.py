"""Warnings for values that are possible, but look like another unit or a slip."""

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats
from treemass.core.doubts import Doubt, Doubts, in_unit
from treemass.core.problems import about
from treemass.core.units import is_calendar_year
from treemass.core.vocabulary import COLUMNS, STEM_COLUMNS
from treemass.tables.columns.layout import header_key
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.rows.reshape import StemRows
from treemass.tables.rows.sample import RowSample
from treemass.tables.spec import TableSpec

# Well above the densest forests, whose plots reach about 300 m2/ha.
IMPOSSIBLE_BASAL_AREA_M2_HA = 400
_GIANT_CM = 400


def odd_values(block: StemRows, plan: ColumnPlan) -> Doubts:
    numbers = block.numbers
    if "latitude_deg" in numbers and _median(numbers["latitude_deg"]) > 0:
        yield Doubt(about("northern_latitude"), plan.header_of("latitude_deg"))
    if "age_years" in numbers:
        yield block.doubt(
            about("year_as_age"), is_calendar_year(numbers["age_years"]), "age_years", plan
        )
    for name in (name for name in STEM_COLUMNS if name in numbers):
        diameter_cm = _as_diameter(name, numbers[name])
        yield block.doubt(about("very_thick"), diameter_cm > _GIANT_CM, name, plan)
        if "height_m" in numbers:
            too_tall = (numbers["height_m"] > 25) & (numbers["height_m"] > 5 * diameter_cm)
            yield block.doubt(about("very_tall"), too_tall, "height_m", plan)


def other_units(sample: RowSample, plan: ColumnPlan, table: TableSpec, area_ha: object) -> Doubts:
    """Ask where an assumed unit gives what no forest has; warn where it is only unlikely.

    `area_ha` is the setting for the plots that state no area.
    """
    rows = sample.rows
    if "status" in rows:  # the dead are often broken short
        rows = rows[rows["status"] != "dead"]
    numbers = {str(n): rows[n].to_numpy() for n in rows.select_dtypes(float) if n in COLUMNS}
    found = {name: (*each, "") for name, each in _likelier_units(numbers).items()}
    basal_area = _basal_area_m2_ha(rows, area_ha) if sample.is_whole_plots else np.nan
    if basal_area > IMPOSSIBLE_BASAL_AREA_M2_HA:
        why = f", since no forest has {basal_area:,.0f} m2/ha of basal area"
        found |= {name: ("mm", True, why) for name in STEM_COLUMNS if name in numbers}
    if plan.export and any(source.unit == "mm" for source in plan.sources_of("dbh_cm")):
        # Some sites keep their network's layout, but in cm. No network tags stems below 1 cm.
        sizes = rows["diameter_cm"][rows["diameter_cm"] > 0]
        if (is_clear := (sizes < 1).mean() > 0.1) or (len(sizes) >= 100 and sizes.max() < 20):
            found["dbh_cm"] = "cm", bool(is_clear), ""
    stated = set(map(header_key, table.units))
    for name, (unit, is_clear, why) in found.items():
        columns = [name]
        if name in STEM_COLUMNS and name not in plan.columns:
            columns = ["diameter_cm", "girth_cm"]
        sources = [source for source in plan.sources if source.column in columns]
        headers = plan.headers_of(*columns)
        if not headers or stated & set(map(header_key, headers)) or sources[0].unit == unit:
            continue
        if sources[0].units[0] and name in STEM_COLUMNS and len(rows) < 10 and not is_clear:
            continue  # a few odd plants are no reason to doubt a unit that is written down
        problem = about(
            "likely_other_unit", header=headers[0], unit=unit, assumed=sources[0].unit, why=why
        )
        is_written = sources[0].units[0] is not None and not (plan.export and unit == "cm")
        choices, as_read = [in_unit(unit, *headers)], in_unit(sources[0].unit, *headers)
        yield Doubt(problem, headers[0], choices, as_read, is_weak=is_written or not is_clear)


def _basal_area_m2_ha(rows: pd.DataFrame, area_ha: object) -> float:
    """Return the basal area of the median plot, if there are stems enough to judge by."""
    areas_ha = rows.get("plot_area_ha", pd.Series(np.nan, rows.index))
    areas_ha = areas_ha.fillna(areas_ha.groupby(rows["visit"]).transform("max"))
    areas_ha = areas_ha.fillna(pd.to_numeric(str(area_ha), errors="coerce"))
    stems_m2_ha = np.pi * (rows["diameter_cm"] / 200) ** 2 * rows.get("n_plants", 1) / areas_ha
    is_enough = stems_m2_ha.count() >= 5
    return float(stems_m2_ha.groupby(rows["visit"]).sum().median()) if is_enough else np.nan


def _median(values: Floats) -> float:
    known = values[~np.isnan(values) & (values != 0)]  # 0 is the same in any unit
    return float(np.median(known)) if len(known) else np.nan


def _as_diameter(name: str, values: Floats) -> Floats:
    return values / np.pi if COLUMNS[name].quantity == "girth" else values


def _likelier_units(numbers: dict[str, Floats]) -> dict[str, tuple[str, bool]]:
    """Return a unit that fits better, and whether clearly, for each column with an odd median.

    A tree is about 1 to 3 cm thick per metre of height, and weighs about 0.1 d^2.4 kg.
    """
    found = {}
    height_m = numbers.get("height_m")
    for name in (name for name in STEM_COLUMNS if name in numbers):
        diameter_cm = _as_diameter(name, numbers[name])
        typical_cm = _median(diameter_cm)
        cm_per_m = np.nan if height_m is None else _median(diameter_cm / height_m)
        if cm_per_m > 6 or (typical_cm > 70 and not cm_per_m < 4):
            # Palms and tree ferns are stout, so a few stout plants prove nothing.
            is_stout = cm_per_m > 9 and typical_cm > 50 and len(diameter_cm) >= 10
            found[name] = "mm", typical_cm > 200 or is_stout
        elif height_m is not None and _median(height_m) > 70:
            continue  # it is the heights that are odd
        elif cm_per_m < 0.05 or (typical_cm < 0.6 and np.isnan(cm_per_m)):
            found[name] = "m", cm_per_m < 0.05
        elif "agb_kg" in numbers:
            relative_mass = _median(numbers["agb_kg"] / (0.1 * diameter_cm**2.4))
            if relative_mass > 100 or relative_mass < 0.002:
                found["agb_kg"] = "g" if relative_mass > 1 else "t", False
            elif relative_mass < 0.015:
                found[name] = "mm", False
    if height_m is not None and _median(height_m) > 70:
        found["height_m"] = "cm", False
    if "plot_area_ha" in numbers and _median(numbers["plot_area_ha"]) >= 20:
        found["plot_area_ha"] = "m2", _median(numbers["plot_area_ha"]) >= 100
    return found
