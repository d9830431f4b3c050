import re
from pathlib import Path

from snakemake.exceptions import WorkflowError

from treemass.errors import InputError
from treemass.pipeline.workflow import fingerprints, locks
from treemass.pipeline.workflow.config import CONFIG_FILE
from treemass.pipeline.workflow.project import (
    LIBRARY_DATASETS,
    named_files,
    plan_project,
    refuse_foreign_results,
)

try:
    PROJECT = plan_project(config)
    refuse_foreign_results(PROJECT)
except InputError as error:
    raise WorkflowError(str(error)) from None

if workflow.is_main_process:
    locks.note_this_run()

RESULTS = Path(PROJECT.config.results_dir)
LOGS = RESULTS / "logs"
SITE = RESULTS / "report"

CATALOGUE_SOURCES = fingerprints.catalogue_sources()
SOURCES_HASH = fingerprints.of_files(CATALOGUE_SOURCES)
LIBRARY = [RESULTS / "datasets" / name for name in LIBRARY_DATASETS]


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    dataset=one_of(PROJECT.datasets),
    paper=one_of(PROJECT.papers),
    shard=r"\d+",


def as_inputs(paths):
    """Snakemake would read braces as wildcards. The fingerprints still track such files."""
    return [str(p) for p in paths if p.is_file() and not re.search(r"[{}]", str(p))]


def depends_on(rule):
    """Return a parameter that changes with the rule's code, the papers and the plant names."""
    return f"{fingerprints.of_job(rule)} {SOURCES_HASH}"


def manifest_fingerprint(rule):
    """Return a parameter that changes with any file of code, as the manifest lists them all."""
    listed = [CONFIG_FILE, *fingerprints.code_files().values()]
    return f"{depends_on(rule)} {fingerprints.of_files(listed)}"


def settings_of(block):
    settings = getattr(PROJECT.config, block).model_dump(mode="json")
    return lambda wildcards: settings


def plan_of(wildcards):
    return PROJECT.datasets[wildcards.dataset]


def own_data_first(wildcards):
    return 0 if plan_of(wildcards).is_shipped else 1


def last_output(name):
    return RESULTS / PROJECT.datasets[name].last_stage / name


def dataset_files(wildcards):
    return as_inputs(plan_of(wildcards).files)


def dataset_fingerprint(wildcards):
    plan = plan_of(wildcards)
    # A table of equations is checked against the published ones, and an inventory's names too.
    is_equations = plan.spec and plan.spec.kind == "equations"
    shipped = SOURCES_HASH if is_equations else fingerprints.of_plant_names()
    return f"{fingerprints.of_job('ingest_dataset')} {shipped} {fingerprints.of_files(plan.files)}"


def output_named(key, name):
    """Return the folder of another data set that a setting takes: its fit, or else its rows."""
    return last_output(name) if key == "equations" else RESULTS / "datasets" / name


def named_datasets(wildcards):
    named = plan_of(wildcards).named
    return [
        output_named(key, each) for key in named for each in named[key] if isinstance(each, str)
    ]


def named_paths(wildcards):
    return {
        key: [str(output_named(key, each) if isinstance(each, str) else each) for each in sources]
        for key, sources in plan_of(wildcards).named.items()
    }


def estimate_fingerprint(rule):
    def fingerprint(wildcards):
        return f"{depends_on(rule)} {fingerprints.of_files(named_files(plan_of(wildcards)))}"

    return fingerprint


def shard_results(wildcards):
    folder = RESULTS / "shards" / wildcards.dataset
    return [folder / str(n) for n in range(PROJECT.n_shards(wildcards.dataset))]


def harvests_of_paper(wildcards):
    names = PROJECT.harvests_of(wildcards.paper)
    return [RESULTS / "datasets" / name for name in names]


def memory_for_data(wildcards, attempt):
    """Megabytes. Jobs work in batches, so the need grows more slowly than the data."""
    return int(attempt * (1500 + 3 * plan_of(wildcards).text_mb))


def memory_for_shard(wildcards, attempt):
    """Megabytes. A shard's job holds one block of rows at a time, and the list of all plots."""
    return int(attempt * (2000 + plan_of(wildcards).text_mb / 4))


def minutes_for_data(wildcards, attempt):
    return int(attempt * (10 + plan_of(wildcards).text_mb / 100))
