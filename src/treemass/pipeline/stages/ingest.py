"""The ingest stage: a data set's folder in, its validated rows stored for later jobs."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from treemass.errors import InputError
from treemass.pipeline.entries.reading import measure_for
from treemass.pipeline.entries.request import Request
from treemass.pipeline.summary.weighing import ingest_or_ask
from treemass.pipeline.workflow.config import Config
from treemass.tables.dataset import load_dataset, save_dataset
from treemass.tables.origin import open_origin
from treemass.tables.spec import load_spec


def write_dataset(
    source: Path, out_dir: Path, fault: str = "", config: Mapping[str, Any] | None = None
) -> None:
    """Read and store a data set. `fault` is what planning the run found wrong with it.

    The workflow's `config` serves only to work out the totals in a refusal's questions.
    """
    if fault:
        raise InputError(fault)
    spec = load_spec(source)
    request = Request(source, config=Config.read(config or {}).block_for(spec.kind))
    if spec.kind == "harvest" and spec.fit:
        from treemass.pipeline.entries.fit import read_harvest

        save_dataset(read_harvest(request), out_dir)
        return
    origin = open_origin(source, None)
    batches = ingest_or_ask(origin, measure_for(request, origin), on_disk=True).in_batches_of()
    save_dataset(batches.dataset, out_dir, batches)
    if spec.kind == "equations":
        from treemass.equations.user import user_equations

        user_equations(load_dataset(out_dir))  # so that a fault refuses this data set itself
