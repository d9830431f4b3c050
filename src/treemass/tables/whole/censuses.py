"""Which dates make up a census, judged from the whole table by what was measured twice."""

from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from treemass.core.array_types import Mask
from treemass.core.doubts import Choice, Doubt, Doubts, accepting, ignoring, reading
from treemass.core.problems import about
from treemass.core.vocabulary import PLOT_KEYS, STEM_COLUMNS
from treemass.tables.cells import dates
from treemass.tables.rows.buffer import BLANK, RowBuffer
from treemass.tables.rows.places import group_numbers, keys_in
from treemass.tables.scan import TableScan

# Short of a year, so that yearly visits to different plots stay apart.
_LONGEST_SURVEY_DAYS = 330
_LONGEST_UNEXPLAINED_DAYS = 270


def join_dates(
    buffer: RowBuffer, listed: pd.DataFrame | None, scans: list[TableScan]
) -> pd.DataFrame | None:
    """Name each visit's census by its first day of field work, and return the table of plots so.

    This is for a column of dates. Under a header such as `Census`, each value is a census.
    """
    dated = [s for s in scans if any(each.last_resort for each in s.plan.sources_of("census"))]
    if not dated:
        return listed
    scan, places = dated[0], buffer.places()
    has_tags = "tree" in scan.plan.columns and scan.role == "inventory"
    if listed is not None and scan.role == "plots":
        places = records = listed.assign(plot=group_numbers(listed, keys_in(listed, PLOT_KEYS)))
    elif places["census"].nunique() > 1 or listed is not None:
        records = _visits_and_close_tags(buffer, places, has_tags)
    else:
        return listed
    is_identified = scan.role != "harvest" and (has_tags or bool(keys_in(places, PLOT_KEYS)))
    records = records.filter(["line", "plot", "census", "tag"]).dropna(subset="census")
    also = listed["census"].dropna().tolist() if listed is not None and "census" in listed else []
    census_of = _Calendar(records, scan, is_identified).censuses(also)

    def renamed(days: pd.Series) -> pd.Series:
        return days.map(census_of).astype("str").fillna(days)

    if has_tags and not keys_in(places, PLOT_KEYS):
        scan.runner.hear(_no_tag_twice(records.assign(census=renamed(records["census"])), scan))
    book = buffer.codebooks["census"]
    book.labels = pa.array(
        [census_of.get(day, day) for day in book.labels.to_pylist()], pa.string()
    )
    if listed is None or "census" not in listed:
        return listed
    listed = listed.assign(census=renamed(listed["census"]))
    is_kept = listed["fault"].notna() | ~listed.duplicated(keys_in(listed))
    return listed[is_kept].reset_index(drop=True)


def _visits_and_close_tags(buffer: RowBuffer, places: pd.DataFrame, has_tags: bool) -> pd.DataFrame:
    """Return a row for each visit, or for each stem where a plot has dates close together.

    Elsewhere tags can show nothing more than the plot does, and a large table is spared the work.
    """
    keys = keys_in(places, PLOT_KEYS)
    visits = places[["census"]].assign(plot=group_numbers(places, keys), line=0, tag=np.uint64(0))
    times = pd.to_datetime(visits["census"], format="ISO8601", errors="coerce").sort_values()
    pauses = (times - times.iloc[0]).dt.days.groupby(visits["plot"]).diff()
    is_close = pauses.between(1, _LONGEST_SURVEY_DAYS).groupby(visits["plot"]).transform("any")
    close = visits["plot"][is_close.sort_index() | (not keys)]
    if close.empty or not has_tags:
        return visits
    stems = _records(buffer, places, has_tags)
    parts = [visits[~visits["plot"].isin(close)], stems[stems["plot"].isin(close)]]
    return pd.concat(parts, ignore_index=True)


