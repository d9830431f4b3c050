"""Inventories as they come from the field, through the reader. A plant weighs DBH² / 2 kg."""

import html
import json
import re

import pytest
from inventory.made_up import power, run

import treemass
from treemass.cli.estimate import estimate as estimate_command
from treemass.cli.fit import fit as fit_command
from treemass.errors import InputError
from treemass.pipeline.entries.equations import known_equations

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::treemass.errors.InputWarning")]


HARVEST = "dbh_cm,agb_kg\n" + "".join(f"{d},{d * d / 2 + d % 3}\n" for d in range(5, 25))


@pytest.fixture
def estimate(tmp_path):
    def estimate(table, yaml=""):
        (tmp_path / "own.csv").write_text("equation_id,form,a,b,x1\nmine,power,0.5,2,dbh_cm\n")
        (tmp_path / "stems.csv").write_text(table)
        (tmp_path / "dataset.yaml").write_text(f"kind: inventory\nfile: stems.csv\n{yaml}")
        own = tmp_path / "own.csv"
        return treemass.estimate(tmp_path, equations=own, plot_area_ha=0.1, draws=0)

    return estimate


@pytest.fixture
def errors(estimate):
    def errors(table):
        with pytest.raises(InputError) as caught:
            estimate(table)
        return caught.value.problems.query("severity == 'error'")["code"].tolist()

    return errors


@pytest.mark.parametrize("header", ["count", "n_trees", "Tally", "No. of trees"])
def test_a_column_of_counts_must_be_settled(estimate, header):
    with pytest.raises(InputError) as caught:
        estimate(f"plot,dbh_cm,{header}\nA,10,3\nA,20,2\n")
    [question] = caught.value.questions
    assert question.code == "may_count_plants"
    assert {"columns": {"n_plants": header}} in [choice.answer for choice in question.choices]


def test_a_stand_table_counts_each_row_as_often_as_it_says(estimate):
    table = "plot,dbh_cm,count\nA,10,3\nA,6+8,2\nA,20,1\nB,30,0\n"
    result = estimate(table, "columns: {n_plants: count}")
    assert result.trees["agb_kg"].tolist() == pytest.approx([50] * 5 + [200])
    assert result.plots["agb_t_ha"].tolist() == pytest.approx([4.5, 0])
    assert len(estimate(table, "ignore: [count]").trees) == 4


@pytest.mark.parametrize("count", ["", "2.5", "-1"])
def test_a_count_is_a_whole_number(estimate, count):
    with pytest.raises(InputError, match="row 3"):
        estimate(f"plot,dbh_cm,n_plants\nA,10,3\nA,20,{count}\n")


def test_counts_too_large_for_memory_are_refused():
    with pytest.raises(InputError, match="adds up to 3,000,000"):
        run({"dbh_cm": [10] * 30, "n_plants": 100_000})


def test_dead_trees_in_an_unread_column_do_not_count_as_live(estimate, errors):
    table = "plot,dbh_cm,Health\nA,10,good\nA,20,Dead\n"
    assert errors(table) == ["seems_dead"]
    result = estimate(table, "columns:\n  status: {from: Health, lookup: {good: live}}")
    assert result.plots["agb_t_ha"].tolist() == pytest.approx([0.5])


@pytest.mark.parametrize(
    "name", ["Dead", "dead tree", "Stag", "E. crebra (dead)", "Dead E. crebra"]
)
def test_dead_written_as_the_name_does_not_count_as_live(estimate, errors, name):
    assert errors(f"plot,species,dbh_cm\nA,Dead finish,10\nA,{name},20\n") == ["dead_as_name"]
    result = estimate(f"plot,species,dbh_cm,status\nA,Dead finish,10,\nA,{name},20,dead\n")
    assert result.plots["agb_t_ha"].tolist() == pytest.approx([0.5])


@pytest.mark.parametrize("species", ["Eucalyptus crebra", "None"])
def test_a_plot_with_only_diameters_of_zero_stays_in_the_mean(estimate, species):
    result = estimate(f"plot,species,dbh_cm\nA,Eucalyptus crebra,20\nB,{species},0\n")
    assert result.estate["agb_t_ha"].tolist() == pytest.approx([1])
    assert len(result.trees) == (1 if species == "None" else 2)


def test_a_density_in_other_units_is_refused(errors):
    table = "plot,volume_m3_ha,wood_density_kg_m3,expansion_factor\nA,100,0.6,1.5\n"
    assert errors(table) == ["wood_too_light"]


def test_a_stem_without_a_diameter_is_listed_once(estimate):
    problems = estimate("plot,tree,dbh_cm\nA,1,10\nA,1,\nA,2,\n").problems
    assert problems["row"][problems["column"] == "dbh_cm"].dropna().tolist() == [3, 4]


def test_reported_masses_stand_beside_ours(estimate):
    rows = "A,1,live,6,15\nA,1,live,8,25\nA,2,live,20,\nA,3,dead,10,70\n"
    result = estimate("plot,tree,status,dbh_cm,agb_kg\n" + rows)
    assert result.trees["reported_agb_kg"].fillna(-1).tolist() == [40, -1, -1]
    for table in (result.plots, result.sites, result.estate):
        found = table.loc[0, ["agb_t_ha", "reported_agb_t_ha", "agb_share_reported"]]
        assert found.tolist() == pytest.approx([2.5, 0.4, 0.2])
    assert result.listed["reported_agb_t"].tolist() == pytest.approx([0.04])


