"""Headers that leave open what a column holds, or in which unit."""

import re
from collections.abc import Iterable

from treemass.core.doubts import Choice, Doubt, Doubts, ignoring, in_unit, reading
from treemass.core.problems import about
from treemass.core.vocabulary import INPUT_COLUMNS, STEM_COLUMNS, STEM_SIZES
from treemass.core.wording import cited
from treemass.tables.columns.plan import ColumnPlan, ColumnSource
from treemass.tables.lexicon.headers import column_at


def may_vary(name: str) -> bool:
    """Return whether a column can have a value for each census."""
    return name == "status" or not INPUT_COLUMNS[name].is_text


def unfitting_unit(header: str, cell: str, possible: Iterable[str]) -> Doubt:
    choices = [in_unit(unit, header) for unit in dict.fromkeys(possible)]
    choices.append(ignoring("Do not read this column", header))
    return Doubt(about("units_disagree", cell=cell, header=header), header, choices)


def tables_side_by_side(detected: list[ColumnSource]) -> Doubts:
    again = {source.column: source.header for source in detected if source.header.endswith("#2")}
    label = again.get("tree") or again.get("species")
    if label and again.keys() & set(STEM_SIZES):
        yield Doubt(about("tables_side_by_side", header=label), label)


def rival_headers(name: str, rivals: list[ColumnSource]) -> Doubt:
    """Ask about headers that all mean one column, and are not plainly its stems or censuses."""
    headers = [source.header for source in rivals]
    if len(rivals) == 1:
        return _unclear_number(rivals[0])
    choices = [reading(f"Read only `{header}`", name, header) for header in headers]
    if INPUT_COLUMNS[name].quantity in ("diameter", "girth"):
        choices += [
            reading("They are stems of one plant", name, {"stems": headers}),
            reading("They are readings of one stem, to be averaged", name, {"mean": headers}),
        ]
    elif name in ("site", "stratum", "plot", "tree"):
        choices.append(reading(f"Together they name a {name}", name, headers))
    if name == "plot" and len(headers) == 2:
        label = f"`{headers[1]}` names plots nested in `{headers[0]}`, each for plants of one size"
        choices.append(Choice(label, {"columns": {"plot": headers[0], "size_class": headers[1]}}))
    if may_vary(name):
        censuses = dict(zip(_census_names(headers), headers, strict=True))
        label = f"They are from different visits ({', '.join(censuses)})"
        at = 0 if all(map(str.isdecimal, censuses)) else len(choices)
        choices.insert(at, reading(label, name, {"censuses": censuses}))
    return Doubt(
        about("two_candidates", headers=cited(headers, 8), column=name), headers[0], choices
    )


def _unclear_number(source: ColumnSource) -> Doubt:
    header = source.header
    choices = [reading("It is the number of the stem", source.column, header)]
    is_girth = source.is_girth or INPUT_COLUMNS[source.column].quantity == "girth"
    lower = column_at(source.stem, is_girth)
    if lower and INPUT_COLUMNS[lower].quantity == ("girth" if is_girth else "diameter"):
        label = f"The stem was measured {source.stem} cm above the ground"
        choices.append(reading(label, lower, header))
    choices.append(ignoring("Something else, so do not read this column", header))
    return Doubt(about("unclear_number", header=header), header, choices)


def _census_names(headers: list[str]) -> list[str]:
    """Return a year for each of `DBH18` and `DBH21`, and else the headers' places in the row."""
    years = [found[1] for h in headers if (found := re.search(r"(?<![\d#])(\d\d)(?!\d)", h))]
    if len(set(years)) == len(headers) and min(years) > "03":  # or they number the stems
        return [f"{19 if year >= '50' else 20}{year}" for year in years]
    return [f"visit {number}" for number in range(1, len(headers) + 1)]


def size_without_height(plan: ColumnPlan) -> Doubts:
    bare = [source for source in plan.sources if source.column in ("diameter_cm", "girth_cm")]
    if not bare or "measured_at_cm" in plan.columns:
        return
    header, is_girth, choices = bare[0].header, bare[0].column == "girth_cm", []
    is_alone = len(bare) == 1 and not (bare[0].declared or bare[0].census)
    for height_cm in (130, 10, 30, 50, 0):
        label = {130: "At breast height", 0: "At the ground"}.get(height_cm, f"At {height_cm} cm")
        column = str(column_at(height_cm, is_girth))
        if column in plan.columns:
            continue
        if is_alone and is_girth == (INPUT_COLUMNS[column].quantity == "girth"):
            choices.append(reading(label, column, header))
        else:
            choices.append(reading(label, "measured_at_cm", {"value": str(height_cm)}))
    if plan.columns & set(STEM_COLUMNS):
        choices.append(ignoring("Do not read this column", *plan.headers_of(bare[0].column)))
    yield Doubt(about("no_height_of_measurement", header=header), header, choices)


def unit_of_some(plan: ColumnPlan) -> Doubts:
    """Ask about a unit that is written on only some of a column's stems, censuses or parts."""
    for name in dict.fromkeys(source.column for source in plan.sources):
        sources = plan.sources_of(name)
        written = {
            plan.names[at]: u for s in sources for at, u in zip(s.positions, s.units, strict=False)
        }
        without = [header for header, unit in written.items() if unit is None]
        other = [h for h, unit in written.items() if unit not in (None, sources[0].assumed_unit)]
        if without and other:
            unit = str(written[other[0]])
            problem = about("unit_of_some", one=other[0], unit=unit, other=without[0])
            choices = [in_unit(each, *without) for each in (unit, sources[0].assumed_unit)]
            yield Doubt(problem, without[0], choices)
