import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from inventory.made_up import flags_of
from inventory.with_defaults import case, estimate, warnings_of

import treemass
from treemass.equations.catalogue.build import find_equation
from treemass.equations.evaluate import evaluate, log_gradient
from treemass.equations.frames import from_frame
from treemass.inventory.selection.predictors import age_class_named
from treemass.locations import resources_dir

pytestmark = pytest.mark.slow

IRONBARK = "Eucalyptus crebra"
NAMES = [
    *pd.read_csv(resources_dir() / "taxa" / "species.csv").dropna(subset="functional_type")["name"],
    *pd.read_csv(resources_dir() / "taxa" / "genera.csv").dropna(subset="functional_type")["genus"],
    "Madeupia alba",
]


@given(
    names=st.lists(st.sampled_from(NAMES), min_size=3, max_size=3),
    diameter=st.sampled_from(["dbh_cm", "d10_cm", "d30_cm", "d50_cm"]),
    stand_type=st.sampled_from([None, "planted", "natural"]),
    age_years=st.sampled_from([np.nan, 8, 60]),
    height_m=st.sampled_from([np.nan, 15]),
)
def test_mass_rises_smoothly_for_every_name_from_1_to_300_cm(names, diameter, **known):
    sizes = np.geomspace(1, 300, 120)
    rows = {"species": np.repeat(names, len(sizes)), diameter: np.tile(sizes, 3), **known}
    trees = estimate(rows).trees
    for pool in ("agb_kg", "bgb_kg"):
        slopes = np.diff(np.log(trees[pool].to_numpy().reshape(3, -1))) / np.diff(np.log(sizes))
        assert slopes.min() > 0.8 and slopes.max() < 3.6
        assert np.abs(np.diff(slopes)).max() < 0.1


@pytest.mark.parametrize("name", ["shoots_jump", "roots_jump"])
def test_plants_that_jumped_between_equations_now_grow_with_their_diameter(name):
    result = estimate(case(name))
    then, now = (result.trees.iloc[start::2].reset_index() for start in (0, 1))
    for pool in ("agb_kg", "bgb_kg"):
        slopes = np.log(now[pool] / then[pool]) / np.log(now["dbh_cm"] / then["dbh_cm"])
        assert slopes.between(1.4, 2.8).all()
    steps = result.change[["agb_equation_step_t_ha", "bgb_equation_step_t_ha"]]
    assert (steps == 0).all(axis=None)


def test_one_setting_restores_the_earlier_default_and_its_root_step_is_reported():
    shoots = estimate(case("shoots_jump"), ladder="library").trees["agb_kg"]
    assert shoots[:2].tolist() == pytest.approx([861, 1580], abs=1)
    result = estimate(case("roots_jump"), ladder="library")
    then, now = result.trees["bgb_kg"]
    assert (then, now) == pytest.approx((64, 160), abs=1)
    earlier = find_equation(result.trees["bgb_equation_id"][0])
    step_kg = now - evaluate(earlier, {"dbh_cm": 32.3}).values[0]
    assert result.change["bgb_equation_step_t_ha"][0] == pytest.approx(step_kg / 100)
    assert "root_equation_changed" in warnings_of(result)


def test_two_diameters_agree_and_height_counts():
    trees = estimate(case("two_diameters")).trees
    for pool in ("agb_kg", "bgb_kg"):
        assert trees[pool][1] == pytest.approx(trees[pool][0], rel=0.1)
        assert trees[pool][3] == pytest.approx(trees[pool][2], rel=0.3)
    assert 1.5 < trees["agb_kg"][5] / trees["agb_kg"][4] < 3


def test_height_does_not_run_away_on_a_giant():
    # Sillett et al. (2010) climbed and measured this tree, of 80.9 t.
    rows = {"species": "Eucalyptus regnans", "dbh_cm": [298], "height_m": 86.9}
    assert estimate(rows).trees["agb_kg"][0] == pytest.approx(80_900, rel=0.25)


