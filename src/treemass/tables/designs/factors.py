"""Rows that say for themselves how much of a hectare they stand for.

A prism or wedge point has a basal area factor, and other samples may give each row its plants per
hectare. Either figure may also merely describe a plot that has an area.
"""

import re
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from treemass.core.doubts import Doubt, Doubts, ignoring, in_unit, reading
from treemass.core.problems import about
from treemass.core.vocabulary import PLOT_AREAS, PLOT_KEYS, STEM_SIZES
from treemass.tables.columns.plan import ColumnSource
from treemass.tables.designs.sheet import PlannedSheet
from treemass.tables.lexicon import says
from treemass.tables.lexicon.headers import meaning_of

FACTOR = "basal_area_factor"
_LEAST_IMPERIAL_FACTOR = 10  # prisms in ft²/acre are usually of 10, 20 or 40
_LARGEST_BIOMASS_EXPANSION = 3
_LARGEST_PLOT_HA = 2
_MOST_CHOICES = 3


def read_plants_per_ha(sheet: PlannedSheet) -> Doubts:
    """Read a column of plants per hectare as each row's own, if that is what it seems to be."""
    for source in sheet.sources("expansion_factor"):  # beside a volume, it is one for biomass
        is_of_stems = not source.declared and not sheet.sources("volume_m3_ha")
        if is_of_stems and _numbers(sheet, source).max() > _LARGEST_BIOMASS_EXPANSION:
            sheet.read(instead_of=source)
    if sheet.sources("trees_ha", FACTOR) or not sheet.sources(*STEM_SIZES, "height_m"):
        return
    for at in sheet.unread("header_of_an_expansion", "header_of_a_density"):
        unit = "1/acre" if says(sheet.words(at), "per_acre") else "1/ha"
        source = sheet.source_at(at, "trees_ha", unit)
        numbers = _numbers(sheet, source)
        is_named = says(sheet.words(at), "header_of_an_expansion") or source.header == "trees_ha"
        varies = (numbers.groupby(_plots(sheet)).nunique() > 1).any()
        if numbers.notna().any() and (is_named or varies):
            if sheet.sources(*PLOT_AREAS):
                yield _factor_or_area(source)
            else:
                sheet.read(source)
            return


def read_area_in_title(sheet: PlannedSheet) -> Doubts:
    """Read a plot's area or radius from above the header, as in `Plot radius (m): 12.6`."""
    if sheet.sources(FACTOR, *PLOT_AREAS):
        return
    layout, found = sheet.plan.layout, []
    for row, cells in enumerate(sheet.grid.head, start=1):
        parts = [part.strip() for cell in cells for part in cell.split(":") if part.strip()]
        for label, value in pairwise(parts):
            meaning = meaning_of(label) if re.match("(?i)plot|quad", label) else None
            if meaning and meaning.column in ("plot_area_ha", "plot_radius_m"):
                found.append((row, meaning, label, value))
    if len(found) == 1:  # of several, each would be for only some of the rows
        row, meaning, label, value = found[0]
        unit = "( ?(m|m2|ha))" + "?" * bool(meaning.unit)
        if row in layout.preamble and re.fullmatch(rf"\d+(\.\d+)?{unit}", value):
            sheet.read(
                ColumnSource(meaning.column, label, units=(meaning.unit or "",), value=value)
            )
            unread = [each for each in layout.preamble if each != row]
            sheet.plan = replace(sheet.plan, layout=replace(layout, preamble=unread))
            yield Doubt(about("area_in_title", value=value), label)


def read_area_of_small_sites(sheet: PlannedSheet) -> None:
    """Read a site's area as its plot's, where each site is one plot and no other area is given."""
    if not sheet.sources("plot", *PLOT_AREAS):
        for at in sheet.unread("header_of_a_sites_area"):
            source = sheet.source_at(at, "plot_area_ha")
            if _numbers(sheet, source).max() <= _LARGEST_PLOT_HA:
                sheet.read(source)


def read_basal_area_factor(sheet: PlannedSheet, role: str) -> Doubts:
    """Find the factor of a prism or wedge, and then the points and any counts of hits."""
    if not sheet.sources(FACTOR):
        yield from _find_factor(sheet)
    for source in sheet.sources(FACTOR):
        if source.positions and not source.declared:
            yield from _judge_factor(sheet, source)
    for source in sheet.sources(FACTOR):
        yield from _unclear_unit(sheet, source)
    if sheet.sources(FACTOR) and role == "inventory":
        yield from _read_points(sheet)
        _read_hits(sheet)


def _find_factor(sheet: PlannedSheet) -> Doubts:
    has_points = bool(sheet.unread("header_of_a_point", "header_of_a_sweep"))
    for at in sheet.unread("header_of_a_factor"):
        if has_points or says(sheet.words(at), "gauge"):
            sheet.read(sheet.source_at(at, FACTOR))
            return
    title = " ".join(" ".join(sheet.grid.head[row - 1]) for row in sheet.plan.layout.preamble)
    named = r"(?i)\b(?:baf|basal area factor|(?:prism|wedge) factor)\W{0,4}(\d+(?:\.\d+)?)"
    found = re.search(named, title)
    if not found and says(title, "gauge_in_a_title"):
        found = re.search(r"(?i)\bfactor\W{0,4}(\d+(?:\.\d+)?)", title)
        found = found or re.search(r"(?i)(\d+(?:\.\d+)?)[ -]factor", title)
    if found and not sheet.sources(*PLOT_AREAS):
        sheet.read(ColumnSource(FACTOR, FACTOR, units=(None,), value=found[1]))
        yield Doubt(about("factor_in_title", factor=found[1]))


