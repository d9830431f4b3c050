"""What each plant adds to its visit: masses, the masses behind each flag, and variances."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints, Mask
from treemass.core.groups import group_codes
from treemass.inventory.arrays import sum_by
from treemass.inventory.biomass.flags import Flag, name_of
from treemass.inventory.biomass.masses import Masses
from treemass.inventory.biomass.sources import mass_by_source
from treemass.inventory.plants.expansion import has_factors, plants_per_ha, scaled_by_factor
from treemass.inventory.plants.fates import Fates
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.selection.ladder import COMPONENTS, STAND_RUNG, VOLUME
from treemass.inventory.settings import EstimateSettings
from treemass.inventory.uncertainty.covariance import (
    ABOVE,
    ABOVE_CARBON,
    BELOW,
    DEAD,
    POOLS,
    SUMMED_AS,
    Pair,
)

SCALES = ("ha", "listed")  # per hectare, and the plants as listed
INDEPENDENT_SOURCES = ("residual", "measurement")
PAIRS: tuple[Pair, ...] = ((ABOVE, ABOVE), (ABOVE, BELOW), (BELOW, BELOW), (DEAD, DEAD))
SHARES = {
    "agb_share_generic": (ABOVE, Flag.GENERIC),
    "agb_share_converted": (ABOVE, Flag.CONVERTED),
    "agb_share_extrapolated": (ABOVE, Flag.EXTRAPOLATED),
    "agb_share_no_diameter": (ABOVE, Flag.NO_DIAMETER),
    "bgb_share_generic": (BELOW, Flag.ROOTS_GENERIC),
    "bgb_share_converted": (BELOW, Flag.ROOTS_CONVERTED),
    "bgb_share_extrapolated": (BELOW, Flag.ROOTS_EXTRAPOLATED),
}
BASAL_AREA_HEIGHTS_CM = {"dbh_cm": 130, "d30_cm": 30, "d10_cm": 10, "d50_cm": 50, "d0_cm": 0}
_STAND_BASAL_AREA = {"dbh_cm": "basal_area_m2_ha", "d30_cm": "basal_area30_m2_ha"}
_ROUGH = (Flag.ZERO_DIAMETER, Flag.ABOVE_BREAST_HEIGHT, Flag.DIAMETER_CLASS)
COUNTS = ("n_trees", "n_dead", "n_stems", "n_unestimated", "n_stems_unmeasured")


@dataclass(frozen=True)
class Subplots:
    """Plants that share a visit and a sampled area, as one size class of a nested plot does."""

    of_plant: Ints
    visit: Ints
    weight: dict[str, Floats]  # by scale; 0 where the scale does not apply
    by_factor: Mask  # of each plant: it is scaled by a factor of its own
    is_point: Mask  # of each visit: it has no area, and needs none, even if it is empty

    def __len__(self) -> int:
        return len(self.visit)


def group_into_subplots(rows: pd.DataFrame, plants: Plants, visits: pd.DataFrame) -> Subplots:
    per_ha = np.where(plants.stand, 1.0, np.nan_to_num(plants_per_ha(rows, plants, visits)))
    subplot, first = group_codes(
        plants.visit, pd.factorize(per_ha)[0], plants.stand.astype(np.int64)
    )
    weight = {"ha": per_ha[first], "listed": 1.0 - plants.stand[first]}
    needs_no_area = visits["plot_area_ha"].isna().to_numpy() & has_factors(rows)
    by_factor = scaled_by_factor(rows, plants)
    return Subplots(subplot, plants.visit[first], weight, by_factor, needs_no_area)


def mass_by_pool(plants: Plants, masses: Masses) -> Floats:
    """Return kg by pool and plant, with 0 for what is unestimated or belongs to another pool."""
    kg = np.zeros((len(POOLS), len(plants)))
    known = ~masses.has(Flag.UNESTIMATED)
    np.copyto(kg[: BELOW + 1], masses.kg, where=known & ~plants.dead)
    np.copyto(kg[DEAD], masses.kg[ABOVE], where=known & plants.dead)
    return kg


def agb_carbon(masses: Masses, kg: Floats) -> dict[str, Floats]:
    """Return the carbon above ground as an amount to sum, unless one fraction serves for all."""
    share = masses.agb_carbon_share
    return {} if share is None else {SUMMED_AS[ABOVE_CARBON]: kg[ABOVE] * share}


def rows_without_diameter(plants: Plants, masses: Masses) -> Mask:
    none = np.isnan(plants.diameter[0]) & ~plants.stand & ~masses.has(Flag.ZERO_DIAMETER)
    rows: Mask = plants.unmeasured_row | none[plants.plant_of_row]
    for name in BASAL_AREA_HEIGHTS_CM.keys() & plants.row_sizes.keys():
        rows &= plants.unmeasured_row | (plants.row_sizes[name] != 0)
    return rows


def level_names(settings: EstimateSettings) -> list[str]:
    return [*dict.fromkeys([*(rung.name for rung in settings.ladder), STAND_RUNG.name, VOLUME])]


def visit_sums(
    plants: Plants,
    masses: Masses,
    kg: Floats,
    subplots: Subplots,
    n_visits: int,
    settings: EstimateSettings,
) -> dict[str, Floats]:
    """Return each visit's counts, masses and variances, both per hectare and as listed."""
    sums = _counts(plants, masses, subplots, n_visits)

    def enter(name: str, values: Floats | Mask | None, power: int = 1) -> None:
        each = 0 if values is None else sum_by(subplots.of_plant, values, len(subplots))
        for scale, weight in subplots.weight.items():
            sums[f"{scale}_{name}"] = sum_by(subplots.visit, each * weight**power, n_visits)

    for name, values in _amounts(plants, masses, kg, settings):
        enter(name, values)
    for i, j in PAIRS:
        for source, values in independent_covariance(masses, kg, (i, j)).items():
            enter(f"{source}_{i}{j}", values, power=2)
    return sums


