"""What the default model may use of each plant: its measurements, and the kind of its stand."""

import re

import numpy as np
import pandas as pd

from treemass.core.array_types import Ints, Mask
from treemass.core.groups import group_codes, group_rows
from treemass.core.units import is_calendar_year
from treemass.equations.curves import (
    AGE_CLASSES,
    DENSITY,
    DIAMETERS,
    HEIGHT,
    STAND_TYPES,
    YOUNG_BELOW_YEARS,
)
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.plants.visits import PLOT
from treemass.inventory.selection.regions import stand_type_named

# A plant's predictors are held as one number, with a bit for each of these.
PREDICTORS = (*DIAMETERS, HEIGHT, DENSITY, *STAND_TYPES, *AGE_CLASSES)
_BIT = {name: np.uint8(1 << at) for at, name in enumerate(PREDICTORS)}
_ANY_DIAMETER = _BIT[DIAMETERS[0]] | _BIT[DIAMETERS[1]]
# The library counts regrowth as natural.
_STAND_BIT = {"planted": _BIT["planted"], "natural": _BIT["natural"], "regrowth": _BIT["natural"]}


def usable_predictors(
    plants: Plants, visits: pd.DataFrame, default_stand_type: str | None
) -> tuple[Ints, Mask]:
    """Return the predictors that each plant may use, as bits, and which plants have more.

    A tagged plant uses only what it has at every census, so that its change is one of size alone.
    """
    known = _known_predictors(plants, default_stand_type)
    usable, tagged = known.copy(), np.flatnonzero((plants.tag > 0) & ~plants.dead)
    if len(tagged) and visits["census"].nunique() > 1:
        plot = group_rows(visits, PLOT)[0][plants.visit[tagged]]
        same_plant, first = group_codes(plot, plants.tag[tagged])
        own = known[tagged]
        # A census at which the plant has no diameter takes no curve, so it sets no limit.
        always = np.full(len(first), 255, dtype=np.uint8)
        np.bitwise_and.at(always, same_plant, np.where(own & _ANY_DIAMETER, own, 255))
        always = np.where(always & _ANY_DIAMETER, always, always | _ANY_DIAMETER)
        usable[tagged] = own & always[same_plant]
    return usable.astype(np.int64), usable != known


def predictors_named(bits: int) -> frozenset[str]:
    return frozenset(name for name, bit in _BIT.items() if bits & bit)


def age_class_named(text: str) -> str:
    """Return `young` or `old` for words such as `under 20 years` or `30-40`; "" if unclear."""
    if not (years := [float(number) for number in re.findall(r"\d+(?:\.\d+)?", text)]):
        return ""
    if re.search(r"(?i)\d\W*(months?|mths?|mos?)\b", text):
        has_years = re.search(r"(?i)\d\W*y", text)  # as in `2 years 6 months`
        years = years[:1] if has_years else [months / 12 for months in years]
    if re.search(r"<|≤|under|less|below|up to", text, re.IGNORECASE):
        return "young" if max(years) <= YOUNG_BELOW_YEARS else ""
    # A bare number may be the code of a class, and a large one the year of planting.
    if max(years) > 1000 or re.fullmatch(r"(?i)\s*(class\s*)?[\d.]+\s*", text):
        return ""
    if min(years) >= YOUNG_BELOW_YEARS:
        return "old"
    is_open = re.search(r">|≥|\+|over|more|older|above", text, re.IGNORECASE)
    return "young" if max(years) <= YOUNG_BELOW_YEARS and not is_open else ""


def _known_predictors(plants: Plants, default_stand_type: str | None) -> np.ndarray:
    codes, texts = plants.labels["stand_type"]
    kinds = (stand_type_named(text) or stand_type_named(default_stand_type) for text in texts)
    bits = np.array([_STAND_BIT.get(kind, 0) for kind in kinds], np.uint8)[codes]

    codes, texts = plants.labels["age_class"]
    age = np.array([_BIT.get(age_class_named(text), 0) for text in texts], np.uint8)[codes]
    if (years := plants.sizes.get("age_years")) is not None:
        age[years < YOUNG_BELOW_YEARS] = _BIT["young"]
        age[(years >= YOUNG_BELOW_YEARS) & ~is_calendar_year(years)] = _BIT["old"]
    bits |= age

    for name in plants.sizes.keys() & _BIT.keys():
        # A dead stem's height may be that of a break, which is allowed for afterwards.
        is_known = ~np.isnan(plants.sizes[name]) & ~(plants.dead & (name == HEIGHT))
        bits |= is_known * _BIT[name]
    return bits
