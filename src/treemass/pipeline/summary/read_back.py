"""The reading, said back in six plain lines at most, so that the sheet's owner can check it."""

import pandas as pd

from treemass.core.column_names import name_of
from treemass.core.vocabulary import (
    INPUT_COLUMNS,
    PLOT_AREAS,
    PLOT_KEYS,
    SIZE_COLUMNS,
    STEM_SIZES,
)
from treemass.core.wording import cited, counted, listed, some_of
from treemass.inventory.engine import Tables
from treemass.tables.columns.plan import ColumnSource
from treemass.tables.dataset import Dataset

_NOT_RECORDED = "An earlier release stored this data set, and did not record how it was read."


class ReadBack:
    """Says what a data set's columns were taken for, and what was assumed where it has none."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset

    def of_inventory(self, tables: Tables, census: str | None) -> list[str]:
        """The counts are those of `census`."""
        if not self._dataset.as_read.sources:
            return [_NOT_RECORDED]
        counts = tables.listed[tables.listed["census"].fillna("") == (census or "")].iloc[0]
        when = f" at the visit of {census}" if len(tables.listed) > 1 else ""
        n_unknown = tables.flags.set_index("flag")["n_flagged"].get("unknown_name", 0)
        lines = [
            self._plots(tables.plots),
            self._visits(tables.estate["census"].dropna().tolist()),
            self._status(counts["n_trees"], counts["n_dead"], when) if counts["n_trees"] else "",
            self._rows(counts["n_stems"], counts["n_trees"], when, len(tables.stands) > 0),
            self._sizes(*SIZE_COLUMNS, "diameter_cm", "girth_cm"),
            self._names(n_unknown),
        ]
        return list(filter(None, lines))

    def of_harvest(self, plants: pd.DataFrame, per: str, response: str) -> list[str]:
        if not self._dataset.as_read.sources:
            return [_NOT_RECORDED]
        rows = self._dataset.rows
        n_dead = int(rows["status"].eq("dead").sum()) if "status" in rows else 0
        weighed = [name for name, each in INPUT_COLUMNS.items() if each.quantity == "mass"]
        masses = self._sources(response) or self._sources(*weighed, "agb_t_ha", "total_t_ha")
        mass = f"The {name_of(response)} is from {self._measured(masses)}"
        if not any("fresh" in source.column for source in masses):
            mass += ", and is taken as oven-dry"
        n_stems = plants["n_stems"].sum() if per != "stand" else 0
        lines = [
            self._rows(n_stems, len(plants) if n_stems else 0, "", per == "stand"),
            self._status(len(plants) + n_dead, n_dead, "") if n_stems else "",
            f"{mass}.",
            self._sizes(*SIZE_COLUMNS, "diameter_cm", "girth_cm"),
            self._names(0),
        ]
        return list(filter(None, lines))

    def _sources(self, *columns: str) -> list[ColumnSource]:
        return [source for source in self._dataset.as_read.sources if source.column in columns]

    def _headers(self, *columns: str) -> str:
        """Return where some columns come from, or nothing if the sheet has none of them."""
        return some_of(dict.fromkeys(map(_origin, self._sources(*columns))), 4)

    def _assumed(self, claim: str, lacking: str, column: str) -> str:
        """Return an assumption, with the unread columns that could overturn it."""
        unread = self._dataset.as_read.could_give.get(column)
        hint = f" Check {cited(unread, 4)}, which went unread." if unread else ""
        return f"{claim} (assumed), as no column gives {lacking}.{hint}"

    def _plots(self, plots: pd.DataFrame) -> str:
        n_plots = len(plots[list(PLOT_KEYS)].drop_duplicates())
        if self._sources("plot"):
            named = (
                f"The sheet has {counted(n_plots, 'plot')}, named by {self._headers(*PLOT_KEYS)}."
            )
        elif places := self._headers(*PLOT_KEYS):
            named = self._assumed(f"Each value of {places} is taken as one plot", "a plot", "plot")
        else:
            named = self._assumed("All rows are taken as one plot", "a plot", "plot")
        if factor := self._headers("basal_area_factor", "trees_ha"):
            return f"{named} The plants are scaled to a hectare by {factor}."
        areas_ha = plots["plot_area_ha"].dropna()
        if areas_ha.empty:
            unread = self._dataset.as_read.could_give.get("plot_area_ha")
            hint = f" Check {cited(unread)}, which went unread." if unread else ""
            return f"{named} No plot has an area.{hint}"
        span = " to ".join(dict.fromkeys(f"{ha:.4g}" for ha in (areas_ha.min(), areas_ha.max())))
        sources = self._sources(*PLOT_AREAS, "plot_width_m")
        origin = (
            f"from {self._measured(sources)}".removesuffix(", in ha") if sources else "as you said"
        )
        text = f"{named} The area of a plot is {span} ha, {origin}."
        if classes := self._headers("size_class"):
            text += f" That is the largest of its nests, which {classes} names."
        if n_lacking := len(plots) - len(areas_ha):
            text += f" No area is given for {counted(n_lacking, 'visit')} to a plot."
        return text

    def _visits(self, censuses: list[str]) -> str:
        if not censuses:
            return self._assumed("All rows are taken as one visit", "a date or a census", "census")
        if censuses == ["latest"]:
            return "Only the latest visit to each plot is counted, as you asked."
        dates = some_of(censuses[::-1], 4) if censuses[4:] else listed(censuses)
        origin = self._headers("census") or "the dates in the headers"
        return f"It has {counted(len(censuses), 'visit')}, from {origin}: {dates}."

    def _status(self, n_plants: int, n_dead: int, when: str) -> str:
        marked = cited(self._dataset.spec.mark_dead)
        if origin := listed(filter(None, [self._headers("status", "died"), marked])):
            counts = f"{counted(n_plants - n_dead, 'live plant')} and {n_dead:,} dead{when}"
            return f"It has {counts}, by {origin}. A blank counts as live."
        subject = f"All {n_plants:,} plants are" if n_plants > 1 else "The plant is"
        return self._assumed(f"{subject} taken as live{when}", "a status", "status")

    def _rows(self, n_stems: int, n_plants: int, when: str, has_stands: bool) -> str:
        if not n_plants:
            return (
                "Each row is a stand, and not a plant."
                if has_stands
                else f"No plant is listed{when}."
            )
        counts = f"that makes {counted(n_plants, 'plant')} with {counted(n_stems, 'stem')}{when}."
        tags = self._headers("tree")
        if self._sources("component"):
            return f"Each row is a weighed load of the plant named by {tags}; {counts}"
        if counter := self._headers("n_plants"):
            return f"Each row stands for as many plants as {counter} says; {counts}"
        if any(source.stem for source in self._sources(*STEM_SIZES)):
            return f"Each row is a plant, with its stems side by side; {counts}"
        if tags:
            same = f"stems that share {tags} in a plot"
            return f"Each row is a stem, and {same} are one plant; {counts}"
        if n_stems > n_plants:
            return f"Each row is a plant, and a cell may list several stems; {counts}"
        return self._assumed("Each row is taken as one plant with one stem", "a tag", "tree")

    def _sizes(self, *columns: str) -> str:
        sentences = []
        for column in dict.fromkeys(source.column for source in self._sources(*columns)):
            first, *_ = sources = self._sources(column)
            known, what = INPUT_COLUMNS[column], name_of(column)
            if known.quantity in ("diameter", "girth") and column in STEM_SIZES:
                height = f"the height in {self._headers('measured_at_cm')}"
                if known.measured_at_cm is not None:
                    names = {130: "breast height", 0: "the ground"}
                    height = names.get(int(known.measured_at_cm), f"{known.measured_at_cm:g} cm")
                what = f"{'girth' if first.is_girth else known.quantity} at {height}"
            sentences.append(f"The {what} is {self._measured(sources)}.")
        return " ".join(sentences)

    def _measured(self, sources: list[ColumnSource]) -> str:
        """Return the headers of some numbers, with their unit and whether that was assumed."""
        units = listed(dict.fromkeys(source.unit for source in sources))
        is_assumed = any(None in source.units for source in sources if source.positions)
        headers = some_of(dict.fromkeys(map(_origin, sources)), 4)
        return f"{headers}, in {units} (assumed)" if is_assumed else f"{headers}, in {units}"

    def _names(self, n_unknown: int) -> str:
        if not (headers := self._headers("genus", "species")):
            return self._assumed("The plants are taken as of any species", "a name", "species")
        if n_unknown:
            unknown = f"It is blank or unknown to treemass for {counted(n_unknown, 'plant')}."
            return f"The species is from {headers}. {unknown}"
        return f"The species is from {headers}."


def _origin(source: ColumnSource) -> str:
    if source.is_heading:
        return "the headings between the rows"
    return f"`{source.header}`" if source.positions else f"the value `{source.value}` for every row"
