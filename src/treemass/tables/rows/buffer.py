"""Where rows wait, as codes and numbers, until the checks that span the whole table are done."""

import tempfile
import weakref
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from treemass.core.array_types import Floats, Indices, Ints, Mask
from treemass.core.runner import split_lines
from treemass.core.vocabulary import COLUMNS, STEM_COLUMNS
from treemass.tables.formats.text import Text
from treemass.tables.rows.places import BAND, PLACE_LABELS, PLACE_NUMBERS
from treemass.tables.rows.reshape import StemRows

Part = dict[str, Any]  # the columns of one block of rows
BLANK = -1
_TAGS = ("tree", "stem", "record_id")  # too many different values to be worth coding


class Codebook:
    """The labels of one column, numbered in the order in which they turn up."""

    def __init__(self) -> None:
        self.labels = pa.array([], pa.string())

    def encode(self, text: Text) -> NDArray[np.int32]:
        found = pc.index_in(text.values, self.labels)
        numbers = np.array(found.fill_null(BLANK), np.int32)
        new = (numbers == BLANK) & np.asarray(pc.not_equal(text.values, ""))
        if new.any():
            added = text.values.filter(new).dictionary_encode()
            numbers[new] = len(self.labels) + added.indices.to_numpy()
            self.labels = pa.concat_arrays([self.labels, added.dictionary])
        return numbers[text.codes]

    def decode(self, codes: Indices) -> pd.Series:
        cells = self.labels.take(pa.array(codes, mask=codes == BLANK))
        return pd.Series(cells.to_pandas(), dtype="str")


