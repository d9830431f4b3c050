"""A harvest's page: the equations to use, how they fit, and how they fare on trees left out."""

from collections.abc import Mapping

import pandas as pd
from markupsafe import Markup

from treemass.report import wording
from treemass.report.figures.harvest import FitFigures, site_figure, validation_figure
from treemass.report.pages.render import Page, render
from treemass.report.parts import columns as c
from treemass.report.parts.equation_tables import described, status_tag
from treemass.report.parts.problems import PROBLEM_COLUMNS, problems_table
from treemass.report.reading import Row, records
from treemass.report.stage import Stage

_MOST_CARDS = 6
_MOST_DRAWN = 12
_GROUP, _N = c.text("group", "Group"), c.count("n", "n")
FIT_FILES = {
    "recommended": "The equations to use, for `treemass estimate --equations`",
    "recommendations": "Which equation each group should use, and why",
    "equations": "The log-log equation of each group",
    "other_equations": "Every other equation that was fitted",
    "statistics": "Standard errors, measures of fit and validation",
    "trees": "Each tree under each equation, with its residual and influence",
    "curves": "Points on each curve and its bands",
    "problems": "Rows left out, groups not fitted, outliers and notes",
    "group_tests": "Tests of variances, slopes and intercepts",
    "group_means": "Adjusted means, and the cost of pooling",
    "group_pairs": "Tukey's comparisons",
    "families": "The best model of each family",
    "predictors": "Each predictor, alone and as a second one",
    "levels": "Accuracy of each level of generality",
    "published": "Existing equations, the papers' and treemass's, tested on these trees",
    "pooling_tests": "These trees against the equations pooled with them",
    "harvest": "Each tree's pools, from the field sheet",
    "components": "Dry mass and carbon of each component",
    "fine_roots": "Fine roots from soil cores",
    "stands": "Each plot's basal area and mass",
    "site_validation": "Accuracy of each level's site totals",
    "site_errors": "Each site's harvested and predicted total",
    "site_weighting": "Predictions with and without equal weights for sites",
    "bias_simulation": "The bias that each correction leaves",
    "stand_simulation": "Simulated stands, weighed by general and by specific equations",
}
_ERROR = c.percent("total_error_pct", "Error of the total", signed=True)
_DEVIATION = c.percent("mean_abs_deviation_pct", "Mean error of a tree")
_TEST = [c.text("test", "Test"), c.text("groups", "Groups"), c.fixed("statistic", "Statistic", 2)]
_TEST += [
    c.count("df1", "df₁"),
    c.count("df2", "df₂"),
    c.p_value("p"),
    c.yes_no("differs", "Differ"),
]
_CHANGE = c.percent("scatter_change_pct", "Change in scatter", signed=True)
_PREDICTORS = c.shown(
    "predictors", "Predictors", lambda names: ", ".join(map(wording.name_of, names.split(", ")))
)
_PLAIN_TABLES = {
    "group_tests": _TEST,
    "pooling_tests": _TEST,
    "group_means": [
        *(_GROUP, _N, c.fixed("slope", "Slope"), c.fixed("adjusted_mean", "Adjusted mean of ln y")),
        c.fixed("adjusted_mean_se", "Its SE"),
        c.percent("pooling_error_pct", "Error if pooled", signed=True),
    ],
    "group_pairs": [
        *(_GROUP, c.text("other", "Against"), c.words("compared", "In")),
        *(c.fixed("difference", "Difference"), c.p_value("p"), c.yes_no("differs", "Differ")),
    ],
    "families": [
        *(_GROUP, c.words("family", "Family"), _PREDICTORS),
        *(c.number("furnival_index", "Furnival's index"), _CHANGE, c.yes_no("best", "Best")),
        c.sentence("steps", "Steps"),
    ],
    "predictors": [
        *(_GROUP, _PREDICTORS, _N, c.fixed("r2", "R²"), c.fixed("rsd", "RSD"), _CHANGE),
        c.p_value("p_second", "p of the second"),
    ],
    "levels": [
        *(c.words("prediction", "Prediction"), c.words("level", "Level")),
        *(c.count("n_equations", "Equations"), _N, _ERROR, _DEVIATION),
        c.fixed("efficiency", "Efficiency"),
        c.percent("median_site_error_pct", "Median error of a site"),
    ],
    "published": [
        *(_GROUP, c.code("equation_id", "Equation"), c.words("verdict", "Verdict")),
        c.sentence("explanation", "Why"),
    ],
    "site_validation": [
        *(c.words("prediction", "Prediction"), c.words("level", "Level")),
        *(c.count("n_sites", "Sites"), c.percent("ebp_pct", "Mean error", signed=True)),
        c.percent("worst_site_error_pct", "Worst error", signed=True),
        *(c.percent("log_bias_pct", "Bias of ln", signed=True), c.fixed("log_sd", "SD of ln")),
        *(c.fixed("log_msep", "MSEP"), c.fixed("efficiency", "Efficiency")),
        c.fixed("slope", "Slope"),
    ],
    "site_weighting": [
        *(c.words("level", "Level"), _GROUP, c.count("n_sites", "Sites"), _N),
        *(c.fixed("slope", "Slope"), c.fixed("r2", "R²")),
        c.percent("total_change_pct", "Change in the total", signed=True),
    ],
    "bias_simulation": [
        *(_GROUP, c.number("variance", "Variance"), c.text("correction", "Correction")),
        *(c.fixed("ratio", "Simulated"), c.fixed("expected_ratio", "Expected")),
        c.fixed("smallest_tree_ratio", "Smallest tree"),
        c.fixed("largest_tree_ratio", "Largest tree"),
    ],
    "stand_simulation": [
        *(c.text("stand", "Stand"), c.words("level", "Level"), c.count("n_trees", "Trees")),
        *(c.number("mass_kg", "Mass", "kg"), c.number("difference_pct", "Difference", "%")),
    ],
    "fine_roots": [
        *(c.text("site", "Site"), c.text("plot", "Plot")),
        c.number("fine_root_t_ha", "Fine roots", "t/ha"),
        c.number("fine_root_t_ha_se", "Its SE", "t/ha"),
    ],
    "stands": [
        *(c.text("site", "Site"), c.text("plot", "Plot")),
        c.number("basal_area_m2_ha", "Basal area", "m²/ha"),
        c.number("basal_area30_m2_ha", "Basal area", "m²/ha at 30 cm"),
        *(c.number("agb_t_ha", "Above ground", "t/ha"), c.number("total_t_ha", "Total", "t/ha")),
        c.number("leaf_area_index", "Leaf area index"),
    ],
}


