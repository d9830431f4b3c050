"""The default model: which effects it has, and its fit to the library's plants.

ln y = a spline in ln D + height + wood density + stand + type + genus + species + team + site

A plant enters once for each diameter that was measured on it, so the curves on DBH and on the
diameter at 10 cm share most of their effects. docs/default-model.md gives the reasons.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from treemass.core.array_types import Floats, Ints
from treemass.equations.curves import (
    DENSITY,
    DIAMETERS,
    HEIGHT,
    SITE,
    SITE_SLOPE,
    SPECIES_AT_SITE,
    TEAM,
    TERMS,
)
from treemass.equations.spline import MIDDLE_CM, TALLEST_M, small_plant_factor, spline_terms
from treemass.fitting.regression.mixed import FIXED, SHARED, MixedFit, MixedSample, fit_reml
from treemass.generic.library import Library, Sheet
from treemass.taxa.density import typical_density_kg_m3

# A plant that barely reaches breast height has a mass, but next to no DBH.
SMALLEST_DBH_CM = 1.0
YOUNG = "under 20 years"
_STARTING_SD = 0.1
_SCATTER_STEPS = 20


@dataclass(frozen=True)
class Relation:
    """One of the model's fits."""

    name: str
    response: str
    terms: tuple[str, ...]
    # Few teams dug roots, and they differ by a quarter. So a root curve is for the mean of the
    # sites, where the others are for the median site of the average team.
    is_mean_of_sites: bool = False

    def sheet(self, library: Library) -> Sheet:
        return library.below if self.response == "bgb_kg" else library.above


_WITHOUT_HEIGHT = tuple(term for term in TERMS if term != "e")
SHOOTS = Relation("agb", "agb_kg", _WITHOUT_HEIGHT)
SHOOTS_WITH_HEIGHT = Relation("agb_with_height", "agb_kg", TERMS)
ROOTS = Relation("bgb", "bgb_kg", _WITHOUT_HEIGHT, is_mean_of_sites=True)
HEIGHTS = Relation("height", HEIGHT, TERMS[:4])
RELATIONS = (SHOOTS, SHOOTS_WITH_HEIGHT, ROOTS, HEIGHTS)


@dataclass(frozen=True, eq=False)
class Effect:
    """Coefficients that differ between groups of plants."""

    name: str
    by: tuple[str, ...]  # the labels that make a group; a plant that lacks one has no such effect
    shapes: Floats  # a row for each of a group's coefficients: what one unit of it adds to TERMS
    is_random: bool = True


def _bends() -> Floats:
    """Return two shapes of the spline with equal size, and no level or slope, over 1-100 cm."""
    ln_cm = np.linspace(0, np.log(100), 200)
    basis = np.column_stack([np.ones(len(ln_cm)), ln_cm, *spline_terms(ln_cm)])
    orthonormal = np.linalg.inv(np.linalg.cholesky(basis.T @ basis / len(ln_cm)))
    return np.pad(orthonormal[2:], ((0, 0), (0, len(TERMS) - 4))).astype(np.float64)


_UNIT = np.eye(len(TERMS))
_LEVEL, _SLOPE, _BENDS = _UNIT[:1], _UNIT[1:2] - np.log(MIDDLE_CM) * _UNIT[:1], _bends()
_TYPE = "functional_type"
EFFECTS = (
    Effect("d10_line", ("d10",), _UNIT[:2], is_random=False),
    Effect("d10_bends", ("d10",), _BENDS),
    Effect("type", (_TYPE,), _LEVEL),
    Effect("type_slope", (_TYPE,), _SLOPE),
    Effect("type_bends", (_TYPE,), _BENDS),
    Effect("type_by_diameter", (_TYPE, "x1"), _LEVEL),
    Effect("type_slope_by_diameter", (_TYPE, "x1"), _SLOPE),
    Effect("genus", ("genus",), _LEVEL),
    Effect("species", ("species_name",), _LEVEL),
    Effect("species_slope", ("species_name",), _SLOPE),
    Effect("species_by_diameter", ("species_name", "x1"), _LEVEL),
    Effect(TEAM, ("team",), _LEVEL),
    Effect(SITE, ("site",), _LEVEL),
    Effect(SITE_SLOPE, ("site",), _SLOPE),
    Effect(SPECIES_AT_SITE, ("site", "species"), _LEVEL),
)
RANDOM_EFFECTS = tuple(effect.name for effect in EFFECTS if effect.is_random)


