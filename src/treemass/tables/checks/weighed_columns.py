"""Which columns of a harvest hold its dry masses, and what to ask where that is not clear."""

from dataclasses import replace

from treemass.core import units
from treemass.core.doubts import Choice, Doubt, Doubts, ignoring, reading
from treemass.core.problems import about
from treemass.core.vocabulary import COLUMNS
from treemass.tables.columns.first_cells import first_numbers
from treemass.tables.columns.masses import DRY_MASSES, WHOLE, WITHIN, MassHeader, mass_header
from treemass.tables.columns.plan import ColumnPlan, ColumnSource
from treemass.tables.formats.grid import Grid
from treemass.tables.lexicon.headers import meaning_of, unit_written

_MOST_CANDIDATES = 3
_DENSEST_WOOD_G_CM3 = 2


class _Masses:
    """The columns of a table that hold numbers and whose headers speak of a mass."""

    def __init__(self, plan: ColumnPlan, grid: Grid) -> None:
        self.said: dict[int, MassHeader] = {}
        self.typical: dict[int, float] = {}  # in the column's own unit
        for at, pair in enumerate(zip(plan.layout.headers, plan.layout.units, strict=True)):
            if (found := mass_header(*pair)) and (
                cells := first_numbers(plan, grid, at)
            ) is not None:
                self.said[at], self.typical[at] = found, cells.median()
        dried = {found.part for found in self.said.values() if found.state == "dry"}
        # Beside a dry mass of the same part, one that does not say which it is, is the fresh one.
        self.fresh = {
            at
            for at, found in self.said.items()
            if found.state == "fresh"
            or (found.is_certain and not found.state and found.part in dried)
        }

    def dry_among(self, positions: tuple[int, ...]) -> list[int]:
        """Return those of `positions` that are or may be dry masses, the heaviest first."""
        found = (at for at in positions if at in self.said and at not in self.fresh)
        return sorted(found, key=lambda at: (not self.said[at].is_certain, -self.typical[at]))


def with_dry_masses(plan: ColumnPlan, grid: Grid) -> ColumnPlan:
    """Return the plan with every dry mass whose header is clear, and with no fresh one as dry."""
    masses = _Masses(plan, grid)
    is_field_sheet = "component" in plan.columns or any("subsample" in n for n in plan.columns)
    has_dry = bool(masses.dry_among(tuple(masses.said)))

    def is_misread(source: ColumnSource) -> bool:
        if source.declared or (found := masses.said.get(at := source.positions[0])) is None:
            return False
        if source.is_text:  # `stem` is a tag, unless it has a unit of mass or fractions
            cells = first_numbers(plan, grid, at)
            is_fraction = cells is not None and "tree" not in plan.columns and (cells % 1).any()
            return found.is_certain or bool(is_fraction and source.column == "stem")
        is_load = source.column.endswith("fresh_kg")
        return at in masses.fresh and (not is_load or (has_dry and not is_field_sheet))

    sources = [source for source in plan.sources if not is_misread(source)]
    freed = [s.positions[0] for s in plan.sources if s not in sources]
    unread = tuple(sorted([*plan.unread, *freed]))
    by_part: dict[str, list[int]] = {}
    for at in masses.dry_among(unread):
        # A bare `leaf` is taken as a mass only beside a total, against which it is then checked.
        if masses.said[at].is_certain or "agb_kg" in plan.columns:
            by_part.setdefault(masses.said[at].part, []).append(at)
    single = {part: found[0] for part, found in by_part.items() if len(found) == 1}
    for part in ("agb", "bgb", "stem", "crown", "branch", "leaf", "wood", "bark"):
        pieces = [part] if part in single else [f"{part}_wood", f"{part}_bark"]
        if {*pieces} <= single.keys() and all(s.column != f"{part}_kg" for s in sources):
            source = _source(plan, f"{part}_kg", tuple(single[name] for name in pieces))
            sources += [source] if all(source.units) or not any(source.units) else []
    read = {at for source in sources for at in source.positions}
    unread = tuple(at for at in unread if at not in read)
    return replace(plan, sources=tuple(sources), unread=unread, fresh=frozenset(masses.fresh))


def _source(plan: ColumnPlan, column: str, positions: tuple[int, ...]) -> ColumnSource:
    layout, header = plan.layout, " + ".join(plan.names[at] for at in positions)
    written = tuple(
        units.unit_named(plan.stated_units.get(at, ""))
        or unit_written(layout.headers[at], "kg")
        or unit_written(layout.units[at], "kg")
        for at in positions
    )
    return ColumnSource(column, header, positions, written)


def with_density_unit(plan: ColumnPlan, grid: Grid) -> ColumnPlan:
    """Return the plan with g/cm³ as the unit of a wood density that gives none and is about 1."""
    sources = list(plan.sources)
    for index, source in enumerate(sources):
        if source.column == "wood_density_kg_m3" and source.units == (None,) and source.positions:
            cells = first_numbers(plan, grid, source.positions[0])
            if cells is not None and cells.median() < _DENSEST_WOOD_G_CM3:
                sources[index] = replace(source, units=("g/cm3",))
    return replace(plan, sources=tuple(sources))


