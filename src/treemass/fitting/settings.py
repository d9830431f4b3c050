"""What to fit and how: the `fit:` block of the config or of a `dataset.yaml`."""

import operator
import re
from collections.abc import Callable
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, field_validator, model_validator

from treemass.core.plain_yaml import did_you_mean
from treemass.core.settings import FigureFormats, Settings
from treemass.core.vocabulary import COLUMNS, STEM_COLUMNS
from treemass.tables.lexicon.headers import meaning_of

Family = Literal["allometric", "combined_variable", "non_linear"]
Level = Literal["site_species", "species", "growth_habit", "universal"]
Analysis = Literal[
    "groups", "families", "predictors", "pools", "levels", "conversions", "published"
]

ExtraAnalysis = Literal["site_validation", "site_weighting", "bias_simulation", "stand_simulation"]

FAMILIES: tuple[Family, ...] = get_args(Family)
LEVELS: tuple[Level, ...] = get_args(Level)
ANALYSES: tuple[Analysis, ...] = get_args(Analysis)
EXTRA_ANALYSES: tuple[ExtraAnalysis, ...] = get_args(ExtraAnalysis)

# What can be fitted: the column, then its catalogue component, basis and unit.
RESPONSES = {
    **{
        f"{part}_kg": (part, "dry", "kg")
        for part in ("agb", "bgb", "total", "stem", "crown", "branch", "leaf", "wood", "bark")
    },
    "carbon_kg": ("total", "carbon", "kg"),
    "leaf_area_m2": ("leaf_area", "other", "m2"),
    "agb_t_ha": ("agb", "dry", "t/ha"),
    "total_t_ha": ("total", "dry", "t/ha"),
}

# Labels that the plant's name supplies, beside those of the vocabulary.
NAME_LABELS = ("genus", "family")
LABELS = (*(name for name, column in COLUMNS.items() if column.is_text), *NAME_LABELS, "age_years")


# A compound predictor is a diameter squared, times these columns.
COMPOUNDS = {"d2h": ("height_m",), "rho_d2h": ("height_m", "wood_density_kg_m3")}
_COMPARISONS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_CONDITION = re.compile(r"([<>]=?) *(-?\d*\.?\d+)")


def columns_of(predictors: tuple[str, ...]) -> tuple[str, ...]:
    """Return the measurements that `predictors` need. A compound takes DBH unless told another."""
    if not predictors or predictors[-1] not in COMPOUNDS:
        return predictors
    return (*(predictors[:-1] or ["dbh_cm"]), *COMPOUNDS[predictors[-1]])


def condition_of(text: str) -> tuple[Callable[[Any, float], Any], float]:
    """Return the comparison and the limit in a condition such as `>= 5`."""
    if not (found := _CONDITION.fullmatch(text.strip().replace("≥", ">=").replace("≤", "<="))):
        raise ValueError(f"`{text}` is not a condition on a measurement, such as `>= 5` or `< 50`.")
    return _COMPARISONS[found[1]], float(found[2])


def _compound_for(name: str) -> str:
    """Return `d2h` for spellings such as `D²H`, `rho_d2h` for `ρD²H`, or else the name."""
    plain = re.sub(r"[\s_*^×.]", "", name.lower()).replace("²", "2").replace("dbh", "d")
    found = re.fullmatch(r"(ρ|rho|wd)?d2h", plain)
    return ("rho_d2h" if found[1] else "d2h") if found else name


def _column_for(name: str) -> str:
    """Return the column that a header such as `DBH` is read into, unless its unit differs."""
    if name in COLUMNS or name.lower() in NAME_LABELS:
        return name.lower()
    found = meaning_of(name)
    if found and found.column in COLUMNS and not (found.stem or found.census or found.last_resort):
        return found.column if found.unit in (None, COLUMNS[found.column].unit) else name
    return name


def _listed(value: object) -> object:
    """Return a list of names from one name, names between commas, or a list. `none` gives []."""
    items = [value] if isinstance(value, str) else value
    if not isinstance(items, list | tuple) or not all(isinstance(item, str) for item in items):
        return value
    names = [name.strip() for item in items for name in item.split(",")]
    return [] if names == ["none"] else list(dict.fromkeys(filter(None, names)))


def _is_numeric(name: str, values: tuple[str, ...]) -> bool:
    """Return whether `where` compares this column. An age may be compared, or kept as a label."""
    if name == "age_years":
        return any(value.lstrip().startswith(tuple("<>≤≥")) for value in values)
    return name in COLUMNS and name not in LABELS


