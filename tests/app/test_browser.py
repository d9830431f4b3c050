"""From a sheet to its total in Chromium, by clicks alone."""

import io
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest

CASES = Path(__file__).parents[1] / "cases"
# With this, a plant weighs DBH² / 2 kg, so each total below is summed here from the sheet itself.
HALF_SQUARE = "equation_id,form,a,b,x1\nhalf_square,power,0.5,2,dbh_cm\n"
PINNED = "estimate: {equations: [half_square.csv], equation: half_square}\n"


@pytest.fixture
def page(browser, served):
    """Fails its test if the page logs an error, or asks for anything but the app."""
    opened, errors, requests = browser.new_page(), [], []
    opened.set_default_timeout(30_000)
    opened.on("console", lambda message: errors.append(message.text))
    opened.on("pageerror", lambda error: errors.append(str(error)))
    opened.on("request", lambda request: requests.append(request.url))
    opened.goto(served.address)
    yield opened
    opened.close()
    assert errors == []
    assert [url for url in requests if not url.startswith(served.address)] == []


def drop(page, path):
    with page.expect_navigation():
        page.locator("input[type=file]").set_input_files(path)


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).first.click()


def finish(page, button="Estimate carbon"):
    press(page, button)
    page.locator("#headline").wait_for()


def download(page, link):
    with page.expect_download() as started:
        page.get_by_role("link", name=link).click()
    return Path(started.value.path()).read_bytes()


def results_of(page):
    return zipfile.ZipFile(io.BytesIO(download(page, "Everything")))


def table(results, name):
    return pd.read_csv(results.open(f"results/{name}.csv"))


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


DBH = "DBH (cm)"
# For each sheet: the right choice, each row's DBH² in cm², and the area sampled at a census in ha.
NEEDING_ANSWERS = {
    "plots_under_treatment": ("different plots", lambda rows: rows[DBH] ** 2, 0.6),
    "visit_column": ("visits to the same", lambda rows: rows[DBH] ** 2 * (rows.Visit == 2), 0.1),
    "tally": ("counts plants", lambda rows: rows[DBH] ** 2 * rows.Number, 0.1),
    "two_calliper_readings": (
        "readings of one stem",
        lambda rows: rows.filter(like="DBH").mean(axis=1) ** 2,
        0.1,
    ),
    "millimetres": ("In mm", lambda rows: (rows.DBH / 10) ** 2, 0.01),
    "plot_not_surveyed": ("not surveyed", lambda rows: rows[DBH] ** 2, 0.1),
}


@pytest.mark.parametrize("case", NEEDING_ANSWERS)
def test_a_sheet_that_needs_an_answer_gives_the_right_total(page, served, case):
    choice, squares_cm2, area_ha = NEEDING_ANSWERS[case]
    sheet = CASES / "sheets" / f"{case}.csv"
    (served.project / "config").mkdir()
    (served.project / "config/config.yaml").write_text(PINNED)
    (served.project / "half_square.csv").write_text(HALF_SQUARE)
    drop(page, sheet)
    assert page.locator("#counts").count() == 0
    expected_t_ha = squares_cm2(pd.read_csv(sheet)).sum() / 2 / 1000 / area_ha
    offered = page.locator("label.choice", has_text=choice)
    promised = offered.locator("b").inner_text()
    offered.click()
    finish(page)
    assert table(results_of(page), "estate")["agb_t_ha"].iloc[-1] == pytest.approx(expected_t_ha)
    assert page.locator("#headline").inner_text().startswith(promised)


def test_an_unsettled_sheet_shows_its_rival_totals_until_one_is_chosen(page):
    drop(page, CASES / "sheets/girths_in_the_title.csv")
    rivals = page.locator("label.choice b").all_inner_texts()
    assert " or ".join(rivals) in page.locator("#counts").inner_text()
    finish(page)
    assert " or ".join(rivals) in page.locator("#headline").inner_text()
    finish(page, "They are girths")
    assert page.locator("#headline").inner_text().startswith(rivals[1])
    assert page.locator("#reading li").count() == 6


def test_every_caution_is_shown_with_the_one_heavy_tree_first(page):
    sheet = CASES / "sheets/one_large_typo.csv"
    drop(page, sheet)
    before = page.locator("#cautions li").all_inner_texts()
    finish(page)
    assert page.locator("#cautions li").all_inner_texts() == before
    assert before[0].startswith(f"Row {pd.read_csv(sheet)[DBH].idxmax() + 2}:")
    problems = table(results_of(page), "problems")
    assert len(before) >= problems["code"][problems["severity"] == "warning"].nunique()


def test_the_example_by_keyboard_on_a_phone(page):
    def tab_to_and_press(text):
        assert fits_the_screen(page)
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent") == text:
                with page.expect_navigation():
                    return page.keyboard.press("Enter")
        pytest.fail(f"The keyboard does not reach {text}.")

    page.set_viewport_size({"width": 360, "height": 740})
    assert b"dbh_cm" in download(page, "blank field sheet")
    tab_to_and_press("Try the example")
    assert "12 plots" in page.locator("#reading").inner_text()
    tab_to_and_press("Estimate carbon")
    assert "simulated" in page.locator("#headline").inner_text()
    assert "Example inventory" in page.frame_locator("iframe").locator("h1").inner_text()
    tab_to_and_press("Keep it in the project")
    assert "Kept as resources/datasets/my_example" in page.get_by_role("status").inner_text()
    assert download(page, "Workbook").startswith(b"PK")
    assert (
        "figures/each-plot.svg" in zipfile.ZipFile(io.BytesIO(download(page, "Figures"))).namelist()
    )


def test_menus_names_and_bad_cells(page, tmp_path):
    sheet = tmp_path / "belt.csv"
    sheet.write_text(
        "Lot,species,dbh,Tall\nA,Eucalyptus crebar,200,9\nB,E. crebra,big,8\nB,,90,7\n"
    )
    drop(page, sheet)
    assert page.locator("td.fault").inner_text() == "big"
    page.get_by_label("Meaning of Lot").select_option("plot")
    page.get_by_label("Meaning of Tall").select_option("height_m")
    page.get_by_label("Unit of dbh").select_option("mm")
    press(page, "Go on without them")
    page.get_by_label("It is Eucalyptus crebra").check()
    finish(page)
    trees = pd.read_parquet(io.BytesIO(results_of(page).read("results/trees.parquet")))
    assert trees[["plot", "diameter_cm"]].to_numpy().tolist() == [["A", 20], ["B", 9]]
    assert trees["accepted_name"][0] == "Eucalyptus crebra"


def test_felled_trees_calibrate_an_inventory_and_snakemake_gives_the_same_bytes(page, served):
    drop(page, CASES / "model/standing.csv")
    drop(page, CASES / "model/felled.csv")
    finish(page, "Fit equations")
    shown = {"fits/felled": results_of(page)}
    press(page, "Keep it, and calibrate")
    finish(page)
    shown["estimates/standing"] = results_of(page)
    assert "calibrated" in table(shown["estimates/standing"], "problems")["code"].tolist()
    press(page, "Keep it in the project")

    targets = [f"results/{name}" for name in shown]
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *targets]
    subprocess.run(command, cwd=served.project, check=True, capture_output=True)
    for name, results in shown.items():
        built = list((served.project / "results" / name).glob("[!.]*"))
        assert len(built) > 5
        assert [p.name for p in built if p.read_bytes() != results.read(f"results/{p.name}")] == []

    page.goto(served.address)
    press(page, "Open standing")
    press(page, re.compile("Undo: .*calibrate"))
    assert page.get_by_label("Trees felled at this site").count() == 1
