"""The report stage. Each function writes one folder of the site, from what the stages wrote.

Pages are imported where they are written, so that `estimate` pays only for its own.
"""

import shutil
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from treemass.core import atomic_files
from treemass.core.remedies import Front
from treemass.pipeline.workflow.jobs import failure_of
from treemass.report.reading import read_csv, read_json
from treemass.report.stage import Stage

if TYPE_CHECKING:
    from treemass.report.figures.draw import Drawing
    from treemass.report.pages.render import Page

PAGE_NAME, REPORT_NAME, WORKBOOK_NAME = "index.html", "report.html", "report.xlsx"
_TWO_UP = "../../"
# A workbook takes about a second for each megabyte of CSV, which a command cannot spare.
_QUICK_WORKBOOK_BYTES = {"estimate": 500_000, "fit": 4_000_000}
_LARGEST_COPY_BYTES = 100_000_000
_DOWNLOAD_SUFFIXES = (".csv", ".xlsx", ".svg", ".png", ".pdf", ".parquet")
_WORKBOOK = {WORKBOOK_NAME: "A summary, and the tables of up to 50,000 rows, as one workbook"}
_OF_PLANTS = {
    "trees.parquet": "A row per plant, with its equation and flags",
    "trees.csv": "The same, as text",
}


def write_standalone_report(out_dir: Path, front: Front = "command") -> Path:
    """Write report.html in a fit's or an estimate's folder, and a workbook unless it is large."""
    stage = Stage.of(out_dir, front)
    files = {name: _OF_PLANTS[name] for name in _files_of_plants(stage)}
    size = sum((out_dir / f"{name}.csv").stat().st_size for name in set(stage.offered) - {"trail"})
    if size <= _QUICK_WORKBOOK_BYTES[stage.summary["stage"]]:
        _write_workbook(stage, out_dir / WORKBOOK_NAME)
        files = _WORKBOOK | files
    else:
        (out_dir / WORKBOOK_NAME).unlink(missing_ok=True)
    _write_stage_page(stage, None, files, out_dir / REPORT_NAME)
    return out_dir / REPORT_NAME


def load_page(stage: str) -> None:
    """Load the libraries, fonts and templates that the page of a `fit` or `estimate` needs."""
    from treemass.report.figures.draw import draw
    from treemass.report.figures.model import Panel, series
    from treemass.report.pages.render import template_environment

    name = "harvest" if stage == "fit" else "inventory"
    for package in ("pages", "workbooks"):
        import_module(f"treemass.report.{package}.{name}")
    for template in (name, "base", "parts", "doubts", "trail"):
        template_environment().get_template(f"{template}.html")
    draw([Panel([series("a", "point", [1], [1])], "x", "y", "title")])[0].as_bytes("svg")


def drawings_of(stage_dir: Path) -> dict[str, "Drawing"]:
    """Return the figures of a fit's or an estimate's page by name, without drawing them."""
    from treemass.report.pages.harvest import harvest_content
    from treemass.report.pages.inventory import inventory_content
    from treemass.report.pages.render import named_drawings

    stage = Stage.of(stage_dir)
    is_fit = stage.summary["stage"] == "fit"
    return named_drawings(harvest_content(stage) if is_fit else inventory_content(stage, None))


def write_dataset_page(stage_dir: Path, page_dir: Path) -> None:
    """Write the page of a folder that holds a fit, an estimate, stored rows, or failure.txt."""
    _clear_downloads(page_dir)
    if failure := failure_of(stage_dir):
        page = _refused_page(failure, stage_dir, page_dir)
    elif (stage_dir / "summary.json").is_file():
        stage = Stage.of(stage_dir, "workflow")
        _write_stage_page(
            stage, _TWO_UP, _write_stage_downloads(stage, page_dir), page_dir / PAGE_NAME
        )
        return
    else:
        page = _ingested_page(stage_dir, page_dir)
    atomic_files.write_text(page, page_dir / PAGE_NAME)