def _records(buffer: RowBuffer, places: pd.DataFrame, has_tags: bool) -> pd.DataFrame:
    """Return each row's `line`, `plot`, `census`, `tag` (0 for none), `measured` and `dead`."""
    plot, parts = group_numbers(places, keys_in(places, PLOT_KEYS)).to_numpy(), []
    census = pd.Categorical(places["census"])
    statuses = buffer.codebooks["status"].labels.to_pylist()
    is_dead = np.array([*(status == "dead" for status in statuses), False])
    for part in buffer.parts(["line", "place", "tree", "stem", "status", *STEM_COLUMNS]):
        at = part["place"]
        rows = pd.DataFrame({"line": part["line"], "plot": plot[at], "census": census.take(at)})
        rows["tag"] = np.uint64(0)
        if has_tags and "tree" in part:
            tags = pd.DataFrame(
                {n: pd.Series(part.get(n), rows.index, "str") for n in ("tree", "stem")}
            )
            rows["tag"] = pd.util.hash_pandas_object(tags, index=False) * tags["tree"].notna()
        sizes = [part[name] > 0 for name in STEM_COLUMNS if name in part]
        rows["measured"] = np.any([np.zeros(len(at), bool), *sizes], axis=0)
        parts.append(rows.assign(dead=is_dead[part.get("status", BLANK)]))
    return pd.concat(parts, ignore_index=True).astype({"census": "str"})


class _Calendar:
    """The days of field work, and which plots and tags were measured on each."""

    def __init__(self, records: pd.DataFrame, scan: TableScan, is_identified: bool) -> None:
        self.scan, self.is_identified = scan, is_identified
        self.header = scan.plan.header_of("census")
        self.each_a_census = reading("No, each date is a separate visit", "census", self.header)
        records = records[records["census"].str.fullmatch(r"\d{4}-\d\d(-\d\d)?")]
        days = {label: _day(label) for label in records["census"].unique()}
        records = records.assign(
            day=records["census"].map(days).astype("int64"), tag=records.get("tag", 0)
        )
        # A plot with any untagged row can only be followed as a whole.
        is_tagged = records["tag"].ne(0).groupby(records["plot"]).transform("all")
        subject = group_numbers(records.assign(tag=records["tag"] * is_tagged), ["plot", "tag"])
        self.records = records.assign(subject=subject).sort_values("day", kind="stable")

    def censuses(self, other_days: list[str]) -> dict[str, str]:
        """Return the census of each date."""
        labels = {*self.records["census"].unique(), *other_days}
        spells = [list(map(str, spell)) for spell in dates.spells_of_field_work(labels)]
        spells = sorted([*spells, *([label] for label in labels if len(label) == len("2020-01"))])
        spell_of = {label: at for at, spell in enumerate(spells) for label in spell}
        records = self.records.assign(spell=self.records["census"].map(spell_of))
        is_check = self._report_checks(records)
        of_spell = dict(list(records[~is_check].groupby("spell")))
        surveys: list[tuple[list[str], pd.DataFrame]] = []
        for at, spell in enumerate(spells):
            visits = of_spell.get(at, records.iloc[:0]).drop_duplicates(["subject", "day"])
            self.scan.runner.hear(self._without_a_pause(spell, visits))
            if surveys and self._continues(*surveys[-1], spell, visits):
                earlier, earlier_visits = surveys.pop()
                spell, visits = earlier + spell, pd.concat([earlier_visits, visits])
            surveys.append((spell, visits))
        for days, visits in (survey for survey in surveys if survey[1]["day"].nunique() > 1):
            is_clear = self.is_identified and not visits["subject"].duplicated().any()
            problem = about("dates_joined", header=self.header, span=f"{days[0]} to {days[-1]}")
            as_read = accepting("Yes, they are one survey", problem.code)
            doubt = Doubt(problem, self.header, [self.each_a_census], as_read)
            if is_clear:
                text = f"The dates from {days[0]} to {days[-1]} were taken as one census."
                doubt = Doubt(problem.but(text, "note"), self.header)
            self.scan.runner.hear(doubt)
        return {day: days[0] for days, _ in surveys for day in days}

    def _continues(
        self, days: list[str], visited: pd.DataFrame, spell: list[str], visits: pd.DataFrame
    ) -> bool:
        is_soon = _day(spell[-1]) - _day(days[0]) <= _LONGEST_SURVEY_DAYS
        is_new = not visits["subject"].isin(visited["subject"]).any()
        return self.is_identified and is_new and (is_soon or visits.empty)

    def _without_a_pause(self, spell: list[str], visits: pd.DataFrame) -> Doubts:
        if _day(spell[-1]) - _day(spell[0]) <= _LONGEST_UNEXPLAINED_DAYS:
            return
        pauses = visits["day"].groupby(visits["subject"]).diff()
        if not self.is_identified or pauses.max() > dates.SAME_CENSUS_GAP_DAYS:
            span = f"{spell[0]} to {spell[-1]}"
            problem = about("dates_without_pause", header=self.header, span=span)
            choices = [ignoring("Yes, they are one survey", self.header), self.each_a_census]
            yield Doubt(problem, self.header, choices)

    def _report_checks(self, records: pd.DataFrame) -> pd.Series:
        """Return the stems measured again in one spell, or soon after it with few of the others."""
        stem = [records["plot"], records["tag"]]
        first_day = records["day"].groupby([*stem, records["spell"]]).transform("min")
        n_rows = records["day"].groupby([records["plot"], records["spell"]]).transform("size")
        visits = records[["day"]].assign(n_rows=n_rows).groupby(stem).shift()
        visits = visits.groupby([*stem, records["spell"]]).transform("first")
        is_soon = (records["day"] - visits["day"]).between(1, _LONGEST_SURVEY_DAYS)
        is_few = is_soon & (n_rows < visits["n_rows"] / 2)
        is_few = is_few.groupby([records["plot"], records["spell"]]).transform("all")
        is_check: pd.Series = records["tag"].ne(0) & (is_few | (records["day"] > first_day))
        if is_check.any():
            lines, days = records["line"][is_check].to_numpy(), records["census"][is_check].tolist()
            choices = [
                Choice("Yes, leave those rows out", {"skip_bad_rows": True}),
                self.each_a_census,
            ]
            question = f"Some stems were measured again on {days[0]}. Was that only a check?"
            doubt = Doubt(
                about("measured_again"),
                self.header,
                choices,
                rows=lines,
                value=days,
                question=question,
            )
            self.scan.runner.of_all_files.hear(doubt)
        return is_check


