"""Unread columns of numbers that may be a size or a count. Here the header has to help."""

import re

import pandas as pd

from treemass.core import units
from treemass.core.problems import FileProblems, Problem
from treemass.core.questions import Question, QuestionError, ignoring, reading
from treemass.core.vocabulary import SIZE_COLUMNS, STEM_COLUMNS
from treemass.tables.columns.headers import meaning_of, unit_written, words_of
from treemass.tables.columns.masses import mass_header
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.columns.spellings import MISSING_NUMBERS
from treemass.tables.formats.grid import Grid

_NO_HEADER = Problem(
    "column_without_header", "warning", "This column has no header, and was not read."
)
_NOT_READ = Problem("column_not_read", "note", "This column was not read.")
_FRESH_NOT_READ = Problem("fresh_mass_not_read", "note", "This is a fresh mass, and was not read.")
_MEASUREMENT_NOT_READ = Problem(
    "measurement_not_read",
    "warning",
    "This column looks like a measurement that matters, but was not read. Name it with --column, "
    "or add {flags}.",
)
_UNITS_NOT_READ = Problem(
    "units_not_read",
    "warning",
    "This column says {units}, but was not read. Give the unit with --unit, or put it in each "
    "cell, as in `52 mm`.",
)
_WHICH_SIZE = Problem(
    "size_not_found", "error", "No diameter or girth was found. Does {headers} give one?"
)
_MAY_COUNT = Problem(
    "may_count_plants", "error", "`{header}` may count the plants that each row stands for."
)
_MAY_BE_STEMS = Problem(
    "may_be_stems", "warning", "The numbers to the right of `{header}` may be more stems."
)

_OF_STEMS = {*STEM_COLUMNS, "diameter_cm", "girth_cm"}
_OF_PLANTS = {*_OF_STEMS, "height_m", "crown_diameter_m"}
_OF_STANDS = {"basal_area_m2_ha", "basal_area30_m2_ha", "volume_m3_ha"}
_AREAS = {"plot_area_ha", "plot_length_m", "plot_radius_m"}

# Patterns of a header's words, in lower case.
_GIRTH = r"girth|\bcirc|[cg]bh|perimeter|around"
_DIAMETER = r"\bdia|dbh|\bd[ou]b\b|\bdsh\b|\bdgl\b|\bd \d"
_NOT_A_STEM = r"crown|canopy|class|branch|hollow|root|plot|growth|incr|change|\b(min|max|mean)"
_NOT_A_SIZE = r"area|radius|volume|\b(id|no|number|tag|year|date|[xy]|east\w*|north\w*|photo)\b"
_FURTHER_STEM = (
    r"\b(other|additional|extra|further|minor|second\w*|third|\d ?[nr]d) (stem|leader|trunk)"
    r"|^(fork|leader)s?\b"
)
_NOT_ITS_SIZE = r"\b(height|ht|m|at|no|n|number|count|angle|code|class|type)\b"
_MASS = r"mass|weight|\bwt\b|agb|bgb"
_COUNT = r"count|tally|freq|frequency|abundance|qty|quantity|trees|plants|individuals"
_COUNT_IF_UNTAGGED = r"n|stems|sph|tph"
# These may as well number the rows, or be something else, so their values must look like counts.
_LOOSE_COUNT = (
    r"no|nr|nb|num|number|many|total|tot|amount|times|repeats?|multiplier|mult|weight|weighting"
    r"|wt|factor|expansion|represents?|represented|occurrences?|seedlings|saplings|shrubs|cnt|ind"
)
_WEIGHT = r"multipl|weighting|sampl\w+ weight|expansion|represent"
_BESIDE_A_COUNT = (
    r"tree|plant|stem|how|per|in|this|plot|class|size|same|similar|like|live|sample|sampling|row"
    r"|counted|tallied|observed|recorded|present|group|clump|ha|hectare|stocking|density|\|"
)
_MOST_CANDIDATES = 3


def first_cells(plan: ColumnPlan, grid: Grid, at: int) -> list[str]:
    """Return the filled cells at the top of a column."""
    body = grid.head[plan.layout.first_row - 1 :]
    return [row[at] for row in body if at < len(row) and row[at]]


def first_numbers(plan: ColumnPlan, grid: Grid, at: int) -> pd.Series | None:
    """Return the numbers at the top of a column, if it mostly holds numbers."""
    cells = pd.Series(first_cells(plan, grid, at), dtype="str")
    cells = cells[~cells.str.lower().isin(MISSING_NUMBERS)]
    numbers = cells.str.extract(r"^(-?\d*[.,]?\d+) ?[a-z]{0,2}(?:$|[+;&])")[0].dropna()
    is_numeric = len(numbers) > len(cells) / 2
    return numbers.str.replace(",", ".").astype(float) if is_numeric else None


def _says(header: str, pattern: str) -> bool:
    return bool(re.search(pattern, " ".join(words_of(header))))


def _is_of_a_stem(header: str) -> bool:
    return _says(header, f"{_GIRTH}|{_DIAMETER}") and not _says(header, _NOT_A_STEM)