def test_the_stored_tables_hold_every_number_behind_a_mass():
    rows = {
        "species": [IRONBARK, "Myrsine sp.", "Acacia aneura", None],
        "dbh_cm": [30, 8, 9, 12],
        "d10_cm": [36, np.nan, 11, np.nan],
        "height_m": [17, np.nan, 6, np.nan],
        "wood_density_kg_m3": [900, np.nan, np.nan, 500],
        "stand_type": ["plantation", "planted", "woodland", None],
        "age_years": [12, np.nan, 70, np.nan],
    }
    result = estimate(rows)
    assert result.trees["agb_equation_id"].tolist() == [
        "model.agb.eucalyptus_crebra.dbh_height_density.planted.young",
        "model.agb.myrsine-shrub.dbh.planted",
        "model.agb.acacia_aneura.d10_height.natural.old",
        "model.agb.universal.dbh_density",
    ]
    stored = {equation.equation_id: equation for equation in from_frame(result.equations)}
    for tree in result.trees.to_dict("records"):
        for pool in ("agb", "bgb"):
            name = tree[f"{pool}_equation_id"]
            assert evaluate(stored[name], tree).values[0] == pytest.approx(tree[f"{pool}_kg"])
            assert find_equation(name).coefficients == stored[name].coefficients


def test_a_plant_beyond_its_species_sample_is_flagged_without_a_warning():
    result = estimate({"species": "Eucalyptus argophloia", "dbh_cm": [9, 40]})
    assert ["beyond_species_range" in flags_of(result, row) for row in (0, 1)] == [False, True]
    assert warnings_of(result) == set()


def test_a_density_in_the_wrong_unit_is_refused():
    rows = pd.DataFrame({"species": IRONBARK, "dbh_cm": [9, 40], "wood_density_kg_m3": 0.9})
    with pytest.raises(treemass.InputError) as caught:
        treemass.estimate(rows)
    assert caught.value.problems.query("code == 'wood_too_light'")["row"].tolist() == [2, 3]


def two_censuses(**columns):
    rows = {"plot": "A", "census": ["2020", "2025"], "tree": "1", "species": IRONBARK}
    return rows | {"dbh_cm": 20.0} | columns


@pytest.mark.parametrize(
    "columns",
    [
        {"height_m": [25, np.nan]},
        {"age_years": [17, 22]},
        {"stand_type": [None, "planted"]},
        {"dbh_cm": [np.nan, 20], "d10_cm": 25.0},
    ],
)
def test_a_tagged_plant_that_does_not_grow_does_not_change(columns):
    result = estimate(two_censuses(**columns))
    assert result.change["total_change_t_ha"].tolist() == pytest.approx([0] * len(result.change))
    assert "predictor_unused" in flags_of(result, 0) | flags_of(result, 1)


def test_untagged_plants_with_heights_at_one_census_draw_a_warning():
    untagged = two_censuses(tree=None, height_m=[25, np.nan])
    assert "predictors_differ" in warnings_of(estimate(untagged))
    assert "predictors_differ" not in warnings_of(estimate(untagged | {"height_m": 25}))


@pytest.mark.parametrize(
    ("expected", "texts"),
    [
        ("young", ["under 20 years", "<10", "5-10 yrs", "10 to 20", "8 years"]),
        ("old", ["20 years or more", ">50", "30-40", "80+"]),
        ("", ["", "mature", "3", "class 2", "10-30", "over 10", "<50", "planted 1998"]),
    ],
)
def test_an_age_class_is_read_only_if_it_is_clear(expected, texts):
    assert {age_class_named(text) for text in texts} == {expected}


