"""A column with the shape of a plot or a visit is asked of, whatever it is called."""

import numpy as np
import pandas as pd
import pytest

from treemass.tables.ingest import read_dataset

pytestmark = pytest.mark.slow

PLOTS, TAGS = "plots_recur_under_column", "tags_recur_under_column"


def survey(n_plots=3, n_trees=8, seed=0):
    random = np.random.default_rng(seed)
    size = n_plots * n_trees
    return pd.DataFrame(
        {
            "Plot": np.repeat(np.arange(n_plots) + 1, n_trees),
            "Tree": np.tile(np.arange(n_trees) + 1, n_plots),
            "Species": random.choice(["Eucalyptus crebra", "Acacia aneura"], size),
            "DBH (cm)": random.uniform(8, 45, size).round(1),
        }
    )


def two_places(header):
    return pd.concat([survey(seed=n).assign(**{header: v}) for n, v in enumerate(["Up", "Down"])])


def two_visits(header, values=("a", "b")):
    first = survey()
    later = first.assign(**{"DBH (cm)": (first["DBH (cm)"] * 1.08).round(1)})
    return pd.concat([first.assign(**{header: values[0]}), later.assign(**{header: values[1]})])


def text(frame):
    return frame.to_csv(index=False)


@pytest.mark.parametrize("header", ["Paddock", "Burn history", "Zzz", "Region"])
@pytest.mark.parametrize(("dropped", "code"), [([], TAGS), (["Tree"], PLOTS)])
def test_plot_names_that_recur_under_a_column(doubts, header, dropped, code):
    assert doubts(text(two_places(header).drop(columns=dropped))) == [(code, "error")]


def test_plots_recur_though_tags_do_not(doubts):
    assert doubts(text(two_places("Zzz").assign(Tree=range(48)))) == [(PLOTS, "error")]


@pytest.mark.parametrize(
    ("table", "severity"),
    [
        (two_places("Canopy treatment"), "error"),
        (two_places("Team"), "warning"),
        (two_places("Fencing").sort_values("Plot", kind="stable"), "warning"),
        (two_visits("When").sort_values("Plot", kind="stable"), "error"),
        (two_visits("Visit no").sample(frac=1, random_state=0), "error"),
    ],
)
def test_without_tags_the_order_of_rows_and_the_header_decide(doubts, table, severity):
    assert doubts(text(table.drop(columns="Tree"))) == [(PLOTS, severity)]


def test_a_label_that_is_written_only_where_it_changes(source, refused):
    table = two_places("Zzz").drop(columns="Tree")
    table["Zzz"] = table["Zzz"].mask(table["Zzz"].duplicated())
    answer = refused(text(table)).questions[0].choices[0].answer
    assert len(read_dataset(source(text(table)), answers=answer).plots) == 6


@pytest.mark.parametrize("order", [[], ["Plot"], ["Plot", "Tree"]])
def test_visits_are_found_in_any_order_of_rows(refused, order):
    table = two_visits("Zzz").sort_values(order, kind="stable")
    [question] = refused(text(table)).questions
    assert (question.code, question.column) == (TAGS, "Zzz")
    assert question.choices[0].answer == {"columns": {"census": "Zzz"}}


def test_a_column_that_the_user_named_gets_a_warning_until_it_is_vouched_for(doubts):
    table, yaml = text(two_visits("Age", (5, 10))), "columns: {tree: Tree, age_years: Age}"
    assert doubts(table, yaml) == [(TAGS, "warning")]
    assert doubts(table, f"{yaml}\nas_read: [Age, Tree]") == []


def test_two_hidden_keys_are_asked_of_in_one_run(refused):
    table = pd.concat([two_visits("Round").assign(Farm=farm) for farm in "AB"])
    assert {question.column for question in refused(text(table)).questions} == {"Round", "Farm"}


def test_tags_that_start_again_in_each_row_of_a_planting(refused):
    table = two_places("Row").sort_values("Plot", kind="stable")
    [question] = refused(text(table)).questions
    assert question.choices[0].answer == {"columns": {"tree": ["Row", "Tree"]}}


