"""Time Paul's four levels, with validation, on the Tree Biomass Library.

It needs the public data (`treemass fetch`). `run.py` holds it to its target.
"""

import time

from treemass.fitting.settings import FitSettings
from treemass.locations import resources_dir
from treemass.pipeline.stages.fit import fit_dataset
from treemass.tables.ingest import read_dataset


def main() -> None:
    library = read_dataset(resources_dir() / "datasets" / "tree_biomass_library_agb")
    started, started_cpu = time.perf_counter(), time.process_time()
    result = fit_dataset(library, FitSettings(by=(), analyses=("levels",)))
    seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - started_cpu

    columns = ["prediction", "level", "n_equations", "n", "log_sd", "median_site_error_pct"]
    print(result.tables["levels"][columns].round(3).to_string(index=False))
    print(
        f"{len(library.rows):,} trees, {len(result.tables['statistics']):,} equations: "
        f"{seconds:.1f} s, {cpu_seconds:.1f} s of CPU"
    )


if __name__ == "__main__":
    main()
