"""Rows or columns that would be joined as the stems of one plant, but may be something else."""

import re

import pandas as pd

from treemass.core.problems import FileProblems, Problem
from treemass.core.questions import Choice, Question, QuestionError, as_read, ignoring, reading
from treemass.core.vocabulary import STEM_COLUMNS
from treemass.tables.checks.hidden_keys import count_runs, plant_rows
from treemass.tables.columns.headers import words_of
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.rows.sample import RowSample

_EQUAL_STEMS = Problem(
    "nearly_equal_stems",
    "error",
    "{stems} are nearly equal on almost every plant, as the stems of a fork seldom are.",
)
_PLACEHOLDER_TAG = Problem(
    "shared_tag",
    "error",
    "Many rows have {tags} in `{header}`, and would be joined as the stems of one plant.",
)
_TAGS_REPEAT = Problem(
    "tags_repeat",
    "warning",
    "Most tags in `{header}` come again further down, and were joined as the stems of one plant. "
    "If those rows are another plot or visit, add a column that says so.",
)
_UNTAGGED_STEMS = Problem(
    "untagged_stem",
    "warning",
    "Rows such as {row} look like further stems of the plant above, but have no tag, so each "
    "counts as a plant of its own.",
)
_UNMEASURED_STEMS = Problem(
    "more_stems_than_sizes",
    "warning",
    "`{header}` gives some plants more stems than have a size. Only those with a size were "
    "weighed, so give every stem its own.",
)
_COUNT_OF_STEMS = r"((no|n|num|number)( of)? )?stems|stem count"
_FOR_ALL_STEMS = r"(?i)eq|combined|effective|\bde\b"  # in the header of a diameter


def ask_of_equal_stems(sample: RowSample, plan: ColumnPlan, problems: FileProblems) -> None:
    """Ask whether stems that hardly differ are readings of one stem, or its sizes at two visits."""
    rows = sample.rows
    if "tree" not in rows:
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
    if _is_as_read(plan, *STEM_COLUMNS, "diameter_cm", "girth_cm", "tree"):
        return
    if stems and not stems[0].census and (are_equal or (has_grown and is_usual and len(forks) > 4)):
        name = stems[0].column
        headers = plan.headers_of(name)
        choices = [reading("If they are readings of one stem", name, {"mean": headers})]
        if "census" not in plan.columns:
            censuses = {"censuses": {str(number): h for number, h in enumerate(headers, start=1)}}
            choices.insert(1 if are_equal else 0, reading("If they are censuses", name, censuses))
        problem = _EQUAL_STEMS.about(stems=" and ".join(f"`{header}`" for header in headers))
        choices.append(as_read("If they are stems of one plant", headers[0]))
        _ask(problem, headers[0], choices, stems[0].declared, problems)
    elif are_equal and spread.median() > 0:  # stems that are exactly equal are reported row by row
        message = _EQUAL_STEMS.about(stems="The stems").message
        advice = "They were kept as stems. If they are readings of one stem, give their mean."
        problems.add(_EQUAL_STEMS.but(f"{message} {advice}", "warning"))


def ask_of_shared_tags(sample: RowSample, plan: ColumnPlan, problems: FileProblems) -> None:
    """Ask of a tag such as `0` or `new` that is unlike the others, and on too many rows."""
    if not _has_tags(plan):
        return
    rows = plant_rows(sample, plan)
    rows = rows[rows["tree"] != ""]
    most_rows = rows.groupby("tag")["tree"].agg(["first", "size"]).groupby("first")["size"].max()
    tags = most_rows.index.to_series()
    has_digit = tags.str.contains(r"\d")
    is_word = ~has_digit & (has_digit.sum() > (~has_digit).sum()) & (most_rows > 1)
    is_filler = tags.str.fullmatch(r"0+|9{2,}|-\d+")
    is_filler &= most_rows > most_rows[~is_filler & ~is_word].max()
    if len(tags) == 1:
        is_filler = (most_rows > 3) & (~has_digit | (tags == "0"))
    if shared := tags[is_word | is_filler].tolist():
        header = plan.header_of("tree")
        origin = plan.origin_of("tree", lookup=dict.fromkeys(shared, ""))
        choices = [
            reading("If they are plants with no tag", "tree", origin),
            as_read("If they are stems of one plant", plan.headers_of("tree")[-1]),
        ]
        problem = _PLACEHOLDER_TAG.about(tags=" or ".join(f"`{t}`" for t in shared), header=header)
        _ask(problem, header, choices, plan.sources_of("tree")[0].declared, problems)


