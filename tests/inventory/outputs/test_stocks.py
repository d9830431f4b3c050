import numpy as np
import pytest
from inventory.made_up import CATALOGUE, IRONBARK, ROOTS, UNIVERSAL, power, run
from scipy import stats

from treemass.errors import InputError
from treemass.inventory.selection.shipped import basal_area_ratios

pytestmark = pytest.mark.slow

# On plots of 0.1 ha, a plant's t/ha above ground is its DBH.
LINEAR = [power("linear", 100, 1), power("roots", 25, 1, component="bgb")]


def test_without_an_area_there_are_tonnes_and_no_figures_per_hectare():
    result = run({"dbh_cm": [10, 20]}, [UNIVERSAL], draws=100)
    listed = result.listed.iloc[0]
    assert listed.agb_t_lo < listed.agb_t == pytest.approx(0.25)
    for table in (result.plots, result.sites, result.estate, result.species):
        assert table.filter(like="_ha").isna().all(axis=None)
    assert result.problems["code"].eq("no_plot_area").any()


def test_an_empty_plot_is_zero_and_an_unestimated_one_is_unknown():
    plots = {"plot": list("abc"), "site": "S", "plot_area_ha": 0.1}
    result = run({"plot": ["a", "b"], "dbh_cm": [30, None]}, LINEAR, plots, draws=100)
    assert result.plots["agb_t_ha"].tolist() == pytest.approx([30, np.nan, 0], nan_ok=True)
    assert result.plots["agb_t_ha_hi"][2] == 0
    site = result.sites.iloc[0]
    assert [site.site, site.n_plots, site.n_plots_left_out, site.n_unestimated] == ["S", 2, 1, 1]
    assert site.agb_t_ha == pytest.approx(15)


def test_empty_plots_do_not_make_a_mean_of_zero_when_areas_are_missing():
    result = run({"plot": ["a"], "dbh_cm": 30}, LINEAR, {"plot": ["a", "b"]})
    assert np.isnan(result.sites["agb_t_ha"][0])


def test_an_empty_plot_without_a_census_counts_at_each():
    rows = {"plot": "a", "census": ["2020", "2022"], "dbh_cm": [30, 40]}
    result = run(rows, LINEAR, {"plot": ["a", "b"], "plot_area_ha": 0.1})
    assert result.sites["agb_t_ha"].tolist() == pytest.approx([15, 20])


def test_each_size_class_of_a_nested_plot_is_scaled_by_its_own_area():
    rows = {"plot": "a", "dbh_cm": [2, 20], "plot_area_ha": [0.01, 0.1]}
    plot = run(rows, [UNIVERSAL]).plots.iloc[0]
    assert [plot.agb_t_ha, plot.trees_ha, plot.plot_area_ha] == pytest.approx([2.2, 110, 0.1])
    assert plot.listed_agb_t == pytest.approx(0.202)
    as_one_plant = run(rows | {"tree": "t"}, [UNIVERSAL]).plots
    assert as_one_plant["agb_t_ha"][0] == pytest.approx(2.2)


def test_quadrats_give_a_standard_error_and_the_plots_needed():
    values = [20, 35, 50, 15, 40, 26]
    result = run({"plot": list("abcdef"), "dbh_cm": values}, LINEAR, plot_area_ha=0.1)
    assert result.sites["agb_t_ha_se"][0] == pytest.approx(stats.sem(values))
    cv = stats.variation(values, ddof=1)
    limit = {n: 100 * stats.t.ppf(0.95, n - 1) * cv / np.sqrt(n) for n in range(2, 99)}
    precision = result.precision.iloc[0]
    assert precision.probable_limit_of_error_pct == pytest.approx(limit[6])
    assert precision.plots_needed == min(n for n in limit if limit[n] <= 10)


STRATIFIED = {
    "plot": list("abcde"),
    "stratum": list("AAABB"),
    "stratum_area_ha": [30, 30, 30, 10, 10],
    "plot_area_ha": 0.1,
    "species": [IRONBARK, None, None, None, IRONBARK],
    "dbh_cm": [10, 20, 30, 50, 70],
}


def test_strata_weigh_by_area():
    result = run(STRATIFIED, LINEAR)
    assert result.strata["agb_t"].tolist() == pytest.approx([600, 600])
    estate = result.estate.iloc[0]
    assert [estate.area_ha, estate.agb_t_ha, estate.total_t] == pytest.approx([40, 30, 1500])
    variance = 0.75**2 * 100 / 3 * (1 - 0.3 / 30) + 0.25**2 * 200 / 2 * (1 - 0.2 / 10)
    assert estate.agb_t_ha_se == pytest.approx(np.sqrt(variance))
    assert result.sites["agb_t_ha"][0] == pytest.approx(30)
    assert result.species["agb_t_ha"].tolist() == pytest.approx([18.75, 11.25])
    assert result.size_classes["diameter_from_cm"].tolist() == [10, 20, 30, 40, 60]
    assert result.size_classes["agb_t_ha"].tolist() == pytest.approx([2.5, 5, 7.5, 6.25, 8.75])


