"""Field sheets give the right total, by the answers that their owners would choose.

The sheets in `cases/layouts` are invented and model-written. Each total was worked out
independently, from the trees that the sheet was made from, with a plant weighing 0.5 ΣDBH² kg.
"""

from pathlib import Path

import pandas as pd
import pytest

import treemass
from treemass.core.answers import answer_of_flags, combined
from treemass.tables.ingest import read_dataset

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::treemass.errors.InputWarning")]

SHEETS = Path(__file__).parents[1] / "cases" / "layouts"
HALF = pd.DataFrame([{"equation_id": "half", "form": "power", "a": 0.5, "b": 2, "x1": "dbh_cm"}])


def answers_asked_for(path, owners):
    """Return those of the owner's answers that are offered. Every question must offer one."""
    answers = {}
    for _ in range(4):
        try:
            questions = read_dataset(path, answers=answers).questions
        except treemass.InputError as error:
            questions = error.questions
        chosen = [
            next((c.answer for c in q.choices if c.answer in owners), None) for q in questions
        ]
        assert all(chosen), questions
        if not chosen:
            break
        answers = combined([answers, *chosen])
    return answers


def columns(**origins):
    return {"columns": origins}


def dead(header, *cells):
    return {"mark_dead": {header: list(cells)}}


def totals(path, area_ha, answers):
    result = treemass.estimate(
        path, equations=HALF, equation="half", draws=0, plot_area_ha=area_ha, answers=answers
    )
    per_ha = result.estate["agb_t_ha"].dropna()
    return (per_ha if len(per_ha) else result.listed["agb_t"]).tolist()


BY_YEAR = {"2018": "DBH18", "2021": "DBH21", "2024": "DBH24"}
SUBPLOT_AREA = "Subplot area (m2)"
IN_BRACKETS = {f"({size})": size for size in ("26.7", "14.3", "16.6", "17.2", "26.1")}


@pytest.mark.parametrize(
    ("name", "area_ha", "owners", "expected"),
    [
        (
            "years_in_two_digits.csv",
            0.05,
            [
                columns(dbh_cm={"censuses": BY_YEAR}),
                {"missing": ["dead"]},
                {"missing": ["thinned"]},
            ],
            [24.893, 32.712, 36.712],
        ),
        (
            "status_codes.csv",
            0.1,
            [{"dates": "day_first"}, dead("Stat", "D", "F", "M")],
            [42.545, 33.192],
        ),
        ("wedge_in_title.xlsx", None, [{"leave_out": {"In/Out": ["Out"]}}], [76.394]),
        ("live_and_dead_tallies.csv", 0.1, [columns(n_plants="No. live")], [78.458]),
        (
            "stems_under_one_header.xlsx",
            0.02,
            [columns(dbh_cm={"stems": ["Stem DBH (cm)", "#5", "#6", "#7"]})],
            [40.6],
        ),
        (
            "nested_subplots.csv",
            None,
            [
                columns(plot="Plot", size_class="Subplot"),
                columns(plot_area_ha={"from": SUBPLOT_AREA}, size_class=SUBPLOT_AREA),
            ],
            [139.441],
        ),
        ("plot_averages.xlsx", 0.04, [], [84.767]),
        (
            "radius_above_header.xlsx",
            None,
            [{"sheet": ["Plot 1", "Plot 2", "Plot 3"]} | columns(plot={"name_of": "sheet"})],
            [67.19],
        ),
        (
            "app_choices.csv",
            None,
            [dead("trees/condition", "dead_fallen", "dead_standing")],
            [61.256],
        ),
        ("ticked_as_cut.xlsx", 0.05, [{"leave_out": {"Cut": ["x"]}}], [65.412]),
        (
            "stems_with_slashes.csv",
            None,
            [
                columns(n_plants="Qty"),
                columns(dbh_cm={"stems": ["DBH (cm)"]}),
                dead("Condition", "Dead"),
                dead("Condition", "Stump"),
            ],
            [44.587],
        ),
        ("years_over_headers.xlsx", 0.05, [], [90.049, 92.38]),
        (
            "plots_as_headings.csv",
            0.05,
            [columns(c130_cm="Circ. (m)"), columns(plot={"name_of": "heading"})],
            [46.204],
        ),
        (
            "dead_in_brackets.csv",
            0.04,
            [
                columns(dbh_cm={"from": "DBH (cm)", "lookup": IN_BRACKETS})
                | dead("DBH (cm)", *IN_BRACKETS)
            ],
            [57.92],
        ),
    ],
)
def test_the_owners_answers_give_the_right_total(name, area_ha, owners, expected):
    answers = answers_asked_for(SHEETS / name, owners)
    assert totals(SHEETS / name, area_ha, answers) == pytest.approx(expected, abs=1e-3)