def test_tags_that_recur_with_no_column_to_say_why(doubts):
    assert doubts(text(two_visits("x").drop(columns="x"))) == [("tags_repeat", "warning")]


def test_a_table_without_plots_is_judged_only_if_it_has_an_area(doubts):
    table = survey().drop(columns="Tree").rename(columns={"Plot": "Point"})
    assert doubts(text(table)) == []
    assert doubts(text(table.assign(plot_area_ha=0.1))) == [(PLOTS, "error")]


def test_a_table_too_large_to_keep_whole(doubts, monkeypatch, small_chunks):
    monkeypatch.setattr("treemass.tables.rows.sample.MOST_ROWS", 500)
    table = pd.concat([survey(40, 50, n).assign(Zzz=n) for n in range(2)])
    assert doubts(text(table)) == [(TAGS, "error")]
    assert doubts(text(table.drop(columns="Tree"))) == [(PLOTS, "error")]


@pytest.mark.parametrize("order", ["as measured", "by size", "by species", "shuffled"])
@pytest.mark.parametrize("has_tags", [True, False])
def test_ordinary_extras_and_real_forks_draw_no_warning(read, order, has_tags):
    random = np.random.default_rng(1)
    trees = survey(6, 12)
    table = trees.loc[trees.index.repeat(random.choice([1, 1, 1, 2, 3], len(trees)))]
    table = table.reset_index(drop=True)
    size = len(table)
    table["DBH (cm)"] = random.choice(np.arange(80, 450), size, replace=False) / 10
    table = table.assign(
        **{
            "Leader": table.groupby(["Plot", "Tree"]).cumcount() + 1,
            "Observer": np.where(np.arange(size) < 0.4 * size, "JB", "KL"),
            "Photo no": np.arange(size) + 1001,
            "Canopy position": random.choice(list("DCIS"), size),
            "Crown cover (%)": random.integers(10, 90, size),
            "Bark": random.choice(["rough", "smooth"], size),
            "Genus code": table["Species"].str[0],
            "Soil": np.where(table["Plot"] % 2, "clay", "sand"),
            "Quadrant": (table["Tree"] - 1) // 3,
            "Fire event scar": random.choice(["y", "n"], size),
            "Hollows": random.integers(0, 3, size),
            "No.": np.arange(size) + 1,
            "Time": [f"{9 + n // 20}:00" for n in range(size)],
            "Basal area (m2)": (table["DBH (cm)"] / 200) ** 2 * np.pi,
            "Notes": random.choice(["", "", "", "", "leaning", "dead top"], size),
            "Plot area (ha)": 0.1,
        }
    )
    keys = {"as measured": [], "by size": ["DBH (cm)"], "by species": ["Species"]}.get(order)
    table = (
        table.sample(frac=1, random_state=0)
        if keys is None
        else table.sort_values(keys, kind="stable")
    )
    problems = read(text(table if has_tags else table.drop(columns="Tree"))).problems
    assert problems.query("severity != 'note'")["code"].tolist() == []


def test_tags_that_jump_with_a_column_are_warned_of_in_any_order(doubts):
    table = two_places("Zzz").assign(Tree=range(48)).sample(frac=1, random_state=0)
    assert doubts(text(table)) == [(PLOTS, "warning")]


@pytest.mark.parametrize(("header", "found"), [("Zzz", []), ("Paddock", [(PLOTS, "warning")])])
def test_tags_that_count_on_through_a_plot_leave_it_to_the_header(doubts, header, found):
    table = two_places(header).sort_values("Plot", kind="stable").assign(Tree=range(48))
    assert doubts(text(table)) == found


def test_a_column_that_follows_from_the_diameter_is_no_key(doubts):
    table = survey(6, 12).drop(columns="Tree")
    table["Zone"] = table["DBH (cm)"] // 10
    assert doubts(text(table.sort_values("Zone", kind="stable"))) == []
