"""How much of the total hangs on each warning about plants, and which of them is the heaviest.

A block of plots lists its doubts with the masses of their plants. Those become shares of the total
once all blocks are joined.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats
from treemass.core.doubts import Doubt, Doubts
from treemass.core.problem_tables import PROBLEM_COLUMNS
from treemass.core.problems import Problem
from treemass.core.wording import share
from treemass.inventory.arrays import ratio
from treemass.inventory.biomass.masses import Masses
from treemass.inventory.outputs.trees import POSITION
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.plants.visits import VISIT
from treemass.inventory.selection.profiles import PlantName
from treemass.inventory.totals.survey import Survey, Totals
from treemass.inventory.uncertainty.covariance import ABOVE

_SUBJECT = ["code", "column", "value"]
_WORTH_NAMING = 0.05  # of the total, in one plant
_WORTH_A_WARNING = 0.1  # of the total, in plants beyond their equations' sizes


@dataclass(frozen=True)
class WeighedBlock:
    """The rows of some whole plots, with their plants and those plants' masses."""

    rows: pd.DataFrame
    visits: pd.DataFrame
    plants: Plants
    names: list[PlantName]
    masses: Masses
    per_ha: Floats

    def doubts_of_reader(self, warnings: pd.DataFrame) -> Doubts:
        """Yield the reader's warnings about these rows, so that they are weighed as well."""
        if warnings.empty:
            return
        keys = list(self.rows.filter(["file", "row"]))
        is_warned = self.rows["row"].isin(warnings["row"])
        here = self.rows.loc[is_warned, keys].astype({"row": "Int64"}).reset_index(names="at")
        found = here.merge(warnings, on=keys).fillna({"column": ""})
        for (code, message, column), some in found.groupby(["code", "message", "column"]):
            problem = Problem(str(code), "warning", str(message))
            yield Doubt(problem, str(column), rows=some["at"].to_numpy(), value="")

    def listing(self, doubts: Iterable[Doubt], *, each_once: bool) -> pd.DataFrame:
        """Return a line for each row of each doubt, or with `each_once`, for each visit.

        That line is the heaviest plant's, and has the `count` and summed masses of them all.
        """
        doubts = [doubt for doubt in doubts if doubt.rows is not None and len(doubt.rows)]
        # A note needs no weight, and may concern every plant.
        shortened = [each_once and doubt.problem.severity == "note" for doubt in doubts]
        rows = [np.asarray(doubt.rows) for doubt in doubts]
        counts = [len(at) if is_short else 1 for at, is_short in zip(rows, shortened, strict=True)]
        rows = [at.min(keepdims=True) if s else at for at, s in zip(rows, shortened, strict=True)]
        kind = np.repeat(np.arange(len(rows)), list(map(len, rows))).astype(np.int64)
        at = np.concatenate([np.empty(0, np.int64), *rows])
        plant = self.plants.plant_of_row[at]
        kg = np.where(self.plants.dead[plant], 0, self.masses.kg[ABOVE, plant])
        lines = pd.DataFrame({"kind": kind, "at": at, "visit": self.plants.visit[plant]})
        lines = lines.assign(listed=kg, ha=kg * self.per_ha[plant], count=np.array(counts)[kind])
        summed = lines[["listed", "ha", "count"]]
        if each_once:
            summed = summed.groupby([lines["kind"], lines["visit"]]).transform("sum")
            lines = lines.sort_values(["ha", "listed", "at"], ascending=[False, False, True])
            lines = lines.drop_duplicates(["kind", "visit"])
        lines = lines.assign(listed_sum=summed["listed"], ha_sum=summed["ha"])
        return self._described(lines.assign(count=summed["count"] * each_once), doubts)

    def _described(self, lines: pd.DataFrame, doubts: Sequence[Doubt]) -> pd.DataFrame:
        """Return the lines with their problem, row, visit and plant, in place of numbers."""
        cells = [
            {"column": d.column, "value": d.value, "effect": d.effect, **vars(d.problem)}
            for d in doubts
        ]
        kinds = pd.DataFrame(cells, columns=PROBLEM_COLUMNS[2:]).astype({"effect": "float64"})
        kinds = kinds.astype(dict.fromkeys(PROBLEM_COLUMNS[2:-1], "str"))
        plant = self.plants.plant_of_row[lines["at"]]
        species = np.array([name.name for name in self.names], object)
        parts = [
            kinds.iloc[lines["kind"]],
            self.rows.filter(["file", "row", POSITION]).iloc[lines["at"]],
            self.visits[list(VISIT)].iloc[lines["visit"]],
            lines.drop(columns=["kind", "at", "visit"]),
        ]
        return pd.concat([part.reset_index(drop=True) for part in parts], axis=1).assign(
            diameter_cm=self.plants.diameter[0][plant],
            species=pd.array(species[self.plants.labels["species"][0][plant]], dtype="str"),
        )