def write_paper_page(
    paper_audit_dir: Path, paper_dir: Path, catalogue_dir: Path, page_dir: Path
) -> None:
    from treemass.audit.summaries import scoreboard
    from treemass.report.figures.draw import as_file
    from treemass.report.figures.paper import redrawn
    from treemass.report.pages.paper import AuditedPaper, paper_page

    _clear_downloads(page_dir)
    audit = AuditedPaper.read(paper_audit_dir)
    summary, claims = audit.summary, audit.claims.drop(columns="outcome")
    errata = read_csv(catalogue_dir / "errata.csv")
    errata = errata[errata["paper"] == summary["key"]]
    for name, table in {
        "main_results": audit.main_results,
        "equations": audit.equations,
        "claims": claims,
        "errata": errata,
        "scoreboard": scoreboard(claims),
    }.items():
        atomic_files.write_csv(table, page_dir / f"{name}.csv")
    tables = {name: f"tables/{name}.csv" for name in summary["paper"]["tables"]}
    _copy(tables.values(), paper_audit_dir, page_dir)
    drawings, offers_marks = {}, summary["redistribute"]
    for figure in (figure for figure in summary["figures"] if not figure["not_drawn"]):
        name = figure["locator"]
        drawings[name] = redrawn(figure, read_csv(paper_audit_dir / "figures" / f"{name}.csv"))
        picture = as_file(drawings[name], figure["title"])
        atomic_files.write_text(picture, page_dir / "figures" / f"{name}.svg")
        _copy([f"figures/{name}.csv"] * offers_marks, paper_audit_dir, page_dir)
    page = paper_page(
        audit,
        tables={n: read_csv(paper_audit_dir / path, as_text=True) for n, path in tables.items()},
        drawings=drawings,
        highlights=read_csv(paper_dir / "highlights.csv"),
        errata=errata,
    )
    atomic_files.write_text(page, page_dir / PAGE_NAME)


def write_explorer(catalogue_dir: Path, page_dir: Path) -> None:
    """Write the page that lists the catalogue's equations and the shipped generic ones."""
    from treemass.equations.catalogue.build import published_equations
    from treemass.equations.curves import shipped_curves
    from treemass.equations.frames import WEIGHED_COLUMNS, from_frame, to_frame
    from treemass.report.pages.explorer import explorer_page

    catalogue = pd.read_parquet(catalogue_dir / "equations.parquet")
    equations = from_frame(catalogue)
    equations += [equation for equation in published_equations() if equation.origin != "paper"]
    equations += shipped_curves().listed()
    table = to_frame(equations).join(catalogue[list(WEIGHED_COLUMNS)])
    atomic_files.write_csv(table, page_dir / "equations.csv")
    page = explorer_page(equations, table, read_csv(catalogue_dir / "errata.csv"))
    atomic_files.write_text(page, page_dir / PAGE_NAME)


def write_accuracy_page(accuracy_dir: Path | None, page_dir: Path) -> None:
    from treemass.report.pages.accuracy import absent_page, accuracy_page

    _clear_downloads(page_dir)
    failure = failure_of(accuracy_dir) if accuracy_dir else None
    if accuracy_dir is None or failure:
        atomic_files.write_text(absent_page(failure), page_dir / PAGE_NAME)
        return
    names = ("cases.csv", "trials.csv", "methods.csv")
    _copy((*names, "sites.csv"), accuracy_dir, page_dir)
    tables = (read_csv(accuracy_dir / name) for name in names)
    about = read_json(accuracy_dir / "summary.json")
    _write_with_figures(
        accuracy_page(about, *tables), page_dir / PAGE_NAME, about.get("settings", {})
    )


def write_front_pages(
    results_dir: Path, paper_dirs: Sequence[Path], manifest: Mapping[str, Any], site_dir: Path
) -> None:
    from treemass.report.pages import front, provenance
    from treemass.report.workbooks.writer import workbook

    results = front.read_results(results_dir, paper_dirs, manifest)
    downloads = site_dir / "downloads"
    _clear_downloads(downloads)
    for name, table in (results.tables | provenance.tables_of(manifest)).items():
        atomic_files.write_csv(table, downloads / f"{name}.csv")
    _write_bytes(workbook(front.about_audit(results), results.tables), downloads / "audit.xlsx")
    atomic_files.write_text(provenance.provenance_page(manifest), site_dir / "provenance.html")
    atomic_files.write_text(front.front_page(results), site_dir / PAGE_NAME)


