"""What the user should know about an estimate's plots, censuses and equations."""

from collections.abc import Mapping

import pandas as pd

from treemass.core.doubts import Doubt, Doubts
from treemass.core.problems import about
from treemass.core.wording import counted
from treemass.equations.model import Equation
from treemass.inventory.outputs.caveats import check_totals
from treemass.inventory.plants.visits import DAYS_PER_YEAR, census_times, years_between
from treemass.inventory.selection.suitability import why_unusable
from treemass.inventory.settings import OWN_ORIGINS
from treemass.inventory.totals.change import Unpaired
from treemass.inventory.totals.sums import has_area, is_estimated
from treemass.inventory.totals.survey import Survey

_SHORTEST_PERIOD_DAYS = 60


def check_survey(
    survey: Survey,
    stands: pd.DataFrame,
    change: pd.DataFrame,
    unpaired: Mapping[str, Unpaired],
    equations: Mapping[str, Equation],
) -> Doubts:
    """Yield the doubts that belong to no one row."""
    yield from check_totals(survey, stands, change)
    yield from _check_plots(survey)
    yield from _check_temporary_plots(unpaired)
    yield from _check_tags(survey)
    yield from _check_equations(survey, equations)


def _check_plots(survey: Survey) -> Doubts:
    visits, sized = survey.visits, has_area(survey.visits)
    if not sized.any():
        yield Doubt(about("no_plot_area"), "plot_area_ha", value="")
        return
    for chosen, column, cause in (
        (~sized, "plot_area_ha", "no area"),
        (sized & ~is_estimated(visits), "", "plants but no estimate for any live one"),
    ):
        if chosen.any():
            problem = about("plots_left_out", cause=cause, n=f"{chosen.sum():,} of {len(visits):,}")
            yield Doubt(problem, column, value=visits["plot"][chosen].iloc[0], effect=chosen.mean())
    if (both := (visits["n_stands"] > 0) & (visits["n_trees"] > 0)).any():
        yield Doubt(
            about("stand_and_plants", n=f"{both.sum():,}"), "", value=visits["plot"][both].iloc[0]
        )
    stated, n_strata = visits["stratum_area_ha"].notna(), visits["sampling_stratum"].nunique()
    if not stated.all() and (stated.any() or n_strata > 1):
        problem = about("no_stratum_area").but(severity="warning" if stated.any() else "note")
        yield Doubt(problem, "stratum_area_ha", value="")
    strata = visits[survey.usable].groupby("census")["sampling_stratum"].nunique()
    for census in strata.index[strata < n_strata]:
        yield Doubt(about("strata_missed"), "census", value=str(census))
    if visits["census"].nunique() > 1:
        for census in visits["census"][census_times(visits["census"]).isna()].unique():
            yield Doubt(about("census_undated"), "census", value=census)


def _are_rivals(one: Equation, other: Equation) -> bool:
    """Return whether two equations claim the same plants, as those of two treatments do."""
    scope = ("component", "basis", "level", "site", "spacing", "stand_type", "growth_habit")
    if one is other or any(
        getattr(one, k) != getattr(other, k) for k in (*scope, "x1", "x2", "x3")
    ):
        return False
    names, other_names = (set((e.accepted_names or e.taxon or "").split(";")) for e in (one, other))
    for_any_plant = one.level == "universal" and not (one.accepted_names or other.accepted_names)
    smallest = max(e.x1_min or 0 for e in (one, other))
    overlap = all(e.x1_max is None or smallest < e.x1_max for e in (one, other))
    return overlap and (for_any_plant or bool(names & other_names)) and why_unusable(other) is None


def _check_temporary_plots(unpaired: Mapping[str, Unpaired]) -> Doubts:
    too_soon: set[str] = set()
    for scope, means in unpaired.items():
        census = means.keys["census"]
        for later in census.iloc[means.incomparable]:
            yield Doubt(about("censuses_not_comparable", scope=scope), "census", value=later)
        days = years_between(census.shift(), census).iloc[means.comparable] * DAYS_PER_YEAR
        too_soon.update(census[days.index[days.round() <= _SHORTEST_PERIOD_DAYS]])
    if too_soon:
        yield Doubt(about("censuses_too_close"), "census", value=min(too_soon))


def _check_tags(survey: Survey) -> Doubts:
    if len(plots := survey.visits["plot"][survey.column("n_retagged") > 0]):
        yield Doubt(about("no_tag_recurs", n=f"{len(plots):,}"), "plot", value=plots.iloc[0])
    for code, count in (
        ("equation_changed", "n_equation_changed"),
        ("root_equation_changed", "n_bgb_equation_changed"),
    ):
        if n := survey.column(count).sum():
            effect = n / max(survey.column("n_survivors").sum(), n)
            yield Doubt(about(code, plants=counted(n, "plant")), "", value="", effect=effect)


def _check_equations(survey: Survey, equations: Mapping[str, Equation]) -> Doubts:
    used = set(survey.sums.equations["equation_id"])
    for name, ids in survey.settings.pinned_ids.items():
        for equation_id in (each for each in ids if each not in used):
            needs = " and ".join(p.column for p in equations[equation_id].predictors)
            problem = about("pin_unused", whom=f" for {name}" if name else "", needs=needs)
            yield Doubt(problem, "", value=equation_id)
    own = {
        name: equation
        for name, equation in equations.items()
        if equation.origin in OWN_ORIGINS and not name.startswith("treemass.")
    }
    for name, equation in own.items():
        if (reason := why_unusable(equation)) is not None:
            yield Doubt(about("equation_unusable", reason=reason), "", value=name)
    pinned = {each for ids in survey.settings.pinned_ids.values() for each in ids}
    for name in (each for each in own if each in used - pinned):
        if rivals := [other for other in own if _are_rivals(own[name], own[other])]:
            yield Doubt(
                about("rival_equations", used=name, rivals=" and ".join(rivals[:3])), "", value=name
            )
    if own and not used & own.keys():
        yield Doubt(about("own_equations_unused"), "", value="")
