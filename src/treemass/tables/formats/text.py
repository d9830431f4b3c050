"""A column of text as codes into its distinct values, so that each value is looked at once."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from treemass.core.array_types import Indices, Ints, Mask
from treemass.core.doubts import Doubt
from treemass.core.problems import Problem

_SAMPLE = 20_000
_UNTIDY = r"[^!-~ ]|  |^['=]"
_PLAIN_BYTES = bytes(range(ord(" "), ord("~") + 1)).translate(None, b"'=")
_INVISIBLE = r"[\x{200B}\x{200E}\x{200F}\x{202A}-\x{202E}\x{2060}\x{FEFF}\x{00AD}]"


def matching(values: pa.Array, pattern: str) -> Mask:
    return np.asarray(pc.match_substring_regex(values, pattern), dtype=bool)


def in_one_piece(column: pa.ChunkedArray) -> pa.Array:
    """Return the column as one array. Unlike `combine_chunks`, it copies no single chunk."""
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _is_plain(values: pa.Array) -> bool:
    """Return True if one quick look at all the cells' bytes shows that none is `_UNTIDY`."""
    text = bytes(values.buffers()[2] or b"")
    return not text.translate(None, _PLAIN_BYTES) and b"  " not in text


def tidy(values: pa.Array) -> pa.Array:
    """Trim, make every run of spaces one, and undo the marks that keep a cell as text."""
    values = pc.ascii_trim_whitespace(values)
    if _is_plain(values) or not matching(values, _UNTIDY).any():
        return values
    values = pc.replace_substring_regex(values, _INVISIBLE, "")
    values = pc.replace_substring_regex(values, "[‘’]", "'")
    values = pc.replace_substring_regex(values, r"[\s\p{Z}]+", " ")
    values = pc.replace_substring_regex(values, r"""^'([=+\-@ \d].*)$|^="([^"]*)"$""", r"\1\2")
    return pc.ascii_trim_whitespace(pc.utf8_normalize(values, "NFC"))


@dataclass(frozen=True)
class Text:
    """Row i holds `values[codes[i]]`. Blank is empty text. A value may be listed twice."""

    codes: Indices
    values: pa.Array

    @classmethod
    def of(cls, cells: pa.Array) -> "Text":
        if len(cells) > _SAMPLE and len(cells[:_SAMPLE].unique()) > 0.85 * _SAMPLE:
            return cls(np.arange(len(cells)), tidy(cells))  # too few repeats to pay for finding
        encoded = cells.dictionary_encode()
        return cls(encoded.indices.to_numpy(), tidy(encoded.dictionary))

    @classmethod
    def constant(cls, value: str, size: int) -> "Text":
        return cls(np.zeros(size, np.int32), pa.array([value]))

    def __len__(self) -> int:
        return len(self.codes)

    def cells(self, rows: Indices | Mask | None = None) -> pa.Array:
        return self.values.take(self.codes if rows is None else self.codes[rows])

    def doubt(self, problem: Problem, chosen: Mask, header: str | None, rows: Ints) -> Doubt:
        """Return a doubt about the chosen cells. `rows` are the numbers of all the rows."""
        at = np.flatnonzero(chosen)
        return Doubt(problem, header, rows=rows[at], value=self.cells(at))

    def spread(self, chosen_values: Mask) -> Mask:
        """Return which rows hold one of the chosen values."""
        if not chosen_values.any() or chosen_values.all():
            return np.full(len(self), chosen_values.any())
        return chosen_values[self.codes]

    def matches(self, pattern: str) -> Mask:
        return self.spread(matching(self.values, pattern))

    def is_in(self, options: Sequence[str]) -> Mask:
        return self.spread(np.asarray(pc.is_in(self.values, pa.array(options, pa.string()))))

    def filled(self) -> Mask:
        return self.spread(np.asarray(pc.not_equal(self.values, "")))

    def take(self, rows: Indices) -> "Text":
        return Text(self.codes[rows], self.values)

    def compact(self) -> "Text":
        """Return the same text without the values that no row holds."""
        used = np.bincount(self.codes, minlength=len(self.values)) > 0
        return Text((np.cumsum(used) - 1)[self.codes], self.values.filter(used))

    def changed(self, change: Callable[[str], str]) -> "Text":
        return Text(self.codes, pa.array(map(change, self.values.to_pylist()), pa.string()))

    def looked_up(self, lookup: Mapping[str, str]) -> "Text":
        """Replace the values that the lookup has, as they stand or else in lower case."""
        if not lookup:
            return self
        lower = {key.lower(): value for key, value in lookup.items()} | {
            key: value for key, value in lookup.items() if key.islower()
        }
        return self.changed(lambda value: lookup.get(value, lower.get(value.lower(), value)))

    def blanked(self, words: Sequence[str]) -> "Text":
        found = pc.is_in(pc.ascii_lower(self.values), pa.array(words))
        return Text(self.codes, pc.if_else(found, "", self.values))

    def paired(self, other: "Text") -> tuple[Indices, pa.Array, pa.Array]:
        """Return a code for each row's pair of this and `other`, and each pair's two values."""
        size = len(other.values)
        pairs = pa.array(self.codes.astype(np.int64) * size + other.codes).dictionary_encode()
        left, right = np.divmod(pairs.dictionary.to_numpy(), max(size, 1))
        return pairs.indices.to_numpy(), self.values.take(left), other.values.take(right)

    def joined(self, other: "Text", separator: str = " ") -> "Text":
        codes, left, right = self.paired(other)
        between = pc.if_else(pc.or_(pc.equal(left, ""), pc.equal(right, "")), "", separator)
        return Text(codes, pc.binary_join_element_wise(left, right, between))

    def replaced(self, rows: Mask, cells: pa.Array) -> "Text":
        codes = self.codes.astype(np.int64)
        codes[rows] = len(self.values) + np.arange(len(cells))
        return Text(codes, pa.concat_arrays([self.values, cells]))

    def filled_down(self, previous: str) -> "Text":
        """Return the text with each blank filled from above. `previous` is above the first row."""
        source = np.maximum.accumulate(np.where(self.filled(), np.arange(len(self)), -1))
        codes = np.append(self.codes, len(self.values))[source]
        return Text(codes, pa.concat_arrays([self.values, pa.array([previous])]))


def stacked(parts: Sequence[Text]) -> Text:
    if all(part.values is parts[0].values for part in parts):
        return Text(np.concatenate([part.codes for part in parts]), parts[0].values)
    starts = np.cumsum([0, *(len(part.values) for part in parts[:-1])])
    codes = [part.codes + start for part, start in zip(parts, starts, strict=True)]
    return Text(np.concatenate(codes), pa.concat_arrays([part.values for part in parts]))
