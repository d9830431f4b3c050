"""Two whole runs without public data, from a wheel and from a git URL. The second is killed."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import time
import urllib.request
import venv
import zipfile
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import psutil
import pytest

from treemass.pipeline.commands.run import start_project
from treemass.pipeline.workflow.fingerprints import packages_used_by
from treemass.pipeline.workflow.project import safe_name

pytestmark = pytest.mark.slow

CHECKOUT = Path(__file__).parents[2]
ODD_FOLDER = "Bob's north {paddock} $(x)" + ' "b"' * (os.name == "posix")
ODD = safe_name(ODD_FOLDER)
STEMS = "plot,plot_area_ha,species,dbh_cm\n1,0.1,Eucalyptus crebra,20\n2,0.1,Eucalyptus crebra,{}\n"
PINNED = "kind: inventory\nfile: stems.csv\nestimate:\n  equation: paul2013.t4.001\n"
DATASETS = {
    ODD_FOLDER: (PINNED, STEMS.format(20)),
    "negative": (PINNED, STEMS.format(-4)),
    "misspelt": ("kind: inventory\nfiel: stems.csv\n", STEMS.format(20)),
}
CONFIG = "# Équations d'été\nfit: {correction: snowdon}\naudit: {simulations: 100}\n"
BUILT_FROM = ("src", "workflow", "resources", "config", "profiles")
BUILT_FROM += ("Snakefile", "pyproject.toml", "README.md", "LICENSE", ".gitignore")
# Each job's Python lists the modules that it has imported, as it exits.
LIST_IMPORTS = """
import atexit, pathlib, sys

@atexit.register
def list_imports():
    if ".snakemake" in sys.argv[0]:
        ours = [name for name in sys.modules if name.startswith("treemass.")]
        with pathlib.Path(".snakemake", sys.argv[0].split(".")[-2] + ".imports").open("a") as file:
            print(*ours, file=file)