def ask_for_size(plan: ColumnPlan, grid: Grid, role: str) -> None:
    """Ask which column is the stem's size, if none was recognised."""
    if plan.columns & {*_OF_STEMS, *_OF_STANDS, "agb_t_ha", "total_t_ha", "component"}:
        return
    numeric = [plan.names[at] for at in plan.unread if first_numbers(plan, grid, at) is not None]
    headers = [header for header in numeric if _is_of_a_stem(header)]
    has_other_size = bool(plan.columns & set(SIZE_COLUMNS))
    if not headers and not has_other_size:
        headers = [h for h in numeric if not _says(h, f"{_NOT_A_STEM}|{_NOT_A_SIZE}|{_MASS}")]
        headers = [h for h in headers if unit_written(h, "cm")] or headers
    if not headers or (has_other_size and role == "harvest"):
        return
    choices = []
    for header in headers[:_MOST_CANDIDATES]:
        is_girth, is_diameter = _says(header, _GIRTH), _says(header, _DIAMETER)
        readings: dict[str, str] = {}
        if is_diameter or not is_girth:
            readings |= {"dbh_cm": "a diameter at breast height"}
            readings |= {f"d{cm}_cm": f"a diameter at {cm} cm" for cm in (10, 30)}
        if is_girth or not is_diameter:
            readings |= {"c130_cm": "a girth at breast height", "c30_cm": "a girth at 30 cm"}
        if _says(header, "[dcg]bh|breast"):
            readings = {name: what for name, what in readings.items() if "breast" in what}
        choices += [
            reading(f"`{header}` is {what}", name, header) for name, what in readings.items()
        ]
    of_stems = [header for header in headers if _is_of_a_stem(header)]
    if len(of_stems) > 1 and len(kinds := {_says(header, _GIRTH) for header in of_stems}) == 1:
        name = "c130_cm" if True in kinds else "dbh_cm"
        choices[:0] = [
            reading("They are readings of one stem at breast height", name, {"mean": of_stems}),
            reading("They are stems of one plant at breast height", name, {"stems": of_stems}),
        ]
        visits = {f"visit {number}": header for number, header in enumerate(of_stems, start=1)}
        choices.insert(2, reading("They are visits, at breast height", name, {"censuses": visits}))
    if has_other_size:
        choices.append(ignoring("No: go by the other sizes", *headers))
    problem = _WHICH_SIZE.about(headers=" or ".join(f"`{h}`" for h in headers[:_MOST_CANDIDATES]))
    raise QuestionError(Question(problem, grid.name, headers[0], choices))


def ask_of_stems_without_headers(plan: ColumnPlan, grid: Grid, problems: FileProblems) -> None:
    """Ask of numbers that run on from a diameter, as they do under one header for all stems."""
    for source in plan.sources:
        if source.column not in _OF_STEMS or plan.headers_of(source.column) != [source.header]:
            continue
        counts, at = [len(first_cells(plan, grid, source.positions[0]))], source.positions[0] + 1
        while at in plan.unread and not plan.layout.headers[at]:
            if first_numbers(plan, grid, at) is None:
                break
            counts.append(len(first_cells(plan, grid, at)))
            at += 1
        if headers := plan.names[source.positions[0] + 1 : at]:
            stems = reading("If they are", source.column, {"stems": [source.header, *headers]})
            other = ignoring("If they are something else", *headers)
            problem = _MAY_BE_STEMS.about(header=source.header)
            if headers[1:] and counts[0] > counts[1] >= counts[2]:  # fewer plants have more stems
                problem = problem.but(severity="error")
                raise QuestionError(Question(problem, grid.name, source.header, [stems, other]))
            problems.offer(problem, source.header, [other, stems])


def ask_of_further_stems(plan: ColumnPlan, grid: Grid, problems: FileProblems) -> None:
    """Ask of numbers under a header such as `Other stems` or `2nd leader`."""
    size = next((s for s in plan.sources if s.column in _OF_STEMS and not s.census), None)
    headers = [
        plan.names[at]
        for at in plan.unread
        if _says(plan.names[at], _FURTHER_STEM) and not _says(plan.names[at], _NOT_ITS_SIZE)
        if (numbers := first_numbers(plan, grid, at)) is not None and numbers.max() > 1
        if unit_written(plan.names[at], "cm") or not _run_from_one(numbers)
    ]
    if size and headers:
        every = {"stems": [*plan.headers_of(size.column), *headers]}
        choices = [ignoring("If not", *headers), reading("If it does", size.column, every)]
        problem = _MAY_BE_STEMS.but(f"`{headers[0]}` may hold the sizes of more stems.")
        problems.offer(problem, headers[0], choices)


def _run_from_one(numbers: pd.Series) -> bool:
    """Return whether the values are 1, 2, 3 and so on, as when they number or count stems."""
    return bool(numbers.isin(range(numbers.nunique() + 1)).all())


