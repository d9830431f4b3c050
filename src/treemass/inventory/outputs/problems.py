"""What the user should know about an estimate, as rows of `problems.csv`.

A stem that adds no mass gets a row of its own. Anything else is listed once, at its first row.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from treemass.core.array_types import Ints
from treemass.core.groups import positions_by_group
from treemass.core.problems import PROBLEM_COLUMNS, Problem, Problems
from treemass.equations.model import Equation
from treemass.inventory.biomass.flags import Flag, name_of
from treemass.inventory.biomass.masses import Masses
from treemass.inventory.outputs.caveats import check_totals
from treemass.inventory.outputs.trees import POSITION
from treemass.inventory.plants.fates import FASTEST_GROWTH_CM_YR
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.plants.visits import DAYS_PER_YEAR, DIAMETERS, census_times, years_between
from treemass.inventory.selection.profiles import PlantName
from treemass.inventory.selection.suitability import why_unusable
from treemass.inventory.settings import OWN_ORIGINS
from treemass.inventory.totals.change import Unpaired
from treemass.inventory.totals.sums import has_area, is_estimated
from treemass.inventory.totals.survey import Survey
from treemass.inventory.totals.visit_sums import rows_without_diameter

_SHORTEST_PERIOD_DAYS = 60

# A plant that adds no mass has a problem for each of its stems.
_NO_ESTIMATE = {
    Flag.NO_MEASUREMENT: "No estimate: the plant has no measurement.",
    Flag.NO_EQUATION: "No estimate: no equation gives a possible mass from its measurements.",
    Flag.PIN_NOT_APPLICABLE: "No estimate: the pinned equation cannot use its measurements.",
    Flag.REFUSED: "No estimate: it is outside the equations' ranges, and out_of_range is refuse.",
    Flag.STEMS_UNMEASURED: (
        "This stem lacks the diameter that the plant's other stems have, so it adds no mass."
    ),
}
_OF_STEMS = {flag: Problem(name_of(flag), "warning", text) for flag, text in _NO_ESTIMATE.items()}
_BY_HEIGHT = Problem(
    "estimated_without_diameter",
    "warning",
    "This stem has no diameter; the plant is estimated from its height or crown.",
)
_DEAD_UNMEASURED = Problem(
    "dead_unmeasured", "note", "This dead stem has no estimate, so the dead mass lacks it."
)
_UNLIKELY_GROWTH = Problem(
    "unlikely_growth",
    "warning",
    f"Since the census before, this plant shrank, or grew by over {FASTEST_GROWTH_CM_YR} cm a "
    "year. Check both diameters and the tag.",
)


# These flags are listed once for each equation, with the flag's name as their code.
_WARNINGS = {
    Flag.EXTRAPOLATED: "Outside the sizes sampled for this equation or its conversion.",
    Flag.CAPPED: "Treated as the largest plant sampled for this equation.",
    Flag.SUSPECT_EQUATION: "This equation, or one used with it, is suspect.",
    Flag.SIMULATED_EQUATION: (
        "This equation, or one used with it, comes from simulated trees, not real ones."
    ),
    Flag.MIXED_NAMES: "The stems of one plant carry different names.",
    Flag.RAINFOREST: (
        "Taken as rainforest. No mature Australian rainforest was weighed for this pantropical "
        "equation, and it ran high on the few such trees that we could test. Heights help. "
        "If the trees were planted, set stand_type to planted."
    ),
    Flag.HEIGHT_DOUBTED: (
        "The height is very low for the diameter, or was measured only on a minor stem. It was "
        "used as the plant's, and lowers its mass. Correct it, or leave it blank."
    ),
    Flag.MANGROVE_UNTESTED: "This is a mangrove, and its estimate has not been tested on any.",
    Flag.NOT_A_TREE: (
        "This palm, tree fern, grass tree, climber or the like is never given a tree's equation. "
        "It has one from overseas, or no estimate, unless you supply or pin one."
    ),
    Flag.DECAY_NOT_USED: (
        "A decay class or broken height was not used. The stem's status must be dead, and its "
        "decay_class from 1 to 5."
    ),
}
_NOTES = {
    Flag.CONVERTED: "The diameter was converted to the height that this equation takes.",
    Flag.RANGE_UNKNOWN: "This equation states no range, so extrapolation goes unseen.",
    Flag.BORROWED_ERROR: (
        "This equation, or one used with it, states no residual error; default_rsd stands in."
    ),
    Flag.DEFAULT_ROOT_SHOOT: "No root equation applies; default_root_shoot stands in.",
    Flag.ZERO_DIAMETER: "A diameter of 0 and no other usable measurement: counted as 0 kg.",
    Flag.DECAY_ASSUMED: "Dead stems without a decay_class are taken as class 2 of 5.",
    **{flag: f"{flag.meaning}." for flag in (Flag.SHARED_TRUNK, Flag.EQUAL_STEMS)},
}
_BY_EQUATION = {flag: Problem(name_of(flag), "warning", text) for flag, text in _WARNINGS.items()}
_BY_EQUATION |= {flag: Problem(name_of(flag), "note", text) for flag, text in _NOTES.items()}

_NAME_READ_AS = Problem("name_read_as", "note", "Read as {name} ({match}).")
_NO_NAME = Problem("no_name", "warning", "No name, so no equation for a species can be chosen.")
_UNKNOWN_NAME = Problem(
    "unknown_name", "warning", "{fault}, so no equation for a species is chosen.{hint}"
)
_AMBIGUOUS_NAME = Problem(
    "ambiguous_name",
    "warning",
    "The name is ambiguous. Did you mean {meanings}? Write that name instead; until then, only "
    "what they have in common chooses the equation.",
)
NO_PLOT_AREA = Problem(
    "no_plot_area",
    "note",
    "No plot area is given, so figures per hectare are empty; listed.csv has the tonnes in the "
    "measured plants. Add a plot_area_ha column, or use --plot-area-ha.",
)
_PLOTS_LEFT_OUT = Problem(
    "plots_left_out", "warning", "Plots with {cause} are left out of the means per hectare: {n}."
)
_STAND_AND_PLANTS = Problem(
    "stand_and_plants",
    "warning",
    "Plots with both a stand's figure and measured plants: {n}. The two are added, so a plant that "
    "is part of the stand counts twice.",
)
_NO_STRATUM_AREA = Problem(
    "no_stratum_area",
    "note",
    "Not every stratum has an area, so the estate's mean weighs all plots alike and its tonnes "
    "are empty.",
)
_STRATA_MISSED = Problem(
    "strata_missed",
    "warning",
    "At this census some strata have no usable plot; the estate covers only the rest.",
)
_UNDATED = Problem(
    "census_undated",
    "warning",
    "This census is not a date or a year, so it is left out of the change.",
)
_NOT_COMPARABLE = Problem(
    "censuses_not_comparable",
    "warning",
    "No change is given up to this census for a whole {scope}: its plots are new, and are not in "
    "the same strata as those of the census before.",
)
_TOO_SOON = Problem(
    "censuses_too_close",
    "warning",
    f"A change is given between different plots, {_SHORTEST_PERIOD_DAYS} days apart or less. If "
    "the dates are those of one survey, give its rows one census.",
)
_RETAGGED = Problem(
    "no_tag_recurs",
    "note",
    "No tag recurs from the census before, so the change is untracked, and is not split into "
    "growth, recruits and deaths. Visits to plots: {n}.",
)
_EQUATION_CHANGED = Problem(
    "equation_changed",
    "warning",
    "Tagged plants that changed equation between censuses: {n}. The step counts as growth; "
    "agb_equation_step_t_ha in change.csv is its size. A pin prevents it.",
)
_ROOT_EQUATION_CHANGED = Problem(
    "root_equation_changed",
    "warning",
    "Tagged plants whose roots changed equation between censuses: {n}. The step counts as growth; "
    "bgb_equation_step_t_ha in change.csv is its size. A pin prevents it.",
)
_PIN_UNUSED = Problem(
    "pin_unused",
    "warning",
    "This equation is pinned {whom}but was applied to nothing. It needs {needs}.",
)
_NEVER_CHOSEN = Problem("equation_unusable", "warning", "Your equation is never chosen: {reason}.")
_RIVALS = Problem(
    "rival_equations",
    "warning",
    "{used} was applied, but {rivals} would suit the same plants, and nothing in the inventory "
    "tells them apart. Pin the right one.",
)
_OWN_UNUSED = Problem(
    "own_equations_unused", "warning", "None of your own equations was applied to any plant."
)


def plant_problems(
    rows: pd.DataFrame, plants: Plants, masses: Masses, names: list[PlantName]
) -> pd.DataFrame:
    """Return the problems of these plants, for `merge_problems`.

    Each has its `position` in the input, and a `count` of the plants that share it. The count is
    0 for a problem that is listed for every row.
    """
    problems, where = Problems(), rows.filter(["file", "row", POSITION])
    diameter = next((name for name in DIAMETERS if name in plants.row_sizes), "")
    no_diameter = rows_without_diameter(plants, masses)
    estimated = ~masses.has(Flag.UNESTIMATED)[plants.plant_of_row]
    cases = {problem: masses.has(flag)[plants.plant_of_row] for flag, problem in _OF_STEMS.items()}
    cases[_OF_STEMS[Flag.STEMS_UNMEASURED]] = plants.unmeasured_row & estimated
    cases[_BY_HEIGHT] = no_diameter & ~plants.unmeasured_row & estimated & bool(diameter)
    dead = plants.dead[plants.plant_of_row]
    cases = {problem: chosen & ~dead for problem, chosen in cases.items()}
    cases[_DEAD_UNMEASURED] = dead & (~estimated | plants.unmeasured_row)
    cases[_UNLIKELY_GROWTH] = masses.has(Flag.UNLIKELY_GROWTH)[plants.plant_of_row]
    for problem, chosen in cases.items():
        at, column = where[chosen], np.where(no_diameter[chosen], diameter, "")
        problems.add_rows(problem, at, column=column, value="", position=at[POSITION], count=0)

    shared: list[tuple[Problem, Ints, str, str]] = []  # with its plants, column and value
    equation = masses.trail["agb_equation_id"]
    for flag, problem in _BY_EQUATION.items():
        flagged = np.flatnonzero(masses.has(flag))
        for code, within in positions_by_group(equation.codes[flagged].astype(np.int64)):
            shared.append((problem, flagged[within], "", equation.labels[code]))
    for code, index in positions_by_group(plants.labels["species"][0]):
        if of_name := _name_problem(names[code]):
            shared.append((of_name, index, "species", names[code].name))
    if shared:
        kinds, members, columns, values = zip(*shared, strict=True)
        first = [plants.individual[index].min() for index in members]
        at = where.iloc[plants.first_row_of_individual[first]]
        cells = pd.DataFrame(kinds).to_dict("list") | {"count": list(map(len, members))}
        cells |= {"column": columns, "value": values, POSITION: at[POSITION]}
        problems.add_rows(kinds[0], at, **{str(name): each for name, each in cells.items()})
    table = problems.to_frame().reindex(columns=[*PROBLEM_COLUMNS, POSITION, "count"])
    return table.astype({POSITION: "int64", "count": "int64"})


def _name_problem(name: PlantName) -> Problem | None:
    if name.match in ("synonym", "misspelling", "abbreviation"):
        return _NAME_READ_AS.about(name=name.accepted_name or name.genus, match=name.match)
    if not name.is_unknown:
        return None
    if name.match == "missing":
        return _NO_NAME
    if name.match == "ambiguous":
        return _AMBIGUOUS_NAME.about(meanings=name.suggestion.replace("; ", " or "))
    genus = name.genus
    fault = f"Only the genus {genus} is recognised" if genus else f"The name is {name.match}"
    hint = f" Did you mean {name.suggestion.replace('; ', ' or ')}?" if name.suggestion else ""
    return _UNKNOWN_NAME.about(fault=fault, hint=hint)


def merge_problems(shards: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Return the blocks' problems in input order, with each shared one once and its count."""
    subject = ["code", "column", "value"]
    table = pd.concat(shards, ignore_index=True).sort_values([POSITION, "message"])
    counts = table.groupby(subject)["count"].transform("sum")
    more = counts.map(lambda n: f" First of {n:,} plants." if n > 1 else "").astype("str")
    kept = table.assign(message=table["message"] + more)[(counts == 0) | ~table.duplicated(subject)]
    return kept[PROBLEM_COLUMNS].reset_index(drop=True)


