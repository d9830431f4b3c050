"""Heights that are in doubt, and those filled in from the ones measured in the same plot."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints, Mask
from treemass.core.groups import group_codes, group_rows, positions_by_group
from treemass.equations.curves import HEIGHT, SITE, SITE_SLOPE, SPECIES_AT_SITE, TEAM
from treemass.equations.evaluate import relative_residual_sd, uncorrected
from treemass.equations.model import Equation
from treemass.inventory.arrays import ratio, sum_by
from treemass.inventory.biomass.flags import Flag
from treemass.inventory.biomass.masses import Exposure, Masses
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.plants.visits import PLOT
from treemass.inventory.selection.default_model import DefaultModel
from treemass.inventory.selection.profiles import Profile
from treemass.inventory.selection.special_plants import other_habit
from treemass.inventory.uncertainty.covariance import ABOVE, OF_SITE_ALONE, ErrorGroup

# The error that a plot's filled heights share is charged to its whole site, which is cautious.
_ERRORS = ErrorGroup("treemass.filled_heights", OF_SITE_ALONE)
# The error in the level of a species' curve, taken as the SD between species in the height fit.
_CURVE_SD = 0.1
# In cm of diameter for each metre of height. No plant of the library is stouter.
_STOUTEST = {"dbh_cm": 9, "d10_cm": 12}
_MINOR_STEM = 0.5  # of the thickest stem's diameter


@dataclass(frozen=True)
class FilledHeights:
    index: Ints
    own_sd: Floats  # of ln(height)
    shared_sd: Floats


def doubted_heights(plants: Plants) -> Mask:
    """Return the live plants whose height is too low for their diameter, or is a minor stem's."""
    doubted = np.zeros(len(plants), dtype=np.bool_)
    if HEIGHT not in plants.sizes:
        return doubted
    for name in _STOUTEST.keys() & plants.sizes.keys():
        doubted |= plants.sizes[name] > _STOUTEST[name] * plants.sizes[HEIGHT]
    # A plant's height is often written on its first row, whichever stem that holds.
    has_height = plants.row_sizes[HEIGHT] > 0
    is_later = ~has_height[plants.first_row_of_individual][plants.individual]
    if len(index := np.flatnonzero(is_later & (plants.sizes[HEIGHT] > 0))):
        rows, owner = plants.stems_of(index)
        stem_cm, (thickest, measured) = plants.stem_diameters[rows], np.zeros((2, len(index)))
        np.fmax.at(thickest, owner, stem_cm)
        np.fmax.at(measured, owner, stem_cm * has_height[rows])
        doubted[index] |= (measured > 0) & (measured < _MINOR_STEM * thickest)
    return doubted & ~plants.dead


def flag_doubted_heights(doubted: Mask, masses: Masses) -> None:
    """Flag those of the plants whose mass rests on their height."""
    index = np.flatnonzero(doubted)
    masses.flags[index[masses.height_slope[masses.specimen[index]] != 0]] |= Flag.HEIGHT_DOUBTED


