import io

import pandas as pd
import pytest

pytestmark = pytest.mark.slow

WITH_PLOTS = "plots: plots.csv"


def table(frame, *names):
    return frame[list(names)].astype(object).fillna("").to_numpy().tolist()


def errors(error):
    return table(error.problems.query("severity == 'error'"), "file", "row")


def codes(found):
    return set(found.problems.query("severity != 'note'")["code"])


def test_a_plot_id_may_recur_at_another_site(read):
    dataset = read("site,plot,plot_area_ha,tree,stem,dbh\nN,1,0.1,1,1,5\nS,1,0.2,1,1,5\n")
    assert table(dataset.plots, "site", "plot", "plot_area_ha") == [
        ["N", "1", 0.1],
        ["S", "1", 0.2],
    ]


@pytest.mark.parametrize("row", ["P2,0.1,,", "P2,0.1,no trees,", "P2,0.1,NA,NA", "P2,,,"])
def test_a_row_without_a_plant_is_an_empty_plot(read, row):
    dataset = read(f"plot,plot_area_ha,species,dbh\nP1,0.1,a,5\n{row}\n")
    assert dataset.plots["plot"].tolist() == ["P1", "P2"]
    assert (len(dataset.rows), dataset.rows_in) == (1, 2)


def test_a_blank_diameter_among_plants_is_a_plant(read):
    assert len(read("plot,plot_area_ha,dbh\nP1,0.1,5\nP1,0.1,\n").rows) == 2


def test_an_area_given_once_holds_for_the_plot(read):
    assert read("plot,plot_area_ha,dbh\nA,,5\nA,0.1,6\n").rows["plot_area_ha"].tolist() == [0.1] * 2


def test_area_from_the_sides(read):
    dataset = read("plot,plotLength_metres,plotWidth_metres,dbh\nA,50 m,20 m ,5\n")
    assert dataset.plots["plot_area_ha"].tolist() == [0.1]


def test_labels_written_once_need_fill_down(read, refused):
    text = "plot,dbh\nA,1\n,2\nB,3\n,9\n,5\n"
    assert errors(refused(text)) == [["trees.csv", row] for row in (3, 5, 6)]
    rows = read(text, "columns:\n  plot: {from: plot, fill_down: true}").rows
    assert rows["plot"].tolist() == list("AABBB")


def test_a_table_of_plots_gives_areas_sites_and_empty_plots(read):
    plots = "Plot,Site,Area (m2),Age\n007,N,400,12\n008,N,500,12\n"
    dataset = read("plot,dbh\n007,5\n", WITH_PLOTS, plots=plots)
    assert table(dataset.rows, "site", "plot_area_ha", "age_years") == [["N", 0.04, 12]]
    assert table(dataset.plots, "plot", "plot_area_ha") == [["007", 0.04], ["008", 0.05]]


def test_plots_on_another_sheet(read):
    content = io.BytesIO()
    with pd.ExcelWriter(content) as book:
        pd.DataFrame({"plot": [1], "dbh": [5]}).to_excel(book, sheet_name="Trees", index=False)
        plots = pd.DataFrame({"plot": [1, 2], "plot_area_ha": 0.1})
        plots.to_excel(book, sheet_name="Plots", index=False)
    dataset = read(content.getvalue(), "plots: {sheet: Plots}", name="t.xlsx")
    assert table(dataset.plots, "plot", "plot_area_ha") == [["1", 0.1], ["2", 0.1]]


def test_a_listed_plot_without_stems_is_empty_at_each_census_of_its_site(read):
    plots = "site,plot,plot_area_ha\nN,1,0.1\nN,2,0.1\nS,3,0.1\n"
    dataset = read("plot,census,dbh\n1,2000,5\n1,2005,6\n3,2001,7\n", WITH_PLOTS, plots=plots)
    assert table(dataset.plots, "plot", "census") == [
        *([plot, year] for plot in "12" for year in ("2000", "2005")),
        ["3", "2001"],
    ]


