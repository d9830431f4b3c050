"""The settings of an estimate: the `estimate:` block of the config or of a `dataset.yaml`."""

from itertools import pairwise
from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from treemass.core.settings import FigureFormats, Settings

Level = Literal["site_species", "species", "genus", "growth_habit", "universal"]
Origin = Literal["paper", "model", "library", "fitted", "user"]
State = Literal["NSW", "NT", "QLD", "SA", "TAS", "VIC", "WA"]

LEVELS: tuple[Level, ...] = ("site_species", "species", "genus", "growth_habit", "universal")
OWN_ORIGINS: tuple[Origin, ...] = ("fitted", "user")
FEWEST_DRAWS = 20
FULLCAM_COARSE_ROOT_CARBON = 0.492


class Rung(Settings):
    """One step of the ladder: the equations that it admits."""

    name: str = Field(min_length=1, description="Recorded as the level of the plants that use it")
    levels: tuple[Level, ...] = Field(description="Catalogue levels admitted, best first")
    origins: tuple[Origin, ...] = Field(
        ("paper", "library"), description="Origins admitted, best first"
    )
    statuses: tuple[Literal["ok", "corrected", "suspect"], ...] = Field(
        ("ok", "corrected"), description="Statuses admitted, which may include `suspect`"
    )
    min_n: int = Field(0, ge=0, description="Fewest plants in the equation's sample")
    min_sites: int = Field(0, ge=0, description="Fewest sites in it; 1 is assumed if not stated")
    same_region: bool = Field(False, description="Refuse equations known to be from other states")
    within_km: float | None = Field(
        None, gt=0, description="Refuse those known to be from further away than this"
    )
    same_stand_type: bool = Field(False, description="Refuse those from another kind of stand")
    reach: float = Field(
        1, ge=1, description="Extrapolate up to this factor beyond a range before stepping down"
    )
    binding: bool = Field(
        False, description="Keep a plant even if it must be converted or extrapolated"
    )
    fallback: bool = Field(
        False,
        description="Use the step only where no universal equation takes the plant's "
        "measurements. It admits equations for `total`",
    )


# The default before the model, which the setting `ladder: library` restores.
LIBRARY_LADDER = (
    Rung(
        name="own",
        levels=LEVELS,
        origins=OWN_ORIGINS,
        statuses=("ok", "corrected", "suspect"),
        binding=True,
    ),
    Rung(name="species", levels=("species",), origins=("library",), reach=2),
    Rung(name="growth_habit", levels=("growth_habit",), origins=("library",), reach=2),
    Rung(
        name="published_species",
        levels=("species", "site_species"),
        origins=("paper",),
        min_n=15,
        same_region=True,
    ),
    Rung(
        name="published_group",
        levels=("genus", "growth_habit"),
        origins=("paper",),
        min_n=50,
        same_region=True,
    ),
    Rung(name="universal", levels=("universal",), origins=("library", "paper")),
    # The library has no crown diameter, nor one at the ground, and the papers' samples are small.
    Rung(
        name="last_resort",
        levels=("species", "growth_habit", "genus"),
        origins=("paper",),
        min_n=10,
        fallback=True,
    ),
)
# The model takes every plant with a diameter. The rungs below it serve the other plants.
MODEL_RUNG = Rung(name="model", levels=LEVELS, origins=("model",), binding=True)
DEFAULT_LADDER = (LIBRARY_LADDER[0], MODEL_RUNG, *LIBRARY_LADDER[1:])
NAMED_LADDERS = {"model": DEFAULT_LADDER, "library": LIBRARY_LADDER}


class ErrorSettings(Settings):
    diameter_cv: float = Field(0.02, ge=0, le=1, description="Relative SD of a diameter or girth")
    other_cv: float = Field(0.10, ge=0, le=1, description="Relative SD of any other measurement")
    # Paul et al. (2013), Table 4: the largest sd(e) of the universal equations is 0.449.
    default_rsd: float = Field(
        0.45, gt=0, le=2, description="Residual SD of ln mass, for an equation that states none"
    )
    site_sd: float | None = Field(
        None, ge=0, le=2, description="Replaces the site error of every equation for a mass"
    )
    site_correlation: float = Field(
        0.5,
        ge=0,
        le=1,
        description="Correlation between the site errors of two equations at one site",
    )
    root_correlation: float = Field(
        0.5,
        ge=0,
        le=1,
        description="Correlation between one plant's residuals above and below ground",
    )


