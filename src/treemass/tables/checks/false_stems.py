"""Rows or columns that would be joined as the stems of one plant, but may be something else."""

import pandas as pd

from treemass.core.doubts import Doubt, Doubts, ignoring, reading, vouching
from treemass.core.problems import about
from treemass.core.vocabulary import STEM_SIZES
from treemass.core.wording import cited
from treemass.tables.checks.hidden_keys import count_runs, plant_rows
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.lexicon import pattern, says
from treemass.tables.lexicon.headers import header_says
from treemass.tables.rows.sample import RowSample


def equal_stems(sample: RowSample, plan: ColumnPlan) -> Doubts:
    """Ask whether stems that hardly differ are readings of one stem, or its sizes at two visits."""
    rows = sample.rows
    if "tree" not in rows or _is_vouched_for(plan, *STEM_SIZES, "tree"):
        return
    rows = rows[(rows["tree"] != "") & (rows["diameter_cm"] > 0)]
    plants = rows["diameter_cm"].groupby([rows["visit"], rows["tree"]])
    sizes = plants.agg(["size", "min", "max", "first", "last"])
    forks = sizes[sizes["size"] > 1]
    is_usual = len(forks) >= 0.8 * len(sizes)
    if len(forks) < (3 if is_usual else 6):
        return
    spread = 1 - forks["min"] / forks["max"]
    are_equal = spread.median() <= 0.06 and (spread <= 0.15).mean() >= 0.8
    has_grown = (forks["last"] / forks["first"]).between(1, 1.6).mean() >= 0.9
    stems = [source for source in plan.sources if source.stem and source.column != "height_m"]
    if stems and not stems[0].census and (are_equal or (has_grown and is_usual and len(forks) > 4)):
        name = stems[0].column
        headers = plan.headers_of(name)
        choices = [reading("Readings of one stem, to be averaged", name, {"mean": headers})]
        if "census" not in plan.columns:
            censuses = {"censuses": {str(number): h for number, h in enumerate(headers, start=1)}}
            visits = reading("One stem at different visits", name, censuses)
            choices.insert(1 if are_equal else 0, visits)
        problem = about("nearly_equal_stems", stems=cited(headers), advice="What are they?")
        as_read = vouching("Separate stems of one plant", headers[0])
        yield Doubt(problem, headers[0], choices, as_read, is_weak=stems[0].declared)
    elif are_equal and spread.median() > 0:  # stems that are exactly equal are reported row by row
        advice = "They were counted as stems. If they are readings of one stem, give their mean."
        yield Doubt(
            about("nearly_equal_stems", stems="The stems", advice=advice).but(severity="warning")
        )


def shared_tags(sample: RowSample, plan: ColumnPlan) -> Doubts:
    """Ask about a tag such as `0` or `new` that is unlike the others, and on too many rows."""
    if not _has_tags(plan):
        return
    rows = plant_rows(sample, plan)
    rows = rows[rows["tree"] != ""]
    most_rows = rows.groupby("tag")["tree"].agg(["first", "size"]).groupby("first")["size"].max()
    tags = most_rows.index.to_series()
    has_digit = tags.str.contains(r"\d")
    is_word = ~has_digit & (has_digit.sum() > (~has_digit).sum()) & (most_rows > 1)
    is_filler = tags.str.match(pattern("filler_tag"))
    is_filler &= most_rows > most_rows[~is_filler & ~is_word].max()
    if len(tags) == 1:
        is_filler = (most_rows > 3) & (~has_digit | (tags == "0"))
    if shared := tags[is_word | is_filler].tolist():
        header = plan.header_of("tree")
        origin = plan.origin_of("tree", lookup=dict.fromkeys(shared, ""))
        yield Doubt(
            about("shared_tag", tags=cited(shared, last_by="or"), header=header),
            header,
            [reading("They are separate plants that have no tag", "tree", origin)],
            vouching("They are stems of one plant", plan.headers_of("tree")[-1]),
            is_weak=plan.sources_of("tree")[0].declared,
        )


def repeated_tags(sample: RowSample, plan: ColumnPlan) -> Doubts:
    """Ask where most tags recur far apart, since the stems of a fork are listed together."""
    if not _has_tags(plan) or "stem" in plan.columns:
        return
    tags = plant_rows(sample, plan)["tag"].dropna()
    recurs, later = count_runs(tags) > 1, tags[tags.duplicated() & (tags != tags.shift())]
    # Sorting by size parts the stems of forks too, but they do not then recur in their first order.
    is_second_pass = (later.diff().dropna() > 0).mean() >= 0.8
    if recurs.sum() > 1 and recurs.mean() >= (0.4 if is_second_pass else 0.8):
        header, label = plan.header_of("tree"), "No, each row is a plant of its own"
        is_declared = plan.sources_of("tree")[0].declared
        no_tags = reading(label, "tree", {"value": "-"}) if is_declared else ignoring(label, header)
        as_read = vouching("Yes, they are stems of one plant", plan.headers_of("tree")[-1])
        yield Doubt(about("tags_repeat", header=header), header, [no_tags], as_read)


def untagged_stems(sample: RowSample, plan: ColumnPlan) -> Doubts:
    """Ask about later stems without a tag, as sheets often tag only a plant's first stem."""
    if not _has_tags(plan) or plan.sources_of("tree")[0].fill_down:
        return
    rows = sample.rows.reindex(columns=["row", "tree", "stem", "species", "diameter_cm"])
    is_later = rows["stem"].astype("str").str.match(pattern("later_stem"))
    is_later |= (rows["species"].astype("str") == "") & ("species" in plan.columns)
    is_later &= (rows["tree"] == "") & rows["diameter_cm"].notna()
    if is_later.any() and (rows["tree"] != "").any():
        filled = plan.origin_of("tree", fill_down=True)
        yield Doubt(
            about("untagged_stem", row=rows["row"][is_later].iloc[0]),
            plan.header_of("tree"),
            [reading("It is another stem of the plant above", "tree", filled)],
            vouching("It is a plant of its own", plan.headers_of("tree")[-1]),
        )


def unmeasured_stems(sample: RowSample, plan: ColumnPlan) -> Doubts:
    """Warn where an unread count of a plant's stems is above the number that have a size."""
    sizes = " ".join(plan.headers_of(*STEM_SIZES))
    if "tree" not in plan.columns or says(sizes, "header_for_all_stems"):
        return
    for at in plan.unread:
        if at in sample.rows and header_says(header := plan.names[at], "header_of_a_stem_count"):
            rows = sample.rows.dropna(subset="diameter_cm")
            plant = rows["tree"].mask(rows["tree"] == "", rows["row"].astype("str"))
            counted = pd.to_numeric(rows[at], errors="coerce").groupby([rows["visit"], plant])
            if (counted.max() > counted.size()).any():
                as_read = ignoring("Each size already stands for all of its plant's stems", header)
                yield Doubt(about("more_stems_than_sizes", header=header), header, as_read=as_read)


def _has_tags(plan: ColumnPlan) -> bool:
    """Return whether there are tags that the user has not vouched for."""
    return bool(plan.headers_of("tree")) and not _is_vouched_for(plan, "tree")


def _is_vouched_for(plan: ColumnPlan, *columns: str) -> bool:
    return any(plan.names[at] in plan.headers_of(*columns) for at in plan.as_read)
