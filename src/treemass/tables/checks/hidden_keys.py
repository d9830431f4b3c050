"""A column that is not read as a plot, a census or a tag, but that has the shape of one.

Passed over, it would merge plots or visits, and multiply the total. The evidence is that tags or
plot names recur under its values. Its header only settles what the shape leaves open.
"""

import re
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum

import pandas as pd

from treemass.core.doubts import Choice, Doubt, Doubts, ignoring, reading, vouching
from treemass.core.problems import about
from treemass.core.vocabulary import PLOT_KEYS
from treemass.core.wording import cited
from treemass.tables.cells import dates
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.lexicon import pattern, says, words
from treemass.tables.lexicon.headers import header_says, words_of
from treemass.tables.rows.places import group_numbers, keys_in
from treemass.tables.rows.sample import RowSample

_ORDINARY = ("header_of_plants", "header_of_records", "header_of_parts_of_plots")


class _Evidence(IntEnum):
    NONE = 0
    WEAK = 1
    STRONG = 2


@dataclass(frozen=True)
class _Column:
    """A watched column of the sample, and what its header hints at."""

    header: str
    values: pd.Series
    is_filled_down: bool

    def hints(self, *terms: str) -> bool:
        return header_says(self.header, *terms)

    def only_hints(self, *terms: str) -> bool:
        """Return whether the header says nothing else: `Visit no`, but not `Fire event scar`."""
        rest = re.sub(pattern(*terms, "numbering"), "", " ".join(words_of(self.header)))
        return self.hints(*terms) and not rest.strip()

    @property
    def is_extra(self) -> bool:
        return self.hints(*_ORDINARY)

    @property
    def names_visits(self) -> bool:
        return self.hints("header_of_visits") and not self.is_extra

    @property
    def is_named(self) -> bool:
        return self.names_visits or self.names_places

    @property
    def names_places(self) -> bool:
        return self.hints("header_of_places") and not self.is_extra


def hidden_keys(sample: RowSample, plan: ColumnPlan, has_area: bool) -> Doubts:
    """Ask about the one column that most looks like a plot, a visit or part of a tag."""
    rows = plant_rows(sample, plan)
    found = []
    for column in filter(None, (_grouping_column(rows, at, plan) for at in sample.watched)):
        of_tags = _tags_recur(rows, column, plan)
        evidence = of_tags or _plots_recur(rows, column, has_area)
        if evidence and not _is_a_size(rows, column):
            rank = evidence, column.is_named, not column.is_extra, -column.values.nunique()
            found.append((rank, column, bool(of_tags)))
    if not found:
        return
    (evidence, *_), column, by_tags = max(found, key=lambda each: each[0])
    code = "tags_recur_under_column" if by_tags else "plots_recur_under_column"
    read = [source for source in plan.sources if source.header == column.header]
    neither = f"`{column.header}` has nothing to do with plots or visits"
    yield Doubt(
        about(code, header=column.header, **_example(rows, column, by_tags)),
        column.header,
        _choices(rows, column, plan, by_tags),
        (vouching if read else ignoring)(neither, column.header),
        is_weak=evidence == _Evidence.WEAK or any(source.declared for source in read),
    )


def _example(rows: pd.DataFrame, column: _Column, by_tags: bool) -> dict[str, str]:
    """Return the first plant or plot that has several values of the column, and those values."""
    group = "tag" if by_tags else "visit"
    first = rows.iloc[int((column.values.groupby(rows[group]).transform("nunique") > 1).argmax())]
    values = column.values[(rows[group] == first[group]) & (column.values != "")].unique()
    keys = keys_in(rows, ("plot", "tree") if by_tags else ("plot",))
    names = " ".join(f"{key} {first[key]}" for key in keys) or "the sheet's one plot"
    return {"subject": names[0].upper() + names[1:], "values": cited(values)}


