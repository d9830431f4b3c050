"""Stems listed twice, and tags shared by different plants, anywhere in a table.

To save memory, rows are compared by hash, and the few whose hashes meet are then compared in full.
"""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
from pandas.util import hash_pandas_object

from treemass.core.problems import Problem, Problems
from treemass.core.vocabulary import STEM_COLUMNS
from treemass.tables.checks.plots import VISIT_KEYS, group_numbers, keys_in
from treemass.tables.rows.buffer import BLANK, RowBuffer

_TAG_OF_TWO_SPECIES = Problem(
    "tag_of_two_species",
    "warning",
    "An earlier row gives this tag another species. Rows with one tag are stems of one "
    "plant; if tags restart, add what tells them apart, as in `tree: [Row, Tree]`.",
)
_DUPLICATE_STEM = Problem(
    "duplicate_stem",
    "error",
    "Duplicate stem: an earlier row of this plot and census has the same tree and stem. If "
    "tags restart, add what tells them apart in dataset.yaml, as in `tree: [Transect, Tree]`.",
)
_SAME_TAG_AND_SIZE = Problem(
    "same_tag_and_size",
    "warning",
    "An earlier row has the same tag and size. Both were kept, as stems of one plant; delete "
    "this one if it is a duplicate.",
)


def report_repeats(
    buffer: RowBuffer, is_harvest: bool, header_of: Callable[[str], str], problems: Problems
) -> None:
    rows = _suspects(buffer, is_harvest)
    if rows is None:
        return
    plant = _plant_keys(is_harvest)
    again = rows[rows.duplicated([*plant, "stem", "size"]) & rows["size"].notna()]
    twice, alike = again[again["stem"].notna()], again[again["stem"].isna()]
    named = rows[rows["species"] != BLANK]
    renamed = named[named["species"] != named.groupby(plant)["species"].transform("first")]
    for problem, chosen, column, tags in (
        (_DUPLICATE_STEM, twice, "stem", twice["tree"] + ", " + twice["stem"]),
        (_SAME_TAG_AND_SIZE, alike, "tree", alike["tree"]),
        (_TAG_OF_TWO_SPECIES, renamed, "tree", renamed["tree"]),
    ):
        problems.add_lines(problem, chosen["line"].to_numpy(), header_of(column), tags)


def _plant_keys(is_harvest: bool) -> list[str]:
    # In a harvest, numbers often restart with each species or study.
    return ["visit", "tree", "species", "study"] if is_harvest else ["visit", "tree"]


def _tagged(buffer: RowBuffer, is_harvest: bool) -> Iterator[pd.DataFrame]:
    """Yield the rows that have a tag, with a hash of their stem and one of their name."""
    places = buffer.places()
    visits = group_numbers(places, keys_in(places, VISIT_KEYS)).to_numpy()
    names = ["line", "place", "tree", "stem", "species", "study", "component", *STEM_COLUMNS]
    for part in buffer.parts(names):
        if "tree" in part and "component" not in part:
            rows = pd.DataFrame({"line": part["line"], "visit": visits[part["place"]]})
            for name in ("tree", "stem"):
                rows[name] = pd.Series(part.get(name), rows.index, dtype="str")
            rows["study"] = part.get("study", BLANK)
            rows["species"] = part.get("species", np.int32(BLANK))
            # A stem without a tag of its own is told from its plant's others by its size.
            rows["size"] = next((part[name] for name in STEM_COLUMNS if name in part), np.nan)
            rows["size"] = rows["size"].where(rows["stem"].isna(), 0.0)
            plants = hash_pandas_object(rows[_plant_keys(is_harvest)], index=False).to_numpy()
            rows["stem_hash"] = plants ^ hash_pandas_object(rows[["stem", "size"]], index=False)
            # One tag with two species gives two numbers that differ, but only by a little.
            rows["name_hash"] = plants + rows["species"].to_numpy().astype(np.uint64)
            yield rows[rows["tree"].notna()] if rows["tree"].hasnans else rows


def _suspects(buffer: RowBuffer, is_harvest: bool) -> pd.DataFrame | None:
    """Return the rows whose hashes suggest a stem that is there twice, or a tag of two species."""
    hashes = [(rows["stem_hash"], rows["name_hash"]) for rows in _tagged(buffer, is_harvest)]
    if not hashes:
        return None
    stems, names = (np.sort(np.concatenate(parts)) for parts in zip(*hashes, strict=True))
    twice, steps = stems[1:][np.diff(stems) == 0], np.diff(names)
    is_renamed = (steps > 0) & (steps <= len(buffer.codebooks["species"].labels))
    renamed = np.append(names[:-1][is_renamed], names[1:][is_renamed])
    if not len(twice) and not len(renamed):
        return None
    return pd.concat(
        rows[rows["stem_hash"].isin(twice) | rows["name_hash"].isin(renamed)]
        for rows in _tagged(buffer, is_harvest)
    )
