"""The one reader of a user's own equations: typed in a table, or fitted to a harvest."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from treemass.equations.catalogue.build import published_equations
from treemass.equations.model import Equation
from treemass.equations.user import user_equations
from treemass.errors import InputError
from treemass.inventory.selection.shipped import named_by_estimates
from treemass.pipeline.entries.request import Request, find_all
from treemass.tables.dataset import load_dataset
from treemass.tables.ingest import read_dataset
from treemass.tables.origin import is_described
from treemass.tables.spec import load_spec

if TYPE_CHECKING:
    from treemass.pipeline.stages.fit import FitResult

    Source = Path | pd.DataFrame | FitResult

# The tables of a fit. An estimate takes those that it recommends; any may be asked for by id.
_RECOMMENDED, _EVERY_FITTED = ("recommended",), ("equations", "other_equations")


def own_equations(sources: object, fit_tables: tuple[str, ...] = _RECOMMENDED) -> list[Equation]:
    """Return the equations of one or several tables, data sets, fits or fits' folders.

    A harvest is fitted first, with the settings of its own `dataset.yaml`.
    """
    return [e for source in with_harvests_fitted(sources) for e in _read(source, fit_tables)]


def with_harvests_fitted(sources: object) -> list[Source]:
    return [_fitted_if_harvest(source) for source in find_all(sources, "equations")]


def summary_of_fit(source: Source) -> dict[str, Any]:
    """Return the summary of a fit, given itself, its folder or its table. Others have none."""
    if isinstance(source, Path):
        is_its_table = source.is_file() and source.stem in (*_RECOMMENDED, *_EVERY_FITTED)
        folder = source.parent if is_its_table else source
        return json.loads((folder / "summary.json").read_bytes()) if _is_fit(folder) else {}
    return {} if isinstance(source, pd.DataFrame) else source.summary


def known_equations(sources: object = ()) -> list[Equation]:
    """Return every equation that has an id: the user's own first, then the shipped ones."""
    return [*own_equations(sources, _EVERY_FITTED), *published_equations(), *named_by_estimates()]


def _is_fit(folder: Path) -> bool:
    return (folder / "summary.json").is_file() and (folder / "recommended.csv").is_file()


def _fitted_if_harvest(source: Source) -> Source:
    if not isinstance(source, Path) or _is_fit(source) or Request(source).stored_in:
        return source
    spec = load_spec(source) if is_described(source) else None
    if spec is None or spec.kind == "equations":
        return source
    if spec.kind != "harvest" or spec.ingest_only:
        raise InputError(f"{source.name} is neither a table of equations nor a fitted harvest.")
    from treemass.pipeline.entries.fit import run_fit

    return run_fit(Request(source))


def _read(source: Source, fit_tables: tuple[str, ...]) -> list[Equation]:
    if not isinstance(source, Path | pd.DataFrame):
        return _of_fit([source.tables[name] for name in fit_tables], source.summary["name"])
    if isinstance(source, Path) and _is_fit(source):
        return _of_fit([source / f"{name}.csv" for name in fit_tables], source.name)
    if isinstance(source, Path) and Request(source).stored_in:
        return user_equations(load_dataset(source))
    return user_equations(read_dataset(source, "equations"))


def _of_fit(tables: list[Path] | list[pd.DataFrame], name: str) -> list[Equation]:
    filled = [t for t in tables if len(pd.read_csv(t, nrows=1) if isinstance(t, Path) else t)]
    if not filled:
        raise InputError(f"equations: the fit of {name} recommends no equation.")
    return [e for table in filled for e in user_equations(read_dataset(table, "equations"))]