def fill_heights(
    plants: Plants,
    visits: pd.DataFrame,
    profile_of_plant: Ints,
    profiles: list[Profile],
    model: DefaultModel,
) -> FilledHeights | None:
    """Fill in `plants.sizes` for the live plants of each visit at which a height was measured.

    ln(height) = the model's curve on diameter + the visit's effect + that of the curve's species
    at the visit. Both effects are BLUPs, so one or two heights count for less than many.
    A tagged plant that was measured at another census stays as far from the curve as it was then.
    """
    if HEIGHT not in plants.sizes:
        return None
    curves = [_curve(profile, model) for profile in profiles]
    by_id = {curve.equation_id: curve for curve in curves if curve}
    number = {name: at for at, name in enumerate(by_id)}
    of_profile = np.array([number[c.equation_id] if c else -1 for c in curves], dtype=np.int64)
    index = np.flatnonzero((of_profile[profile_of_plant] >= 0) & ~plants.dead)
    if len(index) == 0:
        return None
    curve_of_plant, used = of_profile[profile_of_plant[index]], list(by_id.values())
    expected, variance, ln_cm = np.empty((3, len(index)))
    for at, own in positions_by_group(curve_of_plant):
        sizes = {used[at].x1: plants.sizes[used[at].x1][index[own]]}
        variance[own] = np.log1p(relative_residual_sd(used[at], sizes) ** 2)
        expected[own] = np.log(uncorrected(used[at], sizes)) - variance[own] / 2
        ln_cm[own] = np.log(sizes[used[at].x1])

    sd = used[0].shared_error_vectors  # every curve has the same
    residual, visit = np.log(plants.sizes[HEIGHT][index]) - expected, plants.visit[index]
    is_lacking = np.isnan(residual)
    residual[doubted_heights(plants)[index]] = np.nan
    is_measured = ~np.isnan(residual)
    carried = _at_other_censuses(residual, plants, visits, index)
    residual = np.where(is_lacking, carried, residual)
    effect, effect_variance = _nested_effects(
        np.nan_to_num(residual),
        ~np.isnan(residual) / variance,
        visit,
        curve_of_plant,
        (sd[TEAM][0] ** 2 + sd[SITE][0] ** 2, sd[SPECIES_AT_SITE][0] ** 2 + _CURVE_SD**2),
    )
    # The plot's slope is not predicted, so it adds error away from the sizes that were measured.
    n_measured = sum_by(visit, is_measured, visit.max() + 1)[visit]
    centre = ratio(sum_by(visit, ln_cm * is_measured, visit.max() + 1)[visit], n_measured)
    effect_variance += (sd[SITE_SLOPE][1] * (ln_cm - centre)) ** 2

    gaps, effect = is_lacking & (n_measured > 0), np.where(np.isnan(carried), effect, carried)
    plants.sizes[HEIGHT][index[gaps]] = np.exp(expected + effect)[gaps].round(2)
    return FilledHeights(index[gaps], np.sqrt(variance[gaps]), np.sqrt(effect_variance[gaps]))


def _at_other_censuses(
    residual: Floats, plants: Plants, visits: pd.DataFrame, index: Ints
) -> Floats:
    """Return each tagged plant's mean residual, at the censuses where it has one; else NaN."""
    plot, tag = group_rows(visits, PLOT)[0][plants.visit[index]], plants.tag[index]
    same, first = group_codes(plot, tag)
    total = sum_by(same, np.nan_to_num(residual), len(first))
    count = sum_by(same, ~np.isnan(residual), len(first))
    return np.where(tag > 0, ratio(total, count)[same], np.nan)


def allow_for_filled_heights(filled: FilledHeights, masses: Masses) -> None:
    """Flag the plants whose mass rests on a filled height, and add the error of that height."""
    slope = masses.height_slope[masses.specimen[filled.index]]
    masses.flags[filled.index] |= Flag.HEIGHT_FILLED
    own = masses.measurement[ABOVE, filled.index]
    masses.measurement[ABOVE, filled.index] = np.hypot(own, slope * filled.own_sd)
    shares = (slope * filled.shared_sd)[np.newaxis]
    masses.exposures[_ERRORS].append(Exposure(ABOVE, filled.index, shares, np.arange(len(slope))))


def _curve(profile: Profile, model: DefaultModel) -> Equation | None:
    key = model.keys_for(profile, "height")[0]
    is_woody = not profile.is_stand and not other_habit(profile.habits)
    return model.curves.equation(key) if is_woody and key.diameter in profile.measured else None


def _nested_effects(
    residual: Floats, weight: Floats, outer: Ints, inner: Ints, variances: tuple[float, float]
) -> tuple[Floats, Floats]:
    """Return each plant's BLUP of the sum of two nested effects, and the variance of its error."""
    of_outer, of_inner = variances
    cell, first = group_codes(outer, inner)
    total, score = (sum_by(cell, each, len(first)) for each in (weight, weight * residual))
    kept, outer_of_cell, size = 1 / (1 + total * of_inner), outer[first], outer.max() + 1
    # Added up in the order of the cells' first rows, which is the same in every shard.
    variance = 1 / (1 / of_outer + sum_by(outer_of_cell, kept * total, size))[outer_of_cell]
    shared = variance * sum_by(outer_of_cell, kept * score, size)[outer_of_cell]
    effect = kept * (shared + of_inner * score)
    return effect[cell], (kept * of_inner + kept**2 * variance)[cell]
