"""Ways in which a table of weighed trees can mislead a fit, though each of its cells is valid."""

from collections.abc import Iterable
from itertools import combinations

import numpy as np
import pandas as pd

from treemass.core.doubts import Doubt, Doubts
from treemass.core.problem_tables import unread_headers
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.core.vocabulary import COLUMNS, STEM_COLUMNS
from treemass.core.wording import cited, share
from treemass.equations.predictors import measurement
from treemass.fitting.harvest.components import ABOVE_GROUND, POOLS
from treemass.fitting.harvest.plants import AMOUNTS, plant_codes
from treemass.fitting.settings import FitSettings
from treemass.tables.lexicon import says

# The parts that make up the mass above ground, and the columns that would then be left over.
_TOPS = {
    ("stem_kg", "crown_kg"): ("bark_kg",),
    ("stem_kg", "branch_kg", "leaf_kg"): ("bark_kg",),
    ("wood_kg", "bark_kg", "leaf_kg"): ("branch_kg", "stem_kg", "crown_kg"),
}
# A load with one of these names may be a subtotal of the others.
_SUBTOTALS = {
    "top": [name for name in ABOVE_GROUND if name != "top"],
    "crown": [n for n, (pools, _) in ABOVE_GROUND.items() if "crown" in pools and n != "crown"],
    "stem": ["stem_wood", "stem_bark"],
    "branch": ["branch_wood", "branch_bark"],
}
_NEEDED_LOADS = {"stem": ("stem", "stem_wood", "wood", "top"), "leaves": ("leaf", "crown", "top")}
_PARTS_OF = {"agb_kg": [f"{pool}_kg" for pool in POOLS], "crown_kg": ["branch_kg", "leaf_kg"]}
_MATCHING = 0.02  # parts make up a total if the typical tree's are this close to it
_ROUNDING = 0.05  # the share by which rounded masses may disagree
_ROUNDING_KG = 0.15  # and the amount, which matters for seedlings


def with_tags_told_apart(rows: pd.DataFrame, labels: Iterable[str], runner: Runner) -> pd.DataFrame:
    """Return `rows` with a new tag wherever one tag is used under two values of a label.

    Tags often start again with each species or treatment, and those rows are not stems of a plant.
    """
    if "tree" not in rows:
        return rows
    for name in (name for name in labels if name in rows):
        codes = plant_codes(rows)
        shared = rows[name].groupby(codes).transform("nunique") > 1
        shared &= rows[name].notna().groupby(codes).transform("all")
        runner.hear(Doubt(about("tag_reused", label=name), "tree", rows=rows[shared]))
        if shared.any():
            rows = rows.assign(tree=rows["tree"].mask(shared, rows[name] + " " + rows["tree"]))
    return rows


def with_summed_top(stems: pd.DataFrame, read: pd.DataFrame, runner: Runner) -> pd.DataFrame:
    """Return `stems` with `agb_kg` summed from its parts. `read` holds the reader's problems."""
    parts = next((parts for parts in _TOPS if set(parts) <= set(stems.columns)), None)
    if "agb_kg" in stems or parts is None:
        return stems
    others = [*stems.filter(_TOPS[parts]), *_unread_masses(read)]
    code = "part_not_summed" if others else "agb_from_parts"
    runner.hear(
        Doubt(about(code, parts=" + ".join(parts), others=cited(others, 10, "or")), "agb_kg")
    )
    return stems.assign(agb_kg=stems[list(parts)].sum(axis=1, skipna=False))


def _unread_masses(read: pd.DataFrame) -> list[str]:
    return [header for header in unread_headers(read) if says(header, "header_of_a_mass")]


def check_stems(stems: pd.DataFrame, settings: FitSettings) -> Doubts:
    """Warn of plants whose stems are not recorded as the rest of the table's are."""
    codes = plant_codes(stems)
    if codes.is_unique:
        return
    sizes = pd.DataFrame({n: measurement(stems, n) for n in STEM_COLUMNS if n in stems})
    unlike = sizes.groupby(codes).transform("nunique").gt(1).any(axis=1)
    for name in stems.columns.intersection([*AMOUNTS, *STEM_COLUMNS]):
        values = stems[name].where(stems[name] > 0).groupby(codes)
        own = values.transform("nunique") > 1
        repeated = ~own & unlike & (values.transform("count") == values.transform("size"))
        mostly = codes[repeated].nunique() > codes[own].nunique()
        if mostly and name in AMOUNTS and settings.per != "stem":
            yield Doubt(about("masses_recorded_two_ways"), name, rows=stems[own])
        if own.any():
            code = "mass_repeated" if name in AMOUNTS else "diameter_repeated"
            yield Doubt(about(code, name=name), name, rows=stems[repeated])
    for name in sizes.columns:
        # A stem may fork from another above a height, but then it has a size further up.
        height_cm = COLUMNS[name].measured_at_cm or 0
        from_here = sizes[
            [n for n in sizes.columns if (COLUMNS[n].measured_at_cm or 0) >= height_cm]
        ]
        lacking = from_here.isna().all(axis=1) & sizes.notna().any(axis=1)
        lacking &= sizes[name].groupby(codes).transform("count") > 0
        yield Doubt(about("stem_left_out", name=name), name, rows=stems[lacking])


