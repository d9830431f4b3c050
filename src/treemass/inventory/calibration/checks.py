"""Doubts about the model's use: felled trees that are unlike the stand, and unlike censuses."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from treemass.core.doubts import Doubt, Doubts
from treemass.core.problems import about
from treemass.equations.curves import DIAMETERS, CurveKey
from treemass.equations.evaluate import uncorrected
from treemass.equations.model import Equation
from treemass.inventory.calibration.blup import log_residuals
from treemass.inventory.calibration.felled import CALIBRATED, EVERYWHERE, Calibration
from treemass.inventory.selection.default_model import key_of
from treemass.inventory.selection.profiles import match_plant_name, normalise
from treemass.inventory.totals.curve_sums import CLASS_RATIO
from treemass.inventory.totals.survey import Survey

LARGE_SHARE = 0.25  # of a site's mass
UNLIKELY_SITE_SDS, UNLIKELY_TREE_SDS = 2.5, 4.0
_MOST_NAMED = 3
_POOLS = {"agb": "shoots", "bgb": "roots"}


def check_model(
    survey: Survey,
    curve_sums: pd.DataFrame,
    calibration: Calibration | None,
    equations: Mapping[str, Equation],
) -> Doubts:
    yield from _check_censuses(curve_sums)
    if calibration is not None:
        sha256 = calibration.felled.sha256
        fitted_to_them = [name for name, each in equations.items() if each.data_sha256 == sha256]
        yield from _check_calibration(survey, curve_sums, calibration, fitted_to_them)


def _check_censuses(curve_sums: pd.DataFrame) -> Doubts:
    """Warn if a site's plants have different predictors at different censuses."""
    if curve_sums["census"].nunique() < 2:
        return
    kg = curve_sums.pivot_table("listed_kg", ["site", "census"], "equation_id", "sum", 0)
    keys = [key for name in kg.columns if (key := key_of(name))]
    uses = {
        "its height": [key.takes_height for key in keys],
        "its wood density": [key.takes_density for key in keys],
        "the diameter at 10 cm": [key.diameter == DIAMETERS[1] for key in keys],
        "a stand type": [bool(key.stand_type) for key in keys],
        "an age under 20 years": [key.age_class == "young" for key in keys],
        "an age of 20 years or more": [key.age_class == "old" for key in keys],
    }
    shares = (kg @ pd.DataFrame(uses, kg.columns, dtype=float)).div(kg.sum(axis=1), axis=0)
    differs = shares.groupby("site").max() - shares.groupby("site").min() > 0.5
    for site, row in differs[differs.any(axis=1)].head(_MOST_NAMED).iterrows():
        yield Doubt(about("predictors_differ", what=row.idxmax()), "site", value=str(site))


def _check_calibration(
    survey: Survey, curve_sums: pd.DataFrame, calibration: Calibration, fitted_to_them: list[str]
) -> Doubts:
    """Say what the felled trees showed, and warn where they do not stand for the inventory."""
    visits = survey.visits
    place_of = {site: calibration.place_of(normalise(site)) for site in visits["site"].unique()}
    yield from _check_sites(place_of, calibration)
    calibrated = curve_sums[curve_sums["equation_id"].str.contains(CALIBRATED, regex=False)]
    used = survey.sums.equations
    is_fitted = used["equation_id"].isin(fitted_to_them) & (used["role"] == "agb")
    informed_kg = calibrated["listed_kg"].sum() + used["kg"][is_fitted].sum()
    has_felled = visits["site"].map(place_of).notna()
    wanted_kg = survey.column("listed_agb")[has_felled].sum()
    share = 1 - informed_kg / wanted_kg if wanted_kg else float(has_felled.any())
    if share > LARGE_SHARE:
        yield Doubt(about("mass_not_calibrated", share=share), "", value=calibration.felled.name)
    site_of = {
        place: site if place else "" for site, place in place_of.items() if place is not None
    }
    for place, site in site_of.items():
        for pool in used["role"][
            used["equation_id"].str.contains(CALIBRATED, regex=False)
        ].unique():
            yield from _check_masses(calibration, pool, place, site)
    for place, cells in calibrated.groupby(calibrated["site"].map(place_of)):
        yield from _check_cover(cells, calibration.weighed("agb", str(place)), site_of[str(place)])


