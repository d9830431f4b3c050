"""Harvests as people keep them. Each is fitted rightly, or asks a question that leads there."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import treemass
from treemass.core.answers import combined
from treemass.core.runner import QuestionError
from treemass.errors import InputError
from treemass.locations import public_data_dir, resources_dir
from treemass.pipeline.commands.add import add

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::treemass.errors.InputWarning")]


CASES = Path(__file__).parents[2] / "cases" / "harvests"
DBH = np.array([5, 8, 12, 18, 25, 35.0])
AGB = np.array([7, 18, 56, 131, 325, 660.0])
B, A = np.polyfit(np.log(DBH), np.log(AGB), 1)


def fit(source, **settings):
    return treemass.fit(source, **{"analyses": "none"} | settings)


def sheet(shares, **others):
    """A table with DBH, and a column for each header holding that share of the dry AGB."""
    return pd.DataFrame({"DBH (cm)": DBH, **{h: s * AGB for h, s in shares.items()}, **others})


def questions_of(source):
    with pytest.raises(QuestionError) as raised:
        fit(source)
    return raised.value.questions


def by_first_choices(source, **settings):
    answers = combined(question.choices[0].answer for question in questions_of(source))
    return fit(source, answers=answers, **settings)


def warnings_of(result):
    return result.problems.query("severity == 'warning'")


def assert_is_the_dry_top(result):
    assert result.summary["response"] == "agb_kg"
    assert result.equations[["a", "b"]].iloc[0].tolist() == pytest.approx([A, B])


@pytest.mark.parametrize("name", ["fresh_and_dry", "total_above", "grams_column", "stem_is_a_mass"])
def test_the_dry_mass_above_ground_is_found(name):
    result = fit(CASES / f"{name}.csv")
    assert_is_the_dry_top(result)
    assert round(result.equations.a[0], 3) == -1.942
    assert warnings_of(result).empty


@pytest.mark.parametrize(
    "shares",
    [
        {"Bole FW (kg)": 1.2, "Bole DW (kg)": 0.6, "Crown FW (kg)": 0.8, "Crown DW (kg)": 0.4},
        {"AGB wet (kg)": 2, "AGB (kg)": 1},
        {"AGB (kg)": 2, "AGB oven dry (kg)": 1},
        {"Green mass of shoots, kg": 2, "Dry mass of shoots, kg": 1},
        {"agb_fresh_kg": 2, "agb_dry_kg": 1},
        {"AGB air-dry (kg)": 1.15, "AGB oven-dry (kg)": 1},
        {"stem_fresh_kg": 1.2, "stem_kg": 0.6, "crown_fresh_kg": 0.8, "crown_kg": 0.4},
        {"Fresh weight (kg)": 2, "Above-ground dry weight (kg)": 1},
        {"Dry.total.AGB..kg.": 1, "Dry.weight.leaf..kg.": 0.1},
        {"Leaf (g)": 100, "Total above ground (g)": 1000},
        {"AbovegroundDryMass_kg": 1, "Twigs (kg)": 0.1},
        {"Aerial biomass (t)": 0.001, "Predicted AGB (kg)": 1.3},
        {"biomass stem": 0.6, "biomass branch": 0.3, "biomass foliage": 0.1},
        {"Stem wood kg": 0.5, "Stem bark kg": 0.1, "Branches kg": 0.3, "Needles kg": 0.1},
        {"AGB": 1, "0-10 (g)": 3, "Stem": 0.6, "Leaf": 0.1},
    ],
    ids=lambda shares: "|".join(shares),
)
def test_other_wordings_of_the_dry_mass_need_no_question(shares):
    result = fit(sheet(shares))
    assert_is_the_dry_top(result)
    assert warnings_of(result).empty
    assert result.summary["per"] == "plant"


@pytest.mark.parametrize(
    "shares",
    [
        {"Fresh weight (kg)": 2, "Dry weight (kg)": 1},
        {"Tree weight (kg)": 2, "Tree oven-dry weight (kg)": 1},
        {"Total mass (kg)": 2, "Total dry mass (kg)": 1},
        {"Branch (kg)": 0.3, "TOT (kg)": 1},
        {"Dry weight (kg)": 1, "Root dry weight (kg)": 0.3},
        {"Leaf (kg)": 0.1, "Branch (kg)": 0.3, "Everything felled (kg)": 1},
        {
            "Leaf (kg)": 0.1,
            "Twigs (kg)": 0.1,
            "Limbs (kg)": 0.2,
            "Stem (kg)": 0.6,
            "Root (kg)": 0.3,
        },
        {"Leaf (kg)": 0.1, "Branch (kg)": 0.3, "Log (kg)": 0.6},
        {"stem": 0.6, "branch": 0.3, "leaf": 0.1},
        {"Leaf (kg)": 0.1, "Limbs (kg)": 0.3, "Stem (kg)": 0.6, "B (kg)": 1},
        {"W": 1},
    ],
    ids=lambda shares: "|".join(shares),
)
def test_an_unclear_mass_is_asked_and_no_fresh_one_is_offered(shares):
    assert_is_the_dry_top(by_first_choices(sheet(shares)))
    offered = [str(c.answer.get("columns")) for q in questions_of(sheet(shares)) for c in q.choices]
    fresh = [header for header, share in shares.items() if share == 2]
    assert not any(f"'{header}'" in answer for header in fresh for answer in offered)


def added(table, tmp_path):
    table.to_csv(tmp_path / "felled.csv", index=False)
    return add([tmp_path / "felled.csv"], tmp_path / "project").folder


def test_add_writes_down_the_dry_mass(tmp_path):
    assert_is_the_dry_top(fit(added(sheet({"AGB (kg)": 2, "Dry.total.AGB.kg": 1}), tmp_path)))


def test_add_does_not_answer_for_the_user(tmp_path):
    folder = added(sheet({"Total biomass (kg)": 1}), tmp_path)
    assert [question.code for question in questions_of(folder)] == ["unclear_mass"]


def test_every_choice_ends_its_question():
    table = sheet({"Leaf (kg)": 0.1, "Limbs (kg)": 0.3, "Stem (kg)": 0.6, "Weight (kg)": 1})
    for choice in questions_of(table)[0].choices:
        try:
            fit(table, answers=choice.answer)
        except QuestionError as error:
            assert [question.code for question in error.questions] == ["agb_not_found"]


def test_a_mass_worded_like_a_fresh_one_is_asked():
    table = sheet({"Stem weight": 1.2, "Stem dry weight": 0.6, "Crown weight": 0.8})
    assert [question.code for question in questions_of(table)] == ["fresh_or_dry"]


def test_fresh_masses_alone_are_refused_and_warned_of_if_insisted_on():
    table = sheet({"Shoot fresh weight (kg)": 2})
    with pytest.raises(InputError) as caught:
        fit(table)
    assert caught.value.problems.code.tolist() == ["only_fresh_masses"]
    insisted = fit(table, columns={"agb_kg": "Shoot fresh weight (kg)"})
    assert warnings_of(insisted).code.tolist() == ["fresh_read_as_dry"]


def test_a_harvest_of_one_part_runs_as_asked():
    table = sheet({"Leaf (kg)": 0.1, "Fruit (kg)": 0.02})
    assert fit(table, response="leaf_kg").equations.b[0] == pytest.approx(B)


def test_a_part_above_its_whole_is_named():
    found = warnings_of(fit(CASES / "part_over_total.csv"))
    assert found[["code", "row", "column"]].to_numpy().tolist() == [
        ["part_over_whole", 5, "stem_kg"]
    ]


@pytest.mark.parametrize("factor", [0.1, 1.5])
def test_parts_that_miss_their_total_are_named(factor):
    table = sheet({"AGB": 1, "wood_kg": 0.5, "bark_kg": 0.1, "branch_kg": 0.3, "leaf_kg": 0.1})
    assert warnings_of(fit(table)).empty
    table.loc[3, "wood_kg"] *= factor
    assert warnings_of(fit(table))[["code", "row"]].to_numpy().tolist() == [["parts_miss_total", 5]]


def test_parts_that_never_add_up_are_one_warning():
    result = fit(sheet({"AGB": 2, "stem_kg": 0.6, "crown_kg": 0.4}))
    assert warnings_of(result).code.tolist() == ["parts_never_add_up"]


def with_a_dead_tree(header, live, dead):
    table = sheet({"AGB (kg)": 1}, **{header: live})
    table.loc[6] = [30, 90, dead]
    return table


@pytest.mark.parametrize("name", ["DEAD", "Stag", "Eucalyptus crebra (dead)", "dead tree"])
def test_a_tree_named_dead_is_in_no_live_equation(name):
    result = fit(with_a_dead_tree("Species", "Eucalyptus crebra", name))
    assert_is_the_dry_top(result)
    assert warnings_of(result)[["code", "row"]].to_numpy().tolist() == [["named_dead", 8]]


@pytest.mark.parametrize(
    ("header", "live", "dead"),
    [("Notes", "felled 3 May", "standing dead"), ("Vigour", "ok", "Dead")],
)
def test_a_tree_marked_dead_elsewhere_is_asked(header, live, dead):
    table = with_a_dead_tree(header, live, dead)
    assert_is_the_dry_top(by_first_choices(table))
    assert warnings_of(fit(table.head(6))).empty


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ({"dbh_cm": ">= 8"}, DBH >= 8),
        ({"DBH": [">5", "≤ 25"]}, (DBH > 5) & (DBH <= 25)),
        ({"agb_kg": "<600"}, AGB < 600),
    ],
)
def test_a_measurement_filters_the_trees(where, kept):
    result = fit(sheet({"AGB": 1}), where=where, min_trees=3)
    assert result.tables["trees"].x.tolist() == DBH[kept].tolist()
    assert (result.problems.code == "not_selected").sum() == (~kept).sum()


def test_a_filter_never_takes_a_stem_from_a_plant_that_was_weighed_whole():
    whole = fit(CASES / "forked_harvest.csv").tables["trees"].x
    kept = fit(CASES / "forked_harvest.csv", where={"dbh_cm": "> 8"}).tables["trees"].x
    assert kept.tolist() == whole[whole > 8].tolist()


@pytest.mark.parametrize(("name", "density_header"), [("D²H", "x"), ("rho_d2h", "Wood density")])
def test_a_compound_predictor_is_fitted_and_can_be_estimated_with(trees, name, density_header):
    density = np.resize([0.5, 0.7, 0.9], len(trees))
    trees = trees.drop(columns="species").assign(**{density_header: density})
    x = trees.dbh_cm**2 * trees.height_m * (density if name == "rho_d2h" else 1)
    result = fit(trees, predictor=name)
    expected = np.polyfit(np.log(x), np.log(trees.agb_kg), 1)
    assert result.equations[["b", "a"]].iloc[0].tolist() == pytest.approx(expected)
    estimate = treemass.estimate(trees.drop(columns="agb_kg"), equations=result)
    assert estimate.trees.agb_kg.sum() == pytest.approx(trees.agb_kg.sum(), rel=1e-5)


def test_sharing_is_tested_on_the_recommended_model():
    result = fit(CASES / "one_curve_two_prunings.csv", by="spacing", analyses="groups,families")
    tests = result.tables["group_tests"].set_index("test")
    assert tests.differs["intercepts"]
    assert round(tests.p["dummy variables, non_linear"], 2) == 0.43
    assert result.summary["groups_can_share"]
    advice = result.tables["recommendations"]
    assert (advice.equation_id.nunique(), advice.fallback_id.nunique()) == (1, 1)
    trees = pd.read_csv(CASES / "one_curve_two_prunings.csv").drop(columns="agb_kg")
    trees.loc[0, "crown_base_m"] = np.nan
    used = treemass.estimate(trees, equations=result).trees.agb_equation_id
    assert used.tolist() == [advice.fallback_id[0], *[advice.equation_id[0]] * 79]


@pytest.fixture
def two_files(tmp_path):
    keys = {"Plot": list("AAABBB"), "Tree no": [1, 2, 3] * 2}
    pd.DataFrame({**keys, "DBH": DBH}).to_csv(tmp_path / "sizes.csv", index=False)
    masses = pd.DataFrame({**keys, "AGB (kg)": AGB}).astype({"Tree no": float})[::-1]
    masses.to_csv(tmp_path / "masses.csv", index=False)
    return tmp_path


@pytest.mark.parametrize("first", ["sizes.csv", "masses.csv"])
def test_sizes_and_masses_in_two_files_are_joined_on_their_key(two_files, first):
    assert_is_the_dry_top(by_first_choices(two_files / first))


def test_two_sheets_are_joined(two_files):
    with pd.ExcelWriter(two_files / "book.xlsx") as book:
        for name in ("sizes", "masses"):
            pd.read_csv(two_files / f"{name}.csv").to_excel(book, sheet_name=name, index=False)
    result = by_first_choices(two_files / "book.xlsx")
    assert_is_the_dry_top(result)
    assert warnings_of(result).empty


def test_a_joined_table_is_blamed_for_its_own_rows(two_files):
    def with_row(line):
        (two_files / "more.csv").write_text((two_files / "masses.csv").read_text() + line)
        return fit(two_files / "sizes.csv", answers={"join": "more.csv"})

    found = warnings_of(with_row("C,1,40\n"))[["file", "row", "code"]]
    assert found.to_numpy().tolist() == [["more.csv", 8, "row_not_joined"]]
    with pytest.raises(InputError, match=r"more\.csv, row 8: an earlier row has the same Plot and"):
        with_row("a,01,40\n")
    masses = two_files / "masses.csv"
    masses.write_text(masses.read_text().replace("660.0", "heavy"))
    with pytest.raises(InputError, match=r"more\.csv, row 2, column `AGB \(kg\)`"):
        with_row("")


@pytest.mark.parametrize("height_cm", [130, 30, 10])
def test_basal_area_keeps_its_height_of_measurement(height_cm):
    stands = pd.DataFrame(
        {"basal_area_m2_ha": DBH, "basal_area_height_cm": height_cm, "agb_t_ha": AGB}
    )
    expected = "basal_area_m2_ha" if height_cm == 130 else f"basal_area{height_cm}_m2_ha"
    result = fit(stands.assign(agb_share_no_diameter=0.5, bgb_share_generic=1))
    assert result.equations.x1.tolist() == [expected]
    assert warnings_of(result).empty


@pytest.mark.usefixtures("public_data")
class TestPublicHarvests:
    def test_chave_gives_the_pantropical_equation(self):
        row = fit(resources_dir() / "datasets" / "chave_harvest").equations.iloc[0]
        assert [row.n, *(round(row[n], 3) for n in ("a", "b", "rsd"))] == [
            4004,
            -2.762,
            0.976,
            0.358,
        ]

    def test_ximenes_leaves_out_its_dead_trees_as_shipped_and_as_received(self):
        folder = public_data_dir() / "baad_ximenes2004"
        trees = pd.read_csv(folder / "data.csv").merge(pd.read_csv(folder / "data2.csv"))
        live = np.log(trees.query("Species != 'DEAD'")[["DBH (cm)", "Tree oven-dry weight (kg)"]])
        expected = [507, *np.polyfit(*live.to_numpy().T, 1)]
        shipped = resources_dir() / "datasets" / "baad_ximenes2004"
        for result in (fit(shipped), by_first_choices(folder / "data.csv")):
            assert result.equations[["n", "b", "a"]].iloc[0].tolist() == pytest.approx(expected)
        assert fit(shipped, where={"status": "dead"}).tables[
            "trees"
        ].observed.sum() == pytest.approx(2000, abs=5)

    @pytest.mark.parametrize(("name", "n"), [("baad_ogrady2000", 38), ("baad_hamilton2005", 18)])
    def test_a_file_as_received_gives_the_equation_of_its_data_set(self, name, n):
        received = by_first_choices(public_data_dir() / name / "data.csv").equations.iloc[0]
        shipped = fit(resources_dir() / "datasets" / name).equations.iloc[0]
        assert [received.n, received.a, received.b] == pytest.approx([n, shipped.a, shipped.b])
