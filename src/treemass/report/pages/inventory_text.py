"""What an inventory's page says in words: its methods and its references."""

import pandas as pd

from treemass import __version__
from treemass.inventory.calibration.felled import CALIBRATED
from treemass.inventory.selection.shipped import DEFAULT_ROOT_SHOOT_ID
from treemass.inventory.selection.special_plants import WITHOUT_HEIGHT
from treemass.inventory.settings import EstimateSettings
from treemass.report.parts.citations import cited, paper_spec, short_citation
from treemass.report.reading import Row, records
from treemass.report.stage import Stage
from treemass.report.wording import counted, listed, number, share, short

_FRACTIONS = ("carbon_fraction_above", "carbon_fraction_below")
_FRACTIONS_PAPER, _ROOT_SHOOT_PAPER = "ritson2003", "burrows2000"
_IN_THE_METHODS = ("no_allowance_for_taper", "class_midpoints")
_OUT_OF_RANGE = {
    "extrapolate": "were extrapolated and flagged",
    "cap": "were flagged, and if too large were treated as the largest plant sampled",
    "refuse": "were left without an estimate",
}


def methods(stage: Stage, equations: pd.DataFrame) -> str:
    """It is pasted without the rest of the page, so it repeats what the total hangs on."""
    about, settings = stage.summary, stage.summary["settings"]
    parts = [_sample(about), _equations(settings, equations), *about["basis"]]
    parts += [_carbon(settings), _means(about)]
    parts += [each["text"] for each in about["caveats"] if each["code"] in _IN_THE_METHODS]
    parts += [_intervals(settings, stage.stocks), about["left_out"]]
    if not about["settled"]:
        parts.append("The result is unsettled: the sheet has another reading that would change it.")
    return " ".join(filter(None, parts))


def _sample(about: Row) -> str:
    what = []
    if about["n_trees"]:
        what.append(f"{counted(about['n_stems'], 'stem')} of {counted(about['n_trees'], 'plant')}")
    if about["n_stands"]:
        what.append(counted(about["n_stands"], "stand"))
    text = f"Dry biomass was estimated with treemass {__version__} from records of "
    text += listed(what) or "no plants"
    if about["has_plot_areas"]:
        text += f" in {counted(about['n_plots'], 'plot')}"
    if (n_censuses := len(about["censuses"])) > 1:
        text += f" (a plant counts at each of the {n_censuses} censuses that found it)"
    simulated = "The data are simulated and describe no real trees. " if about["simulated"] else ""
    return f"{simulated}{text}."


def _equations(settings: Row, equations: pd.DataFrame) -> str:
    sentences = []
    for role, pool in (("agb", "above"), ("bgb", "below")):
        used = equations[equations["role"] == role]
        shares: dict[str, float] = {}
        for row in records(used):
            name = _cited(row, settings)
            shares[name] = shares.get(name, 0) + (row["mass_share"] or 0)
        parts = [
            name + f" ({share(size)} of the measured plants' mass)" * (len(shares) > 1)
            for name, size in sorted(shares.items(), key=lambda pair: -pair[1])
        ]
        if parts:
            count = counted(used["equation_id"].nunique(), "equation")
            sentences.append(f"Mass {pool} ground used {count} from {listed(parts)}.")
    if equations["role"].astype("str").str.endswith("_conversion").any():
        sentences.append("Some diameters were first converted between heights of measurement.")
    if (equations["status"] == "corrected").any():
        sentences.append("Misprints in the sources were corrected as treemass's errata record.")
    if settings.get("fill_heights"):
        sentences.append("Missing heights were predicted from those measured in the same plot.")
    outside = _OUT_OF_RANGE[settings["out_of_range"]]
    return " ".join([*sentences, f"Plants outside an equation's sampled range {outside}."])


def _cited(equation: Row, settings: Row) -> str:
    if equation["equation_id"] == DEFAULT_ROOT_SHOOT_ID:
        source = f" ({_short(_ROOT_SHOOT_PAPER)})" * _is_default(settings, "default_root_shoot")
        return f"a root:shoot ratio of {short(settings['default_root_shoot'])}{source}"
    if equation["origin"] == "model":
        felled = ", calibrated on trees felled at the site" * (
            CALIBRATED in equation["equation_id"]
        )
        return f"treemass's mixed model of the Australian Individual Tree Biomass Library{felled}"
    if equation["origin"] == "library":
        return "treemass's fits to the Australian Individual Tree Biomass Library"
    if equation["equation_id"] == WITHOUT_HEIGHT:
        return "treemass's fit to the harvest data of Chave et al. (2014)"
    if equation["origin"] == "fitted":
        return (
            f"fits to the {'simulated ' * bool(equation['simulated'])}harvest {equation['dataset']}"
        )
    if equation["origin"] == "user":
        return str(equation["author"] or equation["dataset"] or equation["notes"])
    return cited(equation)


def _carbon(settings: Row) -> str:
    above, below = (number(settings[name]) for name in _FRACTIONS)
    source = f" ({_short(_FRACTIONS_PAPER)})" * _is_default(settings, *_FRACTIONS)
    fractions = f"{above} of live dry mass above ground and {below} below{source}"
    if settings.get("carbon_fractions"):
        fractions = "FullCAM's fraction of the live dry mass of stem, branch, bark, leaf and root"
    return (
        f"Carbon was taken as {fractions}, and multiplied by 44/12 to give CO₂-e. "
        "Dead stems are not in the totals."
    )


def _means(about: Row) -> str:
    if not about["has_plot_areas"]:
        return "Totals are for the measured plants alone."
    weights = ", with strata weighted by their areas" * about["has_stratum_areas"]
    return f"Stocks per hectare are means of the plots, empty ones included{weights}."


def _intervals(settings: Row, stocks: pd.DataFrame) -> str:
    if not settings["draws"]:
        return "No intervals were computed."
    is_sampled = stocks.get("sampling_error_included", pd.Series([False]))
    sampling = "They do not include sampling between plots."
    if is_sampled.any():
        sampling = "They also include sampling between plots"
        sampling += "." if is_sampled.all() else ", except where a stratum has one plot."
    return (
        f"The 95% intervals come from {settings['draws']:,} Monte Carlo draws (seed "
        f"{settings['seed']}) and cover measurement, plants' scatter about their equations, the "
        f"equations' coefficients and the error of using an equation at a new site. {sampling}"
    )


def references(about: Row, equations: pd.DataFrame) -> list[str]:
    settings, keys = about["settings"], set(equations["paper"].dropna())
    if _is_default(settings, *_FRACTIONS) and not settings.get("carbon_fractions"):
        keys.add(_FRACTIONS_PAPER)
    uses_ratio = (equations["equation_id"] == DEFAULT_ROOT_SHOOT_ID).any()
    if uses_ratio and _is_default(settings, "default_root_shoot"):
        keys.add(_ROOT_SHOOT_PAPER)
    found = sorted(spec.citation for spec in map(paper_spec, keys) if spec)
    library = equations[equations["origin"].isin(["model", "library"])]["author"].dropna().unique()
    found += [f"Generic equations: {author}." for author in library]
    return found + [f"Data: {about['credit']}"] * bool(about["credit"])


def _is_default(settings: Row, *names: str) -> bool:
    return all(settings[name] == EstimateSettings.model_fields[name].default for name in names)


def _short(key: str) -> str:
    """For use within brackets."""
    return short_citation(key).replace("(", "").replace(")", "")
