"""Numbers as people write them. Each distinct cell is read once."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from treemass.core import limits, units
from treemass.core.array_types import Floats
from treemass.core.problems import Problem, about
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.tables.columns.plan import ColumnSource
from treemass.tables.formats.text import Text, matching
from treemass.tables.lexicon import spellings

_PLAIN = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?"
_LOOKALIKES = str.maketrans("−–‐‑－．０１２３４５６７８９", "-----.0123456789")
_STEM_SEPARATOR = r"(?<=[^eE\s])\s*[+;&]\s*|, "
# These may as well be a fraction or a date, so they part stems only where the user says so.
LOOSE_STEM_SEPARATOR = r" ?[/|] ?| and "


def reads_both_ways(mark: str) -> str:
    """Return the pattern of `1,234` or `1.234`."""
    return rf"(^|[^\d.,])[1-9]\d{{0,2}}[{mark}]\d{{3}}($|[^\d.,eE])"


def shows_decimal(mark: str) -> str:
    """Return the pattern of a number in which `mark` can only be the decimal mark."""
    other = "," if mark == "." else "."
    return (
        rf"^[^.,]*\d[{mark}](\d{{1,2}}|\d{{4,}})($|[^\d.,])|^[^\d.,]*(0|\d{{4,}})[{mark}]\d+($|[^\d.,])"
        rf"|\d[{other} ']\d{{3}}[{mark}]\d+$|\d[{other}]\d{{3}}[{other}]\d{{3}}$"
    )


@dataclass(frozen=True)
class Numbers:
    """The numbers in each distinct cell: a row for each, and a column for each stem in it."""

    table: Floats
    faults: dict[Problem, list[int]]  # the distinct cells that cannot be read


def read_numbers(text: Text, source: ColumnSource, unit: str | None, mark: str) -> Numbers:
    """Return the numbers in each distinct cell, taking `mark` as the decimal mark."""
    values = quick = text.blanked(spellings.MISSING_NUMBERS).values
    if mark == "," or INPUT_COLUMNS[source.column].unit == "deg":
        quick = pc.replace_substring_regex(values, r"^([-−]?\d+),(\d+)$", r"\1.\2")
        quick = pc.replace_substring(quick, "−", "-")
    if mark == ",":
        quick = pc.if_else(matching(values, reads_both_ways(".")), "thousands", quick)
    plain, others = _cast(quick)
    plain[np.isin(plain, spellings.MISSING_VALUES)] = np.nan
    times, over = source.ratio(unit)
    stems: dict[int, list[float]] = {}
    faults: dict[Problem, list[int]] = {}
    for index, cell in zip(others.tolist(), values.take(others).to_pylist(), strict=True):
        try:
            stems[index] = _read_cell(cell, mark, source, unit)
        except ValueError as fault:
            faults.setdefault(fault.args[0], []).append(index)
    table = np.full((len(plain), max(map(len, stems.values()), default=1)), np.nan)
    with np.errstate(over="ignore"):
        table[:, 0] = plain * times / over
    for index, numbers in stems.items():
        table[index, : len(numbers)] = numbers
    return Numbers(table, faults)


def _cast(values: pa.Array) -> tuple[Floats, NDArray[np.int64]]:
    """Return the plain numbers, and the positions of the other cells that are not blank."""
    filled = np.asarray(pc.not_equal(values, ""))
    try:
        numbers = pc.if_else(filled, values, None).cast(pa.float64())
    except pa.ArrowInvalid:
        numbers = pc.if_else(matching(values, f"^{_PLAIN}$"), values, None).cast(pa.float64())
    plain = np.array(numbers.to_numpy(zero_copy_only=False))
    unread = filled & ~np.isfinite(plain)
    plain[unread] = np.nan
    return plain, np.flatnonzero(unread)


def _read_cell(cell: str, mark: str, source: ColumnSource, unit: str | None) -> list[float]:
    column = INPUT_COLUMNS[source.column]
    cell = cell.translate(_LOOKALIKES)
    has_stems = column.quantity in ("diameter", "girth") and len(source.positions) == 1
    cell = re.sub(LOOSE_STEM_SEPARATOR, "+", cell) if source.lists_stems else cell
    pieces = re.split(_STEM_SEPARATOR, cell) if has_stems else [cell]
    if len(pieces) > limits.MAX_STEMS_IN_CELL:
        raise ValueError(about("too_many_stems"))
    split = [re.fullmatch(r"(.*?\d\.?) ?([^\d\s.,+-][^+-]*)?", piece) for piece in pieces]
    numbers = []
    for parts in split:
        if not parts or not split[-1]:
            raise ValueError(about("not_a_number"))
        suffix = parts[2] or split[-1][2]
        if suffix and re.fullmatch(r"[eE]\d+", suffix):
            digits, suffix = parts[0], None
        else:
            digits = parts[1]
        own = units.unit_named(suffix) if suffix else None
        if suffix and not (own and units.ratio(own, column.unit)):
            raise ValueError(about("not_a_number"))
        times, over = source.ratio(own or unit)
        number = _number(digits, mark)
        numbers.append(np.nan if number in spellings.MISSING_VALUES else number * times / over)
    return numbers


def _number(digits: str, mark: str) -> float:
    other = "," if mark == "." else "."
    grouped = rf"[+-]?[1-9]\d{{0,2}}([{other} '’]\d{{3}})+([{mark}]\d*)?"
    if re.fullmatch(grouped, digits):
        digits = re.sub(f"[{other} '’]", "", digits)
    if mark == ",":
        digits = digits.replace(",", ".")
    if re.fullmatch(_PLAIN, digits, re.ASCII) and np.isfinite(float(digits)):
        return float(digits)
    if re.fullmatch(r"[+-]?[\d.]+,\d+", digits):
        raise ValueError(about("stray_decimal_comma"))
    raise ValueError(about("not_a_number"))
