"""Numbering the distinct combinations of some columns, as a `groupby` would, but quickly."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from treemass.core.array_types import Indices, Ints, Mask

# A table with a place for every possible key beats hashing, while it is this small.
_MOST_KEYS_PER_ROW = 4


def group_codes(*codes: Indices) -> tuple[Ints, Ints]:
    """Return a group number for each combination of `codes`, and where each group first occurs.

    Groups are numbered in order of first appearance. Codes must not be negative.
    """
    return _numbered(*_as_one_key(codes))


def _as_one_key(codes: Sequence[Indices]) -> tuple[Ints, int]:
    """Return a number for each combination of codes, and a number that they are all below."""
    key, n_keys = np.zeros(len(codes[0]), dtype=np.int64), 1
    for code in codes:
        if (size := int(code.max(initial=0)) + 1) == 1:
            continue
        outgrows_table = n_keys <= _MOST_KEYS_PER_ROW * len(key) < n_keys * size
        if outgrows_table or n_keys * size >= 2**62:
            key, first = _numbered(key, n_keys)
            n_keys = len(first)
        key *= size
        key += code
        n_keys *= size
    return key, n_keys


def _numbered(key: Ints, n_keys: int) -> tuple[Ints, Ints]:
    if n_keys > _MOST_KEYS_PER_ROW * len(key):
        group = pd.factorize(key)[0].astype(np.int64, copy=False)
        return group, np.flatnonzero(np.diff(np.maximum.accumulate(group), prepend=-1))
    position = np.arange(len(key), dtype=np.min_scalar_type(len(key)))
    of_key = np.full(n_keys, len(key), dtype=position.dtype)
    np.minimum.at(of_key, key, position)
    first = np.flatnonzero(of_key[key] == position)
    of_key[key[first]] = position[: len(first)]
    return of_key[key].astype(np.int64), first


def group_rows(frame: pd.DataFrame, keys: Sequence[str]) -> tuple[Ints, Ints]:
    """Return each row's group by these columns, and the first row of each group."""
    return group_codes(*_codes_of(frame, keys))


def repeated_rows(frame: pd.DataFrame, keys: Sequence[str]) -> Mask:
    """Return the rows that equal an earlier one in these columns."""
    return pd.Index(_as_one_key(_codes_of(frame, keys))[0]).duplicated()


def _codes_of(frame: pd.DataFrame, keys: Sequence[str]) -> list[Indices]:
    """Return for each column a number for each distinct value, and 0 where there is none."""
    columns = (frame[key].array for key in keys)
    codes = (c.codes if isinstance(c, pd.Categorical) else c.factorize()[0] for c in columns)
    return [np.add(each, 1, dtype=np.int64) for each in codes] or [np.zeros(len(frame), np.int64)]


def rising_order(group: Indices) -> Ints:
    """Return the positions that sort the groups, keeping the members of each in their order."""
    # Numpy sorts 16-bit numbers ten times as fast as wider ones.
    is_narrow = group.min(initial=0) >= -(2**15) and group.max(initial=0) < 2**15
    return np.argsort(group.astype(np.int16) if is_narrow else group, kind="stable")


def positions_by_group(group: Indices) -> Iterator[tuple[int, Ints]]:
    """Yield each group's number, in rising order, with the positions of its members."""
    if len(group) == 0:
        return
    lowest = int(group.min())
    order, ends = rising_order(group), np.cumsum(np.bincount(group - lowest))
    starts = np.append(0, ends[:-1])
    for at in np.flatnonzero(ends > starts).tolist():
        yield at + lowest, order[starts[at] : ends[at]]
