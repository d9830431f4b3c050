"""Plants reduced to sums. All totals and intervals follow from these, so shards hand on no more.

To keep the sums small, visits that carry the same weight in every total are added together. Such
a set of visits (one site, stratum and census) is called a part, and is known by its first visit.
Loadings are explained in `uncertainty/covariance.py`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints
from treemass.core.groups import group_codes, group_rows, positions_by_group
from treemass.equations.model import COEFFICIENTS
from treemass.inventory.arrays import round_for_sums, sum_by, text_codes
from treemass.inventory.biomass.masses import Exposure, Masses
from treemass.inventory.plants.fates import Fates
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.plants.tracking import ACROSS_CENSUSES, sum_flows
from treemass.inventory.plants.visits import PLOT_FACTS, VISIT, following_visits, label_ranks
from treemass.inventory.selection.profiles import PlantName
from treemass.inventory.settings import EstimateSettings
from treemass.inventory.totals import curve_sums
from treemass.inventory.totals.visit_sums import (
    PAIRS,
    Subplots,
    agb_carbon,
    mass_by_pool,
    missed_sums,
    visit_sums,
)
from treemass.inventory.uncertainty.covariance import (
    ABOVE,
    BELOW,
    DEAD,
    SHARED_SOURCES,
    ErrorGroup,
    Loadings,
    SharedCovariance,
    TotalWeights,
)

LOADINGS = tuple(f"loading_{row}" for row in range(1 + len(COEFFICIENTS)))
_FIXED = [*VISIT, *PLOT_FACTS, "previous", "next"]
_KEYS = {
    "loadings": ["group", "of_place", "scale", "pool", "visit"],
    "species": ["species", "visit"],
    "size_classes": ["diameter_height_cm", "size_class", "visit"],
    "equations": ["role", "equation_id", "level"],
    "curves": curve_sums.KEYS,
}


@dataclass(frozen=True)
class Sums:
    visits: pd.DataFrame
    loadings: pd.DataFrame
    species: pd.DataFrame
    size_classes: pd.DataFrame
    equations: pd.DataFrame
    curves: pd.DataFrame


def group_visits_into_parts(visits: pd.DataFrame) -> tuple[Ints, Ints]:
    """Return each visit's part, and each part's first visit."""
    keys = visits[["site", "stratum", "census", "previous", "next"]].assign(
        unplotted=visits["plot"] == "", has_area=has_area(visits)
    )
    return group_rows(keys, list(keys.columns))


def has_area(visits: pd.DataFrame) -> pd.Series:
    """Return the visits whose plants can all be scaled to a hectare."""
    known = visits["plot_area_ha"].notna() | (visits["n_stands"] + visits["n_points"] > 0)
    return known & (visits["n_without_area"] == 0)


def is_estimated(visits: pd.DataFrame) -> pd.Series:
    """Return the visits whose mass is known: those that are empty or have an estimated plant."""
    return (visits["n_live"] == 0) | (visits["n_live_estimated"] > 0)


def reduce_to_sums(
    plants: Plants,
    masses: Masses,
    subplots: Subplots,
    fates: Fates,
    names: list[PlantName],
    visits: pd.DataFrame,
    settings: EstimateSettings,
) -> Sums:
    """Return the sums by visit, and by part the loadings, species and size classes."""
    per_ha = subplots.weight["ha"][subplots.of_plant]
    kg = mass_by_pool(plants, masses)
    columns = visit_sums(plants, masses, kg, subplots, len(visits), settings)
    columns |= sum_flows(plants, masses, per_ha, fates, cap=settings.out_of_range == "cap")
    columns |= missed_sums(plants, masses, kg, per_ha, fates)
    table = _with_columns(visits, columns)
    part, first = group_visits_into_parts(table)

    shared = SharedCovariance(_by_visit(subplots, fates.previous), settings.errors.site_correlation)
    loadings: list[_Piece] = []
    for group, exposures in sorted(masses.exposures.items()):
        of_subplots = _subplot_loadings(exposures, plants, subplots, kg)
        shared.add(group, of_subplots)
        loadings.extend(_part_loadings(group, of_subplots, subplots, part, first))
    table = _with_columns(table, shared_columns(shared, len(table)))

    counted = per_ha * is_estimated(table).to_numpy()[plants.visit]
    species, size_classes = _breakdowns(plants, masses, kg, counted, names, first[part], settings)
    curves = curve_sums.sum_by_curve(plants, masses, kg[ABOVE], counted, names, first[part])
    return Sums(table, _loadings_table(loadings), species, size_classes, _usage(masses), curves)


def _with_columns(visits: pd.DataFrame, columns: dict[str, Floats]) -> pd.DataFrame:
    """Return the visits with these sums. To spare memory, a mass that is all 0 is left out."""
    kept = {name: sums for name, sums in columns.items() if name.startswith("n_") or sums.any()}
    return pd.concat([visits, pd.DataFrame(kept, visits.index)], axis=1)


def shared_columns(shared: SharedCovariance, size: int) -> dict[str, Floats]:
    """Return the covariances from shared errors, named as columns of the visits."""
    found = shared.by_source()
    return {
        f"ha_{source}_{i}{j}": found[source].get((i, j), np.zeros(size))
        for source in SHARED_SOURCES
        for i, j in (*PAIRS, *ACROSS_CENSUSES)
    }


def _by_visit(subplots: Subplots, previous: Ints) -> TotalWeights:
    """Return the weights that add subplots up to their own visit, and to the change after it."""
    following = following_visits(previous)
    again = np.flatnonzero(following[subplots.visit] >= 0)
    subplot = np.concatenate([np.arange(len(subplots)), again])
    total = np.concatenate([subplots.visit, following[subplots.visit[again]]])
    is_earlier = np.repeat([0, 1], [len(subplots), len(again)])
    weight = subplots.weight["ha"][subplot]
    return TotalWeights(subplot, total, weight, np.zeros_like(subplot), is_earlier, len(previous))


def _subplot_loadings(
    exposures: list[Exposure], plants: Plants, subplots: Subplots, kg: Floats
) -> Loadings:
    loadings = {}
    for pool in (ABOVE, BELOW, DEAD):
        found = [e for e in exposures if e.pool == (ABOVE if pool == DEAD else pool)]
        if not found or (pool == DEAD and not plants.dead.any()):
            continue
        index = np.concatenate([exposure.index for exposure in found])
        rows = np.hstack([e.shares.take(e.column, axis=1) for e in found])
        rows *= kg[pool].take(index)
        subplot = subplots.of_plant[index]
        loadings[pool] = np.array([sum_by(subplot, row, len(subplots)) for row in rows])
    return loadings


_Piece = tuple[ErrorGroup, str, int, Ints, Floats]


def _part_loadings(
    group: ErrorGroup, loadings: Loadings, subplots: Subplots, part: Ints, first: Ints
) -> Iterator[_Piece]:
    for pool, rows in loadings.items():
        used = np.flatnonzero(rows.any(axis=0))
        of_part, of_used = part[subplots.visit[used]], rows.take(used, axis=1)
        for scale, weight in subplots.weight.items():
            sums = np.zeros((len(LOADINGS), len(first)))
            for at, row in enumerate(round_for_sums(of_used * weight[used])):
                sums[at] = sum_by(of_part, row, len(first))
            kept = sums.any(axis=0)
            yield group, scale, pool, first[kept], sums[:, kept]


def _loadings_table(pieces: list[_Piece]) -> pd.DataFrame:
    pieces = [
        (ErrorGroup(""), "", 0, np.zeros(0, dtype=np.int64), np.zeros((len(LOADINGS), 0))),
        *pieces,
    ]
    groups, scales, pools, visits, values = zip(*pieces, strict=True)
    piece = np.repeat(np.arange(len(pieces)), [len(visit) for visit in visits])
    keys = {
        "group": pd.array([group.name for group in groups], dtype="str").take(piece),
        "of_place": pd.array([group.of_place for group in groups], dtype="str").take(piece),
        "scale": pd.array(list(scales), dtype="str").take(piece),
        "pool": np.array(pools)[piece],
        "visit": np.concatenate(visits),
    }
    return pd.DataFrame(keys | dict(zip(LOADINGS, np.hstack(values), strict=True)))


def _breakdowns(
    plants: Plants,
    masses: Masses,
    kg: Floats,
    per_ha: Floats,
    names: list[PlantName],
    part_visit: Ints,
    settings: EstimateSettings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the sums of live plants by species, and by class of diameter."""
    live = ~plants.dead
    amounts = {"trees": (live & ~plants.stand) * 1.0, "agb": kg[ABOVE], "bgb": kg[BELOW]}
    amounts |= agb_carbon(masses, kg)
    values = {f"ha_{name}": round_for_sums(amount * per_ha) for name, amount in amounts.items()}
    values |= {
        f"listed_{name}": round_for_sums(amount * ~plants.stand) for name, amount in amounts.items()
    }
    visit = part_visit[plants.visit]

    def tally(*codes: Ints) -> tuple[Ints, pd.DataFrame]:
        group, first = group_codes(visit, *codes)
        sums = {name: sum_by(group, each, len(first)) for name, each in values.items()}
        return first, pd.DataFrame({"visit": visit[first], **sums})

    written = plants.labels["species"][0]
    first, species = tally(written)
    species["species"] = pd.array([name.label for name in names], dtype="str").take(written[first])
    diameter, height = plants.diameter
    size_class = np.searchsorted(settings.size_classes_cm, diameter.round(9), side="right")
    size_class[np.isnan(diameter)] = -1
    height_cm = np.nan_to_num(height, nan=-1).astype(np.int64)
    first, sizes = tally(height_cm + 1, size_class + 1)
    return species, sizes.assign(diameter_height_cm=height_cm[first], size_class=size_class[first])