def _judge_factor(sheet: PlannedSheet, source: ColumnSource) -> Doubts:
    """Settle what the factor's blanks mean, and whether it scales rows that have an area too."""
    filled = _numbers(sheet, source).notna()
    areas = [_numbers(sheet, area).notna() for area in sheet.sources(*PLOT_AREAS)]
    if not filled.any():
        sheet.read(instead_of=source)
    elif any((filled & has_area).any() for has_area in areas) and sheet.sources(*STEM_SIZES):
        sheet.read(instead_of=source)
        yield _factor_or_area(source)
    elif not areas and not filled[sheet.head.ne("").any(axis=1)].all():
        sheet.read(replace(source, fill_down=True), instead_of=source)
        if not filled.equals(~_plots(sheet).duplicated()):
            above = {"from": source.header, "fill_down": True}
            as_read = reading("The factor is the same as above", FACTOR, above)
            choices = [reading("That row was measured on a plot", FACTOR, source.header)]
            problem = about("factor_filled_down", header=source.header)
            yield Doubt(problem, source.header, choices, as_read)


def _factor_or_area(source: ColumnSource) -> Doubt:
    header = source.header
    choices = [reading(f"`{header}`", source.column, {"from": header, "unit": source.unit})]
    as_read = ignoring("The plot's area", header)
    return Doubt(about("factor_or_area", header=header), header, choices, as_read)


def _unclear_unit(sheet: PlannedSheet, source: ColumnSource) -> Doubts:
    largest = _numbers(sheet, source).max()
    if source.units == (None,) and largest >= _LEAST_IMPERIAL_FACTOR:
        choices = [
            in_unit(unit, source.header)
            if source.positions
            else reading(f"In {unit}", FACTOR, {"value": source.value, "unit": unit})
            for unit in ("m2/ha", "ft2/acre")
        ]
        yield Doubt(about("factor_unit", factor=f"{largest:g}"), source.header, choices)


def _read_points(sheet: PlannedSheet) -> Doubts:
    """Make each point a plot. Counts at several points are averaged, and must not be added."""
    plots, points = sheet.sources("plot"), sheet.unread("header_of_a_point")
    points = [at for at in points if not plots or _splits_plots(sheet, at)]
    if points and not plots:
        sheet.read(sheet.source_at(points[0], "plot"))
    elif points and not plots[0].declared and not sheet.plan.has_table_of_plots:
        header = f"{plots[0].header} + {sheet.plan.names[points[0]]}"
        both = ColumnSource("plot", header, (*plots[0].positions, points[0]), (None, None))
        sheet.read(both, instead_of=plots[0])
    elif points:
        point = sheet.plan.names[points[0]]
        together = [*sheet.plan.headers_of("plot"), point]
        choices = [reading(f"`{point}`, which is then part of the plot's name", "plot", together)]
        choices.append(ignoring("None but the plot: each plot was one point", point))
        yield Doubt(about("points_not_named"), point, choices)
    elif not plots:
        others = [at for source in sheet.sources("site") for at in source.positions]
        others += [at for at in sheet.plan.unread if sheet.head[at].duplicated().any()]
        headers = [sheet.plan.names[at] for at in others[:_MOST_CHOICES]]
        choices = [reading(f"`{header}`", "plot", header) for header in headers]
        choices.append(reading("None: there was one point", "plot", {"value": "1"}))
        yield Doubt(about("points_not_named"), None, choices)


def _splits_plots(sheet: PlannedSheet, at: int) -> bool:
    """Return whether a column has several values within what is read as one plot."""
    values = sheet.head[at].replace("", None)
    return bool((values.groupby(_plots(sheet, by_point=False)).nunique() > 1).any())


def _read_hits(sheet: PlannedSheet) -> None:
    """Read counts without diameters as stands. They are turned into basal areas later."""
    if sheet.sources(*STEM_SIZES, "basal_area_m2_ha", "basal_area30_m2_ha"):
        return
    counts = [sheet.source_at(at, "n_plants") for at in sheet.unread("header_of_hits")]
    counts = sheet.sources("n_plants") or [c for c in counts if _numbers(sheet, c).notna().any()]
    if len(counts) == 1:
        stand = replace(counts[0], column="basal_area_m2_ha", units=("m2/ha",))
        sheet.read(stand, counts[0], instead_of=counts[0])
        for height in sheet.sources("height_m"):
            sheet.read(replace(height, column="mean_height_m"), instead_of=height)


def _numbers(sheet: PlannedSheet, source: ColumnSource) -> pd.Series:
    """Return the number that each of the first rows starts with, or NaN."""
    if not source.positions:
        return pd.Series(pd.to_numeric(source.value or "", errors="coerce"), sheet.head.index)
    digits = sheet.head[source.positions[0]].str.extract(r"^(\d*[.,]?\d+)")[0]
    return digits.str.replace(",", ".").astype(float)


def _plots(sheet: PlannedSheet, *, by_point: bool = True) -> pd.Series:
    """Return a number for the plot and census of each of the first rows."""
    at = [at for source in sheet.sources(*PLOT_KEYS, "census") for at in source.positions]
    if by_point:
        at += sheet.unread("header_of_a_point")
    labels = sheet.head[at].replace("", None).ffill().assign(all="")
    return labels.groupby(list(labels), dropna=False).ngroup()
