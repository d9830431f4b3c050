from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from treemass.equations.curves import Curves
from treemass.equations.evaluate import evaluate, log_gradient
from treemass.generic.curve_table import CurveTable, joined, spreads_table
from treemass.generic.density import density_means, read_densities
from treemass.generic.hierarchy import SHOOTS, Design, FittedRelation, _scatter, fit_relation
from treemass.generic.library import library_of
from treemass.locations import resources_dir
from treemass.pipeline.stages.generics import write_generics

pytestmark = pytest.mark.slow

DBH = {"dbh_cm": np.array([3.0, 10.0, 40.0])}


@pytest.fixture(scope="module")
def fitted(simulated):
    return fit_relation(SHOOTS, library_of(simulated, simulated))


def curves_of(fitted, without_team=None):
    return Curves(joined([CurveTable(fitted).table(without_team)]), spreads_table([fitted]))


def test_simulated_truth_is_recovered(fitted):
    dbh_cm, curves = DBH["dbh_cm"], curves_of(fitted)
    truth = np.exp(-2 + 0.2**2 / 2) * dbh_cm**2.4 * np.minimum(dbh_cm / 5, 1) ** -0.6
    for name, offset in (("crebra", 0.2), ("grandis", -0.2)):
        curve = curves.find(f"model.agb.eucalyptus_{name}.dbh")
        assert evaluate(curve, DBH).values == pytest.approx(truth * np.exp(offset), rel=0.08)
    assert curve.rsd == pytest.approx(0.2, abs=0.02)
    assert fitted.sd["site"] == pytest.approx(0.15, abs=0.03)
    assert (curve.n, curve.n_sites, curve.accepted_names) == (360, 60, "Eucalyptus grandis")


def test_an_unweighed_species_is_less_certain_by_the_spread_between_species(fitted):
    def variance(group):
        curve = curves_of(fitted).find(f"model.agb.{group}.dbh")
        [terms] = log_gradient(curve, {"dbh_cm": 15.0})
        return terms @ curve.covariance_matrix @ terms

    assert (
        variance("eucalyptus-eucalypt") > variance("eucalyptus_crebra") + fitted.sd["species"] ** 2
    )


def test_leaving_a_team_out_equals_a_fit_without_it(fitted):
    design = Design(SHOOTS, fitted.design.sheet.without("Guo"))
    refitted = FittedRelation(design, fitted.sd, fitted.scatter)
    one, other = (
        curves.find("model.agb.eucalyptus_rossii.dbh.planted.young")
        for curves in (curves_of(fitted, "Guo"), curves_of(refitted))
    )
    assert one.coefficients == pytest.approx(other.coefficients, rel=1e-3)
    assert (one.n, one.x1_max) == (other.n, other.x1_max) and one.n == 330


def test_an_unknown_stand_takes_the_model_fitted_without_those_terms(fitted):
    plain = replace(SHOOTS, terms=("a", "b", "c", "d", "f"))
    refitted = FittedRelation(Design(plain, fitted.design.sheet), fitted.sd, fitted.scatter)
    one, other = (curves_of(f).find("model.agb.eucalyptus_crebra.dbh") for f in (fitted, refitted))
    assert evaluate(one, DBH).values == pytest.approx(evaluate(other, DBH).values, rel=1e-3)


@pytest.mark.parametrize("n_plants", [300, 2400, 9000, 16000, 40000])
def test_the_scatter_equals_a_gamma_regression_by_statsmodels(n_plants):
    random = np.random.default_rng(n_plants)
    rows = pd.DataFrame(
        {
            "functional_type": np.sort(random.choice(list("abcde"), n_plants)),
            "x1": random.choice(["d10_cm", "dbh_cm"], n_plants),
            "x": random.uniform(1, 40, n_plants),
        }
    )
    residuals = random.normal(0, 0.3 * rows["x"] ** -0.2)
    table = rows.assign(squares=residuals**2, smallness=np.log(rows["x"].clip(upper=15) / 15))
    gamma = sm.families.Gamma(sm.families.links.Log())
    formula = "squares ~ functional_type + x1 + x1:smallness"
    regression = sm.formula.glm(formula, table, family=gamma).fit(tol=1e-12)
    scatter = _scatter(rows, residuals).reset_index()
    for smallness in (0, -1):
        sd = scatter["rsd"] * np.exp(smallness * scatter["rsd_power"])
        variance = regression.predict(scatter.assign(smallness=smallness))
        np.testing.assert_allclose(sd**2, variance, rtol=1e-5)


def test_each_species_counts_once_and_local_records_come_first():
    records = pd.DataFrame(
        [
            *(("Aus bus", "Aaceae", 0.4, True), ("Aus bus var. x", "Aaceae", 0.6, True)),
            *(("Aus cus", "Aaceae", 0.8, True), ("Aus dus", "Aaceae", 0.1, False)),
            ("Eus fus", "Aaceae", 0.3, False),
        ],
        columns=["species", "family", "g_cm3", "is_australian"],
    )
    means = density_means(records).set_index("name")["wood_density_kg_m3"]
    assert means.to_dict() == {"Aus": 650, "Eus": 300, "Aaceae": 650}


def test_the_shipped_densities_match_a_regeneration(public_data):
    records = read_densities(
        public_data / "wood_density" / "wdData.csv",
        public_data / "austraits_lite" / "austraits-data.parquet",
    )
    shipped = pd.read_csv(resources_dir() / "taxa" / "wood_density.csv")
    pd.testing.assert_frame_equal(density_means(records), shipped)


def test_the_shipped_files_match_a_regeneration(built_or_made):
    regenerated = built_or_made("generic", write_generics)
    for name in ("curves.csv", "spreads.csv", "site_errors.csv", "studies.csv"):
        new, old = (pd.read_csv(at / name) for at in (regenerated, resources_dir() / "generic"))
        if "covariance_root" in new:
            roots = [
                np.array(" ".join(t.pop("covariance_root")).split(), float) for t in (new, old)
            ]
            np.testing.assert_allclose(*roots, rtol=2e-3, atol=1e-6)
        pd.testing.assert_frame_equal(new, old, rtol=1e-4, atol=1e-4)
