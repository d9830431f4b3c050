"""What each column and component is called in a sentence."""

from treemass.core.vocabulary import COLUMNS

_NAMES = {
    "dbh_cm": "DBH",
    **{f"d{height}_cm": f"diameter at {height} cm" for height in (3, 10, 30, 50)},
    **{f"c{height}_cm": f"girth at {height} cm" for height in (30, 130)},
    "d0_cm": "diameter at the ground",
    "basal_area_m2_ha": "basal area",
    **{f"basal_area{height}_m2_ha": f"basal area at {height} cm" for height in (0, 10, 30, 50)},
    "volume_m3_ha": "stem volume",
    "wood_density_kg_m3": "wood density",
    "d2h": "D²H",
    "rho_d2h": "ρD²H",
    "agb_t_ha": "above-ground mass",
    "total_t_ha": "total mass",
    "agb": "above-ground mass",
    "bgb": "below-ground mass",
    "total": "total mass",
    **{part: f"{part} mass" for part in ("stem", "crown", "branch", "leaf", "wood", "bark")},
    "root_shoot_ratio": "root:shoot ratio",
    "agb_per_basal_area": "mass per basal area",
}


def name_of(column: str) -> str:
    """Return what a column or component is called in a sentence."""
    unit = COLUMNS[column].unit if column in COLUMNS else ""
    stem = column.removesuffix(f"_{unit}") if unit else column
    return _NAMES.get(column) or _NAMES.get(stem) or stem.replace("_", " ")
