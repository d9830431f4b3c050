"""From a harvest to equations, their evidence and a recommendation; and from those to files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from treemass.core import atomic_files
from treemass.core.doubts import Doubt, Doubts
from treemass.core.problem_tables import problem_table
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.equations.catalogue.build import published_equations
from treemass.equations.catalogue.screening import screen
from treemass.equations.frames import to_frame
from treemass.equations.model import Equation
from treemass.errors import InputError
from treemass.fitting import tables
from treemass.fitting.analyses.recommend import ScreenedStudy, as_recommended, recommend_all
from treemass.fitting.harvest.prepare import prepare
from treemass.fitting.settings import FitSettings
from treemass.fitting.study import Study, run_study
from treemass.pipeline.summary.fit import fit_summary
from treemass.pipeline.summary.fit_outcomes import HarvestMeasure
from treemass.pipeline.summary.weighing import refuse_if_unsettled, with_weighed_questions
from treemass.schemas.fits import fit_schema
from treemass.schemas.validation import validated
from treemass.tables.dataset import Dataset

SUMMARY_NAME = "summary.json"
WRITTEN_IF_ANY = (
    *("group_tests", "group_means", "group_pairs", "families", "predictors", "levels"),
    *("published", "pooling_tests", "harvest", "components", "fine_roots", "stands"),
    *("site_validation", "site_errors", "site_weighting", "bias_simulation", "stand_simulation"),
)


@dataclass(frozen=True, eq=False)
class FitResult:
    tables: dict[str, pd.DataFrame]  # each is written as <name>.csv
    summary: dict[str, Any]

    @property
    def equations(self) -> pd.DataFrame:
        return self.tables["equations"]

    @property
    def problems(self) -> pd.DataFrame:
        return self.tables["problems"]


def fit_dataset(
    dataset: Dataset,
    settings: FitSettings | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    catalogue: Sequence[Equation] | None = None,
) -> FitResult:
    """Fit a harvest. Its own `fit:` block overrides `settings`, and `overrides` override both.

    `catalogue` holds the equations to test or pool with; by default, the published ones.
    Raises `InputError` if no equation at all can be fitted.
    """
    if dataset.kind != "harvest":
        raise InputError(f"{dataset.name} is of kind {dataset.kind}; only a harvest can be fitted.")
    settings = (settings or FitSettings()).changed(dataset.spec.fit, f"{dataset.name}: fit")
    settings = settings.changed(overrides or {})
    if catalogue is None:
        needed = "published" in settings.analyses or settings.check or settings.pool_with
        catalogue = published_equations() if needed else ()
    dataset = with_weighed_questions(dataset, HarvestMeasure(lambda _: settings))
    if settings.strict or dataset.spec.strict:
        refuse_if_unsettled(dataset)
    runner = Runner()
    try:
        study = run_study(prepare(dataset, settings, runner), catalogue, runner)
        _require_an_equation(study)
    except InputError as error:
        found = problem_table(pd.concat([dataset.problems, runner.to_frame(), error.problems]))
        raise InputError(f"{dataset.name}: {error}", found) from None
    found_tables = _tables(study)
    runner.hear(_doubts(found_tables["equations"], found_tables["trees"], study.harvest.response))
    found_tables["problems"] = problem_table(dataset.problems, runner.to_frame())
    for name, table in found_tables.items():
        validated(table, fit_schema(name))
    return FitResult(found_tables, fit_summary(dataset, study, found_tables))


def write_fit(result: FitResult, out_dir: Path) -> None:
    """Write the tables, and then the summary."""
    for name, table in result.tables.items():
        atomic_files.write_csv(table, out_dir / f"{name}.csv")
    atomic_files.write_json(result.summary, out_dir / SUMMARY_NAME)


def _require_an_equation(study: Study) -> None:
    if not study.main:
        labels = {group.slug: group.label for group in study.groups}
        reasons = [f"{labels[slug]}: {why}." for slug, why in study.failures.items()]
        reasons = reasons or [f"No tree has a {' and a '.join(study.by)}."]
        raise InputError("\n".join(["no equation can be fitted.", *reasons[:10]]))


def _tables(study: Study) -> dict[str, pd.DataFrame]:
    fits, main = study.fits, study.main
    pooled_with = [study.with_published] if study.with_published else []
    screened = {e.equation_id: e for e in screen([*(f.equation for f in fits), *pooled_with])[0]}
    evidence = ScreenedStudy(study, screened)
    recommendations = recommend_all(evidence)
    chosen = as_recommended(recommendations, evidence)
    others = tables.equations_table(fits[len(main) :], screened)
    if pooled_with:
        extra = to_frame([screened[pooled_with[0].equation_id]]).assign(analysis="with_published")
        others = pd.concat([others, extra], ignore_index=True)
    found = {
        "equations": tables.equations_table(main, screened, study.by),
        "recommended": tables.equations_table(
            [fit for fit in fits if fit.equation.equation_id in chosen], chosen
        ),
        "recommendations": pd.DataFrame(map(vars, recommendations), dtype="str"),
        "other_equations": others,
        "statistics": tables.statistics_table(fits),
        "trees": tables.trees_table(fits),
        "curves": tables.curves_table(fits),
    }
    optional = study.tables | {
        "families": tables.alternatives_table(study.families),
        "predictors": tables.alternatives_table(study.predictors),
    }
    if compared := study.compared:
        optional |= {"group_tests": compared.tests, "group_means": compared.means}
        optional["group_pairs"] = compared.pairs
    if sheet := study.harvest.sheet:
        optional |= {"harvest": sheet.trees, "components": sheet.components}
        optional["fine_roots"] = sheet.fine_roots
    return found | {name: optional[name] for name in WRITTEN_IF_ANY if len(optional.get(name, ()))}


def _doubts(equations: pd.DataFrame, trees: pd.DataFrame, response: str) -> Doubts:
    for _, row in equations[equations.status != "ok"].iterrows():
        yield Doubt(about("fit_doubtful", **row[["equation_id", "status", "notes"]]))
    flagged = trees[trees.equation_id.isin(equations.equation_id) & trees.outlier]
    flagged = flagged.drop_duplicates(list(flagged.filter(["file", "row"])), keep="last")
    ratios = flagged.observed / flagged.fitted
    flagged = flagged.rename(columns={"observed": response})
    for at in np.argsort(-np.abs(np.log(ratios.to_numpy())), kind="stable"):  # the worst first
        yield Doubt(about("outlier", times=ratios.iloc[at]), response, rows=flagged.iloc[[at]])
