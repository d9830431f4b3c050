"""Words for messages and reports. A command may use it before pandas loads."""

import math
from collections.abc import Iterable, Sequence


def counted(count: float, noun: str, plural: str = "") -> str:
    return f"{count:,.0f} {noun if count == 1 else plural or noun + 's'}"


def decimals_for(value: float, digits: int = 3) -> int:
    """Return the decimal places that give `value` this many significant digits."""
    if not value or not math.isfinite(value):
        return 0
    return max(0, digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}")))))


def rounded(value: float, decimals: int | None = None) -> str:
    """Write a number to three significant digits, or to `decimals`. Only 0 is written as 0."""
    if decimals is None:
        decimals = decimals_for(value)
    elif round(value, decimals) == 0:
        decimals = decimals_for(value, 1)
    return f"{value:,.{decimals}f}" if value else "0"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Return a table as lines with aligned columns, never cut short, so that `grep` works."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def listed(words: Iterable[str], last_by: str = "and") -> str:
    *first, last = list(words) or [""]
    return f"{', '.join(first)} {last_by} {last}" if first else last


def some_of(words: Iterable[str], most: int = 3, last_by: str = "and") -> str:
    """Return the first few words as a list in a sentence, which says how many are left."""
    words = list(words)
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return listed(words, last_by)


def cited(cells: Iterable[str], most: int = 3, last_by: str = "and") -> str:
    """Return the first few of the user's headers or cells, each in backticks."""
    return some_of((f"`{cell[:60]}`" for cell in cells), most, last_by)


def share(fraction: float | None) -> str:
    """Write a fraction as a percentage, never rounding a part to 0% or to 100%."""
    if fraction is None or math.isnan(fraction):
        return ""
    if 1e-9 < fraction < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= fraction < 1 - 1e-9 else f"{fraction:,.0%}"
