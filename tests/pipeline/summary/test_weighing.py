"""Doubts weighed by what they would do. A plant weighs DBH² / 2 kg, so totals are summed here."""

import numpy as np
import pandas as pd
import pytest

import treemass
from treemass.tables import sampling

pytestmark = pytest.mark.filterwarnings("ignore::treemass.InputWarning")

DBH_CM = np.tile([12.0, 15, 18, 21, 24, 27, 30, 33, 36, 39], 4)
PLOTS = np.repeat(list("ABCD"), 10)


@pytest.fixture
def estimate(tmp_path):
    (own := tmp_path / "own.csv").write_text("equation_id,form,a,b,x1\nmine,power,0.5,2,dbh_cm\n")

    def run(table, title="", **options):
        (sheet := tmp_path / "sheet.csv").write_text(title + table.to_csv(index=False))
        return treemass.estimate(sheet, equations=own, equation="mine", draws=0, **options)

    return run


def stems(**extra):
    columns = {"plot": PLOTS, "plot_area_ha": 0.1, "species": "Eucalyptus crebra", "dbh_cm": DBH_CM}
    return pd.DataFrame(columns | extra)


def marked(rows):
    return np.where(np.isin(np.arange(len(DBH_CM)), rows), "x", "")


def share_of_mass(rows):
    return (DBH_CM[rows] ** 2).sum() / (DBH_CM**2).sum()


@pytest.mark.parametrize(("rows", "settled"), [([0, 1, 2], True), ([9, 19, 29], False)])
def test_a_rival_reading_unsettles_a_result_only_if_it_moves_it_by_a_tenth(estimate, rows, settled):
    assert (share_of_mass(rows) < 0.1) == settled
    result = estimate(stems(Flag=marked(rows)))
    [question] = result.questions
    assert (question.code, result.settled) == ("may_be_dead", settled)
    assert question.effect == pytest.approx(share_of_mass(rows), abs=0.01)  # roots are not DBH²
    assert result.summary["headline"].startswith("Unsettled") is not settled


def test_a_choice_gives_the_total_that_it_showed(estimate):
    table = stems(Flag=marked([9, 19, 29]))
    for choice in estimate(table).questions[0].choices:
        answered = estimate(table, answers=choice.answer)
        assert answered.settled and not answered.questions
        assert answered.estate["co2e_t_ha"].item() == pytest.approx(choice.value)


def test_girths_in_a_title_give_a_rival_that_is_lighter_by_pi_squared(estimate):
    [question] = estimate(stems(), "All sizes are girths\n").questions
    answered = estimate(stems(), "All sizes are girths\n", answers=question.choices[1].answer)
    expected_t_ha = ((DBH_CM / np.pi) ** 2).sum() / 2 / 1000 / 0.4
    assert answered.estate["agb_t_ha"].item() == pytest.approx(expected_t_ha)


def test_strict_refuses_an_unsettled_result_and_no_other(estimate):
    assert estimate(stems(Flag=marked([0, 1, 2])), strict=True).settled
    with pytest.raises(treemass.InputError) as refusal:
        estimate(stems(Flag=marked([9, 19, 29])), strict=True)
    assert [question.code for question in refusal.value.questions] == ["may_be_dead"]


def test_a_doubt_that_moves_only_the_change_unsettles(estimate):
    first, later = stems(census=2015), stems(census=2020).assign(dbh_cm=DBH_CM + 0.5)
    table = pd.concat([first.assign(Flag=""), later.assign(Flag=marked([9]))])
    growth, marked_cm2 = ((DBH_CM + 0.5) ** 2 - DBH_CM**2).sum(), (DBH_CM[9] + 0.5) ** 2
    assert share_of_mass([9]) < 0.1 < marked_cm2 / growth
    assert not estimate(table).settled


def test_a_choice_that_no_forest_fits_is_not_offered(estimate):
    table = stems().drop(columns="dbh_cm").assign(DBH=DBH_CM * 10, plot_area_ha=0.01)
    assert (np.pi * (DBH_CM[:10] / 20) ** 2).sum() / 0.01 > 4000  # m² a hectare, if they are cm
    with pytest.raises(treemass.InputError) as refusal:
        estimate(table)
    [question] = refusal.value.questions
    assert [choice.answer for choice in question.choices] == [{"units": {"DBH": "mm"}}]


def test_a_large_table_is_tried_on_whole_plots(estimate, monkeypatch):
    monkeypatch.setattr(sampling, "MOST_ROWS", 1000)
    monkeypatch.setattr(sampling, "_SAMPLED_ROWS", 1000)
    one = stems(Flag=marked([8, 9, 18, 19, 28, 29, 38, 39]))
    table = pd.concat([one.assign(plot=one["plot"] + str(n)) for n in range(100)])
    result = estimate(table)
    taken, dead = result.questions[0].choices[:2]
    assert "sample" in dead.counts and not result.settled
    assert taken.value == pytest.approx(result.estate["co2e_t_ha"].item())
    # The plots are all alike, so only a sample that split some would miss the true figure.
    truth = estimate(table, answers=dead.answer).estate["co2e_t_ha"].item()
    assert dead.value == pytest.approx(truth)


