"""Where an equation comes from: a paper's table and row, or the plants behind a fit."""

import csv
import functools
import re
from collections import Counter, defaultdict
from urllib.parse import quote, quote_plus

from markupsafe import Markup

from treemass.equations.catalogue.papers import known_paper_dirs, load_paper
from treemass.equations.catalogue.printed_rows import equation_id
from treemass.equations.catalogue.rules import equation_rows, load_rules
from treemass.equations.model import Equation
from treemass.inventory.biomass.sources import PRINTED, TREEMASS, whose
from treemass.inventory.calibration.felled import CALIBRATED
from treemass.inventory.selection.shipped import DEFAULT_ROOT_SHOOT_ID
from treemass.locations import resources_dir
from treemass.report import wording
from treemass.report.parts.citations import cited, paper_spec

_LIBRARY = Markup('<a href="https://doi.org/10.25901/5b95acd389f07">Tree Biomass Library</a>')
_SEARCH = "https://scholar.google.com/scholar?q="  # for a paper whose DOI we do not have


def source_of(equation: Equation, root: str | None) -> Markup:
    """Return a few sentences, with links. `root` is the path to the site's top, if there is one."""
    source = whose(equation)
    if source == TREEMASS:
        return _our_fit(equation)
    if source != PRINTED:
        name = equation.dataset or equation.author or equation.notes or equation.equation_id
        is_fitted = equation.origin == "fitted" and equation.n
        sample = f", fitted to {_sample(equation)}" if is_fitted else ""
        return Markup("Your own: {}{}.").format(name.rstrip("."), sample)
    if equation.equation_id == DEFAULT_ROOT_SHOOT_ID:
        words = "From {}, Table 4, grand mean: 7.33 t in all for 5.86 t above ground."
        return Markup(words).format(_paper_link("burrows2000", "Burrows et al. (2000)"))
    paper = _paper_link(equation.paper, cited(equation.model_dump()))
    place = wording.place_name(equation.table or "")
    if row := _table_rows(equation.paper).get(equation.equation_id):
        place += f", row {row}"
    if root is not None and equation.paper:
        link = Markup('<a href="{}papers/{}/index.html">{}</a>')
        place = link.format(root, quote(equation.paper), place)
    if not equation.table and (numbered := re.search(r"\.eq(\d+)$", equation.equation_id)):
        place = f"equation {numbered[1]}"
    where = Markup(", ").join(filter(None, [paper, place]))
    return Markup("Printed in {}.").format(where)


def studies_behind(equation: Equation) -> str:
    """Return the studies that weighed the plants of one of our fits' group, with their counts."""
    if equation.origin not in ("model", "library"):
        return ""
    wanted = {"sheet": "bgb" if "bgb" in (equation.dataset or "") else "agb"}
    if equation.level in ("genus", "growth_habit"):
        wanted["functional_type"] = equation.growth_habit or ""
    if name := {"species": "species_name", "genus": "genus"}.get(equation.level):
        wanted[name] = equation.accepted_names or ""
    counts = _plants_by_study(tuple(wanted)).get(tuple(wanted.values()), Counter())
    return "; ".join(f"{study}: {n:,}" for study, n in counts.most_common())


def _our_fit(equation: Equation) -> Markup:
    if equation.origin == "fitted":
        words = "treemass's own fit to {}, in the harvest data of {}. No paper prints it."
        return Markup(words).format(_sample(equation), _paper_link(None, "Chave et al. (2014)"))
    group = Markup("<i>{}</i>").format(equation.accepted_names)
    if equation.level not in ("species", "genus"):
        habit = (equation.growth_habit or "").replace("_", " ")
        group = Markup("the type “{}”").format(habit) if habit else Markup("all kinds")
    relatives = ", and their relatives" * (
        equation.origin == "model" and bool(equation.growth_habit)
    )
    calibrated = " Calibrated on your felled trees." * (CALIBRATED in equation.equation_id)
    words = Markup("treemass's own fit to the {}: {}, of {}{}. No paper prints it.{}")
    return words.format(_LIBRARY, _sample(equation), group, relatives, calibrated)


def _sample(equation: Equation) -> str:
    sites = f" from {wording.counted(equation.n_sites, 'site')}" if equation.n_sites else ""
    return wording.counted(equation.n or 0, f"weighed {equation.per}") + sites


def _paper_link(key: str | None, text: str) -> Markup:
    spec = paper_spec(key) if key else None
    address = _SEARCH + quote_plus(spec.citation if spec else f"{text} biomass allometry")
    if spec and spec.doi:
        address = f"https://doi.org/{quote(spec.doi)}"
    return Markup('<a href="{}">{}</a>').format(address, text)


@functools.cache
def _table_rows(key: str | None) -> dict[str, int]:
    """Return the row of its table, from 1, on which each of a paper's equations is printed."""
    folder = next((folder for folder in known_paper_dirs() if folder.name == key), None)
    if folder is None:
        return {}
    paper = load_paper(folder)
    rows = equation_rows(paper, load_rules(paper))
    return {equation_id(paper.key, row): row.position for row in rows}


@functools.cache
def _plants_by_study(labels: tuple[str, ...]) -> dict[tuple[str, ...], Counter[str]]:
    """Return for each combination of these labels how many plants each study weighed."""
    counts: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
    with (resources_dir() / "generic" / "studies.csv").open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            counts[tuple(row[label] for label in labels)][row["study"]] += int(row["n"])
    return counts
