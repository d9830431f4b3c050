"""The checks that span a whole table, and its table of plots."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from treemass.core.array_types import Ints, Mask
from treemass.core.problems import Problem, Problems, split_lines
from treemass.core.questions import Choice, reading
from treemass.core.vocabulary import PLOT_KEYS
from treemass.core.wording import counted
from treemass.errors import InputError
from treemass.tables.checks import plots as places
from treemass.tables.checks.plots import BAND, FAULT, LISTED, VISIT_KEYS, group_numbers, keys_in
from treemass.tables.columns.spellings import NO_TAG
from treemass.tables.rows.buffer import Part, RowBuffer
from treemass.tables.rows.derive import NO_SIZE
from treemass.tables.scan import TableScan

_EMPTY_PLOT = Problem("empty_plot", "note", "The row names no plant, so its plot counts as empty.")
_PLOTS_LOST = Problem(
    "plots_lost", "warning", "Left out, as no row of theirs can be used: {plots}."
)
_PLOTS_MISSED = Problem(
    "plots_missed",
    "warning",
    "Not in every census of their site: {plots}. They count as not measured then; for an empty "
    "one, add a row with plot and census.",
)
_IN_SEVERAL_FILES = Problem(
    "plots_in_several_files", "warning", "In more than one file or sheet, and added up: {plots}."
)
_NESTS_ALIKE = Problem(
    "nests_without_areas",
    "warning",
    "These nested plots differ in size, but all were scaled by one area. Give each row its own.",
)
_NAMELESS_PLOT = Problem("nameless_plot", "warning", "`{name}` was counted as a plot of its own.")
_LOOKALIKES = Problem(
    "lookalike_names", "warning", "`{one}` and `{other}` look alike, but were kept apart."
)


def read_listed(scans: list[TableScan], problems: Problems) -> pd.DataFrame:
    """Return the separate table of plots, with a row for each plot, census and size class."""
    frames = []
    for scan in scans:
        for block, _ in scan.blocks():
            labels = {name: text.cells().to_pandas() for name, text in block.labels.items()}
            frame = pd.DataFrame(labels, dtype="str").replace("", np.nan).assign(**block.numbers)
            frames.append(frame.assign(line=block.rows + scan.problems.first_line))
    if not frames or (listed := pd.concat(frames, ignore_index=True))["plot"].isna().all():
        raise InputError(f"{scans[0].grid.name}: lists no plots below its header.")
    listed = places.prepared(listed)
    places.require_labels(listed)
    places.check_classes(listed)
    places.settle_areas(listed)
    listed = listed[listed["fault"].notna() | ~listed.duplicated(keys_in(listed))]
    places.close_classes(listed)
    _report_faults(listed, listed["line"].to_numpy(), scans[0].plan.header_of, problems)
    listed.loc[listed["line"].isin(problems.bad_lines()), "fault"] = "It has an error."
    return listed.reset_index(drop=True)


def _report_faults(
    rows: pd.DataFrame, lines: Ints, header_of: Callable[[str], str], problems: Problems
) -> None:
    for (message, code, name), group in rows.reset_index(drop=True).groupby(FAULT):
        problem, values = Problem(str(code), "error", str(message)), group[name].astype("str")
        problems.add_lines(problem, lines[group.index], header_of(str(name)), values)


def check_places(
    buffer: RowBuffer,
    listed: pd.DataFrame | None,
    scan: TableScan,
    listed_in: str,
    problems: Problems,
) -> tuple[pd.DataFrame, pd.DataFrame | None, Mask]:
    """Return the places, the table of plots, and the places whose rows only mark an empty plot.

    `scan` is the first file's, whose headers the messages use.
    """
    frame = places.prepared(buffer.places())
    has_plots = scan.role == "inventory" or "plot" in frame
    _warn_of_lookalikes(frame, scan)
    if scan.role == "inventory":
        places.require_labels(frame)
        _ask_of_blank_labels(frame, scan)
        _warn_of_nameless_plots(frame, scan)
        _warn_of_shared_plots(buffer, frame, scan)
    own_keys = keys_in(frame)
    if listed is not None:
        if "plot" not in frame:
            raise InputError(f"{scan.grid.name}: has no plot column to join {listed_in} by.")
        frame = places.joined(frame, listed, listed_in)
    if has_plots:
        places.settle_areas(frame)
        _ask_of_nests(frame, scan)
    n_plants = _count(buffer, len(frame), lambda part: ~part["bare"])
    is_empty = ~(pd.Series(n_plants).groupby(group_numbers(frame, own_keys)).transform("any"))
    is_empty &= "plot" in frame and frame["plot"].notna()
    occupied = frame[~is_empty].copy()
    places.check_classes(occupied)
    frame.loc[occupied.index, FAULT] = occupied[FAULT]
    _report_rows(buffer, frame, is_empty.to_numpy(), scan, problems)
    bad_lines = problems.bad_lines()
    shown = frame.drop(columns=[*FAULT, BAND, LISTED], errors="ignore")
    plots = None
    if "plot" in frame:
        n_good = _count(buffer, len(frame), lambda part: ~np.isin(part["line"], bad_lines))
        plots = _plots(shown, n_good > 0, listed, scan)
    return shown, plots, is_empty.to_numpy()


def _ask_of_blank_labels(frame: pd.DataFrame, scan: TableScan) -> None:
    for key in keys_in(frame, VISIT_KEYS):
        first = next(iter(scan.plan.sources_of(key)), None)
        if first and first.positions and not first.fill_down and frame[key].isna().any():
            origin = scan.plan.origin_of(key, fill_down=True)
            choices = [
                reading("It means the same as above", key, origin),
                Choice("Such rows are to be skipped", {"skip_bad_rows": True}),
            ]
            problem = places.NO_LABEL.but(f"What does a blank mean in `{first.header}`?")
            scan.problems.offer(problem, first.header, choices)


def _ask_of_nests(frame: pd.DataFrame, scan: TableScan) -> None:
    areas = scan.plan.sources_of("plot_area_ha") or scan.plan.sources_of("plot_radius_m")
    disagree = frame["fault_code"].eq(places.TWO_PLOT_AREAS.code).any()
    if disagree and areas and areas[0].positions and "size_class" not in frame:
        name, header = areas[0].column, areas[0].header
        columns = {name: scan.plan.origin_of(name), "size_class": header}
        nested = Choice("It is nested, with an area for each size of plant", {"columns": columns})
        problem = places.TWO_PLOT_AREAS.but("Why has a plot several areas? Correct any slip.")
        scan.problems.offer(problem, header, [nested])
    elif "size_class" in frame:
        sides = frame["size_class"][frame["size_class"].str.contains(r"\d ?m? ?[x×] ?\d")]
        if sides.nunique() > 1 and frame.get("plot_area_ha", pd.Series()).nunique() < 2:
            scan.problems.add(_NESTS_ALIKE, scan.plan.header_of("size_class"))


def _warn_of_nameless_plots(frame: pd.DataFrame, scan: TableScan) -> None:
    if "plot" in frame and len(headers := scan.plan.headers_of("plot")) == 1:
        names = frame["plot"][frame["plot"].str.lower().isin(NO_TAG)].unique().tolist()
        if names:
            left_out = Choice("If its rows are to be left out", {"leave_out": {headers[0]: names}})
            problem = _NAMELESS_PLOT.about(name=names[0])
            scan.problems.offer(problem, headers[0], [Choice("As read", {}), left_out])


def _count(buffer: RowBuffer, n_places: int, chosen: Callable[[Part], Mask]) -> Ints:
    counts = np.zeros(n_places, np.int64)
    for part in buffer.parts(["place", "line", "bare"]):
        counts += np.bincount(part["place"][chosen(part)], minlength=n_places)
    return counts


def _report_rows(
    buffer: RowBuffer, frame: pd.DataFrame, is_empty: Mask, scan: TableScan, problems: Problems
) -> None:
    is_faulty = frame["fault"].notna().to_numpy()
    for part in buffer.parts(["place", "line", "bare"]):
        place, lines = part["place"], part["line"]
        if (faulty := is_faulty[place]).any():
            _report_faults(frame.take(place[faulty]), lines[faulty], scan.plan.header_of, problems)
        if (bare := part["bare"] & ~faulty).any():
            bare &= ~np.isin(lines, problems.bad_lines())
            empty = bare & is_empty[place]
            if empty.any():
                names = frame["plot"].take(place[empty])
                problems.add_lines(_EMPTY_PLOT, lines[empty], scan.plan.header_of("plot"), names)
            problems.add_lines(NO_SIZE, lines[bare & ~empty])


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
            scan.problems.add(_PLOTS_LOST.about(plots=_named(lost)), scan.plan.header_of("plot"))
    if "census" in plots and scan.role == "inventory":
        _warn_of_missed_plots(plots, scan)
    return plots.sort_values(keys, ignore_index=True)


def _named(plots: pd.DataFrame) -> str:
    names = ", ".join(plots["plot"].drop_duplicates().head(5))
    return f"{counted(len(plots), 'plot')} ({names}{', ...' if len(plots) > 5 else ''})"


def _warn_of_missed_plots(plots: pd.DataFrame, scan: TableScan) -> None:
    site = group_numbers(plots, keys_in(plots, ("site",)))
    plot = group_numbers(plots, keys_in(plots, PLOT_KEYS))
    census = plots["census"]
    missed = census.groupby(plot).transform("nunique") < census.groupby(site).transform("nunique")
    if missed.any():
        names = _named(plots[missed & ~plot.duplicated()])
        scan.problems.add(_PLOTS_MISSED.about(plots=names), scan.plan.header_of("census"))


def _warn_of_shared_plots(buffer: RowBuffer, frame: pd.DataFrame, scan: TableScan) -> None:
    """Warn of a plot in several files: if each is a census, its plants are counted twice."""
    if "plot" not in frame or "census" in frame:
        return
    first_file, shared = np.full(len(frame), -1), np.zeros(len(frame), bool)
    for part in buffer.parts(["place", "line"]):
        here = np.bincount(part["place"], minlength=len(frame)) > 0
        file = split_lines(part["line"][:1])[0]
        shared |= here & (first_file >= 0) & (first_file != file)
        first_file[here & (first_file < 0)] = file
    if shared.any():
        names = _named(frame[shared].dropna(subset="plot"))
        origin, choices = (
            {"name_of": "sheet" if scan.table.sheet[1:] else "file"},
            [Choice("As read", {})],
        )
        keys = ["census"] if "site" in frame else ["census", "site"]
        choices += [reading(f"If each is a {key}", key, origin) for key in keys]
        problem = _IN_SEVERAL_FILES.about(plots=names)
        scan.problems.offer(problem, scan.plan.header_of("plot"), choices)


def _warn_of_lookalikes(frame: pd.DataFrame, scan: TableScan) -> None:
    for key in keys_in(frame, PLOT_KEYS):
        names = frame[key].dropna().drop_duplicates()
        plain = names.str.lower().str.replace(" ", "").str.lstrip("0")
        if (alike := plain.duplicated(keep=False)).any():
            pair = names[alike][plain[alike] == plain[alike].iloc[0]]
            problem = _LOOKALIKES.about(one=pair.iloc[0], other=pair.iloc[1])
            scan.problems.add(problem, scan.plan.header_of(key))
