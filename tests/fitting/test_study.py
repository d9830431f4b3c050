"""Each analysis, reached through the settings."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import treemass
from treemass.errors import InputError

pytestmark = pytest.mark.slow


def log_line(x, y, weights=None):
    """(a, b) by numpy's own least squares."""
    return np.polyfit(np.log(x), np.log(y), 1, w=None if weights is None else weights**0.5)[::-1]


def others(result, analysis):
    table = result.tables["other_equations"]
    return table[table.analysis == analysis]


def advice(result):
    table = result.tables["recommendations"]
    return table[table.response == "agb_kg"].set_index("group")


def test_one_row_for_each_group(trees, fit):
    equations = fit(trees, by="species").equations.set_index("species")
    assert len(equations) == 3
    for name, group in trees.groupby("species"):
        assert_allclose(
            equations.loc[name, ["a", "b"]].tolist(), log_line(group.dbh_cm, group.agb_kg)
        )
    assert fit(trees).equations.n.tolist() == [72, 18, 30, 24]
    assert fit(trees, by="none").equations.n.tolist() == [72]


def test_site_weights(trees, fit):
    weights = 1 / trees.groupby("site").site.transform("size")
    found = fit(trees, by="none", site_weighted=True).equations.loc[0, ["a", "b"]]
    assert_allclose(found.tolist(), log_line(trees.dbh_cm, trees.agb_kg, weights))


def test_spellings_of_one_species_are_fitted_together_and_said_to_be(trees, fit):
    trees.loc[:9, "species"] = "E. crebra"
    trees.loc[30:53, "species"] = "E. miniata"
    result = fit(trees, by="species")
    equations = result.equations.set_index("species")
    assert equations.n.to_dict() == {
        "Acacia saligna": 18,
        "E. miniata": 24,
        "Eucalyptus crebra": 30,
    }
    assert equations.accepted_names["E. miniata"] == "Eucalyptus miniata"
    assert "Eucalyptus crebra" in result.problems.query("code == 'spellings_joined'").message.item()


def test_bad_groups_and_rows_are_reported_and_the_rest_fit(trees, fit):
    trees.loc[:1, "species"] = "Eucalyptus populnea"
    trees.loc[trees.species == "Acacia saligna", "dbh_cm"] = 12.0
    trees.loc[[5, 6, 7], "agb_kg"] = [0, -3, np.nan]
    trees.loc[8, "species"] = None
    result = fit(trees, by="species")
    assert result.equations.n.tolist() == [24, 24]
    unfitted = result.problems.query("code == 'group_not_fitted'").message
    assert unfitted.str.contains("Eucalyptus populnea.* 2 trees").any()
    assert unfitted.str.contains("Acacia saligna.*dbh_cm.* 12").any()
    left_out = set(result.problems.row[result.problems.code.eq("tree_left_out")])
    used = result.tables["trees"].merge(result.equations[["equation_id"]]).row
    assert sorted([*left_out, *used]) == list(range(2, 74))
    assert advice(result).equation_id["Eucalyptus populnea"].endswith(".all")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"min_trees": 100}, "no equation can be fitted"),
        ({"response": "bgb_kg"}, "no bgb_kg to fit. It has: agb_kg"),
        ({"predictor": "d10_cm"}, "no d10_cm above 0"),
        ({"predictor": "dhb_cm"}, "Did you mean `dbh_cm`"),
        ({"by": "spacing"}, "no spacing column"),
        ({"where": {"site": "Z"}}, "no tree has the site Z"),
        ({"min_tree": 4}, "Did you mean `min_trees`"),
        ({"stands": True}, "plot_area_ha"),
    ],
)
def test_what_cannot_be_done_is_refused_plainly(trees, fit, settings, message):
    with pytest.raises(InputError, match=message):
        fit(trees, **settings)


def test_groups_that_differ_keep_their_own_and_alike_ones_share(trees, fit):
    result = fit(trees, analyses="groups")
    assert "should not share" in result.summary["groups_verdict"]
    assert advice(result).equation_id["Acacia saligna"] == "table.agb.dbh.acacia_saligna"
    a, b = log_line(trees.dbh_cm, trees.agb_kg)
    pooled = np.exp(a) * trees.dbh_cm**b
    pooled *= trees.agb_kg.sum() / pooled.sum()
    cost = 100 * (pooled.groupby(trees.species).sum() / trees.groupby("species").agb_kg.sum() - 1)
    assert_allclose(result.tables["group_means"].pooling_error_pct, cost)
    assert result.tables["group_pairs"].differs.tolist() == [True, True, False]

    alike = fit(trees[:54], analyses="groups")
    assert "can share" in alike.summary["groups_verdict"]
    assert alike.tables["recommended"].equation_id.tolist() == ["table.agb.dbh.all"]
    strict = fit(trees[:54], analyses="groups", tolerance_pct=0.01)
    assert len(strict.tables["recommended"]) == 2


