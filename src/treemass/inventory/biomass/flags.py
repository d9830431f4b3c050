"""What can be said against a plant's estimate. Flags are bits until they are written."""

from collections import Counter
from collections.abc import Iterable
from enum import IntFlag
from typing import Self

import numpy as np
import pandas as pd

from treemass.core.array_types import Ints


class Flag(IntFlag):
    """Each flag is written with its meaning, and takes the next free bit."""

    meaning: str

    def __new__(cls, meaning: str | int) -> Self:
        flag = int.__new__(cls, 1 << len(cls.__members__))
        flag._value_, flag.meaning = int(flag), str(meaning)
        return flag

    UNESTIMATED = "It has no estimate, and is missing from every total"
    NO_MEASUREMENT = "Nothing was measured on it"
    NO_EQUATION = "No equation gives a possible mass from its measurements"
    PIN_NOT_APPLICABLE = "The equation pinned to it cannot be applied"
    REFUSED = "It is outside every equation's range, and `out_of_range` is `refuse`"
    STEMS_UNMEASURED = "Some stems lack the diameter that the others have, and add no mass"
    ZERO_DIAMETER = "Its only measurement is a diameter of 0, so it counts as 0 kg"
    DEAD_STEMS = "Some or all of its stems are dead; their mass is in `dead_agb_kg`"
    UNKNOWN_NAME = "Its name is missing, unknown or ambiguous"
    MIXED_NAMES = "Its stems carry different names; the first in the alphabet is used"
    GENERIC = "Its equation is not for its species, but for a genus, a growth habit or all plants"
    CONVERTED = "Its diameter was converted from another height of measurement"
    NO_DIAMETER = "It was estimated without a diameter, from its height or crown"
    EXTRAPOLATED = "It is outside the sampled range of its equation or conversion"
    CAPPED = "It was treated as the largest plant that its equation sampled"
    RANGE_UNKNOWN = "Its equation states no range of sizes"
    SUSPECT_EQUATION = "An equation that it uses has the status `suspect`"
    CORRECTION_REPLACED = "The authors' bias correction breaks down at its size"
    BORROWED_ERROR = "An equation that it uses states no residual error; a default stands in"
    SPLIT_FROM_TOTAL = "Its equation gives a total, which a root:shoot ratio divides"
    ROOTS_GENERIC = "As `generic`, for its roots"
    ROOTS_CONVERTED = "As `converted`, for its roots"
    ROOTS_EXTRAPOLATED = "As `extrapolated`, for its roots"
    DEFAULT_ROOT_SHOOT = "No root equation applies, so `default_root_shoot` was used"
    SIMULATED_EQUATION = "An equation that it uses comes from simulated trees"
    RAINFOREST = "It takes a pantropical equation, for which no Australian rainforest was weighed"
    MANGROVE_UNTESTED = "It is a mangrove, and no estimate has been tested on weighed mangroves"
    NOT_A_TREE = "It is a palm, tree fern, grass tree, climber or the like, not a tree or shrub"
    DECAY_ASSUMED = "Its dead stems have no decay class, and were taken as class 2"
    DECAY_NOT_USED = "Its decay class is not 1 to 5, or that or a broken height is on a live stem"
    SHARED_TRUNK = "Its stems repeat a diameter below 1.3 m, read as one trunk below a fork"
    EQUAL_STEMS = "Its stems repeat a diameter below 1.3 m, read as separate, equal stems"
    ABOVE_BREAST_HEIGHT = "A diameter taken above 1.4 m is used as DBH, with no allowance for taper"
    DIAMETER_CLASS = "Its diameter is the midpoint of a class"
    UNLIKELY_GROWTH = "It grew or shrank by more than is likely since the census before"
    BEYOND_SPECIES_RANGE = "No plant of its species and size was weighed; its type shapes its curve"
    PREDICTOR_UNUSED = "Its curve leaves out a height or the like that it lacks at another census"
    HEIGHT_FILLED = "Its height was not measured, but filled in from those measured in its plot"
    HEIGHT_DOUBTED = "Its height is very low for its diameter, or is that of a minor stem"


def name_of(flag: Flag) -> str:
    return str(flag.name).lower()


def as_text(bits: Ints) -> pd.Categorical:
    """Return the flags' names joined by `;`, and empty text for a plant without flags."""
    codes, distinct = pd.factorize(bits)
    texts = [";".join(map(name_of, Flag(int(value)))) for value in distinct]
    return pd.Categorical.from_codes(codes, pd.Index(texts, dtype="str"))


def for_roots(bits: Ints) -> Ints:
    """Return the flags that a plant takes from its root equation."""
    result = bits & int(Flag.SUSPECT_EQUATION | Flag.BORROWED_ERROR | Flag.CORRECTION_REPLACED)
    result |= bits & int(Flag.SIMULATED_EQUATION)
    for shoot, root in (
        (Flag.GENERIC, Flag.ROOTS_GENERIC),
        (Flag.CONVERTED, Flag.ROOTS_CONVERTED),
        (Flag.EXTRAPOLATED, Flag.ROOTS_EXTRAPOLATED),
    ):
        result |= np.where(bits & int(shoot), int(root), 0)
    return result


def count_flags(columns: Iterable[pd.Series]) -> pd.DataFrame:
    """Return every flag, with the number of rows that carry it."""
    counts: Counter[str] = Counter()
    for column in columns:
        for text, count in column.value_counts().items():
            counts.update(dict.fromkeys(str(text).split(";"), count))
    rows = [(name_of(flag), counts[name_of(flag)], flag.meaning) for flag in Flag]
    return pd.DataFrame(rows, columns=["flag", "n_flagged", "meaning"])


def merge_flags(tables: list[pd.DataFrame]) -> pd.DataFrame:
    merged = tables[0].assign(n_flagged=np.sum([table["n_flagged"] for table in tables], axis=0))
    return merged[merged["n_flagged"] > 0].reset_index(drop=True)