def independent_covariance(masses: Masses, kg: Floats, pair: Pair) -> dict[str, Floats | None]:
    """Return each plant's covariance between two pools, in kg², from the errors it alone has."""
    if not kg[pair[0]].any():
        return dict.fromkeys(INDEPENDENT_SOURCES)
    product = kg[pair[0]] * kg[pair[1]]
    i, j = (ABOVE if pool == DEAD else pool for pool in pair)
    residual = np.expm1((masses.residual[i] * masses.residual[j]).sum(axis=0))
    # The errors multiply, so their variances have a cross term; it is counted with measurement.
    measuring = np.expm1(masses.measurement[i] * masses.measurement[j]) * (1 + residual)
    return {"residual": product * residual, "measurement": product * measuring}


def _counts(plants: Plants, masses: Masses, subplots: Subplots, n_visits: int) -> dict[str, Floats]:
    main = np.zeros(len(plants), dtype=np.bool_)
    main[plants.main_entries] = True
    gap, live = masses.has(Flag.UNESTIMATED), ~plants.dead
    unscaled = (subplots.weight["ha"] == 0)[subplots.of_plant]
    selections = {
        "n_trees": main & ~plants.stand,
        "n_dead": main & plants.dead,
        "n_unestimated": live & gap,
        "n_live": live,
        "n_live_estimated": live & ~gap,
        "n_stands": plants.stand,
        "n_without_area": unscaled & ~subplots.by_factor,
        "n_by_factor": subplots.by_factor,
        "n_not_scaled": live & unscaled & subplots.by_factor & np.isnan(plants.diameter[0]),
        **{f"n_{name_of(flag)}": live & ~plants.stand & masses.has(flag) for flag in _ROUGH},
    }
    counts = {name: sum_by(plants.visit, chosen, n_visits) for name, chosen in selections.items()}
    unmeasured = plants.visit[plants.plant_of_row[rows_without_diameter(plants, masses)]]
    return counts | {
        "n_points": subplots.is_point.astype(np.float64),
        "n_stems": sum_by(plants.visit, plants.n_stems * ~plants.stand, n_visits),
        "n_stems_unmeasured": sum_by(unmeasured, np.ones(len(unmeasured)), n_visits),
    }


def basal_area(plants: Plants, diameter: str) -> Floats | None:
    """Return m² of each live plant, or m²/ha of a stand; NaN if not measured at that height."""
    of_stand = plants.sizes.get(_STAND_BASAL_AREA.get(diameter, ""))
    if diameter not in plants.sizes and of_stand is None:
        return None
    area = np.pi * (plants.sizes.get(diameter, np.nan) / 200) ** 2
    area = np.where(plants.stand, np.nan if of_stand is None else of_stand, area)
    return np.where(plants.dead, np.nan, area)


