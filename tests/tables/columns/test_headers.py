import pytest

from treemass.core.vocabulary import INPUT_COLUMNS
from treemass.tables.lexicon.headers import meaning_of


@pytest.mark.parametrize(
    ("header", "column", "unit"),
    [
        ("DBH (cm)", "dbh_cm", "cm"),
        ("dbh_mm", "dbh_cm", "mm"),
        ("DBHcm", "dbh_cm", "cm"),
        ("D.B.H.", "dbh_cm", None),
        ("DBH [in]", "dbh_cm", "in"),
        ('DBH (")', "dbh_cm", "in"),
        ("dbh in mm", "dbh_cm", "mm"),
        ("D130", "dbh_cm", None),
        ("D1.3", "dbh_cm", None),
        ("DBHOB", "dbh_cm", None),
        ("DBH (1.3 m)", "dbh_cm", None),
        ("DBH at 1.3m (mm)", "dbh_cm", "mm"),
        ("Diameter at 4.5 ft (in)", "dbh_cm", "in"),
        ("Diameter at breast height (m)", "dbh_cm", "m"),
        ("Stem diameter at 130 cm height (cm)", "dbh_cm", "cm"),
        ("d10_mm", "d10_cm", "mm"),
        ("Diameter at 100 mm", "d10_cm", None),
        ("Diam @ 0.3 m", "d30_cm", None),
        ("Diameter at ground level", "d0_cm", None),
        ("Girth at 30 cm", "c30_cm", None),
        ("Girth at 30 cm (m)", "c30_cm", "m"),
        ("GBH", "c130_cm", None),
        ("stemDiameter_centimetres", "diameter_cm", "cm"),
        ("stemDiameterPointOfMeasurement_metres", "measured_at_cm", "m"),
        ("Basal diameter", "diameter_cm", None),
        ("Diameter at 70 cm", "diameter_cm", None),
        ("Ht", "height_m", None),
        ("Tree height (ft)", "height_m", "ft"),
        ("Plot size (m2)", "plot_area_ha", "m2"),
        ("PLOT AREA (m²)", "plot_area_ha", "m2"),
        ("Total AGB (DW kg)", "agb_kg", "kg"),
        ("Above-ground biomass (Mg)", "agb_kg", "t"),
        ("Roots (g)", "bgb_kg", "g"),
        ("Subsample dry (kg)", "subsample_dry_g", "kg"),
        ("Basal area (m2/ha)", "basal_area_m2_ha", "m2/ha"),
        ("Tree No.", "tree", None),
        ("scientificName", "species", None),
    ],
)
def test_header_gives_column_and_unit(header, column, unit):
    found = meaning_of(header)
    assert (found.column, found.unit, found.stem) == (column, unit, None)


@pytest.mark.parametrize("name", sorted(set(INPUT_COLUMNS) - {"stem_diameter_cm"}))
def test_every_name_in_the_vocabulary_means_itself(name):
    found = meaning_of(name)
    assert (found.column, found.stem, found.census) == (name, None, None)
    assert (found.unit or "") in ("", INPUT_COLUMNS[name].unit)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("dbh2", ("dbh_cm", 2, None)),
        ("DBH stem 3 (mm)", ("dbh_cm", 3, None)),
        ("d10_3", ("d10_cm", 3, None)),
        ("dbh10", ("dbh_cm", 10, None)),
        ("girth_1998", ("girth_cm", None, "1998")),
        ("2003 DBH (cm)", ("dbh_cm", None, "2003")),
        ("dbh2_2019", ("dbh_cm", 2, "2019")),
    ],
)
def test_stem_and_census_in_a_header(header, expected):
    found = meaning_of(header)
    assert (found.column, found.stem, found.census) == expected


@pytest.mark.parametrize(
    "header",
    ["DBHUB", "log dbh", "dbh>10", "DBH (furlongs)", "DBH class", "Fresh AGB", "Count"],
)
def test_near_misses_are_not_taken(header):
    assert meaning_of(header) is None
