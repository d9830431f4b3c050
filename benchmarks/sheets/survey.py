"""What stood in the forest, and how the crew chose to record it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from sheets.sheet import pick

# Each kind of stand has a range of median diameters, and species with their largest, all in cm.
_STANDS = (
    ((14, 28), {"Eucalyptus crebra": 80, "Eucalyptus populnea": 80, "Callitris glaucophylla": 50}),
    ((14, 28), {"Eucalyptus melliodora": 95, "Eucalyptus albens": 90, "Acacia implexa": 30}),
    ((20, 40), {"Eucalyptus obliqua": 130, "Eucalyptus viminalis": 110, "Acacia melanoxylon": 55}),
    ((18, 35), {"Eucalyptus marginata": 110, "Corymbia calophylla": 110, "Banksia grandis": 28}),
    ((18, 35), {"Eucalyptus pilularis": 120, "Corymbia maculata": 90, "Angophora costata": 80}),
    ((12, 22), {"Eucalyptus tetrodonta": 55, "Eucalyptus miniata": 55, "Corymbia porrecta": 35}),
    ((8, 16), {"Acacia aneura": 35, "Acacia harpophylla": 40, "Casuarina cristata": 45}),
    ((7, 14), {"Eucalyptus camaldulensis": 40, "Acacia mearnsii": 28, "Acacia dealbata": 28}),
    ((12, 25), {"Eucalyptus globulus": 45}),
    ((15, 35), {"Pinus radiata": 60}),
)
_THINNEST_CM = 2.5
_PLOT_AREAS_HA = np.array([0.01, 0.02, 0.04, 0.05, 0.1, 0.2, 0.25, 0.5, 1])
_ORDERS = ("by size", "by size in plots", "by species", "by species in plots", "by an extra")


@dataclass(frozen=True)
class Design:
    n_plots: int
    plants_per_plot: int
    n_visits: int
    tags: str  # "none", "restart" in each plot, or "run on"
    stems: str  # "single", or forks in "rows", "numbered rows" or "columns"
    fork_share: float
    dead_share: float  # above 0, the sheet has a status
    area: str  # in a "column", as a "setting", or "unknown"
    order: str
    has_plot_column: bool
    has_dates: bool
    has_heights: bool
    has_empty_plot: bool
    has_visits_in_columns: bool
    n_extras: int
    revisited_share: float = 1


def draw_design(random: Generator, **fixed: Any) -> Design:
    """Return a design that has the `fixed` values, and is otherwise drawn at random."""
    design = Design(
        n_plots=int(np.exp(random.uniform(0, np.log(41)))),
        plants_per_plot=int(np.exp(random.uniform(np.log(4), np.log(50)))),
        n_visits=pick(random, [1, 1, 1, 1, 2, 3]),
        tags=pick(random, ["none", "restart", "restart", "run on"]),
        stems=pick(random, ["single", "single", "rows", "numbered rows", "columns"]),
        fork_share=pick(random, [0.05, 0.15, 0.3, 0.6]),
        dead_share=pick(random, [0, 0, 0.05, 0.15]),
        area=pick(random, ["column", "column", "setting", "setting", "unknown"]),
        order=pick(random, ["as measured"] * 6 + [*_ORDERS, "shuffled"]),
        has_plot_column=random.random() < 0.3,
        has_dates=random.random() < 0.3,
        has_heights=random.random() < 0.4,
        has_empty_plot=random.random() < 0.08,
        has_visits_in_columns=random.random() < 0.25,
        n_extras=int(random.integers(7)),
    )
    design = replace(design, **fixed)
    if design.tags == "none" and design.stems.endswith("rows"):  # nothing would join the stems
        design = replace(design, stems="single")
    if design.n_visits == 1 or design.tags == "none":
        design = replace(design, has_visits_in_columns=False)
    if design.has_visits_in_columns:
        design = replace(design, stems="single", dead_share=0, has_dates=False, has_heights=False)
    return replace(design, has_plot_column=design.has_plot_column or design.n_plots > 1)


def draw_stems(random: Generator, design: Design) -> pd.DataFrame:
    """Return a row for each stem at each visit, in the order in which they were measured."""
    plants = _draw_plants(random, design)
    n_stems = np.ones(len(plants), int)
    if design.stems != "single":
        is_forked = random.random(len(plants)) < design.fork_share
        n_stems[is_forked] = random.choice([2, 2, 2, 3, 3, 4], is_forked.sum())
    stems = plants.loc[plants.index.repeat(n_stems)].reset_index(drop=True)
    is_first = ~stems["plant"].duplicated()
    stems["dbh_cm"] *= np.where(is_first, 1, random.uniform(0.4, 1, len(stems)))
    stems["dbh_cm"] /= n_stems[stems["plant"]] ** 0.25
    stems = stems[is_first | (stems["dbh_cm"] >= _THINNEST_CM)]
    stems["stem"] = stems.groupby("plant").cumcount() + 1
    growth = random.uniform(0.02, 0.15)
    n_revisited = max(1, round(design.revisited_share * design.n_plots))
    visits = []
    for visit in range(design.n_visits):
        is_dead = stems["frailty"] < design.dead_share * (visit + 1) / design.n_visits
        if visit:
            increase = random.normal(growth, growth / 2, len(stems))
            stems["dbh_cm"] *= np.where(is_dead, 1, 1 + increase)
        is_seen = (stems["first_visit"] <= visit) & ((stems["place"] < n_revisited) | (visit == 0))
        visits.append(stems.assign(visit=visit, is_dead=is_dead)[is_seen])
    return pd.concat(visits, ignore_index=True).round({"dbh_cm": 1})


def _draw_plants(random: Generator, design: Design) -> pd.DataFrame:
    medians_cm, largest_cm = pick(random, _STANDS)
    counts = (design.plants_per_plot * random.uniform(0.7, 1.3, design.n_plots)).clip(3, 60)
    plants = pd.DataFrame({"place": np.repeat(range(design.n_plots), counts.astype(int))})
    size = len(plants)
    plants["plant"] = range(size)
    plants["number"] = plants.groupby("place").cumcount() + 1
    plants["progress"] = (plants["number"] - 1) / plants.groupby("place")["plant"].transform("size")
    plants["species"] = random.choice(list(largest_cm), size)
    limit_cm = plants["species"].map(largest_cm) * random.uniform(0.6, 0.9, size)
    dbh_cm = random.lognormal(np.log(random.uniform(*medians_cm)), random.uniform(0.2, 0.5), size)
    plants["dbh_cm"] = np.minimum(dbh_cm, limit_cm).clip(lower=random.uniform(3.6, 5, size))
    plants["frailty"] = random.permutation(size) / size + 0.01
    is_recruit = (plants["progress"] > 0.9) & (design.n_visits > 1)
    plants["first_visit"] = is_recruit.astype(int)
    plants.loc[is_recruit, "dbh_cm"] = random.uniform(4, 7, is_recruit.sum())
    # The crew chose a plot that suits the stand, which has 5 to 35 m2/ha of basal area.
    basal_area_m2 = (np.pi * (plants["dbh_cm"] / 200) ** 2).sum() / design.n_plots
    misfit = np.log(_PLOT_AREAS_HA * random.uniform(5, 35) / basal_area_m2)
    return plants.assign(area_ha=_PLOT_AREAS_HA[np.abs(misfit).argmin()], n_plants=1)
