"""Plots and their areas, from the stems' own rows and from a separate table of plots.

A place is one distinct combination of plot, census, size class and areas among the stems' rows,
so the work here grows with the number of plots and not with the number of stems.
"""

import numpy as np
import pandas as pd

from treemass.core.problems import Problem, about
from treemass.core.vocabulary import PLOT_KEYS

VISIT_KEYS = (*PLOT_KEYS, "census")
PLACE_LABELS = (*VISIT_KEYS, "size_class")
LIMITS = ("min_diameter_cm", "max_diameter_cm")
PLACE_NUMBERS = (*LIMITS, "plot_area_ha", "stratum_area_ha")
FAULT = ["fault", "fault_code", "fault_column"]
BAND = "band"  # the highest class limit that the stem reaches; -1 if none; NaN if not measured
LISTED = "listed"  # position in the table of plots


def keys_in(frame: pd.DataFrame, keys: tuple[str, ...] = PLACE_LABELS) -> list[str]:
    return [key for key in keys if key in frame]


def group_numbers(frame: pd.DataFrame, keys: list[str]) -> pd.Series:
    if not keys:
        return pd.Series(0, frame.index)
    return frame.groupby(keys, dropna=False, sort=False).ngroup()


def _fault(frame: pd.DataFrame, rows: pd.Series, column: str, problem: Problem) -> None:
    frame.loc[rows & frame["fault"].isna(), FAULT] = [problem.message, problem.code, column]


def prepared(frame: pd.DataFrame) -> pd.DataFrame:
    """Return the places without their blank columns, and with a name for each size class."""
    blank = [n for n in keys_in(frame, (*PLACE_LABELS, *PLACE_NUMBERS)) if frame[n].isna().all()]
    frame = frame.drop(columns=blank)
    if keys_in(frame, LIMITS):
        low, high = (frame.get(name, pd.Series(np.nan, frame.index)) for name in LIMITS)
        names = low.fillna(0).map("{:g}".format) + high.map("-{:g} cm".format).mask(
            high.isna(), "+ cm"
        )
        names = names.astype("str").where(low.notna() | high.notna())
        frame["size_class"] = frame.get("size_class", names).fillna(names)
    return frame.assign(**dict.fromkeys(FAULT, pd.Series(index=frame.index, dtype="str")))


def require_labels(frame: pd.DataFrame) -> None:
    for key in keys_in(frame, VISIT_KEYS):
        _fault(frame, frame[key].isna(), key, about("no_label", key=key))


def settle_areas(frame: pd.DataFrame) -> None:
    """Give every row its plot's and stratum's area, or a fault where rows disagree."""
    stratum = "stratum" if "stratum" in frame else "site"
    rules: list[tuple[str, tuple[str, ...], Problem]] = [
        *((name, PLACE_LABELS, about("two_class_limits")) for name in LIMITS),
        ("plot_area_ha", PLACE_LABELS, about("two_plot_areas")),
        ("stratum_area_ha", (stratum, "census"), about("two_stratum_areas")),
    ]
    for name, keys, problem in rules:
        if name in frame:
            values = frame[name].groupby(group_numbers(frame, keys_in(frame, keys)))
            _fault(frame, _differ(values.transform("min"), values.transform("max")), name, problem)
            frame[name] = frame[name].where(frame["fault"].notna(), values.transform("first"))


def _differ(first: pd.Series, second: pd.Series) -> pd.Series:
    return (first - second).abs() > 1e-9 * first.abs()


def check_classes(frame: pd.DataFrame) -> None:
    if "size_class" not in frame:
        return
    visit = group_numbers(frame, keys_in(frame, VISIT_KEYS))
    is_nested = frame["size_class"].notna().groupby(visit).transform("any")
    _fault(frame, is_nested & frame["size_class"].isna(), "size_class", about("no_size_class"))


