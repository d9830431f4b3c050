import math

import pytest
from scipy import stats

from treemass.core.runner import QuestionError

pytestmark = pytest.mark.slow

# With kg = 0.1 d², a tree counted with a factor of 1 stands for this, whatever its size.
T_HA_PER_COUNT = 0.1 * 200**2 / math.pi / 1000


def test_a_tree_at_a_point_stands_for_the_factor_over_its_basal_area(estimate):
    estate = estimate("prism", plot_area_ha=0.05).estate.iloc[0]
    trees_ha = sum(4 / (math.pi * (d / 200) ** 2) for d in (30, 45, 60, 35, 50, 80)) / 2
    assert [estate.n_plots, estate.basal_area_m2_ha, estate.trees_ha] == pytest.approx(
        [2, 12, trees_ha]
    )
    assert estate.agb_t_ha == pytest.approx(12 * T_HA_PER_COUNT)


def test_sampling_error_is_between_points_and_an_empty_point_counts(estimate):
    text = "Plot,Sweep,Tree,Prism factor,DBH"
    text += " / a,1,1,2,30 / a,1,1,,20 / a,1,2,,9 / a,2,1,2,50 / b,1,,2,"
    estate = estimate(text).estate.iloc[0]
    points = [6 * T_HA_PER_COUNT, 2 * T_HA_PER_COUNT, 0]
    assert [estate.agb_t_ha, estate.agb_t_ha_se] == pytest.approx(
        [sum(points) / 3, stats.sem(points)]
    )


def test_a_tree_counted_without_a_diameter_is_stated(estimate, caveats):
    result = estimate("point,BAF,species,DBH / 1,4,x,30 / 1,4,x,")
    assert "1 of 2" in caveats(result)["total", "counted_without_diameter"]


def test_a_wedge_gives_basal_area_and_names_what_has_no_stand_equation(estimate, caveats):
    result = estimate("basal_wedge")
    estate = result.estate.iloc[0]
    assert [estate.n_plots, estate.basal_area_m2_ha, estate.agb_t_ha] == pytest.approx([3, 8, 30])
    text = caveats(result)["total", "no_stand_equation"]
    assert "Acacia aneura" in text and "25%" in text


def test_a_borderline_tree_is_half_a_hit(rows):
    read = rows("Station,Species,Wedge factor,Count,Height / 1,x,0.5,12.5,14 / 2,x,0.5,0,")
    assert read["basal_area_m2_ha"].tolist() == [6.25, 0] and "height_m" not in read


@pytest.mark.parametrize(
    ("text", "column", "values"),
    [
        ("Cpt 12: BAF 4 / Point,Species,DBH / 1,x,30", "basal_area_factor", [4]),
        ("plot,BAF (ft2/ac),DBH / 1,20,30", "basal_area_factor", [20 * 0.3048**2 / 0.40468564]),
        ("plot,Expansion factor,DBH / 1,20,30 / 1,100,8", "trees_ha", [20, 100]),
        ("plot,tree,EF,DBH / 1,1,25,30 / 1,2,25,8", "trees_ha", [25, 25]),
        ("plot,tree,TPH,DBH / 1,1,56.6,30 / 1,2,795.5,8", "trees_ha", [56.6, 795.5]),
        ("plot,tree,TPA_UNADJ,DBH / 1,1,6,30", "trees_ha", [6 / 0.40468564]),
        ("DBH class,Stems/ha / 0-10,400 / 10-20,150.5", "trees_ha", [400, 150.5]),
    ],
)
def test_factors_are_read_in_many_wordings(rows, text, column, values):
    assert rows(text)[column].tolist() == pytest.approx(values)


@pytest.mark.parametrize("header", ["Trees/ha", "Stocking (stems/ha)", "Expansion factor"])
def test_a_figure_that_describes_the_plot_or_the_wood_scales_nothing(rows, header):
    assert "trees_ha" not in rows(f"plot,tree,DBH,{header} / 1,1,30,2 / 1,2,8,2 / 2,1,9,1.4")


def test_a_rows_own_factor_scales_it(estimate):
    estate = estimate("plot,Expansion factor,DBH / 1,20,30 / 1,100,10 / 2,20,40").estate
    assert estate["agb_t_ha"][0] == pytest.approx((20 * 90 + 100 * 10 + 20 * 160) / 2 / 1000)


def test_a_factor_beside_an_area_gives_both_totals(estimate, caveats):
    result = estimate("plot,plot_area_ha,BAF,DBH / 1,0.05,4,30")
    assert ("total", "factor_or_area") in caveats(result)
    [question] = result.summary["questions"]
    co2e_per_agb = result.estate["co2e_t_ha"][0] / result.estate["agb_t_ha"][0]
    totals = [choice["value"] / co2e_per_agb for choice in question["choices"]]
    assert totals == pytest.approx([1.8, 4 * T_HA_PER_COUNT])


def test_a_large_factor_and_unnamed_points_are_asked_about(asked, rows):
    text = "Loc,BAF,DBH / n,20,30 / n,20,45 / s,20,60"
    codes, answers = asked(text)
    assert codes == ["factor_unit", "points_not_named"]
    assert rows(text, **answers)["plot"].tolist() == ["n", "n", "s"]


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("Plot,Point,BAF,DBH / a,1,4,30 / a,2,4,45", {"columns": {"plot": "Plot"}}),
        ("Stand,DBH,trees_ha / N,30,50 / N,10,200 / S,35,40 / S,12,300", {}),
    ],
)
def test_figures_per_hectare_of_two_places_are_never_added_quietly(rows, text, answers):
    with pytest.raises(QuestionError):
        rows(text, **answers)


def test_a_reading_that_was_not_taken_cannot_stop_the_run(estimate, monkeypatch):
    monkeypatch.setattr("treemass.inventory.plants.grouping._MOST_COUNTED", 5)
    result = estimate("tree,DBH,Multiplier / 1,30,4 / 2,10,4 / 3,20,2")
    assert result.listed["agb_t"][0] == pytest.approx(0.1 * (900 + 100 + 400) / 1000)
    assert [question["code"] for question in result.summary["questions"]] == ["may_count_plants"]
