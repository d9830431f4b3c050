"""Whether the answer makes sense: the problems that are printed beside a total or a change."""

from typing import Any

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints
from treemass.core.groups import positions_by_group
from treemass.core.problems import Problem, Problems
from treemass.core.wording import counted
from treemass.inventory.arrays import ratio
from treemass.inventory.biomass.apply_equation import KG_PER_T
from treemass.inventory.outputs.stocks import plot_values
from treemass.inventory.plants.visits import census_times, years_between
from treemass.inventory.totals.survey import Survey, quantities
from treemass.inventory.totals.visit_sums import BASAL_AREA_HEIGHTS_CM

# Reineke's index, in stems of 25.4 cm a hectare. This is about 1,000 an acre.
DENSEST_STAND = 2_500
# Keith, Mackey and Lindenmayer (2009), PNAS 106, 11635-11640: mountain ash, living and dead.
MOST_CARBON_T_HA = 1_867
_ALLOWED_IN_ONE_PLOT = 3  # times those limits, as one large tree can fill a small plot
_SPARSE_PLOT_HA = 50  # no smaller plot is doubted for having under one plant a hectare
_FEWEST_VANISHED = 3
_MOST_NAMED = 3

_TOO_DENSE = Problem(
    "denser_than_forests",
    "warning",
    "{where} {figures}, which is more than forests reach. Most likely {cause}.",
)
_TOO_SPARSE = Problem(
    "sparser_than_woodland",
    "warning",
    "The plots have under one plant a hectare. Most likely their areas are in m², and not in ha.",
)
_ZERO_DIAMETERS = Problem(
    "counted_as_zero",
    "note",
    "Plants counted as 0 kg, as their diameter is 0: {n}. That is right for a seedling below the "
    "height of measurement. If 0 means not measured, the total is too low.",
)
_NO_TAPER = Problem(
    "no_allowance_for_taper",
    "warning",
    "Plants measured above breast height: {n}, with {share} of the mass above ground. Their "
    "diameters are taken as DBH with no allowance for taper, so their mass is likely too low.",
)
_MIDPOINTS = Problem(
    "class_midpoints",
    "note",
    "Plants taken at the midpoint of a diameter class: {n}, with {share} of the mass above ground. "
    "The intervals include the classes' widths, but not a lean towards one end of every class.",
)
_NOT_SCALED = Problem(
    "counted_without_diameter",
    "warning",
    "Live trees counted at a point without a diameter: {n}. They add no mass or basal area, so the "
    "total is too low by about that share.",
)
_NO_STAND_EQUATION = Problem(
    "no_stand_equation",
    "warning",
    "No stand equation gives a mass for {names}. That is {share} of the stands' basal area, and "
    "its mass is missing from the total.",
)
_ABSENT = Problem(
    "absent_but_alive",
    "warning",
    "Tagged plants that this census does not list, though they are alive before and after it: {n}. "
    "Their mass is missing from its total.",
)
_PLOTS_NOT_COVERED = Problem(
    "plots_not_covered",
    "note",
    "Plots that were last measured at an earlier census, and are not in this total: {n}. To total "
    "the latest census of each plot, use --latest-census.",
)
_MISSED = Problem(
    "missed_in_change",
    "note",
    "Plants alive at both censuses but not measured at both: {n}{mass}. The change is that of "
    "the other plants.",
)
_VANISHED = Problem(
    "most_tags_vanish",
    "warning",
    "Most tags are gone in {plots}, with no record of death, and count as deaths: {n}. Most likely "
    "{cause}.",
)
_UNLIKELY_GROWTH = Problem(
    "change_has_unlikely_growth",
    "warning",
    "Tagged plants that grew or shrank by more than is likely: {n}. They are in the change as "
    "written. Most likely {cause}.",
)
_DEAD_BUT_GREW = Problem(
    "dead_but_grew",
    "warning",
    "Plants marked dead at both censuses that grew between them: {n}. Most likely the status is "
    "that of the later census only, and the earlier total lacks them.",
)
_MOVED = Problem(
    "height_of_measurement_moved",
    "warning",
    "Tagged plants measured at another height than before: {n}. Part of their change comes of "
    "that, and is not growth.",
)