class Design:
    """The model's columns for one relation: a column for each effect, shape and group."""

    def __init__(self, relation: Relation, sheet: Sheet) -> None:
        self.relation, self.sheet = relation, sheet
        self.rows = _one_row_per_diameter(relation, sheet.plants)
        shared_curve = _UNIT[[TERMS.index(term) for term in relation.terms]]
        self.effects = (Effect("curve", ("all",), shared_curve, is_random=False), *EFFECTS)
        self._groups = {
            effect.by: pd.MultiIndex.from_frame(self.rows[list(effect.by)].dropna()).unique()
            for effect in self.effects
        }

    def columns_of(self, labels: pd.DataFrame, effect: Effect) -> Iterator[tuple[Ints, Floats]]:
        """Yield for each shape the column that each row of `labels` has, or -1, and the shape."""
        start = sum(map(self._width, self.effects[: self.effects.index(effect)]))
        groups = self._groups[effect.by]
        group = groups.get_indexer(pd.MultiIndex.from_frame(labels[list(effect.by)]))
        for at, shape in enumerate(effect.shapes):
            yield np.where(group < 0, -1, start + at * len(groups) + group), shape

    def _width(self, effect: Effect) -> int:
        return len(effect.shapes) * len(self._groups[effect.by])

    @cached_property
    def sample(self) -> MixedSample:
        rows, widths = self.rows, [self._width(effect) for effect in self.effects]
        terms, site = _terms(rows), pd.factorize(rows["site"])[0]
        site_of_effect, entries = np.full(sum(widths), SHARED), []
        for effect in self.effects:
            for column, shape in self.columns_of(rows, effect):
                has = np.flatnonzero(column >= 0)
                entries.append((terms[has] @ shape, has, column[has]))
                if "site" in effect.by:
                    site_of_effect[column[has]] = site[has]
        values, row, column = map(np.concatenate, zip(*entries, strict=True))
        numbers = [RANDOM_EFFECTS.index(e.name) if e.is_random else FIXED for e in self.effects]
        return MixedSample(
            design=sparse.csr_array((values, (row, column)), shape=(len(rows), sum(widths))),
            y=np.log(rows[self.relation.response].to_numpy()),
            weights=np.ones(len(rows)),
            counts=rows["count"].to_numpy(),
            variance_of_effect=np.repeat(numbers, widths),
            site_of_effect=site_of_effect,
        )


@dataclass(frozen=True, eq=False)
class FittedRelation:
    design: Design
    sd: Mapping[str, float]  # of each random effect
    scatter: pd.DataFrame  # `rsd` and `rsd_power`, by functional type and `x1`

    @cached_property
    def fit(self) -> MixedFit:
        """Return the fit to ln y + σ²/2, whose curves give means (Baskerville's correction)."""
        variance = {name: self.sd[name] ** 2 for name in RANDOM_EFFECTS}
        left_over = residual = _residual_variance(self.design.rows, self.scatter)
        if self.design.relation.is_mean_of_sites:
            variance[SITE], variance[TEAM] = variance[SITE] + variance[TEAM], 1e-10
            left_over = residual + variance[SITE] + variance[SPECIES_AT_SITE]
        sample = self.design.sample
        sample = replace(sample, y=sample.y + left_over / 2, weights=1 / residual)
        return MixedFit(sample, np.array(list(variance.values())), 1.0)