def test_shared_errors_add_up_as_in_the_full_covariance_matrix_of_the_plants():
    rows = pd.DataFrame(
        {"site": list("AAABB"), "plot": list("11122"), "dbh_cm": [8, 30, 50, 6, 25]}
    )
    result = estimate(
        rows.assign(species=[IRONBARK, IRONBARK, "Acacia aneura", IRONBARK, IRONBARK])
    )
    trees, site = result.trees, rows["site"].to_numpy()
    curves = [find_equation(name) for name in trees["agb_equation_id"]]
    terms = log_gradient(curves[0], rows) * trees[["agb_kg"]].to_numpy()
    moved = {name: terms @ shift for name, shift in curves[0].shared_error_vectors.items()}
    ids = trees["agb_equation_id"].astype(str).to_numpy()
    same_site, same_curve = (each[:, np.newaxis] == each for each in (site, ids))
    reach = {"team": 1, "site": same_site, "site_slope": same_site}
    reach["species_at_site"] = same_site & same_curve
    of_place = sum((np.outer(moved[name], moved[name]) * reach[name]).sum() for name in reach)
    own = np.array([t @ curve.covariance_matrix for t, curve in zip(terms, curves, strict=True)])
    of_coefficients = (own @ terms.T * same_curve).sum()
    row = result.uncertainty.query("scope == 'listed' and quantity == 'agb'").iloc[0]
    expected = 100 * np.sqrt([of_place, of_coefficients]) / trees["agb_kg"].sum()
    assert row[["site_sd_pct", "coefficients_sd_pct"]].tolist() == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("column", "written", "ending"),
    [
        ("stand_type", "not planted", ".natural"),
        ("stand_type", "Unplanted", ".natural"),
        ("stand_type", "Reveg", ".planted"),
        ("stand_type", "non-native", ".dbh"),
        ("age_class", "24 months", ".young"),
        ("age_class", "2 years 30 months", ".young"),
        ("age_class", "300 months", ".old"),
        ("age_years", 2015, ".dbh"),
    ],
)
def test_words_for_the_stand_are_taken_as_they_are_meant(column, written, ending):
    trees = estimate({"species": [IRONBARK], "dbh_cm": 20, column: written}).trees
    assert trees["agb_equation_id"][0].endswith(ending)


def test_a_year_given_as_an_age_is_warned_of():
    rows = pd.DataFrame({"species": [IRONBARK], "dbh_cm": 20, "age_years": 2015})
    with pytest.warns(treemass.InputWarning):
        result = treemass.estimate(rows, draws=0)
    assert result.problems.query("severity == 'warning'")["code"].tolist() == ["year_as_age"]


def test_unplanted_rainforest_is_rainforest_and_plurals_are_known():
    names = ["Ceratopetalum apetalum", "River red gums", "Grass-trees"]
    trees = estimate({"species": names, "dbh_cm": 20, "stand_type": "unplanted rainforest"}).trees
    assert trees["agb_level"][0] == "rainforest"
    assert trees["accepted_name"][1] == "Eucalyptus camaldulensis"
    assert np.isnan(trees["agb_kg"][2])


def test_a_rainforest_genus_in_a_stand_that_is_said_not_to_be_one_takes_the_default_model():
    rows = {"species": ["Ceratopetalum apetalum"], "dbh_cm": 20, "stand_type": "not rainforest"}
    assert estimate(rows).trees["agb_equation_id"][0].startswith("model.")


def test_a_decay_class_may_be_in_words_or_roman_numerals():
    rows = {"species": IRONBARK, "dbh_cm": 20, "status": "dead"}
    trees = estimate(rows | {"decay_class": ["4", "Class 4", "iv", "2"]}).trees
    assert trees["dead_agb_kg"][:3].nunique() == 1 < trees["dead_agb_kg"].nunique()


def test_felled_trees_without_a_site_beside_others_with_one_are_warned_of():
    felled = {"site": ["S1", None], "species": IRONBARK, "dbh_cm": [15, 25], "agb_kg": [100, 350]}
    result = estimate({"site": ["S1"], "species": IRONBARK, "dbh_cm": 20}, felled)
    assert "felled_trees_without_site" in warnings_of(result)
