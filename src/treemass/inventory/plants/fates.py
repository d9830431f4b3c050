"""What became of each tagged plant between two visits to its plot."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints, Mask
from treemass.core.groups import group_rows
from treemass.inventory.arrays import numbers
from treemass.inventory.biomass.flags import Flag
from treemass.inventory.biomass.masses import Masses
from treemass.inventory.plants import visits as register
from treemass.inventory.plants.grouping import Plants

# ForestGEO's `trim.growth` sets aside growth above 75 mm a year, and a loss of over 4 SD of error.
FASTEST_GROWTH_CM_YR = 7.5
_SDS_OF_ERROR = 4
_LEAST_ERROR_CM = 1.0


@dataclass(frozen=True)
class Fates:
    """Positions among the plants, unless a comment says otherwise."""

    previous: Ints  # of each visit
    retagged: Mask  # of each visit: it has plants, but none of the tags of the visit before
    then: Ints  # survivors that were measured twice, at the earlier visit
    now: Ints  # the same plants at the later visit
    recruits: Ints
    deaths: Ints  # at the last visit that found them alive
    vanished: Ints  # those of the deaths that the next visit does not list at all
    absent_next: Ints  # not listed at the next visit, but alive at a later one
    missed_next: Ints  # alive at the next visit too, but not measured at both
    missed_before: Ints  # likewise, at the visit before
    moved: Ints  # survivors whose height of measurement changed
    unlikely: Ints  # survivors that grew or shrank by more than is likely
    dead_but_grew: Ints


def follow_tags(
    rows: pd.DataFrame, plants: Plants, masses: Masses, visits: pd.DataFrame, diameter_cv: float
) -> Fates:
    """Match each tagged plant with its next record in the same plot, and return their fates."""
    previous = register.previous_visits(visits)
    following, visit = register.following_visits(previous), plants.visit
    entries = plants.main_entries
    entries = entries[((plants.tag > 0) & ((previous >= 0) | (following >= 0))[visit])[entries]]
    if (previous < 0).all():
        return Fates(previous, previous >= 0, *[entries] * 11)
    plot, time = group_rows(visits, register.PLOT)[0], register.label_ranks(visits, "census")
    key = plot[visit] * (plants.tag.max(initial=0) + 1) + plants.tag
    by_tag = entries[np.lexsort([time[visit[entries]], key[entries]])]
    pairs = np.array([by_tag[:-1], by_tag[1:]])[:, key[by_tag[:-1]] == key[by_tag[1:]]]
    then, now = pairs[:, np.argsort(pairs[1])]  # tags' codes, unlike plants', depend on the block
    is_next = previous[visit[now]] == visit[then]
    retagged = _retagged(plants, previous, now[is_next])

    largest_cm, height_cm = _largest_stems(rows, plants)
    gain_cm = np.where(
        height_cm[then] == height_cm[now], largest_cm[now] - largest_cm[then], np.nan
    )
    error_cm = np.fmax(_SDS_OF_ERROR * np.sqrt(2) * diameter_cv * largest_cm[then], _LEAST_ERROR_CM)
    years = register.years_between(visits["previous"], visits["census"]).to_numpy()[visit[now]]
    shrank = (gain_cm < -error_cm) & (plants.n_stems[now] >= plants.n_stems[then])
    shrank |= masses.has(Flag.ZERO_DIAMETER)[now] & (largest_cm[then] > _LEAST_ERROR_CM)
    is_unlikely = shrank | (gain_cm > FASTEST_GROWTH_CM_YR * years + error_cm)
    is_unlikely &= ~masses.has(Flag.DIAMETER_CLASS)[now] & ~masses.has(Flag.DIAMETER_CLASS)[then]

    live, species = ~plants.dead, plants.labels["species"][0]
    alive = live[then] & live[now]
    # A tag that comes back on a smaller plant, or on another species, was used again.
    returned = alive & ~is_next & ~shrank & (species[then] == species[now])
    unmeasured = masses.has(Flag.UNESTIMATED | Flag.STEMS_UNMEASURED)
    lost_diameter = (largest_cm[then] > 0) & np.isnan(largest_cm[now]) & ~shrank
    survived = alive & is_next & ~(unmeasured[then] | unmeasured[now] | lost_diameter)
    missed = returned | (alive & is_next & ~survived)

    has_earlier = (live & ((previous >= 0) & ~retagged)[visit])[entries]
    has_later = (live & ((following >= 0) & ~retagged[following])[visit])[entries]
    later, earlier = entries[has_earlier], entries[has_later]
    deaths = earlier[~np.isin(earlier, then[survived | missed])]
    return Fates(
        previous=previous,
        retagged=retagged,
        then=then[survived],
        now=now[survived],
        recruits=later[~np.isin(later, now[survived | missed])],
        deaths=deaths,
        vanished=deaths[~np.isin(deaths, then[is_next])],
        absent_next=earlier[np.isin(earlier, then[returned])],
        missed_next=earlier[np.isin(earlier, then[missed])],
        missed_before=later[np.isin(later, now[missed])],
        moved=now[survived & (np.abs(height_cm[now] - height_cm[then]) > 0)],
        unlikely=now[survived & is_unlikely],
        dead_but_grew=now[~live[then] & ~live[now] & (gain_cm > error_cm)],
    )


def _retagged(plants: Plants, previous: Ints, found_again: Ints) -> Mask:
    has_plants, has_tags, has_old_tags = (
        np.bincount(plants.visit[chosen], minlength=len(previous)) > 0
        for chosen in (slice(None), plants.tag > 0, found_again)
    )
    compared = (previous >= 0) & has_plants & has_plants[previous]
    retagged: Mask = compared & (has_tags | has_tags[previous]) & ~has_old_tags
    return retagged


def _largest_stems(rows: pd.DataFrame, plants: Plants) -> tuple[Floats, Floats]:
    """Return the diameter of each plant's thickest stem, and its height of measurement, in cm.

    Stems' own tags are often given afresh at each visit, so only the thickest is compared.
    """
    largest_cm, height_cm = np.full(len(plants), np.nan), plants.diameter[1].copy()
    np.fmax.at(largest_cm, plants.plant_of_row, plants.stem_diameters)
    np.fmax.at(height_cm, plants.plant_of_row, numbers(rows, "measured_at_cm"))
    return largest_cm, height_cm