def general_problems(
    survey: Survey,
    stands: pd.DataFrame,
    change: pd.DataFrame,
    unpaired: Mapping[str, Unpaired],
    equations: Mapping[str, Equation],
) -> pd.DataFrame:
    """Return the problems that belong to no one row."""
    problems = Problems()
    check_totals(survey, stands, change, problems)
    _check_plots(survey, problems)
    _check_temporary_plots(unpaired, problems)
    _check_tags(survey, problems)
    _check_equations(survey, equations, problems)
    return problems.to_frame()


def _check_plots(survey: Survey, problems: Problems) -> None:
    visits, sized = survey.visits, has_area(survey.visits)
    if not sized.any():
        problems.add(NO_PLOT_AREA, "plot_area_ha", "")
        return
    for chosen, column, cause in (
        (~sized, "plot_area_ha", "no area"),
        (sized & ~is_estimated(visits), "", "plants but no estimate for any live one"),
    ):
        if chosen.any():
            problem = _PLOTS_LEFT_OUT.about(cause=cause, n=f"{chosen.sum():,} of {len(visits):,}")
            problems.add(problem, column, visits["plot"][chosen].iloc[0])
    if (both := (visits["n_stands"] > 0) & (visits["n_trees"] > 0)).any():
        problems.add(_STAND_AND_PLANTS.about(n=f"{both.sum():,}"), "", visits["plot"][both].iloc[0])
    stated, n_strata = visits["stratum_area_ha"].notna(), visits["sampling_stratum"].nunique()
    if not stated.all() and (stated.any() or n_strata > 1):
        problem = _NO_STRATUM_AREA.but(severity="warning" if stated.any() else "note")
        problems.add(problem, "stratum_area_ha", "")
    strata = visits[survey.usable].groupby("census")["sampling_stratum"].nunique()
    for census in strata.index[strata < n_strata]:
        problems.add(_STRATA_MISSED, "census", str(census))
    if visits["census"].nunique() > 1:
        for census in visits["census"][census_times(visits["census"]).isna()].unique():
            problems.add(_UNDATED, "census", census)


