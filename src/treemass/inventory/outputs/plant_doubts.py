"""What the user should know about single plants and stems."""

import numpy as np

from treemass.core.array_types import Ints
from treemass.core.doubts import Doubt, Doubts
from treemass.core.groups import positions_by_group
from treemass.core.problems import Problem, about
from treemass.inventory.biomass.flags import Flag, name_of
from treemass.inventory.biomass.masses import Masses
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.plants.visits import DIAMETERS
from treemass.inventory.selection.profiles import PlantName
from treemass.inventory.totals.visit_sums import rows_without_diameter

# A plant without a name still gets a fair estimate, so only this share of its mass is at stake.
_AT_STAKE_IN_A_NAME = 0.2

# A plant that adds no mass has a problem for each of its stems.
_NO_ESTIMATE = Flag.NO_MEASUREMENT | Flag.NO_EQUATION | Flag.PIN_NOT_APPLICABLE | Flag.REFUSED
# These flags are listed once for each equation, with the flag's name as their code.
_BY_EQUATION = (
    *(Flag.EXTRAPOLATED, Flag.CAPPED, Flag.SUSPECT_EQUATION, Flag.SIMULATED_EQUATION),
    *(Flag.MIXED_NAMES, Flag.RAINFOREST, Flag.HEIGHT_DOUBTED, Flag.MANGROVE_UNTESTED),
    *(Flag.NOT_A_TREE, Flag.DECAY_NOT_USED, Flag.CONVERTED, Flag.RANGE_UNKNOWN),
    *(Flag.BORROWED_ERROR, Flag.DEFAULT_ROOT_SHOOT, Flag.ZERO_DIAMETER, Flag.DECAY_ASSUMED),
    *(Flag.SHARED_TRUNK, Flag.EQUAL_STEMS),
)


def check_stems(plants: Plants, masses: Masses) -> Doubts:
    """Yield the doubts that are listed at every stem. Their `rows` are positions in the block."""
    diameter = next((name for name in DIAMETERS if name in plants.row_sizes), "")
    no_diameter = rows_without_diameter(plants, masses)
    estimated = ~masses.has(Flag.UNESTIMATED)[plants.plant_of_row]
    cases = {name_of(flag): masses.has(flag)[plants.plant_of_row] for flag in _NO_ESTIMATE}
    cases["stems_unmeasured"] = plants.unmeasured_row & estimated
    if diameter:
        cases["estimated_without_diameter"] = no_diameter & ~plants.unmeasured_row & estimated
    dead = plants.dead[plants.plant_of_row]
    cases = {code: chosen & ~dead for code, chosen in cases.items()}
    cases["dead_unmeasured"] = dead & (~estimated | plants.unmeasured_row)
    cases["unlikely_growth"] = masses.has(Flag.UNLIKELY_GROWTH)[plants.plant_of_row]
    for code, chosen in cases.items():
        at = np.flatnonzero(chosen)
        yield Doubt(about(code), diameter, rows=at[no_diameter[at]], value="")
        yield Doubt(about(code), "", rows=at[~no_diameter[at]], value="")


def check_plants(plants: Plants, masses: Masses, names: list[PlantName]) -> Doubts:
    """Yield the doubts that are listed once for an equation or a name, with a row of each plant."""
    a_row: Ints = np.empty(len(plants), np.int64)
    a_row[plants.plant_of_row[::-1]] = np.arange(len(plants.plant_of_row))[::-1]
    equation = masses.trail["agb_equation_id"]
    for flag in _BY_EQUATION:
        problem = about(name_of(flag))
        flagged = np.flatnonzero(masses.has(flag))
        for code, within in positions_by_group(equation.codes[flagged].astype(np.int64)):
            yield Doubt(problem, "", rows=a_row[flagged[within]], value=equation.labels[code])
    for code, index in positions_by_group(plants.labels["species"][0]):
        if of_name := _name_problem(names[code]):
            name, effect = names[code].name, _AT_STAKE_IN_A_NAME
            yield Doubt(of_name, "species", rows=a_row[index], value=name, effect=effect)


def _name_problem(name: PlantName) -> Problem | None:
    if name.match in ("synonym", "misspelling", "abbreviation"):
        return about("name_read_as", name=name.accepted_name or name.genus, match=name.match)
    if not name.is_unknown:
        return None
    if name.match == "missing":
        return about("no_name")
    if name.match == "ambiguous":
        return about("ambiguous_name", meanings=name.suggestion.replace("; ", " or "))
    genus = name.genus
    fault = f"Only the genus {genus} is recognised" if genus else "treemass does not know this name"
    hint = f" Did you mean {name.suggestion.replace('; ', ' or ')}?" if name.suggestion else ""
    return about("unknown_name", fault=fault, hint=hint)
