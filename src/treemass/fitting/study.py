"""Every analysis that the settings ask for, run on one harvest."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.equations.catalogue.build import find_equation
from treemass.equations.model import Equation
from treemass.errors import InputError
from treemass.fitting.analyses import alternatives, conversions, levels, stands
from treemass.fitting.analyses.alternatives import Alternative
from treemass.fitting.analyses.bias_simulation import simulate_corrections
from treemass.fitting.analyses.outside_equations import check_published
from treemass.fitting.analyses.site_validation import validate_sites
from treemass.fitting.analyses.site_weighting import compare_weighting
from treemass.fitting.analyses.stand_simulation import compare_simulated_stands
from treemass.fitting.fitted import Fitted, fit_group
from treemass.fitting.harvest.groups import Group, all_trees, equation_id, split
from treemass.fitting.harvest.prepare import Harvest
from treemass.fitting.pooling import comparison
from treemass.fitting.pooling.ancova import ancova
from treemass.fitting.regression.least_squares import CannotFit
from treemass.fitting.regression.lines import line_of_equation, pool_equations
from treemass.fitting.settings import ExtraAnalysis, Level, columns_of

MATCHED_BY_ONE_VALUE = ("site", "spacing", "stand_type", "growth_habit")
_MATCHED_BY_ESTIMATE = ("species", "genus", "family", "functional_type", *MATCHED_BY_ONE_VALUE)


@dataclass(eq=False)
class Study:
    harvest: Harvest
    by: tuple[str, ...]
    groups: list[Group]  # just all trees, if the harvest is not split
    own: dict[str, Fitted] = field(default_factory=dict)  # by the group's slug
    failures: dict[str, str] = field(default_factory=dict)
    pooled: Fitted | None = None
    compared: comparison.Comparison | None = None
    families: list[Alternative] = field(default_factory=list)
    predictors: list[Alternative] = field(default_factory=list)
    others: list[Fitted] = field(default_factory=list)
    with_published: Equation | None = None
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def bases(self) -> list[Fitted]:
        """Return the log-log fit to all trees, then those to the groups."""
        return list(dict.fromkeys(filter(None, [self.pooled, *self.own.values()])))

    @property
    def main(self) -> list[Fitted]:
        """Return the fits that are the rows of `equations.csv`."""
        return list(self.own.values()) if self.harvest.settings.by else self.bases

    @property
    def fits(self) -> list[Fitted]:
        """Return every fit once, those of `main` first."""
        shared = self.compared.shared.values() if self.compared else ()
        options = (option.fit for option in (*self.families, *self.predictors))
        every = filter(None, [*self.main, *self.bases, *shared, *options, *self.others])
        unique: dict[str, Fitted] = {}
        for fit in every:
            unique.setdefault(fit.equation.equation_id, fit)
        return list(unique.values())


def run_study(harvest: Harvest, catalogue: Sequence[Equation], runner: Runner) -> Study:
    """Return the fits and tables of every analysis that the harvest's settings ask for."""
    settings, lines = harvest.settings, []
    if "conversions" in settings.analyses or settings.convert_diameters:
        lines = conversions.fit_conversions(harvest)
    if settings.convert_diameters:
        harvest = conversions.with_converted(harvest, lines, runner)
    study = _fit_groups(harvest, runner)
    if "families" in settings.analyses:
        for base in study.bases:
            study.families += alternatives.family_alternatives(base, runner)
    if "predictors" in settings.analyses:
        for base in study.bases:
            study.predictors += alternatives.predictor_alternatives(base)
    if "groups" in settings.analyses:
        _compare(study, runner)
    if "pools" in settings.analyses:
        study.others += _fit_pools(study, runner)
    by_level: dict[Level, list[Fitted]] = {}
    asked = {*settings.analyses, *settings.extra_analyses}
    if asked & {"levels", "site_validation", "site_weighting"} and harvest.per != "stand":
        by_level = levels.fit_levels(harvest, runner)
        study.others += [fit for fits in by_level.values() for fit in fits]
        study.tables["levels"] = levels.compare_levels(harvest, by_level)
    for name in settings.extra_analyses:
        try:
            study.tables |= _extra_tables(name, study, by_level)
        except CannotFit as error:
            runner.hear(Doubt(about("analysis_not_run", analysis=name, reason=error)))
    study.others += [*lines, *_fit_stands(study, runner)]
    _use_published(study, catalogue, runner)
    return study


def _extra_tables(
    name: ExtraAnalysis, study: Study, by_level: dict[Level, list[Fitted]]
) -> dict[str, pd.DataFrame]:
    if name == "bias_simulation":
        return {name: simulate_corrections(study.bases)}
    if study.harvest.per == "stand" or not study.harvest.response.endswith("_kg"):
        raise CannotFit("it needs the masses of single trees")
    if name == "site_validation":
        return validate_sites(study.harvest, by_level)
    if name == "site_weighting":
        return {name: compare_weighting(by_level)}
    return {name: compare_simulated_stands(study.harvest)}


