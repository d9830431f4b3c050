"""Whether the answer makes sense: the problems that are printed beside a total or a change."""

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints
from treemass.core.doubts import Doubt, Doubts
from treemass.core.groups import positions_by_group
from treemass.core.problems import about
from treemass.core.wording import counted, share, some_of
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


def check_totals(survey: Survey, stands: pd.DataFrame, change: pd.DataFrame) -> Doubts:
    """Yield what should be said beside each census's total, and beside the change up to it."""
    for _, visits in positions_by_group(survey.ranks["census"]):
        census = _Census(survey, visits)
        yield from census.check_density()
        yield from census.check_measurements()
        yield from census.check_stands(stands)
        yield from census.check_change(change[change["scope"] == "estate"])
        yield from census.check_vanished_tags()
    yield from _check_cover(survey)


def _check_cover(survey: Survey) -> Doubts:
    visits = survey.visits[(survey.visits["next"] == "") & (survey.visits["plot"] != "")]
    times, all_times = census_times(visits["census"]), census_times(survey.visits["census"])
    if n_earlier := int((times < all_times.max()).sum()):
        problem = about("plots_not_covered", n=f"{n_earlier:,} of {len(visits):,}")
        yield Doubt(problem, "census", value=survey.visits["census"].iloc[int(all_times.argmax())])


class _Census:
    """The checks on the visits of one census."""

    def __init__(self, survey: Survey, visits: Ints) -> None:
        self.survey, self.visits = survey, visits
        self.label = survey.visits["census"].iloc[visits[0]]

    def column(self, name: str) -> Floats:
        return self.survey.column(name)[self.visits]

    def doubt(self, code: str, effect: float | None = None, **details: object) -> Doubt:
        column = "census" if self.label else ""
        return Doubt(about(code, **details), column, value=self.label, effect=effect)

    def share_of_mass(self, name: str) -> float:
        scale = "ha" if self.column("ha_agb").any() else "listed"
        part, whole = (self.column(f"{scale}_{each}").sum() for each in (name, "agb"))
        return float(ratio(part, whole, 0))

    def check_density(self) -> Doubts:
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
            yield self._too_dense(usable, "This total comes to")
        elif len(crowded):
            yield self._too_dense(crowded, f"The figures for {self._plots(crowded)} come to")
        areas, plants = (survey.column(name)[usable] for name in ("plot_area_ha", "ha_trees"))
        if 0 < plants.mean() < 1 and (areas >= _SPARSE_PLOT_HA).all():
            yield self.doubt("sparser_than_woodland", 1.0)

    def _too_dense(self, visits: Ints, where: str) -> Doubt:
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
        return self.doubt(
            "denser_than_forests",
            len(visits) / len(self.visits),
            where=where,
            figures=f"{figures} a hectare",
            cause=cause,
        )

    def _plots(self, visits: Ints) -> str:
        names = self.survey.visits["plot"].iloc[visits]
        named = f" ({some_of(names.unique())})" if (names != "").all() else ""
        return counted(len(visits), "plot") + named

    def check_measurements(self) -> Doubts:
        for code, name in (
            ("no_allowance_for_taper", "above_breast_height"),
            ("class_midpoints", "diameter_class"),
        ):
            if n := self.column(f"n_{name}").sum():
                part = self.share_of_mass(name)
                yield self.doubt(code, plants=counted(n, "plant"), share=share(part))
        n_live = max(self.column("n_live").sum(), 1)
        for code, name in (
            ("counted_as_zero", "n_zero_diameter"),
            ("counted_without_diameter", "n_not_scaled"),
        ):
            if n := self.column(name).sum():
                yield self.doubt(code, n / n_live, n=f"{n:,.0f} of {n_live:,.0f}")
        if n := self.column("n_absent").sum():
            yield self.doubt("absent_but_alive", n / n_live, plants=counted(n, "tagged plant"))

    def check_stands(self, stands: pd.DataFrame) -> Doubts:
        if lacking := self.column("ha_stand_basal_area_unestimated").sum():
            here = stands["agb_t_ha"].isna() & (stands["census"].fillna("") == self.label)
            names = some_of(stands["species"][here].fillna("stands without a name").unique())
            part = lacking / self.column("ha_stand_basal_area").sum()
            yield self.doubt("no_stand_equation", part, names=names, share=share(part))

    def check_change(self, change: pd.DataFrame) -> Doubts:
        n_live = max(self.column("n_live").sum(), 1)
        if n := self.column("n_missed").sum():
            t_ha = change["agb_missed_t_ha"][change["census_to"] == self.label].max()
            mass = f" with {t_ha:.3g} t/ha above ground" if 0.001 < t_ha < 1000 else ""
            yield self.doubt("missed_in_change", n / n_live, plants=counted(n, "plant"), mass=mass)
        for code, name in (
            ("height_of_measurement_moved", "n_moved"),
            ("dead_but_grew", "n_dead_grew"),
        ):
            if n := self.column(name).sum():
                yield self.doubt(code, plants=counted(n, "plant"))
        if n := self.column("n_unlikely_growth").sum():
            n_survivors = self.column("n_survivors").sum()
            cause = "a diameter or tag is mistyped; problems.csv has the rows"
            if n > max(n_survivors / 4, 2):
                cause = "the tags were given afresh, or the unit changed between the censuses"
            yield self.doubt(
                "change_has_unlikely_growth", n=f"{n:,.0f} of {n_survivors:,.0f}", cause=cause
            )

    def check_vanished_tags(self) -> Doubts:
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
        yield self.doubt("most_tags_vanish", plots=self._plots(self.visits[most]), n=n, cause=cause)
