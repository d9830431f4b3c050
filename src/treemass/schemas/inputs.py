"""The schemas of what users give us: inventories, harvests and tables of plots."""

from collections.abc import Iterator, Mapping
from functools import cache

import pandas as pd
import pandera.pandas as pa

from treemass.core.array_types import Floats, Ints
from treemass.core.problems import about
from treemass.core.vocabulary import COLUMNS, INPUT_COLUMNS, PLOT_KEYS, SIZE_COLUMNS, Column
from treemass.schemas.building import (
    column_of,
    needs_one_of,
    refuse,
    refuse_pair,
    refuse_repeats,
    schema_of,
)
from treemass.schemas.fields import PLACE_IN_INPUT, PROBLEM_FIELDS, TableField
from treemass.schemas.validation import failures
from treemass.taxa.groups import GROWTH_HABITS, OTHER_HABITS

_LARGEST_OF_QUANTITY = {"diameter": 1000, "girth": 3200, "length": 130, "mass": 5e6, "area": 1e9}
_RANGES = {
    "latitude_deg": (-90, 90),
    "longitude_deg": (-180, 360),
    "temperature_c": (-60, 60),
    "carbon_pct": (0, 100),
    "n_plants": (0, 1e6),
    "measured_at_cm": (0, 1000),
    "basal_area_height_cm": (0, 1000),
    "class_width_cm": (0, 1000),
    "basal_area_factor": (0, 100),
    "plot_length_m": (0, 1e6),
    "plot_width_m": (0, 1e6),
    "plot_radius_m": (0, 1e6),
}
_ABOVE_ZERO = (
    *("plot_area_ha", "stratum_area_ha", "plot_length_m", "plot_width_m", "plot_radius_m"),
    "basal_area_factor",
)

_ALLOWED = {
    "status": ("live", "dead"),
    "growth_habit": (*GROWTH_HABITS, *OTHER_HABITS),
    "spacing": ("close", "open"),
}
_VISIT = (*PLOT_KEYS, "census", "size_class")
_STAND_MASSES = ("agb_t_ha", "total_t_ha")

# The reader only warns of this, as one bad mass must not hold up the fits to the other trees.
_NEGATIVE_MASS = "A mass cannot be negative."

# (the part, the whole that it cannot exceed, the message)
_PARTS = (
    ("crown_base_m", "height_m", "The crown base is above the top of the plant."),
    ("crown_length_m", "height_m", "The crown is longer than the plant is tall."),
    ("min_diameter_cm", "max_diameter_cm", "The size class starts above its end."),
    ("plot_area_ha", "stratum_area_ha", "The plot is larger than its stratum."),
)
_PART_CHECKS = [
    refuse_pair(about("size_over_whole").but(message), part, whole, lambda a, b: a > b + 1e-9)
    for part, whole, message in _PARTS
]


def field_of(column: Column) -> TableField:
    """Return a column of the vocabulary as the field of a table."""
    allowed = _ALLOWED.get(column.name, ())
    return TableField(
        column.name, "text" if column.is_text else "number", column.unit, column.meaning, allowed
    )


def _range_checks(column: Column) -> Iterator[pa.Check]:
    low, high = _RANGES.get(column.name, (0, _LARGEST_OF_QUANTITY.get(column.quantity, 1e9)))
    most = f"{high:,.0f} {column.unit}".strip()
    too_high = about("impossible_value").but(
        f"This is over {most}, which is impossible. Check the unit."
    )
    yield refuse(too_high, lambda values: values > high)
    if column.name in _ABOVE_ZERO:
        yield refuse(
            about("impossible_value").but("This must be above zero."), lambda values: values <= 0
        )
    else:
        too_low = f"This cannot be below {low}." if low else "This cannot be negative."
        problem = about("impossible_value").but(
            _NEGATIVE_MASS if column.quantity == "mass" else too_low
        )
        yield refuse(problem, lambda values: values < low)


@cache
def _column(name: str) -> pa.Column:
    column = INPUT_COLUMNS[name]
    checks = None if column.is_text else list(_range_checks(column))
    return column_of(field_of(column), required=False, checks=checks)


def _input_schema(name: str, description: str, *checks: pa.Check) -> pa.DataFrameSchema:
    """Return a schema in which any column may be absent, and the user may add others."""
    columns = {name: _column(name) for name in COLUMNS}
    columns |= {field.name: column_of(field, required=False) for field in PLACE_IN_INPUT.values()}
    return pa.DataFrameSchema(columns, [*checks, *_PART_CHECKS], name=name, description=description)


@cache
def inventory() -> pa.DataFrameSchema:
    return _input_schema(
        "inventory",
        "A row for each stem and census, or for each stand",
        needs_one_of([*SIZE_COLUMNS, "agb_t_ha", "component"], "size, such as dbh_cm"),
        refuse_repeats([*_VISIT, "tree", "stem"], among=["tree", "stem"]),
    )


@cache
def harvest() -> pa.DataFrameSchema:
    masses = [name for name, column in COLUMNS.items() if column.quantity == "mass"]
    return _input_schema(
        "harvest",
        "A row for each weighed plant, stem or load",
        needs_one_of([*SIZE_COLUMNS, *_STAND_MASSES, "component"], "size, such as dbh_cm"),
        needs_one_of([*masses, *_STAND_MASSES], "mass, such as agb_kg"),
    )


@cache
def plots() -> pa.DataFrameSchema:
    return _input_schema(
        "plots",
        "A row for each plot, census and size class, empty plots included",
        refuse_repeats(_VISIT),
    )


@cache
def problems() -> pa.DataFrameSchema:
    return schema_of(
        "problems",
        "Errors, warnings and notes, each with its place in the input",
        PROBLEM_FIELDS.values(),
        filled=["severity", "message", "code"],
        optional=["effect"],
    )


def impossible_values(values: Mapping[int, tuple[str, Floats]]) -> list[tuple[int, str, Ints]]:
    """Check the cells of a sheet, in which several columns may give one of the vocabulary.

    `values` holds, under a key for each, the vocabulary's name and the numbers. What comes back
    is the key, the message and the positions of each failure.
    """
    schema = pa.DataFrameSchema({str(key): _column(name) for key, (name, _) in values.items()})
    table = pd.DataFrame({str(key): pd.Series(numbers) for key, (_, numbers) in values.items()})
    found = (each for each in failures(table, schema) if each.problem.message != _NEGATIVE_MASS)
    return [(int(each.column or 0), each.problem.message, each.positions) for each in found]


def impossible_pairs(numbers: Mapping[str, Floats]) -> list[tuple[str, str, Ints]]:
    """Return the column, message and positions of each part that exceeds its whole."""
    found = failures(pd.DataFrame(numbers, copy=False), pa.DataFrameSchema(checks=_PART_CHECKS))
    return [(each.column or "", each.problem.message, each.positions) for each in found]
