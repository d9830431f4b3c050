"""Numbers and names as a reader wants them."""

import math
import re

from markupsafe import Markup, escape

from treemass.core.column_names import name_of as name_of
from treemass.core.vocabulary import COLUMNS
from treemass.core.wording import counted as counted
from treemass.core.wording import decimals_for as decimals_for
from treemass.core.wording import listed as listed
from treemass.core.wording import rounded
from treemass.core.wording import share as share

MINUS = "−"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SMALLEST_PLAIN, _LARGEST_PLAIN = 1e-5, 1e12
# XML forbids these, and a page has no use for them.
_CONTROL_CODES = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]")

MASSES = {"co2e": "CO₂-e", "carbon": "Carbon", "total": "Total biomass"}
MASSES |= {"agb": "Above ground", "bgb": "Below ground"}
SOURCES = {"printed": "Printed equations alone", "treemass": "treemass's own fits"}
SOURCES |= {"own": "Your own equations"}


def is_missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def number(value: float | None, digits: int = 3, decimals: int | None = None) -> str:
    """Write a number for a page. Only zero is shown as zero, whatever `decimals` asks."""
    if value is None or math.isnan(value):
        return ""
    if math.isinf(value):
        return "∞" if value > 0 else f"{MINUS}∞"
    if value and not _SMALLEST_PLAIN <= abs(value) < _LARGEST_PLAIN:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{float(mantissa):g} × {power_of_ten(int(exponent))}".replace("-", MINUS)
    decimals = decimals_for(value, digits) if decimals is None else decimals
    return rounded(value, decimals).replace("-", MINUS)


def short(value: float | None, digits: int = 4) -> str:
    """Write a number as `number` does, but without zeros at the end."""
    text = number(value, digits)
    return text.rstrip("0").rstrip(".") if "." in text and "×" not in text else text


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def limits(low: float | None, high: float | None, decimals: int) -> str:
    if is_missing(low) or is_missing(high):
        return ""
    return f"{number(low, decimals=decimals)} to {number(high, decimals=decimals)}"


def percent(value_pct: float | None, decimals: int = 1, *, signed: bool = False) -> str:
    if value_pct is None or math.isnan(value_pct):
        return ""
    shown = round(value_pct, decimals) + 0.0  # adding zero turns −0 into 0
    return f"{shown:{'+' if signed and shown else ''},.{decimals}f}%".replace("-", MINUS)


def p_value(value: float | None) -> str:
    if value is None or math.isnan(value):
        return ""
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def spoken(key: str) -> str:
    return sentence_case(key.replace("_", " "))


def printable(text: str) -> str:
    return _CONTROL_CODES.sub("\ufffd", text)


def prose(text: str | None) -> Markup:
    """Return escaped text, with words in backticks set as code."""
    typeset = re.sub(r"(?:^|(?<= ))-(?=\d)", MINUS, (text or "").replace("CO2-e", "CO₂-e"))
    return Markup(re.sub(r"`([^`<>]+)`", r"<code>\1</code>", str(escape(typeset))))


def unit_text(unit: str) -> str:
    return "" if unit == "ratio" else unit.replace("m2", "m²").replace("m3", "m³")


def axis_label(column: str) -> str:
    unit = unit_text(COLUMNS[column].unit) if column in COLUMNS else ""
    return sentence_case(name_of(column)) + (f" ({unit})" if unit else "")


def place_name(locator: str) -> str:
    """Spell out a place in a paper: `t2` is Table 2, `a1` Table A1 and `app3` Appendix 3."""
    words = {"t": "Table ", "a": "Table A", "app": "Appendix ", "fig": "Figure "}
    found = re.fullmatch(r"(t|a|app|fig)(\d+\w?)", locator)
    return words[found[1]] + found[2] if found else spoken(locator)


def file_size(size_bytes: int) -> str:
    if size_bytes < 1_000_000:
        return f"{max(1, round(size_bytes / 1000))} kB"
    return f"{short(size_bytes / 1e6, 2)} MB"
