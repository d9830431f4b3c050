"""Decide which taxon one written name means."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple, dataclass, replace

from treemass.taxa.checklist import Checklist, ListedName, Taxon
from treemass.taxa.groups import MANGROVE, OTHER_HABITS
from treemass.taxa.mixtures import split_taxa
from treemass.taxa.parse import (
    ALTERNATIVES,
    DENIALS,
    DOUBTS,
    NO_EPITHET,
    Words,
    bare,
    common_key,
    name_key,
    split_words,
)
from treemass.taxa.suggest import similar_names, similar_species

_MATCH_OF_KIND = {"accepted": "exact", "common_name": "synonym", "group": "synonym"}
_SUREST_FIRST = ("exact", "synonym", "abbreviation", "misspelling")
_NOTHING_KNOWN = Taxon()
_HABIT_OF_WORD = {habit: habit for habit in OTHER_HABITS} | {"fern": "tree_fern"}
_HABIT_OF_WORD |= dict.fromkeys(("vine", "liana", "liane"), "climber")


@dataclass(frozen=True, slots=True)
class Match:
    """`candidates` are the taxa that fit an ambiguous name, or that an unlisted one resembles."""

    kind: str
    taxon: Taxon = _NOTHING_KNOWN
    candidates: tuple[Taxon, ...] = ()


def resolve_name(name: str, checklist: Checklist) -> Match:
    """Return the taxon that a written name means, and how it was matched."""
    words = split_words(name)
    if not words:
        return Match("unknown" if name.strip() else "missing")
    if words[0] in DENIALS:
        return Match("unknown")
    plain = tuple(word for word in words if bare(word) not in DOUBTS)
    match = _resolve_words(plain, checklist) if plain else Match("unknown")
    if len(plain) < len(words):
        match = _genus_only(match, checklist)
    is_hedged = not (DENIALS | ALTERNATIVES).isdisjoint(words)
    return match if is_hedged else _with_stated_habit(match, plain)


def _resolve_words(words: Words, checklist: Checklist) -> Match:
    if entry := _common_name(words, checklist):
        return _from_entries([entry])
    parts, is_hybrid = split_taxa(words, checklist)
    if not parts:
        return Match("unknown")
    matches = [_resolve_part(part, checklist) for part in parts]
    if is_hybrid:
        return _genus_only(_combine(_within_one_genus(matches)), checklist)
    if len(parts) == 2 and ALTERNATIVES.isdisjoint(words):
        for part, common, scientific in zip(parts, matches, reversed(matches), strict=True):
            if common_key(part) in checklist.common_names and _settles(scientific, common):
                return replace(scientific, kind=_least_sure([scientific.kind, "synonym"]))
    return _combine(matches)


def _common_name(words: Words, checklist: Checklist) -> ListedName | None:
    """Return the entry of a common name, which may be in the plural."""
    key, listed = common_key(words), checklist.common_names
    if key in listed or bare(words[0]) in checklist.genera:
        return listed.get(key)
    return listed.get(key.removesuffix("s")) or listed.get(key.removesuffix("es"))


def _settles(scientific: Match, common: Match) -> bool:
    """Return whether a species is one meaning of a common name: `Blue gum (E. saligna)`."""
    meanings = {taxon.label for taxon in _possible_taxa(common)}
    taxon = scientific.taxon
    return scientific.kind in _SUREST_FIRST and bool(meanings & {taxon.label, taxon.genus})


def _within_one_genus(parents: list[Match]) -> list[Match]:
    """Return a hybrid's parents, with an ambiguous one narrowed to the genus of the other."""
    settled = {parent.taxon.genus for parent in parents} - {None}
    if len(settled) != 1:
        return parents
    narrowed = []
    for parent in parents:
        fits = tuple(taxon for taxon in parent.candidates if taxon.genus in settled)
        is_open = parent.kind == "ambiguous" and fits
        narrowed.append(Match("ambiguous", _shared(fits), fits) if is_open else parent)
    return narrowed


def _resolve_part(words: Words, checklist: Checklist) -> Match:
    """Return the match for words that name one taxon: genus, epithet, then ranks and authors."""
    first, epithet = bare(words[0]), name_key(words[1:2])
    spelt_genus = checklist.genera.get(first)
    genera = checklist.genera_for(words[0])
    # `Tristania conferta` is listed although its genus is not.
    found = [_find(genus, words[1:], checklist) for genus in genera or [first]]
    if hits := [hit for hit in found if hit]:
        match = _from_entries([entries[-1] for entries in hits])
        steps = [_kind(entry) for entries in hits for entry in entries]
        if genera:
            steps.append(_kind(spelt_genus) if spelt_genus else "abbreviation")
        return match if match.candidates else replace(match, kind=_least_sure(steps))
    if entry := _common_name(words, checklist):
        return _from_entries([entry])
    if not genera:
        return Match("unknown", candidates=tuple(similar_names(tuple(map(bare, words)), checklist)))
    return _unlisted_species(words, genera, epithet, checklist)


