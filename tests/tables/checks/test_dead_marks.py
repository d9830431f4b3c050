"""A dead plant never counts as live without a word, wherever the table says that it is dead."""

import pytest

pytestmark = pytest.mark.slow


def rows_of(problems, severity):
    return problems.loc[problems["severity"] == severity, "row"].dropna().tolist()


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.parametrize(
    ("header", "live", "dead"),
    [
        ("Health", "good", "Dead"),
        ("Condition", "2", "Standing dead"),
        ("L/D", "L", "D"),
        ("Dead (Y/N)", "N", "Y"),
        ("Mortality", "0", "1"),
        ("Tree alive?", "yes", "no"),
        ("Notes", "", "dead"),
        ("Comments", "dead top", '"leaning, dead"'),
        ("Kind", "beside a dead tree", "Stag"),
        ("Alive", "x", ""),
    ],
)
def test_a_mark_in_any_row_is_an_error(read, refused, header, live, dead):
    many = f"a,10,{live}\n" * 2000
    table = f"species,dbh_cm,{header}\n{many}a,20,{dead}\n{many}"
    error = refused(table)
    assert rows_of(error.problems, "error") == [2002]
    [question] = error.questions
    assert (question.code, question.column) == (
        "seems_dead" if dead else "not_marked_alive",
        header,
    )
    assert len(read(table, f"ignore: [{header!r}]").rows) == 4001


def test_the_lines_that_the_messages_give_settle_it(read):
    yaml = "columns:\n  status: {from: Mortality, lookup: {1: dead, 0: live}}"
    assert read("dbh,Mortality\n5,1\n6,0\n", yaml).rows["status"].tolist() == ["dead", "live"]
    yaml = 'columns:\n  status: {from: Alive, lookup: {x: live, "": dead}}'
    assert read("sp,dbh,Alive\na,5,\na,6,x\n", yaml).rows["status"].tolist() == ["dead", "live"]


def test_a_mark_is_held_against_the_status(read):
    dataset = read("status,dbh_cm,Notes\ndead,5,dead\nlive,6,dead\n,7,dead\nlive,8,\n", skip=True)
    assert dataset.problems.query("severity == 'warning'")["code"].tolist() == ["may_be_dead"]
    assert rows_of(dataset.problems, "error") == [4]


@pytest.mark.parametrize(
    "table",
    [
        "species,dbh_cm,Dead branches\na,5,1\n",
        "species,dbh_cm,Crown class\na,5,D\n",
        "species,dbh_cm,Common name\na,5,Dead finish\n",
        "plot,dbh_cm,Alive\nA,5,y\nB,,\n",
        "species,dbh_cm,Notes\na,5,\nTotal,5,dead\n",
    ],
)
def test_what_only_resembles_a_mark_passes(read, table):
    assert len(read(table).rows) == 1


@pytest.mark.parametrize(
    ("header", "cell", "severity"),
    [
        ("Comments", "Tree is dead", "error"),
        ("Obs", "leaning. Died 2019", "error"),
        ("Remarks", "killed by fire", "warning"),
        ("Notes", "looks dead from drought", "warning"),
        ("Vigour (0=dead)", "0", "error"),
        ("Notes", "just outside the plot", "warning"),
        ("Code", "DS", "warning"),
        ("Other", "D", "warning"),
        ("Notes", "half dead", None),
        ("Notes", "large dead limb", None),
        ("Notes", "growing from an old stump", None),
        ("Flowering", "x", None),
    ],
)
def test_a_mark_on_a_few_plants_is_asked_of_by_its_strength(doubts, header, cell, severity):
    found = doubts(f"species,dbh_cm,{header}\na,10,\na,20,{cell}\na,30,\n")
    assert [each for _, each in found] == [severity] * bool(severity)


@pytest.mark.parametrize(
    ("cells", "is_asked"),
    [
        ("logged,logged,intact,intact", False),
        ("logged,,intact,", False),
        ("logged,intact,intact,intact", True),
        ("logged,,,", True),
        (",,logged,logged", True),
        ("killed,killed,intact,intact", True),
    ],
)
def test_what_was_done_to_whole_plots_is_no_fate_of_their_plants(doubts, cells, is_asked):
    rows = (f"{plot},20,{cell}\n" for plot, cell in zip("AABB", cells.split(","), strict=True))
    assert doubts("plot,dbh_cm,Zzz\n" + "".join(rows)) == [("may_be_dead", "warning")] * is_asked
