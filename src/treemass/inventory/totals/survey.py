"""The merged sums, ready to be totalled by plot, site, stratum and estate."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints
from treemass.core.groups import group_codes
from treemass.inventory.arrays import numbers, ratio, sum_by
from treemass.inventory.plants.visits import (
    label_ranks,
    previous_visits,
    sampling_strata,
    stratum_areas,
)
from treemass.inventory.settings import EstimateSettings
from treemass.inventory.totals.sums import (
    PartLoadings,
    Sums,
    group_visits_into_parts,
    has_area,
    is_estimated,
    shared_columns,
)
from treemass.inventory.totals.visit_sums import INDEPENDENT_SOURCES, PAIRS, SCALES
from treemass.inventory.uncertainty.covariance import (
    ABOVE,
    ABOVE_CARBON,
    BELOW,
    EARLIER,
    POOLS,
    SHARED_SOURCES,
    SUMMED_AS,
    Pair,
    SharedCovariance,
    TotalWeights,
)
from treemass.inventory.uncertainty.intervals import Moments
from treemass.inventory.uncertainty.sampling import PlotSample, sample_of

CO2_PER_CARBON = 44 / 12
SOURCES = (*INDEPENDENT_SOURCES, *SHARED_SOURCES)
SCOPES = {"site": ["site"], "stratum": ["sampling_stratum"], "estate": []}


def quantities(settings: EstimateSettings) -> dict[str, dict[int, float]]:
    """Return the weight of each pool in each live quantity. CO2-e is a multiple of carbon."""
    by_part = settings.carbon_fractions is not None
    above = {ABOVE_CARBON: 1.0} if by_part else {ABOVE: settings.carbon_fraction_above}
    return {
        "agb": {ABOVE: 1.0},
        "bgb": {BELOW: 1.0},
        "total": {ABOVE: 1.0, BELOW: 1.0},
        "carbon": above | {BELOW: settings.root_carbon_fraction},
    }


@dataclass(frozen=True)
class Totals:
    """One kind of total, such as sites by census."""

    keys: pd.DataFrame
    of_visit: Ints
    value: Callable[[str], Floats]  # a summed column, by its name without the scale
    moments: Moments
    sample: PlotSample | None = None

    def count(self, values: pd.Series | Floats) -> Ints:
        return sum_by(self.of_visit, values, len(self.keys)).astype(np.int64)


class Survey:
    def __init__(self, sums: Sums, settings: EstimateSettings) -> None:
        self.sums, self.settings = sums, settings
        self.visits = visits = sums.visits.copy(deep=False)
        visits["stratum_area_ha"] = stratum_areas(visits)
        visits["sampling_stratum"] = sampling_strata(visits)
        self.usable = (has_area(visits) & is_estimated(visits)).to_numpy()
        self.previous = previous_visits(visits)
        self.part, self._first_of_part = group_visits_into_parts(visits)
        keys = ("site", "sampling_stratum", "previous", "census")
        self.ranks = {key: label_ranks(visits, key) for key in keys}
        self._site_of_part = self.ranks["site"][self._first_of_part]
        self._numbers: dict[str, Floats] = {}
        self._zeros = np.zeros(len(visits))
        self._loadings = {scale: PartLoadings(sums, scale, self.part) for scale in SCALES}
        self._restore_unplotted()

    def column(self, name: str) -> Floats:
        """Return a sum for every visit. One that is not stored is 0 throughout."""
        if name not in self._numbers:
            self._numbers[name] = numbers(self.visits, name) if name in self.visits else self._zeros
        return self._numbers[name]

    def grouped(self, keys: list[str], visits: Ints | None = None) -> tuple[Ints, pd.DataFrame]:
        """Return the group of each of these visits, and the groups' labels in sorted order."""
        visits = np.arange(len(self.visits)) if visits is None else visits
        codes = [self.ranks[key][visits] for key in keys]
        group, first = group_codes(*codes)
        order = np.lexsort([code[first] for code in reversed(codes)])
        found = {key: self.visits[key].array.take(visits[first[order]]) for key in keys}
        return np.argsort(order)[group], pd.DataFrame(found)

    def plots(self) -> Totals:
        def value(name: str) -> Floats:
            return np.where(self.usable, self.column(f"ha_{name}"), np.nan)

        covariance = {
            source: {(i, j): self.column(f"ha_{source}_{i}{j}") for i, j in PAIRS}
            for source in SOURCES
        }
        moments = Moments({pool: value(name) for pool, name in SUMMED_AS.items()}, covariance)
        keys = self.visits[["site", "stratum", "plot", "census"]]
        return Totals(keys, np.arange(len(keys)), value, moments)

    def means(self, scope: str) -> Totals:
        """Return means per hectare, over the plots that have an area and an estimate."""
        total, keys = self.grouped([*SCOPES[scope], "census"])
        plots = np.flatnonzero(self.usable)
        census = self.ranks["census"][plots]
        sample = sample_of(self.visits, plots, total[plots], len(keys), census)

        def value(name: str, power: int = 1) -> Floats:
            return sample.mean(self.column(f"ha_{name}"), power)

        design = self.design([(plots, sample.total, sample.weight)], len(keys))
        return Totals(keys, total, value, self._moments("ha", design, value), sample)

    def listed(self, by: Sequence[str] = ()) -> Totals:
        """Return the totals of the listed plants themselves, not scaled to any area."""
        total, keys = self.grouped([*by, "census"])
        live, known = (
            sum_by(total, self.column(n), len(keys)) for n in ("n_live", "n_live_estimated")
        )
        stands = sum_by(total, self.column("n_stands"), len(keys))
        unknown = (live > 0) & ((known == 0) | (stands == live))

        def value(name: str, power: int = 1) -> Floats:
            return np.where(
                unknown, np.nan, sum_by(total, self.column(f"listed_{name}"), len(keys))
            )

        design = self.design([(np.arange(len(total)), total, np.ones(len(total)))], len(keys))
        return Totals(keys, total, value, self._moments("listed", design, value))

    def design(self, censuses: list[tuple[Ints, Ints, Floats]], n_totals: int) -> TotalWeights:
        """Return how the parts add up to some totals.

        `censuses` holds visits, the total of each and its weight: once for a stock, and for a
        change first at the later census and then at the earlier.
        """
        uses = []
        for time, (visits, total, weight) in enumerate(censuses):
            member, first = np.unique(self.part[visits], return_index=True)
            uses.append((member, total[first], weight[first], np.full(len(member), time)))
        member, total, weight, times = map(np.concatenate, zip(*uses, strict=True))
        return TotalWeights(member, total, weight, self._site_of_part[member], times, n_totals)

    def shared(
        self, scale: str, design: TotalWeights, mean: dict[int, Floats]
    ) -> dict[str, dict[Pair, Floats]]:
        """Return the covariances of some totals from the errors that plants share, by source.

        A part's loadings may include a plot that the mean leaves out, so they are scaled to `mean`.
        """
        found = self._accumulated(scale, design).by_source()
        factor = {}
        for variable, wanted in mean.items():
            time, pool = divmod(variable, EARLIER)
            of_part = sum_by(
                self.part, self.column(f"{scale}_{POOLS[pool]}"), len(self._first_of_part)
            )
            mass = of_part[design.member] * design.weight * (design.is_earlier == time)
            factor[variable] = ratio(wanted, sum_by(design.total, mass, design.n_totals), 0.0)
        return {
            source: {
                (i, j): values * factor[i] * factor[j]
                for (i, j), values in pairs.items()
                if i in factor and j in factor
            }
            for source, pairs in found.items()
        }

    def _accumulated(self, scale: str, design: TotalWeights) -> SharedCovariance:
        shared = SharedCovariance(design, self.settings.errors.site_correlation)
        for group, loadings in self._loadings[scale]:
            shared.add(group, loadings)
        return shared

    def _moments(self, scale: str, design: TotalWeights, value: Callable[..., Floats]) -> Moments:
        mean = {pool: value(name) for pool, name in SUMMED_AS.items()}
        independent = {
            source: {(i, j): value(f"{source}_{i}{j}", 2) for i, j in PAIRS}
            for source in INDEPENDENT_SOURCES
        }
        return Moments(mean, independent | self.shared(scale, design, mean))

    def _restore_unplotted(self) -> None:
        """Work out afresh the shared errors of plants without a plot, which shards may split."""
        now = np.flatnonzero((self.visits["plot"] == "").to_numpy() & self.usable)
        if len(now) == 0:
            return
        again = np.flatnonzero(self.previous[now] >= 0)
        censuses = [(now, np.arange(len(now))), (self.previous[now[again]], again)]
        design = self.design([(*each, np.ones(len(each[0]))) for each in censuses], len(now))
        for name, values in shared_columns(self._accumulated("ha", design), len(now)).items():
            self._numbers[name] = self.column(name).copy()
            self._numbers[name][now] = values