def test_a_family_is_recommended_only_where_it_clearly_wins(fit):
    rng = np.random.default_rng(8)
    dbh = rng.uniform(2, 45, 60).round(1)
    curved = 12 + 0.0154 * dbh**2.9 + rng.normal(0, 0.08 * dbh**1.7)
    plain = 0.12 * dbh**2.4 * rng.lognormal(0, 0.2, 60)
    for mass, form in ((curved, "pruned_power"), (plain, "ln")):
        result = fit(pd.DataFrame({"dbh_cm": dbh, "agb_kg": mass}), analyses="families")
        assert result.tables["recommended"].form.tolist() == [form]
        assert result.equations.form.tolist() == ["ln"]


def test_grams_for_kilograms_are_not_recommended(trees, fit):
    result = fit(trees.assign(agb_kg=trees.agb_kg * 1000), by="none")
    assert result.equations.status.tolist() == ["unusable"]
    assert result.tables["recommended"].empty
    assert "check the data and their units" in advice(result).reason.iloc[0]


def test_predictors_are_compared_and_a_second_one_tested(trees, fit):
    result = fit(trees[:54], by="none", analyses="predictors")
    table = result.tables["predictors"].set_index("predictors")
    assert table.r2["height_m"] == pytest.approx(
        np.corrcoef(np.log(trees[:54][["height_m", "agb_kg"]].T))[0, 1] ** 2
    )
    assert table.p_second["dbh_cm, height_m"] < 0.001
    assert table.scatter_change_pct["dbh_cm, height_m"] < 0 < table.scatter_change_pct["height_m"]
    assert "With dbh_cm and height_m" in advice(result).reason.iloc[0]


def test_four_levels_with_the_papers_exclusions(trees, fit):
    trees.loc[0, ["dbh_cm", "agb_kg"]] = [2.0, 0.6]
    result = fit(trees, analyses="levels")
    cells = trees.groupby(["site", "species"]).size()
    assert sorted(others(result, "site_species").n) == sorted(cells[cells >= 6])
    assert others(result, "species").n.sum() == 72
    assert others(result, "growth_habit").n.sum() == others(result, "universal").n.sum() == 71
    assert others(fit(trees, analyses="levels", generic_min_mass_kg=0), "universal").n.sum() == 72
    levels = result.tables["levels"].set_index(["prediction", "level"])
    assert levels.n["fitted"].nunique() == 1
    assert (levels.log_msep["left_out"] > levels.log_msep["fitted"]).all()
    assert levels.log_msep["left_out", "species"] < levels.log_msep["left_out", "universal"]
    assert "site_species" not in levels.loc["site_left_out"].index


def test_shrubs_without_dbh_take_their_own_diameter(trees, fit):
    shrubs = trees.species == "Acacia saligna"
    trees = trees.assign(d10_cm=trees.dbh_cm.where(shrubs), dbh_cm=trees.dbh_cm.mask(shrubs))
    assert fit(trees, by="species").equations.x1.tolist() == ["d10_cm", "dbh_cm", "dbh_cm"]


def test_roots_pools_and_root_shoot(trees, fit):
    trees["bgb_kg"] = 0.6 * trees.agb_kg**0.85 * np.random.default_rng(1).lognormal(0, 0.1, 72)
    result = fit(trees, by="none", analyses="pools")
    ratios = others(result, "root_shoot").set_index(["component", "x1"])[["a", "b"]]
    ratio = trees.bgb_kg / trees.agb_kg
    assert_allclose(ratios.loc["root_shoot_ratio", "dbh_cm"], log_line(trees.dbh_cm, ratio))
    assert_allclose(ratios.loc["bgb", "agb_kg"], log_line(trees.agb_kg, trees.bgb_kg))
    carbon = others(result, "pool").set_index("basis").loc["carbon", ["a", "b"]].tolist()
    assert_allclose(carbon, log_line(trees.dbh_cm, 0.5 * trees.agb_kg + 0.481 * trees.bgb_kg))
    assert result.tables["recommended"].component.tolist() == ["agb", "bgb"]


