"""Plots summed to stands, and stand biomass against basal area (Burrows; Jonson, Fig. 6)."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats
from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.equations.components import WHOLE_PLANT
from treemass.equations.evaluate import evaluate
from treemass.equations.predict import describe_range
from treemass.errors import InputError
from treemass.fitting.fitted import Fitted, enough_rows, fit_group, with_evidence
from treemass.fitting.harvest.field_sheets import leaf_area_index
from treemass.fitting.harvest.groups import Group, all_trees, split
from treemass.fitting.harvest.plants import PLACE_KEYS, codes_of
from treemass.fitting.harvest.prepare import Harvest
from treemass.fitting.regression.least_squares import CannotFit
from treemass.fitting.regression.straight import fit_mean_ratio
from treemass.fitting.settings import RESPONSES

_BASAL_AREAS = {"basal_area_m2_ha": "dbh_cm", "basal_area30_m2_ha": "d30_cm"}


def sum_plots(harvest: Harvest, by: Sequence[str], runner: Runner) -> pd.DataFrame:
    """Return a row for each plot. A plant that was not weighed is predicted from those that were.

    A plot's sum is NaN if one of its plants has no value, so that no sum is quietly too low.
    """
    plants = harvest.by_plant
    if not plants.has("plot_area_ha"):
        raise InputError("`stands` needs the area of each plot, in plot_area_ha.")
    plots, per_ha = codes_of(plants.trees, PLACE_KEYS), 1 / plants.values("plot_area_ha")
    stands = plants.trees.filter(["file", "row", *PLACE_KEYS]).groupby(plots).first()

    def total(values: np.ndarray) -> pd.Series:
        return pd.Series(values).groupby(plots).sum(skipna=False)

    stands["n_trees"] = plots.value_counts()
    stands["n_weighed"] = total(~np.isnan(_weighed_kg(plants)))
    for name, diameter in _BASAL_AREAS.items():
        if plants.has(diameter):
            stands[name] = total(np.pi * (plants.values(diameter) / 200) ** 2 * per_ha)
    for pool in (pool for pool in ("agb", "total", "leaf") if plants.has(f"{pool}_kg")):
        t_ha = _masses_kg(replace(plants, response=f"{pool}_kg"), by, runner) / 1000 * per_ha
        stands[f"{pool}_t_ha"] = total(t_ha)
        if pool == "leaf" and plants.has("leaf_area_m2"):
            stands["leaf_area_index"] = total(leaf_area_index(t_ha, _specific_leaf_area(plants)))
    for name in stands.select_dtypes("float").columns:
        runner.hear(
            Doubt(about("plot_not_summed", name=name), name, rows=stands[stands[name].isna()])
        )
    return stands.reset_index(drop=True)


def _weighed_kg(plants: Harvest) -> Floats:
    """Return each plant's mass. A whole mass of 0 means not weighed, but a part may weigh 0."""
    masses = plants.values(plants.response)
    is_whole = RESPONSES[plants.response][0] in WHOLE_PLANT
    return np.where(is_whole & (masses == 0), np.nan, masses)


def _masses_kg(plants: Harvest, by: Sequence[str], runner: Runner) -> Floats:
    """Return each mass as weighed, or else by the equation of its group or of all plants."""
    masses = _weighed_kg(plants)
    for group in [*(split(plants, by) if by else ()), all_trees(plants)]:
        if len(rows := group.rows[np.isnan(masses[group.rows])]):
            with suppress(CannotFit):
                equation = fit_group(plants, group, "stand").equation
                unweighed = plants.trees.iloc[rows]
                prediction = evaluate(equation, unweighed)
                masses[rows] = prediction.values
                sizes = ", ".join(map(describe_range, equation.predictors))
                problem = about("stand_extrapolated", mass=plants.response, sizes=sizes)
                outside = prediction.below_range | prediction.above_range
                runner.hear(Doubt(problem, equation.x1, rows=unweighed[outside]))
    return masses


def _specific_leaf_area(plants: Harvest) -> Floats:
    """Return m² of leaf per kg: the plant's own, or else that of its species."""
    leaves = plants.trees[["leaf_area_m2", "leaf_kg"]]
    leaves = leaves.where((leaves > 0).all(axis=1), axis=0)
    sums = leaves.groupby(codes_of(plants.trees, ["species"])).transform("sum")
    own = leaves.leaf_area_m2 / leaves.leaf_kg
    return own.fillna(sums.leaf_area_m2 / sums.leaf_kg).to_numpy()


def fit_stands(harvest: Harvest, stands: pd.DataFrame, runner: Runner) -> list[Fitted]:
    """Return t/ha on basal area G in m²/ha, as the ratio b·G and as the power law e^a·G^b.

    References
    ----------
    Burrows et al. (2000), Australian Journal of Botany 48, 707-714, Table 4.
    Jonson and Freudenberger (2011), Australian Journal of Botany 59, 639-652, Fig. 6.
    """
    as_stands = replace(harvest, per="stand", trees=stands, plants=stands)
    group, fits = all_trees(as_stands), []
    for response in stands.columns.intersection(["agb_t_ha", "total_t_ha"]):
        for area in stands.columns.intersection(list(_BASAL_AREAS)):
            try:
                fits.append(fit_ratio(as_stands, group, response, area))
                fits.append(
                    fit_group(as_stands, group, "stand", response=response, predictors=(area,))
                )
            except CannotFit as error:
                runner.hear(Doubt(about("stands_not_fitted", mass=response, area=area, why=error)))
    return fits


def fit_ratio(stands: Harvest, group: Group, response: str, basal_area: str) -> Fitted:
    rows = enough_rows(stands, group, (response, basal_area))
    pair = stands.values(response)[rows], stands.values(basal_area)[rows]
    model = fit_mean_ratio(*pair, basal_area)
    return with_evidence(stands, group, "stand", response, rows, model, "ratio")
