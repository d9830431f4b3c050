import numpy as np
import pytest
from inventory.made_up import (
    BOX,
    CATALOGUE,
    IRONBARK,
    LADDER,
    UNIVERSAL,
    WATTLE,
    conversion,
    flags_of,
    of_species,
    power,
    run,
)

from treemass.errors import InputError
from treemass.inventory.selection.regions import STATES, state_at
from treemass.inventory.settings import EstimateSettings, Rung

pytestmark = pytest.mark.slow


def chosen(rows, equations=CATALOGUE, **settings):
    return run(rows, equations, **settings).trees["agb_equation_id"].tolist()


def test_a_plant_steps_down_until_a_range_covers_it():
    trees = run({"species": IRONBARK, "dbh_cm": [40, 50, 80, 200]}).trees
    assert trees["agb_level"].tolist() == ["species", "genus", "universal", "universal"]
    assert trees["agb_kg"].tolist() == pytest.approx([480, 1000, 3200, 20000])
    assert ["extrapolated" in flags.split(";") for flags in trees["flags"]] == [0, 0, 0, 1]
    assert ["generic" in flags.split(";") for flags in trees["flags"]] == [False, True, True, True]
    assert "ironbark does not" in trees["agb_reason"][1]


def test_a_rung_with_reach_keeps_a_plant_just_beyond_its_range():
    ladder = [LADDER[1].model_copy(update={"reach": 1.5}), *LADDER[2:]]
    rows = {"species": IRONBARK, "dbh_cm": [55, 70]}
    assert chosen(rows, ladder=ladder) == ["ironbark", "universal"]


@pytest.mark.parametrize("name", ["E. crebra", " eucalyptus  CREBRA", "Eucalyptus crebra F.Muell."])
def test_names_are_matched_however_they_are_written(name):
    assert chosen({"species": [name], "dbh_cm": 20}) == ["ironbark"]


def test_a_near_miss_is_suggested_and_not_taken():
    result = run({"species": ["Eucalyptus crebar", "Madeupia alba", None], "dbh_cm": 20})
    assert result.trees["agb_equation_id"].tolist() == ["eucalypts", "universal", "universal"]
    assert all({"unknown_name", "generic"} <= flags_of(result, row) for row in range(3))
    unknown = result.problems.query("code == 'unknown_name'")
    assert unknown["message"].str.contains("Eucalyptus crebra").sum() == 1


@pytest.mark.parametrize(
    "fault",
    [
        {"status": "unusable"},
        {"status": "suspect"},
        {"basis": "fresh"},
        {"per": "branch"},
        {"component": "leaf"},
        {"output_unit": "m3"},
        {"duplicate_of": "universal"},
        {"n": 9},
        {"x1_max": None},
        {"spacing": "open"},
        {"form": "power_d2h", "x2": "height_m"},
    ],
)
def test_an_unfit_equation_is_passed_over(fault):
    rows = {"species": [IRONBARK], "dbh_cm": 20}
    assert chosen(rows, [of_species("special", 1), UNIVERSAL]) == ["special"]
    assert chosen(rows, [of_species("special", 1, **fault), UNIVERSAL]) == ["universal"]


def test_region_then_stand_type_then_sample_size_decide_within_a_rung():
    equations = [
        of_species("west", 1, states="WA", n=500),
        of_species("planted", 1, states="QLD", stand_type="plantation", n=100),
        of_species("woodland", 1, states="QLD", stand_type="woodland", n=20),
        UNIVERSAL,
    ]
    rows = {"species": [IRONBARK], "dbh_cm": 20}
    rockhampton = rows | {"latitude_deg": -23.4, "longitude_deg": 150.5}
    assert chosen(rows, equations) == ["west"]
    assert chosen(rockhampton, equations) == ["planted"]
    assert chosen(rockhampton, equations, stand_type="natural") == ["woodland"]
    assert chosen(rockhampton | {"stand_type": "natural"}, equations) == ["woodland"]
    assert chosen(rows, equations, region="TAS") == ["universal"]


