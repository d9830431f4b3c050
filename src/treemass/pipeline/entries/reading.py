"""The entry to a table of any kind, for the jobs and commands that only read it."""

from functools import partial

from treemass.pipeline.entries.estimate import engine_for
from treemass.pipeline.entries.request import Request
from treemass.pipeline.summary.outcomes import InventoryMeasure
from treemass.pipeline.summary.weighing import Measure
from treemass.tables.origin import Origin


def measure_for(request: Request, origin: Origin) -> Measure:
    """Return what works out the figures of each choice, by the settings of this request."""
    if origin.spec.kind != "harvest":
        return InventoryMeasure(partial(engine_for, request))
    from treemass.pipeline.entries.fit import harvest_measure  # the fit is slow to import

    return harvest_measure(request)
