"""A validated data set, and how it is stored between the jobs of the workflow."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as parquet

from treemass.core import atomic_files
from treemass.core.doubts import Doubt
from treemass.core.problem_tables import problem_table
from treemass.errors import InputError
from treemass.schemas import inputs
from treemass.schemas.validation import with_descriptions, write_parquet
from treemass.tables.columns.plan import ColumnSource
from treemass.tables.origin import Origin
from treemass.tables.spec import DatasetSpec, Kind

ROWS_FILE = "rows.parquet"
_FORMAT_VERSION = 1
_COUNTS = ("rows_in", "rows_skipped", "rows_left_out")


@dataclass(frozen=True)
class AsRead:
    """What the files were taken to be."""

    files: list[str] = field(default_factory=list)  # those of plants
    sources: list[ColumnSource] = field(default_factory=list)
    could_give: dict[str, list[str]] = field(default_factory=dict)  # unread headers, by column
    n_plants_left_out: int = 0  # in rows that were skipped, or that the user left out


@dataclass(frozen=True)
class Dataset:
    """`rows` holds columns of the vocabulary, `row`, and `file` if there are several.

    In an inventory, labels other than tags are categories, and each stem carries the
    `plot_area_ha` on which it was tallied. `plots` has one row per site, stratum, plot, census and
    size class (those that are given), empty plots included.

    The counts are of the file's rows, one of which may give several stems or an empty plot.
    """

    name: str
    kind: Kind
    spec: DatasetSpec
    rows: pd.DataFrame
    plots: pd.DataFrame | None
    problems: pd.DataFrame
    rows_in: int  # rows of data
    rows_skipped: int  # of those, the ones with an error
    sha256: str
    rows_left_out: int = 0  # totals, notes and repeated headers, which are not data
    questions: tuple[Doubt, ...] = ()  # those that did not stop the run
    origin: Origin | None = None  # on which to try their choices; it is not stored
    as_read: AsRead = field(default_factory=AsRead)

    @property
    def rows_used(self) -> int:
        return self.rows_in - self.rows_skipped

    def about(self) -> dict[str, Any]:
        """Return what the summary of a fit or an estimate says of its data."""
        described = {"title", "credit", "licence", "simulated", "notes", "redistribute"}
        counts = {"rows_in": self.rows_in, "rows_skipped": self.rows_skipped}
        counts["n_plants_left_out"] = self.as_read.n_plants_left_out
        spec = self.spec.model_dump(include=described)
        return {"name": self.name, **spec, "data_sha256": self.sha256, **counts}


def save_dataset(
    dataset: Dataset, folder: Path, batches: Iterable[pd.DataFrame] | None = None
) -> None:
    """Store a data set between jobs. `batches`, if given, supplies the rows."""
    schema = pa.Schema.from_pandas(dataset.rows, preserve_index=False)
    schema = with_descriptions(schema, inputs.inventory())
    with (
        atomic_files.atomic_path(folder / ROWS_FILE) as scratch,
        parquet.ParquetWriter(scratch, schema) as writer,
    ):
        for rows in [dataset.rows] if batches is None else batches:
            writer.write_table(pa.Table.from_pandas(rows, schema, preserve_index=False))
    if dataset.plots is not None:
        write_parquet(dataset.plots, inputs.plots(), folder / "plots.parquet")
    write_parquet(dataset.problems, inputs.problems(), folder / "problems.parquet")
    atomic_files.write_csv(dataset.problems, folder / "problems.csv")
    summary = {
        "format_version": _FORMAT_VERSION,
        "name": dataset.name,
        "kind": dataset.kind,
        **{name: getattr(dataset, name) for name in _COUNTS},
        "sha256": dataset.sha256,
        "has_plots": dataset.plots is not None,
        "n_warnings": int((dataset.problems["severity"] != "note").sum()),
        "questions": [question.as_dict() for question in dataset.questions],
        "as_read": asdict(dataset.as_read),
        "spec": dataset.spec.model_dump(mode="json", exclude_defaults=True),
    }
    atomic_files.write_json(summary, folder / "dataset.json")


def load_dataset(folder: Path, *, with_rows: bool = True) -> Dataset:
    """Load what `save_dataset` stored. Without its rows, `rows` has columns only."""
    summary = json.loads((folder / "dataset.json").read_text(encoding="utf-8"))
    if summary.get("format_version") != _FORMAT_VERSION:
        raise InputError(f"{folder}: was stored by another release of treemass; delete it.")
    path, problems = folder / ROWS_FILE, pd.read_parquet(folder / "problems.parquet")
    as_read = summary.get("as_read", {})
    sources = [
        ColumnSource(**each | {name: tuple(each[name]) for name in ("positions", "units")})
        for each in as_read.get("sources", [])
    ]
    return Dataset(
        name=summary["name"],
        kind=summary["kind"],
        spec=DatasetSpec.model_validate(summary["spec"]),
        rows=pd.read_parquet(path) if with_rows else _columns_only(path),
        plots=pd.read_parquet(folder / "plots.parquet") if summary["has_plots"] else None,
        problems=problem_table(problems).fillna({"code": ""}),
        sha256=summary["sha256"],
        questions=tuple(map(Doubt.from_dict, summary.get("questions", []))),
        as_read=AsRead(**as_read | {"sources": sources}),
        **{name: summary.get(name, 0) for name in _COUNTS},
    )


def _columns_only(path: Path) -> pd.DataFrame:
    file = parquet.ParquetFile(path)
    first = next(file.iter_batches(1), file.schema_arrow.empty_table())
    rows: pd.DataFrame = first.to_pandas()
    return rows.iloc[:0]
