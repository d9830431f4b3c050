"""The same trees, saved in many ways, give the same rows."""

import datetime as dt
import gzip
import io
import math

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

from treemass.core.atomic_files import write_csv
from treemass.errors import InputError
from treemass.tables.dataset import load_dataset, save_dataset
from treemass.tables.ingest import read_dataset

pytestmark = pytest.mark.slow

HEADER = "site,plot,plot_area_ha,census,species,dbh_cm,height_m\n"
BODY = (
    "Côte,007,0.1,2019-05-14,Eucalyptus crebra,21.1,12.6\n"
    "Côte,007,0.1,2019-05-14,Acacia aneura,8,\n"
    "Côte,012,0.25,2019-05-14,Eucalyptus crebra,34.5,17.25\n"
)
CLEAN = HEADER + BODY
TREES = pd.DataFrame(
    {
        "site": ["Côte"] * 3,
        "plot": ["007", "007", "012"],
        "census": ["2019-05-14"] * 3,
        "plot_area_ha": [0.1, 0.1, 0.25],
        "species": ["Eucalyptus crebra", "Acacia aneura", "Eucalyptus crebra"],
        "dbh_cm": [21.1, 8, 34.5],
        "height_m": [12.6, np.nan, 17.25],
    }
)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
UNITS = ",,(ha),,,(cm),m\n"


def assert_same(dataset, expected=TREES):
    rows = dataset.rows.drop(columns=["row", "file"], errors="ignore")
    rows = rows.astype(dict.fromkeys(rows.select_dtypes("category").columns, "str"))
    pd.testing.assert_frame_equal(rows, expected, check_like=True, rtol=1e-12)


FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf16 unmarked": CLEAN.encode("utf-16-be"),
    "windows 1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": EUROPEAN,
    "sep line": "sep=;\n" + EUROPEAN,
    "quoted commas": "\n".join('"' + n.replace(";", '","') + '"' for n in EUROPEAN.splitlines()),
    "spaces": CLEAN.replace(",", " ,\u00a0").replace("Acacia ", "Acacia\u00a0 "),
    "title": "Survey of the ridge, 2019\n\n" + CLEAN,
    "units above": UNITS + HEADER.replace("_ha", "").replace("_cm", "").replace("_m", "") + BODY,
    "units below": HEADER + UNITS + BODY,
    "blank rows": CLEAN.replace("\n", "\n\n,,,,,,\n"),
    "blank columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "totals": CLEAN + "Total,,,,,63.6,29.85\nMean,,,,,21.2,14.9\n",
    "subtotal": CLEAN.replace("Côte,012", "Côte,007 Total,,,,29.1,\nCôte,012"),
    "unlabelled total": CLEAN + ",,,,,63.6,\n",
    "notes": CLEAN + "\nMeasured by the north crew, May 2019\n* estimated\nEND\n",
    "repeated header": CLEAN.replace("Côte,012", HEADER + "Côte,012"),
    "missing words": CLEAN.replace("8,\n", "8,n/a\n"),
    "missing code": CLEAN.replace("8,\n", "8,−9999\n"),
    "day first": CLEAN.replace("2019-05-14", "14/5/19"),
    "month first": CLEAN.replace("2019-05-14", "05/14/2019"),
    "named month": CLEAN.replace("2019-05-14", "14-May-2019"),
    "excel serial": CLEAN.replace("2019-05-14", "43599"),
    "unit in cell": CLEAN.replace(",21.1,", ",211 mm,"),
    "text guard": CLEAN.replace("007", '"=""007"""'),
    "other headers": "Site name,PlotID,Plot size (m2),Date,Scientific name,dbh_mm,Ht\n"
    "Côte,007,1 000,2019-05-14,Eucalyptus crebra,211,12.6\n"
    "Côte,007,1000,2019-05-14,Acacia aneura,80,-\n"
    'Côte,012,"2,500.0",2019-05-16,Eucalyptus crebra,345,17.25\n',
}


@pytest.mark.parametrize("form", FORMS)
def test_text_forms(read, form):
    dataset = read(FORMS[form])
    assert_same(dataset)
    assert (dataset.kind, dataset.rows_in, dataset.rows_skipped) == ("inventory", 3, 0)
    assert dataset.plots["plot_area_ha"].tolist() == [0.1, 0.25]


def test_rows_keep_the_numbers_that_the_user_sees(read):
    dataset = read('Title\n\ndbh_cm,notes\n10,"two\nlines"\n\n20,\nTotal,\n')
    assert dataset.rows["row"].tolist() == [4, 6]
    assert dataset.problems["row"].dropna().tolist() == [1, 7]
    assert (dataset.rows_in, dataset.rows_left_out) == (2, 1)


