"""Analysis of covariance: whether groups share a slope or an intercept, from trees or from rows."""

import functools
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from treemass.audit.checks import Check, NeedsData, Result
from treemass.audit.printed import Ref
from treemass.audit.support.printed_lines import PrintedLines
from treemass.audit.support.tree_checks import Measured, tree_check
from treemass.audit.support.trees import Columns, PaperTrees, TreeQuery
from treemass.core.array_types import Floats
from treemass.fitting.pooling.ancova import Ancova, ancova
from treemass.fitting.regression.least_squares import CannotFit, nested_f_test
from treemass.fitting.regression.lines import Line, pool

ALPHA = 0.05
OF_SLOPES = ("slope_f", "slope_p", "r", "r_p", "explained_pct", "interaction_ss", "residual_ss")
STATISTICS = (
    *OF_SLOPES,
    *("intercept_f", "intercept_p", "lines_f", "lines_p", "difference", "r2_gain", "adjusted_mean"),
    *("size_ss", "group_ss", "size_f", "group_f", "group_p", "parallel_size_f"),
)
# By printed value: its statistic, and for `adjusted_mean` the position of its group.
AncovaTargets = Mapping[Ref, tuple[str, int]]


def significance(p: float) -> str:
    return "significant" if p < ALPHA else "not significant"


def ancova_statistics(result: Ancova) -> dict[str, float | str]:
    """Return every statistic but the adjusted means. docs/declaring-checks.md defines them."""
    pooled, slopes, intercepts = result.pooled, result.slopes, result.intercepts
    within = sum(line.ssy for line in result.lines.values())
    r2 = 1 - result.rss_parallel / within
    # Sequential sums of squares: size first, then the groups, then their slopes.
    size_ss, group_ss = pooled.ssy - pooled.rss, pooled.rss - result.rss_parallel
    separate = result.rss_separate, slopes.df2
    groups = nested_f_test(separate[0] + group_ss, slopes.df2 + slopes.df1, *separate)
    return {
        "slope_f": slopes.f,
        "slope_p": slopes.p,
        "intercept_f": intercepts.f,
        "intercept_p": intercepts.p,
        "lines_f": result.coincidence.f,
        "lines_p": result.coincidence.p,
        "difference": significance(result.coincidence.p),
        "r": r2**0.5,
        "r_p": nested_f_test(within, intercepts.df2 + 1, result.rss_parallel, intercepts.df2).p,
        "explained_pct": 100 * r2,
        "r2_gain": (pooled.rss - result.rss_separate) / pooled.ssy,
        "size_ss": size_ss,
        "group_ss": group_ss,
        "interaction_ss": result.rss_parallel - result.rss_separate,
        "residual_ss": result.rss_separate,
        "size_f": size_ss / (result.rss_separate / slopes.df2),
        "group_f": groups.f,
        "group_p": groups.p,
        "parallel_size_f": size_ss / result.parallel_variance,
    }


def _measured(lines: Mapping[str, Line], targets: AncovaTargets) -> dict[str, Measured]:
    result = ancova(lines)
    found: dict[tuple[str, int], Measured] = {
        (name, 0): value for name, value in ancova_statistics(result).items()
    }
    if any(name == "adjusted_mean" for name, _ in targets.values()):
        means = result.adjusted_means()[["adjusted_mean", "adjusted_mean_se"]].to_numpy().tolist()
        found |= {("adjusted_mean", index): tuple(pair) for index, pair in enumerate(means)}
    return {str(ref): found[statistic] for ref, statistic in targets.items()}


def _value(measured: float | tuple[float, float | None]) -> float:
    return measured[0] if isinstance(measured, tuple) else measured


def printed_ancova_check(
    printed: PrintedLines,
    group_sizes: Sequence[int],
    targets: AncovaTargets,
    method: str,
    route: str,
) -> Check:
    """Return the check from printed rows. Each group pools so many of them, one after another."""
    edges = np.cumsum([0, *group_sizes])

    def compute(n: Floats, statistics: Floats) -> Mapping[str, Result] | NeedsData:
        try:
            lines = printed.lines(n, statistics)
            groups = [lines[start:stop] for start, stop in pairwise(edges)]
            pooled = {str(i): pool(rows) if rows[1:] else rows[0] for i, rows in enumerate(groups)}
            found = _measured(pooled, targets)
        except CannotFit as error:
            return NeedsData(f"rows that some sample could give: {error}")
        return {key: v if isinstance(v, str) else _value(v) for key, v in found.items()}

    return Check(
        {str(ref): ref for ref in targets},
        "printed_statistics",
        f"Analysis of covariance of the printed lines, after errata. {method}".strip(),
        compute,
        **printed.inputs,
        route=route,
        kind="ancova",
    )


def listed_groups(query: TreeQuery, column: str) -> Sequence[str]:
    """Return the labels that the query lists for a column."""
    return {"species": query.species, "site": query.sites, **query.where}.get(column, ())


def group_lines(columns: Columns, query: TreeQuery) -> dict[str, Line]:
    """Return each group's line of ln y on ln x. The query's columns are x and y.

    Groups come in the order that the query lists them, and each that it lists must have trees.
    """
    x, y = (np.log(columns[name]) for name in query.columns)
    labels = functools.reduce(lambda a, b: a + ", " + b, (columns[name] for name in query.labels))
    codes, names = pd.factorize(labels, sort=True)
    lines = {
        str(name): Line.from_points(x[codes == i], y[codes == i]) for i, name in enumerate(names)
    }
    for column in query.labels:
        listed = listed_groups(query, column)
        if not set(listed) <= set(columns[column]):
            raise CannotFit("a group has no trees")
        if listed and len(query.labels) == 1:
            lines = {name: lines[name] for name in listed}
    return lines


def tree_ancova_check(
    trees: PaperTrees,
    query: TreeQuery,
    size: Sequence[Ref],
    targets: AncovaTargets,
    method: str,
    route: str,
    needs_every_tree: bool = False,
) -> Check:
    """Return the check from trees. The query's columns are x and y, and its labels the groups."""

    def measure(columns: Columns) -> dict[str, Measured]:
        found = _measured(group_lines(columns, query), targets)
        if not needs_every_tree:
            return found
        return {key: v if isinstance(v, str) else (_value(v), None) for key, v in found.items()}

    (x, y), groups = query.columns, " and ".join(query.labels)
    return tree_check(
        trees.take(query),
        {str(ref): ref for ref in targets},
        f"Analysis of covariance of ln {y} on ln {x}, by {groups}. {method}".strip(),
        measure,
        size,
        route=route,
        kind="ancova",
    )