def _fit_groups(harvest: Harvest, runner: Runner) -> Study:
    by, everything = harvest.settings.by, all_trees(harvest)
    if by is None:
        by = ("species",) if len(set(harvest.labels("species")) - {None}) > 1 else ()
    study = Study(harvest, by, split(harvest, by) if by else [everything])
    for group in study.groups:
        try:
            study.own[group.slug] = fit_group(harvest, group, "group" if by else "pooled")
        except CannotFit as error:
            study.failures[group.slug] = str(error)
            problem = about("group_not_fitted", group=group.label, reason=error)
            runner.hear(Doubt(problem, ", ".join(by) or None, value=group.label))
    if not by:
        study.pooled = study.own.get(everything.slug)
    elif len(study.groups) > 1 or harvest.settings.by is None:
        with suppress(CannotFit):
            study.pooled = fit_group(harvest, everything, "pooled")
    if unmatched := [name for name in by if name not in _MATCHED_BY_ESTIMATE]:
        runner.hear(Doubt(about("label_not_matched", labels=" or ".join(unmatched))))
    if harvest.settings.site_weighted and not any(harvest.labels("site")):
        runner.hear(Doubt(about("no_sites_to_weight"), "site"))
    _report_rows(study, runner)
    return study


def _report_rows(study: Study, runner: Runner) -> None:
    """Account for every tree that is in no equation of `equations.csv`."""
    harvest, trees = study.harvest, study.harvest.trees
    pending = np.ones(len(trees), dtype=np.bool_)
    for fit in study.main:
        pending[fit.rows] = False

    def report(rows: np.ndarray, column: str, reason: str, *, expected: bool = False) -> None:
        if len(rows := rows[pending[rows]]):
            pending[rows] = False
            problem = about("tree_left_out", reason=reason).but(
                severity="note" if expected else None
            )
            runner.hear(Doubt(problem, column, rows=trees.iloc[rows]))

    for group in [*study.groups, all_trees(harvest)]:
        for name in (harvest.response, *columns_of(harvest.predictors_for(group.rows))):
            values = harvest.values(name)[group.rows]
            unweighed = harvest.settings.stands and name == harvest.response
            report(group.rows[np.isnan(values)], name, f"no {name}", expected=unweighed)
            report(group.rows[values <= 0], name, f"{name} is not above 0, so it has no logarithm")
        if group.slug in study.failures:
            message = f"{group.label} has no equation"
            report(group.rows, (*study.by, harvest.response)[0], message, expected=True)
    for name in study.by:
        report(np.flatnonzero(trees[name].isna()), name, f"no {name} to group it by")


def _compare(study: Study, runner: Runner) -> None:
    if (pooled := study.pooled) is None or len(study.own) < 2:
        return
    alike = [fit for fit in study.own.values() if fit.predictors == pooled.predictors]
    if unlike := len(study.own) - len(alike):
        runner.hear(Doubt(about("other_predictor", n=unlike)))
    try:
        if len(alike) > 1:
            study.compared = comparison.compare_groups(alike, pooled, study.families, runner)
    except CannotFit as error:
        runner.hear(Doubt(about("groups_not_compared", reason=error)))


def _fit_pools(study: Study, runner: Runner) -> list[Fitted]:
    """Return fits for the other masses. They are per plant, since stems share their roots."""
    if study.harvest.per == "stand":
        return []
    plants, fits = alternatives.with_root_shoot(study.harvest), []
    groups = [*(split(plants, study.by) if study.by else ()), all_trees(plants)]
    for analysis, response, predictors in alternatives.other_pools(plants):
        of_pool = replace(plants, response=response)
        if analysis == "pool":
            zeros = plants.trees[plants.values(response) == 0]
            runner.hear(Doubt(about("pool_is_zero", pool=response), response, rows=zeros))
        for group in groups:
            try:
                fits.append(fit_group(of_pool, group, analysis, predictors=predictors))
            except CannotFit as error:
                if group.slug in study.own and (plants.values(response)[group.rows] > 0).any():
                    runner.hear(
                        Doubt(about("pool_not_fitted", group=group.label, pool=response, why=error))
                    )
    return fits


def _fit_stands(study: Study, runner: Runner) -> list[Fitted]:
    harvest, fits = study.harvest, []
    if harvest.per == "stand":
        for base in (base for base in study.bases if base.equation.x1.startswith("basal_area")):
            fits.append(stands.fit_ratio(harvest, base.group, base.response, base.equation.x1))
    elif harvest.settings.stands:
        study.tables["stands"] = stands.sum_plots(harvest, study.by, runner)
        fits = stands.fit_stands(harvest, study.tables["stands"], runner)
    return fits


def _use_published(study: Study, catalogue: Sequence[Equation], runner: Runner) -> None:
    harvest, settings = study.harvest, study.harvest.settings
    named = [find_equation(name, catalogue) for name in settings.check]
    offered = catalogue if "published" in settings.analyses else ()
    study.tables["published"] = check_published(harvest, study.groups, named, offered, runner)
    if not settings.pool_with or not study.bases:
        return
    base = study.bases[0]
    equations = [base.equation, *(find_equation(name, catalogue) for name in settings.pool_with)]
    name = equation_id(harvest, base.group, base.response, base.predictors, "with_published")
    try:
        if settings.site_weighted:
            raise CannotFit("the trees behind another equation cannot be weighted by site")
        source = base.equation.model_dump(include={"dataset", "data_sha256", "simulated"})
        study.with_published = pool_equations(name, equations, **source)
        lines = {e.equation_id: line_of_equation(e, base.equation.x1) for e in equations}
        tests = comparison.ancova_rows(ancova(lines), " against ".join(lines))
    except CannotFit as error:
        raise InputError(f"`pool_with` cannot be done: {error}.") from None
    study.tables["pooling_tests"] = table = comparison.tests_table(tests, settings.alpha)
    if table.differs[table.test != "Cochran"].any():
        runner.hear(Doubt(about("pooled_lines_differ", equation=name)))
