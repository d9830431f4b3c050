import numpy as np
import pandas as pd
import pytest

from treemass.pipeline.stages.fit import fit_dataset
from treemass.tables.ingest import read_dataset


@pytest.fixture
def trees():
    """Simulated: three species on their own curves, at six sites of unequal size."""
    rng = np.random.default_rng(11)
    n = 72
    dbh = np.exp(rng.uniform(np.log(4), np.log(45), n)).round(1)
    height = (2.2 * dbh**0.6 * np.exp(rng.normal(0, 0.25, n))).round(1)
    species = np.repeat(["Eucalyptus crebra", "Eucalyptus miniata", "Acacia saligna"], [30, 24, 18])
    a = np.repeat([-2.2, -2.2, -2.7], [30, 24, 18])
    agb = np.exp(a + 2.1 * np.log(dbh) + 0.45 * np.log(height) + rng.normal(0, 0.15, n))
    site = rng.choice(list("ABCDEF"), n, p=[0.35, 0.2, 0.15, 0.1, 0.1, 0.1])
    return pd.DataFrame(
        {"site": site, "species": species, "dbh_cm": dbh, "height_m": height, "agb_kg": agb}
    )


@pytest.fixture
def fit():
    """Fit a frame as a user's table, with only the analyses that a test names."""

    def run(table, **settings):
        dataset = read_dataset(table, "harvest")
        return fit_dataset(dataset, overrides={"analyses": "none"} | settings)

    return run
