"""Unread columns of numbers that may be a size or a count. Here the header has to help."""

import re
from dataclasses import replace

import pandas as pd

from treemass.core import units
from treemass.core.doubts import Doubt, Doubts, ignoring, in_unit, reading
from treemass.core.problems import about
from treemass.core.vocabulary import PLOT_AREAS, SIZE_COLUMNS, STEM_SIZES
from treemass.core.wording import cited, listed
from treemass.tables.columns.first_cells import first_cells, first_numbers
from treemass.tables.columns.masses import mass_header
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.formats.grid import Grid
from treemass.tables.lexicon.headers import header_says, meaning_of, unit_written

_OF_PLANTS = {*STEM_SIZES, "height_m", "crown_diameter_m"}
_OF_STANDS = {"basal_area_m2_ha", "basal_area30_m2_ha", "volume_m3_ha"}
_MOST_CANDIDATES = 3


def _is_of_a_stem(header: str) -> bool:
    is_size = header_says(header, "header_of_a_girth", "header_of_a_diameter")
    return is_size and not header_says(header, "header_not_of_a_stem")


def missing_size(plan: ColumnPlan, grid: Grid, role: str) -> Doubts:
    """Ask which column is the stem's size, if none was recognised."""
    if plan.columns & {*STEM_SIZES, *_OF_STANDS, "agb_t_ha", "total_t_ha", "component"}:
        return
    numeric = [plan.names[at] for at in plan.unread if first_numbers(plan, grid, at) is not None]
    headers = of_stems = [header for header in numeric if _is_of_a_stem(header)]
    has_other_size = bool(plan.columns & set(SIZE_COLUMNS))
    if not headers and not has_other_size:
        unlikely = ("header_not_of_a_stem", "header_not_of_a_size")
        headers = [header for header in numeric if not header_says(header, *unlikely)]
        headers = [header for header in headers if unit_written(header, "cm")] or headers
    if not headers or (has_other_size and role == "harvest"):
        return
    choices = []
    kinds = {header_says(header, "header_of_a_girth") for header in of_stems}
    if len(of_stems) > 1 and len(kinds) == 1:
        name = "c130_cm" if True in kinds else "dbh_cm"
        visits = {f"visit {number}": header for number, header in enumerate(of_stems, start=1)}
        choices = [
            reading("They are readings of one stem at breast height", name, {"mean": of_stems}),
            reading("They are stems of one plant at breast height", name, {"stems": of_stems}),
            reading(
                "They are one stem at each visit, at breast height", name, {"censuses": visits}
            ),
        ]
    for header in headers[:_MOST_CANDIDATES]:
        sizes = _possible_sizes(header).items()
        choices += [reading(f"`{header}` is {what}", name, header) for name, what in sizes]
    as_read = ignoring("No, go by the other sizes", *headers) if has_other_size else None
    problem = about("size_not_found", headers=cited(headers[:_MOST_CANDIDATES], last_by="or"))
    yield Doubt(problem, headers[0], choices, as_read)


def _possible_sizes(header: str) -> dict[str, str]:
    """Return each column that the header could mean, with its description."""
    is_girth, is_diameter = (
        header_says(header, term) for term in ("header_of_a_girth", "header_of_a_diameter")
    )
    sizes: dict[str, str] = {}
    if is_diameter or not is_girth:
        sizes |= {"dbh_cm": "a diameter at breast height"}
        sizes |= {f"d{cm}_cm": f"a diameter at {cm} cm above the ground" for cm in (10, 30)}
    if is_girth or not is_diameter:
        sizes |= {"c130_cm": "a girth at breast height"}
        sizes |= {"c30_cm": "a girth at 30 cm above the ground"}
    if header_says(header, "header_at_breast_height"):
        return {name: what for name, what in sizes.items() if "breast" in what}
    return sizes


def stems_without_headers(plan: ColumnPlan, grid: Grid) -> Doubts:
    """Ask about numbers that run on from a diameter, as they do under one header for all stems."""
    for source in plan.sources:
        if source.column not in STEM_SIZES or plan.headers_of(source.column) != [source.header]:
            continue
        counts, at = [len(first_cells(plan, grid, source.positions[0]))], source.positions[0] + 1
        while at in plan.unread and not plan.layout.headers[at]:
            if first_numbers(plan, grid, at) is None:
                break
            counts.append(len(first_cells(plan, grid, at)))
            at += 1
        if headers := plan.names[source.positions[0] + 1 : at]:
            thins_out = len(headers) > 1 and counts[0] > counts[1] >= counts[2]
            doubt = _more_stems(plan, source.column, headers, f"to the right of `{source.header}`")
            yield replace(doubt, column=source.header, is_weak=not thins_out)


def further_stems(plan: ColumnPlan, grid: Grid) -> Doubts:
    """Ask about numbers under a header such as `Other stems` or `2nd leader`."""
    size = next((s for s in plan.sources if s.column in STEM_SIZES and not s.census), None)
    headers = [
        plan.names[at]
        for at in plan.unread
        if header_says(plan.names[at], "header_of_a_further_stem")
        if not header_says(plan.names[at], "header_not_of_its_size")
        if (numbers := first_numbers(plan, grid, at)) is not None
        if unit_written(plan.names[at], "cm") or not _run_from_one(numbers)
    ]
    if size and headers:
        yield _more_stems(plan, size.column, headers, f"under {cited(headers)}")