def test_a_rung_may_refuse_distant_samples():
    equations = [of_species("near", 1, latitude_deg=-24, longitude_deg=150), UNIVERSAL]
    ladder = [LADDER[1].model_copy(update={"within_km": 200}), LADDER[-1]]
    rows = {"species": IRONBARK, "dbh_cm": 20, "plot": ["a", "b"], "longitude_deg": 150}
    rows |= {"latitude_deg": [-25.5, -26]}  # a degree is 111 km
    assert chosen(rows, equations, ladder=ladder) == ["near", "universal"]


def test_towns_lie_in_their_states():
    towns = [
        ("WA", -31.95, 115.86),
        ("NT", -12.46, 130.84),
        ("SA", -34.93, 138.60),
        ("QLD", -27.47, 153.03),
        ("QLD", -20.73, 139.49),
        ("NSW", -35.11, 147.37),
        ("NSW", -28.81, 153.28),
        ("VIC", -36.76, 144.28),
        ("TAS", -42.88, 147.33),
        ("", -41.29, 174.78),
    ]
    states, north, east = zip(*towns, strict=True)
    assert tuple(STATES[code] for code in state_at(np.array(north), np.array(east))) == states


def test_a_habit_in_the_file_overrules_the_checklist():
    equations = [
        power(kind, 1, level="growth_habit", growth_habit=kind)
        for kind in ("eucalypt", "multi_stemmed", "shrub")
    ]
    rows = {"species": [BOX, BOX, "Madeupia", "Madeupia"], "dbh_cm": 9}
    rows |= {"growth_habit": [None, "mallee", "shrub", None]}
    expected = ["eucalypt", "multi_stemmed", "shrub", "universal"]
    assert chosen(rows, [*equations, UNIVERSAL]) == expected


def test_own_equations_keep_their_plants_at_any_size_or_height_of_measurement():
    mine = power("mine", 1, origin="user", level="species", taxon="E. crebra", x1_max=10)
    rows = {"species": [IRONBARK, IRONBARK, WATTLE], "dbh_cm": [30, None, 30]}
    result = run(rows | {"d10_cm": [None, 10, None]}, [mine, *CATALOGUE])
    assert result.trees["agb_kg"].tolist() == pytest.approx([900, 64, 450])
    assert "extrapolated" in flags_of(result, 0) and "converted" in flags_of(result, 1)


def test_own_equations_go_to_their_own_site_first():
    equations = [
        power(site, 1, origin="fitted", level="site_species", site=site, n=n)
        for site, n in (("Ridge", 10), ("Flat", 90))
    ]
    assert chosen({"site": ["ridge", "Flat"], "dbh_cm": 9}, equations) == ["Ridge", "Flat"]


@pytest.mark.parametrize(("dbh_cm", "is_applied"), [(9, True), (50, False)])
def test_own_equations_for_parts_count_as_applied_where_they_were(dbh_cm, is_applied):
    leaves = power("mine", 0.01, origin="user", component="leaf", x1_max=20)
    result = run({"dbh_cm": [dbh_cm]}, [leaves, UNIVERSAL])
    assert ("own_equations_unused" in set(result.problems["code"])) != is_applied
    assert "mine" not in set(result.equations["equation_id"])


def test_own_equations_that_go_unused_are_reported():
    fresh = power("mine", 1, origin="user", basis="fresh")
    messages = run({"dbh_cm": [9]}, [fresh, UNIVERSAL]).problems.set_index("code")["message"]
    assert "`fresh`" in messages["equation_unusable"] and "own_equations_unused" in messages


def test_a_direct_equation_beats_a_converted_one_and_both_beat_height():
    basal, height = power("basal", 1, x1="d10_cm"), power("height", 2, x1="height_m")
    rows = {"species": IRONBARK, "d10_cm": [20, None], "height_m": 5}
    assert chosen(rows, [*CATALOGUE, basal, height]) == ["basal", "height"]
    result = run(rows, [*CATALOGUE, height])
    assert result.trees["agb_kg"].tolist() == pytest.approx([0.3 * 16**2, 50])
    assert result.trees["agb_conversion_id"][0] == "to_dbh"
    assert "no_diameter" in flags_of(result, 1)


