import numpy as np
import pytest

from treemass.equations.catalogue.screening import screen
from treemass.equations.model import Equation
from treemass.locations import resources_dir
from treemass.tables.ingest import read_dataset

TREE = Equation(
    equation_id="tree", form="ln", a=-2, b=2.4, x1="dbh_cm", x1_min=4, x1_max=50, n=20, rsd=0.25
)


def found(*equations):
    return {(f.equation_id, f.rule, f.severity) for f in screen(equations)[1].itertuples()}


def condemned(equations):
    return {e.equation_id for e in screen(equations)[0] if e.status in ("suspect", "unusable")}


@pytest.mark.parametrize(
    ("fields", "rule", "severity"),
    [
        ({"a": 2}, "plausible", "unusable"),
        ({"a": 0}, "plausible", "suspect"),
        ({"output_unit": "g"}, "plausible", "unusable"),
        ({"x1_unit": "mm"}, "plausible", "unusable"),
        ({"form": "log10"}, "plausible", "suspect"),
        ({"b": -2.4}, "monotonic", "unusable"),
        ({"b": 500}, "sign", "unusable"),
        ({"form": "power"}, "sign", "unusable"),
        ({"form": "linear", "a": -80, "b": 14}, "sign", "warning"),
        ({"correction": "snowdon", "correction_factor": 0.13}, "correction", "unusable"),
        ({"correction": "snowdon", "correction_factor": 1.3}, "correction", "warning"),
        ({"rsd": 25}, "correction", "suspect"),
        ({"r2": 0.5}, "statistics", "warning"),
        ({"r2": 0.98, "covariance": "[[1, 0], [0, 0.2]]"}, "statistics", "warning"),
    ],
)
def test_each_rule_fires(fields, rule, severity):
    assert ("tree", rule, severity) in found(TREE.changed(**fields))


def test_parts_against_totals():
    def part(name, share):
        return TREE.changed(equation_id=name, component=name, a=-2 + np.log(share))

    assert found(TREE, part("stem", 0.6), part("crown", 0.4)) == set()
    assert found(TREE, part("leaf", 2)) == {("leaf", "parts", "suspect")}
    assert found(TREE, part("stem", 0.5), part("crown", 0.25)) == {
        (name, "parts", "warning") for name in ("tree", "stem", "crown")
    }
    assert found(TREE, part("leaf", 2).changed(taxon="Another species")) == set()


def test_a_sound_equation_for_mallee_stems_passes():
    tern = Equation(equation_id="tern", form="power", a=0.0796, b=2.31, x1="d10_cm", per="stem")
    assert found(tern, TREE.changed(r2=0.98)) == set()


def test_screening_twice_changes_nothing(catalogue):
    assert screen(catalogue.equations)[0] == catalogue.equations


def test_the_printed_errors_are_caught_unaided(catalogue):
    errata = catalogue.errata
    wrong = errata[(np.abs(np.log(errata.factor)) > np.log(1.25)) | (errata.action == "unusable")]
    caught = wrong.equation_id.isin(condemned(catalogue.as_printed))
    by_erratum = caught.groupby(wrong.erratum_id).any()
    print(f"Caught {by_erratum.sum()} of {len(by_erratum)} errata")
    print(f"Caught {caught.sum()} of their {len(caught)} rows")
    whole = {e.equation_id for e in catalogue.equations if e.component in ("agb", "total")}
    # The one left is a fifth too high, which is within the spread of real species.
    assert set(wrong.equation_id[~caught]) & whole == {"jonson2011.app2.002"}
    assert caught.mean() > 2 / 3


@pytest.mark.parametrize("name", ["a", "b"])
def test_a_sign_flipped_on_purpose_is_caught(catalogue, name):
    sound = [
        e
        for e in catalogue.equations
        if e.component in ("agb", "total") and e.status in ("ok", "corrected") and e.form == "ln"
        if e.x1.endswith("_cm")
    ]
    caught = condemned([e.changed(**{name: -getattr(e, name)}) for e in sound])
    missed = [getattr(e, name) for e in sound if e.equation_id not in caught]
    print(f"Caught {len(caught)} of {len(sound)} flips of {name}; missed {sorted(missed)}")
    assert len(sound) > 200
    # Flipping an intercept near zero moves the mass no further than real species differ.
    # A lost minus overstates, and must be caught from 1 on. The rule is more lenient below the
    # yardstick: it passes a 24-fold band, and a flip moves the mass by exp(2a).
    assert all(-1 < value < np.log(24) / 2 for value in missed)
    assert name == "a" or not missed


def test_fits_to_real_species_are_not_condemned(public_data):
    trees = read_dataset(resources_dir() / "datasets" / "tree_biomass_library_agb").rows
    fits = []
    for column in ("dbh_cm", "d10_cm"):
        measured = trees[(trees[column] > 0) & (trees.agb_kg > 0)]
        for species, sample in measured.groupby("species", observed=True):
            if len(sample) >= 10:
                b, a = np.polyfit(np.log(sample[column]), np.log(sample.agb_kg), 1)
                fields = {
                    "x1": column,
                    "x1_min": sample[column].min(),
                    "x1_max": sample[column].max(),
                }
                fits.append(
                    TREE.changed(
                        equation_id=f"{species} {column}", taxon=species, a=a, b=b, **fields
                    )
                )
    print(f"Condemned {len(condemned(fits))} of {len(fits)} fits")
    assert len(fits) > 100
    assert condemned(fits) == set()