def test_where_no_tag_recurs_the_change_is_untracked():
    rows = {"plot": "a", "census": ["2020", "2022"], "tree": ["old", "new"], "dbh_cm": [10, 14]}
    result = run(rows, [power("linear", 100, 1)], plot_area_ha=0.1)
    assert result.change["agb_untracked_t_ha"].tolist() == pytest.approx([4] * len(result.change))
    assert result.change[["agb_deaths_t_ha", "n_recruits"]].isna().all(axis=None)
    assert result.problems["code"].eq("no_tag_recurs").sum() == 1


def test_a_step_between_equations_is_reported():
    equations = [power("small", 100, 1, x1_max=20), power("large", 150, 1, x1_min=20)]
    rows = {"plot": "a", "census": ["2020", "2022"], "tree": "t", "dbh_cm": [18, 22]}
    result = run(rows, equations, plot_area_ha=0.1)
    found = result.change.loc[0, ["agb_growth_t_ha", "agb_equation_step_t_ha"]]
    assert found.tolist() == pytest.approx([33 - 18, 33 - 22])
    assert result.problems["code"].eq("equation_changed").sum() == 1


def test_every_id_that_an_estimate_names_can_be_looked_up():
    ids = {equation.equation_id for equation in known_equations(None)}
    assert {"burrows2000.t4.008", "treemass.volume", "treemass.default_root_shoot"} <= ids
    found = treemass.predict("burrows2000.t4.007", basal_area30_m2_ha=[10])
    assert found["value"].tolist() == pytest.approx([58.6])  # Table 4's grand mean


def test_equations_from_a_simulated_harvest_say_so(tmp_path):
    (tmp_path / "harvest.csv").write_text(HARVEST)
    (tmp_path / "dataset.yaml").write_text("kind: harvest\nfile: harvest.csv\nsimulated: true\n")
    (tmp_path / "stems.csv").write_text("dbh_cm,agb_kg\n10,40\n")
    fit, out = tmp_path / "fit", tmp_path / "out"
    fit_command(tmp_path / "dataset.yaml", fit)
    estimate_command(tmp_path / "stems.csv", out, equations=[fit], draws=0)
    assert "simulated_equation" in (out / "flags.csv").read_text()
    page = (out / "report.html").read_text(encoding="utf-8")
    summary = json.loads((out / "summary.json").read_text("utf-8"))
    [caveat] = [each for each in summary["caveats"] if each["code"] == "simulated_equation"]
    assert caveat["text"] in html.unescape(page) and "beside the figures in the data set" in page
    for shown in (summary["headline"], page):
        assert re.search(r"simulated[^<]*\bnot (be )?use", shown)


@pytest.mark.parametrize("command", [estimate_command, fit_command])
def test_a_failed_rerun_sets_the_earlier_results_aside(tmp_path, command):
    table, out = tmp_path / "table.csv", tmp_path / "out"
    table.write_text(HARVEST)
    command(table, out)
    earlier = contents_of(out)
    (out / "mine.txt").write_text("notes")
    table.write_text(HARVEST + "-3,5\n")
    with pytest.raises(InputError, match="moved to"):
        command(table, out)
    left = {path.name for path in out.glob("[!.]*")}
    assert left == {"failure.txt", "mine.txt", "problems.csv", "superseded-1"}
    assert contents_of(out / "superseded-1") == earlier
    table.write_text(HARVEST)
    command(table, out)
    assert not (out / "failure.txt").exists()


def contents_of(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("[!.]*.*")}


def test_a_diameter_of_zero_needs_no_class_in_a_nested_plot(estimate, tmp_path):
    classes = "plot,size_class,min_diameter_cm,plot_area_ha\nA,small,2,0.01\nA,large,10,0.1\n"
    (tmp_path / "classes.csv").write_text(classes)
    result = estimate("plot,dbh_cm\nA,0\nA,4\nA,20\n", "plots: {file: classes.csv}")
    assert result.plots["agb_t_ha"].tolist() == pytest.approx([0.8 + 2])


def test_a_later_stem_without_a_tag_is_pointed_out(estimate):
    problems = estimate("plot,tree,stem,dbh_cm\nA,1,1,10\nA,,2,8\nA,,1,5\n").problems
    assert re.findall(r"\d+", problems.query("code == 'untagged_stem'")["message"].item()) == ["3"]


def test_a_users_table_of_plots_is_not_replaced_by_a_result(tmp_path):
    (tmp_path / "stems.csv").write_text("dbh_cm\n10\n")
    (tmp_path / "plots.csv").write_text("plot,slope\nA,3\n")
    with pytest.raises(InputError, match="name of a result"):
        estimate_command(tmp_path / "stems.csv", tmp_path)
    assert (tmp_path / "plots.csv").read_text() == "plot,slope\nA,3\n"
    out = tmp_path / "out"
    estimate_command(tmp_path / "stems.csv", out, draws=0)
    (out / "summary.json").unlink()  # as a killed run leaves it
    estimate_command(tmp_path / "stems.csv", out, draws=0)
    assert (out / "summary.json").is_file()