def _more_stems(plan: ColumnPlan, column: str, headers: list[str], where: str) -> Doubt:
    every = {"stems": [*plan.headers_of(column), *headers]}
    stems = reading("Yes, they are more stems of the same plant", column, every)
    as_read = ignoring("No, they are something else", *headers)
    return Doubt(about("may_be_stems", where=where), headers[0], [stems], as_read, is_weak=True)


def _run_from_one(numbers: pd.Series) -> bool:
    """Return whether the values are 1, 2, 3 and so on, as when they number or count stems."""
    return bool(numbers.isin(range(numbers.nunique() + 1)).all())


def counts_of_plants(plan: ColumnPlan, grid: Grid) -> Doubts:
    is_scaled = plan.columns & {"n_plants", "trees_ha", "basal_area_factor", *_OF_STANDS}
    if is_scaled or not plan.columns & _OF_PLANTS:
        return
    is_tagged = "tree" in plan.columns
    for at in plan.unread:
        header, numbers = plan.names[at], first_numbers(plan, grid, at)
        glued = r"(?i)^(n|no|num|tree|plant|stem)(?=trees|plants|stems|count)"
        spaced = "number" if header == "#" else re.sub(glued, r"\1 ", header)
        if not header_says(spaced, "header_of_a_count"):
            continue
        if numbers is not None and numbers.eq(1).all():
            continue
        if is_tagged and header_says(spaced, "count_beside_a_tag"):
            continue
        is_steady = numbers is None or numbers.diff().eq(0).mean() >= 0.5
        if is_steady and header_says(spaced, "header_of_stocking"):
            continue  # it is the same all through a plot
        is_clear, is_whole = header_says(spaced, "header_of_a_clear_count"), _may_count(numbers)
        is_weight = numbers is not None and header_says(spaced, "header_of_a_weighting")
        if not (
            is_clear or is_weight or (is_whole and header_says(spaced, "header_of_a_loose_count"))
        ):
            continue
        in_plot = reading("Yes, it counts plants in the plot", "n_plants", header)
        per_ha = reading("Yes, it gives plants per hectare", "trees_ha", header)
        choices = [in_plot, per_ha] if is_weight else [in_plot]
        if header_says(spaced, "header_per_hectare") or not (is_clear or is_whole):
            choices = [per_ha]
        as_read = ignoring("No, each row is one plant or stem", header)
        is_weak = is_tagged and not is_clear
        yield Doubt(about("may_count_plants", header=header), header, choices, as_read, is_weak)


def _may_count(numbers: pd.Series | None) -> bool:
    """Return whether the numbers are whole, and unlike the serial numbers of rows or tags."""
    if numbers is None or (numbers < 0).any() or (numbers % 1 != 0).any():
        return False
    steps = numbers.diff().dropna()
    is_serial = (steps == 1).mean() >= 0.5 or (len(steps) > 4 and (steps > 0).all())
    are_tags = len(steps) > 1 and numbers.is_unique and (numbers.median() > 100 or len(steps) > 20)
    is_shuffled = len(steps) > 3 and (numbers.sort_values().diff() == 1).mean() >= 0.75
    return not (is_serial or are_tags or is_shuffled)


def unread(plan: ColumnPlan, grid: Grid, role: str) -> Doubts:
    """Name each unread column: in a warning if it holds a measurement that is lacking."""
    assumed = [s for s in plan.sources if s.column in STEM_SIZES and None in s.units]
    for at in (at for at in plan.unread if at not in plan.leave_out and at not in plan.mark_dead):
        header, cells = plan.names[at], first_cells(plan, grid, at)
        as_read = ignoring("It is not needed", header)
        if not plan.layout.headers[at]:
            if cells:
                yield Doubt(about("column_without_header", header=header), header, as_read=as_read)
        elif at in plan.fresh:
            yield Doubt(about("fresh_mass_not_read"), header)
        elif _is_missed(header, plan, role) and first_numbers(plan, grid, at) is not None:
            yield Doubt(about("measurement_not_read", header=header), header, as_read=as_read)
        elif assumed and (named := _units_of_length(cells)) - {unit := assumed[0].unit}:
            problem = about(
                "units_not_read", header=header, units=listed(sorted(named)), assumed=unit
            )
            headers = [plan.names[each] for source in assumed for each in source.positions]
            choices = [in_unit(each, *headers) for each in sorted(named - {unit})]
            yield Doubt(problem, header, choices, in_unit(unit, *headers))
        else:
            yield Doubt(about("column_not_read"), header)


def _units_of_length(cells: list[str]) -> set[str]:
    """Return the units that a column names, if it holds nothing else."""
    named = {units.unit_named(cell) if cell != "M" else None for cell in set(cells)}
    lengths = {unit for unit in named if unit in ("mm", "cm", "m", "in")}
    return lengths if lengths == named else set()


def _is_missed(header: str, plan: ColumnPlan, role: str) -> bool:
    if found := meaning_of(header):  # another header gives this column
        return bool(found.stem or found.census)
    if role == "harvest" and plan.columns & {"agb_t_ha", "total_t_ha"}:  # a table of stands
        return False
    if _is_of_a_stem(header) or header_says(header, "header_of_a_numbered_stem"):
        return True
    if role == "harvest":
        mass = mass_header(header)
        if mass is None or not mass.is_certain:
            return False
        # Beside the mass above ground, another of its parts changes nothing.
        return mass.is_below_ground or "agb_kg" not in plan.columns
    if header_says(header, "header_of_an_area") and not header_says(
        header, "header_of_a_plants_area"
    ):
        return plan.columns.isdisjoint(PLOT_AREAS) and not plan.has_table_of_plots
    return header_says(header, "header_of_a_height") and "height_m" not in plan.columns
