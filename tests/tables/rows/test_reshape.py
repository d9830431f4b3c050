import pytest

pytestmark = pytest.mark.slow


def cells(dataset, *names):
    return dataset.rows[list(names)].astype(object).fillna("").to_numpy().tolist()


@pytest.mark.parametrize(
    "table",
    [
        "tree,dbh1,dbh2,dbh3,ht\nT1,12.1,8.3,,9\nT2,20,0,,14\n",
        "tree,DBH,DBH 2,ht\nT1,12.1,8.3,9\nT2,20,NA,14\n",
        "tree,dbh,ht\nT1,12.1+8.3,9\nT2,20,14\n",
        'tree,dbh,ht\nT1,"12.1, 8.3",9\nT2,20,14\n',
        "tree;dbh;ht\nT1;12,1 + 8,3;9\nT2;20;14\n",
    ],
)
def test_stems_become_rows(read, table):
    dataset = read(table)
    assert cells(dataset, "tree", "dbh_cm", "height_m", "row") == [
        ["T1", 12.1, 9, 2],
        ["T1", 8.3, 9, 2],
        ["T2", 20, 14, 3],
    ]
    assert dataset.rows["stem"].tolist()[:2] == ["1", "2"]
    assert dataset.rows_in == 2


def test_an_untagged_plant_of_several_stems_stays_one_plant(read):
    dataset = read("species,dbh,d10\na,3+4,7\na,5,6\na,,\n")
    assert cells(dataset, "tree", "dbh_cm", "d10_cm") == [
        ["row 2", 3, 7],
        ["row 2", 4, ""],
        ["", 5, 6],
        ["", "", ""],
    ]


def test_a_plant_whose_first_stem_is_blank_keeps_its_others(read):
    assert cells(read("tree,dbh1,dbh2\nA,,4\nB,,\n"), "tree", "dbh_cm") == [["A", 4], ["B", ""]]


def test_one_bad_stem_costs_its_whole_row(read):
    assert cells(read("tree,dbh1,dbh2\nA,3,-4\nB,5,\n", skip=True), "tree") == [["B"]]


def test_in_a_harvest_the_stems_are_pooled_so_that_the_mass_counts_once(read):
    assert cells(read("dbh,agb\n3+4,9\n6,12\n"), "dbh_cm", "agb_kg") == [[5, 9], [6, 12]]


def test_censuses_across_columns(read):
    table = "tree,GBH 1998,GBH 2003,GBH 2008\nA,10,,14\nB,20,21,\nC,,,5\n"
    assert cells(read(table), "tree", "census", "c130_cm") == [
        ["A", "1998", 10],
        ["A", "2003", ""],
        ["A", "2008", 14],
        ["B", "1998", 20],
        ["B", "2003", 21],
        ["C", "2008", 5],
    ]


def test_a_bare_girth_by_census_is_settled_by_the_line_that_the_message_gives(read, refused):
    table = "girth_1998,girth_2003,status_2003\n10,12,dead\n"
    line = "c130_cm: {censuses: {1998: girth_1998, 2003: girth_2003}}"
    assert "measured_at_cm" in str(refused(table))
    expected = [["row 2", "1998", "", 10], ["row 2", "2003", "dead", 12]]
    assert (
        cells(read(table, f"columns:\n  {line}"), "tree", "census", "status", "c130_cm") == expected
    )
    at_30_cm = read(table, "columns:\n  measured_at_cm: {value: 30}")
    assert at_30_cm.rows["c30_cm"].tolist() == [10, 12]


def test_an_empty_plot_in_a_wide_table_is_empty_at_every_census(read):
    dataset = read("plot,dbh_2000,dbh_2005\nP1,4,5\nP2,,\n")
    assert dataset.plots.to_numpy().tolist() == [
        [p, c] for p in ("P1", "P2") for c in ("2000", "2005")
    ]
    assert len(dataset.rows) == 2


def test_a_plot_that_is_blank_at_a_census_was_not_measured_then(read):
    dataset = read("plot,dbh_2000,dbh_2005\nP1,4,5\nP2,,3\n")
    assert len(dataset.plots) == 3
    assert "P2" in dataset.problems.query("code == 'plots_missed'")["message"].item()


@pytest.mark.parametrize("n_stems", [3, 11])
def test_a_stem_number_is_not_taken_for_a_height_of_measurement(read, refused, n_stems):
    numbers = range(1, n_stems + 1)
    headers, sizes = ",".join(f"D{n}" for n in numbers), ",".join(map(str, numbers))
    assert "measured_at_cm" in str(refused(f"{headers}\n{sizes}\n"))
    rows = read(f"{headers},POM\n{sizes},0.3\n").rows
    assert rows["d30_cm"].tolist() == list(numbers)
    assert list(rows.filter(like="_cm")) == ["d30_cm"]


@pytest.mark.parametrize(
    ("table", "line"),
    [
        ("dbh1 (mm),dbh2\n52,40\n", "{stems: [dbh1 (mm), dbh2], unit: mm}"),
        ("dbh1,dbh2\nmm,\n52,40\n", "{stems: [dbh1, dbh2], unit: mm}"),
        (
            "dbh_2000_mm,dbh_2005\n52,40\n",
            "{censuses: {2000: dbh_2000_mm, 2005: dbh_2005}, unit: mm}",
        ),
    ],
)
def test_a_unit_on_only_some_of_a_columns_headers_must_be_settled(read, refused, table, line):
    assert [question.code for question in refused(table).questions] == ["unit_of_some"]
    assert read(table, f"columns:\n  dbh_cm: {line}").rows["dbh_cm"].tolist() == [5.2, 4]


def test_the_parts_of_a_sum_need_a_unit_each_but_the_usual_unit_may_be_left_off(read, refused):
    yaml = "columns:\n  agb_kg: {sum: [a (g), b]}"
    error = refused("dbh,a (g),b\n5,900,800\n", yaml, kind="harvest")
    assert "--unit b=g" in str(error)
    assert read("dbh1 (cm),dbh2\n5,4\n").rows["dbh_cm"].tolist() == [5, 4]
