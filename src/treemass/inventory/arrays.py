"""Small operations on whole columns that the rest of the package shares."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from treemass.core.array_types import Floats, Ints

_GRID = 2.0**16


def round_for_sums(values: Floats) -> Floats:
    """Round to multiples of 2⁻¹⁶, which add up exactly (to 10¹¹) and so alike in any order.

    Round whatever a block adds up across plots, or the result depends on the number of shards.
    """
    return np.rint(values * _GRID) / _GRID


def sum_by(group: Ints, values: ArrayLike, size: int) -> Floats:
    """Return the sum of `values` in each of `size` groups, numbered from 0."""
    return np.bincount(group, np.asarray(values, np.float64), size).astype(np.float64, copy=False)


def ratio(numerator: ArrayLike, denominator: ArrayLike, otherwise: float = np.nan) -> Floats:
    """Divide, and return `otherwise` where the denominator is 0."""
    top, bottom = np.asarray(numerator, np.float64), np.asarray(denominator, np.float64)
    with np.errstate(all="ignore"):
        return np.where(bottom != 0, top / bottom, otherwise)


def text_codes(frame: pd.DataFrame, column: str) -> tuple[Ints, list[str]]:
    """Return each row's code, and the sorted labels. Code 0 is a missing or empty label."""
    if column not in frame:
        return np.zeros(len(frame), dtype=np.int64), [""]
    codes, distinct = pd.factorize(frame[column])
    rank, labels = pd.factorize(distinct.astype("str").append(pd.Index([""])), sort=True)
    return rank.astype(np.int64)[codes], labels.to_numpy().tolist()


def numbers(frame: pd.DataFrame, column: str) -> Floats:
    """Return a column as floats, all NaN if the frame lacks it."""
    if column not in frame:
        return np.full(len(frame), np.nan)
    return frame[column].to_numpy(dtype=np.float64, na_value=np.nan)


def categorical(codes: NDArray[np.integer], labels: Sequence[str | None]) -> pd.Categorical:
    """Return `labels[codes]` as a categorical. Labels may repeat; an empty one is missing."""
    distinct = sorted({label for label in labels if label})
    place: dict[str | None, int] = {label: index for index, label in enumerate(distinct)}
    narrow = np.min_scalar_type(-len(labels) - 1)
    recoded = np.array([place.get(label, -1) for label in labels], dtype=narrow).take(codes)
    return pd.Categorical.from_codes(recoded, pd.Index(distinct, dtype="str"), validate=False)
