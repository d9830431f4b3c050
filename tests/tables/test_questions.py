"""Sheets that used to give a wrong total: each is read rightly, or its advice leads there.

The right totals are those of the same trees in a clean table, under one pinned equation.
"""

import shlex
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import treemass
from treemass.cli.main import app
from treemass.core.answers import answer_of_flags, combined, flags_of
from treemass.errors import InputError
from treemass.pipeline.commands.add import add
from treemass.pipeline.entries.estimate import run_estimate
from treemass.pipeline.entries.request import Request
from treemass.tables.dataset import save_dataset
from treemass.tables.ingest import read_dataset

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::treemass.errors.InputWarning")]


SHEETS = Path(__file__).parents[1] / "cases" / "sheets"


@pytest.fixture(scope="module")
def pinned(tmp_path_factory):
    """Settings under which a stem of D cm weighs D² kg."""
    path = tmp_path_factory.mktemp("equation") / "square.csv"
    path.write_text("equation_id,component,form,x1,a,b\nsquare,agb,power,dbh_cm,1,2\n")
    return {"equations": [path], "equation": "square", "draws": 0, "plot_area_ha": 0.05}


def t_ha(diameters_cm, area_ha):
    return np.sum(np.square(diameters_cm)) / 1000 / area_ha


def typed(flags):
    """Return the answer that a shell and the command would make of some flags."""
    words, given = shlex.split(flags), {}
    for flag, value in zip(words[::2], words[1::2], strict=True):
        given.setdefault(flag[2:], []).append(value)
    return answer_of_flags(**given)


# For each sheet, the totals of its censuses by each choice in turn. The first is the true one.
ASKED = {
    "plots_under_treatment": [[one := t_ha([20, 21, 22, 23], 0.1)], [one, one], [2 * one]],
    "plots_under_stand": [[one := t_ha([30, 40], 0.05)], [one, one], [2 * one]],
    "plot_column_unread": [[one], [one] * 3, [3 * one]],
    "visit_column": [[4, 4.41], [4.205], [8.41]],
    "remeasured_by_age": [
        both := [t_ha([15, 16, 17, 18], 0.1), t_ha([20, 21, 22, 23], 0.1)],
        *([sum(both) / 2], [sum(both)], [sum(both)]),
    ],
    "tally": [[5 * t_ha([15, 25], 0.1)], [t_ha([15, 25], 0.1)]],
    "two_calliper_readings": [
        [t_ha([20, 30, 15, 25, 11, 40], 0.1)],
        both := [
            t_ha([20.2, 30.5, 15.1, 25.3, 11.1, 40.6], 0.1),
            t_ha([19.8, 29.5, 14.9, 24.7, 10.9, 39.4], 0.1),
        ],
        [sum(both)],
    ],
    "millimetres": [[t_ha([1.4, 1.8, 2.5, 3.1, 4.4, 5.8, 7.2, 9.5, 16, 24], 0.01)]],
    "plot_not_surveyed": [[4], [2]],
    "dead_in_a_comment": [[4], [13]],
}
READ = {
    "ditto_marks": t_ha([20, 30], 0.1),
    "forestplots_layout": t_ha([15, 22, 31, 42, 56], 0.05),
    "kobo_layout": t_ha([22.5, 31, 12, 27, 9.5], 0.1),
    "girth_header": t_ha([62.83 / np.pi], 0.1),
    "no_trees_in_plot": 2,
}


@pytest.mark.parametrize("name", ASKED)
def test_each_choice_gives_the_total_of_what_it_says(pinned, name):
    sheet = SHEETS / f"{name}.csv"
    with pytest.raises(InputError) as caught:
        treemass.estimate(sheet, **pinned)
    [question] = caught.value.questions
    for choice, totals in zip(question.choices, ASKED[name], strict=True):
        assert f"answers={choice.answer!r}" in str(caught.value)
        result = treemass.estimate(sheet, answers=typed(choice.flags), **pinned)
        assert result.estate["agb_t_ha"].tolist() == pytest.approx(totals), choice.label


