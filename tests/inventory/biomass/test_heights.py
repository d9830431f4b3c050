import numpy as np
import pandas as pd
import pytest
from inventory.made_up import flags_of
from inventory.with_defaults import estimate, warnings_of

from treemass.inventory.biomass.heights import _nested_effects

pytestmark = pytest.mark.slow

DBH_CM = np.array([10.0, 15, 20, 25, 30, 12, 22])


def plot(name, metres_per_root_cm, n_measured=5):
    height_m = np.where(np.arange(7) < n_measured, metres_per_root_cm * np.sqrt(DBH_CM), np.nan)
    rows = {"plot": name, "species": "Eucalyptus grandis", "dbh_cm": DBH_CM, "height_m": height_m}
    return pd.DataFrame(rows)


ROWS = pd.concat([plot("short", 2), plot("tall", 5), plot("none", 3, 0)], ignore_index=True)


def test_a_few_heights_inform_their_own_plot_only():
    result = estimate(ROWS, fill_heights=True)
    heights = result.trees["height_m"].to_numpy().reshape(3, 7)
    assert heights[:2, 5:] == pytest.approx(np.outer([2, 5], np.sqrt(DBH_CM[5:])), rel=0.1)
    assert np.isnan(heights[2]).all()
    assert [at for at in range(21) if "height_filled" in flags_of(result, at)] == [5, 6, 12, 13]


def test_without_the_setting_no_plant_depends_on_another_row():
    masses = estimate(ROWS).trees["agb_kg"].to_numpy().reshape(3, 7)
    assert masses[0, 5:].tolist() == masses[1, 5:].tolist() == masses[2, 5:].tolist()


def test_a_filled_height_is_less_certain_than_the_same_height_measured():
    filled = estimate(ROWS, fill_heights=True)
    measured = estimate(ROWS.assign(height_m=filled.trees["height_m"]))
    assert filled.trees["agb_kg"].tolist() == measured.trees["agb_kg"].tolist()
    one, other = (each.uncertainty.iloc[0] for each in (filled, measured))
    assert all(one[name] > other[name] for name in ("site_sd_pct", "measurement_sd_pct"))


def test_nested_effects_match_the_conditional_normal_distribution():
    outer, inner = np.array([0, 0, 0, 0, 1, 1]), np.array([0, 0, 1, 2, 0, 1])
    weight, residual = np.array([20.0, 30, 10, 0, 40, 0]), np.array([0.3, 0.1, -0.2, 0, 0.5, 0])
    same = outer[:, np.newaxis] == outer
    prior, seen = 0.09 * same + 0.02 * (same & (inner[:, np.newaxis] == inner)), weight > 0
    gain = prior[:, seen] @ np.linalg.inv(prior[seen][:, seen] + np.diag(1 / weight[seen]))
    effect, variance = _nested_effects(residual, weight, outer, inner, (0.09, 0.02))
    assert effect == pytest.approx(gain @ residual[seen])
    assert variance == pytest.approx(np.diag(prior - gain @ prior[seen]))


@pytest.mark.parametrize(
    ("dbh_cm", "height_m", "is_doubted"),
    [
        ([20], [1.4], True),
        ([20], [14], False),
        ([30, 5], [None, 6], True),
        ([5, 30], [16, None], False),  # the plant's height, on its first row
        ([30, 25], [None, 16], False),
    ],
)
def test_a_height_that_cannot_be_the_plants_is_warned_of(dbh_cm, height_m, is_doubted):
    rows = {"tree": "a", "species": "Eucalyptus grandis", "dbh_cm": dbh_cm, "height_m": height_m}
    assert ("height_doubted" in warnings_of(estimate(rows))) == is_doubted


def test_a_doubted_height_fills_in_no_other():
    slip, blank = (
        plot("a", 4).assign(height_m=[first, 15, 18, *[None] * 4]) for first in (1, None)
    )
    filled = [estimate(rows, fill_heights=True).trees["height_m"] for rows in (slip, blank)]
    assert filled[0].tolist() == [1, *filled[1][1:]]


def test_trees_that_did_not_grow_do_not_change_when_fewer_heights_are_measured():
    rows = {"plot": "a", "tree": list("abc") * 2, "census": np.repeat(["2020", "2025"], 3)}
    rows |= {"dbh_cm": [10, 20, 30] * 2, "height_m": [9, None, 25, 9, None, None]}
    trees = estimate(rows | {"species": "Eucalyptus crebra"}, fill_heights=True).trees
    assert trees["agb_kg"][3:].tolist() == pytest.approx(trees["agb_kg"][:3].tolist())
