"""The register of visits. A visit is one plot at one census; empty plots have visits too.

Inside the package a missing label is empty text, so that keys join and sort without special cases.
"""

import re
from datetime import date

import numpy as np
import pandas as pd

from treemass.core.array_types import Ints
from treemass.core.groups import group_rows
from treemass.core.vocabulary import DIAMETER_OF_GIRTH
from treemass.errors import InputError
from treemass.inventory.arrays import numbers, text_codes

PLOT = ["site", "stratum", "plot"]
VISIT = [*PLOT, "census"]
PLOT_FACTS = ["plot_area_ha", "stratum_area_ha", "latitude_deg", "longitude_deg"]
STAND_MEASUREMENTS = ("basal_area_m2_ha", "basal_area30_m2_ha", "volume_m3_ha")
DIAMETERS = ("dbh_cm", "d30_cm", "d10_cm", "d50_cm", "d0_cm", "d3_cm", "stem_diameter_cm")
_STEM_MEASUREMENTS = (*DIAMETERS, *DIAMETER_OF_GIRTH)
PLANT_MEASUREMENTS = (
    *_STEM_MEASUREMENTS,
    "height_m",
    "crown_diameter_m",
    "crown_volume_m3",
    "crown_base_diameter_cm",
)
DAYS_PER_YEAR = 365.25


def is_stand(rows: pd.DataFrame) -> pd.Series:
    """Return which rows describe a whole stand, and no single plant."""

    def any_of(columns: tuple[str, ...]) -> pd.Series:
        return rows[[name for name in columns if name in rows]].notna().any(axis=1)

    stands = any_of(STAND_MEASUREMENTS)
    return stands & ~any_of(PLANT_MEASUREMENTS) if stands.any() else stands


def refuse_doubtful_stands(rows: pd.DataFrame, visit: Ints) -> None:
    """Refuse a row with a stand's figure and no diameter that could also be one plant."""
    figures = rows.filter(STAND_MEASUREMENTS).notna()
    if figures.empty:
        return
    stand, has_figure = is_stand(rows), figures.any(axis=1)
    has_stem = rows.filter(_STEM_MEASUREMENTS).notna().any(axis=1)
    # Where a plot's figure is repeated beside its plants, an unmeasured one is not a stand.
    beside_plants = np.isin(visit, visit[has_figure & ~stand])
    doubtful = has_figure & ~has_stem & (~stand | beside_plants)
    if doubtful.any():
        at = int(doubtful.to_numpy().argmax())
        row, column = rows.iloc[at], figures.iloc[at].idxmax()
        place = f"{row['file']}, row" if "file" in rows else "Row"
        raise InputError(
            f"{place} {row['row']}, column {column}: with a stand's figure and no diameter, the "
            "row could be one plant or a whole stand. If the rows are plants, leave out the "
            "column. If they are stands, leave out the plants' measurements, such as height_m."
        )


def label_stand_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """Give each stand without a plot a plot of its own: figures per hectare do not add up."""
    if not any(name in rows for name in STAND_MEASUREMENTS):
        return rows
    plot = rows["plot"].astype("str") if "plot" in rows else pd.Series(None, rows.index, "str")
    own_name = "row " + rows["row"].astype("str")
    if "file" in rows:
        own_name = rows["file"].astype("str") + " " + own_name
    return rows.assign(plot=plot.mask(plot.isna() & is_stand(rows), own_name))


def visits_in(rows: pd.DataFrame) -> tuple[Ints, pd.DataFrame]:
    """Return each row's visit, and a table of those visits with their labels, areas and places."""
    keys = [name for name in VISIT if name in rows]
    visit, first = group_rows(rows, keys)
    seen = rows[keys].take(first).reset_index(drop=True).astype("str").fillna("")
    for name in PLOT_FACTS:
        if name in rows:
            largest = np.full(len(first), np.nan)
            np.fmax.at(largest, visit, numbers(rows, name))
            seen[name] = largest
    return visit, seen


def assign_visits(rows: pd.DataFrame, plots: pd.DataFrame | None) -> tuple[Ints, pd.DataFrame]:
    """Return each row's visit, and the register. `plots` is a table of plots or a register."""
    visit, seen = visits_in(rows)
    if plots is None or "next" not in plots:
        return visit, register_visits(seen, plots)
    keys = [name for name in VISIT if name in seen]
    if keys:
        listed = plots[keys].assign(visit=np.arange(len(plots))).drop_duplicates(keys)
        visit = seen[keys].merge(listed, on=keys, how="left")["visit"].to_numpy(np.int64)[visit]
    return visit, plots.reset_index(drop=True)


def register_visits(seen: pd.DataFrame, plots: pd.DataFrame | None) -> pd.DataFrame:
    """Return the visits in `seen`, in their order, then those that only the table of plots lists.

    `previous` and `next` name the neighbouring censuses of the same plot.
    """
    visits = seen if plots is None or plots.empty else _joined(seen, plots)
    visits = visits.reindex(columns=[*VISIT, *PLOT_FACTS])
    visits[VISIT] = visits[VISIT].astype("str").fillna("")
    # Only a named plot can be an empty one.
    return _with_neighbours(visits[(visits.index < len(seen)) | (visits["plot"] != "")])


