import numpy as np
import pytest
from inventory.made_up import power, run
from scipy import stats

pytestmark = pytest.mark.slow

# On plots of 0.1 ha, a plant's t/ha above ground is its DBH.
LINEAR = [power("linear", 100, 1)]


def change(rows, scope, **settings):
    table = run(rows, LINEAR, plot_area_ha=0.1, **settings).change
    return table[table["scope"] == scope].reset_index(drop=True)


def test_change_is_growth_and_recruits_less_deaths():
    rows = {
        "plot": "a",
        "census": ["2016-01-01"] * 5 + ["2020-01-01"] * 5,
        "tree": ["grows", "dies", "gone", "missed", None, "grows", "dies", "new", "missed", None],
        "status": ["live"] * 6 + ["dead"] + ["live"] * 3,
        "dbh_cm": [10, 7, 2, 4, 1, 30, 7, 5, None, 3],
    }
    for scope in ("plot", "site", "estate"):
        row = change(rows, scope).iloc[0]
        assert [row.years, row.agb_change_t_ha, row.agb_change_t_ha_yr] == pytest.approx(
            [4, 18, 4.5]
        )
        flows = row[
            [f"agb_{n}_t_ha" for n in ("growth", "recruits", "deaths", "untracked", "missed")]
        ]
        assert flows.tolist() == pytest.approx([20, 5, 9, 2, 4])
        assert [row.n_survivors, row.n_recruits, row.n_deaths, row.n_unestimated_to] == [1, 1, 2, 1]


def test_only_plots_measured_twice_enter_a_change():
    rows = {"plot": list("ababc"), "census": ["2020", "2020", "2022", "2022", "2022"]}
    row = change(rows | {"dbh_cm": [10, 20, 12, 26, 90]}, "site").iloc[0]
    assert row.paired and [row.n_plots, row.agb_change_t_ha] == pytest.approx([2, 4])
    assert np.isnan(row.agb_growth_t_ha)


@pytest.mark.parametrize(
    ("strata", "compared"), [("NNSS", []), ("NSNN", ["stratum"]), ("NSNS", ["stratum"] * 2)]
)
def test_temporary_plots_give_a_change_only_over_the_same_strata(strata, compared):
    rows = {"stratum": list(strata), "plot": list("abcd"), "dbh_cm": [10, 20, 30, 40]}
    result = run(rows | {"census": ["2020", "2020", "2021", "2021"]}, LINEAR, plot_area_ha=0.1)
    whole = ["site", "estate"] if strata == "NSNS" else []
    assert sorted(result.change["scope"]) == sorted(compared + whole)
    assert result.change["agb_change_t_ha"].tolist() == pytest.approx(
        [25] if strata == "NSNN" else [20] * len(result.change)
    )
    assert result.problems["code"].eq("censuses_not_comparable").sum() == 2 - len(whole)


@pytest.mark.parametrize(("later", "n_warnings"), [("2020-03-02", 1), ("2021-03-02", 0)])
def test_days_of_one_survey_do_not_pass_quietly_for_censuses(later, n_warnings):
    rows = {"plot": ["a", "b"], "census": ["2020-03-01", later], "dbh_cm": [10, 40]}
    codes = run(rows, LINEAR, plot_area_ha=0.1).problems["code"]
    assert codes.eq("censuses_too_close").sum() == n_warnings


def test_censuses_follow_one_another_in_time():
    table = change({"plot": "a", "census": ["10", "2", "1"], "dbh_cm": [9, 4, 1]}, "plot")
    assert table["agb_change_t_ha"].tolist() == pytest.approx([3, 5])
    assert table["years"].isna().all()


def test_censuses_that_cannot_be_ordered_give_no_change():
    rows = {"plot": "a", "census": ["before", "after"], "dbh_cm": [1, 9]}
    result = run(rows, LINEAR, plot_area_ha=0.1)
    assert result.change.empty and result.problems["code"].eq("census_undated").any()


EXACT = {"errors": {"diameter_cv": 0, "site_sd": 0}, "plot_area_ha": 0.1, "draws": 4000}
BEFORE, AFTER = [10, 20, 30, 45], [14, 21, 37, 47]


@pytest.mark.parametrize("plots", ["abcdabcd", "abcdefgh"])
def test_with_no_other_error_the_interval_is_students(plots):
    rows = {"plot": list(plots), "census": ["2020"] * 4 + ["2021"] * 4, "dbh_cm": BEFORE + AFTER}
    table = run(rows, [power("exact", 100, 1, rsd=0)], **EXACT).change
    row = table[table["scope"] == "site"].iloc[0]
    if row.paired:
        low, high = stats.ttest_rel(AFTER, BEFORE).confidence_interval()
    else:
        error, df = np.hypot(stats.sem(AFTER), stats.sem(BEFORE)), 5  # Welch's 5.99, rounded down
        low, high = stats.t.interval(0.95, df, 3.5, error)
    assert row.paired == (plots == "abcdabcd")
    limits = [row.agb_change_t_ha_lo, row.agb_change_t_ha_hi]
    assert limits == pytest.approx([low, high], abs=0.005 * (high - low))


def test_shared_errors_cancel_in_the_change_of_a_tagged_plant():
    rows = {"plot": "a", "tree": "t", "census": ["2020", "2021"], "dbh_cm": [50, 51]}
    result = run(rows, LINEAR, plot_area_ha=0.1, draws=1000, errors={"diameter_cv": 0})
    row, stock = result.change.iloc[0], result.plots.iloc[0]
    assert row.agb_change_t_ha_hi == pytest.approx(stock.agb_t_ha_hi / 50, rel=0.001)
