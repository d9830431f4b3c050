"""Measurements as an equation takes them: in its own unit, or derived exactly from others."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from treemass.core.array_types import Floats
from treemass.core.vocabulary import COLUMNS, DIAMETER_OF_GIRTH

Measurements = pd.DataFrame | Mapping[str, ArrayLike]

_GIRTH_OF_DIAMETER = {diameter: girth for girth, diameter in DIAMETER_OF_GIRTH.items()}
_SECTIONAL_AREA = "m2"
_SCALES = {
    ("cm", "mm"): 10.0,
    ("cm", "m"): 0.01,
    ("m", "cm"): 100.0,
    ("kg", "g"): 1000.0,
    ("kg/m3", "t/m3"): 0.001,
}


def formula_units(column: str) -> list[str]:
    """Return the units that a formula may use for `column`. `m2` is a sectional area."""
    own = COLUMNS[column]
    scaled = [to_unit for from_unit, to_unit in _SCALES if from_unit == own.unit]
    return [own.unit, *scaled, *([_SECTIONAL_AREA] if own.quantity == "diameter" else [])]


def in_formula_unit(values: Floats, column: str, unit: str) -> Floats:
    """Return the values of `column`, converted from its own unit to `unit`."""
    own_unit = COLUMNS[column].unit
    if unit == own_unit:
        return values
    if unit == _SECTIONAL_AREA:
        return np.pi * (values / 200) ** 2
    return values * _SCALES[own_unit, unit]


def can_supply(column: str, available: Collection[str]) -> bool:
    """Return whether `column` is among `available`, or follows exactly from them."""
    if column == "crown_length_m" and {"height_m", "crown_base_m"} <= set(available):
        return True
    twin = DIAMETER_OF_GIRTH.get(column) or _GIRTH_OF_DIAMETER.get(column)
    return column in available or twin in available


def measurement(measurements: Measurements, column: str) -> Floats:
    """Return the values of `column`, with gaps filled from exact equivalents.

    A girth fills a diameter at the same height, and height less crown base fills crown length.
    A diameter at one height never fills a diameter at another.
    """

    def given(name: str) -> Floats:
        if name not in measurements:
            return np.full(1, np.nan)
        return np.atleast_1d(np.asarray(measurements[name], dtype=np.float64))

    if column in DIAMETER_OF_GIRTH:
        equivalent = given(DIAMETER_OF_GIRTH[column]) * np.pi
    elif column in _GIRTH_OF_DIAMETER:
        equivalent = given(_GIRTH_OF_DIAMETER[column]) / np.pi
    elif column == "crown_length_m":
        equivalent = given("height_m") - given("crown_base_m")
    else:
        return given(column)
    values = given(column)
    if column in measurements and equivalent.size == 1 and np.isnan(equivalent[0]):
        return values
    return np.where(np.isnan(values), equivalent, values)
