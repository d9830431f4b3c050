"""What is said about a plan before any row is read: what is missing, assumed or left unread."""

import re
from collections.abc import Collection

import numpy as np

from treemass.core import units
from treemass.core.doubts import Choice, Doubt, Doubts, ignoring, in_unit, reading
from treemass.core.problems import about
from treemass.core.vocabulary import INPUT_COLUMNS, PLOT_AREAS, SIZE_COLUMNS
from treemass.core.wording import cited
from treemass.tables.columns.exports import find_export
from treemass.tables.columns.layout import EQUATION_HEADERS, Layout, header_key
from treemass.tables.columns.masses import mass_header
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.formats.grid import Grid
from treemass.tables.lexicon.headers import meaning_of
from treemass.tables.spec import Kind

_SIZES = {*SIZE_COLUMNS, "diameter_cm", "girth_cm"}


def _is_weighed(column: str) -> bool:
    is_mass = INPUT_COLUMNS[column].quantity == "mass" or INPUT_COLUMNS[column].unit == "t/ha"
    return is_mass and column != "reported_agb_kg"


def _names_a_mass(header: str, unit_cell: str) -> bool:
    found = mass_header(header, unit_cell)
    return bool(found and found.is_certain and found.is_known)


def kind_of(layout: Layout, declared: Collection[str] = ()) -> Kind:
    """Return what a table holds. Masses mean a harvest, unless plot areas stand beside them."""
    if len(EQUATION_HEADERS & set(map(header_key, layout.headers))) >= 2:
        return "equations"
    if (export := find_export(layout.headers)) and not export.path_separator:
        return "inventory"
    with_units = [f"{h} ({unit})" for h, unit in zip(layout.headers, layout.units, strict=True)]
    found = {meaning.column for meaning in map(meaning_of, layout.headers + with_units) if meaning}
    found |= set(declared)
    has_mass = any(map(_is_weighed, found)) or any(map(_names_a_mass, layout.headers, layout.units))
    return "harvest" if has_mass and found.isdisjoint(PLOT_AREAS) else "inventory"


def missing_columns(plan: ColumnPlan, role: str) -> Doubts:
    if role == "plots":
        needed, example = ("plot", "plot") if "plot" not in plan.columns else (None, None)
    elif role == "harvest" and plan.columns & {"agb_t_ha", "total_t_ha"}:
        needed = None  # a table of stands, to be fitted on basal area
    elif role == "harvest" and not any(map(_is_weighed, plan.columns)):
        needed, example = "mass", "agb_kg"
    elif not plan.columns & {*_SIZES, "agb_t_ha"} and "component" not in plan.columns:
        needed, example = "diameter, girth or height", "dbh_cm"
    else:
        needed = None
    if needed:
        headers, row = cited(filter(None, plan.layout.headers), 40), plan.layout.header_row
        yield Doubt(
            about("column_not_found", needed=needed, row=row, headers=headers, example=example)
        )
    by_census = [source.header for source in plan.sources if source.census]
    if by_census and "census" in plan.columns:
        column = plan.header_of("census")
        choices = [ignoring("The dates in the headers", column)]
        if len(by_census) == 1:
            source = next(source for source in plan.sources if source.census)
            choices.append(reading(f"The column `{column}`", source.column, source.header))
        yield Doubt(
            about("census_given_twice", column=column, header=by_census[0]), column, choices
        )


def rows_above_header(plan: ColumnPlan, grid: Grid) -> Doubts:
    for row in plan.layout.preamble:
        cells = list(filter(None, grid.head[row - 1]))
        if set(cells) <= {source.census for source in plan.sources}:
            continue  # the years over the headers, which were read
        has_numbers = any(re.fullmatch(r"[\d.,]+", cell) for cell in cells[1:])
        problem = about("row_above_header").but(severity="warning" if has_numbers else "note")
        yield Doubt(problem, rows=np.array([row]), value=[" ".join(cells)])
        yield from _unit_in_title(plan, row, " ".join(cells))


def _unit_in_title(plan: ColumnPlan, row: int, title: str) -> Doubts:
    """Ask about the first column without a unit, if the title names another: `Diameters in mm`."""
    written = re.findall(r"(?:\bin |\()(\w+)", title, re.IGNORECASE)
    named = sorted(set(filter(None, map(units.unit_named, written))))
    for source in plan.sources:
        is_assumed = None in source.units and source.unit and source.unit not in named
        headers = plan.headers_of(source.column)
        others = [in_unit(unit, *headers) for unit in named if units.ratio(unit, source.unit)]
        if is_assumed and headers and others:
            problem = about("unit_in_title", row=row, title=title[:100], header=source.header)
            yield Doubt(problem, source.header, others, in_unit(source.unit, *headers))
            return


def assumed_meanings(plan: ColumnPlan) -> Doubts:
    for source in plan.sources:
        header = source.header
        if None in source.units and source.unit not in ("", "deg") and not source.declared:
            yield Doubt(about("unit_assumed", unit=source.unit), header)
        if found := meaning_of(header):
            said, taken = (INPUT_COLUMNS[name].quantity for name in (found.column, source.column))
            if {said, taken} == {"diameter", "girth"}:
                yield Doubt(
                    about("girth_or_diameter", header=header, said=said, taken=taken), header
                )


def unread_parts(grid: Grid) -> Doubts:
    """Warn of what the file holds beside the table's cells, and of a guess at its encoding."""
    yield from (Doubt(about("format_doubt").but(remark)) for remark in grid.remarks)
    if sheets := grid.unread_sheets:
        text = f"The workbook also has {cited(sheets)}, which was not read. Does it list the plots?"
        choices = [Choice(f"Yes, {s} lists the plots", {"plots": {"sheet": s}}) for s in sheets]
        as_read = Choice(f"No, read only {grid.sheet}", {"sheet": grid.sheet})
        yield Doubt(about("format_doubt").but(text), None, choices, as_read)