def test_a_reading_that_no_forest_fits_is_not_offered_but_can_be_insisted_on(pinned):
    [[in_mm]] = ASKED["millimetres"]
    result = treemass.estimate(
        SHEETS / "millimetres.csv", answers={"units": {"DBH": "cm"}}, **pinned
    )
    assert result.estate["agb_t_ha"].tolist() == pytest.approx([100 * in_mm])


@pytest.mark.parametrize("name", READ)
def test_a_sheet_is_read_rightly_as_it_stands(pinned, name):
    result = treemass.estimate(SHEETS / f"{name}.csv", **pinned)
    assert result.estate["agb_t_ha"].tolist() == pytest.approx([READ[name]])


def test_skipping_drops_a_bad_height_and_keeps_its_tree(pinned, read):
    result = treemass.estimate(SHEETS / "one_bad_height.csv", skip_bad_rows=True, **pinned)
    assert result.estate["agb_t_ha"][0] == pytest.approx(t_ha([20, 25, 30, 28, 70], 0.05))
    assert result.problems.query("code == 'value_dropped'")["row"].tolist() == [6]
    assert read("dbh,ht\n20,15\n,350\nbig,12\n", skip=True).rows_skipped == 2


@pytest.mark.parametrize("is_stored", [False, True])
def test_a_weak_doubt_gives_both_totals(pinned, source, tmp_path, monkeypatch, is_stored):
    live = "plot,plot_area_ha,dbh_cm,Notes\nA,0.1,20,\n"
    without = run_estimate(Request(source(live), pinned)).estate
    table = source(f"{live}A,0.1,30,killed by fire\n")
    if is_stored:  # as by the workflow, whose project still has the sheet
        monkeypatch.chdir(tmp_path)
        save_dataset(read_dataset(add([table], tmp_path).folder), table := tmp_path / "stored")
    result = run_estimate(Request(table, pinned))
    assert [result.estate["agb_t_ha"][0], without["agb_t_ha"][0]] == pytest.approx([13, 4])
    assert "killed by fire" in str(result.summary["caveats"])
    [question] = result.summary["questions"]
    assert question["code"] == "may_be_dead" and not result.summary["settled"]
    as_read, dead = question["choices"][:2]
    assert dead["answer"] == {"mark_dead": {"Notes": ["killed by fire"]}}
    totals = [result.estate["co2e_t_ha"][0], without["co2e_t_ha"][0]]
    assert [as_read["value"], dead["value"]] == pytest.approx(totals)


MANY_QUESTIONS = """\
Block,Plot,Date,Diameter,Number,Status
N,1,01/02/2020,300,4,alive
N,2,01/02/2020,400,2,RIP
S,1,01/02/2020,350,2,alive
S,2,01/02/2020,250,6,alive
"""


def test_all_questions_come_in_one_run_and_their_answers_add_up(source, refused):
    questions = refused(MANY_QUESTIONS).questions
    assert [each.column for each in questions] == [
        *["Diameter", "Number", "Date", "Block", "Diameter", "Status"]
    ]
    chosen = [each.choices[n] for each, n in zip(questions, [1, 0, 0, 0, 0, 1], strict=True)]
    dataset = read_dataset(source(MANY_QUESTIONS), answers=typed(" ".join(c.flags for c in chosen)))
    assert dataset.rows["d10_cm"].tolist() == [30, 40, 35, 25]
    assert dataset.rows["status"].tolist() == ["live", "dead", "live", "live"]
    assert (len(dataset.plots), dataset.rows["n_plants"].sum()) == (4, 14)


@pytest.mark.parametrize("header", ["a b", "it's", 'D (")', "$HOME", "a=b", "#5", "Ø, cm", "{x"])
def test_any_header_survives_the_shell(header):
    answer = {
        "columns": {"plot": {"from": [header, "b"]}},
        "ignore": [header],
        "units": {header: "mm"},
    }
    assert typed(flags_of(answer)) == answer


def test_answers_about_the_words_of_one_column_add_up():
    first, second = ({"columns": {"status": {"from": "S", "lookup": {w: "dead"}}}} for w in "xy")
    assert combined([first, second])["columns"]["status"]["lookup"] == {"x": "dead", "y": "dead"}


