import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from treemass.core.groups import group_codes, positions_by_group, repeated_rows

# Small codes are numbered through a table, and large ones by hashing.
CODES = st.one_of(st.integers(0, 2), st.sampled_from([0, 40_000, 2**31]))


@given(st.lists(st.tuples(CODES, st.integers(0, 3), CODES, CODES), max_size=300))
def test_groups_and_repeats_are_those_that_pandas_finds(rows):
    frame = pd.DataFrame(rows, columns=list("abcd"), dtype="int64")
    group, first = group_codes(*frame.to_numpy().T)
    assert group.tolist() == frame.groupby(list("abcd"), sort=False).ngroup().tolist()
    assert first.tolist() == frame.drop_duplicates().index.tolist()
    with_gaps = frame.mask(frame == 1).astype({"b": "category"})
    assert repeated_rows(with_gaps, list("abcd")).tolist() == with_gaps.duplicated().tolist()


@given(st.lists(st.sampled_from([-1, 0, 3, 40_000]), max_size=30))
def test_each_group_keeps_its_members_in_order(groups):
    found = [(n, at.tolist()) for n, at in positions_by_group(np.array(groups, dtype=np.int64))]
    members = [(n, [at for at, g in enumerate(groups) if g == n]) for n in sorted(set(groups))]
    assert found == members
