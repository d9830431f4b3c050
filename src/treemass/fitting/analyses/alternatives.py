"""Other ways to model a group: Ritson's families, Jonson's predictors, and the other pools."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from treemass.core.array_types import Ints
from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.core.vocabulary import COLUMNS, DIAMETER_OF_GIRTH, STEM_COLUMNS
from treemass.equations.catalogue.screening import screen
from treemass.fitting.analyses.families import compare_families
from treemass.fitting.fitted import Fitted, curve_columns, fit_group, with_evidence
from treemass.fitting.harvest.prepare import NEARLY_ALL, SHAPES, SIZES, Harvest
from treemass.fitting.regression import statistics
from treemass.fitting.regression.least_squares import CannotFit
from treemass.fitting.regression.log_log import fit_log_log
from treemass.fitting.regression.weighted import LARGEST_WEIGHT_POWER, Sizes
from treemass.fitting.settings import COMPOUNDS, RESPONSES

# The search covers up to five coefficients and a weight exponent.
FEWEST_FOR_FAMILIES = 10
# The best of several models looks better than it is, so it must win clearly and on enough trees.
FAMILY_GAIN_PCT = 10.0
FAMILY_GAIN_DEVIANCE = 10.0
AMPLE_TREES = 20
ROOT_SHOOT = "root_shoot_ratio"
_AT_END_OF_SEARCH = "the weight exponent is at the end of its search"
_SECOND_PREDICTORS = (*SHAPES, "crown_length_m", "wood_density_kg_m3")


@dataclass(frozen=True, eq=False)
class Alternative:
    base: Fitted
    fit: Fitted | None  # None if it could not be fitted
    scatter_change_pct: float  # of Furnival's index, from that of `base` on the same trees
    details: dict[str, Any]


def family_alternatives(base: Fitted, runner: Runner) -> list[Alternative]:
    """Return the best model of each of Ritson's families for the trees of `base`, best first."""
    harvest, settings = base.harvest, base.harvest.settings
    rows, sizes = _sizes(base)
    if len(rows) < FEWEST_FOR_FAMILIES or harvest.per == "stand":
        return []
    y = harvest.values(base.response)[rows]
    options = settings.model_dump(include={"families", "alpha", "collinearity_r2"})
    alternatives = []
    for rank, family in enumerate(compare_families(y, sizes, **options)):
        model, steps = family.model, "; ".join(family.steps)
        details: dict[str, Any] = {"family": family.family, "best": rank == 0 and model is not None}
        if model is None:
            reason = family.steps[-1]
            runner.hear(
                Doubt(
                    about(
                        "family_not_fitted",
                        group=base.group.label,
                        family=family.family,
                        why=reason,
                    )
                )
            )
            alternatives.append(Alternative(base, None, np.nan, details | {"steps": steps}))
            continue
        if model.family == "allometric":
            model = fit_log_log(model.y, model.x, correction=settings.correction)
        fit = with_evidence(harvest, base.group, "family", base.response, rows, model, model.family)
        if (weight_power := fit.equation.weight_power) is not None:
            details["weight_power"] = weight_power
            if weight_power == LARGEST_WEIGHT_POWER[str(fit.equation.weight_on)]:
                steps = "; ".join([*family.steps, _AT_END_OF_SEARCH])
        details |= {"furnival_index": model.furnival_index, "steps": steps or None}
        alternatives.append(Alternative(base, fit, _change_pct(base, fit), details))
    return alternatives


def better_family(base: Fitted, options: Sequence[Alternative]) -> Alternative | None:
    """Return a family that fits clearly better, also on trees left out, and is never negative."""
    for option in (option for option in options if option.base is base):
        fit = option.fit
        if fit is None or len(fit.rows) < AMPLE_TREES:
            continue
        positive = (fit.predicted > 0).all() and (curve_columns(fit)["predicted"] > 0).all()
        # A negative intercept gives a negative mass to the saplings of any inventory.
        positive &= fit.equation.form == "ln" or (fit.equation.a or 0) >= 0
        usual = base.left_out[np.isin(base.rows, fit.rows)]
        new, old = [
            statistics.mean_abs_deviation_pct(fit.model.y, p) for p in (fit.left_out, usual)
        ]
        # Furnival's index to the power −n is very nearly the likelihood.
        deviance = -2 * len(fit.rows) * np.log1p(option.scatter_change_pct / 100)
        clear = option.scatter_change_pct <= -FAMILY_GAIN_PCT and deviance >= FAMILY_GAIN_DEVIANCE
        if positive and clear and new < old and screen([fit.equation])[0][0].status == "ok":
            return option
    return None