def test_a_stratum_without_an_area_leaves_the_estate_without_tonnes():
    result = run(STRATIFIED | {"stratum_area_ha": [30, None, None, None, None]}, LINEAR)
    assert result.strata["agb_t"].tolist() == pytest.approx([600, np.nan], nan_ok=True)
    assert np.isnan(result.estate["agb_t"][0])
    assert result.problems["code"].eq("no_stratum_area").any()


def test_one_stratum_cannot_have_two_areas():
    with pytest.raises(InputError, match="'A' has two areas"):
        _ = run(STRATIFIED | {"stratum_area_ha": [30, 31, 30, 10, 10]}, LINEAR).tables


def test_one_plot_says_nothing_of_sampling_unless_it_is_the_whole_stratum():
    rows = {"plot": ["a"], "dbh_cm": 10, "plot_area_ha": 1}
    assert not run(rows, LINEAR).sites["sampling_error_included"][0]
    site = run(rows | {"stratum_area_ha": 1}, LINEAR).sites.iloc[0]
    assert site.sampling_error_included and site.agb_t_ha_se == 0


def test_basal_area_states_its_height_and_never_mixes_two():
    rows = {"plot": list("abb"), "dbh_cm": [None, 20, None], "d10_cm": [10, None, 5]}
    plots = run(rows, plot_area_ha=1).plots
    assert plots["basal_area_height_cm"].tolist() == [10, 130]
    assert plots["basal_area_m2_ha"].tolist() == pytest.approx([np.pi / 400, np.pi / 100])
    assert plots["agb_share_in_basal_area"].tolist() == pytest.approx([1, 200 / 208])


def test_totals_state_their_doubtful_shares():
    rows = {"species": [IRONBARK, None, None, None], "dbh_cm": [10, 200, None, None]}
    result = run(rows | {"d10_cm": [None, None, 25, None]}, CATALOGUE, plot_area_ha=1)
    for table in (result.plots, result.sites, result.estate, result.listed):
        shares = table[["agb_share_generic", "agb_share_converted", "agb_share_extrapolated"]]
        assert (shares.iloc[0] * 20230).tolist() == pytest.approx([20200, 200, 20000])
        assert table["n_unestimated"][0] == 1
    used = result.equations.query("role == 'agb'").set_index("equation_id")["mass_share"]
    assert (used * 20230).to_dict() == pytest.approx({"universal": 20200, "ironbark": 30})


def test_stands_by_basal_area_follow_burrows_table_4():
    rows = {"species": [IRONBARK, "Eucalyptus saligna"], "basal_area30_m2_ha": 10}
    result = run(rows, [*basal_area_ratios(), UNIVERSAL, ROOTS], draws=100)
    assert result.plots["agb_t_ha"].tolist() == pytest.approx([67.4, 58.6])
    assert result.stands["total_t_ha"].tolist() == pytest.approx([82.7, 73.3])
    assert result.sites["agb_t_ha"][0] == pytest.approx(63)
    assert result.plots["basal_area_height_cm"].tolist() == [30, 30]
    assert result.trees.empty and np.isnan(result.listed["agb_t"][0])


def test_basal_area_at_breast_height_is_not_taken_for_that_at_30_cm():
    result = run({"species": [IRONBARK], "basal_area_m2_ha": 10}, basal_area_ratios())
    assert result.plots["n_unestimated"][0] == 1


def test_stands_by_volume_density_and_expansion():
    rows = {"volume_m3_ha": [40], "wood_density_kg_m3": 1000, "expansion_factor": 2.38}
    plot = run(rows, draws=100).plots.iloc[0]
    assert plot.agb_t_ha_lo < plot.agb_t_ha == pytest.approx(95.2)


@pytest.mark.parametrize("measured", [{"height_m": [None, 15]}, {"dbh_cm": [30, None]}])
def test_a_row_that_could_be_a_plant_or_a_stand_is_refused(measured):
    plot = "a" if "dbh_cm" in measured else ["a", "b"]
    with pytest.raises(InputError, match="Row 3, column basal_area30_m2_ha"):
        run({"plot": plot, "basal_area30_m2_ha": 10} | measured)


def test_plants_listed_beside_a_stand_are_added_with_a_warning():
    rows = {"plot": "a", "species": IRONBARK, "basal_area30_m2_ha": [10, None], "dbh_cm": [None, 3]}
    result = run(rows, [*basal_area_ratios(), *LINEAR], plot_area_ha=0.1)
    assert result.plots["agb_t_ha"].tolist() == pytest.approx([67.4 + 3])
    assert result.problems["code"].eq("stand_and_plants").sum() == 1
