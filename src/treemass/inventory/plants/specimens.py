"""A shortcut that changes no result: alike plants are worked out once, as one specimen.

Diameters are recorded to a millimetre, so a large inventory repeats them many times over. On a
million stems this saves about a sixth of the run.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from treemass.core.array_types import Floats, Ints
from treemass.core.groups import group_codes, rising_order
from treemass.inventory.plants.grouping import Plants
from treemass.inventory.selection.ladder import CandidateLists


@dataclass(frozen=True)
class Specimens:
    """Plants that stand for all others with the same candidate equations and measurements."""

    of_plant: Ints
    lists: Ints  # position of each specimen's candidate lists
    sizes: dict[str, Floats]
    n_stems: Ints
    plants: Plants
    plant: Ints  # one of the plants that each stands for

    def __len__(self) -> int:
        return len(self.plant)

    def stems_of(self, index: Ints) -> tuple[Ints, Ints]:
        return self.plants.stems_of(self.plant[index])


def specimens_of(
    plants: Plants, lists_of_plant: Ints, distinct: Sequence[CandidateLists]
) -> Specimens:
    """Return the distinct specimens. A plant with several stems is always one of its own."""
    single, several = np.flatnonzero(plants.n_stems == 1), np.flatnonzero(plants.n_stems > 1)
    lists, used = lists_of_plant[single], [each.columns for each in distinct]
    keys = [lists]
    for name, sizes in plants.sizes.items():
        wanted = np.array([name in columns for columns in used], dtype=np.bool_)
        if wanted.any():
            keys.append(pd.factorize(np.where(wanted[lists], sizes[single], 0))[0] + 1)
    alike, first = group_codes(*keys)
    # Specimens with the same candidates are worked out together, so they are kept side by side.
    plant = np.append(single[first], several)
    plant = plant[rising_order(lists_of_plant[plant])]
    specimen = np.empty(len(plants), dtype=np.int64)
    specimen[plant] = np.arange(len(plant))
    specimen[single] = specimen[single[first]][alike]
    own = {name: values[plant] for name, values in plants.sizes.items()}
    return Specimens(specimen, lists_of_plant[plant], own, plants.n_stems[plant], plants, plant)
