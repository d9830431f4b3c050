"""Validate a table, a data set or a paper's folder without running anything on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from treemass.core.doubts import Doubt
from treemass.core.vocabulary import PLOT_KEYS
from treemass.core.wording import counted
from treemass.equations.model import Equation
from treemass.pipeline.entries.reading import measure_for
from treemass.pipeline.entries.request import Request
from treemass.pipeline.summary.weighing import ingest_or_ask, with_weighed_questions
from treemass.tables.batches import Batches
from treemass.tables.columns.plan import ColumnPlan
from treemass.tables.origin import Origin, open_origin
from treemass.tables.spec import Kind

PAPER_SPEC = "paper.yaml"
_CLAIMS_SHOWN = 10


@dataclass(frozen=True)
class Checked:
    summary: str
    plans: Sequence[tuple[str, ColumnPlan]] = ()  # how each file's headers were read
    problems: pd.DataFrame | None = None
    doubtful: Sequence[Equation] = ()  # equations that the screening marks suspect or unusable
    questions: Sequence[Doubt] = ()  # those that would not stop a run


def paper_folder(path: Path) -> Path | None:
    if path.name == PAPER_SPEC:
        return path.parent
    return path if (path / PAPER_SPEC).is_file() else None


def check_path(request: Request, kind: Kind | None = None) -> Checked:
    """Return what was understood, or raise the `InputError` that would stop the workflow."""
    if isinstance(request.source, Path) and (folder := paper_folder(request.source)):
        return check_paper(folder)
    return check_origin(open_origin(request.source, kind, request.answers), request)


def check_paper(folder: Path) -> Checked:
    from treemass.equations.catalogue.build import build_catalogue
    from treemass.equations.catalogue.papers import load_paper

    paper, equations = load_paper(folder), build_catalogue([folder]).equations
    counts = f"{counted(len(paper.tables), 'table')} and {counted(len(equations), 'equation')}"
    summary = f"{paper.key}: a paper with {counts}.\n{_audit_without_trees(folder)}"
    return Checked(summary, doubtful=_doubtful(equations))


def _audit_without_trees(folder: Path) -> str:
    """Try a paper's checks and main results, and say which claims differ on its own figures."""
    from treemass.audit.checks import Context
    from treemass.audit.coefficients import locate_equations
    from treemass.audit.confirmation import confirm_equations
    from treemass.audit.loading import load_printed
    from treemass.audit.main_results import judge_main_results
    from treemass.audit.run import audit_paper
    from treemass.audit.settings import AuditSettings

    values, settings = load_printed(folder), AuditSettings()
    no_trees = Context(pd.DataFrame({"dataset": []}), settings.seed, settings.simulations)
    ledger = audit_paper(values, no_trees).ledger
    judge_main_results(values, ledger, confirm_equations(locate_equations(values.paper), ledger))
    differing = ledger[ledger["verdict"] == "differs"]
    n_waiting = int((ledger["evidence_sought"] == "raw_trees").sum())
    lines = [
        f"{counted(len(ledger), 'claim')}. Waiting for weighed trees: {n_waiting:,}. "
        f"Differing without them: {len(differing):,}."
    ]
    for claim, explanation in differing[["claim_id", "explanation"]].head(_CLAIMS_SHOWN).to_numpy():
        lines.append(f"  {claim}: {explanation.partition('. ')[0].removesuffix('.')}.")
    return "\n".join(lines)


def check_origin(origin: Origin, request: Request) -> Checked:
    _check_settings(origin)
    measure = measure_for(request, origin)
    ingested = ingest_or_ask(origin, measure, on_disk=True)
    if origin.spec.kind != "equations":
        dataset = with_weighed_questions(ingested.dataset, measure)
        return Checked(_summary(ingested), ingested.plans, dataset.problems, (), dataset.questions)
    from treemass.equations.user import user_equations

    equations = user_equations(ingested.whole())
    summary = f"{origin.name}: a table of {counted(len(equations), 'equation')}."
    return Checked(summary, (), ingested.dataset.problems, _doubtful(equations))


def _check_settings(origin: Origin) -> None:
    from treemass.fitting.settings import FitSettings
    from treemass.inventory.settings import EstimateSettings

    FitSettings().changed(origin.spec.fit, f"{origin.name}: fit")
    EstimateSettings().changed(origin.spec.estimate, f"{origin.name}: estimate")


def _doubtful(equations: Sequence[Equation]) -> list[Equation]:
    return [equation for equation in equations if equation.status in ("suspect", "unusable")]


def _summary(ingested: Batches) -> str:
    dataset = ingested.dataset
    what = "an inventory" if dataset.kind == "inventory" else "a harvest"
    size = counted(ingested.n_rows, "stem" if dataset.kind == "inventory" else "record")
    if (plots := dataset.plots) is not None:
        size += f" in {counted(len(plots.filter(PLOT_KEYS).drop_duplicates()), 'plot')}"
        if "census" in plots and plots["census"].nunique() > 1:
            size += f", over {plots['census'].nunique()} censuses"
    left_out = dataset.rows_left_out
    return (
        f"{dataset.name}: {what} of {size}.\n"
        f"{counted(dataset.rows_in, 'row')} of data: {dataset.rows_used:,} used, "
        f"{dataset.rows_skipped:,} skipped."
        + (f" Left out as not data: {counted(left_out, 'row')}." if left_out else "")
    )