def _check_sites(place_of: dict[str, str | None], calibration: Calibration) -> Doubts:
    if missed := [site for site, place in place_of.items() if place is None]:
        felled = ", ".join(calibration.felled.plants["site"].dropna().unique()[:10])
        problem = about("site_not_calibrated", n=len(missed), n_sites=len(place_of), felled=felled)
        yield Doubt(problem, "site", value=missed[0])
    n_siteless = (calibration.felled.plants["site"].fillna("") == "").sum()
    if n_siteless and calibration.sites and any(place_of):
        yield Doubt(about("felled_trees_without_site", n=n_siteless), "site")
    pooled = [site for site, place in place_of.items() if place == EVERYWHERE]
    if len(pooled) > 1:
        yield Doubt(
            about("calibration_sites_pooled", has="inventory", lacks="harvest", n=len(pooled)),
            "site",
        )
    elif pooled and (n_felled := len(calibration.sites)) > 1:
        yield Doubt(
            about("calibration_sites_pooled", has="harvest", lacks="inventory", n=n_felled), "site"
        )


def _check_cover(cells: pd.DataFrame, trees: pd.DataFrame, site: str) -> Doubts:
    shares = cells["listed_kg"] / cells["listed_kg"].sum()
    felled = {match_plant_name(name).species for name in trees["species"].unique()}
    missed = shares.groupby(cells["species"]).sum().drop(list(felled), errors="ignore")
    if missed.sum() > LARGE_SHARE:
        names = ", ".join(name or "unnamed" for name in missed.nlargest(_MOST_NAMED).index)
        yield Doubt(
            about("species_not_felled", share=missed.sum(), names=names), "site", value=site
        )
    low, high = trees[list(DIAMETERS)].min().min(), trees[list(DIAMETERS)].max().max()
    is_covered = cells["diameter_cm"].between(low / CLASS_RATIO, high * CLASS_RATIO)
    if (share := shares[~is_covered].sum()) > LARGE_SHARE:
        yield Doubt(about("sizes_not_felled", low=low, high=high, share=share), "site", value=site)


def _check_masses(calibration: Calibration, pool: str, place: str, site: str) -> Doubts:
    if (n_trees := len(calibration.weighed(pool, place))) == 0:
        return
    key, expected_kg, named = CurveKey(pool, "", DIAMETERS[0]), 0.0, _POOLS[pool]
    for curve, trees in calibration.trees_by_curve(key, place):
        kg, own_key = trees[f"{pool}_kg"].to_numpy(), key_of(curve.equation_id)
        expected_kg += uncorrected(curve, trees).sum()
        own = own_key and calibration.equation(own_key, place)
        residuals, variance = log_residuals(own or curve, trees, kg)
        for at in np.flatnonzero(np.abs(residuals) > UNLIKELY_TREE_SDS * np.sqrt(variance)):
            tree = {"row": trees["row"].iloc[at], "name": calibration.felled.name}
            problem = about("felled_tree_unlikely", pool=named, **tree, ratio=np.exp(residuals[at]))
            yield Doubt(problem, "site", value=site)
    ratio = calibration.weighed(pool, place)[f"{pool}_kg"].sum() / expected_kg
    yield Doubt(about("calibrated", pool=named, n=n_trees, ratio=ratio), "site", value=site)
    if abs(np.log(ratio)) > UNLIKELY_SITE_SDS * np.hypot(
        curve.site_sd or 0, (curve.rsd or 0) / np.sqrt(n_trees)
    ):
        yield Doubt(about("felled_trees_unlikely", pool=named, ratio=ratio), "site", value=site)
