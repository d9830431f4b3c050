"""A plot that was not visited never counts as 0 t/ha without a word, nor an empty one as missed."""

import pytest

from treemass.tables.ingest import read_dataset

pytestmark = pytest.mark.slow

UNVISITED = "plot_may_be_unvisited"


@pytest.mark.parametrize(
    ("header", "usual", "cell", "found"),
    [
        ("Zzz", "", "No access", [(UNVISITED, "error")]),
        ("Comments", "leaning", "couldn't locate peg", [(UNVISITED, "error")]),
        ("Surveyed?", "Y", "N", [(UNVISITED, "error")]),
        ("Zzz", "", "bull in paddock", [(UNVISITED, "warning")]),
        ("Notes", "", "no trees in plot", []),
        ("Notes", "", "bare ground", []),
        ("Observer", "JB", "KL", []),
    ],
)
def test_what_is_said_of_a_plot_without_plants(doubts, header, usual, cell, found):
    assert doubts(f"plot,plot_area_ha,dbh,{header}\nA,0.1,20,{usual}\nB,0.1,,{cell}\n") == found


@pytest.mark.parametrize("words", ["Nil trees", "No live stems > 5 cm", "plot empty", "NONE"])
def test_words_for_an_empty_plot(read, words):
    dataset = read(f"plot,plot_area_ha,species,dbh\nA,0.1,a,20\nB,0.1,{words},\n")
    assert (len(dataset.rows), len(dataset.plots)) == (1, 2)


def test_other_words_in_place_of_a_species(doubts):
    table = "plot,plot_area_ha,species,dbh\nA,0.1,a,20\nB,0.1,grass only,\n"
    assert doubts(table) == [("plot_may_be_empty", "warning")]


@pytest.mark.parametrize(
    ("stems", "plots"),
    [
        ("plot,dbh\nA,20\n", "plot,plot_area_ha,Notes\nA,0.1,\nB,0.1,not visited\nC,0.1,\n"),
        ("plot,dbh,Notes\nA,20,\nB,,not visited\n", "plot,plot_area_ha\nA,0.1\nB,0.1\nC,0.1\n"),
    ],
)
def test_a_plot_that_is_left_out_leaves_the_table_of_plots_too(source, refused, stems, plots):
    [question] = refused(stems, "plots: plots.csv", plots=plots).questions
    folder = source(stems, "plots: plots.csv", plots=plots)
    kept = [read_dataset(folder, answers=each.answer).plots["plot"] for each in question.choices]
    assert list(map(list, kept)) == [["A", "C"], ["A", "B", "C"]]
