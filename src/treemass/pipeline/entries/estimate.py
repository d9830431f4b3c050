"""The entry to an estimate, which works in memory or in blocks as the table's size requires."""

import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import overload

import pyarrow as pa

from treemass.core.doubts import Doubt
from treemass.equations.catalogue.build import published_equations
from treemass.errors import InputError
from treemass.inventory.engine import Engine
from treemass.inventory.outputs.trees import POSITION
from treemass.inventory.selection.shipped import basal_area_ratios, site_errors
from treemass.inventory.settings import EstimateSettings
from treemass.pipeline.entries.equations import own_equations, summary_of_fit, with_harvests_fitted
from treemass.pipeline.entries.request import Request
from treemass.pipeline.inputs import as_list, files_of, text_bytes
from treemass.pipeline.sharding import shards
from treemass.pipeline.sharding.tree_files import windows_of
from treemass.pipeline.stages.estimate import (
    EstimateResult,
    EstimateTotals,
    estimate_plants,
    total_up,
    warnings_of_rows,
    write_all,
)
from treemass.pipeline.summary.outcomes import InventoryMeasure
from treemass.pipeline.summary.weighing import ingest_or_ask, inherited, is_unsettling
from treemass.tables.batches import Batches, load_batches
from treemass.tables.dataset import Dataset
from treemass.tables.origin import open_origin

# About a million and a half rows of plain text. Other formats hold several times as many.
IN_MEMORY_BYTES = 80_000_000
_OWN_DATA = ("equations", "calibrate")
_BLOCKS_AT_ONCE = 2  # a third would pass 2 GB


@overload
def run_estimate(request: Request) -> EstimateResult: ...
@overload
def run_estimate(request: Request, out_dir: Path) -> EstimateTotals: ...
def run_estimate(request: Request, out_dir: Path | None = None) -> EstimateTotals:
    """Read an inventory and return its estimate.

    With `out_dir`, the files are written there, and what comes back has the totals but no plants.
    """
    request.settings(EstimateSettings)
    request.progress("Reading", None)
    if out_dir and (batches := _batches_if_large(request)) is not None:
        return _estimate_in_blocks(request, batches, out_dir)
    dataset = request.load() if request.stored_in else _read(request, on_disk=False).whole()
    pa.default_memory_pool().release_unused()
    engine = engine_for(request, dataset)
    request.progress("Estimating", None)
    trees, sums = estimate_plants(engine, dataset.rows, dataset.plots)
    request.progress("Totalling", None)
    if out_dir is None:
        totals = total_up(dataset, engine, [sums])
        return EstimateResult(**vars(totals), trees=trees.drop(columns=POSITION))
    # Row groups follow the input's rows, as they do when gathered from shards.
    windows = windows_of(trees, len(dataset.rows))
    return write_all(windows, lambda: total_up(dataset, engine, [sums]), out_dir)


def engine_for(request: Request, dataset: Dataset) -> Engine:
    """Return the engine with the settings and equations that apply to `dataset`."""
    if dataset.kind == "equations":
        raise InputError(f"{dataset.name} is a table of equations, and lists no plants.")
    settings = request.settings(EstimateSettings, dataset)
    if settings.papers_only and any(as_list(request.options.get(key)) for key in _OWN_DATA):
        raise InputError(
            "papers_only uses printed equations alone, so leave out equations and calibrate."
        )
    named, harvests = (request.named_data(key, settings) for key in _OWN_DATA)
    sources = with_harvests_fitted(named)
    doubts = [
        inherited(fit["name"], Doubt.from_dict(question))
        for fit in map(summary_of_fit, sources)
        for question in fit.get("questions", ())
    ]
    equations = [*own_equations(sources), *published_equations(), *basal_area_ratios()]
    felled = None
    if harvests:
        from treemass.pipeline.entries.calibration import felled_trees  # it imports the fit

        felled = felled_trees(harvests)
        doubts += [inherited(felled.name, question) for question in felled.questions]
    engine = Engine(equations, site_errors(), settings, felled, warnings=warnings_of_rows(dataset))
    engine.may_name_plants = dataset.spec.redistribute
    engine.open_questions = [doubt for doubt in doubts if is_unsettling(doubt.effect)]
    return engine


def prepare_shards(request: Request) -> tuple[Dataset, Engine]:
    """Return a stored data set without its rows, which lie in shards, and its engine."""
    dataset = request.load(with_rows=False)
    return dataset, engine_for(request, dataset)


def _read(request: Request, *, on_disk: bool) -> Batches:
    origin = open_origin(request.source, "inventory", request.answers)
    return ingest_or_ask(origin, InventoryMeasure(partial(engine_for, request)), on_disk=on_disk)


def _batches_if_large(request: Request) -> Batches | None:
    if request.stored_in:
        batches = load_batches(request.stored_in)
        is_large = batches.n_rows > shards.BLOCK_ROWS
        return replace(batches, dataset=request.load(with_rows=False)) if is_large else None
    files = files_of(request.source) if isinstance(request.source, Path) else []
    if sum(map(text_bytes, files)) <= IN_MEMORY_BYTES:
        return None
    return _read(request, on_disk=True).in_batches_of()


def _estimate_in_blocks(request: Request, batches: Batches, out_dir: Path) -> EstimateTotals:
    """Work as one shard does, so that memory is bounded and the sums are a cluster's."""
    engine = engine_for(request, batches.dataset)
    at_once = 1 if request.stored_in else _BLOCKS_AT_ONCE  # a job of the workflow has one core
    out_dir.mkdir(parents=True, exist_ok=True)
    # Beside the results, as the system's temporary folder may itself be in memory.
    with tempfile.TemporaryDirectory(prefix=".scratch-", dir=out_dir) as scratch:
        shard, result = Path(scratch, "shard"), Path(scratch, "result")
        shards.scatter_batches(batches, [shard], request.progress)
        shards.estimate_blocks(engine, shard, result, request.progress, at_once)
        request.progress("Totalling", None)
        return shards.gather_blocks(batches.dataset, engine, [result], out_dir)
