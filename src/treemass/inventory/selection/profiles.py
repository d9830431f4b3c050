"""All that the choice of an equation may know about a plant, apart from its size."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from treemass.core.array_types import Ints
from treemass.core.groups import group_codes
from treemass.inventory.arrays import numbers, text_codes
from treemass.inventory.plants.grouping import LABELS, Plants
from treemass.inventory.selection.predictors import predictors_named, usable_predictors
from treemass.inventory.selection.regions import STATES, stand_type_named, state_at, states_named
from treemass.inventory.selection.special_plants import habitat_of
from treemass.inventory.settings import EstimateSettings
from treemass.taxa.groups import FUNCTIONAL_TYPES, is_eucalypt
from treemass.taxa.match import COLUMNS, match_name

LOCATION_STEP_DEG = 0.25
OTHER_SITE = " other"  # any site that nothing names; no site's own name starts with a space
UNMATCHED = ("unknown", "missing", "ambiguous")


@dataclass(frozen=True)
class PlantName:
    """A written name and what it matches. Empty text where nothing is known."""

    name: str
    accepted_name: str
    species_name: str
    genus: str
    family: str
    growth_habit: str
    functional_type: str
    habitat: str
    match: str
    suggestion: str

    @property
    def label(self) -> str:
        return self.accepted_name or self.name

    @property
    def species(self) -> str:
        """Return the label, without any subspecies."""
        return self.species_name or self.label

    @property
    def is_unknown(self) -> bool:
        """Return whether it is not recognised, or only by its genus although close to a species."""
        return self.match in UNMATCHED or bool(self.suggestion)


@dataclass(frozen=True)
class Profile:
    name: PlantName
    habits: frozenset[str]  # its growth habit and its functional type
    habitat: str  # `rainforest`, `mangrove` or empty
    spacing: str
    stand_type: str
    states: frozenset[str]
    location: tuple[float, float] | None
    site: str
    measured: frozenset[str]
    is_stand: bool
    predictors: frozenset[str]  # what the default model may use; see `predictors.PREDICTORS`
    has_unused_predictors: bool


def normalise(text: str | None) -> str:
    return " ".join((text or "").casefold().split())


def match_plant_names(written: Collection[str]) -> list[PlantName]:
    """Return what each written name matches in the checklist."""
    return [match_plant_name(name) for name in written]


@lru_cache(maxsize=10_000)
def match_plant_name(written: str) -> PlantName:
    cells = dict(zip(COLUMNS, match_name(written), strict=True))
    return PlantName(*(cells[name] or "" for name in PlantName.__dataclass_fields__))


def profiles_of(
    plants: Plants,
    names: list[PlantName],
    visits: pd.DataFrame,
    named_sites: Collection[str],
    settings: EstimateSettings,
) -> tuple[Ints, list[Profile]]:
    """Return each plant's profile, and the profiles. Sites differ only if in `named_sites`."""
    place_of_visit, places = _places(visits, named_sites, settings)
    place = place_of_visit[plants.visit]
    pattern = np.zeros(len(plants), dtype=np.int64)
    for bit, sizes in enumerate(plants.sizes.values()):
        pattern[~np.isnan(sizes)] |= 1 << bit
    codes = (plants.labels[label][0] for label in LABELS)
    usable, has_more = usable_predictors(plants, visits, settings.stand_type)
    profile, first = group_codes(*codes, place, pattern, 4 * usable + 2 * has_more + plants.stand)

    def described(plant: int) -> Profile:
        text = {label: texts[codes[plant]] for label, (codes, texts) in plants.labels.items()}
        name = names[plants.labels["species"][0][plant]]
        state, location, site = places[place[plant]]
        stated = states_named(text["region"]) or states_named(settings.region)
        stand = text["stand_type"] if stand_type_named(text["stand_type"]) else settings.stand_type
        return Profile(
            name=name,
            habits=habits_of(name, text["growth_habit"]),
            habitat=habitat_of(name.genus, name.habitat, stand or ""),
            spacing=text["spacing"],
            stand_type=stand_type_named(stand),
            states=frozenset([state]) if state else stated,
            location=location,
            site=site,
            measured=frozenset(
                c for bit, c in enumerate(plants.sizes) if pattern[plant] >> bit & 1
            ),
            is_stand=bool(plants.stand[plant]),
            predictors=predictors_named(int(usable[plant])),
            has_unused_predictors=bool(has_more[plant]),
        )

    return profile, [described(plant) for plant in first]


def _places(
    visits: pd.DataFrame, named_sites: Collection[str], settings: EstimateSettings
) -> tuple[Ints, list[tuple[str, tuple[float, float] | None, str]]]:
    north, east = numbers(visits, "latitude_deg"), numbers(visits, "longitude_deg")
    state = state_at(north, east)
    located = ~np.isnan(north + east) & any(rung.within_km for rung in settings.ladder)
    steps = np.where(located, np.rint(np.array([north, east]) / LOCATION_STEP_DEG), np.nan)
    written, sites = text_codes(visits, "site")
    sites = [own if own in named_sites or not own else OTHER_SITE for own in map(normalise, sites)]
    site = pd.factorize(pd.Index(sites))[0][written]
    place, first = group_codes(state, site, *(pd.factorize(step)[0] + 1 for step in steps))
    spots = (steps * LOCATION_STEP_DEG).T
    return place, [
        (STATES[state[at]], tuple(spots[at]) if located[at] else None, sites[written[at]])
        for at in first
    ]


def functional_type(habits: frozenset[str]) -> str:
    """Return the functional type among a plant's habits, or "" if it has none."""
    return next((kind for kind in FUNCTIONAL_TYPES if kind in habits), "")


def habits_of(name: PlantName, stated: str) -> frozenset[str]:
    """Return the growth habit and functional type. The file's habit overrules the checklist's."""
    if stated in ("", name.growth_habit):
        return frozenset({name.growth_habit, name.functional_type}) - {""}
    of_tree = "eucalypt" if is_eucalypt(name.genus) else ""
    functional_type = {"mallee": "multi_stemmed", "shrub": "shrub"}.get(stated, of_tree)
    return frozenset({stated, functional_type}) - {""}
