"""Starting a project outside the checkout, and running the workflow in it."""

import shutil
from argparse import ArgumentError, Namespace
from collections.abc import Callable, Sequence
from contextlib import chdir, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from treemass.core.plain_yaml import load_mapping
from treemass.errors import InputError
from treemass.locations import resources_dir, shipped_dir
from treemass.pipeline.entries.request import Progress, quietly
from treemass.pipeline.workflow.config import CONFIG_FILE, Config, current_results_dir
from treemass.pipeline.workflow.findings import finding_of
from treemass.pipeline.workflow.jobs import failure_of
from treemass.pipeline.workflow.locks import clear_if_owner_is_dead
from treemass.pipeline.workflow.project import Project, plan_project
from treemass.pipeline.workflow.watching import LAST_RULE, LogWatcher, run_snakemake

_LOCKED = (
    "Another run holds this project's lock. If none is running, here or on another machine, and "
    "no job of one is in a cluster's queue, clear it with `treemass run --unlock`."
)
_NO_SLURM = (
    "Slurm needs Snakemake's plugin for it, which is not installed. Install treemass with its "
    "`slurm` extra, or run `pip install snakemake-executor-plugin-slurm`."
)
_OPTIONS_READ = (
    *("directory", "snakefile", "configfile", "config"),
    *("dryrun", "until", "omit_from"),
)
_SNAKEFILE = """\
# The rules come from the installed treemass, so upgrading it upgrades them.
from treemass.locations import shipped_dir


configfile: "config/config.yaml"


module treemass:
    snakefile:
        str(shipped_dir() / "Snakefile")
    config:
        config


use rule * from treemass
"""


@dataclass(frozen=True)
class Finding:
    """What a run made of one data set."""

    name: str
    text: str = ""
    refusal: str | None = None


@dataclass(frozen=True)
class WorkflowRun:
    """`exit_code` is 2 if a data set was refused, 1 if a job failed, 128 + N after signal N."""

    exit_code: int
    findings: Sequence[Finding] = ()
    targets: Sequence[Path] = ()  # the files and folders that were asked for
    report: Path | None = None
    waiting: Sequence[str] = ()


def start_project(folder: Path) -> None:
    """Write a Snakefile, a config and the profiles in `folder`, unless it has any of them."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the project.")
    if taken := [name for name in ("Snakefile", "config", "profiles") if (folder / name).exists()]:
        raise InputError(f"{folder / taken[0]} exists already, and is left as it is.")
    (folder / "resources" / "datasets").mkdir(parents=True, exist_ok=True)
    for name in ("config", "profiles"):
        for source in filter(Path.is_file, (shipped_dir() / name).rglob("*")):
            copy = folder / source.relative_to(shipped_dir())
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
    (folder / "Snakefile").write_text(_SNAKEFILE, encoding="utf-8")


def add_starter_sheets(folder: Path) -> None:
    """Copy the example inventory and the blank field sheet to `folder`, over no other file."""
    sheets = {
        "example_stems.csv": "datasets/example_inventory/inventory.csv",
        "field_sheet.csv": "field_sheet.csv",
    }
    for name, source in sheets.items():
        with suppress(FileExistsError), (folder / name).open("xb") as copy:
            copy.write((resources_dir() / source).read_bytes())


def run_workflow(
    snakemake_options: Sequence[str],
    warn: Callable[[str], None] = print,
    progress: Progress = quietly,
    *,
    verbose: bool = False,
) -> WorkflowRun:
    """Run Snakemake in the current project, or in --directory, and return what it found."""
    given = _parse_options(snakemake_options)
    project_dir = Path(given.directory or "")
    options = [*_snakefile_option(given, project_dir), *snakemake_options]
    config = _config_given(given, project_dir)
    with chdir(project_dir):
        project = plan_project(config)
        results_dir = Path(project.config.results_dir)
        if not given.dryrun and clear_if_owner_is_dead(results_dir):
            warn("An earlier run was killed. Its lock is cleared, and its unfinished jobs redone.")
            options.insert(0, "--rerun-incomplete")
    is_whole = set(given.targets) <= {"all", LAST_RULE} and not (given.until or given.omit_from)

    log = LogWatcher(progress, warn, project_dir, is_verbose=verbose or bool(given.dryrun))
    exit_code, stopped_by = run_snakemake(options, log.read)
    if stopped_by:
        with chdir(project_dir):
            clear_if_owner_is_dead(results_dir)  # in case it was stopped while taking its lock
        warn("Stopped. The next `treemass run` goes on from here.")
        return WorkflowRun(128 + stopped_by)
    has_built = (log.n_jobs or log.had_nothing_to_do) and not given.dryrun
    # The last job runs only once all others have succeeded, and fails only on a refusal.
    if not has_built or (exit_code and set(log.failures.values()) != {LAST_RULE}):
        if not log.failures and (unshown := log.unshown()):
            warn(_with_advice(unshown))
        return WorkflowRun(exit_code if exit_code >= 0 else 1)
    results_dir = project_dir / results_dir
    if is_whole:
        findings = _findings_of_whole_run(project, results_dir)
        report = results_dir / "report" / "index.html"
        return WorkflowRun(2 if exit_code else 0, findings, (), report, list(project.waiting))
    targets = [project_dir / target for target in given.targets]
    findings = _findings_of_targets(project, results_dir, targets)
    is_refused = exit_code or any(finding.refusal for finding in findings)
    built = list(filter(Path.exists, targets)) or [results_dir]  # a rule's name is no path
    return WorkflowRun(2 if is_refused else 0, findings, built)


def ratios_to_weighed() -> dict[str, tuple[float, int]]:
    """Return, by equation id, the last run's predicted over weighed mass and its count of trees."""
    import pandas as pd

    path = current_results_dir() / "catalogue" / "equations.parquet"
    table = pd.read_parquet(path) if path.is_file() else pd.DataFrame()
    rows = table.reindex(columns=["equation_id", "predicted_over_weighed", "n_weighed"]).dropna()
    return {name: (ratio, int(n)) for name, ratio, n in rows.to_numpy()}


