"""The figures of docs/special-plants.md, through the shipped equations."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.inventory.made_up import Run, flags_of, power
from treemass.equations.catalogue.build import published_equations
from treemass.inventory.engine import Engine
from treemass.inventory.selection.shipped import site_errors
from treemass.inventory.settings import EstimateSettings
from treemass.taxa.density import typical_density_kg_m3

pytestmark = pytest.mark.slow

CASES = Path(__file__).parents[2] / "cases" / "model"


@cache
def engine(*own, **settings):
    chosen = EstimateSettings(**({"draws": 0} | settings))
    return Engine([*own, *published_equations()], site_errors(), chosen)


def shipped(rows, *own, **settings):
    rows = pd.read_csv(CASES / f"{rows}.csv") if isinstance(rows, str) else pd.DataFrame(rows)
    return Run(engine(*own, **settings), rows, None)


def chave_kg(density_kg_m3, dbh_cm, height_m):
    return 0.0673 * (density_kg_m3 / 1000 * dbh_cm**2 * height_m) ** 0.976


def test_a_rainforest_plot_takes_chaves_equation_with_a_warning():
    result = shipped("rainforest")
    rows = pd.read_csv(CASES / "rainforest.csv")
    assert result.trees["agb_kg"].tolist() == pytest.approx(
        chave_kg(600, rows["dbh_cm"], rows["height_m"]).tolist()
    )
    assert result.estate["agb_t_ha"][0] == pytest.approx(445, abs=0.5)
    assert result.problems.query("severity == 'warning'")["code"].tolist() == ["rainforest"]


@pytest.mark.parametrize(
    ("species", "stand_type", "is_rainforest"),
    [
        ("Litsea leefeana", "natural", True),
        ("Myrsine sp.", None, True),
        ("Unknown tree", "Rain forest", True),
        ("Acacia celsa", "complex notophyll vine forest", True),
        ("Acacia celsa", None, False),
        ("Acacia celsa", "non-rainforest", False),
        ("Eucalyptus grandis", "rainforest", False),
        ("Litsea leefeana", "rainforest planting", False),
        ("Flindersia maculosa", None, False),
        ("Avicennia marina", "rainforest", False),
    ],
)
def test_what_counts_as_rainforest(species, stand_type, is_rainforest):
    result = shipped({"species": [species], "stand_type": stand_type, "dbh_cm": 30})
    assert ("rainforest" in flags_of(result)) == is_rainforest
    assert ("mangrove_untested" in flags_of(result)) == species.startswith("Avicennia")


def test_rainforest_takes_its_genus_density_and_sums_its_stems():
    rows = {"species": "Sloanea australis", "tree": list("aab"), "dbh_cm": [30, 10, 30]}
    kg = shipped(rows | {"height_m": [20, None, None]}).trees["agb_kg"]
    density = typical_density_kg_m3("Sloanea")
    assert kg[0] == pytest.approx(chave_kg(density, 30, 20) + chave_kg(density, 10, 20))
    assert kg[1] == pytest.approx(np.exp(-1.7218) * 30**2.5313 * (density / 1000) ** 0.8496)


def test_the_setting_makes_unnamed_trees_rainforest():
    result = shipped({"dbh_cm": [30], "height_m": 25}, stand_type="rainforest")
    assert chave_kg(550, 30, 25) < result.trees["agb_kg"][0] < chave_kg(700, 30, 25)


def test_plants_that_are_not_trees_get_a_cited_equation_or_none():
    result = shipped("not_trees")
    palm = np.exp(-3.3488 + 0.588**2 / 2) * np.array([40, 30]) ** 2.7483
    expected = [np.nan, palm[0], np.nan, np.nan, np.exp(-1.484) * 12**2.657, palm[1]]
    assert result.trees["agb_kg"].tolist() == pytest.approx(expected, nan_ok=True)
    assert result.trees["bgb_kg"].tolist() == pytest.approx(np.divide(expected, 4), nan_ok=True)
    assert result.trees["flags"].str.contains("not_a_tree").all()
    assert result.listed["n_unestimated"][0] == 3
    assert result.listed["agb_t"][0] == pytest.approx(np.nansum(expected) / 1000)


@pytest.mark.parametrize(
    "row",
    [
        {"species": "Livistona australis", "dbh_cm": 35, "height_m": 2},
        {"species": "Livistona australis", "d10_cm": 25},
        {"species": "Cissus antarctica", "dbh_cm": 60},
        {"species": "Cycas media", "height_m": 2},
        {"species": "Eucalyptus crebra", "growth_habit": "grass_tree", "dbh_cm": 20},
    ],
)
def test_no_estimate_is_better_than_a_wild_one(row):
    assert flags_of(shipped([row])) == {"unestimated", "no_equation", "not_a_tree"}


def test_your_own_equation_comes_first():
    own = power("mine", 0.1, origin="user")
    rows = {"species": ["Dicksonia antarctica", "Litsea leefeana"], "dbh_cm": 30}
    assert shipped(rows, own).trees["agb_kg"].tolist() == pytest.approx([90, 90])


def test_a_tall_plant_of_a_shrubby_genus_weighs_what_a_tree_does():
    kg = shipped("tall_shrub_genus").trees["agb_kg"]
    assert kg[0] == kg[1] == kg[2] == pytest.approx(438, abs=0.5)


@pytest.mark.parametrize("species", ["Myrsine sp.", "Banksia ericifolia", "Epacris microphylla"])
def test_a_shrub_grows_into_a_tree_without_a_step(species):
    height_m = np.geomspace(0.3, 40, 500)
    kg = shipped({"species": species, "height_m": height_m}).trees["agb_kg"]
    exponent = np.diff(np.log(kg)) / np.diff(np.log(height_m))
    assert 0.5 < exponent.min() < exponent.max() < 3.1


def test_a_clipped_common_name_is_not_weighed_as_a_poplar_or_a_willow():
    rows = pd.read_csv(CASES / "short_common_names.csv")
    result = shipped({"species": rows["Species"], "dbh_cm": rows["DBH (cm)"]})
    assert result.trees["name_match"].tolist() == ["unknown", "unknown"]
    unknown = result.problems.query("code == 'unknown_name'")
    assert unknown["message"].str.contains("Eucalyptus").sum() == 2


def test_an_ambiguous_common_name_asks_which_is_meant():
    problems = shipped({"species": ["Swamp gum"], "dbh_cm": 30}).problems
    [message] = problems.query("code == 'ambiguous_name'")["message"]
    assert "Eucalyptus ovata" in message and "Eucalyptus regnans" in message


def test_parts_of_published_equations_add_up_to_the_whole():
    trees = shipped("parts_over_whole").trees
    for parts in (["stem", "branch", "leaf"], ["wood", "bark", "leaf"], ["stem", "crown"]):
        kg = trees[[f"{part}_kg" for part in parts]]
        assert (kg > 0).all(axis=None)
        assert kg.sum(axis="columns").tolist() == pytest.approx(trees["agb_kg"].tolist())


def test_an_unclassed_dead_stem_is_class_2_and_ends_at_its_height():
    dead = {"species": "Eucalyptus obliqua", "status": "dead", "dbh_cm": [40]}
    assumed = shipped(dead | {"height_m": 6})
    stated = shipped(dead | {"broken_height_m": 6, "decay_class": "2"})
    assert assumed.trees["dead_agb_kg"][0] == pytest.approx(stated.trees["dead_agb_kg"][0])
    assert "decay_assumed" in flags_of(assumed) - flags_of(stated)
    pinned = shipped(dead | {"height_m": 6}, equation="library.agb.eucalypt.dbh")
    assert pinned.trees["dead_share_left"].isna().all()
