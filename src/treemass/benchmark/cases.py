"""The benchmark's cases: which weighed trees each takes, and what the estimate is told of them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from treemass.generic.hierarchy import SMALLEST_DBH_CM
from treemass.generic.library import Library

FEWEST_PLANTS_AT_SITE = 10  # for its total to be scored
FEWEST_PLANTS_TO_FELL_FROM = 30
DRAWS_OF_FELLED = 20  # with five, chance alone moved the median error by two points
INDEPENDENT_DBH_CM = (5.0, 100.0)
SMALL_MEAN_DBH_CM = 10.0
_ALWAYS_KNOWN = ["species", "latitude_deg", "longitude_deg"]


def with_dbh(plants: pd.DataFrame) -> pd.DataFrame:
    return plants[plants["dbh_cm"] >= SMALLEST_DBH_CM]


def independent_trees(plants: pd.DataFrame) -> pd.DataFrame:
    """Return the trees of 5 to 100 cm from the studies that fed none of the five papers."""
    return plants[plants["is_independent"] & plants["dbh_cm"].between(*INDEPENDENT_DBH_CM)]


def _with_d10(plants: pd.DataFrame) -> pd.DataFrame:
    return plants.dropna(subset="d10_cm")


def _at_small_sites(plants: pd.DataFrame) -> pd.DataFrame:
    plants = with_dbh(plants)
    return plants[plants.groupby("site")["dbh_cm"].transform("mean") < SMALL_MEAN_DBH_CM]


@dataclass(frozen=True)
class Case:
    name: str
    title: str
    choose: Callable[[pd.DataFrame], pd.DataFrame]
    known: tuple[str, ...] = ("dbh_cm",)  # a site is scored only if all its trees have these
    component: str = "agb"
    n_felled: int = 0
    earlier: str | None = None  # its rows in the library ladder's errors, if not under its name

    def trees(self, library: Library) -> pd.DataFrame:
        """Return the weighed trees of the sites that have enough of them."""
        sheet = library.above if self.component == "agb" else library.below
        trees = self.choose(sheet.plants.dropna(subset=f"{self.component}_kg"))
        by_site = trees[list(self.known)].notna().all(axis=1).groupby(trees["site"])
        fewest = FEWEST_PLANTS_TO_FELL_FROM if self.n_felled else FEWEST_PLANTS_AT_SITE
        trees = trees[by_site.transform("all") & (by_site.transform("size") >= fewest)]
        told = trees[["team", "site", "genus", "functional_type", *_ALWAYS_KNOWN, *self.known]]
        weighed_kg = trees[f"{self.component}_kg"]
        return told.assign(case=self.name, component=self.component, weighed_kg=weighed_kg)


_STAND, _HEIGHT = ("dbh_cm", "stand_type", "age_class"), ("dbh_cm", "height_m")
HEADLINE = Case("dbh", "DBH", with_dbh)
INDEPENDENT = Case("independent", "Independent: DBH", independent_trees)
INDEPENDENT_ROOTS = Case(
    "independent_roots",
    "Independent roots: DBH",
    independent_trees,
    component="bgb",
)
CASES = (
    HEADLINE,
    Case("dbh_stand", "DBH, stand type, age", with_dbh, _STAND, earlier="dbh"),
    Case("dbh_height", "DBH, height", with_dbh, _HEIGHT, earlier="dbh"),
    Case("dbh_small", "DBH, small trees", _at_small_sites, earlier="dbh"),
    Case("d10", "D10", _with_d10, ("d10_cm",)),
    INDEPENDENT,
    Case(
        *("independent_height", "Independent: DBH, height", independent_trees),
        known=_HEIGHT,
        earlier=INDEPENDENT.name,
    ),
    Case("roots_dbh", "Roots: DBH", with_dbh, component="bgb"),
    Case("roots_d10", "Roots: D10", _with_d10, ("d10_cm",), "bgb"),
    INDEPENDENT_ROOTS,
    Case("felled_5", "DBH, 5 trees felled", with_dbh, n_felled=5),
    Case("felled_10", "DBH, 10 trees felled", with_dbh, n_felled=10),
)


def all_trials(library: Library, seed: int) -> pd.DataFrame:
    """Return every case's trees. A `plot` is one trial: a site, and one draw of felled trees."""
    random = np.random.default_rng(seed)
    trials = pd.concat(
        (trial for case in CASES for trial in _draws(case, case.trees(library), random)),
        ignore_index=True,
    )
    return trials.assign(plot=trials["case"] + trials["draw"].map(" {} ".format) + trials["site"])


def _draws(case: Case, trees: pd.DataFrame, random: np.random.Generator) -> Iterator[pd.DataFrame]:
    for draw in range(1, DRAWS_OF_FELLED + 1) if case.n_felled else [1]:
        order = pd.Series(random.random(len(trees)), trees.index).groupby(trees["site"]).rank()
        yield trees.assign(draw=draw, is_felled=order <= case.n_felled)
