"""To one row a stem and census, from stems or censuses across columns and stems in one cell."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from treemass.core.array_types import Floats, Indices, Ints, Mask
from treemass.core.doubts import Doubt
from treemass.core.problems import Problem, about
from treemass.core.runner import FileRunner
from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.tables.cells import dates
from treemass.tables.cells.convert import Reading, WideRows
from treemass.tables.columns.plan import ColumnPlan, ColumnSource
from treemass.tables.formats.text import Text, stacked

StemKey = tuple[int, int]  # the number of its column, and its place in the cell


@dataclass
class StemRows:
    """Rows in the vocabulary. Several may come from one row of the file."""

    rows: Ints
    labels: dict[str, Text] = field(default_factory=dict)
    numbers: dict[str, Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, positions: Indices) -> "StemRows":
        return StemRows(
            self.rows[positions],
            {name: text.take(positions) for name, text in self.labels.items()},
            {name: values[positions] for name, values in self.numbers.items()},
        )

    def doubt(self, problem: Problem, chosen: Mask, name: str, plan: ColumnPlan) -> Doubt:
        """Return a doubt about the chosen rows' numbers in the column `name`."""
        values = pa.array(self.numbers[name][chosen].round(6), from_pandas=True)
        return Doubt(problem, plan.header_of(name), rows=self.rows[chosen], value=values)


def long_form(wide: WideRows, pool_stems: bool, tag: str, runner: FileRunner) -> StemRows:
    """Return a row for each stem and census.

    `pool_stems` keeps a plant of several stems as one row, with their equivalent diameter.
    A plant that becomes several rows and has no tag gets `tag` and its row number.
    """
    readings = _pooled(wide.readings, runner) if pool_stems else wide.readings
    wide = WideRows(wide.rows, wide.labels, readings)
    sources = [*(source for source, _ in wide.labels), *(reading.source for reading in readings)]
    censuses = sorted({source.census for source in sources if source.census}, key=_census_label)
    if not censuses and not any(map(_has_stems, readings)):
        labels = {source.column: text for source, text in wide.labels}
        return StemRows(wide.rows, labels, {r.source.column: r.table[r.codes, 0] for r in readings})
    parts = []
    for source, text in wide.labels if censuses[1:] else ():
        if _is_sole_status(source) and text.is_in(["dead"]).any():
            runner.hear(
                Doubt(about("one_status_for_censuses", header=source.header), source.header)
            )
    for census, present in _presence(wide, censuses, runner).items():
        parts += _stems_of(wide, census, present, is_last=census in censuses[-1:] or not census)
    block = _stacked(parts)
    block = block.take(np.argsort(block.rows, kind="stable"))
    return _tagged(block, tag)


def _is_sole_status(source: ColumnSource) -> bool:
    """Return whether it is one column of statuses, which is taken as that of the last census."""
    return source.column == "status" and source.value is None and not source.census


def _census_label(census: str) -> str:
    try:
        return dates.iso_date(census, day_first=True) or census
    except ValueError:
        return census


def _has_stems(reading: Reading) -> bool:
    return reading.source.stem is not None or reading.table.shape[1] > 1


def _pooled(readings: list[Reading], runner: FileRunner) -> list[Reading]:
    groups: dict[tuple[str, str | None], list[Reading]] = defaultdict(list)
    for reading in readings:
        groups[reading.source.column, reading.source.census].append(reading)
    pooled = []
    for group in groups.values():
        first = group[0]
        if _has_stems(first):
            stems = np.hstack([reading.table[reading.codes] for reading in group])
            quantity = INPUT_COLUMNS[first.source.column].quantity
            combine = {"length": np.fmax, "mass": np.add}.get(quantity, np.hypot)
            whole = combine.reduce(np.nan_to_num(stems), axis=1, keepdims=True)
            whole[np.isnan(stems).all(axis=1)] = np.nan
            if combine is np.hypot:
                runner.hear(Doubt(about("stems_pooled"), first.source.header))
            first = Reading(replace(first.source, stem=None), np.arange(len(whole)), whole)
        pooled.append(first)
    return pooled


def died_by(died: Text, census: Text) -> Mask:
    """Return the rows whose plant died at or before their census, or whose census has no date."""
    codes, deaths, censuses = died.paired(census)
    pairs = zip(deaths.to_pylist(), censuses.to_pylist(), strict=True)
    is_dead = [
        not re.match(dates.ISO_TIME, when) or death[: len(when)] <= when[: len(death)]
        for death, when in pairs
    ]
    return np.array(is_dead, bool)[codes]


