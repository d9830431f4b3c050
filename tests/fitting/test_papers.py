"""The papers' own results, from the public trees."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from treemass.equations.catalogue.build import find_equation
from treemass.equations.evaluate import evaluate
from treemass.equations.frames import from_frame
from treemass.locations import resources_dir
from treemass.pipeline.stages.fit import fit_dataset
from treemass.tables.ingest import read_dataset


def shipped(name):
    return read_dataset(resources_dir() / "datasets" / name)


@pytest.fixture(scope="module")
def eamus(public_data):
    williams = shipped("baad_williams2005")
    rows = [williams.rows[williams.rows.study == "L"], shipped("baad_ogrady2000").rows]
    return replace(williams, rows=pd.concat(rows, ignore_index=True))


def compared_at(eamus, site):
    settings = {"where": {"site": site}, "by": "species", "analyses": "groups"}
    return fit_dataset(eamus, overrides=settings)


def f_tests(result):
    tests = result.tables["group_tests"].set_index("test")[["statistic", "df1", "df2"]]
    return tuple(tests.loc["slopes"]), tuple(tests.loc["intercepts"])


def test_eamus_ancova_at_humpty_doo(eamus):
    result = compared_at(eamus, "Humpty Doo")
    slopes, intercepts = f_tests(result)
    assert slopes == pytest.approx((1.10, 5, 46), abs=0.005)
    assert intercepts == pytest.approx((8.39, 5, 51), abs=0.005)
    assert result.summary["groups_can_share"] is False


def test_eamus_ancova_at_katherine(eamus):
    result = compared_at(eamus, "Katherine")
    slopes, intercepts = f_tests(result)
    assert intercepts == pytest.approx((0.13, 1, 11), abs=0.005)
    assert result.summary["groups_can_share"] is True
    # The slopes' F is printed as 0.15. It is 0.1555, which gives that only if cut off, not rounded.
    trees = eamus.rows[eamus.rows.site == "Katherine"].astype({"species": object})
    separate, parallel = (
        smf.ols(f"np.log(agb_kg) ~ np.log(dbh_cm) {sign} species", trees).fit() for sign in "*+"
    )
    assert slopes == pytest.approx((separate.compare_f_test(parallel)[0], 1, 10), rel=1e-8)
    assert np.floor(100 * slopes[0]) == 15


def test_eamus_table_3_adjusted_means(eamus):
    means = compared_at(eamus, "Humpty Doo").tables["group_means"]
    found = dict(zip(means.group.str.split().str[1], means.adjusted_mean, strict=True))
    printed = {"bleeseri": 3.774, "chlorostachys": 3.347, "miniata": 3.371, "porrecta": 3.262}
    printed |= {"tetrodonta": 3.631, "ferdinandiana": 3.447}
    assert found == pytest.approx(printed, abs=0.001)


@pytest.mark.parametrize(
    ("species", "printed"),
    [
        ("Eucalyptus miniata", (35, -1.844, 2.426, 0.929, 0.382)),
        ("Eucalyptus tetrodonta", (31, -1.729, 2.351, 0.920, 0.350)),
    ],
)
def test_eamus_table_6(eamus, species, printed):
    equations = fit_dataset(eamus, overrides={"by": "species", "analyses": "none"}).equations
    found = equations.set_index("species").loc[species, ["n", "a", "b", "r2", "rsd"]]
    assert tuple(found) == pytest.approx(printed, abs=0.0005)


def test_ritson_top_biomass_of_open_spaced_pines(public_data):
    # Their ranges of DBH, D10 and height are those of plots 8, 13, 14, 16 and 17 of Table 1.
    sites = [f"Ritson_{name}" for name in ("Ritson_I", "Howard_II", "Brown", "Helms_II", "Helms_I")]
    library = shipped("tree_biomass_library_bgb")
    pines = replace(library, rows=library.rows[library.rows.site.isin(sites)])
    result = fit_dataset(pines, overrides={"analyses": "families"})
    best = result.tables["families"].query("best").iloc[0]
    assert (best.family, best.n, best.predictors, best.weight_power) == (
        "non_linear",
        33,
        "dbh_cm",
        1.7,
    )
    others = result.tables["other_equations"]
    (refit,) = from_frame(others[others.equation_id == best.equation_id])
    sizes = {"dbh_cm": [7.0, 15, 25, 35, 47]}
    printed = evaluate(find_equation("ritson2003.t5.006"), sizes).values
    assert_allclose(evaluate(refit, sizes).values, printed, rtol=0.025)