def test_stems_and_plants(fit):
    dbh = np.array([3.0, 4, 6, 8, 5, 12, 9, 12, 20, 21])
    stems = pd.DataFrame({"tree": np.repeat(list("abcde"), 2), "dbh_cm": dbh})
    equivalent = [5, 10, 13, 15, 29]
    weighed = stems.assign(agb_kg=0.1 * dbh**2.4)
    plant_kg = weighed.groupby("tree").agb_kg.transform("sum")
    assert fit(weighed).equations[["per", "n"]].values.tolist() == [["stem", 10]]
    for result in (
        fit(weighed, per="plant"),
        fit(stems.assign(agb_kg=plant_kg)),
        fit(stems.assign(agb_kg=plant_kg.where(stems.index % 2 == 0))),
    ):
        assert result.equations.per.tolist() == ["plant"]
        assert_allclose(result.equations[["a", "b"]].iloc[0], log_line(equivalent, plant_kg[::2]))
    with pytest.raises(InputError, match="whole plants only"):
        fit(stems.assign(agb_kg=plant_kg), per="stem")


def test_girth_serves_as_diameter(trees, fit):
    girths = trees.drop(columns="dbh_cm").assign(c130_cm=np.pi * trees.dbh_cm)
    found = fit(girths, by="none", predictor="dbh_cm").equations[["a", "b"]].iloc[0]
    assert_allclose(found, log_line(trees.dbh_cm, trees.agb_kg))


def test_diameters_convert_only_when_asked_and_within_range(trees, fit):
    trees["d10_cm"] = 1 + 1.2 * trees.dbh_cm + np.random.default_rng(1).normal(0, 0.3, 72)
    by_size = trees.sort_values("d10_cm").index
    trees.loc[[*by_size[30:33], by_size[-1]], "dbh_cm"] = np.nan
    result = fit(trees, by="none", analyses="conversions")
    line, both = others(result, "conversion").iloc[-1], trees.dropna()
    assert_allclose([line.b, line.a], np.polyfit(both.d10_cm, both.dbh_cm, 1))
    assert result.equations.n.tolist() == [68]
    converted = fit(trees, by="none", convert_diameters=True)
    assert converted.equations.n.tolist() == [71]
    assert converted.problems.code.eq("predictor_filled").sum() == 3


def test_plots_sum_to_stands_and_unweighed_trees_are_predicted(trees, fit):
    trees = trees.assign(plot="1", plot_area_ha=0.05, leaf_kg=trees.agb_kg / 20)
    trees["leaf_area_m2"] = 4 * trees.leaf_kg
    per_ha = trees.assign(area=np.pi * (trees.dbh_cm / 200) ** 2)
    per_ha = per_ha.groupby("site", sort=False)[["area", "agb_kg", "leaf_kg"]].sum() / 0.05
    result = fit(trees, stands=True)
    stands, t_ha = result.tables["stands"], per_ha.agb_kg / 1000
    assert_allclose(stands[["basal_area_m2_ha", "agb_t_ha"]], np.c_[per_ha.area, t_ha])
    assert_allclose(stands.leaf_area_index, 4 * per_ha.leaf_kg / 10_000)
    ratio, power = (row for _, row in others(result, "stand").iterrows())
    assert_allclose([power.a, power.b], log_line(per_ha.area, t_ha))
    se = result.tables["statistics"].set_index("equation_id").se_b[ratio.equation_id]
    assert_allclose([ratio.b, se], (t_ha / per_ha.area).agg(["mean", "sem"]))

    table = fit(stands[["site", "basal_area_m2_ha", "agb_t_ha"]]).equations.iloc[0]
    assert (table.per, table.output_unit, table.b) == ("stand", "t/ha", pytest.approx(power.b))

    rest = trees[1:30]
    b = log_line(rest.dbh_cm, rest.agb_kg)[1]
    predicted = rest.agb_kg.sum() * trees.dbh_cm[0] ** b / (rest.dbh_cm**b).sum()
    gap = fit(trees.assign(agb_kg=trees.agb_kg.mask(trees.index == 0)), stands=True).tables[
        "stands"
    ]
    assert gap.agb_t_ha[0] - stands.agb_t_ha[0] == pytest.approx((predicted - trees.agb_kg[0]) / 50)
    assert gap.n_weighed[0] == gap.n_trees[0] - 1