# The codes in quotes belong to the reader and to the estimate's other checks.
_ON_A_TOTAL = {
    *(_TOO_DENSE.code, _TOO_SPARSE.code, _ZERO_DIAMETERS.code, _NO_TAPER.code, _MIDPOINTS.code),
    *(_NOT_SCALED.code, _NO_STAND_EQUATION.code, _ABSENT.code, _PLOTS_NOT_COVERED.code),
    *("stand_and_plants", "strata_missed", "death_without_census", "factor_in_title"),
}
_ON_A_CHANGE = {
    *(_MISSED.code, _VANISHED.code, _UNLIKELY_GROWTH.code, _DEAD_BUT_GREW.code, _MOVED.code),
    *("no_tag_recurs", "equation_changed", "censuses_too_close", "one_status_for_censuses"),
    *("root_equation_changed", "predictors_differ"),
}


def list_caveats(problems: pd.DataFrame, doubts: set[str]) -> list[dict[str, Any]]:
    """Return the problems to print beside a figure, with its kind and its census.

    `on` is `total` or `change`. `census` is the later one of a change, and None for every census.
    `doubts` are the codes of the reader's open questions, whose warnings qualify every total.
    """
    is_doubt = problems["code"].isin(doubts) & (problems["severity"] == "warning")
    is_caveat = is_doubt | problems["code"].isin(_ON_A_TOTAL | _ON_A_CHANGE)
    chosen = problems[is_caveat & problems["row"].isna()]
    return [
        {
            "on": "change" if row["code"] in _ON_A_CHANGE else "total",
            "census": row["value"] or None if row["column"] == "census" else None,
            "code": row["code"],
            "text": row["message"],
        }
        for row in chosen.astype("str").fillna("").to_dict("records")
    ]


def check_totals(
    survey: Survey, stands: pd.DataFrame, change: pd.DataFrame, problems: Problems
) -> None:
    """Record what should be said beside each census's total, and beside the change up to it."""
    for _, visits in positions_by_group(survey.ranks["census"]):
        census = _Census(survey, visits, problems)
        census.check_density()
        census.check_measurements()
        census.check_stands(stands)
        census.check_change(change[change["scope"] == "estate"])
        census.check_vanished_tags()
    _check_cover(survey, problems)


def _check_cover(survey: Survey, problems: Problems) -> None:
    visits = survey.visits[(survey.visits["next"] == "") & (survey.visits["plot"] != "")]
    times, all_times = census_times(visits["census"]), census_times(survey.visits["census"])
    if n_earlier := int((times < all_times.max()).sum()):
        problem = _PLOTS_NOT_COVERED.about(n=f"{n_earlier:,} of {len(visits):,}")
        problems.add(problem, "census", survey.visits["census"].iloc[int(all_times.argmax())])


