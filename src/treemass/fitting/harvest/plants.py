"""Weighed stems into plants, with one mass and one of each size."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.core.stems import count_trunks_once, size_of_plants
from treemass.core.vocabulary import PLOT_KEYS, SIZE_COLUMNS, STEM_COLUMNS
from treemass.equations.predictors import measurement
from treemass.fitting.settings import RESPONSES

PLACE_KEYS = (*PLOT_KEYS, "census")
AMOUNTS = tuple(name for name, (_, _, unit) in RESPONSES.items() if unit != "t/ha")
_OTHER_SIZES = [
    *(name for name in SIZE_COLUMNS if name not in STEM_COLUMNS),
    *("crown_base_m", "crown_length_m", "wood_density_kg_m3"),
]


def codes_of(
    rows: pd.DataFrame, keys: Sequence[str], alone_without: str | None = None
) -> pd.Series:
    """Number the combinations of those `keys` that `rows` has, in order of first appearance.

    A row with no value in the column `alone_without` gets a number of its own.
    """
    labels = rows.filter(list(keys)).assign(_alone=-1)
    if alone_without is not None:
        missing = rows[alone_without].isna() if alone_without in rows else True
        labels["_alone"] = np.where(missing, np.arange(len(rows)), -1)
    return labels.groupby(list(labels.columns), dropna=False, sort=False).ngroup()


def plant_codes(rows: pd.DataFrame) -> pd.Series:
    return codes_of(rows, [*PLACE_KEYS, "tree"], alone_without="tree")


def with_plant_labels(rows: pd.DataFrame, labels: Iterable[str]) -> pd.DataFrame:
    """Return `rows` with a label that is on one of a plant's rows copied to its other rows."""
    codes = plant_codes(rows)
    if codes.is_unique:
        return rows
    filled = {}
    for name in rows.columns.intersection(list(labels)):
        of_plant = rows[name].groupby(codes)
        agreed = of_plant.transform("first").where(of_plant.transform("nunique") == 1)
        filled[name] = rows[name].fillna(agreed)
    return rows.assign(**filled)


def weighed_by_stem(stems: pd.DataFrame, column: str) -> bool:
    """Return whether stems have values of their own, and not one value for their whole plant."""
    return bool((stems[column].groupby(plant_codes(stems)).nunique() > 1).any())


def combine_stems(stems: pd.DataFrame, runner: Runner) -> pd.DataFrame:
    """Return a row for each plant, with `n_stems` and the sizes that `core.stems` gives it.

    Masses are summed, unless every plant gives a mass once or repeats it on each stem.
    """
    codes = plant_codes(stems)
    if codes.is_unique:
        return stems.assign(n_stems=1)
    by_plant = stems.groupby(codes)
    plants = by_plant.first().assign(n_stems=by_plant.size())
    for name in stems.columns.intersection(list(AMOUNTS)):
        if weighed_by_stem(stems, name):
            plants[name] = by_plant[name].sum(skipna=False)
    # `measurement` fills a stem's diameter from its girth, where that was taped instead.
    sizes = {name: measurement(stems, name) for name in STEM_COLUMNS if name in stems}
    unmeasured = pd.DataFrame(sizes, stems.index).isna().all(axis=1) & codes.duplicated(keep=False)
    incomplete, plant = unmeasured.groupby(codes).any(), codes.to_numpy()
    forks = count_trunks_once(sizes, plant, len(plants))
    for name, values in forks.sizes.items():
        plants[name] = np.where(
            incomplete, np.nan, size_of_plants(name, values, plant, len(plants))
        )
    for name in stems.columns.intersection(_OTHER_SIZES):
        plants[name] = size_of_plants(name, stems[name].to_numpy(), plant, len(plants))
    if sizes:
        runner.hear(
            Doubt(about("no_equivalent_diameter"), next(iter(sizes)), rows=stems[unmeasured])
        )
    runner.hear(Doubt(about("fitted_as_trunk"), "tree", rows=plants[forks.shared_trunk]))
    runner.hear(Doubt(about("fitted_as_equal_stems"), "tree", rows=plants[forks.equal_stems]))
    return plants.drop(columns="stem", errors="ignore").reset_index(drop=True)