def _joined(seen: pd.DataFrame, plots: pd.DataFrame) -> pd.DataFrame:
    """Return the visits with the facts that the table of plots adds, and then its empty plots."""
    labels = [name for name in VISIT if name in plots and plots[name].notna().any()]
    listed = plots[labels].astype("str").fillna("")
    listed[[name for name in PLOT_FACTS if name in plots]] = plots.filter(PLOT_FACTS).astype(
        "float64"
    )
    if labels:  # a nested plot has the area of its largest size class
        listed = listed.groupby(labels, as_index=False, sort=False).max()
    keys = [name for name in labels if name in seen]
    if not keys:
        if len(seen) == 0:
            return listed
        return seen.combine_first(listed.reset_index(drop=True)) if len(listed) == 1 else seen
    found = seen[keys].merge(listed.drop_duplicates(keys), on=keys, how="left")
    used = seen.combine_first(found.drop(columns=keys))
    used["plot_area_ha"] = np.fmax(numbers(seen, "plot_area_ha"), numbers(found, "plot_area_ha"))
    unused = listed.merge(seen[keys].drop_duplicates(), on=keys, how="left", indicator=True)
    empty = unused[unused.pop("_merge") == "left_only"]
    if "census" in seen and "census" not in labels:
        empty = _at_every_census(empty, used)
    return pd.concat([used, empty], ignore_index=True)


def _at_every_census(empty: pd.DataFrame, used: pd.DataFrame) -> pd.DataFrame:
    """Repeat each empty plot that names no census for every census of its site."""
    everywhere = used[["census"]].drop_duplicates()
    if "site" not in empty:
        return empty.merge(everywhere, how="cross")
    at_site = empty.merge(used[["site", "census"]].drop_duplicates(), on="site")
    elsewhere = empty[~empty["site"].isin(used["site"])].merge(everywhere, how="cross")
    return pd.concat([at_site, elsewhere])


def _with_neighbours(visits: pd.DataFrame) -> pd.DataFrame:
    time = census_times(visits["census"])
    if time.nunique() < 2:
        return visits.assign(previous="", next="").reset_index(drop=True)
    dated = visits.assign(time=time)[time.notna()].sort_values(["time", "census"])
    by_plot = dated["census"].groupby(group_rows(dated, PLOT)[0])
    neighbours = {"previous": by_plot.shift(1), "next": by_plot.shift(-1)}
    complete = visits.assign(**neighbours).fillna({"previous": "", "next": ""})
    return complete.reset_index(drop=True)


def previous_visits(visits: pd.DataFrame) -> Ints:
    """Return the position of the same plot's visit before each; -1 for a first visit."""
    if (visits["previous"] == "").all():
        return np.full(len(visits), -1)
    wanted = pd.MultiIndex.from_frame(visits[[*PLOT, "previous"]])
    found = pd.MultiIndex.from_frame(visits[VISIT]).get_indexer(wanted)
    return np.where(visits["previous"] == "", -1, found).astype(np.int64)


def following_visits(previous: Ints) -> Ints:
    """Return the position of the same plot's visit after each; -1 for a last visit."""
    following = np.full(len(previous), -1)
    following[previous[previous >= 0]] = np.flatnonzero(previous >= 0)
    return following


def keep_latest_visits(
    rows: pd.DataFrame, visit_of_row: Ints, visits: pd.DataFrame
) -> tuple[pd.DataFrame, Ints, pd.DataFrame]:
    """Return the same three for each plot's last visit only, as one census named `latest`."""
    is_last = (visits["next"] == "").to_numpy()
    last = visits[is_last].reset_index(drop=True)
    if last.duplicated(PLOT).any():
        raise InputError(
            "latest_census: every census must be a date or a year, to tell the latest."
        )
    kept = is_last[visit_of_row]
    visit = (np.cumsum(is_last) - 1)[visit_of_row[kept]]
    return rows[kept].reset_index(drop=True), visit, last.assign(census="latest", previous="")


def census_times(censuses: pd.Series) -> pd.Series:
    """Return a date as a decimal year, a year or number as it is, and anything else as NaN."""
    codes, labels = pd.factorize(censuses)
    times = np.array([*map(_time, labels), np.nan], dtype=np.float64)
    return pd.Series(times[codes], censuses.index)


def _time(census: str) -> float:
    if re.fullmatch(r"\d{1,4}(\.\d+)?", census):
        return float(census)
    try:
        day = date.fromisoformat(census if len(census) > len("2020-01") else f"{census}-15")
    except ValueError:
        return np.nan
    return 2000 + (day - date(2000, 1, 1)).days / DAYS_PER_YEAR


def years_between(earlier: pd.Series, later: pd.Series) -> pd.Series:
    """Return the years between two censuses; NaN if they are numbered and not dated."""
    start, end = census_times(earlier), census_times(later)
    return (end - start).where((start > 1000) & (end > start))


def label_ranks(table: pd.DataFrame, key: str) -> Ints:
    """Return the rank of each row's label: by time for a census, and otherwise by the alphabet."""
    codes, labels = text_codes(table, key)
    if "census" not in key and key != "previous":
        return codes
    return np.argsort(np.argsort([_time(label) for label in labels], kind="stable"))[codes]


def sort_by_labels(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    order = np.lexsort([label_ranks(table, key) for key in reversed(keys)])
    return table.take(order).reset_index(drop=True)


def sampling_strata(table: pd.DataFrame) -> pd.Series:
    """Return each row's stratum, or its site where it names none."""
    return table["stratum"].where(table["stratum"] != "", table["site"])


def stratum_areas(visits: pd.DataFrame) -> pd.Series:
    """Return the area of each visit's stratum at that census, from whichever plots state it."""
    strata = sampling_strata(visits)
    areas = visits["stratum_area_ha"].groupby([strata, visits["census"]])
    smallest, largest = areas.transform("min"), areas.transform("max")
    if (differ := smallest < largest).any():
        at = int(differ.to_numpy().argmax())
        raise InputError(
            f"Column stratum_area_ha: stratum {strata.iloc[at]!r} has two areas, "
            f"{smallest.iloc[at]:g} and {largest.iloc[at]:g} ha. "
            "A stratum's name must be unique across sites."
        )
    return largest
