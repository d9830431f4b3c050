"""The names of input columns. Each is defined once; schemas and the data dictionary follow."""

from dataclasses import dataclass
from typing import Literal

Quantity = Literal["label", "diameter", "girth", "length", "area", "mass", "other"]


@dataclass(frozen=True)
class Column:
    name: str
    quantity: Quantity
    unit: str
    meaning: str
    measured_at_cm: float | None = None  # height above ground, for a diameter, girth or basal area

    @property
    def is_text(self) -> bool:
        return self.quantity == "label"


def _label(name: str, meaning: str) -> Column:
    return Column(name, "label", "", meaning)


def _diameter(name: str, height_cm: float) -> Column:
    meaning = f"Stem diameter over bark, {height_cm:g} cm above ground"
    return Column(name, "diameter", "cm", meaning, height_cm)


def _girth(name: str, height_cm: float) -> Column:
    meaning = f"Stem girth over bark, {height_cm:g} cm above ground"
    return Column(name, "girth", "cm", meaning, height_cm)


_PLACES = (
    _label("site", "Site: the plots that share one error of carrying an equation there"),
    _label("stratum", "Stratum: a part of the estate that is sampled on its own"),
    _label("plot", "Plot, or quadrat of a belt transect"),
    _label("census", "Census: an ISO date or a year"),
    # Nested plots: a data set's `plots` has one row per plot, census and size class, and each stem
    # carries its own `size_class` and `plot_area_ha`. A class is empty if no stem carries it.
    _label("size_class", "Size class of a nested plot; each class of a plot has its own area"),
    Column("min_diameter_cm", "other", "cm", "A size class holds stems of this diameter or more"),
    Column("max_diameter_cm", "other", "cm", "A size class holds stems below this diameter"),
    Column("plot_area_ha", "area", "ha", "Area of the plot, or of its size class if nested"),
    Column("trees_ha", "other", "1/ha", "Plants per hectare that the row stands for"),
    Column("basal_area_factor", "other", "m2/ha", "Factor of the prism or wedge used at a point"),
    Column("stratum_area_ha", "area", "ha", "Area of the whole stratum"),
    Column("latitude_deg", "other", "deg", "Latitude, negative in Australia"),
    Column("longitude_deg", "other", "deg", "Longitude"),
)

_PLANTS = (
    _label(
        "tree", "Tag of the plant within its plot; a row without one is one single-stemmed plant"
    ),
    _label("stem", "Tag of the stem within its plant"),
    _label("species", "Plant name, as the user wrote it"),
    _label("growth_habit", "`tree`, `mallee` or `shrub`; or `palm`, `tree_fern`, `climber`..."),
    _label("status", "`live` or `dead`; live where missing"),
    _label("decay_class", "Of a dead stem: from 1, with all its limbs and bark, to 5, with none"),
    Column("broken_height_m", "length", "m", "Of a dead stem: height at which it has broken off"),
    _label("spacing", "`close` or `open`"),
    _diameter("dbh_cm", 130),
    _diameter("d0_cm", 0),
    _diameter("d3_cm", 3),
    _diameter("d10_cm", 10),
    _diameter("d30_cm", 30),
    _diameter("d50_cm", 50),
    _girth("c30_cm", 30),
    _girth("c130_cm", 130),
    # The reader moves a diameter to the column for its height, and keeps only heights above 140 cm.
    Column("measured_at_cm", "length", "cm", "Height of the point of measurement"),
    Column("class_width_cm", "length", "cm", "Width of the class whose midpoint is the diameter"),
    Column("height_m", "length", "m", "Height to the top of the plant"),
    Column("crown_base_m", "length", "m", "Height to the base of the live crown"),
    Column("crown_length_m", "length", "m", "Height less the height to the crown base"),
    Column("crown_diameter_m", "length", "m", "Mean width of the crown"),
)

_MASSES = (
    Column("agb_kg", "mass", "kg", "Dry mass above ground"),
    Column("bgb_kg", "mass", "kg", "Dry mass below ground"),
    Column("total_kg", "mass", "kg", "Dry mass above and below ground"),
    Column("stem_kg", "mass", "kg", "Dry mass of the stem, with its bark"),
    Column("crown_kg", "mass", "kg", "Dry mass of branches, leaves and fruit"),
    Column("branch_kg", "mass", "kg", "Dry mass of branches"),
    Column("leaf_kg", "mass", "kg", "Dry mass of leaves"),
    Column("wood_kg", "mass", "kg", "Dry mass of wood"),
    Column("bark_kg", "mass", "kg", "Dry mass of bark"),
    Column("carbon_kg", "mass", "kg", "Mass of carbon, above and below ground"),
)

# A field sheet has a row for each load that was weighed, or these components across its columns.
WIDE_COMPONENTS = ("stem", "crown", "branch", "leaf", "root")
_WEIGHING = (
    Column("fresh_kg", "mass", "kg", "Fresh mass of the load"),
    Column("subsample_fresh_g", "mass", "g", "Fresh mass of the moisture subsample"),
    Column("subsample_dry_g", "mass", "g", "Oven-dry mass of the moisture subsample"),
)
_FIELD_SHEETS = (
    _label("component", "What the load was, on a field sheet with a row for each load"),
    *_WEIGHING,
    Column("dry_kg", "mass", "kg", "Dry mass of a load that was dried whole"),
    Column("carbon_pct", "other", "%", "Carbon in the load's dry mass"),
    Column("subsample_area_cm2", "area", "cm2", "One-sided area of the leaves of the subsample"),
    Column("leaf_area_m2", "area", "m2", "One-sided leaf area of the plant"),
    _label("core", "Tag of a soil core whose sections have a row each"),
    Column("core_diameter_cm", "length", "cm", "Inner diameter of the soil core"),
    Column("dug_area_m2", "area", "m2", "Area around the tree that was dug and cored"),
    *(
        Column(f"{part}_{column.name}", "mass", column.unit, f"{column.meaning}: {part}")
        for part in WIDE_COMPONENTS
        for column in _WEIGHING
    ),
)

