from pathlib import Path

from treemass.pipeline.stages.ingest import write_dataset
from treemass.pipeline.workflow import jobs

source, fault = Path(snakemake.params.folder), snakemake.params.fault
jobs.run_on_dataset(
    snakemake,
    "Validated the data set",
    lambda out_dir: write_dataset(source, out_dir, fault, snakemake.config),
)
