"""Labels in their standard form: statuses, censuses and whole plant names."""

import re
import unicodedata
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from treemass.core.array_types import Ints
from treemass.core.doubts import Choice, Doubt, ignoring, reading
from treemass.core.problems import about
from treemass.core.runner import FileRunner
from treemass.tables.cells import dates
from treemass.tables.columns.plan import ColumnPlan, ColumnSource
from treemass.tables.formats.text import Text, matching
from treemass.tables.lexicon import spellings

_MOST_WORDS_ASKED = 12


def without_point_zero(text: Text) -> Text:
    """Return `7` for `7.0`, as written by a program that took the ids for numbers."""
    if not pc.any(pc.ends_with(text.values, ".0")).as_py():
        return text
    return Text(text.codes, pc.replace_substring_regex(text.values, r"^(\d+)\.0$", r"\1"))


def _letters(cell: str) -> str:
    return re.sub(r"[^a-z0-9?]", "", unicodedata.normalize("NFKD", cell).lower())


def standard_words(
    text: Text, source: ColumnSource, plan: ColumnPlan, rows: Ints, runner: FileRunner
) -> Text:
    """Return a status or the like in its standard words, and ask what any others stand for."""
    words = spellings.WORDS[source.column]
    lookup = {spelling: word for word, spelt in words.items() for spelling in spelt}
    standard = text.changed(lambda cell: lookup.get(_letters(cell), cell))
    unknown = ~standard.is_in(["", *words])
    problem, header = about("unknown_word", words=" or ".join(words)), source.header
    runner.hear(text.doubt(problem, unknown, header, rows))
    for cell in (
        text.cells(unknown).unique()[: _MOST_WORDS_ASKED * len(source.positions)].to_pylist()
    ):
        origins = {word: plan.origin_of(source.column, lookup={cell: word}) for word in words}
        choices = [reading(f"It means {word}", source.column, origins[word]) for word in words]
        if source.column != "status":
            choices.append(ignoring("The column is about something else", header))
        elif not source.census:
            choices.append(Choice("Leave those rows out", {"leave_out": {header: [cell]}}))
        doubt = text.doubt(problem, text.is_in([cell]), header, rows)
        question = f"What does `{cell}` under `{header}` mean?"
        runner.hear(replace(doubt, choices=choices, question=question))
    return standard


def standard_census(
    text: Text, day_first: bool, header: str, rows: Ints, runner: FileRunner
) -> Text:
    impossible = []

    def standard(cell: str) -> str:
        try:
            date = dates.iso_date(cell, day_first)
        except ValueError:
            impossible.append(cell)
            return cell
        if cell and not date:
            runner.hear(Doubt(about("undated_census"), header))
        return date or cell

    standardised = text.changed(standard)
    runner.hear(text.doubt(about("no_such_date"), text.is_in(impossible), header, rows))
    return standardised


def whole_names(labels: dict[str, Text]) -> dict[str, Text]:
    """Fold `genus` and `subspecies` into `species`, where it does not hold them already."""
    labels = dict(labels)
    genus, subspecies = labels.pop("genus", None), labels.pop("subspecies", None)
    if genus is not None:
        blank = Text.constant("", len(genus))
        codes, genera, names = genus.paired(labels.get("species", blank))
        pairs = zip(genera.to_pylist(), names.to_pylist(), strict=True)
        labels["species"] = Text(codes, pa.array([_binomial(*pair) for pair in pairs], pa.string()))
    if subspecies is not None and "species" in labels:
        codes, names, ranks = labels["species"].paired(subspecies)
        whole = pc.binary_join_element_wise(names, ranks, " subsp. ")
        wanted = matching(names, r"^\S+ \S+$") & matching(ranks, r"^\S+$")
        labels["species"] = Text(codes, pc.if_else(np.asarray(wanted), whole, names))
    return labels


def _binomial(genus: str, name: str) -> str:
    first = name.split(" ")[0]
    has_genus = first.lower() == genus.lower() or (" " in name and first[:1].isupper())
    return name if has_genus else f"{genus} {name}".strip()
