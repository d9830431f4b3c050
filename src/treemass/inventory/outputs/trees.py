"""The table with a row per plant, and the one with a row per stand, both in input order."""

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints
from treemass.inventory.arrays import categorical, sum_by, text_codes
from treemass.inventory.biomass.apply_equation import KG_PER_T
from treemass.inventory.biomass.flags import Flag, as_text
from treemass.inventory.biomass.masses import TRAIL, Masses
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.plants.visits import VISIT
from treemass.inventory.selection.ladder import COMPONENTS
from treemass.inventory.selection.profiles import PlantName
from treemass.inventory.settings import EstimateSettings
from treemass.inventory.totals.survey import CO2_PER_CARBON
from treemass.inventory.uncertainty.covariance import ABOVE, BELOW
from treemass.schemas.estimate_fields import SIZES_ALWAYS, SIZES_IF_GIVEN

POSITION = "position"  # of a row in the whole input; it orders the shards' results


def trees_and_stands(
    rows: pd.DataFrame,
    plants: Plants,
    masses: Masses,
    names: list[PlantName],
    visits: pd.DataFrame,
    per_ha: Floats,
    settings: EstimateSettings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    main = plants.main_entries
    flags = _plant_flags(plants, masses, main)

    def table(index: Ints, figures: dict[str, object]) -> pd.DataFrame:
        trail = {name: masses.trail[name].of(index) for name in TRAIL}
        identity = _identity(rows, plants, names, visits, index)
        text = as_text(flags[plants.individual[index]])
        return pd.DataFrame(identity | figures | trail | {"flags": text}, copy=False)

    trees, stands = main[~plants.stand[main]], main[plants.stand[main]]
    above, below = masses.kg[:, stands] / KG_PER_T
    of_stands = table(stands, {"agb_t_ha": above, "bgb_t_ha": below, "total_t_ha": above + below})
    return (
        table(trees, _figures(plants, masses, trees, per_ha, settings)),
        of_stands.drop(columns=["tree", "agb_conversion_id", "bgb_conversion_id"]),
    )


def _plant_flags(plants: Plants, masses: Masses, main: Ints) -> Ints:
    """Return each individual's flags: those of its live stems, and what its dead stems add."""
    flags = masses.flags[main]
    flags[plants.individual[plants.dead]] |= Flag.DEAD_STEMS
    beside_live = plants.dead & (main[plants.individual] != np.arange(len(plants)))
    gap = beside_live & masses.has(Flag.UNESTIMATED | Flag.STEMS_UNMEASURED)
    flags[plants.individual[gap]] |= Flag.STEMS_UNMEASURED
    of_decay = masses.flags[beside_live] & int(Flag.DECAY_ASSUMED | Flag.DECAY_NOT_USED)
    flags[plants.individual[beside_live]] |= of_decay
    return flags


def _identity(
    rows: pd.DataFrame, plants: Plants, names: list[PlantName], visits: pd.DataFrame, index: Ints
) -> dict[str, object]:
    first = plants.first_row_of_individual[plants.individual[index]]
    columns: dict[str, object] = {POSITION: rows[POSITION].to_numpy()[first]}
    if "file" in rows:
        codes, labels = text_codes(rows, "file")
        columns["file"] = categorical(codes[first], labels)
    columns["row"] = rows["row"].to_numpy(dtype=np.int64)[first]
    visit = plants.visit[index]
    for key in VISIT:
        columns[key] = pd.Categorical(visits[key].mask(visits[key] == "")).take(visit)
    no_tag = categorical(np.zeros(len(index), dtype=np.int64), [""])
    written = plants.labels["species"][0][index]
    return columns | {
        "tree": rows["tree"].array.take(first) if "tree" in rows else no_tag,
        "species": categorical(written, [name.name for name in names]),
        "accepted_name": categorical(written, [name.accepted_name for name in names]),
        "name_match": categorical(written, [name.match for name in names]),
    }


def _figures(
    plants: Plants, masses: Masses, index: Ints, per_ha: Floats, settings: EstimateSettings
) -> dict[str, object]:
    individual, dead, n_plants = (
        plants.individual[index],
        plants.dead[index],
        len(plants.first_row_of_individual),
    )
    above, below = (np.where(dead, 0.0, masses.kg[pool, index]) for pool in (ABOVE, BELOW))
    dead_kg = np.zeros(n_plants)
    dead_kg[plants.individual[plants.dead]] = masses.kg[ABOVE, plants.dead]
    share = masses.agb_carbon_share
    carbon = above * (settings.carbon_fraction_above if share is None else share[index])
    carbon += below * settings.root_carbon_fraction
    dead_share_left = np.full(n_plants, np.nan)
    if masses.dead_share_left is not None:
        dead_share_left[plants.individual[plants.dead]] = masses.dead_share_left[plants.dead]
    nothing = np.full(len(index), np.nan)
    live_specimen = np.where(dead, -1, masses.specimen[index])
    diameter, height = plants.diameter
    return {
        "status": categorical(dead.astype(np.int64), ["live", "dead"]),
        "n_stems": sum_by(plants.individual, plants.n_stems, n_plants)[individual].astype(np.int64),
        "diameter_cm": diameter[index],
        "diameter_height_cm": height[index],
        "trees_ha": np.where(per_ha[index] > 0, per_ha[index], np.nan),
        "agb_kg": above,
        "bgb_kg": below,
        "total_kg": above + below,
        "carbon_kg": carbon,
        "co2e_kg": carbon * CO2_PER_CARBON,
        "dead_agb_kg": dead_kg[individual],
        "dead_share_left": dead_share_left[individual],
        "reported_agb_kg": nothing
        if plants.reported_kg is None
        else np.where(dead, np.nan, plants.reported_kg[index]),
        **{
            f"{name}_kg": nothing if kg is None else np.append(kg, np.nan)[live_specimen]
            for name in COMPONENTS
            for kg in [masses.by_component.get(name)]
        },
        **{n: plants.sizes[n][index] for n in SIZES_IF_GIVEN if n in plants.sizes},
        **{n: plants.sizes[n][index] if n in plants.sizes else nothing for n in SIZES_ALWAYS},
    }
