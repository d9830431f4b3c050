"""Every trap, with the codes of the checks that should catch it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator

from sheets import hidden_keys
from sheets.hidden_keys import base_sheet
from sheets.plain import add_plots_without_plants, plain_harvest
from sheets.sheet import Sheet, drawn_for_each, live_mass_t, pick


@dataclass(frozen=True)
class Trap:
    make: Callable[[Generator], Sheet]
    codes: tuple[str, ...]


def _dead_marked(random: Generator, wordings: list[tuple[str, str, str]]) -> Sheet:
    sheet = base_sheet(random, dead_share=random.uniform(0.15, 0.4))
    header, live, dead = pick(random, wordings)
    del sheet.headers["status"]
    sheet.add("mark", header, np.where(sheet.rows["is_dead"], dead, live))
    sheet.layout += f", {dead}"
    return sheet


_DEAD_IN_A_COLUMN = [
    ("Condition", "Good", "Dead"),
    ("Health", "A", "D"),
    ("Vigour (0 = dead)", "3", "0"),
    ("Mortality", "0", "1"),
    ("Survived", "Y", "N"),
    ("Code", "", "DS"),
    ("Killed", "", "x"),
    ("fire_kill", "no", "yes"),
    ("Crown", "green", "leafless"),
    ("Class", "1", "5"),
]
_DEAD_IN_A_REMARK = [
    ("Notes", "", "dead"),
    ("Comments", "", "standing dead, no bark"),
    ("Remarks", "", "stag"),
    ("Obs", "", "died 2014"),
    ("Notes", "", "ringbarked"),
    ("Comments", "", "killed by fire"),
    ("Notes", "", "no signs of life"),
]


def _rows_outside(random: Generator) -> Sheet:
    sheet = base_sheet(random, n_visits=1, stems="single")
    header, inside, outside = pick(
        random,
        [
            ("Notes", "", "outside plot"),
            ("Comments", "", "exclude - over the line"),
            ("In/Out", "in", "out"),
            ("In plot", "Y", "N"),
            ("Remarks", "", "beyond boundary"),
            ("Position", "plot", "buffer"),
        ],
    )
    is_outside = sheet.rows["number"] % 3 == 0
    sheet.truth *= live_mass_t(sheet.rows[~is_outside]) / live_mass_t(sheet.rows)
    sheet.add("mark", header, np.where(is_outside, outside, inside))
    sheet.layout += f", {outside}"
    return sheet


def _count_column(random: Generator) -> Sheet:
    sheet = base_sheet(random, stems="single", tags=pick(random, ["none", "none", "restart"]))
    headers = ["Count", "Number", "No. of trees", "Tally", "Qty", "n", "Freq", "Similar", "Reps"]
    each_once_t = live_mass_t(sheet.rows)
    counts = drawn_for_each(sheet.rows["plant"], random, [1, 1, 1, 2, 2, 3, 5])
    sheet.add("n_plants", pick(random, headers), counts)
    sheet.truth *= live_mass_t(sheet.rows) / each_once_t
    return sheet


def _sizes_scaled(random: Generator, per_cm: float, remarks: list[str]) -> Sheet:
    """Write the sizes in another measure, which only a title or a footnote may name."""
    sheet = base_sheet(random, stems=pick(random, ["single", "rows", "numbered rows"]))
    sheet.add("dbh_cm", pick(random, ["DBH", "dbh"]), (sheet.rows["dbh_cm"] * per_cm).round(1))
    if remarks:
        remark = pick(random, remarks)
        sheet.title, sheet.footnote = pick(random, [(remark, ""), (remark, ""), ("", remark)])
        sheet.layout += f", {remark}"
    return sheet


_OF_GIRTHS = ["All sizes are girths", "Circumference at 1.3 m, in cm", "Sizes are GBH"]
_OF_GIRTHS += ["Measured around the trunk with an ordinary tape"]
_OF_UNITS = ["All diameters in mm", "Stem sizes (millimetres)", "Units: DBH mm, height m"]


def _two_readings(random: Generator) -> Sheet:
    sheet = base_sheet(random, stems="single")
    pairs = [("DBH1", "DBH2"), ("DBH 1 (cm)", "DBH 2 (cm)"), ("DBH a", "DBH b")]
    first, second = pick(random, [*pairs, ("DBH N-S", "DBH E-W"), ("DBH", "DBH 90")])
    dbh_cm = sheet.rows["dbh_cm"]
    half_difference_cm = (dbh_cm * random.normal(0, random.uniform(0.01, 0.05), len(dbh_cm))).round(
        1
    )
    del sheet.headers["dbh_cm"]
    sheet.add("first", first, (dbh_cm + half_difference_cm).round(1))
    sheet.add("second", second, (dbh_cm - half_difference_cm).round(1))
    return sheet


def _placeholder_tags(random: Generator) -> Sheet:
    n_plants, tags = int(random.integers(15, 50)), pick(random, ["restart", "run on"])
    sheet = base_sheet(random, stems="single", tags=tags, plants_per_plot=n_plants)
    tag = pick(random, ["0", "999", "new", "NT", "no tag", "x", "-1", "1000"])
    is_untagged = sheet.rows["progress"] > random.uniform(0.3, 0.7)
    sheet.rows["tree"] = sheet.rows["tree"].astype(str).mask(is_untagged, tag)
    sheet.layout += f", {tag}"
    return sheet


def _untagged_stems(random: Generator) -> Sheet:
    stems = pick(random, ["rows", "numbered rows"])
    sheet = base_sheet(random, stems=stems, tags="restart", fork_share=0.9, order="as measured")
    blanks = pick(random, [["tree"], ["tree", "species"]])
    sheet.rows[blanks] = sheet.rows[blanks].astype(str).mask(sheet.rows["stem"] > 1, "", axis=0)
    sheet.layout += f", blank {' and '.join(blanks)}"
    return sheet


def _further_stems(random: Generator) -> Sheet:
    sheet = base_sheet(random, stems="columns", fork_share=0.6)
    headers = pick(
        random,
        [
            ["2nd stem", "3rd stem", "4th stem"],
            ["Fork A", "Fork B", "Fork C"],
            ["Other stems", "", ""],
            ["", "", ""],
            ["S2", "S3", "S4"],
            ["Coppice 1", "Coppice 2", "Coppice 3"],
        ],
    )
    for stem, header in enumerate(["DBH (cm)", *headers], start=1):
        if f"stem {stem}" in sheet.headers:
            sheet.headers[f"stem {stem}"] = header
    return sheet


def _plots_not_surveyed(random: Generator) -> Sheet:
    sheet = base_sheet(random, n_visits=1)
    remarks = ["not surveyed", "no access", "gate locked", "flooded", "ran out of time", "N/S"]
    wordings = [(pick(random, ["Notes", "Comments", "Obs"]), "", each) for each in remarks]
    header, usual, remark = pick(random, [*wordings, ("Surveyed", "Y", "N"), ("OK", "1", "0")])
    sheet.add("mark", header, usual)
    add_plots_without_plants(sheet, 1 + sheet.rows["place"].nunique() // 4, mark=remark)
    sheet.layout += f", {remark}"
    return sheet


def _masses_in_grams(random: Generator) -> Sheet:
    sheet = plain_harvest(random)
    header = pick(random, ["AGB", "Aboveground biomass", "Shoot dry weight", "Dry weight"])
    sheet.add("agb_kg", header, (sheet.rows["agb_kg"] * 1000).round())
    sheet.title = pick(random, ["", "", "All weights in grams"])
    return sheet


_OF_KEYS = ("tags_recur_under_column", "plots_recur_under_column")
_OF_DEATH = ("seems_dead", "may_be_dead", "remark_on_death")
_OF_STEMS = ("may_be_stems", "measurement_not_read", "column_without_header")
_LAYOUTS = ("in blocks", "sorted by plot", "shuffled", "label where it changes", "a few plots")


def _traps_of_keys() -> dict[str, Trap]:
    traps = {}
    makers = {"plots recur": hidden_keys.plots_recur, "visits": hidden_keys.visits_hidden}
    for name, make in makers.items():
        for tags, layouts in (("tags", (*_LAYOUTS, "sorted by tag")), ("no tags", _LAYOUTS)):
            for layout in layouts:
                maker = partial(make, tagged=tags == "tags", layout=layout)
                traps[f"{name}, {tags}, {layout}"] = Trap(maker, _OF_KEYS)
    for tags in ("tags", "no tags"):
        maker = partial(hidden_keys.plot_under_another_header, tagged=tags == "tags")
        traps[f"plot under another header, {tags}"] = Trap(maker, _OF_KEYS)
    return traps


TRAPS = _traps_of_keys() | {
    "visits with no label": Trap(hidden_keys.visits_unlabelled, ("tags_repeat", "duplicate_stem")),
    "tags restart by row": Trap(hidden_keys.tags_restart, _OF_KEYS),
    "plots as headings": Trap(hidden_keys.plots_as_headings, ("rows_under_headings",)),
    "dead in a column": Trap(partial(_dead_marked, wordings=_DEAD_IN_A_COLUMN), _OF_DEATH),
    "dead in a remark": Trap(partial(_dead_marked, wordings=_DEAD_IN_A_REMARK), _OF_DEATH),
    "rows outside the plot": Trap(_rows_outside, ("may_not_belong",)),
    "count column": Trap(_count_column, ("may_count_plants",)),
    "diameters in mm": Trap(partial(_sizes_scaled, per_cm=10, remarks=[]), ("likely_other_unit",)),
    "unit in the title": Trap(
        partial(_sizes_scaled, per_cm=10, remarks=_OF_UNITS), ("likely_other_unit",)
    ),
    "girths in the title": Trap(
        partial(_sizes_scaled, per_cm=np.pi, remarks=_OF_GIRTHS), ("remark_on_girth",)
    ),
    "two calliper readings": Trap(
        _two_readings, ("nearly_equal_stems", "size_not_found", "two_candidates")
    ),
    "placeholder tags": Trap(_placeholder_tags, ("shared_tag",)),
    "untagged later stems": Trap(_untagged_stems, ("untagged_stem",)),
    "further stems": Trap(_further_stems, _OF_STEMS),
    "plots not surveyed": Trap(_plots_not_surveyed, ("plot_may_be_unvisited",)),
    "harvest in grams": Trap(_masses_in_grams, ("likely_other_unit", "unclear_mass")),
}