def fit_relation(relation: Relation, library: Library) -> FittedRelation:
    """Return the relation fitted by REML: once to learn how plants scatter, and again weighted."""
    design = Design(relation, relation.sheet(library))
    starting = np.full(len(RANDOM_EFFECTS), _STARTING_SD**2)
    unweighted = fit_reml(MixedFit(design.sample, starting, _STARTING_SD**2), tolerance=0.2)
    scatter = _scatter(design.rows, unweighted.residuals)
    weighted = replace(design.sample, weights=1 / _residual_variance(design.rows, scatter))
    fit = fit_reml(MixedFit(weighted, unweighted.variances, 1.0))
    scatter["rsd"] *= np.sqrt(fit.residual_variance)
    sd = dict(zip(RANDOM_EFFECTS, np.sqrt(fit.variances).round(4).tolist(), strict=True))
    return FittedRelation(design, sd, scatter.round(4))


def _residual_variance(rows: pd.DataFrame, scatter: pd.DataFrame) -> Floats:
    rsd, power = rows.join(scatter, on=[_TYPE, "x1"])[["rsd", "rsd_power"]].to_numpy().T
    return np.asarray(np.square(rsd * small_plant_factor(rows["x"].to_numpy(), power)))


def _one_row_per_diameter(relation: Relation, plants: pd.DataFrame) -> pd.DataFrame:
    """Return the plants that the relation can use, with the diameter `x` of the column `x1`."""
    plants = plants.dropna(subset=[relation.response, _TYPE, *[HEIGHT] * ("e" in relation.terms)])
    names = plants[["genus", "family"]].to_numpy()
    typical = pd.Series([typical_density_kg_m3(*name) for name in names], plants.index, "float64")
    density = plants[DENSITY].fillna(typical)
    plants = plants.assign(
        dbh_cm=plants["dbh_cm"].where(plants["dbh_cm"] >= SMALLEST_DBH_CM),
        typical_density=typical,
        **{DENSITY: density.fillna(density.median())},
    )
    count = 1 / plants[list(DIAMETERS)].count(axis="columns").clip(lower=1)
    rows = pd.concat(plants.assign(x1=name, x=plants[name], count=count) for name in DIAMETERS)
    return with_groups(rows.dropna(subset="x").reset_index(drop=True))


def with_groups(labels: pd.DataFrame) -> pd.DataFrame:
    """Add the labels of the effects that all plants have, and all those measured at 10 cm."""
    return labels.assign(all="all", d10=labels["x1"].where(labels["x1"] == "d10_cm"))


def _terms(rows: pd.DataFrame) -> Floats:
    """Return what each coefficient multiplies, with a column for each of TERMS."""
    ln_cm, is_young = np.log(rows["x"].to_numpy()), rows["age_class"] == YOUNG
    return np.column_stack(
        [
            *(np.ones(len(rows)), ln_cm, *spline_terms(ln_cm)),
            *(np.log(rows[HEIGHT].fillna(1).clip(upper=TALLEST_M)), np.log(rows[DENSITY])),
            *(rows["stand_type"] == "planted", is_young, is_young * ln_cm),
        ]
    )


def _scatter(rows: pd.DataFrame, residuals: Floats) -> pd.DataFrame:
    """Return how plants scatter, from a gamma regression of their squared residuals.

    Its logarithm has a level for each functional type, and a level and slope for each diameter.
    """
    kinds, diameters = (pd.get_dummies(rows[name], dtype=float) for name in (_TYPE, "x1"))
    smallness = np.log(small_plant_factor(rows["x"].to_numpy(), 1))
    design = np.hstack([kinds, diameters, diameters.mul(smallness, axis="index")])
    # The two sets of levels have the same sum. NumPy's own cut-off can miss that, by rounding.
    squares, solver = residuals**2, np.linalg.pinv(design, rtol=1e-10)
    halves = solver @ np.full(len(rows), np.log(squares.mean()) / 2)
    for _ in range(_SCATTER_STEPS):
        halves += solver @ (squares / np.exp(2 * design @ halves) - 1) / 2
    of_kind, (of_diameter, power) = (
        halves[: kinds.shape[1]],
        halves[kinds.shape[1] :].reshape(2, -1),
    )
    return pd.DataFrame(
        {
            "rsd": np.exp(np.add.outer(of_kind, of_diameter)).ravel(),
            "rsd_power": np.tile(power, len(of_kind)),
        },
        pd.MultiIndex.from_product([kinds.columns, diameters.columns], names=[_TYPE, "x1"]),
    )