def plant_rows(sample: RowSample, plan: ColumnPlan) -> pd.DataFrame:
    """Return one row for each row of the file, census by census, with its `tag` as a number."""
    rows = sample.rows.drop_duplicates("row")
    if any(source.census for source in plan.sources):
        rows = rows.assign(visit=group_numbers(rows, keys_in(rows, PLOT_KEYS)))
    elif "census" in rows:
        rows = rows.sort_values("census", kind="stable")
    keys = [key for key in ("tree", "stem") if key in plan.columns]
    is_tagged = rows[keys[0]] != "" if keys else pd.Series(False, rows.index)
    return rows.assign(tag=group_numbers(rows, ["visit", *keys]).where(is_tagged))


def count_runs(groups: pd.Series) -> pd.Series:
    """Return in how many separate stretches of rows each group lies."""
    return groups[groups != groups.shift()].value_counts()


def _grouping_column(rows: pd.DataFrame, at: int, plan: ColumnPlan) -> _Column | None:
    """Return the column if it puts rows into groups, unlike a measurement or a rare remark."""
    values = rows[at].mask(rows[at].isin(words("ditto"))).ffill().fillna("")
    filled = values[values != ""]
    is_sparse = len(filled) < 0.8 * len(values)
    # A label is often written only where it changes.
    is_filled_down = is_sparse and values.iloc[0] != "" and not (filled == filled.shift()).any()
    if is_filled_down:
        values = values.mask(values == "").ffill()
    column, n_values = _Column(plan.names[at], values, is_filled_down), values.nunique()
    groups = n_values <= len(values) / 2 or (column.is_named and n_values <= 3)
    return column if groups and (is_filled_down or not is_sparse) else None


def _with_value(groups: pd.Series, column: _Column) -> pd.Series:
    return group_numbers(
        pd.DataFrame({"group": groups, "value": column.values}), ["group", "value"]
    )


def _is_in_blocks(groups: pd.Series) -> bool:
    return bool(count_runs(groups).mean() <= 1.2)


def _tags_recur(rows: pd.DataFrame, column: _Column, plan: ColumnPlan) -> _Evidence:
    """Return how strongly tags with several values of the column suggest more than forks."""
    tags = rows["tag"].dropna()
    recurs = column.values.groupby(tags).nunique() > 1
    if not recurs.any() or column.hints("header_of_stems"):
        return _Evidence.NONE
    is_unique = ~_with_value(rows["tag"], column)[tags.index].duplicated()
    if "stem" in plan.columns and is_unique.mean() < 0.9:
        return _Evidence.NONE
    is_common = recurs.mean() >= 0.3
    lie_apart = (count_runs(tags)[recurs.index[recurs]] > 1).mean() >= 0.8
    if lie_apart and _is_in_blocks(_with_value(rows["visit"], column)) and recurs.sum() > 1:
        return _Evidence.STRONG if is_common else _Evidence.WEAK
    if is_common and column.only_hints("header_of_visits", "header_of_places"):
        return _Evidence.STRONG
    if recurs.mean() >= 0.6 and is_unique.mean() >= 0.9 and recurs.sum() >= 4:
        renamed = "species" in rows and (rows["species"].groupby(tags).nunique() > 1).mean() > 0.3
        if renamed or _looks_like_growth(rows, column):
            return _Evidence.STRONG
    return _Evidence.NONE


def _looks_like_growth(rows: pd.DataFrame, column: _Column) -> bool:
    """Return whether nearly every plant is a little larger at each later value of the column.

    Plants without tags are matched by their order within the plot.
    """
    order = pd.to_numeric(column.values, errors="coerce")
    if order.isna().any():
        order = pd.Series(column.values.factorize()[0], rows.index)
    place_in_plot = rows.groupby([rows["visit"], order]).cumcount()
    plants = [rows["visit"], rows["tag"].fillna(-1 - place_in_plot)]
    sizes = rows["diameter_cm"].groupby([*plants, order]).max()
    ratios = (sizes / sizes.groupby(level=[0, 1]).shift()).dropna()
    return bool(len(ratios) >= 4 and ratios.between(0.98, 2).mean() >= 0.85 and ratios.mean() > 1)


