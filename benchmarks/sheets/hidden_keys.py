"""Traps in which a plot, a visit or part of a tag stands under a header that is not read."""

from typing import Any

import numpy as np
from numpy.random import Generator

from sheets.plain import plain_inventory, sort_rows
from sheets.sheet import Sheet, only_where_it_changes, pick

# Each list opens with headers that name a place or a time, and ends with some that do not.
_GROUPS = (
    ("Treatment", ["Thinned", "Control", "Burnt"]),
    ("Block", [1, 2, 3]),
    ("Paddock", ["North", "Creek", "Hill"]),
    ("Farm name", ["Glenview", "Yarrawa", "Kia Ora"]),
    ("Canopy treatment", ["Gap", "Intact", "Edge"]),
    ("Fencing", ["Fenced", "Open", "Partly"]),
    ("Landholder", ["Nguyen", "Smith", "Rossi"]),
    ("Catchment", ["Avoca", "Loddon", "Wimmera"]),
    ("Team", ["A", "B", "C"]),
    ("Planting method", ["Tubestock", "Direct seeded", "Natural"]),
)
_VISITS = (
    ("Visit", [1, 2, 3]),
    ("Round no", [1, 2, 3]),
    ("Monitoring period", ["2015-16", "2018-19", "2021-22"]),
    ("Assessment", ["Baseline", "First repeat", "Second repeat"]),
    ("Survey code", ["S1", "S2", "S3"]),
    ("When", [2015, 2018, 2021]),
    ("FY", ["FY15", "FY18", "FY21"]),
    ("Stage", ["T0", "T1", "T2"]),
    ("Months since fire", [6, 42, 78]),
    ("Project", ["Baseline", "Follow-up", "Follow-up 2"]),
)


def base_sheet(random: Generator, **fixed: Any) -> Sheet:
    """Return a plain sheet of several plots and a known area, for a trap to be laid in."""
    usual = {
        "n_plots": int(np.exp(random.uniform(np.log(2), np.log(25)))),
        "area": pick(random, ["column", "setting"]),
        "has_empty_plot": False,
        "has_visits_in_columns": False,
    }
    return plain_inventory(random, **(usual | fixed))


def plots_recur(random: Generator, tagged: bool, layout: str) -> Sheet:
    """Number the plots from 1 again in each treatment, farm or the like."""
    n_groups, per_group = int(random.integers(2, 4)), int(random.integers(2, 9))
    n_plots = n_groups * per_group
    if layout == "a few plots":
        per_group = int(random.integers(4, 16))
        n_plots = per_group + int(random.integers(1, 4))
    is_wide = random.random() < 0.25
    sheet = _unsorted_sheet(random, tagged, n_plots=n_plots, has_visits_in_columns=is_wide)
    header, labels = pick(random, _GROUPS)
    sheet.rows["plot"] = sheet.rows["place"] % per_group + 1
    sheet.add("key", header, np.array(labels)[sheet.rows["place"] // per_group])
    return _laid_out(random, sheet, layout)


def visits_hidden(random: Generator, tagged: bool, layout: str) -> Sheet:
    """Tell the visits apart by a column that is not read as the census."""
    design: dict[str, Any] = {"n_visits": pick(random, [2, 2, 3])}
    if layout == "a few plots":
        design |= {"n_plots": int(random.integers(6, 20))}
        design |= {"revisited_share": random.uniform(0.1, 0.6)}
    elif random.random() < 0.15:
        design |= {"n_plots": 1}
    sheet = _unsorted_sheet(random, tagged, **design)
    header, labels = pick(random, _VISITS)
    del sheet.headers["census"]
    sheet.add("key", header, np.array(labels)[sheet.rows["visit"]])
    return _laid_out(random, sheet, layout)


def visits_unlabelled(random: Generator) -> Sheet:
    sheet = _unsorted_sheet(random, tagged=True, n_visits=2)
    del sheet.headers["census"]
    return sheet


def plot_under_another_header(random: Generator, tagged: bool) -> Sheet:
    sheet = _unsorted_sheet(random, tagged, n_visits=1)
    headers = ["Point", "Station", "Location", "Sample unit", "Waypoint", "Peg", "Circle", "SU"]
    del sheet.headers["plot"]
    sheet.add("key", pick(random, headers), sheet.rows["plot"])
    layouts = ["in blocks", "in blocks", "shuffled", "label where it changes"]
    return _laid_out(random, sheet, pick(random, layouts))


def tags_restart(random: Generator) -> Sheet:
    """Number the plants from 1 again in each row or part of a plot."""
    n_plants = int(random.integers(12, 50))
    sheet = _unsorted_sheet(random, tagged=True, n_visits=1, plants_per_plot=n_plants)
    part = (sheet.rows["progress"] * random.integers(3, 7)).astype(int) + 1
    plants = sheet.rows["plant"].groupby([sheet.rows["place"], part])
    sheet.rows["tree"] = plants.rank(method="dense").astype(int)
    sheet.add("key", pick(random, ["Row", "Line", "Quadrant", "Bay", "Strip", "Mound"]), part)
    layouts = ["in blocks", "in blocks", "sorted by tag", "shuffled", "label where it changes"]
    return _laid_out(random, sheet, pick(random, layouts))


def plots_as_headings(random: Generator) -> Sheet:
    sheet = _unsorted_sheet(random, tagged=random.random() < 0.5, n_visits=1)
    wording = pick(random, ["Plot {}", "PLOT {}", "Quadrat {}", "P{}", "Peg {}", "Creek flat {}"])
    firsts = sheet.rows["place"].drop_duplicates()
    sheet.headings = {index: wording.format(place + 1) for index, place in firsts.items()}
    del sheet.headers["plot"]
    sheet.layout += f", {wording}"
    return sheet


def _unsorted_sheet(random: Generator, tagged: bool, **fixed: Any) -> Sheet:
    tags = pick(random, ["restart", "restart", "run on"]) if tagged else "none"
    return base_sheet(random, tags=tags, order="as measured", has_dates=False, **fixed)


def _laid_out(random: Generator, sheet: Sheet, layout: str) -> Sheet:
    if layout == "a few plots":
        layout = pick(random, ["in blocks", "in blocks", "sorted by plot"])
    if layout == "sorted by plot":
        sort_rows(random, sheet, "by plot")
    elif layout == "sorted by tag":
        sheet.rows = sheet.rows.sort_values(["plot", "tree"], kind="stable")
    elif layout == "shuffled":
        sort_rows(random, sheet, pick(random, ["shuffled", "by size"]))
    elif layout == "label where it changes":
        sheet.rows["key"] = only_where_it_changes(sheet.rows["key"], pick(random, ["", "", '"']))
    sheet.layout = sheet.layout.replace("as measured", layout)
    return sheet