class EstimateSettings(Settings):
    block = "estimate"

    equations: tuple[str, ...] = Field((), description="Your own equations: data sets or files")
    calibrate: str | None = Field(
        None, description="A harvest of trees that were felled where the inventory stands"
    )
    fill_heights: bool = Field(
        False, description="Fill in missing heights from those measured in the same plot"
    )
    papers_only: bool = Field(
        False, description="Use printed equations alone, for roots and conversions too"
    )
    equation: str | None = Field(None, description="Id of the equation for every plant")
    pins: dict[str, str | tuple[str, ...]] = Field(
        default_factory=dict,
        description="For a species or genus, the id of its equation, or a list that has one for "
        "roots too",
    )
    ladder: tuple[Rung, ...] = Field(
        DEFAULT_LADDER,
        min_length=1,
        description="The order in which equations are tried: `model` (the default), `library`, or "
        "a list of steps",
    )
    out_of_range: Literal["extrapolate", "cap", "refuse"] = Field(
        "extrapolate",
        description="For a plant beyond every range: `extrapolate`, `cap` or `refuse`",
    )
    region: State | None = Field(
        None,
        description="`NSW`, `NT`, `QLD`, `SA`, `TAS`, `VIC` or `WA`, for plots that do not say "
        "where they are",
    )
    stand_type: Literal["planted", "natural", "regrowth", "rainforest"] | None = Field(
        None,
        description="`planted`, `natural`, `regrowth` or `rainforest`, for plots that state none",
    )

    plot_area_ha: float | None = Field(None, gt=0, description="Area of the plots that state none")
    latest_census: bool = Field(
        False, description="Total each plot's latest census together, and leave out the others"
    )

    # Ritson and Sochacki (2003), Table 4 and conclusions.
    carbon_fraction_above: float = Field(
        0.500, gt=0, lt=1, description="Carbon's share of dry mass above ground"
    )
    carbon_fraction_below: float = Field(
        0.481, gt=0, lt=1, description="Carbon's share of dry roots"
    )
    carbon_fractions: Literal["fullcam"] | None = Field(
        None, description="`fullcam`: FullCAM's fraction for each part, in place of those two"
    )
    # Burrows et al. (2000), Table 4: 7.33 t in all for 5.86 t above ground, over 33 woodlands.
    default_root_shoot: float = Field(
        0.25, gt=0, description="Root:shoot ratio where no root equation applies"
    )

    errors: ErrorSettings = Field(ErrorSettings(), description="What the intervals assume")
    draws: int = Field(1000, ge=0, le=1_000_000, description="0 leaves the intervals empty")
    seed: int = Field(0, ge=0, description="Seed of the random draws")
    target_precision_pct: float = Field(
        10, gt=0, description="Probable limit of error that `precision.csv` aims at"
    )
    precision_confidence: float = Field(
        0.90, ge=0.5, lt=1, description="Confidence level of that limit"
    )
    size_classes_cm: tuple[float, ...] = Field(
        (5, 10, 20, 30, 40, 60, 80, 100), description="Limits between classes of diameter"
    )

    strict: bool = Field(False, description="Refuse a result that is unsettled")
    figures: FigureFormats = ()
    trees_csv: bool = Field(False, description="Write the plants as trees.csv too")

    @field_validator("equations", mode="before")
    @classmethod
    def _one_or_many(cls, value: object) -> object:
        return (value,) if isinstance(value, str) else value

    @field_validator("ladder", mode="before")
    @classmethod
    def _named_ladder(cls, value: object) -> object:
        if isinstance(value, str) and value not in NAMED_LADDERS:
            raise ValueError(f"give a list of rungs, or {' or '.join(NAMED_LADDERS)}")
        return NAMED_LADDERS[value] if isinstance(value, str) else value

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if 0 < self.draws < FEWEST_DRAWS:
            raise ValueError(f"draws must be 0, or at least {FEWEST_DRAWS} for a 95% interval")
        if any(low >= high for low, high in pairwise((0, *self.size_classes_cm))):
            raise ValueError("size_classes_cm must be positive and rising")
        for name in ("carbon_fraction_above", "carbon_fraction_below"):
            is_changed = getattr(self, name) != EstimateSettings.model_fields[name].default
            if self.carbon_fractions and is_changed:
                raise ValueError(f"carbon_fractions replaces {name}; give only one of them")
        for name in ("calibrate", "fill_heights", "default_root_shoot") if self.papers_only else ():
            if getattr(self, name) != EstimateSettings.model_fields[name].default:
                raise ValueError(f"papers_only uses printed equations alone, so leave out {name}")
        return self

    @property
    def root_carbon_fraction(self) -> float:
        return FULLCAM_COARSE_ROOT_CARBON if self.carbon_fractions else self.carbon_fraction_below

    @property
    def has_default_ladder(self) -> bool:
        """Return whether the rules for rainforest, tall shrubs and unclassed dead stems apply."""
        return self.ladder == DEFAULT_LADDER

    @property
    def pinned_ids(self) -> dict[str | None, tuple[str, ...]]:
        """Return the ids pinned to each name, and under None the one pinned to every plant."""
        by_name: dict[str | None, tuple[str, ...]] = {
            name: (ids,) if isinstance(ids, str) else ids for name, ids in self.pins.items()
        }
        return by_name | ({None: (self.equation,)} if self.equation else {})
