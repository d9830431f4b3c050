"""report.html for every shape of estimate and fit."""

import re

import pandas as pd
import pytest

from treemass.pipeline.entries.estimate import run_estimate
from treemass.pipeline.entries.request import Request
from treemass.pipeline.stages import report
from treemass.pipeline.stages.fit import fit_dataset, write_fit

pytestmark = pytest.mark.slow

# ln y = −1.82 + 2.27 ln D, × 1.18, which gives 171.7 kg at 20 cm.
PINNED = {"equation": "paul2013.t4.001"}
TWO_TREES = {"species": "Eucalyptus crebra", "dbh_cm": [20.0, 20.0]}
SIZES = [5.0, 8.0, 12.0, 17.0, 23.0, 30.0]
MASSES = [5.1, 14.0, 41.0, 85.0, 190.0, 340.0]
FIELD_SHEET = {"tree": list("abcdef"), "dbh_cm": SIZES, "component": "top", "fresh_kg": MASSES}
FIELD_SHEET |= {"subsample_fresh_g": 500, "subsample_dry_g": 250}


def _read(folder):
    page = report.write_standalone_report(folder).read_text(encoding="utf-8")
    for link in re.findall(r'href="([^"#]+)"', page):
        assert link.startswith(("data:", "https://")) or (folder / link).is_file()
    shown = re.sub(r"<(script|style).*?</\1>", "", page, flags=re.S)
    assert not re.search(r"\b(nan|NaN|None|inf)\b", shown)
    return re.sub(r"\s+", " ", re.sub(r"<[^>]+>", " ", shown))


@pytest.fixture
def estimated(dataset_of, tmp_path):
    def page(rows, **settings):
        dataset_of(rows, kind="inventory")
        run_estimate(Request(tmp_path / "mine", settings), tmp_path / "out")
        return _read(tmp_path / "out")

    return page


def test_the_stock_per_hectare_comes_first(estimated):
    page = estimated(TWO_TREES | {"plot": "007", "plot_area_ha": 0.01}, **PINNED)
    assert re.search(r"Above ground 34\.3 t/ha [\d.]+ to [\d.]+", page.split("Before you")[0])
    assert " 007 " in page
    assert "lack the error of sampling" in page
    assert "They do not include sampling between plots." in page


def test_methods_cite_the_papers_used_and_only_those(estimated):
    methods = estimated(TWO_TREES, **PINNED, carbon_fraction_above=0.47).split(" Methods ")[-1]
    assert "1 equation from Paul et al. (2013)" in methods
    assert "Paul KI, Roxburgh SH" in methods
    assert "0.470 of live dry mass" in methods
    assert "Sochacki" not in methods


def test_without_areas_the_figures_are_tonnes(estimated):
    page = estimated(TWO_TREES, **PINNED)
    assert "Above ground 0.343 t " in page
    assert "no figure per hectare" in page


def test_without_draws_no_interval_is_claimed(estimated):
    page = estimated(TWO_TREES | {"plot": ["a", "b"], "plot_area_ha": 0.01}, draws=0)
    assert "No intervals were drawn" in page
    assert "95%" not in page


def test_missing_and_extrapolated_mass_is_said_at_the_top(estimated):
    page = estimated({"species": "Eucalyptus crebra", "dbh_cm": [150.0, None]}, **PINNED)
    top = page.split(" Species ")[0]
    assert "leaves out 1 plant without an estimate" in top
    assert "100% of the mass is in plants larger or smaller" in top


def test_the_methods_and_the_workbook_carry_the_cautions(estimated, tmp_path):
    page = estimated({"species": "Eucalyptus crebra", "dbh_cm": [150.0, None]}, **PINNED)
    assert "100% of the mass is in plants larger or smaller" in page.split(" Methods ")[-1]
    about = pd.read_excel(tmp_path / "out/report.xlsx", "summary", header=None, engine="calamine")
    assert about[0].str.contains("1 plant without an estimate").any()


def test_an_inventory_with_no_estimate_shows_no_stock(estimated):
    page = estimated({"dbh_cm": [150.0], "plot_area_ha": 1}, **PINNED, out_of_range="refuse")
    assert "No plant could be estimated" in page


def test_a_later_census_without_an_estimate_is_not_passed_over_in_silence(estimated):
    rows = {"plot": "a", "plot_area_ha": 0.01, "census": [2020, 2024], "dbh_cm": [20.0, 150.0]}
    page = estimated(rows, **PINNED, out_of_range="refuse")
    assert "at the census of 2020" in page
    assert "The latest census, 2024, has no estimate" in page


@pytest.mark.parametrize("place", ["site", "stratum"])
@pytest.mark.parametrize("area", [{"plot_area_ha": 0.1}, {}])
def test_a_place_surveyed_in_another_year_is_said_to_be_left_out(estimated, place, area):
    rows = {place: ["North", "South"], "plot": ["a", "b"], "census": [2020, 2024], "dbh_cm": 20}
    assert "These figures leave out North, for want of" in estimated(rows | area)


def test_dead_stems_are_shown_apart_from_the_stock(estimated):
    page = estimated(TWO_TREES | {"status": ["live", "dead"]}, **PINNED)
    assert "Above ground 0.172 t " in page
    assert "Dead stems hold a further 0.172 t" in page


def test_many_sites_bring_a_caution_on_their_independence(estimated):
    page = estimated({"site": list("abcde"), "dbh_cm": 20, "plot_area_ha": 0.1})
    assert "err independently at the 5 sites" in page


def test_stands_known_by_basal_area(estimated):
    rows = {"plot": ["a", "b"], "species": "Eucalyptus crebra", "basal_area30_m2_ha": [10, 12]}
    assert "Stands known by basal area" in estimated(rows)


def test_a_large_estimate_shows_its_first_rows_and_drops_an_old_workbook(estimated, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "report.xlsx").write_text("of an earlier estimate")
    rows = {"plot": range(1500), "dbh_cm": [10 + i % 40 for i in range(1500)], "plot_area_ha": 0.1}
    assert "the first 100 of 1,500 rows" in estimated(rows)
    assert not (tmp_path / "out" / "report.xlsx").exists()
    assert (tmp_path / "out" / "report.html").stat().st_size < 250_000  # 50 plants are followed


@pytest.mark.parametrize(
    ("rows", "axis"),
    [
        ({"dbh_cm": SIZES, "agb_kg": MASSES}, "DBH (cm)"),
        ({"c30_cm": SIZES, "bgb_kg": MASSES}, "Below-ground mass (kg)"),
        (FIELD_SHEET, "Above-ground mass (kg)"),
        ({"plot": list("abcdef"), "basal_area_m2_ha": SIZES, "agb_t_ha": MASSES}, "(m²/ha)"),
    ],
)
def test_a_fit_has_data_curve_bands_and_residuals(dataset_of, tmp_path, rows, axis):
    write_fit(fit_dataset(dataset_of(rows, kind="harvest")), tmp_path / "out")
    page = _read(tmp_path / "out")
    for words in (axis, "Fitted", "95% prediction", "95% confidence", "Residual (of ln y)"):
        assert words in page
