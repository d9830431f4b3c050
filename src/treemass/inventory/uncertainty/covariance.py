"""Errors that plants share, carried exactly from sums of plants to any total of those sums.

A loading is the mass by which a sum moves for one SD of one error. Loadings add up, so a total's
covariance needs only its members' loadings on each error of a site, team or coefficient.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from treemass.core.array_types import Floats, Ints
from treemass.core.groups import group_codes
from treemass.inventory.arrays import sum_by

ABOVE, BELOW, DEAD = 0, 1, 2
POOLS = ("agb", "bgb", "dead_agb")
EARLIER = len(POOLS)  # added to a pool's index to mean that pool at the earlier census
# The carbon above ground, where its fraction differs between plants. It has the errors of ABOVE.
ABOVE_CARBON = 2 * EARLIER
SUMMED_AS = dict(enumerate(POOLS)) | {ABOVE_CARBON: "agb_carbon"}
SHARED_SOURCES = ("site", "coefficients")

# How far an error of place reaches. One of each site is correlated with that site's other errors of
# the same kind, or else with nothing. One of the inventory is the same at all of its sites.
OF_SITE, OF_SITE_ALONE, OF_INVENTORY = "s", "a", "i"


class ErrorGroup(NamedTuple):
    """Independent errors that the same plants share: those of place, then those of coefficients."""

    name: str
    of_place: str = OF_SITE  # a letter for each error of place


# For one group: pool -> loadings, with a row per error and a column per member.
Loadings = dict[int, Floats]
Pair = tuple[int, int]


@dataclass(frozen=True)
class TotalWeights:
    """Totals as weighted sums of members. Arrays have an entry for each use of a member."""

    member: Ints
    total: Ints
    weight: Floats
    site: Ints
    is_earlier: Ints  # 1 where the member counts towards the earlier census of a change
    n_totals: int


class SharedCovariance:
    """The covariance of totals, from errors that their plants share.

    With L the loading of a total on an error, two totals covary by Σ L₁L₂ over the independent
    errors. Add the groups in a fixed order, so that rounding is the same in every run.
    """

    def __init__(self, design: TotalWeights, site_correlation: float) -> None:
        self._design, self._correlation = design, site_correlation
        at_site, first = group_codes(design.total, design.site)
        self._total_of_site = design.total[first]
        self._uses = {
            time: (design.member[uses], design.weight[uses], at_site[uses], design.total[uses])
            for time in (0, 1)
            if len(uses := np.flatnonzero(design.is_earlier == time))
        }
        self._common: dict[int, Floats] = {}
        self._own: dict[Pair, Floats] = {}
        self._alone: dict[Pair, Floats] = {}
        self._of_inventory: dict[Pair, Floats] = {}
        self.coefficients: dict[Pair, Floats] = {}

    def add(self, group: ErrorGroup, loadings: Loadings) -> None:
        products = {
            OF_SITE: self._own,
            OF_SITE_ALONE: self._alone,
            OF_INVENTORY: self._of_inventory,
        }
        for row in range(max(map(len, loadings.values()), default=0)):
            reach = group.of_place[row : row + 1]
            sums = self._summed(loadings, row, by_site=reach in (OF_SITE, OF_SITE_ALONE))
            if reach == OF_SITE:
                self._common |= {i: self._common.get(i, 0) + each for i, each in sums.items()}
            found = products.get(reach, self.coefficients)
            for i, j in combinations_with_replacement(sorted(sums), 2):
                found[i, j] = found.get((i, j), 0) + sums[i] * sums[j]

    def _summed(self, loadings: Loadings, row: int, *, by_site: bool) -> dict[int, Floats]:
        """Return each variable's loading on one error, for each total or each site in a total."""
        size = len(self._total_of_site) if by_site else self._design.n_totals
        return {
            pool + EARLIER * time: sum_by(
                at_site if by_site else total, rows[row].take(member) * weight, size
            )
            for time, (member, weight, at_site, total) in self._uses.items()
            for pool, rows in loadings.items()
        }

    @property
    def site(self) -> dict[Pair, Floats]:
        """Return the covariances from errors of place.

        Sites are independent. At one site, with L a group's loading on an error OF_SITE and r the
        correlation between groups, those errors give r (ΣL₁)(ΣL₂) + (1 − r) Σ L₁L₂.
        """
        shared, nothing = self._correlation, np.zeros(len(self._total_of_site))
        variables = {*self._common, *(i for pair in self._alone | self._of_inventory for i in pair)}
        return {
            (i, j): self._of_inventory.get((i, j), 0)
            + sum_by(
                self._total_of_site,
                shared * self._common.get(i, nothing) * self._common.get(j, nothing)
                + (1 - shared) * self._own.get((i, j), 0)
                + self._alone.get((i, j), 0),
                self._design.n_totals,
            )
            for i, j in combinations_with_replacement(sorted(variables), 2)
        }

    def by_source(self) -> dict[str, dict[Pair, Floats]]:
        return {"site": self.site, "coefficients": self.coefficients}
