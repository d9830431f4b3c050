import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest

from treemass.benchmark.scores import (
    interval_score_pct,
    methods_table,
    resampled_medians,
    team_resamples,
    with_coverage,
)
from treemass.benchmark.trials import run_benchmark
from treemass.equations.catalogue.build import published_equations
from treemass.errors import InputError
from treemass.generic.library import library_of
from treemass.inventory.settings import EstimateSettings
from treemass.pipeline.stages.accuracy import write_accuracy
from treemass.tables.ingest import read_dataset

ESTIMATES = ["method", "estimated_kg", "estimated_kg_lo", "estimated_kg_hi"]


def sites_of(rows):
    dataset = read_dataset(rows, "harvest")
    library = library_of(dataset, dataset)
    return run_benchmark(library, published_equations(), EstimateSettings()).trials


@pytest.mark.slow
def test_a_teams_own_masses_never_reach_its_estimates(simulated_rows):
    factor = np.where(simulated_rows["study"].str.startswith("Ashton"), 2, 1)
    doubled = simulated_rows.assign(
        agb_kg=simulated_rows["agb_kg"] * factor, bgb_kg=simulated_rows["bgb_kg"] * factor
    )
    before, after = sites_of(simulated_rows), sites_of(doubled)
    own = before["team"] == "Ashton"
    pd.testing.assert_frame_equal(before.loc[own, ESTIMATES], after.loc[own, ESTIMATES])
    others = ~own
    assert (after.loc[others, "estimated_kg"] > before.loc[others, "estimated_kg"] * 1.03).all()


def test_a_library_without_independent_sites_is_refused(simulated_rows):
    with pytest.raises(InputError, match="no site of an independent study"):
        sites_of(simulated_rows[simulated_rows["study"].str.startswith("Author")])


@pytest.mark.slow
def test_without_draws_there_is_no_verdict_on_coverage(simulated, tmp_path):
    write_accuracy(simulated, simulated, EstimateSettings(draws=0, equation="mine"), tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    assert summary["meets_coverage_target"] is None
    assert summary["settings"]["equation"] is None


def test_scores_match_an_independent_calculation():
    sites = pd.DataFrame(
        {
            "component": "agb",
            "team": ["a", "b", "c", "a"],
            "site": ["a", "b", "c", "a"],
            "kind": ["engine", "engine", "engine", "rung"],
            "method": ["treemass", "treemass", "treemass", "species"],
            "n_trees": 10,
            "weighed_kg": 100.0,
            "estimated_kg": [110.0, 80.0, 160.0, 95.0],
            "estimated_kg_lo": [88.0, 60.0, 120.0, np.nan],
            "estimated_kg_hi": [143.0, 108.0, 232.0, np.nan],
            "error_pct": [10.0, -20.0, 60.0, -5.0],
        }
    )
    engine, rung = methods_table(with_coverage(sites), seed=0).to_dict("records")
    assert (engine["median_abs_error_pct"], engine["mean_abs_error_pct"]) == (20, 30)
    assert (engine["n_covered"], engine["median_width_pct"]) == (2, 60)
    assert (rung["median_abs_error_pct"], rung["engine_median_abs_error_pct"]) == (5, 10)
    assert np.isnan(rung["coverage_pct"])


def test_bootstrap_resamples_teams_and_not_sites():
    values = pd.Series(np.arange(100.0))

    def median_limits(teams):
        return np.quantile(resampled_medians(values, team_resamples(teams, 0)), [0.025, 0.975])

    # Order statistics put the 95% limits of a median of 100 near ranks 40 and 60.
    assert median_limits(values) == pytest.approx((39.7, 59.3), abs=1.5)
    assert median_limits(values // 50).tolist() == [24.5, 74.5]


def test_the_interval_score_is_the_width_plus_forty_times_the_miss():
    sites = pd.DataFrame(
        {"weighed_kg": 200.0, "estimated_kg_lo": [150, 210], "estimated_kg_hi": 260}
    )
    assert interval_score_pct(sites).tolist() == pytest.approx([55, 25 + 40 * 5])


def test_the_manual_gives_the_benchmarks_figures(built_or_made):
    folder = built_or_made(
        "accuracy", lambda a, b, to: write_accuracy(a, b, EstimateSettings(), to)
    )
    cases = pd.read_csv(folder / "cases.csv", index_col="case")
    assert cases["n_sites"][["dbh", "d10", "independent", "felled_5"]].tolist() == [
        132,
        151,
        53,
        49,
    ]
    manual = (Path(__file__).parents[2] / "docs" / "accuracy.md").read_text(encoding="utf-8")
    for case in cases.itertuples():
        figures = (
            f"{case.n_sites} | {case.median_abs_error_pct:.1f} | {case.mean_abs_error_pct:.1f}"
        )
        assert f"| {case.title} | {figures} |" in manual
        if case.n_trials == case.n_sites:  # the draws at one site are not independent
            assert binomtest(case.n_covered, case.n_trials, 0.95).pvalue > 0.05
    # With fewer trials, one site moves the coverage by more than a point.
    assert cases.query("n_trials >= 100")["coverage_pct"].between(92, 98).all()
    # Measured on the same trees without treemass.
    methods = pd.read_csv(folder / "methods.csv", index_col="method")
    assert methods.at["paul2013_universal", "median_abs_error_pct"] == pytest.approx(19.5, abs=0.05)
