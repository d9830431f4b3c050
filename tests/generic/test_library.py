import numpy as np
import pytest

from treemass.errors import InputError
from treemass.generic.library import library_of, team_of
from treemass.tables.ingest import read_dataset


@pytest.mark.parametrize(
    ("study", "team"),
    [
        ("Given Surname pers. com.", "Surname"),
        ("Given Surname, pers com.", "Surname"),
        ("Given Surname (Some Firm Ltd) pers. com.", "Surname"),
        ("Surname, G. pers com.", "Surname"),
        ("Surname GA (1982) A thesis.", "Surname"),
        ("O'Surname G, Other B (2006). A paper.", "O'Surname"),
    ],
)
def test_every_spelling_of_a_study_has_one_team(study, team):
    assert team_of(study) == team


def test_another_harvest_is_refused_by_name(simulated, simulated_rows):
    other = read_dataset(simulated_rows.drop(columns="study"), "harvest")
    with pytest.raises(InputError, match="no column study"):
        library_of(other, simulated)


def test_a_plant_without_a_study_is_refused_by_row(simulated, simulated_rows):
    rows = simulated_rows.assign(study=simulated_rows["study"].mask(simulated_rows.index == 3))
    with pytest.raises(InputError, match="row 5, column study"):
        library_of(read_dataset(rows, "harvest"), simulated)


def test_no_site_is_in_the_library_again_under_another_team(library_sheets):
    library = library_of(*library_sheets)
    for sheet, mass in ((library.above, "agb_kg"), (library.below, "bgb_kg")):
        plants = sheet.plants.dropna(subset=["dbh_cm", mass]).round({"dbh_cm": 1})
        pairs = plants.reset_index().merge(plants, on=["species", "dbh_cm"], suffixes=("", "_2"))
        is_copy = np.isclose(pairs[mass], pairs[f"{mass}_2"], rtol=0.005)
        copies = pairs[is_copy & (pairs["team"] != pairs["team_2"])].drop_duplicates("index")
        n_copies, n_plants = copies["site"].value_counts(), plants["site"].value_counts()
        # A few plants agree by chance.
        assert (n_copies <= np.maximum(n_plants[n_copies.index] / 4, 2)).all()