def _usage(masses: Masses) -> pd.DataFrame:
    """Return how many plants, and how much mass, rest on each equation."""
    tables = []
    for pool, name in ((ABOVE, "agb"), (BELOW, "bgb")):
        level, kg = masses.trail[f"{name}_level"], round_for_sums(np.nan_to_num(masses.kg[pool]))
        for role, column in ((name, "equation_id"), (f"{name}_conversion", "conversion_id")):
            trail = masses.trail[f"{name}_{column}"]
            room, key = len(level.labels), trail.codes * np.int64(len(level.labels)) + level.codes
            count, total = np.bincount(key, minlength=room), sum_by(key, kg, room)
            used = np.flatnonzero(count[room:]) + room
            found = {
                "equation_id": pd.array(trail.labels, dtype="str").take(used // room),
                "level": pd.array(level.labels, dtype="str").take(used % room),
            }
            tables.append(pd.DataFrame(found).assign(role=role, n=count[used], kg=total[used]))
    # No mass rests on an equation for a part, which only divides it, but it has been applied.
    for_parts = pd.DataFrame({"equation_id": sorted(masses.component_ids)}, dtype="str")
    tables.append(for_parts.assign(level="", role="component", n=0, kg=0.0))
    return pd.concat(tables, ignore_index=True).astype({"role": "str", "level": "str"})


def merge_sums(shards: Sequence[Sums]) -> Sums:
    """Return one set of sums, in an order that does not depend on how the plots were divided."""
    labels = pd.concat([shard.visits[_FIXED] for shard in shards], ignore_index=True)
    order = np.lexsort([label_ranks(labels, key) for key in reversed(VISIT)])
    group, first = group_codes(group_rows(labels, VISIT)[0][order])
    visit = np.empty_like(group)
    visit[order] = group
    names = sorted({str(name) for shard in shards for name in shard.visits} - set(_FIXED))
    added = np.empty((len(names), len(first)))
    for at, name in enumerate(names):
        pieces = [s.visits.get(name, np.zeros(len(s.visits))) for s in shards]
        added[at] = sum_by(visit, np.concatenate(pieces), len(first))
    columns = pd.DataFrame(added.T, columns=names, copy=False)
    visits = pd.concat([labels.take(order[first]).reset_index(drop=True), columns], axis=1)
    part, first_of_part = group_visits_into_parts(visits)
    renumbered = first_of_part[part][visit]
    offsets = np.cumsum([0, *(len(shard.visits) for shard in shards)])

    def merged(name: str) -> pd.DataFrame:
        tables: list[pd.DataFrame] = [getattr(shard, name) for shard in shards]
        if "visit" in _KEYS[name]:
            tables = [
                table.assign(visit=renumbered[table["visit"].to_numpy() + offset])
                for table, offset in zip(tables, offsets, strict=False)
            ]
        total = tables[0].iloc[:0]
        for table in tables:  # one at a time, to spare memory
            total = pd.concat([total, table]).groupby(_KEYS[name], as_index=False).sum()
        return total

    return Sums(visits, *map(merged, _KEYS))


class PartLoadings:
    """Each group of errors in turn, and its loadings, with a column per part."""

    def __init__(self, sums: Sums, scale: str, part: Ints) -> None:
        table = sums.loadings[sums.loadings["scale"] == scale]
        self._values, self._pools = table[list(LOADINGS)].to_numpy().T, table["pool"].to_numpy()
        self._part, self._n_parts = part[table["visit"].to_numpy()], int(part.max(initial=-1)) + 1
        codes, names = text_codes(table, "group")
        of_place = table["of_place"].to_numpy()
        self._groups = {
            ErrorGroup(names[code], of_place[rows[0]]): rows
            for code, rows in positions_by_group(codes)
        }

    def __iter__(self) -> Iterator[tuple[ErrorGroup, Loadings]]:
        for group, rows in self._groups.items():
            n_errors = np.flatnonzero(self._values[:, rows].any(axis=1)).max(initial=0) + 1
            loadings = {}
            for pool in np.unique(self._pools[rows]).tolist():
                own = rows[self._pools[rows] == pool]
                loadings[pool] = np.zeros((n_errors, self._n_parts))
                loadings[pool][:, self._part[own]] = self._values[:n_errors, own]
            yield group, loadings