def _plots_recur(rows: pd.DataFrame, column: _Column, has_area: bool) -> _Evidence:
    """Return how strongly several values within one plot and visit suggest that it is several."""
    n_values = column.values.groupby(rows["visit"]).transform("nunique")
    if n_values.max() == 1 or column.hints("header_of_stems") or _is_one_outing(column):
        return _Evidence.NONE
    by_order = _evidence_of_order(rows, column, n_values, has_area)
    if "plot" not in rows or "tree" not in rows:
        return by_order
    # Tags that count on through a plot show it to be one. Tags that jump with the column do not.
    numbers = pd.to_numeric(rows["tree"], errors="coerce")
    plants = rows[["visit"]].assign(value=column.values, tag=numbers)
    plants = plants[n_values > 1].drop_duplicates()
    if _tags_count_on(plants, ["visit"]):
        return by_order if column.is_named else _Evidence.NONE
    jumps = _tags_count_on(plants, ["visit", "value"])
    return by_order or (_Evidence.WEAK if jumps else _Evidence.NONE)


def _tags_count_on(plants: pd.DataFrame, keys: list[str]) -> bool:
    """Return whether the tags in each group are one run of numbers, with few gaps or repeats."""
    tags = plants.groupby(keys)["tag"].agg(["min", "max", "count"]).query("count > 1")
    share_used = tags["count"] / (tags["max"] - tags["min"] + 1)
    return bool(share_used.between(0.8, 1.25).mean() >= 0.8)


def _evidence_of_order(
    rows: pd.DataFrame, column: _Column, n_values: pd.Series, has_area: bool
) -> _Evidence:
    """Return how strongly the order of the rows suggests that one plot and visit is several."""
    parts = _with_value(rows["visit"], column)
    lie_apart = (count_runs(rows["visit"])[rows["visit"][n_values > 1].unique()] > 1).mean() >= 0.8
    if _is_in_blocks(parts) and (column.is_named or parts.duplicated().mean() > 0.4):
        if lie_apart:
            return _plots_come_again(rows, column, float((n_values > 1).mean()))
        return _plots_have_blocks(rows, column, n_values, has_area)
    # In no order, a plot or a visit has the same shape as a crown class.
    if _has_running_tags(rows):
        return _Evidence.NONE
    if column.only_hints("header_of_visits"):
        return _Evidence.STRONG if "plot" in rows else _Evidence.WEAK
    is_doubtful = column.only_hints("header_of_places") and (has_area or "plot" in rows)
    return _Evidence.WEAK if is_doubtful else _Evidence.NONE


def _plots_come_again(rows: pd.DataFrame, column: _Column, share: float) -> _Evidence:
    """Return how strongly plot names that recur under this column suggest separate plots.

    `share` is the share of the rows whose plot has several values of the column.
    """
    if column.hints("header_of_a_treatment"):
        return _Evidence.STRONG
    if column.hints("header_of_plants") and not column.hints("header_of_places"):
        return _Evidence.NONE
    if _goes_with_species(rows, column.values) and not column.is_named:
        return _Evidence.NONE
    if column.is_extra:  # someone may have gone back to finish a few plots, but hardly most
        return _Evidence.WEAK if share >= 0.6 else _Evidence.NONE
    return _Evidence.STRONG if share >= 0.2 else _Evidence.WEAK


def _plots_have_blocks(
    rows: pd.DataFrame, column: _Column, n_values: pd.Series, has_area: bool
) -> _Evidence:
    """Return how strongly blocks of rows within a plot, one for each value, suggest several."""
    is_tagged = _has_running_tags(rows)
    if column.is_extra:
        return _Evidence.NONE
    if column.names_visits and not is_tagged:
        return _Evidence.STRONG if (n_values > 1).mean() >= 0.2 else _Evidence.WEAK
    # With no plot column, an area that is meant for each plot would be taken for all the rows.
    if "plot" not in rows and not has_area:
        return _Evidence.NONE
    if column.names_places:
        return _Evidence.WEAK if is_tagged and "plot" in rows else _Evidence.STRONG
    values = column.values
    if column.is_filled_down or _goes_with_species(rows, values):
        return _Evidence.NONE
    if "plot" not in rows:
        return _Evidence.WEAK
    is_in_every_plot = rows["visit"].nunique() > 1 and (n_values == values.nunique()).mean() >= 0.8
    if is_tagged or not is_in_every_plot:
        return _Evidence.NONE
    if _looks_like_growth(rows, column):
        return _Evidence.STRONG
    n_plants = _with_value(rows["visit"], column).value_counts().median()
    return _Evidence.WEAK if n_plants >= 5 else _Evidence.NONE


