"""A plot without a measurement either had no plants, and counts as 0, or was not visited."""

from collections.abc import Sequence

import pandas as pd
import pyarrow as pa

from treemass.core.answers import Answer, combined
from treemass.core.array_types import Mask
from treemass.core.doubts import Choice, Doubt, Doubts, accepting, ignoring, reading
from treemass.core.problems import about
from treemass.core.vocabulary import STEM_COLUMNS
from treemass.core.wording import cited
from treemass.tables.formats.text import matching
from treemass.tables.lexicon import pattern, says
from treemass.tables.rows.buffer import RowBuffer
from treemass.tables.scan import TableScan


def check_empty_plots(
    buffer: RowBuffer,
    places: pd.DataFrame,
    is_empty: Mask,
    scans: Sequence[TableScan],
    plot_scans: Sequence[TableScan],
) -> None:
    """Ask about what is written beside the plots that have no plants, in either table."""
    if "plot" not in places:
        return
    parts = buffer.parts(["line", "place"]) if is_empty.any() else ()
    empty_lines = [line for part in parts for line in part["line"][is_empty[part["place"]]]]
    for scan in scans:
        if (rows := scan.sample.unmeasured).empty:
            continue
        # A size of 0 with no name is another way to write down a plot without plants.
        is_zero = rows.filter(STEM_COLUMNS).eq(0).any(axis=1) & (rows.get("species", "") == "")
        empty = rows[(rows["row"] + scan.runner.first_line).isin(empty_lines) | is_zero]
        scan.runner.hear(_unvisited(scan, empty, scan.sample.rows, plot_scans[:1]))
        scan.runner.hear(_maybe_empty(scan))
    for scan in plot_scans:
        rows = scan.sample.rows
        keys = [
            key for key in ("site", "stratum", "plot", "census") if key in rows and key in places
        ]
        occupied = pd.MultiIndex.from_frame(places.loc[~is_empty, keys])
        empty = rows[~pd.MultiIndex.from_frame(rows[keys]).isin(occupied)]
        scan.runner.hear(_unvisited(scan, empty, rows, ()))


def _unvisited(
    scan: TableScan, empty: pd.DataFrame, rows: pd.DataFrame, plot_scans: Sequence[TableScan]
) -> Doubts:
    """Judge each unread column by what it says of the `empty` plots and of no other of `rows`."""
    others = rows[~rows["row"].isin(empty["row"])]
    for at in scan.plan.unread if len(empty) else ():
        header, usual = scan.plan.names[at], set(others[at]) - {""}
        remarks = pd.Series(empty[at].unique(), dtype="str")
        remarks = remarks[~remarks.isin({"", *usual}) & ~_match(remarks, pattern("no_plants"))]
        is_clear = _match(remarks, pattern("not_visited"))
        if says(header, "field_work"):
            is_clear |= _match(remarks, pattern("no"))
        is_remark = not usual or says(header, "header_of_remarks")
        is_possible = (
            _match(remarks, r"^\D*$|\pL{4}") & ~_match(remarks, pattern("bare_ground")) & is_remark
        )
        if not len(chosen := remarks[is_clear if is_clear.any() else is_possible].tolist()):
            continue
        left_out: Answer = {"leave_out": {header: chosen}}
        for listing in plot_scans:  # or the plot would still be listed, and so be empty
            if "census" not in rows and len(name := listing.plan.headers_of("plot")) == 1:
                plots = empty.loc[empty[at].isin(chosen), "plot"].unique().tolist()
                left_out = combined([left_out, {"plots": {"leave_out": {name[0]: plots}}}])
        problem = about("plot_may_be_unvisited", remarks=cited(chosen, last_by="or"), header=header)
        choices = [Choice("No, they were not surveyed", left_out)]
        as_read = ignoring("Yes, they were surveyed and are empty", header)
        yield Doubt(problem, header, choices, as_read, is_weak=not is_clear.any())


def _maybe_empty(scan: TableScan) -> Doubts:
    """Ask about a plot whose only row has, in place of a species, words that no plant has."""
    rows = scan.sample.rows
    if not scan.sample.is_whole_plots or "plot" not in rows or not scan.plan.headers_of("species"):
        return
    is_unmeasured = rows["row"].isin(scan.sample.unmeasured["row"]) & rows["diameter_cm"].isna()
    names = rows["species"][is_unmeasured & ~rows["visit"].duplicated(keep=False)].drop_duplicates()
    names = names[~names.isin({"", *rows["species"][~is_unmeasured]})]
    names = names[~_match(names, pattern("no_plants")) & ~_match(names, pattern("not_visited"))]
    if len(names):
        header = scan.plan.header_of("species")
        origin = scan.plan.origin_of("species", lookup=dict.fromkeys(names, "no trees"))
        problem = about("plot_may_be_empty", remarks=cited(names, last_by="or"), header=header)
        choices = [reading("Yes, they were empty", "species", origin)]
        yield Doubt(
            problem, header, choices, accepting("No, a plant was not measured", problem.code)
        )


def _match(texts: pd.Series, expression: str) -> Mask:
    return matching(pa.array(texts, pa.string()), expression)
