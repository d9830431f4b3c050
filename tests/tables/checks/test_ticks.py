"""A tick on a few plants is warned of, unless its header plainly names no fate."""

import pytest
import yaml

pytestmark = pytest.mark.slow


def sheet(header, tick, other="", n_others=4):
    return f"species,dbh_cm,{header}\n" + f"a,10,{other}\n" * n_others + f"a,20,{tick}\n"


@pytest.mark.parametrize(
    ("header", "tick", "other"),
    [
        ("Taken for firewood", "yes", ""),
        ("Sold", "Y", "N"),
        ("Lost in flood", "✓", "-"),
        ("Chipped", "1", "0"),
        ("Poisoned", "TRUE", "FALSE"),
    ],
)
def test_a_rare_tick_is_warned_of_and_each_answer_settles_it(read, header, tick, other):
    table = sheet(header, tick, other)
    [question] = read(table).questions
    assert (question.code, question.problem.severity) == ("may_be_dead", "warning")
    live, dead, gone = (read(table, yaml.safe_dump(c.answer)) for c in question.choices)
    assert not (live.questions or dead.questions or gone.questions)
    assert len(live.rows) == 5
    assert dead.rows.query("status == 'dead'")["dbh_cm"].tolist() == [20]
    assert gone.rows["dbh_cm"].tolist() == [10] * 4


@pytest.mark.usefixtures("small_chunks")
def test_ticks_are_judged_over_the_whole_table(doubts):
    table = sheet("Sold", "1", n_others=2000)
    assert doubts(table) == [("may_be_dead", "warning")]
    assert doubts(table + "a,10,7\n") == []
    assert doubts(table + "a,10,1\n" * 2000) == []


@pytest.mark.parametrize(
    "header", ["Hollows", "In flower?", "Photo taken", "Mistletoe", "Tagged", "Forked", "FireScar"]
)
def test_a_tick_that_names_no_fate_passes(doubts, header):
    assert doubts(sheet(header, "x")) == []


def test_a_tick_on_a_plant_that_is_stated_to_be_alive_passes(doubts):
    rows = "live,10,\n" * 4 + "{},20,Y\n"
    assert doubts("status,dbh_cm,Zzz\n" + rows.format("live")) == []
    assert doubts("status,dbh_cm,Zzz\n" + rows.format("")) == [("may_be_dead", "warning")]
