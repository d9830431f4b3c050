"""The shipped data sets. Expected counts and totals are those that their sources state."""

import runpy

import pytest

from treemass.locations import resources_dir
from treemass.tables.ingest import read_dataset

pytestmark = pytest.mark.slow

DATASETS = resources_dir() / "datasets"


@pytest.mark.usefixtures("public_data")
@pytest.mark.parametrize(
    ("name", "n_rows"),
    [
        ("baad_ogrady2000", 38),
        ("baad_williams2005", 220),
        ("baad_hamilton2005", 18),
        ("baad_ximenes2004", 527),
        ("chave_harvest", 5_228),
        ("tree_biomass_library_agb", 13_930),
        ("tree_biomass_library_bgb", 2_054),
    ],
)
def test_public_harvests_are_read_whole(name, n_rows):
    dataset = read_dataset(DATASETS / name)
    assert (len(dataset.rows), dataset.rows_in, dataset.rows_skipped) == (n_rows, n_rows, 0)


@pytest.mark.usefixtures("public_data")
def test_calperum_gives_terns_totals_and_its_stems_without_a_diameter():
    dataset = read_dataset(DATASETS / "calperum_mallee")
    rows = dataset.rows
    assert dataset.plots["census"].tolist() == ["2015-11-10", "2018-06-01"]
    for mass_kg in (rows["reported_agb_kg"], 0.0796 * rows["d10_cm"] ** 2.31):
        t_ha = (mass_kg / rows["plot_area_ha"]).groupby(rows["census"]).sum() / 1000
        assert t_ha.tolist() == pytest.approx([7.155, 2.093], rel=1e-3)
    assert dataset.problems["code"].isin(["no_diameter", "no_size"]).sum() == 25


@pytest.mark.parametrize("kind", ["harvest", "inventory"])
def test_examples_are_what_their_scripts_write(kind):
    folder = DATASETS / f"example_{kind}"
    simulated = runpy.run_path(str(folder / "simulate.py"))["simulate"]()
    assert (
        simulated.to_csv(index=False, lineterminator="\n") == (folder / f"{kind}.csv").read_text()
    )
    assert read_dataset(folder).spec.simulated
