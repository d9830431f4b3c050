"""What people call each column. Names in the vocabulary need no entry here.

Spellings are in lower case, without spaces, punctuation, units or the filler words below.
"""

from treemass.tables.lexicon import words

FILLERS = frozenset(
    {"of", "the", "dw", "dwt", "dry", "oven", "ovendry", "od", "odw", "decimal", "measured"}
)

_MASS = ("biomass", "mass", "weight", "wt")


def _masses(*parts: str) -> str:
    return " ".join(part + word for part in parts for word in _MASS)


def _ids(*things: str) -> str:
    endings = ("", "id", "no", "num", "number", "nr", "name", "code", "label", "tag")
    return " ".join(thing + ending for thing in things for ending in endings)


SPELLINGS = {
    "site": _ids("site", "sitelocation"),
    "stratum": _ids("stratum", "strata"),
    "plot": _ids("plot", "quadrat", "quad", "subplot", "transect"),
    "census": _ids("census") + " censusyear censusdate surveyyear measurementyear",
    "size_class": "nest",
    "min_diameter_cm": "mindbh dbhmin minimumdbh minimumdiameter diametermin",
    "max_diameter_cm": "maxdbh dbhmax maximumdbh maximumdiameter diametermax",
    "plot_area_ha": "plotsize quadratsize quadratarea subplotarea subplotsize samplearea",
    "stratum_area_ha": "stratumsize strataarea",
    "latitude_deg": "lat",
    "longitude_deg": "lon long lng",
    "tree": _ids("tree", "plant", "individual") + " tag tagno tagid tagnumber",
    "stem": _ids("stem"),
    "species": "speciesname scientificname botanicalname latinname taxon taxonname sp spp "
    "treespecies plantspecies genusspecies binomial herbariumdetermination",
    "subspecies": "subsp ssp",
    "growth_habit": "habit growthform lifeform",
    "status": "stemstatus treestatus plantstatus livedead deadlive alivedead deadalive "
    "liveordead aliveordead deadoralive livestatus",
    "height_m": "ht hgt h treeheight treeht plantheight totalheight totalht totht topheight "
    "stemheight heighttotal",
    "crown_base_m": "crownbaseheight heighttocrownbase heightcrownbase httocrownbase hcb "
    "heighttolivecrown heighttocrown greencrownheight",
    "decay_class": "decay decaystage decaycode decaycd snagclass",
    "broken_height_m": "breakheight heightbreak heighttobreak snapheight brokentopheight",
    "crown_length_m": "crowndepth",
    "crown_diameter_m": "crownwidth crowndiam crowndia canopywidth canopydiameter crownspread",
    "measured_at_cm": "pom hom pointmeasurement heightmeasurement measurementheight "
    "stemdiameterpointmeasurement diameterpointmeasurement diameterheight",
    "agb_kg": _masses("aboveground", "totalaboveground", "shoot", "top", "ag") + " totalagb",
    "bgb_kg": _masses("belowground", "totalbelowground", "root", "totalroot", "bg") + " totalbgb",
    "total_kg": _masses("total", "wholetree"),
    "stem_kg": _masses("stem", "trunk", "bole"),
    "crown_kg": _masses("crown"),
    "branch_kg": _masses("branch"),
    "leaf_kg": _masses("leaf", "leaves", "foliage"),
    "wood_kg": _masses("wood"),
    "bark_kg": _masses("bark"),
    "stand_type": "foresttype vegetationtype vegtype",
    "basal_area_m2_ha": "standbasalarea",
    "wood_density_kg_m3": "basicdensity basicwooddensity woodspecificgravity specificgravity wsg "
    "wooddensity",
    "fresh_kg": _masses("fresh", "wet", "green"),
    "age_years": "standage",
}

# These mean the column only when a fitting unit is written too: `Roots (kg)`, `BA (m2/ha)`.
WITH_A_UNIT = {
    "bgb_kg": "root roots belowground",
    "agb_kg": "aboveground shoot shoots",
    "stem_kg": "stem trunk bole",
    "crown_kg": "crown",
    "branch_kg": "branch branches",
    "leaf_kg": "leaf leaves foliage",
    "wood_kg": "wood",
    "bark_kg": "bark",
    "total_kg": "total",
    "carbon_kg": "carbon",
    "basal_area_m2_ha": "ba basalarea",
    "volume_m3_ha": "volume",
    "wood_density_kg_m3": "density",
    "crown_volume_m3": "crownvolume",
    "temperature_c": "temperature",
}

# These are taken only if no other header gives the column.
LAST_RESORTS = {
    "plot": _ids("psp"),
    "census": "date year surveydate visitdate startvisitdate measurementdate sampledate "
    "datesurvey samplingdate measdate",
    "species": "speciescode spcode sppcode speciesid fieldspeciesname commonname",
    "plot_area_ha": "area",
}

# Headers of a yes-or-no column, and what yes means.
YES_MEANS = {"dead": "dead", "isdead": "dead", "alive": "live", "isalive": "live", "live": "live"}


_HABITS = "tree mallee shrub palm tree_fern grass_tree cycad pandan bamboo herb"
# The standard words of a label, each with its spellings.
WORDS = {
    "status": {"live": words("status_live"), "dead": words("status_dead")},
    "growth_habit": {
        **{h: (h.replace("_", ""), f"{h}s".replace("_", "")) for h in _HABITS.split()},
        "climber": words("climber"),
    },
    "spacing": {"close": words("spacing_close"), "open": words("spacing_open")},
}
MISSING_NUMBERS = (*words("blank"), "", "none", *words("unmeasured"))
MISSING_VALUES = (-999.0, -9999.0, -99999.0)