def test_a_mistyped_header_in_an_answer_is_refused(source):
    with pytest.raises(InputError, match="Did you mean `DBH`"):
        read_dataset(source("DBH\n20\n"), answers={"units": {"DHB": "mm"}})


def test_add_writes_the_answers_of_its_prompts(source, tmp_path):
    added = add([source(MANY_QUESTIONS)], tmp_path, ask=lambda question: question.choices[0])
    assert read_dataset(added.folder).rows["dbh_cm"].tolist() == [30, 40, 35, 25]


def test_add_may_be_run_again_with_flags_until_its_draft_is_edited(source, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table, spec = (
        source("Diameter (mm),Crew\n200,a\n"),
        Path("resources/datasets/trees/dataset.yaml"),
    )
    command = ["add", str(table), "--column", "dbh_cm=Diameter (mm)", "--ignore", "Crew"]
    assert CliRunner().invoke(app, command[:2]).exception.args[0].count("--column") > 1
    draft = spec.read_text()
    spec.write_text(f"credit: me\n{draft}")
    assert "exists already" in str(CliRunner().invoke(app, command).exception)
    spec.write_text(draft)
    assert CliRunner().invoke(app, command).exit_code == 0
    dataset = read_dataset(spec)
    assert (dataset.rows["dbh_cm"].tolist(), len(dataset.problems)) == ([20], 0)


@pytest.mark.parametrize("command", ["check", "estimate", "fit"])
def test_each_command_takes_the_flags_and_names_what_it_did_not_read(source, tmp_path, command):
    rows = "".join(f"{10 * d},{0.1 * d**2.4 + d % 3:.1f},a,b\n" for d in range(5, 25))
    words = [
        command,
        str(source(f"Size,agb_kg,Crew,Weather\n{rows}")),
        "--out",
        str(tmp_path / "out"),
    ]
    result = CliRunner().invoke(
        app, [*words, *["--column", "dbh_cm=Size", "--unit", "Size=mm", "--ignore", "Crew"]]
    )
    assert result.exit_code == 0, result.exception
    assert "Weather" in result.output
    assert "Crew" not in result.output


def test_an_ambiguous_name_is_asked_about_and_each_answer_weighs_it_as_that_species(tmp_path):
    def sheet(name):
        path = tmp_path / f"{name}.csv"
        path.write_text(f"Species,DBH (cm)\n{name},30\nEucalyptus crebra,12\n")
        return path

    [question] = read_dataset(sheet("Swamp gum")).questions
    assert (question.code, question.problem.severity) == ("which_species", "warning")
    meanings = ["Eucalyptus ovata", "Eucalyptus regnans"]
    for choice, name in zip(question.choices[1:], meanings, strict=True):
        answered = read_dataset(sheet("Swamp gum"), answers=typed(choice.flags))
        assert answered.rows["species"].tolist() == [name, "Eucalyptus crebra"]
        assert not answered.questions
    [weighed] = treemass.estimate(sheet("Swamp gum"), draws=0).questions
    alone_t = [treemass.estimate(sheet(name), draws=0).listed["co2e_t"][0] for name in meanings]
    assert [choice.value for choice in weighed.choices[1:]] == pytest.approx(alone_t)


def test_a_code_for_an_ambiguous_name_can_be_answered_too(tmp_path):
    (path := tmp_path / "stems.csv").write_text("Code,DBH (cm)\nSG,30\nBG,20\n")
    codes = {
        "columns": {"species": {"from": "Code", "lookup": {"SG": "Swamp gum", "BG": "Bull oak"}}}
    }
    answers = codes
    for _ in range(2):
        question = read_dataset(path, answers=answers).questions[0]
        answers = combined([answers, question.choices[1].answer])
    named = read_dataset(path, answers=answers).rows["species"].tolist()
    assert named == ["Eucalyptus ovata", "Allocasuarina luehmannii"]
    assert not read_dataset(path, answers=codes | {"as_read": "Code"}).questions


def test_a_letter_that_starts_many_genera_is_not_asked_about(tmp_path):
    (path := tmp_path / "stems.csv").write_text("Species,DBH (cm)\nA,30\nE sp,20\nPine,25\n")
    [question] = read_dataset(path).questions
    assert question.code == "which_species" and "`Pine`" in question.text
