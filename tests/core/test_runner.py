"""What stops a run, what warns, and what the user may accept."""

import numpy as np
import pandas as pd
import pytest

from treemass.core.doubts import Doubt, accepting, in_unit
from treemass.core.problems import Problem
from treemass.core.runner import QuestionError, Runner, errors_worded_for, split_lines, table_of
from treemass.errors import InputError, UnsettledError

IN_MM, AS_READ = in_unit("mm", "DBH"), accepting("In cm", "odd")


def doubt(severity, code="odd", **fields):
    return Doubt(Problem(code, severity, f"It is {code}."), "DBH", **fields)


def question(severity, **fields):
    return doubt(severity, choices=[IN_MM], as_read=AS_READ, **fields)


def heard(*doubts, accepted=()):
    runner = Runner(accepted)
    runner.of_file("trees.csv").hear(doubts)
    return runner


def listed(frame, *columns):
    return frame[list(columns)].astype(object).where(frame.notna(), None).values.tolist()


def test_an_error_about_the_table_stops_before_the_next_check_looks():
    def checks():
        yield doubt("error")
        pytest.fail("The checks went on.")

    with pytest.raises(UnsettledError, match=r"trees\.csv") as caught:
        Runner().of_file("trees.csv").hear(checks())
    assert listed(caught.value.problems, "code", "severity", "column") == [["odd", "error", "DBH"]]
    assert not caught.value.questions


def test_a_question_that_stops_offers_the_reading_as_it_stands_last():
    with pytest.raises(QuestionError) as caught:
        heard(question("error"))
    (asked,) = caught.value.questions
    assert (asked.code, asked.file, asked.choices) == ("odd", "trees.csv", [IN_MM, AS_READ])


@pytest.mark.parametrize("slight", [question("warning"), question("error", is_weak=True)])
def test_a_question_that_warns_offers_the_reading_that_was_taken_first(slight):
    runner = heard(slight)
    assert listed(runner.to_frame(), "code", "severity") == [["odd", "warning"]]
    assert [each.choices for each in runner.questions] == [[AS_READ, IN_MM]]


def test_weak_evidence_stops_if_there_is_no_reading_to_go_on_by():
    with pytest.raises(QuestionError):
        heard(doubt("error", choices=[IN_MM], is_weak=True))


@pytest.mark.parametrize("severity", ["error", "warning"])
def test_an_accepted_reading_is_only_noted(severity):
    runner = heard(question(severity), accepted=["odd"])
    assert listed(runner.to_frame(), "code", "severity") == [["odd", "note"]]
    assert not runner.questions


def test_accepting_one_code_does_not_accept_another():
    with pytest.raises(QuestionError):
        heard(question("error"), accepted=["other"])


def test_an_error_with_no_reading_to_go_on_by_cannot_be_accepted():
    with pytest.raises(UnsettledError):
        heard(doubt("error"), accepted=["odd"])


@pytest.mark.parametrize("severity", ["warning", "note"])
def test_a_doubt_without_choices_is_listed_and_is_no_question(severity):
    runner = heard(doubt(severity, effect=0.25))
    assert listed(runner.to_frame(), "row", "severity", "effect") == [[None, severity, 0.25]]
    assert not runner.questions


def test_a_doubt_of_no_rows_is_not_heard():
    runner = heard(question("error", rows=np.empty(0, np.int64)))
    assert runner.to_frame().empty and not runner.questions


def test_an_error_in_rows_refuses_only_those_rows_of_that_file():
    runner = Runner()
    first, second = runner.of_file("a.csv"), runner.of_file("b.csv")
    second.hear(doubt("error", rows=np.array([7, 3, 7]), value=["x", "y", "x"]))
    first.hear([doubt("warning", rows=np.array([3])), doubt("error", rows=np.array([5]))])
    files, rows = split_lines(runner.bad_lines())
    assert (list(files), list(rows)) == ([0, 1, 1], [5, 3, 7])
    assert listed(runner.in_file_order(), "file", "row", "value", "severity") == [
        ["a.csv", 3, None, "warning"],
        ["a.csv", 5, None, "error"],
        ["b.csv", 3, "y", "error"],
        ["b.csv", 7, "x", "error"],
    ]


def test_a_question_goes_with_its_refused_rows_and_is_asked_once():
    runner = heard(*(question("error", rows=np.array([row])) for row in (2, 900)))
    assert list(runner.bad_lines()) == [2, 900]
    assert [each.choices for each in runner.questions] == [[IN_MM, AS_READ]]


def test_accepted_rows_are_not_refused():
    runner = heard(question("error", rows=np.array([2])), accepted=["odd"])
    assert not len(runner.bad_lines())


def test_a_refused_row_is_not_warned_of_too():
    runner = heard(doubt("warning", "large", rows=np.array([2, 3])), doubt("error", rows=np.r_[2]))
    assert listed(runner.in_file_order(), "row", "code") == [[2, "odd"], [3, "large"]]


def test_an_error_in_rows_that_were_already_read_stops_the_run():
    rows = pd.DataFrame({"file": "trees.csv", "row": [4, 9], "DBH": [1.5, 2.5]})
    warned = table_of([doubt("warning", rows=rows)])
    assert listed(warned, "row", "value") == [[4, "1.5"], [9, "2.5"]]
    with pytest.raises(InputError) as caught:
        table_of([doubt("error", rows=rows)])
    assert listed(caught.value.problems, "row", "severity") == [[4, "error"], [9, "error"]]


def test_every_error_is_listed_but_warnings_past_a_limit_are_counted(monkeypatch):
    monkeypatch.setattr("treemass.core.limits.MAX_LISTED_WARNINGS", 3)
    warnings = [doubt("warning", "large", rows=np.arange(at, at + 5)) for at in (10, 15)]
    frame = heard(*warnings, doubt("error", rows=np.arange(2, 8))).to_frame()
    assert list(frame["row"].dropna()) == [10, 11, 12, 2, 3, 4, 5, 6, 7]
    (counted,) = frame.loc[frame["row"].isna(), "message"]
    assert counted.startswith("7 ")


def test_too_many_errors_stop_the_reading(monkeypatch):
    monkeypatch.setattr("treemass.core.limits.MAX_ERRORS", 3)
    runner = heard(doubt("error", rows=np.array([2, 3, 4])))
    with pytest.raises(InputError) as caught:
        runner.hear(doubt("error", rows=np.array([5])))
    assert list(caught.value.problems["row"]) == [2, 3, 4, 5]


@pytest.mark.parametrize(
    ("front", "typed"),
    [
        ("command", "--unit DBH=mm"),
        ("workflow", "units: {DBH: mm}"),
        ("python", "answers={'units': {'DBH': 'mm'}}"),
    ],
)
def test_each_front_is_told_how_to_answer_in_its_own_terms(front, typed):
    with pytest.raises(QuestionError) as caught, errors_worded_for(front):
        heard(question("error"))
    assert typed in str(caught.value)