class _Census:
    """The checks on the visits of one census."""

    def __init__(self, survey: Survey, visits: Ints, problems: Problems) -> None:
        self.survey, self.visits, self.problems = survey, visits, problems
        self.label = survey.visits["census"].iloc[visits[0]]

    def column(self, name: str) -> Floats:
        return self.survey.column(name)[self.visits]

    def add(self, problem: Problem, **details: object) -> None:
        self.problems.add(problem.about(**details), "census" if self.label else "", self.label)

    def share_of_mass(self, name: str) -> str:
        scale = "ha" if self.column("ha_agb").any() else "listed"
        part, whole = (self.column(f"{scale}_{each}").sum() for each in (name, "agb"))
        return f"{float(ratio(part, whole, 0)):.0%}"

    def check_density(self) -> None:
        """Compare the mean of the plots, and failing that each plot, with what forests reach."""
        survey, usable = self.survey, self.visits[self.survey.usable[self.visits]]
        if len(usable) == 0:
            return
        carbon = (
            plot_values(survey.column, quantities(survey.settings)["carbon"])[usable] / KG_PER_T
        )
        excess = np.array([survey.column("ha_density_index")[usable] / DENSEST_STAND])
        excess = np.vstack([excess, carbon / MOST_CARBON_T_HA])
        crowded = usable[excess.max(axis=0) > _ALLOWED_IN_ONE_PLOT]
        if excess.mean(axis=1).max() > 1:
            self._report_density(usable, "This total comes to")
        elif len(crowded):
            self._report_density(crowded, f"The figures for {self._plots(crowded)} come to")
        areas, plants = (survey.column(name)[usable] for name in ("plot_area_ha", "ha_trees"))
        if 0 < plants.mean() < 1 and (areas >= _SPARSE_PLOT_HA).all():
            self.add(_TOO_SPARSE)

    def _report_density(self, visits: Ints, where: str) -> None:
        def mean(name: str) -> float:
            return float(self.survey.column(name)[visits].mean())

        plants = mean("ha_trees")
        basal_area = max(mean(f"ha_basal_{name}") for name in BASAL_AREA_HEIGHTS_CM)
        amounts = {"plants": plants, "m² of basal area": basal_area}
        amounts["t above ground"] = mean("ha_agb") / KG_PER_T
        figures = ", ".join(f"{value:,.0f} {name}" for name, value in amounts.items() if value)
        typical_cm = 200 * np.sqrt(basal_area / plants / np.pi) if plants else 0
        if mean("n_stands") or mean("n_by_factor"):
            cause = "a factor is in another unit, or several points are taken as one"
        elif typical_cm > 60:
            cause = (
                f"the diameters, which average {typical_cm:,.0f} cm, are in mm or are girths; or "
                "the plots are too small for such trees"
            )
        else:
            cause = "the plot area is too small, or several plots or visits are taken as one"
        self.add(_TOO_DENSE, where=where, figures=f"{figures} a hectare", cause=cause)

    def _plots(self, visits: Ints) -> str:
        names = self.survey.visits["plot"].iloc[visits]
        named = f" ({_some_of(names)})" if (names != "").all() else ""
        return counted(len(visits), "plot") + named

    def check_measurements(self) -> None:
        for problem, name in ((_NO_TAPER, "above_breast_height"), (_MIDPOINTS, "diameter_class")):
            if n := self.column(f"n_{name}").sum():
                self.add(problem, n=f"{n:,.0f}", share=self.share_of_mass(name))
        for problem, name in ((_ZERO_DIAMETERS, "n_zero_diameter"), (_NOT_SCALED, "n_not_scaled")):
            if n := self.column(name).sum():
                self.add(problem, n=f"{n:,.0f} of {self.column('n_live').sum():,.0f}")
        if n := self.column("n_absent").sum():
            self.add(_ABSENT, n=f"{n:,.0f}")

    def check_stands(self, stands: pd.DataFrame) -> None:
        if lacking := self.column("ha_stand_basal_area_unestimated").sum():
            here = stands["agb_t_ha"].isna() & (stands["census"].fillna("") == self.label)
            names = _some_of(stands["species"][here].fillna("stands without a name"))
            share = lacking / self.column("ha_stand_basal_area").sum()
            self.add(_NO_STAND_EQUATION, names=names, share=f"{share:.0%}")

    def check_change(self, change: pd.DataFrame) -> None:
        if n := self.column("n_missed").sum():
            t_ha = change["agb_missed_t_ha"][change["census_to"] == self.label].max()
            mass = (
                f", with {t_ha:.3g} t/ha above ground when measured" if 0.001 < t_ha < 1000 else ""
            )
            self.add(_MISSED, n=f"{n:,.0f}", mass=mass)
        for problem, name in ((_MOVED, "n_moved"), (_DEAD_BUT_GREW, "n_dead_grew")):
            if n := self.column(name).sum():
                self.add(problem, n=f"{n:,.0f}")
        if n := self.column("n_unlikely_growth").sum():
            n_survivors = self.column("n_survivors").sum()
            cause = "a diameter or tag is mistyped; problems.csv has the rows"
            if n > max(n_survivors / 4, 2):
                cause = "the tags were given afresh, or the unit changed between the censuses"
            self.add(_UNLIKELY_GROWTH, n=f"{n:,.0f} of {n_survivors:,.0f}", cause=cause)

    def check_vanished_tags(self) -> None:
        vanished, recruits = self.column("n_vanished"), self.column("n_recruits")
        earlier = sum(self.column(name) for name in ("n_survivors", "n_deaths", "n_missed"))
        if not (most := (vanished >= _FEWEST_VANISHED) & (vanished > earlier / 2)).any():
            return
        visits = self.survey.visits.iloc[self.visits[most]]
        cause = "only part of the plot was measured. If they died, list them as dead"
        if recruits[most].sum() > vanished[most].sum() / 2:
            cause = "they were given new tags, as about as many plants are new"
        elif (years_between(visits["previous"], visits["census"]) < 1).all():
            cause = "this was a check of a few plants, and not a census"
        n = f"{vanished[most].sum():,.0f}"
        self.add(_VANISHED, plots=self._plots(self.visits[most]), n=n, cause=cause)


def _some_of(names: pd.Series) -> str:
    distinct = names.drop_duplicates()
    return ", ".join(distinct.head(_MOST_NAMED)) + " and others" * (len(distinct) > _MOST_NAMED)
