"""Can the groups share an equation? The tests, the cost of pooling, and the answer in words."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.equations.evaluate import evaluate
from treemass.fitting.analyses.alternatives import Alternative, better_family
from treemass.fitting.fitted import Fitted, fit_group, log_log_of
from treemass.fitting.harvest.groups import joined
from treemass.fitting.pooling.ancova import Ancova, ancova
from treemass.fitting.pooling.group_tests import cochran, levene, tukey
from treemass.fitting.pooling.merging import dummy_variable_test, merge_categories
from treemass.fitting.regression import statistics
from treemass.fitting.regression.least_squares import CannotFit, FTest
from treemass.fitting.regression.lines import Line
from treemass.fitting.regression.protocol import FittedModel

# Pairs grow as the square of the groups, and nobody reads thousands of them.
MOST_GROUPS_FOR_PAIRS = 30
TEST_COLUMNS = ("test", "groups", "statistic", "df1", "df2", "p", "differs")
_OUTCOMES = {
    "slopes_differ": "their slopes differ",
    "intercepts_differ": "their slopes agree but their intercepts differ",
    "same_line": "neither their slopes nor their intercepts differ significantly",
}


@dataclass(frozen=True, eq=False)
class Comparison:
    can_share: bool
    tested: Fitted  # the model of all trees that decided it
    verdict: str
    tests: pd.DataFrame
    means: pd.DataFrame
    pairs: pd.DataFrame
    shared: dict[str, Fitted]  # a group's slug -> an equation that the tests let it share


def pooling_error_pct(own: Fitted, shared: Fitted) -> float:
    """Return how far a shared equation misses the total mass of one group's trees, in percent."""
    rows = own.rows[np.isin(own.rows, shared.rows)]  # one of Ritson's families may omit some trees
    sizes = {name: own.harvest.values(name)[rows] for name in shared.columns}
    observed = own.harvest.values(own.response)[rows]
    return statistics.total_error_pct(observed, evaluate(shared.equation, sizes).values)


def compare_groups(
    own: Sequence[Fitted], pooled: Fitted, families: Sequence[Alternative], runner: Runner
) -> Comparison:
    """Return the tests of whether the groups of `own` may share `pooled`. Raises `CannotFit`.

    If one of `families` is recommended in place of `pooled`, the test on that model decides.
    """
    alpha = pooled.harvest.settings.alpha
    labels = np.repeat([fit.group.label for fit in own], [len(fit.rows) for fit in own])
    rows = np.concatenate([fit.rows for fit in own])
    together = log_log_of(pooled.harvest, rows, pooled.response, pooled.predictors)
    surfaces = dummy_variable_test(together, labels)
    unweighted = [fit.model.refit(np.arange(fit.model.n)) for fit in own]
    tests = [f_test_row("Levene", levene([model.residuals for model in unweighted]))]
    means = pd.DataFrame({"group": [f.group.label for f in own], "n": [len(f.rows) for f in own]})
    pairs = pd.DataFrame()
    if len(together.coefficients) == 2:
        x, y = together.design[:, 1], np.log(together.y)
        members = {fit.group.label: labels == fit.group.label for fit in own}
        result = ancova({name: Line.from_points(x[at], y[at]) for name, at in members.items()})
        tests += ancova_rows(result)
        means = result.adjusted_means().rename(
            columns={"mean_x": "mean_ln_x", "mean_y": "mean_ln_y"}
        )
        outcome = result.outcome(alpha)
        can_share, finding = outcome == "same_line", _OUTCOMES[outcome]
        finding += f" ({_p_text(result, outcome)})"
        if not can_share and len(own) <= MOST_GROUPS_FOR_PAIRS:
            pairs = tukey(result, "slope" if outcome == "slopes_differ" else "adjusted_mean", alpha)
            pairs["differs"] = pairs.p < alpha
    else:
        can_share = surfaces.p >= alpha
        finding = f"their surfaces {'do not ' * can_share}differ significantly ({_p(surfaces.p)})"
    tests.append(f_test_row("dummy variables", surfaces))

    lines_agree, tested = can_share, pooled
    recommended = better_family(pooled, families)
    option = recommended or next((option for option in families if option.base is pooled), None)
    if option and option.fit and (recommended or option.fit.equation.form != "ln"):
        family = option.details["family"]
        if test := _test_on(option.fit, own):
            tests.append(f_test_row(f"dummy variables, {family}", test))
        if recommended and test:
            can_share, tested = test.p >= alpha, option.fit
            finding = (
                f"on the recommended {family.replace('_', '-')} model of "
                f"{' and '.join(tested.columns)}, their curves "
                f"{'do not ' * can_share}differ significantly ({_p(test.p)})"
            )
        elif recommended:
            finding += "; some are too small to test on the recommended model"

    shared = dict.fromkeys((fit.group.slug for fit in own), pooled) if can_share else {}
    if len(own) > MOST_GROUPS_FOR_PAIRS:
        runner.hear(Doubt(about("too_many_pairs", n=MOST_GROUPS_FOR_PAIRS)))
    elif not (can_share or lines_agree) and len(own) > 2:
        shared, merge_rows = _merged(own, together, labels)
        tests += merge_rows
    means["pooling_error_pct"] = [pooling_error_pct(fit, tested) for fit in own]
    table = tests_table(tests, alpha)
    verdict = _verdict(can_share, finding, means, table)
    return Comparison(can_share, tested, verdict, table, means, pairs, shared)