@pytest.mark.parametrize(
    ("stems", "plots", "expected"),
    [
        ("plot,dbh\nA,5\nZ,5\n", "plot,plot_area_ha\nA,0.1\n", [["trees.csv", 3]]),
        ("plot,plot_area_ha,dbh\nA,0.2,5\n", "plot,plot_area_ha\nA,0.1\n", [["trees.csv", 2]]),
        ("plot,dbh\nA,5\n", "site,plot,plot_area_ha\nN,A,1\nS,A,1\n", [["trees.csv", 2]]),
        ("plot,dbh\nA,5\n", "plot,plot_area_ha\nA,0\n", [["plots.csv", 2], ["trees.csv", 2]]),
        (
            "plot,dbh\nA,5\n",
            "plot,plot_area_ha\nA,0.1\nA,0.2\n",
            [["plots.csv", 2], ["plots.csv", 3], ["trees.csv", 2]],
        ),
    ],
)
def test_stems_that_do_not_fit_the_table_of_plots(refused, stems, plots, expected):
    assert errors(refused(stems, WITH_PLOTS, plots=plots)) == expected


def test_a_listed_plot_whose_stems_were_all_skipped_is_not_empty(read):
    plots = "plot,plot_area_ha\nA,0.1\nB,0.1\nC,0.1\n"
    dataset = read("plot,dbh\nA,5\nB,-5\n", WITH_PLOTS, plots=plots, skip=True)
    assert dataset.plots["plot"].tolist() == ["A", "C"]


def test_nested_plots_by_size_class(read, refused):
    text = "plot,size_class,plot_area_ha,dbh\nA,small,0.01,4\nA,large,0.1,30\n"
    assert table(read(text).plots, "size_class", "plot_area_ha") == [
        ["large", 0.1],
        ["small", 0.01],
    ]
    assert errors(refused(text + "A,,0.1,31\n")) == [["trees.csv", 4]]
    assert len(errors(refused(text + "A,small,0.02,5\n"))) == 2


def test_nested_plots_by_limits_in_the_table_of_plots(read, refused):
    plots = "plot,min_diameter_cm,plot_area_ha\nA,2,0.01\nA,10,0.05\nA,30,0.2\n"
    dataset = read("plot,tree,dbh\nA,1,9.9\nA,2,10\nA,3,\n", WITH_PLOTS, plots=plots)
    assert dataset.rows["plot_area_ha"].tolist() == [0.01, 0.05, 0.01]
    assert table(dataset.plots, "min_diameter_cm", "max_diameter_cm", "plot_area_ha") == [
        [10, 30, 0.05],
        [2, 10, 0.01],
        [30, "", 0.2],
    ]
    assert "in_no_class" in codes(refused("plot,dbh\nA,1\n", WITH_PLOTS, plots=plots))
    overlapping = "plot,min_diameter_cm,max_diameter_cm,plot_area_ha\nA,0,20,0.01\nA,10,,0.1\n"
    assert "classes_overlap" in codes(refused("plot,dbh\nA,5\n", WITH_PLOTS, plots=overlapping))


def test_plots_that_look_alike_are_warned_of(read):
    assert codes(read("plot,dbh_cm\nP1,5\np1,6\n")) == {"lookalike_names"}


def test_a_file_for_each_census(read):
    files, text = "file: [trees.csv, 2024.csv]", "plot,dbh_cm\nA,5\n"
    [question] = read(text, files, **{"2024": text}).questions
    assert question.code == "plots_in_several_files"
    assert {"columns": {"census": {"name_of": "file"}}} in [c.answer for c in question.choices]
    named = files + "\ncolumns:\n  census: {name_of: file, lookup: {trees: 2019}}"
    assert read(text, named, **{"2024": text}).rows["census"].tolist() == ["2019", "2024"]


def test_a_plot_that_was_not_measured_is_not_empty(read):
    dataset = read("plot,plot_area_ha,dbh_cm\nA,0.1,5\nB,0.1,Not measured\nC,0.1,\n")
    assert table(dataset.rows, "plot", "dbh_cm") == [["A", 5], ["B", ""]]
    assert table(dataset.problems, "row", "severity") == [[3, "warning"], [4, "note"]]


def test_an_area_that_its_sides_contradict_is_warned_of(read):
    dataset = read("plot,plot_radius_m,plot_area_ha,dbh_cm\nA,12.6,0.05,5\nB,12.6,0.5,5\n")
    assert dataset.plots["plot_area_ha"].tolist() == [0.05, 0.5]
    assert table(dataset.problems, "row", "severity") == [[3, "warning"]]
