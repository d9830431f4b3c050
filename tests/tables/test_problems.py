"""What stops the reader, what it warns of, and how it says so."""

import gzip
import io
import zipfile

import openpyxl
import pytest

from treemass.core.problem_tables import describe

BAD = """plot,plot_area_ha,tree,stem,status,dbh_cm,height_m,crown_base_m
A,0.1,1,1,live,10.5,8,2
A,0.1,2,1,live,-3,8,2
A,0.1,3,1,live,big,8,2
A,0.1,4,1,live,10,8,9
A,0.1,1,1,live,11,8,2
B,0.1,1,1,live,10,8,2
B,0.2,2,1,live,10,8,2
A,0.1,5,1,poorly,10,8,2
A,0.1,6,1,live,10,5,8,2
,0.1,7,1,live,10,8,2
A,0.1,8,1,live,,8,2
"""


def rows_of(problems, severity):
    return problems.loc[problems["severity"] == severity, "row"].dropna().unique().tolist()


def codes_of(problems, severity):
    return problems.loc[problems["severity"] == severity, "code"].tolist()


def test_all_errors_come_in_one_pass(refused):
    error = refused(BAD)
    found = error.problems.query("severity == 'error'").drop_duplicates("row")
    assert found[["row", "column", "value"]].fillna("").to_numpy().tolist() == [
        [3, "dbh_cm", "-3"],
        [4, "dbh_cm", "big"],
        [5, "crown_base_m", "9"],
        [6, "stem", "1, 1"],
        [7, "plot_area_ha", "0.1"],
        [8, "plot_area_ha", "0.2"],
        [9, "status", "poorly"],
        [10, "", ""],
        [11, "plot", ""],
    ]
    assert found["code"].iloc[0] == "impossible_value"
    assert "trees.csv, row 3, column `dbh_cm`, value `-3`: " in str(error)


def test_skipped_rows_are_counted_and_their_plot_is_not_taken_for_empty(read):
    dataset = read(BAD, skip=True)
    assert dataset.rows["row"].tolist() == [2, 5, 12]
    assert (dataset.rows_in, dataset.rows_used, dataset.rows_skipped) == (11, 3, 8)
    assert dataset.plots["plot"].tolist() == ["A"]
    assert 12 in rows_of(dataset.problems, "warning")
    assert read(BAD, "skip_bad_rows: true").rows_skipped == 8


def test_skipping_every_row_is_an_error(refused):
    assert "No usable row" in str(refused("dbh\n-1\n", skip=True))


def test_the_screen_shows_the_first_few_of_each_kind(refused):
    lines = describe(refused("dbh_cm\n" + "-1\n" * 10 + "x\n").problems)
    assert len(lines) == 5
    assert lines[3] == "  and 7 more rows like that"


@pytest.mark.parametrize(
    ("table", "line", "yaml", "expected"),
    [
        ("diameter\n5\n", "--column dbh_cm=diameter", "columns:\n  dbh_cm: diameter", [5]),
        ("DBH,D130\n5,6\n", "--column dbh_cm=DBH", "columns:\n  dbh_cm: DBH", [5]),
        ("DBH,DBH\n5,6\n", "DBH#2", 'columns:\n  dbh_cm: "DBH#2"', [6]),
        ("dbh30\n5\n", "--column d30_cm=dbh30", "columns:\n  dbh_cm: dbh30", [5]),
        ('dbh_mm\n"1,234"\n', "decimal=.", 'decimal: "."', [123.4]),
        ("dbh;ref\n1,234;1\n", 'decimal=","', 'decimal: ","', [1.234]),
        ("dbh_mm;ref\n1.234;1\n", 'decimal=","', 'decimal: ","', [123.4]),
        ("dbh,census\n5,01/02/2020\n", "dates=day_first", "dates: day_first", [5]),
        (
            "dbh (cm),ht\nmm,m\n50,4\n",
            '--unit "dbh (cm)"=mm',
            "columns:\n  dbh_cm: {from: dbh (cm), unit: mm}",
            [5],
        ),
        (
            "Transect,Quadrat,dbh\n1,2,5\n",
            'plot="[Transect, Quadrat]"',
            "columns:\n  plot: [Transect, Quadrat]",
            [5],
        ),
        ("DAP\n5\n", "dbh_cm=DAP", "columns:\n  dbh_cm: DAP", [5]),
    ],
)
def test_ambiguity_stops_and_the_named_line_settles_it(read, refused, table, line, yaml, expected):
    assert line in str(refused(table))
    assert read(table, yaml).rows["dbh_cm"].tolist() == expected


