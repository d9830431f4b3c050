"""Each threshold of the check for hidden keys, with a small sheet on either side of it."""

import pandas as pd
import pytest

pytestmark = pytest.mark.slow

PLOTS, TAGS = "plots_recur_under_column", "tags_recur_under_column"
PLOTS_STOP, PLOTS_WARN = (PLOTS, "error"), (PLOTS, "warning")
TAGS_STOP, TAGS_WARN = (TAGS, "error"), (TAGS, "warning")


def sheet(rows, header="Zzz"):
    """Return a sheet from rows of a plot, a tag and a value, and perhaps a size, name and stem."""
    names = ["Plot", "Tree", header, "DBH (cm)", "Species", "Stem"]
    frame = pd.DataFrame(rows).rename(columns=dict(enumerate(names)))
    if "DBH (cm)" not in frame:  # sizes in no order
        frame["DBH (cm)"] = [10 + at * at * 7 % 31 + at / 100 for at in frame.index]
    return frame.dropna(axis=1, how="all").to_csv(index=False)


def untagged(*plots, header="Zzz"):
    """Each plot is its name and then the value of each row, as in `1aabb`."""
    rows = [(plot[0], None, value.strip()) for plot in plots for value in plot[1:]]
    return sheet(rows, header)


def whole(n_plots):
    """Return some plots that have only the value `a`."""
    return [f"{name}aaaaa" for name in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[:n_plots]]


def tagged(tags, value, plot=1):
    return [(plot, f"T{tag}", value) for tag in tags]


def remeasured(ratios, n_once=0, n_forked=0, n_renamed=0):
    """Return a plant for each ratio, with its two sizes on rows that stand together."""
    rows = []
    for n, ratio in enumerate(ratios):
        size = 10 * 1.5 ** (n % 4) + n / 10
        rows += [(1, f"T{n}", "a", size, "Acacia")]
        rows += [(1, f"T{n}", "a", 4, "Acacia")] * (n < n_forked)
        rows += [(1, f"T{n}", "b", size * ratio, "Banksia" if n < n_renamed else "Acacia")]
    return sheet(rows + [(1, f"U{n}", "a", 20 + n, "Acacia") for n in range(n_once)])


def grown_in_plots(*n_plants):
    """Return plots without tags, in each of which the plants are listed again, a tenth larger.

    Two more plants are in each plot's first list only.
    """
    rows = [
        (plot, None, value, (10 + 15 * n + plot) * times)
        for plot, count in enumerate(n_plants)
        for value, times, n_more in (("a", 1, 2), ("b", 1.1, 0))
        for n in range(count + n_more)
    ]
    return sheet(rows)


def with_stems(n_twice):
    """Return two rounds of numbered stems, some of which are listed twice in the first."""
    rows = tagged(range(20), "a") + tagged(range(n_twice), "a") + tagged(range(20), "b")
    return sheet([(*row, 10 + at * 7 % 31, "Acacia", 1) for at, row in enumerate(rows)])


def partly_apart(n_apart):
    """Return ten tags with both values. Each plot's last plant has its two rows together."""
    apart = tagged(range(n_apart), "a") + tagged(range(n_apart), "b")
    together = [(plot, "T1", value) for plot in range(2, 12 - n_apart) for value in "ab"]
    return sheet(apart + together)


def numbered(*plots):
    """Each plot has the numbers of its plants under `a` and under `b`. All `a` come first."""
    parts = [
        (at, tags, value)
        for at, plot in enumerate(plots)
        for tags, value in zip(plot, "ab", strict=True)
    ]
    parts.sort(key=lambda part: part[2])
    return sheet([(plot, tag, value) for plot, tags, value in parts for tag in tags])


def outgrown(n_twice):
    """Return ten plants, some with a second size that is above all the first."""
    rows = [(1, f"T{n}", "a", 5 + n / 10) for n in range(10)]
    return sheet(rows + [(1, f"T{n}", "b", 9 + n / 10) for n in range(n_twice)])


def in_no_order(n_tagged, n_forked=0):
    """Return twenty plants whose visits alternate, some with tags and some with a second stem."""
    rows = [(1, f"T{n}" if n < n_tagged else "", "ab"[n % 2]) for n in range(20)]
    return sheet(rows + rows[:n_forked] * 2, "Visit")