def test_recommended_equations_cover_only_the_plants_they_are_recommended_for(trees, fit):
    trees.loc[:1, "species"] = "Eucalyptus populnea"
    result = fit(trees, analyses="groups,families")
    equations, chosen = result.tables["recommended"].set_index("equation_id"), advice(result)
    for species, row in chosen.iterrows():
        covering = equations.index[equations.accepted_names.str.contains(species)]
        assert set(covering) == set(row[["equation_id", "fallback_id"]].dropna())
    assert chosen.fallback_id.notna().any()


def test_groups_that_an_estimate_cannot_tell_apart_are_warned_of(trees, fit):
    problems = fit(trees.rename(columns={"site": "stratum"}), by="stratum").problems
    assert "stratum" in problems.query("code == 'label_not_matched'").message.item()


def test_trees_with_no_scatter_or_no_range_are_not_tested_on_rounding_noise(trees, fit):
    exact = fit(trees.assign(agb_kg=0.12 * trees.dbh_cm**2.4), analyses="groups,families")
    assert_allclose(exact.equations.b, 2.4)
    assert exact.summary["groups_verdict"] is None
    assert set(exact.tables["recommended"].form) == {"ln"}
    with pytest.raises(InputError, match="too narrow"):
        fit(trees.assign(dbh_cm=10 + trees.agb_kg * 1e-6))


@pytest.mark.filterwarnings("ignore::treemass.errors.InputWarning")
def test_an_estimate_gives_each_site_the_equation_recommended_for_it(fit):
    """A and B are alike, and so are C and D, whose trees are twice as heavy."""
    dbh = np.tile(np.geomspace(5, 40, 8), 4)
    mass = np.repeat([0.1, 0.2], 16) * dbh**2.4 * np.exp(0.05 * np.sin(2.3 * np.arange(32)))
    plants = pd.DataFrame(
        {"site": np.repeat(list("ABCD"), 8), "species": "E. crebra", "dbh_cm": dbh}
    )
    result = fit(plants.assign(agb_kg=mass), by="site", analyses="groups")
    trees = treemass.estimate(plants, equations=result.tables["recommended"], draws=0).trees
    assert list(trees.agb_equation_id) == list(advice(result).equation_id[plants.site])
    assert_allclose(trees.agb_kg, mass, rtol=0.1)
    species = np.repeat(["E. crebra", "E. miniata", "E. populnea", "E. tetrodonta"], 8)
    by_species = fit(plants.assign(agb_kg=mass, species=species), analyses="groups")
    assert len(by_species.tables["recommended"]) == 2


def test_site_weights_leave_the_group_tests_alone(trees, fit):
    plain, weighted = (
        fit(trees, analyses="groups", site_weighted=flag).tables["group_tests"]
        for flag in (False, True)
    )
    pd.testing.assert_frame_equal(weighted, plain)


def test_a_setting_that_does_nothing_is_reported(trees, fit):
    codes = fit(trees.drop(columns="site"), site_weighted=True).problems.code
    assert codes.eq("no_sites_to_weight").sum() == 1
    problems = fit(trees, where={"site": ["A", "b"]}).problems
    assert problems.query("severity == 'warning' and column == 'site'").value.tolist() == ["b"]


def test_a_pool_of_0_is_listed_as_left_out_of_its_equation(trees, fit):
    leaf_kg = (trees.agb_kg / 20).mask(trees.index == 3, 0)
    problems = fit(trees.assign(leaf_kg=leaf_kg), analyses="pools").problems
    assert problems.query("column == 'leaf_kg'").row.tolist() == [5]


def test_a_stand_flags_extrapolation_and_takes_a_plant_of_0_kg_as_unweighed(trees, fit):
    trees = trees.assign(plot="1", plot_area_ha=0.05)
    trees.loc[0, "dbh_cm"] = 90
    blank, zero = (
        fit(trees.assign(agb_kg=trees.agb_kg.mask(trees.index < 2, mass)), stands=True)
        for mass in (np.nan, 0)
    )
    assert blank.problems.query("code == 'stand_extrapolated'").row.tolist() == [2]
    pd.testing.assert_frame_equal(zero.tables["stands"], blank.tables["stands"])