def unclear_masses(plan: ColumnPlan, grid: Grid, has_response: bool) -> Doubts:
    """Ask what a mass is wherever a guess could fit the wrong one. No fresh mass is offered."""
    masses = _Masses(plan, grid)
    dry_sources = [source for source in plan.sources if source.column in DRY_MASSES]
    for source in dry_sources:
        if masses.fresh & {*source.positions}:
            problem = about("fresh_read_as_dry", header=source.header, column=source.column)
            yield Doubt(problem, source.header)
    yield from _fresh_or_dry(plan, masses, dry_sources)
    if plan.columns & {"agb_kg", "dry_kg", "agb_t_ha", "total_t_ha"}:
        return
    unread = masses.dry_among(plan.unread)
    totals = [s for s in plan.sources_of("total_kg") if s.header != "total_kg" and not s.declared]
    unclear = [s.positions[0] for s in totals if "bgb_kg" not in plan.columns]
    if not has_response and "total_kg" not in plan.columns:
        unclear += [at for at in unread if masses.said[at].part == WHOLE]
    if unclear:
        yield _what_was_weighed(plan, masses, unclear[0])
    is_field_sheet = any(column.endswith("fresh_kg") for column in plan.columns)
    if has_response or "total_kg" in plan.columns or is_field_sheet or _has_whole_top(plan):
        return
    if choices := _ways_to_agb(plan, masses, grid):
        yield Doubt(about("agb_not_found"), None, choices)
    if masses.fresh and not dry_sources:
        header = plan.names[min(masses.fresh)]
        yield Doubt(about("only_fresh_masses", header=header), header)


def _has_whole_top(plan: ColumnPlan) -> bool:
    tops = ("stem crown", "stem branch leaf", "wood bark leaf")
    return any({f"{part}_kg" for part in top.split()} <= plan.columns for top in tops)


def _fresh_or_dry(plan: ColumnPlan, masses: _Masses, sources: list[ColumnSource]) -> Doubts:
    """Ask about `Leaf weight`, in a table where `Stem weight` stands beside `Stem dry weight`."""
    unmarked = [at for at in masses.fresh if not masses.said[at].state]
    for source in sources if unmarked else ():
        found = masses.said.get(source.positions[0]) if source.positions else None
        if found and not (found.state or source.declared or source.header in COLUMNS):
            headers = plan.headers_of(source.column)
            problem = about("fresh_or_dry", other=plan.names[min(unmarked)], header=source.header)
            dry = reading("It is oven-dry", source.column, plan.origin_of(source.column))
            choices = [ignoring("It is fresh, so do not read it", *headers), dry]
            yield Doubt(problem, source.header, choices)


def _what_was_weighed(plan: ColumnPlan, masses: _Masses, at: int) -> Doubt:
    header = plan.names[at]
    if "component" in plan.columns:
        choices = [reading("The dry mass of the row's load", "dry_kg", header)]
    else:
        choices = [
            reading("The dry mass above ground", "agb_kg", header),
            reading("The dry mass of the whole plant, with its roots", "total_kg", header),
        ]
    what = "Something else" if masses.said[at].state else "A fresh mass, or something else"
    choices.append(ignoring(f"{what}, so do not read it", header))
    return Doubt(about("unclear_mass", header=header), header, choices)


def _ways_to_agb(plan: ColumnPlan, masses: _Masses, grid: Grid) -> list[Choice]:
    """Return the sum of the parts, and each unread column that could be the whole top."""
    read = [at for s in plan.sources if s.column in DRY_MASSES for at in s.positions]
    tops = masses.dry_among((*read, *plan.unread))
    tops = [at for at in tops if not masses.said[at].is_below_ground]
    unread = [at for at in tops if at in plan.unread]
    if not tops and not read and not masses.fresh:
        unread = [at for at in plan.unread if _may_be_a_mass(plan, grid, at)]
    if not unread:
        return []
    wholes = [at for at in unread if at not in masses.said or masses.said[at].part == "agb"]
    wholes = wholes or [at for at in unread if not masses.said[at].is_known]
    choices = [reading(f"`{h}`", "agb_kg", h) for at in wholes for h in [plan.names[at]]]
    del choices[_MOST_CANDIDATES:]
    given = {masses.said[at].part for at in tops}
    parts = [at for at in tops if not given & {*WITHIN.get(masses.said[at].part, ())}]
    # A column that weighs as much as all the others together is their total, and not a part.
    half = sum(masses.typical[at] for at in parts) / 2
    totals = [at for at in wholes if at in parts and abs(masses.typical[at] - half) < 0.03 * half]
    has_total = totals or any(
        at not in masses.said or masses.said[at].part == "agb" for at in wholes
    )
    parts = sorted(at for at in parts if at not in totals and masses.said[at].part != "agb")
    if len(parts) > 1:
        headers = [plan.names[at] for at in parts]
        summed = reading(f"The sum of {', '.join(headers)}", "agb_kg", {"sum": headers})
        choices.insert(len(choices) if has_total else 0, summed)
    if read:
        headers = [plan.names[at] for at in unread]
        choices.append(ignoring("None: fit the parts that were read", *headers))
    return choices


def _may_be_a_mass(plan: ColumnPlan, grid: Grid, at: int) -> bool:
    texts = plan.layout.headers[at], plan.layout.units[at]
    in_other_unit = any(unit_written(text, unit) for text in texts for unit in ("m", "m2", "m3"))
    is_other = in_other_unit or meaning_of(texts[0]) or not texts[0]
    return not is_other and first_numbers(plan, grid, at) is not None