def _day(label: str) -> int:
    return date.fromisoformat(f"{label}-15"[: len("2020-01-01")]).toordinal()


def _no_tag_twice(records: pd.DataFrame, scan: TableScan) -> Doubts:
    """Ask about a register whose trees were each inspected once, over several years."""
    visits = records.drop_duplicates(["tag", "census"])
    if (n := visits["census"].nunique()) > 2 and not visits["tag"].duplicated().any():
        header = scan.plan.header_of("census")
        choices = [ignoring("Yes, they are one survey", header)]
        choices.append(reading("No, each date is a separate visit", "census", header))
        yield Doubt(about("no_tag_measured_twice", header=header, n=n), header, choices)


def censuses_without_diameters(
    buffer: RowBuffer, places: pd.DataFrame, is_empty: Mask, scan: TableScan
) -> list[str]:
    """Return the censuses that measured no diameter on plots whose trees are known by theirs.

    Their totals would be those of a few seedlings. A planting that is measured by height until it
    has stems, or again after it is felled, keeps all its censuses.
    """
    if "census" not in places or places["census"].nunique() < 2:
        return []
    n_measured = np.zeros(len(places))
    for part in buffer.parts(["place", *STEM_COLUMNS]):
        for name in part.keys() & set(STEM_COLUMNS):
            n_measured += np.bincount(part["place"], part[name] >= 0, len(places))
    by_census = pd.Series(n_measured)[~is_empty].groupby(places["census"]).sum()
    if by_census.all() or not by_census.any():
        return []
    records = _records(buffer, places, has_tags=True).dropna(subset="census")
    found = [str(c) for c in by_census.index[by_census == 0] if _lacks_trees(records, str(c))]
    scan.runner.hear(Doubt(about("census_without_diameters", census=census)) for census in found)
    return found


def _lacks_trees(records: pd.DataFrame, census: str) -> bool:
    here = records[(records["census"] == census) & ~records["dead"]]
    trees = records[records["measured"] & ~records["dead"] & records["plot"].isin(here["plot"])]
    before, after = trees[trees["census"] < census], trees[trees["census"] > census]

    def share_listed(rows: pd.DataFrame) -> float:
        tags = rows[rows["tag"] != 0].set_index(["plot", "tag"]).index.unique()
        return float(tags.isin(here.set_index(["plot", "tag"]).index).mean()) if len(tags) else 0

    if len(before):
        return bool(before["plot"].isin(after["plot"]).any()) or share_listed(before) > 0
    first = after[after["census"] == after["census"].min()]
    is_followed = here["tag"][here["tag"] != 0].isin(records["tag"][records["census"] > census])
    return bool(len(first) and is_followed.any()) and share_listed(first) < 0.5
