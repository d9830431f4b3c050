"""Does an equation from elsewhere hold for these trees?"""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints
from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.equations.evaluate import evaluate
from treemass.equations.model import Equation
from treemass.equations.predictors import Measurements, can_supply
from treemass.errors import InputError
from treemass.fitting.harvest.groups import Group
from treemass.fitting.harvest.prepare import Harvest
from treemass.fitting.regression import statistics
from treemass.fitting.regression.least_squares import CannotFit, fit_linear, p_values, t_quantile
from treemass.fitting.settings import RESPONSES

_FEWEST_TREES = 3


def check_equation(
    equation: Equation,
    sizes: Measurements,
    observed: Floats,
    *,
    confidence: float = 0.95,
    tolerance_pct: float = 10.0,
) -> dict[str, Any]:
    """Return the error of the predicted total with its interval, any trend, and a verdict.

    The interval takes the trees as independent, and their errors as proportional to their mass.
    """
    prediction = evaluate(equation, sizes)
    known = (prediction.values > 0) & (observed > 0)
    if known.sum() < _FEWEST_TREES:
        raise CannotFit(f"it gives a mass for {known.sum()} of the trees")
    o, p = observed[known], prediction.values[known]
    errors, n = np.log(p / o), int(known.sum())
    relative_variance = np.expm1(min(errors.var(ddof=1), 100.0))
    margin = t_quantile(confidence, n - 1) * np.sqrt(relative_variance * ((p / p.sum()) ** 2).sum())
    low, high = 100 * (p.sum() / o.sum() * np.exp(np.array([-1, 1]) * min(margin, 100.0)) - 1)
    found = {
        **asdict(statistics.accuracy(o, p)),
        "n_outside_range": int((prediction.below_range | prediction.above_range)[known].sum()),
        "total_error_pct_lo": low,
        "total_error_pct_hi": high,
        **_trend(errors, np.log(p)),
    }
    verdict, explanation = _verdict(found, confidence, tolerance_pct)
    if found["n_outside_range"]:
        explanation += f" {found['n_outside_range']} of the {n} trees are outside its range."
    if n_impossible := int((prediction.impossible & (observed > 0)).sum()):
        explanation += f" It gives no possible mass for {n_impossible} more, which are left out."
    return {"verdict": verdict, **found, "explanation": explanation}


def _trend(errors: Floats, log_predicted: Floats) -> dict[str, float]:
    """Return the error at the smallest and the largest tree, along a line through the errors."""
    try:
        line = fit_linear(np.column_stack([np.ones(len(errors)), log_predicted]), errors)
    except CannotFit:
        return {"small_tree_error_pct": np.nan, "large_tree_error_pct": np.nan, "trend_p": np.nan}
    ends = np.array([log_predicted.min(), log_predicted.max()])
    small, large = 100 * np.expm1(line.coefficients[0] + line.coefficients[1] * ends)
    trend_p = p_values(line.coefficients, line.covariance, line.residual_df)[1]
    return {"small_tree_error_pct": small, "large_tree_error_pct": large, "trend_p": trend_p}


def _verdict(found: dict[str, Any], confidence: float, tolerance_pct: float) -> tuple[str, str]:
    error, low, high = (found[f"total_error_pct{end}"] for end in ("", "_lo", "_hi"))
    small, large = found["small_tree_error_pct"], found["large_tree_error_pct"]
    total = (
        f"It predicts {abs(error):.1f}% too {'much' if error > 0 else 'little'} in total "
        f"({100 * confidence:g}% interval {low:+.1f}% to {high:+.1f}%)"
    )
    if abs(error) > tolerance_pct and (low > 0 or high < 0):
        return "biased", f"{total}, so it does not hold here."
    if found["trend_p"] < 1 - confidence and abs(large - small) > 2 * tolerance_pct:
        return "wrong_shape", (
            f"{total}, but its error runs from {small:+.0f}% on the smallest trees to "
            f"{large:+.0f}% on the largest."
        )
    if -tolerance_pct <= low and high <= tolerance_pct:
        return "holds", f"{total}, so it holds to within {tolerance_pct:g}%."
    return (
        "inconclusive",
        f"{total}. These trees neither rule it out nor show it within {tolerance_pct:g}%.",
    )


def check_published(
    harvest: Harvest,
    groups: Sequence[Group],
    named: Sequence[Equation],
    catalogue: Iterable[Equation],
    runner: Runner,
) -> pd.DataFrame:
    """Test the `named` equations on every group, and those of `catalogue` on their own species.

    One that was not named is tested only on the trees within its range.
    """
    for equation in named:
        if reason := _why_not(harvest, equation):
            raise InputError(f"{equation.equation_id} cannot be tested: {reason}.")
    offered = [
        e
        for e in catalogue
        if e.status != "unusable" and not e.duplicate_of and not _why_not(harvest, e)
    ]
    settings, rows = harvest.settings, []
    for group in groups:
        species = set(harvest.labels("accepted_name")[group.rows])
        own = [e for e in offered if e not in named and species <= _species_of(e)]
        for equation in [*named, *own]:
            trees = comparable = _comparable(harvest, group, equation)
            if equation not in named:
                trees = _within_range(harvest, trees, equation)
            try:
                found = check_equation(
                    equation,
                    _sizes(harvest, trees, equation),
                    harvest.values(harvest.response)[trees],
                    confidence=settings.confidence,
                    tolerance_pct=settings.tolerance_pct,
                )
            except CannotFit as error:
                if equation in named:
                    name = equation.equation_id
                    runner.hear(
                        Doubt(about("not_tested", equation=name, group=group.label, reason=error))
                    )
                continue
            if len(trees) < len(comparable):
                found["explanation"] += f" Only the {found['n']} trees within its range are used."
            identity = equation.model_dump(include={"equation_id", "taxon", "status"})
            rows.append({"group": group.label, **identity, **found})
    return pd.DataFrame(rows)


def _sizes(harvest: Harvest, trees: Ints, equation: Equation) -> dict[str, Floats]:
    return {p.column: harvest.values(p.column)[trees] for p in equation.predictors}


def _within_range(harvest: Harvest, trees: Ints, equation: Equation) -> Ints:
    prediction = evaluate(equation, _sizes(harvest, trees, equation))
    return np.compress(~(prediction.below_range | prediction.above_range), trees)


def _species_of(equation: Equation) -> set[str]:
    return set((equation.accepted_names or "").split(";"))


def _why_not(harvest: Harvest, equation: Equation) -> str | None:
    component, basis, unit = wanted = RESPONSES[harvest.response]
    predicts = equation.component, equation.basis, equation.result_unit
    if predicts != wanted or equation.per in ("branch", "root"):
        return (
            f"it predicts {equation.basis} {equation.component} in {equation.result_unit} per "
            f"{equation.per}, but the response is {basis} {component} in {unit}"
        )
    columns = harvest.trees.columns
    absent = [p.column for p in equation.predictors if not can_supply(p.column, columns)]
    return f"it needs {' and '.join(absent)}" if absent else None


def _comparable(harvest: Harvest, group: Group, equation: Equation) -> Ints:
    """Return the trees to test on: single-stemmed ones if only one side is per stem."""
    if equation.per == harvest.per or harvest.per == "stand":
        return group.rows
    return np.compress(harvest.values("n_stems")[group.rows] == 1, group.rows)
