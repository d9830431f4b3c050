from io import StringIO

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from treemass.errors import InputError
from treemass.fitting.harvest.roots import allocate_loose_roots
from treemass.pipeline.stages.fit import fit_dataset
from treemass.tables.ingest import read_dataset

pytestmark = pytest.mark.slow

HEADER = (
    "plot,tree,species,dbh_cm,dug_area_m2,component,fresh_kg,subsample_fresh_g,"
    "subsample_dry_g,dry_kg,core,core_diameter_cm,subsample_area_cm2,carbon_pct\n"
)
# A core 11.2838 cm across takes 0.01 m² of ground.
SHEET = """\
1,A,Pinus pinaster,10,10,Stem,40,500,250,,,,,
1,A,,,,Leaves,10,200,80,,,,4000,52
1,A,,,,stump,10,100,50,,,,,
1,A,,,,loose root,,,,4,,,,
1,A,,,,core_root,,,,0.001,c1,11.28379167,,
1,A,,,,core_root,,,,0.002,c1,11.28379167,,
1,A,,,,core_root,,,,0.0028,c2,11.28379167,,
1,B,Pinus pinaster,15,,stem,70,500,200,,,,,
1,B,,,,stem,30,100,60,,,,,
1,B,,,,leaf,10,,,,,,,
1,B,,,,root,16,,,,,,,
1,B,,,,loose_root,,,,5,,,,
1,C,Pinus pinaster,18,,stem,,,,70,,,,
1,C,,,,leaf,,,,5,,,,
1,C,,,,root,,,,12,,,,
1,C,,,,loose_root,,,,9,,,,
1,,,,,fine_root,,,,0.004,,11.28379167,,
1,,,,,fine_root,,,,0.008,,11.28379167,,
"""


@pytest.fixture
def reduce(tmp_path):
    def run(sheet):
        (tmp_path / "sheet.csv").write_text(HEADER + sheet)
        (tmp_path / "dataset.yaml").write_text(
            "kind: harvest\nfile: sheet.csv\nfit: {min_trees: 3, analyses: none}\n"
        )
        return fit_dataset(read_dataset(tmp_path))

    return run


def test_a_sheet_becomes_the_dry_pools_worked_independently(reduce):
    result = reduce(SHEET)
    trees = result.tables["harvest"]
    assert_allclose(trees.stem_kg, [20, 28 + 18, 70])
    assert_allclose(trees.leaf_kg, [4, 4, 5])
    assert_allclose(trees.agb_kg, [24, 50, 75])
    assert_allclose(trees.leaf_area_m2, [20, 20, 25])
    # Other biomass is 29, 58 and 87 kg. A's cores scale to 2.9 kg, a tenth of its 29, so the plot
    # has 17.4 kg from cores and 18 kg from the sieve, shared 1:2:3.
    assert_allclose(trees.bgb_kg, [5 + 5.9, 8 + 11.8, 12 + 17.7])
    assert trees.carbon_kg[0] == pytest.approx(20 * 0.5 + 4 * 0.52 + 10.9 * 0.481)
    assert result.tables["components"].dry_kg.sum() == pytest.approx(149 + 25 + 35.4)
    assert result.equations.n.tolist() == [3]

    fine = result.tables["fine_roots"].iloc[0]
    assert (fine.n_cores, fine.fine_root_t_ha, fine.fine_root_t_ha_se) == pytest.approx((2, 6, 2))
    borrowed = result.problems[result.problems.code.eq("moisture_borrowed")]
    assert borrowed.row.tolist() == [11, 12]
    assert not (result.problems.severity == "warning").any()


@pytest.mark.parametrize(
    ("old", "new", "code", "row", "column"),
    [
        ("40,500,250", "40,250,500", "impossible_load", 2, "subsample_dry_g"),
        ("Leaves", "flowers", "unknown_component", 3, "component"),
        ("1,B,,,,leaf", "1,B,,16,,leaf", "loads_disagree", 11, "dbh_cm"),
        ("1,B,,,,leaf", "1,,,,,leaf", "load_not_placed", 11, "tree"),
        ("pinaster,10,10", "pinaster,10,", "load_not_placed", 2, "dug_area_m2"),
        ("c2,11.28379167", "c2,", "load_not_placed", 8, "core_diameter_cm"),
        ("leaf,,,,5", "leaf,4,,,5", "impossible_load", 15, "dry_kg"),
        ("4000,52", "4000,0.52", "carbon_not_percent", 3, "carbon_pct"),
    ],
)
def test_a_faulty_sheet_names_row_and_column(reduce, old, new, code, row, column):
    with pytest.raises(InputError, match=f"row {row}, column {column}") as caught:
        reduce(SHEET.replace(old, new))
    assert caught.value.problems.query("severity == 'error'").code.tolist() == [code]


