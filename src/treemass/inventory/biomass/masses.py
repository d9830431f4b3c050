"""The mass of every plant above and below ground, with its trail and its errors."""

from collections import defaultdict
from copy import copy
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints, Mask
from treemass.core.groups import positions_by_group
from treemass.inventory.arrays import categorical, ratio
from treemass.inventory.biomass import components, special_plants
from treemass.inventory.biomass.apply_equation import AppliedEquation, Errors, apply_equation
from treemass.inventory.biomass.flags import Flag, for_roots
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.plants.specimens import Specimens, specimens_of
from treemass.inventory.plants.visits import PLANT_MEASUREMENTS, STAND_MEASUREMENTS
from treemass.inventory.selection.choice import NONE, ChosenEquations, choose, reasons
from treemass.inventory.selection.ladder import (
    SHOOT_MASS,
    Candidate,
    CandidateLists,
    Ladder,
)
from treemass.inventory.selection.profiles import Profile
from treemass.inventory.selection.shipped import DEFAULT_ROOT_SHOOT_ID
from treemass.inventory.selection.suitability import ROOT_SHOOT
from treemass.inventory.settings import MODEL_RUNG, EstimateSettings
from treemass.inventory.uncertainty.covariance import ABOVE, BELOW, ErrorGroup
from treemass.inventory.uncertainty.error_model import ErrorModel
from treemass.taxa.groups import RAINFOREST

TRAIL = (
    *("agb_equation_id", "agb_level", "agb_reason", "agb_conversion_id"),
    *("bgb_equation_id", "bgb_level", "bgb_conversion_id"),
)


@dataclass(frozen=True)
class Exposure:
    """How far some plants' masses move, as a share, for one SD of each error of a group."""

    pool: int
    index: Ints
    shares: Floats  # rows as in `Sensitivity.shared`, and a column per specimen
    column: Ints  # of each plant in `shares`


class Trail:
    """Text for each plant, held as codes."""

    def __init__(self, size: int) -> None:
        self.codes = np.zeros(size, dtype=np.int32)
        self._known: dict[str, int] = {"": 0}

    def set(self, index: Ints, text: str) -> None:
        self.codes[index] = self._known.setdefault(text, len(self._known))

    def where(self, text: str) -> Ints:
        return np.flatnonzero(self.codes == self._known.get(text, -1))

    def take(self, index: Ints) -> "Trail":
        taken = copy(self)
        taken.codes = self.codes[index]
        return taken

    @property
    def labels(self) -> list[str]:
        return list(self._known)

    def of(self, index: Ints) -> pd.Categorical:
        return categorical(self.codes[index], self.labels)


@dataclass
class Masses:
    kg: Floats  # pool × plant; kg/ha for a stand; NaN where unestimated
    residual: Floats  # pool × two independent causes × plant, as SDs of the logarithm
    measurement: Floats  # pool × plant, likewise
    flags: Ints
    trail: dict[str, Trail]
    specimen: Ints
    height_slope: Floats  # by specimen: ∂ ln of the mass above ground / ∂ ln height
    exposures: dict[ErrorGroup, list[Exposure]] = field(default_factory=lambda: defaultdict(list))
    # By specimen, to spare memory; NaN where the level or component has no equation.
    by_level: dict[str, Floats] = field(default_factory=dict)
    by_component: dict[str, Floats] = field(default_factory=dict)
    component_ids: set[str] = field(default_factory=set)  # of the equations applied for parts
    # The candidates above and below ground, and the specimens that took both.
    batches: list[tuple[Candidate, Candidate, Ints]] = field(default_factory=list)

    agb_carbon_share: Floats | None = None  # only where it differs from plant to plant
    dead_share_left: Floats | None = None  # NaN where a plant's mass was not reduced

    def has(self, flag: Flag) -> Mask:
        return (self.flags & int(flag)).astype(np.bool_)


