"""Give treemass a sheet through its public API, and note what it says."""

import warnings
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import treemass
from sheets.plain import plain_harvest, plain_inventory
from sheets.sheet import EQUATION, Sheet
from sheets.traps import TRAPS

PLAIN = {"plain inventory": plain_inventory, "plain harvest": plain_harvest}
UNKNOWN_CODE = "some warning"  # `read_table` warns without a code
WRONG_BY, RIGHT_TO = 0.1, 0.01  # as shares of the truth
_MOST_ANSWERS = 3
_FEWEST_FITTED = 5  # the default of `min_trees`


@dataclass(frozen=True)
class Outcome:
    codes: frozenset[str]  # of the questions, errors and warnings
    is_refused: bool = False
    is_unsettled: bool = False
    error: float = np.nan  # of the total, as a share of the truth
    questions: Sequence[Any] = ()
    true_codes: frozenset[str] = frozenset()  # the warnings that are true of the sheet

    @property
    def false_alarms(self) -> frozenset[str]:
        """Return the codes that a plain sheet should not have drawn."""
        return self.codes - self.true_codes

    def is_noticed(self, codes: Sequence[str]) -> bool:
        return not self.codes.isdisjoint([*codes, UNKNOWN_CODE])

    def is_missed(self, codes: Sequence[str]) -> bool:
        """Return whether none of these checks spoke, and the total is not known to be near."""
        return not (self.is_refused or self.is_noticed(codes) or abs(self.error) <= WRONG_BY)


def generate(kind: str, seed: int, number: int) -> Sheet:
    """Return a sheet that does not depend on which others are generated."""
    random = np.random.default_rng([seed, zlib.crc32(kind.encode()), number])
    return PLAIN[kind](random) if kind in PLAIN else TRAPS[kind].make(random)


def read_only(sheet: Sheet, path: Path) -> Outcome:
    """Return what the reader alone says. This is quick, but gives no total or code of a warning."""
    area = {"estimate": {"plot_area_ha": sheet.area_setting_ha}} if sheet.area_setting_ha else {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            treemass.read_table(path, "harvest" if sheet.is_harvest else "inventory", answers=area)
        except treemass.InputError as error:
            return _refusal(error)
    is_warned = any(each.category is treemass.InputWarning for each in caught)
    return Outcome(frozenset([UNKNOWN_CODE] if is_warned else []))


def run(
    sheet: Sheet, path: Path, is_pinned: bool = True, answers: Mapping[str, Any] | None = None
) -> Outcome:
    """Estimate or fit. Only the pinned equation gives a total that can be held to the truth."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", treemass.InputWarning)
        try:
            result, total = (_fit if sheet.is_harvest else _estimate)(
                sheet, path, is_pinned, answers
            )
        except treemass.InputError as error:
            return _refusal(error)
    codes = _codes(result.problems, result.questions)
    return Outcome(
        codes,
        is_unsettled=not result.settled,
        error=total / sheet.truth - 1 if is_pinned else np.nan,
        questions=result.questions,
        true_codes=frozenset(
            code for code in codes & _TRUTHS.keys() if _TRUTHS[code](sheet, result)
        ),
    )


def choices_reach_truth(
    sheet: Sheet, path: Path, outcome: Outcome, answers: Sequence[Mapping[str, Any]] = ()
) -> bool:
    """Return whether some choice gives the true total, after any further question that stops it."""
    for choice in (choice for question in outcome.questions for choice in question.choices):
        given = [*answers, choice.answer]
        after = run(sheet, path, answers=_merged(given))
        if abs(after.error) <= RIGHT_TO:
            return True
        can_go_on = after.is_refused and len(given) < _MOST_ANSWERS
        if can_go_on and choices_reach_truth(sheet, path, after, given):
            return True
    return False


def _estimate(sheet: Sheet, path: Path, is_pinned: bool, answers: Any) -> tuple[Any, float]:
    settings = {"equation": EQUATION} if is_pinned else {}
    result = treemass.estimate(
        path, draws=0, plot_area_ha=sheet.area_setting_ha, answers=answers, **settings
    )
    has_area = sheet.area_setting_ha or "area_ha" in sheet.headers
    by_census = result.estate["agb_t_ha"] if has_area else result.listed["agb_t"]
    return result, float(by_census.iloc[-1])


def _fit(sheet: Sheet, path: Path, is_pinned: bool, answers: Any) -> tuple[Any, float]:
    settings = {"by": "none", "analyses": "none"} if is_pinned else {}
    result = treemass.fit(path, answers=answers, **settings)
    # Snowdon's correction makes a line's predictions add up to the mass that was weighed.
    line = result.equations.iloc[0]
    masses_kg = np.exp(line["a"]) * sheet.rows["dbh_cm"] ** line["b"] * line["correction_factor"]
    return result, float(masses_kg.sum() / 1000)


def _has_a_plant_out_of_range(sheet: Sheet, result: Any) -> bool:
    """Return whether a generated plant lies outside the sizes weighed for an equation in use."""
    equations = result.equations.set_index("equation_id").query("x1 == 'dbh_cm'")
    used = result.trees[["species", "agb_equation_id"]].drop_duplicates()
    plants = sheet.plants.merge(used).join(equations[["x1_min", "x1_max"]], on="agb_equation_id")
    return bool(plants.eval("dbh_cm < x1_min or dbh_cm > x1_max").any())


def _has_a_small_group(sheet: Sheet, result: Any) -> bool:
    return bool(sheet.rows["species"].value_counts().min() < _FEWEST_FITTED)


# Warnings that can be true of a plain sheet, and how to tell.
_TRUTHS = {"extrapolated": _has_a_plant_out_of_range, "group_not_fitted": _has_a_small_group}


def _refusal(error: treemass.InputError) -> Outcome:
    codes = _codes(error.problems, error.questions) or frozenset(["refused without a code"])
    return Outcome(codes, is_refused=True, questions=error.questions)


def _codes(problems: pd.DataFrame | None, questions: Sequence[Any]) -> frozenset[str]:
    listed = [] if problems is None else problems["code"][problems["severity"] != "note"]
    return frozenset([*listed, *(question.code for question in questions)])


def _merged(answers: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    whole: dict[str, Any] = {}
    for key, value in (item for answer in answers for item in answer.items()):
        if isinstance(value, Mapping):
            whole[key] = {**whole.get(key, {}), **value}
        elif key in ("ignore", "as_read"):
            whole[key] = [*whole.get(key, []), *np.atleast_1d(value).tolist()]
        else:
            whole[key] = value
    return whole
