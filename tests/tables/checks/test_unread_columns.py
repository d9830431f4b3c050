"""Unread numbers that may be a count or a size."""

import pytest


@pytest.mark.parametrize(
    ("header", "values", "is_asked"),
    [
        ("No.", "3 1 7", True),
        ("#", "3 1 7", True),
        ("How many", "3 1 7", True),
        ("nTrees", "3 1 7", True),
        ("No. of stems in class", "3 1 7", True),
        ("Sampling weight", "2 2 4", True),
        ("No.", "1 2 3", False),
        ("No.", "4 1 6 3 5 2", False),
        ("No.", "4 1 1 3 1 2", True),
        ("Number", "4411 3120 877", False),
        ("Count", "1 1 1", False),
        ("Photo number", "3 1 7", False),
        ("No. hollows", "3 1 7", False),
    ],
)
def test_what_may_count_plants(doubts, header, values, is_asked):
    rows = "".join(f"a,20,{value}\n" for value in values.split())
    assert doubts(f"species,dbh,{header}\n{rows}") == [("may_count_plants", "error")] * is_asked


@pytest.mark.parametrize(
    ("headers", "offered"),
    [
        ("Circumference at chest,ht", {"c130_cm", "c30_cm"}),
        ("Trunk diameter by tape,ht", {"dbh_cm", "d10_cm", "d30_cm"}),
        ("Size (cm),Photo", {"dbh_cm", "d10_cm", "d30_cm", "c130_cm", "c30_cm"}),
    ],
)
def test_a_girth_is_never_offered_as_a_diameter(refused, headers, offered):
    [question] = refused(f"{headers}\n60,12\n").questions
    assert {name for each in question.choices for name in each.answer.get("columns", ())} == offered


def test_cbh_may_be_the_height_of_the_crown_base(read, doubts):
    assert "c130_cm" not in read("DBH,CBH\n30,8\n").rows
    assert doubts("Height (m),CBH (m)\n20,8\n") == [("size_not_found", "error")]