def estimate_masses(
    plants: Plants,
    profile_of_plant: Ints,
    profiles: list[Profile],
    ladder: Ladder,
    model: ErrorModel,
    settings: EstimateSettings,
) -> Masses:
    """Return every plant's masses, with the equations that gave them and their errors."""
    lists_by_profile = [ladder.candidate_lists(profile) for profile in profiles]
    in_rainforest = [
        profile if any(each.level == RAINFOREST for each in lists.shoots) else None
        for profile, lists in zip(profiles, lists_by_profile, strict=True)
    ]
    special_plants.fill_densities(plants, profile_of_plant, in_rainforest)
    # Sorted, so that a plot's sums are added in one order whatever else the file holds.
    distinct = sorted(set(lists_by_profile))
    place = {lists: at for at, lists in enumerate(distinct)}
    lists_of_plant = np.array([place[p] for p in lists_by_profile], np.int64)[profile_of_plant]
    estimator = _Estimator(specimens_of(plants, lists_of_plant, distinct), model, settings)
    for at, index in positions_by_group(estimator.specimens.lists):
        estimator.estimate(distinct[at], index)

    masses = estimator.for_plants()
    sized = {*PLANT_MEASUREMENTS, *STAND_MEASUREMENTS}
    unmeasured = np.array([not (p.measured & sized) for p in profiles], dtype=np.bool_)
    unknown = np.array([p.name.is_unknown for p in profiles], dtype=np.bool_)
    masses.flags[unknown[profile_of_plant]] |= Flag.UNKNOWN_NAME
    has_unused = np.array([p.has_unused_predictors for p in profiles], dtype=np.bool_)
    for level in (MODEL_RUNG.name, RAINFOREST) if has_unused.any() else ():
        index = masses.trail["agb_level"].where(level)
        masses.flags[index[has_unused[profile_of_plant[index]]]] |= Flag.PREDICTOR_UNUSED
    _mark_special_plants(masses, plants, profile_of_plant, profiles)
    _explain_gaps(masses, unmeasured[profile_of_plant])
    return masses


def _mark_special_plants(
    masses: Masses, plants: Plants, profile_of_plant: Ints, profiles: list[Profile]
) -> None:
    """Flag them, and take back the estimate of a palm or climber if it cannot be right."""
    flags = np.array([special_plants.flags_of(profile) for profile in profiles], dtype=np.int64)
    masses.flags |= flags[profile_of_plant]
    masses.flags[masses.trail["agb_level"].where(RAINFOREST)] |= Flag.RAINFOREST
    for habit in special_plants.LARGEST_DBH_CM:
        if len(index := masses.trail["agb_level"].where(habit)):
            kg = masses.kg[ABOVE, index]
            index = index[special_plants.is_incredible(habit, plants, index, kg)]
            masses.kg[:, index] = np.nan
            masses.flags[index] = plants.flags[index] | Flag.NOT_A_TREE
            for trail in masses.trail.values():
                trail.set(index, "")


def _explain_gaps(masses: Masses, unmeasured: Mask) -> None:
    """Flag why each plant without a mass has none, and count a diameter of 0 as 0 kg."""
    gap = np.isnan(masses.kg[ABOVE])
    zero = gap & masses.has(Flag.ZERO_DIAMETER)
    masses.kg[:, zero] = 0
    masses.flags[zero] &= ~int(Flag.PIN_NOT_APPLICABLE)
    masses.flags[~zero] &= ~int(Flag.ZERO_DIAMETER)
    gap &= ~zero
    masses.flags[gap] |= Flag.UNESTIMATED
    masses.flags[gap & unmeasured] |= Flag.NO_MEASUREMENT
    masses.flags[gap & unmeasured] &= ~int(Flag.PIN_NOT_APPLICABLE)
    explained = masses.has(Flag.NO_MEASUREMENT | Flag.PIN_NOT_APPLICABLE | Flag.REFUSED)
    masses.flags[gap & ~explained] |= Flag.NO_EQUATION


