"""A large inventory, scattered by plot, estimated in blocks of bounded size, and gathered.

A shard is a folder of blocks. The gathered files are the same for any number of shards.
"""

import gc
import json
import math
import shutil
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from treemass.core.array_types import Ints
from treemass.core.atomic_files import write_json
from treemass.core.groups import positions_by_group
from treemass.core.prefetch import one_ahead
from treemass.errors import InputError
from treemass.inventory.engine import COLUMNS_READ, Engine, PlotSums
from treemass.inventory.outputs.trees import POSITION
from treemass.inventory.plants.visits import PLOT, label_stand_rows, register_visits, visits_in
from treemass.inventory.totals.sums import Sums
from treemass.pipeline.entries.request import Progress, quietly
from treemass.pipeline.sharding.tree_files import MANY_LABELS, merged_windows, write_piece
from treemass.pipeline.stages.estimate import EstimateTotals, estimate_plants, total_up, write_all
from treemass.tables.batches import Batches
from treemass.tables.dataset import Dataset

FORMAT_VERSION = 1
BLOCK_ROWS = 1_000_000
MANIFEST = "shard.json"  # written last: a folder without it is what a killed job left
_OF_BLOCK = ("stands", "flags", "problems", "trail")
_BLOCK_NAMES = "[0-9]" * 6


def scatter_batches(
    batches: Batches, shard_dirs: Sequence[Path], report: Progress = quietly
) -> None:
    """Divide the rows into blocks, and deal the blocks among these folders.

    A plot is never split. Plants without a plot go to further blocks, whose number does not
    depend on the number of shards, so that they are always summed in the same order.
    """
    n_shards, size = len(shard_dirs), max(batches.n_rows, 1)
    n_plotted = n_shards * math.ceil(size / (n_shards * BLOCK_ROWS))
    n_loose = math.ceil(size / BLOCK_ROWS)
    for folder in shard_dirs:
        _clear_shard(folder)

    def folder_of(block: int) -> Path:
        folder = shard_dirs[block % n_shards] / f"{block:06d}"
        folder.mkdir(exist_ok=True)
        return folder

    seen: list[pd.DataFrame] = []
    start = 0
    for number, (rows, visit, visits) in enumerate(one_ahead(_with_visits(batches))):
        report("Sorting by plot", start / size)
        block = _block_of_plot(visits, list(visits.columns), n_plotted)[visit]
        if (loose := block < 0).any():
            block[loose] = n_plotted + _block_without_plot(rows[loose], n_loose)
        for at, index in positions_by_group(block):
            piece = rows.take(index).reset_index(drop=True)
            piece.to_feather(folder_of(at) / f"rows-{number:06d}.arrow")
        seen, start = [_distinct(pd.concat([*seen, visits]))], start + len(rows)

    whole = register_visits(seen[0], batches.dataset.plots)
    block = _block_of_plot(whole, list(seen[0].columns), n_plotted)
    for at in range(n_plotted + n_loose):
        if len(visits := whole[block == (at if at < n_plotted else -1)]):
            visits.reset_index(drop=True).to_feather(folder_of(at) / "visits.arrow")
            rows.iloc[:0].reset_index(drop=True).to_feather(folder_of(at) / "rows.arrow")
    origin = {"data_sha256": batches.dataset.sha256, "n_rows": batches.n_rows, "n_shards": n_shards}
    for shard, folder in enumerate(shard_dirs):
        blocks = sorted(path.name for path in folder.glob(_BLOCK_NAMES))
        content = {"format_version": FORMAT_VERSION, **origin, "shard": shard, "blocks": blocks}
        write_json(content, folder / MANIFEST)


def _with_visits(batches: Batches) -> Iterator[tuple[pd.DataFrame, Ints, pd.DataFrame]]:
    """Yield each batch's rows, the number of each row's visit, and the table of those visits."""
    start = 0
    for batch in batches if batches.n_rows else [batches.dataset.rows]:
        position = start + np.arange(len(batch))
        rows = label_stand_rows(batch.filter(COLUMNS_READ)).assign(**{POSITION: position})
        texts = {name: _as_text(rows[name]) for name in MANY_LABELS if name in rows}
        yield rows.assign(**texts), *visits_in(rows)
        start += len(batch)


def _as_text(labels: pd.Series) -> pd.Series:
    """Return labels as text, without making a Python string of every cell as `astype` does."""
    text = pa.array(labels, from_pandas=True).cast(pa.large_string())
    return pd.Series(pd.array(text, dtype="str"), labels.index)


def _distinct(visits: pd.DataFrame) -> pd.DataFrame:
    return visits_in(visits.reset_index(drop=True))[1]