def density_index(plants: Plants) -> Floats:
    """Return the stems of 25.4 cm that take as much room as each live plant: (d / 25.4)^1.605.

    Summed over a hectare, this is the stand density index. So that it errs low, a plant without a
    diameter is taken as 1 cm thick, and a stand's basal area as that of trees of 100 cm.

    References
    ----------
    Reineke (1933), Journal of Agricultural Research 46, 627-638.
    """
    diameter_cm = np.where(plants.stand, 100, np.nan_to_num(plants.diameter[0], nan=1))
    n_stems = 1.0 - plants.stand
    for name in plants.sizes.keys() & set(_STAND_BASAL_AREA.values()):
        n_stems = np.fmax(n_stems, plants.stand * plants.sizes[name] / (np.pi / 4))
    return np.where(plants.dead, 0, n_stems * (diameter_cm / 25.4) ** 1.605)


def missed_sums(
    plants: Plants, masses: Masses, kg: Floats, per_ha: Floats, fates: Fates
) -> dict[str, Floats]:
    """Return what the plants that were measured at only one end of a change add to their visit.

    A name is that of the visit's own sum, after `missed_next_` or `missed_before_`.
    """
    sums, live_kg = {}, {POOLS[pool]: kg[pool] for pool in (ABOVE, BELOW)} | agb_carbon(masses, kg)
    for end, index in (("next", fates.missed_next), ("before", fates.missed_before)):
        amounts = {name: values[index] * per_ha[index] for name, values in live_kg.items()}
        for i, j in PAIRS[:-1] if len(index) else ():
            for source, values in independent_covariance(masses, kg, (i, j)).items():
                if values is not None:
                    amounts[f"{source}_{i}{j}"] = values[index] * per_ha[index] ** 2
        for name, values in amounts.items():
            sums[f"missed_{end}_ha_{name}"] = sum_by(
                plants.visit[index], values, len(fates.previous)
            )
    return sums


def _amounts(
    plants: Plants, masses: Masses, kg: Floats, settings: EstimateSettings
) -> Iterator[tuple[str, Floats | Mask | None]]:
    """Yield each quantity's name and its value for every plant. None stands for all zeros."""
    yield from zip(POOLS, kg, strict=True)
    yield from agb_carbon(masses, kg).items()
    yield "trees", ~plants.dead & ~plants.stand
    yield "density_index", density_index(plants)
    of_stands = np.zeros(len(plants))
    for name in plants.sizes.keys() & set(_STAND_BASAL_AREA.values()):
        of_stands = np.fmax(of_stands, plants.sizes[name] * (plants.stand & ~plants.dead))
    yield "stand_basal_area", of_stands
    yield "stand_basal_area_unestimated", of_stands * masses.has(Flag.UNESTIMATED)
    for name, (pool, flag) in (SHARES | {name_of(each): (ABOVE, each) for each in _ROUGH}).items():
        yield name, kg[pool] * flagged if (flagged := masses.has(flag)).any() else None
    yield from mass_by_source(masses, kg)
    yield from _with_cover("reported", plants.reported_kg, kg[ABOVE], plants)
    for diameter in BASAL_AREA_HEIGHTS_CM:
        yield from _with_cover(f"basal_{diameter}", basal_area(plants, diameter), kg[ABOVE], plants)
    asides = {f"level_{name}": masses.by_level.get(name) for name in level_names(settings)}
    asides |= {f"component_{name}": masses.by_component.get(name) for name in COMPONENTS}
    for name, values in asides.items():
        of_plants = None if values is None else values[masses.specimen]
        yield from _with_cover(name, of_plants, kg[ABOVE], plants)


def _with_cover(
    name: str, values: Floats | None, agb_kg: Floats, plants: Plants
) -> Iterator[tuple[str, Floats | None]]:
    """Yield a quantity that only some plants have, and then those plants' mass above ground."""
    if values is None:
        yield from ((name, None), (f"cover_{name}", None))
        return
    known = ~np.isnan(values) & ~plants.dead
    yield name, np.where(known, values, 0.0)
    yield f"cover_{name}", agb_kg * known
