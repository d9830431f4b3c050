"""From a file or a frame to its grids. A file's format is told by its content, not its name."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from treemass.core import limits
from treemass.errors import InputError
from treemass.tables.formats.decoding import raw_blocks
from treemass.tables.formats.delimited import text_grid
from treemass.tables.formats.grid import Cells, Grid, cells_of_columns, cells_of_records
from treemass.tables.formats.workbooks import WORKBOOK_MARKS, Workbook
from treemass.tables.spec import TableSpec

_PARQUET_MARK = b"PAR1"
_ROWS_AT_A_TIME = 65_536


def require_file(path: Path) -> None:
    if not path.is_file():
        cause = "is not an ordinary file" if path.exists() else "no such file"
        raise InputError(f"{path}: {cause}.")
    limits.enforce(path.name, path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")


def open_grids(path: Path, name: str, table: TableSpec) -> list[Grid]:
    """Return the file's one grid, or the sheets that `table` names, or every filled sheet."""
    require_file(path)
    try:
        start = next(raw_blocks(path, name), b"")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from error
    if start.startswith(WORKBOOK_MARKS):
        return _sheets(Workbook(_whole(path, name), name), table)
    if table.sheet:
        raise InputError(f"{name}: is not a workbook, so it has no sheets; remove `sheet:`.")
    if start.startswith(_PARQUET_MARK):
        return [_parquet_grid(path, name)]
    return [text_grid(path, name, table)]


def _whole(path: Path, name: str) -> bytes:
    content = bytearray()
    for block in raw_blocks(path, name):
        content += block
        limits.enforce(name, len(content), limits.MAX_WORKBOOK_BYTES, "bytes, unpacked")
    return bytes(content)


def _sheets(book: Workbook, table: TableSpec) -> list[Grid]:
    if table.sheet:
        return [book.grid(book.sheet_named(sheet)) for sheet in table.sheet]
    filled = [grid for grid in map(book.grid, book.visible_sheets) if any(map(any, grid.head))]
    if not filled:
        raise InputError(f"{book.name}: has no visible sheet with anything in it.")
    return filled


def _parquet_grid(path: Path, name: str) -> Grid:
    import pyarrow.parquet as parquet

    floats: set[int] = set()  # known once the header has been read

    def read() -> Iterator[Cells]:
        with path.open("rb") as stream:
            packed = stream.read(4) != _PARQUET_MARK
        try:
            file = parquet.ParquetFile(pa.BufferReader(_whole(path, name)) if packed else path)
            groups = map(file.metadata.row_group, range(file.num_row_groups))
            size = sum(group.total_byte_size for group in groups)
            limits.enforce(name, size, limits.MAX_FILE_BYTES, "bytes, unpacked")
            limits.enforce(name, file.metadata.num_rows, limits.MAX_ROWS, "rows")
            types = enumerate(file.schema_arrow.types)
            floats.update(
                at for at, kind in types if pa.types.is_floating(kind) or pa.types.is_decimal(kind)
            )
            yield cells_of_records([file.schema_arrow.names], 1, name)
            row = 2
            for batch in file.iter_batches(_ROWS_AT_A_TIME):
                yield cells_of_columns([_as_text(column) for column in batch.columns], row)
                row += len(batch)
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"{name}: cannot be read as parquet ({error}).") from error

    return Grid(name, read, true_numbers=floats)


def frame_grid(frame: pd.DataFrame, name: str) -> tuple[Grid, str]:
    """A frame as a grid, with its header as row 1, and the SHA-256 of its cells."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    headers = [str(header) for header in frame.columns]
    columns = [_series_as_text(frame.iloc[:, position]) for position in range(len(headers))]
    written = pa.BufferOutputStream()
    arrow_csv.write_csv(pa.table(columns, names=headers).combine_chunks(), written)

    def read() -> Iterator[Cells]:
        yield cells_of_records([headers], 1, name)
        for start in range(0, len(frame), _ROWS_AT_A_TIME):
            part = [column[start : start + _ROWS_AT_A_TIME] for column in columns]
            yield cells_of_columns(part, start + 2)

    floats = {at for at, kind in enumerate(frame.dtypes) if kind.kind == "f"}
    return Grid(name, read, true_numbers=floats), hashlib.sha256(written.getvalue()).hexdigest()


def _series_as_text(series: pd.Series) -> pa.Array:
    try:
        column = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):  # a mix of numbers and text
        column = pa.array(series.astype("str"), from_pandas=True)
    return _as_text(column.combine_chunks() if isinstance(column, pa.ChunkedArray) else column)


def _as_text(column: pa.Array) -> pa.Array:
    try:
        return pc.fill_null(column.cast(pa.string()), "")
    except pa.ArrowException:  # lists, geometries and the like, which no measurement is
        return pc.if_else(column.is_valid(), f"({column.type})", "")
