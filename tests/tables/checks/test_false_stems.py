"""Rows are joined as the stems of one plant only where they look like stems."""

import pytest

from treemass.tables.ingest import read_dataset


@pytest.mark.parametrize(
    ("table", "found"),
    [
        ("D1,D2,POM\n20,21,1.3\n31,30,1.3\n12,12.5,1.3\n", [("nearly_equal_stems", "error")]),
        ("dbh1,dbh2\n10,12\n20,23\n30,34\n15,18\n25,29\n", [("nearly_equal_stems", "error")]),
        ("dbh1,dbh2\n20,11\n31,30\n12,5\n18,\n", []),
        ("tree,dbh\n1,20\n0,5\n2,31\n0,6\n3,9\n", [("shared_tag", "error")]),
        ("tree,dbh\n101,20\nnew,5\nnew,7\n102,31\n", [("shared_tag", "error")]),
        ("tree,dbh\n0,20\n0,5\n1,31\n1,6\n2,9\n", []),
        ("tree,species,dbh\n1,a,20\n,,12\n2,a,31\n", [("untagged_stem", "warning")]),
        ("tree,species,dbh\n1,a,20\n,a,12\n2,a,31\n", []),
    ],
)
def test_what_is_asked(doubts, table, found):
    assert doubts(table) == found


def test_two_readings_on_rows_of_their_own_are_warned_of(read):
    problems = read("tree,dbh_cm\n1,20\n1,21\n2,31\n2,30\n3,12\n3,12.5\n").problems
    assert problems["code"].tolist() == ["nearly_equal_stems"]


def test_a_mean_passes_over_a_blank(source):
    answers = {"columns": {"dbh_cm": {"mean": ["a", "b"]}}}
    rows = read_dataset(source("a,b\n20,22\n30,\n"), answers=answers).rows
    assert rows["dbh_cm"].tolist() == [21, 30]


def test_words_for_no_tag_join_no_plants(read):
    rows = read("tree,dbh\n1,20\nNo tag,5\nuntagged,6\nNo tag,7\n").rows
    assert rows["tree"].count() == 1


@pytest.mark.usefixtures("small_chunks")
@pytest.mark.parametrize("mark", ["''", "〃", "ditto", "As above"])
def test_a_ditto_mark_is_the_cell_above(read, mark):
    below = f"{mark},{mark},{mark},10\n" * 600
    dataset = read(f"plot,plot_area_ha,species,dbh\nA,0.1,a,10\n{below}B,0.2,b,10\n{below}")
    assert dataset.plots.to_numpy().tolist() == [["A", 0.1], ["B", 0.2]]
    assert dataset.rows["species"].value_counts().tolist() == [601, 601]


@pytest.mark.parametrize(
    ("n_forks", "n_equal", "n_pasted", "severity"),
    [
        (30, 3, 0, "note"),
        (2, 1, 0, "warning"),
        (30, 15, 0, "warning"),
        (30, 0, 3, "warning"),
    ],
)
def test_a_few_equal_stems_among_many_forks_are_only_noted(
    read, n_forks, n_equal, n_pasted, severity
):
    seconds = [20] * n_equal + [8] * (n_forks - n_equal)
    rows = [f"{tag},{cm}\n" for tag, second in enumerate(seconds, 1) for cm in (20, second)]
    problems = read("tree,dbh_cm\n" + "".join(rows + rows[:n_pasted])).problems
    assert set(problems.query("code == 'same_tag_and_size'")["severity"]) == {severity}


@pytest.mark.parametrize(
    ("again", "is_asked"),
    [
        ([1, 2, 3, 4, 5], True),
        ([4, 1, 5, 3, 2], False),
        ([1, 2], False),
        ([4, 1, 9, 5, 8, 3, 7, 2, 6], True),
    ],
)
def test_tags_that_recur_in_their_first_order_or_nearly_all(doubts, again, is_asked):
    rows = [f"{tag},30\n" for tag in range(1, 11)] + [f"{tag},9\n" for tag in again]
    assert doubts("tree,dbh_cm\n" + "".join(rows)) == [("tags_repeat", "warning")] * is_asked