@pytest.mark.parametrize("ending", ["xlsx", "ods", "parquet", "xls"])
def test_binary_forms(tmp_path, ending):
    path, dated = tmp_path / f"trees.{ending}", TREES.assign(census=dt.datetime(2019, 5, 14))
    if ending == "parquet":
        dated.to_parquet(path)
    elif ending == "xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("Trees")
        for row, cells in enumerate([TREES.columns, *TREES.astype(object).fillna("").to_numpy()]):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
        book.save(path)
    else:
        dated.to_excel(path, index=False, startrow=2, startcol=1)
    assert_same(read_dataset(path))


def test_a_frame_is_read_like_a_file_and_left_alone():
    frame = TREES.rename(columns={"dbh_cm": "DBH"})
    before = frame.copy()
    assert_same(read_dataset(frame))
    pd.testing.assert_frame_equal(frame, before)
    assert read_dataset(frame).sha256 != read_dataset(frame.assign(DBH=1.0)).sha256


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def test_sheet_is_chosen_by_its_headers_and_hidden_ones_are_ignored(read, refused):
    sheets = {"About": [["Read me"]], "Hidden": [["dbh"], [1]], "North": [["dbh"], [2]]}
    assert read(saved(workbook(**sheets)), name="t.xlsx").rows["dbh_cm"].tolist() == [2]
    both = saved(workbook(**sheets, South=[["dbh"], [3]]))
    assert "--answer sheet=North" in str(refused(both, name="t.xlsx"))
    assert read(both, "sheet: south", name="t.xlsx").rows["dbh_cm"].tolist() == [3]
    assert read(both, "sheet: [North, South]", name="t.xlsx").rows["dbh_cm"].tolist() == [2, 3]


def test_merged_labels_hold_for_their_rows(read):
    book = workbook(Trees=[["plot", "dbh"], ["A", 1], [None, 2], ["B", 3]])
    book["Trees"].merge_cells("A2:A3")
    assert read(saved(book), name="t.xlsx").rows["plot"].tolist() == ["A", "A", "B"]


def test_true_numbers_are_not_taken_for_thousands_among_text_with_commas(read):
    rows = [["dbh", "agb"], ["4,7", 1.234], ["61,5", "2.875"], ["9,5", "38,5"]]
    dataset = read(saved(workbook(Trees=rows)), 'decimal: ","', name="t.xlsx", kind="harvest")
    assert dataset.rows["agb_kg"].tolist() == [1.234, 2875, 38.5]
    frame = pd.DataFrame({"dbh": ["4,7", "9,5"], "agb": [1.234, 38.5]})
    assert read_dataset(frame).rows["agb_kg"].tolist() == [1.234, 38.5]


def test_several_files_may_differ_in_form(read):
    first, second, third = BODY.splitlines(keepends=True)
    other = (HEADER + third).replace(",", ";").replace(".", ",").replace("dbh_cm", "DBH")
    dataset = read(HEADER + first + second, "file: [trees.csv, more.csv]", more=other)
    assert_same(dataset)
    assert dataset.rows["file"].tolist() == ["trees.csv", "trees.csv", "more.csv"]


def test_units_are_converted(read):
    rows = read("DBH (in),Height (ft),AGB (t),Roots (g),Girth at 10 cm\n10,50,0.4,9000,100\n").rows
    found = rows[["dbh_cm", "height_m", "agb_kg", "bgb_kg", "d10_cm"]].iloc[0].tolist()
    assert found == pytest.approx([25.4, 15.24, 400, 9, 100 / math.pi], rel=1e-12)


def test_point_of_measurement_chooses_the_column(read, refused):
    header = "stemDiameter_centimetres,stemDiameterPointOfMeasurement_metres\n"
    rows = read(header + "5,0.1\n20,1.3\n21,1.37\n").rows.fillna(0)
    assert rows[["d10_cm", "dbh_cm"]].to_numpy().tolist() == [[5, 0], [0, 20], [0, 21]]
    assert refused(header + "5,0.1\n6,0.7\n7,\n").problems["row"].dropna().tolist() == [3, 4]
    assert read("DBH,POM (cm)\n9,30\n", None).rows["d30_cm"].tolist() == [9]


def test_codes_go_through_a_lookup_in_the_yaml_or_a_file(read):
    table, names = "sp,dbh\n007,10\nNA,20\nOther name,30\n", ["Acacia aneura", "No", "Other name"]
    inline = "columns:\n  species: {from: sp, lookup: {007: Acacia aneura, NA: No}}"
    assert read(table, inline).rows["species"].tolist() == names
    in_file = "columns:\n  species: {from: sp, lookup: codes.csv}"
    codes = "code,name\n007,Acacia aneura\nna,No\n"
    assert read(table, in_file, codes=codes).rows["species"].tolist() == names


def test_genus_epithet_and_subspecies_make_one_name(read):
    table = "Genus,Species,Subsp,dbh\nAcacia,aneura,,1\nAcacia,Acacia aneura,,1\nAcacia,,,1\n"
    names = read(table + "Eucalyptus,kochii,borealis,1\n").rows["species"].tolist()
    assert names == [*["Acacia aneura"] * 2, "Acacia", "Eucalyptus kochii subsp. borealis"]


