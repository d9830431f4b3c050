"""A plant beyond its equation's sizes is warned of only where much of the total hangs on it."""

import pandas as pd
import pytest

import treemass

pytestmark = pytest.mark.slow

SQUARE = {"equation_id": "square", "form": "power", "a": 1, "b": 2, "x1": "dbh_cm", "x1_max": 30}


# One plant of 40 cm weighs as much as four of 20 cm: 4 of 24, or 4 of 64.
@pytest.mark.parametrize(("n_others", "severity"), [(20, "warning"), (60, "note")])
def test_the_share_of_the_mass_decides(n_others, severity):
    plants = pd.DataFrame({"dbh_cm": [40] + [20] * n_others})
    result = treemass.estimate(plants, equations=pd.DataFrame([SQUARE]), equation="square", draws=0)
    assert result.problems.query("code == 'extrapolated'")["severity"].tolist() == [severity]
