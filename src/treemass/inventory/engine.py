"""An inventory's estimate, in two steps: blocks of whole plots to sums, then sums to totals."""

import hashlib
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import pandas as pd

from treemass.core.doubts import Doubt
from treemass.core.problem_tables import problem_table
from treemass.core.runner import table_of
from treemass.core.vocabulary import DIAMETER_OF_GIRTH
from treemass.equations.curves import Curves, shipped_curves
from treemass.equations.model import Equation
from treemass.errors import InputError
from treemass.inventory.biomass import heights
from treemass.inventory.biomass.dead_stems import reduce_dead_stems
from treemass.inventory.biomass.flags import Flag, count_flags, merge_flags
from treemass.inventory.biomass.masses import estimate_masses
from treemass.inventory.calibration.advice import next_steps_table
from treemass.inventory.calibration.checks import check_model
from treemass.inventory.calibration.felled import Calibration, FelledTrees
from treemass.inventory.outputs import breakdowns, stocks
from treemass.inventory.outputs.plant_doubts import check_plants, check_stems
from treemass.inventory.outputs.problems import check_survey
from treemass.inventory.outputs.stakes import WeighedBlock, weighed_problems
from treemass.inventory.outputs.trail import merge_trails, trail_of_block
from treemass.inventory.outputs.trees import POSITION, trees_and_stands
from treemass.inventory.plants import grouping
from treemass.inventory.plants import visits as register
from treemass.inventory.plants.expansion import FACTORS
from treemass.inventory.plants.fates import follow_tags
from treemass.inventory.plants.rough_diameters import allow_for_rough_diameters
from treemass.inventory.selection.default_model import DefaultModel
from treemass.inventory.selection.ladder import Ladder
from treemass.inventory.selection.profiles import match_plant_names, profiles_of
from treemass.inventory.settings import EstimateSettings
from treemass.inventory.totals.change import change_table, unpaired_by_scope
from treemass.inventory.totals.curve_sums import with_places
from treemass.inventory.totals.sums import Sums, merge_sums, reduce_to_sums
from treemass.inventory.totals.survey import Survey
from treemass.inventory.totals.visit_sums import group_into_subplots
from treemass.inventory.uncertainty.error_model import ErrorModel

# The engine sees no other column, so shards, which carry only these, cannot lack one that it reads.
COLUMNS_READ = (
    *(*register.VISIT, *register.PLOT_FACTS, *grouping.LABELS, *grouping.MEASUREMENTS),
    *DIAMETER_OF_GIRTH,
    *("tree", "status", "decay_class", "n_plants", "reported_agb_kg", "file", "row", POSITION),
    *(*FACTORS, "measured_at_cm", "class_width_cm"),
)


@dataclass(frozen=True)
class PlotSums:
    """What some whole plots contribute, apart from their plants."""

    sums: Sums
    stands: pd.DataFrame
    flags: pd.DataFrame
    problems: pd.DataFrame
    trail: pd.DataFrame


@dataclass(frozen=True)
class Tables:
    """The tables of an estimate. Each is written as `<name>.csv`; see `schemas/estimates.py`."""

    plots: pd.DataFrame
    sites: pd.DataFrame
    strata: pd.DataFrame
    estate: pd.DataFrame
    listed: pd.DataFrame
    stands: pd.DataFrame
    species: pd.DataFrame
    size_classes: pd.DataFrame
    components: pd.DataFrame
    levels: pd.DataFrame
    change: pd.DataFrame
    uncertainty: pd.DataFrame
    precision: pd.DataFrame
    next_steps: pd.DataFrame
    equations: pd.DataFrame
    trail: pd.DataFrame
    flags: pd.DataFrame
    problems: pd.DataFrame

    def by_name(self) -> dict[str, pd.DataFrame]:
        return {field.name: getattr(self, field.name) for field in fields(Tables)}