@pytest.mark.parametrize("first", [0, 30, 60])
def test_a_doubt_about_a_few_whole_plots_is_not_lost_in_a_sample(estimate, monkeypatch, first):
    monkeypatch.setattr(sampling, "MOST_ROWS", 1000)
    monkeypatch.setattr(sampling, "_SAMPLED_ROWS", 1000)
    blocks = [stems(Notes="possibly dead" if 0 <= n - first < 12 else "") for n in range(100)]
    table = pd.concat(each.assign(plot=each["plot"] + str(n)) for n, each in enumerate(blocks))
    result = estimate(table)
    assert (result.settled, result.questions[0].effect) == (False, pytest.approx(0.12))


def test_a_doubt_about_the_dead_alone_stays_a_question(estimate):
    result = estimate(stems(status="dead"), "All sizes are girths\n")
    assert [question.code for question in result.questions] == ["remark_on_girth"]


def test_only_plants_that_the_total_lacks_are_said_to_be_left_out():
    by_height = stems(height_m=8.0).assign(dbh_cm=np.where(DBH_CM < 20, np.nan, DBH_CM))
    assert treemass.estimate(by_height, draws=0).summary["left_out"] == ""
    one_area = stems().assign(plot_area_ha=np.where(PLOTS == "A", 0.1, np.nan))
    assert "3 whole plots" in treemass.estimate(one_area, draws=0).summary["left_out"]


def test_cautions_are_in_order_of_effect_and_name_the_heaviest_row(estimate):
    remarks = np.where(np.isin(np.arange(40), [0, 9]), "half plot only", "")
    cautions = estimate(stems(Notes=remarks, Flag=marked([1]))).summary["caveats"]
    assert [each["code"] for each in cautions] == ["remark_on_subsample", "may_be_dead"]
    assert cautions[0]["row"] == 9 + 2
    assert cautions[0]["effect"] == pytest.approx(share_of_mass([0, 9]), abs=1e-5)


def test_rows_that_are_left_out_are_counted_as_plants(estimate):
    tags = np.arange(40) // 2  # each plant has two stems
    table = stems(tree=tags, Use=np.where(tags < 3, "skip", ""))
    summary = estimate(table, answers={"leave_out": {"Use": ["skip"]}}).summary
    assert summary["n_plants_left_out"] == 3
    assert "3 measured plants" in summary["left_out"]


@pytest.mark.parametrize(
    ("title", "code", "factor"),
    [("Sizes in mm", "unit_in_title", 10), ("All sizes are girths", "remark_on_girth", np.pi)],
)
def test_a_fit_is_unsettled_by_a_reading_that_moves_its_predictions(tmp_path, title, code, factor):
    trees = pd.DataFrame({"DBH": DBH_CM, "agb_kg": DBH_CM**2 / 2 * np.tile([0.9, 1.1], 20)})
    (sheet := tmp_path / "felled.csv").write_text(f"{title}\n" + trees.to_csv(index=False))
    result = treemass.fit(sheet)
    [question] = result.questions
    assert (question.code, result.settled) == (code, False)
    slope = np.polyfit(np.log(trees["DBH"]), np.log(trees["agb_kg"]), 1)[0]
    ratio = question.choices[1].value / question.choices[0].value
    assert abs(np.log(ratio)) == pytest.approx(slope * np.log(factor))
    with pytest.raises(treemass.InputError):
        treemass.fit(sheet, strict=True)


@pytest.mark.parametrize("use", ["equations", "calibrate"])
def test_an_estimate_that_rests_on_an_unsettled_harvest_is_unsettled(tmp_path, use):
    trees = pd.DataFrame({"DBH": DBH_CM, "agb_kg": DBH_CM**2 / 2 * np.tile([0.9, 1.1], 20)})
    trees["species"] = "Eucalyptus crebra"
    for title, settled in (("Sizes in mm", False), ("Felled in May", True)):
        (sheet := tmp_path / "felled.csv").write_text(f"{title}\n{trees.to_csv(index=False)}")
        source = treemass.fit(sheet) if use == "equations" else sheet
        result = treemass.estimate(stems(), draws=0, **{use: source})
        assert result.settled == settled
        assert ("harvest_unsettled" in result.problems["code"].tolist()) != settled


def test_a_mistyped_code_is_not_accepted_in_silence(estimate):
    with pytest.raises(treemass.InputError, match="remark_on_grith"):
        estimate(stems(), answers={"accept": "remark_on_grith"})


@pytest.mark.parametrize("redistribute", [True, False])
def test_a_caution_gives_a_plants_size_only_if_the_rows_may_be_passed_on(redistribute):
    table = stems().assign(dbh_cm=[*DBH_CM[:-1], 325.7])
    result = treemass.estimate(table, draws=0, answers={"redistribute": redistribute})
    assert result.summary["caveats"][0]["row"] == 41
    assert ("325.7" in str(result.summary) + result.problems["message"].sum()) == redistribute
