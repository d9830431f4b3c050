"""The plots of a whole table, joined to any table of plots, and the doubts about them."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa

from treemass.core.array_types import Ints, Mask
from treemass.core.doubts import Choice, Doubt, Doubts, accepting, reading
from treemass.core.problems import Problem, about
from treemass.core.runner import Runner, split_lines
from treemass.core.vocabulary import PLOT_KEYS
from treemass.core.wording import some_of
from treemass.errors import InputError
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.lexicon import words
from treemass.tables.rows import places
from treemass.tables.rows.buffer import Part, RowBuffer
from treemass.tables.rows.places import BAND, FAULT, LISTED, VISIT_KEYS, group_numbers, keys_in
from treemass.tables.scan import TableScan


def read_listed(scans: list[TableScan], runner: Runner) -> pd.DataFrame:
    """Return the separate table of plots, with a row for each plot, census and size class."""
    frames = []
    for scan in scans:
        for block, _ in scan.blocks():
            labels = {name: text.cells().to_pandas() for name, text in block.labels.items()}
            frame = pd.DataFrame(labels, dtype="str").replace("", np.nan).assign(**block.numbers)
            frames.append(frame.assign(line=block.rows + scan.runner.first_line))
    if not frames or (listed := pd.concat(frames, ignore_index=True))["plot"].isna().all():
        raise InputError(f"{scans[0].grid.name}: lists no plots below its header.")
    listed = places.prepared(listed)
    places.require_labels(listed)
    places.check_classes(listed)
    places.settle_areas(listed)
    listed = listed[listed["fault"].notna() | ~listed.duplicated(keys_in(listed))]
    places.close_classes(listed)
    runner.hear(_faults(listed, listed["line"].to_numpy(), scans[0]))
    listed.loc[listed["line"].isin(runner.bad_lines()), "fault"] = "It has an error."
    return listed.reset_index(drop=True)


def _faults(rows: pd.DataFrame, lines: Ints, scan: TableScan) -> Doubts:
    """Refuse each line whose place has a fault, and ask what a blank or a second area means."""
    plan = scan.plan
    for (message, code, name), group in rows.reset_index(drop=True).groupby(FAULT):
        problem, column = Problem(str(code), "error", str(message)), str(name)
        header, choices, question = plan.header_of(column), [], ""
        if code == "no_label" and scan.role == "inventory":
            question, choices = (
                f"What does a blank under `{header}` mean?",
                _of_blanks(plan, column),
            )
        elif code == "two_plot_areas" and scan.role != "plots" and "size_class" not in rows:
            question, choices = "Why does one plot have several areas?", _of_nests(plan)
        cells = pa.array(group[name].astype("str"))
        yield Doubt(
            problem, header, choices, rows=lines[group.index], value=cells, question=question
        )


def _of_blanks(plan: ColumnPlan, key: str) -> list[Choice]:
    first = next(iter(plan.sources_of(key)), None)
    if not first or not first.positions or first.fill_down:
        return []
    above = reading("It means the same as the row above", key, plan.origin_of(key, fill_down=True))
    return [above, Choice("It is a slip, so leave those rows out", {"skip_bad_rows": True})]


def _of_nests(plan: ColumnPlan) -> list[Choice]:
    areas = plan.sources_of("plot_area_ha") or plan.sources_of("plot_radius_m")
    if not areas or not areas[0].positions:
        return []
    columns = {areas[0].column: plan.origin_of(areas[0].column), "size_class": areas[0].header}
    return [Choice("It is nested, with an area for each size of plant", {"columns": columns})]


def check_places(
    buffer: RowBuffer,
    listed: pd.DataFrame | None,
    scan: TableScan,
    listed_in: str,
    runner: Runner,
) -> tuple[pd.DataFrame, pd.DataFrame | None, Mask]:
    """Return the places, the table of plots, and the places whose rows only mark an empty plot.

    `scan` is the first file's, whose headers the messages use.
    """
    frame = places.prepared(buffer.places())
    has_plots = scan.role == "inventory" or "plot" in frame
    scan.runner.hear(_lookalikes(frame, scan.plan))
    if scan.role == "inventory":
        places.require_labels(frame)
        scan.runner.hear(_nameless_plots(frame, scan.plan))
        scan.runner.hear(_plots_in_several_files(buffer, frame, scan))
    own_keys = keys_in(frame)
    if listed is not None:
        if "plot" not in frame:
            raise InputError(f"{scan.grid.name}: has no plot column to join {listed_in} by.")
        frame = places.joined(frame, listed, listed_in)
    if has_plots:
        places.settle_areas(frame)
        scan.runner.hear(_nests_without_areas(frame, scan.plan))
    n_plants = _count(buffer, len(frame), lambda part: ~part["bare"])
    is_empty = ~(pd.Series(n_plants).groupby(group_numbers(frame, own_keys)).transform("any"))
    is_empty &= "plot" in frame and frame["plot"].notna()
    occupied = frame[~is_empty].copy()
    places.check_classes(occupied)
    frame.loc[occupied.index, FAULT] = occupied[FAULT]
    runner.hear(_doubts_of_rows(buffer, frame, is_empty.to_numpy(), scan, runner.bad_lines))
    bad_lines = runner.bad_lines()
    shown = frame.drop(columns=[*FAULT, BAND, LISTED], errors="ignore")
    plots = None
    if "plot" in frame:
        n_good = _count(buffer, len(frame), lambda part: ~np.isin(part["line"], bad_lines))
        plots = _plots(shown, n_good > 0, listed, scan)
    return shown, plots, is_empty.to_numpy()


def _nests_without_areas(frame: pd.DataFrame, plan: ColumnPlan) -> Doubts:
    if "size_class" in frame:
        sides = frame["size_class"][frame["size_class"].str.contains(r"\d ?m? ?[x×] ?\d")]
        if sides.nunique() > 1 and frame.get("plot_area_ha", pd.Series()).nunique() < 2:
            yield Doubt(about("nests_without_areas"), plan.header_of("size_class"))


def _nameless_plots(frame: pd.DataFrame, plan: ColumnPlan) -> Doubts:
    if "plot" in frame and len(headers := plan.headers_of("plot")) == 1:
        names = frame["plot"][frame["plot"].str.lower().isin(words("no_tag"))].unique().tolist()
        if names:
            problem = about("nameless_plot", name=names[0])
            choices = [Choice("No, leave those rows out", {"leave_out": {headers[0]: names}})]
            yield Doubt(problem, headers[0], choices, accepting("Yes, it is a plot", problem.code))


def _count(buffer: RowBuffer, n_places: int, chosen: Callable[[Part], Mask]) -> Ints:
    counts = np.zeros(n_places, np.int64)
    for part in buffer.parts(["place", "line", "bare"]):
        counts += np.bincount(part["place"][chosen(part)], minlength=n_places)
    return counts


def _doubts_of_rows(
    buffer: RowBuffer,
    frame: pd.DataFrame,
    is_empty: Mask,
    scan: TableScan,
    bad_lines: Callable[[], Ints],
) -> Doubts:
    is_faulty = frame["fault"].notna().to_numpy()
    for part in buffer.parts(["place", "line", "bare"]):
        place, lines = part["place"], part["line"]
        if (faulty := is_faulty[place]).any():
            yield from _faults(frame.take(place[faulty]), lines[faulty], scan)
        if (bare := part["bare"] & ~faulty).any():
            bare &= ~np.isin(lines, bad_lines())
            empty = bare & is_empty[place]
            if empty.any():
                names = pa.array(frame["plot"].take(place[empty]))
                yield Doubt(
                    about("empty_plot"), scan.plan.header_of("plot"), rows=lines[empty], value=names
                )
            yield Doubt(about("no_size"), rows=lines[bare & ~empty])


def _plots(
    frame: pd.DataFrame, has_good_rows: Mask, listed: pd.DataFrame | None, scan: TableScan
) -> pd.DataFrame:
    keys, visit_keys = keys_in(frame), keys_in(frame, VISIT_KEYS)
    plots = frame[has_good_rows].dropna(subset="plot").drop_duplicates(keys)
    if listed is not None:
        plots = places.with_empty_plots(plots, listed, frame)
    if not has_good_rows.all():
        # A plot whose every row was skipped is not known to be empty.
        visit = group_numbers(frame, visit_keys)
        lost = frame.loc[~visit.isin(visit[has_good_rows]), visit_keys].dropna().drop_duplicates()
        marked = plots.merge(lost, on=visit_keys, how="left", indicator=True)
        plots = plots[(marked["_merge"] == "left_only").to_numpy()]
        if len(lost):
            scan.runner.hear(
                Doubt(about("plots_lost", plots=_named(lost)), scan.plan.header_of("plot"))
            )
    if "census" in plots and scan.role == "inventory":
        scan.runner.hear(_missed_plots(plots, scan.plan))
    return plots.sort_values(keys, ignore_index=True)


def _named(plots: pd.DataFrame) -> str:
    return some_of(plots["plot"].drop_duplicates(), 5)


def _missed_plots(plots: pd.DataFrame, plan: ColumnPlan) -> Doubts:
    site = group_numbers(plots, keys_in(plots, ("site",)))
    plot = group_numbers(plots, keys_in(plots, PLOT_KEYS))
    census = plots["census"]
    missed = census.groupby(plot).transform("nunique") < census.groupby(site).transform("nunique")
    if missed.any():
        names = _named(plots[missed & ~plot.duplicated()])
        yield Doubt(about("plots_missed", plots=names), plan.header_of("census"))


def _plots_in_several_files(buffer: RowBuffer, frame: pd.DataFrame, scan: TableScan) -> Doubts:
    """Ask about a plot in several files: if each is a census, its plants are counted twice."""
    if "plot" not in frame or "census" in frame:
        return
    first_file, shared = np.full(len(frame), -1), np.zeros(len(frame), bool)
    for part in buffer.parts(["place", "line"]):
        here = np.bincount(part["place"], minlength=len(frame)) > 0
        file = split_lines(part["line"][:1])[0]
        shared |= here & (first_file >= 0) & (first_file != file)
        first_file[here & (first_file < 0)] = file
    if shared.any():
        origin = {"name_of": "sheet" if scan.table.sheet[1:] else "file"}
        keys = ["census"] if "site" in frame else ["census", "site"]
        choices = [reading(f"Each is a different {key}", key, origin) for key in keys]
        problem = about("plots_in_several_files", plots=_named(frame[shared].dropna(subset="plot")))
        as_read = accepting("Each has some of the plants, so add them up", problem.code)
        yield Doubt(problem, scan.plan.header_of("plot"), choices, as_read)


def _lookalikes(frame: pd.DataFrame, plan: ColumnPlan) -> Doubts:
    for key in keys_in(frame, PLOT_KEYS):
        names = frame[key].dropna().drop_duplicates()
        plain = names.str.lower().str.replace(" ", "").str.lstrip("0")
        if (alike := plain.duplicated(keep=False)).any():
            pair = names[alike][plain[alike] == plain[alike].iloc[0]]
            yield Doubt(
                about("lookalike_names", one=pair.iloc[0], other=pair.iloc[1]), plan.header_of(key)
            )
