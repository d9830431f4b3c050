"""The schemas of an estimate's tables: which columns each has, and what must hold between them."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pa

from treemass.core.problems import about
from treemass.schemas.building import ROUNDING, refuse, refuse_repeats, schema_of
from treemass.schemas.equations import EQUATION_FIELDS
from treemass.schemas.estimate_fields import (
    ESTIMATE_FIELDS,
    FILES,
    PARTS,
    SIZES_ALWAYS,
    SIZES_IF_GIVEN,
)
from treemass.schemas.fields import PROBLEM_FIELDS


def _each(template: str, names: str) -> str:
    return " ".join(template.format(name) for name in names.split())


_LIVE = "agb bgb total carbon co2e"
_PER_HA = _each("{0}_t_ha {0}_t_ha_lo {0}_t_ha_hi", f"{_LIVE} dead_agb")
_TONNES = _each("{0}_t {0}_t_lo {0}_t_hi", f"{_LIVE} dead_agb")
_COUNTS = "n_trees n_dead n_stems n_unestimated n_stems_unmeasured rows_skipped"
_SHARES = _each("{0}_share_generic {0}_share_converted {0}_share_extrapolated", "agb bgb")
_SHARES += " " + _each("{0}_share_printed {0}_share_treemass {0}_share_own", "agb bgb")
_SHARES += " agb_share_no_diameter agb_share_reported"
_OF_PLOTS = f"""{_COUNTS} trees_ha basal_area_m2_ha basal_area_height_cm agb_share_in_basal_area
    {_PER_HA} {_SHARES} listed_agb_t listed_total_t reported_agb_t_ha"""
_OF_MEANS = f"""n_plots n_plots_left_out {_OF_PLOTS} {_each("{}_t_ha_se", f"{_LIVE} dead_agb")}
    sampling_error_included"""
_OF_PLANTS = """file row site stratum plot census species accepted_name name_match agb_equation_id
    agb_level agb_reason bgb_equation_id bgb_level flags"""
_BREAKDOWN = (
    f"n_live_trees trees_ha {_each('{}_t_ha', _LIVE)} agb_share listed_agb_t listed_total_t"
)
_OF_TREES = f"""{_OF_PLANTS} tree status n_stems diameter_cm diameter_height_cm trees_ha
    {_each("{}_kg", f"{_LIVE} dead_agb reported_agb {' '.join(PARTS)}")} dead_share_left
    {" ".join([*SIZES_ALWAYS, *SIZES_IF_GIVEN])} agb_conversion_id bgb_conversion_id"""
_VISIT, _SCOPE = "site stratum plot census", "scope site stratum census"

# For each table: the columns that tell its rows apart, and its other columns.
_LAYOUTS = {
    "trees": ("", _OF_TREES),
    "plots": (_VISIT, f"plot_area_ha {_OF_PLOTS} latitude_deg longitude_deg"),
    "sites": ("site census", _OF_MEANS),
    "strata": ("stratum census", f"{_OF_MEANS} area_ha {_TONNES}"),
    "estate": ("census", f"{_OF_MEANS} area_ha {_TONNES}"),
    "listed": ("census", f"{_COUNTS} {_TONNES} {_SHARES} reported_agb_t"),
    "stands": ("", f"{_OF_PLANTS} agb_t_ha bgb_t_ha total_t_ha"),
    "species": ("census species", _BREAKDOWN),
    "size_classes": (
        "census diameter_height_cm diameter_from_cm",
        f"diameter_below_cm {_BREAKDOWN}",
    ),
    "components": (f"{_SCOPE} component", "mass_t_ha mass_t mass_t_ha_se agb_share_covered"),
    "levels": (f"{_SCOPE} level", "agb_t_ha agb_t difference_pct agb_share_covered"),
    "change": (
        "scope site stratum plot census_from census_to",
        f"""years paired n_plots n_unestimated_from n_unestimated_to agb_from_t_ha agb_to_t_ha
        {_each("{0} {0}_lo {0}_hi", _each("{0}_change_t_ha {0}_change_t_ha_yr", _LIVE))}
        area_ha co2e_change_t co2e_change_t_lo co2e_change_t_hi sampling_error_included
        {_each("agb_{}_t_ha", "growth recruits deaths untracked missed equation_step")}
        n_survivors n_recruits n_deaths n_missed n_equation_changed
        bgb_equation_step_t_ha n_bgb_equation_changed""",
    ),
    "uncertainty": (
        f"{_SCOPE} quantity",
        f"""mass_t_ha mass_t
        {_each("{}_sd_pct", "residual measurement site coefficients sampling combined")}""",
    ),
    "precision": (
        _SCOPE,
        """n_plots total_t_ha total_t_ha_se confidence target_pct cv_pct
        probable_limit_of_error_pct plots_needed""",
    ),
    "next_steps": ("site census action n_added", "agb_width_pct trees_to_fell"),
    "equations": (
        "equation_id role ladder_level",
        "n_uses mass_share site_sd_used residual_borrowed",
    ),
    "trail": ("", f"{_OF_TREES} stems"),
    "flags": ("flag", "n_flagged meaning"),
    "problems": ("", " ".join(PROBLEM_FIELDS)),
}
ESTIMATE_TABLES = tuple(_LAYOUTS)
_NEVER_EMPTY = ("scope", "status", "equation_id", "flag", "severity", "message", *_COUNTS.split())


@cache
def estimate_schema(table: str) -> pa.DataFrameSchema:
    """Return the schema of one of `ESTIMATE_TABLES`."""
    key, others = (names.split() for names in _LAYOUTS[table])
    fields = {name: ESTIMATE_FIELDS[name] for name in (*key, *others)}
    checks = list(_checks_across(list(fields)))
    if table == "equations":
        fields = fields | EQUATION_FIELDS
    if table in ("trees", "trail"):
        checks.append(refuse_repeats([*_VISIT.split(), "tree"], among=["tree"]))
    description = FILES.get(f"{table}.csv") or FILES[f"{table}.parquet"]
    return schema_of(
        table,
        description,
        fields.values(),
        key=key,
        filled=_NEVER_EMPTY,
        optional=["file", *SIZES_IF_GIVEN, "effect"],
        checks=checks,
    )


def _checks_across(names: Sequence[str]) -> Iterator[pa.Check]:
    for name in names:
        if f"{name}_lo" in names:
            yield _within_limits(name)
        if name.startswith("total_") and not name.endswith(("_lo", "_hi", "_se")):
            if name.replace("total", "bgb") in names:
                yield _pools_add_up(name)
        elif name.removesuffix("_kg") in PARTS:
            yield _part_of_plant(name)


def _values(table: pd.DataFrame, *names: str) -> Iterator[Any]:
    return (table[name].to_numpy(np.float64) for name in names)


def _exceeds(larger: Any, smaller: Any) -> Any:
    return larger - smaller > ROUNDING * (1 + np.abs(smaller))


def _within_limits(name: str) -> pa.Check:
    def is_outside(table: pd.DataFrame) -> Any:
        value, low, high = _values(table, name, f"{name}_lo", f"{name}_hi")
        return _exceeds(low, value) | _exceeds(value, high)

    return refuse(about("outside_its_limits"), is_outside, name)


def _pools_add_up(name: str) -> pa.Check:
    def misses(table: pd.DataFrame) -> Any:
        total, above, below = _values(
            table, name, *(name.replace("total", p) for p in ("agb", "bgb"))
        )
        return _exceeds(total, above + below) | _exceeds(above + below, total)

    return refuse(about("pools_miss_total"), misses, name)


def _part_of_plant(name: str) -> pa.Check:
    return refuse(
        about("part_over_plant"), lambda table: _exceeds(*_values(table, name, "agb_kg")), name
    )
