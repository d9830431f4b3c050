"""The groups that plants are sorted into. Imports nothing, so settings may use it."""

GROWTH_HABITS = ("tree", "mallee", "shrub")
# The habits of plants that are not built like a tree or shrub. They have no functional type.
OTHER_HABITS = ("palm", "tree_fern", "grass_tree", "cycad", "pandan", "bamboo", "herb", "climber")
RAINFOREST, MANGROVE = "rainforest", "mangrove"

# The plant functional types of Paul et al. (2016).
FUNCTIONAL_TYPES = ("eucalypt", "multi_stemmed", "shrub", "other_high_density", "other_low_density")

EUCALYPT_GENERA = frozenset({"Angophora", "Blakella", "Corymbia", "Eucalyptus"})


def is_eucalypt(genus: object) -> bool:
    """Return whether a genus is *Eucalyptus*, *Corymbia*, *Angophora* or *Blakella*.

    Mallees count as eucalypts. For a whole column, use `genus.isin(EUCALYPT_GENERA)`.

    Parameters
    ----------
    genus
        The name of a genus, in any case, without an epithet. A missing value gives False.

    Examples
    --------
    >>> is_eucalypt("corymbia"), is_eucalypt("Acacia")
    (True, False)
    """
    return isinstance(genus, str) and genus.strip().capitalize() in EUCALYPT_GENERA
