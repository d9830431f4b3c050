"""The Python API, which `treemass` exports. It calls what the commands and the workflow call."""

import inspect
import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike
from pandera.pandas import DataFrameSchema

from treemass.core.problem_tables import describe
from treemass.core.remedies import worded
from treemass.core.runner import errors_worded_for
from treemass.equations.catalogue.build import find_equation, published_equations
from treemass.equations.curves import shipped_curves
from treemass.equations.frames import to_frame
from treemass.errors import InputWarning
from treemass.fitting.settings import FitSettings
from treemass.inventory.settings import EstimateSettings
from treemass.pipeline.entries.equations import known_equations
from treemass.pipeline.entries.estimate import run_estimate
from treemass.pipeline.entries.fit import run_fit
from treemass.pipeline.entries.predict import run_prediction
from treemass.pipeline.entries.reading import measure_for
from treemass.pipeline.entries.request import Request
from treemass.pipeline.inputs import as_list
from treemass.pipeline.results import HarvestFit, InventoryEstimate
from treemass.pipeline.stages.fit import FitResult
from treemass.pipeline.summary.text import as_warning
from treemass.pipeline.summary.weighing import ingest_or_ask
from treemass.schemas.by_name import schema_for_users
from treemass.tables.origin import open_origin
from treemass.tables.spec import Kind

Source = pd.DataFrame | str | PathLike[str]
Equations = Source | FitResult


def catalogue() -> pd.DataFrame:
    """Return every shipped equation: the papers', then those fitted to the Tree Biomass Library.

    Returns
    -------
    DataFrame
        A row per equation, with its `equation_id`, its formula (`form`, the coefficients `a` to
        `e` after errata, the predictors `x1` to `x3`), its range, its source and its `status`.
        docs/data-dictionary.md defines every column.
    """
    return to_frame([*published_equations(), *shipped_curves().listed()])


def schema(name: str) -> DataFrameSchema:
    """Return the pandera schema of a table, to validate such a table in your own code.

    Parameters
    ----------
    name
        "inventory", "harvest", "plots" or "equations" for what you give treemass; "trees",
        "plot_totals", "sites", "estate", "fits", "claims" and so on for what it writes.
        docs/data-dictionary.md has a section for each.

    Returns
    -------
    DataFrameSchema
        Your own copy. Its `validate(table, lazy=True)` takes treemass's column names and units.
    """
    return schema_for_users(name)


def read_table(
    source: Source,
    kind: Kind | None = None,
    *,
    columns: Mapping[str, Any] | None = None,
    ignore: Sequence[str] = (),
    answers: Mapping[str, Any] | None = None,
    skip_bad_rows: bool = False,
) -> pd.DataFrame:
    """Return a table's rows, validated, under treemass's column names and in its units.

    Parameters
    ----------
    source
        A DataFrame, the path of a table, or a `dataset.yaml` or its folder.
    kind
        "inventory", "harvest" or "equations". By default it is told from the headers.
    columns
        Our names with your headers, such as `{"dbh_cm": "Diameter (mm)"}`.
    ignore
        Headers to pass over.
    answers
        Any other keys of a `dataset.yaml`, such as the `answer` of a choice in an error's
        `questions`.
    skip_bad_rows
        Leave out the rows that cannot be read, with a warning, instead of refusing the table.

    Returns
    -------
    DataFrame
        A row per stem or record. Each column's name ends in its unit, as `dbh_cm` does. Empty
        plots have no row here, so give `estimate` the file itself if it has any.

    Raises
    ------
    InputError
        If the table cannot be used. Its `problems` lists every fault, with row and column.
    """
    request = _request(
        source, columns=columns, ignore=ignore, answers=answers, skip_bad_rows=skip_bad_rows
    )
    with errors_worded_for("python"):
        origin = open_origin(request.source, kind, request.answers)
        dataset = ingest_or_ask(origin, measure_for(request, origin)).whole()
    _warn("\n".join(describe(dataset.problems, ["error", "warning"], first=1)))
    return dataset.rows


def predict(
    equation_id: str,
    table: pd.DataFrame | None = None,
    *,
    correction: str | None = None,
    equations: Equations | Sequence[Equations] = (),
    **measurements: ArrayLike,
) -> pd.DataFrame:
    """Return what one equation gives for each plant.

    For the commonest form, value = exp(a + b ln x) × the correction factor.

    Parameters
    ----------
    equation_id
        An id from `catalogue()`, or of one of your own `equations`.
    table
        A row per plant, with treemass's column names. Each row is treated on its own.
    correction
        For the bias of taking logarithms: "none", "baskerville", "snowdon", "y1", "y2" or
        "exact". By default, the one that the equation's authors used. docs/methods-fitting.md
        has their formulas and sources.
    equations
        Your own: a table, a data set, the result of `fit` or its folder, or a list of these.
    **measurements
        Numbers or lists, in the unit that ends the name, such as `dbh_cm=[10, 20]`.

    Returns
    -------
    DataFrame
        A row per plant, with `value`, `unit`, `equation_id`, `correction`, `status` and
        `warnings`. Where `value` is NaN, `warnings` says why.

    Raises
    ------
    InputError
        If the id is unknown, the equation is unusable, or the measurements do not suit it.
    """
    equation = find_equation(equation_id, known_equations(equations))
    return run_prediction(equation, measurements, table, correction)


