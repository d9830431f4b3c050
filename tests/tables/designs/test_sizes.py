import numpy as np
import pytest

from treemass.inventory.plants.rough_diameters import variance_within_class


@pytest.mark.slow
def test_codes_place_each_diameter_at_its_height(estimate):
    kg = 0.1 * (30**2 + 22**2) + 0.05 * (14**2 + 18**2 + 9**2)
    assert estimate("height_codes").estate["agb_t_ha"][0] == pytest.approx(kg / 0.05 / 1000)


@pytest.mark.parametrize(
    ("header", "cells", "answers"),
    [
        ("Taken at", ("breast height", "10cm"), {}),
        ("POM", ("1.3", "D10"), {}),
        ("POM", ("130", "10"), {}),
        ("HOM", ("1300", "100"), {}),
        ("Way", ("x", "y"), {"measured_at_cm": {"from": "Way", "lookup": {"x": "130", "y": "10"}}}),
    ],
)
def test_heights_of_measurement_are_read_in_many_wordings(rows, header, cells, answers):
    read = rows(f"Diameter (cm),{header} / 30,{cells[0]} / 14,{cells[1]}", columns=answers)
    assert read[["dbh_cm", "d10_cm"]].fillna(0).to_numpy().tolist() == [[30, 0], [0, 14]]


def test_the_name_of_a_grid_cell_is_no_height(rows):
    assert rows("DBH,Photo / 30,D10 / 14,D30")["dbh_cm"].tolist() == [30, 14]


def test_a_code_for_a_girth_is_not_taken_for_a_diameter(errors):
    assert ("not_a_number", 3, "GBH") in errors("Diameter,Type / 30,DBH / 90,GBH")


@pytest.mark.slow
def test_buttressed_trees_are_kept_and_flagged(estimate, caveats):
    result = estimate("buttresses", plot_area_ha=0.05)
    squares = np.array([35, 48, 62, 70, 150]) ** 2
    assert result.estate["agb_t_ha"][0] == pytest.approx(0.1 * squares.sum() / 50)
    assert result.flags.set_index("flag")["n_flagged"]["above_breast_height"] == 2
    share = f"{squares[3:].sum() / squares.sum():.0%}"
    assert share in caveats(result)["total", "no_allowance_for_taper"]


def test_a_harvest_takes_no_diameter_above_breast_height(errors):
    [(code, row, _)] = errors("DBH,POM,agb_kg / 30,1.3,400 / 90,3,5000", "harvest")
    assert (code, row) == ("unknown_height_of_measurement", 3)


@pytest.mark.slow
def test_an_open_class_is_asked_about_and_a_class_is_its_midpoint(asked, estimate, caveats):
    codes, answers = asked("diameter_classes")
    result = estimate("diameter_classes", answers)
    midpoints = np.array([37.5, 52.5, 107.5, 7.5, 22.5])
    assert codes == ["open_class"] and ("total", "class_midpoints") in caveats(result)
    assert result.listed["agb_t"][0] == pytest.approx(0.1 * (midpoints**2).sum() / 1000)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("DBH class (cm)", ("10 to 20", "under 10")),
        ("DBHRange", ("100-200mm", "<100 mm")),
        ("DBH (mm)", ("100 – 200", "0 – 100")),
        ("DBH", ('"[10-20)"', "≤10")),
    ],
)
def test_classes_are_read_in_many_wordings(rows, header, cells):
    read = rows(f"species,{header} / x,{cells[0]} / x,{cells[1]}")
    assert read[["dbh_cm", "class_width_cm"]].to_numpy().tolist() == [[15, 10], [5, 10]]


def test_a_class_far_down_a_long_file_is_read(rows):
    read = rows("species,DBH / " + "x,10-20 / " * 1200 + "x,20-40 / x,33")
    assert read["dbh_cm"].tolist()[-3:] == [15, 30, 33]
    assert read["class_width_cm"].fillna(0).tolist()[-3:] == [10, 20, 0]


def test_a_lone_range_among_diameters_is_no_class(errors):
    assert errors("species,DBH / x,30 / x,22 / x,12-14") == [("not_a_number", 4, "12-14")]


@pytest.mark.slow
def test_the_width_of_a_class_is_in_the_interval(estimate):
    masses = np.linspace(10, 30, 200_001) ** 2.5
    variance = masses.var() / masses.mean() ** 2
    assert variance_within_class(np.array(20.0), np.array(20.0)) == pytest.approx(variance, 1e-4)
    table = estimate("species,DBH / x,10-30", errors={"diameter_cv": 0}).uncertainty
    agb = table[table["quantity"] == "agb"].iloc[0]
    expected = 100 * np.sqrt(variance * (1 + (agb.residual_sd_pct / 100) ** 2))
    assert agb.measurement_sd_pct == pytest.approx(expected, 1e-4)


@pytest.mark.slow
def test_a_tally_may_have_its_classes_as_headers(asked, estimate):
    text = "Plot,Species,<10 cm,10-20 cm,>20 cm,Total / A,x,4,,1,5 / A,y,0,2,0,2 / B,x,0,0,0,0"
    codes, answers = asked(text)
    assert codes == ["open_class", "no_height_of_measurement"]
    estate = estimate(text, answers, plot_area_ha=0.1).estate.iloc[0]
    kg = 0.1 * (4 * 5**2 + 2 * 15**2 + 22.5**2)
    assert [estate.n_trees, estate.agb_t_ha] == pytest.approx([7, kg / 0.2 / 1000])