def _sizes(base: Fitted) -> tuple[Ints, Sizes]:
    """Return the trees to use and their sizes. A height is offered if nearly all trees have it."""
    harvest, rows, x1 = base.harvest, base.rows, base.equation.x1
    offered = []
    if COLUMNS[x1].quantity in ("diameter", "girth"):
        for name in ("height_m", "crown_base_m"):
            values = harvest.values(name)[rows]
            known = values > 0 if name == "height_m" else values >= 0
            if known.sum() >= NEARLY_ALL * len(base.rows):
                rows = rows[known]
                offered.append(name)
    heights = {name: harvest.values(name)[rows] for name in offered}
    return rows, Sizes(harvest.values(x1)[rows], column=x1, **heights)


def predictor_alternatives(base: Fitted) -> list[Alternative]:
    """Return a log-log fit on each measured predictor alone, as a second one, and in D²H or ρD²H.

    References
    ----------
    Jonson and Freudenberger (2011), Australian Journal of Botany 59, 639-652.
    """
    harvest, first = base.harvest, base.equation.x1
    same = {first, DIAMETER_OF_GIRTH.get(first)}
    singles = [
        name
        for name in (*SIZES, *SHAPES)
        if name in harvest.trees and not same & {name, DIAMETER_OF_GIRTH.get(name, name)}
    ]
    seconds = [name for name in _SECOND_PREDICTORS if name != first and harvest.has(name)]
    choices = [(first,), *((name,) for name in singles), *((first, name) for name in seconds)]
    if first in STEM_COLUMNS and COLUMNS[first].quantity == "diameter":
        own_diameter = () if first == "dbh_cm" else (first,)
        choices += [(*own_diameter, n) for n, more in COMPOUNDS.items() if {*more} <= {*seconds}]
    alternatives = []
    for predictors in choices if len(choices) > 1 else ():
        with suppress(CannotFit):
            fit = base
            if predictors != base.predictors:
                fit = fit_group(harvest, base.group, "predictor", predictors=predictors)
            p_second = fit.model.p_values[2] if len(fit.model.coefficients) > 2 else np.nan
            details = {"r2": fit.equation.r2, "rsd": fit.equation.rsd, "p_second": p_second}
            alternatives.append(Alternative(base, fit, _change_pct(base, fit), details))
    return alternatives


def _change_pct(base: Fitted, other: Fitted) -> float:
    """Return the change in Furnival's index, on the trees of both and without site weights."""
    try:
        usual = base.model.refit(np.flatnonzero(np.isin(base.rows, other.rows)))
        model = other.model  # Ritson's families are fitted to such trees, unweighted, already
        if other.analysis != "family":
            model = model.refit(np.flatnonzero(np.isin(other.rows, base.rows)))
    except CannotFit:
        return np.nan
    old, new = (each.fit_statistics()["furnival_index"] for each in (usual, model))
    return 100 * (new / old - 1) if usual.residual_sd > 1e-9 else np.nan


def with_root_shoot(harvest: Harvest) -> Harvest:
    """Return the harvest by plant, with each plant's ratio of mass below to above ground."""
    plants = harvest.by_plant
    above = plants.values("agb_kg")
    ratio = plants.values("bgb_kg") / np.where(above > 0, above, np.nan)
    return replace(plants, trees=plants.trees.assign(**{ROOT_SHOOT: ratio}))


def other_pools(plants: Harvest) -> list[tuple[str, str, tuple[str, ...] | None]]:
    """Return (analysis, response, predictors) for every other mass, and for roots on shoots."""
    pools: list[tuple[str, str, tuple[str, ...] | None]] = [
        ("pool", name, None)
        for name in RESPONSES
        if name != plants.response and name not in plants.settings.predictor and plants.has(name)
    ]
    if plants.has(ROOT_SHOOT):
        pools += [("root_shoot", ROOT_SHOOT, None), ("root_shoot", ROOT_SHOOT, ("agb_kg",))]
        if (plants.response, plants.settings.predictor) != ("bgb_kg", ("agb_kg",)):
            pools.append(("root_shoot", "bgb_kg", ("agb_kg",)))
    return pools
