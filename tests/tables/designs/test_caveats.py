import html
import json
import math

import pytest
from typer.testing import CliRunner

from treemass.cli.main import app

LIMITS = ["agb_change_t_ha", "agb_change_t_ha_lo", "agb_change_t_ha_hi"]


@pytest.mark.slow
def test_a_missed_plant_is_stated_apart_from_the_change_of_the_rest(estimate, caveats):
    result = estimate("alive_but_unmeasured", draws=200)
    alone = estimate(
        "plot,plot_area_ha,census,tree,dbh / A,0.1,2015,1,20 / A,0.1,2020,1,22", draws=200
    )
    assert result.change[LIMITS].to_numpy() == pytest.approx(alone.change[LIMITS].to_numpy(), 1e-3)
    assert result.change["agb_change_t_ha"][0] == pytest.approx((22**2 - 20**2) / 1000)
    assert "1.6 t/ha" in caveats(result)["change", "missed_in_change"]


@pytest.mark.slow
def test_a_plant_left_off_one_sheet_neither_dies_nor_is_recruited(estimate, caveats):
    text = "tag,year,dbh / 1,2010,30 / 2,2010,20 / 2,2015,22 / 1,2020,36 / 2,2020,24"
    result = estimate(text, plot_area_ha=0.1)
    assert result.change[["n_deaths", "n_recruits"]].eq(0).all(axis=None)
    assert ("total", "absent_but_alive") in caveats(result)


@pytest.mark.slow
def test_impossible_growth_is_warned_of_beside_the_change(estimate, caveats):
    result = estimate("impossible_growth")
    assert set(caveats(result)) == {
        ("change", "change_has_unlikely_growth"),
        ("total", "unlikely_growth"),
    }
    assert result.problems.set_index("code")["row"]["unlikely_growth"] == 3


@pytest.mark.parametrize(
    ("then", "now", "code"),
    [
        ("30,live", "29.2,live", None),
        ("30,live", "48,live", None),
        ("30,live", "3.1,live", "change_has_unlikely_growth"),
        ("30,live", "0,live", "change_has_unlikely_growth"),
        ("30,dead", "36,dead", "dead_but_grew"),
    ],
)
@pytest.mark.slow
def test_growth_in_five_years_is_judged(estimate, caveats, then, now, code):
    found = caveats(estimate(f"tag,year,dbh,status / 1,2010,{then} / 1,2015,{now}", plot_area_ha=1))
    assert [each for on, each in found if on == "change"] == [code] * bool(code)


@pytest.mark.slow
def test_new_tags_are_given_as_the_likely_cause_of_vanished_ones(estimate, caveats):
    visits = [f"{tag},2010,20" for tag in "abcd"] + [f"{tag},2015,21" for tag in "axyz"]
    result = estimate("tag,year,dbh / " + " / ".join(visits), plot_area_ha=0.1)
    assert "new tags" in caveats(result)["change", "most_tags_vanish"]


@pytest.mark.slow
def test_the_step_is_empty_where_the_height_of_measurement_changed(estimate, caveats):
    result = estimate("height_of_measurement_changes")
    assert math.isnan(result.change["agb_equation_step_t_ha"][0])
    assert ("change", "height_of_measurement_moved") in caveats(result)


@pytest.mark.slow
def test_dead_plants_without_a_diameter_are_not_missing_from_the_total(estimate):
    result = estimate("dead_without_diameter")
    assert result.estate["n_unestimated"][0] == 0
    assert "warning" not in set(result.problems["severity"])


@pytest.mark.parametrize(
    ("text", "answers", "code", "cause"),
    [
        ("millimetres", {"units": {"DBH": "cm"}}, "denser_than_forests", "mm"),
        ("plot,Area (ha),DBH (cm)" + " / A,0.005,25" * 20, {}, "denser_than_forests", "plot area"),
        (
            "plot,Area (ha),DBH (cm) / A,0.001,99" + "".join(f" / {n},1,9" for n in range(9)),
            {},
            "denser_than_forests",
            "(A)",
        ),
        ("plot,Area (ha),DBH (cm) / A,500,25", {}, "sparser_than_woodland", "m²"),
    ],
)
@pytest.mark.slow
def test_a_total_that_no_forest_reaches_gives_its_likely_cause(
    estimate, caveats, text, answers, code, cause
):
    assert cause in caveats(estimate(text, answers))["total", code]


@pytest.mark.parametrize(("dbh_cm", "trees_ha"), [(2, 100_000), (25, 1600), (200, 40)])
@pytest.mark.slow
def test_a_thicket_a_plantation_and_old_growth_draw_no_caveat(estimate, caveats, dbh_cm, trees_ha):
    text = f"plot,species,trees_ha,dbh_cm / A,Eucalyptus crebra,{trees_ha},{dbh_cm}"
    assert not caveats(estimate(text))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "figure", "code", "count"),
    [
        ("zero_diameters", "total", "counted_as_zero", "3 of 5"),
        ("alive_but_unmeasured", "change", "missed_in_change", "1 plant"),
    ],
)
def test_a_caveat_is_shown_wherever_its_figure_is(sheet, tmp_path, case, figure, code, count):
    out = tmp_path / "out"
    said = CliRunner().invoke(app, ["estimate", str(sheet(case)), "--out", str(out)])
    summary = json.loads((out / "summary.json").read_text("utf-8"))
    [caveat] = [each for each in summary["caveats"] if each["code"] == code]
    assert caveat["on"] == figure and count in caveat["text"]
    for shown in (said.stdout, html.unescape((out / "report.html").read_text("utf-8"))):
        assert caveat["text"] in " ".join(shown.split())
