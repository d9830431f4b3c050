import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

from treemass.locations import resources_dir
from treemass.pipeline.commands.verify import verify_results
from treemass.tables.ingest import read_dataset

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")

gc.set_threshold(100_000)  # as the command does: it saves a tenth of the time


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"public_data", "browser"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        # A file's tests share a worker and their fixtures. So do all that need the report's site.
        group = "site" if "site" in item.fixturenames else item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: item.path.name != "test_workflow.py")  # the longest starts first
    gc.freeze()  # or each collection would search all that has been imported


@pytest.fixture(scope="session")
def public_data():
    """The folder of public data. Tests that need it are skipped where it is absent."""
    folder = os.environ.get("TREEMASS_DATA")
    if not folder or not Path(folder, "baad_williams2005").is_dir():
        pytest.skip("needs the public data: run `treemass fetch` and set TREEMASS_DATA")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def built_or_made(public_data, tmp_path_factory):
    """Gives a folder of the workflow's results if they are current, or else makes it afresh."""
    results = Path(__file__).parents[1] / "results"
    is_current = (results / "manifest.json").is_file() and not verify_results(results).changes

    def folder(name, write):
        if is_current and (results / name).is_dir():
            return results / name
        sheets = resources_dir() / "datasets"
        library = (read_dataset(sheets / f"tree_biomass_library_{part}") for part in ("agb", "bgb"))
        write(*library, made := tmp_path_factory.mktemp(name))
        return made

    return folder
