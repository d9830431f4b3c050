"""What is left of a dead stem: its mass when alive, less decay, lost branches and a broken top."""

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints, Mask
from treemass.inventory.arrays import numbers, ratio, sum_by, text_codes
from treemass.inventory.biomass.components import typical_shares
from treemass.inventory.biomass.flags import Flag
from treemass.inventory.biomass.masses import Exposure, Masses
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.plants.visits import DIAMETERS
from treemass.inventory.selection.ladder import PINNED
from treemass.inventory.settings import EstimateSettings
from treemass.inventory.uncertainty.covariance import ABOVE, ErrorGroup

# The shares left in decay classes 1 to 5: Westfall et al. (2024), for hardwoods.
DENSITY_LEFT = np.array([0.99, 0.80, 0.54, 0.43, 0.43])
BARK_LEFT = np.array([1.0, 0.8, 0.5, 0.2, 0.0])
BRANCHES_LEFT = np.array([1.0, 0.5, 0.1, 0.0, 0.0])
CLASSES = (1, 2, 3, 4, 5)
_OF_NUMERAL = {"I": "1", "II": "2", "III": "3", "IV": "4", "V": "5"}
ASSUMED_CLASS = 2
# Height in m = a × (mass in kg)^b, fitted to the Tree Biomass Library's trees of 5 cm DBH or more.
HEIGHT_A, HEIGHT_B = 2.807, 0.2866
ERRORS = ErrorGroup("treemass.dead_stems", of_place="")


def share_left(live_kg: Floats, decay_class: Ints, height_left: Floats) -> Floats:
    """Return the share of a tree's live mass above ground that is left in it when dead.

    share = density left × (1 − bark lost) × (stem + branches), where

    - stem = stem's share × (1 − (1 − h)²), the volume of a paraboloid below the break;
    - branches = branches' share × branches left × max(2h − 1, 0), for a crown in the upper half.

    Leaves are lost in every class.

    Parameters
    ----------
    live_kg
        Mass above ground of a live tree of its size, in kg. It sets the typical shares of parts.
    decay_class
        From 1 (all limbs and bark, sound wood) to 5 (no limbs, soft wood).
    height_left
        h, its height as a share of its height before it broke.

    References
    ----------
    Westfall et al. (2024), A national-scale tree volume, biomass, and carbon modeling system for
    the United States, USDA Forest Service General Technical Report WO-104.
    """
    parts, at = typical_shares(live_kg), decay_class - 1
    stem = parts["stem"] * (1 - (1 - height_left) ** 2)
    branches = parts["branch"] * BRANCHES_LEFT[at] * np.maximum(2 * height_left - 1, 0)
    left: Floats = DENSITY_LEFT[at] * (1 - parts["bark"] * (1 - BARK_LEFT[at])) * (stem + branches)
    return left


def reduce_dead_stems(
    rows: pd.DataFrame, plants: Plants, masses: Masses, settings: EstimateSettings
) -> None:
    """Reduce the masses of dead stems in place, and add the error of the reduction.

    With the default equations, a stem without a class is taken as class 2, and its `height_m` as
    the height at which it ends. With any other, only a stated class or break reduces it.
    """
    if not (plants.dead.any() or "decay_class" in rows or "broken_height_m" in rows):
        return
    decay_class, is_unreadable = _decay_classes(rows)
    broken_m = numbers(rows, "broken_height_m")
    is_stated, is_dead = (decay_class > 0) | (broken_m > 0), plants.dead[plants.plant_of_row]
    masses.flags[plants.plant_of_row[np.where(is_dead, is_unreadable, is_stated)]] |= (
        Flag.DECAY_NOT_USED
    )

    has_mass = plants.dead & ~plants.stand & (masses.kg[ABOVE] > 0)
    stems = np.flatnonzero(has_mass[plants.plant_of_row])
    plant, decay_class = plants.plant_of_row[stems], decay_class[stems]
    level = masses.trail["agb_level"]
    is_ours = np.array([name not in (PINNED, "own") for name in level.labels])[level.codes[plant]]
    may_assume = is_ours & settings.has_default_ladder

    weight = _share_of_section(plants, stems)
    live_kg = masses.kg[ABOVE, plant] * weight
    height_m, broken_m = numbers(rows, "height_m")[stems], broken_m[stems]
    # A mass that came from the height already allows for the stem's being short.
    ends_at_height = may_assume & ~(broken_m > 0) & ~masses.has(Flag.NO_DIAMETER)[plant]
    height_left = _height_left(live_kg, height_m, np.where(ends_at_height, height_m, broken_m))
    left = share_left(live_kg, np.where(decay_class > 0, decay_class, ASSUMED_CLASS), height_left)
    is_reduced = may_assume | is_stated[stems]
    masses.flags[plant[is_reduced & (decay_class == 0)]] |= Flag.DECAY_ASSUMED

    index = np.unique(plant[is_reduced])
    lost = sum_by(plant, weight * (1 - left) * is_reduced, len(plants))
    _apply(masses, index, 1 - lost[index])


def _decay_classes(rows: pd.DataFrame) -> tuple[Ints, Mask]:
    """Return each row's class, or 0, and which rows hold text that is no class."""
    codes, texts = text_codes(rows, "decay_class")
    bare = pd.Series(texts).str.upper().str.replace(r"^((DECAY|CLASS|DC) ?)+", "", regex=True)
    values = pd.to_numeric(bare.replace(_OF_NUMERAL), errors="coerce")
    classes = values.where(values.isin(CLASSES), 0).to_numpy(dtype=np.int64)[codes]
    return classes, (codes > 0) & (classes == 0)


def _share_of_section(plants: Plants, stems: Ints) -> Floats:
    """Return each stem's share of its plant's sectional area, or equal shares if it has none."""
    plant, section = plants.plant_of_row[stems], np.zeros(len(stems))
    for name in plants.row_sizes.keys() & DIAMETERS:
        section = np.fmax(section, plants.row_sizes[name][stems] ** 2)
    total = sum_by(plant, section, len(plants))[plant]
    return np.where(total > 0, ratio(section, total, 0.0), 1 / plants.n_stems[plant])


def _height_left(live_kg: Floats, height_m: Floats, broken_m: Floats) -> Floats:
    """Return the share of its unbroken height that each stem still has; 1 if nothing says."""
    unbroken_m = np.where(height_m > broken_m, height_m, HEIGHT_A * live_kg**HEIGHT_B)
    return np.where(broken_m > 0, np.fmin(ratio(broken_m, unbroken_m, 1.0), 1), 1)


def _apply(masses: Masses, index: Ints, left: Floats) -> None:
    # The reductions are American, so we assume 95% limits of half their size in ln(mass).
    # That error is counted once for each plant, and once more as shared by all dead plants.
    sd = -np.log(left) / 4
    masses.kg[ABOVE, index] *= left
    masses.residual[ABOVE, 0, index] = np.hypot(masses.residual[ABOVE, 0, index], sd)
    masses.exposures[ERRORS].append(Exposure(ABOVE, index, sd[np.newaxis], np.arange(len(index))))
    masses.dead_share_left = np.full(len(masses.flags), np.nan)
    masses.dead_share_left[index] = left