def harvest_page(stage: Stage, root: str | None, extra_files: Mapping[str, str]) -> Page:
    files = {**extra_files, **{f"{name}.csv": FIT_FILES[name] for name in stage.offered}}
    return render("harvest.html", root=root, files=files, **harvest_content(stage))


def harvest_content(stage: Stage) -> Row:
    """Return the page's tables, drawings and text, by their names in its template."""
    about, statistics = stage.summary, stage.read("statistics")
    main, others = stage.read("equations"), stage.read("other_equations")
    advice = recommended_with_uses(about["recommendations"], records(stage.read("recommended")))
    first_ids = [*main["equation_id"], *(card["equation"]["equation_id"] for card in advice)]
    by_id = {row["equation_id"]: row for row in [*records(main), *records(others)]}
    first = [by_id.pop(name) for name in dict.fromkeys(first_ids) if name in by_id]
    trees = stage.read("trees")
    figures = FitFigures(trees, stage.read("curves"), about["settings"]["confidence"])
    drawn = [row for row in first if figures.has(row)]
    fits = [{"equation": row, "panels": figures.of(row)} for row in drawn[:_MOST_DRAWN]]
    validated = statistics[statistics["equation_id"].isin(first_ids)]
    tables = {
        name: c.table(stage.read(name), columns, stage.link(name), unfolded=12)
        for name, columns in _PLAIN_TABLES.items()
    }
    return {
        "about": about,
        "front": stage.front,
        "cards": advice if len(advice) <= _MOST_CARDS else [],
        "advice": _advice_table(advice, stage.link("recommended")),
        "without": [row for row in about["recommendations"] if not row["equation_id"]][
            : c.MOST_ROWS
        ],
        "equations": _equations_table(main, stage.link("equations")),
        "overlay": figures.overlay(records(main[main["analysis"] == "group"])),
        "fits": fits,
        "n_undrawn": len(drawn) - len(fits),
        "validation": _validation_table(validated, stage.link("statistics")),
        "validation_figure": validation_figure(trees, first[0]),
        "site_figure": site_figure(stage.read("site_errors")),
        "findings": about.get("findings", {}),
        "tables": tables,
        "problems": problems_table(stage.read("problems", PROBLEM_COLUMNS), stage.link("problems")),
    }