def _write_stage_page(stage: Stage, root: str | None, files: Mapping[str, str], path: Path) -> None:
    if stage.summary["stage"] == "fit":
        from treemass.report.pages.harvest import harvest_page as page_of
    else:
        from treemass.report.pages.inventory import inventory_page as page_of

    _write_with_figures(page_of(stage, root, files), path, stage.summary["settings"])


def _write_with_figures(page: "Page", path: Path, settings: Mapping[str, Any]) -> None:
    """Write a page, and each of its drawings as SVG and in the formats of the setting `figures`."""
    for name, drawing in page.drawings.items():
        for suffix in {"svg", *settings.get("figures", ())}:
            _write_bytes(drawing.as_bytes(suffix), path.parent / "figures" / f"{name}.{suffix}")
    atomic_files.write_text(page, path)


def _write_stage_downloads(stage: Stage, page_dir: Path) -> dict[str, str]:
    """Copy the tables on offer. Returns the other files written, with what each holds."""
    _copy((f"{name}.csv" for name in stage.offered), stage.folder, page_dir)
    _write_workbook(stage, page_dir / WORKBOOK_NAME)
    sizes = {name: (stage.folder / name).stat().st_size for name in _files_of_plants(stage)}
    copied = {name: _OF_PLANTS[name] for name in sizes if sizes[name] <= _LARGEST_COPY_BYTES}
    _copy(copied, stage.folder, page_dir)
    return _WORKBOOK | copied


def _files_of_plants(stage: Stage) -> list[str]:
    """Return the files of an estimate's plants, if they may be passed on."""
    if stage.summary["stage"] != "estimate" or not stage.summary["redistribute"]:
        return []
    return [name for name in _OF_PLANTS if (stage.folder / name).is_file()]


def _write_workbook(stage: Stage, path: Path) -> None:
    if stage.summary["stage"] == "fit":
        from treemass.report.workbooks.harvest import harvest_workbook as workbook_of
    else:
        from treemass.report.workbooks.inventory import inventory_workbook as workbook_of

    _write_bytes(workbook_of(stage), path)


def _refused_page(message: str, stage_dir: Path, page_dir: Path) -> str:
    from treemass.report.pages.dataset import refused_page

    # Whether its rows may be passed on is not known, so the column of cells stays behind.
    problems = read_csv(stage_dir / "problems.csv", as_text=True)
    problems = problems.drop(columns="value", errors="ignore")
    if len(problems):
        atomic_files.write_csv(problems, page_dir / "problems.csv")
    return refused_page(page_dir.name, message, problems, _TWO_UP)


def _ingested_page(stage_dir: Path, page_dir: Path) -> str:
    from treemass.report.pages.dataset import about_dataset, contents_of, ingested_page
    from treemass.tables.dataset import load_dataset

    about, dataset = about_dataset(read_json(stage_dir / "dataset.json")), load_dataset(stage_dir)
    atomic_files.write_csv(contents_of(dataset.rows), page_dir / "columns.csv")
    if about["redistribute"]:
        _copy(["problems.csv"], stage_dir, page_dir)
        if dataset.kind == "equations":
            rows = dataset.rows.drop(columns=["row", "file"], errors="ignore")
            atomic_files.write_csv(rows, page_dir / "equations.csv")
    return ingested_page(about, dataset.rows, read_csv(stage_dir / "problems.csv"), _TWO_UP)


def _copy(names: Iterable[str], source_dir: Path, page_dir: Path) -> None:
    for name in names:
        with atomic_files.atomic_path(page_dir / name) as scratch:
            shutil.copyfile(source_dir / name, scratch)


def _write_bytes(content: bytes, path: Path) -> None:
    with atomic_files.atomic_path(path) as scratch:
        scratch.write_bytes(content)


def _clear_downloads(page_dir: Path) -> None:
    """Delete an earlier run's downloads, since this run may have to withhold some of them."""
    for path in list(page_dir.rglob("*")):
        if path.suffix in _DOWNLOAD_SUFFIXES:
            path.unlink()
    with suppress(OSError):  # unless it is empty, it stays
        (page_dir / "figures").rmdir()