"""


@dataclass
class Project:
    folder: Path
    python: Path

    def start(self, *arguments, cwd=None):
        environment = {"TREEMASS_DATA": str(self.folder.parent / "no_data"), "PYTHONUTF8": "1"}
        return subprocess.Popen(
            [self.python, "-m", *arguments],
            cwd=cwd or self.folder,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )

    def call(self, *arguments, cwd=None):
        process = self.start(*arguments, cwd=cwd)
        output = process.communicate()
        return subprocess.CompletedProcess(arguments, process.returncode, *output)

    def jobs_due(self, *options):
        run = self.call("snakemake", "--dry-run", *options)
        assert run.returncode == 0, run.stdout + run.stderr
        counts = dict(re.findall(r"^(\w+) +(\d+)$", run.stdout + run.stderr, re.MULTILINE))
        always = ("total", "all", "check_datasets")
        return {rule: int(count) for rule, count in counts.items() if rule not in always}

    def manifest(self):
        return json.loads((self.folder / "results/manifest.json").read_bytes())


def new_project(folder, python):
    start_project(folder)
    (folder / "config/config.yaml").write_bytes(CONFIG.encode("cp1252"))
    for name, (spec, stems) in DATASETS.items():
        add_dataset(folder, name, spec, stems)
    return Project(folder, python)


def add_dataset(project_dir, name, spec, stems):
    folder = project_dir / "resources/datasets" / name
    folder.mkdir()
    (folder / "dataset.yaml").write_text(spec)
    (folder / "stems.csv").write_text(stems)
    return folder


@contextmanager
def edited(path, old, new):
    """The timestamp is kept, as when a file is restored from a backup."""
    before, status = path.read_bytes(), path.stat()
    assert old.encode() in before
    try:
        path.write_bytes(before.replace(old.encode(), new.encode(), 1))
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
        yield
    finally:
        path.write_bytes(before)
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def install(requirement, folder):
    """Return the Python and the package of a new environment, which borrows our libraries."""
    venv.create(folder, symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    packages = Path(paths["purelib"])
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    (packages / "list_imports.py").write_text(LIST_IMPORTS)
    (packages / "list_imports.pth").write_text("import list_imports")
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-index",
        "--no-build-isolation",
    ]
    subprocess.run([*pip, "--target", packages, requirement], check=True, capture_output=True)
    return Path(paths["scripts"], "python"), packages / "treemass"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    root = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", root, CHECKOUT]
    subprocess.run(build, check=True, capture_output=True)
    return install(next(root.glob("*.whl")), root / "Mes Projets d'été")


@pytest.fixture(scope="module")
def first_run(installed, tmp_path_factory):
    project = new_project(tmp_path_factory.mktemp("runs") / "my projéct", installed[0])
    return project, project.call("treemass", "run")


@pytest.fixture
def project(first_run):
    return first_run[0]


def test_the_wheel_is_what_runs(project, installed):
    code = "import sys, treemass.locations as at; sys.stdout.buffer.write(bytes(at.shipped_dir()))"
    where = subprocess.check_output([project.python, "-c", code], cwd=project.folder)
    assert Path(os.fsdecode(where)) == installed[1] / "shipped"
    assert (installed[1] / "py.typed").is_file()


def test_refused_data_sets_fail_the_run_but_block_nothing(first_run):
    project, run = first_run
    assert run.returncode == 2, run.stderr
    assert "Did you mean `file`?" in run.stderr
    assert "Traceback" not in run.stderr
    states = {entry["name"]: entry["state"] for entry in project.manifest()["datasets"]}
    assert {name for name in states if states[name] == "failed"} == {"negative", "misspelt"}
    assert states["example_harvest"] == "fitted"
    assert states["example_inventory"] == "estimated"
    assert states["calperum_mallee"] == "waiting"
    problems = pd.read_csv(project.folder / "results/estimates/negative/problems.csv")
    errors = problems[problems["severity"] == "error"]
    assert errors[["row", "column", "value"]].to_numpy().tolist() == [[3, "dbh_cm", -4]]
    assert (project.folder / "results/report/index.html").is_file()


def test_a_folder_of_any_name_is_estimated(project):
    sites = pd.read_csv(project.folder / "results/estimates" / ODD / "sites.csv")
    # One tree of 1.18 × exp(−1.82) × 20^2.27 = 171.7 kg on each 0.1 ha.
    assert sites["agb_t_ha"].tolist() == pytest.approx([1.717], abs=5e-4)


def test_claims_wait_for_the_public_data(project):
    claims = pd.read_parquet(project.folder / "results/audit/claims.parquet")
    assert "raw_trees" not in set(claims["evidence"])
    assert claims["explanation"].str.contains("`treemass fetch` supplies").any()


def test_the_manifest_hashes_every_output(project):
    results, manifest = project.folder / "results", project.manifest()
    on_disk = {
        path.relative_to(results).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in results.rglob("[!.]*")
        if path.is_file() and "logs" not in path.parts and path.name != "manifest.json"
    }
    assert {entry["path"]: entry["sha256"] for entry in manifest["outputs"]} == on_disk
    inputs = {entry["path"] for entry in manifest["inputs"]}
    assert {"resources/papers/paul2013/tables/t4.csv"} < inputs
    assert f"resources/datasets/{ODD_FOLDER}/stems.csv" in inputs
    assert manifest["seeds"]["estimates/example_inventory"] == 0
    assert manifest["packages"]["pandas"] == pd.__version__


def start_with_most_papers_built(new, built):
    """Spare the new project all the papers' jobs but those of Burrows, which stand for the rest."""
    folders = [built.folder / "results/catalogue"]
    for parent in ("results/audit", "results/report/papers"):
        folders += sorted(path for path in (built.folder / parent).iterdir() if path.is_dir())
    for folder in (folder for folder in folders if folder.name != "burrows2000"):
        copy = new.folder / folder.relative_to(built.folder)
        shutil.copytree(folder, copy, copy_function=shutil.copy)