def _presence(wide: WideRows, censuses: list[str], runner: FileRunner) -> dict[str, Mask]:
    """Return the rows present at each census: from their first value to their last."""
    if not censuses:
        return {"": np.ones(len(wide.rows), bool)}
    seen = np.zeros((len(censuses), len(wide.rows)), bool)
    for reading in wide.readings:
        if reading.source.census:
            seen[censuses.index(reading.source.census)] |= ~np.isnan(
                reading.table[reading.codes, 0]
            )
    for source, text in wide.labels:
        if source.census:
            seen[censuses.index(source.census)] |= text.filled()
    begun = np.logical_or.accumulate(seen)
    # A plant that is known to be alive was missed, and is not gone.
    for source, text in wide.labels:
        if _is_sole_status(source):
            seen[-1] |= begun[-1] & text.is_in(["live"])
        for at, census in enumerate(censuses if source.column == "died" else ()):
            then = Text.constant(_census_label(census), len(text))
            seen[at] |= begun[at] & text.matches(dates.ISO_TIME) & ~died_by(text, then)
    not_ended = np.logical_or.accumulate(seen[::-1])[::-1]
    runner.hear(Doubt(about("plant_gone"), rows=wide.rows[begun[-1] & ~seen[-1]]))
    return dict(zip(censuses, (begun & not_ended) | ~begun[-1], strict=True))


def _stems_of(wide: WideRows, census: str, present: Mask, *, is_last: bool) -> list[StemRows]:
    readings = [r for r in wide.readings if r.source.census in (None, census)]
    known = [(s, text) for s, text in wide.labels if is_last or not _is_sole_status(s)]
    labels = {s.column: text for s, text in known if s.census in (None, census)}
    if census:
        labels["census"] = Text.constant(_census_label(census), len(wide.rows))
    stems: dict[StemKey, list[Reading]] = defaultdict(list)
    for reading in filter(_has_stems, readings):
        for place in range(reading.table.shape[1]):
            stems[reading.source.stem or 1, place].append(reading)
    stems.setdefault((1, 0), [])
    found = {key: present & _any_value(stems[key], key[1], len(present)) for key in sorted(stems)}
    n_stems = np.sum(list(found.values()), axis=0)
    found[1, 0] |= present & (n_stems == 0)
    in_columns = any(reading.source.stem for reading in readings)
    blocks, earlier = [], np.zeros(len(present), bool)
    for (number, place), chosen in found.items():
        at = np.flatnonzero(chosen)
        block = StemRows(wide.rows, labels).take(at)
        for reading in readings:
            if not _has_stems(reading):
                block.numbers[reading.source.column] = _of_plant(reading, at, earlier[at])
        for reading in stems[number, place]:
            block.numbers[reading.source.column] = reading.table[reading.codes[at], place]
        name = f"{number}.{place + 1}" if in_columns and place else str(max(number, place + 1))
        named = (n_stems[at] > (0 if in_columns else 1)).astype(np.int32)
        if in_columns or len(found) > 1:
            own = Text(named, pa.array(["", name]))
            block.labels["stem"] = (
                block.labels["stem"].joined(own, ".") if "stem" in labels else own
            )
        blocks.append(block)
        earlier |= chosen
    return blocks


def _any_value(readings: list[Reading], place: int, size: int) -> Mask:
    """Return whether each row has this stem. A zero in a later column says that it has not."""
    found = np.zeros(size, bool)
    for reading in readings:
        values = reading.table[reading.codes, place]
        found |= values > 0 if (reading.source.stem or 1) > 1 else ~np.isnan(values)
    return found


def _of_plant(reading: Reading, at: Ints, is_later_stem: Mask) -> Floats:
    """Return a plant's value for a stem. Only the first stem gets a mass or a diameter."""
    values: Floats = reading.table[reading.codes[at], 0]
    if INPUT_COLUMNS[reading.source.column].quantity in ("mass", "diameter", "girth"):
        values[is_later_stem] = np.nan
    return values


def _stacked(parts: list[StemRows]) -> StemRows:
    block = StemRows(np.concatenate([part.rows for part in parts]))
    for name in dict.fromkeys(name for part in parts for name in part.labels):
        texts = [part.labels.get(name, Text.constant("", len(part))) for part in parts]
        block.labels[name] = stacked(texts)
    for name in dict.fromkeys(name for part in parts for name in part.numbers):
        values = [part.numbers.get(name, np.full(len(part), np.nan)) for part in parts]
        block.numbers[name] = np.concatenate(values)
    return block


def _tagged(block: StemRows, tag: str) -> StemRows:
    repeats = block.rows[1:] == block.rows[:-1]
    trees = block.labels.get("tree", Text.constant("", len(block)))
    measured = np.zeros(len(block), bool)
    for name, values in block.numbers.items():
        if INPUT_COLUMNS[name].quantity in ("diameter", "girth", "length"):
            measured |= ~np.isnan(values)
    several = np.append(repeats, False) | np.append(False, repeats)
    untagged = several & ~trees.filled() & np.isin(block.rows, block.rows[measured])
    if untagged.any():
        numbers = pa.array(block.rows[untagged]).cast(pa.string())
        block.labels["tree"] = trees.replaced(
            untagged, pc.binary_join_element_wise(tag, numbers, " ")
        )
    return block
