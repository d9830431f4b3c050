"""Finding the trees behind a printed result, among the harvests that name the paper."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from treemass.audit.checks import Inputs, NeedsData
from treemass.core.array_types import Floats, Ints, Mask
from treemass.core.runner import Runner
from treemass.equations.predictors import measurement
from treemass.fitting.harvest.plants import (
    AMOUNTS,
    combine_stems,
    plant_codes,
    weighed_by_stem,
    with_plant_labels,
)
from treemass.taxa.match import match_names

Columns = Mapping[str, NDArray[Any]]
Labels = Mapping[str, Sequence[str]]

# Spellings in the papers, and later names, that stand for one species.
_EPITHETS = {
    "tetradonta": "tetrodonta",
    "camalduensis": "camaldulensis",
    "cajaputi": "cajuputi",
    "bella": "papuana",
}
_ROW_KINDS = ("plant", "stem", "stand")
_MAY_BE_ZERO = ("crown_base_m",)


@dataclass(frozen=True)
class TreeQuery:
    """Which trees are wanted. An empty field does not restrict them."""

    columns: Sequence[str] = ()  # measurements that each tree must have
    species: Sequence[str] = ()  # species or genera
    sites: Sequence[str] = ()  # each of them must have some trees
    where: Labels = field(default_factory=dict)  # by column: a tree has one of these labels
    unless: Labels = field(default_factory=dict)  # by column: a tree has none of these labels
    smallest: Mapping[str, float] = field(default_factory=dict)  # by column
    fitted_from: Mapping[str, float] = field(default_factory=dict)  # smaller ones only count in n
    among: "TreeQuery | None" = None  # the larger sample, where the printed n counts that one
    labels: Sequence[str] = ()  # further columns to hand over
    per: str = "plant"  # what one row is
    keeps_zeros: bool = False
    public: bool | None = None  # whether `treemass fetch` supplies them, where a paper says
    caveat: str = ""  # how they depart from the paper's; completes "33 trees ..."
    tested_table: str = ""  # the table whose values the trees are to test

    def measuring(self, *columns: str) -> "TreeQuery":
        return replace(self, columns=tuple(dict.fromkeys(columns)))


@dataclass(frozen=True, eq=False)
class TreeSample:
    """The trees that a query found."""

    columns: Columns
    n: int  # the number to compare with the paper's
    missing: NeedsData  # what to say if these trees cannot give a result
    is_usable: bool
    description: str  # a sentence on which trees these are
    datasets: Sequence[str]
    seed: int  # of the jackknife
    caveat: str = ""
    hindsight: str = ""
    # Where the masses must first be worked out from printed values: those, and the way to do it.
    inputs: Inputs = field(default_factory=dict)
    convert: Callable[..., Columns] | None = None
    # Trees that are missing are a random part, so the rest can estimate the paper's scatter.
    is_random_part: bool = True

    def values(self, **inputs: float | Floats) -> Columns:
        """Return the columns, given the printed values that `inputs` names."""
        return self.convert(self.columns, **inputs) if self.convert else self.columns


class PaperTrees:
    """The harvests that name a paper. A paper with rules of its own overrides parts of this.

    A column `<measurement>_caveat` says how a tree's value departs from the paper's. A column
    `per` says that a row is only a plant, a stem or a stand; without it, a row can be any.
    """

    own_columns: Sequence[str] = ()  # those that a paper's own rules add

    def __init__(self, frame: pd.DataFrame, seed: int) -> None:
        self.frame, self.seed = frame.reset_index(drop=True), seed
        self._labels: dict[str, tuple[Ints, list[str]]] = {}
        self._numbers: dict[str, Floats] = {}
        self._members_of: dict[str, Mask] = {}
        names = match_names(self._coded("species")[1])
        self._binomials = names["species_name"].fillna(names["name"]).tolist()
        genera = np.array([*(name.partition(" ")[0] for name in self._binomials), None])
        self.frame["genus"] = genera[self._coded("species")[0]]

    def take(self, query: TreeQuery) -> TreeSample:
        """Return the trees that the query asks for, each once."""
        counted = self.find(query)
        rows = counted
        for column, least in query.fitted_from.items():
            rows = rows[self.numbers(column)[rows] >= least]
        columns: dict[str, NDArray[Any]] = {c: self.numbers(c)[rows] for c in query.columns}
        columns |= {name: self._named(name, query)[rows] for name in query.labels}
        absent = [site for site in query.sites if not self._is_at([site])[rows].any()]
        return TreeSample(
            columns,
            len(self.find(query.among.measuring(*query.columns)) if query.among else counted),
            self.missing(replace(query, sites=absent or query.sites)),
            len(rows) > 0 and not absent,
            self.describe(query),
            sorted(set(self.text("dataset")[rows])),
            self.seed,
            "; ".join(filter(None, [query.caveat, self._caveats(query, counted)])),
        )

    def find(self, query: TreeQuery) -> Ints:
        """Return the positions in `frame` of the trees that the query asks for."""
        wanted = self._is_at(query.sites) & self._is_of(query.species)
        wanted &= ~self._has_label("per", [kind for kind in _ROW_KINDS if kind != query.per])
        for column, labels in query.where.items():
            wanted &= self._has_label(column, labels)
        for column, labels in query.unless.items():
            wanted &= ~self._has_label(column, labels)
        for column, least in query.smallest.items():
            wanted &= self.numbers(column) >= least
        for column in query.columns:
            may_be_zero = query.keeps_zeros or column in _MAY_BE_ZERO
            wanted &= (np.greater_equal if may_be_zero else np.greater)(self.numbers(column), 0)
        return self.each_once(np.flatnonzero(wanted))

    def each_once(self, rows: Ints) -> Ints:
        """Drop the trees that collections repeat from each other.

        A species at a site comes from one data set alone: that with most of it, or the first.
        """
        datasets = self.text("dataset")[rows]
        if len(set(datasets)) < 2:
            return rows
        codes, sites = self._coded("site")
        site_keys = np.array([*map(_site_key, sites), ""])[codes[rows]]
        epithets = np.array([*(_genus_and_epithet(name)[1] for name in self._binomials), ""])
        keys = list(
            zip(site_keys, epithets[self._coded("species")[0][rows]], datasets, strict=True)
        )
        counts = Counter(keys)
        fullest: dict[tuple[str, str], str] = {}
        for site, species, dataset in sorted(counts, key=lambda key: (-counts[key], key)):
            fullest.setdefault((site, species), dataset)
        return rows[[fullest[key[:2]] == key[2] for key in keys]]

    def missing(self, query: TreeQuery) -> NeedsData:
        """Say what table would supply these trees."""
        plants = f" of {', '.join(query.species)}" if query.species else ""
        columns = [
            *([f"`site` {' and '.join(query.sites)}"] if query.sites else []),
            *(["`species`"] if query.species else []),
            *(f"`{column}` {' or '.join(labels)}" for column, labels in query.where.items()),
            *(f"`{name}`" for name in (*query.columns, *query.labels) if name not in query.where),
        ]
        table = f"a harvest table{plants} that names the paper"
        return NeedsData(f"{table}, with {', '.join(dict.fromkeys(columns))}", bool(query.public))

    def describe(self, query: TreeQuery) -> str:
        """Return a sentence on which trees the query takes."""
        parts = [
            *([f"of {', '.join(query.species)}"] if query.species else []),
            *([f"at {', '.join(query.sites)}"] if query.sites else []),
            *(f"with `{name}` {' or '.join(labels)}" for name, labels in query.where.items()),
            *(f"without `{name}` {' or '.join(labels)}" for name, labels in query.unless.items()),
            *(f"with `{name}` of {least:g} or more" for name, least in query.smallest.items()),
        ]
        return f"The trees are all those {' '.join(parts) or 'at hand'}."

    def rows(self, query: TreeQuery) -> pd.DataFrame:
        """Return the trees that the query asks for, as a frame."""
        return self.frame.iloc[self.find(query)]

    def numbers(self, column: str) -> Floats:
        """Return a measurement of every tree, filled in where it follows exactly from others."""
        if column not in self._numbers:
            values = np.broadcast_to(measurement(self.frame, column), len(self.frame))
            if column == "total_kg":
                parts = self.numbers("agb_kg") + self.numbers("bgb_kg")
                values = np.where(np.isnan(values), parts, values)
            self._numbers[column] = values
        return self._numbers[column]

    def text(self, column: str) -> NDArray[Any]:
        """Return a label of every tree, or "" where it has none."""
        codes, labels = self._coded(column)
        return np.array([*labels, ""], dtype=object)[codes]

    def _coded(self, column: str) -> tuple[Ints, list[str]]:
        """Return each tree's index among a column's distinct labels, or -1, and those labels."""
        if column not in self._labels:
            values = self.frame.get(column, pd.Series(np.nan, self.frame.index))
            codes, labels = pd.factorize(values)
            self._labels[column] = codes, [str(label).removesuffix(".0") for label in labels]
        return self._labels[column]

    def _spread(self, column: str, of_each_label: Sequence[bool]) -> Mask:
        return np.array([*of_each_label, False], dtype=bool)[self._coded(column)[0]]

    def _has_label(self, column: str, labels: Sequence[str]) -> Mask:
        wanted = {label.lower() for label in labels}
        return self._spread(column, [each.lower() in wanted for each in self._coded(column)[1]])

    def _is_at(self, sites: Sequence[str]) -> Mask:
        """Mark the trees of these sites. Harvests that name no site at all are taken as given."""
        known, wanted = self._coded("site")[1], set(map(_site_key, sites))
        if not (known and sites):
            return np.ones(len(self.frame), dtype=bool)
        return self._spread("site", [_site_key(site) in wanted for site in known])

    def _is_of(self, taxa: Sequence[str]) -> Mask:
        if not (self._binomials and taxa):
            return np.ones(len(self.frame), dtype=bool)
        for taxon in set(taxa) - set(self._members_of):
            is_one = [is_member(name, taxon) for name in self._binomials]
            self._members_of[taxon] = self._spread("species", is_one)
        return np.asarray(np.any([self._members_of[taxon] for taxon in taxa], axis=0))

    def _named(self, column: str, query: TreeQuery) -> NDArray[Any]:
        """Return a label of every tree, spelt as the query spells its species and sites."""
        labels = self.text(column)
        for name in query.where.get(column, ()):
            labels[self._has_label(column, [name])] = name
        for name in {"species": query.species, "site": query.sites}.get(column, ()):
            labels[self._is_of([name]) if column == "species" else self._is_at([name])] = name
        return labels

    def _caveats(self, query: TreeQuery, rows: Ints) -> str:
        marked: dict[str, Mask] = {}
        for column in (f"{name}_caveat" for name in query.columns):
            codes, texts = self._coded(column)
            for code, text in enumerate(texts):
                marked[text] = marked.get(text, False) | (codes[rows] == code)
        return "; ".join(
            text if has_it.all() else f"including {has_it.sum()} {text}"
            for text, has_it in marked.items()
            if text and has_it.any()
        )


def as_stems_and_plants(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows, with plants made from any data set that has several stems to a tree."""
    is_whole = rows.get("component", pd.Series(np.nan, rows.index)).isna()
    parts = [rows[~is_whole]]
    for _, own in rows[is_whole].groupby("dataset"):
        stems = with_plant_labels(own.dropna(axis="columns", how="all"), ["species", "site"])
        if "stem" not in stems or plant_codes(stems).is_unique:
            parts.append(own)
            continue
        parts.append(combine_stems(stems, Runner()).assign(per="plant"))
        if any(weighed_by_stem(stems, mass) for mass in AMOUNTS if mass in stems):
            parts.append(stems.assign(per="stem"))
    return pd.concat(parts)


def is_member(name: str, taxon: str) -> bool:
    """Tell whether a plant of this name belongs to a genus or species, which may be abbreviated."""
    (genus, epithet), (wanted_genus, wanted_epithet) = map(_genus_and_epithet, (name, taxon))
    if not wanted_epithet:
        return genus == wanted_genus
    if epithet != wanted_epithet:
        return False
    # An epithet outlasts a move from Eucalyptus to Corymbia.
    spellings = [{g, "eucalyptus"} if g == "corymbia" else {g} for g in (genus, wanted_genus)]
    return any(a.startswith(b) or b.startswith(a) for a in spellings[0] for b in spellings[1])


@cache
def _genus_and_epithet(name: str) -> tuple[str, str]:
    genus, epithet, *_ = [*name.lower().split(), "", ""]
    return genus.removesuffix("."), _EPITHETS.get(epithet, epithet)


@cache
def _site_key(site: str) -> str:
    """Return one key for `Humpty Doo`, `humptydoo` and the library's `Williams_HumptyDoo`."""
    return re.sub(r"[\W_]", "", site.rpartition("_")[2].lower())
