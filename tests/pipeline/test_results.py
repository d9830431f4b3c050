"""The API's results as a user handles them: printed, plotted and saved."""

import openpyxl
import pandas as pd
import pytest

import treemass

pytestmark = pytest.mark.slow

STEMS = {"plot": ["a", "b"], "species": "Eucalyptus crebra", "dbh_cm": 20.0, "plot_area_ha": 0.01}
HARVEST = {"dbh_cm": [5, 8, 12, 17, 23, 30], "agb_kg": [5.1, 14, 41, 85, 190, 340]}


@pytest.fixture(scope="module")
def estimate():
    # ln y = −1.82 + 2.27 ln D, × 1.18, which gives 171.7 kg at 20 cm.
    return treemass.estimate(pd.DataFrame(STEMS), equation="paul2013.t4.001")


@pytest.fixture(scope="module")
def fit():
    return treemass.fit(pd.DataFrame(HARVEST), analyses="none")


def _summary_of(folder):
    book = openpyxl.load_workbook(folder / "report.xlsx")
    assert book.active.title == "summary"
    return {row[0]: row[1:] for row in book.active.values}, book.sheetnames


def test_results_print_on_one_screen(estimate, fit):
    assert "17.2 (" in repr(estimate) and "17.2 (" in estimate._repr_html_()
    assert "6 of 6 plants" in repr(fit) and "6 of 6 plants" in fit._repr_html_()
    assert max(len(repr(result).splitlines()) for result in (estimate, fit)) <= 30


def test_a_plot_is_chosen_by_name(estimate):
    figure = estimate.plot("mass-by-size")
    assert max(bar.get_height() for bar in figure.axes[0].patches) == pytest.approx(17.17, abs=0.01)
    with pytest.raises(treemass.InputError, match="There are: each-plot, "):
        estimate.plot("pie")


def test_an_estimate_saves_a_workbook_that_opens_on_a_summary(estimate, tmp_path):
    assert estimate.save(tmp_path) == tmp_path / "report.html"
    summary, sheets = _summary_of(tmp_path)
    value, low, high, unit, _ = summary["Above ground"]
    assert (value, unit) == (17.2, "t/ha") and low < value < high
    assert {"about", "estate", "plots", "trees", "columns"} <= set(sheets)
    trees = pd.read_excel(tmp_path / "report.xlsx", "trees", engine="calamine")
    assert trees["agb_kg"].tolist() == pytest.approx([171.7] * 2, abs=0.05)

    (tmp_path / "plots.csv").write_text("mine")
    with pytest.raises(treemass.InputError, match="has been changed"):
        estimate.save(tmp_path)
    assert (tmp_path / "plots.csv").read_text() == "mine"


def test_a_fit_saves_a_workbook_and_plots_its_trees(fit, tmp_path):
    fit.save(tmp_path)
    summary, sheets = _summary_of(tmp_path)
    assert summary["Sample size"][0] == 6
    assert summary["Formula"][0].startswith("ln y = −2.")
    assert {"recommended", "trees", "statistics", "columns"} <= set(sheets)
    assert fit.plot().axes[0].get_xlabel() == "DBH (cm)"


def test_plants_as_csv_and_figures_as_png_and_pdf_on_request(tmp_path):
    stems = pd.DataFrame({"tree": ["=1+1"], "species": "Pinus radiata", "dbh_cm": [20.0]})
    asked = {"trees_csv": True, "figures": "png,pdf", "draws": 0}
    treemass.estimate(stems, equation="paul2013.t4.001", **asked).save(tmp_path)
    (plant,) = pd.read_csv(tmp_path / "trees.csv").itertuples()
    assert (plant.tree, round(plant.agb_kg, 1)) == ("'=1+1", 171.7)
    assert {path.suffix for path in tmp_path.glob("figures/mass-by-size.*")} == {
        ".svg",
        ".png",
        ".pdf",
    }
