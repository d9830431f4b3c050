"""Stems listed twice, and tags shared by different plants, anywhere in a table.

To save memory, rows are compared by hash, and the few whose hashes meet are then compared in full.
"""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.util import hash_pandas_object

from treemass.core.doubts import Doubt, Doubts
from treemass.core.problems import about
from treemass.core.vocabulary import STEM_COLUMNS
from treemass.tables.rows.buffer import BLANK, RowBuffer
from treemass.tables.rows.places import VISIT_KEYS, group_numbers, keys_in

_EQUAL_BY_CHANCE = 0.2  # at most this share of the stems after a plant's first


def repeats(buffer: RowBuffer, is_harvest: bool, header_of: Callable[[str], str]) -> Doubts:
    hashes = [(rows["stem_hash"], rows["name_hash"]) for rows in _tagged(buffer, is_harvest)]
    if not hashes:
        return
    stems, names = (np.sort(np.concatenate(parts)) for parts in zip(*hashes, strict=True))
    twice, steps = stems[1:][np.diff(stems) == 0], np.diff(names)
    is_renamed = (steps > 0) & (steps <= len(buffer.codebooks["species"].labels))
    of_two_names = np.append(names[:-1][is_renamed], names[1:][is_renamed])
    if not len(twice) and not len(of_two_names):
        return
    rows = pd.concat(
        rows[rows["stem_hash"].isin(twice) | rows["name_hash"].isin(of_two_names)]
        for rows in _tagged(buffer, is_harvest)
    )
    plant = _plant_keys(is_harvest)
    again = rows[rows.duplicated([*plant, "stem", "size"]) & rows["size"].notna()]
    twice, alike = again[again["stem"].notna()], again[again["stem"].isna()]
    named = rows[rows["species"] != BLANK]
    renamed = named[named["species"] != named.groupby(plant)["species"].transform("first")]
    of_alike = about("same_tag_and_size")
    # Among many forks, a few have equal stems by chance. Three in a row were pasted twice.
    are_few = len(alike) <= _EQUAL_BY_CHANCE * (steps == 0).sum()
    if are_few and not is_harvest and not (alike["line"].diff(2) == 2).any():
        of_alike = of_alike.but(severity="note")
    for problem, chosen, column, tags in (
        (about("duplicate_stem"), twice, "stem", twice["tree"] + ", " + twice["stem"]),
        (of_alike, alike, "tree", alike["tree"]),
        (about("tag_of_two_species"), renamed, "tree", renamed["tree"]),
    ):
        yield Doubt(
            problem, header_of(column), rows=chosen["line"].to_numpy(), value=pa.array(tags)
        )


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