def fit(
    source: Source,
    *,
    columns: Mapping[str, Any] | None = None,
    ignore: Sequence[str] = (),
    answers: Mapping[str, Any] | None = None,
    skip_bad_rows: bool = False,
    **settings: Any,
) -> HarvestFit:
    """Fit equations to weighed trees, validate them, and return them with a recommendation.

    The main model is ln(mass in kg) = a + b ln(diameter in cm), by least squares.
    docs/methods-fitting.md has every model and test, with its source.

    Parameters
    ----------
    source
        A DataFrame, the path of a table, or a `dataset.yaml` or its folder.
    columns
        Our names with your headers, such as `{"dbh_cm": "Diameter (mm)"}`.
    ignore
        Headers to pass over.
    answers
        Any other keys of a `dataset.yaml`, such as the `answer` of a choice in an error's
        `questions`.
    skip_bad_rows
        Leave out the rows that cannot be read, with a warning, instead of refusing the table.
    **settings
        Any of those below. They override the `fit:` block of a `dataset.yaml`.

    Other Parameters
    ----------------
    {settings}

    Returns
    -------
    HarvestFit
        The DataFrames `equations` and `problems`, the dict `tables` of every output by the name
        of its file, and the dict `summary`. `estimate` and `predict` take it as `equations`.
        If `settled` is False, answer its `questions` before you quote it.
        `save(folder)` writes the files and the report, and `plot()` returns a figure.

    Raises
    ------
    InputError
        If the table or a setting cannot be used, or no equation can be fitted.
    """
    reading = {"columns": columns, "ignore": ignore, "answers": answers}
    with errors_worded_for("python"):
        result = run_fit(_request(source, **reading, skip_bad_rows=skip_bad_rows, **settings))
    _warn(as_warning(result.summary))
    return HarvestFit(**vars(result), _inputs=_paths_among(source))


def estimate(
    source: Source,
    *,
    equations: Equations | Sequence[Equations] = (),
    columns: Mapping[str, Any] | None = None,
    ignore: Sequence[str] = (),
    answers: Mapping[str, Any] | None = None,
    skip_bad_rows: bool = False,
    **settings: Any,
) -> InventoryEstimate:
    """Return an inventory's biomass, carbon and CO2-e, with 95% intervals.

    Each plant's dry mass comes from the first equation on the ladder that suits it. Carbon is
    dry mass × the carbon fraction, and CO2-e is carbon × 44/12. docs/estimating.md has the
    ladder, and docs/methods-uncertainty.md the intervals, with their sources.

    Parameters
    ----------
    source
        A DataFrame, the path of a table, or a `dataset.yaml` or its folder.
    equations
        Your own: a table, a data set, the result of `fit` or its folder, or a list of these.
    columns
        Our names with your headers, such as `{"dbh_cm": "Diameter (mm)"}`.
    ignore
        Headers to pass over.
    answers
        Any other keys of a `dataset.yaml`, such as the `answer` of a choice in an error's
        `questions`.
    skip_bad_rows
        Leave out the rows that cannot be read, with a warning, instead of refusing the table.
    **settings
        Any of those below. They override the `estimate:` block of a `dataset.yaml`.

    Other Parameters
    ----------------
    {settings}

    Returns
    -------
    InventoryEstimate
        A DataFrame for each file of `treemass estimate`, such as `trees` (kg), `plots` and
        `sites` (t/ha), `estate` (t) and `problems`, and the dict `summary`.
        If `settled` is False, answer its `questions` before you quote it.
        `save(folder)` writes the files and the report, and `plot()` returns a figure.

    Raises
    ------
    InputError
        If the table, a setting or one of your equations cannot be used.
    """
    given = {"equations": equations, "columns": columns, "ignore": ignore, "answers": answers}
    with errors_worded_for("python"):
        result = run_estimate(_request(source, **given, skip_bad_rows=skip_bad_rows, **settings))
    _warn(as_warning(result.summary))
    return InventoryEstimate(**vars(result), _inputs=_paths_among(source, *as_list(equations)))


for _function, _block in ((fit, FitSettings), (estimate, EstimateSettings)):
    _docstring = inspect.getdoc(_function) or ""
    _function.__doc__ = _docstring.replace("{settings}", "\n".join(_block.help_lines()))


def _request(source: Source, **options: Any) -> Request:
    return Request(source if isinstance(source, pd.DataFrame) else Path(source), options)


def _paths_among(*sources: object) -> tuple[Path, ...]:
    return tuple(Path(each).resolve() for each in sources if isinstance(each, str | PathLike))


def _warn(text: str) -> None:
    if text:
        warnings.warn(worded(text, "python"), InputWarning, stacklevel=3)
