"""From rows of stems to the plants that equations are applied to."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints, Mask
from treemass.core.groups import group_codes
from treemass.core.stems import count_trunks_once, size_of_plants
from treemass.core.vocabulary import COLUMNS
from treemass.equations.predictors import can_supply, measurement
from treemass.errors import InputError
from treemass.inventory.arrays import numbers, sum_by, text_codes
from treemass.inventory.biomass.flags import Flag
from treemass.inventory.plants.visits import DIAMETERS, is_stand

_NOT_PREDICTORS = {
    *("latitude_deg", "longitude_deg", "min_diameter_cm", "max_diameter_cm"),
    *("agb_t_ha", "total_t_ha", "n_plants", "trees_ha", "basal_area_factor"),
    *("measured_at_cm", "class_width_cm"),
}
_MOST_COUNTED = 2_500_000  # in one block, which is held in memory: about 0.7 GB a million
LABELS = ("species", "growth_habit", "spacing", "region", "stand_type", "age_class")
MEASUREMENTS = tuple(
    name
    for name, column in COLUMNS.items()
    if column.quantity in ("diameter", "length", "other") and name not in _NOT_PREDICTORS
)
_MAY_BE_ZERO = ("crown_base_m",)
Labels = tuple[Ints, list[str]]


@dataclass(frozen=True)
class Plants:
    """The plants of some plots. Arrays have an entry per plant, unless their names say otherwise.

    Live and dead stems are weighed apart, so a plant with both has two entries, which share one
    `individual`. A row that describes a whole stand has an entry too.
    """

    individual: Ints
    first_row_of_individual: Ints
    plant_of_row: Ints
    visit: Ints
    tag: Ints  # 0 where the plant has none
    dead: Mask
    stand: Mask
    n_stems: Ints
    unmeasured_row: Mask  # a stem without the diameter by which its plant is measured
    labels: dict[str, Labels]
    sizes: dict[str, Floats]  # equivalent diameters; NaN where no equation may use one
    row_sizes: dict[str, Floats]
    flags: Ints
    reported_kg: Floats | None  # the input's own figure; NaN where no stem has one

    def __len__(self) -> int:
        return len(self.individual)

    @cached_property
    def diameter(self) -> tuple[Floats, Floats]:
        """Return the diameter that stands for each plant, and its height of measurement, in cm."""
        size, height = np.full((2, len(self)), np.nan)
        for name in reversed([name for name in DIAMETERS if name in self.sizes]):
            known = ~np.isnan(self.sizes[name])
            size[known], height[known] = self.sizes[name][known], COLUMNS[name].measured_at_cm
        return size, height

    @property
    def stem_diameters(self) -> Floats:
        """Return each row's diameter in cm, at the height of its plant's `diameter`."""
        found = np.full(len(self.plant_of_row), np.nan)
        for name in reversed([name for name in DIAMETERS if name in self.sizes]):
            usable = ~np.isnan(self.sizes[name])[self.plant_of_row]
            found = np.where(usable, self.row_sizes[name], found)
        return found

    @cached_property
    def main_entries(self) -> Ints:
        """Return each individual's entry: its live stems, or its dead ones if it has no others."""
        main = np.empty(len(self.first_row_of_individual), dtype=np.int64)
        for kind in (self.dead, ~self.dead):
            main[self.individual[kind]] = np.flatnonzero(kind)
        return main

    def has_stem(self, chosen_rows: Mask) -> Mask:
        return np.bincount(self.plant_of_row[chosen_rows], minlength=len(self)) > 0

    @cached_property
    def _rows_by_plant(self) -> tuple[Ints, Ints]:
        return np.argsort(self.plant_of_row, kind="stable"), np.cumsum(self.n_stems) - self.n_stems

    def stems_of(self, index: Ints) -> tuple[Ints, Ints]:
        """Return the rows of these plants, and for each the position of its plant in `index`."""
        order, starts = self._rows_by_plant
        counts = self.n_stems[index]
        owner = np.repeat(np.arange(len(index)), counts)
        offset = starts[index] - (np.cumsum(counts) - counts)
        return order[offset[owner] + np.arange(len(owner))], owner


def group_stems_into_plants(rows: pd.DataFrame, visit_of_row: Ints) -> Plants:
    """Return the plants. Rows of one visit with one tag are one plant; untagged rows stay apart."""
    stand = is_stand(rows).to_numpy()
    tag = _tag_codes(rows) * ~stand
    individual_of_row, first_row_of_individual = _number_individuals(visit_of_row, tag)
    status, statuses = text_codes(rows, "status")
    dead = np.array([label == "dead" for label in statuses])[status]
    plant, first = individual_of_row, first_row_of_individual
    if dead.any():
        plant, first = group_codes(individual_of_row, dead.astype(np.int64))

    individual = individual_of_row[first]
    labels, mixed = _labels(rows, individual_of_row, individual)
    forks = count_trunks_once(_row_sizes(rows), plant, len(first))
    sizes, unmeasured_row, zero = _plant_sizes(forks.sizes, plant, len(first))
    flags = np.zeros(len(first), dtype=np.int64)
    flags[plant[unmeasured_row]] = Flag.STEMS_UNMEASURED
    flags[forks.shared_trunk] |= Flag.SHARED_TRUNK
    flags[forks.equal_stems] |= Flag.EQUAL_STEMS
    flags[zero] |= Flag.ZERO_DIAMETER
    flags[dead[first]] |= Flag.DEAD_STEMS
    flags[mixed] |= Flag.MIXED_NAMES
    return Plants(
        individual=individual,
        first_row_of_individual=first_row_of_individual,
        plant_of_row=plant,
        visit=visit_of_row[first],
        tag=tag[first],
        dead=dead[first],
        stand=stand[first],
        n_stems=np.bincount(plant, minlength=len(first)),
        unmeasured_row=unmeasured_row,
        labels=labels,
        sizes=sizes,
        row_sizes=forks.sizes,
        flags=flags,
        reported_kg=_reported_kg(rows, plant, len(first)),
    )


