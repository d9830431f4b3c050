"""Ordinary columns that have no bearing on the total."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from sheets.sheet import drawn_for_each, pick

_INITIALS = ["JB", "KL", "MT"]
_NOTES = ["leaning", "dead top", "fire scar", "mistletoe", "forked at 2 m", "near track", "nest"]
_NOTES += ["dead branches", "beside fallen log", "tag replaced", "swelling at 1.3 m", "termites"]

# The headers of each column, and the values that it draws from.
_OF_PLOTS = (
    (["Observer", "Recorder", "Measured by", "Who"], _INITIALS),
    (["Soil", "Soil type", "Geology"], ["clay", "loam", "sand"]),
    (["Treatment", "Trt", "Management"], ["Thinned", "Control", "Burnt"]),
    (["Paddock", "Compartment", "Property"], ["North", "Creek", "Hill"]),
    (["Aspect", "Facing"], ["N", "E", "S", "W"]),
    (["Slope (deg)", "Slope"], range(25)),
    (["Year planted", "Last fire"], [1994, 1998, 2003]),
)
_OF_PLANTS = (
    (["Crown class", "Dominance", "Canopy position", "CC"], ["D", "C", "C", "I", "S"]),
    (["Hollows", "No. of hollows"], [0, 0, 0, 0, 1, 2]),
    (["Notes", "Comments", "Remarks"], [""] * 50 + _NOTES),
    (["Form", "Vigour", "Crown score", "Straightness"], range(1, 6)),
    (["Flowering", "Fire scar", "Mistletoe", "Epicormics", "Charred"], ["N", "N", "N", "Y"]),
    (["Bearing", "Azimuth (deg)"], range(360)),
    (["Distance (m)", "X (m)"], np.arange(1, 56) / 10),
    (["Microsite", "Position", "Ground"], ["mound", "flat", "furrow"]),
)
# The crew works through these in turn, in every plot.
_PARTS_OF_PLOTS = (
    (["Quadrant", "Quarter", "Sector", "Corner"], ["NE", "SE", "SW", "NW"]),
    (["Row", "Planting row", "Line", "Rip line"], [1, 2, 3]),
    (["Side", "Side of tape", "L/R"], ["L", "R"]),
)


def draw_extras(random: Generator, stems: pd.DataFrame, n_extras: int) -> dict[str, pd.Series]:
    """Return some columns, by their headers."""
    columns = [
        *((h, drawn_for_each(stems["place"], random, values)) for h, values in _OF_PLOTS),
        *((h, drawn_for_each(stems["plant"], random, values)) for h, values in _OF_PLANTS),
        *((h, _in_turn(stems["progress"], values)) for h, values in _PARTS_OF_PLOTS),
        *_worked_out(stems),
        *_of_the_field_work(random, stems),
    ]
    chosen = [columns[at] for at in random.choice(len(columns), n_extras, replace=False)]
    return {pick(random, headers): values for headers, values in chosen}


def _in_turn(progress: pd.Series, values: list) -> pd.Series:
    return progress.map(lambda share: values[int(share * len(values))])


def _worked_out(stems: pd.DataFrame) -> list[tuple[list[str], pd.Series]]:
    genus = stems["species"].str.split().str[0]
    size = pd.cut(stems["dbh_cm"], [0, 10, 30, np.inf], labels=["small", "medium", "large"])
    is_eucalypt = genus.isin(["Eucalyptus", "Corymbia", "Angophora"])
    return [
        (["Bark", "Bark type"], stems["species"].map(lambda n: ["rough", "smooth"][len(n) % 2])),
        (["Group", "Type"], is_eucalypt.map({True: "eucalypt", False: "other"})),
        (["Size", "Cohort", "Category"], size.astype(str)),
        (["BA (m2)", "Basal area"], (np.pi * (stems["dbh_cm"] / 200) ** 2).round(4)),
        (["Leader", "Trunk"], stems["stem"]),
    ]


def _of_the_field_work(random: Generator, stems: pd.DataFrame) -> list[tuple[list[str], pd.Series]]:
    serial = stems.index.to_series()
    minutes = 480 + stems["place"] % 3 * 150 + (stems["progress"] * 4).astype(int) * 30
    # A second crew, on the next day, finished a few of the plots.
    is_late = drawn_for_each(stems["place"], random, [False, False, True]) & (
        stems["progress"] > 0.6
    )
    days = is_late.map({False: "2021-03-15", True: "2021-03-16"})
    columns = [
        (["Photo no", "Photo", "Image"], 1001 + serial),
        (["No.", "Record", "ID"], 1 + serial),
        (["Page", "Datasheet"], 1 + serial // 25),
        (["Time", "Start time"], minutes.map(lambda each: f"{each // 60}:{each % 60:02}")),
        (["Crew", "Team", "Assessor", "Pair"], is_late.map({False: "JB/KL", True: "MT/RS"})),
        (["Easting", "MGA E"], 512_000 + 300 * stems["place"] + stems["number"]),
    ]
    if stems["visit"].max() == 0:
        columns.append((["Day", "Entered on"], days))
    return columns
