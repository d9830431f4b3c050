"""A quick sample of the sheets that benchmarks/score_checks.py scores in bulk."""

import pandas as pd
import pytest
from sheets import trial
from sheets.sheet import live_mass_t
from sheets.traps import TRAPS

pytestmark = pytest.mark.slow

SEED = 0
# What the checks miss in this sample, by the kind and number of the sheet. A test fails once
# its sheet is read rightly, so that its entry is removed.
MISSES = {
    ("plots recur, no tags, sorted by plot", 0): "`Canopy treatment` is taken to describe plants",
    ("visits with no label", 0): "it is stopped, but by a question about the harmless `Page`",
    ("further stems", 0): "`Coppice 1` is not known as a header of stems",
}


def cases(kinds, n_sheets, faults):
    for kind in kinds:
        for number in range(n_sheets):
            reason = faults.get((kind, number))
            marks = [pytest.mark.xfail(reason=reason, strict=True)] if reason else []
            yield pytest.param(kind, number, marks=marks)


@pytest.fixture
def written(tmp_path):
    def write(kind, number):
        sheet = trial.generate(kind, SEED, number)
        return sheet, sheet.write(tmp_path / "sheet.csv")

    return write


def test_the_truth_joins_stems_and_counts_only_the_live_at_the_last_visit():
    stems = pd.DataFrame(
        [(0, 1, 9, False, 1), (1, 1, 6, False, 3), (1, 1, 8, False, 3), (1, 2, 30, True, 1)],
        columns=["visit", "plant", "dbh_cm", "is_dead", "n_plants"],
    )
    assert live_mass_t(stems) == pytest.approx(3 * 0.1912 * 10**2.27 / 1000)


@pytest.mark.parametrize(("kind", "number"), list(cases(["plain inventory"], 10, {})))
def test_a_plain_inventory_draws_no_doubt(written, kind, number):
    outcome = trial.run(*written(kind, number), is_pinned=False)
    assert not outcome.false_alarms
    assert not outcome.is_unsettled


@pytest.mark.parametrize(("kind", "number"), list(cases(trial.PLAIN, 2, {})))
def test_a_plain_sheet_gives_its_true_total(written, kind, number):
    assert trial.run(*written(kind, number)).error == pytest.approx(0, abs=0.001)


@pytest.mark.parametrize(("kind", "number"), list(cases(TRAPS, 1, MISSES)))
def test_a_trap_is_noticed_by_its_own_check(written, kind, number):
    assert trial.run(*written(kind, number)).codes & set(TRAPS[kind].codes)


@pytest.mark.parametrize(
    "kind", ["visits, tags, in blocks", "tags restart by row", "diameters in mm"]
)
def test_an_offered_choice_gives_the_true_total(written, kind):
    sheet, path = written(kind, 0)
    assert trial.choices_reach_truth(sheet, path, trial.run(sheet, path))
