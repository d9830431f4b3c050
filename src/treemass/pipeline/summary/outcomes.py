"""What one reading of an inventory or a harvest gives, in the few figures that weigh a doubt."""

from collections.abc import Callable

import numpy as np

from treemass.core.wording import counted
from treemass.inventory.engine import Engine, Tables
from treemass.inventory.outputs.caveats import MOST_CARBON_T_HA
from treemass.pipeline.summary.stock import latest_census
from treemass.pipeline.summary.weighing import Outcome
from treemass.tables.checks.odd_values import IMPOSSIBLE_BASAL_AREA_M2_HA
from treemass.tables.dataset import Dataset
from treemass.tables.sampling import Sample


class InventoryMeasure:
    """Estimates each reading with one engine, which is made only if a reading is tried."""

    def __init__(self, engine_for: Callable[[Dataset], Engine]) -> None:
        self._engine_for = engine_for
        self._engine: Engine | None = None

    def __call__(self, dataset: Dataset, sample: Sample) -> Outcome:
        self._engine = self._engine or self._engine_for(dataset)
        tables = self._engine.point_estimates(dataset.rows, dataset.plots)
        return outcome_of(tables, sample.share, sample.share if sample.key == "tree" else 1)


def outcome_of(tables: Tables, share: float = 1, share_of_each_plot: float = 1) -> Outcome:
    """Return the latest live total and each change. The shares are those of a sample."""
    latest = latest_census(tables)
    counts = (
        [counted(latest["n_trees"] - latest["n_dead"], "live plant")] if latest["n_trees"] else []
    )
    if n_plots := latest.get("n_plots"):
        counts.append(counted(n_plots, "plot"))
    if len(tables.listed) > 1:
        counts.append(f"the last of {len(tables.listed)} visits")
    if not n_plots:
        figures = {"{} t CO2-e in the measured plants": latest["co2e_t"] / share}
        return Outcome(", ".join(counts), _known(figures))
    figures = {"{} t CO2-e/ha": latest["co2e_t_ha"], "{} t CO2-e in all": latest["co2e_t"]}
    for change in tables.change[tables.change["scope"] == "estate"].itertuples():
        period = str(change.census_to).replace("{", "{{").replace("}", "}}")
        figures[f"a change of {{}} t CO2-e/ha up to {period}"] = change.co2e_change_t_ha
    is_too_dense = (
        latest["basal_area_m2_ha"] / share_of_each_plot > IMPOSSIBLE_BASAL_AREA_M2_HA
        or latest["carbon_t_ha"] / share_of_each_plot > MOST_CARBON_T_HA
    )
    is_possible = not is_too_dense and "sparser_than_woodland" not in tables.problems["code"].array
    figures = {wording: value / share_of_each_plot for wording, value in figures.items()}
    return Outcome(", ".join(counts), _known(figures), is_possible)


def _known(figures: dict[str, float]) -> dict[str, float]:
    return {wording: float(value) for wording, value in figures.items() if np.isfinite(value)}
