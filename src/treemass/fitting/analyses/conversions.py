"""Fitted conversions between heights of measurement (Paul, section 2.2)."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.core.vocabulary import COLUMNS, STEM_COLUMNS
from treemass.fitting.fitted import Fitted, enough_rows, with_evidence
from treemass.fitting.harvest.groups import all_trees, split
from treemass.fitting.harvest.prepare import Harvest
from treemass.fitting.regression.least_squares import CannotFit
from treemass.fitting.regression.straight import fit_straight_line
from treemass.fitting.settings import columns_of


def _target(harvest: Harvest) -> str:
    """Return the named predictor, or else the most usual diameter that was measured at all."""
    measured = (name for name in ("dbh_cm", *STEM_COLUMNS) if harvest.has(name))
    return (*columns_of(harvest.settings.predictor), *measured, "dbh_cm")[0]


def fit_conversions(harvest: Harvest) -> list[Fitted]:
    """Return a line to the predictor from each other diameter, by growth habit and for all."""
    target = _target(harvest)
    height_cm = COLUMNS[target].measured_at_cm
    sources = [
        name
        for name in STEM_COLUMNS
        if target in STEM_COLUMNS
        and name in harvest.trees
        and COLUMNS[name].measured_at_cm != height_cm
    ]
    habits = split(harvest, ["growth_habit"])
    fields = {"component": target, "basis": "other", "output_unit": "cm"}
    fits = []
    for group in [*(habits if len(habits) > 1 else ()), all_trees(harvest)]:
        for source in sources:
            with suppress(CannotFit):
                rows = enough_rows(harvest, group, (target, source))
                pair = harvest.values(target)[rows], harvest.values(source)[rows]
                model, generic = fit_straight_line(*pair, source), replace(group, generic=True)
                fits.append(
                    with_evidence(
                        harvest, generic, "conversion", target, rows, model, "", (), **fields
                    )
                )
    return fits


def with_converted(harvest: Harvest, conversions: list[Fitted], runner: Runner) -> Harvest:
    """Return the harvest with missing predictors converted from diameters at other heights.

    A line for the plant's own growth habit is tried first, then the one with the least scatter. No
    line is used outside the sizes that it was fitted to.
    """
    target = _target(harvest)
    filled = harvest.values(target).copy()
    for fit in sorted(conversions, key=lambda c: (not c.group.keys, c.equation.residual_sd)):
        line, rows = fit.equation, fit.group.rows
        source = harvest.values(line.x1)[rows]
        converted = line.coefficients["a"] + line.coefficients["b"] * source
        inside = (source >= (line.x1_min or 0)) & (source <= (line.x1_max or np.inf))
        gaps = np.isnan(filled[rows]) & inside & (converted > 0)
        filled[rows[gaps]] = converted[gaps]
        problem = about(
            "predictor_filled", target=target, source=line.x1, equation=line.equation_id
        )
        runner.hear(Doubt(problem, line.x1, rows=harvest.trees.iloc[rows[gaps]]))
    trees = harvest.trees.assign(**{target: filled})
    return replace(harvest, trees=trees, plants=harvest.plants if harvest.per == "stem" else trees)