class _Estimator:
    """Fills in `masses` for the specimens, taking together those with the same candidates."""

    def __init__(self, specimens: Specimens, model: ErrorModel, settings: EstimateSettings) -> None:
        self.specimens, self.model, self.settings = specimens, model, settings
        size = len(specimens)
        self.masses = Masses(
            kg=np.full((2, size), np.nan),
            residual=np.zeros((2, 2, size)),
            measurement=np.zeros((2, size)),
            flags=np.zeros(size, dtype=np.int64),
            trail={name: Trail(size) for name in TRAIL},
            specimen=np.arange(size),
            height_slope=np.zeros(size),
        )
        self._shoots_kg = np.full(size, np.nan)
        # Specimens that share both equations are a batch, and their errors are recorded together.
        self._batch, self._place = np.full((2, size), NONE)
        self._shared: list[list[tuple[ErrorGroup, int, Floats]]] = []

    def for_plants(self) -> Masses:
        own, at = self.masses, self.specimens.of_plant
        masses = Masses(
            kg=own.kg.take(at, axis=-1),
            residual=own.residual.take(at, axis=-1),
            measurement=own.measurement.take(at, axis=-1),
            flags=own.flags[at] | self.specimens.plants.flags,
            trail={name: trail.take(at) for name, trail in own.trail.items()},
            specimen=at,
            height_slope=own.height_slope,
            by_level=own.by_level,
            component_ids=own.component_ids,
            by_component=components.parts_with_equations(own.kg[ABOVE], own.by_component),
            batches=own.batches,
        )
        if self.settings.carbon_fractions == "fullcam":
            carbon_kg = components.fullcam_carbon_kg(own.kg[ABOVE], own.by_component)
            masses.agb_carbon_share = np.nan_to_num(ratio(carbon_kg, own.kg[ABOVE]))[at]
        for batch, index in positions_by_group(self._batch[at]):
            place = self._place[at[index]]
            for group, pool, shares in self._shared[batch] if batch != NONE else ():
                masses.exposures[group].append(Exposure(pool, index, shares, place))
        return masses

    def estimate(self, lists: CandidateLists, index: Ints) -> None:
        policy, masses = self.settings.out_of_range, self.masses
        shoots = choose(lists.shoots, self.specimens, index, policy)
        self._shoots_kg[index] = shoots.values
        self._flag_gaps(shoots, index, lists.is_pinned)
        for position, within in positions_by_group(shoots.position):
            if position != NONE:
                self._add_roots(lists, position, index[within], shoots, within)

        done = index[~np.isnan(masses.kg[ABOVE, index])]
        for level, candidates in lists.by_level:
            if candidates == lists.shoots[:1] and (shoots.position == 0).all():
                kg = self._shoots_kg[done]
            else:
                kg = choose(candidates, self.specimens, done, policy).values
            self._column(masses.by_level, level)[done] = kg
        for component, candidates in lists.by_component:
            choice = choose(candidates, self.specimens, done, "refuse")
            self._column(masses.by_component, component)[done] = choice.values
            applied = np.unique(choice.position[choice.position != NONE])
            masses.component_ids.update(candidates[at].equation.equation_id for at in applied)

    def _flag_gaps(self, choice: ChosenEquations, index: Ints, is_pinned: bool) -> None:
        gap = choice.position == NONE
        self.masses.flags[index[gap & choice.outside]] |= Flag.REFUSED
        if is_pinned:
            self.masses.flags[index[gap & ~choice.outside]] |= Flag.PIN_NOT_APPLICABLE

    def _column(self, store: dict[str, Floats], name: str) -> Floats:
        if name not in store:
            store[name] = np.full(len(self.specimens), np.nan)
        return store[name]

    def _add_roots(
        self,
        lists: CandidateLists,
        position: int,
        index: Ints,
        shoots: ChosenEquations,
        among: Ints,
    ) -> None:
        """Record the specimens at `index`, which are those of `shoots` at `among`."""
        shoot, outside = lists.shoots[position], shoots.outside[among]
        candidates = tuple(root for root in lists.roots if _go_together(shoot, root))
        policy = self.settings.out_of_range
        roots = choose(candidates, self.specimens, index, policy, self._shoots_kg)
        if candidates and candidates[-1].level == "default":
            roots.position[roots.position == NONE] = len(candidates) - 1
        self._flag_gaps(roots, index, is_pinned=True)
        why = reasons(lists.shoots, position)
        for at, within in positions_by_group(roots.position):
            if at != NONE:
                first = self._applied(shoot, shoots, index[within])
                second = self._applied(candidates[at], roots, index[within])
                self._record(shoot, candidates[at], index[within], first, second)
                self.masses.trail["agb_reason"].set(index[within], why[0])
                self.masses.trail["agb_reason"].set(index[within][outside[within]], why[1])

    def _applied(
        self, candidate: Candidate, choice: ChosenEquations, index: Ints
    ) -> AppliedEquation:
        """Return the chosen candidate's result, which the choice has if it split no plants off."""
        if choice.applied and len(index) == len(choice.values):
            return choice.applied
        cap = self.settings.out_of_range == "cap"
        return apply_equation(candidate, self.specimens, index, cap=cap, shoots_kg=self._shoots_kg)

    def _record(
        self,
        shoot: Candidate,
        root: Candidate,
        index: Ints,
        first: AppliedEquation,
        second: AppliedEquation,
    ) -> None:
        masses, errors = self.masses, (first.errors(self.model), second.errors(self.model))
        masses.kg[:, index] = pool_masses(shoot, root, first.values, second.values)
        weights = _dependence(shoot, root, second.values, errors[1].follows_shoots)
        self._record_errors(index, *errors, weights)
        masses.height_slope[index] = errors[0].follows_height
        masses.flags[index] |= first.flags | for_roots(second.flags)
        masses.batches.append((shoot, root, index))
        if shoot.equation.component == "total":
            masses.flags[index] |= Flag.SPLIT_FROM_TOTAL
        if root.equation.equation_id == DEFAULT_ROOT_SHOOT_ID:
            masses.flags[index] |= Flag.DEFAULT_ROOT_SHOOT | Flag.ROOTS_GENERIC
        for pool, candidate in (("agb", shoot), ("bgb", root)):
            masses.trail[f"{pool}_equation_id"].set(index, candidate.ids[0])
            masses.trail[f"{pool}_level"].set(index, candidate.level)
            if candidate.conversion is not None:
                masses.trail[f"{pool}_conversion_id"].set(index, candidate.ids[1])

    def _record_errors(self, index: Ints, first: Errors, second: Errors, weights: Floats) -> None:
        """Record the errors. `weights[pool, step]` is ∂ ln(pool) / ∂ ln(that step's prediction)."""
        masses = self.masses
        self._batch[index], self._place[index] = len(self._shared), np.arange(len(index))
        self._shared.append([])
        # Only a root equation that stands on its own shares part of the shoots' residual.
        alike = self.model.settings.root_correlation * (weights[BELOW, 0] == 0)
        for pool, (on_first, on_second) in enumerate(weights):
            second_residual = on_second * second.residual
            masses.residual[pool, 0, index] = on_first * first.residual + second_residual * alike
            masses.residual[pool, 1, index] = second_residual * np.sqrt(1 - alike**2)
            masses.measurement[pool, index] = (
                on_first * first.measurement + on_second * second.measurement
            )
            for weight, errors in ((on_first, first), (on_second, second)):
                for group, shares in errors.shared.items() if weight.any() else ():
                    self._shared[-1].append((group, pool, shares * weight))


