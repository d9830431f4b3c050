"""A data set's rows made ready to fit: named, filtered, dried, and as stems or as plants."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from treemass.core.array_types import Floats, Ints
from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.core.vocabulary import BASAL_AREAS
from treemass.equations.predictors import can_supply, measurement
from treemass.errors import InputError
from treemass.fitting.harvest import checks
from treemass.fitting.harvest.field_sheets import FieldSheet, is_field_sheet, sum_field_sheet
from treemass.fitting.harvest.plants import (
    combine_stems,
    plant_codes,
    weighed_by_stem,
    with_plant_labels,
)
from treemass.fitting.harvest.selection import select_by_label, select_by_size, with_status
from treemass.fitting.settings import LABELS, NAME_LABELS, RESPONSES, FitSettings, columns_of
from treemass.tables.dataset import Dataset
from treemass.taxa.match import match_names

# Predictors, most usual first. A group takes the first that nearly all its trees have.
_DIAMETERS = ("dbh_cm", "c130_cm", "d10_cm", "d30_cm", "c30_cm", "d0_cm", "d3_cm", "d50_cm")
SIZES = (*_DIAMETERS, *BASAL_AREAS.values())
SHAPES = ("crown_diameter_m", "height_m")
NEARLY_ALL = 0.9
_LIGHTEST_WOOD_KG_M3 = 20
# The stems and loads of one plant may differ in these labels, and in no other.
_OF_THE_ROW = ("stem", "status", "component", "core", "record_id", "size_class")
_OF_THE_PLANT = (*(name for name in LABELS if name not in _OF_THE_ROW), "accepted_name")


@dataclass(frozen=True, eq=False)
class Harvest:
    name: str
    sha256: str
    simulated: bool
    settings: FitSettings
    response: str
    per: Literal["stem", "plant", "stand"]
    trees: pd.DataFrame  # a row for each stem, plant or stand, as `per` says
    plants: pd.DataFrame
    sheet: FieldSheet | None = None
    _cache: dict[str, NDArray[np.generic]] = field(default_factory=dict, init=False)

    def has(self, column: str) -> bool:
        return can_supply(column, self.trees.columns) and bool((self.values(column) > 0).any())

    def values(self, column: str) -> Floats:
        """Return a measurement of every tree, with gaps filled from equivalents such as girth."""
        if column not in self._cache:
            self._cache[column] = np.broadcast_to(measurement(self.trees, column), len(self.trees))
        return np.asarray(self._cache[column], dtype=np.float64)

    def labels(self, column: str) -> NDArray[np.object_]:
        """Return a label of every tree; None where there is none."""
        if column not in self._cache:
            cells = self.trees.reindex(columns=[column])[column]
            self._cache[column] = np.where(cells.notna(), cells.astype(object), np.array(None))
        return np.asarray(self._cache[column], dtype=object)

    @cached_property
    def by_plant(self) -> "Harvest":
        return replace(self, per="plant", trees=self.plants) if self.per == "stem" else self

    def usable(self, rows: Ints, columns: tuple[str, ...]) -> Ints:
        """Return those of `rows` that are above 0 in every one of `columns`."""
        return rows[np.all([self.values(column)[rows] > 0 for column in columns], axis=0)]

    def predictors_for(self, rows: Ints) -> tuple[str, ...]:
        if self.settings.predictor:
            return self.settings.predictor
        for candidates in (SIZES, SHAPES):
            counts = {
                name: len(self.usable(rows, (self.response, name)))
                for name in candidates
                if name in self.trees
            }
            if most := max(counts.values(), default=0):
                return (next(name for name, n in counts.items() if n >= NEARLY_ALL * most),)
        return (next((name for name in (*SIZES, *SHAPES) if name in self.trees), SIZES[0]),)


def prepare(dataset: Dataset, settings: FitSettings, runner: Runner) -> Harvest:
    """Return the trees to fit: named, dried, selected, checked, and as stems or as plants."""
    rows = dataset.rows.reset_index(drop=True)
    rows = rows.astype(dict.fromkeys(rows.select_dtypes("category").columns, "str"))
    rows = _with_matched_names(with_status(rows, runner), runner)
    for name in settings.own_labels:
        if name not in rows:
            raise InputError(
                f"there is no {name} column. One of your own is read if the command, or `fit:` "
                "in dataset.yaml, names it."
            )
    if "age_years" in rows and "age_years" in (*(settings.by or ()), *settings.kept_labels):
        rows["age_years"] = rows["age_years"].map("{:g}".format, na_action="ignore").astype("str")
    rows = checks.with_tags_told_apart(rows, ("species", *settings.own_labels), runner)
    rows = with_plant_labels(rows, (*_OF_THE_PLANT, *settings.own_labels))
    sheet = sum_field_sheet(rows, settings, runner) if is_field_sheet(rows) else None
    if sheet:
        runner.hear(checks.check_unweighed_parts(rows, dataset.problems))
    stems = select_by_label(sheet.trees if sheet else rows, settings, runner)
    stems = checks.with_summed_top(stems, dataset.problems, runner)
    runner.hear(checks.check_repeats(stems))
    runner.hear(checks.check_stems(stems, settings))
    plants = _with_whole_plant(combine_stems(stems, runner), settings)
    runner.hear(checks.check_totals(plants))
    runner.hear(checks.check_parts(plants, dataset.problems))
    response = _choose_response(plants, settings)
    if not settings.response and response not in ("agb_kg", "total_kg", "agb_t_ha", "total_t_ha"):
        runner.hear(Doubt(about("no_mass_above_ground", response=response), response))
    per = _choose_per(stems, response, settings)
    if per == "stem":
        codes = plant_codes(stems)
        stems = stems.assign(n_stems=codes.map(codes.value_counts()))
        stems = select_by_size(stems, settings, runner)
    # A plant is judged by its equivalent diameter, since its mass is that of all its stems.
    plants = select_by_size(plants, settings, Runner() if per == "stem" else runner)
    simulated = dataset.spec.simulated
    trees = stems if per == "stem" else plants
    harvest = Harvest(
        dataset.name, dataset.sha256, simulated, settings, response, per, trees, plants, sheet
    )
    _require_columns(harvest, runner)
    return harvest


def _with_matched_names(rows: pd.DataFrame, runner: Runner) -> pd.DataFrame:
    """Give the spellings of one plant one label, and add what its name says about it."""
    if "species" not in rows:
        return rows
    names = match_names(rows["species"]).dropna(subset="name").set_index("name")
    plain = names.index.to_series().str.split().str.join(" ").str.capitalize()
    identity = names.accepted_name.fillna(plain)
    spellings = names.groupby(identity).groups
    label = identity.where(identity.duplicated(keep=False), names.index.to_series())
    for name, written in spellings.items():
        if len(written) > 1:
            listed = ", ".join(f"`{spelling}`" for spelling in written)
            runner.hear(
                Doubt(
                    about("spellings_joined", listed=listed, name=name), "species", value=str(name)
                )
            )
    for name, match in names[names.accepted_name.isna() & names.genus.isna()].iterrows():
        hint = f" Did you mean {match.suggestion}?" if pd.notna(match.suggestion) else ""
        problem = about("name_kept", name=name, hint=hint).but(
            severity="warning" if hint else "note"
        )
        runner.hear(Doubt(problem, "species", value=str(name)))
    found = names.assign(species=label).reindex(rows["species"]).set_axis(rows.index)
    added = {name: found[name] for name in ("species", "accepted_name", *NAME_LABELS)}
    for name in ("growth_habit", "functional_type"):
        added[name] = rows[name].fillna(found[name]) if name in rows else found[name]
    return rows.assign(**added)


def _with_whole_plant(plants: pd.DataFrame, settings: FitSettings) -> pd.DataFrame:
    if not {"agb_kg", "bgb_kg"} <= set(plants.columns):
        return plants
    above, below = plants.agb_kg.where(plants.agb_kg > 0), plants.bgb_kg.where(plants.bgb_kg > 0)
    derived = {
        "total_kg": above + below,
        "carbon_kg": settings.carbon_fraction_above * above
        + settings.carbon_fraction_below * below,
    }
    return plants.assign(
        **{name: plants[name].fillna(v) if name in plants else v for name, v in derived.items()}
    )


def _choose_response(plants: pd.DataFrame, settings: FitSettings) -> str:
    present = [name for name in RESPONSES if name in plants and plants[name].notna().any()]
    usual = [name for name in ("agb_kg", "total_kg", "bgb_kg", "agb_t_ha") if name in present]
    response = settings.response or next(iter([*usual, *present]), "agb_kg")
    if response not in present:
        hint = f" It has: {', '.join(present)}." if present else " A harvest needs weighed trees."
        raise InputError(f"there is no {response} to fit.{hint}")
    return response


def _choose_per(
    stems: pd.DataFrame, response: str, settings: FitSettings
) -> Literal["stem", "plant", "stand"]:
    if RESPONSES[response][2] == "t/ha":
        return "stand"
    single = plant_codes(stems).is_unique
    by_stem = response in stems and (single or weighed_by_stem(stems, response))
    if settings.per == "stem" and not by_stem:
        raise InputError(f"{response} is known for whole plants only, so `per` cannot be stem.")
    # Tagged stems with no tag for their plants were sampled as stems.
    sampled_as_stems = not single or ("stem" in stems and "tree" not in stems)
    # A trunk that the stems share says nothing of any one stem's mass.
    size = next(iter(columns_of(settings.predictor)), "")
    if size in stems and not single:
        sampled_as_stems &= weighed_by_stem(stems, size)
    return settings.per or ("stem" if by_stem and sampled_as_stems else "plant")


def _require_columns(harvest: Harvest, runner: Runner) -> None:
    measured = [name for name in (*SIZES, *SHAPES) if name in harvest.trees and harvest.has(name)]
    for name in columns_of(harvest.predictors_for(np.arange(len(harvest.trees)))):
        if not harvest.has(name):
            hint = f" It has: {', '.join(measured)}." if measured else ""
            raise InputError(f"there is no {name} above 0 to predict from.{hint}")
    if "wood_density_kg_m3" in columns_of(harvest.settings.predictor):
        too_light = harvest.trees[harvest.values("wood_density_kg_m3") < _LIGHTEST_WOOD_KG_M3]
        runner.hear(Doubt(about("density_too_low"), "wood_density_kg_m3", rows=too_light))
    for name in harvest.settings.by or ():
        if name not in harvest.trees:
            raise InputError(f"there is no {name} column to group by.")
