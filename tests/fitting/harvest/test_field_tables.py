"""Harvests as ecologists keep them: labels of their own, tags that restart, parts to add up."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import treemass
from treemass.cli.main import app
from treemass.errors import InputError
from treemass.pipeline.entries.fit import run_fit
from treemass.pipeline.entries.request import Request
from treemass.pipeline.stages.ingest import write_dataset

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::treemass.errors.InputWarning")]


DBH = np.tile([4.0, 7, 11, 16, 24, 35], 2)
AGB = np.repeat([0.1, 0.15], 6) * DBH**2.4 * np.exp(0.1 * np.sin(np.arange(12)))
TREES = pd.DataFrame(
    {"Treatment": np.repeat(["007", "Thinned"], 6), "Species": "E. crebra", "DBH": DBH, "AGB": AGB}
)
HALVES = [np.polyfit(np.log(DBH[at]), np.log(AGB[at]), 1) for at in (slice(6), slice(6, 12))]


def fit(table, **settings):
    return treemass.fit(table, **{"analyses": "none"} | settings)


def warnings_of(result):
    """Return the message of each code that warns."""
    return dict(result.problems.query("severity == 'warning'")[["code", "message"]].to_numpy())


def assert_fits_each_half(equations):
    np.testing.assert_allclose(equations[["b", "a"]], HALVES)


def test_a_column_of_ones_own_groups_and_chooses_trees():
    result = fit(TREES, by="treatment", analyses="groups,pools,levels")
    assert list(result.equations.treatment) == ["007", "Thinned"]
    assert_fits_each_half(result.equations)
    assert "Treatment" not in set(result.problems.column)
    chosen = fit(TREES, where={"Treatment": "Thinned"}).equations
    np.testing.assert_allclose(chosen[["b", "a"]], HALVES[1:])


def test_it_groups_a_field_sheet_in_the_workflow_too(tmp_path):
    stems = TREES.drop(columns="AGB").assign(tree=range(12), component="stem", dry_kg=0.75 * AGB)
    crowns = pd.DataFrame({"tree": range(12), "component": "crown", "dry_kg": 0.25 * AGB})
    pd.concat([crowns, stems]).to_csv(tmp_path / "loads.csv", index=False)
    (tmp_path / "dataset.yaml").write_text(
        "kind: harvest\nfile: loads.csv\nfit: {by: treatment, analyses: none}\n"
    )
    write_dataset(tmp_path, tmp_path / "read")
    assert_fits_each_half(run_fit(Request(tmp_path / "read")).equations)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"by": "treatmnt"}, "Did you mean `Treatment`"),
        ({"by": "DBH"}, "is a measurement"),
        ({"by": "group"}, "Call yours `GROUP`"),
        ({"predictor": "dbh_mm"}, "Did you mean `dbh_cm`"),
    ],
)
def test_a_name_that_cannot_be_used_says_what_can(settings, message):
    with pytest.raises(InputError, match=message):
        fit(TREES, **settings)


def test_settings_take_the_headers_as_written():
    equations = fit(TREES, by="Species", predictor="DBH", response="AGB").equations
    np.testing.assert_allclose(equations[["b", "a"]], [np.polyfit(np.log(DBH), np.log(AGB), 1)])


@pytest.mark.parametrize("by", ["treatment", "species"])
def test_tags_that_restart_are_different_plants(by):
    table = TREES.assign(tree=np.tile(range(6), 2), bgb_kg=AGB / 4)
    if by == "species":
        table["Species"] = np.repeat(["E. crebra", "E. populnea"], 6)
    result = fit(table, by=by, response="total_kg")
    np.testing.assert_allclose(result.equations.a, [a + np.log(1.25) for _, a in HALVES])
    assert "tag_reused" in warnings_of(result)


def test_repeated_rows_and_unexplained_tags_are_reported():
    assert not warnings_of(fit(TREES))
    problems = fit(pd.concat([TREES, TREES.tail(1)])).problems
    assert list(problems[problems.code.eq("tree_repeated")].row) == [14]
    restarted = TREES.assign(tree=np.tile(range(6), 2), bgb_kg=AGB / 4)
    assert "stems_with_own_roots" in warnings_of(fit(restarted))


@pytest.mark.parametrize("left_over", ["bark_kg", "Twigs (kg)", "Fruit DW"])
def test_a_part_missing_from_the_sum_is_named(left_over):
    parts = TREES.drop(columns="AGB").assign(stem_kg=AGB / 2, branch_kg=AGB / 4, leaf_kg=AGB / 4)
    assert not warnings_of(fit(parts))
    warned = warnings_of(fit(parts.assign(**{left_over: AGB / 10})))
    assert f"`{left_over}`" in warned["part_not_summed"]


def test_wood_bark_and_leaf_make_the_top_and_a_lesser_response_is_announced():
    leaves = TREES.drop(columns="AGB").assign(leaf_kg=0.1 * AGB)
    assert "leaf_kg" in warnings_of(fit(leaves))["no_mass_above_ground"]
    parts = leaves.assign(wood_kg=0.7 * AGB, bark_kg=0.2 * AGB)
    assert_fits_each_half(fit(parts, by="treatment").equations)


def test_a_published_equation_is_tested_within_its_range_unless_named():
    small = "library.agb.eucalyptus_crebra.dbh_small"
    largest_cm = treemass.catalogue().set_index("equation_id").x1_max[small]
    assert largest_cm < DBH.max()
    unasked = fit(TREES, analyses="published").tables["published"]
    assert not unasked.n_outside_range.any()
    asked = fit(TREES, check=small).tables["published"].iloc[0]
    assert (asked.n, asked.n_outside_range) == (12, (largest_cm < DBH).sum())


def test_predict_takes_a_fits_folder(tmp_path):
    TREES.to_csv(tmp_path / "t.csv", index=False)
    options = ["--out", str(tmp_path), "--by", "treatment", "--set", "analyses=none"]
    CliRunner().invoke(app, ["fit", str(tmp_path / "t.csv"), *options], catch_exceptions=False)
    options = ["dbh_cm=20", "--correction", "none", "--equations", str(tmp_path)]
    said = CliRunner().invoke(app, ["predict", "t.agb.dbh.thinned", *options]).stdout
    slope, intercept = HALVES[1]
    assert float(said.split()[0]) == pytest.approx(np.exp(intercept) * 20**slope, abs=0.05)


def test_age_can_group_trees():
    equations = fit(TREES.assign(Age=np.repeat([5, 7.5], 6)), by="Age").equations
    assert list(equations.age_years) == ["5", "7.5"]
    assert_fits_each_half(equations)


@pytest.mark.parametrize(
    ("shares", "code", "part"),
    [
        ([("stem", 0.6), ("crown", 0.4)], None, ""),
        ([("stem", 0.6), ("branch", 0.2), ("leaf", 0.1), ("top", 0.1)], None, ""),
        ([("stem", 0.6), ("crown", 0.4), ("top", 1.0)], "load_is_subtotal", "top"),
        (
            [("stem", 0.6), ("branch", 0.3), ("leaf", 0.1), ("crown", 0.4)],
            "load_is_subtotal",
            "crown",
        ),
        ([("stem", 0.6), ("crown", 0.4), ("crown", 0.4)], "load_repeated", ""),
        ([("stem", 0.6)], "part_never_weighed", "leaves"),
        ([("crown", 0.4)], "part_never_weighed", "stem"),
    ],
)
def test_loads_that_miscount_a_tree_are_reported(shares, code, part):
    trees = TREES.drop(columns="AGB").assign(tree=range(12))
    loads = [trees.assign(component=name, dry_kg=share * AGB) for name, share in shares]
    said = warnings_of(fit(pd.concat(loads)))
    assert part in said[code] if code else not said


def test_a_total_lighter_than_its_parts_is_reported():
    assert not warnings_of(fit(TREES.assign(total_kg=1.25 * AGB)))
    assert "total_too_low" in warnings_of(fit(TREES.assign(total_kg=0.8 * AGB)))


@pytest.mark.parametrize("columns", [["Species", "DBH"], ["DBH"]])
def test_an_estimate_says_when_it_cannot_tell_treatments_apart(columns):
    equations = fit(TREES[[*columns, "AGB", "Treatment"]], by="treatment").equations
    plants = {"source": TREES[columns], "equations": equations, "draws": 0}
    assert "rival_equations" in warnings_of(treemass.estimate(**plants))
    pinned = treemass.estimate(**plants, equation="table.agb.dbh.thinned")
    assert "rival_equations" not in warnings_of(pinned)


@pytest.mark.parametrize("left_over", ["branch_kg", "Twigs (kg)"])
def test_a_mass_beside_a_field_sheets_loads_is_named(left_over):
    sheet = TREES.drop(columns="AGB")
    for part in ("stem", "leaf"):
        subsample = {f"{part}_subsample_fresh_g": 200, f"{part}_subsample_dry_g": 100}
        sheet = sheet.assign(**{f"{part}_fresh_kg": AGB}, **subsample)
    assert not warnings_of(fit(sheet))
    warned = warnings_of(fit(sheet.assign(**{left_over: AGB / 3})))
    assert f"`{left_over}`" in warned["mass_not_a_load"]


def forked(**columns):
    """`TREES` with two stems each, whose equivalent diameter is the tree's."""
    stems = TREES.loc[TREES.index.repeat(2)].reset_index(names="tree")
    return stems.assign(DBH=stems.DBH * np.tile([0.6, 0.8], 12), **columns)


