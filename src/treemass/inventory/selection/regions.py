"""Where an equation's sample grew and where a plot is, in terms coarse enough to compare."""

import re
from functools import cache

import numpy as np

from treemass.core.array_types import Floats, Ints

STATES = ("", "NSW", "NT", "QLD", "SA", "TAS", "VIC", "WA")
EARTH_RADIUS_KM = 6371.0

_STATE_WORDS = {
    "NSW": r"\b(NSW|ACT)\b|(?i:new south wales|australian capital)",
    "NT": r"\bNT\b|(?i:northern territory)",
    "QLD": r"(?i:\bqld\b|queensland)",
    "SA": r"\bSA\b|(?i:south australia)",
    "TAS": r"(?i:\btas\b|tasmania)",
    "VIC": r"(?i:\bvic\b|victoria)",
    "WA": r"\bWA\b|(?i:western australia)",
    "overseas": r"\boverseas\b",
}
PLANTED_WORDS = r"plant(ed|ing|ation)|farm forestry|reforest|reveg|direct[ -]seed"
# The first that matches wins: regrowth is often described as woodland too.
_STAND_WORDS = {
    "regrowth": r"regrowth|coppice",
    "planted": PLANTED_WORDS,
    "natural": r"natural|native|woodland|forest|savanna|remnant|intact|old[ -]growth",
}
# The Murray and the straight border east of it, as longitudes and latitudes.
_VICTORIAN_BORDER = (
    (141.0, 142.4, 144.7, 148.0, 148.2, 150.0),
    (-34.0, -34.3, -36.1, -36.0, -36.8, -37.5),
)


@cache
def states_named(region: str | None) -> frozenset[str]:
    text = region or ""
    return frozenset(state for state, words in _STATE_WORDS.items() if re.search(words, text))


@cache
def stand_type_named(description: str | None) -> str:
    text = without_denials(description or "").lower()
    return next((kind for kind, words in _STAND_WORDS.items() if re.search(words, text)), "")


def without_denials(description: str) -> str:
    """Return `not planted` or `unplanted` as `natural`, and drop a denial such as `non-native`."""
    text = re.sub(r"(?i)\b(un|non|not|never)[ -]?plant\w+", "natural", description)
    return re.sub(r"(?i)\b(non|not)[ -](native|natural|remnant|regrowth)( forest)?", "", text)


def distance_km(one: tuple[float, float], other: tuple[float, float]) -> float:
    """Return the great-circle distance between two pairs of latitude and longitude."""
    (north, east), (other_north, other_east) = np.radians([one, other])
    across = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    half_chord = np.sqrt(np.sin((north - other_north) / 2) ** 2 + across)
    return float(2 * EARTH_RADIUS_KM * np.arcsin(half_chord))


def state_at(latitude_deg: Floats, longitude_deg: Floats) -> Ints:
    """Return codes into STATES; 0 outside Australia. River borders are good to some tens of km."""
    north, east = latitude_deg, longitude_deg
    inside = (north > -44) & (north < -9) & (east > 112) & (east < 154.5)
    tests = {
        "": ~inside,
        "WA": east < 129,
        "TAS": north < -39.2,
        "NT": (east < 138) & (north > -26),
        "SA": (east < 141) & (north <= -26),
        "QLD": north > np.interp(east, (149.0, 153.5), (-29.0, -28.2)),
        "VIC": north < np.interp(east, *_VICTORIAN_BORDER),
    }
    codes = [STATES.index(state) for state in tests]
    return np.select(list(tests.values()), codes, STATES.index("NSW")).astype(np.int64)
