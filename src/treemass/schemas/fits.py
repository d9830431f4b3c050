"""The tables that a fit writes: each column's meaning, and each table's schema."""

from dataclasses import replace
from functools import cache

import pandera.pandas as pa

from treemass.core.problems import about
from treemass.schemas.building import needs_one_of, refuse_pair, schema_of
from treemass.schemas.equations import EQUATION_CHECKS, EQUATION_FIELDS
from treemass.schemas.fields import PROBLEM_FIELDS, category, fields_of

_FIELDS = {
    **fields_of(
        "text",
        equation_id="The equation",
        fallback_id="The equation for plants that lack a height which the recommended one takes",
        group="The trees that it is for",
        analysis="The analysis that the equation came from",
        response="The column that is predicted",
        predictors="What it is predicted from",
        reason="Why this equation is recommended",
        test="The test",
        groups="The groups that were tested",
        other="The group that it is compared with",
        family="Ritson's family of models",
        steps="Each term that was removed and why, or why the fit failed",
        level="How general the equations are",
        taxon="The plants that the equation is for",
        status="The equation's status in the catalogue",
        explanation="The verdict in words",
        correction="The bias correction",
        stand="A site, or a species, or all of them",
        component="The part of the plant",
        unit="The unit of `harvested` and `predicted`",
        **{name: f"The tree's {name}" for name in ("file", "site", "plot", "species")},
        **{name: f"The tag of the {name}" for name in ("tree", "stem")},
    ),
    **category("prediction", "What was left out of the fit", "fitted", "left_out", "site_left_out"),
    **category("compared", "What was compared", "slope", "adjusted_mean"),
    **category(
        "verdict", "Whether it holds here", "holds", "inconclusive", "wrong_shape", "biased"
    ),
    **fields_of(
        "count",
        row="The row in your file",
        n="Trees, stems or stands",
        n_sites="Sites",
        n_equations="Equations at this level",
        n_predicted="Trees that this level can predict",
        n_outside_range="Trees outside the equation's range",
        n_simulations="Simulated harvests",
        n_trees="Trees in the stand",
        n_weighed="Those that were weighed",
        n_cores="Soil cores",
        df1="Degrees of freedom of the numerator",
        df2="Degrees of freedom of the denominator",
    ),
    **fields_of("share", p="P-value", p_second="P-value of the second predictor"),
    **fields_of("share", trend_p="P-value of a trend in the error with size"),
    **fields_of(
        "yes_no",
        differs="Whether p is below `alpha`",
        best="Whether this family has the lowest Furnival index",
        outlier="Further from the curve than chance allows for the worst of n trees",
        influential="Cook's distance is above 1",
    ),
    **fields_of(
        "number",
        **{f"se_{name}": f"Standard error of {name}" for name in "abcde"},
        r2="R², on the scale of the fit",
        rsd="Residual SD of ln y",
        ems="Its square",
        rss_over_n="Residual sum of squares of ln y over n: Jonson's EMS",
        furnival_index="Furnival's index, in the unit of y",
        standard_error="Residual SD of y",
        efficiency="Model efficiency",
        log_efficiency="Model efficiency of ln y",
        log_bias="Mean of e, which is ln predicted − ln observed",
        log_sd="SD of e",
        log_msep="Mean square of e",
        x="The first predictor",
        observed="The response as measured",
        fitted="The response as fitted",
        residual="Residual, on the scale of the fit",
        left_out="The response as predicted without this tree",
        site_left_out="The response as predicted without its site",
        leverage="Leverage",
        studentised_residual="Externally studentised residual",
        cooks_distance="Cook's distance",
        harvested="The site's total as weighed",
        predicted="The prediction",
        confidence_lo="Lower limit of the mean",
        confidence_hi="Upper limit of the mean",
        prediction_lo="Lower limit of one new tree",
        prediction_hi="Upper limit of one new tree",
        statistic="F, or Cochran's C",
        mean_ln_x="Mean of ln x",
        mean_ln_y="Mean of ln y",
        slope="Slope of the group's line, or of the line through the origin",
        adjusted_mean="Mean of ln y at the common size",
        adjusted_mean_se="Its standard error",
        difference="`group` less `other`",
        se="Its standard error",
        least_significant_difference="The smallest difference that Tukey's test would find",
        weight_power="The exponent k of the weights",
        variance="Simulated variance of ln y",
        ratio="Mean estimate over mean simulated mass",
        ratio_se="Its standard error",
        expected_ratio="The same ratio, found exactly",
        smallest_tree_ratio="The expected ratio at the smallest tree",
        largest_tree_ratio="The expected ratio at the largest tree",
        leaf_area_index="Leaf area over ground area",
    ),
    **fields_of(
        "number",
        "%",
        cv_pct="`standard_error` over the mean of y",
        total_error_pct="Error of the summed predictions",
        mean_abs_deviation_pct="Mean size of a tree's error",
        log_bias_pct="Mean of e over the mean of ln observed",
        error_pct="Error of the site's total",
        ebp_pct="Mean error of the sites' totals",
        median_site_error_pct="Median size of the error of a site's total",
        worst_site_error_pct="Largest error of a site's total",
        pooling_error_pct="Error of the group's total, by the equation for all trees",
        scatter_change_pct="Change in Furnival's index from the group's log-log equation",
        small_tree_error_pct="Error at the smallest tree, along the trend",
        large_tree_error_pct="Error at the largest tree, along the trend",
        total_change_pct="Change in the summed predictions when sites count alike",
        difference_pct="Difference from the most specific equations",
    ),
    **fields_of("amount", "kg", mass_kg="Median mass of the simulated stands"),
    **fields_of("amount", "kg", dry_kg="Dry mass", carbon_kg="Carbon"),
    **fields_of("amount", "t/ha", fine_root_t_ha="Fine roots", fine_root_t_ha_se="Its SE"),
    **fields_of("number", "t/ha", agb_t_ha="Mass above ground", total_t_ha="Mass with roots"),
    **fields_of("number", "t/ha", leaf_t_ha="Mass of leaves"),
    **fields_of("amount", "m2/ha", basal_area_m2_ha="Basal area at breast height"),
    **fields_of("amount", "m2/ha", basal_area30_m2_ha="Basal area at 30 cm"),
}