def weighed_problems(
    blocks: Sequence[pd.DataFrame], survey: Survey, totals: Totals, *, may_name_plants: bool
) -> pd.DataFrame:
    """Return the blocks' problems in input order, with each warning's share of its census's mass.

    A problem that plants share is listed once: a warning at its heaviest, a note at its first.
    """
    lines = pd.concat(blocks, ignore_index=True).sort_values([POSITION, "message"])
    lines = _with_shares(lines, survey, totals).sort_values("share", ascending=False, kind="stable")
    is_shared, subject = lines["count"] > 0, [lines[name] for name in _SUBJECT]
    n_plants = lines["count"].groupby(subject).transform("sum")
    at_census = lines["all"].groupby([*subject, lines["census"]]).transform("sum")
    at_stake = at_census.groupby(subject).transform("max").where(is_shared, lines["share"])
    lines["effect"] = (at_stake * lines["effect"].fillna(1)).round(6)
    lines = lines[~is_shared | ~lines.duplicated(_SUBJECT)].assign(count=n_plants)
    is_warning, are_several = lines["severity"] == "warning", lines["count"] > 1
    counts = lines["count"].map("{:,.0f}".format).astype("str")
    lines.loc[are_several & ~is_warning, "message"] += " First of " + counts + " plants."
    lines.loc[are_several & is_warning, "message"] += (
        " This is the heaviest of " + counts + " such plants."
    )
    is_beyond = lines["code"] == "extrapolated"
    if lines["effect"][is_beyond].sum() < _WORTH_A_WARNING:  # most surveys have a few such plants
        lines.loc[is_beyond, "severity"] = "note"
    heaviest = lines[
        (lines["share"] >= _WORTH_NAMING) & ~lines.duplicated("code") & may_name_plants
    ]
    leads = pd.Series(map(_lead, heaviest.to_dict("records")), heaviest.index, dtype="str")
    lines.loc[heaviest.index, "message"] = leads + heaviest["message"]
    return lines.sort_values([POSITION, "code"], kind="stable").reset_index(drop=True)


def _with_shares(lines: pd.DataFrame, survey: Survey, totals: Totals) -> pd.DataFrame:
    """Add the `share` of each warning's plant in its census's total, and that of `all` like it."""
    scale, weight = "listed", np.ones(len(survey.visits))
    if totals.sample is not None:
        scale, weight = "ha", np.zeros(len(survey.visits))
        weight[totals.sample.plots] = totals.sample.weight
    weight = ratio(weight, totals.value("agb")[totals.of_visit], 0.0)
    visits = pd.MultiIndex.from_frame(survey.visits[list(VISIT)])
    visit = visits.get_indexer(pd.MultiIndex.from_frame(lines[list(VISIT)]))
    # A plant without an estimate is taken to be as heavy as the average.
    one_plant = ratio(1, totals.count(survey.column("n_live")), 0.0)[totals.of_visit[visit]]
    shares = {"share": lines[scale] * weight[visit], "all": lines[f"{scale}_sum"] * weight[visit]}
    shares["all"] = shares["all"].where(lines[scale].notna(), one_plant * lines["count"])
    is_warning = lines["severity"] == "warning"
    shares["share"] = shares["share"].fillna(pd.Series(one_plant, lines.index))
    return lines.assign(**{name: each.where(is_warning) for name, each in shares.items()})


def _lead(line: dict[object, object]) -> str:
    """Return a sentence that names a plant and its share, if it has a diameter and a mass."""
    diameter_cm, kg, part = (float(str(line[name])) for name in ("diameter_cm", "listed", "share"))
    if not (diameter_cm > 0 and kg > 0):
        return ""
    name = line["species"] or "plant"
    return f"The {diameter_cm:.4g} cm {name} here holds {share(part)} of the mass. "
