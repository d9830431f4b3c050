"""Units as people write them, and the factors between them."""

import re
import unicodedata
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # so that a command's help need not wait for numpy
    from treemass.core.array_types import Floats, Mask

# dimension -> unit -> (size in the dimension's first unit, other spellings)
_UNITS: dict[str, dict[str, tuple[float, str]]] = {
    "length": {
        "mm": (1, "millimetres millimetre millimeters millimeter"),
        "cm": (10, "cms centimetres centimetre centimeters centimeter"),
        "dm": (100, "decimetres decimeters"),
        "m": (1000, "metres metre meters meter"),
        "in": (25.4, 'inch inches ins "'),
        "ft": (304.8, "feet foot '"),
    },
    "area": {
        "m2": (1, "sqm msq squaremetres squaremeters metressquared"),
        "cm2": (1e-4, "sqcm"),
        "ha": (1e4, "hectare hectares"),
        "km2": (1e6, "sqkm"),
        "ft2": (0.09290304, "sqft squarefeet"),
        "acre": (4046.8564224, "ac acres"),
    },
    "mass": {
        "g": (1, "gram grams gm gms"),
        "kg": (1e3, "kgs kilogram kilograms kilos"),
        "t": (1e6, "tonne tonnes"),
        "lb": (453.59237, "lbs pounds"),
    },
    "volume": {"cm3": (1, "cc"), "m3": (1e6, "cubicmetres")},
    "density": {"kg/m3": (1, "kgm3 kgm-3"), "g/cm3": (1e3, "gcm3 gcm-3 g/cc t/m3")},
    "mass per area": {
        "kg/ha": (1, "kgha kgha-1"),
        "kg/m2": (1e4, "kgm2 kgm-2"),
        "t/ha": (1e3, "tha tha-1 tonnes/ha tonnesperhectare"),
    },
    "basal area": {
        "m2/ha": (1, "m2ha m2ha-1 sqm/ha"),
        "ft2/acre": (0.2295684, "ft2/ac ft2acre ft2ac sqft/acre sqftacre"),
    },
    "number per area": {"1/ha": (1, "/ha perha"), "1/acre": (2.4710538, "/acre peracre")},
    "volume per area": {"m3/ha": (1, "m3ha m3ha-1")},
    "angle": {"deg": (1, "° degrees decimaldegrees dd")},
    "time": {"months": (1, "month"), "years": (12, "yr yrs y")},
    "temperature": {"C": (1, "c °c degc")},
    "share": {"%": (1, "pct percent"), "fraction": (100, "")},
}
_SIZES = {
    unit: (dimension, size)
    for dimension, units in _UNITS.items()
    for unit, (size, _) in units.items()
}
_SPELLINGS = {
    spelling: unit
    for units in _UNITS.values()
    for unit, (_, others) in units.items()
    for spelling in (unit, *others.split())
}


def unit_named(text: str) -> str | None:
    """Return the unit that `text` spells, such as `m2` for `(sq. m)`, or None."""
    plain = re.sub(r"[\s()\[\]^._]", "", unicodedata.normalize("NFKC", text)).replace("−", "-")
    if plain in ("Mg", "Mg/ha"):  # a tonne; in lower case it would be a milligram
        return plain.replace("Mg", "t")
    return _SPELLINGS.get(plain.lower())


def ratio(source: str, target: str) -> tuple[float, float] | None:
    """Return a multiplier and a divisor that convert, or None for units of different things.

    Dividing by 10 gives the very number that 12.3 is read as; multiplying by 0.1 does not.
    """
    if source == target:
        return 1.0, 1.0
    if source not in _SIZES or target not in _SIZES or _SIZES[source][0] != _SIZES[target][0]:
        return None
    source_size, target_size = _SIZES[source][1], _SIZES[target][1]
    if source_size < target_size:
        return 1.0, target_size / source_size
    return source_size / target_size, 1.0


def units_like(unit: str) -> list[str]:
    return list(_UNITS[_SIZES[unit][0]]) if unit in _SIZES else [unit]


def is_calendar_year(years: "Floats") -> "Mask":
    """Return the ages that are far likelier to be the year of planting."""
    return (years >= 1800) & (years <= 2100)