_PROVENANCE = (
    _label("record_id", "The source's own id for the row; it need not be unique"),
    _label("study", "Study that the plant comes from, in a table that collates several"),
    _label("functional_type", "Plant functional type, in the source's own words"),
    _label("stand_type", "Kind of stand, such as `planted` or `natural`"),
    _label("land_use", "Kind of planting or forest, in the source's own words"),
    _label("age_class", "Age class of the stand"),
    _label("region", "Region or ecoregion"),
    Column("rainfall_mm", "other", "mm", "Mean annual rainfall"),
    Column("temperature_c", "other", "C", "Mean annual temperature"),
    Column("n_plants", "other", "", "Plants in the plot that the row stands for, in a stand table"),
    Column("reported_agb_kg", "mass", "kg", "Someone else's estimate of dry mass above ground"),
)

_STANDS = (
    Column("basal_area_m2_ha", "other", "m2/ha", "Stand basal area at breast height", 130),
    Column("basal_area30_m2_ha", "other", "m2/ha", "Stand basal area, 30 cm above ground", 30),
    *(
        Column(f"basal_area{cm}_m2_ha", "other", "m2/ha", f"Stand basal area at {cm} cm", cm)
        for cm in (0, 10, 50)
    ),
    Column("volume_m3_ha", "other", "m3/ha", "Stem volume of the stand"),
    Column("wood_density_kg_m3", "other", "kg/m3", "Density of the wood"),
    Column("expansion_factor", "other", "", "Mass above ground divided by stem mass"),
    Column("mean_height_m", "length", "m", "Mean height of the stand"),
    Column("age_years", "other", "years", "Age of the stand"),
    Column("agb_t_ha", "other", "t/ha", "Dry mass of the stand above ground"),
    Column("total_t_ha", "other", "t/ha", "Dry mass of the stand above and below ground"),
)

# Few inventories record these, but published equations take them.
_RARE_PREDICTORS = (
    Column("stem_diameter_cm", "diameter", "cm", "Stem diameter at a height the source omits"),
    Column("crown_base_diameter_cm", "diameter", "cm", "Stem diameter at the base of the crown"),
    Column("branch_diameter_cm", "diameter", "cm", "Diameter at the base of one branch"),
    Column("root_diameter_cm", "diameter", "cm", "Diameter at the base of one root"),
    Column("crown_volume_m3", "other", "m3", "Volume of the crown"),
    Column("log_length_m", "length", "m", "Length of the commercial log"),
    Column("index_height_m", "length", "m", "Mean height of the stand's trees of 25 cm DBH"),
)

COLUMNS: dict[str, Column] = {
    column.name: column
    for column in (
        *_PLACES,
        *_PLANTS,
        *_MASSES,
        *_PROVENANCE,
        *_STANDS,
        *_RARE_PREDICTORS,
        *_FIELD_SHEETS,
    )
}

# The reader turns these into the columns above, so no later stage meets them.
READER_COLUMNS: dict[str, Column] = {
    column.name: column
    for column in (
        Column("diameter_cm", "diameter", "cm", "Stem diameter over bark, at `measured_at_cm`"),
        Column("girth_cm", "girth", "cm", "Stem girth over bark, at `measured_at_cm`"),
        _label("died", "Year or date of the plant's death; it is live at any census before that"),
        Column("basal_area_height_cm", "length", "cm", "Height at which `basal_area_m2_ha` holds"),
        Column("plot_length_m", "length", "m", "Length of a rectangular plot"),
        Column("plot_width_m", "length", "m", "Width of a rectangular plot"),
        Column("plot_radius_m", "length", "m", "Radius of a circular plot"),
        _label("genus", "Genus, put before a `species` that holds only the epithet"),
        _label("subspecies", "Subspecies, put after `species`"),
    )
}

INPUT_COLUMNS = COLUMNS | READER_COLUMNS

# A plot is named by all of these that the data set has, so its id may recur at another site.
PLOT_KEYS = ("site", "stratum", "plot")

# Diameters and girths of the stem at a known height, and all that tells a plant's or stand's size.
STEM_COLUMNS = tuple(column.name for column in _PLANTS if column.measured_at_cm is not None)
STEM_SIZES = (*STEM_COLUMNS, "diameter_cm", "girth_cm")  # as a sheet may give them
PLOT_AREAS = ("plot_area_ha", "plot_length_m", "plot_radius_m")
BASAL_AREAS = {c.measured_at_cm: c.name for c in _STANDS if c.measured_at_cm is not None}
SIZE_COLUMNS = (
    *STEM_COLUMNS,
    *("height_m", "crown_diameter_m", *BASAL_AREAS.values(), "volume_m3_ha"),
    *(column.name for column in _RARE_PREDICTORS),
)

DIAMETER_OF_GIRTH = {"c30_cm": "d30_cm", "c130_cm": "dbh_cm"}
