"""Paul's four levels of generality, and what each costs in accuracy (sections 2.3 to 2.5)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints
from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.core.vocabulary import COLUMNS
from treemass.fitting.fitted import Fitted, fit_group
from treemass.fitting.harvest.groups import Group, all_trees, split
from treemass.fitting.harvest.prepare import Harvest
from treemass.fitting.regression import statistics
from treemass.fitting.regression.least_squares import CannotFit
from treemass.fitting.settings import Level, columns_of

_PREDICTIONS = {"fitted": "predicted", "left_out": "left_out", "site_left_out": "site_left_out"}


def fit_levels(harvest: Harvest, runner: Runner) -> dict[Level, list[Fitted]]:
    """Return ln y = a + b ln D for each site and species, species, growth habit, and all plants.

    References
    ----------
    Paul et al. (2013), Forest Ecology and Management 310, 483-494, section 2.3.
    """
    fits: dict[Level, list[Fitted]] = {}
    for level in harvest.settings.levels:
        fits[level], refused = [], 0
        fewest = harvest.settings.site_species_min_trees if level == "site_species" else None
        for group, predictors in _groups(harvest, level):
            try:
                fit = fit_group(
                    harvest, group, level, predictors=predictors, variant=level, min_trees=fewest
                )
            except CannotFit:
                refused += 1
            else:
                fits[level].append(fit)
        if refused:
            runner.hear(
                Doubt(
                    about("level_incomplete", level=level, n=refused, of=refused + len(fits[level]))
                )
            )
    return fits


def _groups(harvest: Harvest, level: Level) -> Iterator[tuple[Group, tuple[str, ...]]]:
    if level in ("site_species", "species"):
        for group in split(harvest, level.split("_")):
            yield group, harvest.predictors_for(group.rows)
        return
    habits = [
        (g, harvest.predictors_for(g.rows)) for g in split(harvest, harvest.settings.habit_by)
    ]
    if level == "universal":
        # Trees are taped at breast height and shrubs near the ground: one equation for each.
        everything = all_trees(harvest)
        needed = [harvest.predictors_for(everything.rows), *(columns for _, columns in habits)]
        habits = [(everything, columns) for columns in dict.fromkeys(needed)]
    for group, predictors in habits:
        rows = _large_enough(harvest, group.rows, columns_of(predictors)[0])
        yield replace(group, rows=rows, generic=True), predictors


def _large_enough(harvest: Harvest, rows: Ints, predictor: str) -> Ints:
    settings = harvest.settings
    size_per_diameter = {"diameter": 1.0, "girth": np.pi}.get(COLUMNS[predictor].quantity, 0.0)
    kept = harvest.values(predictor)[rows] >= settings.generic_min_diameter_cm * size_per_diameter
    if harvest.response in ("agb_kg", "total_kg"):
        kept &= harvest.values(harvest.response)[rows] >= settings.generic_min_mass_kg
    return rows[kept]


def compare_levels(harvest: Harvest, fits: dict[Level, list[Fitted]]) -> pd.DataFrame:
    """Return each level's accuracy, as in Paul's Table 7, on the trees that all levels predict.

    Each tree is predicted in three ways: as fitted, with it left out, and with its site left out.
    """
    observed, sites = harvest.values(harvest.response), harvest.labels("site")
    rows = []
    for prediction, by_level in predictions_by_level(harvest, fits).items():
        shared = np.all([values > 0 for values in by_level.values()], axis=0)
        for level, values in by_level.items() if shared.any() else ():
            errors = statistics.site_errors_pct(observed[shared], values[shared], sites[shared])
            rows.append(
                {
                    "prediction": prediction,
                    "level": level,
                    "n_equations": len(fits[level]),
                    "n_predicted": int((values > 0).sum()),
                    **asdict(statistics.accuracy(observed[shared], values[shared])),
                    "n_sites": len(errors),
                    "ebp_pct": errors.mean() if len(errors) else np.nan,
                    "median_site_error_pct": np.median(np.abs(errors)) if len(errors) else np.nan,
                }
            )
    return pd.DataFrame(rows)


def predictions_by_level(
    harvest: Harvest, fits: Mapping[Level, Sequence[Fitted]]
) -> dict[str, dict[Level, Floats]]:
    """Return each tree's prediction, by the way it is predicted and then by each level that can."""
    found = {}
    for prediction, attribute in _PREDICTIONS.items():
        by_level = {level: _gathered(harvest, each, attribute) for level, each in fits.items()}
        found[prediction] = {level: kg for level, kg in by_level.items() if (kg > 0).any()}
    return found


def _gathered(harvest: Harvest, fits: Sequence[Fitted], attribute: str) -> Floats:
    """Return one prediction for each tree, from the first equation that was fitted to it."""
    values = np.full(len(harvest.trees), np.nan)
    for fit in reversed(fits):
        values[fit.rows] = getattr(fit, attribute)
    return values
