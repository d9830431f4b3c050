import numpy as np
import pandas as pd
import pytest

from treemass.locations import resources_dir
from treemass.tables.ingest import read_dataset

# ln agb = a + 2.4 ln dbh + the species' offset + a site's error + a tree's
OFFSETS = {"Eucalyptus crebra": 0.2, "Eucalyptus grandis": -0.2, "Eucalyptus rossii": 0.0}
TEAMS = ["Ashton, D.H.", "Guo, L.B.", *(f"Author{n}, A. (2000)" for n in range(10))]


@pytest.fixture(scope="session")
def simulated_rows():
    """Simulated trees in the library's layout. The first two teams count as independent."""
    generator = np.random.default_rng(1)
    rows = pd.MultiIndex.from_product(
        [TEAMS, range(5), OFFSETS, range(6)], names=["study", "stand", "species", "number"]
    ).to_frame(index=False)
    site = np.arange(len(rows)) // 18
    dbh_cm = np.exp(generator.uniform(np.log(2), np.log(60), len(rows)))
    ln_kg = -2 + 2.4 * np.log(dbh_cm) - 0.6 * np.minimum(np.log(dbh_cm / 5), 0)
    ln_kg += rows["species"].map(OFFSETS) + generator.normal(0, 0.15, site.max() + 1)[site]
    agb_kg = np.exp(ln_kg + generator.normal(0, 0.2, len(rows)))
    bgb_kg = 0.25 * agb_kg * np.exp(generator.normal(0, 0.2, len(rows)))
    return rows[["study", "species"]].assign(
        site=[f"site {number}" for number in site],
        latitude_deg=-33.0,
        longitude_deg=149.0,
        stand_type=np.where(site % 2, "planted", "natural"),
        age_class=np.where(site % 3, "under 20 years", "20 years or more"),
        wood_density_kg_m3=generator.uniform(600, 900, len(rows)).round(),
        dbh_cm=dbh_cm,
        agb_kg=agb_kg,
        bgb_kg=bgb_kg,
    )


@pytest.fixture(scope="session")
def simulated(simulated_rows):
    return read_dataset(simulated_rows, "harvest")


@pytest.fixture(scope="session")
def library_sheets(public_data):
    folder = resources_dir() / "datasets"
    return [read_dataset(folder / f"tree_biomass_library_{part}") for part in ("agb", "bgb")]