def _has_running_tags(rows: pd.DataFrame) -> bool:
    """Return whether tags run on through each plot, which shows it to be one plot and visit."""
    return bool(rows["tag"].notna().mean() > 0.5 > rows["tag"].dropna().duplicated().mean())


def _goes_with_species(rows: pd.DataFrame, values: pd.Series) -> bool:
    return "species" in rows and values.groupby(rows["species"]).nunique().max() == 1


def _is_a_size(rows: pd.DataFrame, column: _Column) -> bool:
    """Return whether the values follow from the diameter, as a size class or a basal area does.

    So can the visits to a young planting, but then each plant has them all.
    """
    ranges = rows["diameter_cm"].groupby(column.values).agg(["min", "max"]).sort_values("min")
    if not (ranges["min"] > ranges["max"].shift()).iloc[1:].all():
        return False
    has_all = column.values.groupby(rows["tag"]).nunique() == len(ranges)
    return not (column.names_visits or has_all.mean() >= 0.8)


def _is_one_outing(column: _Column) -> bool:
    """Return whether the values are times of day, or the dates of one spell of field work."""
    cells = [cell for cell in column.values.unique() if cell]
    if all(says(cell, "time_of_day") for cell in cells):
        return True
    for day_first in (True, False):
        with suppress(ValueError):
            days = [dates.iso_date(cell, day_first) or "" for cell in cells if not cell.isdigit()]
            are_days = all(re.fullmatch(r"\d{4}-\d\d-\d\d", day) for day in days)
            if are_days and len(dates.spells_of_field_work(days)) == 1:
                return True
    return False


def _choices(rows: pd.DataFrame, column: _Column, plan: ColumnPlan, by_tags: bool) -> list[Choice]:
    """Return the ways to read the column as a key, the likeliest first."""

    def joined_to(key: str) -> object:
        """Return the origin of a key that has this column before whatever gives it now."""
        own = plan.origin_of(key) if plan.headers_of(key) else {}
        headers = [column.header, *plan.headers_of(key)]
        origin = headers if headers[1:] else column.header
        fill_down = own.get("fill_down") or column.is_filled_down
        return {"from": origin, "fill_down": True} if fill_down else origin

    plots = group_numbers(rows, keys_in(rows, PLOT_KEYS))
    n_plots = _with_value(plots, column).nunique()
    # A plot that is listed elsewhere, or whose name is translated, has to keep its name.
    keeps_name = any(source.lookup or not source.positions for source in plan.sources_of("plot"))
    free = [key for key in ("stratum", "site") if key not in plan.columns]
    key = free[0] if free and (keeps_name or plan.has_table_of_plots) else "plot"
    choices = [reading(f"They are different plots, {n_plots:,} in all", key, joined_to(key))]
    if not any(source.census for source in plan.sources):
        origin = (
            {"from": column.header, "fill_down": True} if column.is_filled_down else column.header
        )
        has_census = any(not source.last_resort for source in plan.sources_of("census"))
        label = f"They are {column.values.nunique():,} visits to the same plots"
        has_grown = "plot" in rows and _looks_like_growth(rows, column)
        is_likelier = column.names_visits or has_grown
        choices.insert(
            0 if is_likelier else 1,
            reading(label, "census", joined_to("census") if has_census else origin),
        )
    if by_tags and plan.headers_of("tree"):
        label = "They are different plants in one plot, where the tags start again"
        choices.insert(0 if column.is_extra else 2, reading(label, "tree", joined_to("tree")))
    return choices