def f_test_row(name: str, test: FTest, groups: str = "all") -> dict[str, Any]:
    return dict(zip(TEST_COLUMNS, (name, groups, test.f, test.df1, test.df2, test.p), strict=False))


def ancova_rows(result: Ancova, groups: str = "all") -> list[dict[str, Any]]:
    variances = cochran(result.lines.values())
    return [
        {"test": "Cochran", "groups": groups, "statistic": variances.c, "p": variances.p},
        f_test_row("slopes", result.slopes, groups),
        f_test_row("intercepts", result.intercepts, groups),
    ]


def tests_table(rows: list[dict[str, Any]], alpha: float) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=list(TEST_COLUMNS)).astype({"df1": "Int64", "df2": "Int64"})
    return table.assign(differs=table.p < alpha)


def _test_on(family: Fitted, own: Sequence[Fitted]) -> FTest | None:
    """Return the dummy-variable test on one of Ritson's families, if every group can be fitted."""
    labels = np.full(len(family.harvest.trees), None)
    for fit in own:
        labels[fit.rows] = fit.group.label
    with suppress(CannotFit):
        return dummy_variable_test(family.model, labels[family.rows])
    return None


def _merged(
    own: Sequence[Fitted], together: FittedModel, labels: np.ndarray
) -> tuple[dict[str, Fitted], list[dict[str, Any]]]:
    harvest, groups = own[0].harvest, {fit.group.label: fit.group for fit in own}
    sets, history = merge_categories(together, labels, harvest.settings.alpha)
    shared: dict[str, Fitted] = {}
    for members in (members for members in sets if len(members) > 1):
        group = joined([groups[label] for label in members])
        fit = fit_group(harvest, group, "shared", predictors=own[0].predictors)
        shared |= {groups[label].slug: fit for label in members}
    rows = []
    for step in history:
        compared = f"{' + '.join(step.first)} against {' + '.join(step.second)}"
        rows.append(f_test_row("dummy variables", step.test, compared))
    return shared, rows


def _p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.2g}"


def _p_text(result: Ancova, outcome: str) -> str:
    if outcome == "same_line":
        return f"{_p(result.slopes.p)} and {_p(result.intercepts.p)}"
    return _p((result.slopes if outcome == "slopes_differ" else result.intercepts).p)


def _verdict(can_share: bool, finding: str, means: pd.DataFrame, tests: pd.DataFrame) -> str:
    worst = means.iloc[int(means.pooling_error_pct.abs().argmax())]
    typical = means.pooling_error_pct.abs().mean()
    text = (
        f"The {len(means)} groups {'can' if can_share else 'should not'} share one equation: "
        f"{finding}. Pooling misses a group's total mass by {typical:.1f}% "
        f"on average, and at worst by {worst.pooling_error_pct:+.1f}% ({worst.group})."
    )
    if tests.differs[tests.test.isin(["Levene", "Cochran"])].any():
        text += " The groups scatter unequally, so the p-values are approximate."
    return text