def test_a_killed_run_from_a_git_url_resumes_to_the_same_bytes(project, tmp_path):
    clone = tmp_path / "clone"
    clone.mkdir()
    for name in BUILT_FROM:
        (shutil.copytree if (CHECKOUT / name).is_dir() else shutil.copy)(
            CHECKOUT / name, clone / name
        )
    git = ["git", "-C", clone, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "--message", "Copy"]):
        subprocess.run([*git, *words], check=True, capture_output=True)
    python, _ = install(f"git+{clone.as_uri()}", tmp_path / "environment")
    again = new_project(tmp_path / "elsewhere", python)
    start_with_most_papers_built(again, project)

    with again.start("treemass", "run") as run:
        while not any(again.folder.glob("results/estimates/*/*")) and run.poll() is None:
            time.sleep(0.01)
        for process in [psutil.Process(run.pid), *psutil.Process(run.pid).children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.kill()
    assert any(again.folder.glob(".snakemake/locks/*"))

    resumed = again.call("treemass", "run", "--directory", "elsewhere", cwd=tmp_path)
    assert "Its lock is cleared" in resumed.stderr
    assert f"Report: {Path('elsewhere/results/report/index.html')}" in resumed.stdout
    assert again.manifest() == project.manifest()
    assert not any(again.folder.rglob(".*.partial*"))


def test_a_run_says_in_a_few_lines_what_it_found(first_run):
    _, run = first_run
    # 1.717 t/ha above ground, so more than 1.717 × 0.5 × 44/12 = 3.15 t CO2-e/ha with the roots.
    headline = rf"^{re.escape(ODD_FOLDER)}: ([\d.]+) t CO2-e/ha \(95% interval"
    figure = re.search(headline, run.stdout, re.MULTILINE)
    assert 3.15 < float(figure[1]) < 2 * 3.15
    assert "example_inventory" not in run.stdout
    assert run.stdout.splitlines()[-1] == f"Report: {Path('results/report/index.html')}"
    assert len((run.stdout + run.stderr).splitlines()) < 30
    assert run.stderr.index("Refused negative: ") < run.stderr.rindex(" jobs done")


def test_the_users_data_sets_run_first(project):
    first_log = min((project.folder / ".snakemake/log").iterdir()).read_text(encoding="utf-8")
    started = re.findall(r"^    log: (\S+)$", first_log, re.MULTILINE)
    assert Path(started[0]).stem in (ODD, *DATASETS) or psutil.cpu_count() > len(DATASETS)
    assert f"dataset={ODD}\n    priority: 1" in first_log
    assert "dataset=example_harvest\n    priority" not in first_log


def test_each_log_says_what_its_job_read_did_and_wrote(project):
    logs = project.folder / "results/logs"
    log = logs / f"estimate_inventory/{ODD}.log"
    read, did, found, *_, wrote = log.read_text("utf-8").splitlines()
    assert read.startswith(f"Read results/datasets/{ODD}/: dataset.json")
    assert did == "Estimated biomass and carbon."
    assert re.match(rf"{re.escape(ODD_FOLDER)}: [\d.]+ t CO2-e/ha", found)
    assert wrote.startswith(f"Wrote results/estimates/{ODD}/: ") and "sites.csv" in wrote
    for log in logs.rglob("*.log"):
        lines = log.read_text(encoding="utf-8").splitlines()
        assert any(not line.startswith(("Read ", "Wrote ")) for line in lines), log


def test_every_module_that_a_job_imported_is_in_its_fingerprint(project):
    listings = list(project.folder.glob(".snakemake/*.imports"))
    assert {"audit_paper", "estimate_inventory", "render_paper"} < {path.stem for path in listings}
    for listing in listings:
        packages = {
            name.split(".")[1] for name in listing.read_text().split() if name.count(".") > 1
        }
        assert packages <= set(packages_used_by(CHECKOUT / f"workflow/scripts/{listing.stem}.py"))


def test_verify_names_each_input_code_and_output_that_changed(project, installed):
    assert project.call("treemass", "verify").returncode == 0
    stems = f"resources/datasets/{ODD_FOLDER}/stems.csv"
    with (
        edited(project.folder / stems, ",20", ",21"),
        edited(installed[1] / "inventory/engine.py", '"""', '"""Edited. '),
        edited(project.folder / "results/estimates" / ODD / "sites.csv", "1.7", "2.7"),
    ):
        run = project.call("treemass", "verify", project.folder / "results", cwd=installed[1])
    assert run.returncode == 1
    assert run.stdout.splitlines()[:-1] == [
        f"input changed: {stems}",
        "code changed: treemass/inventory/engine.py",
        f"output changed: estimates/{ODD}/sites.csv",
    ]


def test_nothing_is_rebuilt_without_a_change(project):
    assert project.jobs_due() == {}


def test_a_new_or_edited_data_set_reruns_only_its_own_jobs(project):
    folder = add_dataset(project.folder, "new", PINNED, STEMS.format(30))
    try:
        with edited(project.folder / "resources/datasets" / ODD_FOLDER / "stems.csv", ",20", ",21"):
            due = project.jobs_due()
    finally:
        shutil.rmtree(folder)
    own = ("ingest_dataset", "estimate_inventory", "render_dataset")
    assert due == dict.fromkeys(own, 2) | {"render_front_pages": 1}


def test_config_and_code_rerun_what_depends_on_them(project, installed):
    with edited(project.folder / "config/config.yaml", "snowdon", "baskerville"):
        assert set(project.jobs_due()) == {"fit_harvest", "render_dataset", "render_front_pages"}
    with edited(installed[1] / "inventory/engine.py", '"""', '"""Edited. '):
        due = project.jobs_due()
    # A refused data set's questions give the total of each choice, so reading uses the engine too.
    assert {"ingest_dataset", "estimate_inventory"} <= set(due)
    assert "build_catalogue" not in due


def test_an_edited_paper_reruns_all_that_uses_its_equations(project, installed):
    with edited(installed[1] / "shipped/resources/papers/paul2013/tables/t4.csv", "2.27", "2.28"):
        assert {"build_catalogue", "audit_paper", "estimate_inventory"} <= set(project.jobs_due())


@pytest.mark.parametrize("name", ["run.html", "run.zip"])
def test_snakemakes_own_report_has_our_captions_and_no_dead_link(project, name):
    run = project.call("snakemake", "--report", name)
    assert run.returncode == 0, run.stderr
    if name == "run.html":
        page = (project.folder / name).read_text(encoding="utf-8")
    else:
        with zipfile.ZipFile(project.folder / name) as archive:
            page, members = archive.read("run/report.html").decode(), archive.namelist()
        linked = {f"run/{uri}" for uri in re.findall(r'"data_uri": "(.*?)"', page)}
        assert len(linked) > 50 and linked <= set(members)
        assert [member for member in members if member.endswith(".html")] == ["run/report.html"]
    assert "Verdicts counted by paper" in page and "sites.csv" in page


def test_the_app_runs_from_the_wheel(installed, tmp_path):
    command = [installed[0], "-m", "treemass", "app", "--no-browser"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as app:
        try:
            address = app.stdout.readline().split()[-1]
            opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"dbh_cm" in opener.open(f"{address}field_sheet.csv").read()
            assert b"12 plots" in opener.open(f"{address}example", data=b"").read()
        finally:
            app.terminate()


def test_another_workflow_can_use_ours_as_a_module(installed, tmp_path):
    (tmp_path / "Snakefile").write_text(
        "from treemass.locations import shipped_dir\n"
        "module treemass:\n"
        '    snakefile: str(shipped_dir() / "Snakefile")\n'
        '    config: {"results_dir": "biomass"}\n'
        "use rule * from treemass as treemass_*\n"
    )
    project = Project(tmp_path, installed[0])
    assert project.jobs_due()["treemass_audit_paper"] == 7
    run = project.call("snakemake", "--cores", "1", "biomass/datasets/example_harvest")
    assert run.returncode == 0, run.stderr
    assert len(pd.read_parquet(tmp_path / "biomass/datasets/example_harvest/rows.parquet")) > 50


def test_the_catalogs_entry_runs_with_a_config_in_utf_16(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("results_dir: résultats\n", encoding="utf-16")
    snakefile = CHECKOUT / "workflow/Snakefile"
    run = Project(tmp_path, sys.executable).call("snakemake", "--dry-run", "-s", snakefile)
    assert "résultats/manifest.json" in run.stdout, run.stderr


def test_a_run_of_one_target_ends_with_its_result_and_path(project):
    run = project.call("treemass", "run", f"results/report/datasets/{ODD}")
    result, *_, path = run.stdout.strip().splitlines()
    assert run.returncode == 0 and "t CO2-e/ha" in result
    assert path == f"Report: {Path('results/report/datasets', ODD, 'index.html')}"
