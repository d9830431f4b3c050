from functools import cache

import pytest
from audit.stand_ins import by_id, with_trees

from treemass.audit.loading import load_printed
from treemass.audit.run import audit_paper
from treemass.audit.settings import AuditSettings
from treemass.locations import resources_dir
from treemass.pipeline.stages.audit import audit_context
from treemass.tables.ingest import read_dataset


@pytest.fixture(scope="session")
def public_context(public_data):
    """By paper. The harvests are read once."""
    folder = resources_dir() / "datasets"
    harvests = sorted(
        [path for path in folder.iterdir() if "paper:" in (path / "dataset.yaml").read_text()]
    )
    datasets = [read_dataset(harvest) for harvest in harvests]
    return cache(lambda key: audit_context(key, datasets, AuditSettings()))


@pytest.fixture(scope="session")
def printed_values():
    return cache(lambda key: load_printed(resources_dir() / "papers" / key))


@pytest.fixture(scope="session")
def public_audit_of(printed_values, public_context):
    return cache(lambda key: audit_paper(printed_values(key), public_context(key)))


@pytest.fixture(scope="session")
def bare_audit_of(printed_values):
    return cache(lambda key: audit_paper(printed_values(key), with_trees()))


@pytest.fixture(scope="module")
def values(request, printed_values):
    """What the paper prints whose `KEY` the test module names."""
    return printed_values(request.module.KEY)


@pytest.fixture(scope="module")
def bare_audit(values, bare_audit_of):
    return bare_audit_of(values.paper.key)


@pytest.fixture(scope="module")
def bare(bare_audit):
    """The ledger with no trees."""
    return by_id(bare_audit.ledger)


@pytest.fixture(scope="module")
def library(values, public_context):
    return public_context(values.paper.key)


@pytest.fixture(scope="module")
def full_audit(values, public_audit_of):
    return public_audit_of(values.paper.key)


@pytest.fixture(scope="module")
def full(full_audit):
    """The ledger with the public trees."""
    return by_id(full_audit.ledger)


@pytest.fixture
def add_table(tmp_path):
    """Reads a frame back as a harvest that a user has added for a paper."""

    def add(name, table, paper):
        folder = tmp_path / name
        folder.mkdir()
        table.to_csv(folder / "trees.csv", index=False)
        spec = f"format_version: 1\nkind: harvest\npaper: [{paper}]\nfile: trees.csv\n"
        (folder / "dataset.yaml").write_text(spec)
        return read_dataset(folder)

    return add
