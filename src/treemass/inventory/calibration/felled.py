"""A harvest's trees, matched to the inventory's sites and to the default model's curves."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from treemass.core.doubts import Doubt
from treemass.equations.curves import DENSITY, DIAMETERS, HEIGHT, CurveKey, Curves, fitted_fields
from treemass.equations.model import Equation
from treemass.equations.spline import MIDDLE_CM
from treemass.inventory.calibration.blup import Evidence, SiteUpdate
from treemass.inventory.selection.profiles import (
    functional_type,
    habits_of,
    match_plant_name,
    normalise,
)

CALIBRATED = ".calibrated"  # in an id, after that of the curve and before the site
EVERYWHERE = ""  # the place of all the felled trees together
SIZES = (*DIAMETERS, HEIGHT, DENSITY)
# The two errors that calibration leaves to all of a site's curves. They stand in `shared_errors`.
LEFT_AT_SITE = ("calibration_1", "calibration_2")


@dataclass(frozen=True, eq=False)
class FelledTrees:
    """A harvest's plants, with `row`, `site`, `species`, `growth_habit`, SIZES and two masses."""

    name: str
    sha256: str
    plants: pd.DataFrame
    simulated: bool = False
    problems: pd.DataFrame | None = None  # from reading them
    questions: tuple[Doubt, ...] = ()


class Calibration:
    """The curves of each place where trees were felled: a site, or else EVERYWHERE."""

    def __init__(self, felled: FelledTrees, curves: Curves) -> None:
        self.felled, self._curves = felled, curves
        plants = felled.plants.fillna(dict.fromkeys(["site", "species", "growth_habit"], ""))
        by_site = plants.groupby(plants["site"].map(normalise))
        self._plants = {str(site): own for site, own in by_site} | {EVERYWHERE: plants}
        self._weighed: dict[tuple[str, str], pd.DataFrame] = {}
        self._updates: dict[tuple[CurveKey, str], SiteUpdate] = {}
        self._equations: dict[tuple[CurveKey, str], Equation | None] = {}

    @cached_property
    def sites(self) -> frozenset[str]:
        return frozenset(self._plants) - {EVERYWHERE}

    def place_of(self, site: str) -> str | None:
        """Return the place of a plant at `site`, or None if no tree was felled there."""
        if not (site and self.sites):
            return EVERYWHERE
        return site if site in self.sites else None

    def weighed(self, component: str, place: str) -> pd.DataFrame:
        """Return the trees of the place whose shoots (`agb`) or roots (`bgb`) were weighed."""
        if (component, place) not in self._weighed:
            plants = self._plants[place]
            self._weighed[component, place] = plants[plants[f"{component}_kg"] > 0]
        return self._weighed[component, place]

    def equation(self, key: CurveKey, place: str) -> Equation | None:
        """Return the calibrated curve, or None if that mass was not weighed at the place."""
        if (key, place) not in self._equations:
            is_weighed = place in self._plants and len(self.weighed(key.component, place)) > 0
            self._equations[key, place] = self._calibrated(key, place) if is_weighed else None
        return self._equations[key, place]

    def _calibrated(self, key: CurveKey, place: str) -> Equation | None:
        # A site departs less from a curve with height than from one without, so the standing
        # trees may use only those measurements that all the felled ones have.
        trees = self.weighed(key.component, place)
        key = replace(
            key,
            takes_height=key.takes_height and not trees[HEIGHT].hasnans,
            takes_density=key.takes_density and not trees[DENSITY].hasnans,
        )
        if (curve := self._curves.equation(key)) is None:
            return None
        update = self._update(key, place).of(curve)
        values = np.array(list(curve.coefficients.values())) + update.shift
        shared = dict(zip(LEFT_AT_SITE, update.shared, strict=True))
        at_middle = update.shared[:, 0] + update.shared[:, 1] * np.log(MIDDLE_CM)
        source = f"Calibrated on {len(trees)} of the trees of {self.felled.name}"
        return curve.changed(
            **fitted_fields(list(curve.coefficients), values, update.covariance, shared),
            equation_id=curve.equation_id + CALIBRATED + (place and f".{place}"),
            site=trees["site"].iloc[0] if place else None,
            site_sd=round(float(np.hypot(*at_middle)), 4),
            simulated=self.felled.simulated or None,
            notes=f"{source} (SHA-256 {self.felled.sha256}). {curve.notes}",
        )

    def _update(self, key: CurveKey, place: str) -> SiteUpdate:
        """Return what the place's trees say of all the curves that differ from `key` in name."""
        shared_key = replace(key, group="")
        if (shared_key, place) not in self._updates:
            self._updates[shared_key, place] = SiteUpdate(self.evidence(key, place))
        return self._updates[shared_key, place]

    def evidence(self, key: CurveKey, place: str) -> list[Evidence]:
        return [
            Evidence.of_trees(curve, trees, trees[f"{key.component}_kg"].to_numpy())
            for curve, trees in self.trees_by_curve(key, place)
        ]

    def trees_by_curve(self, key: CurveKey, place: str) -> list[tuple[Equation, pd.DataFrame]]:
        """Return the place's trees, each under the curve like `key` that has its own name."""
        trees = self.weighed(key.component, place)
        other = next(name for name in DIAMETERS if name != key.diameter)
        diameters = np.where(trees[key.diameter] > 0, key.diameter, other)
        rows: dict[CurveKey, list[int]] = {}
        for at, labels in enumerate(zip(trees["species"], trees["growth_habit"], strict=True)):
            name = match_plant_name(labels[0])
            kind = functional_type(habits_of(name, labels[1]))
            group = self._curves.group_for(
                key.fit, name.species_name, name.genus, name.family, kind
            )
            rows.setdefault(replace(key, group=group, diameter=str(diameters[at])), []).append(at)
        curves = ((self._curves.equation(own), trees.iloc[at]) for own, at in rows.items())
        return [(curve, own) for curve, own in curves if curve is not None]
