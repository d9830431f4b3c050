"""The reading of the harvest that the setting `calibrate` names."""

from pathlib import Path

import numpy as np
import pandas as pd

from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import QuestionError, Runner, table_of
from treemass.equations.catalogue.build import find_equation
from treemass.equations.curves import DIAMETERS
from treemass.equations.evaluate import evaluate
from treemass.equations.predictors import measurement
from treemass.errors import InputError
from treemass.fitting.harvest.prepare import prepare
from treemass.fitting.settings import FitSettings
from treemass.inventory.calibration.felled import SIZES, FelledTrees
from treemass.inventory.selection.profiles import habits_of, match_plant_name
from treemass.inventory.selection.special_plants import other_habit
from treemass.pipeline.entries.fit import harvest_measure, read_harvest
from treemass.pipeline.entries.request import Request
from treemass.pipeline.summary.weighing import with_weighed_questions

_MASSES = ["agb_kg", "bgb_kg"]
_LABELS = ["site", "species", "growth_habit"]
# A tree that was measured only at these heights is converted, as a standing one is.
_CONVERSIONS = ("library.dbh.universal.d30", "library.d10.universal.d50")
_HOW_TO_ANSWER = (
    "To answer, give the flags to `treemass add` with the harvest, and calibrate on the data set "
    "that it makes. Or change the harvest's headers to treemass's names."
)


def felled_trees(sources: list[object]) -> FelledTrees:
    """Return the live plants of a harvest, dried and summed as a fit would have them."""
    if len(sources) > 1 or not isinstance(source := sources[0], Path | pd.DataFrame):
        raise InputError("calibrate: give one harvest, as a table or a data set.")
    try:
        dataset = read_harvest(Request(source))
        if dataset.kind != "harvest":
            raise InputError(f"{dataset.name} is of kind {dataset.kind}, and not a harvest.")
        dataset = with_weighed_questions(dataset, harvest_measure(Request(source)))
        of_harvest = Runner()
        settings = FitSettings().changed(dataset.spec.fit, f"{dataset.name}: fit")
        harvest = prepare(dataset, settings, of_harvest)
    except InputError as error:
        # Not its questions, since a flag that answered one would be applied to the inventory.
        reason = str(error)
        if isinstance(error, QuestionError):
            reason = reason.rpartition("\n")[0] + f"\n{_HOW_TO_ANSWER}"
        raise InputError(f"calibrate: {reason}") from error

    plants = _with_sizes(harvest.plants)
    names = plants[["species", "growth_habit"]].fillna("").to_numpy()
    is_woody = [not other_habit(habits_of(match_plant_name(name), habit)) for name, habit in names]
    is_weighed = (plants[list(DIAMETERS)] > 0).any(axis=1) & (plants[_MASSES] > 0).any(axis=1)
    is_usable = is_weighed & np.array(is_woody, dtype=np.bool_)
    if not is_usable.any():
        raise InputError(
            f"calibrate: no tree or shrub of {dataset.name} has a diameter and agb_kg or bgb_kg."
        )
    doubts = []
    found = pd.concat([dataset.problems, of_harvest.to_frame()])
    for row, message in found.loc[found["severity"] != "note", ["row", "message"]].to_numpy():
        where = "" if pd.isna(row) else f", row {row}"
        doubts.append(Doubt(about("in_harvest", name=dataset.name, row=where, message=message)))
    if len(left_out := plants["row"][~is_usable]):
        details = {"n": len(left_out), "name": dataset.name, "row": left_out.iloc[0]}
        doubts.append(Doubt(about("felled_tree_left_out", **details)))
    return FelledTrees(
        dataset.name,
        dataset.sha256,
        plants[is_usable],
        dataset.spec.simulated,
        table_of(doubts),
        dataset.questions,
    )


def _with_sizes(weighed: pd.DataFrame) -> pd.DataFrame:
    def size(column: str) -> pd.Series:
        values = np.broadcast_to(measurement(weighed, column), len(weighed))
        return pd.Series(values, weighed.index).where(values > 0)

    plants = weighed.reindex(columns=["row", *_LABELS, *_MASSES]).astype(
        dict.fromkeys(_LABELS, "str")
    )
    plants = plants.assign(**{name: size(name) for name in SIZES})
    for conversion in map(find_equation, _CONVERSIONS):
        lacking = plants[list(DIAMETERS)].isna().all(axis=1)
        converted = evaluate(conversion, {conversion.x1: size(conversion.x1)}).values
        plants[conversion.component] = plants[conversion.component].mask(lacking, converted)
    return plants