def close_classes(listed: pd.DataFrame) -> None:
    """Let a size class with no upper limit run up to the next one, and refuse overlaps."""
    if not keys_in(listed, LIMITS):
        return
    low = listed.get(LIMITS[0], pd.Series(np.nan, listed.index))
    high = listed.get(LIMITS[1], pd.Series(np.nan, listed.index))
    visit = group_numbers(listed, keys_in(listed, VISIT_KEYS))
    order = pd.DataFrame({"low": low.fillna(0), "high": high}).sort_values(["low", "high"]).index
    starts = low.fillna(high[order].groupby(visit).shift(1)).fillna(0)
    next_start = starts[order].groupby(visit).shift(-1).reindex(listed.index)
    listed[LIMITS[0]], listed[LIMITS[1]] = starts, high.fillna(next_start)
    overlaps = (listed[LIMITS[1]] > next_start).groupby(visit).transform("any")
    _fault(listed, overlaps, LIMITS[0], about("classes_overlap"))


def joined(places: pd.DataFrame, listed: pd.DataFrame, file: str) -> pd.DataFrame:
    """Return each place with what the table of plots says of it, or with a fault."""
    shared = [key for key in keys_in(places) if key in listed]
    pairs = places[[*shared, BAND]].reset_index(names="place")
    pairs = pairs.merge(listed.reset_index(names=LISTED), on=shared)
    is_listed = pd.Series(places.index.isin(pairs["place"]), places.index)
    if LIMITS[0] in listed and "size_class" not in shared:
        low, high = pairs[LIMITS[0]], pairs[LIMITS[1]].fillna(np.inf)
        smallest = low == low.groupby(pairs["place"]).transform("min")
        band = pairs[BAND].clip(lower=0)
        pairs = pairs[((low <= band) & (band < high)) | (band.isna() & smallest)]
    n_matches = pairs["place"].value_counts().reindex(places.index, fill_value=0)
    found = pairs.drop_duplicates("place").set_index("place").reindex(places.index)
    places = places.copy()
    unshared = " or ".join(key for key in keys_in(listed) if key not in shared)
    what = "plot, in this size class," if "size_class" in shared else "plot"
    _fault(places, ~is_listed, "plot", about("plot_not_listed", plot=what, file=file))
    _fault(places, found["fault"].notna(), "plot", about("plot_has_error", file=file))
    _fault(places, n_matches == 0, "plot", about("in_no_class", file=file))
    _fault(places, n_matches > 1, "plot", about("plot_listed_twice", file=file, key=unshared))
    for name in found.columns.difference([*shared, *FAULT, BAND, "line"], sort=False):
        if name in places and name in PLACE_NUMBERS:
            _fault(
                places,
                _differ(places[name], found[name]),
                name,
                about("differs_from_plots", file=file),
            )
        places[name] = places[name].fillna(found[name]) if name in places else found[name]
    return places


def with_empty_plots(
    plots: pd.DataFrame, listed: pd.DataFrame, visited: pd.DataFrame
) -> pd.DataFrame:
    """Add the listed plots and size classes that have no stems.

    Where the list has no census, a plot was measured in the censuses in which it has rows; or, if
    it never has any, in all those of its site.
    """
    listed = listed[listed["fault"].isna()].drop(columns=[*FAULT, "line"])
    if "census" in plots and "census" not in listed:
        keys = keys_in(listed, PLOT_KEYS)
        known = visited.dropna(subset="census")
        measured = listed.merge(known[[*keys, "census"]].drop_duplicates(), on=keys, how="left")
        never = measured[measured["census"].isna()].drop(columns="census")
        censuses = known[[*keys_in(listed, ("site",)), "census"]].drop_duplicates()
        never = never.merge(censuses, how="left" if "site" in listed else "cross")
        listed = pd.concat([measured.dropna(subset="census"), never])
    for key in keys_in(plots, PLOT_KEYS):
        if key not in listed:  # the stems alone give it
            keys = keys_in(listed, PLOT_KEYS)
            listed = listed.merge(visited[[*keys, key]].drop_duplicates(), on=keys, how="left")
            if plots[key].nunique() == 1:
                listed[key] = listed[key].fillna(plots[key].dropna().iloc[0])
    return pd.concat([plots, listed], ignore_index=True).drop_duplicates(keys_in(plots))
