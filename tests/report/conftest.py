"""One small site, built from the real stages without public data, and a browser to open it."""

import os
import shutil
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import pytest
import yaml

from treemass.audit.settings import AuditSettings
from treemass.benchmark.scores import cases_table, headline, methods_table, with_coverage
from treemass.core import atomic_files
from treemass.equations.catalogue.papers import known_paper_dirs
from treemass.locations import resources_dir
from treemass.pipeline.entries.estimate import run_estimate
from treemass.pipeline.entries.request import Request
from treemass.pipeline.stages import report
from treemass.pipeline.stages.audit import write_ledger, write_paper_audit
from treemass.pipeline.stages.catalogue import write_catalogue
from treemass.pipeline.stages.fit import fit_dataset, write_fit
from treemass.tables.dataset import save_dataset
from treemass.tables.ingest import read_dataset

HOSTILE = (
    "<script>window.hacked=1</script>",
    "=1+1",
    '"><img src=x onerror=window.hacked=1>',
    "{=1+1}",
)
PAPERS = [resources_dir() / "papers" / key for key in ("burrows2000", "paul2013")]
STAGES = {
    "hostile_inventory": ("estimates", "estimated"),
    "hostile_harvest": ("fits", "fitted"),
    "refused": ("estimates", "failed"),
    "example_inventory": ("estimates", "estimated"),
    "example_harvest": ("fits", "fitted"),
    "tern_equations": ("datasets", "ingested"),
}


@dataclass
class Site:
    results: Path
    manifest: dict
    hostile: tuple = HOSTILE

    @property
    def folder(self):
        return self.results / "report"

    def text(self, path):
        return (self.folder / path).read_text(encoding="utf-8")

    def write(self, folder):
        results = self.results
        for name, (stage, _) in STAGES.items():
            report.write_dataset_page(results / stage / name, folder / "datasets" / name)
        for paper in PAPERS:
            audit, page = results / "audit" / paper.name, folder / "papers" / paper.name
            report.write_paper_page(audit, paper, results / "catalogue", page)
        report.write_explorer(results / "catalogue", folder / "equations")
        report.write_accuracy_page(results / "accuracy", folder / "accuracy")
        report.write_front_pages(results, PAPERS, self.manifest, folder)


def write_dataset(folder, rows, **spec):
    folder.mkdir(parents=True)
    pd.DataFrame(rows).to_csv(folder / "rows.csv", index=False)
    spec = {"format_version": 1, "file": "rows.csv"} | spec
    (folder / "dataset.yaml").write_text(yaml.safe_dump(spec), encoding="utf-8")
    return read_dataset(folder)


@pytest.fixture
def dataset_of(tmp_path):
    return lambda rows, **spec: write_dataset(tmp_path / "mine", rows, **spec)


