"""Plants that the ordinary equations do not suit: rainforest trees, palms, climbers and the like.

docs/special-plants.md gives the evidence.
"""

import re
from functools import cache

import pandas as pd

from treemass.equations.frames import from_frame
from treemass.equations.model import Equation
from treemass.inventory.selection.regions import PLANTED_WORDS, without_denials
from treemass.locations import resources_dir
from treemass.taxa.groups import MANGROVE, OTHER_HABITS, RAINFOREST, is_eucalypt

WITH_HEIGHT, WITHOUT_HEIGHT = "chave2014.eq4", "treemass.rainforest.dbh"
DENSITY = "wood_density_kg_m3"
EQUATION_OF_HABIT = {"palm": "goodman2013.palms", "climber": "schnitzer2006.lianas"}

_RAINFOREST_WORDS = re.compile(r"(rain|vine)[ _-]?forest", re.IGNORECASE)
# Planted and open-grown trees are short for their diameter, and the library has weighed them.
_OTHER_STAND_WORDS = re.compile(
    r"woodland|savanna|sclerophyll|\bno[nt]\W+(a )?(rain|vine)", re.IGNORECASE
)


@cache
def special_equations() -> dict[str, Equation]:
    """Return the equations for rainforest, palms and climbers, by id."""
    paths = [resources_dir() / "generic" / f"{name}.csv" for name in (RAINFOREST, "other_plants")]
    tables = {path.name: pd.read_csv(path, dtype="str", keep_default_na=False) for path in paths}
    return {e.equation_id: e for name, table in tables.items() for e in from_frame(table, name)}


def habitat_of(genus: str, usual_habitat: str, stand_type: str) -> str:
    """Return `rainforest`, `mangrove` or "", from a plant's name and the words for its stand.

    A eucalypt in rainforest stays a eucalypt, since those have been weighed in Australia.
    """
    if usual_habitat == MANGROVE:
        return MANGROVE
    is_planted = re.search(PLANTED_WORDS, without_denials(stand_type).lower())
    if is_eucalypt(genus) or is_planted or _OTHER_STAND_WORDS.search(stand_type):
        return ""
    return RAINFOREST if _RAINFOREST_WORDS.search(stand_type) else usual_habitat


def other_habit(habits: frozenset[str]) -> str:
    """Return the habit of a plant that is no tree, mallee or shrub, such as `palm`; else ""."""
    return next((habit for habit in OTHER_HABITS if habit in habits), "")