@pytest.mark.parametrize("header", ["Biomass (kg)", "Total biomass (kg)", "Dry weight"])
def test_a_mass_must_say_what_was_weighed(refused, header):
    (question,) = refused(f"dbh,{header}\n10,30\n").questions
    assert {"columns": {"agb_kg": header}} in [choice.answer for choice in question.choices]


def test_thousands_are_read_where_the_column_shows_its_decimal_mark(read):
    assert read('dbh,agb\n9,38.5\n50,"1,234"\n').rows["agb_kg"].tolist() == [38.5, 1234]
    assert read("dbh;agb\n9,5;38\n50;1.234\n").rows["agb_kg"].tolist() == [38, 1234]


def test_a_stray_decimal_comma_is_an_error(refused):
    assert rows_of(refused('dbh\n1.5\n2.5\n"12,8"\n').problems, "error") == [4]


def test_dates(read, refused):
    assert read("dbh,census\n5,1/2/2020\n5,13/2/2021\n").rows["census"][0] == "2020-02-01"
    assert read("dbh,census\n5,1/2/2020\n", "dates: month_first").rows["census"][0] == "2020-01-02"
    [question] = refused("dbh,census\n5,2/13/2020\n5,13/2/2021\n").questions
    assert question.code == "day_or_month_first"
    assert codes_of(refused("dbh,census\n5,31/02/2020\n").problems, "error") == ["no_such_date"]


def test_days_of_one_field_trip_are_one_census(read):
    table = "plot,Date,dbh\nA,2020-03-01,5\nB,2020-03-20,5\nA,2025-03-01,6\nB,2025-03-02,6\n"
    assert read(table).rows["census"].tolist() == ["2020-03-01"] * 2 + ["2025-03-01"] * 2
    assert read(table, "columns:\n  census: Date").rows["census"].nunique() == 4


@pytest.mark.parametrize(
    ("table", "unit"),
    [
        ("dbh\n120\n250\n85\n", "mm"),
        ("dbh,ht\n52,5\n61,6\n40,4\n", "mm"),
        ("dbh\n0.12\n0.25\n", "m"),
        ("plot,plot_area,dbh\nA,40,10\n", "m2"),
        ("dbh,agb\n10,25000\n20,130000\n", "g"),
    ],
)
def test_values_like_another_unit_are_warned_of(read, table, unit):
    dataset = read(table)
    assert codes_of(dataset.problems, "warning") == ["likely_other_unit"]
    [question] = dataset.questions
    assert question.choices[1].answer == {"units": {question.column: unit}}


def test_an_unread_measurement_is_a_warning_and_any_other_column_a_note(read):
    table = "dbh_cm,Crew,DBHUB (cm)\n10,north,9\n"
    assert read(table).problems.set_index("column")["severity"].to_dict() == {
        "Crew": "note",
        "DBHUB (cm)": "warning",
    }
    assert read(table, "ignore: [crew, DBHUB (cm)]").problems.empty


@pytest.mark.parametrize(
    ("table", "code"),
    [
        ("Diameters in mm\nspecies,dbh\na,52\n", "unit_in_title"),
        ("Diameters in cm, heights in m\ndbh,ht\n22,12\n", ""),
        ("dbh,unit\n52,mm\n", "units_not_read"),
        ("dbh,Stem 2\n12,8\n", "measurement_not_read"),
        ('species,dbh\na,"12,8"\na,10\n', "decimal_comma"),
        ("species;dbh\na;12,8\na;10\n", ""),
    ],
)
def test_a_reading_that_the_table_casts_doubt_on_is_warned_of(read, table, code):
    assert codes_of(read(table).problems, "warning") == [code] * bool(code)


def test_zero_diameter_is_a_plant_below_the_height_of_measurement(read):
    dataset = read("plot,dbh_cm,height_m\nA,0,0.9\nB,0,\n")
    assert dataset.rows["dbh_cm"].tolist() == [0, 0]
    assert rows_of(dataset.problems, "note") == [2, 3]


def test_a_mass_of_zero_or_less_is_reported_and_stops_nothing(read):
    dataset = read("dbh_cm,agb_kg\n10,30\n11,0\n12,-4\n")
    assert rows_of(dataset.problems, "warning") == [3, 4]
    assert (dataset.rows["agb_kg"] > 0).tolist() == [True, False, False]