def test_a_basal_diameter_is_never_used_as_dbh():
    result = run({"d30_cm": [20]}, [UNIVERSAL, conversion("from_d10", 0.8)])
    assert np.isnan(result.trees["agb_kg"][0]) and "no_equation" in flags_of(result)


def test_a_crown_alone_is_enough_for_an_equation_that_takes_it():
    result = run({"crown_diameter_m": [3]}, [UNIVERSAL, power("crown", 2, x1="crown_diameter_m")])
    assert result.trees["agb_kg"][0] == pytest.approx(18)


def test_a_fallback_rung_serves_only_plants_that_no_universal_equation_can():
    ladder = [Rung(name="last", levels=("species",), fallback=True), LADDER[-1]]
    crown = of_species("crown", 5, x1="crown_diameter_m", component="total")
    equations = [crown, of_species("wide", 1, x1_max=999), UNIVERSAL]
    rows = {"species": IRONBARK, "dbh_cm": [200, None], "crown_diameter_m": 3}
    result = run(rows, equations, ladder=ladder)
    assert result.trees["agb_equation_id"].tolist() == ["universal", "crown"]
    assert result.trees["total_kg"][1] == pytest.approx(45)
    assert {"no_diameter", "split_from_total"} <= flags_of(result, 1)


def test_a_pin_for_a_name_comes_before_the_pin_for_all():
    rows = {"species": ["E. crebra", BOX, WATTLE], "dbh_cm": 20}
    pins = {IRONBARK: "universal", "Eucalyptus": ["eucalypts", "roots"]}
    assert chosen(rows, equation="box", pins=pins) == ["universal", "eucalypts", "box"]


def test_a_pin_that_cannot_apply_is_reported_and_not_replaced():
    tall = power("tall", 1, x1="height_m")
    result = run({"dbh_cm": 20, "height_m": [4, None]}, [*CATALOGUE, tall], equation="tall")
    assert result.trees["agb_kg"].tolist() == pytest.approx([16, np.nan], nan_ok=True)
    assert "pin_not_applicable" in flags_of(result, 1)
    assert result.problems.query("row == 3")["code"].eq("pin_not_applicable").any()


def test_a_pin_that_matches_no_plant_is_reported():
    result = run({"species": [BOX], "dbh_cm": 20}, pins={"Eucalyptus crebar": "ironbark"})
    assert result.trees["agb_equation_id"][0] == "box"
    assert result.problems["code"].eq("pin_unused").any()


@pytest.mark.parametrize(
    ("pinned", "complaint"),
    [("univeral", "Did you mean universal"), ("box_leaf", "predicts leaf"), ("wet", "fresh")],
)
def test_an_unfit_pin_is_refused(pinned, complaint):
    with pytest.raises(InputError, match=complaint):
        run({"dbh_cm": [20]}, [*CATALOGUE, power("wet", 1, basis="fresh")], equation=pinned)


def test_levels_stand_side_by_side():
    levels = run({"species": [IRONBARK, WATTLE], "dbh_cm": 10}).levels.set_index("level")
    expected = {"as_chosen": 0.08, "species": 0.08, "genus": 0.09, "universal": 0.10}
    assert levels["agb_t"].to_dict() == pytest.approx(expected)
    assert levels["agb_share_covered"].tolist() == pytest.approx([1, 3 / 8, 3 / 8, 1])


@pytest.mark.parametrize(
    ("setting", "complaint"),
    [
        ({"drawz": 5}, "Did you mean `draws`"),
        ({"draws": 5}, "at least 20"),
        ({"plot_area_ha": 0}, "plot_area_ha"),
        ({"errors": {"site_correlation": 2}}, "errors: site_correlation"),
    ],
)
def test_bad_settings_are_named(setting, complaint):
    with pytest.raises(InputError, match=complaint):
        EstimateSettings().changed(setting)
