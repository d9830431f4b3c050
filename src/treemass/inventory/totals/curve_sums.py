"""The mass that rests on each of the model's curves, by species and size, for calibration."""

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints
from treemass.core.groups import group_codes
from treemass.equations.curves import DIAMETERS
from treemass.inventory.arrays import round_for_sums, sum_by
from treemass.inventory.biomass.masses import Masses
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.selection.default_model import key_of
from treemass.inventory.selection.profiles import PlantName

KEYS = ["equation_id", "species", "size_class", "visit"]
CLASS_RATIO = 1.25  # of the largest diameter in a class to the smallest


def sum_by_curve(
    plants: Plants,
    masses: Masses,
    live_kg: Floats,
    per_ha: Floats,
    names: list[PlantName],
    part_visit: Ints,
) -> pd.DataFrame:
    """Return `listed_kg`, `ha_kg`, and `listed_kg` × ln D as `ln_cm_kg`, for each of KEYS."""
    trail = masses.trail["agb_equation_id"]
    diameters = np.array([key.diameter if (key := key_of(name)) else "" for name in trail.labels])
    index = np.flatnonzero((diameters != "")[trail.codes] & (live_kg > 0))
    curve, kg, size_cm = trail.codes[index], live_kg[index], plants.diameter[0][index]
    if DIAMETERS[1] in plants.sizes:
        low_cm = plants.sizes[DIAMETERS[1]][index]
        size_cm = np.where((diameters == DIAMETERS[1])[curve] & (low_cm > 0), low_cm, size_cm)
    ln_cm = np.log(np.fmax(size_cm, 0.1))
    size_class = ((ln_cm - np.log(0.1)) / np.log(CLASS_RATIO)).astype(np.int64)
    written, visit = plants.labels["species"][0][index], part_visit[plants.visit[index]]
    group, first = group_codes(curve.astype(np.int64), written, size_class, visit)
    amounts = {"listed_kg": kg, "ha_kg": kg * per_ha[index], "ln_cm_kg": kg * ln_cm}
    keys = (
        pd.array(trail.labels, dtype="str").take(curve[first]),
        pd.array([name.species for name in names], dtype="str").take(written[first]),
        *(size_class[first], visit[first]),
    )
    sums = {name: sum_by(group, round_for_sums(each), len(first)) for name, each in amounts.items()}
    return pd.DataFrame(dict(zip(KEYS, keys, strict=True)) | sums)


def with_places(sums: pd.DataFrame, visits: pd.DataFrame) -> pd.DataFrame:
    """Return the sums with each one's `site`, `census` and mass-weighted `diameter_cm`."""
    sums = sums[sums["listed_kg"] > 0]
    places = {key: visits[key].array.take(sums["visit"].to_numpy()) for key in ("site", "census")}
    return sums.assign(**places, diameter_cm=np.exp(sums["ln_cm_kg"] / sums["listed_kg"]))
