"""What the header of a mass says: which part of the plant, and whether fresh or dry."""

import re
from dataclasses import dataclass
from typing import Literal

from treemass.core import units
from treemass.tables.lexicon import says
from treemass.tables.lexicon.headers import unit_written, words_of

WHOLE = "whole"  # a total that does not say whether it includes the roots

# Each part's spellings, without spaces and without the words below.
_PARTS = {
    "agb": "agb tagb ag abg above aboveground abovegrd shoot shoots top tops aerial",
    "bgb": "bgb bg below belowground root roots",
    WHOLE: "",
    "stem": "stem stems trunk bole mainstem",
    "stem_wood": "stemwood trunkwood bolewood",
    "stem_bark": "stembark trunkbark bolebark",
    "crown": "crown",
    "branch": "branch branches",
    "branch_wood": "branchwood",
    "branch_bark": "branchbark",
    "leaf": "leaf leaves foliage foliar needle needles",
    "wood": "wood",
    "bark": "bark",
    "twig": "twig twigs",
}
_PART_OF = {word: part for part, words in _PARTS.items() for word in words.split() or [""]}
_POOLS = ("agb", "bgb", "total", "stem", "crown", "branch", "leaf", "wood", "bark")
DRY_MASSES = (*(f"{pool}_kg" for pool in _POOLS), "dry_kg")
# The wholes that a part lies in, apart from the mass above ground.
WITHIN = {
    "stem_wood": ("stem", "wood"),
    "stem_bark": ("stem", "bark"),
    "branch_wood": ("branch", "crown"),
    "branch_bark": ("branch", "crown"),
    "branch": ("crown",),
    "leaf": ("crown",),
    "twig": ("crown",),
}

_GLUED = re.compile(r"(total|dry|fresh|wet|green|)(.*?)(biomass|mass|weight|wt|)")


@dataclass(frozen=True)
class MassHeader:
    part: str  # a key of `_PARTS`, or the header's own words for another part
    state: Literal["dry", "fresh"] | None
    is_certain: bool  # False for a bare `stem`, which may as well be a tag

    @property
    def is_known(self) -> bool:
        return self.part in _PARTS

    @property
    def is_below_ground(self) -> bool:
        return self.part == "bgb" or says(self.part, "of_roots")


def mass_header(header: str, unit_cell: str = "") -> MassHeader | None:
    """Return what a header says of a mass, or None if it names neither a mass nor a part."""
    words = words_of(header, frozenset())
    has_unit = bool(unit_written(header, "kg") or unit_written(unit_cell, "kg"))
    in_other_unit = any(unit_written(t, u) for t in (header, unit_cell) for u in ("m", "m2", "m3"))
    if in_other_unit or says(" ".join(words), "not_weighed"):
        return None
    words = [piece for word in words for piece in _unglued(word)]
    said = {*words, *words_of(unit_cell, frozenset())}
    rest = [
        w for w in words if not (says(w, "dry", "fresh", "mass", "of_the_whole") or _is_unit(w))
    ]
    part = _PART_OF.get("".join(rest), " ".join(rest))
    is_certain = has_unit or any(says(word, "surely_a_mass") for word in said)
    if not is_certain and (part not in _PARTS or not words):
        return None
    if any(says(word, "fresh") for word in said):
        return MassHeader(part, "fresh", is_certain)
    return MassHeader(part, "dry" if any(says(word, "dry") for word in said) else None, is_certain)


def _unglued(word: str) -> list[str]:
    """Return the words in one such as `dryweight` or `stemmass`."""
    found = _GLUED.fullmatch(word)
    return (
        [piece for piece in found.groups() if piece] if found and found[2] in _PART_OF else [word]
    )


def _is_unit(word: str) -> bool:
    return (units.unit_named(word) or "") in units.units_like("kg")