def _variants(template: str, meaning: str, names: str) -> str:
    """Define a column such as `left_out_n` for each of `names`, and return their names."""
    for name in names.split():
        field, own = _FIELDS[name], template.format(name)
        _FIELDS[own] = replace(field, name=own, meaning=f"{field.meaning}: {meaning}")
    return " ".join(map(template.format, names.split()))


def _with_limits(name: str) -> str:
    low, high = _variants("{}_lo", "lower limit", name), _variants("{}_hi", "upper limit", name)
    return f"{name} {low} {high}"


_HELD_OUT = "n efficiency total_error_pct mean_abs_deviation_pct log_msep"
_HELD_OUT_SITES = f"{_HELD_OUT} median_site_error_pct"
_ACCURACY = f"{_HELD_OUT} log_efficiency log_bias log_bias_pct log_sd"
_OF_TREE = "file row site plot tree stem species"
_TESTS = "test groups statistic df1 df2 p differs"
_OPTION = "group equation_id predictors n scatter_change_pct"

# For each file: what it holds, and its columns.
_LAYOUTS = {
    "recommendations": ("Which equation to use", "group response equation_id reason fallback_id"),
    "statistics": (
        "Each equation's errors, fit and validation",
        f"""equation_id analysis group response predictors se_a se_b se_c se_d se_e r2 rsd ems
        rss_over_n furnival_index standard_error cv_pct {_ACCURACY}
        {_variants("left_out_{}", "each tree left out", _HELD_OUT)}
        {_variants("site_left_out_{}", "each site left out", _HELD_OUT_SITES)}""",
    ),
    "trees": (
        "Each tree under each equation",
        f"""equation_id {_OF_TREE} x observed fitted residual left_out site_left_out leverage
        studentised_residual cooks_distance outlier influential""",
    ),
    "curves": (
        "Points on each equation's curve",
        "equation_id x predicted confidence_lo confidence_hi prediction_lo prediction_hi",
    ),
    "group_tests": ("Tests between the groups", _TESTS),
    "pooling_tests": ("Tests against the equations of `pool_with`", _TESTS),
    "group_means": (
        "Each group's means, and the cost of pooling",
        "group n mean_ln_x mean_ln_y slope adjusted_mean adjusted_mean_se pooling_error_pct",
    ),
    "group_pairs": (
        "Tukey's comparisons",
        "group other compared difference se least_significant_difference p differs",
    ),
    "families": (
        "Each family's best model",
        f"{_OPTION} family best furnival_index weight_power steps",
    ),
    "predictors": ("Other predictors", f"{_OPTION} r2 rsd p_second"),
    "levels": (
        "The accuracy of each level, on the same trees",
        f"""prediction level n_equations n_predicted {_ACCURACY} n_sites ebp_pct
        median_site_error_pct""",
    ),
    "published": (
        "Existing equations, the papers' and treemass's, tested on these trees",
        f"""group equation_id taxon status verdict {_ACCURACY} {_with_limits("total_error_pct")}
        n_outside_range small_tree_error_pct large_tree_error_pct trend_p explanation""",
    ),
    "harvest": ("Each tree of a field sheet, with the columns of a harvest", _OF_TREE),
    "components": ("Each part of each tree", f"{_OF_TREE} component dry_kg carbon_kg"),
    "fine_roots": ("Roots in soil cores", "site plot n_cores fine_root_t_ha fine_root_t_ha_se"),
    "stands": (
        "Each plot's sums",
        """file row site plot n_trees n_weighed basal_area_m2_ha basal_area30_m2_ha agb_t_ha
        total_t_ha leaf_t_ha leaf_area_index""",
    ),
    "site_validation": (
        "The accuracy of each level's site totals",
        """prediction level n_sites log_bias_pct log_sd log_msep efficiency ebp_pct slope r2
        worst_site_error_pct""",
    ),
    "site_errors": (
        "Each site's total",
        "prediction level site n unit harvested predicted error_pct",
    ),
    "site_weighting": (
        "Site-weighted against unweighted predictions",
        "level group n_sites equation_id n slope r2 total_change_pct",
    ),
    "bias_simulation": (
        "The bias that each correction leaves",
        """group variance correction n n_simulations ratio ratio_se expected_ratio
        smallest_tree_ratio largest_tree_ratio""",
    ),
    "stand_simulation": (
        "Simulated stands, weighed at each level",
        f"stand level n_trees {_with_limits('mass_kg')} {_with_limits('difference_pct')}",
    ),
}
FIT_TABLES = tuple(_LAYOUTS)
_KEYS = {"statistics": ["equation_id"], "levels": ["prediction", "level"]}
_WITH_OTHER_LABELS = ("harvest", "components", "fine_roots", "stands")


@cache
def fit_schema(table: str) -> pa.DataFrameSchema:
    """Return the schema of the file `table`.csv. A column that does not apply may be absent."""
    if table == "problems":
        meaning = "What was left out or doubted"
        return schema_of(table, meaning, PROBLEM_FIELDS.values(), optional=["effect"])
    if table in ("equations", "recommended", "other_equations"):
        fields = EQUATION_FIELDS | {name: _FIELDS[name] for name in ("group", "analysis")}
        key = ["equation_id"]
        return schema_of(
            table, "Equations", fields.values(), key=key, checks=EQUATION_CHECKS, strict=False
        )
    description, columns = _LAYOUTS[table]
    names = list(dict.fromkeys(columns.split()))
    checks = [
        refuse_pair(about("limits_reversed"), name, f"{name[:-3]}_hi", lambda low, high: low > high)
        for name in names
        if name.endswith("_lo")
    ]
    return schema_of(
        table,
        f"A fit's {table}.csv. {description}",
        (_FIELDS[name] for name in names),
        key=_KEYS.get(table, ()),
        optional=names,
        checks=[needs_one_of(names, f"a fit's {table}.csv"), *checks],
        strict=table not in _WITH_OTHER_LABELS,
    )
