"""Choosing the trees to fit: the live ones, and those that `where` keeps."""

import pandas as pd

from treemass.core.doubts import Doubt
from treemass.core.problems import about
from treemass.core.runner import Runner
from treemass.equations.predictors import can_supply, measurement
from treemass.errors import InputError
from treemass.fitting.settings import FitSettings, condition_of
from treemass.tables.lexicon import pattern, says
from treemass.taxa.match import match_names


def with_status(rows: pd.DataFrame, runner: Runner) -> pd.DataFrame:
    """Return `rows` with `dead` as the status of a tree that has it as a name, such as `DEAD`."""
    if "species" not in rows:
        return rows
    status = rows.reindex(columns=["status"])["status"].astype("str")
    dead_names = [name for name in set(rows["species"].dropna()) if says(name, "dead_as_a_name")]
    dead = rows["species"].isin(dead_names) & status.isna()
    runner.hear(Doubt(about("named_dead"), "species", rows=rows[dead]))
    if not dead.any():
        return rows
    name = (
        rows["species"]
        .str.replace(pattern("dead_words_in_a_name"), "", regex=True)
        .replace("", None)
    )
    return rows.assign(status=status.mask(dead, "dead"), species=rows["species"].mask(dead, name))


def select_by_label(rows: pd.DataFrame, settings: FitSettings, runner: Runner) -> pd.DataFrame:
    """Return the rows whose labels `where` keeps. Unless it names a status, they are live."""
    rows = rows.assign(status=rows["status"].fillna("live") if "status" in rows else "live")
    for column, wanted in ({"status": ("live",)} | settings.kept_labels).items():
        if column not in rows:
            raise InputError(f"`where` names {column}, but there is no such column.")
        matches = pd.DataFrame({value: _has_label(rows, column, value) for value in wanted})
        if not (kept := matches.any(axis=1)).any():
            raise InputError(f"no tree has the {column} {' or '.join(wanted)}.")
        for value in matches.columns[~matches.any()]:
            runner.hear(
                Doubt(about("where_unused", column=column, value=value), column, value=value)
            )
        left_out = about("not_selected", column=column, wanted=" or ".join(wanted))
        runner.hear(Doubt(left_out, column, rows=rows[~kept]))
        rows = rows[kept]
    return rows.reset_index(drop=True)


def select_by_size(trees: pd.DataFrame, settings: FitSettings, runner: Runner) -> pd.DataFrame:
    """Return the trees that meet every condition of `where` on a number. A blank meets none."""
    for column, conditions in settings.kept_numbers.items():
        if not can_supply(column, trees.columns):
            raise InputError(f"`where` names {column}, but there is no such column.")
        # Rounding keeps a girth that was converted from the limit itself on that limit.
        values = pd.Series(measurement(trees, column).round(9), trees.index)
        tests = [compare(values, limit) for compare, limit in map(condition_of, conditions)]
        wanted = " and ".join(conditions)
        if not (kept := pd.concat(tests, axis=1).all(axis=1)).any():
            raise InputError(f"no tree has a {column} {wanted}.")
        runner.hear(
            Doubt(about("not_selected", column=column, wanted=wanted), column, rows=trees[~kept])
        )
        trees = trees[kept].reset_index(drop=True)
    return trees


def _has_label(rows: pd.DataFrame, column: str, value: str) -> pd.Series:
    found = rows[column].isin([value])
    if column == "species":
        found |= rows.accepted_name.isin(match_names([value]).accepted_name.dropna())
    return found
