"""The mass behind the fates of tagged plants: growth, recruits and deaths."""

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints
from treemass.core.groups import positions_by_group
from treemass.inventory.arrays import ratio, sum_by
from treemass.inventory.biomass.apply_equation import apply_equation
from treemass.inventory.biomass.masses import Masses, pool_masses
from treemass.inventory.plants.fates import Fates
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.plants.specimens import Specimens
from treemass.inventory.plants.visits import following_visits
from treemass.inventory.selection.ladder import Candidate
from treemass.inventory.uncertainty.covariance import ABOVE, BELOW, EARLIER

LIVE_POOLS = (ABOVE, BELOW)
ACROSS_CENSUSES = tuple((now, then + EARLIER) for now in LIVE_POOLS for then in LIVE_POOLS)
FLOWS = ("growth", "recruits", "deaths")
STEP = "equation_step"  # the part of growth that comes of a change of equation
ROOT_STEP = "bgb_equation_step"
MISSED = "missed"  # the mass of live plants that were not measured at both censuses
FLOW_COUNTS = (
    *("n_survivors", "n_recruits", "n_deaths"),
    *("n_equation_changed", "n_missed", "n_bgb_equation_changed"),
)


def sum_flows(
    plants: Plants, masses: Masses, per_ha: Floats, fates: Fates, *, cap: bool
) -> dict[str, Floats]:
    """Return each visit's growth, recruits and deaths since the last, in kg/ha, with counts."""
    size, then, now = len(fates.previous), fates.then, fates.now
    next_visit = following_visits(fates.previous)[plants.visit]

    def kg_ha(pool: int, index: Ints) -> Floats:
        kg: Floats = np.nan_to_num(masses.kg[pool, index])
        return kg * per_ha[index]

    def count(visits: Ints) -> Floats:
        return sum_by(visits, np.ones(len(visits)), size)

    at, ids = plants.visit[now], [masses.trail[f"{pool}_equation_id"] for pool in ("agb", "bgb")]
    # The code 0 is no equation.
    changed, roots_changed = ((e.codes[now] != e.codes[then]) & (e.codes[now] > 0) for e in ids)
    either = changed | roots_changed
    step_kg, root_step_kg = _steps_kg(plants, masses, now[either], then[either], cap=cap)
    step_kg = np.where(changed[either], step_kg, 0.0)
    missed = pd.DataFrame(
        {
            "visit": np.append(next_visit[fates.missed_next], plants.visit[fates.missed_before]),
            "tag": plants.tag[ends := np.append(fates.missed_next, fates.missed_before)],
            "kg_ha": kg_ha(ABOVE, ends),
        }
    )
    missed = missed[missed["kg_ha"] > 0].groupby(["visit", "tag"], as_index=False, sort=False).max()
    sums = {
        STEP: sum_by(at[either], step_kg * per_ha[now[either]], size),
        ROOT_STEP: sum_by(at[either], root_step_kg * per_ha[now[either]], size),
        "growth": sum_by(at, kg_ha(ABOVE, now) - kg_ha(ABOVE, then), size),
        "recruits": sum_by(plants.visit[fates.recruits], kg_ha(ABOVE, fates.recruits), size),
        "deaths": sum_by(next_visit[fates.deaths], kg_ha(ABOVE, fates.deaths), size),
        MISSED: sum_by(missed["visit"].to_numpy(), missed["kg_ha"], size),
        "n_retagged": fates.retagged.astype(np.float64),
        "n_survivors": count(at),
        "n_recruits": count(plants.visit[fates.recruits]),
        "n_deaths": count(next_visit[fates.deaths]),
        "n_missed": count(missed["visit"].to_numpy()),
        "n_equation_changed": count(at[changed]),
        "n_bgb_equation_changed": count(at[roots_changed]),
        "n_vanished": count(next_visit[fates.vanished]),
        "n_absent": count(next_visit[fates.absent_next]),
        "n_moved": count(plants.visit[fates.moved]),
        "n_unlikely_growth": count(plants.visit[fates.unlikely]),
        "n_dead_grew": count(plants.visit[fates.dead_but_grew]),
    }
    # A plant that is heavy for its size stays so, and its residual largely cancels in a change.
    for i, j in ACROSS_CENSUSES:
        alike = (masses.residual[i][:, now] * masses.residual[j - EARLIER][:, then]).sum(axis=0)
        covariance = kg_ha(i, now) * kg_ha(j - EARLIER, then) * np.expm1(alike)
        sums[f"ha_residual_{i}{j}"] = sum_by(at, covariance, size)
    return sums


def _steps_kg(plants: Plants, masses: Masses, now: Ints, then: Ints, *, cap: bool) -> Floats:
    """Return each later mass, less what it would be had the plant kept its earlier equations.

    There is a row for each live pool. It is NaN where they cannot use the later measurements.
    """
    if len(now) == 0:
        return np.zeros((len(LIVE_POOLS), 0))
    batch = np.full(masses.specimen.max() + 1, -1)
    for at, (*_, specimens) in enumerate(masses.batches):
        batch[specimens] = at
    every = np.arange(len(plants))
    singly = Specimens(every, every, plants.sizes, plants.n_stems, plants, every)
    shoots_kg = np.full(len(plants), np.nan)

    def kg_by(shoot: Candidate, root: Candidate, index: Ints) -> Floats:
        shoots_kg[index] = first = apply_equation(shoot, singly, index, cap=cap).values
        second = apply_equation(root, singly, index, cap=cap, shoots_kg=shoots_kg).values
        return pool_masses(shoot, root, first, second)

    earlier_kg, later_kg = masses.kg[:, then], masses.kg[:, now]
    gain = np.ones_like(earlier_kg)
    for at, index in positions_by_group(batch[masses.specimen[then]]):
        if at >= 0:
            shoot, root, _ = masses.batches[at]
            gain[:, index] = ratio(kg_by(shoot, root, now[index]), kg_by(shoot, root, then[index]))
    # A plant of 0 kg had no equation to leave.
    return np.where(earlier_kg > 0, later_kg - earlier_kg * gain, 0.0)