def many_values(n_values, n_rows, header):
    """Return two plots that recur under each value, with so many rows in all."""
    rows = [(at % 2, None, at * n_values // n_rows) for at in range(n_rows)]
    return sheet(sorted(rows, key=lambda row: (row[2], row[0])), header)


ON, JUMP = (range(1, 6), range(6, 11)), (range(1, 6), range(51, 56))
UNLIKE = [0.5, 3] * 5

CASES = {
    "few blanks": (untagged("1aaaaa", "2aaaaa", "1bbbbb", "2bbbb "), PLOTS_STOP),
    "many blanks": (untagged("1aaaaa", "2aaaaa", "1bbbbb", "2bbbbb", "3" + " " * 12), None),
    "values with several rows": (sheet(tagged(range(3), "a") + tagged(range(3), "b")), TAGS_STOP),
    "a value for most rows": (many_values(7, 10, "Visit"), None),
    "three visits of one row": (untagged("1abc", header="Visit"), PLOTS_STOP),
    "five visits of one row": (untagged("1abcde", header="Visit"), None),
    "one row out of its block": (
        untagged("1aaaaa", "2aaaaa", "3aaaaa", "1bbbbb", "2bbbbb", "3bbbbb", "1a"),
        PLOTS_STOP,
    ),
    "two blocks for each value": (untagged(*["1aaa", "2aaa", "1bbb", "2bbb"] * 2), None),
    "a stem twice in a round": (with_stems(1), TAGS_STOP),
    "many stems twice in a round": (with_stems(15), None),
    "half the tags recur": (sheet(tagged(range(10), "a") + tagged(range(5), "b")), TAGS_STOP),
    "two tags of many recur": (sheet(tagged(range(14), "a") + tagged(range(2), "b")), TAGS_WARN),
    "one tag recurs": (sheet(tagged(range(14), "a") + tagged(range(1), "b")), None),
    "most tags recur far apart": (partly_apart(9), TAGS_STOP),
    "half the tags recur far apart": (partly_apart(5), None),
    "most plants grew": (remeasured([1.1] * 8, n_once=3), TAGS_STOP),
    "under half were seen twice": (remeasured([1.1] * 8, n_once=12), None),
    "growth, with one fork": (remeasured([1.1] * 10, n_forked=1), TAGS_STOP),
    "growth, with many forks": (remeasured([1.1] * 10, n_forked=8), None),
    "four plants grew": (remeasured([1.1] * 4), TAGS_STOP),
    "three plants were renamed": (remeasured(UNLIKE[:3], n_renamed=3), None),
    "half were renamed": (remeasured(UNLIKE, n_renamed=5), TAGS_STOP),
    "two were renamed": (remeasured(UNLIKE, n_renamed=2), None),
    "some shrank a little": (remeasured([1.1, 0.99] * 5), TAGS_STOP),
    "some shrank a lot": (remeasured([1.3, 0.9] * 5), None),
    "some nearly doubled": (remeasured([1.1, 1.8] * 5), TAGS_STOP),
    "some trebled": (remeasured([1.1, 3] * 5), None),
    "all but one grew": (remeasured([1.1] * 9 + [0.5]), TAGS_STOP),
    "six of ten grew": (remeasured([1.5] * 6 + [0.5] * 4), None),
    "all shrank a little": (remeasured([0.99] * 10), None),
    "four untagged plants grew": (grown_in_plots(2, 2), PLOTS_STOP),
    "three untagged plants grew": (grown_in_plots(2, 1), None),
    "most plots recur far apart": (
        untagged(*whole(9), *(plot.replace("a", "b") for plot in whole(9)), "1aaabbb"),
        PLOTS_STOP,
    ),
    "half the plots recur far apart": (untagged("1aaa", "2aaabbb", "1bbb"), None),
    "blocks of two rows": (untagged("1aa", "2aa", "1bb", "2bb"), PLOTS_STOP),
    "blocks of one row": (untagged("1aa", "2aa", "3a", "1b", "2b", "3b"), None),
    "another crew in most plots": (
        untagged(*whole(3), "Abbbbb", "Bbbbbb", header="Crew"),
        PLOTS_WARN,
    ),
    "another crew in a few plots": (untagged(*whole(5), "Abbbbb", header="Crew"), None),
    "a third of the rows recur": (untagged(*whole(5), "Abbbbb"), PLOTS_STOP),
    "a tenth of the rows recur": (untagged(*whole(19), "Abbbbb"), PLOTS_WARN),
    "a third were revisited": (untagged("1aaaaabbbbb", *whole(4), header="Visit"), PLOTS_STOP),
    "a tenth were revisited": (untagged("1aaaaabbbbb", *whole(18), header="Visit"), PLOTS_WARN),
    "blocks in most plots": (untagged(*(p + "bbbbb" for p in whole(5)), "1aaaaa"), PLOTS_WARN),
    "blocks in some plots": (untagged(*(p + "bbbbb" for p in whole(2)), "1" + "a" * 20), None),
    "blocks too small for plots": (untagged("1aaabbb", "2aaabbb", "3aaabbb"), None),
    "most plants have tags": (in_no_order(14), None),
    "few plants have tags": (in_no_order(6), PLOTS_STOP),
    "a few tags have several rows": (in_no_order(20, n_forked=5), None),
    "most tags have several rows": (in_no_order(20, n_forked=20), PLOTS_STOP),
    "tags count on with a gap": (numbered(*[(range(1, 6), range(7, 12))] * 2), None),
    "tags count on with many gaps": (numbered(*[(range(1, 6), range(11, 16))] * 2), PLOTS_STOP),
    "tags count on with a repeat": (numbered((range(1, 6), range(5, 11)), ON), None),
    "tags count on in most plots": (numbered(*[ON] * 9, JUMP), None),
    "tags count on in half the plots": (numbered(ON, JUMP), PLOTS_STOP),
    "tags start again beside their twins": (
        sheet([(plot, tag, value) for plot in (1, 2) for tag in range(6) for value in "ab"]),
        PLOTS_WARN,
    ),
    "most plants outgrew all the first sizes": (outgrown(9), TAGS_STOP),
    "half have a stem in a larger class": (outgrown(5), None),
}


@pytest.mark.parametrize(("table", "expected"), CASES.values(), ids=CASES)
def test_what_is_asked(doubts, table, expected):
    found = [each for each in doubts(table, "skip_bad_rows: true") if each[0] in (PLOTS, TAGS)]
    assert found == ([expected] if expected else [])