def check_totals(plants: pd.DataFrame) -> Doubts:
    """Warn of a whole plant that weighs less than its parts, beyond rounding."""
    if "total_kg" in plants:
        parts_kg = plants.filter(["agb_kg", "bgb_kg"]).sum(axis=1)
        yield Doubt(
            about("total_too_low"), "total_kg", rows=plants[plants["total_kg"] < 0.95 * parts_kg]
        )


def check_parts(plants: pd.DataFrame, read: pd.DataFrame) -> Doubts:
    """Warn of a part that is heavier than its whole, and of parts that miss their total.

    Sheets differ in which parts make a tree, so the sum is of those that match in most trees.
    """
    masses = plants.filter(regex="_kg$").dropna(axis=1, how="all")
    flagged = pd.Series(False, plants.index)
    for whole in masses.columns.intersection(list(_PARTS_OF)):
        for part in masses.columns.intersection(_PARTS_OF[whole]):
            over = _exceeds(masses[part], masses[whole]) & (masses[whole] > 0)
            yield Doubt(about("part_over_whole", whole=whole), part, rows=plants[over])
            flagged |= over
    if "agb_kg" not in masses:
        return
    given = [part for part in _PARTS_OF["agb_kg"] if part in masses]
    total = masses["agb_kg"].replace(0, np.nan)
    sets = [parts for size in range(2, len(given) + 1) for parts in combinations(given, size)]
    shares = {parts: masses[list(parts)].sum(axis=1, skipna=False) / total for parts in sets}
    misses = {parts: (s - 1).abs().median() for parts, s in shares.items() if s.count()}
    best = min(misses, key=misses.__getitem__, default=None)
    if best and misses[best] <= _MATCHING:
        summed = shares[best] * total
        off = (_exceeds(summed, total) | _exceeds(total, summed)) & ~flagged
        for percent, rows in plants[off].groupby(shares[best][off].map(share)):
            problem = about(
                "parts_miss_total", parts=" + ".join(best), whole="agb_kg", share=percent
            )
            yield Doubt(problem, "agb_kg", rows=rows)
    elif whole_sets := [parts for parts in misses if any({*t} == {*parts} for t in _TOPS)]:
        typical = shares[whole_sets[0]].median()
        # What is short may lie in another column, such as bark or dead branches.
        has_more = len(given) > len(whole_sets[0]) or _unread_masses(read)
        if typical > 1 + _ROUNDING or (typical < 1 - _ROUNDING and not has_more):
            never = about("parts_never_add_up", parts=" + ".join(whole_sets[0]), share=typical)
            yield Doubt(never, "agb_kg")


def _exceeds(mass_kg: pd.Series, other_kg: pd.Series) -> pd.Series:
    return mass_kg > (1 + _ROUNDING) * other_kg + _ROUNDING_KG


def check_repeats(stems: pd.DataFrame) -> Doubts:
    """Warn of untagged rows that were entered twice, and of tags that different trees share."""
    if "tree" not in stems and "agb_kg" in stems:
        # Seedlings' rounded measurements agree by chance.
        again = stems.duplicated(list(stems.columns.difference(["row", "file"])))
        yield Doubt(about("tree_repeated"), "agb_kg", rows=stems[again & (stems["agb_kg"] >= 10)])
    if "tree" in stems and "stem" not in stems and "bgb_kg" in stems:
        several = stems["bgb_kg"].groupby(plant_codes(stems)).transform("nunique") > 1
        yield Doubt(about("stems_with_own_roots"), "tree", rows=stems[several])


def check_loads(loads: pd.DataFrame) -> Doubts:
    """Warn of loads that would be counted twice, and of parts that nobody weighed."""
    above = loads[loads["component"].isin(list(ABOVE_GROUND))]
    weights = ["fresh_kg", "subsample_fresh_g", "subsample_dry_g", "dry_kg"]
    again = above.duplicated(["unit", "component", *weights]) & (above["dry_kg"] > 0)
    yield Doubt(about("load_repeated"), "component", rows=above[again])
    for whole, parts in _SUBTOTALS.items():
        in_parts = above["dry_kg"].where(above["component"].isin(parts))
        ratio = above["dry_kg"] / in_parts.groupby(above["unit"]).transform("sum")
        is_whole = above["component"] == whole
        is_sum = is_whole & ratio.between(0.95, 1.05)
        if is_sum.sum() > is_whole.sum() / 2:
            yield Doubt(about("load_is_subtotal", whole=whole), "component", rows=above[is_sum])
    for part, components in _NEEDED_LOADS.items():
        if len(above) and not above["component"].isin(components).any():
            yield Doubt(about("part_never_weighed", part=part), "agb_kg")


def check_unweighed_parts(sheet: pd.DataFrame, read: pd.DataFrame) -> Doubts:
    """Warn of masses on a field sheet that are not loads, and so are in no sum of the loads."""
    if "agb_kg" in sheet and sheet["agb_kg"].groupby(plant_codes(sheet)).count().all():
        return
    given = [name for name in (f"{pool}_kg" for pool in POOLS) if name in sheet]
    if others := [*(name for name in given if sheet[name].notna().any()), *_unread_masses(read)]:
        yield Doubt(about("mass_not_a_load", others=cited(others, 10, "or")), "agb_kg")
