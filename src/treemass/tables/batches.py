"""The reader in bounded memory. Rows wait in a temporary file while the whole table is checked."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd
import pyarrow.parquet as parquet

from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.dataset import ROWS_FILE, Dataset, load_dataset

BATCH_ROWS = 1_000_000


@dataclass(frozen=True)
class Batches:
    """A data set that has been validated as a whole. Iterate over it, as often as needed.

    `dataset` is complete (plots, problems, counts), but its `rows` has columns only. Batches come
    in input order and share their categories. A plant's stems may lie in several batches.
    """

    dataset: Dataset
    n_rows: int
    frames: Callable[[], Iterator[pd.DataFrame]]
    plans: Sequence[tuple[str, ColumnPlan]] = ()  # how each file was read

    def __iter__(self) -> Iterator[pd.DataFrame]:
        return self.frames()

    def whole(self) -> Dataset:
        return replace(self.dataset, rows=pd.concat(self.frames(), ignore_index=True))

    def in_batches_of(self, batch_rows: int = BATCH_ROWS) -> "Batches":
        return replace(self, frames=lambda: _recut(self.frames(), batch_rows))


def load_batches(folder: Path, batch_rows: int = BATCH_ROWS) -> Batches:
    """Load what `save_dataset` stored, in batches."""
    dataset = load_dataset(folder, with_rows=False)
    path = folder / ROWS_FILE

    def frames() -> Iterator[pd.DataFrame]:
        file = parquet.ParquetFile(path)
        for group in range(file.num_row_groups):
            yield file.read_row_group(group).to_pandas().astype(dataset.rows.dtypes.to_dict())

    n_rows = parquet.read_metadata(path).num_rows
    return Batches(dataset, n_rows, frames).in_batches_of(batch_rows)


def _recut(frames: Iterable[pd.DataFrame], batch_rows: int) -> Iterator[pd.DataFrame]:
    waiting: list[pd.DataFrame] = []
    room = batch_rows
    for frame in frames:
        while len(frame) >= room:
            waiting.append(frame.iloc[:room])
            frame, room = frame.iloc[room:], batch_rows
            batch, waiting = pd.concat(waiting, ignore_index=True), []
            yield batch
            del batch
        waiting.append(frame)
        room -= len(frame)
    if room < batch_rows:
        yield pd.concat(waiting, ignore_index=True)