def _hostile_rows():
    sizes = [6 + 1.7 * i for i in range(24)]
    return {
        "site": [HOSTILE[i // 6] for i in range(24)],
        "plot": [HOSTILE[i // 6] for i in range(24)],
        "species": [HOSTILE[i % 4] for i in range(24)],
        "dbh_cm": sizes,
        "agb_kg": [0.1 * size**2.4 * (1 + 0.05 * (i % 5 - 2)) for i, size in enumerate(sizes)],
    }


def _write_accuracy(folder):
    """Three made-up sites, which the estimates miss by +10%, −20% and +60%."""
    sites = pd.DataFrame(
        {"site": HOSTILE[:3], "team": ["A", "B", "C"], "weighed_kg": [1000.0, 2000.0, 500.0]}
    ).assign(component="agb", kind="engine", method="treemass", main_species="x", n_trees=10)
    sites["error_pct"] = [10.0, -20.0, 60.0]
    sites["estimated_kg"] = [1100.0, 1600.0, 800.0]
    sites["estimated_kg_lo"] = 0.7 * sites["estimated_kg"]
    sites["estimated_kg_hi"] = 1.4 * sites["estimated_kg"]
    sites = with_coverage(sites)
    trials = sites.assign(case="dbh", latitude_deg=-33.0, longitude_deg=149.0)
    cases = cases_table(trials, 0)
    tables = {"sites": sites, "methods": methods_table(sites, 0), "trials": trials, "cases": cases}
    for name, table in tables.items():
        atomic_files.write_csv(table, folder / f"{name}.csv")
    about = {"credit": "Made up", "data_sha256": "0" * 64}
    atomic_files.write_json(headline(cases) | about, folder / "summary.json")


def _write_datasets(results, scratch):
    about = {"title": HOSTILE[0], "credit": HOSTILE[2], "notes": HOSTILE[0]}
    stems = pd.DataFrame(_hostile_rows()).drop(columns="agb_kg").assign(plot_area_ha=0.1)
    shipped = resources_dir() / "datasets"
    write_dataset(scratch / "hostile_inventory", stems, kind="inventory", **about)
    for folder in (scratch / "hostile_inventory", shipped / "example_inventory"):
        run_estimate(Request(folder), results / "estimates" / folder.name)
    for dataset in (
        write_dataset(scratch / "hostile_harvest", _hostile_rows(), kind="harvest", **about),
        read_dataset(shipped / "example_harvest"),
    ):
        write_fit(fit_dataset(dataset), results / "fits" / dataset.name)
    save_dataset(read_dataset(shipped / "tern_equations"), results / "datasets" / "tern_equations")
    refused = results / "estimates" / "refused"
    atomic_files.write_text(f"Row 3: {HOSTILE[0]} is not a number.", refused / "failure.txt")
    problem = {"row": [3], "column": "dbh_cm", "value": "a private cell", "message": HOSTILE[2]}
    atomic_files.write_csv(pd.DataFrame(problem), refused / "problems.csv")


def _manifest():
    def about(name, state):
        return {
            "name": name,
            "kind": "harvest" if "harvest" in name else "inventory",
            "title": HOSTILE[0] if "hostile" in name else None,
            "credit": HOSTILE[1],
            "licence": None,
            "simulated": "example" in name,
            "shipped": "hostile" not in name and name != "refused",
            "redistribute": True,
            "state": state,
            "message": HOSTILE[2],
        }

    states = {name: state for name, (_, state) in STAGES.items()} | {"public": "waiting"}
    return {
        "format_version": 1,
        "treemass": "0.1.0",
        "python": "3.12",
        "packages": {"pandas": "3.0"},
        "code_sha256": {"report": "1" * 64},
        "config": {"estimate": {"pins": {HOSTILE[0]: "x"}, "ladder": [{"name": "own"}]}},
        "seeds": {"audit": 0},
        "papers": [paper.name for paper in PAPERS],
        "datasets": [about(*pair) for pair in states.items()],
        "inputs": [{"path": HOSTILE[0], "sha256": "2" * 64, "bytes": 10}],
        "outputs": [{"path": "accuracy/summary.json", "sha256": "3" * 64, "bytes": 2_500_000}],
    }


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    results = tmp_path_factory.mktemp("results")
    write_catalogue(known_paper_dirs(), results / "catalogue")
    for paper in PAPERS:
        write_paper_audit(paper, [], AuditSettings(), results / "audit" / paper.name)
    write_ledger([results / "audit" / paper.name for paper in PAPERS], results / "audit")
    _write_datasets(results, tmp_path_factory.mktemp("datasets"))
    _write_accuracy(results / "accuracy")
    built = Site(results, _manifest())
    built.write(built.folder)
    return built


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    if (program := next(filter(None, map(shutil.which, names)), None)) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("There is no Chromium on PATH.")
    with sync_playwright() as playwright:
        opened = playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking"]
        )
        yield opened
        opened.close()


@dataclass
class Tab:
    page: object
    errors: list = field(default_factory=list)
    requests: list = field(default_factory=list)

    def open(self, path, fragment=""):
        self.page.goto(path.as_uri() + fragment)
        return self.page


@pytest.fixture
def tab(browser):
    """Fails its test if a page logs an error, or asks for anything but a page on disk."""
    opened = Tab(browser.new_page(offline=True))
    opened.page.set_default_timeout(20_000)
    opened.page.on("console", lambda message: opened.errors.append(message.text))
    opened.page.on("pageerror", lambda error: opened.errors.append(str(error)))
    opened.page.on("request", lambda request: opened.requests.append(request.url))
    yield opened
    opened.page.close()
    assert opened.errors == []
    assert [url for url in opened.requests if not url.startswith("file://")] == []