def ask_of_counts(plan: ColumnPlan, grid: Grid, problems: FileProblems) -> None:
    if (
        plan.columns & {"n_plants", "trees_ha", "basal_area_factor", *_OF_STANDS}
        or not plan.columns & _OF_PLANTS
    ):
        return
    is_tagged = "tree" in plan.columns
    for at in plan.unread:
        header, numbers = plan.names[at], first_numbers(plan, grid, at)
        spaced = re.sub(
            r"(?i)^(n|no|num|tree|plant|stem)(?=trees|plants|stems|count)", r"\1 ", header
        )
        words = " ".join(words_of(spaced.replace("#", " number ") if header == "#" else spaced))
        every = f"{_COUNT}|{_COUNT_IF_UNTAGGED}|{_LOOSE_COUNT}|{_BESIDE_A_COUNT}"
        if not re.fullmatch(rf"(({every}) ?)+", words) or (
            numbers is not None and numbers.eq(1).all()
        ):
            continue
        # Beside a tag, a count of stems is of that plant, and a figure per hectare is of its plot.
        if is_tagged and re.search(r"\b(stems?|[st]ph|ha)\b|^n$", words):
            continue
        if re.search("stocking|density", words) and (
            numbers is None or numbers.diff().eq(0).mean() >= 0.5
        ):
            continue  # it is the same all through a plot
        is_clear = bool(re.search(rf"\b({_COUNT}|{_COUNT_IF_UNTAGGED})\b", words))
        is_weight = numbers is not None and bool(re.search(_WEIGHT, words))
        is_whole = _may_count(numbers)
        if not (is_clear or is_weight or (is_whole and re.search(rf"\b({_LOOSE_COUNT})\b", words))):
            continue
        choices = [
            reading("If it counts plants in the plot", "n_plants", header),
            reading("If it gives plants per hectare", "trees_ha", header),
        ]
        is_per_ha = re.search(r"\b(ha|hectare|[st]ph)\b", words)
        if is_per_ha or not (is_clear or is_whole):
            del choices[0]
        elif not is_weight:
            del choices[1]
        each_one = ignoring("If each row is one plant or stem", header)
        problem = _MAY_COUNT.about(header=header)
        if is_clear or not is_tagged:
            raise QuestionError(Question(problem, grid.name, header, [*choices, each_one]))
        problems.offer(problem.but(severity="warning"), header, [each_one, *choices])


def _may_count(numbers: pd.Series | None) -> bool:
    """Return whether the numbers are whole, and unlike the serial numbers of rows or tags."""
    if numbers is None or (numbers < 0).any() or (numbers % 1 != 0).any():
        return False
    steps = numbers.diff().dropna()
    is_serial = (steps == 1).mean() >= 0.5 or (len(steps) > 4 and (steps > 0).all())
    are_tags = len(steps) > 1 and numbers.is_unique and (numbers.median() > 100 or len(steps) > 20)
    return not is_serial and not are_tags


def report_unread(plan: ColumnPlan, grid: Grid, role: str, problems: FileProblems) -> None:
    """Name each unread column: in a warning if it holds a measurement that is lacking."""
    for at in plan.unread:
        header = plan.names[at]
        if at in plan.leave_out or at in plan.mark_dead:
            continue
        if not plan.layout.headers[at]:
            if first_cells(plan, grid, at):
                problems.add(_NO_HEADER, header)
        elif at in plan.fresh:
            problems.add(_FRESH_NOT_READ, header)
        elif _is_missed(header, plan, role) and first_numbers(plan, grid, at) is not None:
            problems.add(_MEASUREMENT_NOT_READ.about(flags=ignoring("", header).flags), header)
        elif other := _other_length_units(first_cells(plan, grid, at), plan):
            problems.add(_UNITS_NOT_READ.about(units=" and ".join(other)), header)
        else:
            problems.add(_NOT_READ, header)


def _other_length_units(cells: list[str], plan: ColumnPlan) -> list[str]:
    """Return the units that a column of units names, and that the stems were not read in."""
    named = {units.unit_named(cell) if cell != "M" else None for cell in set(cells)}
    assumed = {s.unit for s in plan.sources if s.column in _OF_STEMS and None in s.units}
    lengths = {unit for unit in named if unit in ("mm", "cm", "m", "in")}
    return sorted(lengths - assumed) if assumed and lengths == named else []


def _is_missed(header: str, plan: ColumnPlan, role: str) -> bool:
    if found := meaning_of(header):  # another header gives this column
        return bool(found.stem or found.census)
    if role == "harvest" and plan.columns & {"agb_t_ha", "total_t_ha"}:  # a table of stands
        return False
    if _is_of_a_stem(header) or _says(header, r"^stem \d"):
        return True
    if role == "harvest":
        mass = mass_header(header)
        if mass is None or not mass.is_certain:
            return False
        # Beside the mass above ground, another of its parts changes nothing.
        return mass.is_below_ground or "agb_kg" not in plan.columns
    is_of_plot = not _says(header, r"basal|crown|canopy|leaf|\bba\b")
    if _says(header, r"area|radius|(plot|quadrat) (size|dim)") and is_of_plot:
        return not plan.columns & _AREAS and not plan.has_table_of_plots
    return (
        _says(header, r"^(tree |top |est\w* )?(height|ht|hgt)\b") and "height_m" not in plan.columns
    )