def warn_of_repeated_tags(sample: RowSample, plan: ColumnPlan, problems: FileProblems) -> None:
    """Warn where most tags recur far apart, though the stems of a fork are listed together."""
    if not _has_tags(plan) or "stem" in plan.columns:
        return
    recurs = count_runs(plant_rows(sample, plan)["tag"].dropna()) > 1
    if recurs.sum() > 1 and recurs.mean() >= 0.4:
        header = plan.header_of("tree")
        label = "If each row is a plant"
        no_tags = reading(label, "tree", {"value": "-"})
        choices = [
            as_read("If they are stems", plan.headers_of("tree")[-1]),
            no_tags if plan.sources_of("tree")[0].declared else ignoring(label, header),
        ]
        problems.offer(_TAGS_REPEAT.about(header=header), header, choices)


def warn_of_untagged_stems(sample: RowSample, plan: ColumnPlan, problems: FileProblems) -> None:
    """Warn of later stems without a tag, as sheets often tag only a plant's first stem."""
    if not _has_tags(plan) or plan.sources_of("tree")[0].fill_down:
        return
    rows = sample.rows.reindex(columns=["row", "tree", "stem", "species", "diameter_cm"])
    stem, species = (rows[name].astype("str") for name in ("stem", "species"))
    is_later = stem.str.fullmatch(r"[2-9]|[1-9]\d|[b-zB-Z]") | (
        (species == "") & ("species" in plan.columns)
    )
    is_later &= (rows["tree"] == "") & rows["diameter_cm"].notna()
    if is_later.any() and (rows["tree"] != "").any():
        filled = plan.origin_of("tree", fill_down=True)
        choices = [
            as_read("If they are plants", plan.headers_of("tree")[-1]),
            reading("If they are its stems", "tree", filled),
        ]
        problem = _UNTAGGED_STEMS.about(row=rows["row"][is_later].iloc[0])
        problems.offer(problem, plan.header_of("tree"), choices)


def warn_of_unmeasured_stems(sample: RowSample, plan: ColumnPlan, problems: FileProblems) -> None:
    """Warn where an unread count of a plant's stems is above the number that have a size."""
    sized = " ".join(plan.headers_of(*STEM_COLUMNS, "diameter_cm", "girth_cm"))
    if "tree" not in plan.columns or re.search(_FOR_ALL_STEMS, sized):
        return
    for at in plan.unread:
        if at in sample.rows and re.fullmatch(_COUNT_OF_STEMS, " ".join(words_of(plan.names[at]))):
            rows = sample.rows.dropna(subset="diameter_cm")
            plants = [
                rows["visit"],
                rows["tree"].mask(rows["tree"] == "", rows["row"].astype("str")),
            ]
            counted = pd.to_numeric(rows[at], errors="coerce").groupby(plants)
            if (counted.max() > counted.size()).any():
                problem = _UNMEASURED_STEMS.about(header=plan.names[at])
                choice = ignoring("If each size stands for all of a plant's stems", plan.names[at])
                problems.offer(problem, plan.names[at], [choice])


def _has_tags(plan: ColumnPlan) -> bool:
    """Return whether there are tags that the user has not vouched for."""
    return bool(plan.headers_of("tree")) and not _is_as_read(plan, "tree")


def _is_as_read(plan: ColumnPlan, *columns: str) -> bool:
    return any(plan.names[at] in plan.headers_of(*columns) for at in plan.as_read)


def _ask(
    problem: Problem, header: str, choices: list[Choice], is_declared: bool, problems: FileProblems
) -> None:
    """Ask, or only warn if the user named the column. The last choice is how it was read."""
    if not is_declared:
        raise QuestionError(Question(problem, problems.name, header, choices))
    problems.offer(problem.but(severity="warning"), header, [choices[-1], *choices[:-1]])
