"""The estimate stage: the plots' sums in, totals and a folder of tables out."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from treemass.core import atomic_files
from treemass.core.problem_tables import problem_table
from treemass.core.runner import table_of
from treemass.errors import InputError
from treemass.inventory.engine import Engine, PlotSums, Tables
from treemass.inventory.outputs.trees import POSITION
from treemass.pipeline.sharding.tree_files import copy_as_csv, write_trees
from treemass.pipeline.summary.estimate import estimate_summary
from treemass.pipeline.summary.outcomes import InventoryMeasure, outcome_of
from treemass.pipeline.summary.weighing import refuse_if_unsettled, with_weighed_questions
from treemass.schemas.estimates import estimate_schema
from treemass.schemas.validation import validated
from treemass.tables.dataset import Dataset

SUMMARY_NAME, TREES_NAME = "summary.json", "trees.parquet"
_WITH_ROWS_SKIPPED = ("plots", "sites", "strata", "estate", "listed")


@dataclass(frozen=True)
class EstimateTotals(Tables):
    """All of an estimate but its plants, which may be too many to hold."""

    summary: dict[str, Any]


@dataclass(frozen=True)
class EstimateResult(EstimateTotals):
    trees: pd.DataFrame


def estimate_plants(
    engine: Engine, rows: pd.DataFrame, plots: pd.DataFrame | None
) -> tuple[pd.DataFrame, PlotSums]:
    """Return the plants of some whole plots, validated, and what they add to the totals."""
    trees, sums = engine.estimate_block(rows, plots)
    validated(trees.drop(columns=POSITION), estimate_schema("trees"))
    return trees, sums


def write_all(
    trees: Iterable[pa.Table], totals: Callable[[], EstimateTotals], out_dir: Path
) -> EstimateTotals:
    """Write the plants while the totals are worked out. The summary marks a complete folder."""
    with atomic_files.atomic_path(out_dir / TREES_NAME) as scratch, ThreadPoolExecutor(1) as beside:
        writing = beside.submit(write_trees, trees, scratch)
        found = totals()
        (out_dir / SUMMARY_NAME).unlink(missing_ok=True)
        for name, table in found.by_name().items():
            atomic_files.write_large_csv(table, out_dir / f"{name}.csv")
        writing.result()
    if found.summary["settings"]["trees_csv"]:
        copy_as_csv(out_dir / TREES_NAME, out_dir / "trees.csv")
    atomic_files.write_json(found.summary, out_dir / SUMMARY_NAME)
    return found


def total_up(dataset: Dataset, engine: Engine, blocks: Sequence[PlotSums]) -> EstimateTotals:
    """Return the totals and intervals of the plots' sums, with every problem found so far."""
    if not any(len(block.sums.visits) for block in blocks):
        raise InputError(f"{dataset.name} lists no plants and no plots.", dataset.problems)
    tables = engine.summarise(blocks)
    counted = {
        name: getattr(tables, name).assign(rows_skipped=dataset.rows_skipped)
        for name in _WITH_ROWS_SKIPPED
    }
    dataset = with_weighed_questions(
        dataset, InventoryMeasure(lambda _: engine), outcome_of(tables)
    )
    dataset = replace(
        dataset,
        questions=(*engine.open_questions, *dataset.questions),
        problems=problem_table(table_of(engine.open_questions), dataset.problems),
    )
    if engine.settings.strict or dataset.spec.strict:
        refuse_if_unsettled(dataset)
    tables = replace(tables, problems=_joined(dataset, tables.problems), **counted)
    for name, table in tables.by_name().items():
        validated(table, estimate_schema(name))
    return EstimateTotals(**tables.by_name(), summary=estimate_summary(dataset, engine, tables))


def warnings_of_rows(dataset: Dataset) -> pd.DataFrame:
    """Return the reader's warnings about rows of plants, for the engine to weigh."""
    problems = _from_reading(dataset)
    is_of_plant = problems["row"].notna() & problems["file"].isin(dataset.as_read.files)
    return problems[is_of_plant & (problems["severity"] == "warning")]


def _from_reading(dataset: Dataset) -> pd.DataFrame:
    # The estimate itself lists each stem without a size, and says what became of it.
    return dataset.problems[~dataset.problems["code"].isin(["no_diameter", "no_size"])]


def _joined(dataset: Dataset, of_engine: pd.DataFrame) -> pd.DataFrame:
    """Return the reader's problems, with the weights that the engine found, then the engine's."""
    of_reader = _from_reading(dataset).reset_index(drop=True)
    is_weighed = of_engine["code"].isin(warnings_of_rows(dataset)["code"])
    weighed = of_engine[is_weighed].fillna({"file": next(iter(dataset.as_read.files), "")})
    keys = ["file", "row", "code"]
    heaviest = weighed.sort_values("effect", ascending=False, kind="stable").drop_duplicates(keys)
    of_reader.update(of_reader[keys].merge(heaviest, how="left", on=keys)[["message", "effect"]])
    return problem_table(of_reader, of_engine[~is_weighed])