class Engine:
    """Estimates inventories with one set of equations and settings.

    `site_errors` has the columns `level`, `component` and `site_sd`. `felled` calibrates the
    default model, whose curves are the shipped ones unless `curves` replaces them. `warnings`
    are the reader's about rows, which come back with their share of the total.
    """

    def __init__(
        self,
        equations: Sequence[Equation],
        site_errors: pd.DataFrame | None,
        settings: EstimateSettings,
        felled: FelledTrees | None = None,
        curves: Curves | None = None,
        warnings: pd.DataFrame | None = None,
    ) -> None:
        self.settings, self.felled, curves = settings, felled, curves or shipped_curves()
        self.may_name_plants = True  # with their sizes, which a licence may forbid
        self.open_questions: Sequence[Doubt] = ()  # of the harvests behind its equations
        if felled and not any("model" in rung.origins for rung in settings.ladder):
            raise InputError("calibrate: it updates the default model, which this ladder lacks.")
        self._default = DefaultModel(curves, Calibration(felled, curves) if felled else None)
        self._ladder = Ladder(equations, settings, self._default)
        self._model = ErrorModel(site_errors, settings.errors, equations)
        self._warnings = pd.DataFrame() if warnings is None else warnings

    @cached_property
    def fingerprint(self) -> str:
        """Return a hash of the method. Blocks may be totalled together only if it is the same."""
        calibration = self._default.calibration
        parts = [self.settings.model_dump_json(exclude={"equations", "calibrate"})]
        parts += [self._default.curves.sha256, calibration.felled.sha256 if calibration else ""]
        for _, equation in sorted(self._ladder.equations.items()):
            parts += [equation.model_dump_json(), str(self._model.site_sd(equation))]
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()

    def estimate_block(
        self, rows: pd.DataFrame, plots: pd.DataFrame | None
    ) -> tuple[pd.DataFrame, PlotSums]:
        """Return a row per plant, with its `position` in the input, and what the plots add up to.

        `rows` are validated stems, and must hold every stem of each of their plots.
        """
        settings = self.settings
        rows = rows.drop(columns=[name for name in rows if name not in COLUMNS_READ])
        rows = register.label_stand_rows(grouping.repeat_counted_rows(add_row_numbers(rows)))
        visit_of_row, visits = register.assign_visits(rows, plots)
        if settings.latest_census:
            rows, visit_of_row, visits = register.keep_latest_visits(rows, visit_of_row, visits)
        register.refuse_doubtful_stands(rows, visit_of_row)
        if settings.plot_area_ha is not None:
            visits = visits.fillna({"plot_area_ha": settings.plot_area_ha})

        plants = grouping.group_stems_into_plants(rows, visit_of_row)
        names = match_plant_names(plants.labels["species"][1])
        profiles = profiles_of(plants, names, visits, self._ladder.named_sites, settings)
        doubted, filled = heights.doubted_heights(plants), None
        if settings.fill_heights:
            filled = heights.fill_heights(plants, visits, *profiles, self._default)
        if filled:
            profiles = profiles_of(plants, names, visits, self._ladder.named_sites, settings)
        masses = estimate_masses(plants, *profiles, self._ladder, self._model, settings)
        heights.flag_doubted_heights(doubted, masses)
        if filled:
            heights.allow_for_filled_heights(filled, masses)
        reduce_dead_stems(rows, plants, masses, settings)
        allow_for_rough_diameters(rows, plants, masses)
        fates = follow_tags(rows, plants, masses, visits, settings.errors.diameter_cv)
        masses.flags[fates.unlikely] |= Flag.UNLIKELY_GROWTH
        subplots = group_into_subplots(rows, plants, visits)
        per_ha = subplots.weight["ha"][subplots.of_plant]
        sums = reduce_to_sums(plants, masses, subplots, fates, names, visits, settings)
        trees, stands = trees_and_stands(rows, plants, masses, names, visits, per_ha, settings)
        flags = count_flags([trees["flags"], stands["flags"]])
        block = WeighedBlock(rows, visits, plants, names, masses, per_ha)
        of_stems = [*block.doubts_of_reader(self._warnings), *check_stems(plants, masses)]
        of_plants = block.listing(check_plants(plants, masses, names), each_once=True)
        problems = pd.concat([block.listing(of_stems, each_once=False), of_plants])
        return trees, PlotSums(sums, stands, flags, problems, trail_of_block(rows, plants, trees))

    def summarise(self, blocks: Sequence[PlotSums]) -> Tables:
        """Return every table but that of plants, from the sums of all the blocks."""
        survey = Survey(merge_sums([block.sums for block in blocks]), self.settings)
        scopes = {scope: survey.means(scope) for scope in ("estate", "stratum", "site")}
        scopes[breakdowns.LISTED] = survey.listed()
        equations, unpaired = self._ladder.equations, unpaired_by_scope(survey)
        stands = pd.concat([block.stands for block in blocks]).sort_values(POSITION)
        texts = stands.select_dtypes(["category", "object"]).columns
        stands = stands.astype(dict.fromkeys(texts, "str")).drop(columns=POSITION)
        change = change_table(survey, unpaired)
        by_curve = with_places(survey.sums.curves, survey.visits)
        calibration = self._default.calibration
        general = table_of(check_survey(survey, stands, change, unpaired, equations))
        of_model = table_of(check_model(survey, by_curve, calibration, equations))
        of_felled = self.felled.problems if self.felled else None
        totals = scopes["estate" if survey.usable.any() else breakdowns.LISTED]
        of_plants = weighed_problems(
            [block.problems for block in blocks],
            survey,
            totals,
            may_name_plants=self.may_name_plants,
        )
        return Tables(
            plots=stocks.plots_table(survey),
            sites=stocks.means_table(survey, scopes["site"], in_tonnes=False),
            strata=stocks.means_table(survey, scopes["stratum"], in_tonnes=True),
            estate=stocks.means_table(survey, scopes["estate"], in_tonnes=True),
            listed=stocks.listed_table(survey, scopes[breakdowns.LISTED]),
            stands=stands.reset_index(drop=True),
            species=breakdowns.species_table(survey, scopes["estate"]),
            size_classes=breakdowns.size_classes_table(survey, scopes["estate"]),
            components=breakdowns.components_table(survey, scopes),
            levels=breakdowns.levels_table(survey, scopes),
            change=change,
            uncertainty=breakdowns.uncertainty_table(survey, scopes),
            precision=breakdowns.precision_table(survey, scopes),
            next_steps=next_steps_table(survey, scopes["site"], by_curve, self._default),
            equations=breakdowns.equations_table(survey.sums, self._ladder.equation, self._model),
            trail=merge_trails([block.trail for block in blocks], survey.column("n_trees").sum()),
            flags=merge_flags([block.flags for block in blocks]),
            problems=problem_table(pd.concat([general, of_felled, of_model, of_plants])),
        )

    def point_estimates(self, rows: pd.DataFrame, plots: pd.DataFrame | None) -> Tables:
        """Return the tables of another reading of the inventory, without intervals."""
        quick = copy(self)
        quick.settings, quick._warnings = self.settings.changed({"draws": 0}), pd.DataFrame()
        sums = quick.estimate_block(rows, plots)[1]
        if sums.sums.visits.empty:
            raise InputError("It lists no plants and no plots.")
        return quick.summarise([sums])


def add_row_numbers(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with a `position` from 0, and a `row` as a spreadsheet would number it."""
    position = np.arange(len(rows))
    defaults = {POSITION: position, "row": position + 2}
    missing = {name: values for name, values in defaults.items() if name not in rows}
    return rows.reset_index(drop=True).assign(**missing)
