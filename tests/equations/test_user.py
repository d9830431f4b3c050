import pytest

from treemass.core.atomic_files import write_csv
from treemass.equations.evaluate import evaluate
from treemass.equations.frames import to_frame
from treemass.equations.user import user_equations
from treemass.errors import InputError
from treemass.tables.ingest import read_dataset

TABLE = "equation_id,form,a,b,x1,taxon,per\nmine,power,0.0796,2.31,d10_cm,Eucalyptus dumosa,stem\n"


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "own.csv").write_text(text, encoding="utf-8")
        return user_equations(read_dataset(tmp_path / "own.csv", "equations"))

    return load


def test_a_minimal_table(load):
    (equation,) = load(TABLE)
    assert (equation.origin, equation.status, equation.dataset) == ("user", "ok", "own")
    assert len(equation.data_sha256) == 64


@pytest.mark.parametrize(
    ("taxon", "accepted"),
    [
        ("Eucalyptus maculata", "Corymbia maculata"),
        ("Acacia", "Acacia"),
        ("Acacia spp.", "Acacia"),
        ("Acacia aneura; Pinus radiata", "Acacia aneura;Pinus radiata"),
        ("Acacia zzyzxensis", None),
        ("Our back paddock", None),
    ],
)
def test_accepted_names_come_from_the_taxon(load, taxon, accepted):
    assert load(TABLE.replace("Eucalyptus dumosa", taxon))[0].accepted_names == accepted


def test_a_users_equation_is_screened(load):
    assert load(TABLE.replace("0.0796", "79.6"))[0].status == "unusable"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("species,dbh_cm,agb_kg\nPinus radiata,10,23\n", "run `treemass fit` on them"),
        (TABLE.replace("taxon", "taxa"), "Did you mean `taxon`"),
        (TABLE.replace("taxon", "species"), "Did you mean `taxon`"),
        (TABLE.replace("mine", "Paul2013.t4.001"), "row 2.*a published equation"),
        (TABLE + TABLE.splitlines()[1], "row 3.*id of row 2"),
        (TABLE.replace("2.31", "two"), "row 2, column b"),
        (TABLE.replace(",per", ",component").replace("stem", "leafs"), "Did you mean `leaf`"),
        (TABLE.replace("form,", "").replace("power,", ""), "need the column form"),
    ],
)
def test_faults_are_named(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def with_cells(**cells):
    head, row = TABLE.splitlines()
    return f"{head},{','.join(cells)}\n{row},{','.join(cells.values())}\n"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"correction_factor": "1.18"}, "row 2: correction_factor needs correction"),
        ({"correction_factor": "1.18", "correction": ""}, "needs correction"),
        ({"x1_height_cm": "130"}, "row 2, column x1_height_cm: this does not agree with x1"),
        ({"result_unit": "g"}, "row 2, column result_unit: .* output_unit"),
    ],
)
def test_a_cell_that_would_be_ignored_is_refused(load, cells, message):
    with pytest.raises(InputError, match=message):
        load(with_cells(**cells))


def test_a_factor_is_applied_on_request_and_no_residuals_are_invented(load):
    cells = {"correction_factor": "1.18", "correction": "snowdon", "x1_height_cm": "10"}
    (equation,) = load(with_cells(**cells, result_unit=""))
    assert evaluate(equation, {"d10_cm": 1}).values[0] == pytest.approx(1.18 * 0.0796)
    assert "no rsd is given" in equation.notes


def test_a_fitted_table_loads_with_its_grouping_columns(load, tmp_path):
    fitted = load(TABLE)[0].changed(origin="fitted", site="=north")
    write_csv(to_frame([fitted]).assign(species="Eucalyptus dumosa"), tmp_path / "fit.csv")
    loaded = load((tmp_path / "fit.csv").read_text(encoding="utf-8"))
    assert to_frame(loaded).equals(to_frame([fitted]))
