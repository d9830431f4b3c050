from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import treemass
from treemass.core.runner import Runner
from treemass.core.stems import count_trunks_once, size_of_plants
from treemass.fitting.harvest.plants import combine_stems

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::treemass.errors.InputWarning")]

CASES = Path(__file__).parents[1] / "cases" / "harvests"
NAN = np.nan


@pytest.mark.parametrize(
    ("d10_cm", "dbh_cm", "of_plant_cm", "flag"),
    [
        ([20, 20], [13, 10], 20, "shared_trunk"),
        ([20, 20, 20], [18, 16, 12], 20, "shared_trunk"),
        ([20, 20], [12, 12], 20, "shared_trunk"),
        ([NAN, 20], [13, 10], 20, None),
        ([20, 20], [17, 17], 800**0.5, "equal_stems"),
        ([20, 20], [NAN, NAN], 800**0.5, "equal_stems"),
        ([20, 15], [13, 10], 25, None),
    ],
)
@pytest.mark.parametrize(("column", "scale"), [("d10_cm", 1), ("c30_cm", np.pi)])
def test_a_diameter_below_a_fork_counts_once(d10_cm, dbh_cm, of_plant_cm, flag, column, scale):
    plant = np.zeros(len(d10_cm), dtype=np.int64)
    sizes = {column: scale * np.array(d10_cm, float), "dbh_cm": np.array(dbh_cm, float)}
    forks = count_trunks_once(sizes, plant, 1)
    assert size_of_plants(column, forks.sizes[column], plant, 1) == pytest.approx(
        scale * of_plant_cm
    )
    assert forks.shared_trunk[0] == (flag == "shared_trunk")
    assert forks.equal_stems[0] == (flag == "equal_stems")
    np.testing.assert_array_equal(forks.sizes["dbh_cm"], dbh_cm)


def test_a_fit_combines_every_size_of_a_plants_stems_and_not_just_the_first():
    stems = pd.DataFrame({"tree": "a", "stem_diameter_cm": [3.0, 4], "crown_volume_m3": [1.0, 2]})
    plants = combine_stems(stems, Runner())
    assert plants.loc[0, ["stem_diameter_cm", "crown_volume_m3"]].tolist() == [5, 2]


def estimated_with_own_fit(harvest, stems, predictor):
    fitted = treemass.fit(harvest, predictor=predictor, analyses="none")
    return treemass.estimate(stems, equations=fitted).trees


def test_forked_trees_weigh_the_same_when_estimated_with_their_own_fit():
    trees = estimated_with_own_fit(
        CASES / "forked_harvest.csv", CASES / "forked_stems.csv", "d10_cm"
    )
    assert trees.agb_kg.sum() == pytest.approx(1749, abs=0.5)
    assert trees["flags"].str.contains("shared_trunk").all()


@settings(max_examples=8, derandomize=True, deadline=None)
@given(
    seed=st.integers(0, 999),
    low=st.sampled_from(["repeated", "once", "each stem", "mixed"]),
    weighed=st.sampled_from(["plant", "stem"]),
    predictor=st.sampled_from(["d10_cm", "dbh_cm"]),
)
def test_a_fit_gives_back_the_weighed_total_of_its_own_plants(seed, low, weighed, predictor):
    rng = np.random.default_rng(seed)
    tree = np.repeat(np.arange(12), rng.integers(1, 5, 12))
    size = np.geomspace(4, 25, 12)[tree] * rng.uniform(0.6, 1, len(tree))
    stems = pd.DataFrame({"tree": tree, "species": "Eucalyptus crebra", "dbh_cm": size})
    trunk = 1.2 * (stems.dbh_cm**2).groupby(tree).transform("sum") ** 0.5
    stems["d10_cm"] = {
        "repeated": trunk,
        "once": trunk.mask(stems.tree.duplicated()),
        "each stem": 1.2 * size,
        "mixed": trunk.where(tree % 2 == 0, 1.2 * size),
    }["repeated" if low == "mixed" and weighed == "stem" else low]
    stem_kg = pd.Series(0.13 * size**2.4 * rng.lognormal(0, 0.1, len(tree)))
    written = stem_kg if weighed == "stem" else stem_kg.groupby(tree).transform("sum")
    trees = estimated_with_own_fit(stems.assign(agb_kg=written), stems, predictor)
    assert trees.agb_kg.sum() == pytest.approx(stem_kg.sum(), rel=1e-5)