def _find(genus: str, words: Words, checklist: Checklist) -> list[ListedName]:
    """Return the entry of the species, followed by that of its subspecies or variety if listed."""
    written = name_key((genus, *words[:1]))
    species = checklist.names.get(written)
    if species is None:
        return []
    stems = [written]
    if len(species.taxa) == 1:
        stems.append(name_key(tuple(species.taxa[0].label.lower().split())))
    keys = (f"{stem} {bare(word)}" for word in words[1:] for stem in stems)
    below = next((checklist.names[key] for key in keys if key in checklist.names), None)
    return [species, below] if below else [species]


def _unlisted_species(words: Words, genera: list[str], epithet: str, checklist: Checklist) -> Match:
    first = bare(words[0])
    if epithet in NO_EPITHET or (len(words) > 1 and not epithet):
        # `Acacia sp. aneura` points at a species without claiming it.
        named = (_find(genus, words[2:], checklist) for genus in genera)
        similar = [taxon for entries in named if entries for taxon in entries[-1].taxa]
    else:
        similar = similar_species(genera, epithet, checklist) if epithet else []
    taxa = [checklist.genera[genus].taxa[0] for genus in genera]
    # A clipped word alone is no evidence: `Pop box` is poplar box, a eucalypt, and not Populus.
    if first in checklist.genera:
        return Match("genus", taxa[0], tuple(similar))
    if not epithet or epithet in NO_EPITHET:
        return Match("ambiguous" if len(taxa) > 1 else "unknown", candidates=tuple(taxa))
    similar = similar or similar_names(tuple(map(bare, words)), checklist)
    return Match("unknown", candidates=tuple(similar))


def _from_entries(entries: Sequence[ListedName]) -> Match:
    taxa = _distinct(taxon for entry in entries for taxon in entry.taxa)
    if len(taxa) > 1:
        return Match("ambiguous", _shared(taxa), taxa)
    return Match(_kind(entries[0]) if taxa[0].accepted_name else "genus", taxa[0])


def _combine(matches: Sequence[Match]) -> Match:
    """Return one match for a name that holds several taxa, keeping what they have in common."""
    taxa = _distinct(match.taxon for match in matches)
    if len(taxa) == 1 and len({match.candidates for match in matches}) == 1:
        return matches[0]
    candidates = _distinct(taxon for match in matches for taxon in _possible_taxa(match))
    shared = _shared(taxa)
    if len(candidates) > 1:
        return Match("ambiguous", shared, candidates)
    return Match("genus" if shared.genus else "unknown", shared, candidates)


def _genus_only(match: Match, checklist: Checklist) -> Match:
    """Return the genus of a doubtful name or a hybrid, with its species as suggestions."""
    candidates = _possible_taxa(match)
    if match.taxon.genus is None:
        return replace(match, candidates=candidates)
    genus = checklist.genera[match.taxon.genus.lower()].taxa[0]
    if match.taxon.growth_habit and match.taxon.functional_type:
        # A plant that resembles a mallee, or a cross of two, is better taken as one than as a tree.
        genus = replace(match.taxon, accepted_name=None, species_name=None)
    return Match("genus", genus, tuple(taxon for taxon in candidates if taxon.accepted_name))


def _with_stated_habit(match: Match, words: Words) -> Match:
    """Return the match with the habit that its name states, as `Acacia shrubs` does."""
    stated = [bare(word) for word in words if bare(word) not in NO_EPITHET and not word.isdigit()]
    if match.kind not in ("genus", "unknown") or not stated:
        return match
    last = stated[-1].removesuffix("s")
    if last == "shrub":
        taxon = replace(match.taxon, growth_habit="shrub", functional_type="shrub")
    elif last == "mallee" and match.taxon.genus in ("Eucalyptus", None):
        taxon = replace(match.taxon, growth_habit="mallee", functional_type="multi_stemmed")
    elif last in _HABIT_OF_WORD and not match.taxon.genus:
        taxon = replace(match.taxon, growth_habit=_HABIT_OF_WORD[last])
    elif last == MANGROVE:
        taxon = replace(match.taxon, habitat=MANGROVE)
    else:
        return match
    return replace(match, taxon=taxon)


def _possible_taxa(match: Match) -> tuple[Taxon, ...]:
    return match.candidates or ((match.taxon,) if match.taxon.label else ())


def _shared(taxa: Sequence[Taxon]) -> Taxon:
    columns = zip(*map(astuple, taxa), strict=True)
    return Taxon(*(values[0] if len(set(values)) == 1 else None for values in columns))


def _distinct(taxa: Iterable[Taxon]) -> tuple[Taxon, ...]:
    return tuple(dict.fromkeys(taxa))


def _kind(entry: ListedName) -> str:
    return _MATCH_OF_KIND.get(entry.kind, entry.kind)


def _least_sure(kinds: Iterable[str]) -> str:
    return max(kinds, key=_SUREST_FIRST.index)