def test_the_advice_on_a_sheet_of_plots_brings_their_sides_and_the_empty_one():
    path, marked = SHEETS / "sheet_of_plots.xlsx", dead("L/D", "D")
    [question] = read_dataset(path, answers=marked).questions
    assert '--answer plots="{sheet: Plots}"' in [choice.flags for choice in question.choices]
    answers = marked | answer_of_flags(answer=["plots={sheet: Plots}"])
    assert totals(path, None, answers) == pytest.approx([13.739])


def test_tables_side_by_side_are_not_offered_as_stems(refused):
    error = refused("Tree,DBH,,Tree,DBH\n1,10,,1,30\n2,12,,2,25\n")
    assert error.problems["code"].tolist() == ["tables_side_by_side"]
    assert not error.questions


def test_a_plant_marked_dead_was_alive_at_the_censuses_before(read):
    rows = read("tree,DBH 2018,DBH 2021,Notes\n1,10,11,dead\n", "mark_dead: {Notes: dead}").rows
    assert rows["status"].eq("dead").tolist() == [False, True]


def test_dead_as_a_missing_diameter_is_still_a_status(read):
    rows = read("dbh,status\n10,live\n12,dead\ndead,dead\n", "missing: dead").rows
    assert rows["status"].tolist() == ["live", "dead", "dead"]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("Plot 1", "Plot 2", [("rows_under_headings", "error")]),
        ("Top paddock", "Creek flat", [("rows_under_headings", "warning")]),
        ("Spring 2019", "Spring 2023", [("rows_under_headings", "warning")]),
        ("Plot 1", "stopped here for lunch", []),
        ("", "stopped here for lunch", []),
    ],
)
def test_headings_between_the_rows_are_asked_of(doubts, first, second, expected):
    table = f"tree,species,dbh_cm\n{first},,\n1,Acacia,10\n2,Acacia,12\n{second},,\n3,Acacia,11\n"
    assert doubts(table) == expected


@pytest.mark.usefixtures("small_chunks")
def test_a_heading_holds_across_chunks(read):
    table = "species,dbh_cm\n" + "".join(f"Plot {n},\n" + "Acacia,10\n" * 900 for n in (1, 2, 1))
    dataset = read(table, "columns: {plot: {name_of: heading}}")
    assert dataset.rows["plot"].value_counts().to_dict() == {"Plot 1": 1800, "Plot 2": 900}
    assert "heading_recurs" in dataset.problems["code"].tolist()


def test_a_heading_in_place_of_a_species_is_asked_of(doubts):
    table = "".join(f"Transect {name},\nspecies,dbh_cm\nAcacia dealbata,10\n" for name in "AB")
    assert doubts(table) == [("rows_under_headings", "error")]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("NORTH GULLY", "RIDGE TOP", [("rows_under_headings", "error")]),
        ("North gully", "Ridge top", [("rows_under_headings", "warning")]),
        ("Acacia dealbata", "Corymbia maculata", []),
        ("Corymbia maculata", "Acacia dealbata", []),
    ],
)
def test_a_place_among_the_species_is_told_from_an_unmeasured_plant(
    doubts, read, first, second, expected
):
    table = "species,dbh_cm\n"
    table += "".join(f"{name},\n" + "Acacia dealbata,10\n" * 3 for name in (first, second))
    assert doubts(table) == expected
    if expected:
        rows = read(table, "columns: {plot: {name_of: heading}}").rows
        assert rows["plot"].tolist() == [first] * 3 + [second] * 3


def test_an_area_in_a_heading_is_offered_with_its_plot(source, refused):
    table = "species,dbh_cm\nPlot 1 (0.05 ha),\nAcacia,10\nPlot 2 - 400 m2,\nAcacia,12\n"
    [question] = refused(table).questions
    rows = read_dataset(source(table), answers=question.choices[0].answer).rows
    assert rows["plot_area_ha"].tolist() == pytest.approx([0.05, 0.04])


def test_a_heading_of_dead_trees_is_warned_of(read):
    problems = read("tree,species,dbh_cm\n1,Acacia,10\nDead trees,,\n2,Acacia,12\n").problems
    assert problems.query("code == 'heading_of_dead'")["row"].tolist() == [3]