def recommended_with_uses(recommendations: list[Row], equations: list[Row]) -> list[Row]:
    """Return each recommended equation, with the groups that should use it."""
    by_id = {row["equation_id"]: {"equation": row, "uses": []} for row in equations}
    found: dict[str, Row] = {}
    for use in recommendations:
        if use["equation_id"] in by_id:
            found.setdefault(use["equation_id"], by_id[use["equation_id"]])["uses"].append(use)
    return list(found.values())


def _advice_table(advice: list[Row], download: str | None) -> c.Table:
    rows = pd.DataFrame([card["equation"] | use for card in advice for use in card["uses"]])

    def name(row: Row) -> Markup:
        cell = Markup("{}{}<small><code>{}</code></small>")
        return cell.format(row["group"], status_tag(row["status"]), row["equation_id"])

    columns = [c.made("For", name), c.made("Equation", described, "long")]
    return c.table(rows, [*columns, c.sentence("reason", "Why")], download, unfolded=6)


def _equations_table(equations: pd.DataFrame, download: str | None) -> c.Table:
    def predictors(row: Row) -> str:
        if row["form"] != "ln":
            return wording.name_of(row["form"].removeprefix("ln_"))
        return ", ".join(wording.name_of(row[slot]) for slot in ("x1", "x2", "x3") if row[slot])

    columns = [
        c.made("Group", lambda row: row["group"] + status_tag(row["status"])),
        *(c.made("Predictors", predictors), _N, *(c.fixed(name, name) for name in "abcd")),
        *(
            c.fixed("r2", "R²"),
            c.fixed("rsd", "RSD"),
            c.fixed("correction_factor", "Snowdon's ratio"),
        ),
    ]
    return c.table(equations, columns, download)


def _validation_table(statistics: pd.DataFrame, download: str | None) -> c.Table:
    def name(row: Row) -> Markup:
        return Markup("{}<small>{}</small>").format(row["group"], wording.name_of(row["response"]))

    def under(column: c.PageColumn, kind: str) -> c.PageColumn:
        return c.PageColumn(column.head, column.cells, column.style, kind)

    kinds = {"": "as fitted", "left_out_": "tree left out", "site_left_out_": "site left out"}
    columns = [c.made("Group", name), _N]
    for prefix, kind in kinds.items():
        columns.append(under(c.percent(f"{prefix}mean_abs_deviation_pct", "Tree error"), kind))
    columns += [
        under(c.percent("left_out_total_error_pct", "Total's error", signed=True), "tree left out"),
        under(c.percent("site_left_out_median_site_error_pct", "Site error"), "site left out"),
        under(c.fixed("left_out_efficiency", "Efficiency"), "tree left out"),
    ]
    return c.table(statistics, columns, download)