def _block_of_plot(visits: pd.DataFrame, in_rows: list[str], n_blocks: int) -> Ints:
    """Return each visit's block, from a hash of its plot's labels; -1 if it has no plot."""
    if "plot" not in in_rows:
        return np.full(len(visits), -1)
    labels = visits[[name for name in PLOT if name in in_rows]]
    hashed = pd.util.hash_pandas_object(labels, index=False).to_numpy()
    return np.where(visits["plot"] == "", -1, (hashed % n_blocks).astype(np.int64))


def _block_without_plot(rows: pd.DataFrame, n_blocks: int) -> Ints:
    """Return the block of each row without a plot, keeping a tagged plant's stems together."""
    block: Ints = rows[POSITION].to_numpy() % n_blocks
    if "tree" in rows:
        hashed = pd.util.hash_pandas_object(rows["tree"], index=False).to_numpy()
        block = np.where(rows["tree"].isna(), block, (hashed % n_blocks).astype(np.int64))
    return block


def estimate_blocks(
    engine: Engine,
    shard_dir: Path,
    result_dir: Path,
    report: Progress = quietly,
    at_once: int = 1,
) -> None:
    """Estimate each block of a shard and store its sums. Memory grows with `at_once`."""
    manifest = _manifest(shard_dir)
    _clear_shard(result_dir)

    def estimate(name: str) -> None:
        (result_dir / name).mkdir()
        _estimate_block(engine, shard_dir / name, result_dir / name, manifest["n_rows"])
        _release_memory(to_system=at_once == 1)  # else the other blocks are about to need it

    report("Estimating", 0)
    _release_memory()
    with ThreadPoolExecutor(at_once) as workers:
        for done, _ in enumerate(workers.map(estimate, manifest["blocks"]), start=1):
            report("Estimating", done / len(manifest["blocks"]))
    write_json(manifest | {"method": engine.fingerprint}, result_dir / MANIFEST)


def _estimate_block(engine: Engine, source: Path, target: Path, n_rows: int) -> None:
    paths = sorted(source.glob("rows-*.arrow")) or [source / "rows.arrow"]
    rows = pd.concat(map(pd.read_feather, paths), ignore_index=True)
    trees, block = estimate_plants(engine, rows, pd.read_feather(source / "visits.arrow"))
    write_piece(trees, n_rows, target / "trees.arrow")
    for name, table in (vars(block.sums) | {n: getattr(block, n) for n in _OF_BLOCK}).items():
        table.reset_index(drop=True).to_feather(target / f"{name}.arrow")


def gather_blocks(
    dataset: Dataset, engine: Engine, result_dirs: Sequence[Path], out_dir: Path
) -> EstimateTotals:
    """Write the estimate's files from the results of every shard, and return its totals."""
    manifests = [_manifest(folder) for folder in result_dirs]
    for folder, manifest in zip(result_dirs, manifests, strict=True):
        made_from = manifest["data_sha256"], manifest.get("method")
        if made_from != (dataset.sha256, engine.fingerprint):
            raise InputError(f"{folder}: was made from other data, settings or equations.")
    expected = {manifest["n_shards"] for manifest in manifests}
    if expected != {len(manifests)} or len({m["shard"] for m in manifests}) < len(manifests):
        raise InputError(f"{dataset.name}: the result of every shard is needed, once each.")
    _release_memory()
    named = {n: d / n for d, m in zip(result_dirs, manifests, strict=True) for n in m["blocks"]}
    folders = [named[name] for name in sorted(named)]
    pieces = [folder / "trees.arrow" for folder in folders]
    trees = one_ahead(merged_windows(pieces)) if pieces else ()
    return write_all(trees, lambda: total_up(dataset, engine, list(_blocks(folders))), out_dir)


def _blocks(folders: list[Path]) -> Iterator[PlotSums]:
    for folder in folders:
        sums = {f.name: pd.read_feather(folder / f"{f.name}.arrow") for f in fields(Sums)}
        others = {name: pd.read_feather(folder / f"{name}.arrow") for name in _OF_BLOCK}
        yield PlotSums(Sums(**sums), **others)


def _manifest(folder: Path) -> dict[str, Any]:
    if not (folder / MANIFEST).is_file():
        raise InputError(f"{folder}: is not a finished shard; run its job again.")
    manifest: dict[str, Any] = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
    if manifest.get("format_version") != FORMAT_VERSION:
        raise InputError(f"{folder}: was stored by another release of treemass; delete it.")
    return manifest


def _release_memory(*, to_system: bool = True) -> None:
    gc.collect()  # pandas leaves columns in cycles
    if to_system:
        pa.default_memory_pool().release_unused()


def _clear_shard(folder: Path) -> None:
    """Make `folder` ready for a shard, removing only what an earlier run put there."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / MANIFEST).unlink(missing_ok=True)
    for block in folder.glob(_BLOCK_NAMES):
        shutil.rmtree(block)
