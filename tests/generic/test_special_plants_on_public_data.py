"""The figures of docs/special-plants.md that rest on weighed trees."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import treemass
from treemass.benchmark.rainforest import rainforest_sites
from treemass.inventory.biomass.dead_stems import HEIGHT_A, HEIGHT_B
from treemass.locations import resources_dir
from treemass.pipeline.stages.rainforest import write_rainforest
from treemass.tables.ingest import read_dataset
from treemass.taxa.match import match_names

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def library(library_sheets):
    trees = library_sheets[0].rows.astype({"species": "str", "site": "str"})
    return trees.merge(match_names(trees["species"]), left_on="species", right_on="name")


def test_the_shipped_rainforest_equations_are_regenerated_and_hold(public_data, tmp_path):
    harvest = read_dataset(resources_dir() / "datasets" / "chave_harvest")
    write_rainforest(harvest, tmp_path)
    shipped = pd.read_csv(resources_dir() / "generic" / "rainforest.csv")
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "rainforest.csv"), shipped)

    trees = harvest.rows.dropna(subset=["height_m", "wood_density_kg_m3"]).query("dbh_cm >= 5")
    tall = trees.groupby("site").filter(lambda site: site["height_m"].max() >= 30)
    fit = smf.ols("np.log(agb_kg) ~ np.log(dbh_cm) + np.log(wood_density_kg_m3 / 1000)", tall).fit()
    expected = fit.params + np.array([fit.scale / 2, 0, 0])
    assert shipped.loc[1, ["a", "b", "c"]].tolist() == pytest.approx(expected.tolist(), abs=1e-4)

    sites = pd.read_csv(tmp_path / "sites.csv").groupby("method")
    medians = sites["error_pct"].agg(lambda errors: errors.abs().median())
    assert medians.round().tolist() == [12, 23]
    assert (sites.size().tolist(), sites["covered"].sum().tolist()) == ([55, 55], [52, 52])


def test_the_rainforest_equations_run_high_on_the_librarys_trees(library):
    trees = library.query("habitat == 'rainforest' and dbh_cm > 0 and height_m > 0")
    near_atherton = ["Bradford_MtEdith", "Bradford_Robson", "Bradford_Wongabel"]
    trees = trees[["species", "dbh_cm", "height_m", "agb_kg"]].assign(
        site=trees["site"].replace(near_atherton, "Atherton")
    )
    sites = rainforest_sites(trees, fewest=2)
    assert sites["n_trees"].tolist() == [9, 19, 56, 20] * 2
    assert sites["error_pct"].round().tolist() == [15, 91, 19, 50, 15, 123, 43, 51]


def test_the_unbroken_height_is_that_of_the_librarys_trees(library):
    trees = library.query("dbh_cm >= 5 and height_m > 0 and agb_kg > 0")
    b, ln_a = np.polyfit(np.log(trees["agb_kg"]), np.log(trees["height_m"]), 1)
    assert (np.exp(ln_a), b) == pytest.approx((HEIGHT_A, HEIGHT_B), rel=0.005)


def test_tall_shrubs_known_by_height_weigh_what_the_librarys_do(library):
    shrubs = library.query("growth_habit == 'shrub' and 5 < height_m <= 6")
    estimated = treemass.estimate(shrubs[["species", "height_m"]], draws=0).trees["agb_kg"]
    assert shrubs["agb_kg"].mean() == pytest.approx(30, abs=0.6)
    assert estimated.mean() == pytest.approx(shrubs["agb_kg"].mean(), rel=0.1)


@pytest.mark.filterwarnings("ignore::treemass.errors.InputWarning")
def test_the_interval_for_twenty_weighed_dead_trees_holds_their_mass(public_data):
    sizes, masses = (
        pd.read_csv(public_data / "baad_ximenes2004" / name).query("Species == 'DEAD'")
        for name in ("data.csv", "data2.csv")
    )
    weighed_t = masses["Tree oven-dry weight (kg)"].sum() / 1000
    rows = {"status": "dead", "dbh_cm": sizes["DBH (cm)"], "height_m": sizes["Tree length (m)"]}
    total = treemass.estimate(pd.DataFrame(rows)).listed.iloc[0]
    assert total["dead_agb_t_lo"] < weighed_t < total["dead_agb_t_hi"]
    manual = (Path(__file__).parents[2] / "docs" / "special-plants.md").read_text(encoding="utf-8")
    assert (
        "{dead_agb_t:.2f} t ({dead_agb_t_lo:.2f} to {dead_agb_t_hi:.2f})".format(**total) in manual
    )