def _are_rivals(one: Equation, other: Equation) -> bool:
    """Return whether two equations claim the same plants, as those of two treatments do."""
    scope = ("component", "basis", "level", "site", "spacing", "stand_type", "growth_habit")
    if one is other or any(
        getattr(one, k) != getattr(other, k) for k in (*scope, "x1", "x2", "x3")
    ):
        return False
    names, other_names = (set((e.accepted_names or e.taxon or "").split(";")) for e in (one, other))
    for_any_plant = one.level == "universal" and not (one.accepted_names or other.accepted_names)
    smallest = max(e.x1_min or 0 for e in (one, other))
    overlap = all(e.x1_max is None or smallest < e.x1_max for e in (one, other))
    return overlap and (for_any_plant or bool(names & other_names)) and why_unusable(other) is None


def _check_temporary_plots(unpaired: Mapping[str, Unpaired], problems: Problems) -> None:
    too_soon: set[str] = set()
    for scope, means in unpaired.items():
        census = means.keys["census"]
        for later in census.iloc[means.incomparable]:
            problems.add(_NOT_COMPARABLE.about(scope=scope), "census", later)
        days = years_between(census.shift(), census).iloc[means.comparable] * DAYS_PER_YEAR
        too_soon.update(census[days.index[days.round() <= _SHORTEST_PERIOD_DAYS]])
    if too_soon:
        problems.add(_TOO_SOON, "census", min(too_soon))