@pytest.mark.parametrize(
    "table",
    [
        "species,dbh\nE. crebra,10\nE. crebra,20\nE. crebra,30\n",
        "dbh\n10\n20\n30\n",
        "site,species,dbh\nTotal Creek,E. crebra,10\nMean,E. crebra,20\nA,MIN,30\n",
        "species,dbh\nAcacia aneura,10\nAcacia aneura,20\nEucalyptus kochii subsp. borealis,\n",
        "plot,species,dbh\nA,a,10\nA,a,20\nA,Some tree with no name,\n",
        "site,species,dbh\nTotal Carbon,a,10\nMax Tree Reserve,,20\nMean Creek,,30\n",
        "tree,dbh\n#1,10\n#2,20\n#3,\n",
    ],
)
def test_trees_that_only_resemble_a_foot_are_kept(read, table):
    assert len(read(table).rows) == 3


def test_short_words_are_summaries_unless_they_recur_like_codes(read):
    dataset = read("species,dbh_cm\nMIN,10\nTET,12\nMIN,30\nMax,30\nMean,17\n")
    assert dataset.rows["row"].tolist() == [2, 3, 4]


@pytest.mark.parametrize(
    "foot",
    [
        "Total DBH,,22",
        ",Total biomass (kg),22",
        "A,Mean DBH,11",
        "A,Sum of DBH,22",
        "A,Mean,11\nB,Sum,22",
        "Sum,,22\nSum,,22",
        ",All species,22",
        "Number of trees,,2",
        "n,,2\nMean,,11\nStd Dev,,1.4\nSE,,1",
    ],
)
def test_summaries_are_not_trees(read, foot):
    dataset = read(f"plot,species,dbh_cm\nA,a,10\nA,a,12\n{foot}\n")
    assert dataset.rows["dbh_cm"].tolist() == [10, 12]
    assert dataset.rows_left_out == len(foot.splitlines())


def test_a_code_that_reads_like_a_summary_is_kept_and_warned_of_until_it_is_looked_up(read):
    table = "plot,species,dbh_cm\nN,MEAN,10\nSE,,12\nSE,SUM,22\n"
    dataset = read(table)
    assert (len(dataset.rows), rows_of(dataset.problems, "warning")) == (3, [2, 4])
    yaml = "columns:\n  species: {from: species, lookup: {MEAN: Melaleuca, SUM: Senna}}"
    assert read(table, yaml).problems.empty


def test_unlabelled_last_rows_that_are_kept_are_warned_of(read):
    assert rows_of(read("species,dbh_cm\na,10\na,12\n,22\n,11\n").problems, "warning") == [4, 5]


def test_repeated_tags_without_stem_tags_are_stems_of_one_plant(read):
    dataset = read("tree,species,dbh_cm\n1,a,10\n1,a,8\n1,a,10\n1,b,7\n")
    assert len(dataset.rows) == 4
    assert rows_of(dataset.problems, "warning") == [4, 5]


def zipped(name, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


UNREADABLE = {
    "is empty": b"",
    "no rows of data": "dbh\n",
    "NUL bytes": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)),
    "HTML": "<html><body><table>",
    "row 2: a quotation mark": 'dbh,notes\n1,"open\n2,a\n3,b\n',
    "row 3: a quotation mark": 'dbh,notes\n1,a\n2,"open\n3,b\n4,shut"\n',
    "2,000 columns": "dbh" + ",x" * 2500 + "\n1\n",
    "32,767 characters": "dbh,notes\n1," + "x" * 40_000 + "\n",
    "cut short": gzip.compress(b"dbh\n" + b"12.5\n" * 99)[:-9],
    "as a workbook": zipped("trees.csv", "dbh\n1\n"),
    "as parquet": b"PAR1 and nothing more",
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_unreadable_files_name_the_cause(refused, cause):
    assert cause in str(refused(UNREADABLE[cause]))


def test_a_second_header_unlike_the_first_is_refused(refused):
    error = refused("species,dbh,ht\na,1,2\nspecies,ht,dbh\na,2,1\n")
    assert codes_of(error.problems, "error") == ["second_header"]


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped("xl/a.xml", content)])
def test_a_file_that_unpacks_past_the_limit_is_refused(refused, monkeypatch, pack):
    monkeypatch.setattr("treemass.core.limits._ALWAYS_UNPACKED_BYTES", 1000)
    assert "over the limit" in str(refused(pack(b"dbh\n" + b"\n" * 3_000_000)))


def test_a_sheet_with_one_far_cell_is_refused_before_it_is_loaded(refused):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "dbh", 1
    book.save(content)
    assert "cells in a sheet" in str(refused(content.getvalue()))


def test_warnings_past_the_limit_are_counted(read, monkeypatch):
    monkeypatch.setattr("treemass.core.limits.MAX_LISTED_WARNINGS", 2)
    problems = read("species,dbh_cm\na,1\n" + "a,\n" * 5).problems
    assert problems["row"].count() == 2
    assert problems["message"].str.startswith("3 more rows").any()
