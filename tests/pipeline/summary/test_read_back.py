"""The reading, said back: what was read, what was assumed, and what could overturn that."""

import pandas as pd
import pytest

import treemass

pytestmark = pytest.mark.filterwarnings("ignore::treemass.InputWarning")

SIZES = [11.0, 14, 17, 23, 29, 31]


def lines_of(**columns):
    names = ["plots", "visits", "status", "rows", "sizes", "names"]
    reading = treemass.estimate(pd.DataFrame(columns), draws=0).summary["reading"]
    return dict(zip(names, reading, strict=True))


def test_all_that_a_bare_sheet_leaves_unsaid_is_marked_as_assumed():
    assert [name for name, line in lines_of(DBH=SIZES).items() if "(assumed)" not in line] == []


def test_nothing_that_a_full_sheet_says_is_marked_as_assumed():
    lines = lines_of(
        Plot=list("AAABBB"),
        **{"Plot area (m2)": 500, "DBH (mm)": [size * 10 for size in SIZES]},
        Year=2020,
        Status=["live"] * 4 + ["dead"] * 2,
        Tree=[1, 1, 2, 1, 2, 3],
        Species="Eucalyptus crebra",
    )
    assert [line for line in lines.values() if "assumed" in line] == []
    details = {
        "plots": ["2 plots", "`Plot`", "0.05 ha"],
        "visits": ["1 visit", "`Year`", "2020"],
        "status": ["3 live", "2 dead", "`Status`"],
        "rows": ["`Tree`", "5 plants", "6 stems"],
        "sizes": ["`DBH (mm)`", "in mm", "breast height"],
        "names": ["`Species`"],
    }
    assert [(n, each) for n in details for each in details[n] if each not in lines[n]] == []


def test_an_unread_column_stands_beside_the_assumption_that_it_could_overturn():
    lines = lines_of(dbh_cm=SIZES, full_kill=[0, 1, 1, 0, 1, 0], elevation=range(300, 306))
    assert [name for name, line in lines.items() if "`full_kill`" in line] == ["status"]
    assert "All 6 plants" in lines["status"]
    assert "elevation" not in " ".join(lines.values())


def test_a_fit_says_where_its_masses_and_sizes_are_from():
    trees = pd.DataFrame({"DBH (cm)": SIZES, "AGB (kg)": [30, 55, 95, 190, 350, 400]})
    reading = treemass.fit(trees).summary["reading"]
    assert len(reading) <= 6
    assert all(any(f"`{header}`" in line for line in reading) for header in trees)


def test_the_reading_covers_every_file(tmp_path):
    pd.DataFrame({"plot": "A", "dbh_cm": SIZES}).to_csv(tmp_path / "a.csv", index=False)
    second = pd.DataFrame({"plot": "B", "dbh_mm": [120, 250], "status": ["live", "dead"]})
    second.to_csv(tmp_path / "b.csv", index=False)
    (tmp_path / "dataset.yaml").write_text("kind: inventory\nfile: [a.csv, b.csv]\n")
    reading = " ".join(treemass.estimate(tmp_path, draws=0).summary["reading"])
    assert all(each in reading for each in ("7 live", "1 dead", "`dbh_cm`", "`dbh_mm`"))


def test_a_latest_census_without_diameters_is_not_dropped_in_silence():
    table = pd.DataFrame({"census": [2015] * 6 + [2020] * 6, "dbh_cm": SIZES + [None] * 6})
    summary = treemass.estimate(table.assign(height_m=9, tree=[*range(6)] * 2), draws=0).summary
    assert "census_without_diameters" in [caution["code"] for caution in summary["caveats"]]