def test_a_load_without_a_mass_empties_its_pools_and_an_absent_one_is_reported(reduce):
    more = "2,D,Pinus pinaster,20,,stem,,,,90,,,,\n2,E,Pinus pinaster,22,,stem,,,,99,,,,\n"
    result = reduce(SHEET.replace("leaf,,,,5", "fruit,5,,,") + more)
    trees = result.tables["harvest"].set_index("tree")
    assert np.isnan(trees.agb_kg["C"]) and trees.stem_kg["C"] == 70
    assert "bgb_kg" not in trees
    assert result.problems.code.eq("roots_not_shared").sum() == 3
    absent = reduce(SHEET + more).problems.query("code == 'load_missing'")
    absent = absent[absent.message.str.contains("leaf")]
    assert absent.row.tolist() == [20, 21]


def test_components_across_columns(fit):
    sheet = """dbh_cm,stem_fresh_kg,stem_subsample_fresh_g,stem_subsample_dry_g,\
crown_fresh_kg,crown_subsample_fresh_g,crown_subsample_dry_g
8,20,400,200,10,300,120
12,50,,,20,300,150
20,200,400,280,60,,
"""
    trees = fit(pd.read_csv(StringIO(sheet)), min_trees=3).tables["harvest"]
    assert_allclose(trees.agb_kg, [10 + 4, 30 + 10, 140 + 27])
    assert "leaf_kg" not in trees


masses = st.floats(0.01, 1000)


@given(st.lists(st.tuples(st.integers(0, 2), masses, masses, st.none() | masses), min_size=1))
def test_allocation_conserves_mass(rows):
    trees = pd.DataFrame(rows, columns=["place", "other", "dug", "cored"], dtype=float)
    shares = allocate_loose_roots(trees.place, trees.other, trees.dug, trees.cored)
    for _, plot in trees.assign(share=shares).groupby("place"):
        cored = plot.dropna()
        from_cores = cored.cored.sum() / cored.other.sum() * plot.other.sum() if len(cored) else 0
        assert plot.share.sum() == pytest.approx(plot.dug.sum() + from_cores)
        assert_allclose(plot.share / plot.other, plot.share.sum() / plot.other.sum())


def test_a_plant_with_several_stems_in_one_cell_is_weighed_once(reduce):
    result = reduce(SHEET.replace("pinaster,15", "pinaster,9+12"))
    fitted = result.tables["trees"]
    assert_allclose(fitted[["x", "observed"]], [[10, 24], [15, 50], [18, 75]])
    assert not (result.problems.severity == "warning").any()


def test_a_load_borrows_moisture_from_its_own_species_though_its_row_names_none(reduce):
    wattle = "2,D,Acacia aneura,20,,stem,,,,90,,,,\n2,D,,,,leaf,10,100,90,,,,,\n"
    trees = reduce(SHEET + wattle).tables["harvest"].set_index("tree")
    # The pine A's leaves were 40% dry matter. With the wattle's, it would be 57%.
    assert trees.leaf_kg["B"] == pytest.approx(4)


def test_a_load_of_a_forked_plant_must_name_its_stem(fit):
    loads = pd.DataFrame(
        [
            (f"T{size}", *load)
            for size in (4.0, 8.0, 12.0)
            for load in [
                ("1", size, "stem", size**2 / 4),
                (None, None, "crown", size),
                ("2", 2 * size, "stem", size**2),
                (None, None, "crown", 3 * size),
            ]
        ],
        columns=["tree", "stem", "dbh_cm", "component", "dry_kg"],
    )
    with pytest.raises(InputError, match=r"3, 5, .* column stem") as caught:
        fit(loads, min_trees=3)
    assert set(caught.value.problems.query("severity == 'error'").code) == {"load_not_placed"}
    assert_allclose(fit(loads, min_trees=3, per="plant").tables["trees"].observed, [36, 112, 228])