class RowBuffer:
    """Holds rows in memory, or in a nameless temporary file that no crash leaves behind.

    `add` each block, run the checks over `parts`, say what to `keep`, and then take the `frames`.
    Beside its own columns a row has its `line`, its `place` (see `rows.places`), and `bare`,
    which is true if the row says nothing of any plant.
    """

    def __init__(self, class_limits_cm: Floats, on_disk: bool) -> None:
        self.codebooks: dict[str, Codebook] = defaultdict(Codebook)
        self._columns: set[str] = set()
        self._class_limits_cm = class_limits_cm
        self._place_hashes = pd.Index([], dtype=np.uint64)
        self._places: list[pd.DataFrame] = []
        self._parts: list[Part] = []
        self._file = tempfile.TemporaryFile() if on_disk else None  # noqa: SIM115
        if self._file:
            weakref.finalize(self, self._file.close)

    def add(self, block: StemRows, bare: Mask, first_line: int) -> None:
        part: Part = {"line": block.rows + first_line, "bare": bare, **block.numbers}
        for name, text in block.labels.items():
            if name in _TAGS:
                tags = pc.if_else(pc.equal(text.values, ""), None, text.values)
                part[name] = tags.take(text.codes)
            else:
                part[name] = self.codebooks[name].encode(text)
        place = {name: part.pop(name) for name in (*PLACE_LABELS, *PLACE_NUMBERS) if name in part}
        if len(self._class_limits_cm):
            place[BAND] = self._bands(block)
        self._columns |= part.keys() & COLUMNS.keys()
        part["place"] = self._place_numbers(pd.DataFrame(place, range(len(block)), copy=False))
        self._parts.append({name: self._stored(column) for name, column in part.items()})

    def _bands(self, block: StemRows) -> Floats:
        """Return the highest class limit that each stem reaches, by DBH or else another size."""
        diameter_cm = np.full(len(block), np.nan)
        in_order = sorted(STEM_COLUMNS, key=lambda name: COLUMNS[name].measured_at_cm != 130)
        for name in (name for name in in_order if name in block.numbers):
            values = block.numbers[name] / (np.pi if COLUMNS[name].quantity == "girth" else 1)
            diameter_cm = np.where(np.isnan(diameter_cm) & (values > 0), values, diameter_cm)
        reached = np.searchsorted(self._class_limits_cm, diameter_cm.round(9), side="right")
        bands = np.append(-1, self._class_limits_cm)[reached]
        return np.where(np.isnan(diameter_cm), np.nan, bands)

    def _place_numbers(self, places: pd.DataFrame) -> NDArray[np.int32]:
        # The names count too, as the files of one data set may have different columns.
        named = places.assign(names=zlib.crc32(" ".join(places.columns).encode()))
        codes, hashes = pd.util.hash_pandas_object(named, index=False).factorize()
        distinct = pd.Index(hashes)
        is_new = self._place_hashes.get_indexer(distinct) < 0
        examples = np.empty(len(distinct), np.int64)
        examples[codes] = np.arange(len(codes))
        self._places.append(places.take(examples[is_new]))
        self._place_hashes = self._place_hashes.append(distinct[is_new])
        return self._place_hashes.get_indexer(distinct).astype(np.int32).take(codes)

    def places(self) -> pd.DataFrame:
        """Return each distinct place, in the order of their numbers."""
        places = pd.concat(self._places, ignore_index=True)
        for name in (name for name in PLACE_LABELS if name in places):
            codes = places[name].fillna(BLANK).to_numpy(np.int64)
            places[name] = self.codebooks[name].decode(codes)
        return places if BAND in places else places.assign(**{BAND: np.nan})

    def parts(self, names: Collection[str]) -> Iterator[Part]:
        """Yield each block with those of the named columns that it has."""
        for part in self._parts:
            yield {name: self._loaded(part[name]) for name in names if name in part}

    def _stored(self, column: Any) -> Any:
        if self._file is None:
            return column
        batch = pa.record_batch([column], names=["column"])
        start = self._file.seek(0, 2)
        size = self._file.write(batch.serialize())
        return start, size, batch.schema, isinstance(column, np.ndarray)

    def _loaded(self, kept: Any) -> Any:
        if self._file is None:
            return kept
        start, size, schema, is_numpy = kept
        self._file.seek(start)
        column = pa.ipc.read_record_batch(pa.py_buffer(self._file.read(size)), schema).column(0)
        return column.to_numpy(zero_copy_only=False) if is_numpy else column

    def keep(self, places: pd.DataFrame, is_empty: Mask, bad_lines: Ints, files: list[str]) -> int:
        """Set what is known of each place and which rows to drop. Return how many are left."""
        self._is_empty, self._bad_lines = is_empty, bad_lines
        self._by_place = {
            name: pd.Categorical(values) if COLUMNS[name].is_text else values.to_numpy(np.float64)
            for name, values in ((str(n), v) for n, v in places.items())
            if name not in self._columns
        }
        self._by_code = {
            name: pd.Categorical(book.decode(np.append(np.arange(len(book.labels)), BLANK)))
            for name, book in self.codebooks.items()
            if name in self._columns
        }
        self._files = pd.Categorical(pd.Series(files, dtype="str"))
        self._names = [name for name in COLUMNS if name in self._columns or name in self._by_place]
        return sum(int(self._kept(part).sum()) for part in self.parts(["place", "line"]))

    def _kept(self, part: Part) -> Mask:
        return np.asarray(~self._is_empty[part["place"]] & ~np.isin(part["line"], self._bad_lines))

    def columns_only(self) -> pd.DataFrame:
        return self._frame({"line": np.empty(0, np.int64), "place": np.empty(0, np.int32)})

    def frames(self) -> Iterator[pd.DataFrame]:
        """Yield the rows that are kept. Every frame has the same columns and categories."""
        for part in self.parts(["place", "line", *self._names]):
            if not (kept := self._kept(part)).all():
                part = {name: column.take(np.flatnonzero(kept)) for name, column in part.items()}
            yield self._frame(part)

    def _frame(self, part: Part) -> pd.DataFrame:
        files, rows = split_lines(part["line"])
        columns = {name: self._column(name, part, len(rows)) for name in self._names}
        columns["row"] = rows
        if len(self._files) > 1:
            columns["file"] = self._files.take(files)
        return pd.DataFrame(columns, copy=False)

    def _column(self, name: str, part: Part, size: int) -> object:
        if name in self._by_place:
            return self._by_place[name].take(part["place"])
        if name in self._by_code:
            return self._by_code[name].take(part.get(name, np.full(size, BLANK)))
        if name in _TAGS:
            return pd.array(part.get(name, pa.nulls(size, pa.string())), dtype="str")
        return np.require(part[name], requirements="W") if name in part else np.full(size, np.nan)