def _go_together(shoot: Candidate, root: Candidate) -> bool:
    """Return whether this root equation can be used with this one for the shoots."""
    above, below = shoot.equation, root.equation
    if above.component == "total":
        on_mass = any(predictor.column == SHOOT_MASS for predictor in below.predictors)
        return below.component == ROOT_SHOOT and (not on_mass or root.level == "default")
    if below.component == "total":  # a difference is sound only within one study's stands
        return all(getattr(above, name) == getattr(below, name) for name in _SAME_SAMPLE)
    return True


_SAME_SAMPLE = ("paper", "table", "dataset", "taxon", "x1")


def pool_masses(shoot: Candidate, root: Candidate, first: Floats, second: Floats) -> Floats:
    """Return the masses above and below ground, from what the two equations predict."""
    if shoot.equation.component == "total":
        share = 1 / (1 + second)
        return np.array([first * share, first * (1 - share)])
    if root.equation.component == ROOT_SHOOT:
        return np.array([first, first * second])
    is_total = root.equation.component == "total"
    return np.array([first, np.maximum(second - first, 0) if is_total else second])


def _dependence(shoot: Candidate, root: Candidate, second: Floats, follows: Floats) -> Floats:
    """Return ∂ ln(pool) / ∂ ln(prediction), for each of the two pools and the two predictions."""
    one, zero = np.ones(len(second)), np.zeros(len(second))
    if shoot.equation.component == "total":
        share = 1 / (1 + second)
        return np.array([[one, share - 1], [one, share]])
    follows = {ROOT_SHOOT: follows + 1, "total": one}.get(root.equation.component, follows)
    return np.array([[one, zero], [follows, one]])
