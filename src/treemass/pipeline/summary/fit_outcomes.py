"""What one reading of a harvest predicts, by one log-log line through all its trees."""

from collections.abc import Callable

import numpy as np

from treemass.core.column_names import name_of
from treemass.core.runner import Runner
from treemass.core.vocabulary import COLUMNS
from treemass.core.wording import counted
from treemass.errors import InputError
from treemass.fitting.harvest.prepare import prepare
from treemass.fitting.settings import RESPONSES, FitSettings, columns_of
from treemass.pipeline.summary.weighing import Outcome
from treemass.tables.dataset import Dataset
from treemass.tables.sampling import Sample

_PERCENTILES = (50, 10, 90)


class HarvestMeasure:
    """Predicts at a typical, a small and a large size, which are those of the first reading."""

    def __init__(self, settings_for: Callable[[Dataset], FitSettings]) -> None:
        self._settings_for = settings_for
        self._sizes: list[float] = []

    def __call__(self, dataset: Dataset, sample: Sample) -> Outcome:
        settings = self._settings_for(dataset)
        # The line needs no groups, and the user's own labels are not read for a trial.
        where = {
            name: each for name, each in settings.where.items() if name not in settings.own_labels
        }
        harvest = prepare(
            dataset, settings.model_copy(update={"by": None, "where": where}), Runner()
        )
        every = np.arange(len(harvest.trees))
        predictor = next(iter(columns_of(harvest.predictors_for(every))))
        rows = harvest.usable(every, (harvest.response, predictor))
        sizes, masses = (harvest.values(name)[rows] for name in (predictor, harvest.response))
        if len(np.unique(sizes)) < 2:
            raise InputError("No line can be fitted.")
        b, a = np.polyfit(np.log(sizes), np.log(masses), 1)
        self._sizes = self._sizes or [float(f"{x:.2g}") for x in np.percentile(sizes, _PERCENTILES)]
        unit, size_unit = RESPONSES[harvest.response][2], COLUMNS[predictor].unit
        wording = f"{{}} {unit} for a {harvest.per} whose {name_of(predictor)} is"
        figures = {f"{wording} {x:g} {size_unit}": float(np.exp(a) * x**b) for x in self._sizes}
        return Outcome(f"a line through {counted(len(rows), harvest.per)}", figures)