def _check_tags(survey: Survey, problems: Problems) -> None:
    if len(plots := survey.visits["plot"][survey.column("n_retagged") > 0]):
        problems.add(_RETAGGED.about(n=f"{len(plots):,}"), "tree", plots.iloc[0])
    if n_changed := int(survey.column("n_equation_changed").sum()):
        problems.add(_EQUATION_CHANGED.about(n=f"{n_changed:,}"), "", "")
    if n_changed := int(survey.column("n_bgb_equation_changed").sum()):
        problems.add(_ROOT_EQUATION_CHANGED.about(n=f"{n_changed:,}"), "", "")


def _check_equations(survey: Survey, equations: Mapping[str, Equation], problems: Problems) -> None:
    used = set(survey.sums.equations["equation_id"])
    for name, ids in survey.settings.pinned_ids.items():
        for equation_id in (each for each in ids if each not in used):
            needs = " and ".join(p.column for p in equations[equation_id].predictors)
            problem = _PIN_UNUSED.about(whom=f"to {name} " if name else "", needs=needs)
            problems.add(problem, "", equation_id)
    own = {
        name: equation
        for name, equation in equations.items()
        if equation.origin in OWN_ORIGINS and not name.startswith("treemass.")
    }
    for name, equation in own.items():
        if (reason := why_unusable(equation)) is not None:
            problems.add(_NEVER_CHOSEN.about(reason=reason), "", name)
    pinned = {each for ids in survey.settings.pinned_ids.values() for each in ids}
    for name in (each for each in own if each in used - pinned):
        if rivals := [other for other in own if _are_rivals(own[name], own[other])]:
            problems.add(_RIVALS.about(used=name, rivals=" and ".join(rivals[:3])), "", name)
    if own and not used & own.keys():
        problems.add(_OWN_UNUSED, "", "")