@pytest.mark.parametrize("label", ["Species", "Treatment"])
def test_a_label_on_a_plants_first_stem_chooses_all_its_stems(label):
    stems = forked()
    stems.loc[1::2, label] = None
    result = fit(stems, where={label: list(TREES[label].unique())})
    np.testing.assert_allclose(result.tables["trees"].x, DBH)


def test_one_slip_in_a_repeated_mass_does_not_make_the_masses_stems():
    stems = forked()
    assert not warnings_of(fit(stems))
    stems.loc[5, "AGB"] += 0.1
    with pytest.raises(InputError, match=r"6.*7.*agb_kg") as caught:
        fit(stems)
    errors = caught.value.problems.query("severity == 'error'")
    assert errors[["code", "row", "column"]].to_numpy().tolist() == [
        ["masses_recorded_two_ways", row, "agb_kg"] for row in (6, 7)
    ]
    assert "agb_kg" in warnings_of(fit(stems, per="stem"))["mass_repeated"]


def test_a_plant_recorded_unlike_the_others_is_reported():
    stems = forked(AGB=np.repeat(AGB, 2) * np.tile([0.3, 0.7], 12))
    stems["d10_cm"] = 1.2 * stems.DBH
    assert not warnings_of(fit(stems, per="plant"))
    stems.loc[[0, 1], "AGB"] = AGB[0]
    stems.loc[[2, 3], "d10_cm"] = 9.0
    stems.loc[4, "DBH"] = np.nan
    stems.loc[6, "d10_cm"] = np.nan  # it forks above 10 cm
    problems = fit(stems, per="plant").problems.query("severity == 'warning'")
    found = problems.groupby(["code", "column"]).row.agg(list).to_dict()
    assert found == {
        ("mass_repeated", "agb_kg"): [2, 3],
        ("diameter_repeated", "d10_cm"): [4, 5],
        ("stem_left_out", "dbh_cm"): [6],
    }
