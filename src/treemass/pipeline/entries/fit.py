"""The entry to a fit."""

from functools import partial

from treemass.equations.frames import DTYPES
from treemass.errors import InputError
from treemass.fitting.settings import FitSettings
from treemass.pipeline.entries.request import Request
from treemass.pipeline.stages.fit import FitResult, fit_dataset
from treemass.pipeline.summary.fit_outcomes import HarvestMeasure
from treemass.pipeline.summary.weighing import ingest_or_ask
from treemass.tables.dataset import Dataset
from treemass.tables.origin import open_origin
from treemass.tables.own_labels import with_own_labels

_TAKEN_NAMES = (*DTYPES, "group", "analysis", "row", "file", "n_stems", "accepted_name")


def run_fit(request: Request) -> FitResult:
    """Read a harvest and return its equations, with their evidence."""
    request.settings(FitSettings)
    request.progress("Reading", None)
    dataset = read_harvest(request)
    request.progress("Fitting", None)
    config = FitSettings.model_validate(request.config)
    return fit_dataset(dataset, config, overrides=request.overrides(FitSettings))


def read_harvest(request: Request) -> Dataset:
    """Read a harvest, with any columns of the user's own that its fit groups or chooses by."""
    if request.stored_in:
        return request.load()
    origin = open_origin(request.source, "harvest", request.answers)
    settings = FitSettings().changed(origin.spec.fit, f"{origin.name}: fit")
    settings = settings.changed(request.overrides(FitSettings))
    for name in settings.own_labels:
        if name in _TAKEN_NAMES:
            raise InputError(
                f"The results have a column `{name}` of their own. Call yours `{name.upper()}` in "
                "the setting: a header is matched in any case."
            )
    if settings.response:  # the reader then need not ask for the mass above ground
        origin = origin.answered({"fit": {"response": settings.response}})
    batches = ingest_or_ask(origin, harvest_measure(request))
    return with_own_labels(origin, batches, settings.own_labels)


def harvest_measure(request: Request) -> HarvestMeasure:
    return HarvestMeasure(partial(request.settings, FitSettings))