def _numbers(value: object) -> object:
    return [value] if isinstance(value, int | float) else _listed(value)


def _texts(value: object) -> object:
    return [str(item) for item in (value if isinstance(value, list | tuple) else [value])]


_LISTED = BeforeValidator(_listed)
Names = Annotated[tuple[str, ...], _LISTED]


class FitSettings(Settings):
    block = "fit"

    response: str | None = Field(
        None,
        description="What to predict: a mass such as `bgb_kg`, or `carbon_kg`, `leaf_area_m2`, "
        "`agb_t_ha` or `total_t_ha`. By default `agb_kg`, or the mass that the table "
        "has",
    )
    predictor: Names = Field(
        (),
        max_length=3,
        description="Up to three columns to predict from, or `d2h` or `rho_d2h`. By default each "
        "group takes the first of DBH, D10, D30 and so on that nearly all its trees "
        "have",
    )
    by: Names | None = Field(
        None,
        description="Labels that split the trees into groups, such as `species`, `site`, `genus` "
        "or a header of your own; or `none`. By default, all trees and then each "
        "species",
    )
    where: dict[str, Annotated[tuple[str, ...], BeforeValidator(_texts)]] = Field(
        default_factory=dict,
        description='The trees to keep: `{site: [A, B], dbh_cm: [">= 5", "< 50"]}`. By default, '
        "the live ones. It replaces an earlier `where` whole",
    )
    per: Literal["stem", "plant"] | None = Field(
        None, description="Fit for each `stem` or each `plant`. By default, as they were weighed"
    )
    correction: Literal["none", "baskerville", "snowdon", "y1", "y2", "exact"] = Field(
        "snowdon",
        description="For the bias of taking logarithms: `snowdon`, `baskerville`, `y1`, `y2`, "
        "`exact` or `none`",
    )
    site_weighted: bool = Field(False, description="Give every site the same total weight")
    min_trees: int = Field(5, ge=3, description="Fewest trees that get an equation")
    convert_diameters: bool = Field(
        False, description="Fill a missing predictor from a diameter at another height"
    )
    confidence: float = Field(
        0.95, ge=0.5, lt=1, description="Confidence level of every band and interval"
    )
    alpha: float = Field(0.05, gt=0, lt=1, description="Significance level of every test")
    tolerance_pct: float = Field(
        10, gt=0, description="Error of a total that a shared or existing equation may have"
    )

    analyses: Annotated[tuple[Analysis | ExtraAnalysis, ...], _LISTED] = Field(
        ANALYSES, description="The analyses to run, or `none`"
    )
    also: Annotated[tuple[ExtraAnalysis | Literal["all"], ...], _LISTED] = Field(
        (),
        description="Further analyses: `site_validation`, `site_weighting`, `bias_simulation`, "
        "`stand_simulation` or `all`",
    )
    families: Annotated[tuple[Family, ...], _LISTED] = Field(
        FAMILIES, description="Ritson's families of model to compare"
    )
    collinearity_r2: float = Field(
        0.9, gt=0, le=1, description="Of two predictors with a higher R², the weaker is removed"
    )

    levels: Annotated[tuple[Level, ...], _LISTED] = Field(
        LEVELS, description="Paul's levels of equation to fit"
    )
    habit_by: Names = Field(
        ("growth_habit",), min_length=1, description="Labels that define the growth-habit level"
    )
    # Paul et al. (2013), sections 2.3 and 2.5.
    generic_min_diameter_cm: float = Field(
        1, ge=0, description="Thinner plants are left out of the growth-habit and universal levels"
    )
    generic_min_mass_kg: float = Field(
        1, ge=0, description="Likewise for lighter plants, in `agb_kg` or `total_kg`"
    )
    site_species_min_trees: int = Field(
        6, ge=3, description="Fewest trees at the site-and-species level"
    )

    check: Names = Field(
        (), description="Ids of equations to test on every group, whatever their range"
    )
    pool_with: Names = Field(
        (),
        description="Ids of equations to compare and pool with these trees, from their printed "
        "statistics",
    )
    stands: bool = Field(False, description="Every plant of each plot is listed: sum the plots")

    # Eamus et al. (2000), Tables 8 to 10.
    simulations: int = Field(2000, ge=100, le=20_000, description="Repeats of each simulation")
    seed: int = Field(0, ge=0, description="Seed of the simulations")
    simulated_trees: int = Field(
        50, ge=1, le=500, description="Trees of each species in a simulated stand"
    )
    simulated_variances: Annotated[
        tuple[Annotated[float, Field(gt=0, le=4)], ...], BeforeValidator(_numbers)
    ] = Field(
        (), description="Variances of ln mass for the bias simulation. By default, each fit's own"
    )

    # Ritson and Sochacki (2003), section 3.2.
    carbon_fraction_above: float = Field(
        0.500, gt=0, lt=1, description="Carbon's share of dry shoots that have no `carbon_pct`"
    )
    carbon_fraction_below: float = Field(0.481, gt=0, lt=1, description="Likewise for roots")
    strict: bool = Field(False, description="Refuse a result that is unsettled")
    figures: FigureFormats = ()

    @field_validator("response")
    @classmethod
    def _can_be_fitted(cls, name: str | None) -> str | None:
        name = name and _column_for(name)
        if name is not None and name not in RESPONSES:
            raise ValueError(f"`{name}` cannot be fitted. Choose from: {', '.join(RESPONSES)}.")
        return name

    @field_validator("predictor")
    @classmethod
    def _are_measurements(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        names = tuple(dict.fromkeys(_column_for(_compound_for(name)) for name in names))
        if compounds := [name for name in names if name in COMPOUNDS]:
            others = [name for name in names if name != compounds[0]]
            if others[1:] or not all(
                n in STEM_COLUMNS and COLUMNS[n].quantity == "diameter" for n in others
            ):
                raise ValueError(f"`{compounds[0]}` stands alone, or with the diameter for its D.")
            return (*(name for name in others if name != "dbh_cm"), compounds[0])
        measurements = [name for name, column in COLUMNS.items() if not column.is_text]
        for name in names:
            if name not in measurements:
                hint = did_you_mean(name, measurements) or " Try dbh_cm, d10_cm, height_m or d2h."
                raise ValueError(f"`{name}` is not a measurement that treemass knows.{hint}")
        return names

    @field_validator("by", "habit_by")
    @classmethod
    def _are_labels(cls, names: Any) -> Any:
        for name in map(_column_for, names or ()):
            if name in COLUMNS and name not in LABELS:
                raise ValueError(f"`{name}` is a measurement, and not a label such as species.")
        return names and tuple(dict.fromkeys(map(_column_for, names)))

    @field_validator("where")
    @classmethod
    def _are_filters(cls, where: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        filters: dict[str, tuple[str, ...]] = {}
        for header, values in where.items():
            # A header is matched without its punctuation, so `site!=A` would keep only site A.
            if header.rstrip().endswith(("!", "~", "^", "≠")):
                raise ValueError(f"`{header}=` cannot leave trees out. List the values to keep.")
            name = _column_for(header)
            filters[name] = (*filters.get(name, ()), *values)
            for value in values if _is_numeric(name, values) else ():
                condition_of(value)
        return filters

    @property
    def extra_analyses(self) -> list[ExtraAnalysis]:
        """Return the further analyses that `also` or `analyses` asks for."""
        asked = {*self.also, *self.analyses}
        return [name for name in EXTRA_ANALYSES if name in asked or "all" in asked]

    @property
    def kept_numbers(self) -> dict[str, tuple[str, ...]]:
        """Return the part of `where` that sets conditions on measurements."""
        return {name: values for name, values in self.where.items() if _is_numeric(name, values)}

    @property
    def kept_labels(self) -> dict[str, tuple[str, ...]]:
        """Return the part of `where` that lists labels."""
        return {name: v for name, v in self.where.items() if name not in self.kept_numbers}

    @property
    def own_labels(self) -> tuple[str, ...]:
        """Return the labels that are headers of the user's own, such as `treatment`."""
        named = dict.fromkeys([*(self.by or ()), *self.habit_by, *self.kept_labels])
        return tuple(name for name in named if name not in LABELS)

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if self.response in self.predictor:
            raise ValueError(f"{self.response} cannot predict itself.")
        if "age_years" in self.predictor and "age_years" in (*(self.by or ()), *self.kept_labels):
            raise ValueError("age_years can be a predictor or a label, but not both.")
        if "age_years" in self.kept_numbers and "age_years" in (self.by or ()):
            raise ValueError("age_years can be compared in `where` or be a label, but not both.")
        if {"status", "component"} & {*(self.by or ()), *self.habit_by}:
            raise ValueError(
                "trees cannot be grouped by status or component. Choose dead trees with "
                "`where: {status: dead}`, and a component with `response`."
            )
        return self