def _reported_kg(rows: pd.DataFrame, plant: Ints, size: int) -> Floats | None:
    if "reported_agb_kg" not in rows:
        return None
    kg = numbers(rows, "reported_agb_kg")
    is_known = sum_by(plant, ~np.isnan(kg), size) > 0
    return np.where(is_known, sum_by(plant, np.nan_to_num(kg), size), np.nan)


def repeat_counted_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a tally's rows, each repeated for the `n_plants` that it stands for."""
    if "n_plants" not in rows:
        return rows
    counts = np.where(is_stand(rows), 1, np.nan_to_num(numbers(rows, "n_plants"), nan=1))
    if counts.sum() > max(len(rows), _MOST_COUNTED):
        raise InputError(
            f"Column n_plants: it adds up to {counts.sum():,.0f}, and {_MOST_COUNTED:,} is the "
            "most. It must count the plants in a plot, and not those in a hectare or a stratum. "
            "If it does, give each plant a row, since a long list is estimated in blocks."
        )
    repeated = rows.drop(columns="n_plants").loc[rows.index.repeat(counts.astype(np.int64))]
    if "tree" in rows:
        copy = repeated.groupby(level=0).cumcount() + 1
        tag = repeated["tree"].astype("str")
        repeated["tree"] = tag.where(copy == 1, tag + " #" + copy.astype("str"))
    return repeated.reset_index(drop=True)


def _tag_codes(rows: pd.DataFrame) -> Ints:
    """Return a code for each row's tag; 0 where it has none."""
    if "tree" not in rows:
        return np.zeros(len(rows), dtype=np.int64)
    return pd.factorize(rows["tree"])[0].astype(np.int64) + 1


def _number_individuals(visit: Ints, tag: Ints) -> tuple[Ints, Ints]:
    position = np.arange(len(tag))
    if not tag.any():
        return position, position
    return group_codes(visit, np.where(tag > 0, tag, tag.max() + np.cumsum(tag == 0)))


def _labels(rows: pd.DataFrame, of_row: Ints, of_plant: Ints) -> tuple[dict[str, Labels], Mask]:
    """Return each plant's labels, the alphabet's first among its stems, and which mix species.

    `of_row` and `of_plant` number the individuals, whose live and dead stems share their labels.
    """
    labels = dict.fromkeys(LABELS, (np.zeros(len(of_plant), dtype=np.int64), [""]))
    mixed = np.zeros(len(of_plant), dtype=np.bool_)
    for name in (name for name in LABELS if name in rows):
        codes, texts = text_codes(rows, name)
        first = np.full(len(of_plant), len(texts))
        np.minimum.at(first, of_row, np.where(codes > 0, codes, len(texts)))
        labels[name] = (np.where(first < len(texts), first, 0)[of_plant], texts)
        if name == "species":
            mixed[of_row[(codes > 0) & (codes != first[of_row])]] = True
    return labels, mixed[of_plant]


def _row_sizes(rows: pd.DataFrame) -> dict[str, Floats]:
    given = {
        name: numbers(rows, name)
        for name, column in COLUMNS.items()
        if name in rows and (name in MEASUREMENTS or column.quantity == "girth")
    }
    return {name: measurement(given, name) for name in MEASUREMENTS if can_supply(name, given)}


def _plant_sizes(
    row_sizes: dict[str, Floats], plant: Ints, size: int
) -> tuple[dict[str, Floats], Mask, Mask]:
    """Return the sizes, the stems that they leave out, and the plants whose only size is 0."""
    sizes, unmeasured_row, has_zero = _diameters(row_sizes, plant, size)
    for name, values in row_sizes.items():
        if name not in sizes:
            extreme = size_of_plants(name, values, plant, size)
            if name.startswith(("basal_area", "volume")):
                has_zero |= extreme == 0
            usable = extreme >= 0 if name in _MAY_BE_ZERO else extreme > 0
            sizes[name] = np.where(usable, extreme, np.nan)
    return sizes, unmeasured_row, has_zero


def _diameters(
    row_sizes: dict[str, Floats], plant: Ints, size: int
) -> tuple[dict[str, Floats], Mask, Mask]:
    """Return equivalent diameters, at the heights where most of a plant's stems were measured."""
    columns = {name: row_sizes[name] for name in DIAMETERS if name in row_sizes}
    equivalent = {name: size_of_plants(name, d, plant, size) for name, d in columns.items()}
    counts = {name: sum_by(plant, ~np.isnan(d), size) for name, d in columns.items()}
    most, measured = np.zeros((2, size))
    for name, count in counts.items():
        most, measured = np.maximum(most, count * (equivalent[name] > 0)), measured + count
    sizes, unmeasured_row = {}, np.zeros(len(plant), dtype=np.bool_)
    for name in reversed(columns):
        usable = (counts[name] == most) & (equivalent[name] > 0)
        sizes[name] = np.where(usable, equivalent[name], np.nan)
        unmeasured_row = np.where(usable[plant], np.isnan(columns[name]), unmeasured_row)
    return sizes, unmeasured_row, (measured > 0) & (most == 0)