def _finding(folder: Path) -> Finding:
    if refusal := failure_of(folder):
        return Finding(folder.name, refusal=refusal)
    return Finding(folder.name, finding_of(folder))


def _findings_of_whole_run(project: Project, results_dir: Path) -> list[Finding]:
    """Return those of the user's own data sets, and of anything else that was refused."""
    final = {results_dir / p.last_stage / p.name: p.is_shipped for p in project.datasets.values()}
    if project.has_library:
        final |= {results_dir / "generic": True, results_dir / "accuracy": True}
    return [_finding(f) for f, is_shipped in final.items() if not is_shipped or failure_of(f)]


def _findings_of_targets(project: Project, results_dir: Path, targets: list[Path]) -> list[Finding]:
    findings = []
    for name, plan in project.datasets.items():
        final, stored = (results_dir / stage / name for stage in (plan.last_stage, "datasets"))
        if final in targets or results_dir / "report" / "datasets" / name in targets:
            findings.append(_finding(final))
        elif stored in targets:
            findings.append(_finding(stored))
    return findings


def _parse_options(options: Sequence[str]) -> Namespace:
    """Return the options as Snakemake will read them. Its parser takes half a second to load."""
    if not any(option.startswith("-") for option in options):
        return Namespace(targets=list(options), **dict.fromkeys(_OPTIONS_READ))
    from snakemake import cli

    parser = cli.get_argument_parser()
    parser.exit_on_error = False
    try:
        given: Namespace = parser.parse_known_args(list(options))[0]
    except ArgumentError as error:
        raise InputError(_with_advice(str(error))) from None
    return given


def _snakefile_option(given: Namespace, project_dir: Path) -> list[str]:
    """Return the option that makes --directory use that project's Snakefile and profile."""
    if given.directory and not given.snakefile and (project_dir / "Snakefile").is_file():
        return [f"--snakefile={project_dir / 'Snakefile'}"]
    if not project_dir.is_dir() or not Path(given.snakefile or "Snakefile").is_file():
        where = project_dir if given.directory else "This folder"
        raise InputError(f"{where} is not a project. Start one with `treemass init DIR`.")
    return []


def _with_advice(message: str) -> str:
    if "LockException" in message:
        return _LOCKED
    return _NO_SLURM if "invalid choice: 'slurm'" in message else message


def _config_given(given: Namespace, project_dir: Path) -> dict[str, Any]:
    """Return the project's config, changed by any --configfile and --config as Snakemake will."""
    path = project_dir / CONFIG_FILE
    config = load_mapping(path, typed_keys=Config.model_fields) if path.is_file() else {}
    if not (given.configfile or given.config):
        return config
    from snakemake import cli
    from snakemake.utils import update_config

    for path in given.configfile or ():
        update_config(config, load_mapping(Path(path), typed_keys=Config.model_fields))
    try:
        update_config(config, cli.parse_config(given.config))
    except ValueError as error:
        raise InputError(f"--config: {error}") from None
    return config