def test_a_yes_or_no_column_gives_the_status(read):
    assert read("Dead?,dbh\nY,1\nno,2\n").rows["status"].tolist() == ["dead", "live"]
    assert read("Status,dbh\nAlive,1\nD,2\n").rows["status"].tolist() == ["live", "dead"]


def test_a_sum_with_a_part_missing_is_missing(read):
    table = "dbh,wood (kg),bark (g)\n10,20,500\n11,21,\n"
    rows = read(table, "columns:\n  stem_kg: {sum: [wood (kg), bark (g)]}", kind="harvest").rows
    assert rows["stem_kg"].fillna(-1).tolist() == [20.5, -1]


def test_a_field_sheet_may_repeat_its_trees(read):
    table = "Tree,DBH,Component,Fresh weight (kg),subsample_fresh_g,subsample_dry_g\n"
    dataset = read(table + "1,10,stem,50,400,220\n1,,leaf,5,200,90\n")
    assert (dataset.kind, dataset.rows["fresh_kg"].tolist()) == ("harvest", [50, 5])
    assert set(dataset.problems["severity"]) == {"note"}


def test_equations_stay_text(read):
    rows = read("Mine\nEquation_ID;form;a;b;x1\ne1;power;0,08;−2,3;d10_cm\n\nSee p. 4\n").rows
    assert rows.iloc[0].tolist() == ["e1", "power", "0.08", "-2.3", "d10_cm", 3]
    assert len(rows) == 1


def test_kinds_that_cannot_stand_for_each_other(source):
    with pytest.raises(InputError, match="its kind is `inventory`"):
        read_dataset(source(CLEAN, ""), "equations")
    with pytest.raises(InputError) as caught:
        read_dataset(source(CLEAN), "harvest")
    assert caught.value.problems["code"].tolist() == ["column_not_found"]


def test_saved_data_set_loads_the_same(read, tmp_path):
    dataset = read(CLEAN + "Total,,,,,1,\n", "columns:\n  site: {from: site, lookup: {a: null}}")
    save_dataset(dataset, tmp_path / "stored")
    loaded = load_dataset(tmp_path / "stored")
    for name, value in vars(dataset).items():
        if isinstance(value, pd.DataFrame):
            pd.testing.assert_frame_equal(getattr(loaded, name), value)
        else:
            assert getattr(loaded, name) == value


NAMES = st.from_regex(r"""[=+@A-Zé][a-z,;"<>|=1]{2,8}( [a-z]{2,5})?x""", fullmatch=True)
TABLES = st.lists(
    st.tuples(NAMES, st.integers(1, 3000), st.none() | st.integers(1, 900)), min_size=1, max_size=8
).map(
    lambda rows: pd.DataFrame(
        {
            "plot": [f"{index % 3:03d}" for index in range(len(rows))],
            "species": [row[0] for row in rows],
            "dbh_cm": [row[1] / 10 for row in rows],
            "height_m": [row[2] / 10 if row[2] else np.nan for row in rows],
        }
    )
)


@given(
    TABLES,
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ","), (",", ","), ("|", ".")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", "NA", "-", "-9999"]),
    st.sampled_from(["", "A title\n\n"]),
)
def test_round_trip(tmp_path_factory, trees, marks, encoding, line_end, missing, title):
    path = tmp_path_factory.mktemp("trip") / "trees.txt"
    text = title + trees.to_csv(index=False, sep=marks[0], decimal=marks[1], na_rep=missing)
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    assert_same(read_dataset(path), trees)


@given(TABLES)
def test_our_own_csv_reads_back(tmp_path_factory, trees):
    path = tmp_path_factory.mktemp("trip") / "trees.csv"
    write_csv(trees, path)
    assert_same(read_dataset(path), trees)


ODD_CELLS = ["", "1", "2.5", "3,5", "-1", "0", "1+2", "x", "NA", "Total", "A b c", "1e999", '"']


@given(st.lists(st.lists(st.sampled_from(ODD_CELLS), min_size=1, max_size=6), max_size=8))
def test_every_row_is_used_or_reported(tmp_path_factory, rows):
    path = tmp_path_factory.mktemp("odd") / "trees.tsv"
    rows = [["P", "1", "a", "5.5", "4.5"], *rows]
    lines = ["\t".join(cell.replace('"', '""""') for cell in row) for row in rows]
    path.write_text("\n".join(["plot\ttree\tspecies\tdbh_cm\theight_m", *lines]))
    dataset = read_dataset(path, skip_bad_rows=True, answers={"as_read": "tree"})
    filled = {number for number, row in enumerate(rows, start=2) if any(row)}
    errors = dataset.problems.loc[dataset.problems["severity"] == "error", "row"]
    assert filled == {*dataset.rows["row"], *dataset.problems["row"].dropna()}
    assert dataset.rows_in + dataset.rows_left_out == len(filled)
    assert dataset.rows_skipped == errors.nunique()
    assert not dataset.rows["row"].isin(errors).any()
